//! The people of a run, against its counts; and concurrency, against a separate implementation.

use std::collections::BTreeMap;

use pairlab::{Ensemble, Scenario};
use serde_json::Value;

use crate::invented::Recipe;
use crate::support::{assert_near, run, run_ron};

/// The rows of a history, each by its headings.
fn history(ron: &str, what: &str) -> Vec<BTreeMap<String, String>> {
    let text = run_ron(ron, &format!("history s.ron --what {what}")).ok();
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

/// An empty time is never.
fn time(cell: &str) -> f64 {
    cell.parse().unwrap_or(f64::INFINITY)
}

fn invented(seed: u64) -> String {
    let recipe = Recipe {
        seed,
        size: 60.0,
        infected: 0.2,
        timeline: true,
        mechanisms: true,
    };
    let concurrency = ["", "concurrency: (eagerness: 0.4, most: 3),"][seed as usize % 2];
    recipe.ron() + concurrency
}

#[test]
fn the_people_add_up_to_the_counts_of_the_same_run_without_them() {
    for ron in (0..24).map(invented) {
        let counts = run_ron(&ron, "run s.ron --observe population,pairs,infections").table();
        let [people, partnerships, infections] =
            ["people", "partnerships", "infections"].map(|what| history(&ron, what));
        for row in &counts.rows {
            let now = row[0];
            let present = people
                .iter()
                .filter(|it| time(&it["entered"]) <= now && now < time(&it["left"]));
            let standing = partnerships
                .iter()
                .filter(|it| time(&it["start"]) <= now && now < time(&it["end"]));
            let caused = infections
                .iter()
                .filter(|it| time(&it["time"]) <= now && !it["infector"].is_empty());
            let found =
                [present.count(), standing.count(), caused.count()].map(|count| count as f64);
            assert_eq!(found, row[1..], "at {now} of {ron}");
        }
        let credited: f64 = people.iter().map(|it| time(&it["infections_caused"])).sum();
        assert_eq!(credited, counts.last("infections"));
    }
}

#[test]
fn every_infector_was_a_case_and_a_partner_if_the_route_says_so() {
    let mut routes = BTreeMap::<String, usize>::new();
    for ron in (0..24).map(invented) {
        let partnerships = history(&ron, "partnerships");
        let infections = history(&ron, "infections");
        for (index, case) in infections
            .iter()
            .enumerate()
            .filter(|(_, it)| !it["infector"].is_empty())
        {
            let now = time(&case["time"]);
            assert!(
                infections[..index]
                    .iter()
                    .any(|it| it["infected"] == case["infector"]),
                "{case:?}"
            );
            assert!(
                ["early", "late"].contains(&case["infector_stage"].as_str()),
                "{case:?}"
            );
            let two = [&case["infector"], &case["infected"]];
            let are_partners = partnerships.iter().any(|it| {
                two.contains(&&it["first"])
                    && two.contains(&&it["second"])
                    && (time(&it["start"])..=time(&it["end"])).contains(&now)
            });
            assert!(are_partners || case["route"] != "pair", "{case:?}");
            *routes.entry(case["route"].clone()).or_default() += 1;
        }
    }
    assert!(routes["pair"] > 500 && routes["casual"] > 100, "{routes:?}");
}

#[test]
fn who_an_event_happens_to_is_fair() {
    // If those who part were not chosen evenly, lengths would not be exponential: sd = mean = 0.5.
    let ron = r#"time: (end: 60), pairing: Activity(rates: 4), dissolution: 2,
        groups: [(name: "m", sex: Male, susceptible: 100), (name: "f", sex: Female, susceptible: 100)]"#;
    let lengths: Vec<f64> = history(ron, "partnerships")
        .iter()
        .filter(|it| time(&it["start"]) < 50.0)
        .map(|it| time(&it["end"]) - time(&it["start"]))
        .collect();
    let (mean, sd) = crate::support::mean_and_sd(&lengths);
    assert_near(mean, 0.5, 0.025);
    assert_near(sd, 0.5, 0.035);
}

/// Means and sds of 4,000 runs of a separate, naive implementation.
#[test]
fn concurrency_gives_the_reference_values() {
    const RUNS: u32 = 300;
    let references = [
        (
            ["0", "5", "true"],
            [(333.2, 10.7), (0.0, 0.0), (93.1, 24.7)],
        ),
        (
            ["0.25", "5", "true"],
            [(333.2, 10.7), (0.0808, 0.0084), (175.4, 53.0)],
        ),
        (
            ["1", "5", "true"],
            [(333.1, 10.6), (0.1440, 0.0098), (530.0, 120.0)],
        ),
        (
            ["0.25", "5", "false"],
            [(458.2, 16.2), (0.1652, 0.0145), (585.0, 106.0)],
        ),
        (
            ["1", "2", "false"],
            [(600.2, 16.7), (0.4, 0.0211), (980.3, 13.7)],
        ),
    ];
    let names = ["pairs", "concurrent", "infected"];
    for (values, expected) in references {
        let mut scenario = Scenario::load("concurrency").unwrap();
        for (field, value) in ["eagerness", "most", "keep_pairs"].into_iter().zip(values) {
            scenario
                .set(&format!("concurrency.{field}"), value)
                .unwrap();
        }
        let ensemble = Ensemble::run(&scenario, RUNS.into(), &names).unwrap();
        for (name, (mean, sd)) in names.into_iter().zip(expected) {
            let found = ensemble.summaries(name).unwrap().last().unwrap();
            assert_near(found.mean, mean, 3.5 * sd / f64::from(RUNS).sqrt());
        }
    }
}

#[test]
fn a_paired_start_has_as_many_partnerships_with_concurrency() {
    // Pairs form at 2 for each single and end at 1 + 2 × 0.5, so half of the people are paired.
    let ron = r#"time: (end: 1), start: Paired, pairing: Activity(rates: 2), dissolution: 1,
        groups: [(name: "m", sex: Male, susceptible: 4000, removal: 0.5), (name: "f", sex: Female, susceptible: 4000, removal: 0.5)],
        concurrency: (eagerness: 0.5, keep_pairs: true)"#;
    let start = run_ron(ron, "run s.ron --observe pairs,concurrent")
        .table()
        .at(0.0);
    assert_near(start.last("pairs"), 2000.0, 3.5 * 1000_f64.sqrt());
    assert!(start.last("concurrent") > 0.03);
    let line = "run s.ron --set groups.infected=1000 --set dissolution.ii=inf --observe pairs_ii";
    assert_eq!(run_ron(ron, line).table().column("pairs_ii")[0], 0.0);
}

#[test]
fn notification_reaches_former_partners_within_its_look_back() {
    // Every pair ends at once, so a man's test at time t reaches his partner only if t < look_back.
    let ron = r#"time: (end: 30), dissolution: 1e9, concurrency: (eagerness: 0),
        groups: [(name: "m", sex: Male), (name: "f", sex: Female)], pairs: [(between: ("m", "f"), ii: 10000)],
        transitions: [(name: "test", from: "infected", to: "susceptible", rate: (male: 1, female: 0),
            partner: (from: "infected", to: "susceptible", probability: 0.8, look_back: 0.5))]"#;
    let missed = run_ron(ron, "run s.ron --observe infected.f")
        .table()
        .last("infected.f");
    assert_near(
        missed,
        10_000.0 * (1.0 - 0.8 * (1.0 - (-0.5_f64).exp())),
        3.5 * 46.5,
    );
}

#[test]
fn what_does_not_apply_to_people_says_so() {
    let refusals = [
        ("run concurrency --method leap", "concurren"),
        ("run concurrency --method mean-field", "concurren"),
        (
            "sweep concurrency --vary dissolution=1:2:2 --observe r0",
            "concurren",
        ),
        ("history luo-set1 --method leap", "exact"),
        ("history luo-set1 --set groups.susceptible=1e9", "counts"),
        ("run concurrency --set groups.susceptible=1e9", "people"),
    ];
    for (line, words) in refusals {
        let refused = run(line);
        assert!(
            refused.code != 0 && refused.err.contains(words),
            "{line}: {}",
            refused.err
        );
    }
    assert_eq!(
        run("check concurrency --format json").json()["r0"],
        Value::Null
    );
}
