//! `pairlab fit`

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use indicatif::ProgressStyle;

use super::common::CommonArguments;
use super::job::Job;
use super::{Failure, tell, warn};
use crate::analysis::{
    ErrorDistribution, Estimate, FitRequest, FitResult, Fitter, IntervalMethod, JobControl,
    Sampler, advice,
};
use crate::engine::{Plan, Simulation};
use crate::export::{Chart, Figure, Line, LineRole, TableValue, data_dots, posterior_charts};
use crate::scenario::{PreparedSave, Problem, Scenario};
use crate::tables::{self, DataOptions, DataSet, TableFile};
use crate::text::printable;

#[derive(Args)]
pub struct FitArguments {
    #[command(flatten)]
    common: CommonArguments,
    /// A parameter to fit by maximum likelihood, perhaps within bounds; repeatable [default: a
    /// Bayesian fit, with the scenario's `uncertain` ranges as priors]
    #[arg(long, value_name = "PATH[=LOW:HIGH]")]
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
    #[arg(long, requires = "free")]
    intervals: Option<IntervalMethod>,
    /// Stop after this long, with the best so far
    #[arg(long, value_name = "SECONDS", default_value_t = 300.0)]
    budget: f64,
    /// Write the fitted scenario, with its formulas, its data and joint draws of the fitted paths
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
        method: command
            .common
            .changes
            .sets_method()
            .then_some(job.scenario().setup.method),
    };
    let fitter = Fitter::new(job.scenario(), &request)?;
    let (unit, usual) = fitter.work();
    let fitted = job.working(usual.unwrap_or(u64::MAX), |control, bar| {
        let show = |progress: &str| {
            let style =
                ProgressStyle::with_template(&format!("{{elapsed}} {{wide_msg}} {progress}"));
            bar.set_style(style.unwrap_or_else(|_| bar.style()));
        };
        show(&format!(
            "{{pos}}{} {unit}",
            if usual.is_some() { "/{len}" } else { "" }
        ));
        bar.enable_steady_tick(Duration::from_millis(500));
        fitter.run(control, &|so_far| {
            bar.set_message(printable(&in_words(&so_far.estimates)).into_owned());
            if let Some(posterior) = &so_far.posterior {
                bar.set_length(bar.position() + posterior.work_left);
                show("about {eta} left");
            }
        })
    });
    let fitted = fitted.map_err(Failure::Unfinished)?;
    write(&job, &fitted)?;
    for estimate in &fitted.estimates {
        advice::about_override(job.scenario(), &estimate.path)
            .iter()
            .for_each(warn);
    }
    let mut scenario = fitted.applied_to(job.scenario())?;
    if !request.data.is_empty() {
        scenario.data = request.data;
    }
    let is_unsound = fitted.posterior.is_some() && fitted.failure.is_some();
    if command.save.is_some() && is_unsound {
        tell("note: nothing is saved, since these draws are not the posterior");
    } else if let Some(path) = &command.save {
        tell(about_saved_draws(&fitted));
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
        || match posterior_charts(&fitted, &scenario.setup) {
            Some(charts) => charts.into_iter().map(Figure::Chart).collect(),
            None => figures(&job, &scenario),
        },
        fitted.failure.clone(),
    )
}

fn about_saved_draws(fitted: &FitResult) -> String {
    let Some(first) = fitted.draws.first().filter(|_| fitted.failure.is_none()) else {
        return "note: the fit gives no joint draws, so the saved values count as certain".into();
    };
    let values = match fitted.plain_values {
        Some(_) => {
            "; its own values are the most central draw, since the medians together fit badly"
        }
        None => "",
    };
    format!(
        "note: the saved scenario has {} joint draws, which `compare` carries{values}",
        first.values.len()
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
    let mut facts = vec![
        ("converged", fitted.failure.is_none().into()),
        ("report", fitted.report.join("; ").into()),
    ];
    let effective = fitted
        .posterior
        .as_ref()
        .map(|it| it.effective_draws.round());
    facts.extend(effective.map(|draws| ("effective_draws", draws.into())));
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
fn figures(job: &Job<'_>, fitted: &Scenario) -> Vec<Figure> {
    let mut scenario = fitted.clone();
    let has_mean_field = scenario.set("method", "MeanField").is_ok();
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
            name: if has_mean_field {
                "fitted mean field"
            } else {
                "one fitted run"
            }
            .into(),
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
    figures
}
