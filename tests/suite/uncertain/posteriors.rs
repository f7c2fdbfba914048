//! Posteriors, against grids over the exact likelihood and against closed forms.

use std::fs;

use tempfile::TempDir;

use super::SURVEYED;
use crate::support::{Output, assert_near, folder, mean_and_sd, run, run_in, run_ron};

fn cases() -> TempDir {
    folder(&[
        ("surveyed.ron", SURVEYED.as_bytes()),
        (
            "surveyed.csv",
            include_bytes!("../../cases/uncertain/surveyed.csv"),
        ),
        (
            "village.ron",
            include_bytes!("../../cases/uncertain/village.ron"),
        ),
        (
            "village.csv",
            include_bytes!("../../cases/uncertain/village.csv"),
        ),
    ])
}

/// Each row's `low`, `middle` and `high` must meet `expected` to a tenth of its interval's width.
#[track_caller]
fn assert_meets(output: Output, middle: &str, expected: &[[f64; 3]]) {
    let table = output.table();
    assert_eq!(table.rows.len(), expected.len());
    for (row, expected) in expected.iter().enumerate() {
        for (name, &value) in ["low", middle, "high"].into_iter().zip(expected) {
            assert_near(
                table.column(name)[row],
                value,
                (expected[2] - expected[0]) / 10.0,
            );
        }
    }
}

#[test]
fn a_survey_of_many_people_gets_the_mean_fields_posterior_and_the_verdict_carries_it() {
    let home = cases();
    let fitted = run_in(
        home.path(),
        "fit surveyed.ron --data surveyed.csv --save surveyed.ron",
    );
    assert!(
        fitted.err.contains("the mean field's, since chance"),
        "{}",
        fitted.err
    );
    assert_meets(
        fitted,
        "estimate",
        &[[0.174, 0.231, 0.313], [0.292, 0.514, 0.834]],
    );
    let verdict = run_in(
        home.path(),
        "compare surveyed.ron --uncertain --observe prevalence",
    );
    assert_meets(verdict, "difference", &[[-0.0473, -0.0383, -0.0262]]);

    let saved = fs::read_to_string(home.path().join("surveyed.ron")).unwrap();
    let is_fitted = |line: &str| line.starts_with("constants") || line.starts_with("disease");
    for line in SURVEYED.lines().filter(|line| !is_fitted(line)) {
        assert!(saved.contains(line), "{line} is lost from {saved}");
    }
    // The priors are kept, so fitting again does not count the data twice.
    let again = run_in(home.path(), "fit surveyed.ron");
    assert_meets(
        again,
        "estimate",
        &[[0.174, 0.231, 0.313], [0.292, 0.514, 0.834]],
    );
}

#[test]
fn a_village_gets_the_chains_own_posterior_unless_the_mean_field_is_asked_for() {
    let home = cases();
    let fit = |flags: &str| {
        run_in(
            home.path(),
            &format!("fit village.ron --data village.csv {flags}"),
        )
    };
    let fitted = fit("--plot fit.svg --threads 1");
    assert!(fitted.err.contains("particle filter") && fitted.err.contains("effective draws"));
    assert_eq!(fitted.out, fit("--threads 3").ok());
    assert_meets(fitted, "estimate", &[[1.547, 1.967, 2.448]]);
    assert_meets(
        fit("--method mean-field"),
        "estimate",
        &[[1.635, 1.766, 1.917]],
    );
    let picture = fs::read_to_string(home.path().join("fit.svg")).unwrap();
    assert!(
        [">data<", ">prior<", ">posterior<", "fitted model"]
            .iter()
            .all(|it| picture.contains(it))
    );
}

/// A model whose `infected` stays at the constant `level`, which has this prior.
fn steady(prior: &str, values: &[f64], sd: &str) -> String {
    let datum = |(at, value): (usize, &f64)| {
        format!(
            r#"(time: {}, observable: "infected", value: {value}{sd})"#,
            at + 1
        )
    };
    let data: Vec<String> = values.iter().enumerate().map(datum).collect();
    format!(
        r#"time: (end: 9), method: MeanField, constants: {{"level": 50, "idle": 1}},
        groups: [(name: "all", infected: "level")], data: [{}],
        uncertain: {{"constants.level": {prior}, "constants.idle": Uniform(low: 0, high: 2)}}"#,
        data.join(", ")
    )
}

#[test]
fn an_sd_that_is_not_stated_gives_students_interval() {
    let values = [48.5, 53.1, 50.2, 46.9, 51.7, 52.4];
    let (mean, sd) = mean_and_sd(&values);
    let reach = 2.5706 * sd / 6.0_f64.sqrt();
    let fitted = run_ron(
        &steady("Uniform(low: 20, high: 80)", &values, ""),
        "fit s.ron --method mean-field",
    );
    assert!(
        fitted
            .err
            .contains("next to nothing about `constants.idle`"),
        "{}",
        fitted.err
    );
    assert!(!fitted.err.contains("conflict") && !fitted.err.contains("about `constants.level`"));
    assert_meets(
        fitted,
        "estimate",
        &[[mean - reach, mean, mean + reach], [0.05, 1.0, 1.95]],
    );
}

