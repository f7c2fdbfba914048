//! A population is compared, after every change, with plain lists of who is with whom.

use rand::SeedableRng;

use super::*;
use crate::engine::stream::{Generator, below};
use crate::scenario::Scenario;

const ONE_SEX: &str = r#"
    time: (end: 1),
    groups: [(name: "a", sex: Male, susceptible: 6, infected: 2), (name: "b", sex: Male, susceptible: 4)],
    pairing: Activity(rates: 1, same_sex: true),
    concurrency: (eagerness: 1, most: 4),
    dissolution: 1,
    disease: (transmission: 1, stages: [(name: "early", progression: 1), (name: "late")]),
"#;

struct Trial {
    population: Population,
    /// Oldest first.
    couples: Vec<(BondId, [PersonId; 2])>,
    most: usize,
    generator: Generator,
}

impl Trial {
    fn any<T: Copy>(&mut self, items: impl Iterator<Item = T>) -> T {
        let items: Vec<T> = items.collect();
        items[below(&mut self.generator, items.len())]
    }

    fn anyone(&mut self) -> PersonId {
        let everyone: Vec<PersonId> = self.population.everyone().collect();
        self.any(everyone.into_iter())
    }

    fn partners(&self, person: PersonId) -> Vec<PersonId> {
        let newest_first = self.couples.iter().rev().map(|(_, people)| *people);
        newest_first
            .filter(|people| people.contains(&person))
            .map(|[a, b]| if a == person { b } else { a })
            .collect()
    }

    fn change_something(&mut self) {
        let [person, other] = [self.anyone(), self.anyone()];
        let kind = self.any(self.population.layout.kinds());
        match below(&mut self.generator, 12) {
            0 => self.population.change(person, kind),
            1 => {
                self.couples.retain(|(_, people)| !people.contains(&person));
                self.population.remove(person);
                self.population.add(kind);
            }
            2 => {
                self.most = self.any(1..5);
                self.population.allow(&[self.most as f64; 2]);
            }
            3..=5 if !self.couples.is_empty() => {
                let index = self.any(0..self.couples.len());
                let (bond, _) = self.couples.remove(index);
                self.population.part(bond);
            }
            _ if person != other && !self.partners(person).contains(&other) => {
                let bond = self.population.join([person, other]);
                self.couples.push((bond, [person, other]));
            }
            _ => {}
        }
    }

    fn standing(&self, person: PersonId) -> Standing {
        match self.partners(person).len() {
            0 => Standing::Single,
            partners if partners < self.most => Standing::Open,
            _ => Standing::Full,
        }
    }

    fn check_groups(&self) {
        let population = &self.population;
        for (group, muster) in population.layout.group_ids().zip(&population.musters) {
            let members = || {
                population
                    .everyone()
                    .filter(|&it| population.kind(it).group == group)
            };
            for standing in Standing::ALL {
                let count = muster.people[standing as usize] as usize;
                let mut found: Vec<PersonId> = (0..count)
                    .map(|place| population.member_at(group, standing, place).person)
                    .collect();
                found.sort_by_key(|person| person.index());
                let expected: Vec<PersonId> = members()
                    .filter(|&it| self.standing(it) == standing)
                    .collect();
                assert_eq!(found, expected);
            }
            let held = || members().map(|person| self.partners(person).len() as i32);
            assert_eq!(muster.spare, held().map(|held| 1 - held).sum::<i32>());
            assert_eq!(
                muster.concurrent as usize,
                held().filter(|&held| held > 1).count()
            );
        }
    }

    fn check_partnerships(&self) {
        let population = &self.population;
        for person in population.everyone() {
            assert_eq!(
                population.partners(person).collect::<Vec<_>>(),
                self.partners(person)
            );
        }
        let mut filed = 0;
        for (cell, who) in population.layout.cells() {
            let Occupants::Pair(lesser, greater) = who else {
                continue;
            };
            let roster = population.roster_of_pairs(cell);
            for place in 0..population.count(roster) {
                let (bond, [a, b]) = population.bond_at(roster, place);
                assert_eq!([population.kind(a), population.kind(b)], [lesser, greater]);
                assert!(
                    self.couples.contains(&(bond, [a, b]))
                        || self.couples.contains(&(bond, [b, a]))
                );
                assert_eq!(population.bonds[bond].place as usize, place);
                filed += 1;
            }
        }
        assert_eq!(filed, self.couples.len());
    }
}

#[test]
fn everyone_stays_filed_through_any_changes() {
    let setup = Scenario::from_ron(ONE_SEX).unwrap().setup;
    let mut trial = Trial {
        population: Population::new(&setup.model, &setup.initial_state()),
        couples: Vec::new(),
        most: 4,
        generator: Generator::seed_from_u64(1),
    };
    let mut most_couples = 0;
    for _ in 0..5000 {
        trial.check_groups();
        trial.check_partnerships();
        trial.change_something();
        most_couples = most_couples.max(trial.couples.len());
    }
    assert!(most_couples > 12, "the lists must grow long");
    let bond_bytes = size_of::<Bond>() + 4 * size_of::<Link>();
    assert_eq!(
        trial.population.bonds.bytes(),
        (most_couples + 1) * bond_bytes,
        "empty slots are used again"
    );
}
