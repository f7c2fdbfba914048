//! The jobs that the workbench does in the background. Each reports as its runs come in.

use crate::export::ReportRequest;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Reporter, TimeSeries, TrackedQuantity};
use crate::analysis::{
    Caveats, ComparedSide, ComparisonOptions, ComparisonReport, ComparisonRunner, DataSampler,
    FitResult, Fitter, JobControl, PassageLevel, RunSource, RunningMoments, Sampler, SideNames,
    Summaries, Summary, Sweep, SweepPoint, SweepReview, differences, in_batches, typical_miss,
};
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::{Method, Problem, Scenario, store};

pub const RUNS: u64 = 1000;
pub const SWEEP_RUNS: u64 = 100;
/// A slow model gets only the runs that fit in about this long, so that it does not load the
/// machine for a whole lecture. Tests have no limit, since their screens must not depend on the
/// machine's speed.
const PATIENCE: Duration = Duration::from_secs(if cfg!(test) { 3600 } else { 20 });

/// The run numbers of an ensemble in batches, until [`PATIENCE`] runs out. Each run yields `values`
/// numbers.
fn batches(
    scenario: &Scenario,
    source: &RunSource,
    values: usize,
) -> impl Iterator<Item = Range<u64>> + use<> {
    let started = Instant::now();
    let runs = if scenario.setup.method == Method::MeanField && !source.is_drawn() {
        1
    } else {
        RUNS
    };
    in_batches(0..runs, values).take_while(move |_| started.elapsed() < PATIENCE)
}

/// Summaries of an ensemble over time, for the bands of the charts.
#[derive(Clone, Debug)]
pub struct EnsembleBands {
    pub tracked: Arc<[TrackedQuantity]>,
    pub times: Vec<f64>,
    /// For each of `tracked`, a summary at each time.
    pub series: Vec<Vec<Summary>>,
    pub runs: u64,
    /// Whether each run has its own draw of what is uncertain.
    pub is_drawn: bool,
    /// Why the bands end early, if some run stopped.
    pub stopped: Option<Problem>,
    /// About any draws that are left out.
    pub warnings: Vec<String>,
}

/// What the charts' studies run: a plan up to the time `end`, and the quantities to record.
#[derive(Clone)]
pub struct ChartSource {
    pub plan: Arc<Plan>,
    pub tracked: Arc<[TrackedQuantity]>,
    pub end: f64,
}

/// The moment that a forecast starts from: its time, and run 0 at that time if a copy is at hand.
pub struct ForecastStart {
    pub time: f64,
    pub resumable: Option<Arc<Simulation>>,
}

impl ChartSource {
    fn start(&self) -> f64 {
        self.plan.scenario.setup.start_time
    }
    fn sampler(&self, start: f64) -> Option<Sampler> {
        let names: Vec<&str> = self
            .tracked
            .iter()
            .map(|tracked| tracked.name.as_str())
            .collect();
        let sampler = Sampler::evenly(&self.plan.scenario, &names, start, self.end);
        (sampler.observables.len() == names.len()).then_some(sampler)
    }

    /// The same quantities and end, for another scenario with the same groups and statuses.
    pub fn of(&self, scenario: &Scenario) -> Self {
        Self {
            plan: self.plan.revised(scenario),
            ..self.clone()
        }
    }

    /// Runs an ensemble and reports its bands. The runs begin at the start, or else go on from run 0
    /// at the start of a forecast.
    pub fn bands(
        &self,
        start_of_forecast: Option<ForecastStart>,
        reporter: &Reporter<'_, EnsembleBands>,
    ) -> Option<()> {
        let control = reporter.control;
        let sampler = self.sampler(
            start_of_forecast
                .as_ref()
                .map_or(self.start(), |start_of_forecast| start_of_forecast.time),
        )?;
        let mut from = None;
        if let Some(ForecastStart { time, resumable }) = start_of_forecast {
            let simulation = from.insert(
                resumable.map_or_else(|| Simulation::new(&self.plan, 0), Arc::unwrap_or_clone),
            );
            simulation.run_to(time, control.cancelled).then_some(())?;
        }
        // A forecast goes on from the run on screen, and so has that run's values.
        let source = RunSource::new(&self.plan, from.is_none());
        let mut caveats = Caveats::default();
        let width = self.tracked.len();
        let make = |run| {
            let begun = from
                .as_ref()
                .map_or_else(|| source.begin(run), |from| Ok(from.forecast(run)));
            let mut simulation = match begun {
                Ok(simulation) => simulation,
                Err(problem) => return Some(Err(problem)),
            };
            let mut samples = sampler.trace(&mut simulation, control)?;
            for (column, tracked) in self
                .tracked
                .iter()
                .enumerate()
                .filter(|(_, tracked)| tracked.is_rate)
            {
                let totals = samples
                    .values
                    .iter()
                    .skip(column)
                    .step_by(width)
                    .copied()
                    .collect();
                for (row, rate) in tracked
                    .values(&sampler.times, totals, self.end - self.start())
                    .into_iter()
                    .enumerate()
                {
                    samples.values[row * width + column] = rate;
                }
            }
            Some(Ok(samples))
        };
        let mut summaries = Summaries::new(&sampler).ok()?;
        for batch in batches(&self.plan.scenario, &source, sampler.values_per_run()) {
            let made = control.each(batch, make)?.into_iter();
            summaries.add(
                &made
                    .filter_map(|it| caveats.note_draw(it))
                    .collect::<Vec<_>>(),
            );
            reporter.report(EnsembleBands {
                tracked: self.tracked.clone(),
                times: sampler.times.clone(),
                series: summaries.by_observable(),
                runs: summaries.runs,
                is_drawn: source.is_drawn(),
                warnings: caveats.warnings(),
                stopped: summaries.stopped.clone(),
            });
        }
        Some(())
    }

