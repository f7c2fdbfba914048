//! One free path solved for one target, in a model that has no mean field.
//!
//! It finds where the mean of many runs meets the target. A few runs at a time bracket that point and
//! close in on it, until their chance would hide any further gain. Many runs then finish it.

use std::cell::Cell;

use nalgebra::DMatrix;

use super::joint_draws::joint_draws;
use super::posterior::about_held_paths;
use super::space::FreePath;
use super::target::FitTarget;
use super::{Deadline, FitResult, estimate};
use crate::analysis::draws::reseeded;
use crate::analysis::{Caveats, JobControl, OutcomeReader, RunningMoments};
use crate::engine::Plan;
use crate::scenario::uncertain::normal_score;
use crate::scenario::{Error, Node, Problem, Scenario};
use crate::text::{exact, round_to, rounded};

const FEW_RUNS: u64 = 16;
/// The last step has enough runs for a standard error of a hundredth of the target, within these limits.
const LAST_RUNS: [u64; 2] = [64, 1000];
/// How far from the start a bracket is looked for, as shares of the path's scale. Where the scale is
/// logarithmic and open above, the first is a factor of 2.
const STEPS: [f64; 6] = [0.03, 0.06, 0.12, 0.24, 0.5, 1.0];
/// Runs at rates further above the start than this would take far too long.
const FURTHEST_UNBOUNDED: f64 = 0.24;
const MOST_HALVINGS: u32 = 20;

/// The outcome among some runs, at one place on the path's scale.
#[derive(Clone)]
struct Trial {
    place: f64,
    outcome: RunningMoments,
    caveats: Caveats,
}

/// Why a level was not met.
enum Miss {
    Cancelled,
    Invalid(Error),
    /// This trial came nearest.
    OutOfReach(Box<Trial>),
}

pub struct TargetSolver {
    scenario: Scenario,
    free: FreePath,
    target: FitTarget,
    warnings: Vec<String>,
}

/// One search, with the number of trials that it has made. Each trial has random numbers of its own.
struct Search<'a> {
    solver: &'a TargetSolver,
    control: JobControl<'a>,
    trials: Cell<u64>,
    /// The place of the latest trial.
    latest: Cell<f64>,
}

impl TargetSolver {
    pub fn new(scenario: &Scenario, free: FreePath, target: FitTarget) -> Self {
        Self {
            warnings: about_held_paths(scenario, [free.path.as_str()].into_iter())
                .into_iter()
                .collect(),
            scenario: scenario.without_uncertainty(),
            free,
            target,
        }
    }

    fn value_at(&self, place: f64) -> f64 {
        let value = self.free.at_place(place);
        if self.free.is_count {
            value.round()
        } else {
            round_to(value, 4)
        }
    }

    pub fn run(self, deadline: &Deadline, control: JobControl<'_>) -> Result<FitResult, Error> {
        let search = Search {
            solver: &self,
            control,
            trials: Cell::new(0),
            latest: Cell::new(0.0),
        };
        let FitTarget {
            outcome,
            value,
            sd,
            has_own_sd,
        } = &self.target;
        let mut fitted = FitResult::default();
        let mut interval = [f64::NAN; 2];
        let found = search.place_of(*value).and_then(|found| {
            if *has_own_sd {
                interval = search.interval(found.0)?;
            }
            Ok(found)
        });
        let place = match found {
            Ok((place, last)) => {
                fitted.report.push(format!(
                    "{} has a mean of {} in the stochastic model, to a standard error of {} from {} \
                     runs; single runs have an sd of {}",
                    outcome.describe(),
                    exact(*value),
                    rounded(last.outcome.sd() / last.outcome.count.sqrt(), 2),
                    last.outcome.count,
                    rounded(last.outcome.sd(), 2)
                ));
                fitted.report.push(match has_own_sd {
                    true => format!("intervals: 95%, from the target's sd of {}", exact(*sd)),
                    false => "no intervals, as nothing says how uncertain the target is".into(),
                });
                fitted.warnings = last.caveats.warnings();
                place
            }
            Err(Miss::Invalid(error)) => return Err(error),
            Err(Miss::Cancelled) => {
                let when = "before it converged, and these are the best values so far";
                fitted.failure = Some(deadline.stopped(when, "make the model smaller"));
                search.latest.get()
            }
            Err(Miss::OutOfReach(nearest)) => {
                fitted.failure = Some(self.target.out_of_reach(nearest.outcome.mean()));
                nearest.place
            }
        };
        fitted.warnings.extend(self.warnings.iter().cloned());
        fitted.estimates = vec![estimate(&self.free, self.value_at(place), interval)];
        let (paths, seed) = (std::slice::from_ref(&self.free), self.scenario.setup.seed);
        fitted.draws = joint_draws(paths, &fitted.estimates, DMatrix::identity(1, 1), seed);
        Ok(fitted)
    }
}

