//! The one seam to the BLAS and LAPACK, with the real and complex twins made alike.

mod gemm;
mod lookup;
mod routines;
mod workers;

use std::ffi::c_int;

use num_complex::Complex64 as Z;

pub use gemm::{Gemm, single_gemm};
#[cfg(feature = "runtime-lapack")]
pub use routines::use_lapack;
use routines::{ComplexSelect, Integer, RealSelect, written};
use workers::with_routines;

use super::{Field, Gather, filled, largest};

/// Where the eigenvalues that come first in an ordered Schur form lie.
#[derive(Clone, Copy, PartialEq)]
pub enum Region {
    /// Re λ < 0.
    LeftHalfPlane,
    /// |λ| < 1.
    UnitDisc,
}

extern "C" fn complex_select<const DISC: bool>(alpha: &Z, beta: &Z) -> Integer {
    // LAPACK returns β real and non-negative, but may ask before it has normalized the sign.
    Integer::from(if DISC { alpha.norm() < beta.norm() } else { (alpha * beta.conj()).re < 0.0 })
}

extern "C" fn real_select<const DISC: bool>(re: &f64, im: &f64, beta: &f64) -> Integer {
    complex_select::<DISC>(&Z::new(*re, *im), &Z::new(*beta, 0.0))
}

/// Enough workspace for every routine here to run its blocked code on `n` columns, so that no
/// workspace query is needed. It exceeds each documented minimum, of which 8n + 16 is the largest.
fn workspace<T: Clone>(n: Integer, zero: T) -> (Vec<T>, Integer) {
    let len = if n < 32 { 12 * n + 16 } else { 80 * n + 4224 };
    (filled(len as usize, zero), len)
}

/// Scales a matrix so that its QR factorization cannot overflow, which unlike LAPACK's drivers does not
/// see to that itself. Returns whether the matrix is finite.
fn fit_for_qr(parts: &mut [f64]) -> bool {
    /// Far above the growth in a block of reflectors.
    const HEADROOM: f64 = (1_u64 << 60) as f64;
    let size = largest(parts.iter().copied());
    if size > f64::MAX / HEADROOM {
        parts.iter_mut().for_each(|part| *part /= HEADROOM);
    }
    size.is_finite()
}

/// What the generalized Schur routine returns beside its matrices.
pub struct QzOutput {
    /// The eigenvalues, as numerator and denominator.
    pub eigenvalues: Vec<(Z, Z)>,
    /// How many lie in the selected region.
    pub selected: usize,
    /// LAPACK's INFO.
    pub info: c_int,
}

/// The routines that exist for both scalar types.
///
/// For all of them the caller must meet LAPACK's conditions: positive sizes, leading dimensions of
/// at least the row count, and buffers of the stated shape. Slices hold packed matrices.
pub trait Lapack: Gemm {
    /// Factors the first `k` columns of the m by n matrix A as QR, and overwrites A with the first
    /// n columns of Q; returns INFO. Needs m ≥ n ≥ k.
    ///
    /// # Safety
    /// See the trait.
    unsafe fn orthonormalize(m: c_int, n: c_int, k: c_int, a: &mut [Self]) -> c_int;

    /// The Schur form and vectors; returns the eigenvalues and INFO.
    ///
    /// # Safety
    /// See the trait. A must be finite.
    unsafe fn gees(n: c_int, a: &mut [Self], vectors: &mut [Self]) -> (Vec<Z>, c_int);

    /// The generalized Schur form and both sets of vectors, ordered if a region is given.
    ///
    /// # Safety
    /// See the trait. A and B must be finite.
    unsafe fn gges(n: c_int, first: Option<Region>, pencil: [&mut [Self]; 2], vectors: [&mut [Self]; 2]) -> QzOutput;
}

macro_rules! define_twins {
    ($geqrf:ident, $orgqr:ident) => {
        unsafe fn orthonormalize(m: c_int, n: c_int, k: c_int, a: &mut [Self]) -> c_int {
            if !fit_for_qr(Self::parts_mut(&mut a[..m as usize * k as usize])) {
                a.fill(Self::from(f64::NAN));
                return 0;
            }
            let [m, n, k] = [m, n, k].map(|size| size as Integer);
            let mut tau = filled(k as usize, Self::from(0.0));
            let (mut work, lwork) = workspace(n, Self::from(0.0));
            let (a, tau, work, mut info) = (a.as_mut_ptr(), tau.as_mut_ptr(), work.as_mut_ptr(), 0);
            // SAFETY: the caller meets LAPACK's conditions, and the workspace exceeds n.
            with_routines(|lapack| unsafe {
                (lapack.$geqrf)(&m, &k, a, &m, tau, work, &lwork, &mut info);
                if written(info) == 0 {
                    (lapack.$orgqr)(&m, &n, &k, a, &m, tau, work, &lwork, &mut info);
                }
            });
            written(info)
        }
    };
}

