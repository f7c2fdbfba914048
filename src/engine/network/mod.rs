//! Concurrent partnerships: the exact jump process, person by person.
//!
//! It thins as the engine of the counts does, from the same [`TicketUrn`]. Its sources are each roster of
//! people or partnerships, each couple of groups, recruitment, and any contacts, in that order. The
//! next candidate's time is drawn ahead and kept, so stopping never changes a run.

mod endemic;
mod event_tables;
mod formation;
mod sampling;
mod settling;
#[cfg(test)]
mod tests;
mod world;

pub use self::event_tables::EventTables;
use self::formation::FormationBounds;
pub use self::settling::{Settling, Unsettled};
use self::world::NetworkState;
use super::compiled::Compiled;
use super::exact::{ContactSampler, TicketUrn};
use super::people::History;
use super::stream::Generator;
use super::window::Window;
use crate::model::{CensusClass, ConcurrencyCounts, DegreeCounts, Layout, MarkovChain, State};
use crate::scenario::{Edit, Stream};

/// The engine for concurrent partnerships.
#[derive(Clone, Debug)]
pub struct Network {
    world: NetworkState,
    urn: TicketUrn,
    formation: FormationBounds,
    contacts: Option<Box<ContactSampler>>,
    /// If the rates vary: the present window, and the run's own tables for it.
    varying: Option<Box<(Window, EventTables)>>,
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
            varying: None,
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
        self.formation = FormationBounds::default();
        self.report(chain);
        self.varying =
            Window::open(chain, time).map(|window| Box::new((window, compiled.tables.clone())));
        self.cover_all(compiled, time);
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
