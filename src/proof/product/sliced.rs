//! Products beyond working precision in the BLAS, by Ozaki's splitting.
//!
//! Let the powers of two rᵢ and cⱼ exceed the [lengths](super::outer) of A's rows and B's columns, for the weights w.
//! Slice d = 0, 1, 2 of aᵢₖ is an integer times 2^(−25 − d·bits)·rᵢ/wₖ, and likewise for b. After the first slice the
//! integers are at most 2^(bits − 1), where k·4^bits ≤ 2⁵². So the 2-norm of those in a row or a column of any slice
//! is at most 2²⁵, but for less than 2⁷ from rounding. With σ = 2^((e − d)·bits),
//!
//! ```text
//! σ·(A_d·B_e + A_e·B_d) = (A_d + σA_e)(B_d + σB_e) − A_d·B_d − σ²·A_e·B_e        (Karatsuba).
//! ```
//!
//! All terms of an entry on the right are multiples of one power of two, and by Cauchy and Schwarz all partial sums are
//! such multiples by less than 2⁵³. The exponents are kept so far inside the range that none of these numbers is
//! subnormal or overflows. The BLAS then makes no error, in any order and any rounding mode. That gives the product of
//! the sums Â and B̂ of the slices exactly, and
//!
//! ```text
//! A·B = Â·B̂ + Â·(B − B̂) + (A − Â)·B.
//! ```
//!
//! The *tail* after the first product is small, and is one sum of 2k terms in working precision.

use arrayvec::ArrayVec;

use super::outer::{RANGE, Weights, larger, widen};
use crate::linalg::{Dense, EPS, Field, Form, exponent, vectorized};
use crate::proof::ball::{Ball, Effort};
use crate::proof::rounding::two_to;

/// Raises each number to a power of two above it. `None` if one is out of range. With r, c and w in that range,
/// and at most 3 slices of at most 26 bits, no grid is below 2⁻⁷⁰⁰.
fn ceilings<R: Dense<Entry = f64>>(tops: R) -> Option<R> {
    (tops.top() < two_to(RANGE)).then(|| tops.mapped(|top| two_to(exponent(larger(two_to(-RANGE), top)) + 1)))
}

/// Takes from `rest` its entries rounded to multiples of `unit`·`rows[i]`·`cols[j]`, and returns them.
/// For |x| ≤ 2⁵¹·g, the doubles near 1.5·2⁵²·g + x are g apart, and both subtractions are exact.
fn peel<M: Dense>(rest: &mut M, unit: f64, rows: &M::Real, cols: &M::Real) -> M {
    let mut slice = M::zeros(rest.shape().0, rest.shape().1);
    vectorized(
        #[inline(always)]
        || {
            for j in 0..rest.shape().1 {
                let (factor, entries) =
                    (1.5 * two_to(52) * unit * cols.at(j, 0), slice.stored_column_mut(j).iter_mut());
                for ((slice, rest), row) in entries.zip(rest.stored_column_mut(j)).zip(rows.stored()) {
                    *slice = rest.map_parts(|part| (part + factor * row) - factor * row);
                    *rest -= *slice;
                }
            }
        },
    );
    slice
}

/// `a` + `factor`·`b`.
fn sum<M: Dense>(a: M, factor: f64, b: &M) -> M {
    vectorized(
        #[inline(always)]
        || a.plus(factor, b),
    )
}

/// C ← C + `sign`·A·B. Returns false, with C as it was, if the exponents are out of range.
pub fn add_product<M: Dense>(
    c: &mut Ball<M>,
    sign: f64,
    a: &Ball<M>,
    b: &Ball<M>,
    effort: Effort,
    upper: bool,
) -> bool {
    let (terms, (rows, cols)) = (a.high.shape().1 * M::Entry::PARTS, c.high.shape());
    let (bits, count) = ((52 - terms.next_power_of_two().ilog2() as i32) / 2, effort.slices.min(4) - 1);
    let weights = Weights::of_balls(a, b);
    let b_lengths = weights.columns(&b.high);
    let (Some(r), Some(s)) = (ceilings(weights.rows(&a.high)), ceilings(b_lengths.clone())) else { return false };
    let slices = |rest: &mut M, rows: &M::Real, cols: &M::Real| -> ArrayVec<M, 3> {
        (0..count).map(|depth| peel(rest, two_to(-25 - bits * depth as i32), rows, cols)).collect()
    };
    let product = |a: &M, b: &M| if upper { super::upper_product(a, b) } else { a.times(b) };

    // A rest with the second term errs by ε/2 of itself, and so does B without that term.
    let with_low = |rest: M, whole: &Ball<M>| whole.low.iter().fold(rest, |rest, low| sum(rest, 1.0, low));
    let (gamma, mut rest) = ((2 * terms + 2) as f64 * EPS, a.high.clone());
    let (mut a_slices, sliced) = (slices(&mut rest, &r, &weights.right), sum(a.high.clone(), -1.0, &rest));
    rest = with_low(rest, a);
    let (mut tail, left) = (product(&rest, &b.high), [weights.rows(&rest), b_lengths.mapped(|length| gamma * length)]);
    drop(rest);
    rest = b.high.clone();
    let mut b_slices = slices(&mut rest, &weights.left, &s);
    rest = with_low(rest, b);
    tail.add_product(1.0, Form::Plain, &sliced, &rest, upper);
    let right = [weights.rows(&sliced), weights.columns(&rest).mapped(|length| gamma * length)];
    drop((sliced, rest));

    let mut squares: ArrayVec<M, 3> = a_slices.iter().zip(&b_slices).map(|(a, b)| product(a, b)).collect();
    for (d, e) in (0..count).flat_map(|d| (d + 1..count).map(move |e| (d, e))) {
        let sigma = two_to(bits * (e - d) as i32);
        let mixed = |slices: &mut ArrayVec<M, 3>| {
            let own =
                if e + 1 == count { std::mem::replace(&mut slices[d], M::zeros(0, 0)) } else { slices[d].clone() };
            sum(own, sigma, &slices[e])
        };
        let mut cross = product(&mixed(&mut a_slices), &mixed(&mut b_slices));
        let (others, share) = (squares[d].stored().iter().zip(squares[e].stored()), sigma.recip());
        vectorized(
            #[inline(always)]
            || {
                let entries = cross.stored_mut().iter_mut().zip(others);
                entries.for_each(|(cross, (own, deep))| *cross = (*cross - *own) * share - *deep * sigma);
            },
        );
        c.add(sign, &cross.into(), effort);
    }
    let last = squares.pop().map(|high| Ball { low: Some(tail), ..high.into() });
    squares.into_iter().map(Ball::from).chain(last).for_each(|term| c.add(sign, &term, effort));
    let [by_right, by_left] = weights.spreads(a, b, 2);
    widen(c.radius.get_or_insert_with(|| M::Real::zeros(rows, cols)), &[Some(left), Some(right), by_right, by_left]);
    true
}
