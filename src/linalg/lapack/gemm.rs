//! The matrix product, with overflow and NaN kept away from the BLAS's worker threads.

use std::ffi::c_int;

use num_complex::Complex64;

use super::routines::Integer;
use super::workers::{may_trap, with_routines};
use crate::linalg::vectorized;

/// OpenBLAS shares out no real product with fewer multiplications, and no complex one with an eighth of them.
const SHARED: u64 = 1 << 18;
/// The order of a product that is well below that.
const PIECE: c_int = 24;

/// The first entry of a matrix, and its leading dimension.
type Array<T> = (*const T, c_int);

/// A type of entry that the BLAS multiplies.
pub trait Gemm: Sized {
    /// The bare `xGEMM`.
    ///
    /// # Safety
    /// As for [`gemm`](Self::gemm).
    unsafe fn routine(
        trans: [u8; 2],
        mnk: [c_int; 3],
        alpha: f64,
        a: Array<Self>,
        b: Array<Self>,
        beta: f64,
        c: (*mut Self, c_int),
    );

    /// C ← α·op(A)·op(B) + β·C, with β 0 or 1.
    ///
    /// # Safety
    /// The sizes must be positive, the leading dimensions at least the row counts, and the arrays of the
    /// stated shapes.
    #[inline]
    unsafe fn gemm(
        trans: [u8; 2],
        mnk: [c_int; 3],
        alpha: f64,
        a: Array<Self>,
        b: Array<Self>,
        beta: f64,
        c: (*mut Self, c_int),
    ) {
        let work = mnk.iter().fold(parts::<Self>().pow(3) as u64, |work, &size| work.saturating_mul(size as u64));
        // SAFETY: the caller's promise.
        unsafe {
            if work >= SHARED && may_trap() && !stays_finite(trans, mnk, alpha, a, b, (beta != 0.0).then_some(c)) {
                in_pieces(trans, mnk, alpha, a, b, beta, c);
            } else {
                Self::routine(trans, mnk, alpha, a, b, beta, c);
            }
        }
    }
}

macro_rules! implement {
    ($type:ty, $routine:ident) => {
        impl Gemm for $type {
            #[inline]
            unsafe fn routine(
                trans: [u8; 2],
                [m, n, k]: [c_int; 3],
                alpha: f64,
                a: Array<Self>,
                b: Array<Self>,
                beta: f64,
                c: (*mut Self, c_int),
            ) {
                let (alpha, beta) = (Self::from(alpha), Self::from(beta));
                let [m, n, k, lda, ldb, ldc] = [m, n, k, a.1, b.1, c.1].map(|size| size as Integer);
                // SAFETY: the caller's promise.
                with_routines(|blas| unsafe {
                    (blas.$routine)(
                        &trans[0], &trans[1], &m, &n, &k, &alpha, a.0, &lda, b.0, &ldb, &beta, c.0, &ldc, 1, 1,
                    )
                })
            }
        }
    };
}
implement!(f64, dgemm);
implement!(Complex64, zgemm);

fn parts<T: Gemm>() -> usize {
    size_of::<T>() / size_of::<f64>()
}

/// C ← op(A)·op(B), on the parts of `T` in single precision. All leading dimensions are k. `None` if the BLAS lacks that.
///
/// # Safety
/// As for [`Gemm::gemm`], and no overflow or NaN may arise.
pub unsafe fn single_gemm<T: Gemm>(trans: [u8; 2], mnk: [c_int; 3], a: &[f32], b: &[f32], c: &mut [f32]) -> Option<()> {
    let ([m, n, k], [a, b], c) = (mnk.map(|size| size as Integer), [a, b].map(<[f32]>::as_ptr), c.as_mut_ptr());
    with_routines(|blas| {
        let routine = blas.single_gemms[parts::<T>() - 1]?;
        // SAFETY: the caller's promise.
        unsafe { routine(&trans[0], &trans[1], &m, &n, &k, &[1.0, 0.0], a, &k, b, &k, &[0.0; 2], c, &k, 1, 1) };
        Some(())
    })
}

/// The sum of the absolute values of all parts.
///
/// # Safety
/// The array must have this shape.
unsafe fn total<T: Gemm>((first, stride): Array<T>, [rows, cols]: [c_int; 2]) -> f64 {
    vectorized(
        #[inline(always)]
        || {
            let (mut sums, mut rest) = ([0.0; 16], 0.0);
            for j in 0..cols as usize {
                // SAFETY: column j is in bounds, and an entry is its parts with no padding.
                let column: &[f64] = unsafe {
                    std::slice::from_raw_parts(first.add(j * stride as usize).cast(), rows as usize * parts::<T>())
                };
                let (lanes, tail) = column.as_chunks::<16>();
                for values in lanes {
                    sums = std::array::from_fn(|lane| sums[lane] + values[lane].abs());
                }
                rest += tail.iter().map(|value| value.abs()).sum::<f64>();
            }
            sums.iter().sum::<f64>() + rest
        },
    )
}

