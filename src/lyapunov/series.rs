//! The stable operator inverted by Smith's squared series, in products alone.
//!
//! With a contraction P and a factor W, L(Y) = C reads Y − PᴴYP = −κ·WᴴCW:
//!
//! ```text
//! discrete     W = E⁻¹,            P = Ac·W,          κ = 1
//! continuous   W = (pE − Ac)⁻¹,    P = 2p·E·W − I,    κ = 2p
//! ```
//!
//! For a loop with every pole beyond the boundary, p is negative, or Ac and E change places and κ = −1.
//! Each of P, P², P⁴, … doubles the number of terms summed. Where few are needed that is far quicker than
//! a Schur form, though not backward stable.

use arrayvec::ArrayVec;

use super::{Side, few_entries};
use crate::linalg::{Dense, Field, Form, Gather, Matrix, Random, Scalar, hermitian_product, multiply, vectorized};
use crate::options::Equation;

/// The most squarings that any series takes. They serve a pole within 1e-8 of the boundary.
pub const MOST_SQUARINGS: usize = 32;

/// The powers of one closed loop.
pub struct Series<M> {
    /// Each power with its squared Frobenius norm, which bounds the share of the sum that it adds.
    powers: ArrayVec<(M, f64), MOST_SQUARINGS>,
    factor: Option<M>,
    scale: f64,
}

impl<M: Dense> Series<M> {
    /// A series that has not been [`prepared`](Self::prepare).
    pub fn new() -> Self {
        Self { powers: ArrayVec::new(), factor: None, scale: 1.0 }
    }

    /// Squares until the rest of the series is below `tolerance`. `None` if `limit` powers are too few, or if a
    /// trial says that they will be.
    pub fn prepare(
        &mut self,
        (equation, side): (Equation, f64),
        closed_loop: &M,
        e: Option<&M>,
        limit: usize,
        tolerance: f64,
    ) -> Option<()> {
        self.powers.clear();
        let (numerator, divisor) =
            if equation == Equation::Dare && side < 0.0 { (e, Some(closed_loop)) } else { (Some(closed_loop), e) };
        let inverse = if let Some(divisor) = divisor { Some(divisor.clone().inverse()?) } else { None };
        vectorized(
            #[inline(always)]
            || {
                let mut power = match (numerator, &inverse) {
                    (Some(numerator), Some(inverse)) => numerator.times(inverse),
                    (numerator, inverse) => numerator.or(inverse.as_ref())?.clone(),
                };
                (self.factor, self.scale) = (inverse, -side);
                let (n, is_limited) = (power.shape().0, !M::IS_FIXED && limit < MOST_SQUARINGS);
                let is_on_trial = is_limited && n > 32;
                let is_quick = |step: &dyn Fn(M) -> M| dies_out(n, step, 1 << limit, tolerance);
                if equation == Equation::Care {
                    // No pole takes the mean eigenvalue further inside than its damping, nor a spread further than its root.
                    let least = -tolerance.ln() / f64::from(2 << limit.min(20));
                    let damping = || {
                        (0..n).map(|i| power.at(i, i).real()).sum::<f64>().abs() / (n as f64 * power.squares()).sqrt()
                    };
                    // At a large order the trial costs two factorizations, and only clustered poles repay it.
                    (!is_limited || damping() >= if n < 400 { least / 8.0 } else { 0.7 }).then_some(())?;
                    let inverse_squares = if is_on_trial {
                        0.75 * random::<M>(n, 4).divided(&power.clone().factored()?).squares()
                    } else {
                        power.clone().inverse()?.squares()
                    };
                    let spread = (power.squares() * inverse_squares).sqrt() / n as f64;
                    (!is_limited || 8.0 >= least * spread.sqrt()).then_some(())?;
                    let pole = side * (power.squares() / inverse_squares).sqrt().sqrt();
                    let shifted = power.mapped(|entry| -entry).shifted(pole);
                    let resolvent = if is_on_trial {
                        let factors = shifted.factored()?;
                        let step = |vector: M| vector.clone().plus(-2.0 * pole, &vector.divided(&factors));
                        is_quick(&step).then(|| M::identity(n).divided(&factors))?
                    } else {
                        shifted.inverse()?
                    };
                    power = resolvent.clone().mapped(|entry| entry * (2.0 * pole)).shifted(-1.0);
                    self.factor =
                        Some(if let Some(inverse) = &self.factor { inverse.times(&resolvent) } else { resolvent });
                    self.scale = -2.0 * pole;
                } else if is_on_trial && !is_quick(&|vector| power.times(&vector)) {
                    return None;
                }
                loop {
                    let share = power.squares();
                    if share <= tolerance {
                        return Some(());
                    }
                    if share.is_nan() || share > 1e16 || self.powers.len() == limit.min(MOST_SQUARINGS) {
                        return None;
                    }
                    if share * share <= tolerance {
                        self.powers.push((power, share));
                        return Some(());
                    }
                    let square = power.times(&power).flushed();
                    self.powers.push((std::mem::replace(&mut power, square), share));
                }
            },
        )
    }

