//! A matrix that is known to within a radius: midpoint-radius arithmetic in up to four doubles.
//!
//! Each operation returns a ball that holds the exact result for all matrices in its operands. A midpoint
//! that is not finite makes every bound that depends on it infinite. Its product with an exact zero may be left out.

use std::borrow::Cow;

use super::rounding::up;
use crate::linalg::{Dense, Field, largest, two_sum, vectorized};

/// How much work an operation spends on a small radius. No choice can make a radius wrong.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Effort {
    /// The number of doubles in each entry of a result, from 1 to 4.
    pub terms: usize,
    /// Whether products of radii are formed in full, and not bounded in O(n²) time as those of slices always are.
    pub is_sharp: bool,
    /// If above 1, factors are cut into this many slices, of which the last is the rest, and multiplied in the BLAS.
    /// Otherwise term by term.
    pub slices: usize,
}

impl Effort {
    /// Sharp, with this many terms.
    pub const fn terms(terms: usize) -> Self {
        Self { terms, is_sharp: true, slices: 1 }
    }

    /// The same in working precision.
    #[inline(always)]
    pub const fn plain(self) -> Self {
        Self { terms: 1, slices: 1, ..self }
    }

    /// The effort for what needs few digits: working precision, unless the problem has proved hard.
    #[inline(always)]
    pub const fn minor(self) -> Self {
        if self.terms > 2 { self } else { self.plain() }
    }
}

/// The matrices whose entries lie within `radius` of the exact sum of the terms.
#[derive(Clone)]
pub struct Ball<M: Dense> {
    /// The first term: the midpoint in working precision.
    pub high: M,
    /// The second term. In a factor of a product it must be at most ε/2 of the first, as every operation leaves it.
    pub low: Option<M>,
    /// Further terms, if there is a second.
    pub deep: Vec<M>,
    /// `None` for zero.
    pub radius: Option<M::Real>,
}

impl<M: Dense> From<M> for Ball<M> {
    #[inline(always)]
    fn from(high: M) -> Self {
        Self { high, low: None, deep: Vec::new(), radius: None }
    }
}

impl<M: Dense> Ball<M> {
    /// The zero matrix.
    #[inline(always)]
    pub fn zeros(rows: usize, cols: usize) -> Self {
        M::zeros(rows, cols).into()
    }

