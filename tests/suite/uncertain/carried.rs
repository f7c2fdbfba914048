//! Comparisons, ensembles, sweeps and sensitivity over draws, against closed forms.
//!
//! Most use people who only recover, so that n e^(−γ) of them are expected to be infected at time 1.

use crate::support::{assert_near, folder, run_in, run_ron};

/// γ is even from 0.5 to 1.5, and nothing depends on `idle`.
fn recovering(people: u32, method: &str) -> String {
    format!(
        r#"time: (end: 1, sample_every: 1), method: {method}, constants: {{"idle": 1}},
        groups: [(name: "all", infected: {people})], disease: (recovery: 1),
        uncertain: {{"constants.idle": Uniform(low: 0, high: 9),
            "disease.recovery": Uniform(low: 0.5, high: 1.5)}},"#
    )
}

fn left(people: f64, recovery: f64) -> f64 {
    people * (-recovery).exp()
}

/// `low`, `difference` and `high`, and the verdict.
fn compared(ron: &str, flags: &str) -> ([f64; 3], String) {
    let line = format!("compare s.ron --uncertain --format json {flags}");
    let found = run_ron(ron, &line).json();
    let numbers = ["low", "difference", "high"].map(|name| found[name][0].as_f64().unwrap());
    (numbers, found["verdict"][0].as_str().unwrap().into())
}

#[test]
fn the_interval_is_that_of_the_expected_difference_whatever_the_chance_in_a_run() {
    // With 30 people and other random numbers on side B, one run's difference has an sd of 3.6, which
    // is more than the sd of 3.3 between the draws.
    for (method, within) in [("MeanField", 0.02), ("Exact", 0.7)] {
        let flags = "--set-b disease.recovery=1 --set-b seed=2";
        let (found, verdict) = compared(&recovering(30, method), flags);
        for (found, recovery) in found.into_iter().zip([0.525, 1.0, 1.475]) {
            assert_near(found, left(30.0, 1.0) - left(30.0, recovery), within);
        }
        assert!(
            verdict.contains("Most of the doubt comes from `disease.recovery`"),
            "{verdict}"
        );
    }
}

#[test]
fn scaling_keeps_the_same_draw_on_both_sides() {
    let (found, verdict) = compared(
        &recovering(1000, "MeanField"),
        "--scale-b disease.recovery=4",
    );
    for (found, recovery) in found.into_iter().zip([0.525, 1.0, 1.475]) {
        assert_near(
            found,
            left(1000.0, 4.0 * recovery) - left(1000.0, recovery),
            1.0,
        );
    }
    assert!(
        verdict.contains("B is lower in over 99% of draws"),
        "{verdict}"
    );
}

#[test]
fn a_comparison_with_nothing_to_find_finds_nothing() {
    let alike = r#"time: (end: 3), groups: [(name: "a", susceptible: 36, infected: 4),
            (name: "b", susceptible: 36, infected: 4)],
        pairing: Activity(rates: 3, same_sex: true), preference: Preferred(share: 0.5), dissolution: inf,
        disease: (at_formation: 0.5, recovery: 1),
        uncertain: {"disease.at_formation": Uniform(low: 0.05, high: 1),
            "preference.share": Uniform(low: 0, high: 0.9),
            "disease.recovery": LogUniform(low: 0.1, high: 3)}"#;
    let (smooth, verdict) = compared(alike, "--method mean-field");
    assert!(
        smooth == [0.0; 3] && verdict.starts_with("No detectable"),
        "{verdict}"
    );
    for seed in 1..=4 {
        let flags = format!("--set-b seed=99 --seed {seed} --runs 512");
        let ([low, _, high], verdict) = compared(alike, &flags);
        assert!(
            low < 0.0 && 0.0 < high && verdict.starts_with("No detectable"),
            "{verdict}"
        );
    }
}

#[test]
fn a_grid_is_levelled_afresh_at_each_draw() {
    // The groups are alike, so a level grid with the same margins gives the same mean field.
    let ron = r#"time: (end: 2), method: MeanField, constants: {"b": 0.02},
        groups: [(name: "a", susceptible: 90, infected: 10), (name: "b", susceptible: 90, infected: 10)],
        pairing: MassAction(rates: [["b", 0.001], [0.001, "b"]], same_sex: true), dissolution: inf,
        disease: (at_formation: 1, recovery: 1), uncertain: {"constants.b": Uniform(low: 0.01, high: 0.05)}"#;
    assert_eq!(compared(ron, "--runs 64").0, [0.0; 3]);
}

#[test]
fn an_ensemble_and_a_sweep_draw_afresh_for_each_run() {
    let ron = recovering(1000, "MeanField");
    for line in [
        "ensemble s.ron --observe infected --uncertain",
        "sweep s.ron --vary constants.idle=1,2 --runs 512 --uncertain",
    ] {
        let table = run_ron(&ron, line).table();
        assert_near(table.last("q05"), left(1000.0, 1.45), 1.5);
        assert_near(table.last("q95"), left(1000.0, 0.55), 1.5);
    }
    let swept = run_ron(&ron, "sweep s.ron --vary disease.recovery=1,2 --uncertain").table();
    assert_near(swept.last("q05"), left(1000.0, 2.0), 1e-3);
    let fixed = "ensemble s.ron --observe infected --uncertain --set disease.recovery=2 --runs 9";
    assert_near(
        run_ron(&ron, fixed).table().last("q95"),
        left(1000.0, 2.0),
        1e-3,
    );
}

