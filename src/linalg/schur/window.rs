//! Aggressive early deflation (Braman, Byers and Mathias).
//!
//! In the Schur basis of a window at the end of a Hessenberg matrix, the one entry to its left becomes a *spike*.
//! An eigenvalue whose part of the spike is negligible has converged, and the others are good shifts.

use super::{Schur, hessenberg};
use crate::linalg::lapack::{int, reorder};
use crate::linalg::{EPS, Gather, Matrix, MatrixRef, product};

/// Eigenvalues converge from the end, so that the search for them stops after this many in a row that have not.
const MOST_MISSES: usize = 3;

/// A window after its converged eigenvalues have been moved to its end.
pub struct Window {
    /// The orthogonal change of basis.
    pub basis: Matrix<f64>,
    /// The window in that basis, with the column to its left. It is of Hessenberg form again. Of the converged
    /// columns only the diagonal blocks hold. If none has converged, the window must be left as it was.
    pub form: Matrix<f64>,
    /// The number of eigenvalues that have not converged.
    pub kept: usize,
    /// Two real parts and an imaginary one for each sweep. There are none if another window is likely to pay more.
    pub shifts: Vec<[f64; 3]>,
}

/// The order of the diagonal block that ends before `end`.
fn last_order(form: &Matrix<f64>, end: usize) -> usize {
    1 + usize::from(end > 1 && form[(end - 1, end - 2)] != 0.0)
}

/// The real and the imaginary part of that block's eigenvalue.
fn last_value(form: &Matrix<f64>, end: usize) -> [f64; 2] {
    let root = |i: usize, j: usize| form[(end - i, end - j)].abs().sqrt();
    [form[(end - 1, end - 1)], if last_order(form, end) == 2 { root(1, 2) * root(2, 1) } else { 0.0 }]
}

/// Moves the converged blocks to the end. Returns the rows that the others take, and of those the rows at the top that
/// have failed the test.
fn sort(form: &mut Matrix<f64>, basis: &mut Matrix<f64>, spike: f64) -> [usize; 2] {
    let (mut kept, mut tried, mut misses) = (form.rows(), 0, 0);
    while kept > tried && misses < MOST_MISSES {
        let (size, [re, im]) = (last_order(form, kept), last_value(form, kept));
        let scale = if re == 0.0 && im == 0.0 { spike.abs() } else { re.abs() + im };
        if (kept - size..kept).all(|j| (spike * basis[(0, j)]).abs() <= (EPS * scale).max(1e-290)) {
            (kept, misses) = (kept - size, 0);
            continue;
        }
        // SAFETY: both matrices have this order and are packed, and the form is finite.
        if !unsafe { reorder(int(form.rows()), form.as_mut_slice(), basis.as_mut_slice(), [kept - size, tried]) } {
            break;
        }
        (tried, misses) = (tried + size, misses + 1);
    }
    [kept, tried]
}

/// The shifts of at most `count` sweeps, from those that are nearest to converging.
fn shifts(form: &Matrix<f64>, [kept, tried]: [usize; 2], count: usize) -> Vec<[f64; 3]> {
    let ends = (1..=tried).chain((tried + 1..=kept).rev()).filter(|&end| end == kept || form[(end, end - 1)] == 0.0);
    let mut single = None;
    let pairs = ends.filter_map(|end| match last_value(form, end) {
        [re, 0.0] if single.is_none() => single.replace(re).and(None),
        [re, 0.0] => single.take().map(|other| [re, other, 0.0]),
        [re, im] => Some([re, re, im]),
    });
    pairs.take(count).gather()
}

impl Window {
    /// From the window with the column to its left. `None` if a step fails.
    pub fn new(given: MatrixRef<'_, f64>) -> Option<Self> {
        let (order, spike) = (given.rows(), given[(0, 0)]);
        let window = Matrix::from(given.block(0..order, 1..order + 1));
        let Schur { form: mut triangle, vectors: mut basis, .. } =
            Schur::of_hessenberg(&window, window.clone(), Matrix::identity(order), None, 1.0)?;
        let [kept, tried] = sort(&mut triangle, &mut basis, spike);
        let shifts = shifts(&triangle, [kept, tried], if 5 * (order - kept) > order { 0 } else { order / 3 });

        let mut form = Matrix::zeros(order, order + 1);
        form.view_mut().block(0..order, 1..order + 1).copy_from(triangle.view());
        if (1..order).contains(&kept) {
            let mut spiked = Matrix::zeros(kept + 1, kept + 1);
            spiked.view_mut().block(1..kept + 1, 1..kept + 1).copy_from(triangle.view().block(0..kept, 0..kept));
            (0..kept).for_each(|j| spiked[(j + 1, 0)] = spike * basis[(0, j)]);
            let turn = hessenberg::reduce(&mut spiked);
            for j in 0..=kept {
                let height = kept.min(j + 1);
                form.column_mut(j)[..height].copy_from_slice(&spiked.column(j)[1..=height]);
            }
            let turned = product(basis.view().block(0..order, 0..kept), turn.view().block(1..kept + 1, 1..kept + 1));
            basis.view_mut().block(0..order, 0..kept).copy_from(turned.view());
        }
        Some(Self { basis, form, kept, shifts })
    }
}
