//! Contacts whose mixing, or whose acts, depend on both parties' groups.

use crate::support::{assert_near, run_ron};

const GROUPS: &str = r#"time: (end: 3), method: MeanField, groups: [
    (name: "a", sex: Male, susceptible: 900, infected: 30), (name: "b", sex: Male, susceptible: 200),
    (name: "c", sex: Female, susceptible: 700), (name: "d", sex: Female, susceptible: 400)],"#;
const RATES: &str = r#"{"a": 4, "b": 30, "c": 6, "d": 15}"#;

/// Pairs of no duration are contacts too, and reach their preference through other code.
#[test]
fn a_preference_means_what_it_does_for_pairing() {
    for (preference, same_sex) in [
        ("Preferred(share: 0.6)", false),
        ("Odds(ratios: [[9, 1], [2, 4]])", false),
        ("Assortative(d: 0.7)", true),
    ] {
        let between = if same_sex {
            r#"("*", "*")"#
        } else {
            r#"("male", "female")"#
        };
        let pairs = format!(
            "{GROUPS} pairing: Activity(rates: {RATES}, same_sex: {same_sex}), preference: {preference}, dissolution: inf, disease: (at_formation: 0.1, recovery: 1)"
        );
        let contacts = format!(
            r#"{GROUPS} disease: (recovery: 1), contacts: [(name: "sex", between: {between}, single: {RATES}, infection: 0.1, preference: {preference})]"#
        );
        let figures = |ron: &str| {
            let random = run_ron(ron, "compare s.ron --observe infected.d")
                .table()
                .last("difference");
            [
                run_ron(ron, "run s.ron --observe infected.d")
                    .table()
                    .last("infected.d"),
                random,
                run_ron(ron, "check s.ron --format json").json()["r0"]
                    .as_f64()
                    .unwrap(),
            ]
        };
        let expected = figures(&pairs);
        for (found, expected) in figures(&contacts).into_iter().zip(expected) {
            assert_near(found, expected, 1e-5 * expected.abs());
        }
        for options in ["--method exact", "--method exact --set concurrency=On"] {
            let runs = |ron: &str| {
                run_ron(
                    ron,
                    &format!("ensemble s.ron {options} --runs 300 --every 3 --observe infected.d"),
                )
                .table()
            };
            let [a, b] = [runs(&pairs), runs(&contacts)];
            assert_near(
                a.last("mean"),
                b.last("mean"),
                4.0 * a.last("sd") * (2.0_f64 / 300.0).sqrt(),
            );
        }
    }
}

#[test]
fn a_grid_of_acts_has_its_sides_as_they_are_written() {
    // Only `a` is infected, and a woman has 4 contacts with its members in a unit of time.
    let ron = r#"time: (end: 1), method: MeanField, groups: [
        (name: "a", sex: Male, infected: 1000), (name: "c", sex: Female, susceptible: 500, susceptibility: 0.5), (name: "d", sex: Female, susceptible: 500)],
        contacts: [(name: "sex", between: (["d", "c"], "a"), single: 4, infection: 0.02, acts: [[30], [5]])]"#;
    let table = run_ron(ron, "run s.ron --observe prevalence.c,prevalence.d").table();
    let infected = |risk: f64, acts: i32| 1.0 - (-4.0 * (1.0 - (1.0 - risk).powi(acts))).exp();
    assert_near(table.last("prevalence.c"), infected(0.01, 5), 1e-7);
    assert_near(table.last("prevalence.d"), infected(0.02, 30), 1e-7);
    let scenario = pairlab::Scenario::from_ron(ron).unwrap();
    assert_eq!(
        pairlab::Scenario::from_ron(&scenario.to_ron()).unwrap(),
        scenario
    );
}
