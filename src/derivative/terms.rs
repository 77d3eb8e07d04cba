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

    /// Adds the sum for `changes` to `total`. An absent change is zero.
    pub fn apply(&self, changes: &Blocks<Wide<T>>, mut total: Wide<T>, precision: Precision) -> Wide<T> {
        for Group { left, terms } in &self.groups {
            let add_terms = |sum: Wide<T>| {
                terms.iter().fold(sum, |sum, term| {
                    let Some(change) = changes.get(term.block) else { return sum };
                    if let Some(right) = term.right.filter(|_| term.is_congruence && precision == Precision::Working) {
                        let mut sum = sum.high;
                        multiply_half(term.factor, change.high.view(), right.high.view(), sum.view_mut());
                        return sum.into();
                    }
                    let change = Factor::from(change).h_if(term.adjoint);
                    match term.right {
                        Some(right) => sum.plus_product(term.factor, change, right, precision),
                        None => sum.plus_at(term.factor, &change.formed(), precision),
                    }
                })
            };
            total = match left {
                Some(left) => {
                    let inner = add_terms(Wide::zeros(left.high.rows(), total.high.cols()));
                    total.plus_product(1.0, left.h(), &inner, precision)
                }
                None => add_terms(total),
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
