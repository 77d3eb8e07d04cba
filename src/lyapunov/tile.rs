//! The base case of the triangular solve: substitution within one small tile.
//!
//! The tile is copied into zero-padded arrays of a fixed size, so that every inner loop has a
//! constant length and compiles to straight vector code.

#![allow(clippy::needless_range_loop, reason = "the loops index several arrays alike")]

use std::ops::Range;

use super::diagonal::{Block, solve_diagonal};
use super::panel::{Panel, Triangular};
use crate::linalg::{Matrix, MatrixRef, Scalar, vectorized};
use crate::options::Equation;

/// The largest order of a tile.
pub const TILE: usize = 16;

/// Solves a panel of at most [`TILE`] rows and columns.
pub fn solve_tile<T: Scalar>(equation: &Triangular<T>, panel: Panel<'_, T>, hermitian: bool) {
    match (equation.equation, equation.triangle.is_some()) {
        (Equation::Care, false) => fitted::<T, false>(equation, panel, hermitian),
        (Equation::Dare, false) => fitted::<T, true>(equation, panel, hermitian),
        (Equation::Care, true) => run::<T, TILE, false, true>(equation, panel, hermitian),
        (Equation::Dare, true) => run::<T, TILE, true, true>(equation, panel, hermitian),
    }
}

/// In the smallest arrays that hold the panel.
fn fitted<T: Scalar, const DISCRETE: bool>(equation: &Triangular<T>, panel: Panel<'_, T>, hermitian: bool) {
    match panel.rows.len().max(panel.cols.len()) {
        ..=4 => run::<T, 4, DISCRETE, false>(equation, panel, hermitian),
        5..=8 => run::<T, 8, DISCRETE, false>(equation, panel, hermitian),
        9..=12 => run::<T, 12, DISCRETE, false>(equation, panel, hermitian),
        _ => run::<T, TILE, DISCRETE, false>(equation, panel, hermitian),
    }
}

fn run<T: Scalar, const N: usize, const DISCRETE: bool, const PENCIL: bool>(
    equation: &Triangular<T>,
    panel: Panel<'_, T>,
    hermitian: bool,
) {
    vectorized(
        #[inline(always)]
        || substitute::<T, N, DISCRETE, PENCIL>(equation, panel, hermitian),
    );
}

#[inline(always)]
fn add_multiple<T: Scalar, const N: usize>(sum: &mut [T; N], column: &[T; N], weight: T) {
    for i in 0..N {
        sum[i] += column[i] * weight;
    }
}

/// The columns of Lᴴ for a diagonal block L.
#[inline(always)]
fn adjoint_columns<T: Scalar, const N: usize>(block: MatrixRef<'_, T>) -> [[T; N]; N] {
    let mut columns = [[T::ZERO; N]; N];
    for j in 0..block.cols() {
        for (column, entry) in columns.iter_mut().zip(block.column(j)) {
            column[j] = entry.conjugate();
        }
    }
    columns
}

/// Cuts a diagonal range into its blocks of order 1 and 2; returns them and their count.
#[inline(always)]
fn blocks<T: Scalar, const N: usize>(equation: &Triangular<T>, range: &Range<usize>) -> ([Block<T>; N], usize) {
    let (mut blocks, mut count, mut at) = ([Block::EMPTY; N], 0, range.start);
    while at < range.end {
        let pair = !T::COMPLEX && at + 1 < range.end && equation.form[(at + 1, at)] != T::ZERO;
        blocks[count] = Block::new(&equation.form, at, at - range.start, pair);
        at += 1 + usize::from(pair);
        count += 1;
    }
    (blocks, count)
}

