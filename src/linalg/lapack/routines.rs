//! The table of routines, and where it comes from: the linker, or the program at run time.

use std::sync::OnceLock;

use num_complex::Complex64 as Z;

use super::workers::OpenMp;
use crate::error::{Result, abandon, error};

/// An INTEGER or LOGICAL of either width.
///
/// A little-endian routine with 32-bit integers reads and writes the first half of a 64-bit one, which
/// holds the same value. So one build serves both widths, as long as no array of integers is read.
#[cfg(target_endian = "little")]
pub type Integer = isize;
#[cfg(target_endian = "big")]
pub type Integer = i32;

/// The value of an [`Integer`] that a routine wrote.
#[allow(clippy::unnecessary_cast, reason = "the type depends on the platform")]
pub fn written(value: Integer) -> i32 {
    value as i32
}

type In<'a> = &'a Integer;
type Out<'a> = &'a mut Integer;
type Char<'a> = &'a u8;
/// The hidden argument that Fortran expects at the end for each CHARACTER argument.
type Length = usize;

pub type RealSelect = extern "C" fn(&f64, &f64, &f64) -> Integer;
pub type ComplexSelect = extern "C" fn(&Z, &Z) -> Integer;

/// `sgemm` or `cgemm`.
type SingleGemm = unsafe extern "C" fn(
    Char,
    Char,
    In,
    In,
    In,
    &[f32; 2],
    *const f32,
    In,
    *const f32,
    In,
    &[f32; 2],
    *mut f32,
    In,
    Length,
    Length,
);

/// # Safety
/// The addresses must be those of `sgemm` and `cgemm`, or null.
unsafe fn single_gemms(addresses: [*const std::ffi::c_void; 2]) -> [Option<SingleGemm>; 2] {
    // SAFETY: the caller's promise, and null stands for `None`.
    addresses.map(|address| unsafe { std::mem::transmute::<*const std::ffi::c_void, Option<SingleGemm>>(address) })
}

