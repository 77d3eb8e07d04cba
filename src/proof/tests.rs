//! Balls are checked against integers, whose products `i128` holds exactly.

use num_complex::Complex64;

use super::*;
use crate::linalg::{EPS, Matrix, Random, Scalar};

const EFFORTS: [Effort; 8] = {
    const fn sliced(slices: usize, is_sharp: bool) -> Effort {
        Effort { terms: 2, is_sharp, slices }
    }
    let [one, two, three, four] = [Effort::terms(1), Effort::terms(2), Effort::terms(3), Effort::terms(4)];
    [one, sliced(2, false).plain(), sliced(2, false), sliced(3, false), sliced(4, true), two, three, four]
};

/// Integers below 2⁵⁸ in two terms, graded by rows and columns, with a radius of 0 or 1.
fn integers<T: Scalar>(random: &mut Random, rows: usize, cols: usize, is_vague: bool) -> Ball<Matrix<T>> {
    let mut draw = |bits: i32| {
        let noise = random.matrix::<T>(rows, cols);
        Matrix::from_fn(rows, cols, |i, j| {
            noise[(i, j)].map_parts(|part| (part * 2f64.powi(bits - ((i + 2 * j) % 7) as i32)).round())
        })
    };
    let (high, low) = (draw(58), Some(draw(7)));
    Ball { low, radius: is_vague.then(|| high.map(|_| 1.0)), ..high.into() }
}

/// A matrix in the ball: its midpoint, or a corner.
fn member<T: Scalar>(ball: &Ball<Matrix<T>>, i: usize, j: usize) -> [i128; 2] {
    let sum = |part: fn(T) -> f64| (0..ball.count()).map(|index| part(ball.term(index)[(i, j)]) as i128).sum::<i128>();
    [sum(T::real) + ball.radius.as_ref().map_or(0, |_| ball.high[(i, j)].real().signum() as i128), sum(T::imag)]
}

/// The same with a few entries in each row and column of its terms.
fn banded<T: Scalar>(ball: Ball<Matrix<T>>) -> Ball<Matrix<T>> {
    let band = |term: &Matrix<T>, offset: usize| {
        Matrix::from_fn(term.rows(), term.cols(), |i, j| {
            if (i + offset + j) % term.rows().min(term.cols()) <= 2 { term[(i, j)] } else { T::ZERO }
        })
    };
    Ball { high: band(&ball.high, 0), low: ball.low.as_ref().map(|low| band(low, 2)), ..ball }
}

fn check_products<T: Scalar>(shape: [usize; 3], is_vague: bool, are_banded: [bool; 2]) {
    let ([rows, inner, cols], mut random) = (shape, Random::new(shape[1] as u64));
    let (a, b) = (integers::<T>(&mut random, rows, inner, is_vague), integers::<T>(&mut random, inner, cols, is_vague));
    let [a, b] =
        [(a, are_banded[0]), (b, are_banded[1])].map(|(ball, is_banded)| if is_banded { banded(ball) } else { ball });
    for effort in EFFORTS {
        let product = a.times(&b, effort);
        let midpoint = product.clone().midpoint();
        for (i, j) in (0..rows).flat_map(|i| (0..cols).map(move |j| (i, j))) {
            let mut gap = member(&midpoint, i, j);
            for ([a, a_im], [b, b_im]) in (0..inner).map(|k| (member(&a, i, k), member(&b, k, j))) {
                gap = [gap[0] - (a * b - a_im * b_im), gap[1] - (a * b_im + a_im * b)];
            }
            let (error, radius) = ((gap[0].abs() + gap[1].abs()) as f64, product.radius.as_ref().unwrap()[(i, j)]);
            let bits = if effort.slices > 1 { 53 + 16 * (effort.slices as i32 - 1) } else { 50 * effort.terms as i32 };
            let most = (inner * inner) as f64 * (2f64.powi(120 - bits) + if is_vague { 2f64.powi(62) } else { 0.0 });
            assert!(
                error <= radius && radius <= most + 1e-280,
                "{shape:?} {effort:?}: {error:e}, {radius:e}, {most:e}"
            );
        }
    }
}

#[test]
fn products_hold_the_exact_result_in_a_small_radius() {
    for shape in [[1, 1, 1], [2, 0, 3], [3, 5, 2], [7, 7, 7], [34, 37, 35]] {
        for is_vague in [false, true] {
            check_products::<f64>(shape, is_vague, [false; 2]);
            check_products::<Complex64>(shape, is_vague, [false; 2]);
        }
    }
}

