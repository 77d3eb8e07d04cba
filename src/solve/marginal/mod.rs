//! The maximal solution, where its closed loop has poles on the boundary: those modes are taken out, and the
//! rest is an ordinary problem.

mod apart;
mod deflation;

use apart::Apart;
use deflation::{Deflation, Removed};

use super::anchor::evaluate;
use super::solution::wide;
use super::{Linearization, Reported, Request, Solution, balance, find};
use crate::diagnosis::{Diagnosis, boundary, eigenvalue, listed, singular_weight, states, unseen_words};
use crate::error::{ErrorKind, Result};
use crate::linalg::{Dense, EPS, Gather, Lu, Matrix, Scalar, hermitian_product, product};
use crate::options::{Block, Equation, Of, Progress, SolutionKind};
use crate::problem::{Data, Point, check_finite};

/// The stabilizing solution of what is left, if it is proven.
fn solve_rest<T: Scalar>(rest: &Data<T>, request: Request, progress: Progress<'_>) -> Result<Option<Solution<T>>> {
    match find(rest, request, progress).and_then(|found| found.into_solution(request.accuracy)) {
        Ok(solution) => Ok(Some(solution).filter(|solution| solution.is_proven)),
        Err(cause) if cause.kind() == ErrorKind::Cancelled => Err(cause),
        Err(_) => Ok(None),
    }
}

/// A marginal solution with the value `x`. Its gain is evaluated unless it is given. The derivative exists for
/// the states that are `kept`.
fn assemble<T: Scalar>(
    original: &Data<T>,
    x: Reported<T>,
    gain: Option<Reported<T>>,
    kept: Option<Vec<usize>>,
    warning: String,
) -> Result<Solution<T>> {
    let data = original
        .scaled(balance(original)?)
        .filter(|data| !data.lossy)
        .or_else(|| original.scaled(original.scaling.clone()));
    let data = data.ok_or_else(|| singular_weight(original))?;
    let scaled = data.scaling.result(Of::Solution).inverse().apply(x.value.clone());
    let at = evaluate(&data.in_balls::<Matrix<T>>(1.0), &scaled, 2).map_err(|_| singular_weight(&data))?;
    let evaluated =
        || check_finite("K", data.scaling.result(Of::Gain).apply(at.gain.high.clone())).map(Reported::unproven);
    let gain = data.is_plant().then(|| gain.map_or_else(evaluated, Ok)).transpose()?;
    let point = Point::new(&data, scaled.into(), wide(&at.gain), wide(&at.closed_loop));
    let (linearization, is_proven) = (Linearization::marginal(point, kept), x.bound.is_finite());
    Ok(Solution {
        data,
        kind: SolutionKind::Marginal,
        linearization,
        x,
        gain,
        is_proven,
        certificate: None,
        warning: Some(warning),
    })
}

/// Up to three eigenvalues in words.
fn named<T: Scalar>(data: &Data<T>, values: impl Iterator<Item = num_complex::Complex64>) -> String {
    let mut names = Vec::new();
    values.map(|value| eigenvalue(data, value, 0.0)).for_each(|name| {
        if !names.contains(&name) {
            names.push(name)
        }
    });
    let more = if names.len() > 3 { " and others" } else { "" };
    format!("{}{more}", names[..names.len().min(3)].join(" and "))
}

fn lead<T>(data: &Data<T>) -> String {
    format!("marginal solution: the gain leaves poles on the {}", boundary(data.equation))
}

fn apart_words<T: Scalar>(data: &Data<T>, apart: &Apart) -> String {
    format!(
        "The mode at {}, in {}, {}",
        named(data, apart.values.iter().copied()),
        listed("state", &apart.unseen),
        unseen_words(data, true)
    )
}

fn removed_words<T: Scalar>(data: &Data<T>, removed: &[Removed], in_whole: impl Fn(&Removed) -> String) -> String {
    let zero = if data.is_filter {
        "is a zero of the outputs' spectral density"
    } else {
        "is a zero of the cost's spectral density"
    };
    let kinds = [(true, unseen_words(data, false)), (false, zero)].into_iter().filter_map(|(is_unseen, fault)| {
        let modes = || removed.iter().filter(|mode| mode.is_unseen == is_unseen);
        Some(format!(
            "The mode at {}, {}, {fault}",
            named(data, modes().map(|mode| mode.value)),
            in_whole(modes().next()?)
        ))
    });
    kinds.gather().join(". ")
}

