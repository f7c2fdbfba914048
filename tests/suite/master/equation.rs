//! The master equation of a few people, written person by person and sharing no code with the engine.

use std::collections::BTreeMap;

use super::solver::solve;

/// A group and a status: 0 is susceptible, and then come the stages.
pub type Person = (usize, usize);
/// Households of one or two, each in order and all in order.
pub type World = Vec<Vec<Person>>;
pub type Distribution = BTreeMap<World, f64>;

/// The rate at which two particular singles meet, given their groups and each group's singles.
pub type Meeting = fn(usize, usize, &[f64; 5]) -> f64;

/// Groups 0 and 1 are male, 2 and 3 female, and 4 never pairs.
#[derive(Clone)]
pub struct Rules {
    pub meeting: Meeting,
    /// By the groups, and by whether each is infected.
    pub dissolution: fn([usize; 2], [bool; 2]) -> f64,
    pub acceptance: fn([bool; 2]) -> f64,
    pub transmission: [f64; 5],
    pub at_formation: f64,
    pub recovery: [f64; 5],
    pub joint_recovery: f64,
    pub removal: f64,
    pub mortality: f64,
    /// Both into group 2.
    pub recruitment: f64,
    pub birth: f64,
    /// By single and paired members of group 0 to group 4, and the chance of infection.
    pub visits: [f64; 3],
    /// Infectiousness, progression, recovery and mortality. With several, the last is immune.
    pub stages: Vec<[f64; 4]>,
}

impl Rules {
    pub fn infected(&self, person: Person) -> bool {
        person.1 > 0 && (self.stages.len() == 1 || person.1 < self.stages.len())
    }

    fn passes(&self, from: Person, to: Person) -> f64 {
        if from.1 > 0 && to.1 == 0 {
            self.stages[from.1 - 1][0]
        } else {
            0.0
        }
    }

    fn parting(&self, pair: &[Person]) -> f64 {
        (self.dissolution)(
            [pair[0].0, pair[1].0],
            [self.infected(pair[0]), self.infected(pair[1])],
        )
    }

    fn tidy(&self, mut world: World) -> World {
        world.iter_mut().for_each(|house| house.sort_unstable());
        let brief = |house: &Vec<Person>| house.len() == 2 && self.parting(house).is_infinite();
        let split = |house: Vec<Person>| {
            if brief(&house) {
                vec![vec![house[0]], vec![house[1]]]
            } else {
                vec![house]
            }
        };
        let mut world: World = world
            .into_iter()
            .flat_map(split)
            .filter(|house| !house.is_empty())
            .collect();
        world.sort();
        world
    }

    fn moves(&self, world: &World) -> Vec<(World, f64)> {
        let mut moves = Vec::new();
        let mut add = |rate: f64, change: &dyn Fn(&mut World)| {
            if rate > 0.0 {
                let mut next = world.clone();
                change(&mut next);
                moves.push((self.tidy(next), rate));
            }
        };
        let singles = || {
            world
                .iter()
                .enumerate()
                .filter(|(_, house)| house.len() == 1)
                .map(|(at, house)| (at, house[0]))
        };
        let counts = std::array::from_fn(|group| {
            singles().filter(|single| single.1.0 == group).count() as f64
        });
        add(self.recruitment, &|next| next.push(vec![(2, 0)]));
        for (at, house) in world.iter().enumerate() {
            for (side, &person) in house.iter().enumerate() {
                let [_, progression, recovery, mortality] = if person.1 > 0 {
                    self.stages[person.1 - 1]
                } else {
                    [0.0; 4]
                };
                let ill = f64::from(self.infected(person));
                add(self.removal + ill * self.mortality + mortality, &|next| {
                    _ = next[at].remove(side)
                });
                add(ill * self.recovery[person.0] + recovery, &|next| {
                    next[at][side].1 = 0
                });
                add(progression, &|next| next[at][side].1 += 1);
                if let Some(&partner) = house.get(1 - side) {
                    add(
                        self.transmission[person.0] * self.passes(person, partner),
                        &|next| next[at][1 - side].1 = 1,
                    );
                }
                for (there, host) in singles().filter(|host| person.0 == 0 && host.1.0 == 4) {
                    let risk = self.visits[house.len() - 1] / counts[4] * self.visits[2];
                    add(risk * self.passes(person, host), &|next| {
                        next[there][0].1 = 1
                    });
                    add(risk * self.passes(host, person), &|next| {
                        next[at][side].1 = 1
                    });
                }
            }
            if let [a, b] = house[..] {
                add(self.parting(house), &|next| {
                    _ = next.splice(at..=at, [vec![a], vec![b]])
                });
                add(self.birth, &|next| next.push(vec![(2, 0)]));
                add(
                    self.joint_recovery * f64::from(self.infected(a) && self.infected(b)),
                    &|next| next[at] = vec![(a.0, 0), (b.0, 0)],
                );
            }
        }
        for ((here, a), (there, b)) in
            singles().flat_map(|a| singles().filter(move |b| b.0 > a.0).map(move |b| (a, b)))
        {
            let rate = if b.0 == 4 {
                0.0
            } else {
                (self.meeting)(a.0, b.0, &counts)
                    * (self.acceptance)([self.infected(a), self.infected(b)])
            };
            let risk = self.at_formation * (self.passes(a, b) + self.passes(b, a));
            for (chance, pair) in [
                (1.0 - risk, [a, b]),
                (risk, [(a.0, a.1.max(1)), (b.0, b.1.max(1))]),
            ] {
                let brief = self.parting(&[a, b]).is_infinite();
                add(rate * chance, &|next| {
                    [next[here], next[there]] = if brief {
                        pair.map(|one| vec![one])
                    } else {
                        [pair.into(), vec![]]
                    }
                });
            }
        }
        moves
    }

    /// Worlds with more than four in group 2 are too unlikely to keep.
    pub fn evolve(&self, start: Distribution, time: f64) -> Distribution {
        let start = start
            .into_iter()
            .map(|(world, share)| (self.tidy(world), share));
        let is_kept = |world: &World| {
            world
                .iter()
                .flatten()
                .filter(|person| person.0 == 2)
                .count()
                <= 4
        };
        let end = solve(start, time, |world| self.moves(world), is_kept);
        assert!(end.values().sum::<f64>() > 1.0 - 1e-4);
        end
    }
}
