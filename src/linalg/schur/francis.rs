//! Francis's double-shift QR iteration on a real Hessenberg matrix.
//!
//! A sweep is a chain of reflectors of order 3. They are found near the diagonal, a few at a time, and then slide
//! over the rest. Only the block that has not converged is updated. A large block gets its shifts from a [`Window`].

use std::ops::Range;

use super::chain::{COLUMN_LANES, LANES, Reflector, slide_along_rows, slide_down_columns};
use super::window::Window;
use crate::error::ensure;
use crate::linalg::memory::{aligned, reserved};
use crate::linalg::simd::Quad;
use crate::linalg::{EPS, Matrix, MatrixMut, has_fused_multiply_add, product, vectorized};

/// The reflectors that are found at a time.
const CHUNK: usize = 16;
/// The least order of a block that gets a window.
const WINDOWED: usize = 160;
/// The rounds without a deflation after which the shifts are changed, and after which all is given up.
const PATIENCE: [usize; 2] = [10, 100];

/// H, with [`LANES`] rows above it and more around it, into which the lanes may reach.
struct Padded<'a> {
    entries: &'a mut [f64],
    stride: usize,
}

impl Padded<'_> {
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
    fn start(&mut self, end: usize) -> usize {
        let first = (1..end).rev().find(|&k| self.splits_at(k, end - 1));
        first.inspect(|first| self.entries[LANES + first + (first - 1) * self.stride] = 0.0).unwrap_or(0)
    }

    /// The rows and columns of H in these ranges.
    fn block(&mut self, rows: Range<usize>, cols: Range<usize>) -> MatrixMut<'_, f64> {
        MatrixMut::over(self.entries, self.stride).block(LANES + rows.start..LANES + rows.end, cols)
    }

    /// The real and the imaginary part of a shift, from the block that ends at `last`.
    #[inline(always)]
    fn shift(&self, last: usize, is_stuck: bool) -> [f64; 2] {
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

    /// Chases the bulge of `start` through the block, and appends the reflectors to `chain`.
    #[inline(always)]
    fn sweep(&mut self, [first, last]: [usize; 2], start: [f64; 3], chain: &mut Vec<Reflector>) {
        let (stride, entries) = (self.stride, &mut *self.entries);
        let place = |i: usize, j: usize| LANES + i + j * stride;
        for top in (first - first % CHUNK..last).step_by(CHUNK) {
            let (from, end, known) = (top.max(first), last.min(top + CHUNK), chain.len());
            for k in from..end {
                // The row below the block is zero there, which gives the last reflector the order 2.
                let reflector = if k == first {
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
                    // SAFETY: `iterate` has checked the processor.
                    let rest = unsafe { reflector.applied_to_four([*x, *y, *z].map(Quad::new), |done| *x = done) };
                    [*y, *z] = rest.map(Quad::lanes);
                }
                chain.push(reflector);
            }
            for left in (end + 2..=last).step_by(COLUMN_LANES) {
                slide_down_columns(&chain[known..], entries, place(from, left), stride);
            }
            for bottom in (first + 1..=top).rev().step_by(LANES) {
                slide_along_rows(&chain[known..], entries, place(bottom, from) - LANES, stride);
            }
        }
    }
}

/// Z, cut into strips of rows that stay in cache, and the chains that it has yet to get.
struct Strips<'a> {
    entries: &'a mut [f64],
    /// The length of a strip.
    stride: usize,
    reflectors: Vec<Reflector>,
    /// The first and the last column of each chain.
    spans: arrayvec::ArrayVec<[usize; 2], 16>,
}

impl Strips<'_> {
    /// Multiplies the columns from `left` on by `basis`.
    fn turn(&mut self, left: usize, basis: &Matrix<f64>) {
        self.flush();
        let (strips, order) = (self.entries.len() / self.stride, basis.rows());
        let mut panel = Matrix::zeros(strips * LANES, order);
        for (strip, top) in self.entries.chunks_exact_mut(self.stride).zip((0..).step_by(LANES)) {
            let own = MatrixMut::over(strip, LANES).block(0..LANES, left..left + order);
            panel.view_mut().block(top..top + LANES, 0..order).copy_from(own.view());
        }
        let panel = product(&panel, basis);
        for (strip, top) in self.entries.chunks_exact_mut(self.stride).zip((0..).step_by(LANES)) {
            let mut own = MatrixMut::over(strip, LANES).block(0..LANES, left..left + order);
            own.copy_from(panel.view().block(top..top + LANES, 0..order));
        }
    }

    fn flush(&mut self) {
        for strip in self.entries.chunks_exact_mut(self.stride) {
            let mut rest = &self.reflectors[..];
            for &[first, last] in &self.spans {
                let chain;
                (chain, rest) = rest.split_at(last - first);
                slide_along_rows(chain, strip, first * LANES, LANES);
            }
        }
        self.reflectors.clear();
        self.spans.clear();
    }
}

