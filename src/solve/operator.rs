//! The factored operator of a closed loop: for Newton's iteration, and then for the derivative.

use std::sync::{Arc, OnceLock};

use num_complex::Complex64;

use super::refine::{Attempt, Failure, Inverse};
use crate::error::{abandon, error};
use crate::linalg::{CLOSE_ORDER, Dense, EPS, Field, Matrix, Scalar};
use crate::lyapunov::{Lyapunov, MOST_SQUARINGS, Series, Side};
use crate::options::{Block, Equation};
use crate::poles::margin;
use crate::problem::{Blocks, Data, Point};
use crate::proof::Given;

/// A series alone: it needs no LAPACK and no workspace, but serves only a stable loop that is not too hard.
impl<M: Dense> Inverse<M> for Series<M> {
    const MOST_TERMS: usize = 2;

    fn prepare(&mut self, given: &Given<M>, closed_loop: &M) -> Attempt<()> {
        let e = given.e.as_ref().map(|[e, _]| &e.high);
        Series::prepare(self, (given.equation, given.side), closed_loop, e, MOST_SQUARINGS, 1e-14)
            .ok_or(Failure::Unfactored)
    }

    fn solve(&self, c: &M, tolerance: f64) -> M {
        Series::solve(self, Side::Plain, c, true, tolerance)
    }
}

#[allow(clippy::large_enum_variant, reason = "it lives behind a pointer")]
enum Factors<T> {
    Series(Series<Matrix<T>>),
    Schur(Lyapunov<T>),
}

/// The longest series that beats a Schur form at order `n`. Each squaring costs a matrix of memory, and a fair part of
/// a Schur form's solve. A complex Schur form costs twice as many products as a real one.
fn most_squarings<T: Scalar>(n: usize) -> usize {
    match n {
        ..=32 => 12,
        33..128 if T::COMPLEX => 10,
        33..128 => 7,
        _ if T::COMPLEX => 7,
        _ => 6,
    }
}

/// A series where a short one serves at the first try, and otherwise a Schur form.
#[derive(Clone)]
pub struct Operator<T> {
    /// The factors, with the closed loop that they belong to.
    factored: Option<Arc<(Factors<T>, Matrix<T>)>>,
    /// The most squarings of a series that is yet to be tried.
    limit: Option<usize>,
}

impl<T: Scalar> Operator<T> {
    /// For a closed loop of order `n` whose series takes about this many `squarings`, or is not to be tried.
    pub fn new(n: usize, squarings: Option<usize>) -> Self {
        let limit = most_squarings::<T>(n);
        Self { factored: None, limit: squarings.is_some_and(|squarings| squarings <= limit + 1).then_some(limit) }
    }

    /// For one of which nothing is known. A long series is not worth the risk that it fails.
    pub fn unknown(n: usize) -> Self {
        Self { factored: None, limit: Some(most_squarings::<T>(n).min(8)) }
    }
}

impl<T: Scalar> Inverse<Matrix<T>> for Operator<T> {
    fn prepare(&mut self, given: &Given<Matrix<T>>, closed_loop: &Matrix<T>) -> Attempt<()> {
        let (e, mut series) = (given.e.as_ref().map(|[e, _]| &e.high), Series::new());
        let serves = |limit| series.prepare((given.equation, given.side), closed_loop, e, limit, 1e-15);
        let factors = if self.limit.take().and_then(serves).is_some() {
            Factors::Series(series)
        } else {
            drop(series);
            let schur = Lyapunov::new(given.equation, closed_loop, e).ok_or(Failure::Unfactored)?;
            let inside = |pole: &Complex64| {
                if pole.is_nan() { f64::NEG_INFINITY } else { given.side * margin(given.equation, *pole) }
            };
            let worst = schur.poles().iter().copied().min_by(|a, b| inside(a).total_cmp(&inside(b)));
            if let Some(pole) = worst.filter(|pole| inside(pole) <= 0.0) {
                return Err(Failure::Unstable(pole));
            }
            Factors::Schur(schur)
        };
        self.factored = Some(Arc::new((factors, closed_loop.clone())));
        Ok(())
    }

