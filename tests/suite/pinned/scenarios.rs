//! Random scenarios that between them use every mechanism, start and method.
//!
//! The stored digests are of these very texts, so this generator must never change. A new mechanism
//! gets a generator and a file of digests of its own.

use std::fmt::Write;

/// `SplitMix64`, written out so that no update of a dependency can change the scenarios.
struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.0;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) % count as u64) as usize
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// A twentieth of `most`, or a multiple of that. So few values give many tied rates, and the
    /// order of tied rates is part of the random stream.
    fn up_to(&mut self, most: f64) -> f64 {
        (1 + self.below(20)) as f64 * most / 20.0
    }

    fn zero_or_up_to(&mut self, most: f64) -> f64 {
        if self.one_in(2) {
            0.0
        } else {
            self.up_to(most)
        }
    }
}

/// One scenario, and the facts about it that decide how it is pinned.
pub struct Drawn {
    pub ron: String,
    pub method: &'static str,
    pub observables: Vec<String>,
    /// Whether it has a campaign, a seeding or a `Paired` start under concurrency. Runs of those
    /// were corrected after stream 2.
    pub has_corrected_parts: bool,
    pub is_small: bool,
}

#[allow(
    clippy::struct_excessive_bools,
    reason = "each is one independent toss of the dice"
)]
struct Writer {
    dice: Dice,
    ron: String,
    observables: Vec<String>,
    /// The groups that pair.
    males: Vec<&'static str>,
    females: Vec<&'static str>,
    same_sex: bool,
    has_workers: bool,
    has_stages: bool,
    is_concurrent: bool,
    /// Whether as many enter as leave, which an `Endemic` start needs.
    is_balanced: bool,
    /// About the people in a group.
    size: f64,
    /// The names of the transitions and moves.
    changes: Vec<&'static str>,
}

pub fn draw(number: u64) -> Drawn {
    let mut dice = Dice(number);
    let method = dice.one_of(&["Exact", "Exact", "Exact", "Leap", "Leap", "MeanField"]);
    let is_concurrent = method == "Exact" && dice.one_in(2);
    let mut start = dice.one_of(&["Listed", "Listed", "Paired", "Endemic"]);
    if is_concurrent && start == "Endemic" {
        start = "Paired";
    }
    let size = match method {
        "Leap" => dice.one_of(&[60.0, 30_000.0, 200_000.0]),
        "Exact" if !is_concurrent => dice.one_of(&[8.0, 60.0, 60.0, 20_000.0]),
        _ => dice.one_of(&[8.0, 60.0]),
    };
    let same_sex = dice.one_in(4);
    let mut writer = Writer {
        males: ["m1", "m2", "m3"][..=dice.below(3)].to_vec(),
        females: ["f1", "f2"][..usize::from(!same_sex) + dice.below(2)].to_vec(),
        has_workers: dice.one_in(3),
        has_stages: dice.one_in(2),
        is_balanced: start == "Endemic",
        ron: format!(
            "time: (end: 1, sample_every: 0.25), seed: {number}, method: {method}, start: {start},\n\
             constants: {{\"risk\": {}, \"acts\": \"4 * 5\"}},\n",
            dice.up_to(0.5) + 0.25
        ),
        observables: "population singles pairs infected infections pairs_si pairs_ii partners.m1 \
                      infected.m1 infections.pair incidence concurrent largest_component events"
            .split(' ')
            .map(String::from)
            .collect(),
        changes: Vec::new(),
        dice,
        same_sex,
        is_concurrent,
        size,
    };
    writer.groups();
    writer.pairing();
    writer.disease();
    writer.changes_of_status_and_group();
    writer.outside_contacts();
    let changes_people = writer.timeline();
    Drawn {
        ron: writer.ron,
        method,
        observables: writer.observables,
        has_corrected_parts: changes_people || is_concurrent && start == "Paired",
        is_small: size < 100.0,
    }
}

impl Writer {
    fn field(&mut self, name: &str, value: &str) {
        writeln!(self.ron, "{name}: {value},").unwrap();
    }

    fn list(&mut self, name: &str, items: &[String]) {
        if !items.is_empty() {
            self.field(name, &format!("[{}]", items.join(",\n")));
        }
    }

