//! The command line.

use std::path::PathBuf;

use ricsens::Equation;

use crate::Result;
use crate::plants::{LEAST_ORDER, MODELS, Maker};
use crate::problems::{Case, Family};

pub const USAGE: &str = "\
usage: benches/run.sh [options]        lists are separated by commas
  --orders LIST      default 4,12,50,200,1000
  --families LIST    dense,stiff,damped; by default only dense above order 200
  --equations LIST   care,dare
  --jobs LIST        solve,audit,sce,slicot,triangular,forms,phases, which use the three options above,
                     and exact,kernels,refusals,models,loop,octave,python;
                     by default all, or those that the other options concern
  --exact-orders A,B exact m and c beside the Kronecker formula at A, and alone at B; default 60,200
  --refusal-order N  default 300
  --models LIST      rod,plate,platoon,chain,modal,delay,seasonal,sampled-chain,sampled-platoon
  --model-orders LIST
                     default 200,1000
  --seconds S        time spent on repeating each measurement; default 0.1, and 3 above order 200
  --no-peer          time only ricsens
  --output FOLDER    for performance.md and performance.svg; default build/bench
For a profiler: benches/run.sh --models chain --model-orders 600 --no-peer --seconds 10
";

/// Above this order a call takes seconds.
pub const QUICK_ORDER: usize = 200;

/// A row or table of the report.
#[derive(Clone, Copy, PartialEq)]
pub enum Job {
    Solve,
    Audit,
    Sce,
    Slicot,
    Triangular,
    Forms,
    Phases,
    Exact,
    Kernels,
    Refusals,
    Models,
    /// A table that this script prints, for a peer in another language.
    Script(&'static str),
}

impl Job {
    /// Whether it runs on the seeded families.
    fn has_cases(self) -> bool {
        !matches!(self, Self::Exact | Self::Kernels | Self::Refusals | Self::Models | Self::Script(_))
    }

    /// Whether this option is about it and not about every job.
    fn has_option(self, option: &str) -> bool {
        match self {
            Self::Exact => option == "--exact-orders",
            Self::Refusals => option == "--refusal-order",
            Self::Models => matches!(option, "--models" | "--model-orders"),
            _ => self.has_cases() && matches!(option, "--orders" | "--families"),
        }
    }
}

const JOBS: [(&str, Job); 14] = [
    ("solve", Job::Solve),
    ("audit", Job::Audit),
    ("sce", Job::Sce),
    ("slicot", Job::Slicot),
    ("triangular", Job::Triangular),
    ("forms", Job::Forms),
    ("phases", Job::Phases),
    ("exact", Job::Exact),
    ("kernels", Job::Kernels),
    ("refusals", Job::Refusals),
    ("models", Job::Models),
    ("loop", Job::Script("benches/loop/run.sh")),
    ("octave", Job::Script("bindings/matlab/bench.sh")),
    ("python", Job::Script("benches/python.sh")),
];
const EQUATIONS: [(&str, Equation); 2] = [("care", Equation::Care), ("dare", Equation::Dare)];

pub struct Settings {
    orders: Vec<usize>,
    families: Option<Vec<Family>>,
    seconds: Option<f64>,
    pub equations: Vec<Equation>,
    pub jobs: Vec<Job>,
    pub exact_orders: [usize; 2],
    pub refusal_order: usize,
    pub models: Vec<(&'static str, Maker)>,
    pub model_orders: Vec<usize>,
    pub peer: bool,
    pub output: PathBuf,
}

fn choose<T: Copy>(list: &str, choices: &[(&str, T)]) -> Result<Vec<T>> {
    let find = |word| choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1);
    list.split(',').map(|word| Ok(find(word).ok_or(format!("unknown choice '{word}'\n{USAGE}"))?)).collect()
}

fn order(word: &str, least: usize) -> Result<usize> {
    Ok(word.parse().ok().filter(|&n| n >= least).ok_or(format!("'{word}' is no order from {least} up"))?)
}

fn orders(list: &str, least: usize) -> Result<Vec<usize>> {
    list.split(',').map(|word| order(word, least)).collect()
}

impl Settings {
    pub fn parse(arguments: &[String]) -> Result<Self> {
        let mut settings = Self {
            orders: vec![4, 12, 50, 200, 1000],
            families: None,
            seconds: None,
            equations: EQUATIONS.map(|choice| choice.1).into(),
            jobs: JOBS.map(|choice| choice.1).into(),
            exact_orders: [60, 200],
            refusal_order: 300,
            models: MODELS.into(),
            model_orders: vec![200, 1000],
            peer: true,
            output: "build/bench".into(),
        };
        let is_concerned = |job: &Job| arguments.iter().any(|argument| job.has_option(argument));
        if settings.jobs.iter().any(is_concerned) {
            settings.jobs.retain(is_concerned);
        }
        let mut words = arguments.iter();
        while let Some(option) = words.next() {
            let mut value = || words.next().ok_or(format!("{option} needs a value"));
            match option.as_str() {
                "--orders" => settings.orders = orders(value()?, 1)?,
                "--families" => settings.families = Some(choose(value()?, &Family::ALL.map(|f| (f.name(), f)))?),
                "--equations" => settings.equations = choose(value()?, &EQUATIONS)?,
                "--jobs" => settings.jobs = choose(value()?, &JOBS)?,
                "--exact-orders" => {
                    settings.exact_orders =
                        orders(value()?, 1)?.try_into().or(Err("--exact-orders takes two orders"))?
                }
                "--refusal-order" => settings.refusal_order = order(value()?, 2)?,
                "--models" => settings.models = choose(value()?, &MODELS.map(|model| (model.0, model)))?,
                "--model-orders" => settings.model_orders = orders(value()?, LEAST_ORDER)?,
                "--seconds" => settings.seconds = Some(value()?.parse()?),
                "--output" => settings.output = value()?.into(),
                "--no-peer" => settings.peer = false,
                _ => return Err(format!("unknown option '{option}'\n{USAGE}").into()),
            }
        }
        settings.orders.sort_unstable();
        Ok(settings)
    }

    /// The problems of the O(n³) jobs.
    pub fn cases(&self) -> Vec<Case> {
        let mut cases = Vec::new();
        for &family in self.families.as_deref().unwrap_or(&Family::ALL) {
            for &equation in &self.equations {
                cases.extend(self.orders.iter().map(|&n| Case { family, equation, n }));
            }
        }
        cases.retain(|case| self.families.is_some() || case.family == Family::Dense || case.n <= QUICK_ORDER);
        if self.jobs.iter().any(|job| job.has_cases()) { cases } else { Vec::new() }
    }

    /// How long to repeat one measurement at order `n`.
    pub fn seconds(&self, n: usize) -> f64 {
        self.seconds.unwrap_or(if n > QUICK_ORDER { 3.0 } else { 0.1 })
    }
}
