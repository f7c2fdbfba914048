//! The one list of events: each way that the counts can change, and how fast.
//!
//! All three methods and the threshold read it. Its order is part of the random stream, so a new
//! kind of event must leave the list of a model without it exactly as it was.

use super::{
    Cell, ChangeCause, Channel, Compartment, CountChange, Event, Exposures, GroupId, Infection,
    KindId, Layout, Model, Occupants, PairingLaw, Propensity, Route, Status, Transition,
};

/// Every channel of `model`. Those of one cell, and those that form one kind of pair, are adjacent.
pub fn channels(model: &Model, exposures: &Exposures) -> Vec<Channel> {
    let layout = &*model.layout;
    let with_any = |rates: &[f64]| {
        layout
            .group_ids()
            .filter(|group| rates[group.index()] > 0.0)
            .collect()
    };
    let born_to_pairs: Vec<GroupId> = with_any(&model.births);
    let born_to_anyone: Vec<GroupId> = with_any(&model.births_per_person);
    let mut list = ChannelBuilder {
        model,
        layout,
        exposures,
        channels: super::roomy(3 * model.layout.cell_count()),
    };
    for group in layout.group_ids() {
        let rate = model.recruitment[group.index()];
        list.add(
            Event::Arrival(group),
            Propensity::Constant,
            rate,
            &[list.arrival(group)],
        );
    }
    for (cell, who) in layout.cells() {
        let per_capita = Propensity::PerCapita(cell);
        if let Occupants::Pair(first, second) = who {
            let kind = layout.kind_of(cell);
            list.formation(kind, first, second);
            if !model.can_last(kind, first, second) {
                continue;
            }
            list.pair_events(cell, first, second);
            for &group in &born_to_pairs {
                list.add(
                    Event::Birth(group),
                    per_capita,
                    model.births[group.index()],
                    &[list.arrival(group)],
                );
            }
        }
        for (person, partner) in who.sides() {
            let occupant = Occupant {
                cell,
                person,
                partner,
            };
            list.personal_events(occupant);
            list.visits(occupant);
            list.contacts(occupant);
        }
        for &group in &born_to_anyone {
            let rate = model.births_per_person[group.index()] * who.people().count() as f64;
            list.add(
                Event::Arrival(group),
                per_capita,
                rate,
                &[list.arrival(group)],
            );
        }
    }

    list.channels
}

struct ChannelBuilder<'a> {
    model: &'a Model,
    layout: &'a Layout,
    exposures: &'a Exposures,
    channels: Vec<Channel>,
}

/// One of the people whom a cell counts.
#[derive(Clone, Copy)]
struct Occupant {
    cell: Cell,
    person: Compartment,
    partner: Option<Compartment>,
}

const NO_STEP: CountChange = CountChange {
    cell: Cell(0),
    by: 0,
};

fn leaving(cell: Cell) -> CountChange {
    CountChange { cell, by: -1 }
}

fn joining(cell: Cell) -> CountChange {
    CountChange { cell, by: 1 }
}

