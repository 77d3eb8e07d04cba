//! Centres and witnesses, which are Hermitian to the last bit.

use super::ball::{Ball, Effort};
use crate::linalg::Dense;

/// An exactly Hermitian matrix: a ball with no radius.
#[derive(Clone)]
pub struct Hermitian<M: Dense>(Ball<M>);

impl<M: Dense> Hermitian<M> {
    /// The matrix with the upper triangle of the midpoint.
    pub fn new(ball: Ball<M>) -> Self {
        Self(ball.midpoint().mirrored())
    }

    /// The matrix.
    pub fn ball(&self) -> &Ball<M> {
        &self.0
    }

    /// Moves the matrix out, and leaves an empty one.
    pub fn take(&mut self) -> Ball<M> {
        self.0.take()
    }

    /// Adds about the Hermitian matrix with the upper triangle of `step`, and returns a ball that holds the change:
    /// the step, less what the terms could not hold. Twin entries meet the same operations, and so stay conjugate.
    pub fn advance(&mut self, step: M, effort: Effort) -> Ball<M> {
        let mut change = Ball::from(step.mirrored());
        self.0.add(1.0, &change, effort);
        change.radius = self.0.radius.take();
        change
    }
}
