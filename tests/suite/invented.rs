//! Small scenarios drawn at random, for the tests that must hold of any model.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// What to draw. The seed alone fixes the model; the rest scales it or leaves parts out.
#[derive(Clone, Copy)]
pub struct Recipe {
    pub seed: u64,
    /// About the people in a group.
    pub size: f64,
    /// The share of them who start infected.
    pub infected: f64,
    pub timeline: bool,
    /// Vaccination, tests, moves, contacts, and the preferences `Preferred` and `Odds`.
    pub mechanisms: bool,
}

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        (1000.0 * self.0.random_range(low..high)).round() / 1000.0
    }

    fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())].clone()
    }

    fn toss(&mut self) -> bool {
        self.one_of(&[false, true])
    }

    /// 0 half the time.
    fn perhaps(&mut self, high: f64) -> f64 {
        self.between(high / 4.0, high) * f64::from(self.toss())
    }

    fn grid(&mut self, low: f64, high: f64) -> String {
        format!(
            "{:?}",
            [(); 2].map(|()| [(); 2].map(|()| self.between(low, high)))
        )
    }

    fn by_group(&mut self, low: f64, high: f64) -> String {
        let values = GROUPS.map(|name| format!("\"{name}\": {}", self.between(low, high)));
        format!("{{{}}}", values.join(", "))
    }
}

const GROUPS: [&str; 4] = ["m1", "m2", "f1", "f2"];

impl Recipe {
    pub fn ron(self) -> String {
        let dice = &mut Dice(Xoshiro256PlusPlus::seed_from_u64(self.seed));
        let mut ron = String::from("time: (end: 1, sample_every: 0.37),\n");
        ron += &self.groups(dice);
        ron += &self.pairing(dice);
        ron += &disease(dice);
        if self.mechanisms {
            ron = ron.replace(
                "immune: true",
                &format!("immune: true, susceptibility: {}", dice.perhaps(0.5)),
            );
            ron += &mechanisms(dice);
        }
        let recovery = dice.between(0.0, 3.0);
        let dissolution = dice.between(0.5, 5.0);
        if self.timeline {
            let infect = (self.size * self.infected).round();
            write!(
                ron,
                r#"timeline: [(at: {}, set: {{"disease.recovery": {recovery}}}),
                    (at: {}, set: {{"dissolution": {dissolution}}}, infect: {{"f2": {infect}}})],"#,
                dice.between(0.0, 0.5),
                dice.between(0.5, 1.0),
            )
            .unwrap();
        }
        ron
    }

    fn groups(self, dice: &mut Dice) -> String {
        let removal = dice.perhaps(0.8);
        let mut groups = String::from("groups: [\n");
        for (name, sex) in GROUPS.into_iter().zip(["Male", "Male", "Female", "Female"]) {
            let size = (self.size * dice.between(0.5, 1.5)).round();
            writeln!(
                groups,
                r#"(name: "{name}", sex: {sex}, susceptible: {size}, infected: {}, stages: {{"immune": {}}},
                    removal: {removal}, recruitment: {}),"#,
                (size * self.infected).ceil(),
                (size * dice.perhaps(1.0)).round(),
                size * removal,
            )
            .unwrap();
        }
        groups + "],\n"
    }

    fn pairing(self, dice: &mut Dice) -> String {
        let balance = dice.one_of(&["Harmonic", "Geometric"]);
        let activity = format!(
            "Activity(rates: {}, balance: {balance})",
            dice.by_group(1.0, 5.0)
        );
        let mut preferences = vec![
            "Random".into(),
            format!("Assortative(d: {})", dice.between(0.0, 1.0)),
            format!("Multiplicative(phi: {})", dice.grid(0.0, 1.0)),
        ];
        if self.mechanisms {
            preferences[0] = format!("Preferred(share: {})", dice.between(0.0, 1.0));
            preferences[1] = format!("Odds(ratios: {})", dice.grid(0.2, 5.0));
        }
        let same_sex = dice.toss();
        let laws = [
            format!("{activity}, preference: {}", dice.one_of(&preferences)),
            format!("{activity}, preference: {}", dice.one_of(&preferences)),
            format!(
                "MassAction(rates: {}, same_sex: {same_sex})",
                dice.between(1.0, 3.0) / self.size
            ),
        ];
        let law = dice.one_of(&laws);
        format!(
            "pairing: {law},\ndissolution: (ss: {}, si: 2, is: 2, ii: 3),\n",
            dice.between(1.0, 4.0)
        )
    }
}

fn mechanisms(dice: &mut Dice) -> String {
    format!(
        r#"transitions: [(name: "vaccinate", from: "susceptible", to: "immune", rate: (male: 0, female: {})),
            (name: "test", from: "infected", to: "susceptible", rate: {},
                partner: (from: "infected", to: "immune", probability: {}))],
        moves: [(name: "up", from: "m1", to: "m2", rate: {}), (name: "down", from: "m2", to: "m1", rate: {})],
        contacts: [(name: "casual", between: ("male", {}), single: {}, paired: {}, infection: 0.3)],
        "#,
        dice.between(0.1, 0.5),
        dice.perhaps(0.5),
        dice.perhaps(1.0),
        dice.between(0.2, 1.0),
        dice.between(0.2, 1.0),
        dice.one_of(&[r#""male""#, r#""f1""#, r#"["f1", "f2"]"#]),
        dice.by_group(0.5, 6.0),
        dice.perhaps(2.0),
    )
}

fn disease(dice: &mut Dice) -> String {
    format!(
        r#"disease: (transmission: {}, at_formation: {}, recovery: {}, joint_recovery: {}, mortality: {},
            stages: [(name: "early", infectiousness: {}, progression: {}), (name: "late", progression: {}),
                (name: "immune", immune: true, recovery: {})]),
        "#,
        dice.by_group(2.0, 9.0),
        dice.perhaps(0.6),
        dice.perhaps(0.8),
        dice.perhaps(2.0),
        dice.perhaps(0.2),
        dice.between(0.0, 2.0),
        dice.between(2.0, 4.0),
        dice.between(0.5, 1.0),
        dice.perhaps(1.0),
    )
}
