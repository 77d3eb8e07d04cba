//! The audit of a caller's X: prove that it stabilizes, refine a copy, and measure how far that moved.

use super::anchor::evaluate;
use super::operator::Operator;
use super::quick::{QUICK_STEPS, fixed_size};
use super::refine::{Attempt, Failure, Inheritance, Inverse, Newton};
use super::solution::{Found, wide};
use super::{Goal, Linearization, MOST_STEPS, Reported, Request, Solution, balance, find, marginal, solve_with_care};
use crate::diagnosis::{eigenvalue, singular_weight};
use crate::error::{Error, ErrorKind, Result, broken, error};
use crate::linalg::{CLOSE_ORDER, Dense, Eight, Four, Matrix, Pool, Scalar, compiled_here};
use crate::lyapunov::Series;
use crate::options::{Of, Progress, SolutionKind};
use crate::problem::{Data, Point, check_finite, flattened};
use crate::proof::Ball;

/// The caller's X under one scaling.
struct Examined<T: Scalar, M: Dense> {
    /// The scaled data, unless `found` holds them.
    data: Option<Data<T>>,
    linearization: Linearization<T>,
    /// Whether its closed loop is proven stable.
    is_stable: bool,
    /// Where Newton's iteration went from there.
    found: Option<Found<T, M>>,
}

/// What is asked of an audit.
#[derive(Clone, Copy)]
struct Audit<'a, T> {
    original: &'a Data<T>,
    x: &'a Matrix<T>,
    replace: bool,
    request: Request,
}

