//! Fitting some paths of a scenario to data and targets.
//!
//! The estimate is the mean field's maximum likelihood, searched from several starts. The result
//! depends on the scenario and its seed alone, unless the work is cut short.

mod bootstrap;
mod errors;
mod profile;
mod report;
mod search;
mod simulator;
mod space;

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use self::bootstrap::Bootstrap;
pub use self::bootstrap::REFITS;
pub use self::errors::ErrorDistribution;
use self::errors::LikelihoodTerm;
use self::profile::ResidualSlopes;
pub use self::report::typical_miss;
use self::search::{FitPoint, Objective};
pub use self::simulator::DataSampler;
use self::simulator::{FitTarget, MeanFieldSimulator};
use self::space::FreePath;
use super::Control;
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::{Error, Method, Node, Observation, Problem, Scenario, covered_by};
use crate::text::{round_to, rounded};

/// Points are tried all over the ranges, and the best few are searched from, beside the scenario's own.
const TRIED_FOR_EACH_PATH: usize = 12;
const FURTHER_STARTS: usize = 3;
const MOST_FREE: usize = 50;
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum IntervalMethod {
    /// From the likelihood; they ignore the chance in the epidemic itself
    Profile,
    /// From refits to runs of the stochastic model
    Simulated,
}

#[derive(Clone, Debug, Default)]
pub struct FitRequest {
    /// Each `PATH` or `PATH=LOW:HIGH`.
    pub free: Vec<String>,
    pub data: Vec<Observation>,
    /// Each `OUTCOME=VALUE`.
    pub targets: Vec<String>,
    /// With none, whatever suits.
    pub errors: Option<ErrorDistribution>,
    pub intervals: Option<IntervalMethod>,
}

#[derive(Clone, Debug)]
pub struct Estimate {
    pub path: String,
    pub value: f64,
    /// 95%; NaN where there is none.
    pub interval: [f64; 2],
}

impl Estimate {
    pub fn in_words(&self) -> String {
        let [low, high] = self.interval.map(|end| rounded(end, 3));
        let interval = if self.interval[0].is_nan() {
            String::new()
        } else {
            format!(" (95%: {low} to {high})")
        };
        format!("{} = {}{interval}", self.path, rounded(self.value, 4))
    }
}

#[derive(Clone, Debug, Default)]
pub struct FitResult {
    pub estimates: Vec<Estimate>,
    /// The goodness of fit, and how the intervals were made.
    pub report: Vec<String>,
    pub warnings: Vec<String>,
    /// Why the estimates are only the best so far, if they are.
    pub failure: Option<Problem>,
}

impl FitResult {
    pub fn settings(&self) -> Vec<(String, Node)> {
        self.estimates
            .iter()
            .map(|estimate| (estimate.path.clone(), estimate.value.into()))
            .collect()
    }
}

pub struct Fitter {
    predictor: MeanFieldSimulator,
    data: Vec<LikelihoodTerm>,
    intervals: Option<IntervalMethod>,
    /// Whether the scenario needs whole people.
    is_stochastic: bool,
}

impl Fitter {
    pub fn new(scenario: &Scenario, request: &FitRequest) -> Result<Self, Error> {
        if scenario.setup.model.concurrency.is_on {
            let cause =
                "a fit needs the mean field, which does not apply to concurrent partnerships";
            return Err(Problem::new(
                cause,
                "fit with --set concurrency=None, or look for the value with `pairlab sweep`",
            )
            .into());
        }
        let mut smooth = scenario.clone();
        smooth.set("method", "MeanField")?;
        let frees = request
            .free
            .iter()
            .map(|text| FreePath::parse(text, &smooth.setup))
            .collect::<Result<Vec<_>, _>>()?;
        let aims = request
            .targets
            .iter()
            .map(|text| FitTarget::parse(text, &smooth))
            .collect::<Result<Vec<_>, _>>()?;
        check_counts(&frees, request.data.len() + aims.len(), &smooth)?;
        let mut data = Vec::new();
        for series in request.data.chunk_by(|a, b| a.observable == b.observable) {
            let is_share = Observable::parse(&series[0].observable, smooth.layout())?.is_share();
            let is_whole = series.iter().all(|datum| datum.value.fract() == 0.0);
            for datum in series {
                datum.check_time(&smooth.setup)?;
                data.push(LikelihoodTerm::new(
                    datum.clone(),
                    request.errors,
                    is_share,
                    is_whole,
                )?);
            }
        }
        let reader = DataSampler::new(&request.data, &smooth)?;
        let predictor = MeanFieldSimulator {
            scenario: smooth,
            frees,
            aims,
            reader,
            most_slices: u32::MAX,
        };
        Ok(Self {
            predictor,
            data,
            intervals: request.intervals,
            is_stochastic: scenario.setup.method != Method::MeanField,
        })
    }

