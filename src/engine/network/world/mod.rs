//! What each event does to the people of a run with concurrent partnerships.
//!
//! Nothing here knows when events happen. A method that returns a `bool` says whether anything
//! changed, and so whether the candidate counts as an event.

mod edits;
mod pairing;

use rand::SeedableRng;

use super::event_tables::ModelFeatures;
use crate::engine::people::{PersonId, PersonNumber, Population};
use crate::engine::stream::{Generator, below, digest, uniform};
use crate::model::{
    Amount, ChangeCause, Compartment, DegreeClass, Event, GroupId, Infection, KindId, Model, Pair,
    PairEffect, PersonEffect, Route, Rules, State, Status, Subject, Transition,
};

/// A partnership that has ended, as one of its partners remembers it.
#[derive(Clone, Copy, Debug)]
struct FormerPartner {
    partner: PersonId,
    /// The former partner's number. If their slot now has another, they have left the population.
    serial: PersonNumber,
    kind: KindId,
    ended: f64,
}

/// The latest event, with the person that it happened to and any partner, so that it can be put
/// into words.
#[derive(Clone, Copy, Debug)]
pub struct LastEvent {
    pub event: Event,
    pub first: Compartment,
    pub second: Option<Compartment>,
}

/// The people of a run with concurrent partnerships, and all else that its events change.
#[derive(Clone, Debug)]
pub struct NetworkState {
    pub population: Population,
    /// The running totals are always up to date. The counts are so only after
    /// [`super::Network::report`].
    pub state: State,
    pub generator: Generator,
    /// The longest look back that the run will ever need. `formers` has each person's former
    /// partners within it, by their slot.
    memory: f64,
    formers: Vec<Vec<FormerPartner>>,
    pub features: ModelFeatures,
    pub last: Option<LastEvent>,
}

impl NetworkState {
    pub fn new(model: &Model, state: State, generator: Generator, memory: f64) -> Self {
        Self {
            population: Population::new(model, &state),
            state,
            generator,
            memory,
            formers: Vec::new(),
            features: ModelFeatures::default(),
            last: None,
        }
    }

    pub fn bytes(&self) -> usize {
        self.population.bytes() + 100 * self.formers.len()
    }

    pub fn forget_former_partners(&mut self) {
        self.formers.clear();
    }

    /// Dates the former partners of a burn-in that ended at `end` as if it had ended at the run's `start`.
    ///
    /// Nobody leaves in a burn-in: a partnership that a death would have ended just breaks up. So each is
    /// kept with the chance that it did break up, and that both partners have lived since. The draw
    /// depends only on `seed` and the two people, so both of them remember it or neither does.
    pub fn backdate_former_partners(&mut self, model: &Model, [end, start]: [f64; 2], seed: u64) {
        let rules = Rules::of(model);
        for (slot, formers) in self.population.everyone().zip(&mut self.formers) {
            formers.retain_mut(|former| {
                let before_start = former.ended - end;
                former.ended = start + before_start;
                let people = [slot, former.partner];
                let groups = people.map(|person| self.population.compartment(person).group);
                let pair = Pair::susceptible(former.kind, groups);
                let deaths: f64 = pair
                    .partners
                    .map(|partner| rules.leaving_rate(Subject::paired(partner)))
                    .iter()
                    .sum();
                let broke_up = 1.0 - deaths.share_of(rules.ending_rate(pair));
                let [a, b] = people.map(|person| person.index() as u64);
                let mut generator = Generator::seed_from_u64(digest([seed, a.min(b), a.max(b)]));
                uniform(&mut generator) < broke_up * libm::exp(deaths * before_start)
            });
        }
    }

    /// Sets the running totals back to 0.
    pub fn clear_totals(&mut self, model: &Model) {
        self.state = State::empty(&model.layout);

        self.last = None;
    }

    fn happens(&mut self, chance: f64) -> bool {
        chance >= 1.0 || chance > 0.0 && uniform(&mut self.generator) < chance
    }

    fn note_event(&mut self, event: Event, person: PersonId) {
        let second = self
            .population
            .partners(person)
            .next()
            .map(|partner| self.population.compartment(partner));
        self.last = Some(LastEvent {
            event,
            first: self.population.compartment(person),
            second,
        });
    }

    /// Draws the status of someone who joins `group`, and counts them.
    fn newcomer(&mut self, model: &Model, group: GroupId) -> Compartment {
        let status = self.one_of(
            model
                .newcomers(group)
                .map(|(newcomer, share)| (newcomer.status, share)),
        );
        let newcomer = Compartment {
            group,
            status: status.unwrap_or(Status::SUSCEPTIBLE),
        };
        self.state.tallies[model.layout.arrival_tally(newcomer).index()] += 1.0;
        newcomer
    }

    pub fn arrive(&mut self, model: &Model, group: GroupId) -> Compartment {
        let newcomer = self.newcomer(model, group);
        let person = self.population.add(newcomer);
        self.note_event(Event::Arrival(newcomer), person);
        newcomer
    }

