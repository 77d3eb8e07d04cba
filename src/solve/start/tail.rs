//! The last doublings, on the modes that have not yet died.
//!
//! Once A = U·Vᴴ has a low rank, the solution is Q + V·Z·Vᴴ. With W = (I + GQ)⁻¹, Z solves the small DARE whose
//! matrices are VᴴWU, VᴴWGV and UᴴQWU.

use crate::linalg::{Dense, Form, Matrix, Random, orthonormal_basis, product};
use crate::problem::Standard;

/// A DARE that a smaller one stands for.
pub struct Outer<M> {
    /// The DARE.
    pub whole: Standard<M>,
    /// Vᴴ.
    rows: M,
}

/// Vᴴ and an orthonormal U, from a random sketch of the range. `None` if the rank is above half the order.
fn thin_factors<M: Dense>(a: &M) -> Option<[M; 2]> {
    const NEGLIGIBLE: f64 = 1e-14;
    let (n, mut random) = (a.shape().0, Random::new(0));
    let (width, sketch) = (n / 2 + 2, M::copy_of(random.matrix::<M::Entry>(n, n / 2 + 2).view()));
    let whole = a.times(&sketch);
    // A regular core shows a high rank for a fraction of what the QR factorization costs.
    let (core, vector) = (M::product(Form::Adjoint, &sketch, &whole), random.matrix::<M::Entry>(width, 1));
    let size = core.top();
    if core.factored().is_some_and(|core| M::copy_of(vector.view()).divided(&core).top() * size < 0.1 / NEGLIGIBLE) {
        return None;
    }
    let whole = whole.to_matrix::<M::Entry>();
    let [image, trial] = [0..n / 2, n / 2..width].map(|cols| Matrix::from(whole.view().block(0..n, cols)));
    let basis = orthonormal_basis(image, n / 2);
    let (weights, noise) = (product(basis.h(), &trial), NEGLIGIBLE * trial.norm());
    (product(&basis, &weights).plus(-1.0, &trial).norm() <= noise).then_some(())?;
    let needed = weights.row_sizes().iter().rposition(|&size| size > noise / n as f64).map_or(1, |last| last + 1);
    let columns = M::copy_of(basis.view().block(0..n, 0..needed));
    Some([M::product(Form::Adjoint, &columns, a), columns])
}

impl<M: Dense> Outer<M> {
    /// Replaces `dare` by one of at most half its order, if its A allows that.
    pub fn split(dare: &mut Standard<M>) -> Option<Self> {
        let [rows, columns] = thin_factors(&dare.a)?;
        let divisor = dare.g.times(&dare.q).shifted(1.0).factored()?;
        let weighted = dare.q.times(&columns);
        let (closed, reach) =
            (columns.divided(&divisor), M::product(Form::ByAdjoint, &dare.g, &rows).divided(&divisor));
        let inner = Standard {
            a: rows.times(&closed),
            g: rows.times(&reach).mirrored(),
            q: M::product(Form::Adjoint, &weighted, &closed).mirrored(),
        };
        Some(Self { whole: std::mem::replace(dare, inner), rows })
    }

    /// The solution, from the smaller DARE's.
    pub fn solution(self, inner: &M) -> M {
        let mut x = self.whole.q;
        x.add_product(1.0, Form::Adjoint, &self.rows, &inner.times(&self.rows), true);
        x.mirrored()
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    /// The Riccati recursion itself.
    fn solved(Standard { a, g, q }: &Standard<Matrix<Complex64>>) -> Matrix<Complex64> {
        (0..200).fold(q.clone(), |x, _| {
            let closed_loop = a.clone().divided(&g.times(&x).shifted(1.0).factored().unwrap());
            product(a.h(), &x.times(&closed_loop)).plus(1.0, q)
        })
    }

    #[test]
    fn only_a_low_rank_is_split_off_and_the_solution_is_the_same() {
        let (n, mut random) = (21, Random::new(1));
        let mut factors = |rank| [(); 2].map(|()| random.matrix::<Complex64>(n, rank).scaled(0.2));
        let [g, q] = factors(n).map(|factor| product(&factor, factor.h()).mirrored());
        for (rank, is_low) in [(1, true), (7, true), (11, false)] {
            let [left, right] = factors(rank);
            let mut dare = Standard { a: product(&left, right.h()), g: g.clone(), q: q.clone() };
            let (expected, outer) = (solved(&dare), Outer::split(&mut dare));
            assert_eq!(outer.is_some(), is_low);
            let x = outer.into_iter().fold(solved(&dare), |inner, outer| outer.solution(&inner));
            assert!(x.plus(-1.0, &expected).top() < 1e-11 * expected.top());
        }
    }
}
