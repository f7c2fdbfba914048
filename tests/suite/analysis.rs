//! Ensembles, comparisons and sweeps, against calculations made here.

use crate::support::{assert_near, folder, mean_and_sd, run, run_in, run_ron};

/// Five infected people, who each recover at the rate 1.
const DECAY: &str = r#"time: (end: 2, sample_every: 0.5), groups: [(name: "m", sex: Male, infected: 5)], disease: (recovery: 1)"#;

#[test]
fn summaries_are_those_of_the_runs() {
    let flags = "ensemble luo-set1 --runs 42 --until 1 --observe infected";
    let mut values = run(&format!("{flags} --per-run"))
        .table()
        .at(1.0)
        .column("infected");
    let summary = run(flags).table();
    assert_eq!(
        summary.names,
        [
            "time",
            "observable",
            "mean",
            "sd",
            "q05",
            "q25",
            "q50",
            "q75",
            "q95"
        ]
    );
    values.sort_by(f64::total_cmp);
    let between = |rank: usize, share: f64| values[rank] * (1.0 - share) + values[rank + 1] * share;
    let expected = [
        mean_and_sd(&values).0,
        mean_and_sd(&values).1,
        between(2, 0.05),
        between(10, 0.25),
        between(20, 0.5),
        between(30, 0.75),
        between(38, 0.95),
    ];
    summary.rows.last().unwrap()[2..]
        .iter()
        .zip(expected)
        .for_each(|(&found, expected)| assert_near(found, expected, 1e-9));
}

#[test]
fn first_passage_times_are_censored_at_the_end() {
    let times = run_ron(DECAY, "ensemble s.ron --runs 20000 --reach infected=0")
        .table()
        .column("time");
    let by = |time: f64| (1.0 - (-time).exp()).powi(5);
    for time in [0.5, 1.0, 2.0] {
        assert_near(
            times.iter().filter(|&&at| at <= time).count() as f64 / 20_000.0,
            by(time),
            4.0 * (by(time) / 20_000.0).sqrt(),
        );
    }
    let table = run_ron(
        DECAY,
        "sweep s.ron --runs 20000 --vary disease.recovery=1:1:1 --observe reach:infected=0,extinction",
    )
    .table();
    let never = times.iter().filter(|time| time.is_nan()).count() as f64 / 20_000.0;
    assert_eq!(table.column("never")[0], never);
    assert_near(table.last("mean"), 1.0 - never, 1e-12);
    assert_near(
        table.column("mean")[0],
        mean_and_sd(&times.iter().map(|time| time.min(2.0)).collect::<Vec<_>>()).0,
        1e-12,
    );
    assert!(table.column("q25")[0] < 2.0 && table.column("q75")[0].is_nan());
    let field = run_ron(
        DECAY,
        "ensemble s.ron --runs 1 --method mean-field --reach infected<=1",
    )
    .table();
    assert_near(field.last("time"), 5_f64.ln(), 1e-6);
}

#[test]
fn a_first_passage_time_is_that_of_the_very_event() {
    let time = run("ensemble luo-set1 --runs 1 --first-run 3 --reach infected=100")
        .table()
        .last("time");
    let infected = [time.next_down(), time].map(|end| {
        run(&format!("run luo-set1 --run 3 --until {end}"))
            .table()
            .last("infected")
    });
    assert_eq!(infected, [99.0, 100.0]);
}

#[test]
fn compare_finds_a_large_effect_and_no_effect() {
    let large = run("compare luo-set1 luo-set2 --runs 100").ok();
    assert!(large.contains("B is lower than A"), "{large}");
    let none = run("compare luo-set1 --set-b preference=Random").ok();
    assert!(none.contains("No detectable difference"), "{none}");
    assert_eq!(
        run("compare luo-set1 --runs 9").ok(),
        run("compare luo-set1 --set-b preference=Random --runs 9").ok()
    );
}

