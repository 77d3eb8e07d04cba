//! The BLAS's worker threads, which the guard of the floating-point environment does not reach.
//!
//! Under OpenMP they are the host's own. Those that exist have the host's traps and rounding, and those
//! that a call of ours starts would keep our environment for good.

use std::ffi::{c_int, c_void};

use super::lookup::beside;
use super::routines::{Library, Routines};
use crate::environment::host_differs;

/// The calling thread's limit on the size of an OpenMP team.
pub struct OpenMp {
    get: unsafe extern "C" fn() -> c_int,
    set: unsafe extern "C" fn(c_int),
}

impl OpenMp {
    /// The runtime that the library with this routine depends on. None is found on Windows, where a new thread inherits
    /// no environment.
    pub fn behind(routine: *const c_void) -> Option<Self> {
        let [get, set] = [c"omp_get_max_threads", c"omp_set_num_threads"].map(|name| beside(routine, name));
        // SAFETY: the two names have OpenMP's signatures, and null stands for `None`.
        unsafe {
            Some(Self {
                get: std::mem::transmute::<*const c_void, Option<unsafe extern "C" fn() -> c_int>>(get)?,
                set: std::mem::transmute::<*const c_void, Option<unsafe extern "C" fn(c_int)>>(set)?,
            })
        }
    }
}

/// Runs a routine, without OpenMP's workers if the host's environment is not ours. `call` must not unwind.
#[inline]
pub fn with_routines<R>(call: impl FnOnce(&Routines) -> R) -> R {
    let Library { routines, open_mp } = Library::get();
    let limited = open_mp.as_ref().filter(|_| host_differs()).map(|open_mp| {
        // SAFETY: the limit is this thread's own, and is put back below.
        unsafe {
            let limit = (open_mp.get)();
            (open_mp.set)(1);
            (open_mp, limit)
        }
    });
    let result = call(routines);
    if let Some((open_mp, limit)) = limited {
        // SAFETY: as above.
        unsafe { (open_mp.set)(limit) };
    }
    result
}

/// Whether a worker could have traps enabled: it is the host's, or may have been started by a host that has.
pub fn may_trap() -> bool {
    Library::get().open_mp.is_some() || host_differs()
}