    /// Gives `watch` each set of estimates that is better than all before, with the scenario that
    /// has them. If it is cancelled, the result is the best so far.
    ///
    /// # Errors
    /// If the model gives no numbers at any start.
    pub fn run(
        mut self,
        control: Control<'_>,
        watch: &(dyn Fn(&[Estimate]) + Sync),
    ) -> Result<FitResult, Error> {
        let start: Vec<f64> = self.predictor.frees.iter().map(|free| free.start).collect();
        let slices = AtomicU32::new(0);
        self.predictor.predict_counting(&start, control, &slices);
        self.predictor.most_slices = 100 + 30 * slices.load(Ordering::Relaxed);
        let least_cost = Mutex::new(f64::INFINITY);
        let watch = |trial: &FitPoint| {
            let mut least = least_cost.lock().unwrap_or_else(PoisonError::into_inner);
            if trial.cost < *least {
                *least = trial.cost;
                watch(&self.estimates(trial, None));
            }
        };
        let objective = Objective {
            predictor: &self.predictor,
            data: &self.data,
            control,
            tolerance: TOLERANCE,
            watch: &watch,
        };
        let best = self.search(objective, &start)?;
        let objective = Objective {
            watch: &|_| (),
            ..objective
        };
        let mut fitted = FitResult {
            report: report::goodness(objective, &best),
            failure: self.failure(&best, control),
            ..FitResult::default()
        };
        let curvature = ResidualSlopes::at(objective, &best);
        let undetermined = curvature
            .as_ref()
            .map(ResidualSlopes::undetermined)
            .unwrap_or_default();
        fitted.warnings = report::doubts(objective, &best, &undetermined);
        let curvature = curvature.filter(|_| fitted.failure.is_none());
        let intervals = curvature
            .and_then(|curvature| self.intervals(objective, &best, &curvature, &mut fitted));
        fitted.estimates = self.estimates(&best, intervals);
        Ok(fitted)
    }

    fn search(&self, objective: Objective<'_>, start: &[f64]) -> Result<FitPoint, Error> {
        let frees = &self.predictor.frees;
        let seed = self.predictor.scenario.setup.seed as u32;
        let spread = |point: usize| {
            frees
                .iter()
                .zip(0..)
                .map(|(free, axis)| {
                    free.spread(sobol_burley::sample(point as u32, axis, seed).into())
                })
                .collect()
        };
        let own = objective.trial(start.to_vec());
        let mut others: Vec<FitPoint> = (0..TRIED_FOR_EACH_PATH * frees.len())
            .into_par_iter()
            .filter_map(|point| objective.trial(spread(point)))
            .collect();
        others.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let starts: Vec<FitPoint> = own
            .into_iter()
            .chain(others.into_iter().take(FURTHER_STARTS))
            .collect();
        let found: Vec<FitPoint> = starts
            .into_par_iter()
            .map(|start| objective.descend(start, None))
            .collect();
        // Of fits that are as good as each other, the one from the scenario's own values is kept.
        if let Some(best) = found.into_iter().reduce(|best, next| {
            if next.cost < best.cost - 1e-6 {
                next
            } else {
                best
            }
        }) {
            return Ok(best);
        }
        let mut simulation = Simulation::new(&Plan::new(&self.predictor.at(start)?), 0);
        simulation.run_to(
            self.predictor.scenario.setup.end,
            objective.control.cancelled,
        );
        let silent = Problem::new(
            "the model gave no number for the data or targets at any value that was tried",
            "check the scenario with `pairlab run`, or narrow the ranges",
        );
        Err(simulation.stopped().cloned().unwrap_or(silent).into())
    }

