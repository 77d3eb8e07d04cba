//! A full evaluation of the equation at some Y, with no more effort than it needs.

use super::goal::efforts;
use super::refine::{Attempt, Failure};
use crate::linalg::{Dense, EPS};
use crate::options::Equation;
use crate::proof::{Ball, Effort, Enclosed, Given, Hermitian};

/// Encloses the equation with the first of the `efforts`. That is done again, from a better guess or with more effort,
/// until the divisor is proven regular and the closed loop has about all its digits.
pub fn anchor<M: Dense>(
    given: &Given<M>,
    y: &Hermitian<M>,
    mut guess: Option<Ball<M>>,
    efforts: &mut &'static [Effort],
) -> Attempt<Enclosed<M>> {
    let (n, mut previous) = (given.a.high.shape().0, f64::INFINITY);
    let least = if given.equation == Equation::Dare { 1e-3 } else { 0.0 };
    loop {
        let can_raise = efforts.len() > 1;
        let Some(mut at) = Enclosed::new(given, y, guess.take(), efforts[0]) else {
            *efforts = can_raise.then(|| &efforts[1..]).ok_or(Failure::Singular)?;
            continue;
        };
        at.residual.high.top().is_finite().then_some(()).ok_or(Failure::Singular)?;
        let blur = at.closed_loop.vagueness();
        let is_sharp = efforts[0].terms == 1 || blur <= n as f64 * EPS * at.closed_loop.high.top().max(least);
        if is_sharp || !(can_raise || blur < 0.5 * previous) {
            return Ok(at);
        }
        // A better guess helps only while the guess is poor.
        let is_poor = !can_raise || at.guess_error > 1e-8;
        (*efforts, previous) =
            if blur < 0.5 * previous && is_poor { (*efforts, blur) } else { (&efforts[1..], f64::INFINITY) };
        guess = Some(at.take_guess(given));
    }
}

/// The equation at a fixed `y`, from this `level` of effort on.
pub fn evaluate<M: Dense>(given: &Given<M>, y: &M, level: usize) -> Attempt<Enclosed<M>> {
    let (y, mut efforts) = (Hermitian::new(y.clone().into()), &efforts::<M>(y.shape().0)[level..]);
    let mut at = anchor(given, &y, None, &mut efforts)?;
    if at.residual.vagueness() > 1e3 * at.rounding || at.gain.vagueness() > EPS * at.gain.high.top() {
        return anchor(given, &y, Some(at.take_guess(given)), &mut efforts);
    }
    Ok(at)
}
