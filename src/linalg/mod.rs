//! Dense linear algebra: scalars, matrices, checked BLAS and LAPACK, and extra-precise products.
//!
//! No invalid argument, empty matrix or non-finite eigenproblem gets past this module to LAPACK.

mod cholesky;
mod dense;
mod fixed;
mod grading;
mod lapack;
mod lu;
mod magnitude;
mod matrix;
mod memory;
mod multiply;
mod null;
mod orthogonal;
mod pool;
mod random;
mod scalar;
mod schur;
mod simd;
mod single;
mod small;
mod sparse;
mod transpose;
mod view;
mod wide;

pub use dense::{Dense, Form};
pub use fixed::{Eight, Four};
pub use grading::{Grading, exponent, times_power_of_two};
#[cfg(feature = "runtime-lapack")]
pub use lapack::use_lapack;
pub use lu::Lu;
pub use magnitude::Magnitude;
pub use matrix::Matrix;
pub use memory::{Gather, filled, require_memory};
pub use multiply::{Operand, hermitian_product, multiply, multiply_half, multiply_upper, product};
pub use null::least_singular_vector;
pub use orthogonal::{GeneralizedSchur, Region, largest_tridiagonal_eigenpair, orthonormal_basis};
pub use pool::{Buffer, Pool};
pub use random::Random;
pub(crate) use scalar::compiled_here;
pub use scalar::{Field, SAFE_SQUARES, Scalar, dot, largest, norm};
pub use schur::Schur;
pub use simd::{has_fused_multiply_add, vectorized};
pub use single::{ROUGH_ERROR, rough_congruence};
pub use view::{MatrixMut, MatrixRef};
pub use wide::{Factor, Precision, Wide, two_sum};

/// The spacing of doubles at 1.
pub const EPS: f64 = f64::EPSILON;

/// Up to this order the closer look is taken: each entry to its own digits, at several times the cost.
pub const CLOSE_ORDER: usize = 64;
