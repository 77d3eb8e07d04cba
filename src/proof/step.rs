//! The enclosure at Y + Δ from that at Y, in working precision. The radii grow by some roundings of Δ.
//!
//! Let F be E in the CARE and Ac in the DARE, and let a prime mark what belongs to Y + Δ. Then exactly
//!
//! ```text
//! K′ = K + W′ΔF       V = Ĝ′ΔF       Ac′ = Ac − V
//!
//! CARE   Res′ = Res + T + Tᴴ,  with T = EᴴΔ(Ac − V/2)
//! DARE   Res′ = Res + Ac′ᴴΔAc − EᴴΔE
//! ```

use super::ball::{Ball, Effort};
use super::centre::Enclosed;
use super::divisor::Divisor;
use super::given::Given;
use super::hermitian::Hermitian;
use super::product::bound;
use crate::linalg::Dense;
use crate::options::Equation;

impl<M: Dense> Enclosed<M> {
    /// Moves the centre `y` of this enclosure by about the Hermitian matrix with the upper triangle of `step`, and
    /// follows it. Returns V. If the new divisor cannot be proven regular, this is good only for a guess.
    ///
    /// In the G form, V is only bounded if that adds less than about `slack` to the residual's norm. The closed loop
    /// then holds only to the size of the step, and the gain is left empty.
    pub fn advance(
        &mut self,
        given: &Given<M>,
        y: &mut Hermitian<M>,
        step: M,
        effort: Effort,
        slack: f64,
    ) -> Option<Ball<M>> {
        let (change, plain, minor) = (y.advance(step, effort), effort.plain(), effort.minor());
        // Nothing can be proven until the residual is back.
        let residual = self.residual.take();
        let by_e = given.e.as_ref().map(|[e, _]| change.times(e, plain));
        let e_adjoint_by = by_e.as_ref().map(Ball::adjoint);
        let (by_e, e_adjoint_by) = (by_e.as_ref().unwrap_or(&change), e_adjoint_by.as_ref().unwrap_or(&change));
        if given.equation == Equation::Care {
            let shift = self.shift(given, y, by_e, effort, slack)?;
            let term =
                e_adjoint_by.times(&self.closed_loop.for_product(plain).into_owned().plus(-0.5, &shift, plain), plain);
            self.residual = residual.plus(1.0, &term.adjoint().plus(1.0, &term, plain), minor);
            self.closed_loop.add(-1.0, &shift, effort);
            return Some(shift);
        }

        let mut divisor = self.divisor.take()?;
        if given.plant.is_some() || !divisor.absorbs(&given.input, &change, minor) {
            divisor = Divisor::new(given.divisor(y.ball(), minor)?, Some(divisor), minor)?;
        }
        self.divisor = Some(divisor);
        let image = change.times(&self.closed_loop, plain);
        let shift = self.shift(given, y, &image, effort, slack)?;
        self.closed_loop.add(-1.0, &shift, effort);
        let mut difference = self.closed_loop.for_product(plain).adjoint().upper_times(&image, plain);
        match &given.e {
            Some([e, _]) => difference.add_upper_product(-1.0, e_adjoint_by, e, plain),
            None => difference.add(-1.0, &change, plain),
        }
        self.residual = residual.plus(1.0, &difference.mirrored(), minor);
        Some(shift)
    }

    /// V from the `image` ΔF, with the gain brought up to date. The divisor must be that at the new `y`.
    fn shift(
        &mut self,
        given: &Given<M>,
        y: &Hermitian<M>,
        image: &Ball<M>,
        effort: Effort,
        slack: f64,
    ) -> Option<Ball<M>> {
        let (plain, minor) = (effort.plain(), effort.minor());
        if let Some(plant) = &given.plant {
            let delta = self.divide(plant.b_adjoint.times(image, plain), minor)?;
            self.gain.add(1.0, &delta, effort);
            return Some(given.input.times(&delta, minor));
        }
        if let Some(shift) = (slack > 0.0).then(|| self.bounded_shift(given, image, minor, slack)).flatten() {
            self.gain = Ball::zeros(0, 0);
            return Some(shift);
        }
        let shift = self.divide(given.input.times(image, plain), minor)?;
        if self.gain.high.shape() == image.high.shape() {
            self.gain.add(1.0, image, effort);
            self.gain.add(-1.0, &y.ball().times(&shift, minor), effort);
        }
        Some(shift)
    }

    /// A ball around zero that holds V, by [`Ball::column_tops`].
    fn bounded_shift(&self, given: &Given<M>, image: &Ball<M>, effort: Effort, slack: f64) -> Option<Ball<M>> {
        let (n, rows, tops) = (image.high.shape().0, self.reach(given.input.row_sums(), effort)?, image.column_tops());
        let is_negligible = rows.top() * (n as f64 * tops.top()).powi(2) <= slack;
        is_negligible.then(|| Ball { radius: Some(bound(&rows, &tops, effort)), ..Ball::zeros(n, n) })
    }
}
