//! One step of a time loop, from what the last steps left.

use arrayvec::ArrayVec;

use crate::linalg::{Dense, EPS, Field, Grading, Matrix, MatrixRef, Scalar, largest, vectorized};
use crate::lyapunov::Series;
use crate::options::{Block, Equation, Of, Progress, Triangle};
use crate::problem::{Blocks, Problem, Scaling};
use crate::proof::{Ball, Effort, Given, Plant, Witness, distances, relative_bound};
use crate::solve::{Goal, Request, Truth, limits, quick};

/// X and its backward differences are kept up to this many.
const DIFFERENCES: usize = 5;

/// What does not change from step to step.
pub struct Setting {
    pub equation: Equation,
    pub n: usize,
    pub m: usize,
    pub request: Request,
    pub triangle: Triangle,
}

/// Where a step's results go, in the caller's units.
pub struct Outputs<T> {
    pub x: Matrix<T>,
    pub gain: Matrix<T>,
    pub bound: f64,
}

/// A way to take steps, with matrices of some kind.
pub trait Engine<T>: Send + Sync {
    /// Returns whether the step was proven. Only then do the outputs change.
    fn step(&mut self, setting: &Setting, problem: &Problem<'_, T>, outputs: &mut Outputs<T>) -> bool;
    /// Goes on from a solution that was found in other ways, under this scaling.
    fn restart(&mut self, x: &Matrix<T>, scaling: &Scaling, has_e: bool);
}

/// The state between steps, in scaled units.
pub struct Track<M: Dense> {
    /// The last X, its difference from the one before, the difference of those differences, and so on.
    differences: ArrayVec<M, DIFFERENCES>,
    /// How many of them would have predicted the last X best.
    order: usize,
    witness: Option<Witness<M>>,
    series: Series<M>,
    /// The factors from the caller's blocks to the scaled ones, unless they are all 1.
    inward: Blocks<M::Real>,
    /// Its `units` are the factors back to the caller's X and K.
    goal: Goal<M>,
    /// Whether the scaling was made for a problem with an E.
    has_e: bool,
}

impl<M: Dense> Track<M> {
    /// With nothing to go on from.
    pub fn new(accuracy: f64) -> Self {
        let goal = Goal { accuracy, is_entrywise: false, keeps_loop: true, units: None };
        Self {
            differences: ArrayVec::new(),
            order: 0,
            witness: None,
            series: Series::new(),
            inward: Blocks::default(),
            goal,
            has_e: false,
        }
    }

    /// A block in scaled units. `None` for all that the full solve must look at: an entry that is not finite or
    /// underflows, or more asymmetry than rounding surely explains.
    fn load<T: Scalar>(&self, block: Block, view: MatrixRef<'_, T>, triangle: Triangle) -> Option<Ball<M>> {
        vectorized(
            #[inline(always)]
            || self.checked(block, view, triangle),
        )
    }

    #[inline(always)]
    fn checked<T: Scalar>(&self, block: Block, view: MatrixRef<'_, T>, triangle: Triangle) -> Option<Ball<M>> {
        let mut matrix = match triangle {
            _ if !block.is_hermitian() => M::copy_of(view),
            Triangle::Both => M::copy_of(view),
            Triangle::Upper => M::from_upper(view.rows(), |i, j| view[(i, j)]),
            Triangle::Lower => M::from_upper(view.rows(), |i, j| view[(j, i)].conjugate()),
        };
        if let Some(factors) = self.inward.get(block) {
            let count = |matrix: &M| {
                M::Entry::parts(matrix.stored()).iter().filter(|part| part.abs() > f64::MIN_POSITIVE).count()
            };
            let nonzero = M::Entry::parts(matrix.stored()).iter().filter(|part| **part != 0.0).count();
            matrix.merge(factors.stored(), |entry, factor| entry * factor);
            (count(&matrix) == nonzero).then_some(())?;
        }
        matrix.top().is_finite().then_some(())?;
        let adjoint = block.is_hermitian().then(|| matrix.adjoint());
        let Some(adjoint) = adjoint.filter(|adjoint| {
            adjoint.stored().iter().zip(matrix.stored()).fold(false, |differs, (a, b)| differs | (a != b))
        }) else {
            return Some(matrix.into());
        };
        // Well within what the full solve accepts, which decides the rest.
        let (n, tolerance) = (view.rows(), 64.0 * view.rows() as f64 * EPS);
        let is_near = |i: usize, j: usize| {
            let (upper, lower) = (view[(i, j)], view[(j, i)].conjugate());
            let size = (view[(i, i)].largest_part().sqrt() * view[(j, j)].largest_part().sqrt())
                .max(upper.largest_part().min(lower.largest_part()));
            (upper - lower).size() <= tolerance * size
        };
        let is_hermitian = (0..n).all(|j| (0..=j).all(|i| is_near(i, j)));
        // The radius of a sum is more than halving can lose.
        let half = |matrix: M| Ball::from(matrix.mapped(|entry| entry * 0.5));
        is_hermitian.then(|| half(matrix).plus(1.0, &half(adjoint), Effort::terms(2)))
    }

