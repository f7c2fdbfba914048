//! The jobs that the workbench does in the background. Each reports as its runs come in.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Reporter, Series, Trend};
use crate::analysis::{
    COMPARISON_RUNS, Comparison, Control, Moments, Outcome, Point, Sampler, Summaries, Summary,
    Sweep, Target, in_batches,
};
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::{Method, Scenario};

pub const RUNS: u64 = 1000;
pub const SWEEP_RUNS: u64 = 100;
/// A slow model gets the runs that fit in about this long, so that the fans do not spin all lecture.
/// Snapshots of the screen must not depend on the speed of the machine.
const PATIENCE: Duration = Duration::from_secs(if cfg!(test) { 3600 } else { 20 });

fn batches(scenario: &Scenario, values: usize) -> impl Iterator<Item = Range<u64>> + use<> {
    let started = Instant::now();
    let runs = if scenario.setup.method == Method::MeanField {
        1
    } else {
        RUNS
    };
    in_batches(0..runs, values).take_while(move |_| started.elapsed() < PATIENCE)
}

#[derive(Clone, Debug)]
pub struct Bands {
    pub times: Vec<f64>,
    /// By observable, then time.
    pub series: Vec<Vec<Summary>>,
    pub runs: u64,
}

impl Bands {
    fn of(sampler: &Sampler, summaries: &Summaries) -> Self {
        Self {
            times: sampler.times.clone(),
            series: summaries.by_observable(),
            runs: summaries.runs,
        }
    }
}

/// The trends of an ensemble: from the start, or onward from a moment.
pub fn bands(
    plan: &Arc<Plan>,
    from: Option<&Simulation>,
    end: f64,
    reporter: &Reporter<'_, Bands>,
) -> Option<()> {
    let sampler = Sampler::evenly(
        &plan.scenario,
        &Trend::OBSERVABLES,
        from.map_or(0.0, Simulation::time),
        end,
    );
    let mut summaries = Summaries::new(&sampler).ok()?;
    let control = reporter.control;
    let make = |run| {
        let mut simulation =
            from.map_or_else(|| Simulation::new(plan, run), |from| from.forecast(run));
        let mut trace = sampler.trace(&mut simulation, control)?;
        let rows = trace.values.as_chunks_mut::<4>().0;
        let column = Trend::Incidence as usize;
        let rises = Trend::Incidence.values(
            &sampler.times,
            &rows.iter().map(|row| row[column]).collect::<Vec<_>>(),
            end,
        );
        rows.iter_mut()
            .zip(rises)
            .for_each(|(row, rise)| row[column] = rise);
        Some(trace)
    };
    for batch in batches(&plan.scenario, sampler.values_per_run()) {
        summaries.add(&control.each(batch, make)?);
        reporter.report(Bands::of(&sampler, &summaries));
    }
    Some(())
}

/// The trends of run 0.
pub fn course(scenario: &Scenario, end: f64, reporter: &Reporter<'_, Series>) -> Option<()> {
    let Sampler { times, observables } = Sampler::evenly(scenario, &Trend::OBSERVABLES, 0.0, end);
    let mut simulation = Simulation::new(&Plan::new(scenario), 0);
    let mut series = Series::default();
    let mut reported = Instant::now();
    for time in times {
        simulation
            .run_to(time, reporter.control.cancelled)
            .then_some(())?;
        series.times.push(simulation.time());
        series.samples.push(std::array::from_fn(|trend| {
            simulation.observe(&observables[trend])
        }));
        if reported.elapsed() > Duration::from_millis(200) {
            reporter.report(series.clone());
            reported = Instant::now();
        }
    }
    reporter.report(series);
    Some(())
}

/// What the distributions are of.
#[derive(Clone, Debug)]
pub struct Questions {
    pub partners: Observable,
    pub reach: Target,
    /// The time of the histogram and of the pair statistics.
    pub at: f64,
}

#[derive(Clone, Debug)]
pub struct Distributions {
    pub questions: Questions,
    pub times: Vec<f64>,
    pub partners: Vec<Summary>,
    /// The share of runs with nobody infected, at each time.
    pub extinct: Vec<f64>,
    /// For each run; infinity if never.
    pub reach: Vec<f64>,
    pub infected: Vec<f64>,
    /// For each couple of groups.
    pub pairs: Vec<Moments>,
}

