//! Chains of reflectors of order 3, which slide over strips of a matrix in vector registers.

use std::array::from_fn;

use crate::error::ensure;
use crate::linalg::simd::{Quad, prefetch};
use crate::linalg::{has_fused_multiply_add, vectorized};

/// The rows of a strip, which a chain changes side by side.
pub const LANES: usize = 16;
/// The same for columns.
pub const COLUMN_LANES: usize = 8;

/// I − τ·v·vᵀ, where v starts with 1.
#[derive(Clone, Copy)]
pub struct Reflector {
    /// The rest of v.
    v: [f64; 2],
    /// −τ·v.
    t: [f64; 3],
}

impl Reflector {
    /// The one that changes nothing.
    pub const IDENTITY: Self = Self { v: [0.0; 2], t: [0.0; 3] };

    /// The one that takes `x` to a multiple of the first unit vector, with that multiple.
    #[inline(always)]
    pub fn new([x, y, z]: [f64; 3]) -> (Self, f64) {
        let squares = y.mul_add(y, z.mul_add(z, x * x));
        let length = if squares > 1e-280 { squares.sqrt() } else { libm::hypot(x, libm::hypot(y, z)) };
        if length < 1e-300 {
            return (Self::IDENTITY, x);
        }
        let (image, first) = (length.copysign(-x), x + length.copysign(x));
        (Self { v: [y / first, z / first], t: [first / image, y / image, z / image] }, image)
    }

    #[inline(always)]
    pub fn applied(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let sum = self.v[0].mul_add(y, self.v[1].mul_add(z, x));
        [self.t[0].mul_add(sum, x), self.t[1].mul_add(sum, y), self.t[2].mul_add(sum, z)]
    }

    /// The first result is passed to `done` at once, which frees its register.
    ///
    /// # Safety
    /// As for [`Quad::plus`].
    #[inline(always)]
    pub unsafe fn applied_to_four(self, [x, y, z]: [Quad; 3], done: impl FnOnce([f64; 4])) -> [Quad; 2] {
        // SAFETY: the caller's promise.
        unsafe {
            let sum = x.plus(self.v[1], z).plus(self.v[0], y);
            done(x.plus(self.t[0], sum).lanes());
            [y.plus(self.t[1], sum), z.plus(self.t[2], sum)]
        }
    }
}

/// Applies a `chain` to the columns of a strip of rows, which starts at `first`.
#[inline(never)]
pub fn slide_along_rows(chain: &[Reflector], entries: &mut [f64], first: usize, stride: usize) {
    let first = entries[first..first + (chain.len() + 1) * stride + LANES].as_mut_ptr();
    let at = move |k: usize, quad: usize| first.wrapping_add(k * stride + 4 * quad).cast::<[f64; 4]>();
    slide::<{ LANES / 4 }>(
        chain,
        // SAFETY: k is at most the chain's length plus 1, so the entries lie in that slice.
        move |k, quad| unsafe { at(k, quad).read() },
        // SAFETY: likewise.
        move |k, quad, values| unsafe { at(k, quad).write(values) },
    );
}

/// The same for the rows of a strip of columns.
#[inline(never)]
pub fn slide_down_columns(chain: &[Reflector], entries: &mut [f64], first: usize, stride: usize) {
    let first = entries[first..first + (COLUMN_LANES - 1) * stride + chain.len() + 2].as_mut_ptr();
    let at = move |k: usize, column: usize| first.wrapping_add(k + column * stride);
    // The processor does not foresee the columns of the next strips.
    for column in 2 * COLUMN_LANES..3 * COLUMN_LANES {
        [0, 8, 16].into_iter().for_each(|k| prefetch(at(k, column)));
    }
    slide::<{ COLUMN_LANES / 4 }>(
        chain,
        // SAFETY: k is at most the chain's length plus 1, so the entries lie in that slice.
        move |k, quad| from_fn(|lane| unsafe { *at(k, 4 * quad + lane) }),
        // SAFETY: likewise.
        move |k, quad, values| (0..4).for_each(|lane| unsafe { *at(k, 4 * quad + lane) = values[lane] }),
    );
}

/// Applies a `chain` to N times four vectors at once, whose entries k are loaded once and stored once.
#[inline(always)]
fn slide<const N: usize>(
    chain: &[Reflector],
    load: impl Fn(usize, usize) -> [f64; 4] + Copy,
    store: impl Fn(usize, usize, [f64; 4]) + Copy,
) {
    ensure!(has_fused_multiply_add());
    vectorized(
        #[inline(always)]
        move || {
            // Copies stay in registers, whatever is stored.
            let (load, store) = (load, store);
            let [mut x, mut y]: [[Quad; N]; 2] =
                [from_fn(|quad| Quad::new(load(0, quad))), from_fn(|quad| Quad::new(load(1, quad)))];
            for (k, &reflector) in chain.iter().enumerate() {
                for quad in 0..N {
                    let own = [x[quad], y[quad], Quad::new(load(k + 2, quad))];
                    // SAFETY: the processor was checked above.
                    [x[quad], y[quad]] = unsafe { reflector.applied_to_four(own, |done| store(k, quad, done)) };
                }
            }
            for quad in 0..N {
                store(chain.len(), quad, x[quad].lanes());
                store(chain.len() + 1, quad, y[quad].lanes());
            }
        },
    );
}
