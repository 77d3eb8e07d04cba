//! Matrices in about twice the working precision, each the unevaluated sum of two.

mod compensated;
mod sliced;

use std::borrow::Cow;

use super::{EPS, Lu, Matrix, Operand, Scalar, largest, multiply, product};
use crate::error::ensure;

/// How far a product is carried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    /// Not at all: one GEMM on the rounded factors.
    Working,
    /// About 74 bits, in 3 GEMMs.
    Low,
    /// About 106 bits, in 10 GEMMs.
    Full,
    /// The same without slices, whose errors follow the largest entry of each row and column.
    Entrywise,
}

impl Precision {
    /// Up to this order, entry-by-entry arithmetic gives full precision for less than slicing costs.
    const COMPENSATED_ORDER: usize = 32;

    /// The cheapest precision for matrices of order `n`.
    pub fn cheapest(n: usize) -> Self {
        if n <= Self::COMPENSATED_ORDER { Self::Full } else { Self::Low }
    }

    /// The error of a product of length `n`, relative to the root sum of squares of its terms.
    pub fn unit(self, n: usize) -> f64 {
        let gained = (self.slices() - 1) as i32 * sliced::bits(2 * n);
        // The slices' grid follows a row's largest entry, which is a few times its typical one.
        super::times_power_of_two(4.0 * EPS, -gained).max(EPS * EPS * (n as f64).sqrt())
    }

    fn slices(self) -> usize {
        [1, 2, 4, 4][self as usize]
    }
}

/// s + e = a + b exactly, with s the rounded sum (Knuth). An overflow gives NaN.
#[inline(always)]
pub fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// The matrix `high` + `low`, where `high` is that sum rounded.
pub struct Wide<T> {
    /// The value, rounded to working precision.
    pub high: Matrix<T>,
    /// What rounding left out; `None` for zero.
    pub low: Option<Matrix<T>>,
}

impl<T: Scalar> Clone for Wide<T> {
    fn clone(&self) -> Self {
        Self { high: self.high.clone(), low: self.low.clone() }
    }
}

impl<T> From<Matrix<T>> for Wide<T> {
    fn from(high: Matrix<T>) -> Self {
        Self { high, low: None }
    }
}

/// A factor of a product: a wide matrix or its conjugate transpose.
#[derive(Clone, Copy)]
pub struct Factor<'a, T> {
    matrix: &'a Wide<T>,
    adjoint: bool,
}

impl<'a, T> From<&'a Wide<T>> for Factor<'a, T> {
    fn from(matrix: &'a Wide<T>) -> Self {
        Self { matrix, adjoint: false }
    }
}

impl<'a, T: Scalar> Factor<'a, T> {
    /// The conjugate transpose, if `adjoint` says so.
    pub fn h_if(self, adjoint: bool) -> Self {
        Self { adjoint: self.adjoint != adjoint, ..self }
    }

    /// The factor as a matrix of its own.
    pub fn formed(self) -> Cow<'a, Wide<T>> {
        if self.adjoint { Cow::Owned(self.matrix.adjoint()) } else { Cow::Borrowed(self.matrix) }
    }

    /// This times `other`.
    pub fn times(self, other: impl Into<Self>, precision: Precision) -> Wide<T> {
        let other = other.into();
        if precision == Precision::Working {
            return product(self.rounded(), other.rounded()).into();
        }
        Wide::zeros(self.rounded().shape().0, other.rounded().shape().1).plus_product(1.0, self, other, precision)
    }

    fn rounded(self) -> Operand<'a, T> {
        if self.adjoint { self.matrix.high.h() } else { (&self.matrix.high).into() }
    }
}

impl<T: Scalar> Wide<T> {
    /// A matrix of zeros.
    pub fn zeros(rows: usize, cols: usize) -> Self {
        Matrix::zeros(rows, cols).into()
    }

