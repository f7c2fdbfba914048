//! Fitting some paths of a scenario to data and targets.
//!
//! A fit has three parts that know little of each other: a parameter space (`space`), a likelihood
//! (`likelihood`) and a simulator (`simulator` for the mean field, `stochastic` for runs). `search`
//! joins them to find the mean field's maximum likelihood, and `profile` and `bootstrap` give its
//! intervals. The result depends on the scenario and its seed alone, unless the work is cut short.

mod bootstrap;
mod censored;
mod errors;
mod increments;
mod likelihood;
mod profile;
mod report;
mod request;
mod rivals;
mod scatter;
mod search;
mod simulator;
mod slopes;
mod space;
mod stochastic;
mod tangent;
mod target;

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use self::bootstrap::Bootstrap;
pub use self::bootstrap::REFITS;
pub use self::errors::ErrorDistribution;
use self::likelihood::Likelihood;
use self::profile::Profile;
pub use self::report::typical_miss;
pub use self::request::{Estimate, FitRequest, FitResult, IntervalMethod};
use self::search::{FitPoint, Objective};
pub use self::simulator::DataSampler;
use self::simulator::MeanFieldSimulator;
use self::slopes::ResidualSlopes;
use self::space::{FreePath, ParameterSpace};
use self::target::FitTarget;
use super::JobControl;
use crate::engine::{Plan, Simulation};
use crate::scenario::{Error, Method, Problem, Scenario};
use crate::tables::DataSet;
use crate::text::{exact, round_to, rounded};

/// The search ends once a step gains less than this share of the cost.
const TOLERANCE: f64 = 1e-9;

/// A fit that has been checked, and is ready to run.
pub struct Fitter {
    simulator: MeanFieldSimulator,
    likelihood: Likelihood,
    data: DataSet,
    intervals: Option<IntervalMethod>,
    budget: Option<f64>,
    /// The scenario's own, which its later runs will use.
    method: Method,
}

impl Fitter {
    pub fn new(scenario: &Scenario, request: &FitRequest) -> Result<Self, Error> {
        if scenario.setup.model.concurrency.is_on {
            let cause =
                "a fit needs the mean field, which does not apply to concurrent partnerships";
            let fix = "fit with --set concurrency=None, or look for the value with `pairlab sweep`";
            return Err(Problem::new(cause, fix).into());
        }
        let space = ParameterSpace::new(scenario, &request.free)?;
        let targets = request
            .targets
            .iter()
            .map(|text| FitTarget::parse(text, &space.scenario))
            .collect::<Result<Vec<_>, _>>()?;
        let outcomes = targets.iter().map(|it| it.outcome.clone()).collect();
        let likelihood = Likelihood::new(&request.data, targets, request.errors, &space)?;
        check_enough_data(space.paths.len(), likelihood.len())?;
        let sampler = DataSampler::new(&likelihood.data(), &space.scenario)?;
        Ok(Self {
            simulator: MeanFieldSimulator::new(space, sampler, outcomes),
            likelihood,
            data: request.data.clone(),
            intervals: request.intervals,
            budget: request.budget,
            method: scenario.setup.method,
        })
    }

