//! The reference values of `docs/validation.md`, and the papers' closed forms.
//!
//! A sampled figure may be four standard errors out, counting the reference's own runs. A figure
//! from an ODE may be out by the rounding of its last printed digit.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{assert_near, mean_and_sd, run};

#[track_caller]
fn matches_reference(values: &[f64], [mean, sd]: [f64; 2], reference_runs: f64) {
    let (found, spread) = mean_and_sd(values);
    let error = sd * (1.0 / values.len() as f64 + 1.0 / reference_runs).sqrt();
    assert_near(found, mean, 4.0 * error);
    // The reference gives the sd to two digits; a skewed outcome makes its error about the mean's.
    assert_near(spread, sd, 4.0 * error + 0.02 * sd);
}

#[track_caller]
fn matches_share(holds: impl Iterator<Item = bool>, share: f64) {
    let values: Vec<f64> = holds.map(f64::from).collect();
    assert_near(
        mean_and_sd(&values).0,
        share,
        0.005 + 4.0 * (share * (1.0 - share) * (1.0 / values.len() as f64 + 1e-4)).sqrt(),
    );
}

#[test]
fn luo_partners_by_month_35() {
    for (name, reference) in [("luo-set1", [7.70, 0.27]), ("luo-set2", [0.968, 0.097])] {
        let flags = "--set groups.m1.infected=0 --until 2.916667 --every 3 --observe partners.m1";
        matches_reference(
            &run(&format!("ensemble {name} --runs 500 --per-run {flags}"))
                .table()
                .at(2.916_667)
                .column("partners.m1"),
            reference,
            2000.0,
        );
    }
}

#[test]
fn luo_infected_at_a_year_and_a_half() {
    for (name, reference, field) in [
        ("luo-set1", [531.4, 81.0], 543.6),
        ("luo-set2", [33.5, 26.0], 33.8),
    ] {
        let flags = "--until 1.5 --every 1.5 --observe infected";
        let infected = run(&format!("ensemble {name} --runs 2000 --per-run {flags}"))
            .table()
            .at(1.5)
            .column("infected");
        matches_reference(&infected, reference, 10_000.0);
        assert_near(
            run(&format!("run {name} --method mean-field {flags}"))
                .table()
                .last("infected"),
            field,
            0.05,
        );
        if name == "luo-set1" {
            matches_share(infected.iter().map(|&count| count < 500.0), 0.36);
        }
    }
}

#[test]
fn luo_time_to_a_hundred_infected() {
    let times = run("ensemble luo-set1 --runs 2000 --reach infected=100")
        .table()
        .column("time");
    matches_share(times.iter().map(|&time| time < 0.66), 0.75);
    matches_share(times.iter().map(|&time| time < 0.613), 0.5);
}

#[test]
fn luo_probabilities_at_other_speeds() {
    let times = run("ensemble luo-set1 --runs 2000 --reach infected=100")
        .table()
        .column("time");
    let runs =
        run("ensemble luo-set1 --runs 2000 --per-run --until 1.59 --every 0.03 --observe infected")
            .table();
    let samples: Vec<_> = (runs.column("time").into_iter())
        .zip(runs.column("infected"))
        .collect();
    for (speed, early, small) in [(0.8, 0.09, 0.99), (1.02, 0.81, 0.25), (1.06, 0.89, 0.13)] {
        matches_share(times.iter().map(|&time| time < 0.66 * speed), early);
        let late = samples
            .iter()
            .filter(|it| (it.0 - 1.5 * speed).abs() < 1e-6);
        matches_share(late.map(|it| it.1 < 500.0), small);
    }
}

#[test]
fn waldstatter_years_to_equilibrium_by_the_number_infected() {
    for (scenario, ours, printed) in [
        ("sex-work --set visits.men=0", 690.0, 689.0),
        ("sex-work", 661.0, 665.5),
        ("no-pairs --set visits.men=0", 348.0, 348.5),
        ("no-pairs", 349.0, 349.5),
    ] {
        let table = run(&format!("run {scenario} --observe infected")).table();
        let settled = table.last("infected");
        let is_far = |row: &&Vec<f64>| (row[1] - settled).abs() > 1000.0;
        let year = table.rows.iter().rfind(is_far).unwrap()[0];
        assert_eq!(year, ours, "{scenario}");
        assert_near(year, printed, 0.01 * printed);
    }
}

#[test]
fn luo_preference_is_tiny_in_both_sets() {
    for name in ["luo-set1", "luo-set2"] {
        let alpha = run(&format!("check {name} --format json")).json()["largest_alpha"]
            .as_f64()
            .unwrap();
        assert!(alpha > 0.0 && alpha < 4e-5, "{name}: {alpha}");
    }
}

#[test]
fn castillo_chavez_pairs_and_balance() {
    for (name, diagonal) in [
        ("random-mixing", [1254.0, 509.0, 194.0, 6069.0]),
        ("like-with-like", [2371.0, 1077.0, 437.0, 8266.0]),
    ] {
        let table = run(&format!("run {name} --method mean-field --observe pairs.m1.f1,pairs.m2.f2,pairs.m3.f3,pairs.m4.f4,pairs,balance")).table();
        table.rows.last().unwrap()[1..]
            .iter()
            .zip(diagonal)
            .for_each(|(&found, expected)| assert_near(found, expected, 0.5));
        assert_near(table.last("pairs"), 22_866.0, 0.5);
        assert_near(table.last("balance"), 1.1752, 5e-5);
    }
}