impl ChannelBuilder<'_> {
    fn add(&mut self, event: Event, rate: Propensity, coefficient: f64, steps: &[CountChange]) {
        if coefficient > 0.0 {
            let mut change = [NO_STEP; 3];
            for (slot, &step) in change
                .iter_mut()
                .zip(steps.iter().filter(|step| step.by != 0))
            {
                *slot = step;
            }
            let tally = event.tally(self.layout);
            self.channels.push(Channel {
                event,
                rate,
                coefficient,
                cells: change.map(|step| step.cell),
                by: change.map(|step| step.by),
                tally,
            });
        }
    }

    fn single(&self, person: Compartment) -> CountChange {
        joining(self.layout.single(person))
    }

    fn arrival(&self, group: GroupId) -> CountChange {
        self.single(Compartment::susceptible(group))
    }

    /// The steps that move people from `from` to being `person` with `partner`. If such a pair
    /// cannot last, they part at once.
    fn becoming(
        &self,
        from: Cell,
        person: Compartment,
        partner: Option<Compartment>,
    ) -> [CountChange; 3] {
        let Some(partner) = partner else {
            return [leaving(from), self.single(person), NO_STEP];
        };
        let kind = self.layout.kind_of(from);
        if self.model.can_last(kind, person, partner) {
            [
                leaving(from),
                joining(self.layout.pair(kind, person, partner)),
                NO_STEP,
            ]
        } else {
            [leaving(from), self.single(person), self.single(partner)]
        }
    }

    fn formation(&mut self, kind: KindId, first: Compartment, second: Compartment) {
        let Self { model, layout, .. } = *self;
        if model.kind(kind).pairing.law == PairingLaw::None {
            return;
        }
        let singles = [layout.single(first), layout.single(second)];
        let rate = Propensity::Formation {
            groups: [first.group, second.group],
            singles,
        };
        let accepted = model.acceptance_of(kind, first, second);
        let [infector, target] = if layout.is_infected(first.status) {
            [first, second]
        } else {
            [second, first]
        };
        let chance = model.chance_at_formation(kind, infector, target);
        let mut outcome = |chance: f64, infection: Option<Infection>| {
            let after = infection.map_or(target, |infection| target.with(infection.becomes));
            let lasting =
                model.can_last(kind, first, second) && model.can_last(kind, infector, after);
            let steps = if lasting {
                [
                    leaving(singles[0]),
                    leaving(singles[1]),
                    joining(layout.pair(kind, infector, after)),
                ]
            } else if infection.is_some() {
                self.becoming(layout.single(target), after, None)
            } else {
                [NO_STEP; 3]
            };
            self.add(
                Event::Formation { lasting, infection },
                rate,
                accepted * chance,
                &steps,
            );
        };
        outcome(1.0 - chance, None);
        for (becomes, share) in model.passed_on(infector.status) {
            let infection = Infection {
                route: Route::Pair,
                infector: Some(infector),
                target,
                becomes,
            };
            outcome(chance * share, Some(infection));
        }
    }

    /// The channels by which `infector` infects `target`, one for each stage that may be passed on.
    fn infections(
        &mut self,
        route: Route,
        infector: Compartment,
        target: Occupant,
        rate: Propensity,
        coefficient: f64,
    ) {
        if coefficient == 0.0 {
            return;
        }
        for (becomes, share) in self.model.passed_on(infector.status) {
            let infection = Infection {
                route,
                infector: Some(infector),
                target: target.person,
                becomes,
            };
            let steps = self.becoming(target.cell, target.person.with(becomes), target.partner);
            self.add(
                Event::Infection(infection),
                rate,
                coefficient * share,
                &steps,
            );
        }
    }

    fn pair_events(&mut self, cell: Cell, first: Compartment, second: Compartment) {
        let Self { model, layout, .. } = *self;
        let kind = layout.kind_of(cell);
        let rate = Propensity::PerCapita(cell);
        let parting = [leaving(cell), self.single(first), self.single(second)];
        self.add(
            Event::Dissolution,
            rate,
            model.dissolution_of(kind, first, second),
            &parting,
        );
        for [infector, person] in [[first, second], [second, first]] {
            let target = Occupant {
                cell,
                person,
                partner: Some(infector),
            };
            self.infections(
                Route::Pair,
                infector,
                target,
                rate,
                model.transmission_to(kind, infector, person),
            );
        }
        for transition in layout
            .transitions()
            .iter()
            .filter(|it| it.cause == ChangeCause::JointRecovery)
        {
            self.transition(
                transition,
                Occupant {
                    cell,
                    person: first,
                    partner: Some(second),
                },
            );
        }
    }

    fn personal_events(&mut self, occupant: Occupant) {
        let Self { model, layout, .. } = *self;
        let Occupant {
            cell,
            person,
            partner,
        } = occupant;
        let rate = Propensity::PerCapita(cell);
        let left_behind = partner.map_or(NO_STEP, |partner| self.single(partner));
        let is_replaced = layout.groups[person.group.index()].replace;
        let newcomer = if is_replaced {
            self.arrival(person.group)
        } else {
            NO_STEP
        };
        self.add(
            Event::Removal(person),
            rate,
            model.removal_of(person),
            &[leaving(cell), left_behind, newcomer],
        );
        for transition in layout
            .transitions()
            .iter()
            .filter(|it| it.cause != ChangeCause::JointRecovery)
        {
            self.transition(transition, occupant);
        }
        for (index, listed) in layout
            .moves
            .iter()
            .enumerate()
            .filter(|(_, it)| it.from == person.group)
        {
            let becomes = Compartment {
                group: listed.to,
                ..person
            };
            let event = Event::Change {
                cause: ChangeCause::Move(index as u16),
                person,
                becomes,
                partner_becomes: None,
            };
            self.add(
                event,
                rate,
                model.move_rates[index],
                &self.becoming(cell, becomes, partner),
            );
        }
    }

    /// One channel for when the partner is left as they are, and one for when they change too.
    fn transition(
        &mut self,
        transition: &Transition,
        Occupant {
            cell,
            person,
            partner,
        }: Occupant,
    ) {
        let model = self.model;
        let total = model.transition_rate(transition, person);
        if total == 0.0 {
            return;
        }
        let becomes = person.with(transition.to);
        let mut outcome = |chance: f64, partner_becomes: Option<Status>| {
            let after =
                partner.map(|partner| partner.with(partner_becomes.unwrap_or(partner.status)));
            if becomes != person || after != partner {
                let event = Event::Change {
                    cause: transition.cause,
                    person,
                    becomes,
                    partner_becomes,
                };
                self.add(
                    event,
                    Propensity::PerCapita(cell),
                    total * chance,
                    &self.becoming(cell, becomes, after),
                );
            }
        };
        let reached = partner.map_or(0.0, |partner| {
            model.partner_chance(transition, partner.status)
        });
        if transition.cause != ChangeCause::JointRecovery {
            outcome(1.0 - reached, None);
        }
        outcome(reached, transition.partner.map(|clause| clause.to));
    }

    /// Only visits that transmit are events; the others change nothing.
    fn visits(&mut self, client: Occupant) {
        let Self { model, layout, .. } = *self;
        for (index, visit) in layout.visits.iter().enumerate() {
            if visit.clients != client.person.group {
                continue;
            }
            let frequency = model.visit_rate(index, client.partner.is_some());
            for person in layout.statuses().map(|status| Compartment {
                group: visit.visited,
                status,
            }) {
                let host = Occupant {
                    cell: layout.single(person),
                    person,
                    partner: None,
                };
                let rate = Propensity::Visit {
                    client: client.cell,
                    visited: host.cell,
                    group: visit.visited,
                };
                for [infector, target] in [[host, client], [client, host]] {
                    let chance = model.chance_at_visit(index, infector.person, target.person);
                    self.infections(
                        Route::Visit(index as u8),
                        infector.person,
                        target,
                        rate,
                        frequency * chance,
                    );
                }
            }
        }
    }

    /// Likewise, only contacts that infect this occupant.
    fn contacts(
        &mut self,
        Occupant {
            cell,
            person,
            partner,
        }: Occupant,
    ) {
        let exposures = self.exposures;
        for (index, exposure) in exposures.on(self.layout, person) {
            let route = Route::Contact(exposure.contact as u8);
            let infection = Infection {
                route,
                infector: None,
                target: person,
                becomes: exposure.becomes,
            };
            let rate = Propensity::Contact {
                target: cell,
                exposure: index,
            };
            let frequency =
                self.model
                    .contact_rate(exposure.contact, person.group, partner.is_some());
            let steps = self.becoming(cell, person.with(exposure.becomes), partner);
            self.add(Event::Infection(infection), rate, frequency, &steps);
        }
    }
}