/// Deflates until what is left has a stabilizing solution that is not itself at the boundary.
fn deflate<T: Scalar>(
    data: &Data<T>,
    tolerance: f64,
    request: Request,
    progress: Progress<'_>,
) -> Result<Option<(Deflation<T>, Solution<T>)>> {
    let Some(mut deflation) = Deflation::new(data) else { return Ok(None) };
    // Looking for zeros takes the QZ algorithm, which a well-conditioned rest makes needless.
    let mut has_tried = false;
    loop {
        progress.report(0.0)?;
        if deflation.remove_unseen(tolerance) {
            continue;
        }
        let mut rest = None;
        if !std::mem::replace(&mut has_tried, true) && !deflation.removed.is_empty() {
            rest = solve_rest(&deflation.rest, request, progress.between(0.0, 0.0))?;
        }
        if rest.as_ref().is_none_or(|rest| rest.linearization.condition > 1e5) && deflation.remove_zero(tolerance) {
            continue;
        }
        if rest.is_none() && !deflation.removed.is_empty() {
            rest = solve_rest(&deflation.rest, request, progress)?;
        }
        return Ok(rest.map(|rest| (deflation, rest)));
    }
}

/// The error of an approximate `x`, from the same deflation of the equation that this error solves. Taking X₀ off X
/// cancels digits, and that equation has nothing left to cancel.
fn correction<T: Scalar>(data: &Data<T>, x: &Matrix<T>, removed: &[Removed], request: Request) -> Option<Matrix<T>> {
    let at = evaluate(&data.in_balls::<Matrix<T>>(1.0), x, 2).ok()?;
    let input = match (data.rounded(Block::B), data.equation) {
        (Some(b), Equation::Dare) => {
            (Block::R, hermitian_product(b.h(), &product(x, b)).plus(1.0, &data[Block::R].high))
        }
        (Some(_), Equation::Care) => (Block::R, data[Block::R].high.clone()),
        (None, Equation::Care) => (Block::G, data[Block::G].high.clone()),
        (None, Equation::Dare) => {
            let g = &data[Block::G].high;
            (Block::G, Lu::equilibrated(product(g, x).shifted(1.0))?.solve(g.clone()).hermitian_part())
        }
    };
    let unchanged = [Block::B, Block::E].into_iter().filter_map(|block| Some((block, data.rounded(block)?.clone())));
    let blocks = [(Block::A, at.closed_loop.high), (Block::Q, at.residual.high.hermitian_part()), input];
    let mut deflation = Deflation::new(&data.of_blocks(blocks.into_iter().chain(unchanged)))?;
    removed.iter().all(|mode| deflation.remove_known(mode.value)).then_some(())?;
    let rest = solve_rest(&deflation.rest, Request { accuracy: 1e-3, ..request }, Progress::silent()).ok()??;
    Some(deflation.solution(&rest.x.value)).filter(|correction| correction.max_norm() <= 1e-7 * x.max_norm())
}

/// `x` corrected, and without what rounding has left of a zero, which could be the largest entry in the caller's units.
fn polished<T: Scalar>(data: &Data<T>, x: Matrix<T>, removed: &[Removed], request: Request) -> Matrix<T> {
    let x = correction(data, &x, removed, request).iter().fold(x, |x, error| x.plus(1.0, error));
    let (dust, sizes) = (16.0 * EPS * x.top(), x.row_sizes());
    Matrix::from_fn(data.n, data.n, |i, j| if sizes[i].min(sizes[j]) <= dust { T::ZERO } else { x[(i, j)] })
}

