//! What can happen to one person or one partnership on each roster, and how fast.
//!
//! The rates are those of `model/hazards.rs`, which the counts use too.

use crate::engine::people::Availability;
use crate::model::{Cell, ChangeCause, Compartment, GroupId, KindId, Model, Occupants};

#[derive(Clone, Copy, Debug)]
pub enum Act {
    /// A susceptible single joins the group.
    Arrive(GroupId),
    Leave,
    /// By its index among all of the layout's transitions.
    Transition(u16),
    Move(u16),
    /// Whether or not it infects anyone.
    Visit(u8),
    Dissolve,
    /// The partner on this side of the cell infects the other.
    Transmit(u8),
    RecoverTogether,
}

#[derive(Clone, Debug, Default)]
pub struct EventTable {
    /// Each with the sum of the rates up to and including its own.
    acts: Vec<(f64, Act)>,
    pub total: f64,
}

impl EventTable {
    fn add(&mut self, act: Act, rate: f64) {
        if rate > 0.0 {
            self.total += rate;
            self.acts.push((self.total, act));
        }
    }

    fn add_arrivals(&mut self, model: &Model, rates: &[f64]) {
        for (group, &rate) in model.layout.group_ids().zip(rates) {
            self.add(Act::Arrive(group), rate);
        }
    }

    /// The act at `point` of the rates of `count` occupants, if it is below their total.
    #[inline]
    pub fn find(&self, point: f64, count: f64) -> Option<Act> {
        self.acts
            .iter()
            .find(|(upto, _)| point < upto * count)
            .map(|(_, act)| *act)
    }
}

#[derive(Debug)]
pub struct EventTables {
    /// In the order of a population's rosters.
    pub by_roster: Vec<EventTable>,
    pub recruitment: EventTable,
    pub features: ModelFeatures,
}

/// What a model may do and most do not. An event skips the tests for what is absent.
#[derive(Clone, Copy, Debug, Default)]
pub struct ModelFeatures {
    /// A change of status can end a partnership at once.
    pub has_instant_pairs: bool,
    /// Two who meet may not go on to pair.
    pub has_refusals: bool,
    pub infects_at_formation: bool,
}

impl EventTables {
    pub fn new(model: &Model) -> Self {
        let layout = &*model.layout;
        let mut by_roster = Vec::new();
        for compartment in layout.compartments() {
            by_roster.extend(Availability::ALL.map(|availability| {
                personal(model, compartment, availability != Availability::Single)
            }));
        }
        for cell in layout.single_cells()..layout.cell_count() {
            by_roster.push(match layout.occupants(Cell(cell as u32)) {
                Occupants::Pair(a, b) if a <= b && model.can_last(KindId::SOLE, a, b) => {
                    shared(model, a, b)
                }
                _ => EventTable::default(),
            });
        }
        let mut recruitment = EventTable::default();
        recruitment.add_arrivals(model, &model.recruitment);
        Self {
            by_roster,
            recruitment,
            features: ModelFeatures {
                has_instant_pairs: model.has_instant_pairs(),
                has_refusals: model
                    .sole_kind()
                    .acceptance
                    .iter()
                    .any(|&chance| chance < 1.0),
                infects_at_formation: model
                    .sole_kind()
                    .at_formation
                    .iter()
                    .any(|&chance| chance > 0.0),
            },
        }
    }
}

fn personal(model: &Model, compartment: Compartment, is_paired: bool) -> EventTable {
    let layout = &*model.layout;
    let mut table = EventTable::default();
    for (transition, index) in layout.transitions().iter().zip(0..) {
        if transition.cause != ChangeCause::JointRecovery {
            table.add(
                Act::Transition(index),
                model.transition_rate(transition, compartment),
            );
        }
    }
    table.add(Act::Leave, model.removal_of(compartment));
    for (index, _) in layout
        .moves
        .iter()
        .enumerate()
        .filter(|(_, listed)| listed.from == compartment.group)
    {
        table.add(Act::Move(index as u16), model.move_rates[index]);
    }
    for (index, _) in layout
        .visits
        .iter()
        .enumerate()
        .filter(|(_, visit)| visit.clients == compartment.group)
    {
        table.add(Act::Visit(index as u8), model.visit_rate(index, is_paired));
    }
    table.add_arrivals(model, &model.births_per_person);
    table
}

fn shared(model: &Model, first: Compartment, second: Compartment) -> EventTable {
    let mut table = EventTable::default();
    table.add(
        Act::Dissolve,
        model.dissolution_of(KindId::SOLE, first, second),
    );
    table.add(
        Act::Transmit(0),
        model.transmission_to(KindId::SOLE, first, second),
    );
    table.add(
        Act::Transmit(1),
        model.transmission_to(KindId::SOLE, second, first),
    );
    for transition in model
        .layout
        .transitions()
        .iter()
        .filter(|it| it.cause == ChangeCause::JointRecovery)
    {
        table.add(
            Act::RecoverTogether,
            model.transition_rate(transition, first)
                * model.partner_chance(transition, second.status),
        );
    }
    table.add_arrivals(model, &model.births);
    table
}
