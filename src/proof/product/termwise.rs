//! Products in several doubles, by error-free transformations on the calling thread.
//!
//! A term a·b is h + l exactly, with h rounded and l from one fused multiply-add, but for an underflow of at
//! most 2⁻¹⁰⁷⁵. Both pass down the accumulator by exact sums. Only the additions to its last double
//! round, each by at most ε/2 of its result, and those results' sizes are added up on the way.

#![allow(clippy::needless_range_loop, reason = "the loops index several arrays alike")]

use std::array::from_fn;
use std::ops::Range;

use super::bound;
use crate::linalg::{Buffer, Dense, EPS, Field, two_sum, vectorized};
use crate::proof::ball::{Ball, Effort};
use crate::proof::rounding::up;

/// Whether a right factor has so many zeros that passing them over beats any product in the BLAS.
pub fn is_sparse<M: Dense>(b: &M) -> bool {
    let (rows, cols) = b.shape();
    let count = |j: usize| b.stored_column(j).iter().filter(|entry| **entry != M::Entry::ZERO).count();
    vectorized(
        #[inline(always)]
        || rows.min(cols) > 32 && (0..cols).try_fold(rows * cols / 24, |left, j| left.checked_sub(count(j))).is_some(),
    )
}

/// C ← C + `sign`·A·B, where C has `effort.terms` terms. Whether B `is_sparse` decides only the order of the loops.
pub fn add_product<M: Dense>(c: &mut Ball<M>, sign: f64, a: &Ball<M>, b: &Ball<M>, effort: Effort, is_sparse: bool) {
    vectorized(
        #[inline(always)]
        || {
            let mut radius = match effort.terms {
                3 if !M::IS_FIXED => add_midpoints::<M, 3>(c, sign, a, b),
                4 if !M::IS_FIXED => add_midpoints::<M, 4>(c, sign, a, b),
                _ if is_sparse && !M::IS_FIXED => add_sparse(c, sign, a, b),
                _ => add_midpoints::<M, 2>(c, sign, a, b),
            };
            c.normalize();
            // Term p of A has met the terms of B before `terms` − p.
            for p in 0..a.count().min(effort.terms) {
                if let Some(rest) = b.beyond(effort.terms - p) {
                    radius = radius.plus(1.0, &bound(&a.term(p).to_real(|a| up(a.size())), &rest, effort));
                }
            }
            if let Some(rest) = a.beyond(effort.terms) {
                radius = radius.plus(1.0, &bound(&rest, &b.magnitude(), effort));
            }
            c.widen(radius);
        },
    );
}

/// The indices that a sum runs over.
trait Inner: Iterator<Item = usize> + Clone {}
impl<I: Iterator<Item = usize> + Clone> Inner for I {}

/// Sums of K doubles, side by side.
struct Accumulator<const K: usize, const LANES: usize> {
    terms: [[f64; LANES]; K],
    /// The sum of the sizes of the results that were rounded.
    rounded: [f64; LANES],
}

impl<const K: usize, const LANES: usize> Accumulator<K, LANES> {
    #[inline(always)]
    fn add(&mut self, level: usize, mut carry: [f64; LANES]) {
        for term in &mut self.terms[level..K - 1] {
            for lane in 0..LANES {
                (term[lane], carry[lane]) = two_sum(term[lane], carry[lane]);
            }
        }
        for lane in 0..LANES {
            self.round(lane, self.terms[K - 1][lane] + carry[lane]);
        }
    }

    #[inline(always)]
    fn round(&mut self, lane: usize, last: f64) {
        self.terms[K - 1][lane] = last;
        self.rounded[lane] += last.abs();
    }