fn sweep(padded: &mut Padded<'_>, strips: &mut Strips<'_>, block: Range<usize>, shifts: [f64; 3]) {
    let span = [block.start, block.end - 1];
    vectorized(
        #[inline(always)]
        || padded.sweep(span, padded.first_column(block.start, shifts), &mut strips.reflectors),
    );
    strips.spans.push(span);
    if strips.spans.is_full() {
        strips.flush();
    }
}

/// Takes off the eigenvalues that have converged at the end of a `block`. Returns where it then ends, and the shifts
/// for its next sweeps.
fn deflate(padded: &mut Padded<'_>, strips: &mut Strips<'_>, block: Range<usize>) -> Option<(usize, Vec<[f64; 3]>)> {
    let order = (block.len() / 8).clamp(32, 96);
    let (top, end) = (block.end - order, block.end);
    let Window { basis, form, kept, shifts } = Window::new(padded.block(top..end, top - 1..end).view())?;
    if kept < order {
        strips.flush();
        padded.block(top..end, top - 1..end).copy_from(form.view());
        let above = product(padded.block(block.start..top, top..end).view(), basis.view().block(0..order, 0..kept));
        padded.block(block.start..top, top..top + kept).copy_from(above.view());
        strips.turn(top, &basis);
    }
    Some((top + kept, shifts))
}

/// Finds an orthogonal U that makes UᵀHU quasi-triangular, and multiplies `z` by it. Only the diagonal blocks of UᵀHU
/// are written to `h`, with zeros below them. Returns false if the iteration stalls.
///
/// The largest entry of H must be near 1. What lies below its subdiagonal is not read.
pub fn iterate(h: &mut Matrix<f64>, z: &mut Matrix<f64>) -> bool {
    ensure!(has_fused_multiply_add());
    let (n, [own, other]) = (h.rows(), &mut [Vec::new(), Vec::new()]);
    // An odd number of cache lines between the columns spreads them over the cache.
    let (stride, strip) = (((LANES + n + 8).div_ceil(8) | 1) * 8, (n + 1) * LANES);
    let mut padded = Padded { entries: aligned(own, stride * (n + COLUMN_LANES)), stride };
    let entries = aligned(other, strip * n.div_ceil(LANES));
    let mut strips = Strips { entries, stride: strip, reflectors: reserved(16 * n), spans: Default::default() };
    for j in 0..n {
        let height = n.min(j + 2);
        padded.entries[LANES + j * stride..][..height].copy_from_slice(&h.column(j)[..height]);
        for (strip, rows) in strips.entries.chunks_exact_mut(strip).zip(z.column(j).chunks(LANES)) {
            strip[j * LANES..][..rows.len()].copy_from_slice(rows);
        }
    }
    let (mut end, mut rounds) = (n, 0);
    while end > 0 && rounds < PATIENCE[1] {
        let first = padded.start(end);
        if end - first <= 2 {
            (end, rounds) = (first, 0);
            continue;
        }
        rounds += 1;
        let is_stuck = rounds % PATIENCE[0] == 0;
        let window =
            (end - first >= WINDOWED && !is_stuck).then(|| deflate(&mut padded, &mut strips, first..end)).flatten();
        if let Some((left, shifts)) = window {
            (end, rounds) = (left, if left < end { 0 } else { rounds });
            for shift in shifts {
                let first = padded.start(end);
                if end - first > 2 {
                    sweep(&mut padded, &mut strips, first..end, shift);
                }
            }
        } else {
            let [re, im] = padded.shift(end - 1, is_stuck);
            sweep(&mut padded, &mut strips, first..end, [re, re, im]);
        }
    }
    strips.flush();
    for j in 0..n {
        h.column_mut(j).copy_from_slice(&padded.entries[LANES + j * stride..][..n]);
        for (strip, rows) in strips.entries.chunks_exact(strip).zip(z.column_mut(j).chunks_mut(LANES)) {
            rows.copy_from_slice(&strip[j * LANES..][..rows.len()]);
        }
    }
    end == 0
}
