//! How small the radii must be for status OK, and how small they are wanted.

use crate::linalg::{CLOSE_ORDER, Dense, EPS, Field, largest, vectorized};
use crate::proof::Effort;

/// The largest error bound that a solution may have without a warning, unless the caller asks for another.
const LAST_DIGIT: f64 = 1e-14;
/// That of its gain may be this many times larger, but must leave half as many digits.
const GAIN_ALLOWANCE: f64 = 1e6;
/// Up to this order, products term by term are as quick as sliced ones.
const TERMWISE_ORDER: usize = 32;

/// How many times too large the radii are.
#[derive(Clone, Copy)]
pub struct Shortfall {
    /// For status OK: those of X, and those of K.
    pub needed: [f64; 2],
    /// For a correctly rounded result whose small entries keep their digits.
    pub wanted: f64,
}

impl Shortfall {
    /// Whether the radii are small enough for status OK.
    pub fn is_enough(&self) -> bool {
        self.needed.iter().all(|&needed| needed <= 1.0)
    }
}

/// What is asked of the radii.
pub struct Goal<M: Dense> {
    /// The caller's accuracy, or 0 for the last digit.
    pub accuracy: f64,
    /// Whether each entry is wanted to its own digits.
    pub is_entrywise: bool,
    /// Whether the closed loop at the result is wanted too, and not only its errors.
    pub keeps_loop: bool,
    /// The factors from the scaled X and K to the caller's, each up to a constant.
    pub units: Option<[M::Real; 2]>,
}

/// The largest error bounds of X and of K for status OK.
pub fn limits(accuracy: f64) -> [f64; 2] {
    let limit = if accuracy == 0.0 { LAST_DIGIT } else { accuracy.max(1e-15) };
    [limit, (GAIN_ALLOWANCE * limit.max(LAST_DIGIT)).min(limit.sqrt())]
}

/// The efforts that are tried in turn at order `n`.
pub fn efforts<M: Dense>(n: usize) -> &'static [Effort] {
    const fn sliced(slices: usize, is_sharp: bool) -> Effort {
        Effort { terms: 2, is_sharp, slices }
    }
    const CLOSE: [Effort; 4] = [Effort::terms(1), Effort::terms(2), Effort::terms(3), Effort::terms(4)];
    const LARGE: [Effort; 6] =
        [sliced(3, false).plain(), sliced(3, false), sliced(4, true), CLOSE[1], CLOSE[2], CLOSE[3]];
    const MIDDLE: [Effort; 5] = [CLOSE[0], sliced(3, false), CLOSE[1], CLOSE[2], CLOSE[3]];
    match n {
        _ if M::IS_FIXED => &CLOSE[..2],
        ..=TERMWISE_ORDER => &CLOSE,
        _ if n <= CLOSE_ORDER => &MIDDLE,
        _ => &LARGE,
    }
}

impl<M: Dense> Goal<M> {
    /// The largest radius over the largest entry, in the caller's units.
    #[inline(always)]
    fn in_units(&self, which: usize, value: &M, radius: &M::Real) -> Option<f64> {
        let units = self.units.as_ref()?[which].stored();
        let worst = largest(radius.stored().iter().zip(units).map(|(radius, unit)| radius * unit));
        let top = largest(value.stored().iter().zip(units).map(|(value, unit)| value.largest_part() * unit));
        (worst > 0.0).then(|| worst / top)
    }

    /// The same in scaled units.
    #[inline(always)]
    fn scaled(value: &M, radius: &M::Real) -> f64 {
        if value.stored().is_empty() { 0.0 } else { radius.top() / value.top() }
    }

    /// The shortfall of X alone.
    pub fn of_solution(&self, x: &M, radius: &M::Real) -> Shortfall {
        vectorized(
            #[inline(always)]
            || {
                let (n, scaled) = (x.shape().0, Self::scaled(x, radius));
                let relative = self.in_units(0, x, radius).unwrap_or(scaled);
                // The rest of the limit goes to the rounding of X, and to clearing its dust.
                let needed = relative / (0.95 * limits(self.accuracy)[0] - 2.5 * EPS);
                if self.accuracy > 0.0 {
                    return Shortfall { needed: [needed, 0.0], wanted: needed };
                }
                // A radius is the worst case, which at a large order lies far above the error.
                let is_close = n <= CLOSE_ORDER;
                let mut wanted = relative.max(scaled) / if is_close { EPS / 8.0 } else { 16.0 * EPS };
                if self.is_entrywise {
                    // An entry is pursued down to a `floor` below its diagonal neighbours, and they down to `least`.
                    let (diagonal, beside, floor, least) = match n {
                        ..=TERMWISE_ORDER => (EPS / 8.0, EPS / 8.0, 1e-32, 1e-30),
                        _ if is_close => (EPS / 8.0, 1e-13, 1e-32, 1e-30),
                        _ => (32.0 * EPS, 1e-4, 1e-21, 1e-8),
                    };
                    let (mut roots, least) = (M::Real::zeros(n, 1), least * x.top());
                    (0..n).for_each(|i| *roots.at_mut(i, 0) = (floor * x.at(i, i).size().max(least)).sqrt());
                    for j in 0..n {
                        let entries = x.stored_column(j).iter().zip(radius.stored_column(j)).zip(roots.stored());
                        let ratio = |share: f64, size: f64, radius: f64, root: f64| {
                            if size == 0.0 { 0.0 } else { radius / (share * size + root * roots.at(j, 0)) }
                        };
                        let own = ratio(diagonal, x.at(j, j).size(), radius.at(j, j), roots.at(j, 0));
                        let others = entries.map(|((entry, radius), root)| ratio(beside, entry.size(), *radius, *root));
                        wanted = wanted.max(own).max(largest(others));
                    }
                }
                Shortfall { needed: [needed, 0.0], wanted: wanted.max(needed) }
            },
        )
    }

    /// The shortfall of K alone. In the caller's units, where the noise in a zero entry can outweigh the rest,
    /// half the digits are enough. A gain that is exactly zero has no relative accuracy, and needs none.
    pub fn of_gain(&self, gain: &M, radius: &M::Real) -> Shortfall {
        vectorized(
            #[inline(always)]
            || {
                let (top, scaled) = (gain.top(), Self::scaled(gain, radius));
                let ([limit, gain_limit], relative) =
                    (limits(self.accuracy), self.in_units(1, gain, radius).unwrap_or(0.0));
                let needed = if top == 0.0 { 0.0 } else { 2.0 * (scaled / gain_limit).max(relative / limit.sqrt()) };
                if self.accuracy > 0.0 || top == 0.0 {
                    return Shortfall { needed: [0.0, needed], wanted: needed };
                }
                let is_close = gain.shape().1 <= CLOSE_ORDER;
                let mut wanted = relative.max(scaled) / if is_close { EPS / 2.0 } else { 1024.0 * EPS };
                if self.is_entrywise && is_close {
                    let share = if gain.shape().1 <= TERMWISE_ORDER { EPS } else { 1e-12 };
                    let entries = gain.stored().iter().zip(radius.stored()).filter(|(entry, _)| entry.size() != 0.0);
                    wanted = wanted
                        .max(largest(entries.map(|(entry, radius)| radius / (share * entry.size() + 1e-31 * top))));
                }
                Shortfall { needed: [0.0, needed], wanted }
            },
        )
    }
}