impl Search<'_> {
    fn trial(&self, place: f64, runs: u64) -> Result<Trial, Miss> {
        let TargetSolver {
            scenario,
            free,
            target,
            ..
        } = self.solver;
        let place = place.clamp(0.0, 1.0);
        self.latest.set(place);
        let mut scenario = reseeded(scenario.clone(), self.trials.replace(self.trials.get() + 1));
        let setting = (&free.path, Node::from(self.solver.value_at(place)));
        scenario.set_all([setting]).map_err(Miss::Invalid)?;
        let reader = OutcomeReader::new(Plan::new(&scenario), vec![target.outcome.clone()], None);
        let measurements = reader
            .read_all(runs, self.control)
            .ok_or(Miss::Cancelled)?
            .concat();
        let mut caveats = Caveats::default();
        let values = measurements
            .into_iter()
            .map(|it| target.outcome.capped(caveats.note(it)));
        let outcome: RunningMoments = values.collect();
        if outcome.count < 2.0 {
            let silent = Problem::new(
                "the runs give no number for the target",
                "check the scenario with `pairlab run`",
            );
            return Err(Miss::Invalid(
                caveats.stopped().cloned().unwrap_or(silent).into(),
            ));
        }
        Ok(Trial {
            place,
            outcome,
            caveats,
        })
    }

    /// Two trials whose means lie to each side of `level`, looked for outwards from the place `from`.
    fn bracket(&self, level: f64, from: f64) -> Result<[Trial; 2], Miss> {
        let gap = |trial: &Trial| trial.outcome.mean() - level;
        let first = self.trial(from, FEW_RUNS)?;
        let mut nearest = first.clone();
        let mut outermost = [first.clone(), first];
        for (step, side) in STEPS.into_iter().flat_map(|step| [(step, 0), (step, 1)]) {
            let is_too_far =
                side == 1 && step > FURTHEST_UNBOUNDED && self.solver.free.bounds[1].is_infinite();
            if is_too_far || outermost[side].place == side as f64 {
                continue;
            }
            let further = match self.trial(from + [-step, step][side], FEW_RUNS) {
                Ok(trial) => trial,
                Err(Miss::Invalid(_)) => continue,
                Err(miss @ (Miss::Cancelled | Miss::OutOfReach(_))) => return Err(miss),
            };
            if (gap(&further) > 0.0) != (gap(&outermost[side]) > 0.0) {
                return Ok([outermost[side].clone(), further]);
            } else if gap(&further).abs() < gap(&nearest).abs() {
                nearest = further.clone();
            }
            outermost[side] = further;
        }
        Err(Miss::OutOfReach(Box::new(nearest)))
    }

    /// The place at which the mean is `level`, and the last and largest trial on the way.
    fn place_of(&self, level: f64) -> Result<(f64, Trial), Miss> {
        let free = &self.solver.free;
        self.place_near(level, free.place(free.start))
    }

    fn place_near(&self, level: f64, from: f64) -> Result<(f64, Trial), Miss> {
        let mut ends = self.bracket(level, from)?;
        let spread = |[a, b]: &[Trial; 2]| a.outcome.sd().max(b.outcome.sd());
        let rise = |[a, b]: &[Trial; 2]| b.outcome.mean() - a.outcome.mean();
        for _ in 0..MOST_HALVINGS {
            if rise(&ends).abs() <= 3.0 * spread(&ends) {
                break;
            }
            let middle = self.trial(f64::midpoint(ends[0].place, ends[1].place), FEW_RUNS)?;
            let side =
                usize::from((middle.outcome.mean() > level) != (ends[0].outcome.mean() > level));
            ends[side] = middle;
        }
        // Newton's steps along the bracket's slope, which stay near the bracket in case that is poor.
        let width = ends[1].place - ends[0].place;
        let corrected = |trial: &Trial| {
            let step = (level - trial.outcome.mean()) / rise(&ends);
            (trial.place + width * step.clamp(-1.0, 1.0)).clamp(0.0, 1.0)
        };
        let wanted = (100.0 * spread(&ends) / level).powi(2);
        let runs = (wanted as u64).clamp(LAST_RUNS[0], LAST_RUNS[1]);
        let mut last = self.trial(corrected(&ends[0]), runs / 4)?;
        for _ in 0..4 {
            last = self.trial(corrected(&last), runs)?;
            let error = last.outcome.sd() / last.outcome.count.sqrt();
            if (last.outcome.mean() - level).abs() <= 5.0 * error + 1e-3 * level.abs() {
                return Ok((corrected(&last), last));
            }
        }
        Err(Miss::OutOfReach(Box::new(last)))
    }

    /// The values at which the mean is at the ends of the target's own 95% interval. An end that is out
    /// of reach gives the path's bound.
    fn interval(&self, place: f64) -> Result<[f64; 2], Miss> {
        let TargetSolver { free, target, .. } = self.solver;
        let mut ends = [0.0; 2];
        for (end, share) in ends.iter_mut().zip([0.025, 0.975]) {
            *end = match self.place_near(target.value + target.sd * normal_score(share), place) {
                Ok((place, _)) => self.solver.value_at(place),
                Err(Miss::OutOfReach(nearest)) => free.bounds[usize::from(nearest.place > place)],
                Err(miss @ (Miss::Cancelled | Miss::Invalid(_))) => return Err(miss),
            };
        }
        ends.sort_by(f64::total_cmp);
        Ok(ends)
    }
}
