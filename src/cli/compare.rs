//! `pairlab compare`

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;

use indicatif::ProgressBar;

use super::arguments::{Compare, setting};
use super::job::{Job, warn_of_overrides};
use super::{Failure, tell, warn};
use crate::analysis::{
    COMPARISON_RUNS, Caveats, Comparison, Control, Outcome, Sampler, Summaries, advice, in_batches,
};
use crate::engine::{Plan, Simulation};
use crate::export::{Band, Chart, Datum, Figure, Ink};
use crate::scenario::{Error, Method, Problem, Scenario};
use crate::text::{exact, printable, round_to};

pub fn run(command: &Compare) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let (b, b_name) = side_b(command, job.scenario())?;
    warn_of_overrides(&b, &command.set_b);
    let sides = [job.plan.clone(), Plan::new(&b)];
    let both = |name: &&str| {
        Ok([
            Outcome::parse(name, job.scenario())?,
            Outcome::parse(name, &b)?,
        ])
    };
    let outcomes = job
        .observed(&["infected"])
        .iter()
        .map(both)
        .collect::<Result<Vec<_>, Error>>()?;
    let of_a: Vec<&Outcome> = outcomes.iter().map(|pair| &pair[0]).collect();
    advice::about_sides(job.scenario(), &b, &of_a)
        .iter()
        .for_each(warn);
    let stages = command.runs.map_or(COMPARISON_RUNS, |runs| [runs; 2]);
    let runs = |outcome: &Outcome, plan: &Plan| {
        if outcome.is_random(&plan.scenario) {
            stages[0]
        } else {
            1
        }
    };
    let each_side = outcomes.iter().flat_map(|pair| pair.iter().zip(&sides));
    let total = each_side.map(|(outcome, side)| runs(outcome, side)).sum();
    let mut caveats = Caveats::default();
    let comparisons: Vec<_> = job.working(total, |control, bar| {
        outcomes
            .iter()
            .map_while(|pair| compare(pair, &sides, stages, control, bar, &mut caveats))
            .collect()
    });
    let names = format!("A is {}; B is {b_name}.", command.common.scenario.display());
    tell(printable(&names));
    if command.common.format.is_none() && io::stdout().is_terminal() {
        comparisons.iter().try_for_each(|comparison| {
            writeln!(io::stdout(), "{}", printable(&comparison.verdict()))
        })?;
    } else {
        let columns = [
            "outcome",
            "mean_a",
            "mean_b",
            "difference",
            "low",
            "high",
            "runs_a",
            "runs_b",
            "verdict",
        ];
        let mut table = job.table(
            &[
                ("scenario_b", b_name.into()),
                ("seed_b", b.setup.seed.into()),
            ],
            &columns,
        )?;
        for comparison @ Comparison {
            outcome,
            sides: [a, b],
            difference,
            interval: [low, high],
            ..
        } in &comparisons
        {
            // The last digits of a difference are only rounding.
            let numbers = [
                a.mean(),
                b.mean(),
                *difference,
                *low,
                *high,
                a.count,
                b.count,
            ]
            .map(|number| Datum::Number(round_to(number, 10)));
            table.row(
                [Datum::Text(&outcome.name)]
                    .into_iter()
                    .chain(numbers)
                    .chain([Datum::Text(&comparison.verdict())]),
            )?;
        }
        table.finish()?;
    }
    caveats.warnings().iter().for_each(warn);
    let caption = comparisons
        .iter()
        .map(Comparison::verdict)
        .fold(names, |all, verdict| format!("{all} {verdict}"));
    let mut shown: Vec<_> = outcomes.iter().map(|pair| pair[0].observable()).collect();
    shown.dedup();
    let figures = || {
        job.working(2 * stages[0], |control, _| {
            figures(&job, &sides, &shown, stages[0], control)
        })
        .unwrap_or_default()
    };
    job.finish(&caption, figures, caveats.stopped().cloned())
}

/// Goes on to the second number of runs if the first leaves the result borderline.
fn compare(
    pair: &[Outcome; 2],
    sides: &[Arc<Plan>; 2],
    stages: [u64; 2],
    control: Control<'_>,
    bar: &ProgressBar,
    caveats: &mut Caveats,
) -> Option<Comparison> {
    let random = [0, 1].map(|at| pair[at].is_random(&sides[at].scenario));
    let mut values = [Vec::new(), Vec::new()];
    let mut after = |runs: u64| {
        for (at, plan) in sides.iter().enumerate() {
            let numbers = values[at].len() as u64..if random[at] { runs } else { 1 };
            let measured = control.each(numbers, |run| pair[at].measure(plan, run, control))?;
            values[at].extend(measured.into_iter().map(|run| caveats.note(run)));
        }
        Some(Comparison::new(&pair[0], [&values[0], &values[1]], random))
    };
    let first = after(stages[0])?;
    if !first.is_borderline() {
        return Some(first);
    }
    bar.inc_length(
        random
            .iter()
            .map(|&random| u64::from(random) * (stages[1] - stages[0]))
            .sum(),
    );
    after(stages[1]).or(Some(first))
}

fn side_b(command: &Compare, a: &Scenario) -> Result<(Scenario, String), Error> {
    let (mut b, mut name) = match &command.b {
        Some(source) => (
            command.common.changes.load(source)?,
            source.display().to_string(),
        ),
        None if command.set_b.is_empty() => {
            (a.under_random_mixing()?, "A under random mixing".into())
        }
        None => (a.clone(), "A".into()),
    };
    b.set_all(
        command
            .set_b
            .iter()
            .map(|text| setting(text))
            .collect::<Result<Vec<_>, _>>()?,
    )?;
    if !command.set_b.is_empty() {
        name = format!("{name} with {}", command.set_b.join(", "));
    }
    if b.setup.end != a.setup.end {
        let cause = format!(
            "A ends at {} and B at {}, so their outcomes are not alike",
            exact(a.setup.end),
            exact(b.setup.end)
        );
        return Err(Problem::new(cause, "give both one end with --until").into());
    }
    Ok((b, name))
}

/// Both sides' bands for each observable.
fn figures(
    job: &Job<'_>,
    sides: &[Arc<Plan>; 2],
    names: &[&str],
    runs: u64,
    control: Control<'_>,
) -> Option<Vec<Figure>> {
    let mut charts: Vec<Chart> = Sampler::new(job.scenario(), names)
        .ok()?
        .observables
        .iter()
        .map(|o| job.chart(o))
        .collect();
    for (plan, (name, ink)) in sides.iter().zip([("A", Ink::Other), ("B", Ink::Main)]) {
        let sampler = Sampler::evenly(&plan.scenario, names, 0.0, plan.scenario.setup.end);
        let mut summaries = Summaries::new(&sampler).ok()?;
        let runs = if plan.scenario.setup.method == Method::MeanField {
            1
        } else {
            runs
        };
        for batch in in_batches(0..runs, sampler.values_per_run()) {
            summaries.add(&control.each(batch, |run| {
                sampler.trace(&mut Simulation::new(plan, run), control)
            })?);
        }
        for (chart, series) in charts.iter_mut().zip(summaries.by_observable()) {
            chart
                .bands
                .push(Band::new(name, ink, &sampler.times, &series));
        }
    }
    Some(charts.into_iter().map(Figure::Chart).collect())
}
