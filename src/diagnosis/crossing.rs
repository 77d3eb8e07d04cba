//! The search for a simple eigenvalue on the boundary, without computing the others.
//!
//! The eigenvalues lie in mirrored pairs. For the state x and the costate p of one that is off the boundary, pᴴEx is
//! real. Where it is not, the eigenvalue is its own mirror image, and no small change of the data moves it off.

use num_complex::Complex64;

use super::modes::{Mode, onto_boundary};
use crate::linalg::{Field, Lu, Matrix, Scalar, multiply, product};
use crate::lyapunov::Lyapunov;
use crate::options::{Block, Equation};
use crate::poles::eigenvectors;
use crate::problem::{Data, Pencil};

type Complex = Matrix<Complex64>;

/// The length of an Arnoldi iteration.
const STEPS: usize = 16;
/// Each shift takes an LU factorization.
const SHIFTS: usize = 4;
/// Near a double eigenvalue the defect is about the square of Im pᴴEx. At a simple one it is this much smaller.
const CLEARLY: f64 = 1e-8;

/// An orthonormal basis of the Krylov space of `start`, and the map in that basis.
fn arnoldi(start: &Complex, map: impl Fn(Complex) -> Complex) -> [Complex; 2] {
    let (mut basis, mut projection) = (Matrix::zeros(start.rows(), STEPS), Matrix::zeros(STEPS, STEPS));
    let mut next = start.clone();
    for step in 0..STEPS {
        let length = next.norm();
        next.scale(length.recip());
        basis.column_mut(step).copy_from_slice(next.column(0));
        if step > 0 {
            projection[(step, step - 1)] = length.into();
        }
        next = map(next);
        for _ in 0..2 {
            let known = product(basis.h(), &next);
            multiply(-1.0, &basis, &known, 1.0, next.view_mut());
            projection.column_mut(step).iter_mut().zip(known.column(0)).for_each(|(sum, more)| *sum += more);
        }
    }
    [basis, projection]
}

/// An eigenvalue on the boundary with a defect of at most `rounding`, and the size that the norms allow the
/// eigenvalues. The `survivor` is a state and a costate that lack the modes far from the boundary.
pub fn crossing<T: Scalar>(data: &Data<T>, survivor: &[Complex; 2], rounding: f64) -> Option<(Mode, f64)> {
    let (n, pencil) = (data.n, Pencil::extended(data).normalized(0.0));
    let [left, right] = [&pencil.left, &pencil.right].map(|matrix| matrix.map(T::to_complex));
    let e = data.rounded(Block::E).map(|e| e.map(T::to_complex).scaled(e.column_norm().recip()));
    let slope = |vector: &Complex| {
        let state = Matrix::from(vector.view().block(0..n, 0..1));
        let state = e.as_ref().map_or_else(|| state.clone(), |e| product(e, &state));
        product(vector.view().block(n..2 * n, 0..1).h(), &state)[(0, 0)].im
    };
    let start = Matrix::from_fn(left.rows(), 1, |i, _| survivor.get(i / n).map_or(Complex64::ZERO, |v| v[(i % n, 0)]));
    let mut shift = onto_boundary(data.equation, Complex64::new(0.1, 0.137));
    for _ in 0..SHIFTS {
        let shifted = Lu::new(Matrix::from_fn(left.rows(), left.cols(), |i, j| left[(i, j)] - shift * right[(i, j)]))?;
        let [basis, projection] = arnoldi(&start, |vector| shifted.solve(product(&right, &vector)));
        let small = Lyapunov::new(Equation::Care, &projection, None)?;
        let vectors = product(&basis, &eigenvectors(&small)[0]);
        let [by_left, by_right] = [&left, &right].map(|matrix| product(matrix, &vectors));
        let tested = small.poles().iter().enumerate().map(|(k, inverse)| {
            let value = onto_boundary(data.equation, shift + inverse.reciprocal());
            let vector = Matrix::from(vectors.view().block(0..left.rows(), k..k + 1));
            let (length, residual) =
                (vector.norm(), Matrix::from_fn(left.rows(), 1, |i, _| by_left[(i, k)] - value * by_right[(i, k)]));
            let (vector, defect) = (vector.scaled(length.recip()), residual.norm() / length);
            (defect / slope(&vector).powi(2), Mode { value, vector, defect, entrywise: f64::INFINITY })
        });
        let (doubt, mode) = tested.filter(|(doubt, _)| doubt.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))?;
        if mode.defect <= rounding && doubt <= CLEARLY {
            return Some((mode, pencil.scale));
        }
        shift = mode.value;
    }
    None
}
