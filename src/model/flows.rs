//! The present rates of events, for people to read: by channel, and summed between statuses.
//!
//! No engine runs on these. With concurrent partnerships they leave out that two who are partners
//! already cannot pair again, and any former partners whom a transition reaches.

use super::{
    Amount, Cause, Chain, Channel, Class, Event, Mixing, Overlap, Rate, Rates, Route, State,
    Status, take_census,
};

/// The rate of each of the chain's channels in `state`.
pub fn present_rates(chain: &Chain, state: &State) -> Vec<f64> {
    match &state.overlap {
        None => Rates::default().all(chain, &state.counts).collect(),
        Some(overlap) => overlapping_rates(chain, state, overlap),
    }
}

fn overlapping_rates(chain: &Chain, state: &State, overlap: &Overlap) -> Vec<f64> {
    let layout = chain.layout();
    let mut held = Vec::new();
    take_census(layout, &state.counts, &mut held);
    let mut forces = Vec::new();
    chain.exposures.forces(&overlap.census, &mut forces);
    let mut mixing = Mixing::default();
    chain.mixer.update(&mut mixing, &overlap.supplies);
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
            let class = own.map(|person| Class::of(layout, person, true).index());
            state.counts[cell.index()]
                * class.map_or(1.0, |class| overlap.census[class].share_of(held[class]))
        };
        channel.coefficient
            * match channel.rate {
                Rate::Constant => 1.0,
                Rate::PerCapita(cell) => count(cell),
                Rate::Visit {
                    client,
                    visited,
                    group,
                } => count(client) * state.counts[visited.index()].share_of(singles[group.index()]),
                Rate::Contact { target, pressure } => count(target) * forces[pressure as usize],
                Rate::Formation {
                    groups: [first, second],
                    singles: [a, b],
                } => {
                    let column = second.index() - layout.columns().start;
                    let offers =
                        chain
                            .mixer
                            .offers(&mixing, &overlap.supplies, first.index(), column);
                    let orders = if first == second && a != b { 2.0 } else { 1.0 };
                    let shares = overlap.weights[a.index()].share_of(weights[first.index()])
                        * overlap.weights[b.index()].share_of(weights[second.index()]);
                    offers * orders * shares
                }
            }
    };
    chain.channels.iter().map(rate).collect()
}

/// Why people pass from one status to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    Infection(Route),
    Change(Cause),
    /// The partner clause of this transition.
    Partner(Cause),
    Entry,
    Removal,
}

/// People in each unit of time. `None` is outside the population.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StatusFlow {
    pub from: Option<Status>,
    pub to: Option<Status>,
    pub reason: Reason,
    pub rate: f64,
}

/// Every flow that the model allows, even if nobody is making it now.
pub fn status_flows(chain: &Chain, state: &State) -> Vec<StatusFlow> {
    let layout = chain.layout();
    let mut flows: Vec<StatusFlow> = Vec::new();
    for (channel, rate) in chain.channels.iter().zip(present_rates(chain, state)) {
        let mut add = |from: Option<Status>, to: Option<Status>, reason: Reason| match flows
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
                Reason::Infection(infection.route),
            );
        }
        match channel.event {
            Event::Arrival(_) | Event::Birth(_) => {
                add(None, Some(Status::SUSCEPTIBLE), Reason::Entry)
            }
            Event::Removal(person) => {
                add(Some(person.status), None, Reason::Removal);
                if layout.groups[person.group.index()].replace {
                    add(None, Some(Status::SUSCEPTIBLE), Reason::Entry);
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
                    Reason::Change(cause),
                );
                let sides = channel
                    .rate
                    .drivers()
                    .flat_map(|cell| layout.occupants(cell).sides());
                let partner = sides
                    .filter(|(own, _)| *own == person)
                    .find_map(|(_, partner)| partner);
                if let Some((partner, status)) = partner.zip(partner_becomes) {
                    let reason = if cause == Cause::JointRecovery {
                        Reason::Change(cause)
                    } else {
                        Reason::Partner(cause)
                    };
                    add(Some(partner.status), Some(status), reason);
                }
            }
            _ => {}
        }
    }
    flows
}
