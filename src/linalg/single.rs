//! Changes of basis in single precision, which take half the time, for results that only steer the work.

use super::lapack::{int, single_gemm};
use super::multiply::panels;
use super::{Dense, Matrix, Scalar, exponent, times_power_of_two, vectorized};
use crate::error::ensure;

/// About the error of [`rough_congruence`] over its result, in the Frobenius norm.
pub const ROUGH_ERROR: f64 = 6e-7;

/// Below this order the conversions cost what the products gain.
const LEAST_ORDER: usize = 128;

/// The two matrices of singles that the storage of `matrix` holds.
fn halves<T: Scalar>(matrix: &mut Matrix<T>) -> (&mut [f32], &mut [f32]) {
    let parts = matrix.parts_mut();
    // SAFETY: a double has the room of two singles, and any bits are valid in both.
    unsafe { std::slice::from_raw_parts_mut(parts.as_mut_ptr().cast(), 2 * parts.len()) }.split_at_mut(parts.len())
}

/// Rounds `factor` times the parts, which is at most 2. What is negligible is cleared, since underflow is slow.
fn narrow(singles: &mut [f32], parts: &[f64], factor: f64) {
    vectorized(
        #[inline(always)]
        || {
            let scaled = singles.iter_mut().zip(parts).map(|(single, part)| (single, part * factor));
            scaled.for_each(|(single, part)| *single = if part.abs() >= 1e-11 { part } else { 0.0 } as f32);
        },
    );
}

/// About Zᴴ·C·Z, or with `is_outward` Z·C·Zᴴ, for a unitary Z and a Hermitian C. `None` if that saves no time, if C
/// is near the ends of the range, or if the BLAS has no single precision.
pub fn rough_congruence<T: Scalar>(z: &Matrix<T>, c: &Matrix<T>, is_outward: bool) -> Option<Matrix<T>> {
    let n = Some(z.rows()).filter(|&n| n >= LEAST_ORDER)?;
    ensure!(z.cols() == n && c.shape() == (n, n));
    let unit = times_power_of_two(1.0, exponent(Some(c.top()).filter(|top| (1e-280..1e280).contains(top))?));
    let (mut result, mut work) = (Matrix::<T>::zeros(n, n), Matrix::<T>::zeros(n, n));
    let ((basis, _), (middle, half)) = (halves(&mut result), halves(&mut work));
    narrow(basis, z.parts(), 1.0);
    narrow(middle, c.parts(), unit.recip());
    let (order, column) = (int(n), |j: usize| j * n * T::PARTS);
    // SAFETY: every array is n by n, each panel lies inside its own, and no product comes near overflow.
    unsafe {
        single_gemm::<T>(if is_outward { *b"NC" } else { *b"NN" }, [order; 3], middle, basis, half)?;
        for panel in panels(n) {
            let (sizes, left) = ([int(panel.end), int(panel.len()), order], column(panel.start));
            single_gemm::<T>(
                if is_outward { *b"NN" } else { *b"CN" },
                sizes,
                basis,
                &half[left..],
                &mut middle[left..],
            )?;
        }
    }
    vectorized(
        #[inline(always)]
        || {
            for j in 0..n {
                let upper = T::parts_mut(&mut result.column_mut(j)[..=j]).iter_mut();
                upper.zip(&middle[column(j)..]).for_each(|(part, single)| *part = f64::from(*single) * unit);
            }
        },
    );
    Some(result.mirrored())
}

#[cfg(all(test, unix, feature = "openblas"))]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::linalg::{Random, orthonormal_basis, product};

    fn check<T: Scalar>(n: usize, size: f64) {
        let mut random = Random::new(1);
        let (z, c) = (orthonormal_basis(random.matrix::<T>(n, n), n), random.matrix::<T>(n, n).plus_adjoint());
        let c = c.scaled(size);
        for (is_outward, basis) in [(false, z.clone()), (true, z.adjoint())] {
            let exact = product(basis.h(), &product(&c, &basis));
            let error = rough_congruence(&z, &c, is_outward).unwrap().plus(-1.0, &exact).norm() / exact.norm();
            assert!(error <= ROUGH_ERROR, "order {n}: {error:e}");
        }
        assert!(rough_congruence(&z, &c.scaled(f64::NAN), false).is_none());
    }

    #[test]
    fn both_directions_reach_the_stated_accuracy_at_any_scale() {
        for (n, size) in [(LEAST_ORDER, 1e-200), (151, 1e200)] {
            check::<f64>(n, size);
            check::<Complex64>(n, size);
        }
    }
}
