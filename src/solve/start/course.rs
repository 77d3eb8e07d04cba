//! What the course of a doubling says of its problem.

use super::Watch;
use super::tail::Outer;
use crate::diagnosis::Symptom;
use crate::error::Result;
use crate::linalg::{CLOSE_ORDER, Dense, Field, Random};
use crate::problem::Standard;
use crate::proof::Given;

/// A mode that outlasts this many doublings may lie on the boundary, whatever rounding has made of the cost.
const LONG_HORIZON: usize = 34;

/// A doubling between its steps.
pub struct Course<M> {
    /// How many times the horizon has been doubled.
    pub steps: usize,
    /// The DAREs that the present one stands for, the largest first, each with the steps that it had taken.
    outer: arrayvec::ArrayVec<(Outer<M>, usize), 8>,
    /// The norm of the cost that they hold.
    beside: f64,
    /// The squared norms of A and of the cost, and the trace of Q.
    last: [f64; 3],
    /// The largest squared norm of this A.
    peak: f64,
    /// Whether the cost has risen, and whether it has fallen. With semidefinite weights it only rises.
    moves: [bool; 2],
}

impl<M: Dense> Course<M> {
    /// Before the first step.
    #[inline(always)]
    pub fn new() -> Self {
        Self { steps: 0, outer: Default::default(), beside: 0.0, last: [f64::NAN; 3], peak: 0.0, moves: [false; 2] }
    }

    /// Looks at `dare` after a step, tells `watch` of any symptom, and exchanges the DARE for a smaller one if it can.
    pub fn follow(&mut self, given: &Given<M>, dare: &mut Standard<M>, watch: Watch<'_>) -> Result<()> {
        let (n, decay, cost) = (dare.a.shape().0, dare.a.squares(), (self.beside + dare.q.squares().sqrt()).powi(2));
        let trace = (0..n).map(|i| dare.q.at(i, i).real()).sum();
        let (last, noise) = (std::mem::replace(&mut self.last, [decay, cost, trace]), 1e-8 * cost.sqrt());
        self.moves = [self.moves[0] || trace > last[2] + noise, self.moves[1] || trace < last[2] - noise];
        self.peak = self.peak.max(decay);
        // Slow poles take many steps too, but then either the cost still moves or the closed loop decays. The
        // rounding of G alone would stop a growth near 1/ε.
        let is_large = given.a.high.shape().0 > CLOSE_ORDER;
        let lingers = is_large && self.steps > LONG_HORIZON;
        if decay > 1e12 || (self.steps > 20 && cost > 3.9 * last[1]) || lingers {
            watch(Symptom::Growth)?;
        }
        let is_settled = (cost - last[1]).abs() <= if is_large { 1e-7 } else { 1e-11 } * cost;
        if (self.steps > 6 && decay >= (1.0 - 1e-6) * last[0] && is_settled) || lingers {
            watch(Symptom::Standstill)?;
        }
        if self.moves == [true; 2] {
            // The modes that survive are wanted in the first coordinates.
            if let Some((outer, steps)) = self.outer.drain(..).next() {
                (*dare, self.steps, self.beside, self.last) = (outer.whole, steps, 0.0, [f64::NAN; 3]);
            } else if [10, 16, 24].contains(&self.steps) {
                survivor(given, dare).map_or(Ok(()), watch)?;
            }
        } else if self.steps > 4
            && is_large
            && n > CLOSE_ORDER / 2
            && !self.outer.is_full()
            && (1e-3..self.peak.max(n as f64) / 8.0).contains(&decay)
        {
            // That many modes have died, and more than one step is left.
            while let Some(outer) =
                (dare.a.shape().0 > 16 && !self.outer.is_full()).then(|| Outer::split(dare)).flatten()
            {
                (self.beside, self.last) = (cost.sqrt(), [f64::NAN; 3]);
                self.outer.push((outer, self.steps));
            }
        }
        Ok(())
    }

    /// The solution of the first DARE, from that of the present one.
    #[inline(always)]
    pub fn solution(self, inner: M) -> M {
        if M::IS_FIXED { inner } else { self.outer.into_iter().rev().fold(inner, |x, (outer, _)| outer.solution(&x)) }
    }
}

/// A state and its costate, made of the modes that outlast this horizon.
fn survivor<M: Dense>(given: &Given<M>, Standard { a, g, q }: &Standard<M>) -> Option<Symptom> {
    let start = M::copy_of(Random::new(0).matrix::<M::Entry>(a.shape().0, 1).view());
    let state = a.times(&start).divided(&g.times(q).shifted(1.0).factored()?);
    let mut costate = q.times(&state).mapped(|entry| entry * given.side);
    if let Some([_, e_adjoint]) = &given.e {
        costate = costate.divided(&e_adjoint.high.clone().factored()?);
    }
    Some(Symptom::Wandering([state.to_matrix(), costate.to_matrix()]))
}
