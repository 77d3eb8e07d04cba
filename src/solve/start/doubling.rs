//! A first solution by structure-preserving doubling (Chu, Fan and Lin): all LU and GEMM.

use super::Watch;
use super::course::Course;
use super::thin::{Divisor, add_cost, factor_of};
use crate::diagnosis::Symptom;
use crate::error::Result;
use crate::linalg::{CLOSE_ORDER, Dense, Field, Form, Matrix, Random, vectorized};
use crate::options::{Equation, Progress};
use crate::problem::Standard;
use crate::proof::Given;

/// A horizon of 2⁶⁴ steps is enough for any pole that doubles can tell from the boundary.
const MOST_DOUBLINGS: usize = 64;

impl<M: Dense> Standard<M> {
    /// About the root mean square of the Hamiltonian's eigenvalues.
    #[inline(always)]
    fn rate(&self) -> f64 {
        let pairs = M::Entry::parts(self.g.stored()).iter().zip(M::Entry::parts(self.q.stored()));
        let rate = ((self.a.squares() + pairs.map(|(g, q)| g * q).sum::<f64>().abs()) / self.a.shape().0 as f64).sqrt();
        if rate.is_normal() { rate } else { 1.0 }
    }

    /// The moduli of the Hamiltonian's smallest and largest eigenvalue, by a few power steps. At a large order a few
    /// slow ones do not count, since they are left to the tail.
    fn extreme_rates(&self) -> Option<[f64; 2]> {
        let n = self.a.shape().0;
        let mut hamiltonian = Matrix::zeros(2 * n, 2 * n);
        let dual = self.a.adjoint().mapped(|entry| -entry);
        for (block, top, left) in [(&self.a, 0, 0), (&self.g, 0, n), (&self.q, n, 0), (&dual, n, n)] {
            (0..n).for_each(|j| hamiltonian.column_mut(left + j)[top..top + n].copy_from_slice(block.stored_column(j)));
        }
        // Eigenvalues come in pairs ±λ, so growth is measured over an even number of steps.
        let growth = |step: &dyn Fn(Matrix<M::Entry>) -> Matrix<M::Entry>| {
            let vector = step(step(Random::new(0).matrix(2 * n, 1)));
            let factor = vector.top().recip();
            step(step(vector.scaled(factor))).top().sqrt()
        };
        let fastest = growth(&|vector| hamiltonian.times(&vector));
        let factors = hamiltonian.factored()?;
        let bulk = if n > CLOSE_ORDER { factors.mean_pivot().powi(2) / fastest } else { 0.0 };
        // A pole far below the fastest eigenvalue would cost the transform its accuracy.
        let slowest = growth(&|vector| vector.divided(&factors)).recip().max(1e-8 * fastest).max(bulk);
        (slowest.is_normal() && fastest.is_normal()).then_some([slowest, fastest])
    }

    /// A DARE that has this CARE's solution, and converges fast. A stiff spectrum gets two poles.
    /// None may be an eigenvalue of A, so they are no round multiples of anything.
    fn discretized(self) -> Option<Self> {
        let [slowest, fastest] =
            (!M::IS_FIXED).then(|| self.extreme_rates()).flatten().unwrap_or_else(|| [self.rate(); 2]);
        // A second pole costs a little over two doublings, and saves one for each factor 16 of the spread.
        if fastest < 512.0 * slowest {
            return self.cayley(0.917 * (slowest * fastest).sqrt());
        }
        let pole = |place: f64| 0.917 * slowest * (fastest / slowest).powf(place);
        let (mut slow, fast) = (self.clone().cayley(pole(0.25))?, self.cayley(pole(0.75))?);
        slow.extend(Some(&fast), &mut [true; 2])?;
        Some(slow)
    }

    /// The DARE that has this CARE's solution, by the Cayley transform with the given pole.
    fn cayley(self, pole: f64) -> Option<Self> {
        vectorized(
            #[inline(always)]
            || {
                let (mut a, n) = (self.a.shifted(-pole), self.q.shape().0);
                let inverse = a.clone().inverse()?;
                let (mut g, mut q) = (M::zeros(n, n), M::zeros(n, n));
                if let Some(u) = factor_of(&self.g, &mut true) {
                    let divisor = Divisor::thin(inverse.times(&u), &self.q)?;
                    let w = divisor.divide(inverse.clone()).mapped(|entry| entry * (2.0 * pole));
                    divisor.add_reach(&mut g, &self.g, &M::identity(n));
                    add_cost(&mut q, [&w, &self.q, &inverse], &mut true);
                    let g = g.mapped(|entry| entry * (2.0 * pole));
                    return Some(Self {
                        a: w.shifted(1.0).flushed(),
                        g: g.mirrored().flushed(),
                        q: q.mirrored().flushed(),
                    });
                }
                let half = inverse.times(&self.g);
                // Wᴴ, where W = Aᴴ + Q·A⁻¹·G with the shifted A.
                a.add_product(1.0, Form::Adjoint, &half, &self.q, false);
                let w = a.inverse()?.mapped(|entry| entry * (2.0 * pole));
                g.add_product(1.0, Form::ByAdjoint, &half, &w, true);
                q.add_product(1.0, Form::Adjoint, &w, &self.q.times(&inverse), true);
                Some(Self { a: w.shifted(1.0), g: g.mirrored(), q: q.mirrored() })
            },
        )
    }

