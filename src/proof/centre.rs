//! The exact residual, closed loop and gain of a centre Y, each enclosed in a ball.
//!
//! Nothing need be solved accurately. Take any approximate gain K̃, with the closed loop Ã = A − B·K̃, and
//! let F̃ be E in the CARE and Ã in the DARE. Then form
//!
//! ```text
//! cost      C = Q + K̃ᴴRK̃ − SK̃ − K̃ᴴSᴴ + (ÃᴴYE + EᴴYÃ,  or  ÃᴴYÃ − EᴴYE)
//! defect    D = RK̃ − Sᴴ − BᴴY·F̃
//! divisor   M = R,  or  R + BᴴYB
//! ```
//!
//! With δ = M⁻¹D, the gain is K̃ − δ, the closed loop Ã + Bδ, and the residual C − δᴴD.
//!
//! The G form of the CARE has no divisor. Its residual is the Hermitian part of Q + Y(A + Ac).
//!
//! In the G form of the DARE it is Ã that is free, since A − GK̃ could cancel to nothing. There
//!
//! ```text
//! C = Q − Y + AᴴYÃ        D = (I + GY)Ã − A        M = I + GY
//! ```
//!
//! and the closed loop is Ã − δ, its image F = Y·Ã − Y·δ, and the residual C − FᴴD.

use super::ball::{Ball, Effort};
use super::divisor::Divisor;
use super::given::{Given, Plant};
use super::hermitian::Hermitian;
use super::product::is_sparse;
use crate::linalg::{Dense, vectorized};
use crate::options::Equation;

/// The equation at a centre.
pub struct Enclosed<M: Dense> {
    /// The residual.
    pub residual: Ball<M>,
    /// Ac.
    pub closed_loop: Ball<M>,
    /// K. In the G form it is Y·Ac for the DARE, and empty for the CARE.
    pub gain: Ball<M>,
    /// M, which is proven regular. `None` for the identity.
    pub(super) divisor: Option<Divisor<M>>,
    /// About the part of the residual's radius that only more effort lowers.
    pub rounding: f64,
    /// About the relative error of the guess.
    pub guess_error: f64,
}

impl<M: Dense> Enclosed<M> {
    /// `None` if the divisor cannot be proven regular. The midpoint of a `guess` serves as K̃, or as Ã where that is
    /// free. The better it is, the smaller the radii.
    pub fn new(given: &Given<M>, y: &Hermitian<M>, guess: Option<Ball<M>>, effort: Effort) -> Option<Self> {
        crate::error::ensure!(given.plant.is_some() || given.e.is_none());
        // Only δ depends on the divisor, and δ is small.
        let (y, minor) = (y.ball(), effort.minor());
        let Some(divisor) = given.divisor(y, minor) else { return Some(Self::of_care(given, y, effort)) };
        let divisor = Divisor::new(divisor, None, minor)?;
        let guess = guess.map(Ball::midpoint).unwrap_or_else(|| {
            let guess: Ball<M> = vectorized(
                #[inline(always)]
                || divisor.inverse().times(&given.dividend(&y.high)).into(),
            );
            if given.is_quotient() { guess.trimmed(y, effort) } else { guess }
        });
        match &given.plant {
            Some(plant) => Self::of_plant(given, plant, y, (guess, divisor), effort),
            None => Self::of_dare(given, y, (guess, divisor), effort),
        }
    }

    fn of_care(given: &Given<M>, y: &Ball<M>, effort: Effort) -> Self {
        let (mut both, mut residual) = (given.a.clone().plus(1.0, &given.a, effort), given.q.clone());
        both.add_product(-1.0, &given.input, y, effort);
        residual.add_product(1.0, y, &both, effort);
        let (closed_loop, residual) = (both.plus(-1.0, &given.a, effort), residual.hermitian_part(effort));
        let rounding = residual.vagueness();
        Self { residual, closed_loop, gain: Ball::zeros(0, 0), divisor: None, rounding, guess_error: 0.0 }
    }

