//! Concurrent partnerships: the exact jump process, person by person.
//!
//! It thins as the engine of the counts does, from the same [`TicketUrn`]. Its sources are each roster of
//! people or partnerships, each couple of groups, recruitment, and any contacts, in that order. The
//! next candidate's time is drawn ahead and kept, so stopping never changes a run.

mod endemic;
mod event_tables;
mod formation;
mod settling;
#[cfg(test)]
mod tests;
mod world;

use rand::Rng;

use self::event_tables::Effect;
pub use self::event_tables::EventTables;
use self::formation::FormationBounds;
pub use self::settling::{Settling, Unsettled};
use self::world::NetworkState;
use super::compiled::Compiled;
use super::exact::{ContactSampler, SourceRate, TicketDraw, TicketUrn};
use super::people::History;
use super::stream::{Generator, below, uniform, wait};
use super::{Budget, tuning};
use crate::model::{
    CensusClass, ConcurrencyCounts, DegreeCounts, Layout, MarkovChain, Route, State,
};
use crate::scenario::{Edit, Stream};

/// The engine for concurrent partnerships.
#[derive(Clone, Debug)]
pub struct Network {
    world: NetworkState,
    urn: TicketUrn,
    formation: FormationBounds,
    contacts: Option<Box<ContactSampler>>,
    /// The time of the next candidate.
    next: f64,
    /// What a `Paired` start could not settle, if anything.
    pub unsettled: Option<Unsettled>,
}

impl Network {
    /// A network in which each pair of `counts` is one partnership. `memory` is the longest look
    /// back that the run will need.
    pub fn new(
        compiled: Compiled<'_, EventTables>,
        counts: State,
        time: f64,
        generator: Generator,
        memory: f64,
    ) -> Self {
        let world = NetworkState::new(&compiled.chain.model, counts, generator.clone(), memory);
        let mut network = Self {
            world,
            urn: TicketUrn::default(),
            formation: FormationBounds::default(),
            contacts: None,
            next: 0.0,
            unsettled: None,
        };
        network.restart(compiled, time, generator);
        network
    }

    /// Makes `edit` at `time`, and goes on under `compiled` with the random numbers of `generator`.
    pub fn edit(
        &mut self,
        compiled: Compiled<'_, EventTables>,
        edit: &Edit,
        stream: Stream,
        time: f64,
        generator: Generator,
    ) {
        self.world.generator = generator;
        self.world.population.time = time;
        self.world.features = compiled.tables.features;
        self.world.population.classify(&compiled.tables.classes);
        self.world.edit(&compiled.chain.model, edit, stream);
        self.restart(compiled, time, self.world.generator.clone());
    }

    /// Goes on from `time` under `compiled`, with the random numbers of `generator`.
    pub fn restart(
        &mut self,
        compiled: Compiled<'_, EventTables>,
        time: f64,
        generator: Generator,
    ) {
        let chain = compiled.chain;
        let world = &mut self.world;
        world.generator = generator;
        world.population.time = time;
        world.features = compiled.tables.features;
        world.end_all_instant_pairs(&chain.model);
        let tables = &compiled.tables.by_roster;
        world.population.watch(|roster| tables[roster].total > 0.0);
        self.formation = FormationBounds::default();
        self.formation
            .fit(&chain.model, &chain.mixing_functions, &world.population);
        self.report(chain);
        self.contacts = ContactSampler::new(chain, &self.world.state);
        self.refill(compiled.tables);
        self.next = time + wait(&mut self.world.generator) * self.urn.mean_wait;
    }

    pub fn counts(&self) -> &State {
        &self.world.state
    }

    pub fn begin_history(&mut self, most_records: usize) {
        self.world.population.begin_history(most_records);
    }

    pub fn end_history(&mut self) {
        self.world.population.history = None;
    }

    pub fn history(&self) -> Option<&History> {
        self.world.population.history.as_ref()
    }

    pub fn last_event(&self, chain: &MarkovChain) -> Option<String> {
        let last = self.world.last?;
        let involved: Vec<_> = [last.first].into_iter().chain(last.second).collect();
        Some(last.event.describe(&involved, chain.layout()))
    }

    pub fn bytes(&self) -> usize {
        self.world.bytes() + 8 * self.urn.len()
    }

