//! The data of an equation.

use super::ball::{Ball, Effort};
use crate::linalg::Dense;
use crate::options::Equation;

/// The data of an equation, each block in a ball. G, Q and R stand for Hermitian matrices.
pub struct Given<M: Dense> {
    /// Continuous or discrete.
    pub equation: Equation,
    /// 1 for the stabilizing solution, and −1 for the anti-stabilizing one.
    pub side: f64,
    /// A.
    pub a: Ball<M>,
    /// B, or G.
    pub input: Ball<M>,
    /// Q.
    pub q: Ball<M>,
    /// What only the plant form has.
    pub plant: Option<Plant<M>>,
    /// E and Eᴴ, unless they are the identity, as they are in the G form.
    pub e: Option<[Ball<M>; 2]>,
}

/// See [`Given`].
pub struct Plant<M: Dense> {
    /// Bᴴ.
    pub b_adjoint: Ball<M>,
    /// R.
    pub r: Ball<M>,
    /// Sᴴ, unless it is zero.
    pub s_adjoint: Option<Ball<M>>,
}

impl<M: Dense> Given<M> {
    /// Whether this is the G form of the DARE, whose closed loop is a quotient.
    #[inline(always)]
    pub fn is_quotient(&self) -> bool {
        self.plant.is_none() && self.equation == Equation::Dare
    }

    /// M at a Hermitian `y`. `None` for the identity.
    #[inline(always)]
    pub(super) fn divisor(&self, y: &Ball<M>, effort: Effort) -> Option<Ball<M>> {
        match (&self.plant, self.equation) {
            (None, Equation::Care) => None,
            (None, Equation::Dare) => Some(self.input.times(y, effort).shifted(1.0)),
            (Some(plant), Equation::Care) => Some(plant.r.clone()),
            (Some(plant), Equation::Dare) => {
                let mut divisor = plant.r.clone();
                divisor.add_product(1.0, &plant.b_adjoint, &y.times(&self.input, effort), effort);
                Some(divisor)
            }
        }
    }

    /// About M times the gain at `y`, or times the closed loop where that is a quotient.
    #[inline(always)]
    pub fn dividend(&self, y: &M) -> M {
        let Some(plant) = &self.plant else { return self.a.high.clone() };
        let (half, e) = (plant.b_adjoint.high.times(y), self.e.as_ref().map(|[e, _]| e));
        let trailing = if self.equation == Equation::Care { e } else { Some(&self.a) };
        let whole = if let Some(trailing) = trailing { half.times(&trailing.high) } else { half };
        plant.s_adjoint.iter().fold(whole, |whole, cross| whole.plus(1.0, &cross.high))
    }
}
