//! Expands a model's [`Rules`] into channels: each way that the counts can change, and how fast.
//!
//! All three methods and the threshold read the channels. Their order is part of the random stream, so
//! a new rule or effect must leave the channels of a model without it exactly as they were.

use super::number::total;
use std::collections::BTreeMap;

use super::channel::MOST_CHANGES;
use super::{
    Cell, CensusClass, ChangeCause, Channel, Compartment, CountChange, Event, Exposures, GroupId,
    Infection, KindId, Layout, Model, Number, Occupants, Operand, Pair, PairEffect, PersonEffect,
    Propensity, Route, Rules, Status, Subject, Transition,
};

/// Every channel of `model`. Those of one cell, and those that form one cell's pairs, are adjacent.
///
/// If the model's numbers can vary, the second list has the channels' coefficients, in place of their own.
pub fn channels<N: Number>(
    model: &Model<N>,
    exposures: &Exposures<N>,
) -> (Vec<Channel>, Vec<Operand>) {
    let layout = &*model.layout;
    let rules = Rules::of(model);
    // By census class. Many cells hold people of one class, so the rules are read only once for each.
    let subjects = layout.compartments().flat_map(Subject::either);
    let person_effects: Vec<Vec<(PersonEffect, N)>> = subjects
        .map(|subject| rules.for_person(subject).collect())
        .collect();
    let mut builder = ChannelBuilder {
        model,
        layout,
        exposures,
        channels: super::returnable_vec(3 * layout.cell_count()),
        coefficients: Vec::new(),
    };
    for (group, rate) in rules.recruitment() {
        builder.arrivals(Event::Arrival, group, Propensity::Constant, rate);
    }
    for (cell, who) in layout.cells() {
        if let Occupants::Pair(first, second) = who {
            let pair = Pair {
                kind: layout.kind_of(cell),
                partners: [first, second],
            };
            if rules.forms(pair.kind) {
                builder.formation(pair);
            }
            if !model.can_last(pair.kind, first, second) {
                continue;
            }
            for (effect, rate) in rules.for_pair(pair) {
                builder.pair_effect(cell, pair, effect, rate);
            }
        }
        let mut births = Births::new();
        for (person, partner) in who.sides() {
            let occupant = Occupant {
                cell,
                person,
                partner,
            };
            let class = CensusClass::of(layout, person, partner.is_some());
            for &(effect, rate) in &person_effects[class.index()] {
                builder.person_effect(occupant, effect, rate, &mut births);
            }
        }
        for (group, rate) in births {
            builder.arrivals(Event::Arrival, group, Propensity::PerCapita(cell), rate);
        }
    }
    (builder.channels, builder.coefficients)
}

/// The rate of births into each group from all of a cell's occupants, who share one channel for it.
type Births<N> = BTreeMap<GroupId, N>;

/// Gathers the channels of one model.
struct ChannelBuilder<'a, N> {
    model: &'a Model<N>,
    layout: &'a Layout,
    exposures: &'a Exposures<N>,
    channels: Vec<Channel>,
    /// By channel, if they can vary.
    coefficients: Vec<Operand>,
}

/// One of the people whom a cell counts.
#[derive(Clone, Copy)]
struct Occupant {
    cell: Cell,
    person: Compartment,
    partner: Option<Compartment>,
}

impl Occupant {
    fn in_pair(cell: Cell, [person, partner]: [Compartment; 2]) -> Self {
        Self {
            cell,
            person,
            partner: Some(partner),
        }
    }
}

const NO_CHANGE: CountChange = CountChange {
    cell: Cell(0),
    by: 0,
};

fn leaving(cell: Cell) -> CountChange {
    CountChange { cell, by: -1 }
}

fn joining(cell: Cell) -> CountChange {
    CountChange { cell, by: 1 }
}

