//! The reduction of a real matrix to Hessenberg form, with one pass for each reflector.

#![allow(clippy::needless_range_loop, reason = "the loops index several arrays alike")]

use std::array::from_fn;

use crate::error::ensure;
use crate::linalg::memory::aligned;
use crate::linalg::simd::Quad;
use crate::linalg::{Matrix, MatrixMut, dot, has_fused_multiply_add, norm, vectorized};

/// Reduces a finite A, whose largest entry is at most near 1, to QᵀAQ, but for what it leaves below the subdiagonal.
/// Returns Q, whose first column is the first unit vector.
pub fn reduce(a: &mut Matrix<f64>) -> Matrix<f64> {
    let n = a.rows();
    ensure!(a.cols() == n && n > 0 && has_fused_multiply_add());
    let mut q = Matrix::zeros(n, n);
    let (side, storage) = (n.next_multiple_of(4), &mut Vec::new());
    let (padded, rest) = aligned(storage, (2 * side + 3) * side).split_at_mut(side * side);
    let (reflectors, work) = rest.split_at_mut(side * side);
    MatrixMut::over(padded, side).block(0..n, 0..n).copy_from(a.view());
    vectorized(
        #[inline(always)]
        || {
            reflect(padded, reflectors, work, [n, side]);
            a.view_mut().copy_from(MatrixMut::over(padded, side).view().block(0..n, 0..n));
            accumulate(reflectors, padded, [n, side]);
        },
    );
    q.view_mut().copy_from(MatrixMut::over(padded, side).view().block(0..n, 0..n));
    q
}

/// Writes the v for which I − v·vᵀ takes `x` to a multiple of the first unit vector, and puts that multiple first in `x`.
#[inline(always)]
fn reflector(x: &mut [f64], v: &mut [f64]) {
    let rest = norm(&x[1..]);
    if rest < 1e-290 {
        return;
    }
    let length = norm(&[x[0], rest]).copysign(x[0]);
    let factor = (1.0 + x[0] / length).sqrt().recip() / length;
    v.iter_mut().zip(&*x).for_each(|(v, x)| *v = x * factor);
    (v[0], x[0]) = ((x[0] + length) * factor, -length);
}

/// The first `count` fours of `entries`.
#[inline(always)]
fn fours(entries: &[f64], count: usize) -> &[[f64; 4]] {
    &entries.as_chunks().0[..count]
}

/// The same of N columns that are `side` apart.
#[inline(always)]
fn columns<const N: usize>(entries: &mut [f64], side: usize) -> [&mut [[f64; 4]]; N] {
    let mut columns = entries.chunks_exact_mut(side);
    from_fn(|_| &mut columns.next().unwrap_or_default().as_chunks_mut().0[..side / 4])
}

#[inline(always)]
fn total(sums: Quad) -> f64 {
    let [a, b, c, d] = sums.lanes();
    (a + c) + (b + d)
}

/// Column k of `reflectors` gets the v that clears column k − 1. With y = A·v, it changes column j of A by
/// −vⱼ·y − (vᵀaⱼ − (vᵀy)·vⱼ)·v. The same pass forms the next reflector's products, two columns at a time.
#[inline(always)]
fn reflect(a: &mut [f64], reflectors: &mut [f64], work: &mut [f64], [n, side]: [usize; 2]) {
    let (overlaps, images) = work.split_at_mut(side);
    let ((mut y, mut next_y), count) = (images.split_at_mut(side), side / 4);
    for k in 0..n - 1 {
        let (v, next) = reflectors[k * side..][..2 * side].split_at_mut(side);
        let (own, column) = (dot(v, y), &mut a[k * side..][..side]);
        let [by_y, by_v] = [-v[k], own * v[k] - overlaps[k]];
        column.iter_mut().zip(y.iter().zip(&*v)).for_each(|(a, (y, v))| *a += by_y * y + by_v * v);
        reflector(&mut column[k + 1..n], &mut next[k + 1..n]);
        next_y.fill(0.0);
        for left in (k + 1 - (k + 1) % 2..n).step_by(2) {
            let weights =
                [left, left + 1].map(|j| if j > k { [-v[j], own * v[j] - overlaps[j], next[j]] } else { [0.0; 3] });
            let (pair, [sums]) = (columns::<2>(&mut a[left * side..], side), columns(next_y, side));
            let ([y, v, next], mut products) =
                ([&*y, &*v, &*next].map(|vector| fours(vector, count)), [Quad::new([0.0; 4]); 2]);
            for (rows, is_reflected) in [(0..count.min(k / 4), false), (k / 4..count, true)] {
                for i in rows {
                    let mut sum = Quad::new(sums[i]);
                    for j in 0..2 {
                        let [by_y, by_v, weight] = weights[j];
                        // SAFETY: `reduce` has checked the processor.
                        unsafe {
                            let mut entries = Quad::new(pair[j][i]).plus(by_y, Quad::new(y[i]));
                            if is_reflected {
                                entries = entries.plus(by_v, Quad::new(v[i]));
                                products[j] = products[j].plus_each(entries, Quad::new(next[i]));
                            }
                            (pair[j][i], sum) = (entries.lanes(), sum.plus(weight, entries));
                        }
                    }
                    sums[i] = sum.lanes();
                }
            }
            [overlaps[left], overlaps[left + 1]] = products.map(total);
        }
        std::mem::swap(&mut y, &mut next_y);
    }
}

/// Overwrites `q` with the product of the reflectors, from the last to the first.
#[inline(always)]
fn accumulate(reflectors: &[f64], q: &mut [f64], [n, side]: [usize; 2]) {
    q.fill(0.0);
    q.iter_mut().step_by(side + 1).for_each(|entry| *entry = 1.0);
    for k in (1..n - 1).rev() {
        let v = fours(&reflectors[k * side..], side / 4);
        for left in (k - k % 4..n).step_by(4) {
            let (four, mut products) = (columns::<4>(&mut q[left * side..], side), [Quad::new([0.0; 4]); 4]);
            for i in k / 4..side / 4 {
                for j in 0..4 {
                    // SAFETY: `reduce` has checked the processor.
                    products[j] = unsafe { products[j].plus_each(Quad::new(four[j][i]), Quad::new(v[i])) };
                }
            }
            let weights = [-total(products[0]), -total(products[1]), -total(products[2]), -total(products[3])];
            for i in k / 4..side / 4 {
                for j in 0..4 {
                    // SAFETY: likewise.
                    four[j][i] = unsafe { Quad::new(four[j][i]).plus(weights[j], Quad::new(v[i])) }.lanes();
                }
            }
        }
    }
}
