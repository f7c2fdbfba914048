//! Finding people, their partners and their rosters. Nothing here changes anything.

use std::hint::{cold_path, select_unpredictable};

use super::{BondId, Entry, Link, PersonId, Population, Seat, Standing};
use crate::engine::people::history::Serial;
use crate::engine::stream::{Generator, below};
use crate::model::{Cell, Class, GroupId, Person};

impl Population {
    pub fn kind(&self, person: PersonId) -> Person {
        self.individuals[person.index()].kind
    }

    #[inline]
    pub(super) fn seat(&self, person: PersonId) -> Seat {
        let individual = &self.individuals[person.index()];
        Seat {
            person,
            group: individual.kind.group,
            standing: individual.standing,
            roster: individual.roster.into(),
        }
    }

    #[inline(always)]
    pub(super) fn seats(&self, [a, b]: [PersonId; 2]) -> [Seat; 2] {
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