    fn solve(&self, c: &Matrix<T>, tolerance: f64) -> Matrix<T> {
        match self.factored.as_deref() {
            Some((Factors::Series(series), _)) => series.solve(Side::Plain, c, true, tolerance),
            Some((Factors::Schur(schur), _)) => schur.solve(Side::Plain, c, true, tolerance),
            None => crate::error::broken("an operator that has not been prepared"),
        }
    }
}

/// A Schur form errs by up to this many roundings for each row.
const SCHUR_ROUNDINGS: f64 = 64.0;

/// The closed loop at the X that the caller gets, with what solves its equations.
pub struct Linearization<T> {
    /// The closed loop and the derivative's factors.
    pub point: Point<T>,
    /// The operator's condition number, roughly.
    pub condition: f64,
    /// About a solve's relative error over its relative residual.
    amplification: f64,
    /// Newton's last factors, if they still serve an estimate.
    inherited: Option<Arc<(Factors<T>, Matrix<T>)>>,
    /// Whether they are as good as new ones.
    is_fresh: bool,
    schur: OnceLock<Lyapunov<T>>,
    marginal: Option<Marginal<T>>,
}

/// A marginal solution has no derivative, but for changes that keep its marginal modes apart, if exact zeros do.
struct Marginal<T> {
    /// The other states.
    kept: Option<Vec<usize>>,
    /// The Schur form of their closed loop.
    schur: OnceLock<Lyapunov<T>>,
}

fn schur_form<T: Scalar>(equation: Equation, closed_loop: &Matrix<T>, e: Option<&Matrix<T>>) -> Lyapunov<T> {
    Lyapunov::new(equation, closed_loop, e)
        .unwrap_or_else(|| abandon(error!(NoConvergence, "the Schur form of the closed loop did not converge")))
}

impl<T: Scalar> Linearization<T> {
    /// `h` is about L⁻¹(I), if that is known.
    pub fn new<M: Dense>(data: &Data<T>, point: Point<T>, h: Option<&M>, operator: Option<Operator<T>>) -> Self {
        let closed_loop = &point.closed_loop.high;
        let (a, e) = (closed_loop.column_norm(), data.rounded(Block::E).map_or(1.0, Matrix::column_norm));
        let (norm, trailing) = if data.equation == Equation::Care { (2.0 * a * e, e) } else { (a * a + e * e, a) };
        let (trace, top) =
            h.map_or((f64::INFINITY, f64::INFINITY), |h| ((0..data.n).map(|i| h.at(i, i).size()).sum(), h.top()));
        let mut is_fresh = false;
        let inherited = operator.and_then(|operator| operator.factored).filter(|factored| {
            let (drift, rounding) = (factored.1.clone().plus(-1.0, closed_loop).norm(), EPS * closed_loop.norm());
            // A bound on the relative error that the drift causes in a solve.
            let error = if drift <= 4.0 * rounding { 0.0 } else { drift * trailing * top };
            let is_schur = matches!(factored.0, Factors::Schur(_));
            is_fresh = is_schur && error <= 1e-9 && drift <= SCHUR_ROUNDINGS * data.n as f64 * rounding;
            // Only a large Schur form costs enough to be worth an estimate's last digits.
            let is_near = if data.n > CLOSE_ORDER { error <= 1e-5 } else { !is_schur && error <= 1e-9 };
            is_fresh || (is_near && (is_schur || norm * top <= 1e6))
        });
        Self {
            point,
            condition: norm * trace,
            amplification: norm * top,
            inherited,
            is_fresh,
            schur: OnceLock::new(),
            marginal: None,
        }
    }