    /// The conjugate transpose, as a factor.
    pub fn h(&self) -> Factor<'_, T> {
        Factor { matrix: self, adjoint: true }
    }

    /// This times `factor`, which is ± a power of two.
    pub fn scaled(self, factor: f64) -> Self {
        if factor == 1.0 {
            return self;
        }
        Self { high: self.high.scaled(factor), low: self.low.map(|low| low.scaled(factor)) }
    }

    /// M + Mᴴ, exactly Hermitian.
    pub fn plus_adjoint(self, precision: Precision) -> Self {
        if precision == Precision::Working {
            return self.high.plus_adjoint().into();
        }
        let adjoint = self.adjoint();
        let Self { high, low } = self.plus(1.0, &adjoint);
        Self { high: high.mirrored(), low: low.map(Matrix::mirrored) }
    }

    /// As [`Self::plus`], but rounded if the precision is only the working one.
    pub fn plus_at(self, factor: f64, other: &Self, precision: Precision) -> Self {
        if precision == Precision::Working {
            self.high.plus(factor, &other.high).into()
        } else {
            self.plus(factor, other)
        }
    }

    /// Applies an exact linear map to both terms.
    pub fn map(&self, f: impl Fn(&Matrix<T>) -> Matrix<T>) -> Self {
        Self { high: f(&self.high), low: self.low.as_ref().map(f) }
    }

    /// The conjugate transpose.
    pub fn adjoint(&self) -> Self {
        self.map(Matrix::adjoint)
    }

    /// Adds `factor`·(`high` + `low`), for a factor that is ± a power of two.
    fn accumulate(&mut self, factor: f64, high: &Matrix<T>, low: Option<&Matrix<T>>) {
        ensure!(self.high.shape() == high.shape());
        let own_low = self.low.get_or_insert_with(|| Matrix::zeros(high.rows(), high.cols()));
        if let Some(low) = low {
            own_low.add(factor, low);
        }
        for ((own, own_low), other) in self.high.parts_mut().iter_mut().zip(own_low.parts_mut()).zip(high.parts()) {
            let (sum, error) = two_sum(*own, factor * other);
            (*own, *own_low) = two_sum(sum, error + *own_low);
        }
    }

    /// Adds a matrix of working precision.
    pub fn add(&mut self, other: &Matrix<T>) {
        self.accumulate(1.0, other, None);
    }

    /// This plus `factor`·`other`, for a factor that is ± a power of two.
    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.accumulate(factor, &other.high, other.low.as_ref());
        self
    }

    /// This plus `factor`·A·B, for a factor that is ± a power of two.
    pub fn plus_product<'a>(
        mut self,
        factor: f64,
        a: impl Into<Factor<'a, T>>,
        b: impl Into<Factor<'a, T>>,
        precision: Precision,
    ) -> Self {
        let (a, b) = (a.into(), b.into());
        if precision == Precision::Working {
            multiply(factor, a.rounded(), b.rounded(), 1.0, self.high.view_mut());
            return self.high.into();
        }
        let (a, b) = (&*a.formed(), &*b.formed());
        let ((rows, inner), cols) = (a.high.shape(), b.high.cols());
        ensure!(inner == b.high.rows() && self.high.shape() == (rows, cols));
        if precision == Precision::Entrywise || rows * inner * cols <= Precision::COMPENSATED_ORDER.pow(3) {
            compensated::add_product(&mut self, factor, a, b);
        } else {
            sliced::add_product(&mut self, factor, a, b, precision.slices());
        }
        self
    }

    /// This times `other`.
    pub fn times<'a>(&'a self, other: impl Into<Factor<'a, T>>, precision: Precision) -> Self {
        Factor::from(self).times(other, precision)
    }

    /// Not inlined: in a loop the compiler would branch on the fields of an absent `low`, which Valgrind reports.
    #[inline(never)]
    fn column(&self, j: usize) -> Self {
        self.map(|matrix| matrix.view().block(0..matrix.rows(), j..j + 1).into())
    }

    /// This with each column times its factor.
    pub fn times_diagonal(&self, factors: &[T]) -> Self {
        let (rows, cols) = self.high.shape();
        let (mut high, mut low) = (Matrix::zeros(rows, cols), Matrix::zeros(rows, cols));
        for (j, factor) in factors.iter().enumerate() {
            let column = self.column(j).times(&Self::from(Matrix::from_rows(&[[*factor]])), Precision::Entrywise);
            high.column_mut(j).copy_from_slice(column.high.as_slice());
            column.low.inspect(|rest| low.column_mut(j).copy_from_slice(rest.as_slice()));
        }
        Self { high, low: Some(low) }
    }

    /// (M + Mᴴ)/2, rounded once.
    pub fn rounded_hermitian_part(self) -> Matrix<T> {
        // Where the sum cancels, the high terms add exactly.
        let high = self.high.hermitian_part();
        match self.low {
            Some(low) => high.plus(1.0, &low.hermitian_part()),
            None => high,
        }
    }

    /// Solves `self`·Z = `rhs` by iterative refinement with `lu`, the factors of `self.high`.
    /// `None` if that does not converge, so that the matrix is singular to working precision.
    pub fn solve(&self, lu: &Lu<T>, rhs: &Self, precision: Precision) -> Option<Self> {
        let goal = precision.unit(self.high.rows());
        let mut solution = Self::from(lu.solve(rhs.high.clone()));
        let sizes = solution.high.column_sizes();
        let mut previous = 1.0;
        for _ in 0..40 {
            let correction = lu.solve(rhs.clone().plus_product(-1.0, self, &solution, precision).high);
            solution.add(&correction);
            let changes = correction.column_sizes().into_iter().zip(&sizes);
            let change = largest(changes.map(|(change, size)| if change == 0.0 { 0.0 } else { change / size }));
            let rate = change / previous;
            // A small entry may meet a large one in a later product, so full precision goes by entries.
            let entries = correction.as_slice().iter().zip(solution.high.as_slice());
            let mut entries = entries.filter(|_| precision >= Precision::Full);
            if change * rate <= goal && entries.all(|(change, entry)| change.size() * rate <= goal * entry.size()) {
                return Some(solution);
            }
            if rate.is_nan() || rate > 0.5 {
                // The residual's own rounding ends the progress, at cond·goal.
                return (change <= goal / EPS).then_some(solution);
            }
            previous = change;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::linalg::Random;

    /// Integers below 2⁵⁰ have products that `i128` holds exactly.
    fn check_against_integers<T: Scalar>(n: usize, precision: Precision) {
        let mut random = Random::new(n as u64);
        let mut integers = || random.matrix::<T>(n, n).map(|entry| entry.map_parts(|part| (part * 1e15).round()));
        let (a, b) = (integers(), integers());
        let c = Wide::from(a.clone()).times(&Wide::from(b.clone()), precision);
        let low = c.low.unwrap();
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            let term = |k: usize| {
                let (x, y) = (a[(i, k)], b[(k, j)]);
                x.real() as i128 * y.real() as i128 - x.imag() as i128 * y.imag() as i128
            };
            let exact: i128 = (0..n).map(term).sum();
            let error = (exact - c.high[(i, j)].real() as i128 - low[(i, j)].real() as i128) as f64;
            let scale = (0..n).map(|k| a[(i, k)].squared() * b[(k, j)].squared()).sum::<f64>().sqrt();
            assert!(error.abs() <= 4.0 * precision.unit(n) * scale + 1.0, "{n} {precision:?}: {:e}", error / scale);
        }
    }

    #[test]
    fn products_reach_their_stated_precision() {
        for n in [1, 5, 32, 33, 90] {
            for precision in [Precision::Low, Precision::Full, Precision::Entrywise] {
                check_against_integers::<f64>(n, precision);
                check_against_integers::<Complex64>(n, precision);
            }
        }
    }
}
