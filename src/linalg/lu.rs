//! LU factorization with partial pivoting.

use std::array::from_fn;

use super::pool::Buffer;
use super::{
    Dense, EPS, Matrix, MatrixMut, MatrixRef, Scalar, exponent, largest, multiply, product, times_power_of_two,
    vectorized,
};
use crate::error::ensure;

/// P·D·A = LU, where D scales the rows by powers of two.
pub struct Lu<T> {
    factors: Matrix<T>,
    /// The row that each step exchanged with its own.
    pivots: Buffer<usize>,
    /// The diagonal of D; empty for the identity.
    scales: Buffer<f64>,
}

impl<T: Scalar> Lu<T> {
    /// Factors a square matrix. `None` if a pivot is zero or anything is not finite.
    pub fn new(mut matrix: Matrix<T>) -> Option<Self> {
        let n = matrix.rows();
        ensure!(matrix.cols() == n);
        let mut pivots = Buffer::of((0..n).map(|_| 0));
        let factored = factor(matrix.view_mut(), &mut pivots);
        (factored && matrix.is_finite()).then_some(Self { factors: matrix, pivots, scales: Buffer::new(0) })
    }

    /// As [`Self::new`], for a matrix whose rows may differ in size enough to mislead the pivoting.
    pub fn equilibrated(matrix: Matrix<T>) -> Option<Self> {
        let scale = |size: f64| if size.is_normal() { times_power_of_two(1.0, -exponent(size)) } else { 1.0 };
        let scales = Buffer::of(matrix.row_sums().as_slice().iter().copied().map(scale));
        Self::new(scale_rows(matrix, &scales)).map(|lu| Self { scales, ..lu })
    }

    /// Factors a matrix and inverts it. `None` if it is singular to working precision.
    ///
    /// The test is on the spectral radius of |A⁻¹||A|, which no scaling of rows or columns changes.
    pub fn with_inverse(matrix: &Matrix<T>) -> Option<(Self, Matrix<T>)> {
        let lu = Self::equilibrated(matrix.clone())?;
        let inverse = lu.inverse();
        let (sizes, inverse_sizes) = (matrix.map(T::size), inverse.map(T::size));
        let mut vector = Matrix::from_fn(matrix.rows(), 1, |_, _| 1.0);
        for _ in 0..8 {
            let image = product(&inverse_sizes, &product(&sizes, &vector));
            // The largest ratio bounds the radius from above (Collatz and Wielandt).
            let radius = largest(image.as_slice().iter().zip(vector.as_slice()).map(|(new, old)| new / old));
            if 16.0 * EPS * radius < 1.0 {
                return Some((lu, inverse));
            }
            let top = image.max_norm();
            vector = image.map(|entry| (entry / top).max(1e-290));
        }
        None
    }

    /// A⁻¹·B.
    pub fn solve(&self, mut b: Matrix<T>) -> Matrix<T> {
        ensure!(b.rows() == self.pivots.len());
        b = scale_rows(b, &self.scales);
        exchange_rows(b.view_mut(), &self.pivots);
        if !b.as_slice().is_empty() {
            substitute(self.factors.view(), true, b.view_mut());
            substitute(self.factors.view(), false, b.view_mut());
        }
        b
    }

    /// The geometric mean of the pivots' sizes: unless the rows were scaled, about that of the eigenvalues' moduli.
    pub fn mean_pivot(&self) -> f64 {
        let n = self.pivots.len();
        ((0..n).map(|i| self.factors[(i, i)].modulus().ln()).sum::<f64>() / n as f64).exp()
    }

    /// A⁻¹.
    pub fn inverse(&self) -> Matrix<T> {
        let (n, mut inverse) = (self.pivots.len(), Matrix::identity(self.pivots.len()));
        if n <= 4 * SMALL {
            return self.solve(inverse);
        }
        // L⁻¹ is triangular, so the rows are exchanged and scaled last, as columns.
        for left in (0..n).step_by(n.div_ceil(4)) {
            let columns = inverse.view_mut().block(left..n, left..n.min(left + n.div_ceil(4)));
            substitute(self.factors.view().block(left..n, left..n), true, columns);
        }
        substitute(self.factors.view(), false, inverse.view_mut());
        for (j, &pivot) in self.pivots.iter().enumerate().rev().filter(|(j, pivot)| j != *pivot) {
            let (mut before, mut rest) = inverse.view_mut().split_cols(pivot);
            before.column(j).swap_with_slice(rest.column(0));
        }
        for (j, &scale) in self.scales.iter().enumerate() {
            inverse.column_mut(j).iter_mut().for_each(|entry| *entry = *entry * scale);
        }
        inverse
    }
}

