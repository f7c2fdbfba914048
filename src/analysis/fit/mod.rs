//! Fitting some paths of a scenario to data and targets.
//!
//! A fit has three parts that know little of each other: a parameter space (`space`), a likelihood
//! (`likelihood`) and a simulator (`simulator` for the mean field, `stochastic` for runs). `search`
//! joins them to find the mean field's maximum likelihood, and `profile` and `bootstrap` give its
//! intervals. `posterior` draws from a posterior instead, and `solve` meets a target where there is no
//! mean field; `fitter` chooses among the three. The result depends on the scenario and its seed alone, unless the work is cut short.

mod bootstrap;
mod censored;
mod errors;
mod fitter;
mod increments;
mod joint_draws;
mod likelihood;
mod observed;
mod posterior;
mod profile;
mod report;
mod request;
mod rivals;
mod scatter;
mod search;
mod simulator;
mod slopes;
mod solve;
mod space;
mod stochastic;
mod tangent;
mod target;

use nalgebra::DMatrix;
use std::sync::{Mutex, PoisonError};

use self::bootstrap::Bootstrap;

pub use self::errors::ErrorDistribution;
use self::fitter::Deadline;
pub use self::fitter::Fitter;
use self::joint_draws::{joint_draws, rank_covariance};
use self::likelihood::Likelihood;
pub use self::observed::ObservedSeries;
use self::profile::Profile;
pub use self::report::typical_miss;
pub use self::request::{Estimate, FitRequest, FitResult, IntervalMethod};
use self::search::{FitPoint, Objective};
pub use self::simulator::DataSampler;
use self::simulator::MeanFieldSimulator;
use self::slopes::ResidualSlopes;
use self::space::{FreePath, ParameterSpace};
use super::JobControl;
use crate::engine::{Plan, Simulation};
use crate::scenario::{Error, Method, Problem, Scenario};
use crate::tables::DataSet;
use crate::text::round_to;

/// The search ends once a step gains less than this share of the cost.
const TOLERANCE: f64 = 1e-9;

/// A search for the mean field's maximum likelihood that has been checked, and is ready to run.
struct LikelihoodMaximiser {
    simulator: MeanFieldSimulator,
    likelihood: Likelihood,
    data: DataSet,
    intervals: Option<IntervalMethod>,
    /// A warning of uncertain paths that are not free.
    held: Option<String>,
    /// The scenario's own, which its later runs will use.
    method: Method,
}

impl LikelihoodMaximiser {
    fn new(scenario: &Scenario, request: &FitRequest) -> Result<Self, Error> {
        let space = ParameterSpace::new(scenario, &request.free)?;
        let held =
            posterior::about_held_paths(scenario, space.paths.iter().map(|it| it.path.as_str()));
        let targets = request.parsed_targets(&space.scenario)?;
        let outcomes = targets.iter().map(|it| it.outcome.clone()).collect();
        let likelihood = Likelihood::new(
            &request.data,
            targets,
            request.errors,
            &space.scenario,
            space.paths.len(),
        )?;
        check_enough_data(space.paths.len(), likelihood.len())?;
        let sampler = DataSampler::new(&likelihood.data(), &space.scenario)?;
        Ok(Self {
            simulator: MeanFieldSimulator::new(space, sampler, outcomes),
            likelihood,
            data: request.data.clone(),
            intervals: request.intervals,
            held,
            method: scenario.setup.method,
        })
    }

    fn run(
        mut self,
        deadline: &Deadline,
        control: JobControl<'_>,
        watch: &(dyn Fn(&FitResult) + Sync),
    ) -> Result<FitResult, Error> {
        let cancelled = control.cancelled;
        rivals::check(&self.simulator.space, &self.data, control)?;
        self.simulator.limit_work(control);
        let least_cost = Mutex::new(f64::INFINITY);
        let watch = |point: &FitPoint| {
            let mut least = least_cost.lock().unwrap_or_else(PoisonError::into_inner);
            if point.cost < *least {
                *least = point.cost;
                watch(&FitResult {
                    estimates: self.estimates(point, None),
                    ..FitResult::default()
                });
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
                true => deadline
                    .stopped("before the model was solved once", "make the model smaller")
                    .into(),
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
                true => Some(deadline.stopped(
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
        let undetermined = slopes
            .as_ref()
            .map(ResidualSlopes::undetermined)
            .unwrap_or_default();
        fitted.doubts = report::doubts(objective, &optimum, &undetermined);
        fitted.warnings.clone_from(&fitted.doubts);
        fitted
            .warnings
            .extend(report::rounded_start(objective, &best, self.method));
        fitted.warnings.extend(report::assumed_sds(objective));
        fitted.warnings.extend(self.held.clone());
        let slopes = slopes.filter(|_| fitted.failure.is_none());
        let mut covariance = slopes.as_ref().and_then(ResidualSlopes::covariance);
        let intervals = slopes.as_ref().and_then(|slopes| {
            let profile = Profile {
                objective,
                optimum: &optimum,
                slopes,
            };
            self.intervals(profile, &best, &mut fitted, &mut covariance)
        });
        if intervals.is_none() && fitted.failure.is_none() && cancelled() {
            let when = "after the estimates were found, but before their intervals";
            fitted.failure = Some(deadline.stopped(when, "use --intervals profile"));
        }
        fitted.estimates = self.estimates(&best, intervals);
        if let Some(covariance) = covariance.filter(|_| undetermined.is_empty()) {
            let space = &self.simulator.space;
            fitted.draws = joint_draws(
                &space.paths,
                &fitted.estimates,
                covariance,
                space.scenario.setup.seed,
            );
        }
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
            Some(target.out_of_reach(*found))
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

    /// The 95% intervals. Adds to the report how they were made, or why there are none. If they come
    /// from refits, `covariance` becomes that of the refits.
    fn intervals(
        &self,
        profile: Profile<'_>,
        best: &FitPoint,
        fitted: &mut FitResult,
        covariance: &mut Option<DMatrix<f64>>,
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
            *covariance = Some(rank_covariance(&refits));
            let refits = refits.len();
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
