//! Orders at which sparse products, thin factors, the doubling's tail and the quick refusals come into play.
//!
//! Each plant is a bank of scalar ones, as it stands or in a reflected basis. All its numbers are exact.

use ricsens::{Block, Equation, ErrorKind, Matrix};

use crate::support::{Case, Faults, broken_promise, inner};

const N: usize = 128;

/// diag(`entries`), or M·diag(`entries`)·M with the reflection M = I − 2·1·1ᵀ/N.
fn bank(is_reflected: bool, entries: impl Fn(usize) -> f64) -> Matrix<f64> {
    let mirror = Matrix::from_fn(N, N, |i, j| f64::from(i == j) - f64::from(is_reflected) * 2.0 / N as f64);
    inner(&mirror, &Matrix::from_fn(N, N, |i, j| entries(i) * mirror[(i, j)]))
}

/// `mode` gives a, b and q.
fn plant(equation: Equation, is_reflected: bool, mode: impl Fn(usize) -> [f64; 3]) -> Case<f64> {
    let blocks = [Block::A, Block::B, Block::Q].into_iter().zip(0..);
    Case { equation, blocks: blocks.map(|(block, at)| (block, bank(is_reflected, |i| mode(i)[at]))).collect() }
}

#[test]
fn a_few_slow_modes_keep_their_digits() {
    let mut faults = Faults::default();
    for (equation, is_reflected) in [Equation::Care, Equation::Dare].into_iter().flat_map(|e| [(e, false), (e, true)]) {
        for inputs in [8, N] {
            let b = |i: usize| f64::from(i < inputs);
            let slowness = |i: usize| if i < 6 { 0.5_f64.powi(2 + 2 * i as i32) } else { 0.25 + (i % 5) as f64 / 8.0 };
            let x = |i: usize| if equation == Equation::Care { slowness(i) } else { 1.0 };
            let mode = |i: usize| match equation {
                Equation::Care => [-slowness(i), b(i), (2.0 + b(i)) * x(i) * x(i)],
                // The closed loop is 1 − slowness, and Q is indefinite.
                Equation::Dare => {
                    let a = (1.0 + b(i)) * (1.0 - slowness(i));
                    [a, b(i), 1.0 - a * (1.0 - slowness(i))]
                }
            };
            let fault = broken_promise(&plant(equation, is_reflected, mode).solve(), &bank(is_reflected, x));
            faults.note(&format!("{equation:?}, {inputs} inputs, reflected {is_reflected}"), fault);
        }
    }
    faults.assert_none();
}

#[test]
fn one_faulty_mode_among_many_is_named() {
    use {Equation::*, ErrorKind::*};
    let mut faults = Faults::default();
    for (equation, mode, kind, words) in [
        (Care, [0.0, 0.0, 1.0], NotStabilizable, "mode at 0,"),
        (Dare, [1.0, 0.0, 1.0], NotStabilizable, "mode at 1,"),
        (Care, [0.0, 1.0, 0.0], Boundary, "mode at 0,"),
        (Dare, [-1.0, 1.0, 0.0], Boundary, "mode at -1,"),
        // λ² = a² + q, and λ + 1/λ = (1 + a² + q)/a.
        (Care, [-1.0, 1.0, -5.0], Boundary, "eigenvalue +-2i,"),
        (Dare, [0.5, 1.0, -0.75], Boundary, "eigenvalue 0.5 +- 0.866025i,"),
    ] {
        for is_reflected in [false, true] {
            let others = |i: usize| [(i % 7) as f64 / 4.0 - 0.875, 1.0, 1.0];
            let outcome = plant(equation, is_reflected, |i| if i == 0 { mode } else { others(i) }).solve().map(drop);
            let is_right = outcome.as_ref().is_err_and(|cause| cause.kind() == kind && cause.message().contains(words));
            faults.note(&format!("{mode:?}, reflected {is_reflected}"), (!is_right).then(|| format!("{outcome:?}")));
        }
    }
    faults.assert_none();
}

/// Q is within 1e-6 of the least that has a solution, and the cost both rises and falls on the way there.
#[test]
fn a_barely_feasible_plant_is_not_refused() {
    let x = |i: usize| if i == 0 { 0.5_f64.powi(10) - 1.0 } else { 0.5 };
    let case = plant(Equation::Care, true, |i| [-1.0, 1.0, x(i) * (2.0 + x(i))]);
    assert_eq!(broken_promise(&case.solve(), &bank(true, x)), None);
}
