//! The closed loop's Lyapunov or Stein operator, factored once and solved many times.
//!
//! ```text
//! continuous   L(Y) = Acᴴ·Y·E + Eᴴ·Y·Ac          discrete   L(Y) = Acᴴ·Y·Ac − Eᴴ·Y·E
//! ```

mod diagonal;
mod panel;
mod series;
#[cfg(test)]
mod tests;
mod tile;
mod triangular;

use std::sync::OnceLock;

use num_complex::Complex64;

pub use panel::Triangular;
pub use series::{MOST_SQUARINGS, Series};

use crate::linalg::{
    Dense, Factor, GeneralizedSchur, Lu, Matrix, Precision, ROUGH_ERROR, Scalar, Schur, Wide, hermitian_product,
    product, rough_congruence,
};
use crate::options::Equation;

/// Which equation to solve.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    /// L(Y) = C.
    Plain,
    /// L*(Y) = C, the adjoint in the Frobenius inner product.
    Adjoint,
}

/// L in Schur form: L(Y) = C when Y = V·Ŷ·Vᴴ and Ŷ solves the triangular equation for ZᴴCZ.
pub struct Lyapunov<T> {
    plain: Triangular<T>,
    adjoint: OnceLock<Triangular<T>>,
    z: Matrix<T>,
    /// V, or `None` where it is Z.
    v: Option<Matrix<T>>,
    poles: Vec<Complex64>,
}

impl<T: Scalar> Lyapunov<T> {
    /// Factors the operator. `None` if the closed loop is not finite or its Schur form fails.
    pub fn new(equation: Equation, closed_loop: &Matrix<T>, e: Option<&Matrix<T>>) -> Option<Self> {
        /// Up to this condition, dividing by E costs few digits and saves the slow QZ algorithm.
        const MILD: f64 = 100.0;
        let Some(e) = e else { return Some(Self::from_schur(equation, Schur::new(closed_loop.clone())?)) };
        let lu = Lu::new(e.clone())?;
        let inverse = lu.inverse();
        if e.column_norm() * inverse.column_norm() <= MILD {
            let standard = Self::from_schur(equation, Schur::new(lu.solve(closed_loop.clone()))?);
            return Some(Self { v: Some(product(inverse.h(), &standard.z)), ..standard });
        }
        let qz = GeneralizedSchur::new(closed_loop.clone(), e.clone(), None)?;
        Some(Self {
            poles: qz.quotients(),
            plain: Triangular { equation, form: qz.form, triangle: Some(qz.triangle) },
            adjoint: OnceLock::new(),
            z: qz.right,
            v: Some(qz.left),
        })
    }

    /// The operator of a closed loop that is already factored, with E = I.
    pub fn from_schur(equation: Equation, schur: Schur<T>) -> Self {
        let plain = Triangular { equation, form: schur.form, triangle: None };
        Self { plain, adjoint: OnceLock::new(), z: schur.vectors, v: None, poles: schur.eigenvalues }
    }

    /// The eigenvalues of (Ac, E).
    pub fn poles(&self) -> &[Complex64] {
        &self.poles
    }

    /// The triangular pencil, and Z and V.
    pub fn factors(&self) -> (&Triangular<T>, [&Matrix<T>; 2]) {
        (&self.plain, [&self.z, self.v.as_ref().unwrap_or(&self.z)])
    }

    /// Solves for Y. Set `hermitian` only if C is; Y then is too, exactly.
    ///
    /// The residual's Frobenius norm may be `tolerance` times the ∞-norm of C. For noise those norms are alike.
    pub fn solve(&self, side: Side, c: &Matrix<T>, hermitian: bool, tolerance: f64) -> Matrix<T> {
        let v = self.v.as_ref().unwrap_or(&self.z);
        let (inward, outward) = if side == Side::Plain { (&self.z, v) } else { (v, &self.z) };
        let allowance = (hermitian && self.v.is_none() && tolerance >= ROUGH_ERROR).then(|| tolerance * c.row_norm());
        // The witness's right-hand side is the same in every orthonormal basis.
        let mut y = if (side == Side::Plain || self.v.is_none()) && is_scalar(c) {
            c.clone()
        } else {
            let rough = allowance
                .filter(|&most| ROUGH_ERROR * c.norm() <= most)
                .and_then(|_| rough_congruence(inward, c, false));
            rough.unwrap_or_else(|| congruence(inward, c, hermitian))
        };
        self.solve_triangular(side, &mut y, hermitian);
        // Rounding errors have no preferred direction, so L stretches them by its root mean square.
        let is_mild = |most: &f64| ROUGH_ERROR * self.plain.mean_gain() * y.norm() <= *most;
        if let Some(y) = allowance.filter(is_mild).and_then(|_| rough_congruence(outward, &y, true)) {
            return y;
        }
        let half = product(outward, &y);
        drop(y);
        if hermitian { hermitian_product(&half, outward.h()) } else { product(&half, outward.h()) }
    }

