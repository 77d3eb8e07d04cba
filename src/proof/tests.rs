//! Balls are checked against integers, whose products `i128` holds exactly.

use num_complex::Complex64;

use super::*;
use crate::linalg::{Matrix, Random, Scalar};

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