#[test]
fn a_borderline_result_gets_more_runs_unless_their_number_is_given() {
    let folder = folder(&[("s.ron", DECAY.as_bytes())]);
    let mut borderline = 0;
    let mut false_alarms = 0;
    for seed in 0..200 {
        let compare = |flags| {
            run_in(
                folder.path(),
                &format!("compare s.ron --seed {seed} --set-b seed=9{seed} {flags}"),
            )
            .ok()
        };
        let fixed = compare("--runs 1000");
        let free = compare("");
        assert!(if fixed.contains("borderline") {
            free.contains("4000 runs")
        } else {
            free == fixed
        });
        borderline += u32::from(fixed.contains("borderline"));
        false_alarms += u32::from(!free.contains("No detectable"));
    }
    assert!(false_alarms < borderline, "{false_alarms} of {borderline}");
}

#[test]
fn intervals_cover_the_true_difference_95_times_in_100() {
    let folder = folder(&[("s.ron", DECAY.as_bytes())]);
    let seeds = 400;
    let mut covered = [0.0; 2];
    for seed in 0..seeds {
        let table = run_in(
            folder.path(),
            &format!(
                "compare s.ron --runs 30 --seed {seed} --set-b seed=9{seed} --observe infected@0.5"
            ),
        )
        .table();
        let holds = |difference: f64| {
            f64::from(table.last("low") <= difference && difference <= table.last("high"))
        };
        covered = [covered[0] + holds(0.0), covered[1] + holds(0.3)];
    }
    let error = (0.95 * 0.05 / f64::from(seeds)).sqrt();
    assert_near(covered[0] / f64::from(seeds), 0.95, 3.0 * error);
    assert!(covered[1] / f64::from(seeds) < 0.95 - 3.0 * error);
}

#[test]
fn intervals_cover_a_small_effect_between_runs_that_share_their_random_numbers() {
    let folder = folder(&[("s.ron", DECAY.as_bytes())]);
    let seeds = 400;
    let truth = [
        5.0 * ((-2.2_f64).exp() - (-2.0_f64).exp()),
        (1.0 - (-2.2_f64).exp()).powi(5) - (1.0 - (-2.0_f64).exp()).powi(5),
    ];
    let mut covered = [0.0; 2];
    for seed in 0..seeds {
        let line = format!(
            "compare s.ron --runs 300 --seed {seed} --set-b disease.recovery=1.1 --observe infected,extinction"
        );
        let table = run_in(folder.path(), &line).table();
        for at in 0..2 {
            covered[at] += f64::from(
                table.column("low")[at] <= truth[at] && truth[at] <= table.column("high")[at],
            );
        }
    }
    let error = (0.95 * 0.05 / f64::from(seeds)).sqrt();
    covered
        .iter()
        .for_each(|count| assert_near(count / f64::from(seeds), 0.95, 3.0 * error));
}

#[test]
fn a_sweep_of_two_parameters_follows_the_closed_form() {
    let vary = "--vary disease.recovery=0.1:10:3:log --vary groups.m.infected=10:30:2";
    let table = run_ron(
        DECAY,
        &format!("sweep s.ron --method mean-field {vary} --observe infected@1"),
    )
    .table();
    assert_eq!(
        table.column("disease.recovery"),
        [0.1, 0.1, 1.0, 1.0, 10.0, 10.0]
    );
    table
        .rows
        .iter()
        .zip(table.column("mean"))
        .for_each(|(row, mean)| assert_near(mean, row[1] * (-row[0]).exp(), 1e-5));
}

#[test]
fn a_setting_that_counts_for_less_than_it_seems_gets_a_warning() {
    let told = |command: &str| run(&format!("{command} partner-treatment --method mean-field")).err;
    assert!(told("compare --set-b disease.joint_recovery=0").contains("holds only until then"));
    assert!(told("sweep --vary disease.joint_recovery=0:1:2").contains("holds only until then"));
    assert!(told("sweep --vary preference.d=0:4:2").contains("limited"));
    assert_eq!(
        told("sweep --vary preference.d=0:1:2 --set disease.recovery=1"),
        ""
    );
}

#[test]
fn json_holds_the_same_table_with_its_origin() {
    let json = run("run luo-set2 --seed 7 --format json").json();
    assert_eq!(
        (&json["version"], &json["scenario"], &json["seed"]),
        (
            &env!("CARGO_PKG_VERSION").into(),
            &"luo-set2".into(),
            &7.into()
        )
    );
    let infected: Vec<f64> = json["infected"]
        .as_array()
        .unwrap()
        .iter()
        .map(|value| value.as_f64().unwrap())
        .collect();
    assert_eq!(
        infected,
        run("run luo-set2 --seed 7").table().column("infected")
    );
}

