//! How much of X and K the rounding errors of the residual leave undetermined.

use super::factored::Factored;
use crate::linalg::{EPS, Gather, Matrix, Precision, Scalar, largest, product};
use crate::lyapunov::Side;
use crate::options::Block;
use crate::problem::{Data, Point};

/// Below this size a term's square vanishes, and not far below it the extra-precise products do.
const UNDERFLOW: f64 = 1e-150;

/// Near this size X itself underflows, however small the effect of the residual's noise.
const GRAIN: f64 = 1e-300;

/// A bound of the form rows[i]·cols[j] on the entries of a matrix.
pub struct Floor {
    rows: Vec<f64>,
    cols: Vec<f64>,
}

impl Floor {
    /// The bound on entry (i, j).
    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> f64 {
        self.rows[i] * self.cols[j]
    }

    fn largest(&self) -> f64 {
        largest(self.rows.iter().copied()) * largest(self.cols.iter().copied())
    }
}

/// The residual's rounding error and its effect on X, for a precision whose unit is 1.
pub struct Noise {
    /// The error lies between −D and D in the order of Hermitian matrices; this is D's diagonal.
    levels: Vec<f64>,
    /// The diagonal of −L⁻¹(D).
    effect: Vec<f64>,
    /// In the plant form, the error that rounding X·B leaves in each row of the gain.
    inputs: Vec<f64>,
    /// The least uncertainty of X, at any precision.
    grain: f64,
}

impl Noise {
    /// The noise of the residual near `x`, at `precision` or a finer one.
    pub fn new<T: Scalar>(
        data: &Data<T>,
        x: &Matrix<T>,
        point: &Point<T>,
        factored: &Factored<T>,
        precision: Precision,
    ) -> Self {
        let (underflow, grain) = if x.is_zero() && data.is_homogeneous() { (0.0, 0.0) } else { (UNDERFLOW, GRAIN) };
        // A symmetric random matrix has about twice the norm of its rows.
        let levels = point.term_sizes(data, x, precision).into_iter().map(|size| 2.0 * size + underflow).gather();
        let top = largest(levels.iter().copied());
        let effect = if levels.iter().all(|level| level * 100.0 >= top) {
            factored.amplification.iter().map(|gain| gain * top).gather()
        } else {
            let response = factored.lyapunov.solve(Side::Plain, &Matrix::from_diagonal(&levels), true);
            let rounding = EPS * response.max_norm();
            (0..data.n).map(|i| response[(i, i)].size() + rounding).gather()
        };
        // Unlike a change of X, this error does not shrink where B's columns cancel each other.
        let inputs = point.feedback.as_ref().map_or_else(Vec::new, |feedback| {
            let roots = x.column_sizes().into_iter().map(f64::sqrt).gather();
            spread(&feedback.weight_inverse, &spread(&data[Block::B].high, &roots))
        });
        Self { levels, effect, inputs, grain }
    }

    /// The largest change of X that the noise could cause, at a precision with this unit and with a
    /// further residual error of norm `slack`.
    pub fn worst_change<T: Scalar>(&self, factored: &Factored<T>, unit: f64, slack: f64) -> Matrix<T> {
        let levels = self.levels.iter().map(|level| -(unit * level + slack)).gather();
        let mut change = factored.lyapunov.solve(Side::Plain, &Matrix::from_diagonal(&levels), true);
        change.shift_diagonal(self.grain);
        change
    }

    /// The floors of X and K at a precision. `further` maps a state's amplification to another error in
    /// its diagonal entry of X.
    pub fn floors<T: Scalar>(
        &self,
        data: &Data<T>,
        point: &Point<T>,
        factored: &Factored<T>,
        precision: Precision,
        further: impl Fn(f64) -> f64,
    ) -> (Floor, Option<Floor>) {
        let unit = precision.unit(data.n);
        let effects = self.effect.iter().zip(&factored.amplification);
        let roots = effects.map(|(effect, gain)| (unit * effect + further(*gain) + self.grain).sqrt()).gather();
        let gain = point.feedback.as_ref().map(|feedback| {
            // ΔK = weight⁻¹·Bᴴ·ΔX·N.
            let own = (unit * feedback.weight_condition * feedback.gain.high.max_norm()).sqrt()
                + UNDERFLOW * feedback.weight_inverse.max_norm().max(1.0).sqrt();
            let mut rows = spread(&product(&data[Block::B].high, &feedback.weight_inverse), &roots);
            rows.iter_mut().zip(&self.inputs).for_each(|(row, input)| *row = row.max(unit.sqrt() * input));
            let cols = point.trailing(data).map_or_else(|| roots.clone(), |trailing| spread(&trailing.high, &roots));
            let balance = (largest(rows.iter().copied()) / largest(cols.iter().copied())).sqrt();
            let balance = if balance.is_normal() { balance } else { 1.0 };
            let raised = |sizes: Vec<f64>, by: f64| sizes.into_iter().map(|size| size + by).gather();
            Floor { rows: raised(rows, own * balance), cols: raised(cols, own / balance) }
        });
        (Floor { rows: roots.clone(), cols: roots }, gain)
    }

    /// The cheapest precision from `least` up whose noise leaves the last digits of X and K alone. The
    /// floors assume that all errors conspire, so a few units in them are a fraction of one in fact.
    pub fn sufficient_precision<T: Scalar>(
        &self,
        data: &Data<T>,
        x: &Matrix<T>,
        point: &Point<T>,
        factored: &Factored<T>,
        least: Precision,
    ) -> Precision {
        let suffices = |precision: &Precision| {
            let (floor, gain_floor) = self.floors(data, point, factored, *precision, |_| 0.0);
            let mut gain = gain_floor.iter().zip(&point.feedback);
            (0..data.n).all(|i| floor.at(i, i) <= 8.0 * EPS * x[(i, i)].size())
                && gain.all(|(floor, feedback)| floor.largest() <= 32.0 * EPS * feedback.gain.high.max_norm())
        };
        let cheaper = [Precision::Low, Precision::Medium, Precision::Full].into_iter();
        let mut sliced = cheaper.filter(|precision| *precision >= least && precision.is_sliced(data.n));
        sliced.find(suffices).unwrap_or_else(|| point.finest_precision(data, x))
    }
}

/// The size of each entry of vᴴ·`matrix`, for independent errors of these sizes in v: they add as squares.
fn spread<T: Scalar>(matrix: &Matrix<T>, errors: &[f64]) -> Vec<f64> {
    let square = |(entry, error): (&T, &f64)| (*entry * *error).squared();
    (0..matrix.cols()).map(|j| matrix.column(j).iter().zip(errors).map(square).sum::<f64>().sqrt()).gather()
}
