//! Division by a ball, from an approximate inverse Z.

use super::ball::{Ball, Effort};
use super::product::bound;
use super::rounding::up;
use crate::linalg::{Dense, EPS, vectorized};

/// A gap up to this is as good as any.
const GOOD: f64 = 1e-9;

/// A square ball M, ready to divide by.
pub struct Divisor<M: Dense> {
    /// Z.
    inverse: Ball<M>,
    /// C ≥ |I − Z·M|.
    gap: M::Real,
}

impl<M: Dense> Divisor<M> {
    /// The Z of a `known` divisor is kept if it is about as good as a new one. `None` if the midpoint has no inverse.
    ///
    /// Beyond two terms, Z gets several too: multiplying it by a rough inverse of Z·M gains a factor of about ε
    /// each time, even where M is singular to working precision (Rump).
    pub fn new(matrix: Ball<M>, known: Option<Self>, effort: Effort) -> Option<Self> {
        let matrix = &matrix;
        let known = known.filter(|_| effort.terms <= 2).map(|known| Self::with(matrix, known.inverse, effort));
        if let Some(divisor) = known.filter(|divisor| divisor.gap.top() <= GOOD) {
            return Some(divisor);
        }
        let rough_inverse = |matrix: &M| {
            let nudged = || matrix.clone().shifted(EPS * matrix.top()).inverse().filter(|_| effort.terms > 2);
            matrix.clone().inverse().or_else(nudged).map(Ball::from)
        };
        let mut inverse = rough_inverse(&matrix.high)?;
        for _ in 1..if effort.terms > 2 { effort.terms } else { 1 } {
            inverse = rough_inverse(&inverse.times(matrix, effort).high)?.times(&inverse, effort).midpoint();
        }
        Some(Self::with(matrix, inverse, effort))
    }

    fn with(matrix: &Ball<M>, inverse: Ball<M>, effort: Effort) -> Self {
        Self { gap: inverse.times(matrix, effort).shifted(-1.0).magnitude(), inverse }
    }

    /// Makes this the divisor M + A·B without forming that product, as [`Ball::column_tops`] allows.
    /// Returns whether Z is still good.
    pub fn absorbs(&mut self, a: &Ball<M>, b: &Ball<M>, effort: Effort) -> bool {
        if effort.is_sharp {
            return false;
        }
        vectorized(
            #[inline(always)]
            || {
                let rows = bound(&self.inverse.magnitude(), &a.row_sums(), effort);
                let change = bound(&rows, &b.column_tops(), effort);
                self.gap.merge(change.stored(), |gap, change| up(gap + change));
                self.gap.top() <= GOOD
            },
        )
    }

    /// Z, in working precision.
    pub fn inverse(&self) -> &M {
        &self.inverse.high
    }

    /// M⁻¹D, or `None` if M is not proven regular.
    ///
    /// If |Z·D| + C·V < V for a positive V, then C's spectral radius is below 1 and M is regular. The
    /// quotient x = Z·D + (I − Z·M)x then has |x| ≤ V, and so lies within C·V of Z·D.
    pub fn divide(&self, dividend: &Ball<M>, effort: Effort) -> Option<Ball<M>> {
        let mut quotient = self.inverse.times(dividend, effort);
        let spill = vectorized(
            #[inline(always)]
            || {
                let (size, (rows, cols)) = (quotient.magnitude(), quotient.high.shape());
                let mut trial = size.to_real(|size| 2.0 * size);
                for _ in 0..if M::IS_FIXED { 4 } else { 12 } {
                    let spill = bound(&self.gap, &trial, effort);
                    let shrinks = |j: usize| {
                        let [size, spill, trial] =
                            [&size, &spill, &trial].map(|matrix| &matrix.stored_column(j)[..rows]);
                        (0..rows).fold(true, |all, i| all & (up(size[i] + spill[i]) < trial[i]))
                    };
                    if (0..cols).all(shrinks) {
                        return Some(spill);
                    }
                    trial = spill.plus(1.0, &size).mapped(|image| 2.0 * up(image));
                }
                None
            },
        )?;
        quotient.widen(spill);
        Some(quotient)
    }
}
