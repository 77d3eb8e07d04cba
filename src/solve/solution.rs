//! What an analysis keeps of a refinement, and the verdict on it.

use super::anchor::evaluate;
use super::goal::{Shortfall, limits};
use super::operator::{Linearization, Operator};
use super::refine::Refined;
use super::reported::{Reported, Truth};
use crate::error::Result;
use crate::linalg::{Dense, Gather, Matrix, Scalar, Wide};
use crate::options::{Block, Of, SolutionKind};
use crate::problem::{Data, Point, Scaling};
use crate::proof::{Ball, Unproven};

/// An X with all that was learnt about it.
pub struct Solution<T> {
    /// The scaled data.
    pub data: Data<T>,
    /// Which solution this is.
    pub kind: SolutionKind,
    /// The scaled closed loop at X.
    pub linearization: Linearization<T>,
    /// X, in the caller's units.
    pub x: Reported<T>,
    /// K, in the caller's units.
    pub gain: Option<Reported<T>>,
    /// Whether the solution's existence and the error bounds are proven.
    pub is_proven: bool,
    /// The proof's centre and witness, unless the solution is marginal.
    pub certificate: Option<ScaledCertificate<T>>,
    /// Why the status is not OK.
    pub warning: Option<String>,
}

/// The terms of a centre and a witness.
pub struct ScaledCertificate<T> {
    /// Their units, if those are not the data's.
    pub scaling: Option<Scaling>,
    /// Y.
    pub centre: Vec<Matrix<T>>,
    /// H.
    pub witness: Vec<Matrix<T>>,
}

/// The first two terms of a ball.
pub fn wide<T: Scalar, M: Dense>(ball: &Ball<M>) -> Wide<T> {
    Wide { high: ball.high.to_matrix(), low: ball.low.as_ref().map(M::to_matrix) }
}

/// A refinement with the data that it was made for.
pub struct Found<T, M: Dense> {
    /// The scaled data.
    pub data: Data<T>,
    /// 1 for the stabilizing solution, and −1 for the anti-stabilizing one.
    pub side: f64,
    /// Where it ended.
    pub refined: Refined<M>,
    /// Its last factorization.
    pub operator: Option<Operator<T>>,
}