    fn pairing_groups(&self) -> Vec<&'static str> {
        [&self.males[..], &self.females].concat()
    }

    fn by_group(&mut self, most: f64) -> String {
        if self.dice.one_in(2) {
            return self.dice.up_to(most).to_string();
        }
        let entry = |name| format!("\"{name}\": {}", self.dice.up_to(most));
        let groups = [&self.males[..], &self.females].concat();
        let entries: Vec<String> = groups.into_iter().map(entry).collect();
        format!("{{{}}}", entries.join(", "))
    }

    fn shape(&self) -> [usize; 2] {
        if self.same_sex {
            [self.pairing_groups().len(); 2]
        } else {
            [self.males.len(), self.females.len()]
        }
    }

    fn grid(&mut self, [rows, columns]: [usize; 2], most: f64) -> String {
        let mut grid = vec![vec![0.0; columns]; rows];
        for at in 0..rows * columns {
            let (row, column) = (at / columns, at % columns);
            grid[row][column] = if self.same_sex && column < row {
                grid[column][row]
            } else {
                self.dice.up_to(most)
            };
        }
        format!("{grid:?}")
    }

    fn groups(&mut self) {
        let mut groups = Vec::new();
        let workers = self.has_workers.then_some("workers");
        for name in self.pairing_groups().into_iter().chain(workers) {
            let dice = &mut self.dice;
            let people = (self.size * (0.5 + dice.up_to(1.0))).round();
            let removal = dice.zero_or_up_to(1.0);
            let entry = if dice.one_in(3) {
                "replace: true".into()
            } else if self.is_balanced {
                format!("recruitment: {}", people * removal)
            } else {
                format!("recruitment: {}", dice.zero_or_up_to(people))
            };
            let sex = if name.starts_with('m') {
                "Male"
            } else {
                "Female"
            };
            let mut group = format!(
                "(name: \"{name}\", sex: {sex}, susceptible: {people}, infected: {}, \
                 removal: {removal}, {entry}, susceptibility: {}, never_pairs: {}",
                (people * dice.up_to(0.3)).ceil(),
                dice.one_of(&[1.0, 1.0, 0.5, 2.0]),
                name == "workers",
            );
            if self.has_stages && dice.one_in(2) {
                group += r#", stages: {"late": 2, "immune": 3}"#;
            }
            groups.push(group + ")");
        }
        self.list("groups", &groups);
        if self.dice.one_in(2) {
            let other = self.females.first().unwrap_or(&"m1");
            let pairs = format!("(between: (\"m1\", \"{other}\"), ss: {}, ii: 2)", self.size);
            self.list("pairs", &[pairs]);
        }
        for name in ["births", "births_per_person"] {
            if !self.is_balanced && self.dice.one_in(4) {
                let rate = self.dice.up_to(0.3);
                self.field(name, &format!("{{\"m1\": {rate}}}"));
            }
        }
    }

    fn preference(&mut self) -> String {
        let shape = self.shape();
        let mut signs = |count: usize| -> Vec<f64> {
            (0..count).map(|_| self.dice.up_to(10.0) - 5.0).collect()
        };
        let additive = format!(
            "Additive(s: {:?}, t: {:?})",
            signs(shape[0]),
            signs(shape[1])
        );
        let choices = [
            "Random".into(),
            additive,
            format!("Multiplicative(phi: {})", self.grid(shape, 2.0)),
            format!("Assortative(d: {})", self.dice.up_to(3.0)),
            format!("Preferred(share: {})", self.dice.up_to(1.0)),
            format!("Odds(ratios: {})", self.grid(shape, 8.0)),
        ];
        self.dice.one_of(&choices)
    }

    fn pairing(&mut self) {
        let [rows, columns] = self.shape();
        let same_sex = self.same_sex;
        let law = self
            .dice
            .one_of(&["Affinity", "Activity", "Activity", "MassAction"]);
        let pairing = match law {
            "Affinity" if !same_sex => format!(
                "Affinity(per_male: 2, per_female: 3, male_scores: {}, female_scores: {})",
                self.grid([rows, columns], 5.0),
                self.grid([columns, rows], 5.0)
            ),
            "MassAction" => format!(
                "MassAction(rates: {}, same_sex: {same_sex})",
                self.grid([rows, columns], 6.0 / self.size)
            ),
            _ => format!(
                "Activity(rates: {}, balance: {}, same_sex: {same_sex})",
                self.by_group(8.0),
                self.dice
                    .one_of(&["Harmonic", "Geometric", "Minimum", "Male", "Female"])
            ),
        };
        self.field("pairing", &pairing);
        if law != "MassAction" {
            let preference = self.preference();
            self.field("preference", &preference);
        }
        let dissolutions = [
            "2".into(),
            self.grid([rows, columns], 5.0),
            format!(
                "(ss: {}, si: 3, is: 3, ii: 1)",
                self.grid([rows, columns], 5.0)
            ),
            "(ss: 2, si: 2, is: 2, ii: inf)".into(),
            "inf".into(),
        ];
        let dissolution = self.dice.one_of(&dissolutions);
        self.field("dissolution", &dissolution);
        if self.dice.one_in(3) {
            self.field("acceptance", "(ss: 0.9, si: 0.5, is: 0.5)");
        }
        if self.is_concurrent {
            let concurrency = format!(
                "(eagerness: {}, most: {}, keep_pairs: {})",
                self.dice.one_of(&[0.0, 0.25, 1.0]),
                self.dice.one_of(&[2, 5]),
                self.dice.one_in(2)
            );
            self.field("concurrency", &concurrency);
        }
    }

    fn disease(&mut self) {
        let dice = &mut self.dice;
        let mut disease = format!(
            "(transmission: \"acts * risk\", at_formation: {}, joint_recovery: {}, mortality: {}",
            dice.zero_or_up_to(1.0),
            dice.zero_or_up_to(1.0),
            if self.is_balanced {
                0.0
            } else {
                dice.zero_or_up_to(0.5)
            },
        );
        write!(disease, ", recovery: {}", self.by_group(0.6)).unwrap();
        if self.has_stages {
            let dice = &mut self.dice;
            let shares = r#"passes_on: {"early": 0.25, "late": 0.75},"#;
            write!(
                disease,
                r#", {} stages: [(name: "early", infectiousness: 2, progression: {}),
                (name: "late", {} progression: {}, recovery: {}),
                (name: "immune", immune: true, recovery: 1, susceptibility: {})]"#,
                dice.one_of(&["", shares]),
                dice.up_to(3.0),
                dice.one_of(&["", r#"passes_on: {"late": 1},"#]),
                dice.zero_or_up_to(0.5),
                dice.zero_or_up_to(0.5),
                dice.zero_or_up_to(0.5),
            )
            .unwrap();
            self.observables
                .extend(["stage.late".into(), "stage.immune".into()]);
        }
        self.field("disease", &(disease + ")"));
    }

    fn changes_of_status_and_group(&mut self) {
        let mut transitions = Vec::new();
        if self.dice.one_in(2) {
            let looks_back = self.is_concurrent && self.dice.one_in(2);
            transitions.push(format!(
                r#"(name: "test", from: "infected", to: "susceptible", rate: {},
                partner: (from: "infected", to: "susceptible", probability: {}, look_back: {}))"#,
                self.by_group(1.0),
                self.dice.one_of(&[0.0, 0.5, 1.0]),
                if looks_back { 0.5 } else { 0.0 },
            ));
            self.changes.push("test");
        }
        for (name, to) in [("vaccinate", "immune"), ("import", "late")] {
            if self.has_stages && self.dice.one_in(3) {
                let rate = self.dice.zero_or_up_to(0.5);
                transitions.push(format!(
                    r#"(name: "{name}", from: "susceptible", to: "{to}", rate: {rate})"#
                ));
                self.changes.push(name);
            }
        }
        self.list("transitions", &transitions);

        let mut routes = Vec::new();
        if self.males.len() > 1 && self.dice.one_in(2) {
            routes.extend([["up", "m1", "m2"], ["down", "m2", "m1"]]);
        }
        if self.has_workers && !self.females.is_empty() && self.dice.one_in(2) {
            routes.extend([["join", "f1", "workers"], ["quit", "workers", "f1"]]);
        }
        let mut moves = Vec::new();
        for [name, from, to] in routes {
            let rate = self.dice.up_to(1.0);
            moves.push(format!(
                r#"(name: "{name}", from: "{from}", to: "{to}", rate: {rate})"#
            ));
            self.changes.push(name);
        }
        self.list("moves", &moves);
        let counts = self.changes.iter().map(|name| format!("count.{name}"));
        self.observables.extend(counts);
    }

    fn outside_contacts(&mut self) {
        if self.has_workers {
            let visit = format!(
                r#"(name: "visit", clients: "m1", visited: "workers", single: {}, paired: {}, infection: 0.4)"#,
                self.dice.up_to(5.0),
                self.dice.zero_or_up_to(2.0)
            );
            self.list("visits", &[visit]);
            self.observables.push("infections.visit".into());
        }
        if self.dice.one_in(2) {
            let groups = self.pairing_groups();
            let contact = format!(
                r#"(name: "casual", between: ("male", "{}"), single: {}, paired: {}, infection: 0.3, balance: {})"#,
                self.dice.one_of(&groups),
                self.by_group(6.0),
                self.dice.zero_or_up_to(2.0),
                self.dice
                    .one_of(&["Harmonic", "Geometric", "Minimum", "Male", "Female"])
            );
            self.list("contacts", &[contact]);
            self.observables.push("infections.casual".into());
        }
    }

    /// Returns whether any entry changes people.
    fn timeline(&mut self) -> bool {
        let mut entries = Vec::new();
        for at in [0.0, 0.3, 0.5] {
            let setting = self.dice.one_of(&[
                r#""constants.risk": 0.1"#,
                r#""disease.recovery.m1": 3"#,
                r#""dissolution": 4"#,
                r#""dissolution.ii": inf"#,
            ]);
            if self.dice.one_in(4) {
                entries.push(format!("(at: {at}, set: {{{setting}}})"));
            }
        }
        let settings = entries.len();
        if self.dice.one_in(5) {
            let people = self.dice.one_of(&[1.0, self.size]);
            entries.push(format!(r#"(at: 0.4, infect: {{"m1": {people}}})"#));
        }
        if !self.changes.is_empty() && self.dice.one_in(3) {
            let name = self.dice.one_of(&self.changes);
            let share = self.dice.up_to(1.0);
            entries.push(format!(r#"(at: 0.6, apply: {{"{name}": {share}}})"#));
        }
        self.list("timeline", &entries);
        entries.len() > settings
    }
}
