//! Formulas, transitions, contacts, campaigns and starts, against values worked out apart from them.

use pairlab::{Ensemble, Run, Scenario};

use crate::support::{assert_near, run, run_ron};

const PEOPLE: &str = r#"time: (end: 1), groups: [
    (name: "m", sex: Male, susceptible: 900, infected: 100), (name: "f", sex: Female, susceptible: 1000)],"#;

fn scenario(rest: &str) -> Scenario {
    Scenario::from_ron(&format!("{PEOPLE}\n{rest}")).unwrap_or_else(|error| panic!("{error}"))
}

fn at(scenario: &Scenario, time: f64, name: &str) -> f64 {
    let mut run = Run::new(scenario, 0);
    run.advance_to(time).unwrap();
    run.observe(name).unwrap()
}

/// The values come from a separate, naive implementation of the mean field.
#[test]
fn the_bundled_models_give_the_reference_values() {
    let references = [
        ("notification", 0.0, "prevalence", 0.030_000_5),
        ("notification", 11.0, "prevalence", 0.011_064),
        ("vaccination", 300.0, "prevalence", 0.401_980),
        ("vaccination", 300.0, "stage.vaccinated", 847.574),
        ("replacement", 500.0, "prevalence", 0.528_596),
        ("replacement", 500.0, "infections.pair", 81_571.9),
        ("replacement", 500.0, "infections.outside", 235_865.8),
        ("steady-and-casual", 500.0, "prevalence", 0.106_751),
        ("steady-and-casual", 500.0, "pairs", 2186.08),
        ("steady-and-casual", 500.0, "infections.pair", 18_553.2),
        ("steady-and-casual", 500.0, "infections.casual", 3148.0),
        ("two-strains", 10.0, "stage.sensitive", 4739.83),
        ("two-strains", 10.0, "stage.resistant", 3686.76),
        ("turnover", 10.0, "prevalence", 0.141_570),
        ("turnover", 10.0, "prevalence.f-high", 0.442_626),
        ("turnover", 10.0, "pairs.m-high.f-high", 139.587),
        ("turnover", 10.0, "stage.symptomatic", 171.344),
    ];
    for (name, time, observable, value) in references {
        let mut scenario = Scenario::load(name).unwrap();
        scenario.set("method", "MeanField").unwrap();
        // Half of the last digit of the shortest.
        assert_near(at(&scenario, time, observable), value, 5e-5 * value);
    }
}

