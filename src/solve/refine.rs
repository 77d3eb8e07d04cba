//! Newton's iteration, until the proof goes through with radii that are small enough.
//!
//! The residual is the proof's own enclosure, and its radius tells when the precision must rise. The solves
//! run in working precision, and are factored again when the corrections stop shrinking fast. Nothing here
//! is trusted: a poor choice costs time or a warning, never a wrong bound.

use num_complex::Complex64;

use super::anchor::anchor;
use super::goal::{Goal, Shortfall, efforts};
use crate::error::Result;
use crate::linalg::{Dense, EPS};
use crate::options::Progress;
use crate::proof::{
    Ball, Decay, Effort, Enclosed, Given, Hermitian, Radii, Unproven, Witness, outer, prove, prove_stability,
};

/// A residual this small is all underflow, and no precision would lower it.
const NOTHING: f64 = 1e-280;

/// With L(H) this near I, a better H would hardly lower the radii.
const GOOD_GAP: f64 = 0.25;

/// Why an X led nowhere.
#[derive(Clone, Copy, Debug)]
pub enum Failure {
    /// Its closed loop has this pole on the wrong side, in scaled units.
    Unstable(Complex64),
    /// R + BᴴXB or I + GX is singular, or something overflowed.
    Singular,
    /// The closed loop could not be factored.
    Unfactored,
}

/// A result, or why there is none.
pub type Attempt<T> = std::result::Result<T, Failure>;

/// An approximate inverse of the closed loop's operator, which has the sign of [`crate::lyapunov`].
pub trait Inverse<M: Dense> {
    /// The most doubles in an entry that its solves can put to use.
    const MOST_TERMS: usize = 4;

    /// Factors the operator of this closed loop.
    fn prepare(&mut self, given: &Given<M>, closed_loop: &M) -> Attempt<()>;
    /// Solves for a Hermitian right-hand side. A relative error of `tolerance` will do.
    fn solve(&self, c: &M, tolerance: f64) -> M;
}

/// Whether working precision can prove this `accuracy` at order `n`.
pub fn is_modest(accuracy: f64, n: usize) -> bool {
    accuracy >= 1e3 * n as f64 * EPS
}

/// What a neighbouring problem has left to go on from.
pub struct Inheritance<M: Dense> {
    /// It is tried before a new one.
    pub witness: Option<Witness<M>>,
    /// Whether the inverse has been prepared for a closed loop nearby.
    pub is_prepared: bool,
}

impl<M: Dense> Inheritance<M> {
    /// Nothing.
    pub const NONE: Self = Self { witness: None, is_prepared: false };
}

/// What was proven of a centre.
pub struct Proof<M: Dense> {
    /// H.
    pub witness: Witness<M>,
    /// Whether L(H) is so near I that H may serve a neighbouring problem too.
    pub is_lasting: bool,
    /// The radii.
    pub radii: Radii<M>,
    /// How they compare with the goal.
    pub shortfall: Shortfall,
}

/// Where the iteration ended.
pub struct Refined<M: Dense> {
    /// Y.
    pub y: Ball<M>,
    /// Its gain.
    pub gain: Ball<M>,
    /// Its closed loop.
    pub closed_loop: Ball<M>,
    /// The proof, or the last hypothesis that failed.
    pub proof: std::result::Result<Proof<M>, Unproven>,
    /// About L⁻¹(I), where there is no proof.
    pub h: Option<M>,
    /// The last correction, relative to the largest entry.
    pub correction: f64,
}

impl<M: Dense> Refined<M> {
    /// Whether it is proven as well as was wanted.
    pub fn meets_goal(&self) -> bool {
        self.proof.as_ref().is_ok_and(|proof| proof.shortfall.wanted <= 1.0)
    }

    /// Whether it is proven well enough for status OK.
    pub fn is_enough(&self) -> bool {
        self.proof.as_ref().is_ok_and(|proof| proof.shortfall.is_enough())
    }
}

