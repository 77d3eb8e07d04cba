//! Small-sample statistical condition estimation (Kenney and Laub): every row's 2-norm at once.

use num_complex::Complex64;

use super::{UNEVEN, Weighted, evenness};
use crate::error::Result;
use crate::linalg::{Dense, Field, Matrix, Random, SAFE_SQUARES, Scalar, dot, orthonormal_basis, vectorized};
use crate::options::Progress;

/// ω_k / ω_p, where the Wallis factor ω_p = Γ(p/2) / (√π·Γ((p + 1)/2)) is the mean of |z₁| on the
/// unit sphere of ℝᵖ.
fn wallis_ratio(k: usize, p: usize) -> f64 {
    let logarithm = |p: usize| libm::lgamma(p as f64 / 2.0) - libm::lgamma((p as f64 + 1.0) / 2.0);
    libm::exp(logarithm(k) - logarithm(p))
}

/// The Q of a random matrix's QR factorization, up to the signs of its columns, with each row times its weight.
fn orthonormalized(mut directions: Matrix<f64>, weights: &[f64]) -> Matrix<f64> {
    let (p, k) = directions.shape();
    // So few directions are nearly orthogonal already, and Cholesky's method is enough. It reads them only twice.
    let chunks = || (0..p).step_by(1024).map(|top| top..p.min(top + 1024));
    let factor = || {
        let mut gram = Matrix::<f64>::zeros(k, k);
        for (rows, j) in chunks().flat_map(|rows| (0..k).map(move |j| (rows.clone(), j))) {
            let own = &directions.column(j)[rows.clone()];
            (j..k).for_each(|i| gram[(i, j)] += dot(&directions.column(i)[rows.clone()], own));
        }
        gram.cholesky()
    };
    let factor = (k <= 16 && p >= 4 * k).then(factor).flatten();
    if factor.is_none() {
        directions = orthonormal_basis(directions, k);
    }
    vectorized(
        #[inline(always)]
        || {
            for rows in chunks() {
                for (factor, j) in factor.iter().flat_map(|factor| (0..k).map(move |j| (factor, j))) {
                    let (done, rest) = directions.as_mut_slice().split_at_mut(j * p);
                    let (column, scale) = (&mut rest[rows.clone()], factor[(j, j)].recip());
                    for (other, overlap) in done.chunks_exact(p).zip((0..j).map(|i| factor[(j, i)])) {
                        column
                            .iter_mut()
                            .zip(&other[rows.clone()])
                            .for_each(|(value, other)| *value -= overlap * other);
                    }
                    column.iter_mut().for_each(|value| *value *= scale);
                }
                for column in directions.as_mut_slice().chunks_exact_mut(p) {
                    column[rows.clone()]
                        .iter_mut()
                        .zip(&weights[rows.clone()])
                        .for_each(|(value, weight)| *value *= weight);
                }
            }
        },
    );
    directions
}

/// Raises each of the `norms` to the root sum of squares with its entry of `response`.
fn add_squares<T: Scalar>(norms: &mut Matrix<f64>, response: &Matrix<T>) {
    vectorized(
        #[inline(always)]
        || {
            let square = |norm: f64, entry: T| norm * norm + entry.squared();
            let squares = norms.as_slice().iter().zip(response.as_slice()).map(|(norm, entry)| square(*norm, *entry));
            if squares.fold(true, |all, square| all & SAFE_SQUARES.contains(&square)) {
                norms.merge(response.as_slice(), |norm, entry| square(norm, entry).sqrt());
            } else {
                norms.merge(response.as_slice(), |norm, entry| Complex64::new(norm, entry.modulus()).modulus());
            }
        },
    );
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
    let directions = orthonormalized(directions, map.weights);
    let careful = evenness(outputs) < UNEVEN;
    for j in 0..samples {
        progress.report(j as f64 / samples as f64)?;
        add_squares(&mut norms, &map.map.apply(directions.column(j), careful));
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
