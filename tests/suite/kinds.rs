//! Kinds of partnership, while nobody has two partners at once.

use pairlab::{Ensemble, Scenario};

use crate::support::{assert_near, run_ron};

const TWO_KINDS: &str = r#"time: (end: 10),
    groups: [(name: "men", sex: Male, susceptible: 4950, infected: 50),
             (name: "women", sex: Female, susceptible: 4950, infected: 50)],
    partnerships: [
        (name: "steady", pairing: Activity(rates: 0.3), dissolution: 0.25, transmission: 4),
        (name: "casual", pairing: Activity(rates: 12), dissolution: 12, at_formation: 0.2, becomes: {"steady": 0.5}),
    ],
    disease: (transmission: 10, recovery: 0.5),"#;

fn at_end(ron: &str, options: &str, names: &[&str]) -> Vec<f64> {
    let table = run_ron(
        ron,
        &format!("run s.ron {options} --observe {}", names.join(",")),
    )
    .table();
    names.iter().map(|name| table.last(name)).collect()
}

/// The values are those of a separate ODE.
#[test]
fn every_method_agrees_with_a_separate_model() {
    let names = [
        "infected",
        "pairs.steady",
        "pairs.casual",
        "infections.steady",
        "infections.casual",
    ];
    let truth = [7192.36, 3066.25, 947.206, 10664.7, 24068.8];
    for (method, within) in [("mean-field", 5e-6), ("exact", 0.1), ("leap", 0.1)] {
        for (found, truth) in at_end(TWO_KINDS, &format!("--method {method}"), &names)
            .into_iter()
            .zip(truth)
        {
            assert_near(found, truth, within * truth);
        }
    }
    let apart = at_end(
        TWO_KINDS,
        "--method mean-field --set partnerships.casual.becomes.steady=0",
        &names[..3],
    );
    for (found, truth) in apart.into_iter().zip([7999.16, 1840.38, 1580.10]) {
        assert_near(found, truth, 0.01);
    }
}

const GROUPS: &str = r#"time: (end: 3), disease: (transmission: 6, recovery: 0.5),
    groups: [(name: "a", sex: Male, susceptible: 60, infected: 9), (name: "b", sex: Male, susceptible: 30),
             (name: "c", sex: Female, susceptible: 50), (name: "d", sex: Female, susceptible: 40)],"#;

fn kind(share: f64) -> String {
    format!(
        r#"pairing: Activity(rates: {{"*": {}, "b": {}}}), dissolution: (ss: 2, si: 3, is: 3, ii: 1),
        preference: Odds(ratios: [[4, 1], [1, 3]])"#,
        2.0 * share,
        6.0 * share
    )
}

