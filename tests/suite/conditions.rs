//! Transitions that depend on a person's partner, or change that partner in one of several ways.

use crate::support::{assert_everywhere, run_ron};

/// Nobody pairs or parts. There are 1,000 susceptible singles, and 1,000 pairs with each of `ss` and `si`.
const STANDING: &str = r#"time: (end: 1), groups: [(name: "m", sex: Male, susceptible: 1000), (name: "f", sex: Female)],
    pairs: [(between: ("m", "f"), ss: 1000, si: 1000)],
    disease: (stages: [(name: "ill"), (name: "prep", immune: true), (name: "cured", immune: true)]),"#;

#[test]
fn only_those_who_meet_the_condition_change() {
    for (condition, eligible) in [
        ("when: Single", 1000.0),
        ("when: Paired", 3000.0),
        (r#"with_partner: "infected""#, 1000.0),
    ] {
        let ron = format!(
            r#"{STANDING} transitions: [(name: "offer", from: "susceptible", to: "prep", rate: 1, {condition})],"#
        );
        assert_everywhere(&ron, &[("stage.prep", eligible * (1.0 - (-1.0_f64).exp()))]);
        let campaign =
            ron.replace("rate: 1", "rate: 0") + r#"timeline: [(at: 0.5, apply: {"offer": 0.4})]"#;
        assert_everywhere(&campaign, &[("stage.prep", 0.4 * eligible)]);
    }
}

const CLAUSES: &str = r#"transitions: [(name: "test", from: "ill", to: "cured", rate: 1, partner: [
    (from: "susceptible", to: "prep", probability: 0.5), (from: ["susceptible", "ill"], to: "cured", probability: 0.3)])],"#;

#[test]
fn each_clause_takes_its_share_of_the_partners() {
    let ron = format!("{STANDING} {CLAUSES}");
    let tested = 1000.0 * (1.0 - (-1.0_f64).exp());
    assert_everywhere(
        &ron,
        &[
            ("stage.prep", 0.5 * tested),
            ("stage.cured.m", 0.3 * tested),
        ],
    );
    let campaign =
        ron.replace("rate: 1", "rate: 0") + r#"timeline: [(at: 0.5, apply: {"test": 1})]"#;
    assert_everywhere(
        &campaign,
        &[("stage.prep", 500.0), ("stage.cured.m", 300.0)],
    );
    let error = run_ron(&ron, "check s.ron --set transitions.test.partner.2=0.6").err;
    assert!(
        error.contains("sum to more than 1, for a partner who is susceptible"),
        "{error}"
    );
}

#[test]
fn transmission_may_depend_on_both_partners_groups() {
    let ron = r#"time: (end: 1), groups: [(name: "a"), (name: "b")], pairing: Activity(rates: 0, same_sex: true),
        pairs: [(between: ("a", "b"), si: 500, is: 500), (between: ("b", "b"), si: 500)],
        disease: (transmission: 2, transmission_factor: {"a": {"b": 0}, "b": {"a": 0.25}})"#;
    let infected = |rate: f64| 500.0 * (1.0 - (-rate).exp());
    assert_everywhere(
        ron,
        &[
            ("infections.a", infected(0.5)),
            ("infections.b", infected(2.0)),
        ],
    );
}
