//! Factorizations by unitary transformations: QR and QZ.

use num_complex::Complex64;

pub use super::lapack::Region;
use super::lapack::{int, stevx};
use super::{Field, Gather, Matrix, Scalar};
use crate::error::ensure;

/// A = V·S·Zᴴ and B = V·T·Zᴴ, with S upper (quasi-)triangular and T upper triangular.
pub struct GeneralizedSchur<T> {
    /// S.
    pub form: Matrix<T>,
    /// T.
    pub triangle: Matrix<T>,
    /// V.
    pub left: Matrix<T>,
    /// Z.
    pub right: Matrix<T>,
    /// The eigenvalues, as numerator and denominator.
    pub eigenvalues: Vec<(Complex64, Complex64)>,
    /// How many leading eigenvalues lie in the requested region; `None` if the reordering failed.
    pub selected: Option<usize>,
}

impl<T: Scalar> GeneralizedSchur<T> {
    /// `None` if the pencil is not finite or the QZ iteration fails. It must not be empty.
    pub fn new(mut form: Matrix<T>, mut triangle: Matrix<T>, first: Option<Region>) -> Option<Self> {
        let n = form.rows();
        ensure!(n > 0 && form.cols() == n && triangle.shape() == (n, n));
        if !(form.is_finite() && triangle.is_finite()) {
            return None;
        }
        let (mut left, mut right) = (Matrix::zeros(n, n), Matrix::zeros(n, n));
        let pencil = [form.as_mut_slice(), triangle.as_mut_slice()];
        // SAFETY: all four matrices are n by n and packed, and the pencil is finite.
        let output = unsafe { T::gges(int(n), first, pencil, [left.as_mut_slice(), right.as_mut_slice()]) };
        // INFO above n + 1 reports a failed reordering, which leaves the eigenvalues valid.
        let factored = (output.info == 0 || output.info > int(n + 1)) && form.is_finite() && triangle.is_finite();
        let selected = (output.info == 0).then_some(output.selected);
        factored.then_some(Self { form, triangle, left, right, eigenvalues: output.eigenvalues, selected })
    }

    /// The eigenvalues as quotients.
    pub fn quotients(&self) -> Vec<Complex64> {
        self.eigenvalues.iter().map(|(alpha, beta)| alpha * beta.reciprocal()).gather()
    }
}

/// Orthonormal columns, of which the first `given` span the first `given` of `matrix`.
pub fn orthonormal_basis<T: Scalar>(mut matrix: Matrix<T>, given: usize) -> Matrix<T> {
    let (rows, cols) = matrix.shape();
    ensure!(rows >= cols && cols >= given && given > 0);
    // SAFETY: the matrix is packed, and its shape was just checked.
    ensure!(unsafe { T::orthonormalize(int(rows), int(cols), int(given), matrix.as_mut_slice()) } == 0);
    matrix
}

/// The largest eigenvalue of a symmetric tridiagonal matrix, and its unit eigenvector.
/// `off_diagonal` is as long as `diagonal`; its last entry is unused. `None` if LAPACK fails.
pub fn largest_tridiagonal_eigenpair(diagonal: &[f64], off_diagonal: &[f64]) -> Option<(f64, Vec<f64>)> {
    let len = diagonal.len();
    ensure!(len > 0 && off_diagonal.len() == len);
    let mut entries = diagonal.iter().chain(off_diagonal).copied().gather();
    if !entries.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    let (d, e) = entries.split_at_mut(len);
    // SAFETY: both halves are finite, and as long as `diagonal`.
    unsafe { stevx(d, e) }
}
