//! Steps that are cheap while G or Q has a low rank, as for a plant with few inputs or few outputs.

use crate::linalg::{CLOSE_ORDER, Dense, EPS, Field, Form, vectorized};

/// U with U·Uᴴ = G to working precision, by Cholesky's method with pivoting. `None` if G is indefinite, or its
/// rank too high to save anything.
fn thin_factor<M: Dense>(g: &M) -> Option<M> {
    let n = g.shape().0;
    let (mut u, mut rest) = (M::zeros(n, n / 3), M::Real::zeros(n, 1));
    (0..n).for_each(|i| *rest.at_mut(i, 0) = g.at(i, i).size());
    let noise = 4.0 * (n as f64).sqrt() * EPS * rest.top();
    for rank in 0..n / 3 {
        let pivot = (0..n).max_by(|&i, &j| rest.at(i, 0).total_cmp(&rest.at(j, 0)))?;
        let (done, column) = u.stored_mut().split_at_mut(rank * n);
        if rest.at(pivot, 0) <= noise {
            let (mut factor, mut error) = (M::zeros(n, rank), g.clone());
            factor.stored_mut().copy_from_slice(done);
            error.add_product(-1.0, Form::ByAdjoint, &factor, &factor, false);
            return (error.top() <= 4.0 * noise).then_some(factor);
        }
        let (column, scale) = (&mut column[..n], rest.at(pivot, 0).sqrt().recip());
        column.copy_from_slice(g.stored_column(pivot));
        vectorized(
            #[inline(always)]
            || {
                for earlier in done.chunks_exact(n) {
                    let weight = earlier[pivot].conjugate();
                    column.iter_mut().zip(earlier).for_each(|(entry, earlier)| *entry -= *earlier * weight);
                }
            },
        );
        column.iter_mut().for_each(|entry| *entry = *entry * scale);
        rest.merge(column, |rest, entry| rest - entry.modulus().powi(2));
        *rest.at_mut(pivot, 0) = 0.0;
    }
    None
}

/// A thin factor of a `matrix` that `may_be_thin`, which is then set to whether it is.
#[inline(always)]
pub fn factor_of<M: Dense>(matrix: &M, may_be_thin: &mut bool) -> Option<M> {
    let is_worth_it = !M::IS_FIXED && *may_be_thin && matrix.shape().0 > CLOSE_ORDER;
    let factor = is_worth_it.then(|| thin_factor(matrix)).flatten().filter(|u| u.shape().1 > 0);
    *may_be_thin = factor.is_some();
    factor
}

/// Adds Aᴴ·Q·B to the upper triangle of `sum`.
#[inline(always)]
pub fn add_cost<M: Dense>(sum: &mut M, [a, q, b]: [&M; 3], may_be_thin: &mut bool) {
    let Some(v) = factor_of(q, may_be_thin) else { return sum.add_product(1.0, Form::Adjoint, a, &q.times(b), true) };
    sum.add_product(1.0, Form::Adjoint, &M::product(Form::Adjoint, &v, a), &M::product(Form::Adjoint, &v, b), true);
}

/// I + G·Q, factored.
pub struct Divisor<M: Dense> {
    /// U and Q·U, where G = U·Uᴴ.
    thin: Option<[M; 2]>,
    /// Those of I + Uᴴ·Q·U if there is a U.
    factors: M::Factors,
}

impl<M: Dense> Divisor<M> {
    /// Looks for a low rank if G `may_be_thin`. `None` if the divisor is singular.
    #[inline(always)]
    pub fn new(g: &M, q: &M, may_be_thin: &mut bool) -> Option<Self> {
        match factor_of(g, may_be_thin) {
            Some(u) => Self::thin(u, q),
            None => Some(Self { thin: None, factors: g.times(q).shifted(1.0).factored()? }),
        }
    }

    /// For G = U·Uᴴ.
    pub fn thin(u: M, q: &M) -> Option<Self> {
        let image = q.times(&u);
        Some(Self { factors: u.adjoint().times(&image).shifted(1.0).factored()?, thin: Some([u, image]) })
    }

    /// (I + G·Q)⁻¹·A.
    #[inline(always)]
    pub fn divide(&self, mut a: M) -> M {
        let Some([u, image]) = self.thin.as_ref().filter(|_| !M::IS_FIXED) else { return a.divided(&self.factors) };
        let feedback = image.adjoint().times(&a).divided(&self.factors);
        a.add_product(-1.0, Form::Plain, u, &feedback, false);
        a
    }

    /// Adds A·(I + G·Q)⁻¹·G·Aᴴ to the upper triangle of `sum`.
    #[inline(always)]
    pub fn add_reach(&self, sum: &mut M, g: &M, a: &M) {
        let Some([u, _]) = self.thin.as_ref().filter(|_| !M::IS_FIXED) else {
            return sum.add_product(1.0, Form::ByAdjoint, &a.times(&g.clone().divided(&self.factors)), a, true);
        };
        let reached = a.times(u);
        sum.add_product(1.0, Form::Plain, &reached, &reached.adjoint().divided(&self.factors), true);
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::linalg::{Matrix, Random, Scalar, product};

    fn check<T: Scalar>(rank: usize, negative_rank: usize, is_thin: bool) {
        let (n, mut random) = (CLOSE_ORDER + 8, Random::new(1));
        let mut gram = |rank| {
            let factor = random.matrix::<T>(n, rank).scaled(0.1);
            product(&factor, factor.h()).mirrored()
        };
        let (g, q, a) = (gram(rank).plus(-1e-6, &gram(negative_rank)), gram(n), random.matrix::<T>(n, n));
        let mut found = [true; 2];
        let (divisor, mut cost) = (Divisor::new(&g, &q, &mut found[0]).unwrap(), Matrix::zeros(n, n));
        add_cost(&mut cost, [&a, &g, &a], &mut found[1]);
        assert_eq!(found, [is_thin; 2]);
        assert!(cost.mirrored().plus(-1.0, &product(a.h(), &product(&g, &a))).top() < 1e-12);

        let whole = product(&g, &q).shifted(1.0);
        assert!(product(&whole, &divisor.divide(a.clone())).plus(-1.0, &a).top() < 1e-12);
        let (mut reach, expected) = (Matrix::zeros(n, n), product(&a, &product(&divisor.divide(g.clone()), a.h())));
        divisor.add_reach(&mut reach, &g, &a);
        assert!(reach.mirrored().plus(-1.0, &expected).top() < 1e-12 * expected.top());
    }

    #[test]
    fn only_a_semidefinite_g_of_low_rank_is_thin_and_both_ways_divide() {
        for (rank, negative_rank, is_thin) in [(1, 0, true), (9, 0, true), (9, 1, false), (40, 0, false)] {
            check::<f64>(rank, negative_rank, is_thin);
            check::<Complex64>(rank, negative_rank, is_thin);
        }
    }
}