impl Lapack for f64 {
    define_twins!(dgeqrf, dorgqr);

    #[rustfmt::skip]
    unsafe fn gees(n: c_int, a: &mut [f64], vectors: &mut [f64]) -> (Vec<Z>, c_int) {
        let n = n as Integer;
        let mut parts = filled(2 * n as usize, 0.0);
        let (re, im) = parts.split_at_mut(n as usize);
        let (mut work, lwork) = workspace(n, 0.0);
        let mut info = 0;
        // SAFETY: the caller meets LAPACK's conditions. SELECT and BWORK are unused without sorting.
        with_routines(|lapack| unsafe {
            (lapack.dgees)(
                &b'V', &b'N', None, &n, a.as_mut_ptr(), &n, &mut 0, re.as_mut_ptr(), im.as_mut_ptr(),
                vectors.as_mut_ptr(), &n, work.as_mut_ptr(), &lwork, &mut 0, &mut info, 1, 1,
            );
        });
        (re.iter().zip(im).map(|(re, im)| Z::new(*re, *im)).gather(), written(info))
    }

    #[rustfmt::skip]
    unsafe fn gges(n: c_int, first: Option<Region>, [a, b]: [&mut [f64]; 2], [left, right]: [&mut [f64]; 2]) -> QzOutput {
        let n = n as Integer;
        let sort = if first.is_some() { b'S' } else { b'N' };
        let select: RealSelect = if first == Some(Region::UnitDisc) { real_select::<true> } else { real_select::<false> };
        let [mut re, mut im, mut beta] = [(); 3].map(|()| filled(n as usize, 0.0));
        let (mut work, lwork) = workspace(n, 0.0);
        let mut bwork = filled(n as usize, 0);
        let (mut selected, mut info) = (0, 0);
        // SAFETY: the caller meets LAPACK's conditions, and the workspaces have the documented sizes.
        with_routines(|lapack| unsafe {
            (lapack.dgges)(
                &b'V', &b'V', &sort, select, &n, a.as_mut_ptr(), &n, b.as_mut_ptr(), &n, &mut selected,
                re.as_mut_ptr(), im.as_mut_ptr(), beta.as_mut_ptr(), left.as_mut_ptr(), &n, right.as_mut_ptr(), &n,
                work.as_mut_ptr(), &lwork, bwork.as_mut_ptr(), &mut info, 1, 1, 1,
            );
        });
        let eigenvalues = (0..n as usize).map(|i| (Z::new(re[i], im[i]), Z::from(beta[i]))).gather();
        QzOutput { eigenvalues, selected: written(selected) as usize, info: written(info) }
    }
}

impl Lapack for Z {
    define_twins!(zgeqrf, zungqr);

    #[rustfmt::skip]
    unsafe fn gees(n: c_int, a: &mut [Z], vectors: &mut [Z]) -> (Vec<Z>, c_int) {
        let n = n as Integer;
        let mut eigenvalues = filled(n as usize, Z::ZERO);
        let (mut work, lwork) = workspace(n, Z::ZERO);
        let mut rwork = filled(n as usize, 0.0);
        let mut info = 0;
        // SAFETY: the caller meets LAPACK's conditions. SELECT and BWORK are unused without sorting.
        with_routines(|lapack| unsafe {
            (lapack.zgees)(
                &b'V', &b'N', None, &n, a.as_mut_ptr(), &n, &mut 0, eigenvalues.as_mut_ptr(), vectors.as_mut_ptr(),
                &n, work.as_mut_ptr(), &lwork, rwork.as_mut_ptr(), &mut 0, &mut info, 1, 1,
            );
        });
        (eigenvalues, written(info))
    }

    #[rustfmt::skip]
    unsafe fn gges(n: c_int, first: Option<Region>, [a, b]: [&mut [Z]; 2], [left, right]: [&mut [Z]; 2]) -> QzOutput {
        let n = n as Integer;
        let sort = if first.is_some() { b'S' } else { b'N' };
        let select: ComplexSelect =
            if first == Some(Region::UnitDisc) { complex_select::<true> } else { complex_select::<false> };
        let [mut alpha, mut beta] = [(); 2].map(|()| filled(n as usize, Z::ZERO));
        let (mut work, lwork) = workspace(n, Z::ZERO);
        let mut rwork = filled(8 * n as usize, 0.0);
        let mut bwork = filled(n as usize, 0);
        let (mut selected, mut info) = (0, 0);
        // SAFETY: the caller meets LAPACK's conditions, and the workspaces have the documented sizes.
        with_routines(|lapack| unsafe {
            (lapack.zgges)(
                &b'V', &b'V', &sort, select, &n, a.as_mut_ptr(), &n, b.as_mut_ptr(), &n, &mut selected,
                alpha.as_mut_ptr(), beta.as_mut_ptr(), left.as_mut_ptr(), &n, right.as_mut_ptr(), &n,
                work.as_mut_ptr(), &lwork, rwork.as_mut_ptr(), bwork.as_mut_ptr(), &mut info, 1, 1, 1,
            );
        });
        QzOutput { eigenvalues: alpha.into_iter().zip(beta).gather(), selected: written(selected) as usize, info: written(info) }
    }
}

