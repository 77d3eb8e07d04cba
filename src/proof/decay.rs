//! The second half of hypothesis 1, L(H) ≻ 0, and the norms for hypothesis 3.

use super::ball::{Ball, Effort};
use super::given::Given;
use super::hermitian::Hermitian;
use super::rounding::up;
use super::witness::Witness;
use crate::linalg::{Dense, vectorized};
use crate::options::Equation;

/// What the theorem needs of L(H), for one closed loop and one Hermitian H. The anti-stabilizing solution has −L for L.
pub struct Decay<M: Dense> {
    /// A bound on the 2-norm of I − L(H).
    pub gap: f64,
    /// A bound on those of EᴴHE and FᴴHF, where F is E in the CARE and Ac in the DARE.
    pub(super) norm: f64,
    /// A bound on the diagonal of FᴴHF.
    pub(super) trailing: M::Real,
}

impl<M: Dense> Decay<M> {
    /// The bounds, and the ball of σ·(I − L(H)), where σ is the side.
    pub fn new(given: &Given<M>, closed_loop: &Ball<M>, h: &Hermitian<M>, effort: Effort) -> (Self, Ball<M>) {
        let h = h.ball();
        let sandwich = |adjoint: &Ball<M>, half: &Ball<M>| adjoint.upper_times(half, effort).mirrored();
        let by_e = given.e.as_ref().map(|[e, _]| h.times(e, effort));
        let with_e = given.e.as_ref().zip(by_e.as_ref()).map(|([_, adjoint], half)| sandwich(adjoint, half));
        let with_e = with_e.as_ref().unwrap_or(h);
        let (flow, norm, trailing) = if given.equation == Equation::Care {
            let term = by_e.as_ref().map(Ball::adjoint).as_ref().unwrap_or(h).times(closed_loop, effort);
            (term.adjoint().plus(1.0, &term, effort), with_e.norm(), with_e.diagonal())
        } else {
            let with_loop = sandwich(&closed_loop.for_product(effort).adjoint(), &h.times(closed_loop, effort));
            let (norm, trailing) = (with_e.norm().max(with_loop.norm()), with_loop.diagonal());
            (with_loop.plus(-1.0, with_e, effort), norm, trailing)
        };
        let excess = flow.shifted(given.side);
        (Self { gap: excess.norm(), norm, trailing }, excess)
    }

    /// Makes this hold for the closed loop less `shift`. The `witness` is its H.
    ///
    /// Let s ≥ ‖H^½·V‖₂ and r ≥ ‖H^½·F‖₂. Then L(H) changes by at most 2rs in the CARE. In the DARE it changes as FᴴHF
    /// does, by at most (2r + s)·s, and column j of H^½·F grows by at most ‖H‖₂^½·‖Vⱼ‖₂.
    pub fn follow(&mut self, given: &Given<M>, witness: &Witness<M>, shift: &Ball<M>) {
        let (root, n) = (up(witness.h().ball().norm().sqrt()), shift.high.shape().1);
        let growth = vectorized(
            #[inline(always)]
            || shift.magnitude().column_sums().mapped(|sum| up(root * up(sum))),
        );
        let s = up((n as f64).sqrt() * growth.top());
        let change = up(up(2.0 * self.norm.sqrt() + s) * s);
        self.gap = up(self.gap + change);
        if given.equation == Equation::Dare {
            self.norm = up(self.norm + change);
            self.trailing.merge(growth.stored(), |square, growth| up((square.sqrt() + growth).powi(2)));
        }
    }
}
