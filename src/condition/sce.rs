//! Small-sample statistical condition estimation (Kenney and Laub): every row's 2-norm at once.

use num_complex::Complex64;

use super::{UNEVEN, Weighted, evenness};
use crate::error::Result;
use crate::linalg::{Field, Matrix, Random, Scalar, dot, norm, orthonormal_basis};
use crate::options::Progress;

/// ω_k / ω_p, where the Wallis factor ω_p = Γ(p/2) / (√π·Γ((p + 1)/2)) is the mean of |z₁| on the
/// unit sphere of ℝᵖ.
fn wallis_ratio(k: usize, p: usize) -> f64 {
    let logarithm = |p: usize| libm::lgamma(p as f64 / 2.0) - libm::lgamma((p as f64 + 1.0) / 2.0);
    libm::exp(logarithm(k) - logarithm(p))
}

/// The Q of a random matrix's QR factorization, up to the signs of its columns.
fn orthonormalized(mut directions: Matrix<f64>) -> Matrix<f64> {
    let (p, k) = directions.shape();
    if k > 16 || p < 4 * k {
        return orthonormal_basis(directions, k);
    }
    // So few directions are nearly orthogonal already, and one pass of Gram–Schmidt is enough.
    for j in 0..k {
        let (done, rest) = directions.as_mut_slice().split_at_mut(j * p);
        let column = &mut rest[..p];
        for other in done.chunks_exact(p) {
            let overlap = dot(other, column);
            column.iter_mut().zip(other).for_each(|(value, other)| *value -= overlap * other);
        }
        let factor = norm(column).recip();
        column.iter_mut().for_each(|value| *value *= factor);
    }
    directions
}

/// Estimates from `samples` orthonormal random directions, or from all p if that is fewer. `outputs`
/// are the weights under which the entries will be compared.
pub fn sample<T: Scalar>(
    map: &Weighted<'_, T>,
    outputs: &Matrix<f64>,
    samples: usize,
    seed: u64,
    progress: Progress<'_>,
) -> Result<Matrix<f64>> {
    let ((rows, cols), p) = (map.map.shape(), map.map.inputs());
    let (samples, mut norms) = (samples.min(p), Matrix::<f64>::zeros(rows, cols));
    if map.is_empty() {
        return Ok(norms);
    }
    if samples > 8 {
        map.map.expect_many();
    }
    progress.report(0.0)?;
    let mut directions = Matrix::zeros(p, samples);
    Random::new(seed).fill_normal(directions.as_mut_slice());
    let directions = orthonormalized(directions);
    let careful = evenness(outputs) < UNEVEN;
    for j in 0..samples {
        progress.report(j as f64 / samples as f64)?;
        for (norm, entry) in norms.as_mut_slice().iter_mut().zip(map.apply(directions.column(j), careful).as_slice()) {
            *norm = Complex64::new(*norm, entry.modulus()).modulus();
        }
    }
    Ok(norms.scaled(wallis_ratio(samples, p)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wallis_factors_match_their_products() {
        let pi = std::f64::consts::PI;
        for (k, expected) in [(1, 1.0), (2, 2.0 / pi), (3, 0.5), (4, 4.0 / (3.0 * pi)), (5, 0.375)] {
            assert!((wallis_ratio(k, 1) / expected - 1.0).abs() < 1e-14);
        }
    }
}
