//! Newton's iteration, with X and the residual in extra precision and the solves in working
//! precision.
//!
//! The closed loop is factored again only when the corrections stop shrinking fast. A correction is
//! the error to first order. It gives the error bound once the corrections have been seen to shrink,
//! or the norms prove that they must.

mod scatter;
mod stopping;
mod verdict;

use std::sync::Arc;

use super::factored::{Factored, Failure, Linearization, margin, worst_pole};
use super::reported::Enclosure;
use super::uncertainty::{Floor, Noise};
use crate::error::Result;
use crate::linalg::{Matrix, Precision, Scalar, Wide, largest, product};
use crate::lyapunov::Side;
use crate::options::{Equation, Progress};
use crate::problem::{Data, Point};

const MAX_STEPS: usize = 150;

/// Where the iteration ended.
pub struct Refined<T> {
    /// X.
    pub x: Enclosure<T>,
    /// K, in the plant form.
    pub gain: Option<Enclosure<T>>,
    /// The last point and factorization.
    pub linearization: Linearization<T>,
    /// The precision that was needed.
    pub precision: Precision,
    /// Whether the iteration converged and the closed loop was verified. Only then do the radii hold.
    pub trusted: bool,
}

/// A Newton correction.
struct Step<T> {
    x: Matrix<T>,
    gain: Option<Matrix<T>>,
    size: f64,
    /// If the norms prove this correction accurate: a bound on the residual that it leaves.
    remainder: Option<f64>,
}

struct Iteration<'a, T> {
    data: &'a Data<T>,
    x: Wide<T>,
    point: Arc<Point<T>>,
    factored: Arc<Factored<T>>,
    noise: Noise,
    precision: Precision,
    /// Whether the factorization was made at `x`.
    fresh: bool,
    /// Whether the last factorization must belong to the refined X.
    final_factors: bool,
}

type Attempt<T> = std::result::Result<T, Failure>;

/// Refines `x`, whose linearization is `start`. With `final_factors`, the factorization that is
/// returned belongs to the refined X.
pub fn refine<T: Scalar>(
    data: &Data<T>,
    x: Wide<T>,
    start: Linearization<T>,
    final_factors: bool,
    progress: Progress<'_>,
) -> Result<Attempt<Refined<T>>> {
    let Linearization { point, factored } = start;
    let precision = Precision::cheapest(data.n);
    let noise = Noise::new(data, &x.high, &point, &factored, precision);
    let mut iteration = Iteration { data, x, point, factored, noise, precision, fresh: true, final_factors };
    let first_margin = iteration.margin().1;

    let (mut previous, mut best, mut stalls) = (f64::INFINITY, f64::INFINITY, 0);
    let mut count = 0;
    let ending = loop {
        progress.step(count, 2)?;
        let (step, converged) = match iteration.next_step(previous) {
            Ok(next) => next,
            Err(failure) => break Err(failure),
        };
        // The first step from a stabilizing X may overshoot by any amount.
        stalls = if count > 1 && step.size > 0.9 * best { stalls + 1 } else { 0 };
        best = if count > 1 { best.min(step.size) } else { step.size };
        count += 1;
        if converged || stalls == 5 || count == MAX_STEPS || !step.size.is_finite() {
            break iteration.finish(step, converged);
        }
        previous = step.size;
        if let Err(failure) = iteration.advance(&step.x) {
            break Err(failure);
        }
    };

    // On the boundary the corrections merely halve, and the stability margin halves with them.
    let (pole, last_margin) = iteration.margin();
    let scale = if data.equation == Equation::Care {
        largest(iteration.factored.lyapunov.poles().iter().map(|pole| pole.norm()))
    } else {
        1.0
    };
    let marginal = last_margin < 1e-6 * first_margin || last_margin < 1e-14 * scale;
    Ok(match ending {
        Ok(refined) if refined.trusted || !marginal => Ok(refined),
        Err(failure) if !marginal => Err(failure),
        _ => Err(Failure::Marginal(pole)),
    })
}

impl<T: Scalar> Iteration<'_, T> {
    fn margin(&self) -> (num_complex::Complex64, f64) {
        let pole = worst_pole(self.data.equation, self.factored.lyapunov.poles()).unwrap_or_default();
        (pole, margin(self.data.equation, pole))
    }

    fn floors(&self) -> (Floor, Option<Floor>) {
        self.floors_with(|_| 0.0)
    }

    fn floors_with(&self, further: impl Fn(f64) -> f64) -> (Floor, Option<Floor>) {
        self.noise.floors(self.data, &self.point, &self.factored, self.precision, further)
    }

    fn estimate_noise(&mut self) {
        self.noise = Noise::new(self.data, &self.x.high, &self.point, &self.factored, self.precision);
    }

    fn evaluate(&mut self) -> Attempt<()> {
        self.point = Arc::new(Point::new(self.data, &self.x, self.precision).ok_or(Failure::Singular)?);
        Ok(())
    }

    fn advance(&mut self, correction: &Matrix<T>) -> Attempt<()> {
        self.x.add(correction);
        self.fresh = false;
        self.evaluate()?;
        // The least entry of X can be the one that makes the largest term.
        self.estimate_noise();
        Ok(())
    }

    /// Whether the factorization is too old to be the one that is returned.
    fn is_stale(&self) -> bool {
        self.final_factors && self.factored.is_stale(self.factored.drift(&self.point))
    }

    fn refactor(&mut self) -> Attempt<()> {
        self.factored = Arc::new(Factored::new(self.data, &self.point)?);
        self.estimate_noise();
        self.fresh = true;
        Ok(())
    }

    fn correction(&self) -> Step<T> {
        self.step_from(self.factored.lyapunov.solve(Side::Plain, &self.point.residual, true))
    }

    /// The correction that takes away this error of X.
    fn step_from(&self, error: Matrix<T>) -> Step<T> {
        let x = Wide::from(error.scaled(-1.0));
        let response = || self.point.gain_response(self.data, &x, Precision::Working).high;
        let gain = self.point.feedback.as_ref().map(|feedback| product(&feedback.weight_inverse, &response()));
        Step { size: x.high.max_norm(), x: x.high, gain, remainder: None }
    }

    /// The next correction, and whether it is the last one needed.
    fn next_step(&mut self, previous: f64) -> Attempt<(Step<T>, bool)> {
        loop {
            let mut step = self.correction();
            let (x, slow) = (&self.x.high, step.size > 0.1 * previous);
            let mut needed = self.noise.sufficient_precision(self.data, x, &self.point, &self.factored, self.precision);
            if needed <= self.precision && !slow {
                step.remainder = self.proven_remainder(&step);
            }
            let converged =
                step.remainder.is_some() || if slow { self.is_exhausted(&step) } else { self.is_settled(&step, None) };
            if slow && !converged && step.size < 1e-12 * x.max_norm() {
                needed = self.point.finest_precision(self.data, x);
            }
            if needed > self.precision {
                self.precision = needed;
                // The error in a first correction is mended by the second, at the new precision.
                if !(slow || converged) {
                    return Ok((step, false));
                }
                if needed == Precision::Entrywise {
                    self.estimate_noise();
                }
                self.evaluate()?;
            } else if (converged && self.is_stale()) || (slow && !converged && !self.fresh) {
                // The last correction must come from the factorization that is verified. An old one can
                // overrate the damping of a slow mode, and then hardly corrects the error along it.
                self.refactor()?;
            } else {
                return Ok((step, converged));
            }
        }
    }
}
