//! Rates that vary with time.

use std::f64::consts::PI;

use pairlab::{Run, Scenario};

use crate::support::{assert_everywhere, folder, run_in, run_ron};

fn decay(people: u32, rate: &str) -> String {
    format!(
        "time: (start: 2000, end: 2002.25, sample_every: 0.25), groups: [(name: \"all\", infected: {people})],\ndisease: (recovery: \"{rate}\"),"
    )
}

#[test]
fn survival_follows_the_integral_of_the_hazard() {
    let pulse = 0.01 * PI.sqrt() * 50.0;
    for (rate, hazard) in [
        ("0.4 * (1 + sin(2 * pi * t))", 0.4 * (2.25 + 0.5 / PI)),
        ("interp(t, 2001, 0, 2002, 1)", 0.75),
        ("step(t, 2000, 0, 2001, 100, 2001.01, 0)", 1.0),
        ("50 * exp(-((t - 2001.7) / 0.01)^2)", pulse),
    ] {
        // The larger population is drawn by the sampler for large counts, and in real leaps.
        for people in [200, 20_000] {
            assert_everywhere(
                &decay(people, rate),
                &[("infected", f64::from(people) * f64::exp(-hazard))],
            );
        }
    }
}

const BUSY: &str = r#"time: (end: 2), constants: {"x": "interp(t, 0.5, 0, 1.5, 1)"},
    groups: [(name: "a", sex: Male, susceptible: 1500, infected: 500, recruitment: "400 * x"), (name: "b", sex: Male, susceptible: 1000),
             (name: "c", sex: Female, susceptible: 2000), (name: "d", sex: Female, susceptible: 1000, susceptibility: "2 - x")],
    pairing: Activity(rates: {"*": 1, "a": "3 * x"}), preference: Preferred(share: "x"), dissolution: 1, acceptance: (is: "1 - x / 2"),
    disease: (transmission: "2 + 2 * x", recovery: 0.3),
    transitions: [(name: "test", from: "infected", to: "susceptible", rate: 0.5, partner: (from: "infected", to: "susceptible", probability: "x"))],
    contacts: [(name: "casual", between: ("male", "female"), single: "4 * x", infection: "0.1 - 0.05 * x", acts: [[1, "1 + 3 * x"], [2, 1]],
                preference: Odds(ratios: [["1 + 9 * x", 1], [1, 1]]), balance: Geometric)],"#;