    /// Moves this out, and leaves an empty matrix.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::zeros(0, 0))
    }

    /// The number of terms.
    #[inline(always)]
    pub fn count(&self) -> usize {
        if self.low.is_none() {
            1
        } else if M::IS_FIXED {
            2
        } else {
            2 + self.deep.len()
        }
    }

    /// A term, for an index below [`Self::count`].
    #[inline(always)]
    pub fn term(&self, index: usize) -> &M {
        match &self.low {
            Some(low) if index == 1 || (index > 1 && M::IS_FIXED) => low,
            Some(_) if index > 1 => &self.deep[index - 2],
            _ => &self.high,
        }
    }

    #[inline(always)]
    pub(super) fn term_mut(&mut self, index: usize) -> &mut M {
        match &mut self.low {
            Some(low) if index == 1 || (index > 1 && M::IS_FIXED) => low,
            Some(_) if index > 1 => &mut self.deep[index - 2],
            _ => &mut self.high,
        }
    }

    /// An exact map of the terms, with the map that it makes of the radius.
    #[inline(always)]
    pub fn converted<U: Dense>(self, term: impl Fn(M) -> U, radius: impl FnOnce(M::Real) -> U::Real) -> Ball<U> {
        let deep = if self.deep.is_empty() { Vec::new() } else { self.deep.into_iter().map(&term).collect() };
        Ball { high: term(self.high), low: self.low.map(&term), deep, radius: self.radius.map(radius) }
    }

    /// The conjugate transpose.
    pub fn adjoint(&self) -> Self {
        vectorized(
            #[inline(always)]
            || Self {
                high: self.high.adjoint(),
                low: self.low.as_ref().map(M::adjoint),
                deep: if M::IS_FIXED { Vec::new() } else { self.deep.iter().map(M::adjoint).collect() },
                radius: self.radius.as_ref().map(Dense::adjoint),
            },
        )
    }

    /// What a product at this `effort` needs of the ball. In working precision only the leading term is multiplied.
    pub fn for_product(&self, effort: Effort) -> Cow<'_, Self> {
        if effort.terms > 1 || self.count() == 1 {
            return Cow::Borrowed(self);
        }
        vectorized(
            #[inline(always)]
            || Cow::Owned(Self { radius: self.beyond(1), ..self.high.clone().into() }),
        )
    }

    /// A ball that holds every Hermitian matrix whose upper triangle lies in this one's.
    pub fn mirrored(self) -> Self {
        self.converted(M::mirrored, Dense::mirrored)
    }

    /// The midpoint alone.
    pub fn midpoint(mut self) -> Self {
        self.radius = None;
        self
    }

    /// Adds to the radius. `more` has been computed as [`up`] asks.
    #[inline(always)]
    pub fn widen(&mut self, more: M::Real) {
        match &mut self.radius {
            Some(radius) => radius.merge(more.stored(), |radius, more| up(radius + more)),
            None => self.radius = Some(more.mapped(up)),
        }
    }

    /// A bound on the distance from the sum of the terms before `first`. `None` for zero.
    #[inline(always)]
    pub(super) fn beyond(&self, first: usize) -> Option<M::Real> {
        if first >= self.count() {
            return self.radius.clone();
        }
        let mut sum = self.term(first).sizes();
        (first + 1..self.count()).for_each(|index| sum.merge(self.term(index).stored(), |sum, term| sum + term.size()));
        match &self.radius {
            Some(radius) => sum.merge(radius.stored(), |sum, radius| up(sum + radius)),
            None => sum = sum.mapped(up),
        }
        Some(sum)
    }

    /// A bound on the size of each entry.
    #[inline(always)]
    pub fn magnitude(&self) -> M::Real {
        self.beyond(0).unwrap_or_else(|| self.high.sizes())
    }

    /// A bound on the largest size in each column, as a row. So |A·this| ≤ (|A|·1)·tops, for any A.
    #[inline(always)]
    pub(super) fn column_tops(&self) -> M::Real {
        let (rows, cols) = self.high.shape();
        let mut tops = M::Real::zeros(1, cols);
        for j in 0..cols {
            let terms = (0..self.count())
                .map(|index| largest(self.term(index).stored_column(j)[..rows].iter().map(|entry| entry.size())));
            let radius = self.radius.iter().map(|radius| largest(radius.stored_column(j)[..rows].iter().copied()));
            *tops.at_mut(0, j) = up(terms.chain(radius).sum());
        }
        tops
    }

    /// A bound on the sizes on the diagonal, as a column.
    pub fn diagonal(&self) -> M::Real {
        let mut diagonal = M::Real::zeros(self.high.shape().0, 1);
        for i in 0..self.high.shape().0 {
            let terms = (0..self.count()).map(|index| self.term(index).at(i, i).size());
            *diagonal.at_mut(i, 0) = up(terms.chain(self.radius.iter().map(|radius| radius.at(i, i))).sum());
        }
        diagonal
    }

    /// A bound on the ∞-norm. That bounds every eigenvalue, and the 2-norm of a Hermitian matrix.
    pub fn norm(&self) -> f64 {
        vectorized(
            #[inline(always)]
            || largest(self.row_sums().stored_column(0).iter().copied()),
        )
    }

    /// A bound on the sum of the sizes in each row.
    #[inline(always)]
    pub(super) fn row_sums(&self) -> M::Real {
        vectorized(
            #[inline(always)]
            || {
                let terms = (1..self.count()).map(|index| self.term(index).row_sums());
                let sums = terms.fold(self.high.row_sums(), |sums, more| sums.plus(1.0, &more));
                self.radius.iter().fold(sums, |sums, radius| sums.plus(1.0, &radius.row_sums())).mapped(up)
            },
        )
    }

    /// About the radius's part in [`Self::norm`].
    pub fn vagueness(&self) -> f64 {
        vectorized(
            #[inline(always)]
            || self.radius.as_ref().map_or(0.0, Dense::row_norm),
        )
    }

    /// Moves each entry's value into its leading terms, exactly.
    #[inline(always)]
    pub(super) fn normalize(&mut self) {
        let Some(low) = &mut self.low else { return };
        for _ in 0..1 + 2 * if M::IS_FIXED { 0 } else { self.deep.len() } {
            for index in (0..self.deep.len()).rev().filter(|_| !M::IS_FIXED) {
                let (before, after) = self.deep.split_at_mut(index);
                exchange(before.last_mut().unwrap_or(low), &mut after[0]);
            }
            exchange(&mut self.high, low);
        }
    }

    /// Gives the midpoint `terms` terms. Those that are dropped go into the radius.
    #[inline(always)]
    pub(super) fn resize(&mut self, terms: usize) {
        crate::error::ensure!((1..=if M::IS_FIXED { 2 } else { 4 }).contains(&terms));
        if self.count() > terms {
            self.radius = self.beyond(terms);
            self.deep.truncate(terms.saturating_sub(2));
            self.low = self.low.take().filter(|_| terms > 1);
        }
        while self.count() < terms {
            let zeros = M::zeros(self.high.shape().0, self.high.shape().1);
            if self.low.is_none() { self.low = Some(zeros) } else { self.deep.push(zeros) }
        }
    }

    /// Adds `factor`·`other`, for a factor of ±1/2, ±1 or ±2. What halving loses to underflow, [`up`] makes good.
    pub fn add(&mut self, factor: f64, other: &Self, effort: Effort) {
        vectorized(
            #[inline(always)]
            || {
                self.resize(effort.terms);
                if !M::IS_FIXED && self.count().max(other.count()) > 2 {
                    return self.add_deep(factor, other);
                }
                let (rows, cols) = self.high.shape();
                let radius = self.radius.get_or_insert_with(|| M::Real::zeros(rows, cols)).stored_mut();
                if let Some(more) = &other.radius {
                    radius.iter_mut().zip(more.stored()).for_each(|(radius, more)| *radius += factor.abs() * more);
                }
                let (high, first) = (self.high.stored_mut(), other.high.stored());
                match (self.low.as_mut().map(M::stored_mut), other.low.as_ref().map(M::stored)) {
                    (None, None) => cascade([high], factor, [first], radius),
                    (None, Some(second)) => cascade([high], factor, [first, second], radius),
                    (Some(low), None) => cascade([high, low], factor, [first], radius),
                    (Some(low), Some(second)) => cascade([high, low], factor, [first, second], radius),
                }
            },
        );
    }

    /// The same for any number of terms, with a pass over the matrices for each exact sum.
    #[inline(always)]
    fn add_deep(&mut self, factor: f64, other: &Self) {
        let count = self.count();
        for index in 0..other.count() {
            let mut carry = other.term(index).clone().mapped(|entry| entry * factor);
            (index.min(count - 1)..count).for_each(|index| exchange(self.term_mut(index), &mut carry));
            self.widen(carry.sizes());
        }
        self.normalize();
        other.radius.iter().for_each(|radius| self.widen(radius.clone().mapped(|radius| factor.abs() * radius)));
    }

    /// This plus `shift`·I.
    pub fn shifted(mut self, shift: f64) -> Self {
        let n = self.high.shape().0;
        self.radius.get_or_insert_with(|| M::Real::zeros(n, n));
        for i in 0..n {
            let mut carry = shift;
            for index in 0..self.count() {
                let entry = self.term_mut(index).at_mut(i, i);
                let sum;
                (sum, carry) = two_sum(entry.real(), carry);
                *entry = Field::from_parts(sum, entry.imag());
            }
            self.radius.iter_mut().for_each(|radius| *radius.at_mut(i, i) = up(radius.at(i, i) + carry.abs()));
        }
        if self.count() > 1 {
            vectorized(
                #[inline(always)]
                || self.normalize(),
            );
        }
        self
    }

    /// Adds `sign`·(T + Tᴴ).
    #[inline(always)]
    pub fn add_with_adjoint(&mut self, sign: f64, term: &Self, effort: Effort) {
        self.add(sign, term, effort);
        self.add(sign, &term.adjoint(), effort);
    }

    /// (M + Mᴴ)/2. What halving loses to underflow, [`up`] makes good.
    pub fn hermitian_part(self, effort: Effort) -> Self {
        let adjoint = self.adjoint();
        let sum = self.plus(1.0, &adjoint, effort);
        vectorized(
            #[inline(always)]
            || {
                sum.converted(
                    |term| term.mapped(|entry| entry * 0.5),
                    |radius| radius.mapped(|radius| up(0.5 * radius)),
                )
            },
        )
    }

    /// This plus `factor`·`other`, for a factor that [`Self::add`] takes.
    #[inline(always)]
    pub fn plus(mut self, factor: f64, other: &Self, effort: Effort) -> Self {
        self.add(factor, other, effort);
        self
    }
}

