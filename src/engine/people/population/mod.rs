//! Everyone alive and their partnerships, filed so that one of any kind is picked in constant time.
//!
//! Each person is on one *roster*, by kind and [`Availability`], and each partnership on one, by its
//! cell. Everyone knows their place on theirs. The slots of those who have gone are used again.

#![allow(
    clippy::inline_always,
    reason = "filing is most of the cost of an event"
)]

mod changes;
mod filing;
mod lookup;
mod partnerships;
mod roster;
#[cfg(test)]
mod tests;
mod totals;

use std::sync::Arc;

pub use self::partnerships::PartnershipId;
use self::partnerships::{PartnerLink, Partnership, Partnerships};
use self::roster::Roster;
pub use self::totals::{Availability, GroupTotals};
use super::history::{History, HistoryRecord, PersonEvent, PersonNumber};
use crate::model::{Compartment, GroupId, Layout, Model, Occupants, PairParts, State};
use crate::scenario::limits;

/// A slot, which stands for one person only while they are there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PersonId(u32);

impl PersonId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Only what every event reads, so that four fit in a cache line. A large run waits on memory.
#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
struct Individual {
    compartment: Compartment,
    partners: u16,
    availability: Availability,
    /// That of their kind and standing.
    roster: u16,
    place: u32,
    /// The head of their list of partnerships.
    first: PartnerLink,
}

impl Individual {
    fn unfiled(compartment: Compartment) -> Self {
        Self {
            compartment,
            partners: 0,
            availability: Availability::Single,
            roster: 0,
            place: 0,
            first: PartnerLink::NONE,
        }
    }
}

const _: () = assert!(
    3 * 2 * limits::GROUPS_PER_SEX * (limits::STAGES + 1) <= u16::MAX as usize
        && limits::PARTNERS < u16::MAX as f64,
    "an `Individual` keeps its roster and its partners in two bytes each"
);

/// A partnership on its roster. The partners are here too, so that an event can wait on memory for
/// them and for their bond together.
#[derive(Clone, Copy, Debug)]
struct RosterEntry {
    partnership: PartnershipId,
    /// As in their [`Partnership`].
    people: [PersonId; 2],
}

/// Someone, and where they are filed. Whoever picks from a roster knows this without waiting on
/// memory for the [`Individual`].
#[derive(Clone, Copy, Debug)]
pub struct FiledPerson {
    pub person: PersonId,
    group: GroupId,
    availability: Availability,
    roster: usize,
}

#[derive(Clone, Debug)]
pub struct Population {
    layout: Arc<Layout>,
    statuses: usize,
    individuals: Vec<Individual>,
    /// By slot; `None` in an empty one.
    serials: Vec<Option<PersonNumber>>,
    partnerships: Partnerships,
    empty_slots: Vec<PersonId>,
    /// By kind and standing.
    rosters: Vec<Roster<PersonId>>,
    /// Those of the kind on each of these rosters.
    pair_parts: Vec<PairParts>,
    /// By cell. Outside this module they are numbered on from those of people.
    partnership_rosters: Vec<Roster<RosterEntry>>,
    pub group_totals: Vec<GroupTotals>,
    entered: u32,
    /// The watched rosters that have grown, until the owner clears it.
    pub grown: Vec<u32>,
    /// The time that records get.
    pub time: f64,
    pub history: Option<History>,
}

