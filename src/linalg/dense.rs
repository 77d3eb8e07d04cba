//! What an algorithm needs of a matrix, whether it lies on the heap or in registers.

use super::{Field, Lu, Matrix, MatrixRef, Operand, Scalar, largest, multiply, multiply_upper, product};

/// How a product is formed.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// A·B.
    Plain,
    /// Aᴴ·B.
    Adjoint,
    /// A·Bᴴ.
    ByAdjoint,
}

/// A column-major matrix. Its storage may be padded. Padding that is zero stays zero in every operation
/// here, and no padding shows in a result unless a factor's padding is not finite or both factors have some.
///
/// The methods are inlined, so that inside [`vectorized`](super::vectorized) they use its instructions.
pub trait Dense: Clone {
    /// The type of an entry.
    type Entry: Scalar;
    /// The same storage with real entries.
    type Real: Dense<Entry = f64, Real = Self::Real>;
    /// A factorization that [`Self::divided`] solves with.
    type Factors;
    /// Whether the storage has a fixed, small size.
    const IS_FIXED: bool;

    /// A matrix of zeros.
    fn zeros(rows: usize, cols: usize) -> Self;
    /// Rows and columns.
    fn shape(&self) -> (usize, usize);
    /// The distance between columns.
    fn stride(&self) -> usize;
    /// The entries with their padding.
    fn stored(&self) -> &[Self::Entry];
    /// The same, to change.
    fn stored_mut(&mut self) -> &mut [Self::Entry];
    /// A function of each stored entry.
    fn to_real(&self, f: impl Fn(Self::Entry) -> f64) -> Self::Real;
    /// The conjugate transpose.
    fn adjoint(&self) -> Self;
    /// The Hermitian matrix with this upper triangle.
    fn mirrored(self) -> Self;
    /// A product, each entry summed from its terms in some order.
    fn product(form: Form, a: &Self, b: &Self) -> Self;
    /// Adds `sign` times a product. With `upper`, only the upper triangle is sure to be updated.
    fn add_product(&mut self, sign: f64, form: Form, a: &Self, b: &Self, upper: bool);
    /// Factors a square matrix. `None` if it is singular or not finite.
    fn factored(self) -> Option<Self::Factors>;
    /// A⁻¹·this, for the A that was factored.
    fn divided(self, factors: &Self::Factors) -> Self;
    /// The inverse. `None` if there is none, or it is not finite.
    fn inverse(self) -> Option<Self>;
    /// The triangular C for which C·Cᴴ is about this matrix. `None` if a pivot is not positive.
    fn cholesky(self) -> Option<Self>;

    /// The identity.
    #[inline(always)]
    fn identity(n: usize) -> Self {
        Self::zeros(n, n).shifted(1.0)
    }

