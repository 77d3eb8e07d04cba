//! Products of balls. With midpoints a and b and radii α and β,
//!
//! ```text
//! |A·B − a·b| ≤ |a|·β + α·(|b| + β).
//! ```
//!
//! To that comes the error of forming a·b: in working precision here, and beyond it in `sliced` and `termwise`.

mod outer;
mod sliced;
mod termwise;

use std::borrow::Cow;

use super::ball::{Ball, Effort};
use super::rounding::{FLOOR, up};
use crate::linalg::{Dense, EPS, Field, Form, vectorized};
use outer::{Weights, widen};
pub use termwise::is_sparse;

impl<M: Dense> Ball<M> {
    /// This times `other`.
    #[inline(always)]
    pub fn times(&self, other: &Self, effort: Effort) -> Self {
        self.product(other, effort, false)
    }

    /// The same, of which only the upper triangle is sure to hold.
    #[inline(always)]
    pub fn upper_times(&self, other: &Self, effort: Effort) -> Self {
        self.product(other, effort, self.may_halve(effort))
    }

    /// Adds `sign`·A·B, for a sign of ±1.
    #[inline(always)]
    pub fn add_product(&mut self, sign: f64, a: &Self, b: &Self, effort: Effort) {
        self.accumulate(sign, a, b, effort, false);
    }

    /// The same, of which only the upper triangle is sure to hold.
    #[inline(always)]
    pub fn add_upper_product(&mut self, sign: f64, a: &Self, b: &Self, effort: Effort) {
        self.accumulate(sign, a, b, effort, a.may_halve(effort));
    }

    /// The same where the exact sum is Hermitian, so that the whole holds.
    #[inline(always)]
    pub fn add_hermitian_product(&mut self, sign: f64, a: &Self, b: &Self, effort: Effort) {
        self.add_upper_product(sign, a, b, effort);
        if a.may_halve(effort) {
            *self = self.take().mirrored();
        }
    }

    /// About this point, with no more digits than a product `left`·this takes in its exact part.
    pub fn trimmed(self, left: &Self, effort: Effort) -> Self {
        let is_sliced = !M::IS_FIXED && effort.slices > 1 && self.high.shape().0 > 3 * THIN;
        is_sliced.then(|| sliced::without_rest(left, &self, effort)).flatten().map_or(self, Self::from)
    }

    /// Whether a product with this left factor gains by leaving out its lower triangle.
    #[inline(always)]
    fn may_halve(&self, effort: Effort) -> bool {
        !M::IS_FIXED && !effort.is_sharp && self.high.shape().1 > THIN
    }

    #[inline(always)]
    fn product(&self, other: &Self, effort: Effort, upper: bool) -> Self {
        if effort.terms == 1 {
            return self.plain_times(other, effort, upper);
        }
        let mut product = Self::zeros(self.high.shape().0, other.high.shape().1);
        product.accumulate(1.0, self, other, effort, upper);
        product
    }

    /// With `upper`, only the upper triangle of the result holds.
    fn accumulate(&mut self, sign: f64, a: &Self, b: &Self, effort: Effort, upper: bool) {
        if effort.terms == 1 {
            return self.add(sign, &a.plain_times(b, effort, upper), effort);
        }
        self.resize(effort.terms);
        if M::IS_FIXED || a.high.shape().1 <= THIN / 4 {
            return termwise::add_product(self, sign, a, b, effort, false);
        }
        let (is_sparse, is_thin) = (termwise::is_sparse(&b.high), a.high.shape().0.min(b.high.shape().1) <= THIN / 4);
        if !is_sparse && !is_thin && termwise::is_sparse(&a.high) {
            self.add(sign, &b.adjoint().times(&a.adjoint(), effort).adjoint(), effort);
        } else if is_sparse || is_thin || effort.slices == 1 || !sliced::add_product(self, sign, a, b, effort, upper) {
            termwise::add_product(self, sign, a, b, effort, is_sparse);
        }
    }

    /// A bound on the distance from the leading term. `None` for zero.
    #[inline(always)]
    fn spread(&self) -> Option<Cow<'_, M::Real>> {
        if self.count() == 1 { self.radius.as_ref().map(Cow::Borrowed) } else { self.beyond(1).map(Cow::Owned) }
    }

    /// One GEMM on the leading terms, whose other terms count as radius.
    ///
    /// A sum of k real products errs by at most γ·|a|·|b| with γ = kε/(1 − kε), and the parts of a complex
    /// one are sums of 2k. [`FLOOR`] in each factor pays for the other's entries that are read as zero.
    fn plain_times(&self, other: &Self, effort: Effort, upper: bool) -> Self {
        vectorized(
            #[inline(always)]
            || {
                let gamma = (M::Entry::PARTS * self.high.shape().1).max(1) as f64 * EPS;
                let radius = if is_formed(&self.high, &other.high, effort) {
                    let (mut error, beta) = (other.high.to_real(|b| up(gamma * b.size())), other.spread());
                    if let Some(beta) = &beta {
                        error.merge(beta.stored(), |error, beta| error + beta);
                    }
                    let mut radius = bound(&self.high.to_real(|a| a.size() + FLOOR), &error, effort);
                    if let Some(alpha) = self.spread() {
                        radius.merge(bound(&*alpha, &other.magnitude(), effort).stored(), |sum, more| up(sum + more));
                    }
                    radius
                } else {
                    self.outer_radius(other, gamma)
                };
                let high = if upper && !M::IS_FIXED {
                    upper_product(&self.high, &other.high)
                } else {
                    self.high.times(&other.high)
                };
                Self { radius: Some(radius), ..high.into() }
            },
        )
    }

    /// The same radius from the lengths of rows and columns.
    fn outer_radius(&self, other: &Self, gamma: f64) -> M::Real {
        let weights = Weights::of_balls(self, other);
        let lengths = [weights.rows(&self.high), weights.columns(&other.high)];
        let rounding = [lengths[0].clone(), lengths[1].clone().mapped(|length| gamma * length)];
        let [right, left] = weights.spreads([self, other], lengths, 1);
        let mut radius = M::Real::zeros(self.high.shape().0, other.high.shape().1);
        widen(&mut radius, &[Some(rounding), right, left]);
        radius
    }
}

fn upper_product<M: Dense>(a: &M, b: &M) -> M {
    let mut product = M::zeros(a.shape().0, b.shape().1);
    product.add_product(1.0, Form::Plain, a, b, true);
    product
}

/// A product with a side no longer than this costs about as much as a pass over its factors.
const THIN: usize = 32;

/// Whether a product of sizes is formed in full.
#[inline(always)]
fn is_formed<M: Dense>(a: &M, b: &M, effort: Effort) -> bool {
    M::IS_FIXED || effort.is_sharp || [a.shape().0, a.shape().1, b.shape().1].iter().any(|&size| size <= THIN)
}

/// An upper bound on the product of two non-negative matrices. Their entries are 0 or at least [`FLOOR`],
/// as [`up`] leaves them, so that the BLAS reads them as they are.
#[inline(always)]
pub fn bound<R: Dense<Entry = f64, Real = R>>(a: &R, b: &R, effort: Effort) -> R {
    if is_formed(a, b, effort) {
        return a.times(b).mapped(up);
    }
    let (weights, mut outer) = (Weights::new(a, b), R::zeros(a.shape().0, b.shape().1));
    widen(&mut outer, &[Some([weights.rows(a), weights.columns(b)])]);
    outer
}
