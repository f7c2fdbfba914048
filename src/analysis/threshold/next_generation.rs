//! The life of one infected person while the infection is rare, read off the Markov chain's
//! channels.
//!
//! The person passes between *nodes*: their own group and status, with their partner's if they have
//! one. Each exposure to a contact is a node too, which infections pass through in no time. That
//! saves linking every infector to everyone whom they might infect.

use std::collections::BTreeMap;

use crate::model::{
    Cell, CensusClass, Channel, Compartment, Event, Layout, MarkovChain, Occupants, Propensity,
    RateWorkspace, State, Status, StatusSet, returnable_vec, take_census,
};

/// A node: the situation of one infected person, or an exposure that passes infection on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CarrierState {
    /// Someone with a partner. Those whose partners are carriers too sort first, and so are
    /// eliminated first: they pass on no infection, so that fills in far less of the matrix.
    Paired {
        is_discordant: bool,
        cell: Cell,
        person: Compartment,
    },
    Single(Compartment),
    Exposure(usize),
}

impl CarrierState {
    fn of(layout: &Layout, cell: Cell, person: Compartment) -> Self {
        if cell.index() < layout.single_cells() {
            Self::Single(person)
        } else {
            let is_discordant = layout
                .occupants(cell)
                .people()
                .any(|other| !layout.carries(other.status));
            Self::Paired {
                is_discordant,
                cell,
                person,
            }
        }
    }
}

/// A node's place in the order that the nodes were met.
#[derive(Clone, Copy, PartialEq)]
pub struct CarrierStateId(u32);

impl CarrierStateId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A rate for each person in the node `from`.
pub struct CarrierFlow {
    pub from: CarrierStateId,
    pub to: CarrierStateId,
    pub rate: f64,
    /// Whether it makes a new infection. Otherwise it is an entry of the matrix of moves, negative
    /// on the diagonal.
    pub infects: bool,
}

/// The flows between the nodes, which make up the matrices of moves and of new infections.
#[derive(Default)]
pub struct NextGeneration {
    /// Every node, in the order to eliminate them in: pairs first.
    pub nodes: BTreeMap<CarrierState, CarrierStateId>,
    pub flows: Vec<CarrierFlow>,
    /// By node: the one flow that is its entry on the diagonal, once it has one.
    diagonal: Vec<Option<u32>>,
    /// Where an infection can be introduced, by the status that it comes in.
    entries: Vec<(Status, CarrierStateId)>,
}

impl NextGeneration {
    pub fn of(chain: &MarkovChain, free: &State) -> Self {
        let layout = chain.layout();
        let is_rare = |cell: &Cell| {
            layout
                .occupants(*cell)
                .people()
                .any(|person| layout.carries(person.status))
        };
        let mut rates = RateWorkspace::fractional();
        rates.prepare(chain, &free.counts);
        // With mixing held at the equilibrium, a rate with one rare cell is linear in that cell.
        let mut counts = free.counts.clone();
        for cell in layout.cells().map(|(cell, _)| cell).filter(is_rare) {
            counts[cell.index()] = 1.0;
        }
        let mut life = Self {
            flows: returnable_vec(chain.channels.len()),
            ..Self::default()
        };
        let sizes = free.group_sizes(layout);
        for person in layout
            .compartments()
            .filter(|person| layout.carries(person.status))
        {
            let node = life.number(CarrierState::Single(person));
            if sizes[person.group.index()] > 0.0 {
                life.entries.push((person.status, node));
            }
        }
        for channel in &chain.channels {
            let rare: Vec<Cell> = channel.rate.drivers().filter(is_rare).collect();
            let is_squared =
                matches!(channel.rate, Propensity::Formation { singles: [a, b], .. } if a == b);
            match (channel.rate, &rare[..]) {
                (Propensity::Contact { target, exposure }, []) => {
                    life.infect_from(
                        layout,
                        exposure as usize,
                        channel,
                        free.counts[target.index()],
                    );
                }
                (Propensity::Contact { .. }, _) => {}
                (_, &[cell]) if !is_squared => {
                    life.follow(layout, channel, cell, rates.of(chain, channel, &counts))
                }
                _ => {}
            }
        }
        life.feed_exposures(chain, free);
        life
    }

    fn number(&mut self, node: CarrierState) -> CarrierStateId {
        let next = CarrierStateId(self.nodes.len() as u32);
        *self.nodes.entry(node).or_insert(next)
    }

    fn link(&mut self, from: CarrierState, to: CarrierState, rate: f64, infects: bool) {
        if rate.abs() > 1e-300 {
            let from = self.number(from);
            let to = self.number(to);
            if from == to && !infects {
                self.diagonal.resize(self.nodes.len(), None);
                if let Some(flow) = self.diagonal[from.index()] {
                    self.flows[flow as usize].rate += rate;
                    return;
                }
                self.diagonal[from.index()] = Some(self.flows.len() as u32);
            }
            self.flows.push(CarrierFlow {
                from,
                to,
                rate,
                infects,
            });
        }
    }

