//! When Newton's iteration may stop.

use super::{Iteration, Step};
use crate::linalg::{EPS, Gather, Matrix, Scalar};
use crate::solve::uncertainty::Floor;

/// A correction below this share of an entry does not matter to its rounding.
const LAST_DIGIT: f64 = EPS / 16.0;

impl<T: Scalar> Iteration<'_, T> {
    /// Whether a residual error of norm `slack`, or the correction itself if that is `None`, is too
    /// small to change the rounding of any entry of X or K, or is within the residual's own noise.
    pub(super) fn is_settled(&self, step: &Step<T>, slack: Option<f64>) -> bool {
        let ((floor, gain_floor), raised) = (self.floors(), slack.map(|slack| self.floors_with(|gain| slack * gain)));
        let (raised, gain_raised) = raised.unzip();
        // A large audit is after the size of the error, not the solution's last digit.
        let spare = if self.final_factors || self.data.is_small() { 0.0 } else { 1e-4 };
        let is_small = |step: &Matrix<T>, value: &Matrix<T>, floor: &Floor, raised: Option<&Floor>, top: f64| {
            let change = |i, j| raised.map_or_else(|| step[(i, j)].size(), |raised| raised.at(i, j) - floor.at(i, j));
            let most = if spare > 0.0 { step.max_norm().min(1e-12 * value.max_norm()) } else { 0.0 };
            all_entries(value, |i, j| {
                let size = value[(i, j)].size();
                change(i, j) <= LAST_DIGIT * size + spare * size.min(most) + floor.at(i, j).min(top)
            })
        };
        let mut gain = step.gain.iter().zip(&self.point.feedback).zip(&gain_floor);
        // The floor is pessimistic, so it ends a quick iteration only where it does not matter.
        is_small(&step.x, &self.x.high, &floor, raised.as_ref(), LAST_DIGIT * self.x.high.max_norm())
            && gain.all(|((step, feedback), floor)| {
                is_small(step, &feedback.gain.high, floor, gain_raised.iter().flatten().next(), f64::INFINITY)
            })
    }

    /// Whether iterating slowly has become pointless: an entry far below its diagonal neighbours is
    /// pursued only while that goes quickly.
    pub(super) fn is_exhausted(&self, step: &Step<T>) -> bool {
        let (x, (floor, _)) = (&self.x.high, self.floors());
        let roots = (0..x.rows()).map(|i| (LAST_DIGIT * x[(i, i)].size()).sqrt()).gather();
        all_entries(x, |i, j| step.x[(i, j)].size() <= roots[i] * roots[j] + floor.at(i, j))
    }

    /// Whether the point before `step` serves as the derivative's: the sensitivity of a small entry
    /// is right only if the small entries of the factors are.
    fn leaves_small_entries(&self, step: &Step<T>) -> bool {
        // A large dense X has entries that are small by chance, and their sensitivity is not.
        let share = if self.data.is_small() { 1e-8 } else { 1e-4 };
        let (x, (floor, _)) = (&self.x.high, self.floors());
        all_entries(x, |i, j| step.x[(i, j)].size() <= share * x[(i, j)].size() + floor.at(i, j))
    }

    /// The residual that `step` leaves, if the norms prove that the next correction would not matter.
    /// That spares most well-conditioned problems their second residual.
    pub(super) fn proven_remainder(&self, step: &Step<T>) -> Option<f64> {
        let (point, factored, length) = (&self.point, &self.factored, step.x.norm());
        let weight = point.feedback.as_ref().map_or(1.0, |feedback| feedback.weight_condition.max(1.0));
        let remainder = 4.0 * weight * factored.defect(point, length) * length;
        let current = !self.final_factors
            || (!factored.is_stale(factored.shift(point, &step.x)) && self.leaves_small_entries(step));
        (current && factored.is_proven(point, 2.0 * length) && self.is_settled(step, Some(remainder)))
            .then_some(remainder)
    }
}

fn all_entries<T: Scalar>(like: &Matrix<T>, holds: impl Fn(usize, usize) -> bool) -> bool {
    (0..like.cols()).all(|j| (0..like.rows()).all(|i| holds(i, j)))
}
