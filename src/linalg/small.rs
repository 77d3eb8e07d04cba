//! Products so small that a BLAS would spend most of its time on checks and copies.

#![allow(clippy::needless_range_loop, reason = "the loops index several arrays alike")]

use std::mem::MaybeUninit;

use super::simd::Quad;
use super::{Scalar, has_fused_multiply_add, vectorized};

/// The most multiplications, and the most for complex data or where A must be turned for a few columns of B.
const MOST_WORK: [usize; 2] = [150_000, 4096];
/// The longest sum.
pub const MOST_TERMS: usize = 128;

/// A factor: a column-major array, or its conjugate transpose.
#[derive(Clone, Copy)]
pub struct Array<T> {
    pub first: *const T,
    pub stride: usize,
    pub is_adjoint: bool,
}

/// Whether a product of these sizes is better made here. For AVX-512 the libraries have kernels of this kind.
#[inline(always)]
pub fn serves<T: Scalar>([rows, cols, inner]: [usize; 3], is_turned: bool) -> bool {
    #[cfg(target_arch = "x86_64")]
    let is_own = has_fused_multiply_add() && !is_x86_feature_detected!("avx512f");
    #[cfg(not(target_arch = "x86_64"))]
    let is_own = has_fused_multiply_add();
    let most = MOST_WORK[usize::from(T::COMPLEX || (is_turned && cols < 16))];
    rows * T::PARTS >= 4 && inner <= MOST_TERMS && rows.saturating_mul(cols).saturating_mul(inner) <= most && is_own
}

/// At most twelve rows of C ← α·A·B + β·C.
#[derive(Clone, Copy)]
struct Band {
    /// At least 4. The last four may overlap the others, and are then written twice with the same values.
    rows: usize,
    inner: usize,
    alpha: f64,
    is_added: bool,
    /// Their columns are contiguous.
    a: (*const f64, usize),
    c: (*mut f64, usize),
    /// With the distances between its rows and between its columns.
    b: (*const f64, [usize; 2]),
}

impl Band {
    /// # Safety
    /// As for [`multiply`], with `QUADS` = ⌈rows/4⌉ and `COLS` columns from `left` on.
    #[inline(always)]
    unsafe fn tile<const QUADS: usize, const COLS: usize>(self, left: usize) {
        let top = |quad: usize| if quad + 1 == QUADS { self.rows - 4 } else { 4 * quad };
        let place = |j: usize, quad: usize| self.c.0.wrapping_add(top(quad) + (left + j) * self.c.1).cast::<[f64; 4]>();
        let (zero, (b, [down, across])) = (Quad::new([0.0; 4]), self.b);
        let mut sums = [[zero; QUADS]; COLS];
        // SAFETY: the caller's promise.
        unsafe {
            for k in 0..self.inner {
                let mut column = [zero; QUADS];
                for quad in 0..QUADS {
                    column[quad] = Quad::new(self.a.0.add(top(quad) + k * self.a.1).cast::<[f64; 4]>().read());
                }
                for j in 0..COLS {
                    let weight = *b.add(k * down + (left + j) * across);
                    for quad in 0..QUADS {
                        sums[j][quad] = sums[j][quad].plus(weight, column[quad]);
                    }
                }
            }
            for j in 0..COLS {
                for quad in 0..QUADS {
                    let old = if self.is_added { Quad::new(place(j, quad).read()) } else { zero };
                    sums[j][quad] = old.plus(self.alpha, sums[j][quad]);
                }
                for quad in 0..QUADS {
                    place(j, quad).write(sums[j][quad].lanes());
                }
            }
        }
    }

    /// # Safety
    /// As for [`Self::tile`].
    #[inline(never)]
    unsafe fn run<const QUADS: usize, const COLS: usize>(self, cols: usize) {
        vectorized(
            #[inline(always)]
            // SAFETY: the caller's promise.
            move || unsafe {
                // Copies stay in registers, whatever is stored.
                let (band, whole) = (self, cols - cols % COLS);
                for left in (0..whole).step_by(COLS) {
                    band.tile::<QUADS, COLS>(left);
                }
                if cols % COLS >= 2 {
                    band.tile::<QUADS, 2>(whole);
                }
                if cols % COLS % 2 == 1 {
                    band.tile::<QUADS, 1>(cols - 1);
                }
            },
        );
    }
}