    /// Calls `watch` with each set of estimates that is better than all before. If it is cancelled or
    /// its budget runs out, the result is the best so far.
    ///
    /// # Errors
    /// If the model gives no numbers at any start, the fit is stopped before it does, or another
    /// reading of the data fits far better.
    pub fn run(
        mut self,
        control: JobControl<'_>,
        watch: &(dyn Fn(&[Estimate]) + Sync),
    ) -> Result<FitResult, Error> {
        let (started, budget) = (Instant::now(), self.budget.unwrap_or(f64::INFINITY));
        let is_overdue = || started.elapsed().as_secs_f64() > budget;
        let cancelled = || (control.cancelled)() || is_overdue();
        let stopped = |when: &str, or_else: &str| match is_overdue() {
            true => Problem::new(
                format!("the budget of {} seconds ran out {when}", exact(budget)),
                format!("raise --budget, or {or_else}"),
            ),
            false => Problem::new(
                format!("the fit was stopped {when}"),
                format!("give it longer, or {or_else}"),
            ),
        };
        let control = JobControl {
            cancelled: &cancelled,
            ..control
        };
        rivals::check(&self.simulator.space, &self.data, control)?;
        self.simulator.limit_work(control);
        let least_cost = Mutex::new(f64::INFINITY);
        let watch = |point: &FitPoint| {
            let mut least = least_cost.lock().unwrap_or_else(PoisonError::into_inner);
            if point.cost < *least {
                *least = point.cost;
                watch(&self.estimates(point, None));
            }
        };
        let objective = Objective {
            space: &self.simulator.space,
            simulator: &self.simulator,
            likelihood: &self.likelihood,
            control,
            tolerance: TOLERANCE,
            watch: &watch,
        };
        let Some(optimum) = objective.search() else {
            return Err(match cancelled() {
                true => {
                    stopped("before the model was solved once", "make the model smaller").into()
                }
                false => self.why_no_prediction(control),
            });
        };
        let objective = Objective {
            watch: &|_| (),
            ..objective
        };
        let best = objective.with_whole_counts(&optimum);
        let mut fitted = FitResult {
            report: report::goodness(objective, &best),
            failure: match cancelled() {
                true => Some(stopped(
                    "before it converged, and these are the best values so far",
                    "free fewer paths",
                )),
                false => self.failure(&optimum),
            },
            ..FitResult::default()
        };
        fitted
            .report
            .extend(report::whole_counts(objective, &optimum, &best));
        let slopes = ResidualSlopes::at(objective, &optimum);
        let undetermined = slopes.as_ref().map(ResidualSlopes::undetermined);
        fitted.doubts = report::doubts(objective, &optimum, &undetermined.unwrap_or_default());
        fitted.warnings.clone_from(&fitted.doubts);
        fitted
            .warnings
            .extend(report::rounded_start(objective, &best, self.method));
        fitted.warnings.extend(report::assumed_sds(objective));
        let slopes = slopes.filter(|_| fitted.failure.is_none());
        let intervals = slopes.as_ref().and_then(|slopes| {
            let profile = Profile {
                objective,
                optimum: &optimum,
                slopes,
            };
            self.intervals(profile, &best, &mut fitted)
        });
        if intervals.is_none() && fitted.failure.is_none() && cancelled() {
            let when = "after the estimates were found, but before their intervals";
            fitted.failure = Some(stopped(when, "use --intervals profile"));
        }
        fitted.estimates = self.estimates(&best, intervals);
        Ok(fitted)
    }

    /// The error for a search in which no start gave a prediction.
    fn why_no_prediction(&self, control: JobControl<'_>) -> Error {
        let space = &self.simulator.space;
        let scenario = match space.scenario_at(&space.start()) {
            Ok(scenario) => scenario,
            Err(error) => return error,
        };
        let mut simulation = Simulation::new(&Plan::new(&scenario), 0);
        simulation.run_to(scenario.setup.end, control.cancelled);
        let silent = Problem::new(
            "the model gave no number for the data or targets at any value that was tried",
            "check the scenario with `pairlab run`, or narrow the ranges",
        );
        simulation.stopped().cloned().unwrap_or(silent).into()
    }

    /// Why `best` is not the answer, if it is not.
    fn failure(&self, best: &FitPoint) -> Option<Problem> {
        let targets = &self.likelihood.targets;
        let is_solving = self.likelihood.terms.is_empty() && targets.len() == best.values.len();
        let missed = targets
            .iter()
            .zip(&best.prediction.outcomes)
            .find(|(target, found)| is_solving && !target.is_met_by(**found));
        if let Some((target, found)) = missed {
            let cause = format!(
                "the fit did not converge: the nearest that {} came to {} is {}",
                target.outcome.phrase(),
                target.value,
                rounded(*found, 4)
            );
            Some(Problem::new(
                cause,
                "the target may be out of reach; free another path, or widen its range",
            ))
        } else {
            let fix = "start from better values, narrow the ranges, or free fewer paths";
            (!best.has_converged && !is_solving).then(|| {
                Problem::new(
                    "the fit did not converge, and these are the best values so far",
                    fix,
                )
            })
        }
    }

