//! Linear maps of the data that are sums of terms Lᴴ·ΔM·R, with their adjoints.

use crate::linalg::{Factor, Precision, Scalar, Wide, hermitian_product, multiply_half};
use crate::options::Block;
use crate::problem::Blocks;

/// factor·ΔM·R, or the same with ΔMᴴ.
pub struct Term<'a, T> {
    block: Block,
    adjoint: bool,
    factor: f64,
    right: Option<&'a Wide<T>>,
    is_congruence: bool,
}

impl<'a, T> Term<'a, T> {
    /// `factor`·ΔM, for a factor that is ± a power of two.
    pub fn new(factor: f64, block: Block) -> Self {
        Self { block, adjoint: false, factor, right: None, is_congruence: false }
    }

    /// With ΔMᴴ for ΔM.
    pub fn adjoint(self) -> Self {
        Self { adjoint: true, ..self }
    }

    /// Times `right`.
    pub fn times(self, right: &'a Wide<T>) -> Self {
        Self { right: Some(right), ..self }
    }

    /// The same for a Hermitian ΔM whose left factor is `right` too, in a sum of which only the Hermitian part counts.
    pub fn between(self, right: &'a Wide<T>) -> Self {
        Self { is_congruence: true, ..self.times(right) }
    }
}

impl<T: Scalar> Term<'_, T> {
    /// `sum` plus `scale` times this term.
    fn add_to(&self, sum: Option<Wide<T>>, scale: f64, change: &Wide<T>, precision: Precision) -> Wide<T> {
        let (factor, oriented) = (scale * self.factor, Factor::from(change).h_if(self.adjoint));
        match (self.right, sum) {
            (Some(right), sum) if self.is_congruence && precision == Precision::Working => {
                let mut sum = sum.unwrap_or_else(|| Wide::zeros(right.high.rows(), right.high.cols())).high;
                multiply_half(factor, change.high.view(), right.high.view(), sum.view_mut());
                sum.into()
            }
            (Some(right), sum) => plus_product(sum, factor, oriented, right, precision),
            (None, Some(sum)) => sum.plus_at(factor, &oriented.formed(), precision),
            (None, None) => oriented.formed().map(|part| part.map(|entry| entry * factor)),
        }
    }
}

fn plus_product<T: Scalar>(
    sum: Option<Wide<T>>,
    factor: f64,
    a: Factor<'_, T>,
    b: &Wide<T>,
    precision: Precision,
) -> Wide<T> {
    match sum {
        Some(sum) => sum.plus_product(factor, a, b, precision),
        None => a.times(b, precision).scaled(factor),
    }
}

/// Lᴴ·(a sum of terms), where `None` is the identity.
struct Group<'a, T> {
    left: Option<&'a Wide<T>>,
    terms: Vec<Term<'a, T>>,
}

/// A sum of terms, grouped by their left factor so that it is applied once.
pub struct Sum<'a, T> {
    groups: Vec<Group<'a, T>>,
}

impl<'a, T: Scalar> Sum<'a, T> {
    /// The empty sum.
    pub fn new() -> Self {
        Self { groups: Vec::new() }
    }

    /// Adds `left`ᴴ times the sum of `terms`, leaving out the blocks that are not `present`.
    pub fn push<const N: usize>(
        &mut self,
        left: Option<&'a Wide<T>>,
        terms: [Term<'a, T>; N],
        present: impl Fn(Block) -> bool,
    ) {
        let terms: Vec<_> = terms.into_iter().filter(|term| present(term.block)).collect();
        if !terms.is_empty() {
            self.groups.push(Group { left, terms });
        }
    }

    /// Adds `scale` times the sum for `changes` to `total`, for a scale of ±1. What is absent is zero.
    pub fn apply(
        &self,
        scale: f64,
        changes: &Blocks<Wide<T>>,
        mut total: Option<Wide<T>>,
        precision: Precision,
    ) -> Option<Wide<T>> {
        for Group { left, terms } in &self.groups {
            let add_terms = |scale: f64, sum: Option<Wide<T>>| {
                let present = terms.iter().filter_map(|term| Some((term, changes.get(term.block)?)));
                present.fold(sum, |sum, (term, change)| Some(term.add_to(sum, scale, change, precision)))
            };
            total = match left {
                None => add_terms(scale, total),
                Some(left) => match add_terms(1.0, None) {
                    Some(inner) => Some(plus_product(total, scale, left.h(), &inner, precision)),
                    None => total,
                },
            };
        }
        total
    }

    /// Adds to `gradients` those of `scale`·Re⟨`weight`, sum⟩.
    pub fn add_gradients(&self, scale: f64, weight: &Wide<T>, gradients: &mut Blocks<Wide<T>>, precision: Precision) {
        for Group { left, terms } in &self.groups {
            let inner = left.map(|left| left.times(weight, precision));
            let inner = inner.as_ref().unwrap_or(weight);
            for term in terms {
                let gradient = match (term.right, term.adjoint) {
                    (Some(right), _) if term.is_congruence && precision == Precision::Working => {
                        hermitian_product(&inner.high, right.high.h()).into()
                    }
                    (Some(right), false) => inner.times(right.h(), precision),
                    (Some(right), true) => right.times(inner.h(), precision),
                    (None, adjoint) => Factor::from(inner).h_if(adjoint).formed().into_owned(),
                };
                let slot = gradients.slot(term.block);
                *slot = Some(match slot.take() {
                    Some(sum) => sum.plus_at(scale * term.factor, &gradient, precision),
                    None => gradient.scaled(scale * term.factor),
                });
            }
        }
    }
}
