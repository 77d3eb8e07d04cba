//! The largest weighted row sum, from a few solves, after Hager and Higham.
//!
//! The output for any input between −1 and 1 bounds every row sum from below. A few random inputs
//! show which rows are large, and those are computed exactly. Then the signs of the best row are the
//! next input, and so on while another row looks larger. The result is always a true row sum, so it
//! never exceeds the exact value.

use super::{Largest, Row, RowNorm, UNEVEN, Weighted, evenness};
use crate::error::Result;
use crate::linalg::{CLOSE_ORDER, Gather, Matrix, Random, Scalar};
use crate::options::Progress;

/// The most steps of the ascent, for each set of output weights.
const ASCENTS: usize = 4;

/// What is known of the rows. A row that has been computed has the score −1.
struct Search<'a, T> {
    map: &'a Weighted<'a, T>,
    outputs: &'a [Matrix<f64>],
    /// The relative error that a response may have, or `None` if even rounding errors are too much.
    tolerance: Option<f64>,
    /// The sum of the responses to the random inputs.
    typical: Matrix<f64>,
    /// The largest response to any input.
    attained: Matrix<f64>,
    best: Vec<Largest>,
}

impl<T: Scalar> Search<'_, T> {
    /// The `input` has been weighted.
    fn probe(&mut self, input: Vec<f64>, random: bool) {
        let map = self.map.map;
        let response =
            self.tolerance.map_or_else(|| map.apply(&input, true), |tolerance| map.sketch(&input, tolerance));
        let scores = self.typical.as_mut_slice().iter_mut().zip(self.attained.as_mut_slice());
        for ((typical, attained), entry) in scores.zip(response.as_slice()) {
            let size = if *attained >= 0.0 { entry.modulus() } else { -1.0 };
            *typical += if random && size > 0.0 { size } else { 0.0 };
            *attained = if size > *attained { size } else { *attained };
        }
    }

    /// Computes a row, and returns it if it is the best so far under weights `index`.
    fn visit(&mut self, (i, j): (usize, usize), index: usize) -> Option<Row> {
        let twins =
            if self.map.map.is_hermitian() { [(i.min(j), i.max(j)), (i.max(j), i.min(j))] } else { [(i, j); 2] };
        for entry in twins {
            (self.typical[entry], self.attained[entry]) = (-1.0, -1.0);
        }
        let (row, before) = (Row::new(self.map, twins[0]), self.best[index].value);
        let sum = row.norm(RowNorm::Sum);
        self.best
            .iter_mut()
            .zip(self.outputs)
            .for_each(|(best, weights)| best.offer(sum * weights[twins[0]], twins[0]));
        (self.best[index].value > before).then_some(row)
    }
}

/// One estimate for each set of output weights. They share all solves. `erratic` says that the
/// weighted sums may have outliers, as they do when each is divided by its own entry.
pub fn estimate_largest_rows<T: Scalar>(
    map: &Weighted<'_, T>,
    outputs: &[Matrix<f64>],
    erratic: bool,
    progress: Progress<'_>,
) -> Result<Vec<Largest>> {
    let ((rows, cols), best) = (map.map.shape(), outputs.iter().map(|_| Largest::default()).gather());
    if map.is_empty() {
        return Ok(best);
    }
    // The responses only choose the rows, and need two digits under each weighting.
    let (typical, attained, evenness) =
        (Matrix::zeros(rows, cols), Matrix::zeros(rows, cols), outputs.iter().map(evenness).fold(1.0, f64::min));
    let tolerance = (evenness >= UNEVEN).then_some(1e-2 * evenness);
    let mut search = Search { map, outputs, tolerance, typical, attained, best };
    // One random response can be small by chance. Among many rows alike, that hides no outlier.
    let (probes, candidates) = match (erratic, cols <= CLOSE_ORDER) {
        (true, true) => (5, 5),
        (true, false) => (3, 3),
        (false, true) => (2, 2),
        (false, false) => (1, 1),
    };
    let mut random = Random::new(2);
    for count in 0..probes {
        progress.between(0.0, 0.3).report(count as f64 / probes as f64)?;
        search.probe(map.weights.iter().map(|weight| weight * random.uniform()).gather(), true);
    }

    for (index, weights) in outputs.iter().enumerate() {
        let (progress, mut leader) = (progress.between(0.3, 1.0).part(index, outputs.len()), None);
        for count in 0..candidates + ASCENTS {
            progress.step(count, candidates + 1)?;
            let ascending = count >= candidates;
            if let Some(row) = leader.take_if(|_| ascending) {
                let mut input = Row::signs(row);
                input.iter_mut().zip(map.weights).for_each(|(sign, weight)| *sign *= weight);
                search.probe(input, false);
            }
            let (next, before) = (
                Largest::of(if ascending { &search.attained } else { &search.typical }, weights),
                search.best[index].value,
            );
            if next.value == 0.0 || (count > candidates && next.value <= before) {
                break;
            }
            let row = search.visit(next.entry, index);
            leader = row.filter(|_| !ascending || search.best[index].value > 1.25 * before).or(leader);
        }
    }
    Ok(search.best)
}
