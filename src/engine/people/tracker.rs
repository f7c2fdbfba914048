//! Following a run of the counts person by person.
//!
//! People in one cell are interchangeable, so each event happened to any of them with equal chance.
//! The choices come from a generator of their own, so the run is the same with or without them.

use std::collections::BTreeMap;

use super::{History, PartnershipId, PersonId, Population};
use crate::engine::editing::SimultaneousChanges;
use crate::engine::stream::{Generator, below, uniform};
use crate::model::{
    Cell, CensusClass, Channel, Event, Infection, KindId, MarkovChain, Model, Occupants,
    Propensity, RatesAt, Route, State, VaryingRates,
};

/// Gives a monogamous exact run its people, by choosing whom each event happened to.
#[derive(Clone, Debug)]
pub struct PersonTracker {
    population: Population,
    generator: Generator,
    /// Who passes the infection at a contact depends on the rates at its time.
    rates: VaryingRates<f64>,
}

/// The single, or the pair, that an event happened to.
#[derive(Clone, Copy)]
enum SingleOrPair {
    Single(PersonId),
    Pair(PartnershipId, [PersonId; 2]),
}

impl PersonTracker {
    pub fn new(
        model: &Model,
        counts: &State,
        time: f64,
        generator: Generator,
        most_records: usize,
    ) -> Self {
        let mut population = Population::new(model, counts);
        population.time = time;
        population.begin_history(most_records);
        Self {
            population,
            generator,
            rates: VaryingRates::default(),
        }
    }

    pub fn history(&self) -> Option<&History> {
        self.population.history.as_ref()
    }

    pub fn bytes(&self) -> usize {
        self.population.bytes()
    }

    /// Whether the history is full. Following stops then, since nothing more would be kept, and a
    /// growing run must not fill memory.
    fn is_done(&self) -> bool {
        self.history()
            .is_some_and(|history| history.cut_off.is_some())
    }

    pub fn follow(&mut self, chain: &MarkovChain, channel: &Channel, time: f64) {
        if self.is_done() {
            return;
        }
        self.population.time = time;
        if let Event::Arrival(newcomer) | Event::Birth(newcomer) = channel.event {
            self.population.add(newcomer);
            return;
        }
        match channel.rate {
            // Only arrivals have a constant rate.
            Propensity::Constant => {}
            Propensity::Formation { kind, singles, .. } => {
                self.form(chain, kind, singles, channel.event)
            }
            Propensity::PerCapita(cell)
            | Propensity::Contact { target: cell, .. }
            | Propensity::Visit { client: cell, .. } => {
                let count = self.population.count(self.roster(&chain.model, cell));
                let place = below(&mut self.generator, count);
                let single_or_pair = self.single_or_pair(&chain.model, cell, place);
                self.apply_event(chain, channel, single_or_pair);
            }
        }
    }

    fn roster(&self, model: &Model, cell: Cell) -> usize {
        match model.layout.occupants(cell) {
            Occupants::Single(compartment) => self
                .population
                .roster_of(compartment, crate::model::DegreeClass::SINGLE),
            Occupants::Pair(..) => self.population.roster_of_pairs(cell),
        }
    }

    /// The single or pair at `place` in a cell. A pair's partners are in the cell's order, or in
    /// random order if they are alike.
    fn single_or_pair(&mut self, model: &Model, cell: Cell, place: usize) -> SingleOrPair {
        let roster = self.roster(model, cell);
        if self.population.holds_people(roster) {
            return SingleOrPair::Single(self.population.person_at(roster, place));
        }
        let (partnership, mut people) = self.population.partnership_at(roster, place);
        if self.population.compartment(people[0]) == self.population.compartment(people[1])
            && below(&mut self.generator, 2) == 1
        {
            people.reverse();
        }
        SingleOrPair::Pair(partnership, people)
    }

    fn single(&mut self, chain: &MarkovChain, cell: Cell) -> PersonId {
        let class = CensusClass::of(chain.layout(), chain.layout().compartment(cell), false);
        self.population.pick(class, &mut self.generator)
    }

    fn form(&mut self, chain: &MarkovChain, kind: KindId, singles: [Cell; 2], event: Event) {
        let mut people = singles.map(|cell| self.single(chain, cell));
        while people[0] == people[1] {
            people[1] = self.single(chain, singles[1]);
        }
        let partnership = self.population.join(kind, people);
        if let Some(infection) = event.infection() {
            self.pass(infection, people);
        }
        if matches!(event, Event::Formation { lasting: false, .. }) {
            self.population.part(partnership);
        }
    }

