//! Four people, and every graph of main and casual partnerships among them. The rates are written from the
//! manual, and share no code with the engine.

use std::collections::BTreeMap;

use pairlab::{Run, Scenario};

use super::solver::solve;
use crate::support::misfit;

const PEOPLE: usize = 4;
const MAIN: usize = 0;
const CASUAL: usize = 1;
const RUNS: u64 = 20_000;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct World {
    infected: [bool; PEOPLE],
    /// The kind of partnership between each two people, if any.
    links: [[Option<usize>; PEOPLE]; PEOPLE],
}

/// Each array is by kind.
#[derive(Clone, Copy)]
pub struct Rates {
    pub activity: [f64; 2],
    pub dissolution: [f64; 2],
    pub transmission: [f64; 2],
    pub at_formation: f64,
    /// Of turning into the other kind.
    pub becomes: [f64; 2],
    /// By the kind begun, the kind held, and how many are held, from 1.
    pub alongside: [[[f64; 3]; 2]; 2],
    pub most: [usize; 2],
    pub recovery: f64,
}

impl World {
    fn degrees(&self, person: usize) -> [usize; 2] {
        [MAIN, CASUAL].map(|kind| {
            self.links[person]
                .iter()
                .filter(|&&link| link == Some(kind))
                .count()
        })
    }

    fn linked(&self, [a, b]: [usize; 2], link: Option<usize>) -> Self {
        let mut next = self.clone();
        next.links[a][b] = link;
        next.links[b][a] = link;
        next
    }

    fn with_status(&self, person: usize, is_infected: bool) -> Self {
        let mut next = self.clone();
        next.infected[person] = is_infected;
        next
    }

    /// The values of [`OBSERVED`], in people.
    fn summary(&self) -> [usize; 5] {
        let degrees = || (0..PEOPLE).map(|person| self.degrees(person));
        [
            self.infected.iter().filter(|&&it| it).count(),
            degrees().map(|it| it[MAIN]).sum(),
            degrees().map(|it| it[CASUAL]).sum(),
            degrees().filter(|it| it[MAIN] + it[CASUAL] == 1).count(),
            degrees().filter(|it| it[CASUAL] > 1).count(),
        ]
    }
}

const OBSERVED: [&str; 5] = [
    "prevalence",
    "mean_degree.main",
    "mean_degree.casual",
    "degree.1",
    "concurrent.casual",
];

impl Rates {
    fn weight(&self, kind: usize, degrees: [usize; 2]) -> f64 {
        let factor = |held: usize| {
            degrees[held]
                .checked_sub(1)
                .map_or(1.0, |others| self.alongside[kind][held][others])
        };
        f64::from(degrees[kind] < self.most[kind]) * factor(MAIN) * factor(CASUAL)
    }

    fn moves(&self, world: &World) -> Vec<(World, f64)> {
        let mut moves = Vec::new();
        for a in 0..PEOPLE {
            moves.push((world.with_status(a, false), self.recovery));
            for b in a + 1..PEOPLE {
                let pair = [a, b];
                let passed = |world: &World| {
                    let is_either = world.infected[a] || world.infected[b];
                    world.with_status(a, is_either).with_status(b, is_either)
                };
                let Some(kind) = world.links[a][b] else {
                    for kind in [MAIN, CASUAL] {
                        let weight = |person| self.weight(kind, world.degrees(person));
                        let meetings = self.activity[kind] * weight(a) * weight(b)
                            / (0..PEOPLE).map(weight).sum::<f64>();
                        let joined = world.linked(pair, Some(kind));
                        moves.push((passed(&joined), meetings * self.at_formation));
                        moves.push((joined, meetings * (1.0 - self.at_formation)));
                    }
                    continue;
                };
                let parted = world.linked(pair, None);
                if pair
                    .iter()
                    .all(|&person| self.weight(1 - kind, parted.degrees(person)) > 0.0)
                {
                    moves.push((world.linked(pair, Some(1 - kind)), self.becomes[kind]));
                }
                moves.push((parted, self.dissolution[kind]));
                moves.push((passed(world), self.transmission[kind]));
            }
        }
        moves.retain(|(next, rate)| *rate > 0.0 && next != world);
        moves
    }
}

