//! What each measure allows the data to do, and how it sizes the result, as weights in scaled units.

use super::Analysis;
use crate::derivative::{Coordinates, Part};
use crate::error::{Result, error};
use crate::linalg::{Dense, Magnitude, Matrix, Scalar, filled, norm, times_power_of_two};
use crate::options::{Of, Options, Triangle};
use crate::problem::{Blocks, Symmetry, read};

/// Weights that are to be multiplied by 2^`power`.
pub struct Graded<W> {
    pub weights: W,
    pub power: i32,
}

/// The norm in which a block's change and its default weight are measured.
#[derive(Clone, Copy, PartialEq)]
pub enum BlockNorm {
    /// The 2-norm of the coordinates, for real and imaginary parts separately.
    Coordinates,
    /// The Frobenius norm of the whole block.
    Frobenius,
}

impl<T: Scalar> Analysis<T> {
    /// The caller's tolerances in scaled units, if there are any.
    pub(super) fn tolerances(&self, options: &Options<'_, T>) -> Result<Option<Blocks<Matrix<T>>>> {
        let Some(tolerances) = options.tolerances else { return Ok(None) };
        let tolerances = self.read_blocks("tolerances", tolerances, |name, block, view| {
            let symmetry = Symmetry::of(block, options);
            // The tolerances of a Hermitian block's imaginary part are symmetric, not skew.
            let part = |of: fn(T) -> f64, diagonal: bool| {
                let unread = |i: usize, j: usize| match symmetry.map(|symmetry| symmetry.triangle) {
                    Some(Triangle::Upper) => i > j || (i == j && !diagonal),
                    Some(Triangle::Lower) => i < j || (i == j && !diagonal),
                    _ => false,
                };
                let part =
                    Matrix::from_fn(view.rows(), view.cols(), |i, j| if unread(i, j) { 0.0 } else { of(view[(i, j)]) });
                let part = read(name, part.view(), symmetry)?.high;
                match part.as_slice().iter().position(|&entry| entry < 0.0) {
                    Some(at) => {
                        Err(error!(Argument, "{name}({},{}) is negative", at % part.rows() + 1, at / part.rows() + 1))
                    }
                    None => Ok(part),
                }
            };
            let (re, im) = (part(T::real, true)?, part(T::imag, false)?);
            Ok(Matrix::from_fn(re.rows(), re.cols(), |i, j| T::from_parts(re[(i, j)], im[(i, j)])))
        })?;
        let scaled = tolerances.into_items().map(|(block, matrix)| {
            let scaled = self.data().scaling.block(block).apply(matrix);
            if !scaled.is_finite() {
                self.present_block("tolerances: ", (block, scaled.clone()))?;
            }
            Ok((block, scaled))
        });
        scaled.collect::<Result<_>>().map(Some)
    }

    /// How far each coordinate may move: its tolerance, or its own absolute value.
    pub(super) fn entry_weights(&self, coordinates: &Coordinates, options: &Options<'_, T>) -> Result<Vec<f64>> {
        let mut weights = match self.tolerances(options)? {
            Some(tolerances) => coordinates.pack(|block| tolerances.get(block)),
            None => coordinates.pack(|block| self.data().rounded(block)),
        };
        weights.iter_mut().for_each(|weight| *weight = weight.abs());
        Ok(weights)
    }

    /// δ for each part of the coordinates: the caller's, or the part's own norm.
    pub(super) fn block_weights(
        &self,
        coordinates: &Coordinates,
        kind: BlockNorm,
        options: &Options<'_, T>,
    ) -> Result<Vec<Magnitude>> {
        let count = coordinates.parts.len();
        if let Some(weights) = options.weights {
            if weights.len() != count {
                return Err(error!(Argument, "weights: there are {}, but this problem takes {count}", weights.len()));
            }
            if let Some(at) = weights.iter().position(|weight| !(weight.is_finite() && *weight >= 0.0)) {
                return Err(error!(
                    Argument,
                    "weights: number {} is {}, but must be finite and not negative",
                    at + 1,
                    weights[at]
                ));
            }
            let shared = if kind == BlockNorm::Frobenius { T::PARTS } else { 1 };
            return Ok((0..count).map(|at| weights[at - at % shared].into()).collect());
        }
        let own = |part: &Part| {
            let (matrix, grading) = (&self.data()[part.block].high, self.data().scaling.block(part.block).inverse());
            if kind == BlockNorm::Frobenius {
                return Magnitude::norm(matrix, grading);
            }
            let (values, power) = grading.apply_normalized(matrix.map(|entry| part.of(entry)));
            let columns = part.columns().map(|(j, range)| norm(&values.column(j)[..range.len()]));
            Magnitude::new(columns.map(|norm| norm * norm).sum::<f64>().sqrt(), power)
        };
        Ok(coordinates.parts.iter().map(own).collect())
    }

    /// The weights under which a unit vector moves each part by at most its δ in the caller's units.
    pub(super) fn norm_weights(
        &self,
        coordinates: &Coordinates,
        deltas: &[Magnitude],
        kind: BlockNorm,
    ) -> Graded<Vec<f64>> {
        let parts =
            || coordinates.parts.iter().zip(deltas).filter(|(part, delta)| !(delta.is_zero() || part.range.is_empty()));
        let grading = |block| self.data().scaling.block(block);
        let power = parts().map(|(part, delta)| delta.power + grading(part.block).largest_power()).max().unwrap_or(0);
        let mut weights = filled(coordinates.len, 0.0);
        for (part, delta) in parts() {
            let grading = grading(part.block).shifted(delta.power - power);
            let paired =
                if part.hermitian && kind == BlockNorm::Frobenius { std::f64::consts::FRAC_1_SQRT_2 } else { 1.0 };
            for (j, range) in part.columns() {
                for (i, weight) in weights[range].iter_mut().enumerate() {
                    *weight =
                        times_power_of_two(delta.fraction * if i == j { 1.0 } else { paired }, grading.power(i, j));
                }
            }
        }
        Graded { weights, power }
    }

    /// The weights that take a scaled change of X or K to the caller's units.
    pub(super) fn unit_outputs(&self, of: Of) -> Result<Graded<Matrix<f64>>> {
        let grading = self.data().scaling.result(of);
        let power = grading.largest_power();
        Ok(Graded { weights: grading.shifted(-power).apply(self.reported(of)?.value.map(|_| 1.0)), power })
    }

    /// The weights that measure a scaled change against the largest entry of X or K or, if
    /// `componentwise`, against the entry itself. An entry that counts as zero then has none.
    pub(super) fn relative_outputs(&self, of: Of, componentwise: bool) -> Result<Matrix<f64>> {
        let (reported, grading) = (self.reported(of)?, self.data().scaling.result(of));
        let (rows, cols) = reported.value.shape();
        let top = if componentwise || reported.value.is_zero() { 1.0 } else { reported.value.max_norm() };
        let sizes = reported.value.map(|entry| if componentwise { entry.modulus() } else { top });
        let mut weights = grading.inverse().apply(sizes).mapped(|size| size.recip().min(f64::MAX));
        for (j, i) in (0..cols).filter(|_| componentwise).flat_map(|j| (0..rows).map(move |i| (j, i))) {
            if reported.is_zero(i, j) {
                weights[(i, j)] = 0.0;
            }
        }
        Ok(weights)
    }
}