    /// Solves for Y, to about a relative `tolerance`. Set `hermitian` only if C is; Y then is too, exactly.
    pub fn solve(&self, side: Side, c: &M, hermitian: bool, tolerance: f64) -> M {
        vectorized(
            #[inline(always)]
            || {
                let mut y = c.clone().mapped(|entry| entry * self.scale);
                if let (Some(factor), Side::Plain) = (&self.factor, side) {
                    y = plus_term(M::zeros(c.shape().0, c.shape().0), factor, Some(&y), side, hermitian);
                }
                self.summed(y, 0, side, hermitian, tolerance)
            },
        )
    }

    /// The solution, from the sum that the powers before `first` have made.
    #[inline(always)]
    fn summed(&self, mut y: M, first: usize, side: Side, hermitian: bool, tolerance: f64) -> M {
        for (power, share) in &self.powers[first..] {
            if *share <= tolerance {
                break;
            }
            y = plus_term(y, power, None, side, hermitian);
        }
        if let (Some(factor), Side::Adjoint) = (&self.factor, side) {
            y = plus_term(M::zeros(y.shape().0, y.shape().0), factor, Some(&y), side, hermitian);
        }
        if hermitian && M::IS_FIXED { y.mirrored() } else { y }
    }
}

impl<T: Scalar> Series<Matrix<T>> {
    /// The adjoint's solution, if the Hermitian C probes a single entry. The first powers then act on a thin factor.
    pub fn solve_probe(&self, c: &Matrix<T>) -> Option<Matrix<T>> {
        let (n, entries) = (c.rows(), few_entries(c).filter(|_| c.rows() > 16)?);
        let states = entries.iter().flatten().map(|((i, _), _)| *i).gather();
        let (core, rank) = (c.select(&states, &states).scaled(self.scale), states.len());
        let (mut thin, mut used) = (Matrix::from_fn(n, rank, |i, k| T::from_real(f64::from(i == states[k]))), 0);
        for (power, _) in self.powers.iter() {
            let (cols, known) = (thin.cols(), thin.view());
            if cols >= n {
                break;
            }
            let mut wider = Matrix::zeros(n, 2 * cols);
            let (mut left, right) = wider.view_mut().split_cols(cols);
            left.copy_from(known);
            multiply(1.0, power, known, 0.0, right);
            (thin, used) = (wider, used + 1);
        }
        let mut weighted = Matrix::zeros(n, thin.cols());
        for (j, k) in (0..thin.cols()).flat_map(|j| (0..rank).map(move |k| (j, k))) {
            let (entries, weight) = (weighted.column_mut(j).iter_mut(), core[(k, j % rank)]);
            entries.zip(thin.column(j - j % rank + k)).for_each(|(sum, entry)| *sum += *entry * weight);
        }
        Some(self.summed(hermitian_product(&weighted, thin.h()), used, Side::Adjoint, true, 0.0))
    }
}

/// Parts that are uniform between −1 and 1.
fn random<M: Dense>(rows: usize, cols: usize) -> M {
    M::copy_of(Random::new(0).matrix::<M::Entry>(rows, cols).view())
}

/// Whether `count` steps of a contraction look like taking a random vector's squared norm below `tolerance`. Only as
/// many are taken as cost about one product of matrices, and the rest are thought to shrink it as the last ones did.
fn dies_out<M: Dense>(n: usize, step: &dyn Fn(M) -> M, count: i32, tolerance: f64) -> bool {
    const STRIDE: i32 = 6;
    let stride = |vector: M| (0..STRIDE).fold(vector, |vector, _| step(vector));
    let mut vector = stride(random(n, 1));
    (2..=(n as i32 / 128).max(2)).all(|strides| {
        let before = vector.squares().max(f64::MIN_POSITIVE);
        vector = stride(vector.clone());
        let left = f64::from(count - strides * STRIDE).max(0.0) / f64::from(STRIDE);
        vector.squares() * (vector.squares() / before).powf(left) <= tolerance
    })
}

/// `sum` + PᴴYP, or for the adjoint `sum` + P·Y·Pᴴ, where Y is `sum` unless it is given.
#[inline(always)]
fn plus_term<M: Dense>(mut sum: M, power: &M, y: Option<&M>, side: Side, hermitian: bool) -> M {
    if side == Side::Plain {
        let half = y.unwrap_or(&sum).times(power);
        sum.add_product(1.0, Form::Adjoint, power, &half, hermitian);
    } else {
        let half = power.times(y.unwrap_or(&sum));
        sum.add_product(1.0, Form::ByAdjoint, &half, power, hermitian);
    }
    // A small product is formed whole, and its rounding errors can wait for the end.
    if hermitian && !M::IS_FIXED { sum.mirrored() } else { sum }
}
