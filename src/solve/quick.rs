//! The ordinary algorithm without its precautions: one scaling, a series for the solves, and two doubles at most.
//! It needs no LAPACK and allocates only matrices. If the proof goes through, no more was needed.

use super::Request;
use super::goal::Goal;
use super::refine::{Newton, Refined};
use super::solution::{Found, Solution};
use super::start::doubling;
use crate::error::Result;
use crate::linalg::{Dense, Eight, Field, Four, Scalar, has_fused_multiply_add, largest};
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

/// Refines `start`, or else a first solution by doubling. `None` unless that is proven well enough for status OK.
pub fn refine<M: Dense>(
    given: &Given<M>,
    series: &mut Series<M>,
    (start, witness): (Option<M>, Option<Witness<M>>),
    goal: &Goal<M>,
    progress: Progress<'_>,
) -> Result<Option<Refined<M>>> {
    let start = match start {
        None if given.side < 0.0 && given.equation == Equation::Dare => None,
        None => doubling::first_solution(given, false, &mut |_| Ok(()), progress.part(0, 2))?.map(|first| first.0),
        start => start,
    };
    let Some(Ok(newton)) = start.map(|start| Newton::new(given, series, start, goal.accuracy, witness)) else {
        return Ok(None);
    };
    let refined = newton.run(goal, QUICK_STEPS, progress.part(1, 2))?.ok();
    Ok(refined.filter(|refined| refined.proof.as_ref().is_ok_and(|proof| proof.shortfall.is_enough())))
}

/// The solution of a small real problem in the caller's units, or the data back if those do not serve.
pub fn solve<T: Scalar>(
    data: Data<T>,
    request: Request,
    progress: Progress<'_>,
) -> Result<std::result::Result<Solution<T>, Data<T>>> {
    fn run<T: Scalar, M: Dense>(
        data: Data<T>,
        request: Request,
        progress: Progress<'_>,
    ) -> Result<std::result::Result<Solution<T>, Data<T>>> {
        let (side, goal) = (request.side(), Goal { accuracy: request.accuracy, is_entrywise: true, units: None });
        let refined = refine::<M>(&data.in_balls(side), &mut Series::new(), (None, None), &goal, progress)?;
        // The derivative will be computed in these units too, and must leave the least entries of X their digits.
        let serves = |refined: &Refined<M>| {
            let (a, e) = (refined.closed_loop.high.top(), data.rounded(Block::E).map_or(1.0, Dense::top));
            let norm = if data.equation == Equation::Care { a * e } else { a * a + e * e };
            let spread = largest((0..data.n).map(|i| refined.y.high.at(i, i).size().recip())) * refined.y.high.top();
            let is_even = |h: &M| norm * h.top() * spread <= 1e8;
            refined
                .proof
                .as_ref()
                .is_ok_and(|proof| proof.shortfall.wanted <= 1.0 && is_even(&proof.witness.h().ball().high))
        };
        match refined.filter(serves) {
            Some(refined) => Found { data, side, refined, operator: None }.into_solution(request.accuracy).map(Ok),
            None => Ok(Err(data)),
        }
    }
    match fixed_size::<T>(data.n, data.m) {
        Some(4) if !T::COMPLEX => run::<T, Four>(data, request, progress),
        Some(_) if !T::COMPLEX => run::<T, Eight>(data, request, progress),
        _ => Ok(Err(data)),
    }
}