    /// The trajectory of run 0. `None` if the job is cancelled.
    pub fn trajectory(&self, control: JobControl<'_>) -> Option<Trajectory> {
        let Sampler { times, observables } = self.sampler(self.start())?;
        let mut simulation = Simulation::new(&self.plan, 0);
        let mut series = TimeSeries::new(self.tracked.clone());
        for time in times {
            simulation.run_to(time, control.cancelled).then_some(())?;
            series.push(
                simulation.time(),
                observables
                    .iter()
                    .map(|observable| simulation.observe(observable)),
            );
        }
        Some(Trajectory {
            series,

            caution: simulation.caution(),
            miss: None,
        })
    }

    /// The mean field's trajectory, and how far it is from any data. A model with no mean field
    /// gives run 0's.
    pub fn mean_field_trajectory(&self, control: JobControl<'_>) -> Option<Trajectory> {
        let mut scenario = self.plan.scenario.clone();
        scenario.set("method", "MeanField").ok();
        let source = self.of(&scenario);
        let mut trajectory = source.trajectory(control)?;
        if !scenario.data.is_empty() {
            let levels = DataSampler::new(&scenario.data, &scenario)
                .ok()?
                .levels(&mut Simulation::new(&source.plan, 0), control);
            trajectory.miss = levels.map(|levels| typical_miss(scenario.data.iter().zip(levels)));
        }
        Some(trajectory)
    }
}

/// The time series of one run, or of the mean field.
#[derive(Clone, Debug)]
pub struct Trajectory {
    pub series: TimeSeries,
    /// Any warning from the method about how far this can be trusted.
    pub caution: Option<String>,
    /// The root mean square error against the scenario's data.
    pub miss: Option<f64>,
}

/// The user's questions for the distributions, parsed for one scenario.
#[derive(Clone, Debug)]
pub struct DistributionQuestions {
    pub partners: Observable,
    pub reach: PassageLevel,
    /// The time of the histogram and of the pair statistics.
    pub at: f64,
}

/// What an ensemble says about how outcomes vary.
#[derive(Clone, Debug)]
pub struct Distributions {
    pub questions: DistributionQuestions,
    pub times: Vec<f64>,
    pub partners: Vec<Summary>,
    /// The share of runs with nobody infected, at each time.
    pub extinct: Vec<f64>,
    /// For each run, the time at which it first reached the level, or infinity if it never did.
    pub reach: Vec<f64>,
    /// For each run, the number infected at the time `questions.at`.
    pub infected: Vec<f64>,
    /// For each couple of groups, the mean and spread of its pairs at the time `questions.at`.
    pub pairs: Vec<RunningMoments>,
    /// Why some runs are left out, if they are.
    pub stopped: Option<Problem>,
}

pub fn distributions(
    plan: &Arc<Plan>,
    questions: &DistributionQuestions,
    reporter: &Reporter<'_, Distributions>,
) -> Option<()> {
    let scenario = &plan.scenario;
    let control = reporter.control;
    let layout = scenario.layout();
    let end = scenario.setup.end;
    let mut sampler = Sampler::evenly(
        scenario,
        &[&questions.partners.name, "infected"],
        scenario.setup.start_time,
        end,
    );
    let place = sampler.times.partition_point(|&time| time < questions.at);
    sampler.times.insert(place, questions.at);
    let halves = [&sampler.times[..=place], &sampler.times[place + 1..]].map(|times| Sampler {
        times: times.into(),
        ..sampler.clone()
    });
    let source = RunSource::new(plan, true);
    let mut caveats = Caveats::default();
    let make = |run| {
        let mut simulation = match source.begin(run) {
            Ok(simulation) => simulation,
            Err(problem) => return Some(Err(problem)),
        };
        let reach = questions
            .reach
            .first_time(&mut simulation.clone(), end, control)?;
        let mut trace = halves[0].trace(&mut simulation, control)?;
        let pairs = simulation.state().pairs(layout, None);
        let rest = halves[1].trace(&mut simulation, control)?;
        trace.values.extend(rest.values);
        trace.stopped = rest.stopped;
        Some(Ok((trace, (reach, pairs))))
    };
    let mut summaries = Summaries::new(&sampler).ok()?;
    let mut reach = Vec::new();
    let mut infected = Vec::new();
    let mut extinct = vec![RunningMoments::default(); sampler.times.len()];
    let mut pairs = vec![RunningMoments::default(); layout.couples()];
    for batch in batches(
        scenario,
        &source,
        sampler.values_per_run() + layout.couples(),
    ) {
        let (traces, others): (Vec<_>, Vec<_>) = control
            .each(batch, make)?
            .into_iter()
            .filter_map(|it| caveats.note_draw(it))
            .unzip();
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
            extinct: extinct.iter().map(RunningMoments::mean).collect(),
            reach: reach.clone(),
            infected: infected.clone(),
            pairs: pairs.clone(),
            stopped: caveats.stopped().or(summaries.stopped.as_ref()).cloned(),
        });
    }
    Some(())
}