#[inline(always)]
fn substitute<T: Scalar, const N: usize, const DISCRETE: bool, const PENCIL: bool>(
    equation: &Triangular<T>,
    mut panel: Panel<'_, T>,
    hermitian: bool,
) {
    let (rows, cols) = (panel.rows.clone(), panel.cols.clone());
    let height = rows.len();
    // Index 0 is S and index 1 is T. Term k has factor k on its left.
    let factors: [&Matrix<T>; 2] = [&equation.form, equation.triangle.as_ref().unwrap_or(&equation.form)];
    let right_of = |term: usize| if DISCRETE { term } else { 1 - term };
    let present = |factor: usize| factor == 0 || PENCIL;
    let sign = |term: usize| if DISCRETE && term == 1 { -1.0 } else { 1.0 };

    let diagonal = |factor: usize, range: &Range<usize>| factors[factor].view().block(range.clone(), range.clone());
    let s_columns = adjoint_columns::<T, N>(diagonal(0, &rows));
    let t_columns = PENCIL.then(|| adjoint_columns::<T, N>(diagonal(1, &rows)));
    let lefts = [&s_columns, t_columns.as_ref().unwrap_or(&s_columns)];
    let rights = [diagonal(0, &cols), diagonal(1, &cols)];
    let ((row_blocks, row_count), (col_blocks, col_count)) =
        (blocks::<T, N>(equation, &rows), blocks::<T, N>(equation, &cols));

    let mut y = [[T::ZERO; N]; N];
    for col in &col_blocks[..col_count] {
        let (j, width) = (col.start, col.order());
        // For each column of the block: the right-hand side, and each term's Y·R.
        let mut rhs = [[T::ZERO; N]; 2];
        let mut products = [[[T::ZERO; N]; 2]; 2];
        for c in 0..width {
            rhs[c][..height].copy_from_slice(panel.y.view().column(j + c));
            let mut sum = rhs[c];
            for term in (0..2).filter(|&term| present(right_of(term))) {
                if let Some(known) = &panel.products[term] {
                    products[term][c][..height].copy_from_slice(known.view().column(j + c));
                }
                let mut product = products[term][c];
                for (solved, &weight) in y.iter().zip(&rights[right_of(term)].column(j + c)[..j]) {
                    add_multiple(&mut product, solved, weight);
                }
                products[term][c] = product;
                if present(term) {
                    for (column, &weight) in lefts[term].iter().zip(&products[term][c][..height]) {
                        add_multiple(&mut sum, column, weight * -sign(term));
                    }
                } else {
                    add_multiple(&mut sum, &product, -T::ONE);
                }
            }
            rhs[c] = sum;
        }

        for row in &row_blocks[..row_count] {
            let (i, last) = (row.start, row.start + row.order() - 1);
            let triangles = PENCIL.then(|| [row.of(diagonal(1, &rows)), col.of(rights[1])]);
            let mut block = [[T::ZERO; 2]; 2];
            if hermitian && i < j {
                for (r, c) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    block[r][c] = if r < row.order() && c < width { y[i + r][j + c].conjugate() } else { T::ZERO };
                }
            } else {
                let own = [[rhs[0][i], rhs[1][i]], [rhs[0][last], rhs[1][last]]];
                block = solve_diagonal::<T, DISCRETE>(row, col, triangles, own);
            }
            if hermitian && i == j {
                let mean = (block[0][1] + block[1][0]) * 0.5;
                block = [[T::from_real(block[0][0].real()), mean], [mean, block[1][1]]];
            }
            for c in 0..width {
                for r in 0..row.order() {
                    y[j + c][i + r] = block[r][c];
                    for term in (0..2).filter(|&term| present(term)) {
                        let weight = match (right_of(term), &triangles) {
                            (0, _) => block[r][0] * col.entries[0][c] + block[r][1] * col.entries[1][c],
                            (_, Some([_, t])) => block[r][0] * t[0][c] + block[r][1] * t[1][c],
                            (_, None) => block[r][c],
                        };
                        products[term][c][i + r] += weight;
                        // This also spoils the entries up to `last`, which are no longer needed.
                        add_multiple(&mut rhs[c], &lefts[term][i + r], weight * -sign(term));
                    }
                }
            }
        }

        for (known, products) in panel.products.iter_mut().zip(&products) {
            if let Some(known) = known {
                (0..width).for_each(|c| known.column(j + c).copy_from_slice(&products[c][..height]));
            }
        }
    }

    for j in 0..cols.len() {
        panel.y.column(j).copy_from_slice(&y[j][..height]);
    }
}