    /// Passes `infection` between two people, who may be given in either order.
    fn pass(&mut self, infection: Infection, [a, b]: [PersonId; 2]) {
        let [target, infector] = if self.population.compartment(a) == infection.target {
            [a, b]
        } else {
            [b, a]
        };
        self.population
            .infect(target, infector, infection.route, infection.becomes);
    }

    fn apply_event(
        &mut self,
        chain: &MarkovChain,
        channel: &Channel,
        single_or_pair: SingleOrPair,
    ) {
        // Work out which partner the channel's rule applies to.
        let own = channel.own_person(chain.layout());
        let (person, partner) = match single_or_pair {
            SingleOrPair::Single(person) => (person, None),
            SingleOrPair::Pair(_, [a, b]) if Some(self.population.compartment(a)) == own => {
                (a, Some(b))
            }
            SingleOrPair::Pair(_, [a, b]) => (b, Some(a)),
        };
        match channel.event {
            Event::Dissolution => {
                if let SingleOrPair::Pair(partnership, _) = single_or_pair {
                    self.population.part(partnership);
                }
                return;
            }
            Event::KindChange(kind) => {
                if let SingleOrPair::Pair(partnership, _) = single_or_pair {
                    self.population.change_kind(partnership, kind);
                }
            }
            Event::Removal(_, newcomer) => return self.population.remove(person, newcomer),
            Event::Infection(Infection {
                route: Route::Outside,
                target,
                becomes,
                ..
            }) => self.population.change(person, target.with(becomes)),
            Event::Infection(infection) => {
                let other = match channel.rate {
                    Propensity::Visit { visited, .. } => Some(self.single(chain, visited)),
                    Propensity::Contact { exposure, .. } => {
                        self.rates.move_to(chain, self.population.time);
                        self.rates.complete_exposures(chain);
                        let exposures = RatesAt {
                            chain,
                            varying: Some(&self.rates),
                        }
                        .exposures();
                        let sources = &exposures.list[exposure as usize].sources;
                        let class = sources.pick(
                            |class| self.population.count_of(class) as f64,
                            uniform(&mut self.generator),
                        );
                        class.map(|class| self.population.pick(class, &mut self.generator))
                    }
                    Propensity::Constant
                    | Propensity::PerCapita(_)
                    | Propensity::Formation { .. } => partner,
                };
                if let Some(other) = other {
                    self.pass(infection, [person, other]);
                }
            }
            Event::Change {
                becomes,
                partner_becomes,
                ..
            } => {
                self.population.change(person, becomes);
                if let Some((partner, status)) = partner.zip(partner_becomes) {
                    self.population
                        .change(partner, self.population.compartment(partner).with(status));
                }
            }
            // `follow` deals with these, which need nobody to be picked from a cell.
            Event::Formation { .. } | Event::Arrival(_) | Event::Birth(_) => {}
        }
        self.part_unless_lasting(&chain.model, person);
    }

    fn part_unless_lasting(&mut self, model: &Model, person: PersonId) {
        let Some(partnership) = self.population.partnerships_of(person).next() else {
            return;
        };
        let [a, b] = self
            .population
            .couple(partnership)
            .map(|person| self.population.compartment(person));
        if !model.can_last(self.population.kind(partnership), a, b) {
            self.population.part(partnership);
        }
    }

    /// Does to people what an edit did to the counts.
    pub fn mirror(&mut self, model: &Model, batches: &[SimultaneousChanges], time: f64) {
        self.rates = VaryingRates::default();
        if self.is_done() {
            return;
        }
        self.population.time = time;
        for batch in batches {
            // Everyone is chosen before anyone moves, so that nobody is chosen twice.
            let mut unchosen: BTreeMap<Cell, Vec<usize>> = BTreeMap::new();
            let mut chosen = Vec::new();
            for shift in batch {
                let count = self.population.count(self.roster(model, shift.from));
                let places = unchosen
                    .entry(shift.from)
                    .or_insert_with(|| (0..count).collect());
                for _ in 0..shift.count as usize {
                    let place = places.swap_remove(below(&mut self.generator, places.len()));
                    chosen.push((self.single_or_pair(model, shift.from, place), shift));
                }
            }
            for (single_or_pair, shift) in chosen {
                let people = match single_or_pair {
                    SingleOrPair::Single(person) => vec![person],
                    SingleOrPair::Pair(_, people) => people.to_vec(),
                };
                for (&person, compartment) in people.iter().zip(shift.becomes.people()) {
                    self.population.change(person, compartment);
                }
                if shift.parts {
                    self.part_unless_lasting(model, people[0]);
                }
            }
        }
    }
}
