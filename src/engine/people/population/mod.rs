//! Everyone alive and their partnerships, filed so that one can be picked at random in constant
//! time.
//!
//! A *roster* is a list of people, or of partnerships, that have the same rates. Each person is on
//! one, by compartment and [`DegreeClass`], and each partnership on one, by its cell. Each knows
//! its own place there. The slots of those who have gone are used again.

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
pub use self::totals::GroupTotals;
use super::history::{History, HistoryRecord, PersonEvent, PersonNumber};
use crate::model::{
    Compartment, DegreeClass, DegreeClasses, Degrees, GroupId, KindId, Layout, Model, Occupants,
    PairParts, State,
};
use crate::scenario::limits;

/// A person's slot in the [`Population`]. It is used again after they leave, so unlike a
/// [`PersonNumber`] it names one person only while they are there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PersonId(u32);

impl PersonId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One person's state. It holds only what every event reads, so that four fit in a cache line: a
/// large run spends most of its time waiting on memory.
#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
struct Individual {
    compartment: Compartment,
    partners: u16,
    class: DegreeClass,
    /// The roster that the person is on, which follows from their compartment and class.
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
            class: DegreeClass::SINGLE,
            roster: 0,
            place: 0,
            first: PartnerLink::NONE,
        }
    }
}

const _: () = assert!(
    limits::ROSTERS <= u16::MAX as usize && limits::PARTNERS < u16::MAX as f64,
    "an `Individual` keeps its roster and its partners in two bytes each"
);

/// A partnership as its roster lists it. The two partners are repeated here, so that an event can
/// fetch them and the partnership from memory at the same time.
#[derive(Clone, Copy, Debug)]
struct RosterEntry {
    partnership: PartnershipId,
    /// The partners, in the order that their [`Partnership`] has them.
    people: [PersonId; 2],
}

/// A person who was picked from a roster, with what that roster says about them. This saves
/// fetching their [`Individual`] from memory.
#[derive(Clone, Copy, Debug)]
pub struct FiledPerson {
    pub person: PersonId,
    group: GroupId,
    class: DegreeClass,
    roster: usize,
}

/// Everyone alive and their partnerships, filed on rosters.
#[derive(Clone, Debug)]
pub struct Population {
    layout: Arc<Layout>,
    statuses: usize,
    individuals: Vec<Individual>,
    /// Each slot's person, by the number that histories give them; `None` in an empty slot.
    numbers: Vec<Option<PersonNumber>>,
    partnerships: Partnerships,
    empty_slots: Vec<PersonId>,
    /// The rosters of people, one for each compartment and [`DegreeClass`].
    rosters: Vec<Roster<PersonId>>,
    /// For each roster of people, what its compartment adds to the index of a pair's cell.
    pair_parts: Vec<PairParts>,
    /// The rosters of partnerships, one for each cell of pairs. Outside this module their numbers
    /// follow on from those of the rosters of people.
    partnership_rosters: Vec<Roster<RosterEntry>>,
    rosters_per_kind: u32,
    pub group_totals: Vec<GroupTotals>,
    pub classes: DegreeClasses,
    /// The people in each degree class, by group and then class.
    class_sizes: Vec<u32>,
    /// Each slot's degrees. Empty with one kind of partnership, for which `Individual::partners` says it all.
    degrees: Vec<Degrees>,
    entered: u32,
    /// The numbers of the watched rosters that have grown since the owner last cleared this list.
    pub grown: Vec<u32>,
    /// The time of the run, which is stamped on each record of the history.
    pub time: f64,
    pub history: Option<History>,
}