/// Whether no order of evaluation meets an overflow or a NaN.
///
/// # Safety
/// As for [`Gemm::gemm`].
unsafe fn stays_finite<T: Gemm>(
    trans: [u8; 2],
    [m, n, k]: [c_int; 3],
    alpha: f64,
    a: Array<T>,
    b: Array<T>,
    c: Option<(*mut T, c_int)>,
) -> bool {
    let stored = |trans: u8, rows, cols| if trans == b'N' { [rows, cols] } else { [cols, rows] };
    // SAFETY: the caller's promise.
    let (a, b, c) = unsafe {
        let c = c.map_or(0.0, |c| total((c.0.cast_const(), c.1), [m, n]));
        (total(a, stored(trans[0], m, k)), total(b, stored(trans[1], k, n)), c)
    };
    (1.0 + alpha.abs()) * (1.0 + a) * (1.0 + b) + c < f64::MAX / 2.0
}

/// The product as a sum of small ones, which the BLAS leaves to the calling thread.
///
/// # Safety
/// As for [`Gemm::gemm`].
#[cold]
unsafe fn in_pieces<T: Gemm>(
    trans: [u8; 2],
    [m, n, k]: [c_int; 3],
    alpha: f64,
    a: Array<T>,
    b: Array<T>,
    beta: f64,
    c: (*mut T, c_int),
) {
    let pieces = |size: c_int| (0..size).step_by(PIECE as usize).map(move |start| (start, PIECE.min(size - start)));
    let from = |(first, stride): Array<T>, trans: u8, i: c_int, j: c_int| {
        let (i, j) = if trans == b'N' { (i, j) } else { (j, i) };
        (first.wrapping_add(i as usize + j as usize * stride as usize), stride)
    };
    for (j, cols) in pieces(n) {
        for (i, rows) in pieces(m) {
            let c = (from((c.0, c.1), b'N', i, j).0.cast_mut(), c.1);
            for (l, inner) in pieces(k) {
                let (a, b, beta) = (from(a, trans[0], i, l), from(b, trans[1], l, j), if l == 0 { beta } else { 1.0 });
                // SAFETY: each piece lies inside its array.
                unsafe { T::routine(trans, [rows, cols, inner], alpha, a, b, beta, c) };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small integers, so that every order of summation is exact.
    fn entries(seed: usize) -> Vec<Complex64> {
        (0..64 * 64).map(|at| Complex64::new((at * seed % 13) as f64 - 6.0, (at * seed % 7) as f64)).collect()
    }

    #[test]
    fn pieces_add_up_to_the_product() {
        let (a, b) = (entries(3), entries(5));
        let (a, b) = ((a.as_ptr(), 64), (b.as_ptr(), 63));
        for trans in [*b"NN", *b"NC", *b"CN", *b"CC"] {
            for beta in [0.0, 1.0] {
                let (mut whole, mut pieced) = (entries(11), entries(11));
                // SAFETY: every array has 64 by 64 entries.
                unsafe {
                    Complex64::routine(trans, [50, 25, 61], -1.0, a, b, beta, (whole.as_mut_ptr(), 60));
                    in_pieces(trans, [50, 25, 61], -1.0, a, b, beta, (pieced.as_mut_ptr(), 60));
                }
                assert!(whole == pieced && whole != entries(11));
            }
        }
    }

    #[test]
    fn the_screen_sees_each_entry_and_no_padding() {
        let ones = [1.0; 40 * 40];
        for bad in [f64::NAN, f64::INFINITY, -1e307] {
            for at in 0..40 * 40 {
                let mut array = ones;
                array[at] = bad;
                let (spoilt, sound, (i, j)) = ((array.as_ptr(), 40), (ones.as_ptr(), 40), (at % 40, at / 40));
                // SAFETY: every array has 40 by 40 entries.
                let finite = |a, b| unsafe { stays_finite(*b"NC", [35, 3, 19], 1.0, a, b, None) };
                assert_eq!(finite(spoilt, sound), i >= 35 || j >= 19);
                assert_eq!(finite(sound, spoilt), i >= 3 || j >= 19);
            }
        }
    }
}
