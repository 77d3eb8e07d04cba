//! What can be vouched for when Newton's iteration has stopped.

use super::{Attempt, Iteration, Refined, Step};
use crate::linalg::{EPS, Matrix, Scalar, Wide};
use crate::solve::factored::Linearization;
use crate::solve::reported::Enclosure;
use crate::solve::uncertainty::Floor;

impl<T: Scalar> Iteration<'_, T> {
    /// Adds the last correction, bounds what is left, and verifies the closed loop.
    pub(super) fn finish(&mut self, step: Step<T>, converged: bool) -> Attempt<Refined<T>> {
        if !converged && self.is_stale() {
            self.refactor()?;
        }
        let (point, factored) = (&self.point, &self.factored);
        let slack = step.remainder.unwrap_or_else(|| factored.defect(point, 0.0) * step.x.norm());
        // The solve's own error is below the correction, but it can land in any entry.
        let (most, doubt) = if step.remainder.is_some() { (f64::INFINITY, 0.0) } else { (step.size, 2.0) };
        // Rounding the residual alone can hide more than that, along a mode near the boundary.
        let rounding = 2.0 * EPS * point.residual.norm();
        let (floor, gain_floor) = self.floors_with(|gain| (slack * gain).min(most) + rounding * gain);
        let enclose = |mut centre: Wide<T>, step: &Matrix<T>, floor: &Floor| {
            centre.add(step);
            let radius = Matrix::from_fn(step.rows(), step.cols(), |i, j| doubt * step[(i, j)].size() + floor.at(i, j));
            Enclosure { centre, radius }
        };
        let mut x = enclose(self.x.clone(), &step.x, &floor);
        let mut gain = step.gain.iter().zip(&gain_floor).zip(&point.feedback);
        let mut gain = gain.next().map(|((step, floor), feedback)| enclose(feedback.gain.clone(), step, floor));

        let trusted = converged
            && x.radius.is_finite()
            && (factored.is_proven(point, x.radius.norm() + step.x.norm())
                || self.survives_displacement(&step, rounding));
        if trusted && self.is_in_doubt(&x, gain.as_ref()) {
            self.measure_noise(&mut x, gain.as_mut())?;
        }
        let linearization = Linearization { point: self.point.clone(), factored: self.factored.clone() };
        Ok(Refined { x, gain, linearization, precision: self.precision, trusted })
    }

    /// Whether the factorization still serves when X moves by several times its uncertainty. This
    /// is the test where the norms prove nothing: near the boundary, or far from normality.
    fn survives_displacement(&self, step: &Step<T>, slack: f64) -> bool {
        let noise = self.noise.worst_change(&self.factored, self.precision.unit(self.data.n), slack);
        // The two displacements could cancel, but not for both signs. With one of them both lead to the
        // boundary and across it, which no factorization survives, even one that was made farther away.
        [4.0, -4.0].into_iter().all(|factor| {
            let mut x = self.x.clone();
            x.add(&step.x.clone().scaled(8.0).plus(factor, &noise));
            self.factored.serves(self.data, &self.point, &x)
        })
    }
}
