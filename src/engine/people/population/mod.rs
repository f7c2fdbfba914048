//! Everyone alive and their partnerships, filed so that one of any kind is picked in constant time.
//!
//! Each person is on one *roster*, by kind and [`Standing`], and each partnership on one, by its
//! cell. Everyone knows their place on theirs. The slots of those who have gone are used again.

#![allow(
    clippy::inline_always,
    reason = "filing is most of the cost of an event"
)]

mod bonds;
mod changes;
mod filing;
mod roster;

use std::hint::{cold_path, select_unpredictable};
use std::sync::Arc;

pub use self::bonds::BondId;
use self::bonds::{Bond, Bonds, Link};
use self::roster::Roster;
use super::history::{Happening, History, Record, Serial};
use crate::engine::stream::{Generator, below};
use crate::model::{Cell, Class, GroupId, Layout, Model, Occupants, PairParts, Person, State};
use crate::scenario::limits;

/// A slot, which stands for one person only while they are there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PersonId(u32);

impl PersonId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Single,
    /// With a partner, and room for another.
    Open,
    Full,
}

impl Standing {
    pub const ALL: [Self; 3] = [Self::Single, Self::Open, Self::Full];
}

/// Only what every event reads, so that four fit in a cache line. A large run waits on memory.
#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
struct Individual {
    kind: Person,
    partners: u16,
    standing: Standing,
    /// That of their kind and standing.
    roster: u16,
    place: u32,
    /// The head of their list of partnerships.
    first: Link,
}