    #[inline(never)]
    pub fn affect_person(&mut self, model: &Model, person: PersonId, effect: PersonEffect) -> bool {
        let compartment = self.population.compartment(person);
        match effect {
            PersonEffect::Birth(group) => {
                self.arrive(model, group);
                true
            }
            PersonEffect::InfectFromOutside => {
                let passed = self.passed_on(model, Status::SUSCEPTIBLE);
                self.infect(model, person, None, Route::Outside, passed);
                true
            }
            // The event tables leave contacts to the `ContactSampler`.
            PersonEffect::Contact(_) => false,
            PersonEffect::Transition(index) => self.undergo(
                model,
                &model.layout.transitions()[usize::from(index)],
                person,
            ),
            PersonEffect::Visit(index) => self.visit(model, index, person),
            PersonEffect::Move(index) => {
                let becomes = Compartment {
                    group: model.layout.moves[usize::from(index)].to,
                    ..compartment
                };
                let cause = ChangeCause::Move(index);
                self.note_event(
                    Event::Change {
                        cause,
                        person: compartment,
                        becomes,
                        partner_becomes: None,
                    },
                    person,
                );
                self.state.tallies[model.layout.change_tally(cause).index()] += 1.0;
                self.change(model, person, becomes);
                self.end_instant_pairs(model, person);
                true
            }
            PersonEffect::Leave => {
                let is_replaced = model.layout.groups[compartment.group.index()].replace;
                let newcomer = if is_replaced {
                    self.newcomer(model, compartment.group).status
                } else {
                    Status::SUSCEPTIBLE
                };
                self.note_event(Event::Removal(compartment, newcomer), person);
                if let Some(formers) = self.formers.get_mut(person.index()) {
                    formers.clear();
                }
                self.population.remove(person, newcomer);
                true
            }
        }
    }

    /// Applies `effect` to the partnership at this place on a roster. The commonest effect has a quick path,
    /// which does not look up the partners first.
    #[inline]
    pub fn affect_pair(
        &mut self,
        model: &Model,
        roster: usize,
        place: usize,
        effect: PairEffect,
    ) -> bool {
        if effect == PairEffect::Dissolve {
            self.dissolve(roster, place);
            true
        } else {
            self.affect_partners(model, roster, place, effect)
        }
    }

    #[inline(never)]
    fn affect_partners(
        &mut self,
        model: &Model,
        roster: usize,
        place: usize,
        effect: PairEffect,
    ) -> bool {
        let (partnership, people) = self.population.partnership_at(roster, place);
        let [first, second] = people.map(|person| self.population.compartment(person));
        let event = match effect {
            PairEffect::Birth(group) => Event::Birth(self.arrive(model, group)),
            PairEffect::Transmit { infector } => {
                let side = usize::from(infector);
                let becomes = self.passed_on(model, [first, second][side].status);
                Event::Infection(self.infect(
                    model,
                    people[1 - side],
                    Some(people[side]),
                    Route::Pair(self.population.kind(partnership)),
                    becomes,
                ))
            }
            PairEffect::RecoverTogether => {
                for person in people {
                    self.population.change(
                        person,
                        self.population
                            .compartment(person)
                            .with(Status::SUSCEPTIBLE),
                    );
                }
                for person in people {
                    self.end_instant_pairs(model, person);
                }
                let becomes = first.with(Status::SUSCEPTIBLE);
                Event::Change {
                    cause: ChangeCause::JointRecovery,
                    person: first,
                    becomes,
                    partner_becomes: Some(becomes.status),
                }
            }
            PairEffect::Become(kind) => return self.change_kind(model, partnership, kind),
            PairEffect::Dissolve => {
                self.part(partnership);
                Event::Dissolution
            }
        };
        self.last = Some(LastEvent {
            event,
            first,
            second: Some(second),
        });
        true
    }

    /// As [`Population::change`], but any partnerships that the change ends are remembered as
    /// former ones.
    fn change(&mut self, model: &Model, person: PersonId, becomes: Compartment) {
        if model.layout.groups[becomes.group.index()].never_pairs {
            for partnership in self.population.partnerships_of(person).collect::<Vec<_>>() {
                self.part(partnership);
            }
        }
        self.population.change(person, becomes);
    }

    fn passed_on(&mut self, model: &Model, infector: Status) -> Status {
        let mut point = uniform(&mut self.generator);
        let mut entered = Status::FIRST_STAGE;
        for (stage, share) in model.passed_on(infector) {
            entered = stage;
            point -= share;
            if point < 0.0 {
                break;
            }
        }
        entered
    }

