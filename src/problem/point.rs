//! The equation evaluated at an X, in extra precision.
//!
//! Nothing is rounded on the way: neither BR⁻¹Bᴴ, nor the gain, nor the closed loop.

use super::{Data, rounding_noise};
use crate::linalg::{Determinant, EPS, Lu, Matrix, Precision, Random, Scalar, Wide, dies_out, multiply, product};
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
    /// The rounding error of A − BK, which no change of X accounts for.
    pub loop_noise: f64,
    /// X·B.
    pub xb: Wide<T>,
    /// H, the factor of ΔE in the derivative: X·Ac in the CARE, −X·E in the DARE.
    pub e_factor: Option<Wide<T>>,
}

/// The residual, the closed loop and the derivative's factors at one X.
pub struct Point<T> {
    /// The left-hand side of the equation.
    pub residual: Matrix<T>,
    /// Ac.
    pub closed_loop: Wide<T>,
    /// F, the factor of ΔA in the derivative: X·E in the CARE, X·Ac in the DARE.
    pub a_factor: Wide<T>,
    /// The gain and its factors, in the plant form.
    pub feedback: Option<Feedback<T>>,
    /// About ‖ΔAc‖ / ‖ΔX·N‖, with N as in [`Point::trailing`].
    pub curvature: f64,
    /// The determinant of the matrix that the closed loop divides by: I + GX, R + BᴴXB, R or I.
    pub determinant: Determinant<T>,
}

impl<T: Scalar> Point<T> {
    /// `None` if R + BᴴXB or I + GX is singular, or something overflows.
    pub fn new(data: &Data<T>, x: &Wide<T>, precision: Precision) -> Option<Self> {
        Self::evaluate(data, x, precision, None)
    }

    /// The point with random errors a little above the rounding errors of full precision: in the data,
    /// and in what is solved for. A solve adapts to any change of X or the data, and the sums that it makes
    /// cancel would be rounded to the same wrong value each time.
    pub fn shaken(data: &Data<T>, x: &Wide<T>, precision: Precision, random: &mut Random) -> Option<Self> {
        Self::evaluate(&data.shaken(random), x, precision, Some(random))
    }

    fn evaluate(data: &Data<T>, x: &Wide<T>, precision: Precision, shake: Option<&mut Random>) -> Option<Self> {
        let point = match (data.is_plant(), data.equation) {
            (true, _) => Self::plant(data, x, precision, shake)?,
            (false, Equation::Care) => Self::continuous(data, x, precision),
            (false, Equation::Dare) => Self::discrete(data, x, precision, shake)?,
        };
        (point.residual.is_finite() && point.closed_loop.high.is_finite()).then_some(point)
    }

    /// Ac = A − GX, and the residual is the Hermitian part of Q + X(A + Ac).
    fn continuous(data: &Data<T>, x: &Wide<T>, precision: Precision) -> Self {
        let (a, g, q) = (&data[Block::A], &data[Block::G], &data[Block::Q]);
        let closed_loop = a.clone().plus_product(-1.0, g, x, precision);
        let residual = q.clone().plus_product(1.0, x, &closed_loop.clone().plus(1.0, a), precision);
        let residual = residual.rounded_hermitian_part();
        Self {
            residual,
            closed_loop,
            a_factor: x.clone(),
            feedback: None,
            curvature: g.high.norm(),
            determinant: Determinant::default(),
        }
    }

    /// (I + GX)·Ac = A, and the residual is Q − X + AᴴX·Ac.
    fn discrete(data: &Data<T>, x: &Wide<T>, precision: Precision, shake: Option<&mut Random>) -> Option<Self> {
        let (a, g, q) = (&data[Block::A], &data[Block::G], &data[Block::Q]);
        let (mut closed_loop, curvature, determinant) = {
            let divisor = Wide::from(Matrix::identity(data.n)).plus_product(1.0, g, x, precision);
            let lu = Lu::equilibrated(divisor.high.clone())?;
            // Two random combinations of G's columns have about its norm, and spare a large solve.
            let probe = if data.is_small() {
                g.high.clone()
            } else {
                product(&g.high, &Random::new(0).matrix(data.n, 2)).scaled(2.0)
            };
            let (curvature, size) = (lu.solve(probe).norm(), x.high.norm());
            // The solve for Ac can look converged while a small part of it is noise.
            let correction = |error: &Wide<T>| {
                lu.solve(error.clone().plus_product(1.0, g, &x.times(error, precision), precision).high).scaled(-1.0)
            };
            let is_regular = EPS * (1.0 + curvature * size) * (1.0 + g.high.norm() * size) < 1e-3
                || dies_out(Random::new(0).matrix(data.n, 1), correction);
            if !is_regular {
                return None;
            }
            (divisor.solve(&lu, a, precision)?, curvature, lu.determinant())
        };
        if let Some(random) = shake {
            closed_loop.add(&rounding_noise(&closed_loop.high, random));
        }
        let f = x.times(&closed_loop, precision);
        let residual = q.clone().plus(-1.0, x).plus_product(1.0, a.h(), &f, precision).rounded_hermitian_part();
        Some(Self { residual, closed_loop, a_factor: f, feedback: None, curvature, determinant })
    }

