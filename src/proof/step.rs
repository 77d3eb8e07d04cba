//! The enclosure at Y + Δ from that at Y, in working precision. The radii grow by some roundings of Δ.
//!
//! Let F be E in the CARE and Ac in the DARE, and let a prime mark what belongs to Y + Δ. Then exactly
//!
//! ```text
//! K′ = K + W′ΔF       S = Ĝ′ΔF       Ac′ = Ac − S
//!
//! CARE   Res′ = Res + T + Tᴴ,  with T = EᴴΔ(Ac − S/2)
//! DARE   Res′ = Res + Ac′ᴴΔAc − EᴴΔE
//! ```

use super::ball::{Ball, Effort};
use super::centre::Enclosed;
use super::divisor::Divisor;
use super::given::Given;
use super::hermitian::Hermitian;
use crate::linalg::Dense;
use crate::options::Equation;

impl<M: Dense> Enclosed<M> {
    /// Moves the centre `y` of this enclosure by about the Hermitian matrix with the upper triangle of `step`, and
    /// follows it. Returns S. If the new divisor cannot be proven regular, this is good only for a guess.
    pub fn advance(&mut self, given: &Given<M>, y: &mut Hermitian<M>, step: M, effort: Effort) -> Option<Ball<M>> {
        let (change, plain, minor) = (y.advance(step, effort), effort.plain(), effort.minor());
        let by_e = given.e.as_ref().map(|[e, _]| change.times(e, plain));
        let e_adjoint_by = by_e.as_ref().map(Ball::adjoint);
        let (by_e, e_adjoint_by) = (by_e.as_ref().unwrap_or(&change), e_adjoint_by.as_ref().unwrap_or(&change));
        if given.equation == Equation::Care {
            let shift = self.shift(given, y, by_e, effort)?;
            self.closed_loop.add(-0.5, &shift, effort);
            self.residual.add_with_adjoint(1.0, &e_adjoint_by.times(&self.closed_loop, plain), effort);
            self.closed_loop.add(-0.5, &shift, effort);
            return Some(shift);
        }

        let mut divisor = self.divisor.take()?;
        if given.plant.is_some() || !divisor.absorbs(&given.input, &change, minor) {
            divisor = Divisor::new(&given.divisor(y.ball(), minor)?, Some(divisor), minor)?;
        }
        self.divisor = Some(divisor);
        let image = change.times(&self.closed_loop, plain);
        let shift = self.shift(given, y, &image, effort)?;
        self.closed_loop.add(-1.0, &shift, effort);
        // The whole change is summed first, since it is nearly −Res and has few digits.
        let mut difference = self.closed_loop.adjoint_for(plain).upper_times(&image, plain);
        match &given.e {
            Some([e, _]) => difference.add_upper_product(-1.0, e_adjoint_by, e, plain),
            None => difference.add(-1.0, &change, plain),
        }
        self.residual.add(1.0, &difference.mirrored(), effort);
        Some(shift)
    }

    /// S from the `image` ΔF, with the gain brought up to date. The divisor must be that at the new `y`.
    fn shift(&mut self, given: &Given<M>, y: &Hermitian<M>, image: &Ball<M>, effort: Effort) -> Option<Ball<M>> {
        let (plain, minor) = (effort.plain(), effort.minor());
        let Some(divisor) = &self.divisor else { return Some(given.input.times(image, minor)) };
        if let Some(plant) = &given.plant {
            let delta = divisor.divide(&plant.b_adjoint.times(image, plain), minor)?;
            self.gain.add(1.0, &delta, effort);
            return Some(given.input.times(&delta, minor));
        }
        let shift = divisor.divide(&given.input.times(image, plain), minor)?;
        self.gain.add(1.0, image, effort);
        self.gain.add(-1.0, &y.ball().times(&shift, minor), effort);
        Some(shift)
    }
}
