//! First solutions. They may be wrong, and may use any heuristic.

mod course;
pub mod doubling;
mod tail;
mod thin;

use crate::diagnosis::Symptom;
use crate::error::Result;
use crate::linalg::{Lu, Matrix, Scalar, product};
use crate::options::{Block, Equation, Progress};
use crate::problem::{Data, Pencil};
use crate::proof::Given;

/// Is told of a symptom, and may end the work with its cause.
pub type Watch<'a> = &'a mut dyn FnMut(Symptom) -> Result<()>;

/// The ways to a first solution.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// Doubling.
    Doubling,
    /// Doubling with small shifts of Q and R.
    NudgedDoubling,
    /// The ordered QZ algorithm. It is slow, but inverts none of A, R and E, and assumes nothing definite.
    Pencil,
}

impl Start {
    /// All, in the order in which they are tried.
    pub const ALL: [Self; 3] = [Self::Doubling, Self::NudgedDoubling, Self::Pencil];

    /// An approximate solution, if this way finds one. With it comes the number of squarings that a series for its
    /// closed loop would take, if that is known.
    pub fn run<T: Scalar>(
        self,
        data: &Data<T>,
        given: &Given<Matrix<T>>,
        watch: Watch<'_>,
        progress: Progress<'_>,
    ) -> Result<Option<(Matrix<T>, Option<usize>)>> {
        let first = match self {
            _ if data.n == 0 => Some((Matrix::zeros(0, 0), Some(0))),
            Self::Pencil => from_pencil(data, given.side).map(|x| (x, None)),
            _ if given.side < 0.0 && data.equation == Equation::Dare => None,
            _ => doubling::first_solution(given, self == Self::NudgedDoubling, watch, progress)?
                .map(|(x, steps)| (x, (self == Self::Doubling).then_some(steps))),
        };
        Ok(first.filter(|(x, _)| x.is_finite()))
    }
}

/// From the deflating subspace of the stable eigenvalues, or with a negative `side` of the others, if it is a graph.
fn from_pencil<T: Scalar>(data: &Data<T>, side: f64) -> Option<Matrix<T>> {
    let (n, qz) = (data.n, Pencil::new(data).ordered(side)?);
    let basis = (qz.selected == Some(n)).then_some(qz.right)?;
    let (states, costates) = (basis.view().block(0..n, 0..n), basis.view().block(n..2 * n, 0..n));
    let states = data.rounded(Block::E).map_or_else(|| states.into(), |e| product(e, states));
    Some(Lu::new(states.adjoint())?.solve(Matrix::from(costates).adjoint()).hermitian_part())
}
