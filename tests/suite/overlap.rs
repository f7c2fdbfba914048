//! Overlapping partnerships of several kinds.

use pairlab::{Ensemble, Run, Scenario};

use crate::support::{assert_near, run_ron};

const MAIN_AND_CASUAL: &str = r#"time: (end: 5, sample_every: 5), groups: [(name: "men", susceptible: 950, infected: 50)],
    partnerships: [
        (name: "main", pairing: Activity(rates: 0.4, same_sex: true), dissolution: 0.26, transmission: 3, alongside: {"casual": 0.5}),
        (name: "casual", pairing: Activity(rates: 2, same_sex: true), dissolution: 2, transmission: 1.5,
         most: 3, alongside: {"main": 0.4, "casual": 0.7}),
    ],
    disease: (recovery: 0.4),"#;

/// The means and standard deviations are those of 4,000 runs of a separate simulator.
#[test]
fn main_and_casual_partners_agree_with_a_separate_simulator() {
    let truth = [
        ("pairs.main", 244.1, 11.0),
        ("pairs.casual", 295.0, 16.3),
        ("concurrent", 0.2488, 0.0175),
        ("infected", 294.4, 43.2),
        ("infections.main", 188.7, 28.6),
        ("infections.casual", 336.0, 50.2),
    ];
    let scenario = Scenario::from_ron(MAIN_AND_CASUAL).unwrap();
    let runs = Ensemble::run(&scenario, 400, &truth.map(|(name, ..)| name)).unwrap();
    for (name, mean, sd) in truth {
        let found = &runs.summaries(name).unwrap()[1];
        assert_near(
            found.mean,
            mean,
            4.0 * sd * (1.0 / 400.0 + 1.0 / 4000.0_f64).sqrt(),
        );
        assert_near(found.sd, sd, 0.15 * sd);
    }
    assert_eq!(Scenario::from_ron(&scenario.to_ron()).unwrap(), scenario);
}

#[test]
fn one_named_kind_is_the_same_run_as_concurrency() {
    let shared = r#"time: (end: 3), start: Paired, disease: (transmission: 4, recovery: 1),
        groups: [(name: "m", sex: Male, susceptible: 90, infected: 10), (name: "f", sex: Female, susceptible: 100)],"#;
    let kind = "pairing: Activity(rates: 2), dissolution: 1";
    let old =
        format!("{shared} {kind}, concurrency: (eagerness: [0.3, 1], most: 4, keep_pairs: false)");
    let new = format!(
        r#"{shared} partnerships: [(name: "pair", {kind}, alongside: {{"pair": [0.3, 1]}}, most: 4)]"#
    );
    assert_eq!(
        run_ron(&old, "run s.ron").ok(),
        run_ron(&new, "run s.ron").ok()
    );
}

#[test]
fn people_add_up_and_nobody_holds_what_is_barred_through_turnover_and_edits() {
    let ron = MAIN_AND_CASUAL
        .replace("infected: 50", "infected: 50, removal: 0.3, replace: true")
        .replace("most: 3", r#"becomes: {"main": 1}, most: 3"#)
        + r#"start: Paired, timeline: [(at: 2, set: {"partnerships.casual.alongside.casual": [0.2, 3, 1]})]"#;
    let mut run = Run::new(&Scenario::from_ron(&ron).unwrap(), 0);
    for step in 0..50 {
        run.advance_to(f64::from(step) / 10.0).unwrap();
        let value = |name: &str| run.observe(name).unwrap();
        let share = |degree: u32| value(&format!("degree.{degree}"));
        assert_near((0..=4).map(share).sum(), 1.0, 1e-12);
        assert_near(
            (0..=4).map(|it| f64::from(it) * share(it)).sum(),
            value("pairs") / 500.0,
            1e-12,
        );
        assert_near(share(0), value("singles") / 1000.0, 1e-12);
        assert_eq!(
            [value("concurrent.main"), value("degree.4.casual")],
            [0.0; 2]
        );
    }
}

#[test]
fn the_counts_hold_the_model_once_nobody_can_have_two() {
    let error = run_ron(MAIN_AND_CASUAL, "run s.ron --method mean-field").err;
    assert!(error.contains("--set concurrency=None"), "{error}");
    for setting in ["concurrency=None", "partnerships.alongside=0"] {
        run_ron(
            MAIN_AND_CASUAL,
            &format!("run s.ron --set {setting} --method mean-field"),
        )
        .ok();
    }
    let late = format!(
        r#"{MAIN_AND_CASUAL} timeline: [(at: 1, set: {{"partnerships.main.alongside.casual": 1}})]"#
    );
    let error = run_ron(&late, "run s.ron --set partnerships.alongside=0").err;
    assert!(error.contains("cannot begin to overlap"), "{error}");
}