    /// Solves in the Schur basis, in place.
    pub fn solve_triangular(&self, side: Side, c: &mut Matrix<T>, hermitian: bool) {
        if side == Side::Plain {
            return self.plain.solve(c, hermitian);
        }
        c.as_mut_slice().reverse();
        self.adjoint.get_or_init(|| self.plain.reversed_adjoint()).solve(c, hermitian);
        c.as_mut_slice().reverse();
    }
}

/// Whether this is a multiple of the identity.
fn is_scalar<T: Scalar>(c: &Matrix<T>) -> bool {
    (0..c.cols()).all(|j| (0..c.rows()).all(|i| c[(i, j)] == if i == j { c[(0, 0)] } else { T::ZERO }))
}

/// An entry with its row and column.
type Entry<T> = ((usize, usize), T);

/// The nonzero entries of a matrix, if it has at most two, as the unit matrices do that probe single entries.
fn few_entries<T: Scalar>(c: &Matrix<T>) -> Option<[Option<Entry<T>>; 2]> {
    // Zero columns are passed over by a test that vectorizes.
    let is_used = |j: &usize| T::parts(c.column(*j)).iter().fold(0, |bits, part| bits | part.to_bits() << 1) != 0;
    let entries = (0..c.cols())
        .filter(is_used)
        .flat_map(|j| c.column(j).iter().enumerate().map(move |(i, entry)| ((i, j), *entry)));
    let mut entries = entries.filter(|(_, entry)| *entry != T::ZERO);
    let few = [entries.next(), entries.next()];
    entries.next().is_none().then_some(few)
}

/// Vᴴ·C·V. A C that probes a single entry takes O(n²) flops.
fn congruence<T: Scalar>(v: &Matrix<T>, c: &Matrix<T>, hermitian: bool) -> Matrix<T> {
    let (n, Some(few)) = (c.rows(), few_entries(c)) else {
        let half = product(c, v);
        return if hermitian { hermitian_product(v.h(), &half) } else { product(v.h(), &half) };
    };
    let left =
        Matrix::from_fn(n, 2, |i, k| few[k].map_or(T::ZERO, |((row, _), entry)| v[(row, i)].conjugate() * entry));
    let right = Matrix::from_fn(2, n, |k, j| few[k].map_or(T::ZERO, |((_, col), _)| v[(col, j)]));
    product(&left, &right)
}

/// L itself, from a closed loop in extra precision: the judge of a factorization's solves.
pub struct ExactOperator<'a, T> {
    /// Continuous or discrete.
    pub equation: Equation,
    /// Ac.
    pub closed_loop: &'a Wide<T>,
    /// E, or `None` for the identity.
    pub e: Option<&'a Wide<T>>,
}

impl<T: Scalar> ExactOperator<'_, T> {
    /// C − L(Y) or C − L*(Y), rounded once.
    pub fn defect(&self, side: Side, c: Wide<T>, y: &Wide<T>, hermitian: bool, precision: Precision) -> Matrix<T> {
        let plain = side == Side::Plain;
        let subtract = |sum: Wide<T>, sign: f64, left: Option<&Wide<T>>, right: Option<&Wide<T>>| {
            let half = right.map(|right| y.times(Factor::from(right).h_if(!plain), precision));
            let half = half.as_ref().unwrap_or(y);
            match left {
                Some(left) => sum.plus_product(-sign, Factor::from(left).h_if(plain), half, precision),
                None => sum.plus(-sign, half),
            }
        };
        let (a, e) = (Some(self.closed_loop), self.e);
        let defect = match self.equation {
            Equation::Care if hermitian => subtract(c, 2.0, a, e),
            Equation::Care => subtract(subtract(c, 1.0, a, e), 1.0, e, a),
            Equation::Dare => subtract(subtract(c, 1.0, a, a), -1.0, e, e),
        };
        if hermitian { defect.rounded_hermitian_part() } else { defect.high }
    }
}