/// C ← α·A·B, plus C if it `is_added`. Each entry's terms are summed with one rounding each. A complex product is
/// A·Re B + iA·Im B, with A and C read as real matrices of twice the height.
///
/// # Safety
/// The arrays must have these sizes, and C must overlap neither factor. A column must have at least four parts, a sum
/// at most [`MOST_TERMS`] terms, and the processor a fused multiply-add.
pub unsafe fn multiply<T: Scalar>(
    [rows, cols, inner]: [usize; 3],
    alpha: f64,
    [a, b]: [Array<T>; 2],
    is_added: bool,
    c: (*mut T, usize),
) {
    let (mut top, mut copy, parts) = (0, MaybeUninit::<[[f64; 12]; MOST_TERMS]>::uninit(), T::PARTS);
    let (copy, steps) = (copy.as_mut_ptr().cast::<f64>(), if b.is_adjoint { [b.stride, 1] } else { [1, b.stride] });
    while top < rows {
        let height = match (rows - top) * parts {
            13..16 => 8,
            rest => rest.min(12),
        };
        for part in 0..parts {
            let turned = |entry: T| if part == 0 { entry } else { T::from_parts(-entry.imag(), entry.real()) };
            let place = |i: usize, k: usize| copy.wrapping_add(i * parts + 12 * k).cast::<T>();
            // SAFETY: the caller's promise. Of `copy`, only what was written is read.
            unsafe {
                let mut own = (copy.cast_const(), 12);
                if a.is_adjoint {
                    for i in 0..height / parts {
                        let column = a.first.add((top + i) * a.stride);
                        (0..inner).for_each(|k| place(i, k).write(turned((*column.add(k)).conjugate())));
                    }
                } else if part == 0 {
                    own = (a.first.add(top).cast(), a.stride * parts);
                } else {
                    for k in 0..inner {
                        let column = a.first.add(top + k * a.stride);
                        (0..height / parts).for_each(|i| place(i, k).write(turned(*column.add(i))));
                    }
                }
                let band = Band {
                    rows: height,
                    inner,
                    alpha: if part == 1 && b.is_adjoint { -alpha } else { alpha },
                    is_added: is_added || part == 1,
                    a: own,
                    c: (c.0.add(top).cast(), c.1 * parts),
                    b: (b.first.cast::<f64>().add(part), steps.map(|step| step * parts)),
                };
                match height {
                    4 => band.run::<1, 4>(cols),
                    5..=8 => band.run::<2, 4>(cols),
                    _ => band.run::<3, 3>(cols),
                }
            }
        }
        top += height / parts;
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    /// Small integers, so that every order of summation is exact.
    fn check<T: Scalar>() {
        const STRIDE: usize = 31;
        let entries = |seed: usize| {
            let entry = |at: usize| T::from_parts(((at * at + seed) % 13) as f64 - 6.0, ((at * seed) % 7) as f64 - 2.0);
            (0..STRIDE * STRIDE).map(entry).collect::<Vec<_>>()
        };
        let (given, old) = ([entries(1), entries(2)], entries(3));
        for (rows, form) in (4 / T::PARTS..30).flat_map(|rows| (0..8).map(move |form| (rows, form))) {
            let factors =
                [0, 1].map(|k| Array { first: given[k].as_ptr(), stride: STRIDE, is_adjoint: form >> k & 1 == 1 });
            let entry = |k: usize, i: usize, j: usize| {
                if factors[k].is_adjoint { given[k][j + i * STRIDE].conjugate() } else { given[k][i + j * STRIDE] }
            };
            let (cols, inner, is_added, mut c) = (1 + (rows + form) % 9, 1 + rows % 7, form >= 4, old.clone());
            // SAFETY: no side is longer than the stride.
            unsafe { multiply([rows, cols, inner], -2.0, factors, is_added, (c.as_mut_ptr(), STRIDE)) };
            for (at, i, j) in (0..c.len()).map(|at| (at, at % STRIDE, at / STRIDE)) {
                let sum = (0..inner).fold(T::ZERO, |sum, k| sum + entry(0, i, k) * entry(1, k, j));
                let expected = if i < rows && j < cols { old[at] * f64::from(is_added) - sum * 2.0 } else { old[at] };
                assert_eq!(c[at], expected, "{rows} rows, form {form}");
            }
        }
    }

    #[test]
    fn every_shape_is_the_sum_of_its_terms() {
        if has_fused_multiply_add() {
            check::<f64>();
            check::<Complex64>();
        }
    }
}
