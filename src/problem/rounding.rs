//! The size of the residual's rounding errors, from the terms that a [`Point`] adds up.

use super::{Data, Point};
use crate::linalg::{Gather, Matrix, Precision, Scalar, filled};
use crate::options::{Block, Equation};

impl<T: Scalar> Point<T> {
    /// For each row of the residual, the root sum of squares of all the terms that were added up in
    /// it. Times the unit of the precision, that is the 2-norm of the row's rounding error.
    pub fn term_sizes(&self, data: &Data<T>, x: &Matrix<T>, precision: Precision) -> Vec<f64> {
        let gain = self.feedback.as_ref().map(|feedback| &feedback.gain.high);
        let (b, k) = gain.map_or_else(|| (&data[Block::G].high, &self.a_factor.high), |k| (&data[Block::B].high, k));
        let (a, trailing) = (&data[Block::A].high, self.trailing(data).map(|trailing| &trailing.high));
        let ones = filled(data.n, 1.0);
        let through = |matrix: Option<&Matrix<T>>, v: &[f64], adjoint| match matrix {
            Some(matrix) => squares_times(matrix, v, adjoint),
            None => v.iter().copied().gather(),
        };
        // A sliced product errs as much in its small entries as in its large ones, so a third factor's
        // large rows count wherever they lie.
        let third = |mut v: Vec<f64>| {
            let mean = if precision.is_sliced(data.n) { v.iter().sum::<f64>() / v.len() as f64 } else { 0.0 };
            v.iter_mut().for_each(|v| *v = v.max(mean));
            v
        };
        let mut total = squares_times(&data[Block::Q].high, &ones, false);
        let mut add = |v: Vec<f64>| total.iter_mut().zip(v).for_each(|(total, v)| *total += v);

        let k_ones = third(squares_times(k, &ones, false));
        let mut x_trailing = squares_times(x, &third(through(trailing, &ones, false)), false);
        let mut loop_ones = squares_times(a, &ones, false);
        loop_ones.iter_mut().zip(squares_times(b, &k_ones, false)).for_each(|(sum, v)| *sum += v);
        let x_loop = squares_times(x, &if trailing.is_some() { third(loop_ones) } else { loop_ones }, false);
        add(through(trailing, &x_loop, true));
        if let (Equation::Dare, Some(feedback)) = (data.equation, &self.feedback) {
            // Where A − BK cancels to noise, the product of two such errors is the largest one.
            let noise = precision.unit(data.n) * feedback.weight_condition.powi(2);
            x_trailing.iter_mut().zip(&x_loop).for_each(|(sum, v)| *sum += noise * noise * v);
        }
        add(squares_times(a, &x_trailing, true));
        add(squares_times(k, &squares_times(b, &third(x_trailing), true), true));
        if let Some(r) = data.rounded(Block::R) {
            add(squares_times(k, &squares_times(r, &k_ones, false), true));
        }
        if data.equation == Equation::Dare {
            let e = data.rounded(Block::E);
            add(through(e, &squares_times(x, &third(through(e, &ones, false)), false), true));
        }
        total.into_iter().map(f64::sqrt).gather()
    }

    /// The precision that does best near `x`. Slices are quicker, and lose little unless the terms are graded.
    pub fn finest_precision(&self, data: &Data<T>, x: &Matrix<T>) -> Precision {
        let is_graded = || {
            let [sliced, entrywise] = [Precision::Full, Precision::Entrywise].map(|at| self.term_sizes(data, x, at));
            sliced.iter().zip(entrywise).any(|(sliced, entrywise)| *sliced > 10.0 * entrywise)
        };
        if Precision::Full.is_sliced(data.n) && is_graded() { Precision::Entrywise } else { Precision::Full }
    }
}

/// |M|²·v, or the same with the transpose, squaring entry by entry.
fn squares_times<T: Scalar>(matrix: &Matrix<T>, v: &[f64], adjoint: bool) -> Vec<f64> {
    if adjoint {
        let column = |j: usize| matrix.column(j).iter().zip(v).map(|(entry, v)| entry.squared() * v).sum();
        return (0..matrix.cols()).map(column).gather();
    }
    let mut image = filled(matrix.rows(), 0.0);
    for (j, v) in v.iter().enumerate() {
        image.iter_mut().zip(matrix.column(j)).for_each(|(sum, entry)| *sum += entry.squared() * v);
    }
    image
}
