//! The Schur vectors during the QR iteration.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::chain::{LANES, Reflector, slide_along_rows};
use crate::linalg::memory::{aligned, reserved};
use crate::linalg::{Gather, Matrix, MatrixMut, product};

/// The most chains that wait.
const WAITING: usize = 16;

/// Z, cut into strips of rows that stay in cache, and the chains that it has yet to get.
pub struct Strips<'a> {
    entries: &'a mut [f64],
    /// The length of a strip.
    stride: usize,
    /// For each strip, a column before which it is zero.
    starts: Vec<usize>,
    reflectors: Vec<Reflector>,
    /// The columns of each chain.
    spans: ArrayVec<Range<usize>, WAITING>,
}

impl<'a> Strips<'a> {
    /// A copy of `z` in this `storage`.
    pub fn new(z: &Matrix<f64>, storage: &'a mut Vec<f64>) -> Self {
        let (n, stride) = (z.rows(), (z.rows() + 1) * LANES);
        let entries = aligned(storage, stride * n.div_ceil(LANES));
        let is_used = |top: usize, j: usize| z.column(j)[top..n.min(top + LANES)].iter().any(|&entry| entry != 0.0);
        let starts = (0..n).step_by(LANES).map(|top| (0..n).find(|&j| is_used(top, j)).unwrap_or(0)).gather();
        let mut strips = Self { entries, stride, starts, reflectors: reserved(WAITING * n), spans: ArrayVec::new() };
        strips.exchange(0..n, n, |mut own, rows| own.copy_from(z.view().block(rows, 0..n)));
        strips
    }

    /// Hands `copy` these `columns` of each strip, with the rows of the first `height` that it holds.
    fn exchange(
        &mut self,
        columns: Range<usize>,
        height: usize,
        mut copy: impl FnMut(MatrixMut<'_, f64>, Range<usize>),
    ) {
        self.flush();
        for (strip, top) in self.entries.chunks_exact_mut(self.stride).zip((0..).step_by(LANES)) {
            let rows = top..height.min(top + LANES);
            copy(MatrixMut::over(strip, LANES).block(0..rows.len(), columns.clone()), rows);
        }
    }

    /// Overwrites a `panel` with the columns from `left` on.
    pub fn read(&mut self, left: usize, panel: &mut Matrix<f64>) {
        let (height, width) = panel.shape();
        self.exchange(left..left + width, height, |own, rows| {
            panel.view_mut().block(rows, 0..width).copy_from(own.view())
        });
    }

    /// Multiplies the columns from `left` on by `basis`.
    pub fn turn(&mut self, left: usize, basis: &Matrix<f64>) {
        let (height, width) = (self.stride / LANES - 1, basis.rows());
        let mut panel = Matrix::zeros(height, width);
        self.read(left, &mut panel);
        let panel = product(&panel, basis);
        self.exchange(left..left + width, height, |mut own, rows| own.copy_from(panel.view().block(rows, 0..width)));
        self.starts.iter_mut().filter(|start| **start < left + width).for_each(|start| *start = left.min(*start));
    }

    /// Room for a chain through a `block`, which the caller must fill.
    pub fn chain(&mut self, block: Range<usize>) -> &mut [Reflector] {
        if self.spans.is_full() {
            self.flush();
        }
        let known = self.reflectors.len();
        self.reflectors.resize(known + block.len() - 1, Reflector::IDENTITY);
        self.spans.push(block);
        &mut self.reflectors[known..]
    }

    fn flush(&mut self) {
        for (strip, start) in self.entries.chunks_exact_mut(self.stride).zip(&mut self.starts) {
            let mut rest = &self.reflectors[..];
            for span in &self.spans {
                let chain;
                (chain, rest) = rest.split_at(span.len() - 1);
                let first = span.start.max(start.saturating_sub(2));
                if first + 1 < span.end {
                    slide_along_rows(&chain[first - span.start..], strip, first * LANES, LANES);
                    *start = first.min(*start);
                }
            }
        }
        self.reflectors.clear();
        self.spans.clear();
    }
}
