//! Real and complex doubles behind one trait.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use num_complex::Complex64;

use super::lapack::Lapack;
use super::{exponent, times_power_of_two, vectorized};

/// The type of a matrix entry: `f64` or [`Complex64`]. It cannot be implemented outside this crate,
/// and the items of its supertraits are internal: they are outside the compatibility promise.
pub trait Scalar: Field {}

impl Scalar for f64 {}
impl Scalar for Complex64 {}

/// What the algorithms need of a scalar.
pub trait Field:
    Copy
    + Debug
    + PartialEq
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + Lapack
{
    /// The number of doubles in a scalar.
    const PARTS: usize;
    /// Whether there is an imaginary part.
    const COMPLEX: bool = Self::PARTS == 2;
    /// Zero.
    const ZERO: Self;
    /// One.
    const ONE: Self;

    /// From real and imaginary parts. A real scalar drops the second.
    fn from_parts(re: f64, im: f64) -> Self;
    /// The real part.
    fn real(self) -> f64;
    /// The imaginary part.
    fn imag(self) -> f64;
    /// The modulus, without overflow.
    fn modulus(self) -> f64;
    /// The reciprocal, without overflow on the way.
    fn reciprocal(self) -> Self;

    /// From a real number.
    #[inline(always)]
    fn from_real(re: f64) -> Self {
        Self::from_parts(re, 0.0)
    }

    /// The complex conjugate.
    #[inline(always)]
    fn conjugate(self) -> Self {
        Self::from_parts(self.real(), -self.imag())
    }

    /// The squared modulus.
    #[inline(always)]
    fn squared(self) -> f64 {
        let re = self.real() * self.real();
        if Self::COMPLEX { re + self.imag() * self.imag() } else { re }
    }

    /// |re| + |im|: within √2 of the modulus, and cheaper.
    #[inline(always)]
    fn size(self) -> f64 {
        if Self::COMPLEX { self.real().abs() + self.imag().abs() } else { self.real().abs() }
    }

    /// max(|re|, |im|), which unlike [`Self::size`] cannot overflow.
    #[inline(always)]
    fn largest_part(self) -> f64 {
        self.real().abs().max(self.imag().abs())
    }

    /// Applies `f` to each part.
    #[inline(always)]
    fn map_parts(self, f: impl Fn(f64) -> f64) -> Self {
        Self::from_parts(f(self.real()), if Self::COMPLEX { f(self.imag()) } else { 0.0 })
    }

    /// As a complex number.
    fn to_complex(self) -> Complex64 {
        Complex64::new(self.real(), self.imag())
    }

    /// The doubles behind a slice.
    #[inline(always)]
    fn parts(items: &[Self]) -> &[f64] {
        // SAFETY: both implementors are `PARTS` doubles with no padding.
        unsafe { std::slice::from_raw_parts(items.as_ptr().cast(), items.len() * Self::PARTS) }
    }

    /// The doubles behind a mutable slice.
    #[inline(always)]
    fn parts_mut(items: &mut [Self]) -> &mut [f64] {
        // SAFETY: as in `parts`.
        unsafe { std::slice::from_raw_parts_mut(items.as_mut_ptr().cast(), items.len() * Self::PARTS) }
    }
}

impl Field for f64 {
    const PARTS: usize = 1;
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline(always)]
    fn from_parts(re: f64, _: f64) -> Self {
        re
    }
    #[inline(always)]
    fn real(self) -> f64 {
        self
    }
    #[inline(always)]
    fn imag(self) -> f64 {
        0.0
    }
    #[inline(always)]
    fn modulus(self) -> f64 {
        self.abs()
    }
    #[inline(always)]
    fn reciprocal(self) -> Self {
        1.0 / self
    }
}

impl Field for Complex64 {
    const PARTS: usize = 2;
    const ZERO: Self = Self::new(0.0, 0.0);
    const ONE: Self = Self::new(1.0, 0.0);

    #[inline(always)]
    fn from_parts(re: f64, im: f64) -> Self {
        Self::new(re, im)
    }
    #[inline(always)]
    fn real(self) -> f64 {
        self.re
    }
    #[inline(always)]
    fn imag(self) -> f64 {
        self.im
    }
    #[inline(always)]
    fn modulus(self) -> f64 {
        let squared = self.squared();
        if SAFE_SQUARES.contains(&squared) { squared.sqrt() } else { self.re.hypot(self.im) }
    }
    #[inline(always)]
    fn reciprocal(self) -> Self {
        let squared = self.squared();
        if SAFE_SQUARES.contains(&squared) {
            return self.conjugate() * (1.0 / squared);
        }
        let modulus = self.modulus();
        self.conjugate().map_parts(|part| part / modulus / modulus)
    }
}

/// Runs a body that is generic in the scalar type `$T`, from copies that are compiled into this crate. A generic
/// function is compiled anew in every crate that uses it, and for the solver that takes a minute.
macro_rules! compiled_here {
    (|$T:ident, $($name:ident: $type:ty),*| -> $result:ty $body:block) => {{
        macro_rules! copy {
            ($scalar:ty) => {{
                type $T = $scalar;
                #[inline(never)]
                fn work($($name: $type),*) -> $result $body
                work as *const ()
            }};
        }
        let work = if $T::COMPLEX { copy!($crate::Complex64) } else { copy!(f64) };
        // SAFETY: these are the only two scalar types, so the copy that was chosen has this very signature.
        let work = unsafe { std::mem::transmute::<*const (), fn($($type),*) -> $result>(work) };
        work($($name),*)
    }};
}
pub(crate) use compiled_here;

/// A sum of squares in this range lost nothing to overflow or underflow.
pub const SAFE_SQUARES: std::ops::Range<f64> = 1e-280..1e280;

/// The real inner product.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    vectorized(
        #[inline(always)]
        || {
            let ((a_lanes, a_rest), (b_lanes, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
            let mut sums = [0.0; 8];
            for (a, b) in a_lanes.iter().zip(b_lanes) {
                for lane in 0..8 {
                    sums[lane] += a[lane] * b[lane];
                }
            }
            sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
        },
    )
}

/// The 2-norm, without overflow or underflow on the way.
pub fn norm(values: &[f64]) -> f64 {
    let squared = dot(values, values);
    if SAFE_SQUARES.contains(&squared) || squared.is_nan() || values.is_empty() {
        return squared.sqrt();
    }
    let size = largest(values.iter().copied());
    if size == 0.0 || size.is_infinite() {
        return size;
    }
    let power = exponent(size);
    let squared: f64 = values.iter().map(|&value| times_power_of_two(value, -power).powi(2)).sum();
    times_power_of_two(squared.sqrt(), power)
}

/// The largest absolute value: 0 for none, and NaN if any is.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    // Non-negative doubles are ordered as their bits, with NaN on top.
    let bits = vectorized(
        #[inline(always)]
        || values.into_iter().fold(0, |most, value| most.max(value.abs().to_bits() as i64)),
    );
    f64::from_bits(bits as u64)
}
