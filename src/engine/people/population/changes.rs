//! Entry, exit, changes of kind, pairing and parting. Each keeps the rosters and the counts in step.

use super::{Bond, BondId, Entry, Individual, Link, PersonId, Population, Standing};
use crate::engine::people::history::{Happening, Serial};
use crate::model::{Person, Route, Status};

impl Population {
    pub fn add(&mut self, kind: Person) -> PersonId {
        let individual = Individual {
            kind,
            partners: 0,
            place: 0,
            first: Link::NONE,
        };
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
            let bond = link.bond();
            self.unfile_bond(bond);
            self.file_bond(bond, self.bonds[bond].people);
            link = self.bonds.after(link);
        }
        self.record(person, Happening::Became(kind));
    }

    pub fn infect(&mut self, target: PersonId, infector: PersonId, route: Route, becomes: Status) {
        self.record(target, Happening::InfectedBy(self.serial(infector), route));
        self.change(target, self.kind(target).with(becomes));
    }

    pub fn join(&mut self, people: [PersonId; 2]) -> BondId {
        let bond = self.bonds.take_slot();
        for (person, link) in people.into_iter().zip(bond.links()) {
            self.unfile(person);
            let individual = &mut self.individuals[person.index()];
            self.bonds.link(link, &mut individual.first);
            individual.partners += 1;
            self.file(person);
        }
        self.file_bond(bond, people);
        if self.history.is_some() {
            self.record(people[0], Happening::Joined(self.serial(people[1])));
        }
        bond
    }

    pub fn part(&mut self, bond: BondId) {
        let people = self.bonds[bond].people;
        self.unfile_bond(bond);
        for (person, link) in people.into_iter().zip(bond.links()) {
            self.unfile(person);
            let individual = &mut self.individuals[person.index()];
            self.bonds.unlink(link, &mut individual.first);
            individual.partners -= 1;
            self.file(person);
        }
        self.bonds.free_slot(bond);
        if self.history.is_some() {
            self.record(people[0], Happening::Parted(self.serial(people[1])));
        }
    }

    fn part_all(&mut self, person: PersonId) {
        while self.individuals[person.index()].first != Link::NONE {
            self.part(self.individuals[person.index()].first.bond());
        }
    }

    /// Files everyone again, if the most partners allowed have changed.
    pub fn allow(&mut self, most: &[f64]) {
        let most: Vec<u32> = most.iter().map(|&most| most as u32).collect();
        if most != self.most {
            let everyone: Vec<PersonId> = self.everyone().collect();
            for &person in &everyone {
                self.unfile(person);
            }
            self.most = most;
            for person in everyone {
                self.file(person);
            }
        }
    }

    /// The index of a [`Standing`].
    #[inline(always)]
    fn standing(&self, kind: Person, partners: u32) -> usize {
        usize::from(partners > 0) + usize::from(partners >= self.most[kind.group.index()])
    }

    #[inline(always)]
    fn file(&mut self, person: PersonId) {
        let Individual { kind, partners, .. } = self.individuals[person.index()];
        let standing = self.standing(kind, partners);
        let roster = self.roster_of(kind, Standing::Single) + standing;
        self.individuals[person.index()].place =
            self.rosters[roster].enter(person, &mut self.grown);
        let muster = &mut self.musters[kind.group.index()];
        muster.people[standing] += 1;
        muster.spare += 1 - partners as i32;
        muster.concurrent += u32::from(partners > 1);
    }

    #[inline(always)]
    fn unfile(&mut self, person: PersonId) {
        let Individual {
            kind,
            partners,
            place,
            ..
        } = self.individuals[person.index()];
        let standing = self.standing(kind, partners);
        let roster = self.roster_of(kind, Standing::Single) + standing;
        if let Some(moved) = self.rosters[roster].vacate(place) {
            self.individuals[moved.index()].place = place;
        }
        let muster = &mut self.musters[kind.group.index()];
        muster.people[standing] -= 1;
        muster.spare -= 1 - partners as i32;
        muster.concurrent -= u32::from(partners > 1);
    }

    #[inline(always)]
    fn file_bond(&mut self, bond: BondId, people: [PersonId; 2]) {
        let number =
            self.roster_of_pairs(self.layout.pair(self.kind(people[0]), self.kind(people[1])));
        let roster = number - self.rosters.len();
        let place = self.bond_rosters[roster].enter(Entry { bond, people }, &mut self.grown);
        self.bonds[bond] = Bond {
            people,
            roster: roster as u32,
            place,
        };
    }

    #[inline]
    fn unfile_bond(&mut self, bond: BondId) {
        let Bond { roster, place, .. } = self.bonds[bond];
        if let Some(moved) = self.bond_rosters[roster as usize].vacate(place) {
            self.bonds[moved.bond].place = place;
        }
    }
}
