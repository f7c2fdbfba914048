//! `pairlab ensemble`

use std::ops::Range;

use super::arguments::Ensemble;
use super::job::Job;
use super::{Failure, tell};
use crate::analysis::{QUANTILES, Summaries, Target, in_batches};
use crate::engine::Simulation;
use crate::export::{Band, Chart, Datum, Figure, Ink, cumulative};

pub fn run(command: &Ensemble) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let runs = command.first_run..command.first_run + command.runs;
    match &command.reach {
        Some(target) => reach(&job, runs, &Target::parse(target, job.scenario().layout())?),
        None => sample(&job, runs, command),
    }
}

fn facts(runs: &Range<u64>) -> [(&'static str, serde_json::Value); 2] {
    [
        ("runs", (runs.end - runs.start).into()),
        ("first_run", runs.start.into()),
    ]
}

fn sample(job: &Job<'_>, runs: Range<u64>, command: &Ensemble) -> Result<(), Failure> {
    let sampler = job.sampler()?;
    let names: Vec<_> = sampler
        .observables
        .iter()
        .map(|observable| observable.name.as_str())
        .collect();
    let mut summaries = (!command.per_run || command.common.plot.is_some())
        .then(|| Summaries::new(&sampler))
        .transpose()?;
    let columns = match command.per_run {
        true => [&["run", "time"][..], &names].concat(),
        false => [
            &["time", "observable", "mean", "sd"][..],
            &QUANTILES.map(|(name, _)| name),
        ]
        .concat(),
    };
    let (mut table, mut stopped) = (job.table(&facts(&runs), &columns)?, None);
    job.working(command.runs, |control, bar| -> std::io::Result<()> {
        for batch in in_batches(runs, sampler.values_per_run()) {
            let make = |run| sampler.trace(&mut Simulation::new(&job.plan, run), control);
            let Some(traces) = control.each(batch.clone(), make) else {
                break;
            };
            summaries
                .iter_mut()
                .for_each(|summaries| summaries.add(&traces));
            stopped = stopped
                .take()
                .or_else(|| traces.iter().find_map(|trace| trace.stopped.clone()));
            let rows = batch.zip(&traces).flat_map(|(run, trace)| {
                sampler
                    .times
                    .iter()
                    .zip(trace.values.chunks(names.len()))
                    .map(move |row| (run, row))
            });
            if command.per_run {
                bar.suspend(|| {
                    for (run, (time, values)) in rows {
                        table.row(
                            [Datum::Whole(run)].into_iter().chain(
                                [time].into_iter().chain(values).copied().map(Datum::Number),
                            ),
                        )?;
                    }
                    table.flush()
                })?;
            }
        }
        Ok(())
    })?;
    let (made, series) = summaries
        .as_ref()
        .map(|summaries| (summaries.runs, summaries.by_observable()))
        .unwrap_or_default();
    if !command.per_run {
        for (at, &time) in sampler.times.iter().enumerate() {
            for (name, summary) in names
                .iter()
                .zip(&series)
                .filter_map(|(name, series)| Some((name, series.get(at)?)))
            {
                table.row(
                    [Datum::Number(time), Datum::Text(name)]
                        .into_iter()
                        .chain(summary.values().map(Datum::Number)),
                )?;
            }
        }
        if summaries.is_some_and(|summaries| summaries.is_pooled()) {
            tell(
                "note: some quantiles are approximate, to bound memory; observe less, or use --per-run, for exact ones",
            );
        }
        if made < command.runs {
            tell(format_args!(
                "note: the summaries are of the first {made} runs"
            ));
        }
    }
    table.finish()?;
    let shown = sampler
        .observables
        .iter()
        .zip(&series)
        .filter(|(observable, _)| job.plots(observable));
    let figures = shown.map(|(observable, series)| {
        Figure::Chart(Chart {
            bands: vec![Band::new(
                format!("{made} runs"),
                Ink::Ensemble,
                &sampler.times,
                series,
            )],
            ..job.chart(observable)
        })
    });
    job.finish(
        &format!("An ensemble of {made} runs."),
        || figures.collect(),
        stopped,
    )
}

fn reach(job: &Job<'_>, runs: Range<u64>, target: &Target) -> Result<(), Failure> {
    let setup = &job.scenario().setup;
    let mut table = job.table(&facts(&runs), &["run", "time"])?;
    let (mut times, mut stopped) = (Vec::new(), None);
    job.working(
        runs.end - runs.start,
        |control, bar| -> std::io::Result<()> {
            let make = |run| {
                let mut simulation = Simulation::new(&job.plan, run);
                Some((
                    target.first_time(&mut simulation, setup.end, control)?,
                    simulation.stopped().cloned(),
                ))
            };
            for batch in in_batches(runs, 1) {
                let Some(results) = control.each(batch.clone(), make) else {
                    break;
                };
                for (run, (time, problem)) in batch.zip(results) {
                    table.row([
                        Datum::Whole(run),
                        Datum::Number(if time.is_finite() { time } else { f64::NAN }),
                    ])?;
                    times.push(time);
                    stopped = stopped.take().or(problem);
                }
                bar.suspend(|| table.flush())?;
            }
            Ok(())
        },
    )?;
    table.finish()?;
    let figures = || {
        vec![Figure::Chart(cumulative(
            &target.describe(),
            &times,
            setup,
            setup.end,
        ))]
    };
    job.finish(
        &format!("An ensemble of {} runs.", times.len()),
        figures,
        stopped,
    )
}
