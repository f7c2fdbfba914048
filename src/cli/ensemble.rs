//! `pairlab ensemble`

use super::uncertainty::Pass;
use std::io::{self, Write};
use std::ops::Range;

use super::arguments::EnsembleArguments;
use super::job::Job;
use super::{Failure, tell, warn};
use crate::analysis::{
    Caveats, Measurement, PassageLevel, QUANTILES, RunSource, Sampler, Samples, Summaries, Summary,
    in_batches,
};

use crate::export::{Band, Chart, Figure, LineRole, TableValue, TableWriter, cumulative};

pub fn run(command: &EnsembleArguments) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let runs = command.first_run..command.first_run + command.runs;
    let level = command.reach.as_ref();
    let level = level
        .map(|text| PassageLevel::parse(text, job.scenario().layout()))
        .transpose()?;
    (command.uncertainty).each_pass(&job, &[job.scenario()], |pass| {
        job.warn_of_lost_ranges(pass);
        match &level {
            Some(level) => reach(&job, runs.clone(), level, pass),
            None => sample(&job, runs.clone(), command, pass),
        }
    })
}

fn facts(runs: &Range<u64>) -> [(&'static str, serde_json::Value); 2] {
    [
        ("runs", (runs.end - runs.start).into()),
        ("first_run", runs.start.into()),
    ]
}

fn sample(
    job: &Job<'_>,
    runs: Range<u64>,
    command: &EnsembleArguments,
    pass: Pass,
) -> Result<(), Failure> {
    let sampler = job.sampler()?;
    let source = RunSource::new(&job.plan, pass.uses_draws);
    let mut of_draws = Caveats::default();
    let mut summaries = None;
    if !command.per_run || pass.plots {
        summaries = Some(Summaries::new(&sampler)?);
    }
    let mut table = job.table_of(pass, &facts(&runs), &columns(&sampler, command))?;
    let mut stopped = None;
    let mut caution = None;
    job.working(command.runs, |control, bar| -> io::Result<()> {
        for batch in in_batches(runs, sampler.values_per_run()) {
            let make = |run| match source.begin(run) {
                Ok(mut simulation) => sampler.trace(&mut simulation, control).map(Ok),
                Err(problem) => Some(Err(problem)),
            };
            let Some(made) = control.each(batch.clone(), make) else {
                break;
            };
            let valid = |(run, made)| Some((run, of_draws.note_draw(made)?));
            let (batch, traces): (Vec<u64>, Vec<Samples>) =
                batch.zip(made).filter_map(valid).unzip();
            if let Some(summaries) = &mut summaries {
                summaries.add(&traces);
            }
            if stopped.is_none() {
                stopped = traces.iter().find_map(|trace| trace.stopped.clone());
            }
            if caution.is_none() {
                caution = traces.iter().find_map(|trace| trace.caution.clone());
            }
            if command.per_run {
                bar.suspend(|| write_runs(&mut table, &sampler, &batch, &traces))?;
            }
        }
        Ok(())
    })?;
    let made = summaries.as_ref().map_or(0, |summaries| summaries.runs);
    let series = summaries
        .as_ref()
        .map(Summaries::by_observable)
        .unwrap_or_default();
    if !command.per_run {
        write_summaries(&mut table, &sampler, &series)?;
        if summaries.is_some_and(|summaries| summaries.is_pooled()) {
            tell(
                "note: some quantiles are approximate, to bound memory; observe less, or use \
                 --per-run, for exact ones",
            );
        }
        if made < command.runs && of_draws.stopped().is_none() {
            tell(format_args!(
                "note: the summaries are of the first {made} runs"
            ));
        }
    }
    table.finish()?;
    of_draws.warnings().iter().chain(&caution).for_each(warn);
    let shown = sampler
        .observables
        .iter()
        .zip(&series)
        .filter(|(observable, _)| job.plots(observable));
    let figures = shown.map(|(observable, series)| {
        let band = Band::new(
            source.name(made),
            LineRole::Ensemble,
            &sampler.times,
            series,
        );
        Figure::Chart(Chart {
            bands: vec![band],
            ..job.chart(observable)
        })
    });
    job.finish_pass(
        pass,
        &format!("An ensemble of {}.", source.name(made)),
        || figures.collect(),
        of_draws.stopped().cloned().or(stopped),
    )
}

fn columns<'a>(sampler: &'a Sampler, command: &EnsembleArguments) -> Vec<&'a str> {
    let mut columns = Vec::new();
    if command.per_run {
        columns.extend(["run", "time"]);
        columns.extend(
            sampler
                .observables
                .iter()
                .map(|observable| observable.name.as_str()),
        );
    } else {
        columns.extend(["time", "observable", "mean", "sd"]);
        columns.extend(QUANTILES.map(|(name, _)| name));
    }
    columns
}