/// A comparison's findings, and any warnings about its two sides.
#[derive(Clone, Debug)]
pub struct ComparisonResult {
    pub findings: ComparisonReport,
    pub warnings: Vec<String>,
    /// Each parameter in which the sides differ: its path, and its value on each side.
    pub differences: Vec<[String; 3]>,
    /// The reference, and then the subject.
    pub sides: [Arc<Plan>; 2],
}

/// Compares two sides, with the same runs as `pairlab compare`.
pub fn comparison(
    compared: [ComparedSide; 2],
    outcome: &str,
    naming: SideNames,
    reporter: &Reporter<'_, Result<ComparisonResult, String>>,
) -> Option<()> {
    let [a, b] = compared
        .each_ref()
        .map(|side| reporter.unless_failed(side.plain()));
    let sides = [a?, b?].each_ref().map(Plan::new);
    let terms = ComparisonOptions {
        with_table: true,
        with_bands: true,
        ..ComparisonOptions::default()
    };
    let runner = reporter
        .unless_failed(ComparisonRunner::new(
            sides.clone(),
            &[outcome],
            terms,
            naming,
        ))?
        .over_draws(compared);
    let [a, b] = sides.each_ref().map(|plan| &plan.scenario);
    let about_sides = runner.warnings();
    let differences = differences(a, b);
    let started = Instant::now();
    let report = |findings: &ComparisonReport| {
        let warnings = [findings.caveats.warnings(), about_sides.clone()].concat();
        reporter.report(Ok(ComparisonResult {
            findings: findings.clone(),
            warnings,
            differences: differences.clone(),
            sides: sides.clone(),
        }));
        started.elapsed() < PATIENCE
    };
    runner.run(reporter.control, report).map(drop)
}

/// What a fit reports: the trajectory of its best estimates or its draws so far, and finally its result.
#[derive(Clone, Debug)]
pub enum FitProgress {
    Closing(Trajectory),
    /// The draws of a posterior, which are still too wide.
    Narrowing(FitResult),
    Done(FitResult),
}

pub fn fit(
    fitter: Fitter,
    source: &ChartSource,
    reporter: &Reporter<'_, Result<FitProgress, String>>,
) -> Option<()> {
    let watch = |so_far: &FitResult| {
        if so_far.posterior.is_some() {
            return reporter.report(Ok(FitProgress::Narrowing(so_far.clone())));
        }
        let estimates = &so_far.estimates;
        let mut scenario = source.plan.scenario.clone();
        let settings = estimates
            .iter()
            .map(|estimate| (&estimate.path, estimate.value.into()));
        if scenario.set_all(settings).is_ok()
            && let Some(trajectory) = source.of(&scenario).mean_field_trajectory(reporter.control)
        {
            reporter.report(Ok(FitProgress::Closing(trajectory)));
        }
    };
    let fitted = reporter.unless_failed(fitter.run(reporter.control, &watch))?;
    reporter.report(Ok(FitProgress::Done(fitted)));
    Some(())
}

/// Makes a report and writes it to `path`, unless it is cancelled. It reports how many warnings the
/// page has.
pub fn report(
    request: ReportRequest,
    path: &Path,
    reporter: &Reporter<'_, Result<usize, String>>,
) -> Option<()> {
    let report = reporter.unless_failed(request.run(reporter.control))?;
    let report = report.filter(|_| !(reporter.control.cancelled)())?;
    reporter.unless_failed(store::write(path, report.html()).map_err(Into::into))?;
    reporter.report(Ok(report.warnings.len()));
    Some(())
}

/// A sweep, and the points of it that are finished.
#[derive(Clone, Debug)]
pub struct SweepResult {
    pub sweep: Arc<Sweep>,
    pub points: Vec<SweepPoint>,
    /// How long the whole sweep is expected to take.
    pub seconds: f64,
    pub warnings: Vec<String>,
}

pub fn sweep(sweep: Sweep, reporter: &Reporter<'_, Result<SweepResult, String>>) -> Option<()> {
    let seconds = sweep.seconds();
    let warnings = sweep.warnings();
    let mut review = SweepReview::new(&sweep);
    let known = warnings.clone();
    let mut swept = SweepResult {
        sweep: Arc::new(sweep),
        points: Vec::new(),
        seconds,
        warnings,
    };
    let mut reported = Instant::now();
    reporter.report(Ok(swept.clone()));
    let result = swept.sweep.clone().run(reporter.control, |points| {
        review.add(&points);
        swept.warnings = [known.clone(), review.warnings()].concat();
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
