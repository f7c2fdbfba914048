//! The state at the start: as listed, with pairing settled, or at the endemic equilibrium.
//!
//! What is the same for every run is worked out once. Only the placing of statuses among settled
//! pairs is left to each run's chance, since with one first case it matters whether they are paired.

use super::chance::{Chooser, convert};
use super::phase::Phase;
use super::settle::{SteadyState, settle};
use crate::model::{
    Compartment, Layout, MarkovChain, Model, Occupants, State, Status, settle_pairs,
};
use crate::scenario::{Method, Problem, Setup, StartMode};

/// An equilibrium with a smaller share of people infected is the infection-free one.
const LEAST_PREVALENCE: f64 = 1e-7;

/// With fewer cases than this, the burn-in of a concurrent run gets more to begin from.
const FEWEST_CASES: f64 = 20.0;

/// The part of a scenario's start that is the same for all its runs.
#[derive(Debug)]
pub struct InitialState {
    counts: State,
    /// Under `Paired`, everyone in `counts` is susceptible. This is how many each run must then put
    /// into each other compartment.
    to_place: Vec<(Compartment, f64)>,
    /// Why there is no such start. The counts are then as listed.
    pub problem: Option<Problem>,
    /// If an `Endemic` start failed only because the infection dies out: the equilibrium without it, for
    /// analyses in which an endemic level of 0 is an answer.
    pub infection_free: Option<State>,
}

impl InitialState {
    pub fn of(setup: &Setup, phase: &Phase) -> Self {
        let chain = &phase.chain;
        let layout = chain.layout();
        let listed = setup.initial_state();
        let mut start = Self {
            counts: match phase.parts() {
                Some(parts) => parts.split(&listed),
                None => listed,
            },
            to_place: Vec::new(),
            problem: None,
            infection_free: None,
        };
        let for_method = |counts: State| {
            if setup.method == Method::MeanField {
                counts
            } else {
                rounded(layout, &counts)
            }
        };
        match setup.start.beginning {
            StartMode::Listed => {}
            StartMode::Paired => match paired(chain, &start.counts) {
                Ok(counts) => {
                    let people = layout.compartments().zip(start.counts.people(layout));
                    start.to_place.extend(people.filter(|(compartment, count)| {
                        compartment.status != Status::SUSCEPTIBLE && *count > 0.0
                    }));
                    start.counts = for_method(counts);
                }
                Err(problem) => start.problem = Some(problem),
            },
            StartMode::Endemic => match endemic(&chain.model, start.counts.clone()) {
                // The burn-in begins here. Concurrency may sustain what monogamy hardly can.
                Ok(mut counts) if setup.model.concurrency.is_on => {
                    if prevalence(layout, &counts) * counts.population(layout) < FEWEST_CASES {
                        infect_share(&mut counts, layout, 20.0);
                    }
                    start.counts = for_method(counts)
                }
                Ok(counts) if prevalence(layout, &counts) > 0.0 => {
                    start.counts = for_method(counts)
                }
                Ok(counts) => {
                    start.infection_free = Some(for_method(counts));
                    start.problem = Some(dies_out());
                }
                Err(problem) => start.problem = Some(problem),
            },
        }
        start
    }

    pub fn counts(&self, model: &Model, chance: &mut Chooser) -> State {
        let mut counts = self.counts.clone();
        for &(compartment, people) in &self.to_place {
            place(&mut counts, &model.layout, compartment, people, chance);
        }
        counts.part_instant_pairs(model);
        counts
    }
}

fn paired(chain: &MarkovChain, listed: &State) -> Result<State, Problem> {
    let sizes = listed.group_sizes(chain.layout());
    let settled =
        settle_pairs(chain, |group, _| sizes[group], &|| false).filter(|settled| settled.converged);
    let mut state = settled.map(|settled| settled.state).ok_or_else(|| {
        Problem::new(
            "`start: Paired` found no state in which pairing has settled",
            "list the starting `pairs` instead",
        )
    })?;
    // The fixed point leaves each group's size slightly off, so the singles make up the difference.
    let found = state.group_sizes(chain.layout());
    for group in chain.layout().group_ids() {
        let singles = &mut state.counts[chain
            .layout()
            .single(Compartment::susceptible(group))
            .index()];
        *singles = (*singles + sizes[group.index()] - found[group.index()]).max(0.0);
    }
    Ok(state)
}

