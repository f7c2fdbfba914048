//! A `Paired` or `Endemic` start is what it says it is, or the user is told.

use crate::support::{Output, assert_near, mean_and_sd, project, run, run_in, run_ron};

fn case(line: &str) -> Output {
    run_in(&project("tests/cases"), line)
}

#[test]
fn overlaps_do_not_drift_from_a_paired_start_with_short_and_long_pairs() {
    let output = case(
        "ensemble unsettled.ron --runs 12 --until 40 --every 40 --observe concurrent --per-run",
    );
    assert_eq!(output.err, "");
    let table = output.table();
    let [(start, start_sd), (later, later_sd)] =
        [0.0, 40.0].map(|time| mean_and_sd(&table.at(time).column("concurrent")));
    assert_near(start, later, 3.5 * start_sd.hypot(later_sd) / 12_f64.sqrt());
    assert!(start > 0.155, "{start}");
}

#[test]
fn a_paired_start_that_cannot_settle_says_so() {
    let few = "--set groups.susceptible=20 --until 0.1";
    for (line, told) in [
        (
            format!("check unsettled.ron {few} --set dissolution.*.m1.f1=1e-4"),
            "may drift",
        ),
        (
            format!("ensemble unsettled.ron {few} --runs 3 --set dissolution.*.m1.f1=1e-4"),
            "may drift",
        ),
        (
            format!(
                "run unsettled.ron {few} --set dissolution=0 --set concurrency.keep_pairs=false"
            ),
            "never end",
        ),
    ] {
        let output = case(&line);
        assert!((output.out + &output.err).contains(told), "{line}");
    }
}

/// The share of women who are reached when every man's partners of the last half year are traced.
fn traced(at: f64, removal: f64) -> [f64; 2] {
    let ron = format!(
        r#"time: (end: {end}, sample_every: {end}), start: Paired, pairing: Activity(rates: 2), dissolution: 1,
        concurrency: (eagerness: 0), disease: (stages: [(name: "ill"), (name: "traced", immune: true)]),
        groups: [(name: "m", sex: Male, susceptible: 1000, removal: {removal}, replace: true),
            (name: "f", sex: Female, susceptible: 1000, removal: {removal}, replace: true)],
        transitions: [(name: "trace", from: "susceptible", to: "traced", rate: 0,
            partner: (from: "susceptible", to: "traced", probability: 1, look_back: 0.5))],
        timeline: [(at: {at}, apply: {{"trace": {{"m": 1}}}})]"#,
        end = at + 1e-6
    );
    let table = run_ron(&ron, "ensemble s.ron --runs 100 --observe stage.traced.f").table();
    [table.last("mean") / 1000.0, table.last("sd") / 10_000.0]
}

#[test]
fn former_partners_are_remembered_from_a_paired_start() {
    // A woman is missed if she is single, as a third are, and has been for half a year.
    let [share, standard_error] = traced(0.0, 0.0);
    assert_near(
        share,
        1.0 - (-2.0 * 0.5_f64).exp() / 3.0,
        4.0 * standard_error,
    );
    // Those who have died cannot be traced, at the start any more than later.
    let [start, later] = [0.0, 5.0].map(|at| traced(at, 0.5));
    assert_near(start[0], later[0], 4.0 * start[1].hypot(later[1]));
}

#[test]
fn the_endemic_level_below_the_threshold_is_zero() {
    let model = "notification --set start=Endemic --until 0.5";
    let vary = "--vary disease.transmission=0.1:10:4";
    let r0 = run(&format!("sweep {model} {vary} --observe r0"))
        .table()
        .column("mean");
    assert!(r0[0] < 1.0 && r0[3] > 1.0, "{r0:?}");
    for method in ["exact --runs 4", "mean-field"] {
        let table = run(&format!("sweep {model} {vary} --method {method}")).table();
        for (infected, r0) in table.column("mean").into_iter().zip(&r0) {
            assert!(
                if *r0 < 1.0 {
                    infected == 0.0
                } else {
                    infected > 0.0
                },
                "{infected} at r0 {r0}"
            );
        }
    }
    let model = format!("{model} --method mean-field");
    let compared = run(&format!("compare {model} --set-b disease.transmission=0.1")).table();
    assert_eq!(compared.last("mean_b"), 0.0);
    let ranked = run(&format!(
        "sensitivity {model} --vary disease.transmission=0.1:10 --samples 16"
    ));
    assert!(!ranked.err.contains("left out"), "{}", ranked.err);
    assert!(ranked.table().last("prcc") > 0.5);
}

#[test]
fn an_endemic_start_under_concurrency_is_where_a_long_run_settles() {
    // Under monogamy this infection dies out, so the mean field is of no help.
    let ron = r#"time: (end: 30, sample_every: 30), groups: [(name: "all", susceptible: 270, infected: 30)],
        pairing: Activity(rates: 1.5, same_sex: true), dissolution: 1.5, concurrency: (eagerness: 1, most: 4),
        disease: (transmission: 20, recovery: 1)"#;
    let case = |flags: &str| {
        let line = format!("ensemble s.ron --runs 40 --observe prevalence,infections {flags}");
        crate::support::run_ron(ron, &line)
    };
    let long = case("").table().at(30.0);
    let start = case("--set start=Endemic --until 0.1").table().at(0.0);
    let error = long.column("sd")[0] * (2.0 / 40.0_f64).sqrt();
    assert!(long.column("mean")[0] > 0.2 && start.column("mean")[1] == 0.0);
    crate::support::assert_near(start.column("mean")[0], long.column("mean")[0], 3.0 * error);
    let lost = case("--set start=Endemic --set concurrency.eagerness=0");
    assert!(
        lost.code == 1 && lost.err.contains("dies out"),
        "{}",
        lost.err
    );
}

#[test]
fn the_burn_in_of_a_concurrent_start_has_the_first_rates_throughout() {
    let start = |transmission: &str| {
        let ron = format!(
            r#"time: (end: 3), start: Endemic, groups: [(name: "all", susceptible: 270, infected: 30)],
            pairing: Activity(rates: 1.5, same_sex: true), dissolution: 1.5, concurrency: (eagerness: 1),
            disease: (transmission: {transmission}, recovery: 1)"#
        );
        crate::support::run_ron(&ron, "run s.ron --observe infected")
            .table()
            .column("infected")
    };
    let (steady, falling) = (start("20"), start(r#""20 * exp(-5 * t)""#));
    assert!(steady[0] > 50.0 && falling[0] == steady[0] && falling[100] < steady[100] / 2.0);
}
