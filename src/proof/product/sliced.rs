//! Products beyond working precision in the BLAS, by Ozaki's splitting.
//!
//! Let |aᵢₖ| < rᵢ/wₖ and |bₖⱼ| < cⱼ·wₖ in each part, where r, c and w are powers of two. Slice d of aᵢₖ is
//! a multiple of 2^(−d·bits)·rᵢ/wₖ, by an integer of at most 2^bits, or half that after the first slice, and
//! likewise for b. So all the terms of an entry of a *level* Σ(d + e = ℓ) A_d·B_e are multiples of one power of
//! two, and for ℓ ≤ 4 all their partial sums are such multiples by at most 1.25·k·4^bits ≤ 2⁵³. The exponents are
//! kept so far inside the range that none of these numbers is subnormal or overflows. The BLAS then makes no
//! error, in any order and any rounding mode. With s slices,
//!
//! ```text
//! A·B = Σ(d + e ≤ s) A_d·B_e  +  Σ(d < s) A_d·(B − B₁ − … − B_(s−d))  +  (A − A₁ − … − A_(s−1))·B,
//! ```
//!
//! where the first sum is exact. The *tail* after it is small, and is one sum of s·k terms in working precision.

use std::borrow::Cow;

use super::outer::{RANGE, Weights, larger, row_tops, widen};
use crate::linalg::{Dense, EPS, Field, Form, exponent, largest, vectorized};
use crate::proof::ball::{Ball, Effort};
use crate::proof::rounding::two_to;

/// Raises each number to a power of two above it. `None` if one is out of range. With r, c and w in that range,
/// and at most 3 slices of 26 bits, no grid is below 2⁻⁷⁰⁰.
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

/// What the slices have left of a ball's leading term, plus its second term. That sum errs by ε/2 of itself.
fn with_low<'a, M: Dense>(rest: Cow<'a, M>, whole: &Ball<M>) -> Cow<'a, M> {
    let Some(low) = &whole.low else { return rest };
    Cow::Owned(vectorized(
        #[inline(always)]
        || rest.into_owned().plus(1.0, low),
    ))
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
    let (terms, cols, slices) = (a.high.shape().1 * M::Entry::PARTS, b.high.shape().1, effort.slices.min(4));
    let bits = (53 - (terms + terms.div_ceil(4)).next_power_of_two().ilog2() as i32) / 2;
    let weights = Weights::of_balls(a, b);
    let (row_tops, column_tops) = vectorized(
        #[inline(always)]
        || {
            let mut column_tops = M::Real::zeros(cols, 1);
            for j in 0..cols {
                let entries = b.high.stored_column(j).iter().zip(weights.right.stored());
                *column_tops.at_mut(j, 0) = largest(entries.map(|(entry, weight)| entry.largest_part() * weight));
            }
            (row_tops(&a.high, |k| weights.left.at(k, 0)), column_tops)
        },
    );
    let (Some(row_tops), Some(column_tops)) = (ceilings(row_tops), ceilings(column_tops)) else { return false };

    let (unit, mut a_rest) = (|depth: usize| two_to(-bits * depth as i32), a.high.clone());
    let (mut a_slices, mut b_slices, mut pairs) = ([const { None }; 4], [const { None }; 4], [const { None }; 6]);
    (1..slices).for_each(|depth| a_slices[depth] = Some(peel(&mut a_rest, unit(depth), &row_tops, &weights.right)));
    let add = |sum: &mut Option<M>, a: &M, b: &M| match sum {
        None if !upper => *sum = Some(a.times(b)),
        _ => sum.get_or_insert_with(|| M::zeros(a.shape().0, cols)).add_product(1.0, Form::Plain, a, b, upper),
    };

    // Each factor of the tail may have been rounded once.
    let (gamma, mut tail) = ((slices * terms + 2) as f64 * EPS, None);
    let mut add_to_tail = |index: usize, left: &M, b_rest: &M| {
        let right = with_low(Cow::Borrowed(b_rest), b);
        add(&mut tail, left, &right);
        pairs[index] = Some([weights.rows(left), weights.columns(&*right).mapped(|length| gamma * length)]);
    };
    add_to_tail(0, &with_low(Cow::Owned(a_rest), a), &b.high);
    let mut b_rest = b.high.clone();
    for depth in 1..slices {
        b_slices[depth] = Some(peel(&mut b_rest, unit(depth), &weights.left, &column_tops));
        a_slices[slices - depth].iter().for_each(|a_slice| add_to_tail(depth, a_slice, &b_rest));
    }
    drop(b_rest);

    for level in 2..=slices {
        let mut sum = None;
        for depth in 1..level {
            a_slices[depth].iter().zip(&b_slices[level - depth]).for_each(|(a, b)| add(&mut sum, a, b));
        }
        sum.into_iter().for_each(|sum| c.add(sign, &sum.into(), effort));
    }
    tail.into_iter().for_each(|tail| c.add(sign, &tail.into(), effort));
    [pairs[4], pairs[5]] = weights.spreads(a, b, 2);
    widen(c.radius.get_or_insert_with(|| M::Real::zeros(a.high.shape().0, cols)), &pairs);
    true
}
