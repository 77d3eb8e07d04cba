//! What is timed on one problem, and how each answer is checked.

use std::collections::HashMap;
use std::hint::black_box;

use ricsens::internals::{Random, Schur, Triangular, product};
use ricsens::{Analysis, Block, Complex64, Equation, Kind, Matrix, Measure, Method, Of, Options, Problem, Scalar};

use crate::Result;
use crate::call::{self, Call, Routine};
use crate::measure::{Cost, Work, race};
use crate::peer::{self, Solver, succeeded};
use crate::problems::{Case, Data, distance, gram, normal};
use crate::settings::{Job, Settings};

/// One timed call. They run in this order, so ours and SLICOT's alternate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Task {
    Solve,
    Sb02rd,
    Sb02pd,
    Audit,
    PeerBoth,
    OurBoth,
    Sce,
    PeerCondition,
    Triangular,
    PeerTriangular,
    Gemm,
    Complex,
    Plant,
    Schur,
    Estimate,
}

impl Task {
    fn is_peer(self) -> bool {
        matches!(self, Self::Sb02rd | Self::Sb02pd | Self::PeerBoth | Self::PeerCondition | Self::PeerTriangular)
    }

    fn needed_by(job: Job) -> &'static [Self] {
        match job {
            Job::Solve => &[Self::Solve, Self::Sb02rd, Self::Sb02pd, Self::PeerBoth],
            Job::Audit => &[Self::Audit, Self::PeerBoth],
            Job::Sce => &[Self::Sce, Self::PeerCondition],
            Job::Slicot => &[Self::OurBoth, Self::PeerBoth],
            Job::Triangular => &[Self::Triangular, Self::PeerTriangular, Self::Gemm],
            Job::Forms => &[Self::Solve, Self::Complex, Self::Plant],
            Job::Phases => &[Self::Solve, Self::Audit, Self::Schur, Self::Estimate],
            Job::Exact | Job::Kernels | Job::Refusals | Job::Models | Job::Script(_) => &[],
        }
    }
}

/// The measurements on one problem.
pub struct Sample {
    pub case: Case,
    pub costs: HashMap<Task, Cost>,
    /// Where SLICOT failed.
    pub notes: Vec<String>,
}

impl Sample {
    pub fn seconds(&self, task: Task) -> Option<f64> {
        self.costs.get(&task).map(|cost| cost.seconds)
    }
}

/// The relative error put into the given X: about what a backward stable solver leaves.
const GIVEN_ERROR: f64 = 1e-13;
/// Two solvers agree if their answers are this close.
const AGREEMENT: f64 = 1e-6;
/// The same for SB02PD, which loses digits on lightly damped problems. Leaving it out there would flatter us.
const ROUGH_AGREEMENT: f64 = 1e-3;

fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

/// Compares all entries on the first call. Repeats are not compared, so that the best time is free of it.
fn checker(reference: &Matrix<f64>, tolerance: f64) -> impl FnMut(&Matrix<f64>) -> Result<()> {
    let mut first = true;
    move |x| require(!std::mem::take(&mut first) || distance(x, reference) <= tolerance, "the answers differ")
}

pub fn vouched<T: Scalar>(analysis: ricsens::Result<Analysis<T>>) -> Result<Analysis<T>> {
    let analysis = analysis?;
    analysis.warning().map_or(Ok(()), Err)?;
    Ok(analysis)
}

pub fn estimate<T: Scalar>(analysis: &Analysis<T>) -> Result<()> {
    let mixed = analysis.condition(Of::Solution, Measure::Mixed, Method::Estimate, &Options::default())?;
    require(mixed > 0.0 && mixed.is_finite(), "the estimate of m is not a positive number")
}

fn solve<T: Scalar>(problem: &Problem<'_, T>) -> Result<()> {
    estimate(&vouched(problem.solve(&Options::default()))?)
}

/// The inputs of every task.
struct Inputs {
    case: Case,
    data: Data<f64>,
    analysis: Analysis<f64>,
    given: Matrix<f64>,
    given_error: f64,
    closed_loop: Matrix<f64>,
    triangular: Triangular<f64>,
    rhs: Matrix<f64>,
    solved_rhs: Matrix<f64>,
}

impl Inputs {
    fn new(case: Case) -> Result<Self> {
        let (data, n, mut random) = (Data::new(case), case.n, Random::new(1));
        let analysis = vouched(data.g_form().solve(&Options::default()))?;
        let (x, noise) = (analysis.solution(), normal::<f64>(&mut random, n, n, GIVEN_ERROR));
        let given = Matrix::from_fn(n, n, |i, j| x[(i, j)] * (1.0 + noise[(i.min(j), i.max(j))]));
        let (given_error, closed_loop) = (distance(x, &given), data.closed_loop(x));
        let form = Schur::new(closed_loop.clone()).ok_or("no Schur form")?.form;
        let triangular = Triangular { equation: case.equation, form, triangle: None };
        let rhs = gram(&normal(&mut random, n, n, 1.0));
        let mut solved_rhs = rhs.clone();
        triangular.solve(&mut solved_rhs, true);
        Ok(Self { case, data, analysis, given, given_error, closed_loop, triangular, rhs, solved_rhs })
    }

