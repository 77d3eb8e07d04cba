//! One plant after another, as in a time loop.

mod engine;

use std::fmt;

use engine::{Engine, Outputs, Setting, Track};

use crate::error::{Result, error, guarded};
use crate::linalg::{Eight, Four, Matrix, Pool, Scalar, compiled_here};
use crate::options::{Block, Equation, MAX_ORDER, Options, Progress, SolutionKind};
use crate::problem::Problem;
use crate::solve::{self, Request, quick};

/// More matrices than any step holds at once: the longest series, the differences, and the proof's balls.
const POOLED: usize = 144;

/// Solves one plant after another, each from the solutions before it, and proves each as [`Problem::solve`] does.
///
/// While it tracks, a step allocates nothing and its work is bounded. After a jump it starts afresh by itself.
///
/// ```
/// use ricsens::{Equation, Matrix, Options, Problem, Tracker};
///
/// let (b, q) = (Matrix::from_rows(&[[0.0], [1.0]]), Matrix::identity(2));
/// let mut tracker = Tracker::new(Equation::Care, 2, 1, &Options::default())?;
/// for step in 0..100 {
///     let a = Matrix::from_rows(&[[0.0, 1.0], [-2.0 - 0.01 * f64::from(step), -0.5]]);
///     tracker.track(&Problem::plant(Equation::Care, &a, &b, &q))?;
///     assert!(tracker.warning().is_none() && tracker.forward_error() < 1e-14);
/// }
/// # Ok::<(), ricsens::Error>(())
/// ```
pub struct Tracker<T> {
    setting: Setting,
    single_blocks: Vec<Block>,
    engine: Box<dyn Engine<T>>,
    /// `None` where the engine's matrices are not on the heap.
    pool: Option<Pool>,
    outputs: Outputs<T>,
    has_result: bool,
    is_marginal: bool,
    warning: Option<String>,
}

impl<T: Scalar> fmt::Debug for Tracker<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tracker")
            .field("equation", &self.setting.equation)
            .field("dimensions", &self.dimensions())
            .field("forward_error", &self.forward_error())
            .field("warning", &self.warning())
            .finish_non_exhaustive()
    }
}

fn engine<T: Scalar>(size: Option<usize>, accuracy: f64) -> Box<dyn Engine<T>> {
    compiled_here!(|T, size: Option<usize>, accuracy: f64| -> Box<dyn Engine<T>> {
        match size {
            Some(4) if !<T as crate::linalg::Field>::COMPLEX => Box::new(Track::<Four>::new(accuracy)),
            Some(_) if !<T as crate::linalg::Field>::COMPLEX => Box::new(Track::<Eight>::new(accuracy)),
            _ => Box::new(Track::<Matrix<T>>::new(accuracy)),
        }
    })
}

impl<T: Scalar> Tracker<T> {
    /// A tracker for plants with `n` states and `m` inputs. It reads the options' `solution`, `accuracy`,
    /// `triangle` and `single_blocks`, and reports no progress.
    ///
    /// # Errors
    /// For an invalid option or an order above the limit, or if memory runs out.
    pub fn new(equation: Equation, n: usize, m: usize, options: &Options<'_, T>) -> Result<Self> {
        guarded(|| {
            let order = n.max(m);
            if order > MAX_ORDER {
                return Err(error!(TooLarge, "n = {n} and m = {m}, but the limit for each is {MAX_ORDER}"));
            }
            let (request, size) = (Request::new(options)?, quick::fixed_size::<T>(n, m));
            Ok(Self {
                setting: Setting { equation, n, m, request, triangle: options.triangle },
                single_blocks: options.single_blocks.into(),
                engine: engine(size, request.accuracy),
                pool: (size != Some(4)).then(|| {
                    Pool::full(
                        [size.map_or(order, |size| size * size), size.map_or(order * order, |_| 0)]
                            .map(|len| T::PARTS * len),
                        POOLED,
                    )
                }),
                outputs: Outputs { x: Matrix::zeros(n, n), gain: Matrix::zeros(m, n), bound: f64::INFINITY },
                has_result: false,
                is_marginal: false,
                warning: None,
            })
        })
    }

    /// Solves the next plant, which is a [`Problem::plant`] of this tracker's equation and sizes.
    ///
    /// # Errors
    /// As for [`Problem::solve`]. The last results then stay as they are, and the tracker goes on working.
    pub fn track(&mut self, problem: &Problem<'_, T>) -> Result<()> {
        guarded(|| self.step(problem))
    }

    /// [`Self::track`], for a caller that is guarded already.
    pub(crate) fn step(&mut self, problem: &Problem<'_, T>) -> Result<()> {
        let Self { setting, engine, outputs, pool, .. } = self;
        problem.check_plant(setting.equation, setting.n, setting.m)?;
        // The first step chooses the units, and a marginal solution is no start for Newton's iteration.
        if self.has_result
            && !self.is_marginal
            && setting.n > 0
            && lending(pool, || engine.step(setting, problem, outputs))
        {
            self.warning = None;
            return Ok(());
        }
        let options = Options { triangle: setting.triangle, single_blocks: &self.single_blocks, ..Options::default() };
        let solution = solve::solve(problem.load(&options)?, setting.request, Progress::silent())?;
        lending(pool, || engine.restart(&solution.x.value, &solution.data.scaling, problem.block(Block::E).is_some()));
        let gain = solution.gain.map_or_else(|| crate::error::broken("a plant without a gain"), |gain| gain.value);
        *outputs = Outputs { x: solution.x.value, gain, bound: solution.x.bound };
        (self.has_result, self.is_marginal, self.warning) =
            (true, solution.kind == SolutionKind::Marginal, solution.warning);
        Ok(())
    }

    /// The numbers of states and of inputs.
    pub fn dimensions(&self) -> (usize, usize) {
        (self.setting.n, self.setting.m)
    }

    /// The last X. Before the first it is zero, with an infinite error.
    pub fn solution(&self) -> &Matrix<T> {
        &self.outputs.x
    }

    /// The last K.
    pub fn gain(&self) -> &Matrix<T> {
        &self.outputs.gain
    }

    /// As [`Analysis::forward_error`](crate::Analysis::forward_error), for the last X.
    pub fn forward_error(&self) -> f64 {
        self.outputs.bound
    }

    /// As [`Analysis::warning`](crate::Analysis::warning), for the last X.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Whether the last closed loop has poles on the stability boundary.
    pub fn is_marginal(&self) -> bool {
        self.is_marginal
    }

    pub(crate) fn equation(&self) -> Equation {
        self.setting.equation
    }
}

fn lending<R>(pool: &mut Option<Pool>, work: impl FnOnce() -> R) -> R {
    match pool {
        Some(pool) => pool.lend(work),
        None => work(),
    }
}
