//! Bounds on products of sizes in O(n²) time.
//!
//! By Cauchy and Schwarz, Σ |aᵢₖ|·|bₖⱼ| ≤ ‖aᵢₖ·wₖ‖·‖bₖⱼ/wₖ‖ for any positive w: the *length* of row i times that
//! of column j. Lengths obey the triangle inequality, so those of a ball's terms and radius may be added.

use std::ops::Range;

use crate::linalg::{Dense, Field, exponent, largest, vectorized};
use crate::proof::ball::Ball;
use crate::proof::rounding::{two_to, up};

/// The limit on the exponents of the weights.
pub const RANGE: i32 = 250;

/// Is added to each weighted size, so that no square underflows. It also exceeds FLOOR times any weight: a
/// length holds for entries that are raised by FLOOR.
const LEAST: f64 = two_to(-450);

#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The largest part in each row of `matrix`.
#[inline(always)]
fn row_tops<M: Dense>(matrix: &M) -> M::Real {
    let mut tops = M::Real::zeros(matrix.shape().0, 1);
    for k in 0..matrix.shape().1 {
        tops.merge(matrix.stored_column(k), |top, entry| larger(top, entry.largest_part()));
    }
    tops
}

/// Powers of two w for the columns of a left factor, and 1/w for the rows of a right one.
pub struct Weights<R> {
    pub left: R,
    pub right: R,
}

impl<R: Dense<Entry = f64, Real = R>> Weights<R> {
    /// Those that even out A's columns against B's rows.
    pub fn new<M: Dense<Real = R>>(a: &M, b: &M) -> Self {
        vectorized(
            #[inline(always)]
            || {
                let mut left = row_tops(b);
                for (k, weight) in left.stored_mut().iter_mut().enumerate().take(a.shape().1) {
                    let level = |top: f64| exponent(larger(LEAST, top));
                    let column = largest(M::Entry::parts(a.stored_column(k)).iter().copied());
                    *weight = two_to(((level(*weight) - level(column)) / 2).clamp(-RANGE, RANGE));
                }
                Self { right: left.clone().mapped(f64::recip), left }
            },
        )
    }

    /// Those of the leading terms, unless one has a row or column of zeros, which would give the rest any weight.
    pub fn of_balls<M: Dense<Real = R>>(a: &Ball<M>, b: &Ball<M>) -> Self {
        let weights = Self::new(&a.high, &b.high);
        if weights.left.top().max(weights.right.top()) < two_to(RANGE / 2) {
            return weights;
        }
        Self::new(&a.magnitude(), &b.magnitude())
    }

    /// The lengths of a left factor's rows.
    pub fn rows<M: Dense>(&self, a: &M) -> R {
        vectorized(
            #[inline(always)]
            || {
                let mut sums = R::zeros(a.shape().0, 1);
                for k in 0..a.shape().1 {
                    let weight = self.left.at(k, 0);
                    let square = |size: f64| size * size;
                    sums.merge(a.stored_column(k), |sum, a| sum + square(a.size() * weight + LEAST));
                }
                sums.mapped(f64::sqrt)
            },
        )
    }

    /// The lengths of a right factor's columns.
    pub fn columns<M: Dense>(&self, b: &M) -> R {
        vectorized(
            #[inline(always)]
            || {
                let (mut lengths, mut sizes) = (R::zeros(b.shape().1, 1), self.right.clone());
                for j in 0..b.shape().1 {
                    let factors = b.stored_column(j).iter().zip(self.right.stored());
                    sizes.stored_mut().iter_mut().zip(factors).for_each(|(size, (b, w))| *size = b.size() * w + LEAST);
                    *lengths.at_mut(j, 0) = sizes.squares();
                }
                lengths.mapped(f64::sqrt)
            },
        )
    }

    /// The lengths for |a|·β + α·(|b| + β), where a and b are the sums of the balls' terms before `first`. Those of
    /// the `leading` terms are known.
    pub fn spreads<M: Dense<Real = R>>(
        &self,
        [a, b]: [&Ball<M>; 2],
        leading: [R; 2],
        first: usize,
    ) -> [Option<[R; 2]>; 2] {
        let sum = |sum: R, more: R| sum.plus(1.0, &more);
        let rows = |terms: Range<usize>| terms.map(|index| self.rows(a.term(index)));
        let columns = |terms: Range<usize>| terms.map(|index| self.columns(b.term(index)));
        let alpha = rows(first..a.count()).chain(a.radius.iter().map(|radius| self.rows(radius))).reduce(sum);
        let beta = columns(first..b.count()).chain(b.radius.iter().map(|radius| self.columns(radius))).reduce(sum);
        let [a_leading, b_leading] = leading;
        let whole = || columns(1..first.min(b.count())).chain(beta.clone()).fold(b_leading, sum);
        let by_left = alpha.map(|alpha| [alpha, whole()]);
        [beta.map(|beta| [rows(1..first.min(a.count())).fold(a_leading, sum), beta]), by_left]
    }
}

/// Adds to each entry of `radius` the products of its row's and its column's length, for all these pairs.
pub fn widen<R: Dense<Entry = f64>>(radius: &mut R, pairs: &[Option<[R; 2]>]) {
    vectorized(
        #[inline(always)]
        || {
            for j in 0..radius.shape().1 {
                let column = radius.stored_column_mut(j);
                for [rows, columns] in pairs.iter().flatten() {
                    let length = columns.at(j, 0);
                    column.iter_mut().zip(rows.stored()).for_each(|(entry, row)| *entry += row * length);
                }
                column.iter_mut().for_each(|entry| *entry = up(*entry));
            }
        },
    );
}