impl Individual {
    fn unfiled(kind: Person) -> Self {
        Self {
            kind,
            partners: 0,
            standing: Standing::Single,
            roster: 0,
            place: 0,
            first: Link::NONE,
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
struct Entry {
    bond: BondId,
    /// As in their [`Bond`].
    people: [PersonId; 2],
}

/// Someone, and where they are filed. Whoever picks from a roster knows this without waiting on
/// memory for the [`Individual`].
#[derive(Clone, Copy, Debug)]
pub struct Seat {
    pub person: PersonId,
    group: GroupId,
    standing: Standing,
    roster: usize,
}

/// The totals of one group.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Muster {
    /// By [`Standing`].
    pub people: [u32; 3],
    /// Its members, less the partnerships that they hold. Without overlaps, that is its singles.
    pub spare: i32,
    /// Those with two partners or more.
    pub concurrent: u32,
    /// The partners at which someone is [`Standing::Full`].
    most: u16,
}

impl Muster {
    #[inline]
    fn standing(&self, partners: u16) -> Standing {
        let paired = self.standing_when_paired(partners);
        select_unpredictable(partners == 0, Standing::Single, paired)
    }

    #[inline]
    fn standing_when_paired(&self, partners: u16) -> Standing {
        if partners < self.most {
            return Standing::Open;
        }
        cold_path();
        Standing::Full
    }
}

#[derive(Clone, Debug)]
pub struct Population {
    layout: Arc<Layout>,
    statuses: usize,
    individuals: Vec<Individual>,
    /// By slot; `None` in an empty one.
    serials: Vec<Option<Serial>>,
    bonds: Bonds,
    empty_slots: Vec<PersonId>,
    /// By kind and standing.
    rosters: Vec<Roster<PersonId>>,
    /// Those of the kind on each of these rosters.
    pair_parts: Vec<PairParts>,
    /// By cell. Outside this module they are numbered on from those of people.
    bond_rosters: Vec<Roster<Entry>>,
    pub musters: Vec<Muster>,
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
        let muster = |&most: &f64| Muster {
            most: most as u16,
            ..Muster::default()
        };
        let mut population = Self {
            layout: layout.clone(),
            individuals: Vec::with_capacity(people),
            statuses: layout.status_count(),
            serials: Vec::with_capacity(people),
            bonds: Bonds::new(),
            empty_slots: Vec::new(),
            rosters: vec![Roster::EMPTY; Standing::ALL.len() * layout.single_cells()],
            pair_parts: layout
                .kinds()
                .flat_map(|kind| Standing::ALL.map(|_| layout.pair_parts(kind)))
                .collect(),
            bond_rosters: vec![Roster::EMPTY; layout.cell_count() - layout.single_cells()],
            musters: model.concurrency.most.iter().map(muster).collect(),
            entered: 0,
            grown: Vec::new(),
            time: 0.0,
            history: None,
        };
        for (cell, who) in layout.cells() {
            let count = counts.counts[cell.index()] as u32;
            match who {
                Occupants::Single(kind) => population.begin_with_singles(kind, count),
                Occupants::Pair(a, b) => {
                    for _ in 0..count {
                        let people = [a, b].map(|kind| population.add(kind));
                        population.join(people);
                    }
                }
            }
        }
        population
    }

    /// As [`Self::add`] for all the singles of a kind, while each person's serial is still their slot.
    fn begin_with_singles(&mut self, kind: Person, count: u32) {
        let roster = self.roster_of(kind, Standing::Single);
        let slots = self.entered..self.entered + count;
        self.entered += count;
        self.individuals.extend((0..count).map(|place| Individual {
            roster: roster as u16,
            place,
            ..Individual::unfiled(kind)
        }));
        self.serials
            .extend(slots.clone().map(|slot| Some(Serial(slot))));
        self.rosters[roster].members.extend(slots.map(PersonId));
        let muster = &mut self.musters[kind.group.index()];
        muster.people[Standing::Single as usize] += count;
        muster.spare += count as i32;
    }

    /// Chooses the rosters whose growth is noted in [`Self::grown`], and clears that.
    pub fn watch(&mut self, is_watched: impl Fn(usize) -> bool) {
        let people = self.rosters.iter_mut().map(|it| &mut it.watched_as);
        let bonds = self.bond_rosters.iter_mut().map(|it| &mut it.watched_as);
        for (roster, watched_as) in people.chain(bonds).enumerate() {
            *watched_as = is_watched(roster).then_some(roster as u32);
        }
        self.grown.clear();
    }

    /// Begins a history of at most so many records, with everyone as they are now.
    pub fn begin_history(&mut self, most: usize) {
        self.history = Some(History::new(most));
        let everyone: Vec<PersonId> = self.everyone().collect();
        for &person in &everyone {
            self.record(person, Happening::Entered(self.kind(person)));
        }
        for &person in &everyone {
            let later: Vec<PersonId> = self
                .partners(person)
                .filter(|partner| partner.0 > person.0)
                .collect();
            for partner in later {
                self.record_with(person, partner, Happening::Joined);
            }
        }
    }

    #[inline]
    fn record(&mut self, person: PersonId, happening: Happening) {
        if let Some(history) = &mut self.history {
            let person = self.serials[person.index()].unwrap_or(Serial(0));
            history.push(Record {
                time: self.time,
                person,
                happening,
            });
        }
    }

    /// Looks up the other person only if there is a history.
    #[inline(always)]
    fn record_with(
        &mut self,
        person: PersonId,
        other: PersonId,
        happening: impl Fn(Serial) -> Happening,
    ) {
        if self.history.is_some() {
            self.record(person, happening(self.serial(other)));
        }
    }

    pub fn bytes(&self) -> usize {
        let people =
            (size_of::<Individual>() + size_of::<Option<Serial>>() + 4) * self.individuals.len();
        let history = self.history.as_ref().map_or(0, History::own_bytes);
        let entries: usize = self
            .bond_rosters
            .iter()
            .map(|roster| size_of_val(&roster.members[..]))
            .sum();
        people
            + self.bonds.bytes()
            + entries
            + size_of::<Roster<Entry>>() * self.rosters()
            + history
    }
}

/// Looking people up.
impl Population {
    pub fn kind(&self, person: PersonId) -> Person {
        self.individuals[person.index()].kind
    }

    #[inline]
    fn seat(&self, person: PersonId) -> Seat {
        let individual = &self.individuals[person.index()];
        Seat {
            person,
            group: individual.kind.group,
            standing: individual.standing,
            roster: individual.roster.into(),
        }
    }

    #[inline(always)]
    fn seats(&self, [a, b]: [PersonId; 2]) -> [Seat; 2] {
        [self.seat(a), self.seat(b)]
    }

    pub fn serial(&self, person: PersonId) -> Serial {
        self.serials[person.index()].unwrap_or(Serial(u32::MAX))
    }