#[test]
fn bad_names_and_ranges_are_refused_with_advice() {
    let cases = [
        ("run luo-set1 --observe infectd", "`infected`"),
        ("run luo-set1 --observe pairs.m1.f9", "did you mean"),
        ("run luo-sett1", "`luo-set1`"),
        ("run luo-set1 --set disease.recovry=1", "`recovery`"),
        ("run luo-set1 --plot missing/a.svg", "no such folder"),
        ("sweep luo-set1 --vary recovery=0:1:3", "`disease.recovery`"),
        (
            "sweep luo-set1 --vary disease.recovery=0:1",
            "FROM:TO:STEPS",
        ),
        (
            "sweep luo-set1 --vary disease.at_formation=0:2:3",
            "above 1",
        ),
        (
            "sweep luo-set1 --vary disease.recovery=0:1:3 --observe extintion",
            "`extinction`",
        ),
        ("compare luo-set1 kendall", "--until"),
        ("compare short-pairs", "--set-b"),
        ("ensemble luo-set1 --reach infected", "infected=100"),
        ("luo-set1", "pairlab run"),
    ];
    for (line, advice) in cases {
        let output = run(line);
        assert!(
            output.code == 2 && output.out.is_empty() && output.err.contains(advice),
            "{line}: {}",
            output.err
        );
    }
}

#[test]
fn a_peak_or_a_mean_can_be_taken_over_a_window() {
    let outcome = |name: &str| {
        let line = format!(
            "sweep s.ron --method mean-field --vary disease.recovery=1:1:1 --observe {name}"
        );
        run_ron(DECAY, &line)
    };
    let infected = |time: f64| 5.0 * (-time).exp();
    let expected = [
        (
            "mean:infected@0.5:1.5",
            (infected(0.5) + infected(1.0) + infected(1.5)) / 3.0,
        ),
        // Neither end is a sample time, so only the samples at 1 and 1.5 count.
        (
            "mean:infected@0.7:1.8",
            f64::midpoint(infected(1.0), infected(1.5)),
        ),
        ("peak:infected@0.7:1.8", infected(1.0)),
        ("peak:infected@2:2", infected(2.0)),
    ];
    for (name, value) in expected {
        assert_near(outcome(name).table().last("mean"), value, 1e-5);
    }
    let refusals = [
        ("mean:infected@1", "needs two times"),
        ("mean:infected@1:3", "outside the run"),
        ("mean:infected@NaN:1", "outside the run"),
        ("peak:infected@2:1", "earlier time first"),
        ("peak:infected@0.6:0.9", "no sample time"),
        ("peak:infectd@0:1", "`infected`"),
    ];
    for (name, advice) in refusals {
        let told = outcome(name).err;
        assert!(told.contains(advice), "{name}: {told}");
    }
}

#[test]
fn a_sweep_takes_a_list_of_values() {
    let sweep = |vary: &str| {
        run_ron(
            DECAY,
            &format!("sweep s.ron --method mean-field --vary {vary}"),
        )
    };
    let table = sweep("disease.recovery=3,0.25,1").table();
    assert_eq!(table.column("disease.recovery"), [0.25, 1.0, 3.0]);
    for (rate, infected) in [0.25_f64, 1.0, 3.0].into_iter().zip(table.column("mean")) {
        assert_near(infected, 5.0 * (-2.0 * rate).exp(), 1e-5);
    }
    let refusals = [
        ("disease.recovery=1,,2", "each side of every comma"),
        ("disease.recovery=1,2,1", "twice"),
        ("disease.recovery=0,1:log", "positive"),
        ("groups.m.infected=1,2.5", "whole numbers"),
        // A decimal comma must not be taken for a list.
        ("disease.recovery=0,5:1,5:3", "finite numbers for its ends"),
    ];
    for (vary, advice) in refusals {
        let told = sweep(vary).err;
        assert!(told.contains(advice), "{vary}: {told}");
    }
}
