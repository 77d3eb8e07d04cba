//! The witness H, and the first half of hypothesis 1: H ≻ 0.

use super::ball::{Ball, Effort};
use super::hermitian::Hermitian;
use super::product::bound;
use super::rounding::up;
use crate::linalg::{Dense, EPS, Field};

/// A Hermitian matrix that is proven positive definite.
#[derive(Clone)]
pub struct Witness<M: Dense>(Hermitian<M>);

impl<M: Dense> Witness<M> {
    /// `h`, if it can be proven positive definite.
    ///
    /// Beyond a condition of 1/ε no Cholesky factorization succeeds. But ZᴴHZ ≻ 0 implies H ≻ 0 for any
    /// square Z, and the inverse factor of a slightly raised H gains nearly 1/ε each time.
    pub fn new(h: &Hermitian<M>, effort: Effort) -> Option<Self> {
        let mut congruent = None;
        for _ in 0..2 * effort.terms - 1 {
            let matrix: &Ball<M> = congruent.as_ref().unwrap_or(h.ball());
            if is_positive(matrix, effort.plain()) {
                return Some(Self(h.clone()));
            }
            let inverse = Ball::from(with_diagonal_moved(&matrix.high, 1.0).cholesky()?.inverse()?);
            congruent = Some(inverse.times(&matrix.times(&inverse.adjoint(), effort), effort));
        }
        None
    }

    /// H.
    pub fn h(&self) -> &Hermitian<M> {
        &self.0
    }
}

/// A matrix with its diagonal raised or lowered by more than a Cholesky factorization errs.
fn with_diagonal_moved<M: Dense>(matrix: &M, sign: f64) -> M {
    let (mut moved, n) = (matrix.clone(), matrix.shape().0);
    let factor = 1.0 + sign * (2 * M::Entry::PARTS * (n + 2) * (n + 2)) as f64 * EPS;
    (0..n).for_each(|i| *moved.at_mut(i, i) = matrix.at(i, i) * factor);
    moved
}

/// Whether each Hermitian matrix in the ball is C·Cᴴ + P, where P is diagonally dominant under positive
/// weights v: Pᵢᵢ·vᵢ > Σ(j ≠ i) |Pᵢⱼ|·vⱼ. By Gershgorin's theorem P is then positive definite.
fn is_positive<M: Dense>(matrix: &Ball<M>, effort: Effort) -> bool {
    let Some(factor) = with_diagonal_moved(&matrix.high, -1.0).cholesky().map(Ball::from) else { return false };
    let (mut rest, n) = (matrix.clone(), matrix.high.shape().0);
    rest.add_hermitian_product(-1.0, &factor, &factor.adjoint(), effort);
    let (mut weights, mut diagonal) = (M::Real::zeros(n, 1), M::Real::zeros(n, 1));
    for i in 0..n {
        // The midpoint's diagonal is taken out, so that its radius stays among what it must outweigh.
        (*weights.at_mut(i, 0), *diagonal.at_mut(i, 0)) = (
            up(factor.high.at(i, i).size().max(matrix.high.at(i, i).real().sqrt()).recip()),
            rest.high.at(i, i).real(),
        );
        *rest.high.at_mut(i, i) = M::Entry::ZERO;
    }
    let others = bound(&rest.magnitude(), &weights, effort);
    (0..n).all(|i| diagonal.at(i, 0) > up(others.at(i, 0) / weights.at(i, 0)))
}
