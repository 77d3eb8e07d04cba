//! LU factorization with partial pivoting.

use super::fortran::int;
use super::{
    EPS, Gather, Magnitude, Matrix, MatrixMut, MatrixRef, Scalar, exponent, filled, largest, multiply, product,
    times_power_of_two, vectorized,
};
use crate::error::ensure;

/// P·D·A = LU, where D scales the rows by powers of two.
pub struct Lu<T> {
    factors: Matrix<T>,
    pivots: Vec<i32>,
    /// The diagonal of D; empty for the identity.
    scales: Vec<f64>,
}

/// A determinant, which may lie outside the range of doubles. The default is 1.
#[derive(Clone, Copy)]
pub struct Determinant<T> {
    sign: T,
    size: Magnitude,
}

impl<T: Scalar> Default for Determinant<T> {
    fn default() -> Self {
        Self { sign: T::ONE, size: 1.0.into() }
    }
}

impl<T: Scalar> Determinant<T> {
    /// How far this is from `other`, relative to it.
    pub fn distance(self, other: Self) -> f64 {
        (self.sign * (self.size / other.size).value() - other.sign).modulus()
    }
}

impl<T: Scalar> Lu<T> {
    /// Factors a square matrix. `None` if a pivot is zero or anything is not finite.
    pub fn new(mut matrix: Matrix<T>) -> Option<Self> {
        let n = matrix.rows();
        ensure!(matrix.cols() == n);
        let mut pivots = filled(n, 0);
        let factored = match n {
            0..=SMALL => vectorized(
                #[inline(always)]
                || eliminate(&mut matrix, &mut pivots),
            ),
            // SAFETY: the matrix is square, packed and not empty.
            _ => matrix.is_finite() && unsafe { T::getrf(int(n), matrix.as_mut_slice(), &mut pivots) } == 0,
        };
        (factored && matrix.is_finite()).then_some(Self { factors: matrix, pivots, scales: Vec::new() })
    }

    /// As [`Self::new`], for a matrix whose rows may differ in size enough to mislead the pivoting.
    pub fn equilibrated(matrix: Matrix<T>) -> Option<Self> {
        let scale = |size: f64| if size.is_normal() { times_power_of_two(1.0, -exponent(size)) } else { 1.0 };
        let scales = matrix.row_sizes().into_iter().map(scale).gather();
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
        for j in 0..b.cols() {
            let column = b.column_mut(j);
            for (i, &pivot) in self.pivots.iter().enumerate() {
                column.swap(i, pivot as usize - 1);
            }
        }
        if !b.as_slice().is_empty() {
            substitute(self.factors.view(), true, b.view_mut());
            substitute(self.factors.view(), false, b.view_mut());
        }
        b
    }

    /// det A.
    pub fn determinant(&self) -> Determinant<T> {
        let mut determinant = Determinant::default();
        for (i, &pivot) in self.pivots.iter().enumerate() {
            let (entry, scale) = (self.factors[(i, i)], self.scales.get(i).copied().unwrap_or(1.0));
            let modulus = if pivot as usize == i + 1 { entry.modulus() } else { -entry.modulus() };
            determinant.sign = determinant.sign * entry.map_parts(|part| part / modulus);
            determinant.size = determinant.size * modulus.abs().into() / scale.into();
        }
        determinant
    }

    /// A⁻¹.
    pub fn inverse(&self) -> Matrix<T> {
        self.solve(Matrix::identity(self.pivots.len()))
    }
}

fn scale_rows<T: Scalar>(mut matrix: Matrix<T>, scales: &[f64]) -> Matrix<T> {
    for j in 0..matrix.cols() {
        matrix.column_mut(j).iter_mut().zip(scales).for_each(|(entry, scale)| *entry = *entry * *scale);
    }
    matrix
}

/// Up to this order LAPACK's calls and threads cost more than its arithmetic.
const SMALL: usize = 64;

/// Plain elimination, with the output of `xGETRF`. Returns whether every pivot was nonzero.
#[inline(always)]
fn eliminate<T: Scalar>(matrix: &mut Matrix<T>, pivots: &mut [i32]) -> bool {
    let n = pivots.len();
    for k in 0..n {
        let column = matrix.column(k);
        let pivot = (k + 1..n).fold(k, |best, i| if column[i].size() > column[best].size() { i } else { best });
        if column[pivot] == T::ZERO {
            return false;
        }
        let inverse = column[pivot].reciprocal();
        pivots[k] = pivot as i32 + 1;
        matrix.as_mut_slice().chunks_exact_mut(n).for_each(|column| column.swap(k, pivot));
        let (done, rest) = matrix.as_mut_slice().split_at_mut((k + 1) * n);
        let multipliers = &mut done[k * n + k + 1..];
        multipliers.iter_mut().for_each(|entry| *entry = *entry * inverse);
        for column in rest.chunks_exact_mut(n) {
            let top = column[k];
            column[k + 1..].iter_mut().zip(&*multipliers).for_each(|(entry, multiplier)| *entry -= *multiplier * top);
        }
    }
    true
}

/// The order at which [`substitute`] stops halving.
const BASE: usize = 8;

/// Substitution on at most [`BASE`] rows, padded so that every loop has a constant length.
#[inline(always)]
fn substitute_base<T: Scalar, const LOWER: bool>(factors: MatrixRef<'_, T>, mut b: MatrixMut<'_, T>) {
    let (n, cols) = b.shape();
    let entry = |i: usize, j: usize| {
        if i < n && j < n && (if LOWER { i > j } else { i < j }) { factors[(i, j)] } else { T::ZERO }
    };
    let triangle: [[T; BASE]; BASE] = std::array::from_fn(|j| std::array::from_fn(|i| entry(i, j)));
    let pivots: [T; BASE] =
        std::array::from_fn(|j| if j < n && !LOWER { factors[(j, j)].reciprocal() } else { T::ONE });
    // Four right-hand sides at a time, one in each lane.
    for left in (0..cols).step_by(4) {
        let (mut x, width) = ([[T::ZERO; 4]; BASE], (cols - left).min(4));
        for lane in 0..width {
            x.iter_mut().zip(b.view().column(left + lane)).for_each(|(row, value)| row[lane] = *value);
        }
        for step in 0..BASE {
            let j = if LOWER { step } else { BASE - 1 - step };
            let solved = if LOWER { x[j] } else { x[j].map(|value| value * pivots[j]) };
            x[j] = solved;
            for i in if LOWER { j + 1..BASE } else { 0..j } {
                x[i] = std::array::from_fn(|lane| x[i][lane] - triangle[j][i] * solved[lane]);
            }
        }
        for lane in 0..width {
            b.column(left + lane).iter_mut().zip(&x).for_each(|(value, row)| *value = row[lane]);
        }
    }
}

/// B ← L⁻¹B or U⁻¹B. Halving leaves the flops to GEMM, which is several times faster than TRSM.
fn substitute<T: Scalar>(factors: MatrixRef<'_, T>, lower: bool, b: MatrixMut<'_, T>) {
    let n = b.shape().0;
    if n <= BASE {
        return vectorized(
            #[inline(always)]
            || if lower { substitute_base::<T, true>(factors, b) } else { substitute_base::<T, false>(factors, b) },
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
