//! Products with a factor that is nearly all zeros, as the matrices of banded models are.

use super::{Matrix, MatrixMut, MatrixRef, Scalar, vectorized};

/// Whether at most one entry in `ratio` is not zero. A dense matrix is known after a few columns.
pub fn is_sparse<T: Scalar>(matrix: MatrixRef<'_, T>, ratio: usize) -> bool {
    let (rows, cols) = matrix.shape();
    vectorized(
        #[inline(always)]
        || {
            let mut left = rows * cols / ratio;
            for j in 0..cols {
                let count = matrix.column(j).iter().map(|entry| usize::from(*entry != T::ZERO)).sum();
                let Some(rest) = left.checked_sub(count) else { return false };
                left = rest;
            }
            true
        },
    )
}

/// C ← C + α·A·B, or with `is_adjoint` C + α·A·Bᴴ, passing over the zeros of B.
pub fn add_product<T: Scalar>(
    alpha: f64,
    a: MatrixRef<'_, T>,
    (b, is_adjoint): (MatrixRef<'_, T>, bool),
    mut c: MatrixMut<'_, T>,
) {
    vectorized(
        #[inline(always)]
        || {
            for col in 0..b.cols() {
                for (row, entry) in b.column(col).iter().enumerate().filter(|(_, entry)| **entry != T::ZERO) {
                    let (k, j, weight) = if is_adjoint { (col, row, entry.conjugate()) } else { (row, col, *entry) };
                    let weight = weight * alpha;
                    c.column(j).iter_mut().zip(a.column(k)).for_each(|(sum, a)| *sum += *a * weight);
                }
            }
        },
    );
}

/// The conjugate transpose of a view.
pub fn adjoint_of<T: Scalar>(view: MatrixRef<'_, T>) -> Matrix<T> {
    let mut adjoint = Matrix::zeros(view.cols(), view.rows());
    adjoint.view_mut().copy_adjoint_from(view);
    adjoint
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::linalg::{Dense, Field, Operand, multiply};

    /// Small integers, so that every order of summation is exact.
    fn integers(rows: usize, cols: usize, gap: usize) -> Matrix<Complex64> {
        Matrix::from_fn(rows, cols, |i, j| match (7 * i + 3 * j + i * j) % gap {
            0 => Complex64::new((i % 5) as f64 - 2.0, (j % 3) as f64 + 1.0),
            _ => Complex64::ZERO,
        })
    }

    #[test]
    fn every_form_of_a_sparse_product_is_the_sum_of_its_terms() {
        let (rows, inner, cols) = (97, 101, 99);
        for (left_gap, right_gap) in [(1, 89), (89, 1)] {
            let (a, b, c) =
                (integers(rows, inner, left_gap), integers(inner, cols, right_gap), integers(rows, cols, 2));
            assert_eq!([is_sparse(a.view(), 32), is_sparse(b.view(), 32)], [left_gap > 1, right_gap > 1]);
            let (a_adjoint, b_adjoint) = (a.adjoint(), b.adjoint());
            for left in [Operand::from(&a), a_adjoint.h()] {
                for (right, beta) in [(Operand::from(&b), 0.0), (b_adjoint.h(), 1.0), (Operand::from(&b), 1.0)] {
                    let mut sum = c.clone();
                    multiply(-1.0, left, right, beta, sum.view_mut());
                    let term =
                        |i, j| (0..inner).fold(Complex64::from_real(0.0), |sum, k| sum + a.at(i, k) * b.at(k, j));
                    assert!(sum == Matrix::from_fn(rows, cols, |i, j| c[(i, j)] * beta - term(i, j)));
                }
            }
        }
    }
}
