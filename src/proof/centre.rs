//! The exact residual, closed loop and gain of a centre Y, each enclosed in a ball.
//!
//! Nothing need be solved accurately. Take any approximate gain K̃, with the closed loop Ã = A − B·K̃, and
//! let F̃ be E in the CARE and Ã in the DARE. Then these three are affine in Y:
//!
//! ```text
//! cost      C = Q + K̃ᴴRK̃ − SK̃ − K̃ᴴSᴴ + (ÃᴴYE + EᴴYÃ,  or  ÃᴴYÃ − EᴴYE)
//! defect    D = RK̃ − Sᴴ − BᴴY·F̃
//! divisor   M = R,  or  R + BᴴYB
//! ```
//!
//! With δ = M⁻¹D, the gain is K̃ − δ, the closed loop Ã + Bδ, and the residual C − δᴴD.
//!
//! The G form of the CARE is the same with G for B and K̃ near Y. Its cost has K̃ᴴGK̃, its defect is K̃ − Y, its
//! divisor I, and its residual C − (Gδ)ᴴD. It starts with K̃ = Y, where C = Q + T + Tᴴ for T = Y(A − GY/2).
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
use super::product::is_sparse;
use crate::linalg::Dense;
use crate::options::Equation;

/// The data of an equation, each block in a ball. G, Q and R stand for Hermitian matrices.
pub struct Given<M: Dense> {
    /// Continuous or discrete.
    pub equation: Equation,
    /// 1 for the stabilizing solution, and −1 for the anti-stabilizing one.
    pub side: f64,
    /// A.
    pub a: Ball<M>,
    /// B, or G.
    pub input: Ball<M>,
    /// Q.
    pub q: Ball<M>,
    /// What only the plant form has.
    pub plant: Option<Plant<M>>,
    /// E and Eᴴ, unless they are the identity, as they are in the G form.
    pub e: Option<[Ball<M>; 2]>,
}

/// See [`Given`].
pub struct Plant<M: Dense> {
    /// Bᴴ.
    pub b_adjoint: Ball<M>,
    /// R.
    pub r: Ball<M>,
    /// Sᴴ, unless it is zero.
    pub s_adjoint: Option<Ball<M>>,
}

impl<M: Dense> Given<M> {
    /// Whether this is the G form of the DARE, whose closed loop is a quotient.
    #[inline(always)]
    pub fn is_quotient(&self) -> bool {
        self.plant.is_none() && self.equation == Equation::Dare
    }
}

/// A Hermitian Y with the equation's affine parts there.
pub struct Centre<M: Dense> {
    /// Y, with no radius.
    y: Ball<M>,
    /// K̃, or Y·Ã where Ã is free.
    gain: Ball<M>,
    /// Ã.
    closed_loop: Ball<M>,
    /// Where Ã is free, C is not Hermitian. Only its upper triangle holds, and of its diagonal the real part. That is
    /// enough, since the residual is mirrored.
    cost: Ball<M>,
    defect: Ball<M>,
    /// `None` for the identity.
    divisor: Option<Ball<M>>,
    /// About its inverse, if that is known.
    inverse: Option<M>,
    effort: Effort,
}

/// The equation at a [`Centre`].
pub struct Enclosed<M: Dense> {
    /// The residual.
    pub residual: Ball<M>,
    /// Ac.
    pub closed_loop: Ball<M>,
    /// K, or in the G form Y·F.
    pub gain: Ball<M>,
    /// M, which is proven regular. `None` for the identity.
    pub(super) divisor: Option<Divisor<M>>,
}

/// What an evaluation starts from. The better it is, the smaller the radii.
pub struct Guess<M: Dense> {
    /// Its midpoint is K̃, or Ã where that is free. The G form of the CARE needs none.
    pub gain: Ball<M>,
    /// About the inverse of the divisor.
    pub inverse: Option<M>,
}

