//! Extra-precise products by error-free transformations of every term.

use super::{Wide, two_sum};
use crate::linalg::{Matrix, Scalar, multiply, vectorized};

/// C ← C + `factor`·A·B.
pub fn add_product<T: Scalar>(c: &mut Wide<T>, factor: f64, a: &Wide<T>, b: &Wide<T>) {
    let (rows, cols) = c.high.shape();
    let low = c.low.get_or_insert_with(|| Matrix::zeros(rows, cols));
    if let Some(a_low) = &a.low {
        multiply(factor, a_low, &b.high, 1.0, low.view_mut());
    }
    if let Some(b_low) = &b.low {
        multiply(factor, &a.high, b_low, 1.0, low.view_mut());
    }
    // A complex product is A·Re B + (iA)·Im B, which is real arithmetic on interleaved parts.
    let rotated = T::COMPLEX.then(|| a.high.map(|entry| T::from_parts(-entry.imag(), entry.real())));
    vectorized(
        #[inline(always)]
        || {
            for j in 0..cols {
                let (high, low) = (T::parts_mut(c.high.column_mut(j)), T::parts_mut(low.column_mut(j)));
                for (k, weight) in b.high.column(j).iter().enumerate().filter(|(_, weight)| **weight != T::ZERO) {
                    add_multiple(high, low, T::parts(a.high.column(k)), factor * weight.real());
                    if let Some(rotated) = &rotated {
                        add_multiple(high, low, T::parts(rotated.column(k)), factor * weight.imag());
                    }
                }
                for (high, low) in high.iter_mut().zip(low) {
                    (*high, *low) = two_sum(*high, *low);
                }
            }
        },
    );
}

#[inline(always)]
fn add_multiple(high: &mut [f64], low: &mut [f64], column: &[f64], weight: f64) {
    #[inline(always)]
    fn step(high: f64, low: f64, entry: f64, weight: f64) -> (f64, f64) {
        let term = entry * weight;
        let (sum, error) = two_sum(high, term);
        (sum, low + (error + entry.mul_add(weight, -term)))
    }
    let ((high, high_rest), (low, low_rest)) = (high.as_chunks_mut::<4>(), low.as_chunks_mut::<4>());
    let (column, column_rest) = column.as_chunks::<4>();
    for ((high, low), column) in high.iter_mut().zip(low).zip(column) {
        let lanes: [_; 4] = std::array::from_fn(|lane| step(high[lane], low[lane], column[lane], weight));
        (*high, *low) = (lanes.map(|lane| lane.0), lanes.map(|lane| lane.1));
    }
    for ((high, low), entry) in high_rest.iter_mut().zip(low_rest).zip(column_rest) {
        (*high, *low) = step(*high, *low, *entry, weight);
    }
}
