//! Symbols that are looked for at run time, so that linking does not depend on them.

use std::ffi::{CStr, c_void};

/// The address of `name` in the library that holds `routine`, or in what that depends on. Null if there is none.
#[cfg(unix)]
pub fn beside(routine: *const c_void, name: &CStr) -> *const c_void {
    // SAFETY: the library is loaded already, and stays so.
    unsafe {
        let mut place: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(routine, &mut place) == 0 {
            return std::ptr::null();
        }
        // The program itself cannot be opened by name, and null searches all that it has loaded.
        let mut library = libc::dlopen(place.dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        if library.is_null() {
            library = libc::dlopen(std::ptr::null(), libc::RTLD_LAZY);
        }
        let address = libc::dlsym(library, name.as_ptr());
        if !library.is_null() {
            libc::dlclose(library);
        }
        // A failed search is no error of the host's.
        libc::dlerror();
        address
    }
}

/// Nothing is looked for.
#[cfg(not(unix))]
pub fn beside(_: *const c_void, _: &CStr) -> *const c_void {
    std::ptr::null()
}
