//! Blocked solves of the Lyapunov and Stein equations in Schur form.
//!
//! With S upper quasi-triangular and T upper triangular or the identity, both are sums of two terms
//! ±Lᴴ·Y·R:
//!
//! ```text
//! continuous   Sᴴ·Y·T + Tᴴ·Y·S = C          discrete   Sᴴ·Y·S − Tᴴ·Y·T = C
//! ```
//!
//! Recursive halving leaves all but O(n²) flops to GEMM. A term with two factors keeps Y·R in a
//! matrix of its own, so that no product is formed twice. A Hermitian C takes half the flops.

use std::ops::Range;

use super::panel::{Panel, Triangular};
use super::tile::{TILE, solve_tile};
use crate::linalg::{Matrix, MatrixMut, Operand, Scalar, multiply, multiply_upper};
use crate::options::Equation;

/// The term sign·Lᴴ·Y·R, where `None` is the identity.
struct Term<'a, T> {
    sign: f64,
    left: Option<&'a Matrix<T>>,
    right: Option<&'a Matrix<T>>,
}

impl<T: Scalar> Triangular<T> {
    /// The equation whose operator is this one's adjoint, once rows and columns are reversed.
    pub fn reversed_adjoint(&self) -> Self {
        let flip = |matrix: &Matrix<T>| {
            let mut adjoint = matrix.adjoint();
            adjoint.as_mut_slice().reverse();
            adjoint
        };
        Self { equation: self.equation, form: flip(&self.form), triangle: self.triangle.as_ref().map(flip) }
    }

    /// About the root mean square of the operator's singular values, or above it, where T is the identity.
    pub fn mean_gain(&self) -> f64 {
        let mean = self.form.norm() / (self.form.rows() as f64).sqrt();
        if self.equation == Equation::Care { 2.0 * mean } else { 1.0 + mean * mean }
    }

    /// Overwrites C with Y. Where the operator is singular, Y is not finite.
    pub fn solve(&self, c: &mut Matrix<T>, hermitian: bool) {
        let n = self.form.rows();
        if n == 0 {
            return;
        }
        let keeps_product = |term: Term<'_, T>| n > TILE && term.left.is_some() && term.right.is_some();
        let mut products = self.terms().map(|term| keeps_product(term).then(|| Matrix::zeros(n, n)));
        let products = products.each_mut().map(|product| product.as_mut().map(Matrix::view_mut));
        let panel = Panel { rows: 0..n, cols: 0..n, y: c.view_mut(), products };
        if hermitian { self.solve_hermitian(panel) } else { self.solve_panel(panel) }
    }

    fn terms(&self) -> [Term<'_, T>; 2] {
        let (s, t) = (Some(&self.form), self.triangle.as_ref());
        match self.equation {
            Equation::Care => [Term { sign: 1.0, left: s, right: t }, Term { sign: 1.0, left: t, right: s }],
            Equation::Dare => [Term { sign: 1.0, left: s, right: s }, Term { sign: -1.0, left: t, right: t }],
        }
    }

    /// A place near the middle that leaves whole tiles and cuts no 2 by 2 block.
    fn middle(&self, range: &Range<usize>) -> usize {
        let tiles = range.len().div_ceil(TILE - 1);
        let at = range.start + range.len() * (tiles / 2) / tiles;
        if self.form[(at, at - 1)] == T::ZERO { at } else { at + 1 }
    }

    fn solve_panel(&self, panel: Panel<'_, T>) {
        if panel.rows.len() <= TILE && panel.cols.len() <= TILE {
            return solve_tile(self, panel, false);
        }
        let by_rows = panel.rows.len() > panel.cols.len();
        let at = self.middle(if by_rows { &panel.rows } else { &panel.cols });
        let (mut first, mut second) = panel.split(at, by_rows);
        self.solve_panel(first.reborrow());
        if by_rows {
            self.carry_down(&first, &mut second, false)
        } else {
            self.carry_right(&first, &mut second, false)
        }
        self.solve_panel(second);
    }

    fn solve_hermitian(&self, panel: Panel<'_, T>) {
        if panel.rows.len() <= TILE {
            return solve_tile(self, panel, true);
        }
        let at = self.middle(&panel.rows);
        let (top, bottom) = panel.split(at, true);
        let ((mut first, mut upper), (mut lower, mut second)) = (top.split(at, false), bottom.split(at, false));
        self.solve_hermitian(first.reborrow());
        self.carry_right(&first, &mut upper, false);
        self.solve_panel(upper.reborrow());
        lower.y.copy_adjoint_from(upper.y.view());
        self.carry_down(&upper, &mut second, true);
        self.carry_right(&lower, &mut second, true);
        self.solve_hermitian(second);
    }

    /// Accounts for a solved panel in the one to its right.
    fn carry_right(&self, solved: &Panel<'_, T>, next: &mut Panel<'_, T>, hermitian: bool) {
        for (term, product) in self.terms().iter().zip(&mut next.products) {
            let Some(right) = term.right else { continue };
            let coupling = right.view().block(solved.cols.clone(), next.cols.clone());
            let (factor, target) = match product {
                Some(product) => (1.0, product.reborrow()),
                None => (-term.sign, next.y.reborrow()),
            };
            update(factor, solved.y.view().into(), coupling.into(), target, hermitian);
        }
    }

    /// Accounts for a solved panel in the one below it.
    fn carry_down(&self, solved: &Panel<'_, T>, next: &mut Panel<'_, T>, hermitian: bool) {
        for (term, product) in self.terms().iter().zip(&solved.products) {
            let Some(left) = term.left else { continue };
            let coupling = left.view().block(solved.rows.clone(), next.rows.clone());
            let known = product.as_ref().unwrap_or(&solved.y).view();
            update(-term.sign, coupling.h(), known.into(), next.y.reborrow(), hermitian);
        }
    }
}

/// C ← C + `factor`·A·B. A Hermitian solve reads only the upper triangle and the diagonal tiles.
fn update<T: Scalar>(factor: f64, a: Operand<'_, T>, b: Operand<'_, T>, c: MatrixMut<'_, T>, hermitian: bool) {
    if hermitian { multiply_upper(factor, a, b, 1.0, c, TILE) } else { multiply(factor, a, b, 1.0, c) }
}