impl Population {
    /// The people of monogamous counts.
    pub fn new(model: &Model, counts: &State) -> Self {
        let layout = &model.layout;
        let people = counts.population(layout) as usize;
        let totals = |&most: &f64| GroupTotals {
            most: most as u16,
            ..GroupTotals::default()
        };
        let mut population = Self {
            layout: layout.clone(),
            individuals: Vec::with_capacity(people),
            statuses: layout.status_count(),
            serials: Vec::with_capacity(people),
            partnerships: Partnerships::new(),
            empty_slots: Vec::new(),
            rosters: vec![Roster::EMPTY; Availability::ALL.len() * layout.single_cells()],
            pair_parts: layout
                .compartments()
                .flat_map(|compartment| Availability::ALL.map(|_| layout.pair_parts(compartment)))
                .collect(),
            partnership_rosters: vec![Roster::EMPTY; layout.cell_count() - layout.single_cells()],
            group_totals: model.concurrency.most.iter().map(totals).collect(),
            entered: 0,
            grown: Vec::new(),
            time: 0.0,
            history: None,
        };
        for (cell, who) in layout.cells() {
            let count = counts.counts[cell.index()] as u32;
            match who {
                Occupants::Single(compartment) => population.begin_with_singles(compartment, count),
                Occupants::Pair(a, b) => {
                    for _ in 0..count {
                        let people = [a, b].map(|compartment| population.add(compartment));
                        population.join(people);
                    }
                }
            }
        }
        population
    }

    /// As [`Self::add`] for all the singles of a kind, while each person's serial is still their slot.
    fn begin_with_singles(&mut self, compartment: Compartment, count: u32) {
        let roster = self.roster_of(compartment, Availability::Single);
        let slots = self.entered..self.entered + count;
        self.entered += count;
        self.individuals.extend((0..count).map(|place| Individual {
            roster: roster as u16,
            place,
            ..Individual::unfiled(compartment)
        }));
        self.serials
            .extend(slots.clone().map(|slot| Some(PersonNumber(slot))));
        self.rosters[roster].members.extend(slots.map(PersonId));
        let totals = &mut self.group_totals[compartment.group.index()];
        totals.people[Availability::Single as usize] += count;
        totals.spare += count as i32;
    }

    /// Chooses the rosters whose growth is noted in [`Self::grown`], and clears that.
    pub fn watch(&mut self, is_watched: impl Fn(usize) -> bool) {
        let people = self.rosters.iter_mut().map(|it| &mut it.watched_as);
        let partnerships = self
            .partnership_rosters
            .iter_mut()
            .map(|it| &mut it.watched_as);
        for (roster, watched_as) in people.chain(partnerships).enumerate() {
            *watched_as = is_watched(roster).then_some(roster as u32);
        }
        self.grown.clear();
    }

    /// Begins a history of at most so many records, with everyone as they are now.
    pub fn begin_history(&mut self, most: usize) {
        self.history = Some(History::new(most));
        let everyone: Vec<PersonId> = self.everyone().collect();
        for &person in &everyone {
            self.record(person, PersonEvent::Entered(self.compartment(person)));
        }
        for &person in &everyone {
            let later: Vec<PersonId> = self
                .partners(person)
                .filter(|partner| partner.0 > person.0)
                .collect();
            for partner in later {
                self.record_with(person, partner, PersonEvent::Joined);
            }
        }
    }

    #[inline]
    fn record(&mut self, person: PersonId, event: PersonEvent) {
        if let Some(history) = &mut self.history {
            let person = self.serials[person.index()].unwrap_or(PersonNumber(0));
            history.push(HistoryRecord {
                time: self.time,
                person,
                event,
            });
        }
    }

    /// Looks up the other person only if there is a history.
    #[inline(always)]
    fn record_with(
        &mut self,
        person: PersonId,
        other: PersonId,
        event: impl Fn(PersonNumber) -> PersonEvent,
    ) {
        if self.history.is_some() {
            self.record(person, event(self.serial(other)));
        }
    }

    pub fn bytes(&self) -> usize {
        let people = (size_of::<Individual>() + size_of::<Option<PersonNumber>>() + 4)
            * self.individuals.len();
        let history = self.history.as_ref().map_or(0, History::own_bytes);
        let entries = size_of::<RosterEntry>() * self.partnerships.slots();
        people
            + self.partnerships.bytes()
            + entries
            + size_of::<Roster<RosterEntry>>() * self.rosters()
            + history
    }
}