    /// Adds what `channel`, happening at `rate` per unit of `cell`, does to the carriers in it.
    fn follow(&mut self, layout: &Layout, channel: &Channel, cell: Cell, rate: f64) {
        let occupants = layout.occupants(cell);
        // Two alike people in one pair share the pair's rate.
        let rate = if matches!(occupants, Occupants::Pair(a, b) if a == b) {
            rate / 2.0
        } else {
            rate
        };
        let is_left = channel.steps().any(|step| step.cell == cell && step.by < 0);
        let node = |person| CarrierState::of(layout, cell, person);
        let mut carrier = None;
        let mut newly_carrying = None;
        for (before, after) in fates(channel.event, occupants) {
            let lands = after.filter(|after| layout.carries(after.status));
            if !layout.carries(before.status) {
                newly_carrying = lands;
                continue;
            }
            carrier = Some(before);
            if is_left {
                self.link(node(before), node(before), -rate, false);
                if let Some(to) = lands.and_then(|after| landing(layout, channel, after)) {
                    self.link(node(before), to, rate, false);
                }
            }
        }
        if let Some(infection) = channel.event.infection()
            && !layout.carries(infection.target.status)
        {
            newly_carrying = Some(infection.target.with(infection.becomes));
        }
        if let Some(carrier) = carrier
            && let Some(to) = newly_carrying.and_then(|person| landing(layout, channel, person))
        {
            self.link(node(carrier), to, rate, true);
        }
    }

    /// Adds the flows from an exposure to the people whom it infects in a cell that holds `count`.
    fn infect_from(&mut self, layout: &Layout, exposure: usize, channel: &Channel, count: f64) {
        let infected = channel
            .event
            .infection()
            .map(|infection| infection.target.with(infection.becomes));
        if let Some(to) = infected.and_then(|person| landing(layout, channel, person)) {
            self.link(
                CarrierState::Exposure(exposure),
                to,
                channel.coefficient * count,
                false,
            );
        }
    }

    fn feed_exposures(&mut self, chain: &MarkovChain, free: &State) {
        let layout = chain.layout();
        let mut census = Vec::new();
        take_census(layout, &free.counts, &mut census);
        let nodes: Vec<CarrierState> = self.nodes.keys().copied().collect();
        for (index, exposure) in chain.exposures.list.iter().enumerate() {
            let pool = CarrierState::Exposure(index);
            self.link(pool, pool, -1.0, false);
            let force = chain.exposures.force_per_source(exposure, &census);
            for &node in &nodes {
                let class = match node {
                    CarrierState::Paired { person, .. } => CensusClass::of(layout, person, true),
                    CarrierState::Single(person) => CensusClass::of(layout, person, false),
                    CarrierState::Exposure(_) => continue,
                };
                self.link(node, pool, force * exposure.sources.of(class), true);
            }
        }
    }

    /// By node: whether an infection that is introduced in these statuses can get there.
    pub fn reachable(&self, introduced: StatusSet) -> Vec<bool> {
        let entries = self
            .entries
            .iter()
            .filter(|(status, _)| introduced.contains(*status));
        self.closure(entries.map(|(_, node)| *node).collect(), |flow| {
            [flow.from, flow.to]
        })
    }

    /// By node: the status of its person; `None` for an exposure.
    pub fn statuses(&self) -> Vec<Option<Status>> {
        let mut statuses = vec![None; self.nodes.len()];
        for (node, id) in &self.nodes {
            statuses[id.index()] = match node {
                CarrierState::Paired { person, .. } | CarrierState::Single(person) => {
                    Some(person.status)
                }
                CarrierState::Exposure(_) => None,
            };
        }
        statuses
    }

    /// Those of `nodes` from which a person may yet infect someone.
    pub fn leading_to_infection(&self, nodes: &[bool]) -> Vec<bool> {
        let infecting = self
            .flows
            .iter()
            .filter(|flow| flow.infects)
            .map(|flow| flow.from)
            .collect();
        let leading = self.closure(infecting, |flow| [flow.to, flow.from]);
        leading.iter().zip(nodes).map(|(a, b)| a & b).collect()
    }

    fn closure(
        &self,
        mut pending: Vec<CarrierStateId>,
        direction: impl Fn(&CarrierFlow) -> [CarrierStateId; 2],
    ) -> Vec<bool> {
        let mut next = vec![Vec::new(); self.nodes.len()];
        for [from, to] in self.flows.iter().map(direction) {
            next[from.index()].push(to);
        }
        let mut seen = vec![false; next.len()];
        while let Some(node) = pending.pop() {
            seen[node.index()] = true;
            pending.append(&mut next[node.index()]);
        }
        seen
    }
}

/// Each occupant, and what `event` makes of them; `None` if they leave.
fn fates(event: Event, occupants: Occupants) -> Vec<(Compartment, Option<Compartment>)> {
    let mut fates = Vec::new();
    let mut is_pending = true;
    for person in occupants.people() {
        let is_subject = is_pending && event.subject() == Some(person);
        is_pending &= !is_subject;
        fates.push((person, event.fate(person, is_subject)));
    }
    fates
}

/// The node of someone who is in the compartment `person` after `channel` has happened.
fn landing(layout: &Layout, channel: &Channel, person: Compartment) -> Option<CarrierState> {
    let mut joined = channel
        .steps()
        .filter(|step| step.by > 0)
        .map(|step| step.cell);
    let cell = joined.find(|&cell| layout.occupants(cell).people().any(|other| other == person))?;
    Some(CarrierState::of(layout, cell, person))
}
