//! The safe public API: an analysis, and the questions that it answers.
//!
//! Everything below works in scaled units. This layer turns each question into weights on the
//! derivative's inputs and outputs, and the answers back into the caller's units.

mod arguments;
mod blame;
mod certificate;
mod derivatives;
mod effects;
mod filter;
mod inertia;
mod matrices;
mod measures;
mod pole_bars;
pub(crate) mod poles;
mod report;
mod weights;
pub(crate) mod wording;

use std::fmt;
use std::sync::OnceLock;

use num_complex::Complex64;

pub(crate) use arguments::check_entry;
pub use blame::{Blame, Share};
pub use certificate::Certificate;
pub use derivatives::Perturbation;
pub(crate) use effects::Direction;
pub use inertia::Inertia;
pub use matrices::ConditionMatrix;
pub use report::{Conditioning, Report};

use filter::Filter;

use crate::derivative::{Delicacy, Derivative};
use crate::error::{Result, error, guarded};
use crate::linalg::{
    Field, Gather, Magnitude, Matrix, MatrixRef, Pool, Scalar, Wide, require_memory, times_power_of_two,
};
use crate::options::{Block, Equation, Of, Options, Progress, SolutionKind};
use crate::poles::Modes;
use crate::problem::{Data, Problem, check_shape, read_solution};
use crate::solve::{self, Reported, Request, Solution};

impl<T: Scalar> Problem<'_, T> {
    /// Finds the stabilizing solution to the last digit. Check [`Analysis::warning`].
    ///
    /// # Errors
    /// If the data are invalid or there is no stabilizing solution. The message names the cause.
    pub fn solve(&self, options: &Options<'_, T>) -> Result<Analysis<T>> {
        guarded(|| solve::solve(self.load(options)?, Request::new(options)?, Progress::new(options)).map(Analysis::new))
    }

    /// Analyses `x` as it is, and measures its error. With [`Options::refine`], `x` is only the start,
    /// and the analysis holds the refined solution. Of an `x` that is symmetric to half of its
    /// digits, the Hermitian part is used, and the rest counts as error.
    ///
    /// # Errors
    /// If the data are invalid or `x` does not stabilize.
    pub fn audit<'x>(&self, x: impl Into<MatrixRef<'x, T>>, options: &Options<'_, T>) -> Result<Analysis<T>> {
        guarded(|| {
            let (data, x) = (self.load(options)?, x.into());
            check_shape("X", x, (data.n, data.n))?;
            let (x, asymmetry) = read_solution(x, options.triangle)?;
            let mut solution = solve::audit(&data, &x, options.refine, Request::new(options)?, Progress::new(options))?;
            if let Some(asymmetry) = asymmetry.filter(|_| !options.refine) {
                solution.x.bound += 1.01 * asymmetry.max_norm() / solution.x.value.max_norm();
                solution.x.error =
                    solution.x.error.plus(1.0, &asymmetry).map(|error| (error * (1.0 + 4.0 * f64::EPSILON)).next_up());
            }
            Ok(Analysis::new(solution))
        })
    }
}

/// A solution with copies of its data and the Schur form of its closed loop, which every question
/// reuses. It never changes, so threads may share it.
pub struct Analysis<T> {
    solution: Solution<T>,
    poles: OnceLock<Vec<Complex64>>,
    modes: OnceLock<Modes>,
    delicacy: Delicacy,
    filter: Option<Filter<T>>,
}

impl<T: Scalar> fmt::Debug for Analysis<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Analysis")
            .field("equation", &self.data().equation)
            .field("dimensions", &self.dimensions())
            .field("forward_error", &self.forward_error())
            .field("warning", &self.warning())
            .finish_non_exhaustive()
    }
}

impl<T: Scalar> Analysis<T> {
    fn new(mut solution: Solution<T>) -> Self {
        if solution.warning.is_none() && solution.linearization.point.cancels(&solution.data) {
            solution.warning =
                Some("A is so large that A - BK cancels: the poles and condition numbers are not reliable".into());
        }
        let (poles, modes) = (OnceLock::new(), OnceLock::new());
        Self { filter: Filter::new(&solution), solution, poles, modes, delicacy: Delicacy::default() }
    }

    /// The numbers of states and of inputs, n and m. The G form has m = 0.
    pub fn dimensions(&self) -> (usize, usize) {
        (self.data().n, self.data().m)
    }

    /// Why the status is not OK: the result is not proven, is less accurate than was asked, or is marginal.
    pub fn warning(&self) -> Option<&str> {
        self.solution.warning.as_deref()
    }

    /// X.
    pub fn solution(&self) -> &Matrix<T> {
        &self.solution.x.value
    }

    /// K, m by n, for the feedback u = −Kx. Of a filter it is L, n by p.
    ///
    /// # Errors
    /// In the G form.
    pub fn gain(&self) -> Result<&Matrix<T>> {
        Ok(&self.presented(Of::Gain)?.value)
    }

    /// The eigenvalues of the closed loop, in no particular order. They are computed at the first call, and
    /// there are none if that runs out of memory or LAPACK fails.
    pub fn poles(&self) -> &[Complex64] {
        self.checked_poles().unwrap_or_default()
    }

    pub(crate) fn checked_poles(&self) -> Result<&[Complex64]> {
        let (data, time) = (self.data(), self.data().scaling.time);
        let unscaled = |pole: &Complex64| data.dual_pole(pole.map_parts(|part| times_power_of_two(part, -time)));
        match self.poles.get() {
            Some(poles) => Ok(poles),
            None => self.ask(|| {
                self.modes()
                    .map(|modes| self.poles.get_or_init(|| modes.poles.iter().map(unscaled).gather()).as_slice())
            }),
        }
    }