#[test]
fn so_do_those_that_pass_over_zeros() {
    for (are_banded, is_vague) in [([false, true], false), ([true, false], true), ([true, true], false)] {
        check_products::<f64>([97, 99, 98], is_vague, are_banded);
        check_products::<Complex64>([77, 79, 78], is_vague, are_banded);
    }
}

#[test]
fn a_row_of_zeros_with_a_radius_does_not_blow_up_the_others() {
    let ones = |first: usize| Matrix::from_fn(40, 40, |i, _| f64::from(i >= first));
    let (a, b) = (Ball::from(ones(0)), Ball { radius: Some(ones(0).scaled(1e-20)), ..ones(1).into() });
    for effort in EFFORTS {
        let radius = a.times(&b, effort).radius.unwrap()[(0, 0)];
        assert!((4e-19..1e-8).contains(&radius), "{effort:?}: {radius:e}");
    }
}

#[test]
fn underflow_and_overflow_show_in_the_radius() {
    for effort in EFFORTS {
        let square = |entry: f64| {
            let ball = Ball::from(Matrix::from_fn(40, 40, |_, _| entry));
            ball.times(&ball, effort).magnitude()[(0, 0)]
        };
        assert!(square(1e-170) > 0.0 && square(1e-150) >= 4e-299 && square(1e170) == f64::INFINITY, "{effort:?}");
    }
}

/// [n + 1, n; n, n − 1 + shift] has the determinant (n + 1)·shift − 1.
#[test]
fn definiteness_is_decided_beyond_working_precision() {
    let n = 2f64.powi(50);
    for (shift, is_positive) in [(0.0, false), (0.5 / n, false), (2.0 / n, true)] {
        let low = Some(Matrix::from_rows(&[[0.0, 0.0], [0.0, shift]]));
        let h = Ball { low, ..Matrix::from_rows(&[[n + 1.0, n], [n, n - 1.0]]).into() };
        assert_eq!(Witness::new(&Hermitian::new(h), Effort::terms(4)).is_some(), is_positive, "{shift:e}");
    }
}

/// Rows and columns as long as their grids allow, and every rest near half a step, all of one sign.
#[test]
fn slices_are_exact_when_nothing_cancels() {
    for inner in [64, 256, 1024] {
        let entry = |i: usize, k: usize| {
            let step = 2f64.powi(32) * (inner as f64).sqrt();
            2f64.powi(57) - 1.5 * step - 1024.0 * (1 + (i + 3 * k) % 5) as f64
        };
        let (a, b) = (Matrix::from_fn(9, inner, entry), Matrix::from_fn(inner, 9, |k, j| entry(j + 1, k)));
        for effort in EFFORTS {
            let product = Ball::from(a.clone()).times(&b.clone().into(), effort);
            let exact: i128 = (0..inner).map(|k| a[(2, k)] as i128 * b[(k, 4)] as i128).sum();
            let error = (member(&product.clone().midpoint(), 2, 4)[0] - exact).abs() as f64;
            assert!(error <= product.radius.unwrap()[(2, 4)], "{inner} {effort:?}: {error:e}");
        }
    }
}

/// Above order 96 the first guess is cut short, unless a state without cost would lose its row by that.
#[test]
fn a_trimmed_guess_leaves_the_closed_loop_its_digits() {
    let (n, random) = (100, &mut Random::new(1));
    let given = equation::<f64>(Equation::Dare, false, n, random);
    for unseen in [0, 1] {
        let y = random.matrix::<f64>(n, n).scaled(0.3 / n as f64).shifted(0.7);
        let y = Hermitian::new(Matrix::from_fn(n, n, |i, j| y[(i, j)] * f64::from(i.min(j) >= unseen)).into());
        let [at, truth] = [EFFORTS[3], EFFORTS[6]].map(|effort| Enclosed::new(&given, &y, None, effort).unwrap());
        for (own, truth) in [(at.residual, truth.residual), (at.closed_loop, truth.closed_loop)] {
            let (radius, error) = (own.vagueness(), own.midpoint().plus(-1.0, &truth, EFFORTS[6]).norm());
            assert!(error <= radius && at.guess_error < 1e-12, "{unseen}: {error:e}, {radius:e}, {:e}", at.guess_error);
        }
    }
}

