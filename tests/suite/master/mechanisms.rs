//! Vaccines, strains, tests, moves, contacts, entry and concurrency against the master equation.

use std::collections::BTreeMap;

use super::graphs::{Graph, Laws, STRAIN_A, STRAIN_B, SUSCEPTIBLE, Someone, VACCINATED};
use super::solver::solve;
use super::{LIMIT, RUNS};
use crate::support::{misfit, run_ron, worst};

/// Every mechanism is here, and switched off until a test sets it.
const RON: &str = r#"
    time: (end: 1, sample_every: 1),
    groups: [
        (name: "m1", sex: Male, infected: 1, replace: true),
        (name: "m2", sex: Male, susceptible: 1, replace: true),
        (name: "f1", sex: Female, susceptible: 1, replace: true),
        (name: "f2", sex: Female, susceptible: 1, replace: true),
    ],
    pairing: Activity(rates: {"m1": 5, "m2": 2, "f1": 3, "f2": 4}),
    dissolution: 1.5,
    disease: (transmission: 3, at_formation: 0.3, recovery: 0.2, stages: [
        (name: "a", passes_on: {"a": 1}),
        (name: "b", infectiousness: 0.5, passes_on: {"b": 1}),
        (name: "v", immune: true),
    ]),
    transitions: [
        (name: "vaccinate", from: "susceptible", to: "v", rate: 0),
        (name: "test", from: "infected", to: "susceptible", rate: 0,
         partner: (from: "infected", to: "susceptible", probability: 0)),
    ],
    moves: [(name: "age", from: "m1", to: "m2", rate: 0)],
    contacts: [(name: "casual", between: ("male", "female"), single: 0, paired: 0, infection: 0.6)],
"#;

/// The scenario, the same written as laws, and the people at the start.
struct Case {
    ron: String,
    settings: Vec<&'static str>,
    laws: Laws,
    start: Graph,
    /// Settings that are each a little wrong, and must be noticed.
    wrong: Vec<&'static str>,
}

fn plain() -> Case {
    Case {
        ron: RON.into(),
        settings: Vec::new(),
        laws: Laws {
            activity: [5.0, 2.0, 3.0, 4.0],
            same_sex: false,
            mixing: |q, p| q.map(|q| p.map(|p| q * p)),
            eagerness: [0.0; 4],
            most: 1,
            keep_pairs: false,
            dissolution: 1.5,
            transmission: 3.0,
            at_formation: 0.3,
            recovery: 0.2,
            susceptibility: [1.0; 4],
            leak: 0.0,
            mutation: 0.0,
            vaccination: 0.0,
            testing: 0.0,
            notification: 0.0,
            ageing: 0.0,
            contacts: [0.0; 2],
            contact_infection: 0.6,
            mortality: 0.0,
            births: 0.0,
        },
        start: [
            (0, STRAIN_A),
            (1, SUSCEPTIBLE),
            (2, SUSCEPTIBLE),
            (3, SUSCEPTIBLE),
        ]
        .map(|(group, status)| Someone::single(group, status))
        .into(),
        wrong: Vec::new(),
    }
}