impl Population {
    /// A population with one person for each single in `counts`, and two for each pair.
    pub fn new(model: &Model, counts: &State) -> Self {
        let layout = &model.layout;
        let people = counts.population(layout) as usize;
        let classes = if model.concurrency.is_on {
            DegreeClasses::of(model)
        } else {
            DegreeClasses::monogamous(model)
        };
        let mut population = Self {
            layout: layout.clone(),
            individuals: Vec::with_capacity(people),
            statuses: layout.status_count(),
            numbers: Vec::with_capacity(people),
            partnerships: Partnerships::new(),
            empty_slots: Vec::new(),
            rosters: Vec::new(),
            pair_parts: Vec::new(),
            partnership_rosters: vec![Roster::EMPTY; layout.cell_count() - layout.single_cells()],
            rosters_per_kind: layout.cells_per_kind() as u32,
            group_totals: vec![GroupTotals::default(); layout.groups.len()],
            classes,
            class_sizes: Vec::new(),
            degrees: Vec::new(),
            entered: 0,
            grown: Vec::new(),
            time: 0.0,
            history: None,
        };
        population.lay_out_rosters();
        for (cell, who) in layout.cells() {
            let count = counts.counts[cell.index()] as u32;
            match who {
                Occupants::Single(compartment) => population.begin_with_singles(compartment, count),
                Occupants::Pair(a, b) => {
                    for _ in 0..count {
                        let people = [a, b].map(|compartment| population.add(compartment));
                        population.join(layout.kind_of(cell), people);
                    }
                }
            }
        }
        population
    }

    /// Makes an empty roster of people for each compartment and degree class.
    fn lay_out_rosters(&mut self) {
        let layout = &*self.layout;
        let count = self.classes.count;
        self.rosters = vec![Roster::EMPTY; count * layout.single_cells()];
        let parts = layout
            .compartments()
            .map(|compartment| layout.pair_parts(compartment));
        self.pair_parts = parts
            .flat_map(|parts| std::iter::repeat_n(parts, count))
            .collect();
        self.class_sizes = vec![0; count * layout.groups.len()];
    }

    /// Gives each new slot its degrees, if they are kept apart.
    fn extend_degrees(&mut self) {
        if self.layout.kind_count() > 1 {
            self.degrees
                .resize(self.individuals.len(), Degrees::default());
        }
    }

    /// Adds all the singles of a compartment at once, as [`Self::add`] would one by one. Only for
    /// the start, when each person's number is still their slot.
    fn begin_with_singles(&mut self, compartment: Compartment, count: u32) {
        let roster = self.roster_of(compartment, DegreeClass::SINGLE);
        let slots = self.entered..self.entered + count;
        self.entered += count;
        self.individuals.extend((0..count).map(|place| Individual {
            roster: roster as u16,
            place,
            ..Individual::unfiled(compartment)
        }));
        self.numbers
            .extend(slots.clone().map(|slot| Some(PersonNumber(slot))));
        self.rosters[roster].members.extend(slots.map(PersonId));
        self.extend_degrees();
        *self.class_size_mut(compartment.group, DegreeClass::SINGLE) += count;
        self.group_totals[compartment.group.index()].spare += count as i32;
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

    /// Begins to keep a history of at most `most` records, starting with everyone as they are now.
    pub fn begin_history(&mut self, most: usize) {
        self.history = Some(History::new(most));
        let everyone: Vec<PersonId> = self.everyone().collect();
        for &person in &everyone {
            self.record(
                person,
                PersonEvent::Entered(self.as_shown(self.compartment(person))),
            );
        }
        for &person in &everyone {
            let later: Vec<_> = self
                .partners_by_kind(person)
                .filter(|(partner, _)| partner.0 > person.0)
                .collect();
            for (partner, kind) in later {
                self.record_joining([person, partner], kind);
            }
        }
    }

    #[inline(always)]
    fn record_joining(&mut self, [a, b]: [PersonId; 2], kind: KindId) {
        self.record_with(a, b, PersonEvent::Joined);
        if kind != KindId::FIRST {
            self.record_with(a, b, |partner| {
                PersonEvent::PartnershipBecame(partner, kind)
            });
        }
    }

    /// A compartment as a history has it, in which the parts of a stage are one.
    fn as_shown(&self, compartment: Compartment) -> Compartment {
        compartment.with(self.layout.whole(compartment.status))
    }

    #[inline]
    fn record(&mut self, person: PersonId, event: PersonEvent) {
        if let Some(history) = &mut self.history {
            let person = self.numbers[person.index()].unwrap_or(PersonNumber(0));
            history.push(HistoryRecord {
                time: self.time,
                person,
                event,
            });
        }
    }

    /// Records an event between two people. The other person is looked up only if a history is
    /// kept.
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
            + size_of_val(&self.degrees[..])
            + self.partnerships.bytes()
            + entries
            + size_of::<Roster<RosterEntry>>() * self.rosters()
            + history
    }
}
