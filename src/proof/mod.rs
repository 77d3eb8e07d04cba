//! The judge: data, centre and witness in; radii for X and K out, or the hypothesis that failed.
//!
//! `docs/method.md` states and proves the theorem. For a Hermitian centre Y with the residual Res, the closed
//! loop Ac and the operator L, it needs a Hermitian H and numbers ρ, λ and g with
//!
//! 1. H ≻ 0 and L(H) ≻ 0,
//! 2. −ρ·L(H) ⪯ Res ⪯ ρ·L(H),
//! 3. EᴴHE ⪯ λ·L(H) and FᴴHF ⪯ λ·L(H), and g at least the spectral radius of ĜH,
//! 4. 8ρgλ ≤ 1.
//!
//! Nothing here depends on how Y and H were found. A change of units weights the norms, and is the caller's choice.

mod ball;
mod centre;
mod decay;
mod distance;
mod divisor;
mod given;
mod hermitian;
mod product;
mod rounding;
mod step;
#[cfg(test)]
mod tests;
mod witness;

pub use ball::{Ball, Effort};
pub use centre::Enclosed;
pub use decay::Decay;
pub use distance::{distances, relative_bound};
pub use given::{Given, Plant};
pub use hermitian::Hermitian;
pub use rounding::FLOOR;
pub use witness::Witness;

use crate::linalg::Dense;
use crate::options::Equation;
use product::bound;
use rounding::up;

/// The hypothesis that could not be shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unproven {
    /// This thread does not round to nearest, or flushes to zero.
    Arithmetic,
    /// The divisor, R or R + BᴴYB or I + GY, is regular.
    Regularity,
    /// 1: the witness is a Lyapunov function of the closed loop.
    Stability,
    /// 4: 8ρgλ ≤ 1. This is its left-hand side.
    Nearness(f64),
}

/// How far the solution and its gain are from those of the centre, entry by entry, in modulus.
pub struct Radii<M: Dense> {
    /// Of X around Y.
    pub x: M::Real,
    /// Of K around the exact gain of Y, in the plant form.
    pub gain: Option<M::Real>,
}

impl<M: Dense> Decay<M> {
    /// An upper bound on 1/μ, for a positive μ with L(H) ⪰ μ·I. The subtraction is exact, or errs by ε/2.
    fn inverse_rate(&self) -> Result<f64, Unproven> {
        let gap = self.gap;
        match rounding::is_as_assumed() {
            false => Err(Unproven::Arithmetic),
            true if gap < 1.0 => Ok(up(1.0 / (1.0 - gap))),
            true => Err(Unproven::Stability),
        }
    }
}

/// Hypothesis 1 alone: the closed loop is stable. `decay` is that of this witness.
pub fn prove_stability<M: Dense>(_: &Witness<M>, decay: &Decay<M>) -> Result<(), Unproven> {
    decay.inverse_rate().map(drop)
}

/// Proves that the solution exists, and encloses it. `decay` is that of this witness and this closed loop.
pub fn prove<M: Dense>(
    given: &Given<M>,
    at: &Enclosed<M>,
    witness: &Witness<M>,
    decay: &Decay<M>,
    effort: Effort,
) -> Result<Radii<M>, Unproven> {
    crate::error::ensure!(at.residual.high.shape() == given.a.high.shape());
    // A Hermitian matrix lies between ± its norm times I, and I ⪯ L(H)/μ.
    let (inverse_rate, h, effort) = (decay.inverse_rate()?, witness.h().ball(), effort.minor());
    let (rho, lambda) = (up(at.residual.norm() * inverse_rate), up(decay.norm * inverse_rate));

    let divide = |dividend: Ball<M>| at.divide(dividend, effort).ok_or(Unproven::Regularity);
    let (g, inputs) = if let Some(plant) = &given.plant {
        // ĜH has the nonzero eigenvalues of M⁻¹BᴴHB. Dividing its adjoint by M gives WHWᴴ.
        let reach = divide(plant.b_adjoint.times(&h.times(&given.input, effort), effort))?;
        (reach.norm(), Some(divide(reach.adjoint())?.diagonal()))
    } else {
        // ĜH = M⁻¹GH, and its ∞-norm is the largest entry in its image of the vectors whose entries have size 1.
        let sizes = bound(&given.input.magnitude(), &h.row_sums(), effort);
        (up(at.reach(sizes, effort).ok_or(Unproven::Regularity)?.top()), None)
    };

    let t = 2.0 * rho;
    let nearness = up(4.0 * up(t * g) * lambda);
    if nearness > 1.0 {
        return Err(Unproven::Nearness(nearness));
    }
    // In the DARE λ ≥ 1, so t·g ≤ 1/4 and 1/(1 − t·g) ≤ 1 + 2·t·g.
    let growth = if given.equation == Equation::Dare { up(1.0 + 2.0 * up(t * g)) } else { 1.0 };
    let h = h.diagonal();
    Ok(Radii { x: outer(t, &h, &h), gain: inputs.map(|inputs| outer(up(t * growth), &inputs, &decay.trailing)) })
}

/// An upper bound on t·√(`rows`ᵢ·`cols`ⱼ).
pub fn outer<R: Dense<Entry = f64>>(t: f64, rows: &R, cols: &R) -> R {
    crate::linalg::vectorized(
        #[inline(always)]
        || {
            let (height, width) = (rows.shape().0, cols.shape().0);
            let (mut roots, mut outer) = (R::zeros(height, 1), R::zeros(height, width));
            (0..height).for_each(|i| *roots.at_mut(i, 0) = up(t * rows.at(i, 0).sqrt()));
            for j in 0..width {
                let root = cols.at(j, 0).sqrt();
                outer
                    .stored_column_mut(j)
                    .iter_mut()
                    .zip(roots.stored())
                    .for_each(|(entry, row)| *entry = up(row * root));
            }
            outer
        },
    )
}