/// The reference has no `t`: it sets the constant a thousand times.
#[test]
fn every_sort_of_parameter_follows_its_trend_under_every_engine() {
    let entry = |step: u32| {
        format!(
            r#"(at: {}, set: {{"constants.x": {}}})"#,
            0.5 + f64::from(step) / 1000.0,
            ((f64::from(step) + 0.5) / 1000.0).min(1.0)
        )
    };
    let entries: Vec<String> = (0..=1000).map(entry).collect();
    let stepped = BUSY.replace(r#""interp(t, 0.5, 0, 1.5, 1)""#, "0")
        + &format!("timeline: [{}]", entries.join(","));
    let names = [
        "infections.casual.d",
        "infections.pair",
        "pairs.a.c",
        "population",
        "incidence",
    ];
    let table = run_ron(
        &stepped,
        &format!(
            "run s.ron --method mean-field --observe {}",
            names.join(",")
        ),
    )
    .table();
    assert_everywhere(BUSY, &names.map(|name| (name, table.last(name))));
}

#[test]
fn time_times_zero_is_the_same_run() {
    for method in ["exact", "leap", "mean-field"] {
        let run = |rate| run_ron(&decay(500, rate), &format!("run s.ron --method {method}")).ok();
        assert_eq!(run("0.5 + 0 * t"), run("0.5"));
    }
}

#[test]
fn sampling_and_the_end_do_not_change_a_run() {
    for (path, value) in [
        ("method", "Exact"),
        ("method", "Leap"),
        ("method", "MeanField"),
        ("concurrency", "On"),
    ] {
        let mut scenario = Scenario::from_ron(BUSY).unwrap();
        scenario.set(path, value).unwrap();
        let mut straight = Run::new(&scenario, 3);
        straight.advance_to(2.0).unwrap();
        scenario.set("time.end", "0.7").unwrap();
        let mut halting = Run::new(&scenario, 3);
        for step in 0..=500 {
            halting.advance_to(f64::from(step) / 250.0).unwrap();
        }
        assert_eq!(
            halting.observe("events").unwrap(),
            straight.observe("events").unwrap(),
            "{value}"
        );
    }
}

#[test]
fn an_edit_may_begin_a_trend_or_end_it() {
    let ron = decay(1000, "0")
        + r#"timeline: [(at: 2001, set: {"disease.recovery": "t - 2001"}), (at: 2002, set: {"disease.recovery": 0})]"#;
    assert_everywhere(&ron, &[("infected", 1000.0 * f64::exp(-0.5))]);
}

#[test]
fn a_series_from_a_table_is_held_by_the_scenario() {
    let ron = decay(1000, "interp(t, 'cover.csv', 'treated')");
    let table = b"year,tested,treated\n2002,1,100%\n2001,1,0%\n";
    let files = folder(&[("s.ron", ron.as_bytes()), ("cover.csv", table)]);
    let scenario = Scenario::load(files.path().join("s.ron")).unwrap();
    assert_eq!(
        scenario,
        Scenario::from_ron(&decay(1000, "interp(t, 2001, 0, 2002, 1)")).unwrap()
    );
    let check = run_in(files.path(), "check s.ron").ok();
    assert!(
        check.contains("▁▁▂")
            && check.contains("from 0 at 2000 to 1 at 2002.25")
            && check.contains("as they are at time 2000"),
        "{check}"
    );
}

#[test]
fn a_constant_named_t_wins() {
    assert_everywhere(
        &(decay(100, "t") + r#"constants: {"t": 0.4}"#),
        &[("infected", 100.0 * f64::exp(-0.9))],
    );
}

#[test]
fn faults_name_their_line_and_time() {
    for (ron, message) in [
        (
            decay(9, "interp(t, 2002, 0, 2001, 1)"),
            "out of order: 2001 comes after 2002",
        ),
        (decay(9, "2001.5 - t"), "is negative from time 2001.5 on"),
        (
            decay(9, "1 - 2 * exp(-((t - 2001) / 0.001)^2)"),
            "is negative from time 2000.999 on",
        ),
        (
            decay(9, "0") + r#"pairs: [], timeline: [(at: "t", set: {})]"#,
            "depends on `t`",
        ),
        (
            decay(9, "0").replace("groups: [(", "\ngroups: [(susceptible: \"t\", "),
            "cannot vary with time",
        ),
    ] {
        let error = run_ron(&ron, "check s.ron").err;
        assert!(
            error.contains(message) && error.contains("s.ron:2"),
            "{error}"
        );
    }
    let mut run = Run::new(&Scenario::from_ron(&decay(9, "2010 - t")).unwrap(), 0);
    let error = run.advance_to(2020.0).unwrap_err().to_string();
    assert!(error.contains("is negative from time 2010 on"), "{error}");
}

#[test]
fn the_mean_field_goes_on_when_a_rate_rises_from_zero_late_in_a_run() {
    for rise in [
        "interp(t, 2004, 0, 2015, 0.4)",
        "step(t, 1985, 0, 2004, 0.4)",
    ] {
        let line = format!(
            "run hiv-decades --method mean-field --set 'constants.treatment={rise}' --observe coverage"
        );
        // Treatment starts at 0.4 a year or more, and stops at 0.1.
        let coverage = crate::support::run(&line).table().last("coverage");
        assert!((0.7..0.9).contains(&coverage), "{coverage}");
    }
}

#[test]
fn a_fit_does_not_flatten_a_trend() {
    let error =
        crate::support::run("fit hiv-decades --free constants.treatment --target prevalence=0.1")
            .err;
    assert!(
        error.contains("varies with time") && error.contains("free a constant"),
        "{error}"
    );
}
