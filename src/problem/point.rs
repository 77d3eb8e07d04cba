//! The closed loop at an X, and the factors of the derivative there, in extra precision.

use super::Data;
use crate::linalg::{Dense, Lu, Matrix, Precision, Scalar, Wide, multiply, product};
use crate::lyapunov::ExactOperator;
use crate::options::{Block, Equation};

/// What the plant form adds to a [`Point`].
pub struct Feedback<T> {
    /// K.
    pub gain: Wide<T>,
    /// R in the CARE, and R + BᴴXB in the DARE.
    pub weight: Wide<T>,
    /// Its inverse.
    pub weight_inverse: Matrix<T>,
    /// Its condition number, roughly, with the cancellation in forming it.
    pub weight_condition: f64,
    /// X·B.
    pub xb: Wide<T>,
    /// H, the factor of ΔE in the derivative: X·Ac in the CARE, −X·E in the DARE.
    pub e_factor: Option<Wide<T>>,
}

/// The closed loop and the derivative's factors at one X.
pub struct Point<T> {
    /// Ac.
    pub closed_loop: Wide<T>,
    /// F, the factor of ΔA in the derivative: X·E in the CARE, X·Ac in the DARE.
    pub a_factor: Wide<T>,
    /// The gain and its factors, in the plant form.
    pub feedback: Option<Feedback<T>>,
}

impl<T: Scalar> Point<T> {
    /// The point of `x`, which has this closed loop and this gain. The G form's gain is F in the DARE.
    pub fn new(data: &Data<T>, x: Wide<T>, gain: Wide<T>, closed_loop: Wide<T>) -> Self {
        let Some(b) = data.get(Block::B) else {
            let a_factor = if data.equation == Equation::Care { x } else { gain };
            return Self { closed_loop, a_factor, feedback: None };
        };
        let (precision, e, continuous) =
            (Precision::cheapest(data.n), data.get(Block::E), data.equation == Equation::Care);
        let (xb, mut weight) = (x.times(b, precision), data[Block::R].clone());
        if !continuous {
            weight = weight.plus_product(1.0, b.h(), &xb, precision);
        }
        let mut terms = weight.high.map(T::size);
        if !continuous {
            // Rounding errors add as squares.
            let share = (data.n.max(1) as f64).sqrt().recip();
            multiply(share, xb.high.map(T::size).h(), &b.high.map(T::size), 1.0, terms.view_mut());
        }
        let weight_inverse =
            weight.high.clone().inverse().unwrap_or_else(|| weight.high.map(|_| T::from_real(f64::NAN)));
        let weight_condition = product(&weight_inverse.map(T::size), &terms).max_norm();
        let (by_e, by_loop) = (e.map(|e| x.times(e, precision)), || x.times(&closed_loop, precision));
        let (a_factor, e_factor) = match by_e {
            Some(by_e) if continuous => (by_e, Some(by_loop())),
            None if continuous => (x, None),
            by_e => (by_loop(), by_e.map(|by_e| by_e.scaled(-1.0))),
        };
        Self {
            closed_loop,
            a_factor,
            feedback: Some(Feedback { gain, weight, weight_inverse, weight_condition, xb, e_factor }),
        }
    }

    /// N, with F = X·N: E in the CARE and Ac in the DARE. `None` is the identity.
    pub fn trailing<'a>(&'a self, data: &'a Data<T>) -> Option<&'a Wide<T>> {
        match data.equation {
            Equation::Care => data.get(Block::E),
            Equation::Dare => Some(&self.closed_loop),
        }
    }

    /// The G form's entrywise bounds on Fᴴ and F that the paper's m_U and c_U use: |X| in the CARE,
    /// and |Aᴴ||X||W| and |X||W||A| with W = (I + GX)⁻¹ in the DARE.
    pub fn factor_bounds(data: &Data<T>, x: &Wide<T>) -> Option<[Matrix<f64>; 2]> {
        let x_moduli = x.high.map(T::modulus);
        if data.equation == Equation::Care {
            return Some([x_moduli.clone(), x_moduli]);
        }
        let identity = Wide::from(Matrix::identity(data.n));
        let divisor = identity.clone().plus_product(1.0, &data[Block::G], x, Precision::Full);
        let w = divisor.solve(&Lu::equilibrated(divisor.high.clone())?, &identity, Precision::Full)?.high;
        let (middle, a) = (product(&x_moduli, &w.map(T::modulus)), data[Block::A].high.map(T::modulus));
        Some([product(a.h(), &middle), product(&middle, &a)])
    }

    /// Whether A − BK cancels so far that the DARE's derivative, which multiplies it by A, keeps no digits.
    pub fn cancels(&self, data: &Data<T>) -> bool {
        let growth = || data[Block::A].high.max_norm() / data.rounded(Block::E).map_or(1.0, Matrix::max_norm);
        data.equation == Equation::Dare
            && data.is_plant()
            && Precision::cheapest(data.n).unit(data.n) * growth().powi(2) > 1e-3
            && self.closed_loop.high.max_norm() < 1e-8 * data[Block::A].high.max_norm()
    }

    /// The closed loop's Lyapunov or Stein operator.
    pub fn operator<'a>(&'a self, data: &'a Data<T>) -> ExactOperator<'a, T> {
        ExactOperator { equation: data.equation, closed_loop: &self.closed_loop, e: data.get(Block::E) }
    }
}
