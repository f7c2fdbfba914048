//! `pairlab sweep`

use super::job::Job;
use super::uncertainty::Pass;
use super::{Failure, arguments, tell, warn};
use crate::analysis::{QUANTILES, Sweep, SweepPoint, SweepReview, SweptPath, advice};
use crate::export::{TableValue, sweep_figure};
use crate::text::duration;

pub fn run(command: &arguments::SweepArguments) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let variations = command
        .vary
        .iter()
        .map(|text| SweptPath::parse(text, job.scenario()))
        .collect::<Result<_, _>>()?;
    let outcomes = job
        .observed(&["infected"])
        .into_iter()
        .map(String::from)
        .collect();
    let sweep = Sweep::new(job.scenario(), variations, outcomes, command.runs)?;
    if command.common.plot.is_some() {
        sweep.check_drawable()?;
    }
    sweep.warnings().iter().for_each(warn);
    let set = command.common.changes.settings()?;
    for variation in &sweep.variations {
        for (path, _) in &set {
            advice::about_overwriting(job.scenario(), &[path, &variation.path])
                .iter()
                .for_each(warn);
        }
    }
    let drawn = sweep.clone().over_draws(job.scenario());
    let certain = job.scenario().without_uncertainty();
    let scenario = if drawn.is_over_draws() {
        job.scenario()
    } else {
        &certain
    };
    command.uncertainty.each_pass(&job, &[scenario], |pass| {
        make(&job, if pass.uses_draws { &drawn } else { &sweep }, pass)
    })
}

fn make(job: &Job<'_>, sweep: &Sweep, pass: Pass) -> Result<(), Failure> {
    job.warn_of_lost_ranges(pass);
    let seconds = sweep.seconds();
    if seconds > 5.0 {
        let settings = sweep.settings();
        let runs = sweep.total_runs();
        tell(format_args!(
            "{runs} runs at {settings} settings will take about {}; Ctrl-C keeps what has finished",
            duration(seconds)
        ));
    }
    let paths = sweep
        .variations
        .iter()
        .map(|variation| variation.path.as_str());
    let columns: Vec<_> = paths
        .chain(["outcome", "runs", "mean", "sd"])
        .chain(QUANTILES.map(|(name, _)| name))
        .chain(["never"])
        .collect();
    let mut table = job.table_of(pass, &[], &columns)?;
    let mut written = Ok(());
    let mut kept = Vec::new();
    let mut write = |points: &[SweepPoint]| {
        for point in points {
            let labels = [
                TableValue::Text(&sweep.outcomes[point.outcome]),
                TableValue::Whole(point.runs as u64),
            ];
            let figures = point
                .summary
                .values()
                .chain([point.never])
                .map(TableValue::Number);
            table.row(
                sweep
                    .values(point.index)
                    .into_iter()
                    .map(TableValue::Number)
                    .chain(labels)
                    .chain(figures),
            )?;
        }
        table.flush()
    };
    let mut review = SweepReview::new(sweep);
    job.working(sweep.total_runs(), |control, bar| {
        sweep.run(control, |points| {
            review.add(&points);
            written = bar.suspend(|| write(&points));
            kept.extend(points.into_iter().filter(|_| pass.plots));
            written.is_ok()
        })
    })?;
    written.and_then(|()| table.finish())?;
    review.warnings().iter().for_each(warn);
    let figures = || {
        (0..sweep.outcomes.len())
            .map(|outcome| sweep_figure(sweep, outcome, &kept))
            .collect()
    };
    job.finish_pass(
        pass,
        &format!(
            "A sweep of {} settings, {} runs in all.",
            sweep.settings(),
            sweep.total_runs()
        ),
        figures,
        review.caveats.stopped().cloned(),
    )
}