fn write_runs(
    table: &mut TableWriter<impl Write>,
    sampler: &Sampler,
    runs: &[u64],
    traces: &[Samples],
) -> io::Result<()> {
    for (&run, trace) in runs.iter().zip(traces) {
        let rows = trace.values.chunks(sampler.observables.len());
        for (&time, values) in sampler.times.iter().zip(rows) {
            let labels = [TableValue::Whole(run), TableValue::Number(time)];
            table.row(
                labels
                    .into_iter()
                    .chain(values.iter().copied().map(TableValue::Number)),
            )?;
        }
    }
    table.flush()
}

fn write_summaries(
    table: &mut TableWriter<impl Write>,
    sampler: &Sampler,
    series: &[Vec<Summary>],
) -> io::Result<()> {
    for (at, &time) in sampler.times.iter().enumerate() {
        for (observable, summaries) in sampler.observables.iter().zip(series) {
            let Some(summary) = summaries.get(at) else {
                continue;
            };
            let labels = [TableValue::Number(time), TableValue::Text(&observable.name)];
            table.row(
                labels
                    .into_iter()
                    .chain(summary.values().map(TableValue::Number)),
            )?;
        }
    }
    Ok(())
}

fn reach(
    job: &Job<'_>,
    runs: Range<u64>,
    target: &PassageLevel,
    pass: Pass,
) -> Result<(), Failure> {
    let source = RunSource::new(&job.plan, pass.uses_draws);
    let setup = &job.scenario().setup;
    let mut table = job.table_of(pass, &facts(&runs), &["run", "time"])?;
    let mut times = Vec::new();
    let mut caveats = Caveats::default();
    job.working(runs.end - runs.start, |control, bar| -> io::Result<()> {
        let make = |run| {
            let mut simulation = match source.begin(run) {
                Ok(simulation) => simulation,
                Err(problem) => return Some(Err(problem)),
            };
            let time = target.first_time(&mut simulation, setup.end, control)?;
            Some(Ok(Measurement::of(time, &simulation)))
        };
        for batch in in_batches(runs, 1) {
            let Some(results) = control.each(batch.clone(), make) else {
                break;
            };
            for (run, measurement) in batch.zip(results) {
                let Some(measurement) = caveats.note_draw(measurement) else {
                    continue;
                };
                let time = caveats.note(measurement);
                let shown = if time.is_finite() { time } else { f64::NAN };
                table.row([TableValue::Whole(run), TableValue::Number(shown)])?;
                if !time.is_nan() {
                    times.push(time);
                }
            }
            bar.suspend(|| table.flush())?;
        }
        Ok(())
    })?;
    table.finish()?;
    caveats.warnings().iter().for_each(warn);
    let figures = || {
        vec![Figure::Chart(cumulative(
            &target.describe(),
            &times,
            setup,
            setup.end,
        ))]
    };
    let caption = format!("An ensemble of {}.", source.name(times.len() as u64));
    job.finish_pass(pass, &caption, figures, caveats.stopped().cloned())
}
