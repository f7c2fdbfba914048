//! The runs of a comparison that carries what is not known.
//!
//! Both sides are run at the same draws, and several times at each if the outcome is random. The
//! spread among one draw's runs is what tells their chance from the spread between draws.

use std::ops::Range;

use super::regression::SourceValues;
use crate::analysis::draws::{Draws, reseeded};
use crate::analysis::outcome_reader::RunOutcomes;
use crate::analysis::{JobControl, OutcomeReader};
use crate::engine::Plan;
use crate::scenario::{Error, Problem, Scenario};

/// So many draws place the ends of a 95% range to a few hundredths of its width.
const USUAL_DRAWS: u64 = 256;
/// Further runs go to further draws once each draw has this many.
const ENOUGH_RUNS_EACH: u64 = 64;
const MOST_DRAWS: u64 = 1 << 14;

/// Something that is done to a side after its draw, since the result depends on the draw.
#[derive(Clone, Debug, PartialEq)]
pub enum SideChange {
    RandomMixing,
    Scale { path: String, factor: f64 },
}

/// One side of a comparison: a scenario that may be uncertain, and what is then done to it.
#[derive(Clone, Debug, PartialEq)]
pub struct ComparedSide {
    pub scenario: Scenario,
    pub changes: Vec<SideChange>,
}

impl ComparedSide {
    pub fn of(scenario: &Scenario) -> Self {
        Self {
            scenario: scenario.clone(),
            changes: Vec::new(),
        }
    }

    pub fn under_random_mixing(scenario: &Scenario) -> Self {
        Self {
            scenario: scenario.clone(),
            changes: vec![SideChange::RandomMixing],
        }
    }

    /// The side at its scenario's own values.
    pub fn plain(&self) -> Result<Scenario, Error> {
        self.changed(self.scenario.without_uncertainty())
    }

    fn changed(&self, mut scenario: Scenario) -> Result<Scenario, Error> {
        for change in &self.changes {
            match change {
                SideChange::RandomMixing => {
                    scenario = Plan::new(&scenario).under_random_mixing()?
                }
                SideChange::Scale { path, factor } => scenario.scale(path, *factor)?,
            }
        }
        Ok(scenario)
    }
}

/// How the runs of a side are shared among draws.
#[derive(Clone, Copy, Debug, Default)]
pub struct Allocation {
    pub draws: u64,
    pub runs_each: u64,
}

impl Allocation {
    /// At most `runs` in all. Neither figure falls as `runs` doubles, so no run is ever wasted.
    pub fn of(runs: u64, is_random: bool) -> Self {
        if !is_random {
            return Self {
                draws: runs.min(MOST_DRAWS),
                runs_each: 1,
            };
        }
        let draws = (runs / ENOUGH_RUNS_EACH)
            .clamp(USUAL_DRAWS, MOST_DRAWS)
            .min(runs / 2);
        Self {
            draws,
            runs_each: runs / draws,
        }
    }
}

/// The two sides, with their draws.
pub struct DrawnSides {
    sides: [ComparedSide; 2],
    draws: [Draws; 2],
}

impl DrawnSides {
    /// `None` if neither side has anything uncertain.
    pub fn new(sides: [ComparedSide; 2]) -> Option<Self> {
        let first = Draws::of(&sides[0].scenario);
        let second = first.alongside(&sides[1].scenario);
        let is_uncertain = sides.iter().any(|side| side.scenario.is_uncertain());
        is_uncertain.then_some(Self {
            sides,
            draws: [first, second],
        })
    }

    pub fn are_alike(&self) -> bool {
        self.sides[0] == self.sides[1]
    }

    /// Each side at one draw.
    pub fn scenarios(&self, draw: u64) -> Result<[Scenario; 2], Problem> {
        let [a, b] = [0, 1].map(|side| -> Result<Scenario, Problem> {
            let drawn = self.draws[side].scenario(draw)?;
            let changed = self.sides[side].changed(drawn).map_err(|error| {
                Problem::new(
                    format!(
                        "a draw is invalid on the changed side: {}",
                        error.first_cause()
                    ),
                    "narrow the ranges in `uncertain`, or make a smaller change",
                )
            })?;
            Ok(reseeded(changed, draw))
        });
        Ok([a?, b?])
    }

    /// The value of each uncertain path in the first so many draws, by its source of doubt.
    pub fn sources(&self, draws: u64) -> Vec<SourceValues> {
        let mut sources: Vec<SourceValues> = Vec::new();
        for (side, of_side) in self.draws.iter().enumerate() {
            for (index, unknown) in of_side.space.unknowns.iter().enumerate() {
                let mut earlier = self.draws[0].space.unknowns.iter();
                if side == 1
                    && earlier.any(|it| it.path == unknown.path && it.belief == unknown.belief)
                {
                    continue;
                }
                let values = (0..draws).map(|draw| of_side.value(draw, index)).collect();
                match sources.iter_mut().find(|it| it.name == unknown.source()) {
                    Some(source) => source.paths.push(values),
                    None => sources.push(SourceValues {
                        name: unknown.source().into(),
                        paths: vec![values],
                    }),
                }
            }
        }
        sources
    }
}

/// Makes these runs of `scenario`, and reads from each what `plain` does. `None` if it was cancelled.
pub fn read_runs(
    plain: &OutcomeReader,
    scenario: &Scenario,
    runs: Range<u64>,
    control: JobControl<'_>,
) -> Option<Vec<RunOutcomes>> {
    let reader = plain.of(scenario);
    let runs = if reader.is_random() {
        runs
    } else {
        runs.start..1
    };
    runs.map(|run| reader.read(run, control).inspect(|_| (control.tick)()))
        .collect()
}
