//! Infection that comes from outside the population.

use crate::support::{assert_everywhere, assert_near, run_ron};

#[test]
fn recruits_and_replacements_arrive_in_their_stages() {
    let ron = r#"time: (end: 1), disease: (stages: [(name: "ill"), (name: "immune", immune: true)]), groups: [
        (name: "a", recruitment: 500, arrivals: {"ill": 0.1, "immune": 0.3}),
        (name: "b", susceptible: 1000, removal: 1, replace: true, arrivals: {"ill": 0.2})]"#;
    let replaced = 1000.0 * (1.0 - (-1.0_f64).exp());
    assert_everywhere(
        ron,
        &[
            ("infected.a", 50.0),
            ("stage.immune", 150.0),
            ("infected.b", 0.2 * replaced),
            ("imported", 250.0),
            ("infections", 0.0),
        ],
    );
    let error = run_ron(ron, "check s.ron --set groups.a.arrivals.ill=0.8").err;
    assert!(error.contains("`groups.a.arrivals` sum to 1.1"), "{error}");
}

const OPEN: &str = r#"time: (end: 1), groups: [(name: "all", susceptible: 1000, susceptibility: 0.5)],
    pairing: Activity(rates: 2, same_sex: true), dissolution: 1, disease: (outside: 0.8)"#;

#[test]
fn infection_from_outside_is_a_route_that_r0_leaves_out() {
    let infected = 1000.0 * (1.0 - (-0.4_f64).exp());
    assert_everywhere(
        OPEN,
        &[
            ("infections.outside", infected),
            ("infections", infected),
            ("infections.pair", 0.0),
        ],
    );
    let check = |outside: f64| {
        run_ron(OPEN, &format!("check s.ron --format json --set disease.transmission=9 --set disease.recovery=1 --set disease.outside={outside}")).json()
    };
    assert_near(
        check(0.8)["r0"].as_f64().unwrap(),
        check(0.0)["r0"].as_f64().unwrap(),
        1e-9,
    );
    assert!(
        check(0.8)["threshold_note"]
            .to_string()
            .contains("without the infection from outside")
    );
    let cases = run_ron(OPEN, "history s.ron").table().rows.len();
    assert_eq!(
        cases as f64,
        run_ron(OPEN, "run s.ron").table().last("infected")
    );
}
