//! The population without infection, once it has settled.
//!
//! It is where the mean field goes from the start, if everyone infected there is made susceptible.
//! So it keeps whoever is immune for good.

use super::stability::too_large;
use super::turnover::Turnover;
use crate::analysis::JobControl;
use crate::engine::{SteadyState, settle};
use crate::model::{
    Compartment, Layout, MAX_POPULATION, MarkovChain, Model, SLOWEST_ENDING, State, Status,
    settle_pairs,
};
use crate::scenario::Problem;

/// Following the mean field takes about 400 bytes for each channel, so this keeps it within 500 MB.
const MOST_CHANNELS_TO_SETTLE: usize = 1_000_000;

const GROWS: &str = "a group grows without limit";
const DIES_OUT: &str = "a group dies out";
const EXPONENTIAL: &str = "births alone make the population grow or shrink exponentially";
const RESTLESS: &str = "the population does not settle";

const IMPORTED: &str = "a transition infects people by itself, which the figures leave out";

/// The infection-free state that the threshold is worked out for.
pub struct Equilibrium {
    pub state: State,
    /// Why there is no true equilibrium. The groups then have their starting sizes.
    pub missing: Option<&'static str>,
}

impl Equilibrium {
    /// Finds the infection-free state that the mean field reaches from `start`. `None` if it was
    /// cancelled, and an error if the model is too large for that.
    pub fn of(
        chain: &MarkovChain,
        start: &State,
        control: JobControl<'_>,
    ) -> Result<Option<Self>, Problem> {
        let layout = chain.layout();
        let free = without_infection(layout, start);
        let sizes = free.group_sizes(layout);
        let is_immune = |person: Compartment| person.status != Status::SUSCEPTIBLE;
        let any_immune = layout
            .cells()
            .any(|(cell, who)| free.counts[cell.index()] > 0.0 && who.people().any(is_immune));
        let mut equilibrium = match Turnover::of(&chain.model).filter(|_| !any_immune) {
            Some(turnover) => Self::all_susceptible(chain, &turnover, &sizes, control),
            None if chain.channels.len() > MOST_CHANNELS_TO_SETTLE => return Err(too_large()),
            None => Self::by_mean_field(chain, free, &sizes, control),
        };
        if let Some(equilibrium) = &mut equilibrium
            && chain.imports()
        {
            equilibrium.missing = Some(IMPORTED);
        }
        Ok(equilibrium)
    }

    /// Finds the state by fixed-point iteration, which is quicker than the mean field. Only for a
    /// population in which everyone stays susceptible.
    fn all_susceptible(
        chain: &MarkovChain,
        turnover: &Turnover,
        sizes: &[f64],
        control: JobControl<'_>,
    ) -> Option<Self> {
        let mut missing = why_unbalanced(turnover, sizes);
        if missing.is_none() {
            let balanced = |group: usize, pairs: f64| match turnover.removal[group] {
                0.0 => sizes[group],
                removal => (turnover.recruitment[group] + turnover.births[group] * pairs) / removal,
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
        chain: &MarkovChain,
        free: State,
        sizes: &[f64],
        control: JobControl<'_>,
    ) -> Option<Self> {
        let model = without_imports(chain.model.clone());
        let SteadyState { state, is_steady } =
            settle(model.clone(), free.clone(), control.cancelled)?;
        let layout = chain.layout();
        let settled_sizes = state.group_sizes(layout);
        let is_mover = |group: usize| {
            layout
                .moves
                .iter()
                .any(|listed| listed.from.index() == group)
        };
        let empties = |group: usize| settled_sizes[group] < 1e-6 * sizes[group];
        let dies_out = (0..sizes.len()).any(|group| empties(group) && !is_mover(group));
        let missing = if is_steady && !dies_out {
            return Some(Self {
                state,
                missing: None,
            });
        } else if is_steady {
            DIES_OUT
        } else if state.population(layout) > MAX_POPULATION {
            GROWS
        } else {
            RESTLESS
        };
        let state = settle(with_groups_frozen(&model), free, control.cancelled)?.state;
        Some(Self {
            state,
            missing: Some(missing),
        })
    }
}

/// `model` without infection from outside, and with a tiny rate of break-up for any pair that has
/// none.
fn without_imports(mut model: Model) -> Model {
    let layout = model.layout.clone();
    for (index, transition) in layout.named_transitions().iter().enumerate() {
        if layout.carries(transition.to) {
            model.transition_rates[index * layout.groups.len()..][..layout.groups.len()].fill(0.0);
        }
        for (number, clause) in transition.clauses.iter().enumerate() {
            if layout.carries(clause.to) {
                let first = (index * layout.clause_count() + number) * layout.kind_count();
                model.partner_chances[first..][..layout.kind_count()].fill(0.0);
            }
        }
    }
    for rate in model
        .partnerships
        .iter_mut()
        .flat_map(|kind| &mut kind.dissolution)
    {
        *rate = rate.max(SLOWEST_ENDING);
    }
    model
}

/// Why groups that nobody moves between cannot keep a steady size, if the rates alone show it.
fn why_unbalanced(turnover: &Turnover, sizes: &[f64]) -> Option<&'static str> {
    let mut groups = 0..sizes.len();
    let gains = |group: usize| turnover.recruitment[group] + turnover.births[group] > 0.0;
    let loses = |group: usize| turnover.removal[group] > 0.0;
    if groups.clone().any(|group| gains(group) && !loses(group)) {
        Some(GROWS)
    } else if groups
        .clone()
        .any(|group| !gains(group) && loses(group) && sizes[group] > 0.0)
    {
        Some(DIES_OUT)
    } else if groups.any(gains) && turnover.recruitment.iter().all(|&rate| rate == 0.0) {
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
                Compartment::susceptible(person.group)
            } else {
                person
            };
            free.counts[layout.single(cured).index()] += start.counts[cell.index()];
        }
    }
    free
}

/// The model in which nobody enters, leaves or moves, but uninfected pairs end as fast as they did.
fn with_groups_frozen(model: &Model) -> Model {
    let mut frozen = Model {
        has_fixed_groups: true,
        ..model.clone()
    };
    let couples = model.layout.couples();
    for (kind, alone) in frozen
        .partnerships
        .iter_mut()
        .zip(model.pairing_alone().partnerships)
    {
        // The grid of uninfected pairs comes first.
        kind.dissolution[..couples].copy_from_slice(&alone.dissolution[..couples]);
    }
    frozen
}
