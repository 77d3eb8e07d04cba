//! From data to a proven solution: a first X, Newton's refinement and the proof, tried in several ways.

mod anchor;
mod audit;
mod goal;
mod marginal;
mod operator;
pub mod quick;
mod refine;
mod reported;
mod solution;
mod start;

pub use crate::diagnosis::singular_weight;
pub use anchor::evaluate;
pub use audit::audit;
pub use goal::{Goal, limits};
pub use operator::Linearization;
pub use reported::{Reported, Truth};
pub use solution::Solution;

use operator::Operator;
use refine::{Inheritance, Newton, Refined};
use solution::Found;
use start::Start;

use crate::diagnosis::{Diagnosis, Symptom, singular_block};
use crate::error::{ErrorKind, Result, error};
use crate::linalg::{CLOSE_ORDER, Dense, Matrix, Pool, Scalar, compiled_here};
use crate::options::{Of, Options, Progress, SolutionKind};
use crate::problem::{Data, Scaling, balanced, flattened, levelled};

/// Enough for a start that is wrong by thirty decades, where each step only halves the error.
const MOST_STEPS: usize = 150;

/// Which solution the caller wants, and how accurate.
#[derive(Clone, Copy)]
pub struct Request {
    /// Which one.
    pub kind: SolutionKind,
    /// The error bound that is enough, or 0 for the last digit.
    pub accuracy: f64,
}

impl Request {
    /// What the options ask for.
    pub fn new<T>(options: &Options<'_, T>) -> Result<Self> {
        match options.accuracy {
            accuracy @ 0.0..1.0 => Ok(Self { kind: options.solution, accuracy }),
            other => Err(error!(Argument, "accuracy is {other}, but must be at least 0 and below 1")),
        }
    }

    /// 1 for the stabilizing solution, and −1 for the anti-stabilizing one.
    pub fn side(self) -> f64 {
        if self.kind == SolutionKind::AntiStabilizing { -1.0 } else { 1.0 }
    }

    fn goal<T: Scalar, M: Dense>(self, data: &Data<T>) -> Goal<M> {
        let units = |of, rows| {
            let grading = data.scaling.result(of);
            M::Real::copy_of(
                grading.shifted(-grading.largest_power()).apply(Matrix::from_fn(rows, data.n, |_, _| 1.0)).view(),
            )
        };
        let is_even = [&data.scaling.equations, &data.scaling.states, &data.scaling.inputs]
            .iter()
            .all(|powers| powers.windows(2).all(|pair| pair[0] == pair[1]));
        Goal {
            accuracy: self.accuracy,
            is_entrywise: true,
            keeps_loop: true,
            units: (!is_even).then(|| [units(Of::Solution, data.n), units(Of::Gain, data.m)]),
        }
    }
}

type Large<T> = Found<T, Matrix<T>>;

/// What the attempts so far have found.
struct Search<'a, T: Scalar> {
    request: Request,
    diagnosis: Diagnosis<'a, T>,
    /// The symptoms that have been looked into.
    examined: Vec<Symptom>,
    /// The best result, which falls short.
    best: Option<Large<T>>,
    /// Scalings that approximate solutions suggest, the most promising last.
    suggestions: Vec<Scaling>,
}

/// The solution of the unscaled `original`.
pub fn solve<T: Scalar>(original: Data<T>, request: Request, progress: Progress<'_>) -> Result<Solution<T>> {
    compiled_here!(|T, original: Data<T>, request: Request, progress: Progress<'_>| -> Result<Solution<T>> {
        let share = if quick::fixed_size::<T>(original.n, original.m).is_some() { 0.5 } else { 0.0 };
        Pool::recycling::<T, _>(original.n, || {
            quick::solve(original, request, progress.between(0.0, share))?
                .or_else(|original| solve_with_care(&original, request, progress.between(share, 1.0)))
        })
    })
}

fn solve_with_care<T: Scalar>(original: &Data<T>, request: Request, progress: Progress<'_>) -> Result<Solution<T>> {
    let may_be_marginal = request.kind == SolutionKind::Marginal;
    let found = find(original, request, if may_be_marginal { progress.part(0, 2) } else { progress });
    let is_settled = match &found {
        Ok(found) => found.refined.proof.is_ok(),
        Err(cause) => !matches!(cause.kind(), ErrorKind::Boundary | ErrorKind::NoConvergence),
    };
    match (may_be_marginal && !is_settled).then(|| marginal::solve(original, request, progress.part(1, 2))) {
        Some(Ok(Some(solution))) => Ok(solution),
        Some(Err(cause)) => Err(cause),
        Some(Ok(None)) => found.map_err(crate::diagnosis::without_marginal)?.into_solution(request.accuracy),
        None => found?.into_solution(request.accuracy),
    }
}

fn balance<T: Scalar>(original: &Data<T>) -> Result<Scaling> {
    balanced(original).map_err(|block| singular_block(original, block))
}