    fn of_dare(given: &Given<M>, y: &Ball<M>, (guess, divisor): (Ball<M>, Divisor<M>), effort: Effort) -> Option<Self> {
        let (mut image, minor) = (y.times(&guess, effort), effort.minor());
        // C is not Hermitian. Only its upper triangle holds, and of its diagonal the real part, until it is mirrored.
        let mut residual = given.q.clone().plus(-1.0, y, effort);
        residual.add_upper_product(1.0, &given.a.adjoint(), &image, effort);
        let mut defect = guess.clone().plus(-1.0, &given.a, effort);
        defect.add_product(1.0, &given.input, &image, effort);

        let (delta, rounding) = (divisor.divide(&defect, minor)?, residual.vagueness());
        image.add(-1.0, &y.times(&delta, minor), effort);
        residual.add_upper_product(-1.0, &image.for_product(minor).adjoint(), &defect, minor);
        let closed_loop = guess.plus(-1.0, &delta, effort);
        let guess_error = delta.high.top() / closed_loop.high.top();
        let residual = residual.mirrored();
        Some(Self { residual, closed_loop, gain: image, divisor: Some(divisor), rounding, guess_error })
    }

    fn of_plant(
        given: &Given<M>,
        plant: &Plant<M>,
        y: &Ball<M>,
        (mut gain, divisor): (Ball<M>, Divisor<M>),
        effort: Effort,
    ) -> Option<Self> {
        let (gain_adjoint, mut closed_loop, mut residual) = (gain.adjoint(), given.a.clone(), given.q.clone());
        closed_loop.add_product(-1.0, &given.input, &gain, effort);
        let mut defect = plant.r.times(&gain, effort);
        residual.add_hermitian_product(1.0, &gain_adjoint, &defect, effort);
        if let Some(cross) = &plant.s_adjoint {
            residual.add_with_adjoint(-1.0, &gain_adjoint.times(cross, effort), effort);
            defect.add(-1.0, cross, effort);
        }

        let by_e = given.e.as_ref().map(|[e, _]| y.times(e, effort));
        let e_adjoint_by = by_e.as_ref().map(Ball::adjoint);
        let (by_e, e_adjoint_by) = (by_e.as_ref().unwrap_or(y), e_adjoint_by.as_ref().unwrap_or(y));
        // Feedback fills in a sparse A, so a product with Ã is then made of those with A, B and K̃.
        let is_apart = !M::IS_FIXED && effort.terms <= 2 && is_sparse(&given.a.high);
        let by_loop = |left: &Ball<M>| {
            let mut product = left.times(if is_apart { &given.a } else { &closed_loop }, effort);
            if is_apart {
                product.add_product(-1.0, &left.times(&given.input, effort), &gain, effort);
            }
            product
        };
        if given.equation == Equation::Care {
            residual.add_with_adjoint(1.0, &by_loop(e_adjoint_by), effort);
            defect.add_product(-1.0, &plant.b_adjoint, by_e, effort);
        } else {
            let image = by_loop(y);
            if is_apart {
                residual.add(1.0, &by_loop(&image.adjoint()), effort);
            } else {
                residual.add_hermitian_product(1.0, &image.adjoint(), &closed_loop, effort);
            }
            defect.add_product(-1.0, &plant.b_adjoint, &image, effort);
            match &given.e {
                Some([e, _]) => residual.add_hermitian_product(-1.0, e_adjoint_by, e, effort),
                None => residual.add(-1.0, y, effort),
            }
        }

        let (minor, rounding) = (effort.minor(), residual.vagueness());
        let delta = divisor.divide(&defect, minor)?;
        closed_loop.add(1.0, &given.input.times(&delta, minor), effort);
        gain.add(-1.0, &delta, effort);
        residual.add_hermitian_product(-1.0, &delta.adjoint(), &defect, minor);
        let guess_error = delta.high.top() / gain.high.top();
        Some(Self { residual, closed_loop, gain, divisor: Some(divisor), rounding, guess_error })
    }

    /// M⁻¹D, or `None` if M is not proven regular.
    pub(super) fn divide(&self, dividend: Ball<M>, effort: Effort) -> Option<Ball<M>> {
        match &self.divisor {
            Some(divisor) => divisor.divide(&dividend, effort),
            None => Some(dividend),
        }
    }

    /// A bound on the sizes of M⁻¹x, for all vectors x whose sizes are at most `sizes`.
    pub(super) fn reach(&self, sizes: M::Real, effort: Effort) -> Option<M::Real> {
        let zero = Ball::zeros(sizes.shape().0, 1);
        Some(self.divide(Ball { radius: Some(sizes), ..zero }, effort)?.magnitude())
    }

    /// The best guess for a centre nearby. Nothing else is left.
    pub fn take_guess(&mut self, given: &Given<M>) -> Ball<M> {
        let [_, closed_loop, gain] = [&mut self.residual, &mut self.closed_loop, &mut self.gain].map(Ball::take);
        self.divisor = None;
        if given.is_quotient() { closed_loop } else { gain }
    }
}
