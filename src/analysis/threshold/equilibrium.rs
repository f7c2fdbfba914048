//! The population without infection, once it has settled.
//!
//! It is where the mean field goes from the start, if everyone infected there is made susceptible.
//! So it keeps whoever is immune for good.

use crate::analysis::Control;
use crate::engine::{Settled, settle};
use crate::model::{
    Chain, Layout, Model, PairStatus, Person, SLOWEST_ENDING, State, Status, settle_pairs,
};

const GROWS: &str = "a group grows without limit";
const DIES_OUT: &str = "a group dies out";
const EXPONENTIAL: &str = "births alone make the population grow or shrink exponentially";
const RESTLESS: &str = "the population does not settle";

pub struct Equilibrium {
    pub state: State,
    /// Why there is no true equilibrium. The groups then have their starting sizes.
    pub missing: Option<&'static str>,
}

impl Equilibrium {
    /// `None` if it was cancelled.
    pub fn of(chain: &Chain, start: &State, control: Control<'_>) -> Option<Self> {
        let layout = chain.layout();
        let free = without_infection(layout, start);
        let sizes = free.group_sizes(layout);
        let is_immune = |person: Person| person.status != Status::SUSCEPTIBLE;
        let any_immune = layout
            .cells()
            .any(|(cell, who)| free.counts[cell.index()] > 0.0 && who.people().any(is_immune));
        if any_immune {
            Self::by_mean_field(chain, free, &sizes, control)
        } else {
            Self::all_susceptible(chain, &sizes, control)
        }
    }

    fn all_susceptible(chain: &Chain, sizes: &[f64], control: Control<'_>) -> Option<Self> {
        let model = &chain.model;
        let mut missing = why_unbalanced(model, sizes);
        if missing.is_none() {
            let balanced = |group: usize, pairs: f64| match model.removal[group] {
                0.0 => sizes[group],
                removal => (model.recruitment[group] + model.births[group] * pairs) / removal,
            };
            let settled = settle_pairs(chain, balanced, control.cancelled)?;
            if settled.converged {
                return Some(Self {
                    state: settled.state,
                    missing,
                });
            }
            missing = Some(RESTLESS);
        }
        let state = settle_pairs(chain, |group, _| sizes[group], control.cancelled)?.state;
        Some(Self { state, missing })
    }

    fn by_mean_field(
        chain: &Chain,
        free: State,
        sizes: &[f64],
        control: Control<'_>,
    ) -> Option<Self> {
        let mut model = chain.model.clone();
        for rate in &mut model.dissolution {
            *rate = rate.max(SLOWEST_ENDING);
        }
        let mut missing = why_unbalanced(&model, sizes);
        if missing.is_none() {
            let Settled { state, is_steady } =
                settle(model.clone(), free.clone(), control.cancelled)?;
            let settled_sizes = state.group_sizes(chain.layout());
            let empties = |(before, after): (&f64, &f64)| *after < 1e-6 * before;
            if !is_steady {
                missing = Some(RESTLESS);
            } else if sizes.iter().zip(&settled_sizes).any(empties) {
                missing = Some(DIES_OUT);
            } else {
                return Some(Self { state, missing });
            }
        }
        let state = settle(with_groups_frozen(model), free, control.cancelled)?.state;
        Some(Self { state, missing })
    }
}

/// Why groups that nobody moves between cannot keep a steady size, if the rates alone show it.
fn why_unbalanced(model: &Model, sizes: &[f64]) -> Option<&'static str> {
    let mut groups = 0..sizes.len();
    let gains = |group: usize| model.recruitment[group] + model.births[group] > 0.0;
    let loses = |group: usize| model.removal[group] > 0.0;
    if groups.clone().any(|group| gains(group) && !loses(group)) {
        Some(GROWS)
    } else if groups
        .clone()
        .any(|group| !gains(group) && loses(group) && sizes[group] > 0.0)
    {
        Some(DIES_OUT)
    } else if groups.any(gains) && model.recruitment.iter().all(|&rate| rate == 0.0) {
        Some(EXPONENTIAL)
    } else {
        None
    }
}

/// `start`, with each carrier made susceptible and everyone single.
fn without_infection(layout: &Layout, start: &State) -> State {
    let mut free = State::empty(layout);
    for (cell, who) in layout.cells() {
        for person in who.people() {
            let cured = if layout.carries(person.status) {
                Person::susceptible(person.group)
            } else {
                person
            };
            free.counts[layout.single(cured).index()] += start.counts[cell.index()];
        }
    }
    free
}

/// The model in which nobody enters or leaves, but pairs end as fast as they did.
fn with_groups_frozen(mut model: Model) -> Model {
    let layout = model.layout.clone();
    let uninfected = PairStatus::Ss as usize * layout.couples();
    for row in layout.rows() {
        for (column, group) in layout.columns().enumerate() {
            let couple = row * layout.columns().len() + column;
            model.dissolution[uninfected + couple] += model.removal[row] + model.removal[group];
        }
    }
    for rates in [
        &mut model.recruitment,
        &mut model.births,
        &mut model.removal,
        &mut model.stage_mortality,
    ] {
        rates.fill(0.0);
    }
    model
}