/// The best refinement that any scaling and any start give.
fn find<T: Scalar>(original: &Data<T>, request: Request, progress: Progress<'_>) -> Result<Large<T>> {
    let (balancing, diagnosis) = (balance(original)?, Diagnosis { original, side: request.side() });
    let mut search = Search { request, diagnosis, examined: Vec::new(), best: None, suggestions: Vec::new() };
    let (mut tried, rounds) = (Vec::new(), if original.n > CLOSE_ORDER { 3 } else { 6 });
    for round in 0..rounds {
        search.suggestions.retain(|scaling| !tried.contains(scaling));
        let scaling = match round {
            0 => Some(balancing.clone()),
            2 => Some(original.scaling.clone()).filter(|scaling| !tried.contains(scaling)),
            _ => search.suggestions.pop(),
        };
        let Some(scaling) = scaling else { continue };
        for (index, start) in [None].into_iter().chain(Start::ALL.map(Some)).enumerate() {
            let Some(data) =
                (start.is_some() || search.best.is_some()).then(|| original.scaled(scaling.clone())).flatten()
            else {
                continue;
            };
            let progress = match (round, index) {
                (0, 1) => progress.between(0.0, 0.9),
                _ => progress.between(0.9, 1.0).part(4 * round + index, 4 * rounds),
            };
            // Once anything is proven, another start would only find the same.
            if search.attempt(data, start, progress)? {
                break;
            }
        }
        if let Some(found) = search.best.take_if(|found| found.is_final(round > 0)) {
            return Ok(found);
        }
        tried.push(scaling);
    }
    progress.report(1.0)?;
    let cause = match (!search.is_proven()).then(|| original.scaled(balancing.clone())) {
        Some(data) if data.as_ref().is_none_or(|data| !data.lossy) => {
            search.diagnosis.cause(data.as_ref().unwrap_or(original))
        }
        _ => None,
    };
    match (cause, search.best) {
        (Some(cause), best) if best.is_none() || cause.kind() != ErrorKind::NoConvergence => Err(cause),
        (_, Some(best)) => Ok(best),
        _ if original.scaled(balancing).is_none_or(|data| data.lossy) => {
            Err(error!(NoConvergence, "no solution was found: the data span too wide a range for doubles"))
        }
        _ => Err(error!(
            NoConvergence,
            "no solution was found, and no mode that is unreachable or on the boundary: if there is a solution, it is too ill-conditioned for double precision"
        )),
    }
}

impl<T: Scalar> Large<T> {
    /// The proof bounds all entries alike in the units that it is given. Those that even out X favour its small
    /// entries, those that even out the witness a closed loop far from normality, and the caller's its own bound.
    fn suggestions(&self) -> [Scaling; 3] {
        let (data, Refined { y, h, proof, .. }) = (&self.data, &self.refined);
        let h = proof.as_ref().ok().map(|proof| &proof.witness.h().ball().high).or(h.as_ref()).unwrap_or(&y.high);
        [flattened(data, h), levelled(data, &y.high), flattened(data, &y.high)]
    }

    /// Whether no other scaling is worth trying. Small entries are worth one more, where that is cheap.
    fn is_final(&self, is_retry: bool) -> bool {
        let [x, gain, wanted] = self.rank();
        wanted <= 1.0 || (x.max(gain) <= 1.0 && (is_retry || self.data.n > CLOSE_ORDER)) || self.vanishes()
    }
}

impl<T: Scalar> Search<'_, T> {
    fn is_proven(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.refined.proof.is_ok())
    }

    /// Refines from `start`, or from the best result so far. Returns whether anything was proven.
    fn attempt(&mut self, data: Data<T>, start: Option<Start>, progress: Progress<'_>) -> Result<bool> {
        progress.report(0.0)?;
        let side = self.request.side();
        let (given, is_doubtful) = (data.in_balls(side), !self.is_proven() && !data.lossy);
        let mut watch = |symptom: Symptom| {
            let is_new = is_doubtful && !self.examined.contains(&symptom);
            let cause = is_new.then(|| self.diagnosis.certain(&data, &symptom)).flatten();
            self.examined.extend(is_new.then_some(symptom));
            cause.map_or(Ok(()), Err)
        };
        let first = match start {
            Some(start) => start.run(&data, &given, &mut watch, progress.between(0.0, 0.6))?,
            None => self
                .best
                .as_ref()
                .map(|best| (best.data.scaling.carry(&data.scaling, best.refined.y.high.clone()), None)),
        };
        let Some((x, squarings)) = first else { return Ok(false) };
        let mut operator = Operator::new(data.n, squarings);
        if self.best.is_none() {
            self.suggestions.push(flattened(&data, &x));
        }
        let refined = match Newton::new(&given, &mut operator, x, self.request.accuracy, Inheritance::NONE) {
            Ok(mut newton) => newton.run(&self.request.goal(&data), MOST_STEPS, progress.between(0.7, 1.0))?.ok(),
            Err(_) => None,
        };
        let refined = refined.filter(|refined| refined.y.high.is_finite());
        // At a large order, the other starts cost more than the search for a cause.
        if data.n > CLOSE_ORDER && refined.as_ref().is_none_or(|refined| refined.proof.is_err()) {
            [Symptom::Standstill, Symptom::Growth].into_iter().try_for_each(watch)?;
        }
        let Some(refined) = refined else { return Ok(false) };
        let (is_proven, found) = (refined.proof.is_ok(), Found { data, side, refined, operator: Some(operator) });
        if self.best.as_ref().is_none_or(|best| found.rank() < best.rank()) {
            if !found.is_final(false) {
                self.suggestions.extend(found.suggestions());
            }
            self.best = Some(found);
        }
        Ok(is_proven)
    }
}