    #[inline(always)]
    fn add_product(&mut self, level: usize, a: [f64; LANES], b: f64) {
        if level == K - 1 {
            for lane in 0..LANES {
                self.round(lane, a[lane].mul_add(b, self.terms[K - 1][lane]));
            }
            return;
        }
        let (mut high, mut low) = ([0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            high[lane] = a[lane] * b;
            low[lane] = a[lane].mul_add(b, -high[lane]);
        }
        self.add(level + 1, low);
        self.add(level, high);
    }

    /// Adds the part of column j that starts at `top`, of the product of two terms. B is zero outside the `inner` rows.
    #[inline(always)]
    fn add_column<M: Dense>(
        &mut self,
        level: usize,
        sign: f64,
        [a, b]: [&M; 2],
        [top, j]: [usize; 2],
        inner: impl Inner,
    ) {
        let weights = b.stored_column(j);
        for (k, weight) in inner.map(|k| (k, &weights[k])) {
            if M::IS_FIXED || *weight != M::Entry::ZERO {
                let column = lanes(a, top, k);
                self.add_product(level, column, sign * weight.real());
                if M::Entry::COMPLEX {
                    let turned = from_fn(|lane| if lane % 2 == 0 { -column[lane + 1] } else { column[lane - 1] });
                    self.add_product(level, turned, sign * weight.imag());
                }
            }
        }
    }
}

/// The doubles of column `j` from `top` on, and zeros beyond its end.
#[inline(always)]
fn lanes<M: Dense, const LANES: usize>(matrix: &M, top: usize, j: usize) -> [f64; LANES] {
    let parts = &M::Entry::parts(matrix.stored_column(j))[top..];
    parts.first_chunk().copied().unwrap_or_else(|| from_fn(|lane| parts.get(lane).copied().unwrap_or(0.0)))
}

/// Adds the products of the terms p and q with p + q < K. Returns the error, as [`up`] takes it.
#[inline(always)]
fn add_midpoints<M: Dense, const K: usize>(c: &mut Ball<M>, sign: f64, a: &Ball<M>, b: &Ball<M>) -> M::Real {
    let (rows, cols) = c.high.shape();
    let mut errors = M::Real::zeros(rows, cols);
    add_columns::<M, K>(c, sign, [a, b], 0..cols, 0..a.high.shape().1, &mut errors);
    errors
}

/// The same for K = 2, a column at a time, over the rows in which that column of B is not zero.
#[inline(always)]
fn add_sparse<M: Dense>(c: &mut Ball<M>, sign: f64, a: &Ball<M>, b: &Ball<M>) -> M::Real {
    let ((rows, cols), inner) = (c.high.shape(), a.high.shape().1);
    let (mut errors, mut used) = (M::Real::zeros(rows, cols), Buffer::new(inner));
    for j in 0..cols {
        let [high, low] = [&b.high, b.low.as_ref().unwrap_or(&b.high)].map(|term| &term.stored_column(j)[..inner]);
        used.clear();
        used.extend((0..inner).filter(|&k| high[k] != M::Entry::ZERO || low[k] != M::Entry::ZERO));
        add_columns::<M, 2>(c, sign, [a, b], j..j + 1, used.iter().copied(), &mut errors);
    }
    errors
}

#[inline(always)]
fn add_columns<M: Dense, const K: usize>(
    c: &mut Ball<M>,
    sign: f64,
    factors: [&Ball<M>; 2],
    columns: Range<usize>,
    inner: impl Inner,
    errors: &mut M::Real,
) {
    let (mut top, height) = (0, c.high.stride() * M::Entry::PARTS);
    // Each sum is one long chain, so as many run side by side as the registers hold.
    while top < height {
        let part = (top, columns.clone(), inner.clone());
        top += match height - top {
            12.. if K == 2 && !M::IS_FIXED => add_rows::<M, K, 12>(c, sign, factors, part, errors),
            8.. if K == 2 => add_rows::<M, K, 8>(c, sign, factors, part, errors),
            _ => add_rows::<M, K, 4>(c, sign, factors, part, errors),
        };
    }
}

/// The same for the doubles of each column from `top` on. Returns how many that were.
#[inline(always)]
fn add_rows<M: Dense, const K: usize, const LANES: usize>(
    c: &mut Ball<M>,
    sign: f64,
    [a, b]: [&Ball<M>; 2],
    (top, columns, inner): (usize, Range<usize>, impl Inner),
    errors: &mut M::Real,
) -> usize {
    for j in columns {
        let mut sum = Accumulator::<K, LANES> { terms: [[0.0; LANES]; K], rounded: [0.0; LANES] };
        for index in 0..K {
            sum.terms[index] = lanes(c.term(index), top, j);
        }
        // Each level has code of its own, in which the accumulator stays in registers.
        macro_rules! levels {
                ($($level:literal)*) => {$(
                    for p in (0..a.count().min($level + 1)).filter(|p| $level < K && $level - p < b.count()) {
                        sum.add_column($level.min(K - 1), sign, [a.term(p), b.term($level - p)], [top, j], inner.clone());
                    }
                )*};
            }
        levels!(0_usize 1_usize 2_usize 3_usize);
        for (index, term) in sum.terms.iter().enumerate() {
            let parts = &mut M::Entry::parts_mut(c.term_mut(index).stored_column_mut(j))[top..];
            match parts.first_chunk_mut() {
                Some(whole) => *whole = *term,
                None => parts.iter_mut().zip(term).for_each(|(part, term)| *part = *term),
            }
        }
        let errors = &mut errors.stored_column_mut(j)[top / M::Entry::PARTS..];
        for (error, rounded) in errors.iter_mut().zip(sum.rounded.chunks_exact(M::Entry::PARTS)) {
            *error = EPS / 2.0 * rounded.iter().sum::<f64>();
        }
    }
    LANES
}
