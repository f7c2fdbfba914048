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
    couples: Vec<(PartnershipId, [PersonId; 2])>,
    most: usize,
    model: Model,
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
        let compartment = self.any(self.population.layout.compartments());
        match below(&mut self.generator, 12) {
            0 => self.population.change(person, compartment),
            1 => {
                self.couples.retain(|(_, people)| !people.contains(&person));
                self.population
                    .remove(person, crate::model::Status::SUSCEPTIBLE);
                self.population.add(compartment);
            }
            2 => {
                self.most = self.any(1..5);
                self.model.partnerships[0].most.fill(self.most as f64);
                self.population.classify(&DegreeClasses::of(&self.model));
            }
            3..=5 if !self.couples.is_empty() => {
                let index = self.any(0..self.couples.len());
                let (partnership, _) = self.couples.remove(index);
                self.population.part(partnership);
            }
            _ if person != other && !self.partners(person).contains(&other) => {
                let partnership = self
                    .population
                    .join(crate::model::KindId::FIRST, [person, other]);
                self.couples.push((partnership, [person, other]));
            }
            _ => {}
        }
    }

    fn class(&self, person: PersonId) -> DegreeClass {
        let levels = [1, self.most]
            .into_iter()
            .collect::<std::collections::BTreeSet<_>>();
        let partners = self.population.partners(person).count();
        DegreeClass(levels.range(..=partners).count() as u16)
    }

    fn check_groups(&self) {
        let population = &self.population;
        for (group, totals) in population.layout.group_ids().zip(&population.group_totals) {
            let members = || {
                population
                    .everyone()
                    .filter(|&it| population.compartment(it).group == group)
            };
            for class in (0..population.classes.count as u16).map(DegreeClass) {
                let count = population.class_sizes(group)[class.index()] as usize;
                let mut found: Vec<PersonId> = (0..count)
                    .map(|place| population.member_at(group, class, place).person)
                    .collect();
                found.sort_by_key(|person| person.index());
                let expected: Vec<PersonId> =
                    members().filter(|&it| self.class(it) == class).collect();
                assert_eq!(found, expected);
            }
            let held = || members().map(|person| self.partners(person).len() as i32);
            assert_eq!(totals.spare, held().map(|held| 1 - held).sum::<i32>());
            assert_eq!(
                totals.concurrent as usize,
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
                let (partnership, [a, b]) = population.partnership_at(roster, place);
                assert_eq!(
                    [population.compartment(a), population.compartment(b)],
                    [lesser, greater]
                );
                assert!(
                    self.couples.contains(&(partnership, [a, b]))
                        || self.couples.contains(&(partnership, [b, a]))
                );
                assert_eq!(population.partnerships[partnership].place as usize, place);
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
        model: setup.model.clone(),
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
    let partnership_bytes = size_of::<Partnership>() + 4 * size_of::<PartnerLink>();
    assert_eq!(
        trial.population.partnerships.bytes(),
        (most_couples + 1) * partnership_bytes,
        "empty slots are used again"
    );
}