    /// The 95% intervals. Adds to the report how they were made, or why there are none.
    fn intervals(
        &self,
        profile: Profile<'_>,
        best: &FitPoint,
        fitted: &mut FitResult,
    ) -> Option<Vec<[f64; 2]>> {
        if !self.likelihood.knows_its_errors() {
            fitted
                .report
                .push("no intervals, as nothing says how uncertain the data or targets are".into());
            return None;
        }

        // Refits stay where they start along a flat direction, which would look like certainty.
        let can_refit = profile.slopes.undetermined().is_empty();
        if self.likelihood.terms.is_empty() {
            fitted
                .report
                .push("intervals: profile, 95%, from the targets' sds".into());
            return profile.intervals();
        }
        let bootstrap = (self.intervals != Some(IntervalMethod::Profile))
            .then(|| Bootstrap::new(profile.objective, &self.simulator, best))
            .flatten();
        let matters = bootstrap.as_ref().map(Bootstrap::chance_matters);
        let is_wanted = self.intervals == Some(IntervalMethod::Simulated) || matters == Some(true);
        if let Some(bootstrap) = bootstrap.filter(|_| is_wanted && can_refit)
            && let Some((intervals, refits)) = bootstrap.intervals(profile)
        {
            let selected = if bootstrap.runs.selects_runs() {
                " that took off"
            } else {
                ""
            };
            fitted.report.push(format!(
                "intervals: simulated, 95%, from refits to {refits} stochastic runs{selected}"
            ));
            return Some(intervals);
        }
        let intervals = profile.intervals()?;
        if matters == Some(false) && !is_wanted {
            fitted.report.push(
                "intervals: profile, 95%; chance in the epidemic is small beside the errors".into(),
            );
        } else if self.intervals == Some(IntervalMethod::Profile) {
            fitted.report.push(
                "intervals: profile, 95%; they ignore the chance in the epidemic itself".into(),
            );
        } else {
            fitted.warnings.push(
                "refits could not be used here, so these are profile intervals, which ignore the \
                 chance in the epidemic itself"
                    .into(),
            );
        }
        Some(intervals)
    }

    fn estimates(&self, point: &FitPoint, intervals: Option<Vec<[f64; 2]>>) -> Vec<Estimate> {
        let intervals = intervals.unwrap_or_else(|| vec![[f64::NAN; 2]; point.values.len()]);
        let paths = self.simulator.space.paths.iter().zip(&point.values);
        let estimates = paths.zip(intervals);
        estimates
            .map(|((free, &value), interval)| estimate(free, value, interval))
            .collect()
    }
}

/// An estimate as it is printed, with an interval that holds it.
fn estimate(free: &FreePath, value: f64, [low, high]: [f64; 2]) -> Estimate {
    let [value, low, high] = match free.is_count {
        true => [value.round(), low.ceil(), high.floor()],
        false => [value, low, high].map(|number| round_to(number, 7)),
    };
    Estimate {
        path: free.path.clone(),
        value,
        interval: match low.is_nan() {
            true => [low, high],
            false => [low.min(value), high.max(value)],
        },
    }
}

fn check_enough_data(paths: usize, data: usize) -> Result<(), Problem> {
    if data == 0 {
        Err(Problem::new(
            "there is nothing to fit to",
            "give data with --data FILE (in the workbench, :data FILE), or a target",
        ))
    } else if paths > data {
        Err(Problem::new(
            format!("there are more free paths, {paths}, than data and targets, {data}"),
            "free fewer paths, or give more data",
        ))
    } else {
        Ok(())
    }
}
