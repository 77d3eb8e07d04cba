//! The Schur form.

mod chain;
mod francis;
mod hessenberg;
mod reflectors;
mod strips;
mod sweep;
mod window;

use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::lapack::{int, standardize};
use super::memory::reserved;
use super::{Dense, Matrix, Scalar, exponent, has_fused_multiply_add, multiply_upper, product, times_power_of_two};
use crate::error::ensure;
use reflectors::Reflectors;

/// The orders at which the iteration in [`francis`] beats LAPACK's.
const OWN_ORDERS: RangeInclusive<usize> = 3..=1600;
/// While a matrix fits the nearer caches, the reduction in [`hessenberg`] beats LAPACK's blocks.
const CACHED_ORDER: usize = 400;

/// A = Z·S·Zᴴ with S upper triangular, or quasi-triangular for real data.
pub struct Schur<T> {
    /// S. Its 2 by 2 blocks have equal diagonal entries.
    pub form: Matrix<T>,
    /// Z.
    pub vectors: Matrix<T>,
    /// The eigenvalues, in the order of S.
    pub eigenvalues: Vec<Complex64>,
}

/// Whether a row or a column is zero off the diagonal. LAPACK then finds eigenvalues exactly, by a permutation.
fn has_isolated_state<T: Scalar>(a: &Matrix<T>) -> bool {
    let mut coupling = a.sizes();
    (0..a.rows()).for_each(|i| coupling[(i, i)] = 0.0);
    coupling.row_sums().as_slice().contains(&0.0)
        || (0..a.rows()).any(|j| coupling.column(j).iter().all(|&size| size == 0.0))
}

impl<T: Scalar> Schur<T> {
    /// `None` if the matrix is not finite or the QR iteration fails.
    pub fn new(a: Matrix<T>) -> Option<Self> {
        ensure!(a.cols() == a.rows());
        let is_own = !T::COMPLEX && OWN_ORDERS.contains(&a.rows()) && has_fused_multiply_add();
        (is_own && !has_isolated_state(&a)).then(|| Self::by_francis(&a)).flatten().or_else(|| Self::by_lapack(a))
    }

    fn by_lapack(mut form: Matrix<T>) -> Option<Self> {
        let n = form.rows();
        let mut vectors = Matrix::zeros(n, n);
        let (eigenvalues, info) = match n {
            0 => (Vec::new(), 0),
            // SAFETY: both matrices are n by n and packed, and the input is finite.
            _ if form.is_finite() => unsafe { T::gees(int(n), form.as_mut_slice(), vectors.as_mut_slice()) },
            _ => return None,
        };
        (info == 0 && form.is_finite()).then_some(Self { form, vectors, eigenvalues })
    }

    /// For real data. The iteration gives Z and the diagonal blocks, and the rest of S is that of ZᵀAZ.
    fn by_francis(a: &Matrix<T>) -> Option<Self> {
        let unit = times_power_of_two(1.0, exponent(Some(a.top()).filter(|top| (1e-100..1e100).contains(top))?));
        let mut blocks = a.map(|entry| entry.real() * unit.recip());
        // An iteration that starts from the identity passes over its zeros, so a large Q is applied last.
        let (vectors, reflectors) = match a.rows() {
            ..=CACHED_ORDER => (hessenberg::reduce(&mut blocks), None),
            n => (Matrix::identity(n), Some(Reflectors::new(&mut blocks)?)),
        };
        Self::of_hessenberg(a, blocks, vectors, reflectors, unit)
    }

