//! A full evaluation of the equation at some Y, with no more effort than it needs.

use super::goal::efforts;
use super::refine::{Attempt, Failure};
use crate::linalg::{Dense, EPS, Form, vectorized};
use crate::options::Equation;
use crate::proof::{Ball, Centre, Effort, Enclosed, Given, Guess};

/// About the gain at `y`, or the closed loop where that is a quotient. Zero if working precision cannot tell.
pub fn first_guess<M: Dense>(given: &Given<M>, y: &M) -> Guess<M> {
    vectorized(
        #[inline(always)]
        || {
            let (divisor, dividend) = match &given.plant {
                None if given.is_quotient() => (given.input.high.times(y).shifted(1.0), given.a.high.clone()),
                None => return Guess { gain: Ball::zeros(0, 0), inverse: None },
                Some(plant) => {
                    let (half, mut divisor) = (plant.b_adjoint.high.times(y), plant.r.high.clone());
                    let gain = if given.equation == Equation::Care {
                        if let Some([e, _]) = &given.e { half.times(&e.high) } else { half }
                    } else {
                        divisor.add_product(1.0, Form::Plain, &half, &given.input.high, false);
                        half.times(&given.a.high)
                    };
                    (divisor, plant.s_adjoint.iter().fold(gain, |gain, cross| gain.plus(1.0, &cross.high)))
                }
            };
            let (inverse, (rows, cols)) = (divisor.inverse(), dividend.shape());
            let gain = if let Some(inverse) = &inverse { inverse.times(&dividend) } else { M::zeros(rows, cols) };
            Guess { gain: gain.into(), inverse }
        },
    )
}

/// Encloses the equation at a `centre` that was made with the first of the `efforts`. It is made again, from a better
/// guess or with more effort, until the divisor is proven regular and the closed loop has about all its digits.
/// `None` if the divisor seems singular, or something overflows.
pub fn anchor<M: Dense>(
    given: &Given<M>,
    centre: &mut Centre<M>,
    efforts: &mut &'static [Effort],
) -> Option<Enclosed<M>> {
    let (n, mut previous) = (given.a.high.shape().0, f64::INFINITY);
    let least = if given.equation == Equation::Dare { 1e-3 } else { 0.0 };
    loop {
        let (enclosed, can_raise) = (centre.enclose(given), efforts.len() > 1);
        let guess = if let Some(at) = &enclosed {
            at.residual.high.top().is_finite().then_some(())?;
            let blur = at.closed_loop.vagueness();
            let is_sharp = efforts[0].terms == 1 || blur <= n as f64 * EPS * at.closed_loop.high.top().max(least);
            if is_sharp || !(can_raise || blur < 0.5 * previous) {
                return enclosed;
            }
            // A better guess helps only while the guess is poor.
            let is_poor = || !can_raise || centre.guess_error(given, at) > 1e-8;
            (*efforts, previous) =
                if blur < 0.5 * previous && is_poor() { (*efforts, blur) } else { (&efforts[1..], f64::INFINITY) };
            at.guess(given)
        } else {
            *efforts = can_raise.then(|| &efforts[1..])?;
            first_guess(given, &centre.y().high)
        };
        drop(enclosed);
        centre.release();
        *centre = Centre::new(given, centre.take_y(), guess, efforts[0]);
    }
}

/// The equation at a fixed `y`, from this `level` of effort on.
pub fn evaluate<M: Dense>(given: &Given<M>, y: &M, level: usize) -> Attempt<Enclosed<M>> {
    let mut efforts = &efforts::<M>(y.shape().0)[level..];
    let mut centre = Centre::new(given, y.clone().into(), first_guess(given, y), efforts[0]);
    let at = anchor(given, &mut centre, &mut efforts).ok_or(Failure::Singular)?;
    if at.residual.vagueness() > 1e3 * centre.rounding() || at.gain.vagueness() > EPS * at.gain.high.top() {
        centre = Centre::new(given, centre.take_y(), at.guess(given), efforts[0]);
        return anchor(given, &mut centre, &mut efforts).ok_or(Failure::Singular);
    }
    Ok(at)
}
