//! The methods against each other, and the limit theorem.

use crate::support::{assert_near, mean_and_sd, misfit, run, run_ron};

fn at_end(flags: &str, observable: &str, end: f64) -> Vec<f64> {
    run(&format!(
        "ensemble {flags} --per-run --until {end} --every {end} --observe {observable}"
    ))
    .table()
    .at(end)
    .column(observable)
}

#[test]
fn short_pairs_tend_to_the_general_epidemic() {
    let limit = at_end("general-epidemic --runs 1000 --seed 2", "infected", 2.0);
    let distance = |flags: &str| {
        let pairs = at_end(&format!("short-pairs --runs 1000 {flags}"), "infected", 2.0);
        let below = |values: &[f64], level: f64| {
            values.iter().filter(|&&value| value <= level).count() as f64 / 1000.0
        };
        limit
            .iter()
            .map(|&level| (below(&limit, level) - below(&pairs, level)).abs())
            .fold(0.0, f64::max)
    };
    let distances =
        [2.0, 10.0, 50.0, 1e4].map(|sigma| distance(&format!("--set dissolution={sigma}")));
    assert!(distances.is_sorted_by(|a, b| a > b), "{distances:?}");
    // Kolmogorov and Smirnov's 0.1% point for two samples of 1,000.
    let critical = 1.95 * 0.002_f64.sqrt();
    assert!(
        distances[3] < critical && distances[0] > 0.5,
        "{distances:?}"
    );
    assert!(distance("--set dissolution=1e4 --set pairing.rates=0.0055") > critical);
}

#[test]
fn a_small_general_epidemic_has_its_exact_final_size() {
    // By susceptibles and infected: the chance of passing through each state of the jump chain.
    let mut visits = [[0.0; 12]; 9];
    visits[8][2] = 1.0;
    for (s, i) in (0..9)
        .rev()
        .flat_map(|s| (1..11).rev().map(move |i| (s, i)))
    {
        let infection = 0.2 * s as f64 / (0.2 * s as f64 + 1.0);
        visits[s][i - 1] += visits[s][i] * (1.0 - infection);
        visits[s.saturating_sub(1)][i + 1] += visits[s][i] * infection;
    }
    let fit = |rate: f64| {
        let flags = format!(
            "general-epidemic --runs 20000 --set groups.susceptible=4 --set groups.infected=1 --set pairing.rates={rate}"
        );
        let left = at_end(&flags, "susceptible", 40.0);
        misfit(
            (0..9).map(|s| {
                (
                    left.iter().filter(|&&count| count == s as f64).count() as f64,
                    20_000.0 * visits[s][0],
                )
            }),
            20_000.0,
        )
    };
    assert!(fit(0.2) < 3.5 && fit(0.22) > 3.5);
}

#[test]
fn leaps_agree_with_exact_runs_in_mean_and_variance() {
    let flags = "general-epidemic --runs 400 --set groups.susceptible=15000 --set groups.infected=100 --set pairing.rates=8e-5";
    let [(exact, spread), (leap, leap_spread), (wrong, _)] = [
        "",
        "--method leap",
        "--method leap --set disease.mortality=1.04",
    ]
    .map(|method| mean_and_sd(&at_end(&format!("{flags} {method}"), "infected", 2.0)));
    let error = spread * (2.0 / 400.0_f64).sqrt();
    assert_near(leap, exact, 4.0 * error);
    assert_near((leap_spread / spread).ln(), 0.0, 4.0 / 400.0_f64.sqrt());
    assert!((wrong - exact).abs() > 4.0 * error);
}

#[test]
fn leaps_keep_counts_whole_and_people_conserved_down_to_small_counts() {
    let table = run("run partner-treatment --method leap --set groups.susceptible=200000 --set groups.infected=1 --until 3 --every 0.003").table();
    assert!(
        table
            .column("population")
            .iter()
            .all(|&people| people == 800_004.0)
    );
    assert!(
        ["singles", "infected", "pairs_si", "pairs_ii"]
            .iter()
            .flat_map(|name| table.column(name))
            .all(|count| count >= 0.0 && count.fract() == 0.0)
    );
}

#[test]
fn twenty_million_people_leap_to_within_a_percent_of_the_mean_field() {
    let [leap, field] = ["leap", "mean-field"].map(|method| {
        run(&format!("run sex-work --every 500 --method {method}"))
            .table()
            .last("infected")
    });
    assert_near(leap / field, 1.0, 0.01);
}

#[test]
fn the_exact_mean_approaches_the_mean_field_as_the_population_grows() {
    let gaps = [1.0, 10.0, 100.0].map(|size: f64| {
        let flags = format!(
            "short-pairs --set groups.susceptible={} --set groups.infected={size} --set pairing.rates={}",
            20.0 * size,
            0.1 / size
        );
        let field = at_end(&format!("{flags} --runs 1 --method mean-field"), "infections", 3.0)[0];
        (mean_and_sd(&at_end(&format!("{flags} --runs 500"), "infections", 3.0)).0 / field - 1.0).abs()
    });
    assert!(
        gaps.is_sorted_by(|a, b| a > b) && gaps[2] < 0.01,
        "{gaps:?}"
    );
}

#[test]
fn a_crowd_follows_the_mean_field() {
    // With 124,000 people the mean field's own error is far below the sampling error.
    for name in ["pairs.m2.f2", "pairs.m1.f4", "partners.f3"] {
        let (mean, sd) = mean_and_sd(&at_end("like-with-like --runs 200", name, 0.3));
        let [field, wrong] =
            ["", "--set pairing.rates.f3=2.33 --set preference.d=0.97"].map(|flags| {
                at_end(
                    &format!("like-with-like --runs 1 --method mean-field {flags}"),
                    name,
                    0.3,
                )[0]
            });
        assert_near(mean, field, 4.0 * sd / 200_f64.sqrt());
        assert!((mean - wrong).abs() > 4.0 * sd / 200_f64.sqrt(), "{name}");
    }
}

#[test]
fn the_mean_field_copes_with_a_million_break_ups_a_month() {
    let infections = |scenario: &str| {
        run(&format!("run {scenario} --method mean-field"))
            .table()
            .last("infections")
    };
    assert_near(
        infections("short-pairs --set dissolution=1e6"),
        infections("general-epidemic"),
        0.01,
    );
    assert!(infections("luo-set1 --set dissolution=1e6 --set disease.at_formation=0.5") > 100.0);
}

#[test]
fn a_state_where_nothing_can_happen_runs_to_the_end() {
    for method in ["exact", "leap", "mean-field"] {
        let table = run_ron(
            r#"time: (end: 1e9), groups: [(name: "m", sex: Male, infected: 3)]"#,
            &format!("run s.ron --method {method}"),
        )
        .table();
        assert_eq!(
            [
                table.last("time"),
                table.last("infected"),
                table.last("events")
            ],
            [1e9, 3.0, 0.0]
        );
    }
}

#[test]
fn a_population_past_the_limit_stops_and_keeps_its_results() {
    for method in ["leap", "mean-field"] {
        let output = run(&format!(
            "run kendall --method {method} --set births=2 --until 1000"
        ));
        assert!(
            output.code == 1
                && output.err.contains("passed the limit of 1e12")
                && output.out.lines().count() > 10,
            "{}",
            output.err
        );
    }
}
