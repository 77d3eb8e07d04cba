//! The audit of a caller's X: refine a copy, and measure how far it moved.

use std::sync::Arc;

use super::diagnosis::eigenvalue;
use super::factored::Failure;
use super::newton::refine;
use super::reported::Enclosure;
use super::{Linearization, Reported, Solution, UNVERIFIED, VOUCHED, singular_weight, solve};
use crate::error::{ErrorKind, Result, error};
use crate::linalg::{Matrix, Precision, Scalar, Wide};
use crate::options::{Of, Progress};
use crate::problem::{Data, Point, balanced, check_finite, flattened};

/// The caller's X, scaled, with its closed loop.
struct Given<T> {
    data: Data<T>,
    x: Wide<T>,
    linearization: Linearization<T>,
    verified: bool,
}

/// Factors the closed loop of `x`. A poor scaling can misplace poles, so neither instability nor
/// doubt is accepted before the other scalings have been tried.
fn linearize<T: Scalar>(original: &Data<T>, x: &Matrix<T>, progress: Progress<'_>) -> Result<Given<T>> {
    let (mut doubtful, mut unstable, mut singular) = (None, None, false);
    for round in 0..3 {
        progress.report(f64::from(round) / 3.0)?;
        let scaling = match round {
            0 => balanced(original)?,
            1 => flattened(original, x),
            _ => original.scaling.clone(),
        };
        let Some(data) = original.scaled(scaling) else { continue };
        let x = Wide::from(data.scaling.result(Of::Solution).inverse().apply(x.clone()));
        match Linearization::new(&data, &x) {
            Ok(linearization) => {
                let given = Given { verified: linearization.is_verified(&data, &x), data, x, linearization };
                if given.verified {
                    return Ok(given);
                }
                doubtful.get_or_insert(given);
            }
            Err(Failure::Unstable(pole) | Failure::Marginal(pole)) => {
                unstable.get_or_insert_with(|| eigenvalue(&data, pole, 0.0));
            }
            Err(Failure::Singular) => singular = true,
            Err(Failure::NoSchurForm) => {}
        }
    }
    if let Some(pole) = unstable {
        return Err(error!(NotStabilizing, "the given X is not stabilizing: its closed loop has a pole at {pole}"));
    }
    doubtful.ok_or_else(|| match singular {
        true => singular_weight(original),
        false => error!(NoConvergence, "the Schur form of the given X's closed loop did not converge"),
    })
}

/// The caller's `x` with its distance from the solution or, with `replace`, that solution.
pub fn audit<T: Scalar>(
    original: &Data<T>,
    x: Matrix<T>,
    replace: bool,
    progress: Progress<'_>,
) -> Result<Solution<T>> {
    let Given { data, x: scaled, mut linearization, verified } = linearize(original, &x, progress.between(0.0, 0.3))?;
    let refined = refine(&data, scaled.clone(), linearization.clone(), replace, progress.between(0.3, 0.9))?;
    let refined = refined.ok().filter(|refined| refined.trusted);
    // Newton's iteration can leave the stable region if G is indefinite, or need another scaling.
    let afresh = || solve(original, progress.between(0.9, 1.0));
    if replace {
        drop(linearization);
        return match refined.map(|refined| Solution::refined(data, refined)).transpose()? {
            Some(solution) if solution.warning.is_none() => Ok(solution),
            _ => afresh(),
        };
    }

    let cheapest = Precision::cheapest(data.n);
    if refined.as_ref().is_none_or(|refined| cheapest.is_sliced(data.n) && refined.precision > cheapest) {
        let point = Point::new(&data, &scaled, linearization.point.finest_precision(&data, &scaled.high));
        linearization.point = Arc::new(point.ok_or_else(|| singular_weight(&data))?);
    }
    let mut truth: Option<(Enclosure<T>, Option<Enclosure<T>>)> = refined.map(|refined| {
        let unscaled = |of, enclosure| Reported::unscaled(of, &data.scaling, enclosure);
        (unscaled(Of::Solution, &refined.x), refined.gain.as_ref().map(|gain| unscaled(Of::Gain, gain)))
    });
    let mut warning =
        (!verified).then(|| "the stability of the given X's closed loop could not be verified".to_string());
    if !truth.as_ref().is_some_and(|(x, _)| x.vagueness() <= VOUCHED / 2.0) {
        match afresh() {
            Ok(own) if truth.as_ref().is_none_or(|(x, _)| own.x.bound < x.vagueness()) => {
                truth = Some((own.x.into(), own.gain.map(Into::into)))
            }
            Err(cause) if cause.kind() == ErrorKind::Cancelled => return Err(cause),
            Err(cause) => (truth, warning) = (None, Some(format!("the error of the given X is unknown: {cause}"))),
            _ => {}
        }
    }

    let (true_x, true_gain) = truth.unzip();
    let x = Reported::given(Of::Solution, &data, x, true_x.as_ref());
    let gain = linearization
        .point
        .feedback
        .as_ref()
        .map(|feedback| data.scaling.result(Of::Gain).apply(feedback.gain.high.clone()));
    let gain = gain
        .map(|gain| check_finite("K", gain))
        .transpose()?
        .map(|gain| Reported::given(Of::Gain, &data, gain, true_gain.flatten().as_ref()));
    if warning.is_none() && !x.bound.is_finite() {
        warning =
            Some(if x.error.is_finite() { "the given X is negligible beside the solution" } else { UNVERIFIED }.into());
    }
    Ok(Solution { data, linearization, x, gain, warning })
}
