//! J, the derivative of X or K with respect to the data, and its adjoint, in scaled units.
//!
//! With F and H as in [`Point`](crate::problem::Point), a change of the data moves X by the solution
//! of L(ΔX) + T + Tᴴ = 0, where
//!
//! ```text
//! G form   T = ΔQ/2 + Fᴴ(ΔA − ΔG·F/2)
//! plant    T = ΔQ/2 + Fᴴ(ΔA − ΔB·K) + Kᴴ(ΔR·K/2 − ΔSᴴ) + HᴴΔE
//! ```
//!
//! and moves the gain by
//!
//! ```text
//! CARE              R·ΔK = BᴴΔX·E  + ΔBᴴF + ΔSᴴ − ΔR·K + BᴴX·ΔE
//! DARE     (R + BᴴXB)·ΔK = BᴴΔX·Ac + ΔBᴴF + ΔSᴴ − ΔR·K + BᴴX(ΔA − ΔB·K)
//! ```

mod coordinates;
mod innovation;
mod terms;
mod trial;

use std::cell::Cell;
use std::slice::from_ref;

pub use coordinates::{Coordinates, Part};
pub use innovation::Innovation;
use terms::{Sum, Term};
pub use trial::Delicacy;
use trial::Verdicts;

use crate::error::broken;
use crate::linalg::{Lu, Matrix, Precision, Scalar, Wide};
use crate::lyapunov::Side;
use crate::options::{Block, Equation, Of};
use crate::problem::{Blocks, Data};
use crate::solve::Linearization;

/// A real-linear map from a vector to a matrix: all that a condition number needs to know.
pub trait LinearMap<T> {
    /// The length of an input.
    fn inputs(&self) -> usize;
    /// The shape of an output.
    fn shape(&self) -> (usize, usize);
    /// Whether every output is Hermitian.
    fn is_hermitian(&self) -> bool;
    /// Ends the question unless the map exists for the inputs that have a weight.
    fn require(&self, weights: &[f64]);
    /// Says that many applications will follow.
    fn expect_many(&self) {}
    /// The output for `input`. With `careful`, its tiny entries are accurate too, at several times the cost.
    fn apply(&self, input: &[f64], careful: bool) -> Matrix<T>;
    /// About the output for `input`: a relative error of `tolerance` in its norm will do.
    fn sketch(&self, input: &[f64], _tolerance: f64) -> Matrix<T> {
        self.apply(input, false)
    }
    /// The adjoint, for the inner product Re trace(AᴴB) on outputs.
    fn adjoint(&self, output: &Matrix<T>, careful: bool) -> Vec<f64>;
}

/// J at one solution.
pub struct Derivative<'a, T> {
    /// The coordinates of its inputs.
    pub coordinates: Coordinates,
    data: &'a Data<T>,
    at: &'a Linearization<T>,
    verdicts: &'a Verdicts,
    /// If the question takes only a few solves, the relative error that the next may have.
    brief: Cell<Option<f64>>,
    /// T.
    paired: Sum<'a, T>,
    /// The terms that have no conjugate twin, when ΔG and ΔQ need not be Hermitian.
    unpaired: Option<Sum<'a, T>>,
    /// For the gain: its terms besides ΔX's, and the inverse of the matrix on its left.
    gain: Option<(Sum<'a, T>, Wide<T>)>,
    /// For the gain: the matrix on the right of ΔX, or `None` for the identity.
    trailing: Option<&'a Wide<T>>,
}