/// Passes each entry of `factor` times the `addends` down one or two `terms` by exact sums, and the last errors on
/// to the radius. Then the leading term takes what it can hold.
#[inline(always)]
fn cascade<T: Field, const K: usize, const J: usize>(
    terms: [&mut [T]; K],
    factor: f64,
    addends: [&[T]; J],
    radius: &mut [f64],
) {
    let len = radius.len();
    let (mut terms, addends) = (terms.map(|term| &mut term[..len]), addends.map(|addend| &addend[..len]));
    let exact = |a: T, b: T| {
        let (re, im) = (two_sum(a.real(), b.real()), two_sum(a.imag(), b.imag()));
        (T::from_parts(re.0, im.0), T::from_parts(re.1, im.1))
    };
    for at in 0..len {
        let (mut sums, mut lost): ([T; K], _) = (std::array::from_fn(|index| terms[index][at]), radius[at]);
        for (index, addend) in addends.iter().enumerate() {
            let mut carry = addend[at] * factor;
            sums[index.min(K - 1)..].iter_mut().for_each(|sum| (*sum, carry) = exact(*sum, carry));
            lost += carry.size();
        }
        if K == 2 {
            (sums[0], sums[K - 1]) = exact(sums[0], sums[K - 1]);
        }
        terms.iter_mut().zip(sums).for_each(|(term, sum)| term[at] = sum);
        radius[at] = up(lost);
    }
}

/// Replaces two matrices by their rounded sum and its error.
#[inline(always)]
fn exchange<M: Dense>(sum: &mut M, error: &mut M) {
    let (sums, errors) = (M::Entry::parts_mut(sum.stored_mut()), M::Entry::parts_mut(error.stored_mut()));
    sums.iter_mut().zip(errors).for_each(|(sum, error)| (*sum, *error) = two_sum(*sum, *error));
}
