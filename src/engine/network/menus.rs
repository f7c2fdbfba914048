//! What can happen to one person or one partnership on each roster, and how fast.
//!
//! The rates are those of `model/hazards.rs`, which the counts use too.

use crate::engine::people::Standing;
use crate::model::{Cause, Cell, GroupId, Model, Occupants, Person};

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
pub struct Menu {
    /// Each with the sum of the rates up to and including its own.
    acts: Vec<(f64, Act)>,
    pub total: f64,
}

impl Menu {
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
pub struct Menus {
    /// In the order of a population's rosters.
    pub by_roster: Vec<Menu>,
    pub recruitment: Menu,
    pub features: Features,
}

/// What a model may do and most do not. An event skips the tests for what is absent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    /// A change of status can end a partnership at once.
    pub has_instant_pairs: bool,
    /// Two who meet may not go on to pair.
    pub has_refusals: bool,
    pub infects_at_formation: bool,
}

impl Menus {
    pub fn new(model: &Model) -> Self {
        let layout = &*model.layout;
        let mut by_roster = Vec::new();
        for kind in layout.kinds() {
            by_roster.extend(
                Standing::ALL.map(|standing| personal(model, kind, standing != Standing::Single)),
            );
        }
        for cell in layout.single_cells()..layout.cell_count() {
            by_roster.push(match layout.occupants(Cell(cell as u32)) {
                Occupants::Pair(a, b) if a <= b && model.can_last(a, b) => shared(model, a, b),
                _ => Menu::default(),
            });
        }
        let mut recruitment = Menu::default();
        recruitment.add_arrivals(model, &model.recruitment);
        Self {
            by_roster,
            recruitment,
            features: Features {
                has_instant_pairs: model.dissolution.contains(&f64::INFINITY),
                has_refusals: model.acceptance.iter().any(|&chance| chance < 1.0),
                infects_at_formation: model.at_formation.iter().any(|&chance| chance > 0.0),
            },
        }
    }
}

fn personal(model: &Model, kind: Person, is_paired: bool) -> Menu {
    let layout = &*model.layout;
    let mut menu = Menu::default();
    for (transition, index) in layout.transitions().iter().zip(0..) {
        if transition.cause != Cause::JointRecovery {
            menu.add(
                Act::Transition(index),
                model.transition_rate(transition, kind),
            );
        }
    }
    menu.add(Act::Leave, model.removal_of(kind));
    for (index, _) in layout
        .moves
        .iter()
        .enumerate()
        .filter(|(_, listed)| listed.from == kind.group)
    {
        menu.add(Act::Move(index as u16), model.move_rates[index]);
    }
    for (index, _) in layout
        .visits
        .iter()
        .enumerate()
        .filter(|(_, visit)| visit.clients == kind.group)
    {
        menu.add(Act::Visit(index as u8), model.visit_rate(index, is_paired));
    }
    menu.add_arrivals(model, &model.births_per_person);
    menu
}

fn shared(model: &Model, first: Person, second: Person) -> Menu {
    let mut menu = Menu::default();
    menu.add(Act::Dissolve, model.dissolution_of(first, second));
    menu.add(Act::Transmit(0), model.transmission_to(first, second));
    menu.add(Act::Transmit(1), model.transmission_to(second, first));
    for transition in model
        .layout
        .transitions()
        .iter()
        .filter(|it| it.cause == Cause::JointRecovery)
    {
        menu.add(
            Act::RecoverTogether,
            model.transition_rate(transition, first)
                * model.partner_chance(transition, second.status),
        );
    }
    menu.add_arrivals(model, &model.births);
    menu
}