impl<N: Number> ChannelBuilder<'_, N> {
    /// Adds a channel, unless its coefficient is 0. Too many changes are an error at compile time.
    fn add<const CHANGES: usize>(
        &mut self,
        event: Event,
        rate: Propensity,
        coefficient: N,
        changes: [CountChange; CHANGES],
    ) {
        const {
            assert!(
                CHANGES <= MOST_CHANGES,
                "a channel has no room for this many changes"
            )
        };
        if coefficient.may_be_positive() {
            let mut change = [NO_CHANGE; MOST_CHANGES];
            for (place, step) in changes.into_iter().filter(|step| step.by != 0).enumerate() {
                change[place] = step;
            }
            let tally = event.tally(self.layout);
            if N::CAN_VARY {
                self.coefficients.push(coefficient.operand());
            }
            self.channels.push(Channel {
                event,
                rate,
                coefficient: coefficient.operand().scale,
                cells: change.map(|step| step.cell),
                by: change.map(|step| step.by),
                tally,
            });
        }
    }

    fn single(&self, person: Compartment) -> CountChange {
        joining(self.layout.single(person))
    }

    /// The channels by which someone joins `group`, one for each status that they may have.
    fn arrivals(
        &mut self,
        event: fn(Compartment) -> Event,
        group: GroupId,
        rate: Propensity,
        coefficient: N,
    ) {
        for (newcomer, share) in self.model.newcomers(group) {
            self.add(
                event(newcomer),
                rate,
                coefficient * share,
                [self.single(newcomer)],
            );
        }
    }

    /// The changes that take the occupants out of the cell `from`, and put them back as `person`
    /// and their `partner`. If such a pair cannot last, both go back as singles.
    fn becoming(
        &self,
        from: Cell,
        person: Compartment,
        partner: Option<Compartment>,
    ) -> [CountChange; 3] {
        let Some(partner) = partner else {
            return [leaving(from), self.single(person), NO_CHANGE];
        };
        self.paired_as(from, self.layout.kind_of(from), [person, partner])
    }

    /// The changes that take a pair out of the cell `from`, and put it back as one of this `kind` between these two.
    fn paired_as(
        &self,
        from: Cell,
        kind: KindId,
        [person, partner]: [Compartment; 2],
    ) -> [CountChange; 3] {
        if self.model.can_last(kind, person, partner) {
            [
                leaving(from),
                joining(self.layout.pair(kind, person, partner)),
                NO_CHANGE,
            ]
        } else {
            [leaving(from), self.single(person), self.single(partner)]
        }
    }

    fn pair_effect(&mut self, cell: Cell, pair: Pair, effect: PairEffect, rate: N) {
        let per_capita = Propensity::PerCapita(cell);
        let [first, second] = pair.partners;
        match effect {
            PairEffect::Dissolve => {
                let parting = [leaving(cell), self.single(first), self.single(second)];
                self.add(Event::Dissolution, per_capita, rate, parting);
            }
            PairEffect::Transmit { infector } => {
                let target = pair.partners[usize::from(1 - infector)];
                let infector = pair.partners[usize::from(infector)];
                let target = Occupant::in_pair(cell, [target, infector]);
                self.infections(
                    Route::Pair(pair.kind),
                    Some(infector),
                    target,
                    per_capita,
                    rate,
                );
            }
            PairEffect::RecoverTogether => {
                let occupant = Occupant::in_pair(cell, pair.partners);
                let cured = first.with(Status::SUSCEPTIBLE);
                self.change(
                    occupant,
                    ChangeCause::JointRecovery,
                    cured,
                    Some(Status::SUSCEPTIBLE),
                    rate,
                );
            }
            PairEffect::Become(kind) => {
                let changes = self.paired_as(cell, kind, pair.partners);
                self.add(Event::KindChange(kind), per_capita, rate, changes);
            }
            PairEffect::Birth(group) => self.arrivals(Event::Birth, group, per_capita, rate),
        }
    }

    fn person_effect(
        &mut self,
        occupant: Occupant,
        effect: PersonEffect,
        rate: N,
        births: &mut Births<N>,
    ) {
        let layout = self.layout;
        match effect {
            PersonEffect::Leave => self.removal(occupant, rate),
            PersonEffect::Transition(index) => {
                self.transition(occupant, &layout.transitions()[usize::from(index)], rate)
            }
            PersonEffect::Move(index) => {
                let becomes = Compartment {
                    group: layout.moves[usize::from(index)].to,
                    ..occupant.person
                };
                self.change(occupant, ChangeCause::Move(index), becomes, None, rate);
            }
            PersonEffect::Visit(index) => self.visit(occupant, index, rate),
            PersonEffect::Contact(index) => self.contact(occupant, index, rate),
            PersonEffect::InfectFromOutside => self.infections(
                Route::Outside,
                None,
                occupant,
                Propensity::PerCapita(occupant.cell),
                rate,
            ),
            PersonEffect::Birth(group) => {
                let earlier = births.entry(group).or_insert(N::exactly(0.0));
                *earlier = *earlier + rate;
            }
        }
    }

    /// The channels by which two singles meet: one in which nobody is infected at once, and one for each
    /// stage that may be passed on.
    fn formation(&mut self, pair: Pair) {
        let Self { model, layout, .. } = *self;
        let kind = pair.kind;
        let [first, second] = pair.partners;
        let singles = [layout.single(first), layout.single(second)];
        let rate = Propensity::Formation {
            kind,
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
        let mut outcome = |chance: N, infection: Option<Infection>| {
            let after = infection.map_or(target, |infection| target.with(infection.becomes));
            let lasting =
                model.can_last(kind, first, second) && model.can_last(kind, infector, after);
            let changes = if lasting {
                [
                    leaving(singles[0]),
                    leaving(singles[1]),
                    joining(layout.pair(kind, infector, after)),
                ]
            } else if infection.is_some() {
                self.becoming(layout.single(target), after, None)
            } else {
                [NO_CHANGE; 3]
            };
            self.add(
                Event::Formation { lasting, infection },
                rate,
                accepted * chance,
                changes,
            );
        };
        outcome(chance.complement(), None);
        for (passed, share) in model.passed_on(infector.status) {
            let becomes = layout.stage_entered(target.status, passed);
            let infection = Infection {
                route: Route::Pair(kind),
                infector: Some(infector),
                source: infector.status,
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
        infector: Option<Compartment>,
        target: Occupant,
        rate: Propensity,
        coefficient: N,
    ) {
        if !coefficient.may_be_positive() {
            return;
        }
        let source = infector.map_or(Status::SUSCEPTIBLE, |infector| infector.status);
        for (passed, share) in self.model.passed_on(source) {
            let becomes = self.layout.stage_entered(target.person.status, passed);
            let infection = Infection {
                route,
                infector,
                source,
                target: target.person,
                becomes,
            };
            let changes = self.becoming(target.cell, target.person.with(becomes), target.partner);
            self.add(
                Event::Infection(infection),
                rate,
                coefficient * share,
                changes,
            );
        }
    }

    fn removal(&mut self, occupant: Occupant, rate: N) {
        let Occupant {
            cell,
            person,
            partner,
        } = occupant;
        let left_behind = partner.map_or(NO_CHANGE, |partner| self.single(partner));
        let per_capita = Propensity::PerCapita(cell);
        if !self.layout.groups[person.group.index()].replace {
            return self.add(
                Event::Removal(person, Status::SUSCEPTIBLE),
                per_capita,
                rate,
                [leaving(cell), left_behind],
            );
        }
        for (newcomer, share) in self.model.newcomers(person.group) {
            self.add(
                Event::Removal(person, newcomer.status),
                per_capita,
                rate * share,
                [leaving(cell), left_behind, self.single(newcomer)],
            );
        }
    }

    /// One channel for when the partner is left as they are, and one for each way that they may change too.
    fn transition(&mut self, occupant: Occupant, transition: &Transition, rate: N) {
        let model = self.model;
        if !transition
            .condition
            .holds(occupant.partner.map(|partner| partner.status))
        {
            return;
        }
        let becomes = occupant
            .person
            .with(self.layout.entering(occupant.person.status, transition.to));
        let outcomes = || {
            occupant.partner.into_iter().flat_map(|partner| {
                model.partner_outcomes(
                    transition,
                    model.layout.kind_of(occupant.cell),
                    partner.status,
                )
            })
        };
        let reached = total(outcomes().map(|(_, chance)| chance));
        self.change(
            occupant,
            transition.cause,
            becomes,
            None,
            rate * reached.complement(),
        );
        for (status, chance) in outcomes() {
            self.change(
                occupant,
                transition.cause,
                becomes,
                Some(status),
                rate * chance,
            );
        }
    }

    /// The channel by which an occupant, and perhaps their partner, changes; none if neither would differ.
    fn change(
        &mut self,
        occupant: Occupant,
        cause: ChangeCause,
        becomes: Compartment,
        partner_becomes: Option<Status>,
        rate: N,
    ) {
        let Occupant {
            cell,
            person,
            partner,
        } = occupant;
        let after = partner.map(|partner| partner.with(partner_becomes.unwrap_or(partner.status)));
        if rate.may_be_positive() && (becomes != person || after != partner) {
            let event = Event::Change {
                cause,
                person,
                becomes,
                partner_becomes,
            };
            self.add(
                event,
                Propensity::PerCapita(cell),
                rate,
                self.becoming(cell, becomes, after),
            );
        }
    }

    /// Only the visits that transmit get channels, since the others change nothing.
    fn visit(&mut self, client: Occupant, index: u8, frequency: N) {
        let Self { model, layout, .. } = *self;
        let group = layout.visits[usize::from(index)].visited;
        for person in layout
            .statuses()
            .map(|status| Compartment { group, status })
        {
            let host = Occupant {
                cell: layout.single(person),
                person,
                partner: None,
            };
            let rate = Propensity::Visit {
                client: client.cell,
                visited: host.cell,
                group,
            };
            for [infector, target] in [[host, client], [client, host]] {
                let chance = model.chance_at_visit(index.into(), infector.person, target.person);
                self.infections(
                    Route::Visit(index),
                    Some(infector.person),
                    target,
                    rate,
                    frequency * chance,
                );
            }
        }
    }

    /// Only the contacts that infect this occupant get channels. Those in which the occupant infects
    /// someone are among the other person's.
    fn contact(&mut self, occupant: Occupant, index: u8, frequency: N) {
        let Occupant {
            cell,
            person,
            partner,
        } = occupant;
        let exposures = self.exposures.on(self.layout, person);
        for (number, exposure) in
            exposures.filter(|(_, exposure)| exposure.contact == usize::from(index))
        {
            let becomes = self.layout.stage_entered(person.status, exposure.becomes);
            let infection = Infection {
                route: Route::Contact(index),
                infector: None,
                source: exposure.source,
                target: person,
                becomes,
            };
            let rate = Propensity::Contact {
                target: cell,
                exposure: number,
            };
            let changes = self.becoming(cell, person.with(becomes), partner);
            self.add(Event::Infection(infection), rate, frequency, changes);
        }
    }
}