/// The iteration's state.
pub struct Newton<'a, M: Dense, S> {
    given: &'a Given<M>,
    inverse: &'a mut S,
    y: Hermitian<M>,
    at: Enclosed<M>,
    /// The effort in use, and the greater ones.
    efforts: &'static [Effort],
    /// About L⁻¹(I), unless `witness` holds it.
    h: Hermitian<M>,
    witness: Option<Witness<M>>,
    /// That of the witness at this centre, if it is known.
    decay: Option<Decay<M>>,
    /// Whether the centre has moved since the last full evaluation.
    has_moved: bool,
    /// Whether it has moved since the factorization.
    is_stale: bool,
}

impl<'a, M: Dense, S: Inverse<M>> Newton<'a, M, S> {
    /// Evaluates and factors at `y`.
    pub fn new(
        given: &'a Given<M>,
        inverse: &'a mut S,
        y: M,
        accuracy: f64,
        inherited: Inheritance<M>,
    ) -> Attempt<Self> {
        let (n, y) = (y.shape().0, Hermitian::new(y.into()));
        let (first, all) = (usize::from(!is_modest(accuracy, n)), efforts::<M>(n));
        let mut efforts = &all[first..all.partition_point(|effort| effort.terms <= S::MOST_TERMS)];
        let at = anchor(given, &y, None, &mut efforts)?;
        let Inheritance { witness, is_prepared } = inherited;
        if !is_prepared {
            inverse.prepare(given, &at.closed_loop.high)?;
        }
        let h = if witness.is_some() { Hermitian::new(Ball::zeros(0, 0)) } else { Self::first_witness(given, inverse) };
        Ok(Self { given, inverse, y, decay: None, at, efforts, h, witness, has_moved: false, is_stale: is_prepared })
    }

    fn first_witness(given: &Given<M>, inverse: &S) -> Hermitian<M> {
        let n = given.a.high.shape().0;
        Hermitian::new(inverse.solve(&M::zeros(n, n).shifted(-given.side), 0.03).into())
    }

    /// The equation at the centre.
    pub fn at(&self) -> &Enclosed<M> {
        &self.at
    }

    /// The factorization in use.
    pub fn inverse(&self) -> &S {
        self.inverse
    }

    /// About L⁻¹(I).
    pub fn h(&self) -> &Ball<M> {
        self.candidate().ball()
    }

    fn candidate(&self) -> &Hermitian<M> {
        self.witness.as_ref().map_or(&self.h, Witness::h)
    }

    fn refactor(&mut self) -> Attempt<()> {
        self.inverse.prepare(self.given, &self.at.closed_loop.high)?;
        (self.h, self.witness, self.is_stale) = (Self::first_witness(self.given, self.inverse), None, false);
        self.decay = None;
        Ok(())
    }

    /// Evaluates in full again, after a last `step`, and with `raised` at the next effort. A failure ends the iteration.
    fn reanchor(&mut self, step: Option<M>, raised: bool) -> Attempt<()> {
        self.efforts = &self.efforts[usize::from(raised)..];
        let guess = self.at.take_guess(self.given);
        step.into_iter().for_each(|step| _ = self.y.advance(step, self.efforts[0]));
        self.at = anchor(self.given, &self.y, Some(guess), &mut self.efforts)?;
        (self.decay, self.has_moved) = (None, false);
        Ok(())
    }

    /// Improves H until L(H) is near I, and proves it positive definite.
    fn decay(&mut self) -> std::result::Result<Decay<M>, Unproven> {
        let (mut effort, mut least, mut stalls) = (self.efforts[0].plain(), f64::INFINITY, 0);
        loop {
            let (decay, excess) = Decay::new(self.given, &self.at.closed_loop, self.candidate(), effort);
            let gap = decay.gap;
            (stalls, least) = (if gap < 0.7 * least { 0 } else { stalls + 1 }, least.min(gap));
            if gap <= GOOD_GAP || (gap < 0.9 && stalls > 0) {
                drop(excess);
                let mut efforts = [effort, self.efforts[0]].into_iter().filter(|_| self.witness.is_none());
                self.witness = efforts.find_map(|effort| Witness::new(&self.h, effort)).or(self.witness.take());
                return self.witness.as_ref().map(|_| decay).ok_or(Unproven::Stability);
            }
            let noise = excess.vagueness();
            if noise > 0.1 && effort != self.efforts[0] {
                effort = self.efforts[0];
            } else if gap <= 2.0 * noise || stalls >= 4 {
                return Err(Unproven::Stability);
            } else {
                let step = self.inverse.solve(&excess.high, 1e-3);
                (self.h, self.witness) = (Hermitian::new(self.h().clone().plus(-1.0, &step.into(), effort)), None);
            }
        }
    }

