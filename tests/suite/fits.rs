//! A fit's estimates and intervals, against closed forms and repeated trials.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{Output, assert_near, folder, run, run_in, run_ron};

/// Arrivals at the constant rate `a`, which nothing else touches. Its mean field is `start + a t`.
const LINE: &str = r#"time: (end: 10), constants: {"a": 100, "start": 1000},
    groups: [(name: "m", sex: Male, susceptible: "start", recruitment: "a")]"#;

fn fit(ron: &str, table: &str, flags: &str) -> Output {
    let home = folder(&[("s.ron", ron.as_bytes()), ("t.csv", table.as_bytes())]);
    run_in(home.path(), &format!("fit s.ron --data t.csv {flags}"))
}

/// The estimate, low and high of the path in this row.
fn row(output: Output, row: usize) -> [f64; 3] {
    let table = output.table();
    ["estimate", "low", "high"].map(|name| table.column(name)[row])
}

#[test]
fn simulated_intervals_add_the_variance_of_the_process() {
    // One count of arrivals by time 10, measured with an sd of 30: its variance is 10 a + 30².
    let table = "time,population,sd\n10,2000,30\n";
    let [estimate, low, high] = row(fit(LINE, table, "--free constants.a"), 0);
    let width = 2.0 * 1.96 * (1000.0_f64 + 900.0).sqrt() / 10.0;
    assert_near(estimate, 100.0, 1e-3);
    // The width from 200 refits has a standard error of 7%.
    assert_near(high - low, width, 0.15 * width);
}

#[test]
fn an_effect_that_is_not_there_has_zero_in_its_interval() {
    let line = "fit tests/cases/fits/no-trend.ron --data tests/cases/fits/no-trend.csv --free constants.extra";
    let found = run(line);
    assert!(found.err.contains("intervals: simulated"), "{}", found.err);
    let [_, low, high] = row(found, 0);
    assert_eq!(low, 0.0);
    // The last five counts have a mean of 21.6, and a standard error of about 3.5 in 10,000 people.
    assert_near(high, 0.000_16 + 1.96 * 0.000_35, 0.000_25);
}

#[test]
fn an_estimate_at_a_bound_still_allows_for_chance() {
    let ron = include_str!("../cases/fits/no-trend.ron");
    let table = "time,infected\n6,19\n7,20\n8,18\n9,21\n10,19\n";
    let [simulated, profile] = ["", "--intervals profile"].map(|flag| {
        row(
            fit(ron, table, &format!("--free constants.extra {flag}")),
            0,
        )
    });
    assert_eq!([simulated[1], profile[1]], [0.0, 0.0]);
    assert!(simulated[2] > 1.3 * profile[2], "{simulated:?} {profile:?}");
}

#[test]
fn each_series_has_an_sd_of_its_own() {
    // Both groups grow at `a`. The large one says 130 and is rough, and the small one says 100.
    let ron = r#"time: (end: 10), method: MeanField, constants: {"a": 50}, groups: [
        (name: "big", sex: Male, recruitment: "1000 * a"), (name: "small", sex: Male, recruitment: "a")]"#;
    let mut table = String::from("time,population.big,population.small\n");
    for time in 1..=10 {
        let sign = f64::from(2 * (time % 2) - 1);
        let [big, small] = [
            130e3 * f64::from(time) + 2e5 * sign,
            100.0 * f64::from(time) + sign,
        ];
        writeln!(table, "{time},{big},{small}").unwrap();
    }
    let found = fit(
        ron,
        &table,
        "--free constants.a --errors normal --intervals profile",
    );
    assert!(
        found.err.contains("for `population.small`"),
        "{}",
        found.err
    );
    assert_near(row(found, 0)[0], 100.0, 0.05);
}

