//! Outcomes over a range of one or two parameters.

use super::draws::{Draws, RunSource};
use std::cmp::Reverse;
use std::sync::Arc;

use rayon::prelude::*;

use super::{
    Caveats, JobControl, Measurement, Outcome, OutcomeReader, Summary, SweptPath, advice,
    in_batches, seconds_per_run,
};
use crate::engine::{Plan, Simulation};
use crate::scenario::{Error, Node, Problem, Scenario, covered_by};

/// A sweep that is ready to run: a scenario, the values of one or two paths, and the outcomes.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// The scenario, with nothing uncertain.
    scenario: Scenario,
    /// The scenario with its ranges, if each run is to have a draw of its own.
    uncertain: Option<Scenario>,
    pub variations: Vec<SweptPath>,
    pub outcomes: Vec<String>,
    pub runs: u64,
    /// The order in which the paths are set. The narrower comes last, so that it wins where they
    /// overlap.
    order: Vec<usize>,
}

/// One outcome at one setting of the parameters.
#[derive(Clone, Debug)]
pub struct SweepPoint {
    /// The number of the setting, with the last parameter running fastest.
    pub index: u64,
    pub outcome: usize,
    /// The number of runs that gave a value.
    pub runs: usize,
    pub summary: Summary,
    /// The share of runs in which a time never came.
    pub never: f64,
    pub caveats: Caveats,
}

impl Sweep {
    /// Builds the sweep. The outcomes are checked only at the corners of the range, which covers
    /// every setting between them.
    pub fn new(
        scenario: &Scenario,
        variations: Vec<SweptPath>,
        outcomes: Vec<String>,
        runs: u64,
    ) -> Result<Self, Error> {
        let covered: Vec<_> = variations
            .iter()
            .map(|variation| covered_by(&scenario.setup, &variation.path))
            .collect();
        match &variations[..] {
            [a, b] if covered[0] == covered[1] => {
                let cause = if a.path == b.path {
                    format!("`{}` is varied twice", a.path)
                } else {
                    format!(
                        "`{}` and `{}` are the same values, so one changes nothing",
                        a.path, b.path
                    )
                };
                return Err(Problem::new(cause, "keep one range").into());
            }
            [_] | [_, _] => {}
            _ => {
                let cause = "a sweep varies one or two parameters";
                return Err(Problem::new(cause, "give one or two ranges").into());
            }
        }
        let mut order: Vec<usize> = (0..variations.len()).collect();
        order.sort_by_key(|&at| Reverse(covered[at].len()));
        let sweep = Self {
            scenario: scenario.without_uncertainty(),
            uncertain: None,
            variations,
            outcomes,
            runs,
            order,
        };
        sweep
            .corners()
            .try_for_each(|index| sweep.prepare(index).map(drop))?;
        Ok(sweep)
    }

    /// The same sweep of `scenario`, in which run k at every setting has draw k of whatever is uncertain
    /// and is not swept.
    pub fn over_draws(mut self, scenario: &Scenario) -> Self {
        let is_uncertain = self.at(scenario, 0).is_ok_and(|it| it.is_uncertain());
        self.uncertain = is_uncertain.then(|| scenario.clone());
        self
    }

    pub fn is_over_draws(&self) -> bool {
        self.uncertain.is_some()
    }

    pub fn settings(&self) -> u64 {
        self.variations
            .iter()
            .map(|variation| variation.values.len() as u64)
            .product()
    }

    /// Warnings of anything that keeps a swept value from taking full effect: the timeline, another
    /// swept path, or a limit on mixing.
    pub fn warnings(&self) -> Vec<String> {
        let is_limited = |(plan, _): (Arc<Plan>, _)| {
            let start = Simulation::new(&plan, 0);
            start
                .layout()
                .kinds()
                .any(|kind| start.chain().mixing(start.state(), kind).is_limited())
        };
        let limited = self
            .corners()
            .any(|index| self.prepare(index).is_ok_and(is_limited));
        let overridden = self
            .variations
            .iter()
            .filter_map(|variation| advice::about_override(&self.scenario, &variation.path));
        let mut warnings: Vec<String> = overridden.collect();
        if limited {
            warnings.push(
                "at some settings the preference is more than the groups can supply, and is \
                 limited"
                    .into(),
            );
        }
        warnings.extend(self.about_overlap());
        warnings
    }

    /// A warning if the two paths share values, and neither lies within the other.
    fn about_overlap(&self) -> Option<String> {
        let &[first, last] = &self.order[..] else {
            return None;
        };
        let paths = [first, last].map(|at| &self.variations[at].path);
        let [wide, narrow] = paths.map(|path| covered_by(&self.scenario.setup, path));
        let overlaps = !narrow.is_disjoint(&wide) && !narrow.is_subset(&wide);
        overlaps.then(|| {
            format!(
                "`{}` and `{}` share some values; the latter sets those",
                paths[0], paths[1]
            )
        })
    }

    pub fn check_drawable(&self) -> Result<(), Problem> {
        let cause = format!(
            "{} settings are past the limit of 40000 for a figure",
            self.settings()
        );
        if self.settings() > 40_000 {
            Err(Problem::new(cause, "use fewer steps"))
        } else {
            Ok(())
        }
    }