impl<'a, T: Scalar> Derivative<'a, T> {
    /// The derivative `of` X or K. Unless `structured`, the G form's ΔG and ΔQ are general matrices.
    /// With an `innovation`, it is the derivative of that gain.
    pub fn new(
        data: &'a Data<T>,
        at: &'a Linearization<T>,
        innovation: Option<&'a Innovation<T>>,
        delicacy: &'a Delicacy,
        of: Of,
        structured: bool,
    ) -> Self {
        use Block::{A, B, E, G, Q, R, S};
        let present = |block: Block| data.given().any(|(given, _)| given == block);
        let (f, term) = (&at.point.a_factor, Term::new);
        let (mut paired, mut unpaired, mut gain) = (Sum::new(), None, None);
        if let Some(feedback) = &at.point.feedback {
            let k = &feedback.gain;
            paired.push(None, [term(0.5, Q)], present);
            paired.push(Some(f), [term(1.0, A), term(-1.0, B).times(k)], present);
            paired.push(Some(k), [term(0.5, R).between(k), term(-1.0, S).adjoint()], present);
            paired.push(feedback.e_factor.as_ref(), [term(1.0, E)], present);
            if let Some(Innovation { gain: m, weight_inverse, updated, xb, .. }) = innovation {
                let mut sum = Sum::new();
                sum.push(None, [term(1.0, B).adjoint().times(updated), term(-1.0, R).times(m)], present);
                sum.push(Some(xb), [term(-1.0, B).times(m)], present);
                gain = Some((sum, weight_inverse.clone()));
            } else if of == Of::Gain {
                let mut sum = Sum::new();
                sum.push(
                    None,
                    [term(1.0, B).adjoint().times(f), term(1.0, S).adjoint(), term(-1.0, R).times(k)],
                    present,
                );
                match data.equation {
                    Equation::Care => sum.push(Some(&feedback.xb), [term(1.0, E)], present),
                    Equation::Dare => sum.push(Some(&feedback.xb), [term(1.0, A), term(-1.0, B).times(k)], present),
                }
                let (weight, identity) = (&feedback.weight, Matrix::identity(data.m).into());
                let inverse =
                    Lu::equilibrated(weight.high.clone()).and_then(|lu| weight.solve(&lu, &identity, Precision::Full));
                gain = Some((sum, inverse.unwrap_or_else(|| feedback.weight_inverse.clone().into())));
            }
        } else if of == Of::Gain {
            broken("the G form has no gain")
        } else if structured {
            paired.push(None, [term(0.5, Q)], present);
            paired.push(Some(f), [term(1.0, A), term(-0.5, G).between(f)], present);
        } else {
            paired.push(Some(f), [term(1.0, A)], present);
            let sum = unpaired.insert(Sum::new());
            sum.push(None, [term(1.0, Q)], present);
            sum.push(Some(f), [term(-1.0, G).times(f)], present);
        }
        let coordinates = Coordinates::new(data, structured);
        let trailing = innovation.map(|innovation| &innovation.keep).or(at.point.trailing(data));
        let verdicts = &delicacy[of as usize][usize::from(structured)];
        let derivative =
            Self { coordinates, data, at, verdicts, brief: Some(0.0).into(), paired, unpaired, gain, trailing };
        // Every question needs this trial, and holds the least memory now.
        derivative.precision(Side::Adjoint, false);
        derivative
    }

    /// L⁻¹(C) or its adjoint, by iterative refinement if the precision is above the working one. A `start` takes the
    /// place of the first solve.
    fn solve(&self, side: Side, c: Wide<T>, start: Option<Matrix<T>>, precision: Precision) -> Wide<T> {
        let (hermitian, few) = (self.unpaired.is_none(), self.brief.get());
        let mut y = Wide::from(start.unwrap_or_else(|| self.at.solve(self.data, side, &c.high, hermitian, few)));
        let mut previous = 1.0;
        for _ in 0..if precision == Precision::Working { 0 } else { 40 } {
            let defect = self.at.point.operator(self.data).defect(side, c.clone(), &y, hermitian, precision);
            let correction = self.at.solve(self.data, side, &defect, hermitian, few);
            let change = correction.norm() / y.high.norm();
            if change.is_nan() || (change > 0.7 * previous && previous < 1.0) {
                break;
            }
            y.add(&correction);
            // Each step spills its own rounding errors into the tiny entries, so full precision ends on a tiny step.
            let left = if precision == Precision::Full { change } else { change * change / previous };
            if left <= few.unwrap_or(0.0).max(1e3 * precision.unit(self.data.n)) {
                break;
            }
            previous = change;
        }
        y
    }

    /// ΔX or ΔK for these changes of the data. An absent change is zero.
    pub fn response(&self, changes: Blocks<Matrix<T>>, careful: bool) -> Matrix<T> {
        Self::responses(from_ref(self), changes, careful).swap_remove(0)
    }

    /// The responses of several results at one solution, which share the solve for ΔX.
    pub fn responses(all: &[Self], changes: Blocks<Matrix<T>>, careful: bool) -> Vec<Matrix<T>> {
        let precision = all.iter().map(|each| each.precision(Side::Plain, careful)).fold(Precision::Working, Ord::max);
        Self::responses_by(all, changes, precision, |c| all[0].solve(Side::Plain, c, None, precision))
    }

