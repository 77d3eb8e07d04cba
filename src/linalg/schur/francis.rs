//! Francis's double-shift QR iteration on a real Hessenberg matrix.
//!
//! Only the block that has not converged is updated. A large block gets its shifts from a [`Window`].

use std::ops::Range;

use super::strips::Strips;
use super::sweep::Padded;
use super::window::Window;
use crate::linalg::{Matrix, product};

/// The least order of a block that gets a window.
const WINDOWED: usize = 112;
/// The rounds without a deflation after which the shifts are changed, and after which all is given up.
const PATIENCE: [usize; 2] = [10, 100];

/// Takes off the eigenvalues that have converged at the end of a `block`. Returns where it then ends, and the shifts
/// for its next sweeps.
fn deflate(padded: &mut Padded<'_>, strips: &mut Strips<'_>, block: Range<usize>) -> Option<(usize, Vec<[f64; 3]>)> {
    let order = (block.len() / 8).clamp(32, 96);
    let (top, end) = (block.end - order, block.end);
    let Window { basis, form, kept, shifts } = Window::new(padded.block(top..end, top - 1..end).view())?;
    if kept < order {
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
    let (n, [own, other]) = (h.rows(), &mut [Vec::new(), Vec::new()]);
    let (mut padded, mut strips) = (Padded::new(h, own), Strips::new(z, other));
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
        let Some((left, shifts)) = window else {
            let [re, im] = padded.shift(end - 1, is_stuck);
            padded.sweep(first..end, [re, re, im], strips.chain(first..end));
            continue;
        };
        (end, rounds) = (left, if left < end { 0 } else { rounds });
        for shifts in shifts {
            let block = padded.start(end)..end;
            if block.len() > 2 {
                padded.sweep(block.clone(), shifts, strips.chain(block));
            }
        }
    }
    h.view_mut().copy_from(padded.block(0..n, 0..n).view());
    strips.read(0, z);
    end == 0
}