#[test]
fn five_data_of_unknown_sd_get_students_interval() {
    // A line through the origin, with so many people that their chance is nothing beside the errors.
    let ron = LINE.replace("1000", "0").replace("\"a\")]", "\"10 * a\")]");
    let counts = [1300.0, 1500.0, 3600.0, 3700.0, 5200.0];
    let mut table = String::from("time,population\n");
    let times = || (1..=5).map(f64::from).zip(counts);
    times().for_each(|(time, count)| writeln!(table, "{time},{count}").unwrap());
    let slope = times().map(|(time, count)| time * count).sum::<f64>() / 55.0;
    let squares: f64 = times()
        .map(|(time, count)| (count - slope * time).powi(2))
        .sum();
    let reach = 2.776 * (squares / 4.0 / 55.0).sqrt() / 10.0;
    // The quantiles of 200 refits can only widen it, and by their own error.
    for (method, most) in [("profile", 1.005), ("simulated", 1.3)] {
        let flags = format!("--free constants.a --errors normal --intervals {method}");
        let [estimate, low, high] = row(fit(&ron, &table, &flags), 0);
        assert_near(estimate, slope / 10.0, 1e-3);
        let ratio = (high - low) / (2.0 * reach);
        assert!((0.995..most).contains(&ratio), "{method}: {ratio}");
    }
}

#[test]
fn a_fitted_count_is_whole_and_the_saved_scenario_has_the_printed_fit() {
    // The data come from 0.4 of a first case, which plain rounding would make none.
    let truth = "run outbreak --method mean-field --set groups.infected=0.4 --set constants.beta=1.4 --every 2 --observe stage.ill";
    let home = folder(&[("t.csv", run(truth).ok().as_bytes())]);
    let line = "fit outbreak --data t.csv --free groups.pupils.infected --free constants.beta --save f.ron";
    let found = run_in(home.path(), line);
    let printed = found
        .err
        .lines()
        .find(|line| line.contains("root mean"))
        .unwrap()
        .to_owned();
    let table = found.table();
    let [estimates, lows, highs] = ["estimate", "low", "high"].map(|name| table.column(name));
    assert_eq!(estimates[0], 1.0);
    assert!((0..2).all(|path| (lows[path]..=highs[path]).contains(&estimates[path])));
    // With the count held at what was saved, there is nothing more for the rate to gain.
    let again = run_in(
        home.path(),
        "fit f.ron --free constants.beta --intervals profile",
    );
    assert!(again.err.contains(&printed), "{printed}\n{}", again.err);
    assert_near(row(again, 0)[0], estimates[1], 1e-4);
    assert!(estimates[1] < 1.35);

    let by_formula =
        "fit outbreak --data t.csv --set groups.infected=gamma+0.1 --free constants.beta";
    let warned = run_in(home.path(), by_formula).err;
    assert!(warned.contains("rounds to 0"), "{warned}");
}

#[test]
fn every_estimate_lies_in_its_interval() {
    let mut intervals = 0;
    for seed in 0..12 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let [beta, import] = [
            random.random_range(0.5..3.0),
            random.random_range(0.0..0.01),
        ];
        let first_cases = random.random_range(1..8);
        let ron = format!(
            r#"time: (end: 6), seed: {seed}, constants: {{"beta": {beta}, "import": {import}}},
            groups: [(name: "m", sex: Male, susceptible: 300, infected: {first_cases})],
            contacts: [(name: "c", between: ("m", "m"), single: "beta", infection: 1)],
            transitions: [(name: "t", from: "susceptible", to: "infected", rate: "import")],
            disease: (recovery: 1)"#
        );
        let data = run_ron(&ron, "run s.ron --every 1 --observe infected").ok();
        let errors = ["poisson", "normal", "negative-binomial"][seed as usize % 3];
        let other = ["constants.import", "groups.m.infected"][seed as usize % 2];
        let flags = format!("--free constants.beta --free {other} --errors {errors}");
        let found = fit(&ron, &data, &flags).table();
        let [estimates, lows, highs] = ["estimate", "low", "high"].map(|name| found.column(name));
        for path in 0..2 {
            // An end without limit is printed as `inf`, or not at all.
            assert!(
                lows[path] <= estimates[path],
                "seed {seed}: {:?}",
                found.rows
            );
            assert!(
                highs[path].is_nan() || estimates[path] <= highs[path],
                "seed {seed}: {:?}",
                found.rows
            );
            intervals += usize::from(lows[path] < highs[path]);
        }
    }
    assert!(
        intervals >= 20,
        "only {intervals} of 24 intervals have a width"
    );
}

