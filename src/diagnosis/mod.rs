//! Why an equation has no stabilizing solution, in the terms of its plant.
//!
//! A cause is named only with its evidence: a vector that shows it in the caller's data, to within rounding.
//! That a solver has failed is no evidence.

mod crossing;
mod modes;
mod singular;
mod words;

use num_complex::Complex64;

pub use modes::{Mode, Probe, groups, on_boundary};
pub use singular::{singular_block, singular_weight};
pub use words::{boundary, eigenvalue, listed, states};

use crate::error::{Error, ErrorKind, error};
use crate::linalg::{EPS, Gather, Lu, Matrix, Precision, Scalar, Wide, least_singular_vector, product};
use crate::options::{Block, Equation};
use crate::problem::{Data, Pencil, balanced};

const OPTION: &str = "The option solution = RICSENS_MARGINAL ('marginal') asks for the solution with poles there";

/// What a solver has seen that suggests a cause.
#[derive(PartialEq)]
pub enum Symptom {
    /// The cost grows without end.
    Growth,
    /// The cost has settled, but the closed loop does not decay.
    Standstill,
    /// The cost rises and falls. This state and its costate are made of the modes that have not decayed.
    Wandering([Matrix<Complex64>; 2]),
}

/// The search for a cause in one problem.
pub struct Diagnosis<'a, T> {
    /// The data in the caller's units.
    pub original: &'a Data<T>,
    /// 1 if the stabilizing solution is wanted, and −1 if the anti-stabilizing one.
    pub side: f64,
}

