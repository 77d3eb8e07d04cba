//! The audit of a caller's X: prove that it stabilizes, refine a copy, and measure how far that moved.

use super::anchor::evaluate;
use super::operator::Operator;
use super::refine::{Failure, Inheritance, Newton};
use super::solution::{Found, wide};
use super::{Large, Linearization, MOST_STEPS, Reported, Request, Solution, balance, find, marginal, solve_with_care};
use crate::diagnosis::{eigenvalue, singular_weight};
use crate::error::{Error, ErrorKind, Result, error};
use crate::linalg::{CLOSE_ORDER, Dense, Matrix, Pool, Scalar, compiled_here};
use crate::options::{Of, Progress, SolutionKind};
use crate::problem::{Data, Point, check_finite, flattened};
use crate::proof::Ball;

/// The caller's X under one scaling.
struct Examined<T: Scalar> {
    data: Data<T>,
    linearization: Linearization<T>,
    /// Whether its closed loop is proven stable.
    is_stable: bool,
    /// Where Newton's iteration went from there.
    found: Option<Large<T>>,
}

fn examine<T: Scalar>(
    original: &Data<T>,
    data: Data<T>,
    x: &Matrix<T>,
    request: Request,
    progress: Progress<'_>,
) -> Result<std::result::Result<Examined<T>, Failure>> {
    let (side, scaled) = (request.side(), data.scaling.result(Of::Solution).inverse().apply(x.clone()));
    let (given, mut operator) = (data.in_balls::<Matrix<T>>(side), Operator::new(false));
    let is_exact = data.scaling.result(Of::Solution).apply(scaled.clone()) == *x;
    let mut newton = match Newton::new(&given, &mut operator, scaled.clone(), request.accuracy, Inheritance::NONE) {
        Ok(newton) => newton,
        Err(failure) => return Ok(Err(failure)),
    };
    let is_stable = match newton.is_stable() {
        Ok(is_stable) => is_stable && is_exact,
        Err(failure) => return Ok(Err(failure)),
    };
    // The gain of X is wanted to its last digit, which a rough one does not give at once.
    let is_rough = |ball: &Ball<Matrix<T>>| ball.vagueness() > 1e-17 * data.n as f64 * ball.high.top();
    let closer = (is_rough(&newton.at().gain) || is_rough(&newton.at().closed_loop))
        .then(|| evaluate(&given, &scaled, 2).ok())
        .flatten();
    let at = closer.as_ref().unwrap_or(newton.at());
    let point = Point::new(&data, scaled.into(), wide(&at.gain), wide(&at.closed_loop));
    let linearization = Linearization::new(&data, point, Some(&newton.h().high), Some(newton.inverse().clone()));
    drop(closer);

    let refined = newton.run(&request.goal(&data), MOST_STEPS, progress)?.ok().filter(|refined| refined.proof.is_ok());
    drop(newton);
    drop(given);
    let found = refined.and_then(|refined| {
        Some(Found { data: original.scaled(data.scaling.clone())?, side, refined, operator: Some(operator) })
    });
    Ok(Ok(Examined { data, linearization, is_stable, found }))
}

/// A poor scaling can misplace poles, so neither instability nor doubt is accepted before the other scalings
/// have been tried.
fn examine_in_any_units<T: Scalar>(
    original: &Data<T>,
    x: &Matrix<T>,
    request: Request,
    progress: Progress<'_>,
) -> Result<Examined<T>> {
    let (mut doubtful, mut unstable, mut singular) = (None, None::<Error>, false);
    for round in 0..3 {
        let progress =
            if round == 0 { progress.between(0.0, 0.8) } else { progress.between(0.8, 1.0).part(round - 1, 2) };
        progress.report(0.0)?;
        let scaling = match round {
            0 => balance(original)?,
            1 => flattened(original, x),
            _ => original.scaling.clone(),
        };
        let Some(data) = original.scaled(scaling) else { continue };
        let time = data.scaling.time;
        match examine(original, data, x, request, progress)? {
            Ok(examined) if examined.is_stable => return Ok(examined),
            Ok(examined) => _ = doubtful.get_or_insert(examined),
            Err(Failure::Unstable(pole)) => {
                let pole = eigenvalue(original, pole * crate::linalg::times_power_of_two(1.0, -time), 0.0);
                let word = if request.side() > 0.0 { "stabilizing" } else { "anti-stabilizing" };
                unstable.get_or_insert_with(|| {
                    error!(NotStabilizing, "the given X is not {word}: its closed loop has a pole at {pole}")
                });
            }
            Err(Failure::Singular) => singular = true,
            Err(Failure::Unfactored) => {}
        }
    }
    match (unstable, doubtful) {
        (Some(refusal), _) => Err(refusal),
        (None, Some(examined)) => Ok(examined),
        (None, None) if singular => Err(singular_weight(original)),
        (None, None) => Err(error!(NoConvergence, "the Schur form of the given X's closed loop did not converge")),
    }
}