    /// Makes this the DARE for its horizon followed by that of `later`, or by its own. Returns whether doubling
    /// has made Q the solution, in which case A and G are not worked out. G and Q `are_thin` until their ranks
    /// have grown.
    #[inline(always)]
    fn extend(&mut self, later: Option<&Self>, are_thin: &mut [bool; 2]) -> Option<bool> {
        let next = later.unwrap_or(self);
        let divisor = Divisor::new(&self.g, &next.q, &mut are_thin[0])?;
        let closed_loop = divisor.divide(self.a.clone());
        let mut q = self.q.clone();
        add_cost(&mut q, [&self.a, &next.q, &closed_loop], &mut are_thin[1]);
        // The relative error that is left is about the square of the next closed loop. At a large order that norm
        // lies far above it, and a step of Newton's follows anyway.
        let enough = if q.shape().0 > CLOSE_ORDER { 1e-5 } else { 1e-8 };
        let a = if later.is_some() || closed_loop.squares() >= enough {
            Some(next.a.times(&closed_loop).flushed())
        } else {
            None
        };
        let Some(a) = a.filter(|a| later.is_some() || a.squares() >= enough * enough) else {
            self.q = q.mirrored();
            return Some(true);
        };
        // This divisor differs from the next by about the square of this closed loop, so it may do for a last step.
        if later.is_none() && q.shape().0 > CLOSE_ORDER && a.squares() * closed_loop.squares() < enough * enough {
            let mut q = q.mirrored();
            let cost = q.clone();
            add_cost(&mut q, [&a, &cost, &divisor.divide(a.clone())], &mut are_thin[1]);
            self.q = q.mirrored();
            return Some(true);
        }
        let mut g = next.g.clone();
        divisor.add_reach(&mut g, &self.g, &next.a);
        *self = Self { a, g: g.mirrored().flushed(), q: q.mirrored().flushed() };
        Some(false)
    }
}

/// An approximate solution with the number of doublings that it took, or `None` if the iteration breaks down.
///
/// Doubling needs an invertible R and a Q that sees every unstable mode. With `nudged`, both are
/// made so by small shifts. The result then solves a nearby problem, but it stabilizes this one,
/// which is all that Newton's iteration needs.
pub fn first_solution<M: Dense>(
    given: &Given<M>,
    nudged: bool,
    watch: Watch<'_>,
    progress: Progress<'_>,
) -> Result<Option<(M, usize)>> {
    let (nudge, continuous) = (if nudged { 1e-6 } else { 0.0 }, given.equation == Equation::Care);
    vectorized(
        #[inline(always)]
        || {
            let Some(mut standard) = Standard::new(given, if continuous { 0.0 } else { nudge }) else {
                return Ok(None);
            };
            // The CARE's anti-stabilizing solution is minus the stabilizing one for −A.
            standard.a = standard.a.mapped(|entry| entry * given.side);
            let rate = if continuous { standard.rate() } else { 1.0 };
            if nudged {
                let shift = nudge * standard.q.top().max(rate);
                standard.q = standard.q.shifted(shift);
            }
            let discrete = match (continuous, nudged) {
                (false, _) => Some(standard),
                (true, false) => standard.discretized(),
                (true, true) => standard.cayley(1.37 * rate),
            };
            let Some(mut discrete) = discrete else { return Ok(None) };
            let (mut course, mut are_thin) = (Course::new(), [!nudged; 2]);
            for count in 0..MOST_DOUBLINGS {
                progress.step(count, 8)?;
                course.steps += 1;
                match discrete.extend(None, &mut are_thin) {
                    Some(true) => break,
                    Some(false) if M::IS_FIXED => {}
                    Some(false) => course.follow(given, &mut discrete, watch)?,
                    None => return watch(Symptom::Growth).map(|()| None),
                }
            }
            let steps = course.steps;
            let cost = course.solution(discrete.q).mapped(|entry| entry * given.side);
            let Some([_, e_adjoint]) = &given.e else { return Ok(Some((cost, steps))) };
            Ok(e_adjoint.high.clone().factored().map(|e| (cost.divided(&e).adjoint().divided(&e).mirrored(), steps)))
        },
    )
}