/// How badly the runs of `ron` fit the master equation at time 1, as a normal score. The equation is solved in
/// so many `steps`, each with the rates at its middle.
pub fn misfit_of(ron: &str, steps: u32, rates: impl Fn(f64) -> Rates) -> f64 {
    let start = World {
        infected: [true, false, false, false],
        links: [[None; PEOPLE]; PEOPLE],
    };
    let mut worlds = BTreeMap::from([(start, 1.0)]);
    for step in 0..steps {
        let rates = rates((f64::from(step) + 0.5) / f64::from(steps));
        worlds = solve(
            worlds.into_iter(),
            1.0 / f64::from(steps),
            |world| rates.moves(world),
            |_| true,
        );
    }
    let mut cells: BTreeMap<[usize; 5], (f64, f64)> = BTreeMap::new();
    for (world, chance) in worlds {
        cells.entry(world.summary()).or_default().1 += chance * RUNS as f64;
    }
    let scenario = Scenario::from_ron(&format!(
        r#"time: (end: 1), groups: [(name: "all", susceptible: 3, infected: 1)], {ron}"#
    ))
    .unwrap();
    for number in 0..RUNS {
        let mut run = Run::new(&scenario, number);
        run.advance_to(1.0).unwrap();
        let summary =
            OBSERVED.map(|name| (run.observe(name).unwrap() * PEOPLE as f64).round() as usize);
        let (seen, expected) = cells.entry(summary).or_default();
        assert!(*expected > 0.0, "{summary:?} cannot happen");
        *seen += 1.0;
    }
    misfit(cells.into_values(), RUNS as f64)
}

pub const MONOGAMOUS: Rates = Rates {
    activity: [2.0, 4.0],
    dissolution: [0.7, 2.0],
    transmission: [3.0, 1.0],
    at_formation: 0.2,
    becomes: [0.5, 1.5],
    alongside: [[[0.0; 3]; 2]; 2],
    most: [usize::MAX; 2],
    recovery: 0.5,
};

pub const OVERLAPPING: Rates = Rates {
    alongside: [[[0.0; 3], [0.5, 0.0, 0.0]], [[0.4; 3], [0.7, 2.0, 2.0]]],
    ..MONOGAMOUS
};

pub const MONOGAMOUS_RON: &str = r#"disease: (recovery: 0.5, at_formation: 0.2), partnerships: [
    (name: "main", pairing: Activity(rates: 2, same_sex: true), dissolution: 0.7, transmission: 3, becomes: {"casual": 0.5}),
    (name: "casual", pairing: Activity(rates: 4, same_sex: true), dissolution: 2, transmission: 1, becomes: {"main": 1.5})],"#;

pub fn overlapping(ron: &str) -> String {
    ron.replace(
        r#""main", pairing"#,
        r#""main", alongside: {"casual": [0.5, 0]}, pairing"#,
    )
    .replace(
        r#""casual", pairing"#,
        r#""casual", alongside: {"main": 0.4, "casual": [0.7, 2]}, pairing"#,
    )
}

#[test]
fn two_kinds_follow_the_master_equation_as_counts_and_as_people() {
    assert!(misfit_of(MONOGAMOUS_RON, 1, |_| MONOGAMOUS) < 3.5);
    assert!(
        misfit_of(&format!("{MONOGAMOUS_RON} concurrency: On"), 1, |_| {
            MONOGAMOUS
        }) < 3.5
    );
}

#[test]
fn overlap_follows_the_master_equation() {
    let ron = overlapping(MONOGAMOUS_RON);
    assert!(misfit_of(&ron, 1, |_| OVERLAPPING) < 3.5);
    let limited = Rates {
        most: [usize::MAX, 2],
        ..OVERLAPPING
    };
    assert!(
        misfit_of(
            &ron.replace("dissolution: 2", "most: 2, dissolution: 2"),
            1,
            |_| limited
        ) < 3.5
    );
    let wrong = ron.replace("[0.7, 2]", "0.7");
    assert!(
        misfit_of(&wrong, 1, |_| OVERLAPPING) > 5.0,
        "a flat factor must not pass for the list"
    );
}

/// The same model, in which rates of every sort rise, fall or jump.
fn varying(ron: &str) -> String {
    ron.replace("rates: 4", r#"rates: "8 * t""#)
        .replace("recovery: 0.5", r#"recovery: "1 + sin(2 * pi * t)""#)
        .replace(
            "at_formation: 0.2",
            r#"at_formation: "interp(t, 0, 0.9, 1, 0)""#,
        )
        .replace(
            "dissolution: 0.7",
            r#"dissolution: "step(t, 0, 0, 0.5, 3)""#,
        )
}

fn at_time(rates: Rates, time: f64) -> Rates {
    Rates {
        activity: [rates.activity[MAIN], 8.0 * time],
        recovery: 1.0 + (std::f64::consts::TAU * time).sin(),
        at_formation: 0.9 * (1.0 - time),
        dissolution: [
            if time < 0.5 { 0.0 } else { 3.0 },
            rates.dissolution[CASUAL],
        ],
        ..rates
    }
}

#[test]
fn rates_that_vary_follow_the_master_equation_as_counts_and_as_people() {
    let ron = varying(MONOGAMOUS_RON);
    assert!(misfit_of(&ron, 40, |time| at_time(MONOGAMOUS, time)) < 3.5);
    let misfit = misfit_of(&overlapping(&ron), 40, |time| at_time(OVERLAPPING, time));
    assert!(misfit < 3.5, "{misfit}");
    assert!(
        misfit_of(&ron, 2, |time| at_time(MONOGAMOUS, time)) > 5.0,
        "two steps must not pass for the curves"
    );
}