impl<T: Scalar> Diagnosis<'_, T> {
    /// The relative change of the data that counts as rounding.
    fn rounding(&self) -> f64 {
        100.0 * self.original.n as f64 * EPS
    }

    fn wanted(&self) -> &'static str {
        if self.side > 0.0 { "no stabilizing solution" } else { "no anti-stabilizing solution" }
    }

    /// A cause so certain that no further attempt is worth its time. It holds entry by entry: exactly where
    /// attempts are cheap, and otherwise to within rounding.
    pub fn certain(&self, data: &Data<T>, symptom: &Symptom) -> Option<Error> {
        let tolerance = if data.is_small() { 0.0 } else { self.rounding() };
        match symptom {
            Symptom::Growth => return self.unreached(None, |mode, _| mode.entrywise <= tolerance),
            Symptom::Wandering(_) if data.is_small() => return None,
            Symptom::Wandering(survivor) => {
                let (mode, scale) = crossing::crossing(data, survivor, tolerance)?;
                return Some(self.boundary_eigenvalue(data, &mode, scale, false));
            }
            Symptom::Standstill => {}
        }
        let mode = Probe::of_cost(data, [0.0; 2])?.on_boundary(&[]).find(|mode| mode.entrywise <= tolerance)?;
        // Rounding can have left the mode a positive weight, and with it a stabilizing solution.
        let complex = |matrix: &Matrix<T>| matrix.map(T::to_complex);
        let (q, vector) = (&data[Block::Q], Wide::from(mode.vector.clone()));
        let image =
            Wide { high: complex(&q.high), low: q.low.as_ref().map(complex) }.times(&vector, Precision::Entrywise);
        let weight = vector.h().times(&image, Precision::Entrywise).high[(0, 0)].re;
        // So can a negative one, if G is indefinite; where attempts are cheap, they decide.
        let weight = if data.is_small() { weight.abs() } else { weight };
        (weight <= 1e-28 * q.high.max_norm()).then(|| self.unseen(data, &mode))
    }

    /// The cause, if one is found. `data` are the balanced ones.
    pub fn cause(&self, data: &Data<T>) -> Option<Error> {
        if data.n == 0 {
            let is_singular = data.is_plant() && Lu::with_inverse(&data[Block::R].high).is_none();
            return is_singular.then(|| singular_block(data, Block::R));
        }
        let unseen = || {
            let probe = Probe::of_cost(data, [0.0; 2])?;
            let mode = probe.on_boundary(&[]).find(|mode| mode.defect.min(mode.entrywise) <= self.rounding())?;
            Some(self.unseen(data, &mode))
        };
        self.infinite_pole(data).or_else(|| self.not_stabilizable()).or_else(unseen).or_else(|| self.in_pencil(data))
    }

    /// A mode that is not stable, and that no input reaches.
    pub fn not_stabilizable(&self) -> Option<Error> {
        self.unreached(None, |mode, in_callers_units| {
            mode.entrywise <= self.rounding()
                || (mode.defect <= self.rounding() && in_callers_units() <= self.rounding())
        })
    }

    /// Looks at `place`, in the caller's units, or everywhere. Reach is judged from A, B and E alone, in units that
    /// the cost does not enter. `holds` gets a mode, and its defect in the caller's units.
    fn unreached(&self, place: Option<Complex64>, holds: impl Fn(&Mode, &dyn Fn() -> f64) -> bool) -> Option<Error> {
        let plant = self.original.without_cost();
        let data =
            balanced(&plant).ok().and_then(|scaling| plant.scaled(scaling)).filter(|data| !data.lossy).unwrap_or(plant);
        let (probe, time) = (Probe::of_inputs(&data), crate::linalg::times_power_of_two(1.0, data.scaling.time));
        let own = std::cell::LazyCell::new(|| Probe::of_inputs(self.original));
        // Balancing can raise rounding errors to the size of real couplings. Evidence that holds entry by entry in the
        // caller's units holds in all.
        let confirmed = |mode: Mode| {
            let in_callers_units = std::cell::LazyCell::new(|| own.at(mode.value / time));
            if holds(&mode, &|| in_callers_units.defect) {
                return Some((mode, &data, probe.scale()));
            }
            (!data.is_small()
                && mode.defect <= 1e-4
                && holds(&Mode { defect: f64::INFINITY, ..in_callers_units.clone() }, &|| f64::INFINITY))
            .then(|| (in_callers_units.clone(), self.original, own.scale()))
        };
        let (mode, data, scale) = match place {
            Some(place) => confirmed(probe.at(place.conj() * time)),
            // An integrator needs no eigenvalues, which are costly at a large order.
            None => (!data.is_small())
                .then(|| confirmed(probe.at(f64::from(data.equation == Equation::Dare).into())))
                .flatten()
                .or_else(|| probe.not_inside(self.side).find_map(confirmed)),
        }?;
        let (value, states) =
            (eigenvalue(data, mode.value.conj(), scale), states(mode.vector.column(0), &data.scaling.equations));
        let lead = match (data.is_filter, self.side > 0.0) {
            (_, false) => self.wanted(),
            (true, _) => "no stable filter",
            (false, _) => "not stabilizable",
        };
        let fault = match (data.is_filter, data.is_plant()) {
            (true, _) => "is not detectable from C",
            (_, true) => "is not reached by any input of B",
            _ => "is not reached by any input of G",
        };
        Some(error!(
            NotStabilizable,
            "{lead}: the mode at {value}, {states}, {fault}, to within {:.0e}",
            self.rounding()
        ))
    }

    /// The refusal for a mode on the boundary that the cost does not see. If no input reaches it either, that is
    /// the better explanation, since no weight would help.
    fn unseen(&self, data: &Data<T>, mode: &Mode) -> Error {
        let place = mode.value * crate::linalg::times_power_of_two(1.0, -data.scaling.time);
        self.unreached(Some(place), |mode, _| mode.entrywise <= self.rounding()).unwrap_or_else(|| {
            let (value, states) =
                (eigenvalue(data, mode.value, 0.0), states(mode.vector.column(0), &data.scaling.states));
            let (fault, boundary) = (unseen_words(data, mode.entrywise <= self.rounding()), boundary(data.equation));
            let option = if self.side > 0.0 { format!(". {OPTION}") } else { String::new() };
            error!(
                Boundary,
                "{}: the mode at {value}, {states}, {fault} and lies on the {boundary}{option}",
                self.wanted()
            )
        })
    }

    /// An anti-stabilizing closed loop is regular, and the DARE's is a multiple of A − BR⁻¹Sᴴ.
    fn infinite_pole(&self, data: &Data<T>) -> Option<Error> {
        use Block::{A, B, R, S};
        let n = data.n;
        let entry = |i: usize, j: usize| match (i < n, j < n) {
            (true, true) => data[A].high[(i, j)],
            (true, false) => data[B].high[(i, j - n)],
            (false, true) => data.rounded(S).map_or(T::ZERO, |s| s[(j, i - n)].conjugate()),
            (false, false) => data[R].high[(i - n, j - n)],
        };
        let is_singular = || Lu::with_inverse(&Matrix::from_fn(n + data.m, n + data.m, entry)).is_none();
        (self.side < 0.0 && data.equation == Equation::Dare && is_singular()).then(|| {
            let name = if data.get(S).is_some() { "[A B; S' R]" } else if Lu::with_inverse(&data[A].high).is_none() { "A" } else { "R" };
            error!(Singular, "this DARE has no anti-stabilizing solution: {name} is singular to working precision, so a pole would be infinite")
        })
    }

    /// The refusal for a `mode` of the pencil that has this `scale`.
    fn boundary_eigenvalue(&self, data: &Data<T>, mode: &Mode, scale: f64, is_multiple: bool) -> Error {
        let (value, states) =
            (eigenvalue(data, mode.value * scale, scale), states(mode.vector.column(0), &data.scaling.states));
        let source = if data.equation == Equation::Care { "Hamiltonian" } else { "symplectic pencil" };
        let option = if is_multiple && self.side > 0.0 { format!(". {OPTION}") } else { String::new() };
        let boundary = boundary(data.equation);
        error!(
            Boundary,
            "{}: the {source} has the eigenvalue {value}, {states}, on the {boundary} to working precision{option}",
            self.wanted()
        )
    }

    /// What the pencil shows: eigenvalues on the boundary, or a subspace that gives no finite X.
    fn in_pencil(&self, data: &Data<T>) -> Option<Error> {
        let (n, pencil) = (data.n, Pencil::new(data).normalized(0.0));
        let qz = pencil.ordered(self.side)?;
        let vanishes = |(alpha, beta): &(Complex64, Complex64)| alpha.norm().max(beta.norm()) <= 1e-14;
        if data.equation == Equation::Dare
            && data.is_plant()
            && qz.eigenvalues.iter().any(vanishes)
            && Lu::with_inverse(&data[Block::R].high).is_none()
        {
            return Some(singular::undetermined_gain(data));
        }
        let values = qz.quotients();
        let tested = on_boundary(data.equation, groups::<T>(&values, 1.0), 1.0)
            .take(24)
            .map(|group| (Mode::at(&pencil.left, &pencil.right, group.mean), group.count));
        if let Some((mode, count)) = { tested }.find(|(mode, _)| mode.defect <= self.rounding()) {
            // Balancing raises a faint weight, which in the caller's units is the plainer cause.
            let place = mode.value * crate::linalg::times_power_of_two(pencil.scale, -data.scaling.time);
            if let Some(faint) =
                Probe::of_cost(self.original, [0.0; 2]).map(|probe| probe.at(place)).filter(|mode| mode.defect <= EPS)
            {
                return Some(self.unseen(self.original, &faint));
            }
            return Some(self.boundary_eigenvalue(data, &mode, pencil.scale, count > 1));
        }
        let graph = Matrix::from(qz.right.view().block(0..n, 0..n)).adjoint();
        let direction = least_singular_vector(&graph);
        let reach = product(&graph, &direction).norm();
        (qz.selected == Some(n) && reach <= 1e-7).then(|| {
            let states = states(&direction.as_slice().iter().map(|entry| entry.to_complex()).gather(), &data.scaling.equations);
            error!(NoConvergence, "no solution was found: X grows without limit at or very near these data, {states}, as it does at the optimal gamma of an H-infinity design or where a mode is barely reached")
        })
    }
}

/// A refusal to a caller who asked for a marginal solution too.
pub fn without_marginal(cause: Error) -> Error {
    match cause.kind() {
        ErrorKind::Boundary => error!(
            Boundary,
            "{}. No Hermitian solution with poles there was found",
            cause.message().trim_end_matches(OPTION).trim_end_matches(". ")
        ),
        _ => cause,
    }
}

/// What is wrong with a mode that the cost misses, exactly or nearly.
pub fn unseen_words<T>(data: &Data<T>, is_exact: bool) -> &'static str {
    match (data.is_filter, is_exact) {
        (true, true) => "is not excited by the noise",
        (true, false) => "is not excited by the noise beyond the level of rounding",
        (false, true) => "is not seen by Q (it is undetectable)",
        (false, false) => "is not seen by Q beyond the level of rounding",
    }
}
