//! Rows of the weighted map, each from one adjoint solve (two for a complex entry).

use super::Weighted;
use crate::error::Result;
use crate::linalg::{Field, Gather, Matrix, Scalar, norm};
use crate::options::Progress;
use num_complex::Complex64;

/// How one output entry responds to each input.
pub struct Row {
    real: Vec<f64>,
    imaginary: Option<Vec<f64>>,
}

/// A norm of a row.
#[derive(Clone, Copy)]
pub enum RowNorm {
    /// The sum of moduli: the worst case when each input may reach its weight.
    Sum,
    /// The root sum of squares.
    Euclidean,
}

/// The largest weighted row norm that was found.
#[derive(Clone, Copy, Default)]
pub struct Largest {
    /// The weighted norm.
    pub value: f64,
    /// Its entry.
    pub entry: (usize, usize),
}

impl Largest {
    /// The largest product of `norms` and `weights`, or NaN if one is.
    pub fn of(norms: &Matrix<f64>, weights: &Matrix<f64>) -> Self {
        let mut largest = Self::default();
        for j in 0..norms.cols() {
            let products = || norms.column(j).iter().zip(weights.column(j)).map(|(norm, weight)| norm * weight);
            // A test that vectorizes passes over most columns.
            if !products().fold(true, |is_below, product| is_below & (product <= largest.value)) {
                products().enumerate().for_each(|(i, product)| largest.offer(product, (i, j)));
            }
        }
        largest
    }

    /// Keeps the larger.
    #[inline(always)]
    pub fn offer(&mut self, value: f64, entry: (usize, usize)) {
        if value > self.value || value.is_nan() {
            *self = Self { value, entry };
        }
    }
}

impl Row {
    /// The row of entry (i, j).
    pub fn new<T: Scalar>(map: &Weighted<'_, T>, (i, j): (usize, usize)) -> Self {
        let (rows, cols) = map.map.shape();
        let mut unit = Matrix::zeros(rows, cols);
        let mut part = |value: T| {
            unit[(i, j)] = value;
            map.adjoint(&unit)
        };
        let complex = T::COMPLEX && !(i == j && map.map.is_hermitian());
        Self { real: part(T::ONE), imaginary: complex.then(|| part(T::from_parts(0.0, 1.0))) }
    }

    fn entries(&self) -> impl Iterator<Item = Complex64> {
        self.real.iter().enumerate().map(|(k, &re)| Complex64::new(re, self.imaginary.as_ref().map_or(0.0, |im| im[k])))
    }

    /// The modulus of each entry.
    pub fn moduli(&self) -> Vec<f64> {
        self.entries().map(Field::modulus).gather()
    }

    /// A norm.
    pub fn norm(&self, kind: RowNorm) -> f64 {
        match (kind, &self.imaginary) {
            (RowNorm::Sum, None) => {
                let ((lanes, rest), mut sums) = (self.real.as_chunks::<8>(), [0.0; 8]);
                for lane in lanes {
                    sums.iter_mut().zip(lane).for_each(|(sum, value)| *sum += value.abs());
                }
                sums.iter().chain(rest).map(|value: &f64| value.abs()).sum()
            }
            (RowNorm::Sum, Some(_)) => self.entries().map(Field::modulus).sum(),
            (RowNorm::Euclidean, None) => norm(&self.real),
            (RowNorm::Euclidean, Some(imaginary)) => norm(&self.real).hypot(norm(imaginary)),
        }
    }

    /// The signs of the real or the imaginary part, whichever is the larger.
    pub fn signs(self) -> Vec<f64> {
        let mut part = match self.imaginary {
            Some(imaginary) if norm(&imaginary) > norm(&self.real) => imaginary,
            _ => self.real,
        };
        part.iter_mut().for_each(|value| *value = 1.0_f64.copysign(*value));
        part
    }

    /// The signs that move the entry farthest, and how far.
    ///
    /// Real signs cannot align complex terms, so that distance can be down to 2/π of the sum of
    /// moduli. The reachable set is a polygon, and its vertices are visited in order of angle.
    pub fn extreme_signs(&self) -> (Vec<f64>, f64) {
        let upward = |entry: Complex64| if entry.im < 0.0 || (entry.im == 0.0 && entry.re < 0.0) { -1.0 } else { 1.0 };
        let mut signs = self.entries().map(upward).gather();
        if self.imaginary.is_none() {
            return (signs, self.norm(RowNorm::Sum));
        }
        let mut edges = self.entries().zip(&signs).map(|(entry, sign)| entry * sign).enumerate().gather();
        edges.sort_unstable_by(|a, b| a.1.im.abs().atan2(a.1.re).total_cmp(&b.1.im.abs().atan2(b.1.re)));
        let mut vertex: Complex64 = edges.iter().map(|edge| edge.1).sum();
        let mut best = (vertex.modulus(), 0);
        for (count, (_, edge)) in edges.iter().enumerate() {
            vertex -= 2.0 * edge;
            if vertex.modulus() > best.0 {
                best = (vertex.modulus(), count + 1);
            }
        }
        edges[..best.1].iter().for_each(|&(k, _)| signs[k] = -signs[k]);
        (signs, best.0)
    }
}

/// The norm of every row, shaped like the output: O(n⁵) time and O(n²) memory.
pub fn row_norms<T: Scalar>(map: &Weighted<'_, T>, kind: RowNorm, progress: Progress<'_>) -> Result<Matrix<f64>> {
    let ((rows, cols), hermitian) = (map.map.shape(), map.map.is_hermitian());
    map.map.expect_many();
    let total = if hermitian { rows * (rows + 1) / 2 } else { rows * cols };
    let entries = (0..cols).flat_map(|j| (0..if hermitian { j + 1 } else { rows }).map(move |i| (i, j)));
    let mut norms = Matrix::zeros(rows, cols);
    for (done, entry) in entries.enumerate() {
        progress.report(done as f64 / total as f64)?;
        norms[entry] = Row::new(map, entry).norm(kind);
    }
    Ok(if hermitian { norms.mirrored() } else { norms })
}