pub fn distributions(
    plan: &Arc<Plan>,
    questions: &Questions,
    reporter: &Reporter<'_, Distributions>,
) -> Option<()> {
    let scenario = &plan.scenario;
    let control = reporter.control;
    let layout = scenario.layout();
    let end = scenario.setup.end;
    let mut sampler = Sampler::evenly(scenario, &[&questions.partners.name, "infected"], 0.0, end);
    let place = sampler.times.partition_point(|&time| time < questions.at);
    sampler.times.insert(place, questions.at);
    let halves = [&sampler.times[..=place], &sampler.times[place + 1..]].map(|times| Sampler {
        times: times.into(),
        ..sampler.clone()
    });
    let make = |run| {
        let mut simulation = Simulation::new(plan, run);
        let reach = questions
            .reach
            .first_time(&mut simulation.clone(), end, control)?;
        let mut trace = halves[0].trace(&mut simulation, control)?;
        let pairs = simulation.state().pairs(layout);
        trace
            .values
            .extend(halves[1].trace(&mut simulation, control)?.values);
        Some((trace, (reach, pairs)))
    };
    let mut summaries = Summaries::new(&sampler).ok()?;
    let mut reach = Vec::new();
    let mut infected = Vec::new();
    let mut extinct = vec![Moments::default(); sampler.times.len()];
    let mut pairs = vec![Moments::default(); layout.couples()];
    for batch in batches(scenario, sampler.values_per_run() + layout.couples()) {
        let (traces, others): (Vec<_>, Vec<_>) = control.each(batch, make)?.into_iter().unzip();
        summaries.add(&traces);
        for (trace, (time, counts)) in traces.iter().zip(others) {
            reach.push(time);
            infected.extend(trace.values.get(2 * place + 1));
            extinct
                .iter_mut()
                .zip(trace.values.chunks(2))
                .for_each(|(share, row)| share.add(f64::from(row[1] < 0.5)));
            pairs
                .iter_mut()
                .zip(counts)
                .for_each(|(moments, count)| moments.add(count));
        }
        reporter.report(Distributions {
            questions: questions.clone(),
            times: sampler.times.clone(),
            partners: summaries.by_observable().swap_remove(0),
            extinct: extinct.iter().map(Moments::mean).collect(),
            reach: reach.clone(),
            infected: infected.clone(),
            pairs: pairs.clone(),
        });
    }
    Some(())
}

#[derive(Clone, Debug)]
pub struct Versus {
    pub bands: [Bands; 2],
    pub comparison: Comparison,
}

/// A against B, with the same runs as `pairlab compare`.
pub fn versus(
    sides: &[(Scenario, Outcome); 2],
    reporter: &Reporter<'_, Result<Versus, String>>,
) -> Option<()> {
    let control: Control<'_> = reporter.control;
    let plans = sides.each_ref().map(|(scenario, _)| Plan::new(scenario));
    let samplers = sides.each_ref().map(|(scenario, outcome)| {
        Sampler::evenly(scenario, &[outcome.observable()], 0.0, scenario.setup.end)
    });
    let mut summaries = [
        Summaries::new(&samplers[0]).ok()?,
        Summaries::new(&samplers[1]).ok()?,
    ];
    let random = sides
        .each_ref()
        .map(|(scenario, outcome)| outcome.is_random(scenario));
    let mut values = [Vec::new(), Vec::new()];
    let [usual, most] = COMPARISON_RUNS;
    let size = samplers[0].values_per_run();
    let started = Instant::now();
    for batch in in_batches(0..usual, size).chain(in_batches(usual..most, size)) {
        for side in (0..2).filter(|&side| random[side] || batch.start == 0) {
            let make = |run| {
                let mut simulation = Simulation::new(&plans[side], run);
                let trace = samplers[side].trace(&mut simulation, control)?;
                let ready = sides[side].1.at_end(&simulation);
                Some((
                    trace,
                    ready.or_else(|| sides[side].1.measure(&plans[side], run, control))?,
                ))
            };
            let (traces, measured): (Vec<_>, Vec<_>) =
                control.each(batch.clone(), make)?.into_iter().unzip();
            summaries[side].add(&traces);
            values[side].extend(measured.iter().map(|run| run.value));
        }
        let comparison = Comparison::new(&sides[0].1, [&values[0], &values[1]], random);
        let is_settled =
            batch.end == usual && !comparison.is_borderline() || !random.contains(&true);
        reporter.report(Ok(Versus {
            bands: [0, 1].map(|side| Bands::of(&samplers[side], &summaries[side])),
            comparison,
        }));
        if is_settled || started.elapsed() > PATIENCE {
            break;
        }
    }
    Some(())
}

#[derive(Clone, Debug)]
pub struct Swept {
    pub sweep: Arc<Sweep>,
    pub points: Vec<Point>,
    /// The estimate for the whole sweep.
    pub seconds: f64,
    pub warnings: Vec<String>,
}

pub fn sweep(sweep: Sweep, reporter: &Reporter<'_, Result<Swept, String>>) -> Option<()> {
    let seconds = sweep.seconds();
    let warnings = sweep.warnings();
    let mut swept = Swept {
        sweep: Arc::new(sweep),
        points: Vec::new(),
        seconds,
        warnings,
    };
    let mut reported = Instant::now();
    reporter.report(Ok(swept.clone()));
    let result = swept.sweep.clone().run(reporter.control, |points| {
        swept.points.extend(points);
        if reported.elapsed() > Duration::from_millis(50) {
            reporter.report(Ok(swept.clone()));
            reported = Instant::now();
        }
        true
    });
    reporter
        .unless_failed(result)
        .map(|()| reporter.report(Ok(swept)))
}