    /// Whether the closed loop at the start can be proven stable. The precision rises if that needs it.
    pub fn is_stable(&mut self) -> Attempt<bool> {
        loop {
            if let Ok(decay) = self.decay() {
                let decay = self.decay.insert(decay);
                return Ok(self.witness.as_ref().is_some_and(|witness| prove_stability(witness, decay).is_ok()));
            }
            if self.efforts.len() == 1 {
                return Ok(false);
            }
            self.reanchor(None, true)?;
            if self.refactor().is_err() {
                return Ok(false);
            }
        }
    }

    fn judge(&mut self, goal: &Goal<M>) -> std::result::Result<(Radii<M>, Shortfall, bool), Unproven> {
        let decay = self.decay.take().filter(|decay| decay.gap <= GOOD_GAP).map_or_else(|| self.decay(), Ok)?;
        let witness = self.witness.as_ref().ok_or(Unproven::Stability)?;
        let radii = prove(self.given, &self.at, witness, &decay, self.efforts[0])?;
        let mut shortfall = goal.of_solution(&self.y.ball().high, &radii.x);
        if let (Some(radius), Some(own)) = (&radii.gain, &self.at.gain.radius) {
            let gain = goal.of_gain(&self.at.gain.high, &radius.clone().plus(1.0, own));
            shortfall =
                Shortfall { needed: [shortfall.needed[0], gain.needed[1]], wanted: shortfall.wanted.max(gain.wanted) };
        }
        Ok((radii, shortfall, decay.gap <= 0.15))
    }

    /// About the largest residual that would meet the goal.
    fn sufficient_residual(&self, goal: &Goal<M>) -> f64 {
        let h = self.h().diagonal();
        goal.of_solution(&self.y.ball().high, &outer(2.2, &h, &h)).wanted.recip().max(NOTHING)
    }

