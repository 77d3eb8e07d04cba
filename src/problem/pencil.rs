//! The extended pencil (Van Dooren), whose deflating subspaces give the solutions.

use num_complex::Complex64;

use crate::linalg::{GeneralizedSchur, Matrix, Region, Scalar, orthonormal_basis, product};
use crate::options::{Block, Equation};
use crate::problem::Data;

/// The pencil M − λN of order 2n, on states and costates. Its stable eigenvalues are the poles.
pub struct Pencil<T> {
    /// M.
    pub left: Matrix<T>,
    /// N.
    pub right: Matrix<T>,
    /// The closed loop's poles are this times the pencil's eigenvalues.
    pub scale: f64,
    equation: Equation,
}

impl<T: Scalar> Pencil<T> {
    /// The pencil with its inputs eliminated.
    pub fn new(data: &Data<T>) -> Self {
        let (states, order, pencil) = (2 * data.n, 2 * data.n + data.m, Self::extended(data));
        if data.m == 0 {
            return pencil;
        }
        let mut inputs = Matrix::zeros(order, order);
        inputs.view_mut().block(0..order, 0..data.m).copy_from(pencil.left.view().block(0..order, states..order));
        let basis = orthonormal_basis(inputs, data.m);
        let [left, right] = [&pencil.left, &pencil.right].map(|whole| {
            product(basis.view().block(0..order, data.m..order).h(), whole.view().block(0..order, 0..states))
        });
        Self { left, right, ..pencil }
    }

    /// The pencil of order 2n + m, on states, costates and inputs.
    ///
    /// ```text
    /// CARE  ⎡ A  −G   B⎤     ⎡E  0   0⎤        DARE  ⎡ A  0    B⎤     ⎡E   G   0⎤
    ///       ⎢−Q  −Aᴴ −S⎥ − λ ⎢0  Eᴴ  0⎥              ⎢−Q  Eᴴ  −S⎥ − λ ⎢0   Aᴴ  0⎥
    ///       ⎣ Sᴴ  Bᴴ  R⎦     ⎣0  0   0⎦              ⎣ Sᴴ 0    R⎦     ⎣0  −Bᴴ  0⎦
    /// ```
    pub fn extended(data: &Data<T>) -> Self {
        use Block::{A, B, E, G, Q, R, S};
        let (n, m) = (data.n, data.m);
        let (order, identity) = (2 * n + m, Matrix::identity(n));
        // Each entry is a block, its sign, and whether to take its adjoint.
        let column = |cols: usize, entries: [Option<(Block, f64, bool)>; 3]| {
            let mut column = Matrix::zeros(order, cols);
            for (entry, top) in entries.into_iter().zip([0, n, 2 * n]) {
                let Some((block, sign, adjoint)) = entry else { continue };
                let Some(matrix) = data.rounded(block).or((block == E).then_some(&identity)) else { continue };
                let matrix = if adjoint { matrix.adjoint() } else { matrix.clone() }.scaled(sign);
                column.view_mut().block(top..top + matrix.rows(), 0..matrix.cols()).copy_from(matrix.view());
            }
            column
        };
        let states = column(n, [Some((A, 1.0, false)), Some((Q, -1.0, false)), Some((S, 1.0, true))]);
        let descriptor = column(n, [Some((E, 1.0, false)), None, None]);
        let dual = column(n, [Some((G, -1.0, false)), Some((A, -1.0, true)), Some((B, 1.0, true))]);
        let dual_descriptor = column(n, [None, Some((E, 1.0, true)), None]);
        let (left, right) = match data.equation {
            Equation::Care => ([states, dual], [descriptor, dual_descriptor]),
            Equation::Dare => ([states, dual_descriptor], [descriptor, dual.scaled(-1.0)]),
        };
        let inputs = column(m, [Some((B, 1.0, false)), Some((S, -1.0, false)), Some((R, 1.0, false))]);
        let join = |[first, second]: [Matrix<T>; 2], last: &Matrix<T>| {
            let mut whole = Matrix::zeros(order, order);
            for (part, left) in [(&first, 0), (&second, n), (last, 2 * n)] {
                whole.view_mut().block(0..order, left..left + part.cols()).copy_from(part.view());
            }
            whole
        };
        Self {
            left: join(left, &inputs),
            right: join(right, &Matrix::zeros(order, m)),
            scale: 1.0,
            equation: data.equation,
        }
    }

    /// The same with norms near 1, where M counts as having at least the norm `least`.
    pub fn normalized(self, least: f64) -> Self {
        let [left, right] =
            [self.left.column_norm().max(least), self.right.column_norm()].map(|norm| norm.max(f64::MIN_POSITIVE));
        let [left, right] = if self.equation == Equation::Care { [left, right] } else { [left.max(right); 2] };
        Self {
            left: self.left.scaled(left.recip()),
            right: self.right.scaled(right.recip()),
            scale: left / right,
            ..self
        }
    }

    /// The QZ form with the stable eigenvalues first, or with a negative `side` the others.
    pub fn ordered(&self, side: f64) -> Option<GeneralizedSchur<T>> {
        let (left, right) = (self.left.clone(), self.right.clone());
        let (mut qz, flip): (_, fn(_) -> _) = match self.equation {
            Equation::Care if side < 0.0 => (
                GeneralizedSchur::new(left.scaled(-1.0), right, Some(Region::LeftHalfPlane))?,
                |(alpha, beta): (Complex64, _)| (-alpha, beta),
            ),
            Equation::Dare if side < 0.0 => {
                (GeneralizedSchur::new(right, left, Some(Region::UnitDisc))?, |(alpha, beta)| (beta, alpha))
            }
            Equation::Care => return GeneralizedSchur::new(left, right, Some(Region::LeftHalfPlane)),
            Equation::Dare => return GeneralizedSchur::new(left, right, Some(Region::UnitDisc)),
        };
        qz.eigenvalues.iter_mut().for_each(|value| *value = flip(*value));
        Some(qz)
    }
}
