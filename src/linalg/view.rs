//! Borrowed column-major matrices with a leading dimension.

use std::marker::PhantomData;
use std::ops::{Index, Range};
use std::ptr::NonNull;

use super::Scalar;
use crate::error::{Result, ensure, error};

/// A borrowed column-major matrix. The padding between columns is never read.
#[derive(Clone, Copy, Debug)]
pub struct MatrixRef<'a, T> {
    first: NonNull<T>,
    rows: usize,
    cols: usize,
    stride: usize,
    borrow: PhantomData<&'a [T]>,
}

// SAFETY: a view is a shared borrow of its entries.
unsafe impl<T: Sync> Send for MatrixRef<'_, T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Sync> Sync for MatrixRef<'_, T> {}

impl<'a, T: Scalar> MatrixRef<'a, T> {
    /// Views `data` as a matrix whose entry (i, j) is `data[i + j * stride]`.
    ///
    /// # Errors
    /// If `stride` is below `rows` or the slice is too short.
    pub fn new(data: &'a [T], rows: usize, cols: usize, stride: usize) -> Result<Self> {
        let needed = if rows == 0 || cols == 0 { 0 } else { stride.saturating_mul(cols - 1).saturating_add(rows) };
        if stride < rows || data.len() < needed {
            let len = data.len();
            return Err(error!(Argument, "{len} entries do not hold a {rows} by {cols} matrix with stride {stride}"));
        }
        // SAFETY: the slice covers every entry.
        Ok(unsafe { Self::from_raw(data.as_ptr(), rows, cols, stride) })
    }

    /// # Safety
    /// Each entry must be readable and unchanged for `'a`. An empty matrix may have any pointer.
    pub(crate) unsafe fn from_raw(first: *const T, rows: usize, cols: usize, stride: usize) -> Self {
        let empty = rows == 0 || cols == 0;
        let first = NonNull::new(first.cast_mut()).filter(|_| !empty).unwrap_or(NonNull::dangling());
        Self { first, rows, cols, stride: if empty { 0 } else { stride }, borrow: PhantomData }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    /// The pointer and leading dimension for the BLAS.
    pub(crate) fn raw(&self) -> (*const T, usize) {
        (self.first.as_ptr(), self.stride.max(self.rows).max(1))
    }

    #[inline(always)]
    pub(crate) fn column(&self, j: usize) -> &'a [T] {
        ensure!(j < self.cols);
        // SAFETY: column j is in bounds.
        unsafe { std::slice::from_raw_parts(self.first.as_ptr().add(j * self.stride), self.rows) }
    }

    #[inline(always)]
    pub(crate) fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        ensure!(rows.end <= self.rows && cols.end <= self.cols);
        let first = self.first.as_ptr().wrapping_add(rows.start + cols.start * self.stride);
        // SAFETY: the block lies inside this view.
        unsafe { Self::from_raw(first, rows.len(), cols.len(), self.stride) }
    }
}

impl<T: Scalar> Index<(usize, usize)> for MatrixRef<'_, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, (i, j): (usize, usize)) -> &T {
        assert!(i < self.rows && j < self.cols, "matrix index out of bounds");
        // SAFETY: the entry is in bounds.
        unsafe { &*self.first.as_ptr().add(i + j * self.stride) }
    }
}

/// A mutably borrowed column-major matrix.
pub struct MatrixMut<'a, T> {
    inner: MatrixRef<'a, T>,
    borrow: PhantomData<&'a mut [T]>,
}

impl<'a, T: Scalar> MatrixMut<'a, T> {
    /// # Safety
    /// Each entry must be writable, and reached by nothing else, for `'a`.
    pub unsafe fn from_raw(first: *mut T, rows: usize, cols: usize, stride: usize) -> Self {
        // SAFETY: the caller's promise is the stronger one.
        Self { inner: unsafe { MatrixRef::from_raw(first, rows, cols, stride) }, borrow: PhantomData }
    }

    /// As many whole columns of this height as `entries` holds.
    pub fn over(entries: &'a mut [T], height: usize) -> Self {
        // SAFETY: the columns lie in the slice, which stays borrowed exclusively.
        unsafe { Self::from_raw(entries.as_mut_ptr(), height, entries.len() / height, height) }
    }

    /// Rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        self.inner.shape()
    }

    /// A shared view.
    #[inline(always)]
    pub fn view(&self) -> MatrixRef<'_, T> {
        self.inner
    }

    /// A shorter borrow of the same entries.
    #[inline(always)]
    pub fn reborrow(&mut self) -> MatrixMut<'_, T> {
        MatrixMut { inner: self.inner, borrow: PhantomData }
    }

    /// The pointer and leading dimension for the BLAS.
    pub fn raw(&mut self) -> (*mut T, usize) {
        let (first, stride) = self.inner.raw();
        (first.cast_mut(), stride)
    }

    /// Column `j`.
    #[inline(always)]
    pub fn column(&mut self, j: usize) -> &mut [T] {
        ensure!(j < self.inner.cols);
        // SAFETY: column j is in bounds, and `self` is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.inner.first.as_ptr().add(j * self.inner.stride), self.inner.rows) }
    }

    /// A sub-matrix.
    #[inline(always)]
    pub fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        Self { inner: self.inner.block(rows, cols), borrow: PhantomData }
    }

    /// The rows before `at`, and the rest.
    pub fn split_rows(self, at: usize) -> (Self, Self) {
        let (rows, cols) = self.shape();
        (Self { inner: self.inner, borrow: PhantomData }.block(0..at, 0..cols), self.block(at..rows, 0..cols))
    }

    /// The columns before `at`, and the rest.
    pub fn split_cols(self, at: usize) -> (Self, Self) {
        let (rows, cols) = self.shape();
        (Self { inner: self.inner, borrow: PhantomData }.block(0..rows, 0..at), self.block(0..rows, at..cols))
    }

    /// Overwrites every entry with that of `source`. The old entries need not be initialized.
    pub fn copy_from(&mut self, source: MatrixRef<'_, T>) {
        ensure!(self.shape() == source.shape());
        let (first, stride) = (self.inner.first.as_ptr(), self.inner.stride);
        for j in 0..source.cols {
            // SAFETY: column j is in bounds, and an exclusive borrow cannot overlap `source`.
            unsafe { first.add(j * stride).copy_from_nonoverlapping(source.column(j).as_ptr(), source.rows) };
        }
    }
}

impl<T: super::Scalar> MatrixMut<'_, T> {
    /// Sets every entry to zero, if `is_wanted`. The old entries need not be initialized.
    pub fn clear_if(&mut self, is_wanted: bool) {
        let ((rows, cols), (first, stride)) = (self.shape(), self.raw());
        for j in (0..cols).filter(|_| is_wanted && rows > 0) {
            // SAFETY: the column is in bounds, and a zero has no bit set.
            unsafe { first.add(j * stride).write_bytes(0, rows) };
        }
    }
}
