//! Runs, ensembles, comparisons and fits as a library user sees them.

mod comparison;
mod fit;
mod posterior;

pub use comparison::Comparison;
pub use fit::Fit;
pub use posterior::Posterior;

use crate::analysis::{JobControl, Sampler, Summaries, Summary, in_batches};
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::{Error, Problem, Scenario, limits};

/// One run of a scenario, at some moment. A clone goes on exactly as the original does.
///
/// ```
/// let scenario = pairlab::Scenario::load("luo-set1")?;
/// let (mut straight, mut halting) = (pairlab::Run::new(&scenario, 7), pairlab::Run::new(&scenario, 7));
/// straight.advance_to(1.0)?;
/// halting.advance_to(0.3)?;
/// halting.advance_to(1.0)?;
/// assert_eq!(straight.observe("events")?, halting.observe("events")?);
/// # Ok::<(), pairlab::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Run(Simulation);

impl Run {
    /// The run with this number, at its start. The workbench shows run 0.
    #[must_use]
    pub fn new(scenario: &Scenario, number: u64) -> Self {
        Self(Simulation::new(&Plan::new(scenario), number))
    }

    /// Goes on to `time`, which may be past the scenario's end.
    ///
    /// # Errors
    /// If `time` is in the past or beyond the limit of 1e9, or if the run cannot go on, as when its
    /// population passes 1e12. It can still be observed where it stopped.
    pub fn advance_to(&mut self, time: f64) -> Result<(), Error> {
        if !(self.time()..=limits::TIME).contains(&time) {
            let fix = format!("give a time from {} to 1e9", self.time());
            return Err(Problem::new(format!("a run cannot advance to {time}"), fix).into());
        }
        self.0.run_to(time, &|| false);
        self.0
            .stopped()
            .map_or(Ok(()), |problem| Err(problem.clone().into()))
    }

    /// The present time.
    #[must_use]
    pub fn time(&self) -> f64 {
        self.0.time()
    }

    /// The present value of an observable, such as `infected`, `pairs_si.m1.f1`, an output or a formula.
    ///
    /// # Errors
    /// If the scenario has no such observable.
    pub fn observe(&self, name: &str) -> Result<f64, Error> {
        if let Ok(observable) = Observable::parse(name, self.0.layout()) {
            return Ok(self.0.observe(&observable));
        }
        // An integral that is not an output has not been kept, so the run is made again for it.
        let scenario = self.0.plan().scenario.clone().tracking([name]);
        let observable = Observable::parse(name, scenario.layout())?;
        let mut again = Self::new(&scenario, self.0.number());
        again.advance_to(self.time())?;
        Ok(again.0.observe(&observable))
    }
}

/// Many runs of a scenario, summarised at its sample times.
///
/// ```
/// let scenario = pairlab::Scenario::load("general-epidemic")?;
/// let ensemble = pairlab::Ensemble::run(&scenario, 100, &["infected"])?;
/// let infected = ensemble.summaries("infected").ok_or("not observed")?;
/// assert_eq!((ensemble.times()[0], infected[0].mean, infected[0].sd), (0.0, 10.0, 0.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ensemble {
    times: Vec<f64>,
    series: Vec<(String, Vec<Summary>)>,
}

impl Ensemble {
    /// Makes the runs numbered from 0, on rayon's threads. The result does not depend on their number.
    ///
    /// # Errors
    /// If an observable is unknown, there are too many samples, or a run cannot reach the end.
    pub fn run(scenario: &Scenario, runs: u64, observables: &[&str]) -> Result<Self, Error> {
        let scenario = &scenario.clone().tracking(observables);
        let plan = Plan::new(scenario);
        let sampler = Sampler::new(scenario, observables)?;
        let mut summaries = Summaries::new(&sampler)?;
        for batch in in_batches(0..runs, sampler.values_per_run()) {
            let traces = JobControl::NONE.each(batch, |run| {
                sampler.trace(&mut Simulation::new(&plan, run), JobControl::NONE)
            });
            summaries.add(&traces.unwrap_or_default());
        }
        let series = observables
            .iter()
            .map(|&name| name.into())
            .zip(summaries.by_observable())
            .collect();
        summaries.stopped.map_or(
            Ok(Self {
                times: sampler.times,
                series,
            }),
            |problem| Err(problem.into()),
        )
    }

    /// The sample times.
    #[must_use]
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// A summary for each sample time, if `observable` was among those asked for.
    #[must_use]
    pub fn summaries(&self, observable: &str) -> Option<&[Summary]> {
        self.series
            .iter()
            .find(|(name, _)| name == observable)
            .map(|(_, summaries)| summaries.as_slice())
    }
}
