//! Matrix products.

use std::ops::Range;

use super::lapack::int;
use super::sparse::{self, adjoint_of, is_sparse};
use super::{Matrix, MatrixMut, MatrixRef, Scalar, small};
use crate::error::ensure;

/// A factor of a product: a matrix or its conjugate transpose.
#[derive(Clone, Copy)]
pub struct Operand<'a, T> {
    view: MatrixRef<'a, T>,
    adjoint: bool,
}

impl<T: Scalar> Operand<'_, T> {
    /// Rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        let (rows, cols) = self.view.shape();
        if self.adjoint { (cols, rows) } else { (rows, cols) }
    }

    fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let view = if self.adjoint { self.view.block(cols, rows) } else { self.view.block(rows, cols) };
        Self { view, ..self }
    }

    fn turned(self) -> Self {
        Self { adjoint: !self.adjoint, ..self }
    }
}

impl<'a, T: Scalar> From<MatrixRef<'a, T>> for Operand<'a, T> {
    fn from(view: MatrixRef<'a, T>) -> Self {
        Self { view, adjoint: false }
    }
}

impl<'a, T: Scalar> From<&'a Matrix<T>> for Operand<'a, T> {
    fn from(matrix: &'a Matrix<T>) -> Self {
        matrix.view().into()
    }
}

impl<'a, T: Scalar> MatrixRef<'a, T> {
    /// The conjugate transpose, as a factor.
    pub(crate) fn h(self) -> Operand<'a, T> {
        Operand { view: self, adjoint: true }
    }
}

impl<T: Scalar> Matrix<T> {
    /// The conjugate transpose, as a factor.
    pub(crate) fn h(&self) -> Operand<'_, T> {
        self.view().h()
    }
}

/// C ← C + α·A·B for a sparse B.
fn add_sparse<T: Scalar>(alpha: f64, a: Operand<'_, T>, b: Operand<'_, T>, c: MatrixMut<'_, T>) {
    let formed = a.adjoint.then(|| adjoint_of(a.view));
    sparse::add_product(alpha, formed.as_ref().map_or(a.view, Matrix::view), (b.view, b.adjoint), c);
}

/// As [`multiply`], without the BLAS. Returns false, with C as it was, unless a factor is sparse enough to gain by that.
fn multiply_sparse<T: Scalar>(
    alpha: f64,
    a: Operand<'_, T>,
    b: Operand<'_, T>,
    beta: f64,
    mut c: MatrixMut<'_, T>,
) -> bool {
    /// GEMM does this many multiplications in the time of one here, and needs no adjoint formed.
    const RATIO: usize = 32;
    let (rows, cols) = c.shape();
    if rows.min(cols).min(a.shape().1) < 3 * RATIO {
        return false;
    }
    if is_sparse(b.view, RATIO) {
        c.clear_if(beta == 0.0);
        add_sparse(alpha, a, b, c);
    } else if is_sparse(a.view, RATIO) {
        let mut adjoint = if beta == 0.0 { Matrix::zeros(cols, rows) } else { adjoint_of(c.view()) };
        add_sparse(alpha, b.turned(), a.turned(), adjoint.view_mut());
        c.copy_adjoint_from(adjoint.view());
    } else {
        return false;
    }
    true
}