    fn corners(&self) -> impl Iterator<Item = u64> + use<> {
        let all = self.settings();
        let last = self.variations[self.variations.len() - 1].values.len() as u64;
        [0, last - 1, all - last, all - 1].into_iter()
    }

    /// The value of each parameter at a setting.
    pub fn values(&self, index: u64) -> Vec<f64> {
        let mut stride = self.settings() as usize;
        let value = |variation: &SweptPath| {
            stride /= variation.values.len();
            variation.values[index as usize / stride % variation.values.len()]
        };
        self.variations.iter().map(value).collect()
    }

    /// `scenario` at the setting with this number.
    fn at(&self, scenario: &Scenario, index: u64) -> Result<Scenario, Error> {
        let mut scenario = scenario.clone();
        let values = self.values(index);
        let setting = |&at: &usize| (&self.variations[at].path, Node::from(values[at]));
        scenario.set_all(self.order.iter().map(setting))?;
        Ok(scenario)
    }

    fn prepare(&self, index: u64) -> Result<(Arc<Plan>, Vec<Outcome>), Error> {
        let scenario = self.at(&self.scenario, index)?;
        let outcomes = self
            .outcomes
            .iter()
            .map(|name| Outcome::parse(name, &scenario))
            .collect::<Result<_, _>>()?;
        Ok((Plan::new(&scenario), outcomes))
    }

    fn runs_of(&self, outcome: &Outcome) -> u64 {
        if outcome.is_random(&self.scenario) || self.is_over_draws() {
            self.runs
        } else {
            1
        }
    }

    pub fn describe(&self, outcome: usize) -> String {
        Outcome::parse(&self.outcomes[outcome], &self.scenario)
            .map_or_else(|_| self.outcomes[outcome].clone(), |o| o.describe())
    }

    pub fn total_runs(&self) -> u64 {
        let each = self.prepare(0).map_or(0, |(_, outcomes)| {
            outcomes
                .iter()
                .map(|outcome| self.runs_of(outcome))
                .max()
                .unwrap_or(0)
        });
        self.settings().saturating_mul(each)
    }

    /// A rough cost of the whole sweep, from trial runs at its corners.
    pub fn seconds(&self) -> f64 {
        let trials: f64 = self
            .corners()
            .filter_map(|index| self.prepare(index).ok())
            .map(|(plan, _)| seconds_per_run(&plan))
            .sum();
        trials / 4.0 * self.total_runs() as f64 / rayon::current_num_threads() as f64
    }

    /// Hands over points in order as they finish, until `deliver` returns false or it is cancelled.
    pub fn run(
        &self,
        control: JobControl<'_>,
        mut deliver: impl FnMut(Vec<SweepPoint>) -> bool,
    ) -> Result<(), Error> {
        let at_once = if self.total_runs() / self.settings() >= 32 {
            1
        } else {
            usize::MAX
        };
        for batch in in_batches(0..self.settings(), 1 << 16) {
            for indices in batch.collect::<Vec<_>>().chunks(at_once) {
                let done: Vec<_> = indices
                    .par_iter()
                    .map(|&index| self.points(index, control))
                    .collect();
                for points in done {
                    if !points?.is_some_and(&mut deliver) {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    fn points(
        &self,
        index: u64,
        control: JobControl<'_>,
    ) -> Result<Option<Vec<SweepPoint>>, Error> {
        let (plan, outcomes) = self.prepare(index)?;
        let reader = OutcomeReader::new(plan, outcomes, None);
        let mut of_draws = Caveats::default();
        let by_outcome = match &self.uncertain {
            Some(scenario) => {
                let draws = RunSource::Drawn(Box::new(Draws::of(&self.at(scenario, index)?)));
                self.read_draws(&draws, &reader, &mut of_draws, control)
            }
            None => reader.read_all(self.runs, control),
        };
        let point = |(at, measurements): (usize, Vec<Measurement>)| {
            let outcome = &reader.outcomes[at];
            let mut caveats = std::mem::take(&mut of_draws);
            let values: Vec<f64> = measurements
                .into_iter()
                .map(|run| caveats.note(run))
                .collect();
            let runs = values.iter().filter(|value| !value.is_nan()).count();
            let never = values
                .iter()
                .filter(|&&value| outcome.is_never(value))
                .count() as f64
                / runs as f64;
            SweepPoint {
                index,
                outcome: at,
                runs,
                summary: outcome.summary(&values),
                never,
                caveats,
            }
        };
        Ok(by_outcome.map(|by_outcome| by_outcome.into_iter().enumerate().map(point).collect()))
    }

    /// For each outcome, its measurement in one run at each valid draw. `None` if it was cancelled.
    fn read_draws(
        &self,
        draws: &RunSource,
        plain: &OutcomeReader,
        caveats: &mut Caveats,
        control: JobControl<'_>,
    ) -> Option<Vec<Vec<Measurement>>> {
        let read = |draw: u64| draws.read(plain, draw, control);
        let mut by_outcome = vec![Vec::new(); plain.outcomes.len()];
        let readouts = control.each(0..self.runs, read)?.into_iter();
        for readout in readouts.filter_map(|readout| caveats.note_draw(readout)) {
            for (all, measurement) in by_outcome.iter_mut().zip(readout.measurements) {
                all.extend(measurement);
            }
        }
        Some(by_outcome)
    }
}