    pub fn infect(
        &mut self,
        model: &Model,
        target: PersonId,
        infector: Option<PersonId>,
        route: Route,
        passed: Status,
    ) -> Infection {
        let becomes = model
            .layout
            .stage_entered(self.population.compartment(target).status, passed);

        let infection = Infection {
            route,
            infector: infector.map(|infector| self.population.compartment(infector)),
            source: infector.map_or(Status::SUSCEPTIBLE, |infector| {
                self.population.compartment(infector).status
            }),
            target: self.population.compartment(target),
            becomes,
        };
        self.note_event(Event::Infection(infection), target);
        self.state.tallies[model
            .layout
            .infection_tally(route, infection.target.group, infection.source)
            .index()] += 1.0;
        match infector {
            Some(infector) => self.population.infect(target, infector, route, becomes),
            None => self
                .population
                .change(target, infection.target.with(becomes)),
        }
        self.end_instant_pairs(model, target);
        infection
    }

    fn visit(&mut self, model: &Model, index: u8, client: PersonId) -> bool {
        let visited = model.layout.visits[usize::from(index)].visited;
        let singles = self.population.class_sizes(visited)[DegreeClass::SINGLE.index()] as usize;
        if singles == 0 {
            return false;
        }
        let host = self.population.member_at(
            visited,
            DegreeClass::SINGLE,
            below(&mut self.generator, singles),
        );
        let chance = |infector, target| model.chance_at_visit(index.into(), infector, target);
        self.expose(model, [client, host.person], Route::Visit(index), chance)
            .is_some()
    }

    /// One contact between two people, in which either may infect the other. `chance` is given the
    /// infector and then the target.
    fn expose(
        &mut self,
        model: &Model,
        [a, b]: [PersonId; 2],
        route: Route,
        chance: impl Fn(Compartment, Compartment) -> f64,
    ) -> Option<Infection> {
        let is_from_a = model
            .layout
            .is_infected(self.population.compartment(a).status);
        let [infector, target] = if is_from_a { [a, b] } else { [b, a] };
        if !self.happens(chance(
            self.population.compartment(infector),
            self.population.compartment(target),
        )) {
            return None;
        }
        let becomes = self.passed_on(model, self.population.compartment(infector).status);
        Some(self.infect(model, target, Some(infector), route, becomes))
    }

    fn undergo(&mut self, model: &Model, transition: &Transition, person: PersonId) -> bool {
        if !transition
            .condition
            .holds(self.population.partner_statuses(person))
        {
            return false;
        }
        let compartment = self.population.compartment(person);
        let becomes = compartment.with(model.layout.entering(compartment.status, transition.to));
        let reached = self.reached(model, transition, person);
        if becomes == compartment && reached.is_empty() {
            return false;
        }
        let partner_becomes = reached.first().map(|&(_, status)| status);
        self.note_event(
            Event::Change {
                cause: transition.cause,
                person: compartment,
                becomes,
                partner_becomes,
            },
            person,
        );
        self.state.tallies[model.layout.change_tally(transition.cause).index()] += 1.0;
        self.population.change(person, becomes);
        self.change_partners(model, &reached);
        self.end_instant_pairs(model, person);
        true
    }

    /// Draws the present and recent partners whom a transition of `person` changes too, with their
    /// new statuses. Each has
    /// one chance of being reached.
    fn reached(
        &mut self,
        model: &Model,
        transition: &Transition,
        person: PersonId,
    ) -> Vec<(PersonId, Status)> {
        if transition.clauses.is_empty() {
            return Vec::new();
        }
        let mut partners: Vec<_> = self.population.partners_by_kind(person).collect();
        let since = self.population.time - model.look_back(transition);
        for former in self.formers.get(person.index()).into_iter().flatten() {
            let is_there = self.population.serial(former.partner) == former.serial;
            if former.ended > since
                && is_there
                && partners
                    .iter()
                    .all(|&(partner, _)| partner != former.partner)
            {
                partners.push((former.partner, former.kind));
            }
        }
        let mut reached = Vec::new();
        for (partner, kind) in partners {
            let status = self.population.compartment(partner).status;
            let changes = model
                .partner_outcomes(transition, kind, status)
                .filter(|&(to, _)| to != status);
            reached.extend(self.one_of(changes).map(|to| (partner, to)));
        }
        reached
    }

    /// One of these statuses, each with its chance, or else none. No random number is used if the first that can
    /// happen is certain.
    fn one_of(&mut self, outcomes: impl Iterator<Item = (Status, f64)>) -> Option<Status> {
        let mut outcomes = outcomes.filter(|&(_, chance)| chance > 0.0).peekable();
        let mut point = if outcomes.peek()?.1 >= 1.0 {
            0.0
        } else {
            uniform(&mut self.generator)
        };
        let picked = outcomes.find(|(_, chance)| {
            point -= chance;
            point < 0.0
        });
        picked.map(|(status, _)| status)
    }

    fn change_partners(&mut self, model: &Model, reached: &[(PersonId, Status)]) {
        for &(partner, status) in reached {
            self.population
                .change(partner, self.population.compartment(partner).with(status));
        }
        for &(partner, _) in reached {
            self.end_instant_pairs(model, partner);
        }
    }
}