impl Case {
    fn set(mut self, settings: &[&'static str], wrong: &'static str) -> Self {
        self.settings.extend(settings);
        self.wrong = vec![wrong];
        self
    }

    /// Group f2 is so susceptible that the chances of infection are capped.
    fn leaky_vaccine(mut self) -> Self {
        self.laws.vaccination = 1.0;
        self.laws.leak = 0.4;
        self.laws.susceptibility[3] = 4.0;
        let settings = [
            "transitions.vaccinate.rate.female=1",
            "disease.stages.v.susceptibility=0.4",
            "groups.f2.susceptibility=4",
        ];
        self.set(&settings, "disease.stages.v.susceptibility=0.6")
    }

    fn strains(mut self) -> Self {
        self.laws.mutation = 0.3;
        self.set(
            &[r#"disease.stages.a.passes_on={"a": 0.7, "b": 0.3}"#],
            r#"disease.stages.a.passes_on={"a": 0.65, "b": 0.35}"#,
        )
    }

    fn notification(mut self) -> Self {
        self.laws.testing = 0.8;
        self.laws.notification = 0.6;
        self.set(
            &["transitions.test.rate=0.8", "transitions.test.partner=0.6"],
            "transitions.test.partner=0.9",
        )
    }

    fn ageing(mut self) -> Self {
        self.laws.ageing = 0.7;
        self.set(&["moves.age.rate=0.7"], "moves.age.rate=0.8")
    }

    fn contacts(mut self) -> Self {
        self.laws.contacts = [2.0, 0.7];
        self.set(
            &["contacts.casual.single=2", "contacts.casual.paired=0.7"],
            "contacts.casual.paired=1.6",
        )
    }

    fn entry(mut self) -> Self {
        self.laws.mortality = 0.4;
        self.laws.births = 0.05;
        self.set(
            &["disease.mortality=0.4", "births_per_person.f1=0.05"],
            "births_per_person.f1=0.06",
        )
    }

    fn preferred(mut self) -> Self {
        self.laws.mixing = |q, p| {
            let kept = [0, 1].map(|i| 0.6 * q[i].min(p[i]));
            let rest = 1.0 - kept[0] - kept[1];
            let share = |i: usize, j: usize| {
                f64::from(i == j) * kept[i] + (q[i] - kept[i]) * (p[j] - kept[j]) / rest
            };
            [0, 1].map(|i| [0, 1].map(|j| share(i, j)))
        };
        self.set(
            &["preference=Preferred(share: 0.6)"],
            "preference.share=0.75",
        )
    }

    /// A 2×2 table with given margins and an odds ratio of 6 is the root of a quadratic.
    fn odds(mut self) -> Self {
        self.laws.mixing = |[q, _], [p, _]| {
            let middle = 1.0 + 5.0 * (q + p);
            let corner = (middle - (middle * middle - 120.0 * q * p).sqrt()) / 10.0;
            [[corner, q - corner], [p - corner, 1.0 - q - p + corner]]
        };
        self.set(
            &["preference=Odds(ratios: [[3, 1], [2, 4]])"],
            "preference.ratios.m1.f1=6",
        )
    }

    fn all_at_once(self) -> Self {
        self.leaky_vaccine()
            .strains()
            .ageing()
            .contacts()
            .entry()
            .preferred()
            .notification()
    }

    /// Five men, in two groups.
    fn one_sex(mut self) -> Self {
        let lines = RON.lines().filter(|line| !line.contains("sex: Female"));
        self.ron = lines
            .collect::<String>()
            .replace(r#", "f1": 3, "f2": 4})"#, "}, same_sex: true)")
            .replace(r#"("male", "female")"#, r#"("male", "male")"#);
        self.laws.same_sex = true;
        self.start.truncate(2);
        self.start
            .extend([0, 0, 1].map(|group| Someone::single(group, SUSCEPTIBLE)));
        self.set(&["groups.susceptible=2"], "pairing.rates.m2=2.5")
    }

    fn fifth_person(mut self) -> Self {
        self.start.push(Someone::single(3, SUSCEPTIBLE));
        self.set(&["groups.f2.susceptible=2"], "dissolution=1.7")
    }

    fn concurrent(mut self, keep_pairs: bool) -> Self {
        self.laws.eagerness = [0.8, 0.8, 0.3, 0.3];
        self.laws.most = 2;
        self.laws.keep_pairs = keep_pairs;
        let female = if self.laws.same_sex {
            ""
        } else {
            "female: 0.3"
        };
        self.ron = format!(
            "{} concurrency: (eagerness: (male: 0.8, {female}), most: 2, keep_pairs: {keep_pairs}),",
            self.ron
        );
        self.set(&[], "concurrency.eagerness=0.15")
    }

    /// The parts of the joint law that are tested, as observables.
    fn parts(&self) -> Vec<Vec<&'static str>> {
        let mut parts = vec![
            vec!["stage.a", "stage.b", "stage.v"],
            vec!["infected.m1", "infected.m2", "pairs_ii"],
            vec!["population.m1", "population"],
            vec!["pairs", "singles", "pairs_ss"],
        ];
        if self.laws.same_sex {
            parts.push(vec!["pairs.m1.m1", "pairs.m2.m2"]);
        } else {
            parts.push(vec!["pairs.m1.f1", "pairs.m1.f2", "pairs.m2.f1"]);
        }
        parts
    }

    fn misfit(&self, truth: &BTreeMap<Graph, f64>, extra: Option<&str>) -> f64 {
        let parts = self.parts();
        let names = parts.concat();
        let settings = self.settings.iter().copied().chain(extra);
        let flags: Vec<String> = settings
            .map(|setting| format!("--set '{setting}'"))
            .collect();
        let line = format!(
            "ensemble s.ron --runs {RUNS} --per-run --observe {} {}",
            names.join(","),
            flags.join(" ")
        );
        let table = run_ron(&self.ron, &line).table().at(1.0);
        // Runs with more people than the equation keeps are pooled with the rare outcomes.
        let rows = table.rows.iter().zip(table.column("population"));
        let seen: Vec<Vec<usize>> = rows
            .filter(|(_, people)| *people <= MOST_PEOPLE as f64)
            .map(|(row, _)| row[2..].iter().map(|&value| value as usize).collect())
            .collect();
        let mut expected = BTreeMap::<Vec<usize>, f64>::new();
        for (graph, share) in truth {
            let row = names.iter().map(|name| observe(graph, name)).collect();
            *expected.entry(row).or_default() += share * f64::from(RUNS);
        }
        let mut ranges = Vec::new();
        let mut start = 0;
        for part in &parts {
            ranges.push(start..start + part.len());
            start += part.len();
        }
        ranges.push(0..names.len());
        let score = |range: std::ops::Range<usize>| {
            let mut cells = BTreeMap::<&[usize], (f64, f64)>::new();
            for row in &seen {
                cells.entry(&row[range.clone()]).or_default().0 += 1.0;
            }
            for (row, count) in &expected {
                cells.entry(&row[range.clone()]).or_default().1 += count;
            }
            misfit(cells.into_values(), RUNS.into())
        };
        worst(ranges.into_iter().map(score))
    }

    #[track_caller]
    fn check(self) {
        let start = [(self.start.clone(), 1.0)].into_iter();
        let truth = solve(
            start,
            1.0,
            |graph| self.laws.moves(graph),
            |graph| graph.len() <= MOST_PEOPLE,
        );
        let fit = self.misfit(&truth, None);
        assert!(fit < LIMIT, "{:?}: the misfit is {fit}", self.settings);
        for wrong in &self.wrong {
            assert!(
                self.misfit(&truth, Some(wrong)) > LIMIT,
                "{wrong} went unseen"
            );
        }
    }
}

const MOST_PEOPLE: usize = 5;

fn observe(graph: &Graph, name: &str) -> usize {
    let people =
        |is_counted: &dyn Fn(&Someone) -> bool| graph.iter().filter(|one| is_counted(one)).count();
    let pairs = |is_counted: &dyn Fn([Someone; 2]) -> bool| {
        let couples = (0..graph.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        couples
            .filter(|&(a, b)| {
                graph[a].is_with(b) && is_counted([graph[a].min(graph[b]), graph[a].max(graph[b])])
            })
            .count()
    };
    let group = |name: &str| {
        ["m1", "m2", "f1", "f2"]
            .iter()
            .position(|it| *it == name)
            .unwrap()
    };
    match name.split('.').collect::<Vec<_>>()[..] {
        ["stage", "a"] => people(&|one| one.status == STRAIN_A),
        ["stage", "b"] => people(&|one| one.status == STRAIN_B),
        ["stage", "v"] => people(&|one| one.status == VACCINATED),
        ["infected", name] => people(&|one| one.is_infected() && one.group == group(name)),
        ["population", name] => people(&|one| one.group == group(name)),
        ["population"] => graph.len(),
        ["singles"] => people(&|one| one.partners == 0),
        ["pairs"] => pairs(&|_| true),
        ["pairs_ii"] => pairs(&|[a, b]| a.is_infected() && b.is_infected()),
        ["pairs_ss"] => pairs(&|[a, b]| !a.is_infected() && !b.is_infected()),
        ["pairs", row, column] => {
            pairs(&|[a, b]| a.group == group(row) && b.group == group(column))
        }
        _ => panic!("{name}"),
    }
}

#[test]
fn each_mechanism_alone() {
    let mechanisms = [
        Case::leaky_vaccine,
        Case::strains,
        Case::notification,
        Case::ageing,
        Case::contacts,
        Case::entry,
        Case::preferred,
        Case::odds,
        Case::one_sex,
    ];
    for mechanism in mechanisms {
        mechanism(plain()).check();
    }
}

#[test]
fn every_mechanism_at_once() {
    plain().all_at_once().check();
    plain()
        .one_sex()
        .strains()
        .ageing()
        .contacts()
        .preferred()
        .notification()
        .check();
}

#[test]
fn every_graph_of_five_people() {
    for keep_pairs in [false, true] {
        plain().fifth_person().concurrent(keep_pairs).check();
        plain().one_sex().concurrent(keep_pairs).check();
    }
}

#[test]
fn concurrency_with_every_mechanism() {
    plain().all_at_once().concurrent(true).check();
    plain()
        .fifth_person()
        .odds()
        .concurrent(false)
        .notification()
        .check();
}

#[test]
fn no_eagerness_is_monogamy() {
    for keep_pairs in [false, true] {
        let mut case = plain().all_at_once();
        case.ron = format!("{RON} concurrency: (eagerness: 0, most: 3, keep_pairs: {keep_pairs}),");
        case.set(&[], "concurrency.eagerness=0.1").check();
    }
}
