//! How long it takes to refuse a problem, beside solving the one that it differs from in one mode.

use ricsens::internals::{Random, product};
use ricsens::{Equation, Matrix, Options};

use crate::Result;
use crate::measure::{Work, race};
use crate::plants::Plant;
use crate::problems::{Case, Data, Family, affine, gram, normal};
use crate::report::{duration, judged, markdown};
use crate::settings::Settings;
use crate::tasks::vouched;

/// The most that a refusal may take, in solves.
const TARGET: f64 = 3.0;

#[derive(Clone, Copy)]
enum Fault {
    Unreached,
    Unseen,
    Crossing,
}

const FAULTS: [(&str, Fault); 3] = [
    ("an unstable mode that no input reaches", Fault::Unreached),
    ("a boundary mode that the cost does not see", Fault::Unseen),
    ("a negated Q, which puts eigenvalues on the boundary", Fault::Crossing),
];

/// Gives the plant this fault: in its first state, if it is one of a single mode.
fn spoil(Data { equation, a, b, q, .. }: &Data<f64>, fault: Fault) -> Plant {
    let (mut a, mut b, mut q) = (a.clone(), b.clone(), q.clone());
    let boundary = f64::from(*equation == Equation::Dare);
    match fault {
        Fault::Unreached => {
            (0..a.rows()).for_each(|j| a[(0, j)] = 0.0);
            (0..b.cols()).for_each(|j| b[(0, j)] = 0.0);
            a[(0, 0)] = boundary + 0.5;
        }
        Fault::Unseen => {
            (0..a.rows()).for_each(|i| (a[(i, 0)], q[(i, 0)], q[(0, i)]) = (0.0, 0.0, 0.0));
            a[(0, 0)] = boundary;
        }
        Fault::Crossing => q = affine(0.0, -1.0, &q),
    }
    Plant::new(*equation, a, b, q)
}

/// The same plant in a reflected basis, where no zero shows the fault and rounding blurs it.
fn reflect(plant: &Plant) -> Plant {
    let n = plant.a.rows();
    let axis = normal::<f64>(&mut Random::new(2), n, 1, 1.0);
    let mirror = affine(1.0, -2.0 / axis.as_slice().iter().map(|x| x * x).sum::<f64>(), &gram(&axis));
    let [a, q] = [&plant.a, &plant.q].map(|m| product(&mirror, &product(m, &mirror)));
    let q = Matrix::from_fn(n, n, |i, j| q[(i.min(j), i.max(j))]);
    Plant::new(plant.equation, a, product(&mirror, &plant.b), q)
}

fn rows(equation: Equation, settings: &Settings) -> Result<Vec<Vec<String>>> {
    let case = Case { family: Family::Dense, equation, n: settings.refusal_order };
    eprintln!("timing refusals, {case}");
    let (data, options) = (Data::new(case), Options::default());
    let mut spoilt = Vec::new();
    for (name, fault) in FAULTS {
        let plant = spoil(&data, fault);
        let reflected = reflect(&plant);
        spoilt.extend([(name, "exact zeros", plant, String::new()), (name, "rounded", reflected, String::new())]);
    }
    let sound = Plant::new(equation, data.a, data.b, data.q);
    let mut contestants: Vec<Work<'_>> = vec![Box::new(|| vouched(sound.problem().solve(&options)).map(drop))];
    for (_, _, plant, verdict) in &mut spoilt {
        contestants.push(Box::new(|| {
            *verdict = match plant.problem().solve(&options) {
                Ok(analysis) => analysis.warning().map_or("solved", |_| "warning").into(),
                Err(refusal) => format!("{:?}", refusal.kind()),
            };
            Ok(())
        }));
    }
    let costs = race(&mut contestants, settings.seconds(case.n)).into_iter().collect::<Result<Vec<_>>>()?;
    drop(contestants);
    let rows = spoilt.into_iter().zip(&costs[1..]).map(|((name, basis, _, verdict), cost)| {
        let ratio = cost.seconds / costs[0].seconds;
        let share = format!("{} × {}", judged(format!("{ratio:.2}"), ratio <= TARGET), duration(costs[0].seconds));
        vec![case.to_string(), name.into(), basis.into(), verdict, duration(cost.seconds), share]
    });
    Ok(rows.collect())
}

pub fn table(settings: &Settings) -> Result<String> {
    let rows = settings.equations.iter().map(|&equation| rows(equation, settings)).collect::<Result<Vec<_>>>()?;
    Ok(format!(
        "### Refusals\n\nThe plant form with one fault, beside a solve without it. The target is at most {TARGET} \
         solves. Rounded data may have a solution.\n\n{}",
        markdown(&["problem", "fault", "data", "verdict", "time", "in solves"], &rows.concat())
    ))
}
