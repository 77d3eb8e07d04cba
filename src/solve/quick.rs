//! The ordinary algorithm without its precautions: one scaling, a series for the solves, and two doubles at most.
//! It needs no LAPACK and allocates only matrices. If the proof goes through, no more was needed.

use super::goal::Goal;
use super::refine::{Attempt, Failure, Inheritance, Inverse, Newton, Refined, is_modest};
use super::solution::{Found, Solution};
use super::start::doubling;
use super::{Request, balance};
use crate::error::Result;
use crate::linalg::{Dense, Eight, Field, Form, Four, Scalar, has_fused_multiply_add, largest, vectorized};
use crate::lyapunov::Series;
use crate::options::{Block, Equation, Progress};
use crate::problem::Data;
use crate::proof::{Given, Witness};

/// The most Newton steps and new evaluations from one start.
pub const QUICK_STEPS: usize = 10;

/// The size of the fixed matrices that hold a problem, if any do.
pub fn fixed_size<T: Scalar>(n: usize, m: usize) -> Option<usize> {
    [4, 8].into_iter().find(|&size| !T::COMPLEX && n > 0 && n.max(m) <= size && has_fused_multiply_add())
}

/// `y` after a Newton step in working precision, for which the `series` is prepared. That is far cheaper than a
/// step between enclosures, and often leaves nothing to do but the proof.
fn corrected<M: Dense>(given: &Given<M>, series: &mut Series<M>, y: M) -> Option<M> {
    let plant = given.plant.as_ref()?;
    let (closed_loop, residual) = vectorized(
        #[inline(always)]
        || {
            let mut divisor = plant.r.high.clone();
            if given.equation == Equation::Dare {
                divisor.add_product(1.0, Form::Plain, &plant.b_adjoint.high.times(&y), &given.input.high, false);
            }
            let gain = divisor.inverse()?.times(&given.dividend(&y));
            let (mut closed_loop, mut residual) = (given.a.high.clone(), given.q.high.clone());
            closed_loop.add_product(-1.0, Form::Plain, &given.input.high, &gain, false);
            let weighted =
                plant.s_adjoint.iter().fold(plant.r.high.times(&gain), |sum, cross| sum.plus(-2.0, &cross.high));
            residual.add_product(1.0, Form::Adjoint, &gain, &weighted, false);
            let by_e = given.e.as_ref().map(|[e, _]| y.times(&e.high));
            let by_e = by_e.as_ref().unwrap_or(&y);
            if given.equation == Equation::Care {
                residual = residual.plus(2.0, &M::product(Form::Adjoint, &closed_loop, by_e));
            } else {
                residual.add_product(1.0, Form::Adjoint, &closed_loop, &y.times(&closed_loop), false);
                match &given.e {
                    Some([_, adjoint]) => residual.add_product(-1.0, Form::Plain, &adjoint.high, by_e, false),
                    None => residual = residual.plus(-1.0, &y),
                }
            }
            // Twice the Hermitian part.
            Some((closed_loop, residual.adjoint().plus(1.0, &residual)))
        },
    )?;
    Inverse::prepare(series, given, &closed_loop).ok()?;
    Some(y.plus(-0.5, &Inverse::solve(series, &residual, 1e-6)))
}

/// Refines `start`, or else a first solution by doubling.
pub fn refine<M: Dense>(
    given: &Given<M>,
    series: &mut Series<M>,
    (start, witness): (Option<M>, Option<Witness<M>>),
    goal: &Goal<M>,
    progress: Progress<'_>,
) -> Result<Attempt<Refined<M>>> {
    let is_prepared = start.is_some() && given.plant.is_some() && is_modest(goal.accuracy, given.a.high.shape().0);
    let start = match start {
        None if given.side < 0.0 && given.equation == Equation::Dare => None,
        None => doubling::first_solution(given, false, &mut |_| Ok(()), progress.part(0, 2))?.map(|first| first.0),
        Some(start) if is_prepared => corrected(given, series, start),
        start => start,
    };
    let Some(start) = start else { return Ok(Err(Failure::Unfactored)) };
    match &mut Newton::new(given, series, start, goal.accuracy, Inheritance { witness, is_prepared }) {
        Ok(newton) => newton.run(goal, QUICK_STEPS, progress.part(1, 2)),
        Err(failure) => Ok(Err(*failure)),
    }
}

/// The solution of a small real problem, in the caller's units or else in balanced ones. The data come back if
/// neither serve.
pub fn solve<T: Scalar>(
    data: Data<T>,
    request: Request,
    progress: Progress<'_>,
) -> Result<std::result::Result<Solution<T>, Data<T>>> {
    fn run<T: Scalar, M: Dense>(
        mut data: Data<T>,
        request: Request,
        progress: Progress<'_>,
    ) -> Result<std::result::Result<Solution<T>, Data<T>>> {
        let side = request.side();
        let solved = |data: &Data<T>, start: Option<M>, part: usize| {
            let (given, goal) = (data.in_balls(side), request.goal(data));
            refine::<M>(&given, &mut Series::new(), (start, None), &goal, progress.part(part, 2))
        };
        // The derivative will be computed in these units too, and must leave the least entries of X their digits.
        let is_even = |refined: &Refined<M>| {
            let (a, e) = (refined.closed_loop.high.top(), data.rounded(Block::E).map_or(1.0, Dense::top));
            let norm = if data.equation == Equation::Care { a * e } else { a * a + e * e };
            let spread = largest((0..data.n).map(|i| refined.y.high.at(i, i).size().recip())) * refined.y.high.top();
            refined.proof.as_ref().is_ok_and(|proof| norm * proof.witness.h().ball().high.top() * spread <= 1e8)
        };
        let mut refined = match solved(&data, None, 0)? {
            Ok(refined) if refined.meets_goal() => refined,
            _ => return Ok(Err(data)),
        };
        if !is_even(&refined) {
            let Some(balanced) = balance(&data).ok().and_then(|scaling| data.scaled(scaling)) else {
                return Ok(Err(data));
            };
            let start = data.scaling.carry(&balanced.scaling, refined.y.high.to_matrix::<T>());
            match solved(&balanced, Some(M::copy_of(start.view())), 1)? {
                Ok(again) if again.meets_goal() => (data, refined) = (balanced, again),
                _ => return Ok(Err(data)),
            }
        }
        Found { data, side, refined, operator: None }.into_solution(request.accuracy).map(Ok)
    }
    match fixed_size::<T>(data.n, data.m) {
        Some(4) if !T::COMPLEX => run::<T, Four>(data, request, progress),
        Some(_) if !T::COMPLEX => run::<T, Eight>(data, request, progress),
        _ => Ok(Err(data)),
    }
}