impl<M: Dense> Centre<M> {
    /// The centre with the upper triangle of `y`'s midpoint.
    pub fn new(given: &Given<M>, y: Ball<M>, Guess { gain, inverse }: Guess<M>, effort: Effort) -> Self {
        crate::error::ensure!(given.plant.is_some() || given.e.is_none());
        let (y, mut cost, n) = (y.midpoint().mirrored(), given.q.clone(), given.a.high.shape().0);
        let (gain, closed_loop, defect, divisor) = match &given.plant {
            Some(plant) => {
                let gain = gain.midpoint();
                let (gain_adjoint, mut closed_loop) = (gain.adjoint(), given.a.clone());
                closed_loop.add_product(-1.0, &given.input, &gain, effort);
                let mut defect = plant.r.times(&gain, effort);
                cost.add_hermitian_product(1.0, &gain_adjoint, &defect, effort);
                if let Some(cross) = &plant.s_adjoint {
                    cost.add_with_adjoint(-1.0, &gain_adjoint.times(cross, effort), effort);
                    defect.add(-1.0, cross, effort);
                }
                (gain, closed_loop, defect, plant.r.clone())
            }
            None if given.is_quotient() => {
                let closed_loop = gain.midpoint();
                let defect = closed_loop.clone().plus(-1.0, &given.a, effort);
                (Ball::zeros(n, n), closed_loop, defect, M::identity(n).into())
            }
            None => {
                let feedback = given.input.times(&y, effort);
                let halfway = given.a.clone().plus(-0.5, &feedback, effort);
                cost.add_with_adjoint(1.0, &y.times(&halfway, effort), effort);
                let (gain, closed_loop, defect) = (y.clone(), halfway.plus(-0.5, &feedback, effort), Ball::zeros(n, n));
                return Self { y, gain, closed_loop, cost, defect, divisor: None, inverse: None, effort };
            }
        };
        let mut centre = Self { y, gain, closed_loop, cost, defect, divisor: Some(divisor), inverse, effort };
        centre.add_parts(given, None, effort);
        centre
    }

    /// Adds what a Hermitian change of Y, or else Y itself, adds to the affine parts.
    fn add_parts(&mut self, given: &Given<M>, change: Option<&Ball<M>>, effort: Effort) {
        // Only δ depends on the divisor, and δ is small.
        let (change, closed_loop, minor) = (change.unwrap_or(&self.y), &self.closed_loop, self.effort.minor());
        let by_e = given.e.as_ref().map(|[e, _]| change.times(e, effort));
        let e_adjoint_by = by_e.as_ref().map(Ball::adjoint);
        let (by_e, e_adjoint_by) = (by_e.as_ref().unwrap_or(change), e_adjoint_by.as_ref().unwrap_or(change));
        // Feedback fills in a sparse A, so a product with Ã is then made of those with A, B and K̃.
        let is_apart = !M::IS_FIXED && self.effort.terms <= 2 && given.plant.is_some() && is_sparse(&given.a.high);
        let by_loop = |left: &Ball<M>| {
            let mut product = left.times(if is_apart { &given.a } else { closed_loop }, effort);
            if is_apart {
                product.add_product(-1.0, &left.times(&given.input, effort), &self.gain, effort);
            }
            product
        };
        if given.equation == Equation::Care {
            self.cost.add_with_adjoint(1.0, &by_loop(e_adjoint_by), effort);
            return match &given.plant {
                Some(plant) => self.defect.add_product(-1.0, &plant.b_adjoint, by_e, effort),
                None => self.defect.add(-1.0, by_e, effort),
            };
        }
        let (image, divisor) = (by_loop(change), self.divisor.iter_mut());
        if let Some(plant) = &given.plant {
            if is_apart {
                self.cost.add(1.0, &by_loop(&image.adjoint()), effort);
            } else {
                self.cost.add_hermitian_product(1.0, &image.adjoint(), closed_loop, effort);
            }
            self.defect.add_product(-1.0, &plant.b_adjoint, &image, effort);
            divisor.for_each(|divisor| {
                divisor.add_product(1.0, &plant.b_adjoint, &change.times(&given.input, minor), minor)
            });
        } else {
            self.cost.add_hermitian_product(1.0, &given.a.adjoint(), &image, effort);
            self.defect.add_product(1.0, &given.input, &image, effort);
            self.gain.add(1.0, &image, self.effort);
            divisor.for_each(|divisor| divisor.add_product(1.0, &given.input, change, minor));
        }
        match &given.e {
            Some([e, _]) => self.cost.add_hermitian_product(-1.0, e_adjoint_by, e, effort),
            None => self.cost.add(-1.0, change, effort),
        }
    }