    /// At a marginal solution, whose marginal modes may be apart from the states that are `kept`.
    pub fn marginal(point: Point<T>, kept: Option<Vec<usize>>) -> Self {
        Self {
            point,
            condition: f64::INFINITY,
            amplification: f64::INFINITY,
            inherited: None,
            is_fresh: false,
            schur: OnceLock::new(),
            marginal: Some(Marginal { kept, schur: OnceLock::new() }),
        }
    }

    /// The states that exact zeros keep apart from the marginal modes.
    pub fn kept(&self) -> Option<&[usize]> {
        self.marginal.as_ref()?.kept.as_deref()
    }

    /// Whether the closed loop has poles on the boundary.
    pub fn is_marginal(&self) -> bool {
        self.marginal.is_some()
    }

    /// Ends the question unless the derivative exists for these changes. A marginal solution moves by a root of
    /// most changes, or ceases to exist. It has a derivative for those that keep its marginal modes out of the cost.
    pub fn require_derivative(&self, data: &Data<T>, changes: &Blocks<Matrix<T>>) {
        let Some(Marginal { kept, .. }) = &self.marginal else { return };
        let Some(kept) = kept else {
            abandon(error!(
                NotApplicable,
                "this marginal solution has no derivative: a change of the data moves it by a root of that change, or leaves no solution"
            ))
        };
        let is_apart = |state: usize| kept.binary_search(&state).is_err();
        for (block, change) in changes.iter() {
            let joins = |&(i, j): &(usize, usize)| match block {
                _ if change[(i, j)] == T::ZERO => false,
                Block::A | Block::E => is_apart(j) && !is_apart(i),
                Block::Q => is_apart(i) || is_apart(j),
                Block::S => is_apart(i),
                _ => false,
            };
            if let Some((i, j)) = (0..change.cols()).flat_map(|j| (0..change.rows()).map(move |i| (i, j))).find(joins) {
                let (i, j) = if data.is_filter && block != Block::S { (j + 1, i + 1) } else { (i + 1, j + 1) };
                abandon(error!(
                    NotApplicable,
                    "this marginal solution has no derivative with respect to {block}({i},{j}), a zero that keeps the marginal modes apart. The entrywise numbers exist, and so do tolerances that keep such zeros"
                ));
            }
        }
    }

    /// The Schur form, which is made when it is first needed.
    pub fn schur(&self, data: &Data<T>) -> &Lyapunov<T> {
        if let Some((Factors::Schur(schur), _)) = self.inherited.as_deref().filter(|_| self.is_fresh) {
            return schur;
        }
        self.schur.get_or_init(|| schur_form(data.equation, &self.point.closed_loop.high, data.rounded(Block::E)))
    }

    /// Solves L(Y) = C or its adjoint. If this is one of `few` solves, a Schur form may not be worth making, and that
    /// holds the relative error that will do.
    pub fn solve(&self, data: &Data<T>, side: Side, c: &Matrix<T>, hermitian: bool, few: Option<f64>) -> Matrix<T> {
        if let Some(Marginal { kept, schur }) = &self.marginal {
            let kept = kept.as_deref().unwrap_or_default();
            let part = |matrix: &Matrix<T>| matrix.select(kept, kept);
            let e = || data.rounded(Block::E).filter(|_| !kept.is_empty()).map(part);
            let schur =
                schur.get_or_init(|| schur_form(data.equation, &part(&self.point.closed_loop.high), e().as_ref()));
            return schur.solve(side, &part(c), hermitian, 0.0).padded(c.shape(), kept, kept);
        }
        let residual = few.unwrap_or(0.0) / self.amplification;
        match self.inherited.as_deref().zip(few) {
            Some(((Factors::Series(series), _), tolerance)) => {
                let probed = (hermitian && side == Side::Adjoint).then(|| series.solve_probe(c)).flatten();
                probed.unwrap_or_else(|| series.solve(side, c, hermitian, tolerance))
            }
            Some(((Factors::Schur(schur), _), _)) => schur.solve(side, c, hermitian, residual),
            _ => self.schur(data).solve(side, c, hermitian, residual),
        }
    }
}