/// C ← α·A·B + β·C, with β 0 or 1. Each entry is summed from its terms, of which zeros may be left out.
pub fn multiply<'a, T: Scalar>(
    alpha: f64,
    a: impl Into<Operand<'a, T>>,
    b: impl Into<Operand<'a, T>>,
    beta: f64,
    mut c: MatrixMut<'_, T>,
) {
    let (a, b) = (a.into(), b.into());
    let ((m, n), k) = (c.shape(), a.shape().1);
    ensure!(a.shape() == (m, k) && b.shape() == (k, n));
    if m == 0 || n == 0 || k == 0 {
        return c.clear_if(beta == 0.0);
    }
    if small::serves::<T>([m, n, k], a.adjoint) {
        let array = |factor: Operand<'_, T>| {
            let (first, stride) = factor.view.raw();
            small::Array { first, stride, is_adjoint: factor.adjoint }
        };
        // SAFETY: the shapes agree, and a mutable view overlaps no other.
        return unsafe { small::multiply([m, n, k], alpha, [array(a), array(b)], beta != 0.0, c.raw()) };
    }
    if multiply_sparse(alpha, a, b, beta, c.reborrow()) {
        return;
    }
    let trans = [a, b].map(|factor| if factor.adjoint { b'C' } else { b'N' });
    let (a, b, c) = (a.view.raw(), b.view.raw(), c.raw());
    // SAFETY: the shapes agree and are not empty, and a mutable view overlaps no other.
    unsafe { T::gemm(trans, [m, n, k].map(int), alpha, (a.0, int(a.1)), (b.0, int(b.1)), beta, (c.0, int(c.1))) }
}

/// The columns of the panels that cover a triangle of order `n`.
pub fn panels(n: usize) -> impl Iterator<Item = Range<usize>> {
    let width = if n < 400 { n.div_ceil(4).max(32) } else { n.div_ceil(8).max(96) }.next_multiple_of(16);
    (0..n).step_by(width).map(move |left| left..n.min(left + width))
}

/// As [`multiply`] for a square C, but only the upper triangle and `band` subdiagonals are sure to
/// be updated. That saves up to half the flops.
pub fn multiply_upper<'a, T: Scalar>(
    alpha: f64,
    a: impl Into<Operand<'a, T>>,
    b: impl Into<Operand<'a, T>>,
    beta: f64,
    mut c: MatrixMut<'_, T>,
    band: usize,
) {
    let (a, b) = (a.into(), b.into());
    let (n, k) = a.shape();
    if multiply_sparse(alpha, a, b, beta, c.reborrow()) {
        return;
    }
    for Range { start: left, end: right } in panels(n) {
        let bottom = n.min(right + band);
        let panel = c.reborrow().block(0..bottom, left..right);
        multiply(alpha, a.block(0..bottom, 0..k), b.block(0..k, left..right), beta, panel);
    }
}

/// C ← C + α·U·B for some U with U + Uᴴ = 2·`hermitian`. It is block triangular, which saves up to half the flops.
pub fn multiply_half<T: Scalar>(alpha: f64, hermitian: MatrixRef<'_, T>, b: MatrixRef<'_, T>, mut c: MatrixMut<'_, T>) {
    let (n, cols) = b.shape();
    if n <= 128 {
        return multiply(alpha, hermitian, b, 1.0, c);
    }
    for panel in panels(n) {
        let mut upper = Matrix::from(hermitian.block(0..panel.end, panel.clone()));
        (0..panel.len()).for_each(|j| upper.column_mut(j)[..panel.start].iter_mut().for_each(|entry| *entry += *entry));
        multiply(alpha, &upper, b.block(panel.clone(), 0..cols), 1.0, c.reborrow().block(0..panel.end, 0..cols));
    }
}

/// A·B.
pub fn product<'a, T: Scalar>(a: impl Into<Operand<'a, T>>, b: impl Into<Operand<'a, T>>) -> Matrix<T> {
    let (a, b) = (a.into(), b.into());
    let ((rows, inner), cols) = (a.shape(), b.shape().1);
    if inner == 0 {
        return Matrix::zeros(rows, cols);
    }
    // SAFETY: with β = 0, GEMM writes every entry and reads none.
    unsafe {
        Matrix::initialized_by(rows, cols, |first| {
            multiply(1.0, a, b, 0.0, MatrixMut::from_raw(first, rows, cols, rows))
        })
    }
}

/// A·B, when that is known to be Hermitian.
pub fn hermitian_product<'a, T: Scalar>(a: impl Into<Operand<'a, T>>, b: impl Into<Operand<'a, T>>) -> Matrix<T> {
    let (a, b) = (a.into(), b.into());
    let mut c = Matrix::zeros(a.shape().0, b.shape().1);
    multiply_upper(1.0, a, b, 1.0, c.view_mut(), 0);
    c.mirrored()
}