impl<T: Scalar> Audit<'_, T> {
    /// `kept` gives what the derivative can use of the `inverse`.
    fn examine<M: Dense, S: Inverse<M>>(
        self,
        data: Data<T>,
        inverse: &mut S,
        kept: fn(&S) -> Option<Operator<T>>,
        progress: Progress<'_>,
    ) -> Result<Attempt<Examined<T, M>>> {
        let Self { x, replace, request, .. } = self;
        let (side, scaled) = (request.side(), data.scaling.result(Of::Solution).inverse().apply(x.clone()));
        let (given, is_exact) =
            (data.in_balls::<M>(side), data.scaling.result(Of::Solution).apply(scaled.clone()) == *x);
        let mut newton = Newton::new(&given, inverse, M::copy_of(scaled.view()), request.accuracy, Inheritance::NONE);
        let (is_stable, newton) = match newton.as_mut().map(|newton| (newton.is_stable(), newton)) {
            Ok((Ok(is_stable), newton)) => (is_stable && is_exact, newton),
            Ok((Err(failure), _)) | Err(&mut failure) => return Ok(Err(failure)),
        };
        // The gain of X is wanted to its last digit, which a rough one does not give at once.
        let is_rough = |ball: &Ball<M>| ball.vagueness() > 1e-17 * data.n as f64 * ball.high.top();
        let closer = (is_rough(&newton.at().gain) || is_rough(&newton.at().closed_loop))
            .then(|| evaluate(&data.in_balls::<Matrix<T>>(side), &scaled, 2).ok())
            .flatten();
        let [gain, closed_loop] = match closer {
            Some(at) => [&at.gain, &at.closed_loop].map(wide),
            None => [&newton.at().gain, &newton.at().closed_loop].map(wide),
        };
        let point = Point::new(&data, scaled.into(), gain, closed_loop);
        let linearization = Linearization::new(&data, point, Some(&newton.h().high), kept(newton.inverse()));

        let (goal, steps) =
            (Goal { keeps_loop: replace, ..request.goal(&data) }, if M::IS_FIXED { QUICK_STEPS } else { MOST_STEPS });
        let refined = newton.run(&goal, steps, progress)?.ok().filter(|refined| refined.proof.is_ok());
        let operator = kept(newton.inverse());
        let (data, found) = match refined {
            Some(refined) => (None, Some(Found { data, side, refined, operator })),
            None => (Some(data), None),
        };
        Ok(Ok(Examined { data, linearization, is_stable, found }))
    }

    /// The first round alone, on matrices of fixed size. `None` unless it leaves nothing to be desired.
    fn quickly<M: Dense>(self, progress: Progress<'_>) -> Result<Option<Solution<T>>> {
        let Some(data) = self.original.scaled(balance(self.original)?) else { return Ok(None) };
        let examined = self.examine::<M, _>(data, &mut Series::new(), |_| None, progress)?.ok();
        let is_final = |found: &Found<T, M>| found.refined.meets_goal();
        let examined = examined.filter(|examined| examined.is_stable && examined.found.as_ref().is_some_and(is_final));
        examined.map(|examined| self.conclude(examined, None)).transpose()
    }

    /// A poor scaling can misplace poles, so neither instability nor doubt is accepted before the other scalings
    /// have been tried.
    fn examine_in_any_units(self, progress: Progress<'_>) -> Result<Examined<T, Matrix<T>>> {
        let Self { original, x, request, .. } = self;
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
            match self.examine(data, &mut Operator::unknown(original.n), |operator| Some(operator.clone()), progress)? {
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

    fn run(self, progress: Progress<'_>) -> Result<Solution<T>> {
        let Self { original, replace, request, .. } = self;
        let size = fixed_size::<T>(original.n, original.m);
        let share = if size.is_some() { 0.5 } else { 0.0 };
        let quick = match size {
            Some(4) if !T::COMPLEX => self.quickly::<Four>(progress.between(0.0, share))?,
            Some(_) if !T::COMPLEX => self.quickly::<Eight>(progress.between(0.0, share))?,
            _ => None,
        };
        if let Some(solution) = quick {
            return Ok(solution);
        }
        let progress = progress.between(share, 1.0);
        let (mut examined, mut warning) = (self.examine_in_any_units(progress.between(0.0, 0.9))?, None);
        let found = &mut examined.found;
        // Newton's iteration can leave the stable region if G is indefinite, or need another scaling.
        if !found.as_ref().is_some_and(|found| found.is_final(original.n > CLOSE_ORDER)) {
            match find(original, request, progress.between(0.9, 1.0)) {
                Ok(own) if found.as_ref().is_none_or(|found| own.rank() < found.rank()) => {
                    examined.data = found.replace(own).map(|found| found.data).or(examined.data);
                }
                Err(cause) if cause.kind() == ErrorKind::Cancelled || (replace && found.is_none()) => {
                    return Err(cause);
                }
                Err(cause) if found.is_none() => {
                    warning = Some(format!("the error of the given X is unknown: {cause}"))
                }
                _ => {}
            }
        }
        self.conclude(examined, warning)
    }

    fn conclude<M: Dense>(self, examined: Examined<T, M>, warning: Option<String>) -> Result<Solution<T>> {
        let (Self { x, replace, request, .. }, Examined { data, linearization, is_stable, mut found }) =
            (self, examined);
        let mut warning = warning
            .or_else(|| (!is_stable).then(|| "the stability of the given X's closed loop could not be proven".into()));
        if let Some(found) = found.take_if(|_| replace) {
            drop(linearization);
            return found.into_solution(request.accuracy);
        }

        let scaled = data.as_ref().or(found.as_ref().map(|found| &found.data)).unwrap_or_else(|| broken("no data"));
        let measured = |of, value| match found.as_ref().and_then(|found| found.truth(of)) {
            Some(truth) => Reported::measured(value, truth),
            None => Reported::unproven(value),
        };
        let mut x = measured(Of::Solution, x.clone());
        let gain = linearization
            .point
            .feedback
            .as_ref()
            .map(|feedback| scaled.scaling.result(Of::Gain).apply(feedback.gain.high.clone()));
        let gain = gain.map(|gain| check_finite("K", gain)).transpose()?.map(|gain| measured(Of::Gain, gain));
        if x.value.is_zero() && scaled.n > 0 && !found.as_ref().is_some_and(Found::vanishes) {
            x.bound = f64::INFINITY;
        }
        if warning.is_none() && !x.bound.is_finite() {
            let cause = found
                .as_ref()
                .and_then(Found::unproven)
                .map(|cause| format!("the error of the given X is unknown: the refined {cause}"));
            warning = Some(cause.unwrap_or_else(|| "the given X is negligible beside the solution".into()));
        }
        let certificate = found.as_ref().and_then(|found| {
            Some(super::solution::ScaledCertificate {
                scaling: Some(found.data.scaling.clone()),
                ..found.certificate()?
            })
        });
        let data = data.or(found.map(|found| found.data)).unwrap_or_else(|| broken("no data"));
        let kind = if request.side() > 0.0 { SolutionKind::Stabilizing } else { SolutionKind::AntiStabilizing };
        Ok(Solution { data, kind, linearization, x, gain, is_proven: certificate.is_some(), certificate, warning })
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
        let audit = Audit { original, x, replace, request };
        if request.kind != SolutionKind::Marginal {
            return Pool::recycling::<T, _>(original.n, || audit.run(progress));
        }
        let audited = audit.run(progress.part(0, 2));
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