pub fn prevalence(layout: &Layout, state: &State) -> f64 {
    let people = layout.compartments().zip(state.people(layout));
    let infected = people
        .filter(|(compartment, _)| layout.is_infected(compartment.status))
        .map(|(_, count)| count);
    infected.sum::<f64>() / state.population(layout).max(1.0)
}

fn no_equilibrium(why: &str, fix: &str) -> Problem {
    Problem::new(
        format!("there is no endemic equilibrium to start from: {why}"),
        fix,
    )
}

pub fn dies_out() -> Problem {
    no_equilibrium(
        "the infection dies out",
        "raise `r0` above 1, or use `start: Paired`",
    )
}

/// Where the mean field settles from `start`. If the infection dies out, nobody at all is infected.
fn endemic(model: &Model, mut start: State) -> Result<State, Problem> {
    let layout = &*model.layout;
    if prevalence(layout, &start) == 0.0 {
        infect_share(&mut start, layout, 100.0);
    }
    start.part_instant_pairs(model);
    let restless = || {
        no_equilibrium(
            "the mean field does not settle",
            "balance those who enter and leave, or use `start: Paired`",
        )
    };
    let SteadyState {
        mut state,
        is_steady,
    } = settle(model.clone(), start, &|| false).ok_or_else(restless)?;
    let has_died_out = prevalence(layout, &state) < LEAST_PREVALENCE;
    if !is_steady {
        return Err(if has_died_out { dies_out() } else { restless() });
    }
    if has_died_out {
        for (cell, who) in layout.cells() {
            if who.people().any(|person| layout.carries(person.status)) {
                state.counts[cell.index()] = 0.0;
            }
        }
    }
    Ok(state)
}

/// Infects one in so many of each group.
fn infect_share(state: &mut State, layout: &Layout, one_in: f64) {
    for (group, size) in layout.group_ids().zip(state.group_sizes(layout)) {
        let infected = Compartment::susceptible(group).with(Status::FIRST_STAGE);
        place(
            state,
            layout,
            infected,
            size / one_in,
            &mut Chooser::Expected,
        );
    }
}

/// Gives so many susceptible people of a group the status of `compartment`, whether or not they are paired.
fn place(
    state: &mut State,
    layout: &Layout,
    compartment: Compartment,
    people: f64,
    chance: &mut Chooser,
) {
    convert(
        state,
        layout,
        [Compartment::susceptible(compartment.group), compartment],
        people,
        chance,
    );
}

/// `state` in whole people. Each rounding carries its error on to the next, so totals are kept.
fn rounded(layout: &Layout, state: &State) -> State {
    let mut whole = State::empty(layout);
    let mut people = state.people(layout);
    let mut carried = 0.0;
    for count in &mut people {
        let wanted = *count + carried;
        *count = wanted.round().max(0.0);
        carried = wanted - *count;
    }
    whole.counts[..people.len()].copy_from_slice(&people);
    carried = 0.0;
    for (cell, who) in layout.cells() {
        let Occupants::Pair(a, b) = who else { continue };
        let singles = [a, b].map(|person| layout.single(person).index());
        let free = whole.counts[singles[0]].min(whole.counts[singles[1]]);
        let most = if a == b { (free / 2.0).floor() } else { free };
        let wanted = state.counts[cell.index()] + carried;
        let pairs = wanted
            .round()
            .clamp(0.0, most.min(state.counts[cell.index()].ceil()));
        carried = wanted - pairs;
        whole.counts[cell.index()] = pairs;
        for single in singles {
            whole.counts[single] -= pairs;
        }
    }
    whole
}