#[test]
fn joint_draws_stay_together() {
    let ron = r#"time: (end: 1), method: MeanField, constants: {"a": 1, "b": 1},
        groups: [(name: "all", infected: 100)], disease: (recovery: "a * b"),
        draws: {"constants.a": [1, 2, 4], "constants.b": [1, 0.5, 0.25]}"#;
    let table = run_ron(
        ron,
        "ensemble s.ron --observe infected --uncertain --runs 30",
    )
    .table();
    assert_near(table.last("sd"), 0.0, 1e-6);
}

#[test]
fn piped_output_keeps_its_meaning_and_a_figure_carries_the_doubt() {
    let ron = recovering(100, "Exact");
    let certain = ron.split("uncertain:").next().unwrap();
    for line in [
        "compare s.ron --set-b disease.recovery=2 --runs 64",
        "ensemble s.ron --runs 20",
        "sweep s.ron --vary constants.idle=1,2 --runs 20",
    ] {
        let home = folder(&[("s.ron", ron.as_bytes())]);
        let piped = run_in(home.path(), &format!("{line} --plot p.svg"));
        assert!(
            piped.err.contains("uncertainty is left out"),
            "{}",
            piped.err
        );
        assert_eq!(piped.ok(), run_ron(certain, line).ok());
        let picture = std::fs::read_to_string(home.path().join("p.svg")).unwrap();
        assert!(picture.contains("what is unsure"), "{line}");
        let [one, three] = [1, 3]
            .map(|threads| run_ron(&ron, &format!("{line} --uncertain --threads {threads}")).ok());
        assert_eq!(one, three);
    }
}

#[test]
fn invalid_draws_are_counted_and_the_first_is_named() {
    let ron = r#"time: (end: 1), constants: {"c": 0.5}, groups: [(name: "all", infected: 10)],
        disease: (recovery: "1 - c"), uncertain: {"constants.c": Uniform(low: 0, high: 2)}"#;
    for (line, count) in [
        (
            "compare s.ron --scale-b disease.recovery=2 --runs 128",
            "32 of 64",
        ),
        ("ensemble s.ron --runs 64", "32 of 64"),
        ("ensemble s.ron --runs 64 --reach infected=0", "32 of 64"),
        (
            "sweep s.ron --vary groups.all.infected=5,6 --runs 64",
            "64 of 128",
        ),
    ] {
        let found = run_ron(ron, &format!("{line} --uncertain"));
        let is_told = found
            .err
            .contains(&format!("{count} draws make the model invalid"))
            && found.err.contains("the draw constants.c = 1.");
        assert!(
            found.code == 1 && is_told && !found.out.is_empty(),
            "{line}: {}",
            found.err
        );
    }
}

#[test]
fn sensitivity_takes_the_uncertain_ranges() {
    let table = run_ron(
        &recovering(100, "MeanField"),
        "sensitivity s.ron --samples 64",
    )
    .table();
    let total = table.column("total");
    assert!(total[0] == 0.0 && (total[1] - 1.0).abs() < 0.1, "{total:?}");
}

#[test]
fn a_piped_difference_says_which_way_it_runs() {
    let found = run_ron(super::SURVEYED, "compare s.ron");
    assert!(found.err.contains("`difference` is B less A") && found.err.contains("the other sign"));
    let table = found.table();
    assert_near(
        table.last("difference"),
        table.last("mean_b") - table.last("mean_a"),
        1.0,
    );
}

#[test]
fn a_table_of_couples_brings_its_sampling_error() {
    let home = folder(&[("t.csv", b",a,b\na,120,40\nb,30,60\n")]);
    for form in ["preferred", "assortative", "multiplicative", "odds"] {
        let ron = run_in(home.path(), &format!("from-couples t.csv --form {form}")).ok();
        assert!(ron.contains("uncertain: {"), "{ron}");
        std::fs::write(home.path().join("s.ron"), ron).unwrap();
    }
    let line = "ensemble s.ron --uncertain --per-run --runs 256 --method mean-field --until 20 \
                --every 20 --observe 'pairs.m a.f a,pairs.m a.f b,pairs.m b.f a,pairs.m b.f b'";
    let settled = run_in(home.path(), line).table().at(20.0).rows;
    let log_odds: Vec<f64> = (settled
        .iter()
        .map(|it| (it[2] * it[5] / (it[3] * it[4])).ln()))
    .collect();
    let (mean, sd) = crate::support::mean_and_sd(&log_odds);
    // Woolf's standard error of a log odds ratio.
    let woolf = [120.0, 40.0, 30.0, 60.0]
        .map(f64::recip)
        .iter()
        .sum::<f64>()
        .sqrt();
    assert_near(mean, 6.0_f64.ln(), 0.03);
    assert_near(sd, woolf, 0.015);
}

#[test]
fn too_few_draws_get_a_warning() {
    for runs in [2, 3, 8, 40] {
        let line = format!("compare s.ron --uncertain --scale-b disease.recovery=2 --runs {runs}");
        let found = run_ron(&recovering(30, "Exact"), &line);
        assert!(
            found.code == 0 && found.err.contains("too narrow"),
            "{}",
            found.err
        );
    }
}