#[test]
fn a_conflict_with_a_prior_is_named_and_hopeless_data_fail() {
    for prior in ["Normal(low: 30, high: 45)", "Uniform(low: 20, high: 48)"] {
        let fitted = run_ron(&steady(prior, &[50.0], ", sd: 1"), "fit s.ron");
        let is_named = fitted
            .err
            .contains("conflict with the prior of `constants.level`");
        assert!(fitted.code == 0 && is_named, "{}", fitted.err);
    }
    let ron = steady("Uniform(low: 1, high: 20)", &[50.0], ", sd: 1");
    let home = folder(&[("s.ron", ron.as_bytes())]);
    let hopeless = run_in(home.path(), "fit s.ron --save out.ron");
    let cause =
        "no draw can explain the data: the best gives 20 for `infected` at time 1, against 50";
    assert!(
        hopeless.code == 1 && hopeless.err.contains(cause),
        "{}",
        hopeless.err
    );
    assert!(!home.path().join("out.ron").exists());
}

#[test]
fn invalid_draws_are_reported_and_a_fit_that_is_cut_short_fails() {
    let some = run_ron(
        &steady("Uniform(low: -60, high: 60)", &[50.0], ", sd: 2"),
        "fit s.ron",
    );
    assert!(
        some.code == 0 && some.err.contains("draws make the model invalid"),
        "{}",
        some.err
    );
    let all = run_ron(
        &steady("Uniform(low: -60, high: -6)", &[50.0], ", sd: 2"),
        "fit s.ron",
    );
    assert!(
        all.code == 1 && all.err.contains("no draw can be run"),
        "{}",
        all.err
    );
    let hurried = run_in(
        cases().path(),
        "fit village.ron --data village.csv --budget 1e-6",
    );
    assert!(
        hurried.code == 1 && hurried.err.contains("ran out"),
        "{}",
        hurried.err
    );
    let nothing = run("fit outbreak");
    assert!(
        nothing.code == 2 && nothing.err.contains("--free"),
        "{}",
        nothing.err
    );
}

#[test]
fn free_paths_are_saved_with_their_correlation() {
    // The level is a + b and its later value is a, so the two estimates have a correlation of -0.995.
    let ron = r#"time: (end: 2), method: MeanField, constants: {"a": 50, "b": 50},
        groups: [(name: "x", infected: "a"), (name: "y", infected: "b")],
        data: [(time: 1, observable: "infected", value: 100, sd: 0.5),
            (time: 1, observable: "infected.x", value: 40, sd: 5)]"#;
    let home = folder(&[("s.ron", ron.as_bytes())]);
    run_in(
        home.path(),
        "fit s.ron --free constants.a --free constants.b --save s.ron",
    )
    .ok();
    for (observable, sd) in [("infected", 0.5), ("infected.x", 5.0)] {
        let line =
            format!("ensemble s.ron --uncertain --runs 500 --every 2 --observe {observable}");
        let found = run_in(home.path(), &line).table().last("sd");
        assert!((0.9..1.3).contains(&(found / sd)), "{observable}: {found}");
    }
}

/// People who only recover, run one by one. Each is still infected at time 1 with the chance e^(−γ).
const PEOPLE: &str = r#"time: (end: 1), groups: [(name: "all", infected: 100)],
    concurrency: (eagerness: 0.5), disease: (recovery: 3),"#;

#[test]
fn a_target_is_solved_for_under_concurrency() {
    let fit = |target: &str| {
        run_ron(
            PEOPLE,
            &format!("fit s.ron --free disease.recovery --target {target}"),
        )
    };
    let expected = [0.498, 0.4, 0.302].map(|share: f64| -share.ln());
    assert_meets(fit("prevalence=40%+-5%"), "estimate", &[expected]);
    let missed = fit("infected=200");
    assert!(
        missed.code == 1 && missed.err.contains("out of reach"),
        "{}",
        missed.err
    );
}

#[test]
fn data_are_fitted_under_concurrency() {
    // Two close counts say that 60 of 100, and then 40 of those 60, stayed infected for half a year.
    // With a log-uniform prior, which is nearly flat here, that chance is about Beta(100, 60).
    let ron = format!(
        r#"{PEOPLE} uncertain: {{"disease.recovery": LogUniform(low: 0.1, high: 5)}},
        data: [(time: 0.5, observable: "infected", value: 60, sd: 1),
            (time: 1, observable: "infected", value: 40, sd: 1)]"#
    );
    let expected = [0.698, 0.6255, 0.549].map(|chance: f64| -2.0 * chance.ln());
    assert_meets(run_ron(&ron, "fit s.ron"), "estimate", &[expected]);
}

#[test]
fn a_saved_fit_keeps_apart_a_path_and_a_wider_one_round_it() {
    let ron = r#"time: (end: 1, sample_every: 1), method: MeanField, disease: (recovery: 1),
        groups: [(name: "x", infected: 1000000), (name: "y", infected: 1000000)],
        uncertain: {"disease.recovery": Uniform(low: 0.5, high: 3)}"#;
    let home = folder(&[("s.ron", ron.as_bytes())]);
    let spread_of_y = |flags: &str| {
        let target = "--target prevalence.x=20%+-1% --save out.ron";
        run_in(home.path(), &format!("fit s.ron {target} {flags}")).ok();
        let line = "ensemble out.ron --uncertain --runs 128 --observe prevalence.x,prevalence.y";
        let end = run_in(home.path(), line).table().at(1.0);
        assert_near(end.column("q50")[0], 0.2, 0.005);
        assert_near(end.column("sd")[0], 0.01, 0.002);
        [end.last("q05"), end.last("q95")].map(|share| -share.ln())
    };
    let fixed = spread_of_y("--set disease.recovery.y=0.7");
    assert!(
        fixed.iter().all(|recovery| (recovery - 0.7).abs() < 1e-5),
        "{fixed:?}"
    );
    let [most, least] = spread_of_y("--free disease.recovery.x");
    assert!(most > 2.8 && least < 0.7);
}
