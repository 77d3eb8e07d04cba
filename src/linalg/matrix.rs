//! The owned column-major matrix.

use std::ops::{Index, IndexMut};

use super::pool::Buffer;
use super::transpose::pair_up;
use super::{MatrixMut, MatrixRef, Scalar, largest, norm};
use crate::error::ensure;

/// A dense column-major matrix, indexed by `(row, column)` from 0.
#[derive(Debug, PartialEq)]
pub struct Matrix<T> {
    data: Buffer<T>,
    rows: usize,
    cols: usize,
}

impl<T: Scalar> Matrix<T> {
    /// A matrix of zeros.
    pub fn zeros(rows: usize, cols: usize) -> Self {
        // SAFETY: zero bytes are the scalar 0, and all entries get them.
        unsafe { Self::initialized_by(rows, cols, |first| first.write_bytes(0, rows * cols)) }
    }

    /// # Safety
    /// `write` gets room for the packed entries, and must write them all.
    #[inline(always)]
    pub(super) unsafe fn initialized_by(rows: usize, cols: usize, write: impl FnOnce(*mut T)) -> Self {
        let mut data: Buffer<T> = Buffer::new(rows.saturating_mul(cols));
        write(data.as_mut_ptr());
        // SAFETY: the caller's promise.
        unsafe { data.set_len(rows * cols) };
        Self { data, rows, cols }
    }

    /// The identity of order `n`.
    pub fn identity(n: usize) -> Self {
        let mut identity = Self::zeros(n, n);
        identity.shift_diagonal(1.0);
        identity
    }

    /// The matrix whose entry (i, j) is `entry(i, j)`, evaluated column by column.
    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut data = Buffer::new(rows.saturating_mul(cols));
        for j in 0..cols {
            data.extend((0..rows).map(|i| entry(i, j)));
        }
        Self { data, rows, cols }
    }

    /// A matrix written out row by row.
    pub fn from_rows<const COLS: usize>(rows: &[[T; COLS]]) -> Self {
        Self::from_fn(rows.len(), COLS, |i, j| rows[i][j])
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The entries, column by column.
    pub fn as_slice(&self) -> &[T] {
        &self.data
    }

    /// The entries, column by column.
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.data
    }

    /// A borrowed view.
    #[inline(always)]
    pub fn view(&self) -> MatrixRef<'_, T> {
        // SAFETY: `data` holds rows·cols entries and stays borrowed.
        unsafe { MatrixRef::from_raw(self.data.as_ptr(), self.rows, self.cols, self.rows) }
    }

    #[inline(always)]
    pub(crate) fn view_mut(&mut self) -> MatrixMut<'_, T> {
        // SAFETY: `data` holds rows·cols entries and stays borrowed exclusively.
        unsafe { MatrixMut::from_raw(self.data.as_mut_ptr(), self.rows, self.cols, self.rows) }
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    #[inline(always)]
    pub(crate) fn column(&self, j: usize) -> &[T] {
        &self.data[j * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub(crate) fn column_mut(&mut self, j: usize) -> &mut [T] {
        &mut self.data[j * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub(crate) fn parts(&self) -> &[f64] {
        T::parts(&self.data)
    }

    #[inline(always)]
    pub(crate) fn parts_mut(&mut self) -> &mut [f64] {
        T::parts_mut(&mut self.data)
    }

    #[inline(always)]
    pub(crate) fn map<U: Scalar>(&self, f: impl FnMut(T) -> U) -> Matrix<U> {
        Matrix { data: Buffer::of(self.data.iter().copied().map(f)), rows: self.rows, cols: self.cols }
    }

    pub(crate) fn adjoint(&self) -> Self {
        // SAFETY: every entry is overwritten, and none is read.
        unsafe {
            Self::initialized_by(self.cols, self.rows, |first| {
                MatrixMut::from_raw(first, self.cols, self.rows, self.cols).copy_adjoint_from(self.view())
            })
        }
    }

    /// The entries in these rows and columns.
    pub(crate) fn select(&self, rows: &[usize], cols: &[usize]) -> Self {
        Self::from_fn(rows.len(), cols.len(), |i, j| self[(rows[i], cols[j])])
    }

    /// The matrix of this shape that has these entries in those rows and columns, and zeros elsewhere.
    pub(crate) fn padded(&self, shape: (usize, usize), rows: &[usize], cols: &[usize]) -> Self {
        let mut padded = Self::zeros(shape.0, shape.1);
        for (j, &col) in cols.iter().enumerate() {
            rows.iter().zip(self.column(j)).for_each(|(&row, entry)| padded[(row, col)] = *entry);
        }
        padded
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.parts_mut().iter_mut().for_each(|part| *part *= factor);
    }

    pub(crate) fn scaled(mut self, factor: f64) -> Self {
        self.scale(factor);
        self
    }

    /// Adds `factor`·`other`.
    pub(crate) fn add(&mut self, factor: f64, other: &Self) {
        ensure!(self.shape() == other.shape());
        self.parts_mut().iter_mut().zip(other.parts()).for_each(|(part, other)| *part += factor * other);
    }

    pub(crate) fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.add(factor, other);
        self
    }

    pub(crate) fn shift_diagonal(&mut self, shift: f64) {
        self.data.iter_mut().step_by(self.rows + 1).for_each(|entry| *entry += T::from_real(shift));
    }

    /// (M + Mᴴ)/2.
    pub(crate) fn hermitian_part(mut self) -> Self {
        pair_up(self.view_mut(), |upper, lower| upper * 0.5 + lower * 0.5);
        self
    }

    /// M + Mᴴ.
    pub(crate) fn plus_adjoint(mut self) -> Self {
        pair_up(self.view_mut(), |upper, lower| upper + lower);
        self
    }

    /// The Hermitian matrix with this upper triangle.
    pub(crate) fn mirrored(mut self) -> Self {
        pair_up(self.view_mut(), |upper, _| upper);
        self
    }

    /// The Frobenius norm.
    pub(crate) fn norm(&self) -> f64 {
        norm(self.parts())
    }

    /// The largest modulus of an entry, or NaN.
    pub(crate) fn max_norm(&self) -> f64 {
        largest(self.data.iter().map(|entry| entry.modulus()))
    }

    /// The largest 2-norm of a column: at most the spectral norm, and usually close to it.
    pub(crate) fn column_norm(&self) -> f64 {
        largest((0..self.cols).map(|j| norm(T::parts(self.column(j)))))
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.parts().iter().fold(true, |finite, part| finite & part.is_finite())
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.parts().iter().all(|&part| part == 0.0)
    }
}

impl<T: Scalar> Clone for Matrix<T> {
    fn clone(&self) -> Self {
        let mut data = Buffer::new(self.data.len());
        data.extend_from_slice(&self.data);
        Self { data, ..*self }
    }
}

impl<T: Scalar> From<MatrixRef<'_, T>> for Matrix<T> {
    fn from(view: MatrixRef<'_, T>) -> Self {
        let mut data = Buffer::new(view.rows() * view.cols());
        (0..view.cols()).for_each(|j| data.extend_from_slice(view.column(j)));
        Self { data, rows: view.rows(), cols: view.cols() }
    }
}

impl<'a, T: Scalar> From<&'a Matrix<T>> for MatrixRef<'a, T> {
    fn from(matrix: &'a Matrix<T>) -> Self {
        matrix.view()
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, (i, j): (usize, usize)) -> &T {
        assert!(i < self.rows, "matrix index out of bounds");
        &self.data[i + j * self.rows]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline(always)]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        assert!(i < self.rows, "matrix index out of bounds");
        &mut self.data[i + j * self.rows]
    }
}
