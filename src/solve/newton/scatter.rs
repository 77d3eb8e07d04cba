//! The measured noise of X and K, for where the floors are too pessimistic.

use std::sync::Arc;

use super::{Attempt, Iteration};
use crate::linalg::{EPS, Matrix, Precision, Random, Scalar, Wide, largest};
use crate::lyapunov::Side;
use crate::problem::Point;
use crate::solve::VOUCHED;
use crate::solve::factored::Failure;
use crate::solve::reported::Enclosure;

impl<T: Scalar> Iteration<'_, T> {
    /// Whether the floors, which can be pessimistic by many orders, are large enough to matter: to
    /// the bound or, where a closer look is cheap, to a single entry.
    pub(super) fn is_in_doubt(&self, x: &Enclosure<T>, gain: Option<&Enclosure<T>>) -> bool {
        let matters = |result: &Enclosure<T>, bound: f64| {
            let mut entries = result.centre.high.as_slice().iter().zip(result.radius.as_slice());
            !result.centre.high.is_zero()
                && (result.vagueness() > bound
                    || (self.data.is_small()
                        && entries.any(|(entry, radius)| *entry != T::ZERO && entry.size() * 1e-8 < *radius)))
        };
        matters(x, 10.0 * EPS) || gain.is_some_and(|gain| matters(gain, 40.0 * EPS))
    }

    /// Shrinks the radii to what the noise really is. A slight shake of X changes every rounding error
    /// of the residual, so Newton steps from shaken copies scatter about the solution by that noise.
    /// The data are shaken too, at the level of the noise, for a gain that hardly depends on X.
    pub(super) fn measure_noise(&mut self, x: &mut Enclosure<T>, gain: Option<&mut Enclosure<T>>) -> Attempt<()> {
        /// The chance that the noise is `SAFETY` times all of the samples is about 1e-7.
        const SAMPLES: usize = 4;
        const SAFETY: f64 = 32.0;
        let (n, mut random) = (self.data.n, Random::new(0));
        // Underflow is the one error that does not scatter.
        let least = 1e-280
            * largest(self.factored.amplification.iter().copied()).max(1.0)
            * x.centre.high.max_norm().max(1.0).powi(2);
        let widen = |scatter: &mut Matrix<f64>, sample: &Wide<T>, step: &Matrix<T>, centre: &Wide<T>, least: f64| {
            let gap = sample.clone().plus(-1.0, centre).high.plus(1.0, step);
            for ((most, gap), entry) in
                scatter.as_mut_slice().iter_mut().zip(gap.as_slice()).zip(centre.high.as_slice())
            {
                *most = largest([*most, SAFETY * gap.size() + EPS * EPS * entry.size() + least]);
            }
        };
        let (mut scatter, mut gain_scatter) = (Matrix::zeros(n, n), Matrix::zeros(self.data.m, n));
        // So slight a shake would not scatter what slices lose of a small term.
        self.precision = Precision::Entrywise;
        for _ in 0..SAMPLES {
            self.x = x.centre.clone();
            self.x.add(&x.centre.high.map(|entry| entry * (1e-25 * random.uniform())).hermitian_part());
            let point = Point::shaken(self.data, &self.x, self.precision, &mut random);
            self.point = Arc::new(point.ok_or(Failure::Singular)?);
            let step = self.step_from(self.solve_in_bands());
            widen(&mut scatter, &self.x, &step.x, &x.centre, least);
            if let (Some(feedback), Some(step), Some(gain)) = (&self.point.feedback, &step.gain, &gain) {
                widen(
                    &mut gain_scatter,
                    &feedback.gain,
                    step,
                    &gain.centre,
                    least * feedback.weight_inverse.max_norm().max(1.0),
                );
            }
        }
        // Noise that reaches the last digits of X may have a bias too, which no scatter shows.
        if scatter.max_norm() > VOUCHED * x.centre.high.max_norm() {
            scatter.scale(1e3);
        }
        for (result, scatter) in [(Some(x), scatter), (gain, gain_scatter)] {
            let radii = result.into_iter().flat_map(|result| result.radius.as_mut_slice());
            radii.zip(scatter.as_slice()).for_each(|(radius, scatter)| *radius = radius.min(*scatter));
        }
        Ok(())
    }

    /// L⁻¹ of the residual, with entries of like size solved for together. In one solve the large
    /// entries would absorb the small ones in every sample, and so hide an error that does not scatter.
    fn solve_in_bands(&self) -> Matrix<T> {
        const WIDTH: f64 = 1e-12;
        let (mut rest, mut sum) = (self.point.residual.clone(), Matrix::zeros(self.data.n, self.data.n));
        while !rest.is_zero() {
            let least = WIDTH * largest(rest.parts().iter().copied());
            let band = rest.map(|entry| if entry.largest_part() >= least { entry } else { T::ZERO });
            rest.add(-1.0, &band);
            sum.add(1.0, &self.factored.lyapunov.solve(Side::Plain, &band, true));
        }
        sum
    }
}