    pub fn everyone(&self) -> impl Iterator<Item = PersonId> {
        let slots = self.serials.iter().zip(0..);
        slots
            .filter(|(serial, _)| serial.is_some())
            .map(|(_, slot)| PersonId(slot))
    }

    pub fn slots(&self) -> usize {
        self.individuals.len()
    }

    fn links(&self, person: PersonId) -> impl Iterator<Item = Link> {
        self.bonds.list(self.individuals[person.index()].first)
    }

    /// The newest comes first.
    pub fn bonds_of(&self, person: PersonId) -> impl Iterator<Item = BondId> {
        self.links(person).map(Link::bond)
    }

    pub fn partners(&self, person: PersonId) -> impl Iterator<Item = PersonId> {
        self.links(person).map(|link| self.bonds.across(link))
    }

    #[inline]
    pub fn are_partners(&self, a: PersonId, b: PersonId) -> bool {
        let fewest = self.individuals[a.index()]
            .partners
            .min(self.individuals[b.index()].partners);
        fewest > 0 && self.partners(a).any(|partner| partner == b)
    }

    /// In the order of their cell's occupants.
    #[inline]
    pub fn couple(&self, bond: BondId) -> [PersonId; 2] {
        self.in_order(self.bonds[bond].people)
    }

    #[inline]
    fn in_order(&self, [a, b]: [PersonId; 2]) -> [PersonId; 2] {
        if self.kind(a) <= self.kind(b) {
            [a, b]
        } else {
            [b, a]
        }
    }

    pub fn roster_of(&self, kind: Person, standing: Standing) -> usize {
        let cell = kind.group.index() * self.statuses + kind.status.index();
        Standing::ALL.len() * cell + standing as usize
    }

    pub fn roster_of_pairs(&self, cell: Cell) -> usize {
        self.rosters.len() + cell.index() - self.layout.single_cells()
    }

    pub fn rosters(&self) -> usize {
        self.rosters.len() + self.bond_rosters.len()
    }

    pub fn holds_people(&self, roster: usize) -> bool {
        roster < self.rosters.len()
    }

    pub fn count(&self, roster: usize) -> usize {
        match self.rosters.get(roster) {
            Some(people) => people.members.len(),
            None => self.bond_rosters[roster - self.rosters.len()].members.len(),
        }
    }

    pub fn count_of(&self, class: Class) -> usize {
        let single = self.roster_of(class.kind(&self.layout), Standing::Single);
        if class.is_paired() {
            self.count(single + 1) + self.count(single + 2)
        } else {
            self.count(single)
        }
    }

    pub fn person_at(&self, roster: usize, place: usize) -> PersonId {
        self.rosters[roster].members[place]
    }

    /// A partnership, and its [`Self::couple`].
    #[inline]
    pub fn bond_at(&self, roster: usize, place: usize) -> (BondId, [PersonId; 2]) {
        let Entry { bond, people } = self.bond_rosters[roster - self.rosters.len()].members[place];
        (bond, self.in_order(people))
    }

    /// Anyone of a class that is not empty.
    pub fn pick(&self, class: Class, generator: &mut Generator) -> PersonId {
        let roster = self.roster_of(class.kind(&self.layout), Standing::Single)
            + usize::from(class.is_paired());
        let place = below(generator, self.count_of(class));
        match place.checked_sub(self.count(roster)) {
            None => self.person_at(roster, place),
            Some(place) => self.person_at(roster + 1, place),
        }
    }

    /// The member of a group at `place`, if those of this standing are lined up by status.
    #[inline(always)]
    pub fn member_at(&self, group: GroupId, standing: Standing, place: usize) -> Seat {
        let next_status = Standing::ALL.len();
        let first = self.roster_of(Person::susceptible(group), standing);
        let susceptibles = self.rosters[first].members.len();
        // In an epidemic the first step is a toss-up, which a branch would often guess wrong.
        let (mut roster, mut place) = select_unpredictable(
            place < susceptibles,
            (first, place),
            (first + next_status, place.wrapping_sub(susceptibles)),
        );
        loop {
            let members = &self.rosters[roster].members;
            if let Some(&person) = members.get(place) {
                return Seat {
                    person,
                    group,
                    standing,
                    roster,
                };
            }
            cold_path();
            place -= members.len();
            roster += next_status;
        }
    }
}
