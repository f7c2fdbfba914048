//! Entry, exit, changes of kind, pairing and parting. Each keeps the rosters and the counts in step.

use super::{Bond, BondId, Entry, Individual, Link, PersonId, Population, Seat};
use crate::engine::people::history::{Happening, Serial};
use crate::model::{Person, Route, Status};

impl Population {
    pub fn add(&mut self, kind: Person) -> PersonId {
        let individual = Individual::unfiled(kind);
        let person = self.empty_slots.pop().unwrap_or_else(|| {
            self.individuals.push(individual);
            self.serials.push(None);
            PersonId(self.individuals.len() as u32 - 1)
        });
        self.individuals[person.index()] = individual;
        self.serials[person.index()] = Some(Serial(self.entered));
        self.entered = self.entered.wrapping_add(1);
        self.file(person);
        self.record(person, Happening::Entered(kind));
        person
    }

    /// They leave the population, and are replaced if their group is.
    pub fn remove(&mut self, person: PersonId) {
        self.part_all(person);
        self.unfile(person);
        self.record(person, Happening::Left);
        self.serials[person.index()] = None;
        self.empty_slots.push(person);
        let group = self.kind(person).group;
        if self.layout.groups[group.index()].replace {
            self.add(Person::susceptible(group));
        }
    }

    /// Ends any partnership that their new group cannot have.
    pub fn change(&mut self, person: PersonId, kind: Person) {
        let before = self.kind(person);
        if kind == before {
            return;
        } else if self.layout.groups[kind.group.index()].never_pairs {
            self.part_all(person);
        }
        self.unfile(person);
        self.individuals[person.index()].kind = kind;
        self.file(person);
        let mut link = self.individuals[person.index()].first;
        while link != Link::NONE {
            let filed = self.bonds[link.bond()];
            self.unfile_bond(filed);
            self.file_bond(link.bond(), self.seats(filed.people));
            link = self.bonds.after(link);
        }
        self.record(person, Happening::Became(kind));
    }

    pub fn infect(&mut self, target: PersonId, infector: PersonId, route: Route, becomes: Status) {
        self.record_with(target, infector, |infector| {
            Happening::InfectedBy(infector, route)
        });
        self.change(target, self.kind(target).with(becomes));
    }

    pub fn join(&mut self, people: [PersonId; 2]) -> BondId {
        self.join_seated(self.seats(people))
    }

    #[inline(always)]
    pub fn join_seated(&mut self, [a, b]: [Seat; 2]) -> BondId {
        let bond = self.bonds.take_slot();
        let links = bond.links();
        self.gain_partner(a, links[0]);
        self.gain_partner(b, links[1]);
        self.file_bond(bond, [a, b]);
        self.record_with(a.person, b.person, Happening::Joined);
        bond
    }

    pub fn part(&mut self, bond: BondId) {
        self.part_filed(bond, self.bonds[bond]);
    }

    /// Ends the partnership at this place without reading its [`Bond`], and returns who held it.
    #[inline(always)]
    pub fn part_at(&mut self, roster: usize, place: usize) -> [PersonId; 2] {
        let roster = roster - self.rosters.len();
        let Entry { bond, people } = self.bond_rosters[roster].members[place];
        let filed = Bond {
            people,
            roster: roster as u32,
            place: place as u32,
        };
        self.part_filed(bond, filed);
        people
    }

    #[inline(always)]
    fn part_filed(&mut self, bond: BondId, filed: Bond) {
        // Both are read before either is changed, so that the two reads wait on memory together.
        let [a, b] = self.seats(filed.people);
        let links = bond.links();
        self.unfile_bond(filed);
        self.lose_partner(a, links[0]);
        self.lose_partner(b, links[1]);
        self.bonds.free_slot(bond);
        self.record_with(a.person, b.person, Happening::Parted);
    }

    fn part_all(&mut self, person: PersonId) {
        while self.individuals[person.index()].first != Link::NONE {
            self.part(self.individuals[person.index()].first.bond());
        }
    }

    /// Files everyone again, if the most partners allowed have changed.
    pub fn allow(&mut self, most: &[f64]) {
        let mut groups = self.musters.iter().zip(most);
        if groups.all(|(muster, &most)| muster.most == most as u16) {
            return;
        }
        let everyone: Vec<PersonId> = self.everyone().collect();
        for &person in &everyone {
            self.unfile(person);
        }
        for (muster, &most) in self.musters.iter_mut().zip(most) {
            muster.most = most as u16;
        }
        for person in everyone {
            self.file(person);
        }
    }
}
