//! Numbered draws of all that a scenario does not know, and the runs that are made at them.
//!
//! A draw depends on the seed and its number alone. The draws follow a scrambled Sobol sequence, so
//! a few hundred cover the ranges as evenly as thousands of independent ones would.

use super::outcome_reader::RunOutcomes;
use super::{JobControl, OutcomeReader};
use std::sync::Arc;

use crate::engine::{Plan, Simulation, digest};
use crate::scenario::uncertain::{Belief, UncertainSpace};
use crate::scenario::{Problem, Scenario};

/// One Sobol sequence has this many points. Later draws come from further sequences.
const SEQUENCE_LENGTH: u64 = 1 << 16;

/// Where the point with this number lies along one axis of a Sobol sequence, strictly between 0 and 1.
pub fn sobol_share(seed: u64, point: u64, axis: usize) -> f64 {
    let axes = u64::from(sobol_burley::NUM_DIMENSIONS);
    let scramble = digest([seed, point / SEQUENCE_LENGTH, axis as u64 / axes]);
    let share = sobol_burley::sample(
        (point % SEQUENCE_LENGTH) as u32,
        (axis as u64 % axes) as u32,
        scramble as u32,
    );
    f64::from(share) + f64::from(f32::EPSILON) / 4.0
}

/// `scenario` with a seed of its own for each `number`, so that its runs are independent of those
/// for any other number.
pub fn reseeded(mut scenario: Scenario, number: u64) -> Scenario {
    let seed = &mut Arc::make_mut(&mut scenario.setup).seed;
    *seed = digest([*seed, number]);
    scenario
}

/// The draws of one scenario.
#[derive(Clone, Debug)]
pub struct Draws {
    pub space: UncertainSpace,
    /// The axis of the sequence for each unknown. Axis 0 picks among a fit's joint draws.
    axes: Vec<usize>,
    seed: u64,
}

impl Draws {
    pub fn of(scenario: &Scenario) -> Self {
        let space = UncertainSpace::of(scenario);
        let axis = |(index, belief): (usize, &Belief)| match belief {
            Belief::Prior(_) => 1 + index,
            Belief::Draws(_) => 0,
        };
        let beliefs = space.unknowns.iter().map(|unknown| &unknown.belief);
        Self {
            axes: beliefs.enumerate().map(axis).collect(),
            seed: scenario.setup.seed,
            space,
        }
    }

    /// The draws of `other`, in which each path that it shares with these lies as far through its
    /// range as it does here.
    pub fn alongside(&self, other: &Scenario) -> Self {
        let mut draws = Self::of(other);
        draws.seed = self.seed;
        let both = draws.axes.iter_mut().zip(&draws.space.unknowns);
        for (axis, unknown) in both.filter(|(axis, _)| **axis > 0) {
            let own = &self.space.unknowns;
            *axis = match own.iter().position(|it| it.path == unknown.path) {
                Some(shared) => 1 + shared,
                None => *axis + own.len(),
            };
        }
        draws
    }

    /// The value of the unknown with this index in one draw.
    pub fn value(&self, draw: u64, unknown: usize) -> f64 {
        let share = sobol_share(self.seed, draw, self.axes[unknown]);
        let unknown = &self.space.unknowns[unknown];
        unknown.allowed(match &unknown.belief {
            Belief::Prior(prior) => prior.quantile(share),
            Belief::Draws(values) => values[(share * values.len() as f64) as usize],
        })
    }

    /// The scenario at one draw. On failure, says which values made the model invalid.
    pub fn scenario(&self, draw: u64) -> Result<Scenario, Problem> {
        let unknowns = 0..self.axes.len();
        let values: Vec<f64> = unknowns.map(|index| self.value(draw, index)).collect();
        self.space.scenario_at(&values)
    }
}

/// Where the runs of an ensemble come from.
pub enum RunSource {
    /// Every run has the scenario's own values.
    Plain(Arc<Plan>),
    /// Each run has the draw with its own number.
    Drawn(Box<Draws>),
}

impl RunSource {
    /// The runs of `plan`, over its draws if `uses_draws` and it has anything uncertain.
    pub fn new(plan: &Arc<Plan>, uses_draws: bool) -> Self {
        if uses_draws && plan.scenario.is_uncertain() {
            Self::Drawn(Box::new(Draws::of(&plan.scenario)))
        } else {
            Self::Plain(plan.clone())
        }
    }

    pub fn is_drawn(&self) -> bool {
        matches!(self, Self::Drawn(_))
    }

    /// The run with this number, at its start. It fails if its draw makes the model invalid.
    pub fn begin(&self, run: u64) -> Result<Simulation, Problem> {
        Ok(match self {
            Self::Plain(plan) => Simulation::new(plan, run),
            Self::Drawn(draws) => {
                Simulation::among_settings(&Plan::new(&draws.scenario(run)?), run)
            }
        })
    }

    /// What `plain` would read from the run with this number. `None` if it was cancelled.
    pub fn read(
        &self,
        plain: &OutcomeReader,
        run: u64,
        control: JobControl<'_>,
    ) -> Option<Result<RunOutcomes, Problem>> {
        let Self::Drawn(draws) = self else {
            return plain.read(run, control).map(Ok);
        };
        match draws.scenario(run) {
            // Only run 0 measures `r0`, so each draw is run 0 of a seed of its own.
            Ok(scenario) => plain.of(&reseeded(scenario, run)).read(0, control).map(Ok),
            Err(problem) => Some(Err(problem)),
        }
    }

    /// So many of these runs in words, for a legend.
    pub fn name(&self, runs: u64) -> String {
        match self {
            Self::Plain(_) => format!("{runs} runs"),
            Self::Drawn(_) => format!("{runs} runs, given what is unsure"),
        }
    }
}
