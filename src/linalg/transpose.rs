//! Passes that read a matrix across its columns. They turn blocks of four by four in registers.

use std::array::from_fn;

use super::{MatrixMut, MatrixRef, Scalar, vectorized};
use crate::error::ensure;

/// Blocks are taken from a band of this many columns at a time, which stays in cache.
const BAND: usize = 32;

type Block<T> = [[T; 4]; 4];

/// # Safety
/// Four columns of four entries must be readable there.
#[inline(always)]
unsafe fn load<T: Scalar>(first: *const T, stride: usize) -> Block<T> {
    // SAFETY: the caller's promise.
    from_fn(|j| unsafe { first.add(j * stride).cast::<[T; 4]>().read() })
}

/// # Safety
/// Four columns of four entries must be writable there.
#[inline(always)]
unsafe fn store<T: Scalar>(first: *mut T, stride: usize, block: Block<T>) {
    // SAFETY: the caller's promise.
    (0..4).for_each(|j| unsafe { first.add(j * stride).cast::<[T; 4]>().write(block[j]) });
}

#[inline(always)]
fn turned<T: Scalar>(block: Block<T>) -> Block<T> {
    from_fn(|j| from_fn(|i| block[i][j].conjugate()))
}

impl<T: Scalar> MatrixMut<'_, T> {
    /// Overwrites every entry with that of `source`ᴴ. The old entries need not be initialized.
    pub fn copy_adjoint_from(&mut self, source: MatrixRef<'_, T>) {
        let ((rows, cols), (to, to_stride), (from, from_stride)) = (self.shape(), self.raw(), source.raw());
        ensure!((cols, rows) == source.shape());
        let (blocked_rows, blocked_cols) = (rows / 4 * 4, cols / 4 * 4);
        vectorized(
            #[inline(always)]
            || {
                for top in (0..blocked_rows).step_by(BAND) {
                    for j in (0..blocked_cols).step_by(4) {
                        for i in (top..blocked_rows.min(top + BAND)).step_by(4) {
                            // SAFETY: both blocks are in bounds.
                            unsafe {
                                let block = load(from.add(j + i * from_stride), from_stride);
                                store(to.add(i + j * to_stride), to_stride, turned(block));
                            }
                        }
                    }
                }
                for j in 0..cols {
                    for i in if j < blocked_cols { blocked_rows } else { 0 }..rows {
                        // SAFETY: both entries are in bounds.
                        unsafe { to.add(i + j * to_stride).write(from.add(j + i * from_stride).read().conjugate()) };
                    }
                }
            },
        );
    }
}

/// Replaces entries (i, j) and (j, i), i ≤ j, by `upper(old (i, j), conjugate of old (j, i))` and its conjugate.
/// The diagonal becomes real.
#[inline(always)]
pub fn pair_up<T: Scalar>(mut matrix: MatrixMut<'_, T>, upper: impl Fn(T, T) -> T) {
    let ((n, cols), (first, stride)) = (matrix.shape(), matrix.raw());
    ensure!(n == cols);
    let (blocked, at) = (n / 4 * 4, |i: usize, j: usize| first.wrapping_add(i + j * stride));
    vectorized(
        #[inline(always)]
        || {
            for top in (0..blocked).step_by(BAND) {
                for j in (top + 4..blocked).step_by(4) {
                    for i in (top..j.min(top + BAND)).step_by(4) {
                        // SAFETY: both blocks are in bounds.
                        unsafe {
                            let (own, twin) = (load(at(i, j), stride), turned(load(at(j, i), stride)));
                            let block = from_fn(|j| from_fn(|i| upper(own[j][i], twin[j][i])));
                            store(at(i, j), stride, block);
                            store(at(j, i), stride, turned(block));
                        }
                    }
                }
            }
            for j in 0..n {
                for i in if j < blocked { j / 4 * 4 } else { 0 }..=j {
                    // SAFETY: both entries are in bounds.
                    unsafe {
                        let entry = upper(*at(i, j), (*at(j, i)).conjugate());
                        *at(j, i) = entry.conjugate();
                        *at(i, j) = if i == j { T::from_real(entry.real()) } else { entry };
                    }
                }
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use crate::linalg::{Matrix, Random};

    #[test]
    fn every_entry_meets_its_twin() {
        for (rows, cols) in [(0, 3), (1, 1), (3, 9), (4, 4), (11, 6), (37, 70), (71, 33)] {
            let a = Random::new(1).matrix::<Complex64>(rows, cols);
            assert_eq!(a.adjoint(), Matrix::from_fn(cols, rows, |i, j| a[(j, i)].conj()));
            let a = Random::new(2).matrix::<Complex64>(rows, rows);
            assert_eq!(a.clone().plus_adjoint(), Matrix::from_fn(rows, rows, |i, j| a[(i, j)] + a[(j, i)].conj()));
        }
    }
}