#[test]
fn waldstatter_peaks_and_final_prevalence() {
    let cases = [
        ("sex-work --set visits.men=0", 515.5, 14.757),
        ("sex-work", 490.0, 15.263),
        ("no-pairs --set visits.men=0", 148.5, 31.118),
        ("no-pairs", 147.0, 31.530),
    ];
    for (scenario, year, prevalence) in cases {
        let table = run(&format!("run {scenario} --observe infected,prevalence")).table();
        assert_eq!(
            table
                .rows
                .iter()
                .max_by(|a, b| a[1].total_cmp(&b[1]))
                .unwrap()[0],
            year,
            "{scenario}"
        );
        assert_near(100.0 * table.last("prevalence"), prevalence, 5e-4);
    }
    assert_near(
        100.0 * run("run dietz-hadeler").table().last("prevalence"),
        15.051,
        5e-4,
    );
}

fn threshold(scenario: &str) -> [f64; 2] {
    let report = run(&format!("check {scenario} --format json")).json();
    ["r0", "growth_rate"].map(|key| report[key].as_f64().unwrap())
}

#[test]
fn waldstatter_threshold_figures() {
    let [r0, growth] = threshold("dietz-hadeler");
    assert_near(r0, 1.156_28, 5e-6);
    assert_near(growth, 0.013_553_7, 5e-8);
    assert_near(threshold("sex-work")[1], 0.014_171_8, 5e-8);
    assert_near(
        threshold(
            "dietz-hadeler --set disease.at_formation=0.00166064 --set disease.transmission=0.166064",
        )[0],
        1.0,
        5e-6,
    );
}

#[test]
fn r0_crosses_one_where_waldstatters_d_changes_sign() {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..25 {
        let [rho, sigma, beta, mu0, extra] =
            [1.0..9.0, 0.5..4.0, 20.0..200.0, 0.01..0.05, 0.0..0.1]
                .map(|range| generator.random_range(range));
        let mu1: f64 = mu0 + extra;
        let d = |h: f64| {
            h * rho * (2.0 * mu1 * (mu1 + sigma) + sigma * (mu0 + sigma + beta))
                - mu1 * (2.0 * mu1 + sigma) * (rho + sigma + mu0 + mu1 + h * beta)
        };
        let root = d(0.0) / (d(0.0) - d(1.0));
        for h in [root * 0.9999, root * 1.0001] {
            let disease = format!(
                "--set disease.mortality={extra} --set disease.at_formation={h} --set disease.transmission={}",
                h * beta
            );
            let [r0, growth] = threshold(&format!(
                "dietz-hadeler --set pairing.rates={rho} --set dissolution={sigma} --set groups.removal={mu0} {disease}"
            ));
            assert_eq!(
                [r0 > 1.0, growth > 0.0],
                [d(h) > 0.0; 2],
                "D = {}, r0 = {r0}",
                d(h)
            );
        }
    }
}

#[test]
fn the_growth_rate_is_that_of_a_rare_infection_in_the_mean_field() {
    let huge = "--method mean-field --set groups.susceptible=1e11 --set groups.infected=1 --observe infected";
    for (scenario, early, late) in [
        ("short-pairs --set pairing.rates=1.25e-11", 5.0, 8.0),
        ("stages --set pairing.rates=6 --set dissolution=5", 6.0, 7.0),
    ] {
        let table = run(&format!("run {scenario} {huge}")).table();
        let measured = (table.at(late).last("infected") / table.at(early).last("infected")).ln()
            / (late - early);
        assert_near(
            measured,
            threshold(&format!(
                "{scenario} --set groups.susceptible=1e11 --set groups.infected=1"
            ))[1],
            1e-3,
        );
    }
    assert_near(threshold("general-epidemic")[0], 0.005 * 500.0, 1e-8);
}

#[test]
fn kendall_grows_at_the_closed_form_rate() {
    let rho = 0.3;
    let sigma = 0.05;
    let mu = 0.02;
    let lambda = 0.05;
    let (a, d): (f64, f64) = (-(mu + rho), -(2.0 * mu + sigma));
    let rate = (a + d + ((a - d).powi(2) + 4.0 * rho * (lambda + mu + sigma)).sqrt()) / 2.0;
    let table = run("run kendall --method mean-field").table();
    assert_near(
        (table.last("population") / table.at(90.0).last("population")).ln() / 10.0,
        rate,
        1e-6,
    );
    assert_eq!(
        run("check kendall --format json").json()["at_equilibrium"],
        false
    );
    let table = run(
        "run kendall --method mean-field --set births=0 --set groups.recruitment=20 --until 900",
    )
    .table();
    assert_near(
        2.0 * table.last("pairs") / table.last("population"),
        rho / (rho + sigma + 2.0 * mu),
        1e-6,
    );
}