    /// Iterates for at most `limit` steps, and leaves nothing to go on with. Small matrices are held in place, so that
    /// to take `self` would be to copy them all.
    pub fn run(&mut self, goal: &Goal<M>, limit: usize, progress: Progress<'_>) -> Result<Attempt<Refined<M>>> {
        let (mut sufficient, mut best, mut cause) =
            (self.sufficient_residual(goal), None::<Refined<M>>, Unproven::Nearness(f64::INFINITY));
        let (mut previous, mut least, mut stalls, mut correction) = (f64::INFINITY, f64::INFINITY, 0, 0.0);
        for count in 0..=limit {
            progress.step(count, 2)?;
            let (size, noise, rounding) = (self.at.residual.norm(), self.at.residual.vagueness(), self.at.rounding);
            let (is_noise, can_raise) = (size <= 2.0 * noise, self.efforts.len() > 1);
            let can_renew = self.has_moved && noise > 4.0 * rounding;
            let is_last = count == limit
                || stalls >= 5
                || !(NOTHING..f64::INFINITY).contains(&size)
                || (is_noise && !can_raise && !can_renew);
            // At a large order, more than two terms are too slow for anything but status OK.
            let is_costly = is_noise
                && !can_renew
                && can_raise
                && self.efforts[1].terms > 2
                && self.at.residual.high.shape().0 > crate::linalg::CLOSE_ORDER;
            let mut must_raise = false;
            if size <= sufficient || is_last || is_costly {
                match self.judge(goal) {
                    Ok((radii, shortfall, is_lasting)) => {
                        let is_done = shortfall.wanted <= 1.0 || (is_costly && shortfall.is_enough());
                        let Some(witness) = (if is_done { self.witness.take() } else { self.witness.clone() }) else {
                            break;
                        };
                        let proof = Ok(Proof { witness, is_lasting, radii, shortfall });
                        if is_done {
                            return Ok(Ok(Refined {
                                y: self.y.take(),
                                gain: self.at.gain.take(),
                                closed_loop: self.at.closed_loop.take(),
                                proof,
                                h: None,
                                correction,
                            }));
                        }
                        best = Some(self.snapshot(proof, correction));
                        sufficient = 0.5 * size / shortfall.wanted;
                    }
                    Err(Unproven::Nearness(excess)) => {
                        (cause, sufficient) = (Unproven::Nearness(excess), (0.5 * size / excess).min(sufficient))
                    }
                    Err(Unproven::Stability) if self.is_stale && count < limit => {
                        if let Err(failure) = self.refactor() {
                            return Ok(best.ok_or(failure));
                        }
                        continue;
                    }
                    Err(unproven) => (cause, must_raise) = (unproven, true),
                }
            }
            if is_last || (must_raise && !can_raise) {
                break;
            }
            let is_short = can_raise && rounding > 0.5 * sufficient;
            let advanced = if must_raise || is_noise {
                self.reanchor(None, can_raise && (must_raise || is_short || !can_renew))
            } else {
                let mut step = self.inverse.solve(&self.at.residual.high, 0.1 * sufficient / size);
                let is_slow = step.top() > 0.1 * previous;
                if is_slow && self.is_stale {
                    if let Err(failure) = self.refactor() {
                        return Ok(best.ok_or(failure));
                    }
                    (step, sufficient) =
                        (self.inverse.solve(&self.at.residual.high, 0.0), self.sufficient_residual(goal));
                }
                // The first step from a stabilizing X may overshoot by any amount.
                previous = step.top();
                (stalls, least) = if count > 1 {
                    (if previous >= 0.9 * least { stalls + 1 } else { 0 }, least.min(previous))
                } else {
                    (0, previous)
                };
                (correction, self.is_stale) = (previous / self.y.ball().high.top(), true);
                let step = step.mapped(|entry| -entry);
                // The radius of a long step, or of a slow one, would hide the next. Nor is a step worth adding to
                // an evaluation that is too rough.
                let is_blurred = rounding * self.h().high.top() > 0.01 * previous;
                let raised = is_short && (is_blurred || correction < 1e-9);
                if correction > 0.1 || is_slow || raised || (can_renew && noise > sufficient) {
                    let advanced = self.reanchor(Some(step), raised);
                    sufficient = if correction > 0.1 { self.sufficient_residual(goal) } else { sufficient };
                    advanced
                } else {
                    self.advance(step, if goal.keeps_loop || M::IS_FIXED { 0.0 } else { 0.01 * sufficient })
                }
            };
            if let Err(failure) = advanced {
                return Ok(best.ok_or(failure));
            }
        }
        Ok(Ok(best.unwrap_or_else(|| self.snapshot(Err(cause), correction))))
    }

    fn advance(&mut self, step: M, slack: f64) -> Attempt<()> {
        let Some(shift) = self.at.advance(self.given, &mut self.y, step, self.efforts[0], slack) else {
            return self.reanchor(None, false);
        };
        self.has_moved = true;
        if let Some((decay, witness)) = self.decay.as_mut().zip(self.witness.as_ref()) {
            decay.follow(self.given, witness, &shift);
        }
        Ok(())
    }

    fn snapshot(&self, proof: std::result::Result<Proof<M>, Unproven>, correction: f64) -> Refined<M> {
        let (y, gain, closed_loop) = (self.y.ball().clone(), self.at.gain.clone(), self.at.closed_loop.clone());
        let h = proof.is_err().then(|| self.h().high.clone());
        Refined { y, gain, closed_loop, h, proof, correction }
    }
}
