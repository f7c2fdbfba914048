//! The three methods and the threshold against each other, over models drawn at random.

use pairlab::{Ensemble, Run, Scenario};

use crate::invented::Recipe;
use crate::support::{run_ron, worst};

const OBSERVED: [&str; 5] = ["infected", "infections", "pairs", "pairs_ii", "events"];

fn scenario(recipe: Recipe, method: &str) -> Scenario {
    let mut scenario = Scenario::from_ron(&recipe.ron()).unwrap_or_else(|error| panic!("{error}"));
    scenario.set("method", method).unwrap();
    scenario
}

fn recipe(seed: u64, size: f64) -> Recipe {
    Recipe {
        seed,
        size,
        infected: 0.3,
        timeline: true,
        mechanisms: seed % 2 == 1,
    }
}

/// The largest gap between the two ensembles' means and spreads, in standard errors.
fn worst_gap(first: &Ensemble, second: &Ensemble, runs: f64) -> f64 {
    let mut gaps = Vec::new();
    for name in OBSERVED {
        let summaries = first
            .summaries(name)
            .unwrap()
            .iter()
            .zip(second.summaries(name).unwrap());
        for (a, b) in summaries.skip(1) {
            gaps.push((a.mean - b.mean).abs() / (a.sd.hypot(b.sd) / runs.sqrt()));
            gaps.push((a.sd / b.sd).ln().abs() * runs.sqrt());
        }
    }
    worst(gaps)
}

#[test]
fn leaps_agree_with_exact_runs_at_every_sample_time() {
    let ensemble = |scenario: &Scenario| Ensemble::run(scenario, 150, &OBSERVED).unwrap();
    for seed in 0..6 {
        let exact = ensemble(&scenario(recipe(seed, 20_000.0), "Exact"));
        let mut leap = scenario(recipe(seed, 20_000.0), "Leap");
        let gap = worst_gap(&exact, &ensemble(&leap), 150.0);
        assert!(gap < 4.0, "seed {seed}: {gap}");
        if seed == 0 {
            leap.set("dissolution.ii", "3.1").unwrap();
            assert!(worst_gap(&exact, &ensemble(&leap), 150.0) > 4.0);
        }
    }
}

#[test]
fn the_exact_mean_is_the_mean_field_in_a_large_population() {
    let largest_gap = |exact: &Ensemble, field: &Scenario| {
        let field = Ensemble::run(field, 1, &OBSERVED).unwrap();
        let pairs = OBSERVED.map(|name| {
            exact
                .summaries(name)
                .unwrap()
                .iter()
                .zip(field.summaries(name).unwrap())
                .skip(1)
        });
        worst(
            pairs
                .into_iter()
                .flatten()
                .map(|(a, b)| (a.mean - b.mean).abs() / a.sd * 60_f64.sqrt()),
        )
    };
    for seed in 10..26 {
        let exact = Ensemble::run(&scenario(recipe(seed, 3000.0), "Exact"), 60, &OBSERVED).unwrap();
        let mut field = scenario(recipe(seed, 3000.0), "MeanField");
        assert!(
            largest_gap(&exact, &field) < 4.2,
            "seed {seed}: {}",
            largest_gap(&exact, &field)
        );
        field.set("dissolution.ii", "4").unwrap();
        field.set("acceptance", "0.9").unwrap();
        assert!(largest_gap(&exact, &field) > 4.2, "seed {seed}");
    }
}

#[test]
fn the_growth_rate_is_the_slope_of_a_trace_of_infection() {
    for seed in 0..80 {
        // Once all else has settled, one person is infected among so many that growth stays linear.
        let ron = Recipe {
            seed,
            size: 1e11,
            infected: 0.0,
            timeline: false,
            mechanisms: seed >= 40,
        }
        .ron();
        let growth = run_ron(&ron, "check s.ron --format json").json()["growth_rate"]
            .as_f64()
            .unwrap();
        let ron = ron + r#"method: MeanField, timeline: [(at: 300, infect: {"m1": 1})]"#;
        let mut run = Run::new(&Scenario::from_ron(&ron).unwrap(), 0);
        let wait = if growth > 0.3 { 12.0 / growth } else { 40.0 };
        let [earlier, later] = [wait - 1.0, wait].map(|time| {
            run.advance_to(300.0 + time).unwrap();
            run.observe("infected").unwrap()
        });
        let slope = (later / earlier).ln();
        assert!(
            (slope - growth).abs() < 1e-3,
            "seed {seed}: {slope} against {growth}"
        );
    }
}

#[test]
fn no_infection_gives_none() {
    for seed in 0..30 {
        for method in ["Exact", "Leap", "MeanField"] {
            let mut run = Run::new(
                &scenario(
                    Recipe {
                        infected: 0.0,
                        ..recipe(seed, 300.0)
                    },
                    method,
                ),
                0,
            );
            run.advance_to(if method == "MeanField" { 1e4 } else { 5.0 })
                .unwrap();
            assert_eq!(
                run.observe("infected").unwrap(),
                0.0,
                "seed {seed}, {method}"
            );
            assert_eq!(
                run.observe("infections").unwrap(),
                0.0,
                "seed {seed}, {method}"
            );
        }
    }
}
