//! `Targets` pairing: runs must have the statistics that were asked for.

use pairlab::{Run, Scenario};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{assert_near, run_ron};

/// The averages of some observables, over a run of 20 years that starts with pairing settled.
fn averages<const N: usize>(fields: &str, names: [&str; N]) -> [f64; N] {
    let scenario = Scenario::from_ron(&format!("time: (end: 20), start: Paired, {fields}"))
        .unwrap_or_else(|error| panic!("{fields}\n{error}"));
    assert_eq!(Scenario::from_ron(&scenario.to_ron()).unwrap(), scenario);
    let mut run = Run::new(&scenario, 0);
    let mut means = [0.0; N];
    for year in 1..=20 {
        run.advance_to(year.into()).unwrap();
        for (mean, name) in means.iter_mut().zip(names) {
            *mean += run.observe(name).unwrap() / 20.0;
        }
    }
    means
}

/// With 5,000 people and 20 looks, a share has a standard error of 0.002 to 0.003.
fn assert_shares<const N: usize>(found: [f64; N], wanted: [f64; N]) {
    for (found, wanted) in found.into_iter().zip(wanted) {
        assert_near(found, wanted, 0.012 * wanted.max(0.5) / 0.5);
    }
}

const ALL: &str = r#"groups: [(name: "all", susceptible: 5000)]"#;

#[test]
fn the_degree_distribution_is_that_of_the_closed_form() {
    let fields = format!(
        "{ALL}, pairing: Targets(mean_degree: 0.8, concurrent: 0.1, same_sex: true), dissolution: 1"
    );
    assert_shares(
        averages(&fields, ["degree.0", "degree.1", "degree.2", "degree.3"]),
        [0.3626, 0.5374, 0.0572, 0.0283],
    );
    let check = run_ron(&format!("time: (end: 2), {fields}"), "check s.ron").ok();
    assert!(
        check.contains("at the rate 1.48202")
            && check.contains("0.144 times")
            && check.contains("not at its targets"),
        "{check}"
    );
}

#[test]
fn random_feasible_targets_are_met_despite_removal() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..6 {
        let mean: f64 = random.random_range(0.2..1.6);
        let concurrent = random.random_range((mean - 0.9).max(0.05) / 2.0..mean / 2.2);
        let [removal, dissolution] = [random.random_range(0.0..0.5), random.random_range(1.0..3.0)];
        let fields = format!(
            r#"groups: [(name: "m", sex: Male, susceptible: 2500, removal: {removal}, replace: true), (name: "f", sex: Female, susceptible: 2500)],
            pairing: Targets(mean_degree: {mean}, concurrent: {concurrent}), dissolution: {dissolution}"#
        );
        assert_shares(
            averages(&fields, ["mean_degree", "concurrent"]),
            [mean, concurrent],
        );
    }
}

#[test]
fn targets_by_group_are_met_beside_another_kind() {
    let fields = r#"groups: [(name: "a", susceptible: 5000), (name: "b", susceptible: 5000, removal: 0.1, replace: true)],
        partnerships: [
            (name: "main", pairing: Targets(mean_degree: 0.4, concurrent: 0, same_sex: true), dissolution: 1, alongside: {"casual": 0.5}),
            (name: "casual", pairing: Targets(mean_degree: {"a": 0.3, "b": 0.9}, concurrent: {"b": 0.3}, same_sex: true),
             preference: Preferred(share: 0.5), dissolution: [[1, 2], [2, 4]], alongside: {"main": 0.4}, becomes: {"main": 0.3}, most: 4),
        ]"#;
    let names = [
        "mean_degree.main.a",
        "mean_degree.main.b",
        "mean_degree.casual.a",
        "mean_degree.casual.b",
        "concurrent.casual.b",
    ];
    assert_shares(averages(fields, names), [0.4, 0.4, 0.3, 0.9, 0.3]);
}

#[test]
fn without_concurrency_the_mean_field_meets_them_and_follows_an_edit() {
    let ron = format!(
        r#"time: (end: 30), method: MeanField, start: Paired, {ALL}, dissolution: 2,
        pairing: Targets(mean_degree: 0.6, concurrent: 0, same_sex: true), timeline: [(at: 1, set: {{"pairing.mean_degree": 0.3}})]"#
    );
    let degrees = run_ron(&ron, "run s.ron --observe mean_degree")
        .table()
        .column("mean_degree");
    assert_near(degrees[0], 0.6, 1e-7);
    assert_near(degrees[100], 0.3, 1e-7);
}

#[test]
fn impossible_targets_get_the_feasible_range() {
    let sexes = r#"groups: [(name: "m", sex: Male, susceptible: 100), (name: "f", sex: Female, susceptible: 200)]"#;
    let barred = r#"partnerships: [(name: "x", pairing: Targets(mean_degree: 0.7, concurrent: 0, same_sex: true), dissolution: 1),
        (name: "y", pairing: Targets(mean_degree: 0.7, concurrent: 0, same_sex: true), dissolution: 1)]"#;
    for (groups, pairing, message) in [
        (
            ALL,
            "pairing: Targets(mean_degree: 0.8, concurrent: 0.5, same_sex: true)",
            "between 0 and 0.4",
        ),
        (
            ALL,
            "pairing: Targets(mean_degree: 1.5, concurrent: 0, same_sex: true)",
            "and 0.75",
        ),
        (
            sexes,
            "pairing: Targets(mean_degree: 0.8)",
            "from 0.396 to 0.404",
        ),
        (ALL, barred, "out of reach"),
    ] {
        let error = run_ron(
            &format!("time: (end: 1), {groups},\n{pairing}"),
            "check s.ron",
        )
        .err;
        assert!(
            error.contains(message) && error.contains("s.ron:2"),
            "{error}"
        );
    }
}

#[test]
fn the_worked_epimodel_example_has_the_statistics_that_it_was_made_from() {
    let page = std::fs::read_to_string(crate::support::project("docs/epimodel.md")).unwrap();
    let ron = page.split("```").nth(1).unwrap().trim_start_matches("ron");
    let table = run_ron(
        ron,
        "run s.ron --until 5000 --observe pairs,pairs.young.young,pairs.old.old,concurrent",
    )
    .table();
    let mean = |name| crate::support::mean_and_sd(&table.column(name)).0;
    // A hundred durations leave each mean with a standard error under 1.5%.
    let within = mean("pairs.young.young") + mean("pairs.old.old");
    for (found, target) in [
        (mean("pairs"), 400.0),
        (within, 300.0),
        (1000.0 * mean("concurrent"), 150.0),
    ] {
        assert!(
            (found / target - 1.0).abs() < 0.045,
            "{found} against {target}"
        );
    }
}