    /// The counts, with the degree distribution filled in, and if `with_components` the largest component too.
    pub fn surveyed(&self, layout: &Layout, with_components: bool) -> State {
        let population = &self.world.population;
        let mut degrees = DegreeCounts::empty(layout);
        for person in population.everyone() {
            degrees.add(
                population.compartment(person).group,
                &population.degrees(person),
                1.0,
            );
        }
        let mut state = self.counts().clone();
        if let Some(overlap) = &mut state.overlap {
            overlap.degrees = Some(degrees);
            overlap.largest_component = with_components.then(|| self.largest_component());
        }
        state
    }

    /// The people in the largest set that partnerships connect.
    fn largest_component(&self) -> f64 {
        let population = &self.world.population;
        let mut is_seen = vec![false; population.slots()];
        let mut pending = Vec::new();
        let mut largest = 0_u32;
        for first in population.everyone() {
            let mut size = 0;
            pending.push(first);
            while let Some(person) = pending.pop() {
                if !std::mem::replace(&mut is_seen[person.index()], true) {
                    size += 1;
                    pending.extend(population.partners(person));
                }
            }
            largest = largest.max(size);
        }
        largest.into()
    }

    /// Makes the events up to and including `until`, and returns the time reached.
    pub fn advance(
        &mut self,
        compiled: Compiled<'_, EventTables>,
        until: f64,
        budget: &mut Budget,
    ) -> f64 {
        let chain = compiled.chain;
        let tables = compiled.tables;
        let mut reached = until;
        // The budget is copied to a local, so that it can stay in registers.
        let mut left = *budget;
        while self.next <= until {
            let now = self.next;
            self.world.population.time = now;
            let draw = self.urn.draw(self.world.generator.next_u64());
            if self.candidate(chain, tables, draw) {
                left.steps -= 1;
                left.work -= self.cover_again(chain, tables);
            }
            if self.urn.needs_refill {
                self.refill(tables);
            }
            self.next += wait(&mut self.world.generator) * self.urn.mean_wait;
            left.work -= tuning::PERSON_EVENT_WORK;
            if left.is_spent() {
                if self.next <= until {
                    // Time must not read `until` while an event at `until` is still to come.
                    reached = now.min(until.next_down());
                } else if left.steps == 0 {
                    reached = now;
                }
                break;
            }
        }
        self.world.state.events += (budget.steps - left.steps) as f64;
        *budget = left;
        self.report(chain);
        reached
    }

    /// Accepts or rejects one candidate, and makes it if it is an event. Returns whether it was.
    #[inline]
    fn candidate(&mut self, chain: &MarkovChain, tables: &EventTables, draw: TicketDraw) -> bool {
        let world = &mut self.world;
        if let Some(table) = tables.by_roster.get(draw.source) {
            let count = world.population.count(draw.source);
            let Some(effect) = table.find(draw.point, count as f64) else {
                self.urn.trim(draw, count as f64 * table.total);
                return false;
            };
            let place = below(&mut world.generator, count);
            return match effect {
                Effect::OnPerson(effect) => {
                    let person = world.population.person_at(draw.source, place);
                    world.affect_person(&chain.model, person, effect)
                }
                Effect::OnPair(effect) => {
                    world.affect_pair(&chain.model, draw.source, place, effect)
                }
            };
        }
        let couple = draw.source - tables.by_roster.len();
        if let Some(&flow) = self.formation.flows.get(couple) {
            self.urn.trim(draw, flow.bounds.high);
            let function = &chain.mixing_functions[flow.kind.index()];
            let is_admitted = draw.point < flow.accept_below
                || draw.point < flow.bounds.high
                    && self.formation.admits(
                        &chain.model,
                        function,
                        &world.population,
                        flow,
                        draw.point,
                    );
            return is_admitted && world.meet(&chain.model, flow.kind, flow.groups);
        } else if couple == self.formation.flows.len() {
            let recruit = tables.recruitment.find(draw.point, 1.0);
            return recruit
                .map(|group| world.arrive(&chain.model, group))
                .is_some();
        }
        if let Some(contacts) = &self.contacts {
            self.urn.trim(draw, contacts.cover);
        }
        self.contact(chain, draw.point).is_some()
    }

