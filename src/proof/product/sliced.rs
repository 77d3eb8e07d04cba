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

/// A factor, and one matrix that holds each of its parts in turn. To cut it anew is quicker than to keep the slices.
struct Cutter<'a, M: Dense> {
    whole: &'a Ball<M>,
    /// Slice d of entry (i, j) is a multiple of 2^(−25 − d·bits)·`rows[i]`·`cols[j]`.
    rows: M::Real,
    cols: M::Real,
    bits: i32,
    part: M,
}

impl<'a, M: Dense> Cutter<'a, M> {
    /// Those of A and B, from the lengths of their leading terms. `None` if the exponents are out of range.
    fn pair(
        a: &'a Ball<M>,
        b: &'a Ball<M>,
        weights: &Weights<M::Real>,
        [rows, columns]: [M::Real; 2],
    ) -> Option<[Self; 2]> {
        let bits = (52 - (a.high.shape().1 * M::Entry::PARTS).next_power_of_two().ilog2() as i32) / 2;
        let grids = [(a, ceilings(rows)?, weights.right.clone()), (b, weights.left.clone(), ceilings(columns)?)];
        Some(grids.map(|(whole, rows, cols)| Self {
            whole,
            rows,
            cols,
            bits,
            part: M::zeros(whole.high.shape().0, whole.high.shape().1),
        }))
    }

    /// `own` times the leading term, plus the slices times their `shares` in order. Each sum must be exact.
    fn combined(&mut self, own: f64, shares: &[f64]) -> &M {
        match *shares {
            [first] => self.write(own, [first]),
            [first, second] => self.write(own, [first, second]),
            _ => self.write(own, [shares[0], shares[1], shares[2]]),
        }
        &self.part
    }

    /// For |x| ≤ 2⁵¹·g, the doubles near 1.5·2⁵²·g + x are g apart, and both subtractions are exact.
    fn write<const N: usize>(&mut self, own: f64, shares: [f64; N]) {
        let Self { whole, rows, cols, bits, part } = self;
        let units: [f64; N] = std::array::from_fn(|depth| 1.5 * two_to(52 - 25 - *bits * depth as i32));
        vectorized(
            #[inline(always)]
            move || {
                for j in 0..part.shape().1 {
                    let (col, entries) = (cols.at(j, 0), whole.high.stored_column(j).iter().zip(rows.stored()));
                    let factors: [f64; N] = std::array::from_fn(|depth| units[depth] * col);
                    for (part, (entry, row)) in part.stored_column_mut(j).iter_mut().zip(entries) {
                        *part = entry.map_parts(|mut rest| {
                            (0..N).fold(own * rest, |sum, depth| {
                                let slice = (rest + factors[depth] * row) - factors[depth] * row;
                                rest -= slice;
                                sum + shares[depth] * slice
                            })
                        });
                    }
                }
            },
        );
    }

    /// Slice `e`, times `share`, plus slice `d` if one is given.
    fn slices(&mut self, d: Option<usize>, share: f64, e: usize) -> &M {
        let shares: [f64; 3] =
            std::array::from_fn(|depth| if depth == e { share } else { f64::from(Some(depth) == d) });
        self.combined(0.0, &shares[..=e])
    }

    /// What `count` slices leave of the first two terms, rounded once.
    fn rest(&mut self, count: usize) -> &M {
        self.combined(1.0, &[-1.0; 3][..count]);
        vectorized(
            #[inline(always)]
            || self.whole.low.iter().for_each(|low| self.part.merge(low.stored(), |rest, low| rest + low)),
        );
        &self.part
    }
}

/// The number of slices before the rest.
fn count(effort: Effort) -> usize {
    effort.slices.min(4) - 1
}

/// The sum of B's slices in a product with A, which then has half a tail. `None` if the exponents are out of range, or
/// if uneven weights would leave some rows few digits.
pub fn without_rest<M: Dense>(a: &Ball<M>, b: &Ball<M>, effort: Effort) -> Option<M> {
    let weights = Some(Weights::of_balls(a, b)).filter(|weights| weights.left.top() * weights.right.top() <= 16.0)?;
    let [_, mut right] = Cutter::pair(a, b, &weights, [weights.rows(&a.high), weights.columns(&b.high)])?;
    right.combined(0.0, &[1.0; 3][..count(effort)]);
    Some(right.part)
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
    let ((rows, cols), count, weights) = (c.high.shape(), count(effort), Weights::of_balls(a, b));
    let lengths = [weights.rows(&a.high), weights.columns(&b.high)];
    let Some([mut left, mut right]) = Cutter::pair(a, b, &weights, lengths.clone()) else { return false };
    let product = |a: &M, b: &M| if upper { super::upper_product(a, b) } else { a.times(b) };

    let mut squares: ArrayVec<M, 3> =
        (0..count).map(|d| product(left.slices(None, 1.0, d), right.slices(None, 1.0, d))).collect();
    for (d, e) in (0..count).flat_map(|d| (d + 1..count).map(move |e| (d, e))) {
        let sigma = two_to(left.bits * (e - d) as i32);
        let mut cross = product(left.slices(Some(d), sigma, e), right.slices(Some(d), sigma, e));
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

    // A rest with the second term errs by ε/2 of itself, and so does B without that term.
    let gamma = (2 * a.high.shape().1 * M::Entry::PARTS + 2) as f64 * EPS;
    let rest = left.rest(count);
    let (mut tail, by_rest) =
        (product(rest, &b.high), [weights.rows(rest), lengths[1].clone().mapped(|length| gamma * length)]);
    let (sliced, rest) = (left.combined(0.0, &[1.0; 3][..count]), right.rest(count));
    tail.add_product(1.0, Form::Plain, sliced, rest, upper);
    let by_slices = [weights.rows(sliced), weights.columns(rest).mapped(|length| gamma * length)];

    let last = squares.pop().map(|high| Ball { low: Some(tail), ..high.into() });
    squares.into_iter().map(Ball::from).chain(last).for_each(|term| c.add(sign, &term, effort));
    let [by_right, by_left] = weights.spreads([a, b], lengths, 2);
    let radius = c.radius.get_or_insert_with(|| M::Real::zeros(rows, cols));
    widen(radius, &[Some(by_rest), Some(by_slices), by_right, by_left]);
    true
}