fn scale_rows<T: Scalar>(mut matrix: Matrix<T>, scales: &[f64]) -> Matrix<T> {
    for j in 0..matrix.cols() {
        matrix.column_mut(j).iter_mut().zip(scales).for_each(|(entry, scale)| *entry = *entry * *scale);
    }
    matrix
}

fn exchange_rows<T: Scalar>(mut matrix: MatrixMut<'_, T>, pivots: &[usize]) {
    for j in 0..matrix.shape().1 {
        let column = matrix.column(j);
        pivots.iter().enumerate().for_each(|(i, &pivot)| column.swap(i, pivot));
    }
}

/// Up to this many rows, the calls of GEMM cost more than they save.
const SMALL: usize = 32;

/// Factors a matrix with no more columns than rows, in halves, which leaves the flops to GEMM. Returns
/// whether every pivot was nonzero.
fn factor<T: Scalar>(matrix: MatrixMut<'_, T>, pivots: &mut [usize]) -> bool {
    let (rows, cols) = matrix.shape();
    if cols <= BASE || rows <= SMALL {
        return vectorized(
            #[inline(always)]
            || eliminate(matrix, pivots),
        );
    }
    let half = (cols / 2).next_multiple_of(BASE);
    let ((mut left, mut right), (first, second)) = (matrix.split_cols(half), pivots.split_at_mut(half));
    if !factor(left.reborrow(), first) {
        return false;
    }
    exchange_rows(right.reborrow(), first);
    let ((triangle, multipliers), (mut top, mut rest)) = (left.split_rows(half), right.split_rows(half));
    substitute(triangle.view(), true, top.reborrow());
    multiply(-1.0, multipliers.view(), top.view(), 1.0, rest.reborrow());
    if !factor(rest, second) {
        return false;
    }
    exchange_rows(multipliers, second);
    second.iter_mut().for_each(|pivot| *pivot += half);
    true
}

/// As [`factor`], by plain elimination.
#[inline(always)]
fn eliminate<T: Scalar>(mut matrix: MatrixMut<'_, T>, pivots: &mut [usize]) -> bool {
    let cols = pivots.len();
    for (k, place) in pivots.iter_mut().enumerate() {
        let (mut done, mut rest) = matrix.reborrow().split_cols(k + 1);
        let column = done.column(k);
        let (mut pivot, mut size) = (k, column[k].size());
        for (entry, i) in column[k + 1..].iter().zip(k + 1..) {
            if entry.size() > size {
                (pivot, size) = (i, entry.size());
            }
        }
        if size == 0.0 {
            return false;
        }
        let inverse = column[pivot].reciprocal();
        *place = pivot;
        for j in 0..k + 1 {
            done.column(j).swap(k, pivot);
        }
        let multipliers = &mut done.column(k)[k + 1..];
        multipliers.iter_mut().for_each(|entry| *entry = *entry * inverse);
        for j in 0..cols - k - 1 {
            let column = rest.column(j);
            column.swap(k, pivot);
            let top = column[k];
            column[k + 1..].iter_mut().zip(&*multipliers).for_each(|(entry, multiplier)| *entry -= *multiplier * top);
        }
    }
    true
}

/// The order at which [`substitute`] stops halving.
const BASE: usize = 8;

/// The real and the imaginary parts of four numbers.
type Lanes = [[f64; 4]; 2];

#[inline(always)]
fn scaled<T: Scalar>([re, im]: Lanes, factor: T) -> Lanes {
    let (c, s) = (factor.real(), factor.imag());
    if T::COMPLEX {
        [from_fn(|lane| re[lane] * c - im[lane] * s), from_fn(|lane| re[lane] * s + im[lane] * c)]
    } else {
        [from_fn(|lane| re[lane] * c), im]
    }
}

