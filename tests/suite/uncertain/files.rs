//! The fields `uncertain` and `draws` in a file.

use pairlab::Scenario;

use super::SURVEYED;
use crate::support::run_ron;

const BASE: &str = r#"time: (end: 1), constants: {"c": 1}, disease: (recovery: 1, mortality: {"a": 1}),
    groups: [(name: "a", infected: 10), (name: "b")]"#;

#[test]
fn ranges_and_draws_read_back_equal_and_leave_a_plain_run_alone() {
    let ron = format!(
        r#"{SURVEYED} draws: {{"constants.risk": [0.2, 0.3], "disease.recovery": [0.5, 0.7]}}"#
    );
    let scenario = Scenario::from_ron(&ron).unwrap();
    assert_eq!(Scenario::from_ron(&scenario.to_ron()).unwrap(), scenario);
    let certain = SURVEYED.split("uncertain:").next().unwrap();
    assert_eq!(
        run_ron(&ron, "run s.ron").ok(),
        run_ron(certain, "run s.ron").ok()
    );
}

#[test]
fn setting_a_path_makes_it_certain_and_no_other() {
    let after = |path: &str, value: &str| {
        let mut scenario = Scenario::from_ron(SURVEYED).unwrap();
        scenario
            .set_uncertain("preference.share", "Beta(low: 0.4, high: 0.8)")
            .unwrap();
        scenario.set(path, value).unwrap();
        let ron = scenario.to_ron();
        assert_eq!(Scenario::from_ron(&ron).unwrap(), scenario);
        ["Uniform", "LogNormal", "Beta", "Fixed"].map(|word| ron.contains(word))
    };
    assert_eq!(after("constants.risk", "0.3"), [false, true, true, false]);
    assert_eq!(
        after("disease", "(mortality: 0.1)"),
        [true, true, true, false]
    );
    assert_eq!(after("disease.recovery.low", "2"), [true, true, true, true]);
    assert_eq!(
        after("preference", "Assortative(d: 1)"),
        [true, true, false, false]
    );
}

#[test]
fn a_bad_range_gets_the_place_the_cause_and_the_fix() {
    for (field, cause) in [
        (
            r#"uncertain: {"disease.recovery": Normal(low: -1, high: 2)}"#,
            "outside its limits: `low` = -1 is negative",
        ),
        (
            r#"uncertain: {"disease.at_formation": Uniform(low: 0, high: 2)}"#,
            "a probability above 1",
        ),
        (
            r#"uncertain: {"constants.c": Uniform(low: 2, high: 1)}"#,
            "runs backwards",
        ),
        (
            r#"uncertain: {"constants.c": LogNormal(low: 0, high: 1)}"#,
            "no logarithm",
        ),
        (
            r#"uncertain: {"constants.c": Beta(low: 0.5, high: 1)}"#,
            "strictly between",
        ),
        (
            r#"uncertain: {"constants.c": Lognormal(low: 1, high: 2)}"#,
            "did you mean `LogNormal`",
        ),
        (
            r#"uncertain: {"constants.c": Normal(mean: 1, sd: 2)}"#,
            "has no field `mean`",
        ),
        (
            r#"uncertain: {"constants.c": [1, 2]}"#,
            "should be a distribution",
        ),
        (
            r#"uncertain: {"constants.d": Uniform(low: 1, high: 2)}"#,
            "has no `d`",
        ),
        (
            r#"uncertain: {"time.end": Uniform(low: 1, high: 2)}"#,
            "not one number",
        ),
        (
            r#"uncertain: {"disease.mortality": Uniform(low: 1, high: 2)}"#,
            "values that differ",
        ),
        (
            r#"uncertain: {"disease.recovery": Uniform(low: 1, high: 2), "disease.recovery.a": Uniform(low: 1, high: 2)}"#,
            "the same value",
        ),
        (
            r#"draws: {"constants.c": [1, 2], "disease.recovery": [1, 2, 3]}"#,
            "has 3 draws",
        ),
        (r#"draws: {"disease.recovery": [1, -2]}"#, "is negative"),
    ] {
        let refused = run_ron(&format!("{BASE},\n{field}"), "check s.ron");
        let is_clear = refused.err.contains(cause)
            && refused.err.contains("s.ron:3:")
            && refused.err.contains("fix:");
        assert!(refused.code == 2 && is_clear, "{field}: {}", refused.err);
    }
}

#[test]
fn check_lists_the_ranges_and_warns_of_one_that_the_timeline_ends() {
    let ron = format!(r#"{SURVEYED} timeline: [(at: 4, set: {{"disease.recovery": 2}})]"#);
    let said = run_ron(&ron, "check s.ron").ok();
    assert!(
        said.contains("constants.risk: uniform from 0.05 to 0.6"),
        "{said}"
    );
    assert!(said.contains("its range holds only until then"), "{said}");
}

#[test]
fn a_rate_that_varies_is_not_flattened_by_a_range() {
    let ron = SURVEYED.replace("recovery: 0.6", r#"recovery: "0.6 + t / 10""#);
    let refused = run_ron(&ron, "check s.ron");
    assert!(
        refused.code == 2 && refused.err.contains("varies with time"),
        "{}",
        refused.err
    );
}
