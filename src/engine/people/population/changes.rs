//! Entry, exit, changes of kind, pairing and parting. Each keeps the rosters and the counts in step.

#![allow(
    clippy::inline_always,
    reason = "filing is most of the cost of an event"
)]

use super::{Bond, BondId, Individual, NO_BOND, PersonId, Population, Standing};
use crate::engine::people::history::{Happening, Serial};
use crate::model::{Person, Route, Status};

impl Population {
    pub fn add(&mut self, kind: Person) -> PersonId {
        let individual = Individual {
            kind,
            partners: 0,
            place: 0,
            first: NO_BOND,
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
        while self.individuals[person.index()].first != NO_BOND {
            self.part(self.individuals[person.index()].first);
        }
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
            while self.individuals[person.index()].first != NO_BOND {
                self.part(self.individuals[person.index()].first);
            }
        }
        self.unfile(person);
        self.individuals[person.index()].kind = kind;
        self.file(person);
        let mut bond = self.individuals[person.index()].first;
        while bond != NO_BOND {
            self.unfile_bond(bond);
            self.file_bond(bond);
            bond = self.after(bond, person);
        }
        self.record(person, Happening::Became(kind));
    }

    pub fn infect(&mut self, target: PersonId, infector: PersonId, route: Route, becomes: Status) {
        self.record(target, Happening::InfectedBy(self.serial(infector), route));
        self.change(target, self.kind(target).with(becomes));
    }

    pub fn join(&mut self, people: [PersonId; 2]) -> BondId {
        let next = people.map(|person| self.individuals[person.index()].first);
        let new = Bond {
            people,
            next,
            roster: 0,
            place: 0,
        };
        let bond = self.empty_bonds.pop().unwrap_or_else(|| {
            self.bonds.push(new);
            BondId(self.bonds.len() as u32 - 1)
        });
        self.bonds[bond.0 as usize] = new;
        for person in people {
            self.unfile(person);
            let individual = &mut self.individuals[person.index()];
            individual.first = bond;
            individual.partners += 1;
            self.file(person);
        }
        self.file_bond(bond);
        if self.history.is_some() {
            self.record(people[0], Happening::Joined(self.serial(people[1])));
        }
        bond
    }

    pub fn part(&mut self, bond: BondId) {
        let Bond { people, next, .. } = self.bonds[bond.0 as usize];
        self.unfile_bond(bond);
        for (person, next) in people.into_iter().zip(next) {
            self.unfile(person);
            self.individuals[person.index()].partners -= 1;
            self.file(person);
            let before = self
                .bonds_of(person)
                .take_while(|&other| other != bond)
                .last();
            match before.map(|before| &mut self.bonds[before.0 as usize]) {
                Some(before) => before.next[usize::from(before.people[1] == person)] = next,
                None => self.individuals[person.index()].first = next,
            }
        }
        self.empty_bonds.push(bond);
        if self.history.is_some() {
            self.record(people[0], Happening::Parted(self.serial(people[1])));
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
        let individual = &mut self.individuals[person.index()];

        individual.place = self.rosters[roster].len() as u32;
        self.rosters[roster].push(person.0);
        self.grown.push(roster as u32);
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
        if let Some(moved) = vacate(&mut self.rosters[roster], place) {
            self.individuals[moved].place = place;
        }
        let muster = &mut self.musters[kind.group.index()];
        muster.people[standing] -= 1;
        muster.spare -= 1 - partners as i32;
        muster.concurrent -= u32::from(partners > 1);
    }

    #[inline(always)]
    fn file_bond(&mut self, bond: BondId) {
        let [a, b] = self.couple(bond);
        let roster = self.roster_of_pairs(self.layout.pair(self.kind(a), self.kind(b)));
        self.filed_couples[roster - self.first_bond_roster].push([a, b]);
        let filed = &mut self.bonds[bond.0 as usize];
        filed.roster = roster as u32;
        filed.place = self.rosters[roster].len() as u32;
        self.rosters[roster].push(bond.0);
        self.grown.push(roster as u32);
    }

    #[inline]
    fn unfile_bond(&mut self, bond: BondId) {
        let Bond { roster, place, .. } = self.bonds[bond.0 as usize];
        self.filed_couples[roster as usize - self.first_bond_roster].swap_remove(place as usize);
        if let Some(moved) = vacate(&mut self.rosters[roster as usize], place) {
            self.bonds[moved].place = place;
        }
    }
}

/// Fills a place with the last on the roster, and returns their slot.
#[inline]
fn vacate(roster: &mut Vec<u32>, place: u32) -> Option<usize> {
    let last = roster.pop()?;
    *roster.get_mut(place as usize)? = last;
    Some(last as usize)
}
