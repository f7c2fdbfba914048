//! Entry, exit, changes of group or status, pairing and parting. Each keeps the rosters and the
//! totals in step.

use super::{
    FiledPerson, Individual, PartnerLink, Partnership, PartnershipId, PersonId, Population,
    RosterEntry,
};
use crate::engine::people::history::{PersonEvent, PersonNumber};
use crate::model::{Compartment, DegreeClasses, KindId, Route, Status};

impl Population {
    pub fn add(&mut self, compartment: Compartment) -> PersonId {
        let individual = Individual::unfiled(compartment);
        let person = self.empty_slots.pop().unwrap_or_else(|| {
            self.individuals.push(individual);
            self.numbers.push(None);
            self.extend_degrees();
            PersonId(self.individuals.len() as u32 - 1)
        });
        self.individuals[person.index()] = individual;
        self.numbers[person.index()] = Some(PersonNumber(self.entered));
        self.entered = self.entered.wrapping_add(1);
        self.file(person);
        self.record(person, PersonEvent::Entered(compartment));
        person
    }

    /// Removes `person` from the population, and adds a single with the status `newcomer` if their
    /// group has
    /// `replace`.
    pub fn remove(&mut self, person: PersonId, newcomer: Status) {
        self.part_all(person);
        self.unfile(person);
        self.record(person, PersonEvent::Left);
        self.numbers[person.index()] = None;
        self.empty_slots.push(person);
        let group = self.compartment(person).group;
        if self.layout.groups[group.index()].replace {
            self.add(Compartment {
                group,
                status: newcomer,
            });
        }
    }

    /// Gives `person` another group or status. A move to a group that never pairs ends their
    /// partnerships.
    pub fn change(&mut self, person: PersonId, compartment: Compartment) {
        let before = self.compartment(person);
        if compartment == before {
            return;
        } else if self.layout.groups[compartment.group.index()].never_pairs {
            self.part_all(person);
        }
        self.unfile(person);
        self.individuals[person.index()].compartment = compartment;
        self.file(person);
        let mut link = self.individuals[person.index()].first;
        while link != PartnerLink::NONE {
            let filed = self.partnerships[link.partnership()];
            self.unfile_partnership(filed);
            self.file_partnership(
                link.partnership(),
                self.kind_filed(filed),
                self.filed_both(filed.people),
            );
            link = self.partnerships.after(link);
        }
        if self.history.is_some() && self.as_shown(compartment) != self.as_shown(before) {
            self.record(person, PersonEvent::Became(self.as_shown(compartment)));
        }
    }

    pub fn infect(&mut self, target: PersonId, infector: PersonId, route: Route, becomes: Status) {
        self.record_with(target, infector, |infector| {
            PersonEvent::InfectedBy(infector, route)
        });
        self.change(target, self.compartment(target).with(becomes));
    }

    pub fn join(&mut self, kind: KindId, people: [PersonId; 2]) -> PartnershipId {
        self.join_filed(kind, self.filed_both(people))
    }

    #[inline(always)]
    pub fn join_filed(&mut self, kind: KindId, [a, b]: [FiledPerson; 2]) -> PartnershipId {
        let partnership = self.partnerships.take_slot();
        let links = partnership.links();
        self.gain_partner(a, kind, links[0]);
        self.gain_partner(b, kind, links[1]);
        self.file_partnership(partnership, kind, [a, b]);
        self.record_joining([a.person, b.person], kind);
        partnership
    }

    /// Turns a partnership into one of another kind.
    pub fn change_kind(&mut self, partnership: PartnershipId, kind: KindId) {
        let filed = self.partnerships[partnership];
        let [a, b] = filed.people;
        let before = self.kind_filed(filed);
        for person in filed.people {
            self.unfile(person);
            self.degrees[person.index()][before.index()] -= 1;
            self.degrees[person.index()][kind.index()] += 1;
            self.file(person);
        }
        self.unfile_partnership(filed);
        self.file_partnership(partnership, kind, self.filed_both(filed.people));
        self.record_with(a, b, |partner| {
            PersonEvent::PartnershipBecame(partner, kind)
        });
    }

    pub fn part(&mut self, partnership: PartnershipId) {
        self.part_filed(partnership, self.partnerships[partnership]);
    }

    /// Ends the partnership at this place without reading its [`Partnership`], and returns who held it.
    #[inline(always)]
    pub fn part_at(&mut self, roster: usize, place: usize) -> [PersonId; 2] {
        let roster = roster - self.rosters.len();
        let RosterEntry {
            partnership,
            people,
        } = self.partnership_rosters[roster].members[place];
        let filed = Partnership {
            people,
            roster: roster as u32,
            place: place as u32,
        };
        self.part_filed(partnership, filed);
        people
    }

    #[inline(always)]
    fn part_filed(&mut self, partnership: PartnershipId, filed: Partnership) {
        // Both are read before either is changed, so that the two reads wait on memory together.
        let [a, b] = self.filed_both(filed.people);
        let links = partnership.links();
        self.unfile_partnership(filed);
        let kind = self.kind_filed(filed);
        self.lose_partner(a, kind, links[0]);
        self.lose_partner(b, kind, links[1]);
        self.partnerships.free_slot(partnership);
        self.record_with(a.person, b.person, PersonEvent::Parted);
    }

    fn part_all(&mut self, person: PersonId) {
        while self.individuals[person.index()].first != PartnerLink::NONE {
            self.part(self.individuals[person.index()].first.partnership());
        }
    }

    /// Goes on with these degree classes. If they divide people otherwise, everyone is filed again.
    pub fn classify(&mut self, classes: &DegreeClasses) {
        if self.classes.divides_like(classes) {
            return self.classes.clone_from(classes);
        }
        let everyone: Vec<PersonId> = self.everyone().collect();
        for &person in &everyone {
            self.unfile(person);
        }
        self.classes.clone_from(classes);
        self.lay_out_rosters();
        for person in everyone {
            self.file(person);
        }
    }
}