/// Random data of one form, with Hermitian weights. A plant has S and E.
fn equation<T: Scalar>(equation: Equation, is_plant: bool, n: usize, random: &mut Random) -> Given<Matrix<T>> {
    let mut draw = |rows, cols| random.matrix::<T>(rows, cols).scaled(0.3 / (n as f64).sqrt());
    let input = Ball::from(if is_plant { draw(n, 3) } else { draw(n, n).plus_adjoint() });
    let (r, s_adjoint) = (draw(3, 3).plus_adjoint().shifted(1.0).into(), Some(draw(3, n).into()));
    let plant = is_plant.then(|| Plant { b_adjoint: input.adjoint(), r, s_adjoint });
    let e = is_plant.then(|| draw(n, n).shifted(1.0)).map(|e| [e.clone().into(), e.adjoint().into()]);
    let a = draw(n, n).shifted(if equation == Equation::Care { -0.5 } else { 0.0 }).into();
    Given { equation, side: 1.0, a, input, q: draw(n, n).plus_adjoint().into(), plant, e }
}

fn check_step<T: Scalar>(form: (Equation, bool), n: usize, size: f64, slack: f64) {
    let (random, fine) = (&mut Random::new(n as u64), Effort::terms(4));
    let (given, effort) = (equation::<T>(form.0, form.1, n, random), if n > 32 { EFFORTS[3] } else { EFFORTS[5] });
    let mut y = Hermitian::new(random.matrix::<T>(n, n).scaled(0.3 / n as f64).shifted(0.7).into());
    let mut at = Enclosed::new(&given, &y, None, effort).unwrap();
    let witness = Witness::new(&Hermitian::new(Matrix::identity(n).into()), effort).unwrap();
    let decay_at = |at: &Enclosed<Matrix<T>>, effort| Decay::new(&given, &at.closed_loop, witness.h(), effort);
    let (mut decay, before) = (decay_at(&at, effort.plain()).0, decay_at(&at, fine).1);
    let (gap, start) = (decay.gap, at.residual.vagueness() + 2.0 * EPS * at.residual.norm());
    let shift = at.advance(&given, &mut y, random.matrix::<T>(n, n).scaled(size), effort, slack).unwrap();
    decay.follow(&given, &witness, &shift);

    let truth = Enclosed::new(&given, &y, None, fine).unwrap();
    let pairs = [(&at.residual, &truth.residual), (&at.closed_loop, &truth.closed_loop), (&at.gain, &truth.gain)];
    for (own, truth) in pairs.into_iter().filter(|(own, _)| own.high.rows() > 0) {
        let error = own.clone().midpoint().plus(-1.0, truth, fine).magnitude();
        let radius = own.radius.as_ref().unwrap();
        assert!(error.as_slice().iter().zip(radius.as_slice()).all(|(error, radius)| error <= radius), "{form:?} {n}");
    }
    let (fresh, after) = decay_at(&truth, fine);
    assert!(after.plus(-1.0, &before, fine).high.column_norm() <= decay.gap - gap, "{form:?} {n} {size:e}");
    assert!(
        fresh.trailing.as_slice().iter().zip(decay.trailing.as_slice()).all(|(new, old)| *new <= old * (1.0 + 1e-8))
    );
    // A row sums n entries, each of at most two nested sums of 2n terms, whose errors are 2nε times their sizes.
    let (order, second_order) = (n as f64, if slack > 0.0 { 1e3 * size * size } else { 0.0 });
    let (radius, most) = (at.residual.vagueness(), order.powi(2) * (4.0 * order.powi(2) * EPS * size + second_order));
    assert!(radius <= most + start, "{form:?} {n} {size:e}: {radius:e}, {most:e}");
}

/// The reference is a full evaluation in four doubles, which uses none of the step's identities.
#[test]
fn a_step_keeps_the_equation_enclosed() {
    for form in [Equation::Care, Equation::Dare].into_iter().flat_map(|equation| [(equation, false), (equation, true)])
    {
        for (n, size, slack) in [(5, 1e-2, 0.0), (5, 1e-9, 1.0), (36, 1e-3, 0.0), (36, 1e-12, 0.0), (36, 1e-12, 1.0)] {
            check_step::<f64>(form, n, size, slack);
            check_step::<Complex64>(form, n, size, slack);
        }
    }
}