    /// Which solution this is. It is marginal only if the closed loop has poles on the boundary.
    pub fn solution_kind(&self) -> SolutionKind {
        self.solution.kind
    }

    /// Whether the closed loop has poles on the stability boundary. This is the C interface's `WARN_MARGINAL`.
    pub fn is_marginal(&self) -> bool {
        self.solution.kind == SolutionKind::Marginal
    }

    /// A bound on max|X − Xtrue| / max|X|, where Xtrue solves the given doubles exactly. It is
    /// infinite if the error is unknown, and absolute if X is zero.
    pub fn forward_error(&self) -> f64 {
        self.solution.x.bound
    }

    /// A bound on the absolute error of each entry of X or K.
    ///
    /// # Errors
    /// For the gain in the G form.
    pub fn entry_errors(&self, of: Of) -> Result<&Matrix<f64>> {
        Ok(&self.presented(of)?.error)
    }

    /// The relative residual of X in Frobenius norms: ‖residual‖ / (‖Q‖ + ℓ·‖X‖), with
    /// ℓ = 2‖Ac‖‖E‖ in the CARE and ‖Ac‖² + ‖E‖² in the DARE, and ‖E‖ = 1 where there is no E.
    ///
    /// # Errors
    /// If memory runs out, or the equation cannot be evaluated at the rounded X.
    pub fn residual(&self) -> Result<f64> {
        self.ask(|| {
            let (data, scaling) = (self.data(), &self.data().scaling);
            let at = solve::evaluate(&data.in_balls::<Matrix<T>>(1.0), &self.scaled_solution().high, 1);
            let at = at.map_err(|_| solve::singular_weight(data))?;
            let like = |block, matrix| Magnitude::norm(matrix, scaling.block(block).inverse());
            let closed_loop = like(Block::A, &self.solution.linearization.point.closed_loop.high);
            let e = data.rounded(Block::E).map_or(1.0.into(), |e| like(Block::E, e));
            let operator = match data.equation {
                Equation::Care => closed_loop * e * 2.0.into(),
                Equation::Dare => closed_loop * closed_loop + e * e,
            };
            let scale = like(Block::Q, &data[Block::Q].high) + operator * frobenius(self.solution());
            Ok(relative(like(Block::Q, &at.residual.high), scale))
        })
    }

    pub(crate) fn data(&self) -> &Data<T> {
        &self.solution.data
    }

    fn modes(&self) -> Result<&Modes> {
        let at = &self.solution.linearization;
        Ok(self.modes.get_or_init(|| Modes::new(&at.point.operator(self.data()), at.schur(self.data()))))
    }

    fn scaled_solution(&self) -> Wide<T> {
        self.data().scaling.result(Of::Solution).inverse().apply(self.solution().clone()).into()
    }

    fn reported(&self, of: Of) -> Result<&Reported<T>> {
        match of {
            Of::Solution => Ok(&self.solution.x),
            Of::Gain => self
                .solution
                .gain
                .as_ref()
                .ok_or_else(|| error!(NotApplicable, "the G form has no gain: give B and R in the plant form")),
            Of::InnovationGain => Ok(&self.update()?.dual_gain),
            _ => Err(error!(
                NotApplicable,
                "the poles and the margin serve only studies, entrywise condition matrices and blame"
            )),
        }
    }

    fn jacobian(&self, of: Of, structured: bool) -> Result<Derivative<'_, T>> {
        self.reported(of)?;
        let innovation = (of == Of::InnovationGain).then(|| self.update()).transpose()?.map(|update| &update.factors);
        Ok(Derivative::new(self.data(), &self.solution.linearization, innovation, &self.delicacy, of, structured))
    }

    /// Runs a question that computes.
    pub(crate) fn ask<R>(&self, question: impl FnOnce() -> Result<R>) -> Result<R> {
        guarded(|| {
            let (n, m) = self.dimensions();
            require_memory(size_of::<T>() * (20 * n * n + 12 * m * (n + m)));
            Pool::recycling::<T, _>(n, question)
        })
    }

    /// Refuses O(n⁵) work above the caller's limit.
    fn check_order(&self, options: &Options<'_, T>, instead: &str) -> Result<()> {
        let (order, limit) = (self.data().n, options.order_limit);
        if order <= limit {
            return Ok(());
        }
        Err(error!(
            TooLarge,
            "order {order} is above the limit of {limit} for O(n^5) work: use {instead}, or raise order_limit"
        ))
    }
}

/// The Frobenius norm, which may exceed the largest double.
fn frobenius<T: Scalar>(matrix: &Matrix<T>) -> Magnitude {
    match matrix.norm() {
        norm if norm.is_finite() => norm.into(),
        _ => Magnitude::new(matrix.clone().scaled(0.5_f64.powi(64)).norm(), 64),
    }
}

/// `change` / `size`. Against a size of zero the change stays absolute.
fn relative(change: Magnitude, size: Magnitude) -> f64 {
    if size.is_zero() { change } else { change / size }.value()
}

/// Refuses a condition number that an overflow has spoilt.
fn defined(value: f64) -> Result<f64> {
    if value.is_nan() { Err(error!(NotFinite, "the derivative overflows in double precision")) } else { Ok(value) }
}
