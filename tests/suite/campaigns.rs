//! Campaigns and seedings choose their people at random.

use pairlab::{Ensemble, Scenario};

use crate::invented::Recipe;
use crate::support::{assert_near, project, run_in, run_ron};

#[test]
fn repeated_campaigns_reach_the_last_carrier() {
    let expected = (1.0 - 0.6_f64.powi(15)).powi(20);
    for flags in ["", "--method leap", "--set concurrency.eagerness=0"] {
        let line = format!(
            "ensemble campaign.ron --runs 4000 --every 16 --observe infected --per-run {flags}"
        );
        let left = run_in(&project("tests/cases"), &line)
            .table()
            .at(16.0)
            .column("infected");
        let extinct = left.iter().filter(|&&infected| infected == 0.0).count() as f64 / 4000.0;
        assert_near(
            extinct,
            expected,
            4.0 * (expected * (1.0 - expected) / 4000.0).sqrt(),
        );
    }
}

#[test]
fn the_number_whom_a_campaign_reaches_is_binomial() {
    for flags in ["", "--set concurrency.eagerness=0"] {
        let line =
            format!("ensemble campaign.ron --runs 4000 --until 1 --observe count.cure {flags}");
        let table = run_in(&project("tests/cases"), &line).table();
        let sd = (20.0 * 0.4 * 0.6_f64).sqrt();
        assert_near(table.last("mean"), 8.0, 4.0 * sd / 4000_f64.sqrt());
        assert_near(table.last("sd") / sd, 1.0, 4.0 / 8000_f64.sqrt());
    }
}

/// Every man is paired, three in five of them with a woman of `f1`.
#[test]
fn a_seeding_among_pairs_falls_on_each_with_equal_chance() {
    let ron = r#"time: (end: 1, sample_every: 1), timeline: [(at: 0.5, infect: {"m": 1})],
        groups: [(name: "m", sex: Male), (name: "f1", sex: Female), (name: "f2", sex: Female)],
        pairs: [(between: ("m", "f1"), ss: 3), (between: ("m", "f2"), ss: 2)]"#;
    for (method, within) in [
        ("exact", 4.0 * (0.24 / 4000_f64).sqrt()),
        ("mean-field", 1e-9),
    ] {
        let line = format!("ensemble s.ron --runs 4000 --observe pairs_is.m.f1 --method {method}");
        assert_near(run_ron(ron, &line).table().last("mean"), 0.6, within);
    }
}

/// The campaigns come at the start, and the means are read straight after them. What a campaign does
/// is linear in the counts, so the two agree however few the people are.
#[test]
fn the_mean_after_campaigns_is_the_mean_field_in_any_small_population() {
    const RUNS: u64 = 2000;
    let observed = [
        "infected",
        "stage.immune",
        "pairs_ii",
        "population.m2",
        "count.test",
    ];
    for seed in 0..24 {
        let recipe = Recipe {
            seed,
            size: 4.0,
            infected: 0.3,
            timeline: false,
            mechanisms: true,
        };
        let share = 0.1 + 0.03 * seed as f64;
        let campaigns =
            format!(r#"(at: 0, apply: {{"test": {share}, "up": 0.3, "vaccinate": 0.1}})"#);
        let ron = format!(
            r#"{} pairs: [(between: ("m1", "f1"), ii: 2, is: 1)], timeline: [{campaigns}, {campaigns}]"#,
            recipe.ron()
        );
        let mut scenario = Scenario::from_ron(&ron).unwrap();
        scenario.set("time.end", "1e-9").unwrap();
        let exact = Ensemble::run(&scenario, RUNS, &observed).unwrap();
        scenario.set("method", "MeanField").unwrap();
        let field = Ensemble::run(&scenario, 1, &observed).unwrap();
        for name in observed {
            let [exact, field] = [&exact, &field].map(|runs| runs.summaries(name).unwrap()[0]);
            // The floor allows for a count that is too rare to have varied in these runs.
            let standard_error = exact.sd.max(0.05) / (RUNS as f64).sqrt();
            assert_near(exact.mean, field.mean, 4.0 * standard_error);
        }
    }
}
