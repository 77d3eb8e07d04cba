//! Solves are checked by their residuals, which extra precision computes without the Schur form.

use super::*;
use crate::linalg::{EPS, Random, orthonormal_basis};

fn check<T: Scalar>(equation: Equation, a: Matrix<T>, e: Option<Matrix<T>>, random: &mut Random) {
    let n = a.rows();
    let lyapunov = Lyapunov::new(equation, &a, e.as_ref()).unwrap();
    let scale = (1.0 + a.norm() + e.as_ref().map_or(0.0, Matrix::norm)).powi(2);
    let (a, e) = (Wide::from(a), e.map(Wide::from));
    let exact = ExactOperator { equation, closed_loop: &a, e: e.as_ref() };
    for (side, hermitian) in [(Side::Plain, true), (Side::Plain, false), (Side::Adjoint, true), (Side::Adjoint, false)]
    {
        let mut unit = Matrix::zeros(n, n);
        unit[(0, n - 1)] = T::from_parts(1.0, 2.0);
        for c in [random.matrix(n, n), unit] {
            let c = if hermitian { c.hermitian_part() } else { c };
            let y = lyapunov.solve(side, &c, hermitian, 0.0);
            let ratio = exact.defect(side, c.into(), &y.clone().into(), false, Precision::Full).norm()
                / (EPS * scale * y.norm());
            assert!(ratio < 30.0, "{equation:?}, order {n}, Hermitian {hermitian}: {ratio}");
        }
    }
}

fn sweep<T: Scalar>() {
    let mut random = Random::new(1);
    for n in (1..=36).chain([47, 64, 150]) {
        for equation in [Equation::Care, Equation::Dare] {
            let mut draw = || random.matrix::<T>(n, n).scaled(1.0 / (n as f64).sqrt());
            let (a, mut mild, mut harsh) = (draw(), draw(), draw());
            mild.shift_diagonal(3.0);
            harsh.column_mut(0).iter_mut().for_each(|entry| *entry = *entry * 1e-4);
            for e in [None, Some(mild), Some(harsh)] {
                check(equation, a.clone(), e, &mut random);
            }
        }
    }
}

/// A slow pole makes Y large beside C, so that single precision would leave too much of a residual.
fn check_tolerance<T: Scalar>(equation: Equation, margin: f64, tolerance: f64) {
    let (n, mut random) = (130, Random::new(3));
    let (centre, edge) = if equation == Equation::Care { (-1.0, 0.0) } else { (0.0, 1.0) };
    let mut a = random.matrix::<T>(n, n).scaled(0.5 / (n as f64).sqrt()).shifted(centre);
    a.column_mut(0).fill(T::ZERO);
    a[(0, 0)] = T::from_real(edge - margin);
    let q = orthonormal_basis(random.matrix::<T>(n, n), n);
    let a = Wide::from(product(q.h(), &product(&a, &q)));
    let (lyapunov, exact) =
        (Lyapunov::new(equation, &a.high, None).unwrap(), ExactOperator { equation, closed_loop: &a, e: None });
    for c in [random.matrix::<T>(n, n).hermitian_part(), Matrix::identity(n)] {
        for side in [Side::Plain, Side::Adjoint] {
            let y = lyapunov.solve(side, &c, true, tolerance).into();
            let residual = exact.defect(side, c.clone().into(), &y, true, Precision::Low).norm() / c.row_norm();
            assert!(residual <= tolerance, "{equation:?}, margin {margin:e}: {residual:e} for {tolerance:e}");
        }
    }
}

#[test]
fn a_solve_keeps_to_its_tolerance() {
    for equation in [Equation::Care, Equation::Dare] {
        for (margin, tolerance) in [(0.5, 1e-8), (0.5, 1e-5), (1e-3, 1e-2), (1e-7, 1e-2)] {
            check_tolerance::<f64>(equation, margin, tolerance);
            check_tolerance::<Complex64>(equation, margin, tolerance);
        }
    }
}

#[test]
fn real_solves_are_backward_stable() {
    sweep::<f64>();
}

#[test]
fn complex_solves_are_backward_stable() {
    sweep::<Complex64>();
}

#[test]
fn lightly_damped_and_nearly_defective_pairs_are_backward_stable() {
    let mut random = Random::new(2);
    for (equation, centre, above, below) in [
        (Equation::Care, -1e-9, 1.0, -1.0),
        (Equation::Care, -1e-3, 1.0, -1e-15),
        (Equation::Dare, 0.6, 0.8 - 1e-9, -0.8),
        (Equation::Dare, 0.999, 1.0, -1e-15),
    ] {
        let a = Matrix::from_fn(6, 6, |i, j| match (i / 2 == j / 2, i.cmp(&j)) {
            (true, std::cmp::Ordering::Equal) => centre,
            (true, std::cmp::Ordering::Less) => above,
            (true, std::cmp::Ordering::Greater) => below,
            (false, std::cmp::Ordering::Less) => random.uniform(),
            (false, _) => 0.0,
        });
        check(equation, a, None, &mut random);
    }
}
