//! The present rates of events, for display: by channel, and summed into flows between statuses.
//!
//! No engine runs on these. With concurrent partnerships they are slightly approximate: they ignore
//! that two partners cannot pair again, and that a transition may reach former partners.

use super::{
    Amount, CensusClass, ChangeCause, Channel, ConcurrencyCounts, Event, MarkovChain,
    MixingWorkspace, Propensity, RateWorkspace, Route, State, Status, take_census,
};

/// The rate of each of the chain's channels in `state`.
pub fn present_rates(chain: &MarkovChain, state: &State) -> Vec<f64> {
    match &state.overlap {
        None => RateWorkspace::default().all(chain, &state.counts).collect(),
        Some(overlap) => overlapping_rates(chain, state, overlap),
    }
}

fn overlapping_rates(chain: &MarkovChain, state: &State, overlap: &ConcurrencyCounts) -> Vec<f64> {
    let layout = chain.layout();
    let mut held = Vec::new();
    take_census(layout, &state.counts, &mut held);
    let mut forces = super::Forces::default();
    chain.exposures.forces(&overlap.census, &mut forces);
    let supplies: Vec<&[f64]> = overlap.supplies.chunks(layout.groups.len()).collect();
    let mut mixing = vec![MixingWorkspace::default(); layout.kind_count()];
    for (kind, function) in chain.mixing_functions.iter().enumerate() {
        function.update(&mut mixing[kind], supplies[kind]);
    }
    let weights: Vec<f64> = overlap
        .weights
        .chunks(layout.status_count())
        .map(|group| group.iter().sum())
        .collect();
    let singles: Vec<f64> = state.singles(layout).collect();
    let rate = |channel: &Channel| {
        // Someone with three partners is in three pairs' cells, but their own events happen once.
        let count = |cell: super::Cell| {
            let own = channel
                .own_person(layout)
                .filter(|_| cell.index() >= layout.single_cells() && !channel.is_of_pair());
            let class = own.map(|person| CensusClass::of(layout, person, true).index());
            state.counts[cell.index()]
                * class.map_or(1.0, |class| overlap.census[class].share_of(held[class]))
        };
        channel.coefficient
            * match channel.rate {
                Propensity::Constant => 1.0,
                Propensity::PerCapita(cell) => count(cell),
                Propensity::Visit {
                    client,
                    visited,
                    group,
                } => count(client) * state.counts[visited.index()].share_of(singles[group.index()]),
                Propensity::Contact { target, exposure } => {
                    count(target) * forces.values[exposure as usize]
                }
                Propensity::Formation {
                    kind,
                    groups: [first, second],
                    singles: [a, b],
                } => {
                    let column = second.index() - layout.columns().start;
                    let offers = chain.mixing_functions[kind.index()].offers(
                        &mixing[kind.index()],
                        supplies[kind.index()],
                        first.index(),
                        column,
                    );
                    let orders = if first == second && a != b { 2.0 } else { 1.0 };
                    let share = |cell: super::Cell, group| {
                        overlap.weights[kind.index() * layout.single_cells() + cell.index()]
                            .share_of(weights[layout.pairing_index(kind, group)])
                    };
                    let shares = share(a, first) * share(b, second);
                    offers * orders * shares
                }
            }
    };
    chain.channels.iter().map(rate).collect()
}

/// Why people pass from one status to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FlowReason {
    Infection(Route),
    Change(ChangeCause),
    /// Being the partner of someone who goes through this transition.
    Partner(ChangeCause),
    Entry,
    Removal,
}

/// An arrow of the status diagram: the people who pass between two statuses in each unit of time.
/// `None` stands for outside the population.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StatusFlow {
    pub from: Option<Status>,
    pub to: Option<Status>,
    pub reason: FlowReason,
    pub rate: f64,
}

/// What a stage's shape does to the rate of a channel: its shaped way out is taken only from its last part,
/// and so many times as fast.
fn shape_factor(chain: &MarkovChain, state: &State, channel: &Channel) -> f64 {
    let model = &chain.model;
    let Event::Change { cause, person, .. } = channel.event else {
        return 1.0;
    };
    let Some((stage, in_last_part)) = person
        .status
        .stage()
        .zip(state.in_last_part.get(person.status.index()))
    else {
        return 1.0;
    };
    let factor = model.stage_shape[stage] * in_last_part;
    if cause == ChangeCause::Progression {
        return factor;
    }
    let is_shaped = cause == ChangeCause::Recovery && model.stage_progression[stage] == 0.0;
    if is_shaped {
        1.0 + (factor - 1.0) * model.stage_recovery[stage].share_of(channel.coefficient)
    } else {
        1.0
    }
}

/// Every flow between statuses that the model allows, even if its rate is 0 now.
pub fn status_flows(chain: &MarkovChain, state: &State) -> Vec<StatusFlow> {
    let layout = chain.layout();
    let mut flows: Vec<StatusFlow> = Vec::new();
    for (channel, rate) in chain.channels.iter().zip(present_rates(chain, state)) {
        let rate = rate * shape_factor(chain, state, channel);
        let mut add = |from: Option<Status>, to: Option<Status>, reason: FlowReason| match flows
            .iter_mut()
            .find(|flow| flow.from == from && flow.to == to && flow.reason == reason)
        {
            Some(flow) => flow.rate += rate,
            None if from != to => flows.push(StatusFlow {
                from,
                to,
                reason,
                rate,
            }),
            None => {}
        };
        if let Some(infection) = channel.event.infection() {
            add(
                Some(infection.target.status),
                Some(infection.becomes),
                FlowReason::Infection(infection.route),
            );
        }
        match channel.event {
            Event::Arrival(newcomer) | Event::Birth(newcomer) => {
                add(None, Some(newcomer.status), FlowReason::Entry)
            }
            Event::Removal(person, newcomer) => {
                add(Some(person.status), None, FlowReason::Removal);
                if layout.groups[person.group.index()].replace {
                    add(None, Some(newcomer), FlowReason::Entry);
                }
            }
            Event::Change {
                cause,
                person,
                becomes,
                partner_becomes,
            } => {
                add(
                    Some(person.status),
                    Some(becomes.status),
                    FlowReason::Change(cause),
                );
                let sides = channel
                    .rate
                    .drivers()
                    .flat_map(|cell| layout.occupants(cell).sides());
                let partner = sides
                    .filter(|(own, _)| *own == person)
                    .find_map(|(_, partner)| partner);
                if let Some((partner, status)) = partner.zip(partner_becomes) {
                    let reason = if cause == ChangeCause::JointRecovery {
                        FlowReason::Change(cause)
                    } else {
                        FlowReason::Partner(cause)
                    };
                    add(Some(partner.status), Some(status), reason);
                }
            }
            Event::Formation { .. }
            | Event::Dissolution
            | Event::KindChange(_)
            | Event::Infection(_) => {}
        }
    }
    flows
}
