//! Double-shift sweeps over a Hessenberg matrix.
//!
//! A sweep is a chain of reflectors of order 3. They are found near the diagonal, a chunk at a time, and then slide
//! over the rest of the block.

use std::ops::Range;

use super::chain::{COLUMN_LANES, LANES, Reflector, slide_along_rows, slide_down_columns};
use crate::error::ensure;
use crate::linalg::memory::aligned;
use crate::linalg::simd::Quad;
use crate::linalg::{EPS, Matrix, MatrixMut, has_fused_multiply_add, vectorized};

/// The reflectors that are found at a time.
const CHUNK: usize = 16;

/// H, with [`LANES`] rows above it and more around it, into which the lanes may reach.
pub struct Padded<'a> {
    entries: &'a mut [f64],
    stride: usize,
}

impl<'a> Padded<'a> {
    /// A copy in this `storage` of the Hessenberg part of `h`.
    pub fn new(h: &Matrix<f64>, storage: &'a mut Vec<f64>) -> Self {
        // An odd number of cache lines between the columns spreads them over the cache.
        let (n, stride) = (h.rows(), ((LANES + h.rows() + 8).div_ceil(8) | 1) * 8);
        let entries = aligned(storage, stride * (n + COLUMN_LANES));
        for (j, height) in (0..n).map(|j| (j, n.min(j + 2))) {
            entries[LANES + j * stride..][..height].copy_from_slice(&h.column(j)[..height]);
        }
        Self { entries, stride }
    }

    #[inline(always)]
    fn at(&self, i: usize, j: usize) -> f64 {
        self.entries[LANES + i + j * self.stride]
    }

    /// Whether the entry to the left of (k, k) is negligible, by the test of Ahues and Tisseur.
    #[inline(always)]
    fn splits_at(&self, k: usize, last: usize) -> bool {
        let (below, [a, d]) = (self.at(k, k - 1).abs(), [self.at(k - 1, k - 1), self.at(k, k)]);
        let mut size = a.abs() + d.abs();
        if size == 0.0 {
            size = if k > 1 { self.at(k - 1, k - 2).abs() } else { 0.0 };
            size += if k < last { self.at(k + 1, k).abs() } else { 0.0 };
        }
        below <= 1e-290
            || (below <= EPS * size && below * self.at(k - 1, k).abs() <= (EPS * (d * (a - d)).abs()).max(1e-290))
    }

    /// Where the unreduced block starts that ends before `end`.
    pub fn start(&mut self, end: usize) -> usize {
        let first = (1..end).rev().find(|&k| self.splits_at(k, end - 1));
        first.inspect(|first| self.entries[LANES + first + (first - 1) * self.stride] = 0.0).unwrap_or(0)
    }

    /// The rows and columns of H in these ranges.
    pub fn block(&mut self, rows: Range<usize>, cols: Range<usize>) -> MatrixMut<'_, f64> {
        MatrixMut::over(self.entries, self.stride).block(LANES + rows.start..LANES + rows.end, cols)
    }

    /// The real and the imaginary part of a shift, from the block that ends at `last`.
    #[inline(always)]
    pub fn shift(&self, last: usize, is_stuck: bool) -> [f64; 2] {
        let [a, b, c, d] = [(1, 1), (1, 0), (0, 1), (0, 0)].map(|(i, j)| self.at(last - i, last - j));
        let half = 0.5 * (a - d);
        match half.mul_add(half, b * c) {
            _ if is_stuck => {
                let size = c.abs() + self.at(last - 1, last - 2).abs();
                [d + 0.75 * size, 0.66 * size]
            }
            square if square > 0.0 => [d - b * c / (half + square.sqrt().copysign(half)), 0.0],
            square => [d + half, (-square).sqrt()],
        }
    }

    /// The direction of the first column of (H − s)(H − t), for the block from `first` on. The shifts have these real
    /// parts, and the imaginary parts ±`im`.
    #[inline(always)]
    fn first_column(&self, first: usize, [s, t, im]: [f64; 3]) -> [f64; 3] {
        let at = |i: usize, j: usize| self.at(first + i, first + j);
        let gap = at(0, 0) - s;
        let scale = (gap.abs() + im + at(1, 0).abs()).recip();
        let below = at(1, 0) * scale;
        let top = below * at(0, 1) + (at(0, 0) - t) * (gap * scale) + im * (im * scale);
        [top, below * (gap + (at(1, 1) - t)), below * at(2, 1)]
    }

    /// Sweeps the `block` with these `shifts`, and writes the reflectors to `chain`.
    pub fn sweep(&mut self, block: Range<usize>, shifts: [f64; 3], chain: &mut [Reflector]) {
        ensure!(has_fused_multiply_add());
        let ([first, last], mut start) = ([block.start, block.end - 1], Some(self.first_column(block.start, shifts)));
        for top in (first - first % CHUNK..last).step_by(CHUNK) {
            let (from, end) = (top.max(first), last.min(top + CHUNK));
            self.chase(from, start.take(), &mut chain[from - first..end - first], block.clone());
        }
    }

    /// Moves the bulge through one chunk, from row `from` on, or brings it in with the direction `start`.
    #[inline(always)]
    fn chase(&mut self, from: usize, mut start: Option<[f64; 3]>, chain: &mut [Reflector], block: Range<usize>) {
        let (stride, entries, top, end) = (self.stride, &mut *self.entries, from - from % CHUNK, from + chain.len());
        let place = |i: usize, j: usize| LANES + i + j * stride;
        vectorized(
            #[inline(always)]
            || {
                for (k, link) in (from..).zip(chain.iter_mut()) {
                    // The row below the block is zero there, which gives the last reflector the order 2.
                    let reflector = if let Some(start) = start.take() {
                        Reflector::new(start).0
                    } else {
                        let bulge = &mut entries[place(k, k - 1)..][..3];
                        let (reflector, image) = Reflector::new([bulge[0], bulge[1], bulge[2]]);
                        bulge.copy_from_slice(&[image, 0.0, 0.0]);
                        reflector
                    };
                    for j in k..end + 2 {
                        let column = &mut entries[place(k, j)..][..3];
                        [column[0], column[1], column[2]] = reflector.applied([column[0], column[1], column[2]]);
                    }
                    let (x, rest) = entries[place(top, k)..].split_at_mut(stride);
                    let (y, z) = rest.split_at_mut(stride);
                    for quad in (0..=(k + 3 - top) / 4).rev() {
                        let [x, y, z] = [&mut *x, &mut *y, &mut *z].map(|column| &mut column.as_chunks_mut().0[quad]);
                        // SAFETY: `sweep` has checked the processor.
                        let rest = unsafe { reflector.applied_to_four([*x, *y, *z].map(Quad::new), |done| *x = done) };
                        [*y, *z] = rest.map(Quad::lanes);
                    }
                    *link = reflector;
                }
            },
        );
        for left in (end + 2..block.end).step_by(COLUMN_LANES) {
            slide_down_columns(chain, entries, place(from, left), stride);
        }
        for bottom in (block.start + 1..=top).rev().step_by(LANES) {
            slide_along_rows(chain, entries, place(bottom, from) - LANES, stride);
        }
    }
}
