//! ricsens beside SLICOT, in one process. `run.sh` measures speed and `accuracy.sh` errors.

mod accuracy;
#[path = "../../bindings/slicot/tests/slicot/call.rs"]
mod call;
mod exact;
mod kernels;
mod measure;
mod models;
mod peer;
mod plants;
mod plot;
mod problems;
mod refusals;
mod report;
mod settings;
mod tasks;

use std::process::{Command, ExitCode, Stdio};

use settings::{Job, Settings};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn script(path: &str) -> Result<String> {
    eprintln!("running {path}");
    let output = Command::new(path).stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{path} failed").into());
    }
    Ok(format!("### From {path}\n\n{}\n\n", String::from_utf8(output.stdout)?.trim_end()))
}

fn speed(settings: &Settings) -> Result<()> {
    let mut samples = Vec::new();
    for case in settings.cases() {
        eprintln!("timing {case}");
        samples.push(tasks::sample(case, settings).map_err(|cause| format!("{case}: {cause}"))?);
    }
    let mut text = report::tables(&samples, settings);
    print!("{text}");
    for job in &settings.jobs {
        let table = match job {
            Job::Exact => exact::table(settings)?,
            Job::Kernels => kernels::table(settings)?,
            Job::Refusals => refusals::table(settings)?,
            Job::Models => models::table(settings)?,
            Job::Script(path) => script(path)?,
            _ => continue,
        };
        print!("{table}");
        text += &table;
    }
    std::fs::create_dir_all(&settings.output)?;
    std::fs::write(settings.output.join("performance.md"), text)?;
    plot::draw(&samples, &settings.output.join("performance.svg"))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match arguments.as_slice() {
        [mode, folder] if mode == "accuracy" => accuracy::table(folder.as_ref()).map(|text| print!("{text}")),
        _ if arguments.iter().any(|argument| argument == "--help") => {
            print!("{}", settings::USAGE);
            Ok(())
        }
        _ => Settings::parse(&arguments).and_then(|settings| speed(&settings)),
    };
    outcome.map_or_else(
        |cause| {
            eprintln!("bench: {cause}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
