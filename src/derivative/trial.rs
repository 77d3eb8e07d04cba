//! The precision that a derivative needs. Where the condition numbers allow that the working one loses digits, it is
//! tried out: on a random change of the data, or on a random adjoint.

use std::slice::from_ref;
use std::sync::OnceLock;

use super::{Derivative, LinearMap};
use crate::linalg::{EPS, Gather, Matrix, Precision, Random, Scalar, largest, norm};
use crate::lyapunov::Side;

/// The verdicts on one derivative and on its adjoint, once they are known.
pub type Verdicts = [OnceLock<Precision>; 2];

/// Those on each of a solution's derivatives.
pub type Delicacy = [[Verdicts; 2]; 3];

impl<T: Scalar> Derivative<'_, T> {
    /// The precision for J or for its adjoint. The adjoint's trial also covers changes that do not follow the data.
    pub(super) fn precision(&self, side: Side, careful: bool) -> Precision {
        let verdict = |side: Side| *self.verdicts[side as usize].get_or_init(|| self.verdict(side));
        match side {
            _ if careful => Precision::Full,
            Side::Plain => verdict(Side::Plain).max(verdict(Side::Adjoint)),
            Side::Adjoint => verdict(Side::Adjoint),
        }
    }

    fn verdict(&self, side: Side) -> Precision {
        // The bound grows more pessimistic with the order, and the trial more costly.
        let tolerance = if self.data.is_small() { 1e-9 } else { 1e-6 };
        let weight = self.at.point.feedback.as_ref().map_or(1.0, |feedback| feedback.weight_condition);
        if EPS * self.at.condition.max(weight) <= tolerance || (self.at.is_marginal() && self.at.kept().is_none()) {
            return Precision::Working;
        }
        let (cheapest, data) =
            (Precision::cheapest(self.data.n), self.coordinates.pack(|block| self.data.rounded(block)));
        // The reference need only be well within the tolerance, and goes on from the rough solve.
        let (brief, mut start) = (self.brief.get(), None);
        let [mut gap, mut fine] =
            [(Precision::Working, 0.0), (cheapest, 1e-3 * tolerance)].map(|(precision, error)| {
                self.brief.set(Some(error));
                self.random_image(side, &data, precision, &mut start)
            });
        self.brief.set(brief);
        gap.iter_mut().zip(&fine).for_each(|(gap, fine)| *gap -= fine);
        let ratio = |gap: &[f64], fine: &[f64]| norm(gap) / norm(fine).max(f64::MIN_POSITIVE);
        let mut loss = ratio(&gap, &fine);
        if side == Side::Adjoint {
            for gradient in [&mut gap, &mut fine] {
                gradient.iter_mut().zip(&data).for_each(|(value, weight)| *value *= weight);
            }
            loss = largest([loss, ratio(&gap, &fine)]);
        }
        match loss {
            loss if loss <= 0.1 * tolerance => Precision::Working,
            loss if loss <= 1e-3 => cheapest,
            _ => Precision::Full,
        }
    }

    /// The response to a random share of the `data`, or the gradient of a random sum of the result's entries. The solve
    /// goes on from `start`, and leaves its solution there.
    fn random_image(&self, side: Side, data: &[f64], precision: Precision, start: &mut Option<Matrix<T>>) -> Vec<f64> {
        let (mut random, (rows, cols)) = (Random::new(0), self.shape());
        let solve = |c| {
            let y = self.solve(side, c, start.take(), precision);
            *start = Some(y.high.clone());
            y
        };
        if side == Side::Adjoint {
            return self.coordinates.pull_back(&self.gradients_by(&random.matrix(rows, cols), precision, solve));
        }
        let changes = self.coordinates.unpack(&data.iter().map(|value| value * random.uniform()).gather());
        Self::responses_by(from_ref(self), changes, precision, solve)[0].parts().iter().copied().gather()
    }
}