    /// Whether `bound` covers the given X's error, which is known up to the solution's own.
    fn covers(&self, bound: f64) -> Result<()> {
        require(bound >= self.given_error - 2.0 * self.analysis.forward_error(), "the bound is below the error")
    }

    fn estimator(&self, routine: Routine, job: u8) -> Work<'_> {
        let Data { a, g, q, .. } = &self.data;
        let mut call = Call::new(&[job, b'N', b'N', b'U', b'O'], [a, g, q, &self.given]);
        Box::new(move || {
            succeeded(call.run(routine).info)?;
            require(call.rcond > 0.0 && call.sep > 0.0, "RCOND or SEP is not positive")?;
            if job == b'B' { self.covers(call.ferr) } else { Ok(()) }
        })
    }

    fn work(&self, task: Task) -> Work<'_> {
        let (Data { a, b, g, q, .. }, Case { equation, n, .. }) = (&self.data, self.case);
        let audit = || vouched(self.data.g_form().audit(&self.given, &Options::default()));
        match task {
            Task::Solve => Box::new(|| solve(&self.data.g_form())),
            Task::Sb02rd | Task::Sb02pd => {
                let tolerance = if task == Task::Sb02pd { ROUGH_AGREEMENT } else { AGREEMENT };
                let (mut solver, mut check) = (Solver::new(a, g, q), checker(self.analysis.solution(), tolerance));
                Box::new(move || {
                    if task == Task::Sb02rd { solver.sb02rd(equation, b'X') } else { solver.sb02pd() }?;
                    check(&solver.x)
                })
            }
            Task::Audit => Box::new(move || {
                let analysis = audit()?;
                self.covers(analysis.forward_error())?;
                estimate(&analysis)
            }),
            Task::PeerBoth => self.estimator(call::theirs(equation), b'B'),
            Task::OurBoth => self.estimator(call::ours(equation), b'B'),
            Task::PeerCondition => self.estimator(call::theirs(equation), b'C'),
            Task::Sce => Box::new(move || {
                black_box(audit()?.sce(Of::Solution, Kind::Componentwise, 5, 1, &Options::default())?);
                Ok(())
            }),
            Task::Triangular | Task::PeerTriangular => {
                let (mut y, mut dwork, mut check) =
                    (self.rhs.clone(), vec![0.0; 2 * n], checker(&self.solved_rhs, AGREEMENT));
                Box::new(move || {
                    y.as_mut_slice().copy_from_slice(self.rhs.as_slice());
                    match task {
                        Task::Triangular => self.triangular.solve(&mut y, true),
                        _ => peer::triangular(equation, &self.triangular.form, &mut y, &mut dwork)?,
                    }
                    check(&y)
                })
            }
            Task::Gemm => Box::new(move || {
                black_box(product(a, g));
                Ok(())
            }),
            Task::Complex => {
                let data = Data::<Complex64>::new(self.case);
                Box::new(move || solve(&data.g_form()))
            }
            Task::Plant => {
                let r = Matrix::identity(b.cols());
                Box::new(move || solve(&Problem::plant(equation, a, b, q).with(Block::R, &r)))
            }
            Task::Schur => Box::new(|| require(Schur::new(self.closed_loop.clone()).is_some(), "no Schur form")),
            Task::Estimate => Box::new(|| estimate(&self.analysis)),
        }
    }
}

/// Times the chosen jobs. A failure of ours is an error, and one of SLICOT's is noted.
pub fn sample(case: Case, settings: &Settings) -> Result<Sample> {
    let mut tasks: Vec<Task> = settings.jobs.iter().flat_map(|&job| Task::needed_by(job)).copied().collect();
    tasks.retain(|&task| (settings.peer || !task.is_peer()) && (task, case.equation) != (Task::Sb02pd, Equation::Dare));
    tasks.sort_unstable();
    tasks.dedup();
    let inputs = Inputs::new(case)?;
    let mut contestants: Vec<_> = tasks.iter().map(|&task| inputs.work(task)).collect();
    let mut sample = Sample { case, costs: HashMap::new(), notes: Vec::new() };
    for (task, outcome) in tasks.into_iter().zip(race(&mut contestants, settings.seconds(case.n))) {
        match outcome {
            Ok(cost) => _ = sample.costs.insert(task, cost),
            Err(cause) if task.is_peer() => sample.notes.push(format!("{case}: {task:?} is left out, as {cause}.")),
            Err(cause) => return Err(format!("{task:?}: {cause}").into()),
        }
    }
    Ok(sample)
}