#[test]
fn a_target_is_weighed_by_its_sd() {
    // The datum says a = 100 ± 3, and the target 110 ± 4; inverse variances give 103.6 ± 2.4.
    let table = "time,population,sd\n10,2000,30\n";
    let flags = "--free constants.a --intervals profile --target population=2100";
    let [estimate, low, high] = row(fit(LINE, table, &format!("{flags}+-40")), 0);
    assert_near(estimate, 103.6, 1e-3);
    assert_near(high - low, 2.0 * 1.96 * 2.4, 0.02);
    let assumed = fit(LINE, table, flags).err;
    assert!(
        assumed.contains("write it as population=2100+-21"),
        "{assumed}"
    );
    let alone = run_ron(
        LINE,
        "fit s.ron --free constants.a --target population=2100±40",
    );
    assert_near(row(alone, 0)[2], 110.0 + 1.96 * 4.0, 0.02);
}

#[test]
fn a_budget_that_runs_out_is_named_as_the_cause() {
    let line = "fit tests/cases/fits/slow-fit.ron --data tests/cases/fits/slow-fit.csv --column cures=new:count.cure --free constants.risk";
    for budget in ["1e-9", "0.05"] {
        let stopped = run(&format!("{line} --budget {budget}"));
        assert_eq!(stopped.code, 1);
        let is_named =
            stopped.err.contains("seconds ran out") && stopped.err.contains("raise --budget");
        assert!(is_named, "{}", stopped.err);
    }
}

#[test]
fn check_points_a_crowd_with_instant_pairs_to_contacts() {
    let hint = "`contacts` in place of `pairing`";
    assert!(
        run("check outbreak --set constants.people=1e6")
            .ok()
            .contains(hint)
    );
    assert!(!run("check outbreak").ok().contains(hint));
}

#[test]
fn long_runs_of_a_linear_model_need_fewer_refits() {
    // Two million arrivals, measured exactly enough that their Poisson variance is nearly all.
    let table = "time,population,sd\n10,2001000,100\n";
    let found = fit(LINE, table, "--free constants.a --set constants.a=1e5");
    assert!(
        found.err.contains("refits to 100 stochastic runs"),
        "{}",
        found.err
    );
    let [_, low, high] = row(found, 0);
    let width = 2.0 * 1.96 * (2e6_f64 + 1e4).sqrt() / 10.0;
    // The width from 100 refits has a standard error of 7%.
    assert_near(high - low, width, 0.25 * width);
}

/// Arrivals who are all infected at once, so that `count.catch` is a Poisson process of rate `a`.
const CASES: &str = r#"time: (end: 10), constants: {"a": 5},
    groups: [(name: "m", sex: Male, susceptible: 1e9)],
    transitions: [(name: "catch", from: "susceptible", to: "infected", rate: "a / 1e9")]"#;

#[test]
fn a_running_total_says_no_more_than_its_last_value() {
    // For a Poisson process the last total is sufficient: 100 in 10 years, with 2 Δℓ = 3.841 at the ends.
    let table = "time,n\n2,31\n4,45\n6,70\n8,79\n10,100\n";
    let flags = "--column n=total:count.catch --free constants.a --intervals profile";
    let [estimate, low, high] = row(fit(CASES, table, flags), 0);
    assert_near(estimate, 10.0, 1e-3);
    for end in [low, high] {
        assert_near(
            2.0 * (100.0 * (10.0 / end).ln() - 100.0 + 10.0 * end),
            3.841,
            0.02,
        );
    }
}

#[test]
fn a_suppressed_count_has_the_likelihood_of_its_range() {
    // One year has 6 cases and another at most 1, so ℓ = 6 ln a − 2 a + ln(1 + a), whose peak is at
    // the root of 2 a² − 5 a − 6.
    let ron = format!(
        r#"{CASES}, data: [(time: 1, since: 0, observable: "count.catch", value: 6),
        (time: 2, since: 1, observable: "count.catch", value: 0, at_most: 1)]"#
    );
    let found = run_ron(&ron, "fit s.ron --free constants.a --intervals profile");
    assert_near(row(found, 0)[0], (5.0 + 73.0_f64.sqrt()) / 4.0, 1e-3);
    assert!(run_ron(&ron, "show s.ron").ok().contains("at_most: 1"));
}