    #[inline(never)]
    fn contact(&mut self, chain: &MarkovChain, point: f64) -> Option<()> {
        let contacts = self.contacts.as_mut()?;
        let (index, _) = contacts.exposure_at(&chain.exposures, point)?;
        let exposure = &chain.exposures.list[index];
        let world = &mut self.world;
        let [target, infector] = [&exposure.targets, &exposure.sources].map(|weights| {
            let class = weights.pick(
                |class| contacts.census[class.index()],
                uniform(&mut world.generator),
            )?;
            Some(world.population.pick(class, &mut world.generator))
        });
        world.infect(
            &chain.model,
            target?,
            Some(infector?),
            Route::Contact(exposure.contact as u8),
            exposure.becomes,
        );
        Some(())
    }

    /// Raises the cover of every source whose rate may have risen. Returns the work done.
    #[inline]
    fn cover_again(&mut self, chain: &MarkovChain, tables: &EventTables) -> i64 {
        let population = &mut self.world.population;
        for &roster in &population.grown {
            self.urn
                .ensure_count(roster as usize, population.count(roster as usize) as f64);
        }
        population.grown.clear();
        let mut work = population.group_totals.len() / tuning::GROUPS_PER_SETTLE_WORK;
        if !self.formation.holds(&chain.model, population) {
            work += self.cover_flows(chain, tables);
        }
        if self.contacts.is_some() {
            self.cover_contacts(chain, tables);
        }
        work as i64
    }

    /// Fits a new box of supplies and covers each couple's flow in it. Returns the work done.
    #[cold]
    #[inline(never)]
    fn cover_flows(&mut self, chain: &MarkovChain, tables: &EventTables) -> usize {
        self.formation.fit(
            &chain.model,
            &chain.mixing_functions,
            &self.world.population,
        );
        for (couple, flow) in self.formation.flows.iter().enumerate() {
            self.urn
                .ensure(tables.by_roster.len() + couple, flow.bounds.high);
        }
        self.formation.flows.len()
    }

    #[inline(never)]
    fn cover_contacts(&mut self, chain: &MarkovChain, tables: &EventTables) {
        if let Some(contacts) = &mut self.contacts {
            let population = &self.world.population;
            contacts.recount(&chain.exposures, |class| population.count_of(class) as f64);
            let source = tables.by_roster.len() + self.formation.flows.len() + 1;
            self.urn.ensure(source, contacts.cover);
        }
    }

    #[cold]
    fn refill(&mut self, tables: &EventTables) {
        let population = &self.world.population;
        let rosters = tables
            .by_roster
            .iter()
            .enumerate()
            .map(|(roster, table)| SourceRate {
                rate: population.count(roster) as f64 * table.total,
                per_capita: table.total,
            });
        let flows = self.formation.flows.iter().map(|flow| flow.bounds.high);
        let others = flows
            .chain([tables.recruitment.total])
            .chain(self.contacts.as_ref().map(|contacts| contacts.cover));
        self.urn.refill(rosters.chain(others.map(|rate| SourceRate {
            rate,
            per_capita: 0.0,
        })));
    }

    /// Brings the counts up to date with the people.
    #[inline(never)]
    fn report(&mut self, chain: &MarkovChain) {
        let model = &chain.model;
        let layout = chain.layout();
        let NetworkState {
            population, state, ..
        } = &mut self.world;
        let mut overlap = ConcurrencyCounts::default();
        for compartment in layout.compartments() {
            let [singles, paired] = [false, true].map(|is_paired| {
                population.count_of(CensusClass::of(layout, compartment, is_paired)) as f64
            });

            state.counts[layout.single(compartment).index()] = singles;
            overlap.census.extend([singles, paired]);
        }
        for kind in layout.kinds() {
            for compartment in layout.compartments() {
                let open = population.classes.open(kind, compartment.group).iter();
                let weights = open.map(|&(class, weight)| {
                    weight * population.count(population.roster_of(compartment, class)) as f64
                });
                overlap.weights.push(weights.sum());
            }
            overlap.supplies.extend(
                layout
                    .group_ids()
                    .map(|group| formation::supply(model, population, kind, group)),
            );
        }
        let first_of_pairs = population.rosters() + layout.single_cells() - layout.cell_count();
        for (count, roster) in state.counts[layout.single_cells()..]
            .iter_mut()
            .zip(first_of_pairs..)
        {
            *count = population.count(roster) as f64;
        }
        overlap.concurrent.extend(
            population
                .group_totals
                .iter()
                .map(|totals| f64::from(totals.concurrent)),
        );
        state.overlap = Some(Box::new(overlap));
    }
}
