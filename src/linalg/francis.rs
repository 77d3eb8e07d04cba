//! Francis's double-shift QR iteration on a real Hessenberg matrix, for orders at which LAPACK's is not yet blocked.
//!
//! A sweep is a chain of reflectors of order 3. They are found near the diagonal, a few at a time, and then slide
//! over the rest in vector registers. Only the block that has not converged is updated.

use std::array::from_fn;

use super::memory::{filled, reserved};
use super::simd::Quad;
use super::{EPS, Matrix, has_fused_multiply_add, vectorized};
use crate::error::ensure;

/// The rows of a strip, which a chain changes side by side.
const LANES: usize = 16;
/// The same for columns.
const COLUMN_LANES: usize = 8;
/// The reflectors that are found at a time.
const CHUNK: usize = 16;
/// The sweeps without a deflation after which the shifts are changed, and after which all is given up.
const PATIENCE: [usize; 2] = [10, 100];

/// I − τ·v·vᵀ, where v starts with 1.
#[derive(Clone, Copy)]
struct Reflector {
    /// The rest of v.
    v: [f64; 2],
    /// −τ·v.
    t: [f64; 3],
}

impl Reflector {
    /// The one that takes `x` to a multiple of the first unit vector, with that multiple.
    #[inline(always)]
    fn new([x, y, z]: [f64; 3]) -> (Self, f64) {
        let squares = y.mul_add(y, z.mul_add(z, x * x));
        let length = if squares > 1e-280 { squares.sqrt() } else { libm::hypot(x, libm::hypot(y, z)) };
        if length < 1e-300 {
            return (Self { v: [0.0; 2], t: [0.0; 3] }, x);
        }
        let (image, first) = (length.copysign(-x), x + length.copysign(x));
        (Self { v: [y / first, z / first], t: [first / image, y / image, z / image] }, image)
    }

    #[inline(always)]
    fn applied(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let sum = self.v[0].mul_add(y, self.v[1].mul_add(z, x));
        [self.t[0].mul_add(sum, x), self.t[1].mul_add(sum, y), self.t[2].mul_add(sum, z)]
    }

    /// The first result is passed to `done` at once, which frees its register.
    ///
    /// # Safety
    /// As for [`Quad::plus`].
    #[inline(always)]
    unsafe fn applied_to_four(self, [x, y, z]: [Quad; 3], done: impl FnOnce([f64; 4])) -> [Quad; 2] {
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
fn slide_along_rows(chain: &[Reflector], entries: &mut [f64], first: usize, stride: usize) {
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
fn slide_down_columns(chain: &[Reflector], entries: &mut [f64], first: usize, stride: usize) {
    let first = entries[first..first + (COLUMN_LANES - 1) * stride + chain.len() + 2].as_mut_ptr();
    let at = move |k: usize, column: usize| first.wrapping_add(k + column * stride);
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

/// `len` zeros that start a cache line, in this `storage`.
fn aligned(storage: &mut Vec<f64>, len: usize) -> &mut [f64] {
    *storage = filled(len + 8, 0.0);
    let skipped = storage.as_ptr().align_offset(64) % 8;
    &mut storage[skipped..][..len]
}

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

    /// The direction of the first column of (H − s₁)(H − s₂), for the block from `first` to `last`.
    #[inline(always)]
    fn first_column(&self, first: usize, last: usize, is_stuck: bool) -> [f64; 3] {
        let [a, b, c, d] = [(1, 1), (1, 0), (0, 1), (0, 0)].map(|(i, j)| self.at(last - i, last - j));
        let half = 0.5 * (a - d);
        let (re, im) = match half.mul_add(half, b * c) {
            _ if is_stuck => {
                let size = c.abs() + self.at(last - 1, last - 2).abs();
                (d + 0.75 * size, 0.66 * size)
            }
            square if square > 0.0 => (d - b * c / (half + square.sqrt().copysign(half)), 0.0),
            square => (d + half, (-square).sqrt()),
        };
        let at = |i: usize, j: usize| self.at(first + i, first + j);
        let gap = at(0, 0) - re;
        let scale = (gap.abs() + im + at(1, 0).abs()).recip();
        let below = at(1, 0) * scale;
        [below * at(0, 1) + gap * (gap * scale) + im * (im * scale), below * (gap + (at(1, 1) - re)), below * at(2, 1)]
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
    #[inline(always)]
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
    let (mut end, mut sweeps) = (n, 0);
    vectorized(
        #[inline(always)]
        || {
            while end > 0 && sweeps < PATIENCE[1] {
                let last = end - 1;
                let first = (1..end).rev().find(|&k| padded.splits_at(k, last)).unwrap_or(0);
                if first > 0 {
                    padded.entries[LANES + first + (first - 1) * stride] = 0.0;
                }
                if last - first < 2 {
                    (end, sweeps) = (first, 0);
                    continue;
                }
                sweeps += 1;
                let start = padded.first_column(first, last, sweeps % PATIENCE[0] == 0);
                padded.sweep([first, last], start, &mut strips.reflectors);
                strips.spans.push([first, last]);
                if strips.spans.is_full() {
                    strips.flush();
                }
            }
            strips.flush();
        },
    );
    for j in 0..n {
        h.column_mut(j).copy_from_slice(&padded.entries[LANES + j * stride..][..n]);
        for (strip, rows) in strips.entries.chunks_exact(strip).zip(z.column_mut(j).chunks_mut(LANES)) {
            rows.copy_from_slice(&strip[j * LANES..][..rows.len()]);
        }
    }
    end == 0
}