/// The maximal solution, or `None` if none with poles on the boundary is found.
pub fn solve<T: Scalar>(original: &Data<T>, request: Request, progress: Progress<'_>) -> Result<Option<Solution<T>>> {
    // Without reach there is no maximal solution: the unreached mode's part of X can be anything.
    if let Some(cause) = (Diagnosis { original, side: 1.0 }).not_stabilizable() {
        return Err(cause);
    }
    let (n, apart, inputs) = (original.n, Apart::new(original), (0..original.m).gather());
    let (reduced, kept) = apart.as_ref().map(|apart| (apart.reduced(original), apart.kept.clone())).unzip();
    let (problem, kept) = (reduced.as_ref().unwrap_or(original), kept.unwrap_or_else(|| (0..n).gather()));
    let exact_words = apart.as_ref().map(|apart| format!(". {}", apart_words(original, apart))).unwrap_or_default();

    if let Some(rest) =
        reduced.as_ref().map(|rest| solve_rest(rest, request, progress.part(0, 5))).transpose()?.flatten()
    {
        let (x, gain) =
            (rest.x.padded((n, n), &kept, &kept), rest.gain.map(|gain| gain.padded((original.m, n), &inputs, &kept)));
        let warning = format!(
            "{}{exact_words}. The error bounds are proven{}",
            lead(original),
            rest.warning.map(|warning| format!(", but {warning}")).unwrap_or_default()
        );
        return assemble(original, x, gain, Some(kept), warning).map(Some);
    }

    // Balancing undoes a poor choice of units, but can magnify an isolated rounding error, which the caller's units do not.
    let least = 500.0 * EPS * (problem.n as f64 / 10.0).max(1.0);
    let trials = [(true, least), (false, least), (true, least.max(1e-11)), (false, least.max(1e-11))];
    for (index, (is_balanced, tolerance)) in trials.into_iter().enumerate() {
        let scaling = if is_balanced { balance(problem)? } else { problem.scaling.clone() };
        let Some(data) = problem.scaled(scaling).filter(|data| !data.lossy) else { continue };
        let Some((deflation, rest)) = deflate(&data, tolerance, request, progress.part(index + 1, 5))? else {
            continue;
        };
        let x = deflation.solution(&rest.x.value);
        let x = if deflation.removed.iter().all(|mode| mode.is_unseen) {
            x
        } else {
            polished(&data, x, &deflation.removed, request)
        };
        let x = check_finite("X", data.scaling.result(Of::Solution).apply(x))?;
        let in_whole = |mode: &Removed| {
            let (mut vector, mut powers) = (crate::linalg::filled(n, 0.0.into()), crate::linalg::filled(n, 0));
            kept.iter()
                .enumerate()
                .for_each(|(i, &state)| (vector[state], powers[state]) = (mode.vector[i], data.scaling.states[i]));
            states(&vector, &powers)
        };
        let (words, defect) = (removed_words(&data, &deflation.removed, in_whole), deflation.defect.max(EPS));
        let warning = format!(
            "{}{exact_words}. {words}. This holds for data within {defect:.0e} of the given ones, so X has no error bound",
            lead(original)
        );
        return assemble(original, Reported::unproven(x.padded((n, n), &kept, &kept)), None, None, warning).map(Some);
    }
    Ok(None)
}

/// The caller's `x`, measured against our `own` marginal solution.
pub fn audit<T: Scalar>(original: &Data<T>, x: Matrix<T>, own: Solution<T>) -> Result<Solution<T>> {
    let distance =
        x.clone().plus(-1.0, &own.x.value).max_norm() / own.x.value.max_norm().max(x.max_norm()).max(f64::MIN_POSITIVE);
    let warning =
        format!("the given X is {distance:.1e} of its size away from the {}", own.warning.unwrap_or_default());
    // Only the same exact zeros keep the marginal modes apart in the closed loop of the given X.
    let kept = own
        .linearization
        .kept()
        .filter(|kept| x.select(kept, kept).padded(x.shape(), kept, kept) == x)
        .map(<[usize]>::to_vec);
    let mut solution = assemble(original, own.x.measure(x), None, kept, warning)?;
    solution.gain = solution.gain.zip(own.gain).map(|(given, own)| own.measure(given.value));
    Ok(solution)
}
