//! Real products so small that a BLAS would spend most of its time on checks and copies.

#![allow(clippy::needless_range_loop, reason = "the loops index several arrays alike")]

use super::simd::Quad;
use super::{has_fused_multiply_add, vectorized};

/// The most multiplications, and the most where A must be turned for a few columns of B.
const MOST_WORK: [usize; 2] = [150_000, 4096];
/// The longest sum.
const MOST_TERMS: usize = 128;

/// The first entry of a matrix, with the distances between its rows and between its columns.
pub type Strided = (*const f64, [usize; 2]);

/// Whether a product of these sizes is better made here. For AVX-512 the libraries have kernels of this kind.
#[inline(always)]
pub fn serves([rows, cols, inner]: [usize; 3], is_turned: bool) -> bool {
    #[cfg(target_arch = "x86_64")]
    let is_own = has_fused_multiply_add() && !is_x86_feature_detected!("avx512f");
    #[cfg(not(target_arch = "x86_64"))]
    let is_own = has_fused_multiply_add();
    let most = MOST_WORK[usize::from(is_turned && cols < 16)];
    rows >= 4 && inner <= MOST_TERMS && rows.saturating_mul(cols).saturating_mul(inner) <= most && is_own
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
    b: Strided,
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

/// C ← α·A·B, plus C if it `is_added`. Each entry's terms are summed in order, with one rounding each.
///
/// # Safety
/// The arrays must have these sizes, and C must overlap neither factor. There must be at least four rows, at most
/// [`MOST_TERMS`] terms, and a fused multiply-add.
pub unsafe fn multiply(
    [rows, cols, inner]: [usize; 3],
    alpha: f64,
    [(a, [down, across]), b]: [Strided; 2],
    is_added: bool,
    c: (*mut f64, usize),
) {
    let (mut top, mut turned) = (0, std::mem::MaybeUninit::<[[f64; 12]; MOST_TERMS]>::uninit());
    while top < rows {
        let height = match rows - top {
            13..16 => 8,
            rest => rest.min(12),
        };
        // SAFETY: the caller's promise. Of `turned`, only what was written is read.
        unsafe {
            let (first, turned) = (a.add(top * down), turned.as_mut_ptr().cast::<f64>());
            for i in (0..height).filter(|_| down != 1) {
                (0..inner).for_each(|k| turned.add(i + 12 * k).write(*first.add(i * down + k * across)));
            }
            let a = if down == 1 { (first, across) } else { (turned.cast_const(), 12) };
            let band = Band { rows: height, inner, alpha, is_added, a, c: (c.0.add(top), c.1), b };
            match height {
                4 => band.run::<1, 4>(cols),
                5..=8 => band.run::<2, 4>(cols),
                _ => band.run::<3, 3>(cols),
            }
        }
        top += height;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small integers, so that every order of summation is exact.
    #[test]
    fn every_shape_is_the_sum_of_its_terms() {
        const STRIDE: usize = 31;
        let entries =
            |seed: usize| (0..STRIDE * STRIDE).map(|at| ((at * at + seed) % 13) as f64 - 6.0).collect::<Vec<_>>();
        let (a, b, old) = (entries(1), entries(2), entries(3));
        for (rows, form) in
            (4..30).flat_map(|rows| (0..8).map(move |form| (rows, form))).filter(|_| has_fused_multiply_add())
        {
            let [left, right] = [1, 2].map(|bit| if form & bit == 0 { [1, STRIDE] } else { [STRIDE, 1] });
            let (cols, inner, is_added, mut c) = (1 + (rows + form) % 9, 1 + rows % 7, form >= 4, old.clone());
            let factors = [(a.as_ptr(), left), (b.as_ptr(), right)];
            // SAFETY: no side is longer than the stride.
            unsafe { multiply([rows, cols, inner], -2.0, factors, is_added, (c.as_mut_ptr(), STRIDE)) };
            for (at, i, j) in (0..c.len()).map(|at| (at, at % STRIDE, at / STRIDE)) {
                let sum: f64 = (0..inner).map(|k| a[i * left[0] + k * left[1]] * b[k * right[0] + j * right[1]]).sum();
                let expected = if i < rows && j < cols { f64::from(is_added) * old[at] - 2.0 * sum } else { old[at] };
                assert_eq!(c[at], expected, "{rows} rows, form {form}");
            }
        }
    }
}