/// Substitution on at most N rows, padded so that every loop has a constant length.
#[inline(always)]
fn substitute_base<T: Scalar, const N: usize, const LOWER: bool>(factors: MatrixRef<'_, T>, mut b: MatrixMut<'_, T>) {
    let (n, cols) = b.shape();
    let mut triangle = [[T::ZERO; N]; N];
    for (j, column) in triangle.iter_mut().enumerate().take(n) {
        let rows = if LOWER { j + 1..n } else { 0..j };
        column[rows.clone()].iter_mut().zip(&factors.column(j)[rows]).for_each(|(entry, factor)| *entry = *factor);
    }
    let pivots: [T; N] = from_fn(|j| if j < n && !LOWER { factors[(j, j)].reciprocal() } else { T::ONE });
    // Four right-hand sides at a time, one in each lane.
    for left in (0..cols).step_by(4) {
        let (mut x, width) = ([Lanes::default(); N], (cols - left).min(4));
        for lane in 0..width {
            for ([re, im], value) in x.iter_mut().zip(b.view().column(left + lane)) {
                re[lane] = value.real();
                if T::COMPLEX {
                    im[lane] = value.imag();
                }
            }
        }
        for step in 0..N {
            let j = if LOWER { step } else { N - 1 - step };
            let solved = if LOWER { x[j] } else { scaled(x[j], pivots[j]) };
            x[j] = solved;
            for i in if LOWER { j + 1..N } else { 0..j } {
                let term = scaled(solved, triangle[j][i]);
                (0..T::PARTS).for_each(|part| x[i][part] = from_fn(|lane| x[i][part][lane] - term[part][lane]));
            }
        }
        for lane in 0..width {
            let entries = b.column(left + lane).iter_mut().zip(&x);
            entries.for_each(|(value, [re, im])| *value = T::from_parts(re[lane], im[lane]));
        }
    }
}

/// B ← L⁻¹B or U⁻¹B. Halving leaves the flops to GEMM, which is several times faster than TRSM.
fn substitute<T: Scalar>(factors: MatrixRef<'_, T>, lower: bool, b: MatrixMut<'_, T>) {
    let n = b.shape().0;
    if n <= BASE {
        return vectorized(
            #[inline(always)]
            || match (n <= BASE / 2, lower) {
                (true, true) => substitute_base::<T, { BASE / 2 }, true>(factors, b),
                (true, false) => substitute_base::<T, { BASE / 2 }, false>(factors, b),
                (false, true) => substitute_base::<T, BASE, true>(factors, b),
                (false, false) => substitute_base::<T, BASE, false>(factors, b),
            },
        );
    }
    let half = (n / 2).next_multiple_of(BASE);
    let (top, bottom) = b.split_rows(half);
    let (mut first, mut second) = ((top, 0..half), (bottom, half..n));
    if !lower {
        std::mem::swap(&mut first, &mut second);
    }
    substitute(factors.block(first.1.clone(), first.1.clone()), lower, first.0.reborrow());
    multiply(-1.0, factors.block(second.1.clone(), first.1), first.0.view(), 1.0, second.0.reborrow());
    substitute(factors.block(second.1.clone(), second.1), lower, second.0);
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::linalg::Random;

    fn solves_and_sees_singularity<T: Scalar>() {
        let mut random = Random::new(1);
        for n in (0..=42).chain([63, 64, 65, 150]) {
            let mut a = random.matrix::<T>(n, n);
            let inverse = Lu::equilibrated(a.clone()).expect("a random matrix is regular").inverse();
            let residual = product(&a, &inverse).plus(-1.0, &Matrix::identity(n));
            assert!(residual.norm() <= 4.0 * EPS * a.norm() * inverse.norm(), "order {n}");
            if n > 0 {
                a.column_mut(2 * n / 3).fill(T::ZERO);
                assert!(Lu::new(a).is_none(), "order {n}");
            }
        }
    }

    #[test]
    fn every_order_is_factored() {
        solves_and_sees_singularity::<f64>();
        solves_and_sees_singularity::<Complex64>();
    }
}