    /// The same from `blocks`, which is Qᵀ·A·Q/`unit`, where Q is the `reflectors` times the orthogonal `vectors`.
    fn of_hessenberg(
        a: &Matrix<T>,
        mut blocks: Matrix<f64>,
        mut vectors: Matrix<f64>,
        reflectors: Option<Reflectors>,
        unit: f64,
    ) -> Option<Self> {
        let (n, mut eigenvalues) = (a.rows(), reserved(a.rows()));
        francis::iterate(&mut blocks, &mut vectors).then_some(())?;
        while eigenvalues.len() < n {
            let i = eigenvalues.len();
            if i + 1 == n || blocks[(i + 1, i)] == 0.0 {
                eigenvalues.push(Complex64::from(blocks[(i, i)] * unit));
                continue;
            }
            let places = [(i, i), (i, i + 1), (i + 1, i), (i + 1, i + 1)];
            let mut block = places.map(|place| blocks[place]);
            let (values, [cos, sin]) = standardize(&mut block)?;
            places.into_iter().zip(block).for_each(|(place, entry)| blocks[place] = entry);
            let (left, right) = vectors.as_mut_slice()[i * n..].split_at_mut(n);
            left.iter_mut().zip(right).for_each(|(x, y)| (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x));
            eigenvalues.extend(values.map(|value| value * unit));
        }
        if let Some(reflectors) = reflectors {
            vectors = reflectors.times(vectors)?;
        }
        let (vectors, mut form) = (vectors.map(T::from_real), Matrix::zeros(n, n));
        multiply_upper(1.0, vectors.h(), &product(a, &vectors), 1.0, form.view_mut(), 0);
        for (j, value) in eigenvalues.iter().enumerate() {
            let (first, end) = (j - usize::from(value.im < 0.0), j + 1 + usize::from(value.im > 0.0));
            (first..end).for_each(|i| form[(i, j)] = T::from_real(blocks[(i, j)] * unit));
            form.column_mut(j)[end..].fill(T::ZERO);
        }
        form.is_finite().then_some(Self { form, vectors, eigenvalues })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{EPS, Random};

    fn families(n: usize) -> [Matrix<f64>; 7] {
        let noise = Random::new(n as u64).matrix::<f64>(n, n);
        let graded = |i: usize, j: usize| noise[(i, j)] * 1e-40_f64.powf((i + j) as f64 / n as f64);
        [
            noise.clone(),
            noise.clone().plus_adjoint().scaled(1e90),
            Matrix::from_fn(n, n, graded),
            Matrix::from_fn(n, n, |i, j| graded(n - 1 - i, n - 1 - j)),
            // A cycle, on which the usual shifts make no progress.
            Matrix::from_fn(n, n, |i, j| f64::from((j + 1) % n == i)),
            Matrix::from_fn(n, n, |i, j| if i / 3 == j / 3 { noise[(i, j)] } else { 0.0 }),
            Matrix::from_fn(n, n, |_, _| 1.0),
        ]
    }

    #[test]
    fn the_own_iteration_gives_a_schur_form() {
        for (n, a) in
            [3, 14, 33, 48, 61, 163, 290, CACHED_ORDER + 3].into_iter().flat_map(|n| families(n).map(|a| (n, a)))
        {
            let Schur { form, vectors, eigenvalues } = Schur::by_francis(&a).expect("it converges");
            let rounding = 4.0 * n as f64 * EPS;
            assert!(product(vectors.h(), &vectors).shifted(-1.0).top() <= rounding, "order {n}");
            assert!(product(&a, &vectors).plus(-1.0, &product(&vectors, &form)).norm() <= rounding * a.norm());
            for (j, value) in eigenvalues.iter().enumerate() {
                let end = j + 1 + usize::from(value.im > 0.0);
                assert!(form[(j, j)] == value.re && form.column(j)[end..].iter().all(|&entry| entry == 0.0));
            }
        }
    }

    #[test]
    fn a_triangular_matrix_keeps_its_defective_eigenvalue() {
        let a = Matrix::from_fn(40, 40, |i, j| if i == j { 0.9 } else { f64::from(i > j) });
        assert!(Schur::new(a).unwrap().eigenvalues.iter().all(|&value| value == 0.9.into()));
    }
}
