//! Norms of a linear map with weights: every condition number is one.
//!
//! Nothing here knows which equation the map came from.

mod estimator;
mod lanczos;
mod rows;
mod sce;

pub use estimator::estimate_largest_rows;
pub use lanczos::{largest_singular_value, largest_singular_vector};
pub use rows::{Largest, Row, RowNorm, row_norms};
pub use sce::sample;

use crate::derivative::LinearMap;
use crate::linalg::{Gather, Matrix, Scalar, largest, norm};

/// If weighting leaves less than this share of a result, the solve's rounding errors in the entries
/// that it kept could show, and the solve is repeated with care.
const FAINT: f64 = 1e-8;

/// The least positive output weight over the largest.
fn evenness(outputs: &Matrix<f64>) -> f64 {
    let least = largest(outputs.as_slice().iter().map(|&weight| if weight > 0.0 { weight.recip() } else { 0.0 }));
    (least * outputs.max_norm()).recip().min(1.0)
}

/// Below this evenness, a plain solve's rounding errors would pass for the response of the entries that weigh most.
const UNEVEN: f64 = 1e-13;

/// J·diag(weights).
pub struct Weighted<'a, T> {
    /// J.
    pub map: &'a dyn LinearMap<T>,
    /// One for each input.
    pub weights: &'a [f64],
    top: f64,
}

impl<'a, T: Scalar> Weighted<'a, T> {
    /// J·diag(`weights`).
    pub fn new(map: &'a dyn LinearMap<T>, weights: &'a [f64]) -> Self {
        map.require(weights);
        Self { map, weights, top: largest(weights.iter().copied()) }
    }

    fn is_empty(&self) -> bool {
        self.map.shape().0 * self.map.shape().1 == 0
    }

    fn apply(&self, input: &[f64], careful: bool) -> Matrix<T> {
        self.map.apply(&input.iter().zip(self.weights).map(|(input, weight)| input * weight).gather(), careful)
    }

    fn adjoint(&self, output: &Matrix<T>) -> Vec<f64> {
        let weigh = |careful| {
            let mut image = self.map.adjoint(output, careful);
            let before = largest(image.iter().copied());
            image.iter_mut().zip(self.weights).for_each(|(value, weight)| *value *= weight);
            let after = norm(&image);
            (image, after > 0.0 && after < FAINT * self.top * before)
        };
        match weigh(false) {
            (_, true) => weigh(true).0,
            (image, false) => image,
        }
    }
}
