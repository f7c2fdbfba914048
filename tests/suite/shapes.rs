//! Stages whose durations are gamma times.

use crate::support::{assert_everywhere, assert_near, run, run_ron};

/// The chance that a gamma time of this shape and mean is longer than `time`.
fn survival(shape: u32, mean: f64, time: f64) -> f64 {
    let events = f64::from(shape) * time / mean;
    let terms = (0..shape).scan((-events).exp(), |term, count| {
        Some(std::mem::replace(
            term,
            *term * events / f64::from(count + 1),
        ))
    });
    terms.sum()
}

fn course(stage: &str) -> String {
    format!(
        r#"time: (end: 1.5), groups: [(name: "all", infected: 1000)], pairing: Activity(rates: 3, same_sex: true), dissolution: 2,
        disease: (stages: [(name: "first", {stage}), (name: "second")]),"#
    )
}

#[test]
fn a_sojourn_is_a_gamma_time_and_other_ways_out_apply_throughout() {
    let staying = 1000.0 * survival(4, 2.0, 1.5);
    assert_everywhere(
        &course("shape: 4, progression: 0.5"),
        &[("stage.first", staying), ("stage.second", 1000.0 - staying)],
    );
    assert_everywhere(
        &course("shape: 4, recovery: 0.5"),
        &[("susceptible", 1000.0 - staying), ("stage.second", 0.0)],
    );
    assert_everywhere(
        &course("shape: 4, progression: 0.5, recovery: 0.2"),
        &[("stage.first", staying * f64::exp(-0.3))],
    );
    // A rate that varies changes the clock: this one has the integral 0.75 by the end too.
    assert_everywhere(
        &course(r#"shape: 4, progression: "t / 1.5""#),
        &[("stage.first", staying)],
    );
    let restarting = course("shape: 4, progression: 0.5")
        + r#"transitions: [(name: "idle", from: "first", to: "first", rate: 9)]"#;
    assert_everywhere(&restarting, &[("stage.first", staying)]);
}

#[test]
fn shape_one_is_the_same_run() {
    assert_eq!(
        run("run stages --until 2 --set disease.stages.shape=1").ok(),
        run("run stages --until 2").ok()
    );
}

#[test]
fn the_parts_are_hidden_from_a_history_and_counted_by_the_threshold() {
    let ron = r#"time: (end: 3), groups: [(name: "all", susceptible: 490, infected: 10)],
        contacts: [(name: "sex", between: ("all", "all"), single: 4, infection: 0.5)],
        disease: (stages: [(name: "ill", recovery: 1, shape: 2)])"#;
    let check = run_ron(ron, "check s.ron --format json").json();
    assert_near(check["r0"].as_f64().unwrap(), 2.0, 1e-8);
    // The Euler-Lotka equation is r = 2 (1 − (2/(2 + r))²).
    assert_near(
        check["growth_rate"].as_f64().unwrap(),
        5.0_f64.sqrt() - 1.0,
        1e-8,
    );
    let cases = run_ron(ron, "history s.ron").table().rows.len();
    assert_eq!(
        cases as f64,
        10.0 + run_ron(ron, "run s.ron").table().last("infections")
    );
    assert!(
        run_ron(ron, "check s.ron --set disease.stages.ill.shape=2.5")
            .err
            .contains("is not a shape")
    );
}

/// The values are those of a separate ODE.
#[test]
fn a_long_epidemic_with_a_trend_a_shape_and_acts_agrees_with_a_separate_model() {
    let ron = r#"time: (start: 1985, end: 2020, sample_every: 1), method: MeanField,
        constants: {"risk": 0.0015, "condoms": "interp(t, 1995, 0, 2010, 0.6)"},
        groups: [(name: "m-low", sex: Male, susceptible: 80000), (name: "m-high", sex: Male, susceptible: 19900, infected: 100),
                 (name: "f-low", sex: Female, susceptible: 90000), (name: "f-high", sex: Female, susceptible: 9900, infected: 100)],
        contacts: [(name: "sex", between: ("male", "female"), single: {"m-low": 0.5, "m-high": 6, "f-low": 0.5, "f-high": 12},
            preference: Preferred(share: 0.4), infection: "risk * (1 - 0.8 * condoms)", acts: [[200, 30], [50, 15]])],
        disease: (stages: [(name: "acute", infectiousness: 26, progression: 4), (name: "chronic", progression: 0.125, shape: 4),
                           (name: "late", infectiousness: 7, mortality: 0.5)])"#.replace(", sex:", ", removal: 0.03, replace: true, sex:");
    let table = |options: &str| {
        run_ron(
            &ron,
            &format!("run s.ron --observe prevalence,prevalence.f-high,stage.chronic {options}"),
        )
        .table()
    };
    let [gamma, exponential] = [table(""), table("--set disease.stages.chronic.shape=1")];
    for (year, truths, plain) in [
        (1995.0, [0.124_711, 0.573_064, 21999.3], 0.158_406),
        (2020.0, [0.210_663, 0.589_367, 33351.8], 0.207_802),
    ] {
        for (found, truth) in gamma.at(year).rows[0][1..].iter().zip(truths) {
            assert_near(*found, truth, 5e-6 * truth);
        }
        assert_near(exponential.at(year).last("prevalence"), plain, 1e-6);
    }
}