impl<T: Scalar, M: Dense> Found<T, M> {
    /// Where the true X or K lies, if that is proven.
    pub fn truth(&self, of: Of) -> Option<Truth<'_, M>> {
        let (radii, units) = (&self.refined.proof.as_ref().ok()?.radii, self.data.scaling.result(of));
        Some(match of {
            Of::Solution => Truth { ball: &self.refined.y, radius: &radii.x, units },
            _ => Truth { ball: &self.refined.gain, radius: radii.gain.as_ref()?, units },
        })
    }

    /// How far X, K and the small entries fall short. Less is better.
    pub fn rank(&self) -> [f64; 3] {
        let shortfall = self.refined.proof.as_ref().map(|proof| proof.shortfall);
        shortfall
            .map_or([f64::INFINITY; 3], |Shortfall { needed, wanted }| [needed[0].max(1.0), needed[1].max(1.0), wanted])
    }

    /// The centre and the witness, if they prove anything.
    pub fn certificate(&self) -> Option<ScaledCertificate<T>> {
        let terms = |ball: &Ball<M>| (0..ball.count()).map(|index| ball.term(index).to_matrix()).gather();
        let witness = terms(self.refined.proof.as_ref().ok()?.witness.h().ball());
        Some(ScaledCertificate { scaling: None, centre: terms(&self.refined.y), witness })
    }

    /// Whether X is zero for all that can be told, and not through underflow or ignorance: zero must leave
    /// no residual, which takes Q = SR⁻¹Sᴴ.
    pub fn vanishes(&self) -> bool {
        let (data, q) = (&self.data, &self.data[Block::Q].high);
        let cancels = || {
            let at = evaluate(&data.in_balls::<Matrix<T>>(self.side), &Matrix::zeros(data.n, data.n), 2);
            at.is_ok_and(|at| {
                at.residual.high.parts().iter().zip(q.parts()).all(|(left, q)| left.abs() <= 1e-29 * q.abs())
            })
        };
        !data.lossy
            && self.truth(Of::Solution).is_some_and(|truth| truth.may_be_zero())
            && (data.is_homogeneous() || (q.max_norm() > 1e-100 && cancels()))
    }

    /// Why nothing is proven, in words.
    pub fn unproven(&self) -> Option<String> {
        let cause = match self.refined.proof.as_ref().err()? {
            Unproven::Arithmetic => "this thread does not round to nearest, or flushes to zero",
            Unproven::Regularity => "the matrix that the gain divides by may be singular",
            Unproven::Stability => "no Lyapunov function of its closed loop was found",
            Unproven::Nearness(_) => "its residual is too large for so small a stability margin",
        };
        let correction = self.refined.correction;
        Some(format!(
            "X could not be proven, since {cause}: the last correction was {correction:.1e} of its largest entry"
        ))
    }

    /// Rounds X and K, and judges them by the `accuracy` that the caller asked for.
    pub fn into_solution(self, accuracy: f64) -> Result<Solution<T>> {
        let (Self { data, refined, .. }, vanishes) = (&self, self.vanishes());
        // With Q = 0 and S = 0, zero solves the equation, and here it is the centre whose closed loop was proven.
        let is_exactly_zero =
            vanishes && data.is_homogeneous() && (0..refined.y.count()).all(|index| refined.y.term(index).top() == 0.0);
        let report = |name, of, ball: &Ball<M>| {
            let (truth, (rows, cols)) = (self.truth(of), ball.high.shape());
            let value = match &truth {
                Some(_) if of == Of::Solution && vanishes => M::zeros(rows, cols),
                Some(truth) if of == Of::Gain && truth.may_be_zero() => M::zeros(rows, cols),
                Some(truth) if self.rank()[0] <= 1.0 => truth.rounded(),
                _ => ball.high.clone(),
            };
            if is_exactly_zero {
                return Ok(Reported::with_errors(Matrix::zeros(rows, cols), Matrix::zeros(rows, cols)));
            }
            Reported::own(name, &value, data.scaling.result(of), truth)
        };
        let (x, gain) = (
            report("X", Of::Solution, &refined.y)?,
            data.is_plant().then(|| report("K", Of::Gain, &refined.gain)).transpose()?,
        );
        let [limit, gain_limit] = limits(accuracy);
        // A gain that no precision tells from zero is zero, with an absolute bound.
        let is_gain_vague = self.truth(Of::Gain).is_some_and(|truth| {
            (truth.radius.top() + truth.ball.vagueness() > gain_limit * truth.ball.high.top()
                || gain.as_ref().is_some_and(|gain| !gain.value.is_zero() && gain.bound > limit.sqrt()))
                && (data.lossy || !truth.may_be_zero())
        });
        let warning = self.unproven().or_else(|| match x.bound {
            bound if x.value.is_zero() && ((vanishes && bound.is_finite()) || bound < f64::MIN_POSITIVE) => None,
            _ if x.value.is_zero() => Some(format!("X cannot be told from zero: its error is at most {:.1e}", x.bound)),
            bound if bound > limit => {
                Some(format!("X is not as accurate as was asked: its proven error bound is {bound:.1e}"))
            }
            _ => None,
        });
        let warning = warning
            .or_else(|| is_gain_vague.then(|| "X is accurate, but the gain is not: see its entry errors".into()));
        let certificate = self.certificate();
        let point = Point::new(data, wide(&refined.y), wide(&refined.gain), wide(&refined.closed_loop));
        let h = certificate.as_ref().map(|certificate| &certificate.witness[0]);
        let linearization = Linearization::new(&self.data, point, h, self.operator);
        let kind = if self.side > 0.0 { SolutionKind::Stabilizing } else { SolutionKind::AntiStabilizing };
        Ok(Solution {
            data: self.data,
            kind,
            linearization,
            x,
            gain,
            is_proven: certificate.is_some(),
            certificate,
            warning,
        })
    }
}
