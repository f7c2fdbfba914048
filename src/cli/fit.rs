//! `pairlab fit`

use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::ProgressStyle;

use super::common::CommonArguments;
use super::job::Job;
use super::{Failure, tell, warn};
use crate::analysis::{
    ErrorDistribution, Estimate, FitRequest, FitResult, Fitter, IntervalMethod, JobControl, REFITS,
    Sampler, advice,
};
use crate::engine::{Plan, Simulation};
use crate::export::{Chart, Figure, Line, LineRole, TableValue, data_dots};
use crate::scenario::{Error, PreparedSave, Problem, Scenario};
use crate::tables::{self, DataOptions, DataSet, TableFile};
use crate::text::printable;

#[derive(Args)]
pub struct FitArguments {
    #[command(flatten)]
    common: CommonArguments,
    /// A parameter to fit, perhaps within bounds; repeatable
    #[arg(long, value_name = "PATH[=LOW:HIGH]", required = true)]
    free: Vec<String>,
    /// A table of data [default: the scenario's own, unless there is a target]
    #[arg(long, value_name = "FILE")]
    data: Option<String>,
    #[command(flatten)]
    options: DataOptions,
    /// A value that an outcome should have, such as prevalence=3% or prevalence=3%+-0.5%; repeatable
    #[arg(long, value_name = "OUTCOME=VALUE[+-SD]")]
    target: Vec<String>,
    /// How the data scatter [default: binomial with `tested`, poisson for counts, or else normal]
    #[arg(long)]
    errors: Option<ErrorDistribution>,
    /// How to make the intervals [default: simulated where chance matters]
    #[arg(long)]
    intervals: Option<IntervalMethod>,
    /// Stop after this long, with the best so far
    #[arg(long, value_name = "SECONDS", default_value_t = 300.0)]
    budget: f64,
    /// Write the fitted scenario, with its formulas and data
    #[arg(long, value_name = "FILE.ron")]
    save: Option<PathBuf>,
}

pub fn run(command: &FitArguments) -> Result<(), Failure> {
    let job = Job::saving(&command.common, command.save.as_deref())?;
    if let Some(name) = &command.data {
        job.outputs
            .protect(&TableFile::new(Path::new(""), name).path)?;
    }
    if command.budget.is_nan() || command.budget <= 0.0 {
        return Err(Problem::new(
            "the budget is not a positive time",
            "give --budget in seconds",
        )
        .into());
    }
    let request = FitRequest {
        free: command.free.clone(),
        data: data(command, job.scenario())?,
        targets: command.target.clone(),
        errors: command.errors,
        intervals: command.intervals,
        budget: Some(command.budget),
    };
    let fitter = Fitter::new(job.scenario(), &request)?;
    let fitted = job.working(REFITS, |control, bar| {
        bar.set_style(
            ProgressStyle::with_template("{elapsed} {wide_msg} {pos}/{len} refits")
                .unwrap_or_else(|_| bar.style()),
        );
        fitter.run(control, &|estimates| {
            bar.set_message(printable(&in_words(estimates)).into_owned())
        })
    });
    let fitted = fitted.map_err(Failure::Unfinished)?;
    write(&job, &fitted)?;
    for estimate in &fitted.estimates {
        advice::about_override(job.scenario(), &estimate.path)
            .iter()
            .for_each(warn);
    }
    let mut scenario = job.scenario().clone();
    scenario.set_all(fitted.settings())?;
    if !request.data.is_empty() {
        scenario.data = request.data;
    }
    if let Some(path) = &command.save {
        let save = PreparedSave::new(path, &scenario, Some(&command.common.scenario));
        save.write().map_err(Failure::Stopped)?;
        save.backup.iter().for_each(|backup| {
            tell(printable(&format!(
                "The old file, with its comments, is now {}.",
                backup.display()
            )))
        });
    }
    let caption = format!(
        "Fitted: {}. {}.",
        in_words(&fitted.estimates),
        fitted.report.join("; ")
    );
    job.finish(
        &caption,
        || figures(&job, &scenario).unwrap_or_default(),
        fitted.failure,
    )
}

fn data(command: &FitArguments, scenario: &Scenario) -> Result<DataSet, Problem> {
    let Some(file) = &command.data else {
        return Ok(if command.target.is_empty() {
            scenario.data.clone()
        } else {
            DataSet::default()
        });
    };
    let (data, reading) = tables::series(
        &TableFile::new(Path::new(""), file),
        &command.options,
        &scenario.setup.data_context(),
    )?;
    tell(printable(&format!(
        "{}: {}",
        reading.table,
        reading.shape.join("; ")
    )));
    reading.warnings.iter().for_each(warn);
    Ok(data)
}

fn in_words(estimates: &[Estimate]) -> String {
    estimates
        .iter()
        .map(Estimate::in_words)
        .collect::<Vec<_>>()
        .join(", ")
}

fn write(job: &Job<'_>, fitted: &FitResult) -> std::io::Result<()> {
    let facts = [
        ("converged", fitted.failure.is_none().into()),
        ("report", fitted.report.join("; ").into()),
    ];
    let mut table = job.table(&facts, &["path", "estimate", "low", "high"])?;
    for Estimate {
        path,
        value,
        interval,
    } in &fitted.estimates
    {
        table.row([
            TableValue::Text(path),
            TableValue::Number(*value),
            TableValue::Number(interval[0]),
            TableValue::Number(interval[1]),
        ])?;
    }
    table.finish()?;
    fitted.report.iter().for_each(|line| tell(printable(line)));
    fitted.warnings.iter().for_each(warn);
    Ok(())
}

/// The fitted mean field through each observable's data, or else through those asked for.
fn figures(job: &Job<'_>, fitted: &Scenario) -> Result<Vec<Figure>, Error> {
    let mut scenario = fitted.clone();
    scenario.set("method", "MeanField")?;
    let mut series: Vec<(&str, bool)> = fitted
        .data
        .iter()
        .map(|datum| (datum.observable.as_str(), datum.since.is_some()))
        .collect();
    series.extend(
        job.observed(if series.is_empty() {
            &["prevalence"]
        } else {
            &[]
        })
        .into_iter()
        .map(|name| (name, false)),
    );
    series.sort_unstable();
    series.dedup();
    let plan = Plan::new(&scenario);
    let mut figures = Vec::new();
    for (name, is_by_interval) in series {
        let sampler = Sampler::evenly(
            &scenario,
            &[name],
            scenario.setup.start_time,
            scenario.setup.end,
        );
        let values = sampler
            .trace(&mut Simulation::new(&plan, 0), JobControl::NONE)
            .map(|samples| samples.values)
            .unwrap_or_default();
        let Some(mut chart) = sampler
            .observables
            .first()
            .map(|observable| job.chart(observable))
        else {
            continue;
        };
        let mut points: Vec<(f64, f64)> = sampler.times.iter().copied().zip(values).collect();
        if is_by_interval {
            points = points
                .array_windows()
                .map(|[a, b]| (f64::midpoint(a.0, b.0), (b.1 - a.1) / (b.0 - a.0)))
                .collect();
            chart.y_label = format!("{name} per {}", scenario.setup.unit);
        }
        let lines = vec![Line {
            name: "fitted mean field".into(),
            role: LineRole::Main,
            points,
        }];
        figures.push(Figure::Chart(Chart {
            lines,
            dots: data_dots(&fitted.data, name, is_by_interval)
                .into_iter()
                .collect(),
            ..chart
        }));
    }
    Ok(figures)
}