#[test]
fn one_named_kind_is_the_same_run_as_no_list() {
    let old = format!("{GROUPS} {}", kind(1.0));
    let new = format!(r#"{GROUPS} partnerships: [(name: "pair", {})]"#, kind(1.0));
    for options in [
        "",
        "--method mean-field",
        "--set start=Paired",
        "--set partnerships.pair.transmission=2 --set dissolution=1",
    ] {
        let [old, new] = [&old, &new].map(|ron| run_ron(ron, &format!("run s.ron {options}")).ok());
        assert_eq!(old, new, "{options}");
    }
}

#[test]
fn two_kinds_at_half_the_rate_have_the_law_of_one() {
    let one = format!("{GROUPS} {}", kind(1.0));
    let half = kind(0.5);
    let two = format!(
        r#"{GROUPS} partnerships: [(name: "x", {half}, becomes: {{"y": 3}}), (name: "y", {half})]"#
    );
    let names = ["infected", "pairs.b.d", "partners", "infections.pair"];
    let [one_runs, two_runs] = [&one, &two]
        .map(|ron| Ensemble::run(&Scenario::from_ron(ron).unwrap(), 400, &names).unwrap());
    for name in names {
        let [a, b] =
            [&one_runs, &two_runs].map(|runs| *runs.summaries(name).unwrap().last().unwrap());
        assert_near(a.mean, b.mean, 4.0 * a.sd.hypot(b.sd) / 20.0);
    }
    let [a, b] = [&one, &two].map(|ron| {
        run_ron(ron, "check s.ron --format json").json()["r0"]
            .as_f64()
            .unwrap()
    });
    assert_near(a, b, 1e-7);
}

#[test]
fn a_paired_start_has_settled_with_kinds_that_turn_into_each_other() {
    let options = "--method mean-field --set start=Paired --set partnerships.steady.becomes.casual=0.3 --observe pairs.steady";
    let pairs = run_ron(TWO_KINDS, &format!("run s.ron {options}"))
        .table()
        .column("pairs.steady");
    assert_near(pairs[0], pairs[100], 1e-4);
}

#[test]
fn a_kind_follows_the_disease_until_it_has_its_own_value() {
    let ron = format!(
        r#"{TWO_KINDS} method: MeanField, timeline: [(at: 1, set: {{"partnerships.at_formation": 0, "disease.transmission": 0}})]"#
    );
    let table = run_ron(
        &ron,
        "run s.ron --observe infections.casual,infections.steady",
    )
    .table();
    assert_near(
        table.last("infections.casual"),
        table.at(1.0).last("infections.casual"),
        1e-6,
    );
    assert!(table.last("infections.steady") > table.at(1.0).last("infections.steady") + 10.0);
}

#[test]
fn births_pairs_and_partner_clauses_may_name_a_kind() {
    let ron = r#"time: (end: 1), method: MeanField, groups: [(name: "m", sex: Male), (name: "f", sex: Female)],
        partnerships: [(name: "x"), (name: "y")], births: {"y": {"f": 2}},
        pairs: [(between: ("m", "f"), ii: 100), (between: ("m", "f"), kind: "y", ii: 10)],
        transitions: [(name: "test", from: "infected", to: "susceptible",
            partner: (from: "infected", to: "susceptible", probability: {"x": 1}))],
        timeline: [(at: 0.5, apply: {"test": {"m": 1}})]"#;
    let found = at_end(ron, "", &["singles.f", "pairs_ss.x", "pairs_si.y"]);
    assert_near(found[0], 20.0, 1e-9);
    assert_eq!(found[1..], [100.0, 10.0]);
    let mut scenario = Scenario::from_ron(ron).unwrap();
    scenario.set("partnerships.x.transmission.m", "2").unwrap();
    assert_eq!(Scenario::from_ron(&scenario.to_ron()).unwrap(), scenario);
}

#[test]
fn a_history_has_the_kinds_that_the_counts_have() {
    let history = run_ron(TWO_KINDS, "history s.ron --until 0.5 --what partnerships").ok();
    let standing = history
        .lines()
        .filter(|line| line.split(',').nth(1) == Some("") && line.ends_with("steady"));
    assert_eq!(
        [standing.count() as f64],
        *at_end(TWO_KINDS, "--until 0.5", &["pairs.steady"])
    );
    assert!(history.contains("casual,steady"));
}

#[test]
fn unknown_kinds_and_clashes_are_named() {
    for (from, to, message) in [
        (
            r#"{"steady": 0.5}"#,
            r#"{"stedy": 0.5}"#,
            "did you mean `steady`",
        ),
        (r#"{"steady": 0.5}"#, r#"{"casual": 0.5}"#, "into itself"),
        (
            r#"name: "women""#,
            r#"name: "steady""#,
            "both a kind of partnership and a group",
        ),
        (
            "rates: 12",
            "rates: 12, same_sex: true",
            "differ in `same_sex`",
        ),
        (
            "disease:",
            "dissolution: 1, disease:",
            "both `dissolution` and `partnerships`",
        ),
    ] {
        let error = run_ron(&TWO_KINDS.replace(from, to), "check s.ron").err;
        assert!(
            error.contains(message) && error.contains("s.ron:"),
            "{error}"
        );
    }
}
