//! LAPACK's reduction to Hessenberg form, with its orthogonal factor kept as reflectors.

use crate::error::ensure;
use crate::linalg::lapack::{self, int};
use crate::linalg::{Lu, Matrix, multiply, product};

/// So many reflectors are applied at once. LAPACK's own blocks are too narrow for GEMM.
const BLOCK: usize = 96;

/// Q = ∏ (I − τ·v·vᵀ).
pub struct Reflectors {
    /// Each v lies below the subdiagonal, and has a 1 on it.
    vectors: Matrix<f64>,
    tau: Vec<f64>,
}

impl Reflectors {
    /// Reduces a finite A to QᵀAQ, but for what it leaves below the subdiagonal. `None` if LAPACK lacks the routine.
    pub fn new(a: &mut Matrix<f64>) -> Option<Self> {
        ensure!(a.cols() == a.rows() && a.rows() > 0);
        // SAFETY: the matrix is square and packed, and the input is finite.
        let tau = unsafe { lapack::hessenberg(int(a.rows()), a.as_mut_slice()) }?;
        Some(Self { vectors: a.clone(), tau })
    }

    /// Q·U. A block of reflectors is I − V·T⁻¹·Vᵀ, where T has 1/τ on its diagonal and VᵀV above it.
    pub fn times(self, mut u: Matrix<f64>) -> Option<Matrix<f64>> {
        let n = u.rows();
        for left in (0..n - 1).step_by(BLOCK).rev() {
            let tau = &self.tau[left..(n - 1).min(left + BLOCK)];
            let mut v = Matrix::from(self.vectors.view().block(left + 1..n, left..left + tau.len()));
            // For τ = 0 the rest of v is zero already.
            for (j, &tau) in tau.iter().enumerate() {
                v.column_mut(j)[..j].fill(0.0);
                v[(j, j)] = f64::from(tau != 0.0);
            }
            let mut t = product(v.h(), &v);
            for (j, &tau) in tau.iter().enumerate() {
                t.column_mut(j)[j..].fill(0.0);
                t[(j, j)] = if tau == 0.0 { 1.0 } else { tau.recip() };
            }
            let overlaps = product(&Lu::new(t)?.inverse(), &product(v.h(), u.view().block(left + 1..n, 0..n)));
            multiply(-1.0, &v, &overlaps, 1.0, u.view_mut().block(left + 1..n, 0..n));
        }
        Some(u)
    }
}