    fn given<T: Scalar>(&self, setting: &Setting, problem: &Problem<'_, T>) -> Option<Given<M>> {
        vectorized(
            #[inline(always)]
            || {
                let load = |block| problem.block(block).map(|view| self.load(block, view, setting.triangle));
                let (input, e) = (load(Block::B)??, load(Block::E));
                (e.is_some() == self.has_e || self.goal.units.is_none()).then_some(())?;
                let r = match load(Block::R) {
                    Some(r) => r?,
                    None => self
                        .inward
                        .get(Block::R)
                        .iter()
                        .fold(M::identity(setting.m), |mut r, factors| {
                            r.merge(factors.stored(), |entry, factor| entry * factor);
                            r
                        })
                        .into(),
                };
                let s_adjoint = if let Some(s) = load(Block::S) { Some(s?.adjoint()) } else { None };
                let e = if let Some(e) = e { Some(e.map(|e| [e.clone(), e.adjoint()])?) } else { None };
                let plant = Some(Plant { b_adjoint: input.adjoint(), r, s_adjoint });
                Some(Given {
                    equation: setting.equation,
                    side: setting.request.side(),
                    a: load(Block::A)??,
                    input,
                    q: load(Block::Q)??,
                    plant,
                    e,
                })
            },
        )
    }

    /// The polynomial through the last few X, one step on.
    fn predicted(&self) -> Option<M> {
        vectorized(
            #[inline(always)]
            || {
                let (last, differences) = self.differences.split_first()?;
                Some(
                    differences.iter().take(self.order).fold(last.clone(), |sum, difference| sum.plus(1.0, difference)),
                )
            },
        )
    }

    /// Each new difference is what the prediction of one order less has missed by.
    #[inline(always)]
    fn remember(&mut self, mut newest: M) {
        let mut least = f64::INFINITY;
        for (order, difference) in self.differences.iter_mut().enumerate() {
            let older = std::mem::replace(difference, newest.clone());
            newest = newest.plus(-1.0, &older);
            let miss = newest.squares();
            if miss < least {
                (least, self.order) = (miss, order);
            }
        }
        let _ = self.differences.try_push(newest);
    }

    /// A result in the caller's units.
    #[inline(always)]
    fn outward<U: Dense>(&self, which: usize, mut scaled: U) -> U {
        self.goal.units.iter().for_each(|units| scaled.merge(units[which].stored(), |entry, unit| entry * unit));
        scaled
    }
}

impl<T: Scalar, M: Dense<Real: Send + Sync> + Send + Sync> Engine<T> for Track<M> {
    fn step(&mut self, setting: &Setting, problem: &Problem<'_, T>, outputs: &mut Outputs<T>) -> bool {
        // Small matrices are held in place, so all that holds many is borrowed and not moved.
        let Some(given) = &self.given(setting, problem) else { return false };
        let start = self.predicted();
        let is_warm = start.is_some();
        let mut outcome =
            quick::refine(given, &mut self.series, (start, self.witness.take()), &self.goal, Progress::silent());
        if is_warm && !matches!(&outcome, Ok(Ok(refined)) if refined.is_enough()) {
            self.differences.clear();
            outcome = quick::refine(given, &mut self.series, (None, None), &self.goal, Progress::silent());
        }
        let Ok(Ok(refined)) = &outcome else { return false };
        let (true, Ok(proof)) = (refined.is_enough(), &refined.proof) else { return false };
        let units = Grading::new(1, &[], &[], 0);
        vectorized(
            #[inline(always)]
            || {
                let Some(gain_radius) = &proof.radii.gain else { return false };
                let x = Truth { ball: &refined.y, radius: &proof.radii.x, units }.rounded();
                let worst = self.outward(0, distances(&refined.y, &proof.radii.x, &x)).top();
                let (x, gain) = (
                    self.outward(0, x),
                    self.outward(1, Truth { ball: &refined.gain, radius: gain_radius, units }.rounded()),
                );
                let top = largest(x.stored().iter().map(|entry| entry.modulus()));
                let bound = relative_bound::<T>(worst, top);
                // Within this range, what underflows on the way out is far below the bound's margins.
                if !((1e-250..1e250).contains(&top) && gain.top().is_finite() && bound <= limits(self.goal.accuracy)[0])
                {
                    return false;
                }
                x.write_to(&mut outputs.x);
                gain.write_to(&mut outputs.gain);
                outputs.bound = bound;
                self.remember(refined.y.high.clone());
                self.witness = proof.is_lasting.then(|| proof.witness.clone());
                true
            },
        )
    }

    fn restart(&mut self, x: &Matrix<T>, scaling: &Scaling, has_e: bool) {
        let (n, m) = (scaling.states.len(), scaling.inputs.len());
        let factors = |grading: Grading<'_>, (rows, cols)| {
            M::Real::copy_of(grading.apply(Matrix::from_fn(rows, cols, |_, _| 1.0)).view())
        };
        let mut powers =
            [&scaling.states, &scaling.equations, &scaling.inputs].into_iter().flatten().chain([&scaling.time]);
        // Each factor must be a double. Beyond that the caller's own units are tried, and the full solve does the rest.
        let is_scaled = powers.clone().any(|&power| power != 0) && powers.all(|power| power.abs() <= 330);
        let blocks = [Block::A, Block::B, Block::Q, Block::R, Block::S, Block::E].into_iter().filter(|_| is_scaled);
        self.inward = blocks.map(|block| (block, factors(scaling.block(block), block.shape(n, m)))).collect();
        self.goal.units = is_scaled
            .then(|| [factors(scaling.result(Of::Solution), (n, n)), factors(scaling.result(Of::Gain), (m, n))]);
        let scaled = if is_scaled { scaling.result(Of::Solution).inverse().apply(x.clone()) } else { x.clone() };
        (self.differences, self.order, self.witness, self.has_e) =
            ([M::copy_of(scaled.view())].into_iter().collect(), 0, None, has_e);
    }
}
