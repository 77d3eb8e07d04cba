//! Seeded random numbers that are the same on every platform and in every release.
//!
//! The stream is part of the compatibility promise: xoshiro256++ seeded by SplitMix64, uniform
//! numbers from the top 53 bits, and Marsaglia's polar method with a portable logarithm.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::{Matrix, Scalar, vectorized};

/// A seeded generator.
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    /// The generator for a seed.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Uniform in [−1, 1).
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 * f64::EPSILON - 1.0
    }

    /// A matrix whose parts are uniform in [−1, 1).
    pub fn matrix<T: Scalar>(&mut self, rows: usize, cols: usize) -> Matrix<T> {
        let mut matrix = Matrix::zeros(rows, cols);
        matrix.parts_mut().fill_with(|| self.uniform());
        matrix
    }

    /// Fills `values` from N(0, 1), two for each accepted point.
    pub fn fill_normal(&mut self, values: &mut [f64]) {
        const BATCH: usize = 64;
        let (mut first, mut second) = ([0.0; BATCH], [0.0; BATCH]);
        for batch in values.chunks_mut(2 * BATCH) {
            // Rejection comes first and has no branch, so that the logarithms vectorize.
            let (wanted, mut count) = (batch.len().div_ceil(2), 0);
            while count < wanted {
                let (x, y) = (self.uniform(), self.uniform());
                (first[count], second[count]) = (x, y);
                let radius = x * x + y * y;
                count += usize::from((radius > 0.0) & (radius < 1.0));
            }
            vectorized(
                #[inline(always)]
                || {
                    for (x, y) in first[..wanted].iter_mut().zip(&mut second) {
                        let radius = *x * *x + *y * *y;
                        let factor = (-2.0 * logarithm(radius) / radius).sqrt();
                        (*x, *y) = (*x * factor, *y * factor);
                    }
                },
            );
            let (pairs, odd) = batch.as_chunks_mut();
            pairs.iter_mut().zip(first.iter().zip(&second)).for_each(|(pair, (x, y))| *pair = [*x, *y]);
            odd.fill(first[wanted - 1]);
        }
    }
}

/// The natural logarithm of a positive normal number, to a few units in the last place.
///
/// A platform's own differs in the last bit from others', and does not vectorize. With x = 2ᵉ·f and f
/// within √2 of 1, ln f = 2·artanh s for s = (f − 1)/(f + 1), whose series converges fast.
#[inline(always)]
fn logarithm(x: f64) -> f64 {
    const TWO_TO_52: f64 = (1_u64 << 52) as f64;
    let biased = (x * std::f64::consts::SQRT_2).to_bits() >> 52;
    let fraction = x * f64::from_bits((2046 - biased) << 52);
    let power = f64::from_bits(TWO_TO_52.to_bits() | biased) - (TWO_TO_52 + 1023.0);
    let s = (fraction - 1.0) / (fraction + 1.0);
    let series = (0..10).rev().fold(0.0, |sum, k| sum * (s * s) + 1.0 / f64::from(2 * k + 1));
    power * std::f64::consts::LN_2 + 2.0 * s * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithm_agrees_with_the_platform() {
        let mut random = Random::new(0);
        for power in 0..20_000 {
            let x = random.uniform().abs().powi(1 + power % 7);
            assert!((logarithm(x) / x.ln() - 1.0).abs() <= 4.0 * f64::EPSILON, "{x}");
        }
    }
}