    /// Moves the centre by about the Hermitian matrix with the upper triangle of `step`. That takes only
    /// working precision, so the radii grow by some roundings of the step.
    pub fn advance(&mut self, given: &Given<M>, step: M) {
        let mut change = Ball::from(step.mirrored());
        self.y.add(1.0, &change, self.effort);
        // Y has no more terms than before, so its true change is the step less what they could not hold.
        change.radius = self.y.radius.take();
        self.add_parts(given, Some(&change), self.effort.plain());
    }

    /// Y.
    pub fn y(&self) -> &Ball<M> {
        &self.y
    }

    /// Y. This centre may not be used again.
    pub fn take_y(&mut self) -> Ball<M> {
        self.y.take()
    }

    /// Frees the large parts, before this centre's successor is made. Only Y may be read afterwards.
    pub fn release(&mut self) {
        [&mut self.closed_loop, &mut self.gain, &mut self.cost, &mut self.defect]
            .into_iter()
            .filter(|_| !M::IS_FIXED)
            .for_each(|part| *part = Ball::zeros(0, 0));
    }

    /// About the relative error of the guess, by the enclosure `at` this centre.
    pub fn guess_error(&self, given: &Given<M>, at: &Enclosed<M>) -> f64 {
        let (guess, truth) =
            (if given.is_quotient() { &self.closed_loop } else { &self.gain }, &at.free_part(given).high);
        guess.high.clone().plus(-1.0, truth).top() / truth.top()
    }

    /// About the part of the residual's radius that a better K̃ would not lower.
    pub fn rounding(&self) -> f64 {
        self.cost.vagueness()
    }

    /// `None` if the divisor cannot be proven regular.
    pub fn enclose(&mut self, given: &Given<M>) -> Option<Enclosed<M>> {
        let (effort, minor) = (self.effort, self.effort.minor());
        let divisor = match &self.divisor {
            Some(divisor) => Some(Divisor::new(divisor, self.inverse.take(), minor)?),
            None => None,
        };
        self.inverse = divisor.as_ref().filter(|_| !M::IS_FIXED).map(|divisor| divisor.inverse().clone());
        let (mut residual, mut closed_loop, mut gain) =
            (self.cost.clone(), self.closed_loop.clone(), self.gain.clone());
        let quotient = match &divisor {
            Some(divisor) => Some(divisor.divide(&self.defect, minor)?),
            None if self.defect.is_zero() => return Some(Enclosed { residual, closed_loop, gain, divisor }),
            None => None,
        };
        let delta = quotient.as_ref().unwrap_or(&self.defect);
        if given.is_quotient() {
            gain.add(-1.0, &self.y.times(delta, minor), effort);
            closed_loop.add(-1.0, delta, effort);
            residual.add_hermitian_product(-1.0, &gain.adjoint(), &self.defect, minor);
            return Some(Enclosed { residual: residual.mirrored(), closed_loop, gain, divisor });
        }
        let shift = given.input.times(delta, minor);
        closed_loop.add(1.0, &shift, effort);
        gain.add(-1.0, delta, effort);
        let left = if given.plant.is_some() { delta } else { &shift };
        residual.add_hermitian_product(-1.0, &left.adjoint(), &self.defect, minor);
        Some(Enclosed { residual, closed_loop, gain, divisor })
    }
}

impl<M: Dense> Enclosed<M> {
    fn free_part(&self, given: &Given<M>) -> &Ball<M> {
        if given.is_quotient() { &self.closed_loop } else { &self.gain }
    }

    /// The best guess for a centre nearby.
    pub fn guess(&self, given: &Given<M>) -> Guess<M> {
        Guess { gain: self.free_part(given).clone(), inverse: None }
    }
}