#[test]
fn formulas_follow_the_usual_precedence() {
    let cases = [
        ("1 + 2 * 3", 7.0),
        ("(1 + 2) * 3", 9.0),
        ("2 ^ 3 ^ 2", 512.0),
        ("10 + -2 ^ 2", 6.0),
        ("24 / 4 / 2", 3.0),
        ("9 - 3 - 2", 4.0),
        ("max(1, min(a, 9)) * sqrt(4)", 10.0),
        ("exp(ln(b))", 6.0),
    ];
    for (formula, value) in cases {
        let mut scenario = scenario(r#"method: MeanField, constants: {"a": 5, "b": "a + 1"}"#);
        scenario.set("groups.f.infected", formula).unwrap();
        assert_near(at(&scenario, 0.0, "infected.f"), value, 1e-12);
    }
}

#[test]
fn a_constant_reaches_its_formulas_after_saving_and_on_the_timeline() {
    let first = scenario(
        r#"method: MeanField, constants: {"stay": 2}, disease: (recovery: "1 / stay"),
        timeline: [(at: 0.5, set: {"constants.stay": 0.25})]"#,
    );
    let mut saved = Scenario::from_ron(&first.to_ron()).unwrap();
    saved.set("constants.stay", "1").unwrap();
    assert_near(
        at(&saved, 1.0, "infected"),
        100.0 * (-0.5 - 2.0_f64).exp(),
        1e-4,
    );
}

#[test]
fn a_campaign_moves_its_share_in_every_method() {
    let mut scenario = scenario(
        r#"start: Paired, pairing: Activity(rates: 2), dissolution: 1,
        disease: (stages: [(name: "ill"), (name: "safe", immune: true)]),
        transitions: [(name: "vaccinate", from: "susceptible", to: "safe", rate: 0)],
        timeline: [(at: 0.5, apply: {"vaccinate": 0.6})]"#,
    );
    for method in ["Exact", "Leap", "MeanField"] {
        scenario.set("method", method).unwrap();
        let ensemble = Ensemble::run(&scenario, 100, &["stage.safe", "count.vaccinate"]).unwrap();
        for name in ["stage.safe", "count.vaccinate"] {
            let last = ensemble.summaries(name).unwrap().last().unwrap();
            assert_near(last.mean, 0.6 * 1900.0, 0.4 * last.sd + 1e-6);
        }
    }
}

#[test]
fn a_paired_start_is_settled_and_blind_to_infection() {
    // Two thirds are paired, and a tenth of the men infected.
    let mut scenario = scenario("start: Paired, pairing: Activity(rates: 2), dissolution: 1");
    assert_eq!(at(&scenario, 0.0, "pairs"), 667.0);
    assert_eq!(at(&scenario, 0.0, "infected"), 100.0);
    scenario.set("method", "MeanField").unwrap();
    assert_near(at(&scenario, 0.0, "pairs_is"), 200.0 / 3.0, 1e-4);
}

#[test]
fn an_endemic_start_stays_where_it_is_or_says_that_there_is_none() {
    let line = "run turnover --set start=Endemic --method mean-field --observe infected";
    let infected = run(line).table().column("infected");
    assert!(infected[0] > 1000.0);
    assert_near(*infected.last().unwrap(), infected[0], 1e-2);
    let none = run(&format!("{line} --set disease.recovery=9"));
    assert!(
        none.code != 0 && none.err.contains("no endemic equilibrium"),
        "{}",
        none.err
    );
}

#[test]
fn a_move_into_a_group_that_never_pairs_ends_the_pair() {
    let ron = r#"time: (end: 1), method: MeanField, pairs: [(between: ("m", "f"), ss: 100)],
        groups: [(name: "m", sex: Male), (name: "f", sex: Female), (name: "old", sex: Male, never_pairs: true)],
        moves: [(name: "retire", from: "m", to: "old", rate: 1)]"#;
    let scenario = Scenario::from_ron(ron).unwrap();
    assert_near(
        at(&scenario, 1.0, "singles.f"),
        100.0 * (1.0 - (-1.0_f64).exp()),
        1e-4,
    );
}

#[test]
fn the_last_of_the_most_groups_is_told_from_the_first() {
    let mut groups = Vec::new();
    for sex in ["Male", "Female"] {
        groups.extend((1..=128).map(|number| format!("(name: \"{sex}{number}\", sex: {sex})")));
    }
    let ron = format!(
        r#"time: (end: 1), groups: [{}], pairs: [(between: ("Male128", "Female128"), ss: 100)],
        dissolution: 50"#,
        groups.join(", ")
    );
    let mut scenario = Scenario::from_ron(&ron).unwrap();
    for method in ["Exact", "Leap", "MeanField"] {
        scenario.set("method", method).unwrap();
        assert_near(at(&scenario, 1.0, "singles.Female128"), 100.0, 1e-6);
    }
}

#[test]
fn bad_mechanisms_get_the_place_the_cause_and_the_fix() {
    let deep = format!("dissolution: \"{}1{}\"", "(".repeat(200), ")".repeat(200));
    let faults = [
        r#"transitions: [(name: "t", from: "infectd", to: "susceptible", rate: 1)]"#,
        r#"disease: (passes_on: {"a": 0.7, "b": 0.2}, stages: [(name: "a"), (name: "b")])"#,
        r#"moves: [(name: "t", from: "m", to: "f", rate: 1)]"#,
        r#"constants: {"a": "b + 1", "b": "2 * a"}"#,
        r#"constants: {"a": 1}, dissolution: "a - 2""#,
        r#"constants: {"acts": 1}, dissolution: "act * 2""#,
        r#"dissolution: "1 / 0 - 1 / 0""#,
        r#"timeline: [(at: 0.5, apply: {"vaccinate": 0.5})]"#,
        r#"contacts: [(name: "c", between: ("m", "women"), single: 1, infection: 0.5)]"#,
        "pairing: Activity(rates: 1), preference: Odds(ratios: [[0]])",
        "pairing: Activity(rates: 1), preference: Preferred(share: 1.5)",
        "concurrency: (eagerness: 0.5), method: MeanField",
        &deep,
    ];
    let messages = faults.map(|fault| {
        let refused = run_ron(&format!("{PEOPLE}\n{fault}"), "run s.ron");
        assert!(
            refused.code != 0 && refused.err.contains("s.ron:3:"),
            "{fault}: {}",
            refused.err
        );
        refused.err
    });
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn a_model_of_one_sex_need_not_name_it() {
    let read = |sexes: [&str; 2], pairing: &str| {
        Scenario::from_ron(&format!(
            r#"time: (end: 1), pairing: Activity(rates: 2{pairing}),
               groups: [(name: "a", susceptible: 9{}), (name: "b", infected: 1{})]"#,
            sexes[0], sexes[1]
        ))
    };
    let (male, same_sex) = (", sex: Male", ", same_sex: true");
    assert_eq!(
        read(["", ""], same_sex).unwrap(),
        read([male, male], same_sex).unwrap()
    );
    // Sexes that were only forgotten must not become a same-sex model.
    let forgotten = read(["", ""], "").unwrap_err().to_string();
    assert!(forgotten.contains("give each group a `sex`"), "{forgotten}");
    let one_missing = read([male, ""], same_sex).unwrap_err().to_string();
    assert!(one_missing.contains("needs `sex`"), "{one_missing}");
}

/// A third of those who are cured take a leaky vaccine, and keep it if they are infected again.
const VACCINE_AT_CURE: &str = r#"time: (end: 10), method: MeanField,
    groups: [(name: "men", susceptible: 9000, infected: 1000)],
    contacts: [(name: "casual", between: ("men", "men"), single: 10, infection: 0.5)],
    disease: (stages: [(name: "ill"), (name: "ill_vaccinated"),
        (name: "vaccinated", immune: true, susceptibility: 0.6, recovery: 0.25,
         on_infection: {"ill": "ill_vaccinated"})]),
    transitions: [(name: "cure", from: "ill", to: "susceptible", rate: "4 * 0.67"),
        (name: "vaccinate", from: "ill", to: "vaccinated", rate: "4 * 0.33"),
        (name: "cure_again", from: "ill_vaccinated", to: "vaccinated", rate: 4),
        (name: "wane", from: "ill_vaccinated", to: "ill", rate: 0.25)]"#;

/// The values come from the same equations, solved by scipy.
#[test]
fn a_vaccine_that_is_remembered_gives_the_reference_values() {
    let scenario = Scenario::from_ron(VACCINE_AT_CURE).unwrap();
    assert_near(at(&scenario, 10.0, "infected"), 755.762, 5e-3);
    assert_near(at(&scenario, 10.0, "stage.vaccinated"), 3089.08, 2e-2);
    assert_near(
        at(&scenario, 10.0, "stage.ill_vaccinated"),
        0.218_494 * 755.762,
        5e-3,
    );
    assert_eq!(Scenario::from_ron(&scenario.to_ron()).unwrap(), scenario);
}

/// Only the vaccinated can be infected here, and nobody recovers. So every infection must show in the
/// diverted stage, whatever its route and whichever engine makes it.
#[test]
fn on_infection_diverts_every_route_under_every_method() {
    let routes = [
        (
            "transmission: 5,",
            "pairing: Activity(rates: 3), dissolution: 2",
        ),
        (
            "at_formation: 0.9,",
            "pairing: Activity(rates: 3), dissolution: 2",
        ),
        (
            "at_formation: 0.9,",
            "pairing: Activity(rates: 3), dissolution: inf",
        ),
        (
            "",
            r#"contacts: [(name: "casual", between: ("m", "f"), single: 3, infection: 0.5)]"#,
        ),
        (
            "",
            r#"visits: [(clients: "m", visited: "f", single: 3, infection: 0.5)]"#,
        ),
    ];
    let engines = [
        "method: Exact",
        "method: Leap",
        "method: MeanField",
        "concurrency: (eagerness: 0.5)",
    ];
    for (disease, route) in routes {
        for engine in engines {
            let text = format!(
                r#"time: (end: 1), {engine}, {route},
                   groups: [(name: "m", sex: Male, infected: 200),
                            (name: "f", sex: Female, stages: {{"vaccinated": 300}})],
                   disease: ({disease} stages: [(name: "ill"), (name: "mild"),
                       (name: "vaccinated", immune: true, susceptibility: 0.5, on_infection: {{"ill": "mild"}})])"#
            );
            let scenario = Scenario::from_ron(&text).unwrap_or_else(|error| panic!("{error}"));
            let infections = at(&scenario, 1.0, "infections");
            assert!(infections > 20.0, "{text}");
            assert_near(at(&scenario, 1.0, "stage.mild"), infections, 1e-4);
            assert_near(at(&scenario, 1.0, "stage.ill"), 200.0, 1e-4);
        }
    }
}

#[test]
fn a_faulty_on_infection_is_refused_with_its_cause() {
    let written = r#"{"ill": "ill_vaccinated"}"#;
    let faults = [
        (written, r#"{"ill": "ill_vacinated"}"#, "`ill_vaccinated`"),
        (written, r#"{"ill": "susceptible"}"#, "not infected"),
        (written, r#"{"vaccinated": "ill"}"#, "not infected"),
        (
            written,
            r#"{"ill": "ill", "ill": "ill_vaccinated"}"#,
            "twice",
        ),
        (written, r#""ill_vaccinated""#, "a map"),
        (
            r#"(name: "ill")"#,
            r#"(name: "ill", on_infection: {})"#,
            "infected already",
        ),
    ];
    for (right, wrong, advice) in faults {
        let error = Scenario::from_ron(&VACCINE_AT_CURE.replace(right, wrong)).unwrap_err();
        assert!(error.to_string().contains(advice), "{wrong}: {error}");
    }
}