    /// The residual is taken in the form that is stationary in K: the Hermitian part of
    /// Q + Kᴴ(RK − 2Sᴴ) + 2·AcᴴXE in the CARE, and of Q + Kᴴ(RK − 2Sᴴ) + AcᴴX·Ac − EᴴXE in the DARE.
    fn plant(data: &Data<T>, x: &Wide<T>, precision: Precision, shake: Option<&mut Random>) -> Option<Self> {
        let (a, b, q, r, e) = (&data[Block::A], &data[Block::B], &data[Block::Q], &data[Block::R], data.get(Block::E));
        let continuous = data.equation == Equation::Care;
        let cross = data.get(Block::S).map_or_else(|| Matrix::zeros(data.m, data.n).into(), Wide::adjoint);
        let xb = x.times(b, precision);
        let (gain, weight, weight_inverse, weight_condition, determinant) = {
            let bx = xb.adjoint();
            let (weight, rhs) = match (continuous, e) {
                (true, None) => (r.clone(), bx.plus(1.0, &cross)),
                (true, Some(e)) => (r.clone(), cross.clone().plus_product(1.0, &bx, e, precision)),
                (false, _) => {
                    (r.clone().plus_product(1.0, &bx, b, precision), cross.clone().plus_product(1.0, &bx, a, precision))
                }
            };
            let (lu, inverse) = Lu::with_inverse(&weight.high)?;
            let mut terms = weight.high.map(T::size);
            if !continuous {
                // Rounding errors add as squares.
                let share = (data.n.max(1) as f64).sqrt().recip();
                multiply(share, xb.high.map(T::size).h(), &b.high.map(T::size), 1.0, terms.view_mut());
            }
            let condition = product(&inverse.map(T::size), &terms).max_norm();
            (weight.solve(&lu, &rhs, precision)?, weight, inverse, condition, lu.determinant())
        };
        let mut closed_loop = a.clone().plus_product(-1.0, b, &gain, precision);
        if let Some(random) = shake {
            closed_loop.add(&rounding_noise(&a.high, random));
        }

        let cost = r.times(&gain, precision).plus(-2.0, &cross);
        let sum = q.clone().plus_product(1.0, gain.h(), &cost, precision);
        let xe = e.map_or_else(|| x.clone(), |e| x.times(e, precision));
        let (sum, a_factor, e_factor) = if continuous {
            let e_factor = e.map(|_| x.times(&closed_loop, precision));
            (sum.plus_product(2.0, closed_loop.h(), &xe, precision), xe, e_factor)
        } else {
            let (sum, e_factor) = match e {
                Some(e) => (sum.plus_product(-1.0, e.h(), &xe, precision), Some(xe.scaled(-1.0))),
                None => (sum.plus(-1.0, &{ xe }), None),
            };
            let f = x.times(&closed_loop, precision);
            (sum.plus_product(1.0, closed_loop.h(), &f, precision), f, e_factor)
        };
        let reach = b.high.norm();
        let curvature = reach * (reach * weight_inverse.norm());
        let loop_noise = precision.unit(data.n) * weight_condition * reach * gain.high.norm();
        let feedback = Some(Feedback { gain, weight, weight_inverse, weight_condition, loop_noise, xb, e_factor });
        Some(Self { residual: sum.rounded_hermitian_part(), closed_loop, a_factor, feedback, curvature, determinant })
    }

    /// N, with F = X·N: E in the CARE and Ac in the DARE. `None` is the identity.
    pub fn trailing<'a>(&'a self, data: &'a Data<T>) -> Option<&'a Wide<T>> {
        match data.equation {
            Equation::Care => data.get(Block::E),
            Equation::Dare => Some(&self.closed_loop),
        }
    }

    /// Bᴴ·ΔX·N: the change of the gain that a change of X causes, before the weight's inverse.
    pub fn gain_response(&self, data: &Data<T>, change: &Wide<T>, precision: Precision) -> Wide<T> {
        let response = data[Block::B].h().times(change, precision);
        match self.trailing(data) {
            Some(trailing) => response.times(trailing, precision),
            None => response,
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