    fn failure(&self, best: &FitPoint, control: Control<'_>) -> Option<Problem> {
        let aims = &self.predictor.aims;
        let is_solving = self.data.is_empty() && aims.len() == best.values.len();
        let missed = aims
            .iter()
            .zip(&best.prediction.outcomes)
            .find(|(aim, found)| is_solving && aim.miss(**found).abs() > 0.01);
        if (control.cancelled)() {
            Some(Problem::new(
                "the fit did not converge before it was stopped, and these are the best values so \
                 far",
                "give it longer, or free fewer paths",
            ))
        } else if let Some((aim, found)) = missed {
            let cause = format!(
                "the fit did not converge: the nearest that {} came to {} is {}",
                aim.outcome.phrase(),
                aim.value,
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

    /// Adds to the report how they were made, or why there are none.
    fn intervals(
        &self,
        objective: Objective<'_>,
        best: &FitPoint,
        curvature: &ResidualSlopes,
        fitted: &mut FitResult,
    ) -> Option<Vec<[f64; 2]>> {
        if self.data.is_empty()
            || self.data.len() <= best.values.len()
                && self.data.iter().any(LikelihoodTerm::has_unknown_sd)
        {
            fitted
                .report
                .push("no intervals, as nothing says how uncertain the data or targets are".into());
            return None;
        }
        // Refits stay where they start along a flat direction or at a bound, which would look like certainty.
        let can_refit = fitted.warnings.is_empty();
        let replicator = Bootstrap::new(objective, best)
            .filter(|_| self.intervals != Some(IntervalMethod::Profile));
        let matters = replicator.as_ref().and_then(Bootstrap::chance_matters);
        let is_wanted = self.intervals == Some(IntervalMethod::Simulated) || matters == Some(true);
        if let Some(replicator) = replicator.filter(|_| is_wanted && can_refit)
            && let Some(intervals) = replicator.intervals()
        {
            let selected = if replicator.selects_runs() {
                " that took off"
            } else {
                ""
            };
            fitted.report.push(format!(
                "intervals: simulated, 95%, from refits to {REFITS} stochastic runs{selected}"
            ));
            return Some(intervals);
        }
        let intervals = profile::intervals(objective, best, curvature);
        match (&intervals, matters) {
            (None, _) => {
                fitted.failure = Some(Problem::new(
                    "the fit was stopped before it had its intervals",
                    "give it longer, or use --intervals profile",
                ))
            }
            (_, Some(false)) if !is_wanted => fitted.report.push(
                "intervals: profile, 95%; chance in the epidemic is small beside the errors".into(),
            ),
            _ if self.intervals == Some(IntervalMethod::Profile) => fitted.report.push(
                "intervals: profile, 95%; they ignore the chance in the epidemic itself".into(),
            ),
            _ => fitted.warnings.push(
                "refits could not be used here, so these are profile intervals, which ignore the \
                 chance in the epidemic itself"
                    .into(),
            ),
        }
        intervals
    }

    fn estimates(&self, trial: &FitPoint, intervals: Option<Vec<[f64; 2]>>) -> Vec<Estimate> {
        let intervals = intervals.unwrap_or_else(|| vec![[f64::NAN; 2]; trial.values.len()]);
        let estimate = |((free, &value), interval): ((&FreePath, &f64), [f64; 2])| Estimate {
            path: free.path.clone(),
            value: if free.is_count && self.is_stochastic {
                value.round()
            } else {
                round_to(value, 7)
            },
            interval: interval.map(|end| round_to(end, 7)),
        };
        self.predictor
            .frees
            .iter()
            .zip(&trial.values)
            .zip(intervals)
            .map(estimate)
            .collect()
    }
}

fn check_counts(frees: &[FreePath], data: usize, scenario: &Scenario) -> Result<(), Problem> {
    if data == 0 {
        return Err(Problem::new(
            "there is nothing to fit to",
            "give data with --data FILE (in the workbench, :data FILE), or a target",
        ));
    } else if frees.is_empty() || frees.len() > MOST_FREE {
        return Err(Problem::new(
            format!("{} paths are free", frees.len()),
            format!("free from 1 to {MOST_FREE}"),
        ));
    } else if frees.len() > data {
        return Err(Problem::new(
            format!(
                "there are more free paths, {}, than data and targets, {data}",
                frees.len()
            ),
            "free fewer paths, or give more data",
        ));
    }
    let covered: Vec<_> = frees
        .iter()
        .map(|free| covered_by(&scenario.setup, &free.path))
        .collect();
    for (index, free) in frees.iter().enumerate() {
        if let Some(earlier) =
            (0..index).find(|&earlier| !covered[earlier].is_disjoint(&covered[index]))
        {
            return Err(Problem::new(
                format!(
                    "`{}` and `{}` free the same value",
                    frees[earlier].path, free.path
                ),
                "keep one",
            ));
        }
    }
    Ok(())
}