/// The caller's `x` with its distance from the solution or, with `replace`, that solution.
pub fn audit<T: Scalar>(
    original: &Data<T>,
    x: &Matrix<T>,
    replace: bool,
    request: Request,
    progress: Progress<'_>,
) -> Result<Solution<T>> {
    compiled_here!(|T,
                    original: &Data<T>,
                    x: &Matrix<T>,
                    replace: bool,
                    request: Request,
                    progress: Progress<'_>|
     -> Result<Solution<T>> {
        if request.kind != SolutionKind::Marginal {
            return Pool::recycling::<T, _>(original.n, || run(original, x.clone(), replace, request, progress));
        }
        let audited = run(original, x.clone(), replace, request, progress.part(0, 2));
        if audited.as_ref().map_or_else(|cause| cause.kind() == ErrorKind::Cancelled, |audited| audited.is_proven) {
            return audited;
        }
        // An X near a marginal solution has poles on either side of the boundary.
        match solve_with_care(original, request, progress.part(1, 2)) {
            Ok(own) if own.kind == SolutionKind::Marginal => {
                if replace {
                    Ok(own)
                } else {
                    marginal::audit(original, x.clone(), own)
                }
            }
            Err(cause) if cause.kind() == ErrorKind::Cancelled => Err(cause),
            _ => audited,
        }
    })
}

fn run<T: Scalar>(
    original: &Data<T>,
    x: Matrix<T>,
    replace: bool,
    request: Request,
    progress: Progress<'_>,
) -> Result<Solution<T>> {
    let Examined { data, linearization, is_stable, mut found } =
        examine_in_any_units(original, &x, request, progress.between(0.0, 0.9))?;
    let mut warning =
        (!is_stable).then(|| "the stability of the given X's closed loop could not be proven".to_string());
    // Newton's iteration can leave the stable region if G is indefinite, or need another scaling.
    if !found.as_ref().is_some_and(|found| found.is_final(data.n > CLOSE_ORDER)) {
        match find(original, request, progress.between(0.9, 1.0)) {
            Ok(own) if found.as_ref().is_none_or(|found| own.rank() < found.rank()) => found = Some(own),
            Err(cause) if cause.kind() == ErrorKind::Cancelled || (replace && found.is_none()) => return Err(cause),
            Err(cause) if found.is_none() => warning = Some(format!("the error of the given X is unknown: {cause}")),
            _ => {}
        }
    }
    if let Some(found) = found.take_if(|_| replace) {
        drop(linearization);
        return found.into_solution(request.accuracy);
    }

    let measured = |of, value| match found.as_ref().and_then(|found| found.truth(of)) {
        Some(truth) => Reported::measured(value, truth),
        None => Reported::unproven(value),
    };
    let mut x = measured(Of::Solution, x);
    let gain = linearization
        .point
        .feedback
        .as_ref()
        .map(|feedback| data.scaling.result(Of::Gain).apply(feedback.gain.high.clone()));
    let gain = gain.map(|gain| check_finite("K", gain)).transpose()?.map(|gain| measured(Of::Gain, gain));
    if x.value.is_zero() && data.n > 0 && !found.as_ref().is_some_and(Found::vanishes) {
        x.bound = f64::INFINITY;
    }
    if warning.is_none() && !x.bound.is_finite() {
        let cause = found
            .as_ref()
            .and_then(Found::unproven)
            .map(|cause| format!("the error of the given X is unknown: the refined {cause}"));
        warning = Some(cause.unwrap_or_else(|| "the given X is negligible beside the solution".into()));
    }
    let certificate = found.and_then(|found| {
        Some(super::solution::ScaledCertificate { scaling: Some(found.data.scaling.clone()), ..found.certificate()? })
    });
    let kind = if request.side() > 0.0 { SolutionKind::Stabilizing } else { SolutionKind::AntiStabilizing };
    Ok(Solution { data, kind, linearization, x, gain, is_proven: certificate.is_some(), certificate, warning })
}
