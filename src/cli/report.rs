//! `pairlab report`

use std::path::PathBuf;

use clap::{Args, value_parser};

use super::common::CommonArguments;
use super::job::Job;
use super::sides::SideArguments;
use super::{Failure, tell, warn};
use crate::export::{ReportRequest, ReportedComparison, check_report_name};
use crate::scenario::{Error, limits, store};
use crate::text::printable;

#[derive(Args)]
#[command(mut_arg("format", |it| it.hide(true)), mut_arg("plot", |it| it.hide(true)), mut_arg("log", |it| it.hide(true)))]
pub struct ReportArguments {
    #[command(flatten)]
    common: CommonArguments,
    #[command(flatten)]
    sides: SideArguments,
    /// Where to write the page
    #[arg(long, value_name = "FILE.html", conflicts_with_all = ["format", "plot"])]
    out: PathBuf,
    /// How many runs of each side [default: 400, or as `compare` makes if anything is uncertain]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(2..=limits::RUNS))]
    runs: Option<u64>,
    /// Use the scenario's own values, and leave its uncertainty out
    #[arg(long)]
    certain: bool,
    /// Accepted as `compare` accepts it, though it is the default here.
    #[arg(long, hide = true, conflicts_with = "certain")]
    uncertain: bool,
}

pub fn run(command: &ReportArguments) -> Result<(), Failure> {
    check_report_name(&command.out)?;
    let job = Job::saving(&command.common, Some(&command.out))?;
    let source = &command.common.scenario;
    job.outputs.protect(source)?;
    // The page goes to others, so it has the file's name and not its folders.
    let name = source.file_name().unwrap_or_default().to_string_lossy();
    let request = ReportRequest {
        comparison: comparison(command, &job, &name)?,
        name: name.into(),
        scenario: job.scenario().clone(),
        outcomes: job
            .observed(&["infected"])
            .into_iter()
            .map(String::from)
            .collect(),
        runs: command.runs,
        uses_draws: !command.certain,
        warnings: job.warnings(),
    };
    let report = job.working(request.usual_runs(), |control, _| request.run(control))?;
    let report = report.ok_or(Failure::Interrupted)?;
    store::write(&command.out, report.html()).map_err(Failure::Stopped)?;
    report
        .verdict()
        .iter()
        .for_each(|sentence| tell(printable(sentence)));
    let told = job.warnings();
    report
        .warnings
        .iter()
        .filter(|it| !told.contains(it))
        .for_each(warn);
    tell(printable(&format!("Wrote {}.", command.out.display())));
    job.end(report.stopped)
}

/// Side B. `None` if none was named and the scenario mixes at random already.
fn comparison(
    command: &ReportArguments,
    job: &Job<'_>,
    name: &str,
) -> Result<Option<ReportedComparison>, Error> {
    let sides = &command.sides;
    let mut b = match sides.side_b(job, name, &command.common.changes) {
        Err(_) if sides.is_random_mixing() => return Ok(None),
        other => other?,
    };
    let mut file = None;
    if let Some(source) = &sides.b {
        file = Some(command.common.changes.load_with_tables(source)?.0);
        let short = source.file_name().unwrap_or_default().to_string_lossy();
        b.naming.subject = b.naming.subject.replace(&*source.to_string_lossy(), &short);
    }
    let flags = [("--set-b", &sides.set_b), ("--scale-b", &sides.scale_b)].into_iter();
    let flags = flags.flat_map(|(flag, values)| {
        values
            .iter()
            .flat_map(move |value| [flag.into(), value.clone()])
    });
    Ok(Some(ReportedComparison {
        side: b.side,
        naming: b.naming,
        file,
        flags: flags.collect(),
    }))
}
