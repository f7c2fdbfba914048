//! Finding people, their partners and their rosters. Nothing here changes anything.

use std::hint::{cold_path, select_unpredictable};

use super::{
    FiledPerson, PartnerLink, Partnership, PartnershipId, PersonId, Population, RosterEntry,
};
use crate::engine::people::history::PersonNumber;
use crate::engine::stream::{Generator, below};
use crate::model::{Cell, CensusClass, Compartment, DegreeClass, Degrees, GroupId, KindId, Status};

impl Population {
    pub fn compartment(&self, person: PersonId) -> Compartment {
        self.individuals[person.index()].compartment
    }

    #[inline]
    pub(super) fn filed(&self, person: PersonId) -> FiledPerson {
        let individual = &self.individuals[person.index()];
        FiledPerson {
            person,
            group: individual.compartment.group,
            class: individual.class,
            roster: individual.roster.into(),
        }
    }

    #[inline(always)]
    pub(super) fn filed_both(&self, [a, b]: [PersonId; 2]) -> [FiledPerson; 2] {
        [self.filed(a), self.filed(b)]
    }

    pub fn degrees(&self, person: PersonId) -> Degrees {
        self.degrees
            .get(person.index())
            .copied()
            .unwrap_or_else(|| {
                let mut degrees = Degrees::default();
                degrees[0] = self.individuals[person.index()].partners;
                degrees
            })
    }

    pub fn serial(&self, person: PersonId) -> PersonNumber {
        self.numbers[person.index()].unwrap_or(PersonNumber(u32::MAX))
    }

    pub fn everyone(&self) -> impl Iterator<Item = PersonId> {
        let slots = self.numbers.iter().zip(0..);
        slots
            .filter(|(serial, _)| serial.is_some())
            .map(|(_, slot)| PersonId(slot))
    }

    pub fn slots(&self) -> usize {
        self.individuals.len()
    }

    fn links(&self, person: PersonId) -> impl Iterator<Item = PartnerLink> {
        self.partnerships
            .list(self.individuals[person.index()].first)
    }

    /// A person's partnerships, the newest first.
    pub fn partnerships_of(&self, person: PersonId) -> impl Iterator<Item = PartnershipId> {
        self.links(person).map(PartnerLink::partnership)
    }

    pub fn kind(&self, partnership: PartnershipId) -> KindId {
        self.kind_filed(self.partnerships[partnership])
    }

    #[inline(always)]
    pub(super) fn kind_filed(&self, filed: Partnership) -> KindId {
        // Most models have one kind, and are spared the division.
        if filed.roster < self.rosters_per_kind {
            KindId::FIRST
        } else {
            KindId((filed.roster / self.rosters_per_kind) as u8)
        }
    }

    /// A person's partners, each with the kind of their partnership.
    pub fn partners_by_kind(&self, person: PersonId) -> impl Iterator<Item = (PersonId, KindId)> {
        self.partners(person).zip(
            self.partnerships_of(person)
                .map(|partnership| self.kind(partnership)),
        )
    }

    pub fn partners(&self, person: PersonId) -> impl Iterator<Item = PersonId> {
        self.links(person)
            .map(|link| self.partnerships.across(link))
    }

    pub fn partner_statuses(&self, person: PersonId) -> impl Iterator<Item = Status> {
        self.partners(person)
            .map(|partner| self.compartment(partner).status)
    }

    /// Whether two people are not partners already, and can each be counted one partner more.
    #[inline]
    pub fn may_join(&self, a: PersonId, b: PersonId) -> bool {
        let partners = [a, b].map(|person| self.individuals[person.index()].partners);
        let are_partners =
            partners[0].min(partners[1]) > 0 && self.partners(a).any(|partner| partner == b);
        !are_partners && partners[0].max(partners[1]) < u16::MAX
    }

    /// The two partners, in the order that their cell has them.
    #[inline]
    pub fn couple(&self, partnership: PartnershipId) -> [PersonId; 2] {
        self.in_order(self.partnerships[partnership].people)
    }

    #[inline]
    fn in_order(&self, [a, b]: [PersonId; 2]) -> [PersonId; 2] {
        if self.compartment(a) <= self.compartment(b) {
            [a, b]
        } else {
            [b, a]
        }
    }

    pub fn roster_of(&self, compartment: Compartment, class: DegreeClass) -> usize {
        let cell = compartment.group.index() * self.statuses + compartment.status.index();
        self.classes.count * cell + class.index()
    }

    pub fn roster_of_pairs(&self, cell: Cell) -> usize {
        self.rosters.len() + cell.index() - self.layout.single_cells()
    }

    pub fn rosters(&self) -> usize {
        self.rosters.len() + self.partnership_rosters.len()
    }

    pub fn holds_people(&self, roster: usize) -> bool {
        roster < self.rosters.len()
    }

    pub fn count(&self, roster: usize) -> usize {
        match self.rosters.get(roster) {
            Some(people) => people.members.len(),
            None => self.partnership_rosters[roster - self.rosters.len()]
                .members
                .len(),
        }
    }

    pub fn count_of(&self, class: CensusClass) -> usize {
        let single = self.roster_of(class.compartment(&self.layout), DegreeClass::SINGLE);
        if class.is_paired() {
            (1..self.classes.count)
                .map(|class| self.count(single + class))
                .sum()
        } else {
            self.count(single)
        }
    }

    pub fn person_at(&self, roster: usize, place: usize) -> PersonId {
        self.rosters[roster].members[place]
    }

    /// The partnership at this place on a roster, with its partners as [`Self::couple`] orders
    /// them.
    #[inline]
    pub fn partnership_at(&self, roster: usize, place: usize) -> (PartnershipId, [PersonId; 2]) {
        let RosterEntry {
            partnership,
            people,
        } = self.partnership_rosters[roster - self.rosters.len()].members[place];
        (partnership, self.in_order(people))
    }

    /// A random member of `class`, which must not be empty.
    pub fn pick(&self, class: CensusClass, generator: &mut Generator) -> PersonId {
        let mut roster = self.roster_of(class.compartment(&self.layout), DegreeClass::SINGLE)
            + usize::from(class.is_paired());
        let mut place = below(generator, self.count_of(class));
        while place >= self.count(roster) {
            place -= self.count(roster);
            roster += 1;
        }
        self.person_at(roster, place)
    }

    /// The member of `group` at `place`, when those of this `class` are lined up by
    /// status.
    #[inline(always)]
    pub fn member_at(&self, group: GroupId, class: DegreeClass, place: usize) -> FiledPerson {
        let next_status = self.classes.count;
        let first = self.roster_of(Compartment::susceptible(group), class);
        let susceptibles = self.rosters[first].members.len();
        // In an epidemic it is a toss-up whether the place is among the susceptible, so a branch
        // here would often be mispredicted.
        let (mut roster, mut place) = select_unpredictable(
            place < susceptibles,
            (first, place),
            (first + next_status, place.wrapping_sub(susceptibles)),
        );
        loop {
            let members = &self.rosters[roster].members;
            if let Some(&person) = members.get(place) {
                return FiledPerson {
                    person,
                    group,
                    class,
                    roster,
                };
            }
            cold_path();
            place -= members.len();
            roster += next_status;
        }
    }
}