/// Reduces A to Hessenberg form, with the reflectors below the subdiagonal, and returns their τ. `None` if it cannot.
///
/// # Safety
/// A must be n by n, packed and finite, with n > 0.
pub unsafe fn hessenberg(n: c_int, a: &mut [f64]) -> Option<Vec<f64>> {
    let (mut tau, n) = (filled(n as usize, 0.0), n as Integer);
    let ((mut work, lwork), mut info) = (workspace(n, 0.0), -1);
    with_routines(|lapack| {
        let Some(dgehrd) = lapack.dgehrd else { return };
        // SAFETY: the caller's promise, and the workspace exceeds n.
        unsafe { dgehrd(&n, &1, &n, a.as_mut_ptr(), &n, tau.as_mut_ptr(), work.as_mut_ptr(), &lwork, &mut info) };
    });
    (written(info) == 0).then_some(tau)
}

/// Brings a finite 2 by 2 block, given by rows, to its Schur form. Returns its eigenvalues, and the cosine and the sine
/// of the rotation.
pub fn standardize([a, b, c, d]: &mut [f64; 4]) -> Option<([Z; 2], [f64; 2])> {
    let ([mut first, mut second], [mut cos, mut sin]) = ([Z::ZERO; 2], [0.0; 2]);
    let dlanv2 = with_routines(|lapack| lapack.dlanv2)?;
    // SAFETY: every argument is one double.
    unsafe { dlanv2(a, b, c, d, &mut first.re, &mut first.im, &mut second.re, &mut second.im, &mut cos, &mut sin) };
    Some(([first, second], [cos, sin]))
}

/// Moves the diagonal block in row `from` of a real Schur form up to row `to`. Returns false if it cannot.
///
/// # Safety
/// The form and its vectors must be n by n and packed, both rows below n, and the form finite.
pub unsafe fn reorder(n: c_int, form: &mut [f64], vectors: &mut [f64], [from, to]: [usize; 2]) -> bool {
    let (mut work, n, mut info) = (filled(n as usize, 0.0), n as Integer, -1);
    let [from, to] = &mut [from, to].map(|row| row as Integer + 1);
    with_routines(|lapack| {
        let Some(dtrexc) = lapack.dtrexc else { return };
        // SAFETY: the caller's promise, and the workspace has n entries.
        unsafe {
            dtrexc(
                &b'V',
                &n,
                form.as_mut_ptr(),
                &n,
                vectors.as_mut_ptr(),
                &n,
                from,
                to,
                work.as_mut_ptr(),
                &mut info,
                1,
            )
        };
    });
    written(info) == 0
}

/// The largest eigenvalue of the symmetric tridiagonal matrix (`d`, `e`), and its unit eigenvector.
///
/// # Safety
/// The slices must be equally long, not empty, and finite.
#[rustfmt::skip]
pub unsafe fn stevx(d: &mut [f64], e: &mut [f64]) -> Option<(f64, Vec<f64>)> {
    let len = d.len();
    let (mut values, mut vector, mut work) = (filled(len, 0.0), filled(len, 0.0), filled(5 * len, 0.0));
    let (mut iwork, mut failed) = (filled(5 * len, 0), filled(len, 0));
    let (n, mut found, mut info) = (int(len) as Integer, 0, 0);
    // SAFETY: the arrays have the documented sizes for one eigenvector.
    with_routines(|lapack| unsafe {
        (lapack.dstevx)(
            &b'V', &b'I', &n, d.as_mut_ptr(), e.as_mut_ptr(), &0.0, &0.0, &n, &n, &0.0, &mut found,
            values.as_mut_ptr(), vector.as_mut_ptr(), &n, work.as_mut_ptr(), iwork.as_mut_ptr(),
            failed.as_mut_ptr(), &mut info, 1, 1,
        );
    });
    (written(info) == 0 && written(found) == 1).then(|| (values[0], vector))
}

/// A size as LAPACK's integer.
#[inline(always)]
pub fn int(size: usize) -> c_int {
    crate::error::ensure!(size <= c_int::MAX as usize);
    size as c_int
}