macro_rules! routines {
    (
        $($name:ident($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)?;)*
        $(#[optional] $spare:ident($($spare_argument:ident: $spare_type:ty),*);)*
    ) => {
        /// Every routine that ricsens calls. The optional ones only save time, and `use_lapack` does without them.
        pub struct Routines {
            /// Real and complex. They are not linked, since a BLAS may have been built without them.
            pub single_gemms: [Option<SingleGemm>; 2],
            $(pub $spare: Option<unsafe extern "C" fn($($spare_argument: $spare_type),*)>,)*
            $(pub $name: unsafe extern "C" fn($($argument: $type),*) $(-> $result)?,)*
        }

        impl Routines {
            #[cfg(any(feature = "openblas", feature = "openblas-src", not(feature = "runtime-lapack")))]
            fn linked() -> Result<Self> {
                unsafe extern "C" {$(
                    #[link_name = concat!(env!("RICSENS_SYMBOL_PREFIX"), stringify!($name), env!("RICSENS_SYMBOL_SUFFIX"))]
                    fn $name($($argument: $type),*) $(-> $result)?;
                )* $(
                    #[link_name = concat!(env!("RICSENS_SYMBOL_PREFIX"), stringify!($spare), env!("RICSENS_SYMBOL_SUFFIX"))]
                    fn $spare($($spare_argument: $spare_type),*);
                )*}
                let mut routines = Self { single_gemms: [None; 2], $($name,)* $($spare: Some($spare),)* };
                let names = [
                    concat!(env!("RICSENS_SYMBOL_PREFIX"), "sgemm", env!("RICSENS_SYMBOL_SUFFIX"), "\0"),
                    concat!(env!("RICSENS_SYMBOL_PREFIX"), "cgemm", env!("RICSENS_SYMBOL_SUFFIX"), "\0"),
                ].map(|name| std::ffi::CStr::from_bytes_until_nul(name.as_bytes()).unwrap_or_default());
                // SAFETY: they have these names beside `dgemm`.
                routines.single_gemms = unsafe { single_gemms(names.map(|name| super::lookup::beside(routines.dgemm as *const _, name))) };
                Ok(routines)
            }

            #[cfg(not(any(feature = "openblas", feature = "openblas-src", not(feature = "runtime-lapack"))))]
            fn linked() -> Result<Self> {
                Err(error!(Lapack, "this build links no LAPACK, and none was given to use_lapack"))
            }

            /// # Safety
            /// As for [`use_lapack`].
            #[cfg(feature = "runtime-lapack")]
            unsafe fn found(mut find: impl FnMut(&str) -> *const std::ffi::c_void) -> Result<Self> {
                // SAFETY: the caller's promise.
                let single_gemms = unsafe { single_gemms(["sgemm", "cgemm"].map(&mut find)) };
                Ok(Self {single_gemms, $($name: {
                    let address = find(stringify!($name));
                    if address.is_null() {
                        return Err(error!(Lapack, "the given BLAS and LAPACK lack {}", stringify!($name)));
                    }
                    // SAFETY: the caller's promise.
                    unsafe { std::mem::transmute::<*const std::ffi::c_void, unsafe extern "C" fn($($type),*) $(-> $result)?>(address) }
                },)* $(
                    // SAFETY: the caller's promise, and null stands for `None`.
                    $spare: unsafe { std::mem::transmute::<*const std::ffi::c_void, Option<unsafe extern "C" fn($($spare_type),*)>>(find(stringify!($spare))) },
                )*})
            }
        }
    };
}

routines! {
    idamax(n: In, x: *const f64, incx: In) -> i32;
    dgemm(
        transa: Char, transb: Char, m: In, n: In, k: In, alpha: &f64, a: *const f64, lda: In, b: *const f64, ldb: In,
        beta: &f64, c: *mut f64, ldc: In, l1: Length, l2: Length,
    );
    zgemm(
        transa: Char, transb: Char, m: In, n: In, k: In, alpha: &Z, a: *const Z, lda: In, b: *const Z, ldb: In,
        beta: &Z, c: *mut Z, ldc: In, l1: Length, l2: Length,
    );
    dgeqrf(m: In, n: In, a: *mut f64, lda: In, tau: *mut f64, work: *mut f64, lwork: In, info: Out);
    zgeqrf(m: In, n: In, a: *mut Z, lda: In, tau: *mut Z, work: *mut Z, lwork: In, info: Out);
    dorgqr(m: In, n: In, k: In, a: *mut f64, lda: In, tau: *const f64, work: *mut f64, lwork: In, info: Out);
    zungqr(m: In, n: In, k: In, a: *mut Z, lda: In, tau: *const Z, work: *mut Z, lwork: In, info: Out);
    dgees(
        jobvs: Char, sort: Char, select: Option<extern "C" fn()>, n: In, a: *mut f64, lda: In, sdim: Out,
        wr: *mut f64, wi: *mut f64, vs: *mut f64, ldvs: In, work: *mut f64, lwork: In, bwork: *mut Integer, info: Out,
        l1: Length, l2: Length,
    );
    zgees(
        jobvs: Char, sort: Char, select: Option<extern "C" fn()>, n: In, a: *mut Z, lda: In, sdim: Out, w: *mut Z,
        vs: *mut Z, ldvs: In, work: *mut Z, lwork: In, rwork: *mut f64, bwork: *mut Integer, info: Out,
        l1: Length, l2: Length,
    );
    dgges(
        jobvsl: Char, jobvsr: Char, sort: Char, select: RealSelect, n: In, a: *mut f64, lda: In, b: *mut f64, ldb: In,
        sdim: Out, alphar: *mut f64, alphai: *mut f64, beta: *mut f64, vsl: *mut f64, ldvsl: In, vsr: *mut f64,
        ldvsr: In, work: *mut f64, lwork: In, bwork: *mut Integer, info: Out, l1: Length, l2: Length, l3: Length,
    );
    zgges(
        jobvsl: Char, jobvsr: Char, sort: Char, select: ComplexSelect, n: In, a: *mut Z, lda: In, b: *mut Z, ldb: In,
        sdim: Out, alpha: *mut Z, beta: *mut Z, vsl: *mut Z, ldvsl: In, vsr: *mut Z, ldvsr: In, work: *mut Z,
        lwork: In, rwork: *mut f64, bwork: *mut Integer, info: Out, l1: Length, l2: Length, l3: Length,
    );
    ztrexc(compq: Char, n: In, t: *mut Z, ldt: In, q: *mut Z, ldq: In, ifst: In, ilst: In, info: Out, l1: Length);
    dstevx(
        jobz: Char, range: Char, n: In, d: *mut f64, e: *mut f64, vl: &f64, vu: &f64, il: In, iu: In, abstol: &f64,
        m: Out, w: *mut f64, z: *mut f64, ldz: In, work: *mut f64, iwork: *mut Integer, ifail: *mut Integer, info: Out,
        l1: Length, l2: Length,
    );
    #[optional]
    dgehrd(n: In, ilo: In, ihi: In, a: *mut f64, lda: In, tau: *mut f64, work: *mut f64, lwork: In, info: Out);
    #[optional]
    dtrexc(
        compq: Char, n: In, t: *mut f64, ldt: In, q: *mut f64, ldq: In, ifst: Out, ilst: Out, work: *mut f64, info: Out,
        l1: Length
    );
    #[optional]
    dlanv2(
        a: &mut f64, b: &mut f64, c: &mut f64, d: &mut f64, rt1r: &mut f64, rt1i: &mut f64, rt2r: &mut f64,
        rt2i: &mut f64, cs: &mut f64, sn: &mut f64
    );
}

impl Routines {
    /// The bits in an integer of the BLAS, and in one of LAPACK.
    fn widths(&self) -> [u32; 2] {
        // To 32 bits this is 1, and to 64 it is negative: an empty vector, whose largest entry is number 0.
        let length = Integer::try_from(1 - (1_i64 << 32)).unwrap_or(1);
        let (mut t, mut q, mut info) = (Z::ZERO, Z::ZERO, -1);
        // SAFETY: at most one entry is read, and the reordering of one eigenvalue only sets INFO to 0.
        let place = unsafe {
            (self.ztrexc)(&b'N', &1, &mut t, &1, &mut q, &1, &1, &1, &mut info, 1);
            (self.idamax)(&length, &1.0, &1)
        };
        [if place == 0 { 64 } else { 32 }, if info == 0 { Integer::BITS } else { 32 }]
    }
}

/// A BLAS and LAPACK that work together.
pub struct Library {
    /// Its routines.
    pub routines: Routines,
    /// The OpenMP runtime that its BLAS uses, if any.
    pub open_mp: Option<OpenMp>,
}

static LIBRARY: OnceLock<Library> = OnceLock::new();

impl Library {
    fn new(routines: Routines) -> Result<Self> {
        // A host's BLAS takes the place of the one that LAPACK was built for, if it has the same names.
        let [blas, lapack] = routines.widths();
        if blas != lapack {
            return Err(error!(
                Lapack,
                "the BLAS in this process has {blas}-bit integers and its LAPACK has {lapack}-bit integers: \
                 load a LAPACK that matches the BLAS, or link ricsens with a private copy of both"
            ));
        }
        Ok(Self { open_mp: OpenMp::behind(routines.dgemm as *const _), routines })
    }

    /// The library in use. Unwinds with the cause if there is none.
    #[inline]
    pub fn get() -> &'static Self {
        #[cold]
        fn first() -> &'static Library {
            let library = Routines::linked().and_then(Library::new).unwrap_or_else(|error| abandon(error));
            LIBRARY.get_or_init(|| library)
        }
        LIBRARY.get().unwrap_or_else(first)
    }
}

/// Makes ricsens call a BLAS and LAPACK that the program has found at run time.
///
/// `find` gets each routine's plain name, such as `dgemm`, and returns its address, or null. The choice
/// holds for the whole process, and must be made before the first problem is solved. `sgemm`, `cgemm`, `dgehrd`,
/// `dtrexc` and `dlanv2` only save time, and may be null.
///
/// # Errors
/// [`ErrorKind::Lapack`](crate::ErrorKind::Lapack) if a routine is missing, if the BLAS and LAPACK differ in
/// the width of their integers, or if others are already in use.
///
/// # Safety
/// Each address must be that routine's, with Fortran's arguments, and stay valid while ricsens is used.
#[cfg(feature = "runtime-lapack")]
pub unsafe fn use_lapack(find: impl FnMut(&str) -> *const std::ffi::c_void) -> Result<()> {
    // SAFETY: the caller's promise.
    let library = Library::new(unsafe { Routines::found(find) }?)?;
    let identity = |library: &Library| (library.routines.dgemm as usize, library.routines.dgees as usize);
    if identity(&library) == identity(LIBRARY.get_or_init(|| library)) {
        Ok(())
    } else {
        Err(error!(Lapack, "another BLAS and LAPACK are already in use"))
    }
}