    fn responses_by(
        all: &[Self],
        changes: Blocks<Matrix<T>>,
        precision: Precision,
        solve: impl FnOnce(Wide<T>) -> Wide<T>,
    ) -> Vec<Matrix<T>> {
        let (first, n, m) = (&all[0], all[0].data.n, all[0].data.m);
        first.at.require_derivative(first.data, &changes);
        let changes: Blocks<Wide<T>> = changes.into_items().map(|(block, change)| (block, change.into())).collect();
        let mut c = first.paired.apply(-1.0, &changes, None, precision).map(|half| half.plus_adjoint(precision));
        if let Some(unpaired) = &first.unpaired {
            c = unpaired.apply(-1.0, &changes, c, precision);
        }
        let direct = |each: &Self| {
            each.gain.as_ref().and_then(|(sum, _)| sum.apply(1.0, &changes, Some(Wide::zeros(m, n)), precision))
        };
        let directs: Vec<_> = all.iter().map(direct).collect();
        drop(changes);
        let x = solve(c.unwrap_or_else(|| Wide::zeros(n, n)));
        if let [None] = directs[..] {
            return vec![x.high];
        }
        let response = |(each, direct): (&Self, Option<Wide<T>>)| {
            let Some((direct, (_, inverse))) = direct.zip(each.gain.as_ref()) else { return x.high.clone() };
            let mut indirect = each.data[Block::B].h().times(&x, precision);
            if let Some(trailing) = each.trailing {
                indirect = indirect.times(trailing, precision);
            }
            inverse.times(&direct.plus_at(1.0, &indirect, precision), precision).high
        };
        all.iter().zip(directs).map(response).collect()
    }

    /// The gradients of Re⟨`weight`, X or K⟩ with respect to each block, as a general matrix.
    pub fn gradients(&self, weight: &Matrix<T>, careful: bool) -> Blocks<Matrix<T>> {
        let precision = self.precision(Side::Adjoint, careful);
        self.gradients_by(weight, precision, |c| self.solve(Side::Adjoint, c, None, precision))
    }

    fn gradients_by(
        &self,
        weight: &Matrix<T>,
        precision: Precision,
        solve: impl FnOnce(Wide<T>) -> Wide<T>,
    ) -> Blocks<Matrix<T>> {
        let (mut gradients, mut weight) = (Blocks::default(), Wide::from(weight.clone()));
        if let Some((sum, inverse)) = &self.gain {
            weight = inverse.h().times(&weight, precision);
            sum.add_gradients(1.0, &weight, &mut gradients, precision);
            if let Some(trailing) = self.trailing {
                weight = weight.times(trailing.h(), precision);
            }
            weight = self.data[Block::B].times(&weight, precision);
        }
        let y = match &self.unpaired {
            None => solve(weight.plus_adjoint(precision)),
            Some(unpaired) => {
                let y = solve(weight);
                unpaired.add_gradients(-1.0, &y, &mut gradients, precision);
                y.plus_adjoint(precision)
            }
        };
        self.paired.add_gradients(-1.0, &y, &mut gradients, precision);
        gradients.into_items().map(|(block, gradient)| (block, gradient.high)).collect()
    }
}

impl<T: Scalar> LinearMap<T> for Derivative<'_, T> {
    fn inputs(&self) -> usize {
        self.coordinates.len
    }

    fn shape(&self) -> (usize, usize) {
        (if self.gain.is_some() { self.data.m } else { self.data.n }, self.data.n)
    }

    fn is_hermitian(&self) -> bool {
        self.gain.is_none() && self.unpaired.is_none()
    }

    fn require(&self, weights: &[f64]) {
        if self.at.is_marginal() {
            self.at.require_derivative(self.data, &self.coordinates.unpack(weights));
        }
    }

    fn expect_many(&self) {
        self.brief.set(None);
    }

    fn apply(&self, input: &[f64], careful: bool) -> Matrix<T> {
        self.response(self.coordinates.unpack(input), careful)
    }

    fn sketch(&self, input: &[f64], tolerance: f64) -> Matrix<T> {
        // A sketch is worth no trial of its own. The gain's response can cancel that of X.
        let precision = self.precision(Side::Adjoint, false);
        let is_plain = self.gain.is_none() && precision == Precision::Working;
        let brief = self.brief.replace(self.brief.get().map(|exact| if is_plain { tolerance } else { exact }));
        let solve = |c| self.solve(Side::Plain, c, None, precision);
        let mut outputs = Self::responses_by(from_ref(self), self.coordinates.unpack(input), precision, solve);
        self.brief.set(brief);
        outputs.swap_remove(0)
    }

    fn adjoint(&self, output: &Matrix<T>, careful: bool) -> Vec<f64> {
        self.coordinates.pull_back(&self.gradients(output, careful))
    }
}