    /// This times `other`.
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self::product(Form::Plain, self, other)
    }

    /// Entry (i, j).
    #[inline(always)]
    fn at(&self, i: usize, j: usize) -> Self::Entry {
        self.stored()[i + j * self.stride()]
    }

    /// Entry (i, j), to change.
    #[inline(always)]
    fn at_mut(&mut self, i: usize, j: usize) -> &mut Self::Entry {
        let stride = self.stride();
        &mut self.stored_mut()[i + j * stride]
    }

    /// Column `j` with its padding.
    #[inline(always)]
    fn stored_column(&self, j: usize) -> &[Self::Entry] {
        &self.stored()[j * self.stride()..][..self.stride()]
    }

    /// The same, to change.
    #[inline(always)]
    fn stored_column_mut(&mut self, j: usize) -> &mut [Self::Entry] {
        let stride = self.stride();
        &mut self.stored_mut()[j * stride..][..stride]
    }

    /// This plus `shift`·I.
    #[inline(always)]
    fn shifted(mut self, shift: f64) -> Self {
        (0..self.shape().0).for_each(|i| *self.at_mut(i, i) += Field::from_real(shift));
        self
    }

    /// A function of each stored entry.
    #[inline(always)]
    fn mapped(mut self, f: impl Fn(Self::Entry) -> Self::Entry) -> Self {
        self.stored_mut().iter_mut().for_each(|entry| *entry = f(*entry));
        self
    }

    /// Replaces each stored entry by a function of it and of the same entry of `other`.
    #[inline(always)]
    fn merge<U: Copy>(&mut self, other: &[U], f: impl Fn(Self::Entry, U) -> Self::Entry) {
        self.stored_mut().iter_mut().zip(other).for_each(|(entry, other)| *entry = f(*entry, *other));
    }

    /// This plus `factor`·`other`.
    #[inline(always)]
    fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.merge(other.stored(), |entry, other| entry + other * factor);
        self
    }

    /// |re| + |im| of each entry.
    #[inline(always)]
    fn sizes(&self) -> Self::Real {
        self.to_real(Field::size)
    }

    /// The largest real or imaginary part in absolute value, or NaN.
    #[inline(always)]
    fn top(&self) -> f64 {
        largest(Self::Entry::parts(self.stored()).iter().copied())
    }

    /// The sum of the entries' sizes in each row, as a column.
    #[inline(always)]
    fn row_sums(&self) -> Self::Real {
        let mut sums = Self::Real::zeros(self.shape().0, 1);
        for column in self.stored().chunks_exact(self.stride().max(1)) {
            sums.stored_column_mut(0).iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry.size());
        }
        sums
    }

    /// The same for each column.
    #[inline(always)]
    fn column_sums(&self) -> Self::Real {
        let mut sums = Self::Real::zeros(self.shape().1, 1);
        for j in 0..self.shape().1 {
            let (lanes, rest) = Self::Entry::parts(&self.stored_column(j)[..self.shape().0]).as_chunks::<8>();
            let lanes = lanes.iter().fold([0.0; 8], |sums, lane| std::array::from_fn(|k| sums[k] + lane[k].abs()));
            *sums.at_mut(j, 0) = lanes.iter().chain(rest).map(|part| part.abs()).sum();
        }
        sums
    }

    /// The ∞-norm of the entries' sizes, or NaN.
    #[inline(always)]
    fn row_norm(&self) -> f64 {
        largest(self.row_sums().stored_column(0).iter().copied())
    }

    /// The squared Frobenius norm.
    #[inline(always)]
    fn squares(&self) -> f64 {
        let (lanes, rest) = Self::Entry::parts(self.stored()).as_chunks::<8>();
        let sums = lanes.iter().fold([0.0; 8], |sums, lane| std::array::from_fn(|k| sums[k] + lane[k] * lane[k]));
        let halves: [f64; 4] = std::array::from_fn(|k| sums[k] + sums[k + 4]);
        rest.iter().fold((halves[0] + halves[2]) + (halves[1] + halves[3]), |sum, part| sum + part * part)
    }

    /// This without the entries that are so small that their products would underflow, which is slow.
    #[inline(always)]
    fn flushed(self) -> Self {
        if Self::IS_FIXED {
            self
        } else {
            self.mapped(|entry| entry.map_parts(|part| if part.abs() < 1e-150 { 0.0 } else { part }))
        }
    }

    /// A copy of a matrix whose entries are real if these are.
    #[inline(always)]
    fn copy_of<U: Scalar>(view: MatrixRef<'_, U>) -> Self {
        let mut copy = Self::zeros(view.rows(), view.cols());
        for j in 0..view.cols() {
            let entries = copy.stored_column_mut(j).iter_mut().zip(view.column(j));
            entries.for_each(|(entry, given)| *entry = Field::from_parts(given.real(), given.imag()));
        }
        copy
    }

    /// The Hermitian matrix whose upper triangle has these entries, but for the diagonal's imaginary parts.
    #[inline(always)]
    fn from_upper<U: Scalar>(n: usize, entry: impl Fn(usize, usize) -> U) -> Self {
        let mut upper = Self::zeros(n, n);
        for (i, j) in (0..n).flat_map(|j| (0..=j).map(move |i| (i, j))) {
            *upper.at_mut(i, j) = Field::from_parts(entry(i, j).real(), if i == j { 0.0 } else { entry(i, j).imag() });
        }
        upper.mirrored()
    }

    /// Overwrites a matrix of the same shape.
    #[inline(always)]
    fn write_to<U: Scalar>(&self, matrix: &mut Matrix<U>) {
        for j in 0..matrix.cols() {
            let entries = matrix.column_mut(j).iter_mut().zip(self.stored_column(j));
            entries.for_each(|(entry, own)| *entry = U::from_parts(own.real(), own.imag()));
        }
    }

    /// A copy on the heap, without the padding.
    #[inline(always)]
    fn to_matrix<U: Scalar>(&self) -> Matrix<U> {
        let mut matrix = Matrix::zeros(self.shape().0, self.shape().1);
        self.write_to(&mut matrix);
        matrix
    }
}

impl Form {
    fn operands<'a, T: Scalar>(self, a: &'a Matrix<T>, b: &'a Matrix<T>) -> [Operand<'a, T>; 2] {
        match self {
            Self::Plain => [a.into(), b.into()],
            Self::Adjoint => [a.h(), b.into()],
            Self::ByAdjoint => [a.into(), b.h()],
        }
    }
}

impl<T: Scalar> Dense for Matrix<T> {
    type Entry = T;
    type Real = Matrix<f64>;
    type Factors = Lu<T>;
    const IS_FIXED: bool = false;

    fn zeros(rows: usize, cols: usize) -> Self {
        Self::zeros(rows, cols)
    }

    #[inline(always)]
    fn shape(&self) -> (usize, usize) {
        self.shape()
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.rows()
    }

    #[inline(always)]
    fn stored(&self) -> &[T] {
        self.as_slice()
    }

    #[inline(always)]
    fn stored_mut(&mut self) -> &mut [T] {
        self.as_mut_slice()
    }

    #[inline(always)]
    fn to_real(&self, f: impl Fn(T) -> f64) -> Matrix<f64> {
        self.map(f)
    }

    fn adjoint(&self) -> Self {
        self.adjoint()
    }

    fn mirrored(self) -> Self {
        self.mirrored()
    }

    fn product(form: Form, a: &Self, b: &Self) -> Self {
        let [a, b] = form.operands(a, b);
        product(a, b)
    }

    fn add_product(&mut self, sign: f64, form: Form, a: &Self, b: &Self, upper: bool) {
        let [a, b] = form.operands(a, b);
        if upper {
            multiply_upper(sign, a, b, 1.0, self.view_mut(), 0)
        } else {
            multiply(sign, a, b, 1.0, self.view_mut())
        }
    }

    fn factored(self) -> Option<Lu<T>> {
        Lu::new(self)
    }

    fn divided(self, factors: &Lu<T>) -> Self {
        factors.solve(self)
    }

    fn inverse(self) -> Option<Self> {
        Some(Lu::equilibrated(self)?.inverse()).filter(Self::is_finite)
    }

    fn cholesky(self) -> Option<Self> {
        super::cholesky::cholesky(self)
    }
}
