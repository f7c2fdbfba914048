//! Questions that invite a confident wrong answer. Each gets the right one, or a warning.

use crate::support::{Output, assert_near, mean_and_sd, project, run_in, run_ron};

/// Runs a command among the files of `tests/cases`.
fn case(line: &str) -> Output {
    run_in(&project("tests/cases"), line)
}

#[test]
fn runs_that_stop_are_reported_by_comparisons_and_sweeps() {
    for line in [
        "compare overflow.ron --set-b groups.recruitment=9e10",
        "sweep overflow.ron --vary groups.recruitment=9e10:1e11:2",
    ] {
        let output = case(&format!("{line} --observe population --runs 20"));
        assert_eq!(output.code, 1, "{line}");
        assert!(
            output.err.contains("of 40 runs stopped early"),
            "{}",
            output.err
        );
        assert!(output.out.lines().count() > 1);
    }
}

#[test]
fn runs_in_which_the_outcome_is_undefined_are_reported() {
    let output = case(
        "sweep queue.ron --vary groups.recruitment=0:1:2 --observe balance --runs 5 --until 50",
    );
    assert!(output.err.contains("undefined in"), "{}", output.err);
}

#[test]
fn the_narrower_of_two_swept_paths_wins() {
    let narrow = "--vary dissolution.si=1:9:3";
    let wide = "--vary dissolution=2:3:2";
    let alone = case(&format!(
        "sweep small.ron {narrow} --set dissolution=3 --observe r0"
    ))
    .table();
    for order in [[narrow, wide], [wide, narrow]] {
        let both = case(&format!("sweep small.ron {} --observe r0", order.join(" "))).table();
        let rows = both
            .column("dissolution")
            .into_iter()
            .zip(both.column("mean"));
        let at_three: Vec<f64> = rows.filter(|row| row.0 == 3.0).map(|row| row.1).collect();
        assert_eq!(at_three, alone.column("mean"));
        assert_ne!(at_three[0], at_three[2]);
    }
}

#[test]
fn a_path_that_changes_nothing_is_reported() {
    for (line, idle) in [
        (
            "sweep small.ron --vary dissolution=1:2:2 --vary dissolution.*.m=1:2:2",
            "dissolution.*.m",
        ),
        (
            "sweep queue.ron --vary disease.at_formation=0:1:2 --vary groups.removal=1:2:2",
            "disease.at_formation",
        ),
        (
            "sweep queue.ron --vary groups.removal=1:2:2 --vary disease.at_formation=0:1:2",
            "disease.at_formation",
        ),
        (
            "sweep small.ron --set dissolution.si=1 --vary dissolution=1:2:2",
            "dissolution.si",
        ),
        (
            "ensemble small.ron --set dissolution.si=1 --set dissolution=2",
            "dissolution.si",
        ),
    ] {
        let told = case(&format!(
            "{line} --runs 9 --until 1 --observe population,infected"
        ))
        .err;
        assert_eq!(told.matches("changes nothing").count(), 1, "{line}: {told}");
        assert!(told.contains(&format!("`{idle}`")), "{line}: {told}");
    }
}

#[test]
fn sides_that_are_not_alike_get_a_warning() {
    let told = |line: &str| case(&format!("compare {line} --runs 5")).err;
    assert!(told("years.ron months.ron").contains("units differ"));
    assert!(
        told("years.ron --set-b time.sample_every=1 --observe peak:infected").contains("sampled")
    );
    assert!(told("years.ron --set-b dissolution=2").contains("same setup"));
    assert!(!told("years.ron --set-b dissolution=3").contains("warning"));
}

#[test]
fn a_result_from_three_runs_is_borderline_by_students_t() {
    let verdict = case("compare luo-set1 --until 0.5 --runs 3 --set-b disease.recovery=3").ok();
    assert!(verdict.contains("borderline"), "{verdict}");
}

#[test]
fn a_mean_field_without_infection_stays_without() {
    for stiff in ["", "--set dissolution=1e5"] {
        let line =
            format!("run luo-set1 --method mean-field --set groups.infected=0 --until 24 {stiff}");
        let table = case(&line).table();
        assert!(
            table
                .column("infected")
                .iter()
                .all(|&infected| infected == 0.0)
        );
        assert_eq!(table.last("infections"), 0.0);
    }
}

/// The infected men of `rebound.ron`, with this recovery from year 10 to 20. Each stretch is
/// logistic, so the inverse obeys a linear equation; it is kept as a logarithm.
fn rebound(recovery: f64, time: f64) -> f64 {
    let mut log_inverse = -(10_f64.ln());
    for (from, until, recovery) in [(0.0, 10.0, 1.0), (10.0, 20.0, recovery), (20.0, 1e9, 1.0)] {
        let growth: f64 = 3.0 - recovery;
        let length = (time.min(until) - from).max(0.0);
        let kept = log_inverse - growth * length;
        let added = (0.003 / growth.abs() * -(-growth.abs() * length).exp_m1()).ln()
            + (-growth).max(0.0) * length;
        log_inverse = kept.max(added) + (-(kept - added).abs()).exp().ln_1p();
    }
    (-log_inverse).exp()
}

#[test]
fn a_mean_field_comes_back_from_any_depth_at_the_right_time() {
    let ron = std::fs::read_to_string(project("tests/cases/rebound.ron")).unwrap();
    // The deeper two fall far below the smallest floating-point number.
    for (recovery, end) in [(7.0, 80.0), (203.0, 1040.0), (20_003.0, 100_040.0)] {
        let ron = ron.replace(": 7}", &format!(": {recovery}}}"));
        let output = run_ron(
            &ron,
            &format!("run s.ron --observe infected.m --until {end}"),
        );
        assert!(
            output.err.contains("a real run would have ended"),
            "{}",
            output.err
        );
        let table = output.table();
        for (time, found) in table
            .column("time")
            .into_iter()
            .zip(table.column("infected.m"))
        {
            let expected = rebound(recovery, time);
            assert!(
                (found - expected).abs() <= 1e-4 * expected + 1e-280,
                "{time}: {found}, {expected}"
            );
        }
        assert_near(table.last("infected.m"), 2000.0 / 3.0, 1e-4);
    }
    assert_eq!(case("run rebound.ron --until 25").err, "");
}

#[test]
fn a_mean_field_never_reaches_a_level_that_it_only_tends_to() {
    for line in [
        "rebound.ron --reach infected=0",
        "rebound.ron --reach infected=0 --set disease.recovery=1000",
        "queue.ron --reach population=20 --set groups.recruitment=20",
    ] {
        let table = case(&format!("ensemble {line} --method mean-field --runs 1")).table();
        assert!(table.last("time").is_nan(), "{line}");
    }
}

#[test]
fn the_threshold_keeps_those_who_are_immune_for_good() {
    let report = case("check mostly-immune.ron --format json").json();
    let line =
        "run mostly-immune.ron --set groups.infected=1 --set groups.susceptible=99999 --until 20";
    let table = case(line).table();
    let slope = (table.last("infected") / table.at(18.0).last("infected")).ln() / 2.0;
    assert_near(report["growth_rate"].as_f64().unwrap(), slope, 1e-5);
    assert_near(slope, -0.786, 1e-3);
    let text = case("check mostly-immune.ron").ok();
    assert!(
        text.contains("80% of people immune") && text.contains("reinfections"),
        "{text}"
    );
}

#[test]
fn part_of_a_leap_has_the_spread_of_the_events_in_it() {
    let table =
        case("ensemble arrivals.ron --runs 4000 --every 0.25 --observe events --per-run").table();
    let at = |time: f64| table.at(time).column("events");
    let between: Vec<f64> = at(0.75)
        .iter()
        .zip(at(0.5))
        .map(|(later, earlier)| later - earlier)
        .collect();
    for (events, expected) in [(at(1.0), 1000.0_f64), (between, 250.0)] {
        let (mean, sd) = mean_and_sd(&events);
        assert_near(mean, expected, 4.0 * (expected / 4000.0).sqrt());
        assert_near(sd / expected.sqrt(), 1.0, 4.0 / 8000_f64.sqrt());
    }
}

#[test]
fn frequent_edits_cost_leaps_neither_mean_nor_spread() {
    let edit = |month: u32| {
        let at = f64::from(month) / 12.0;
        format!("(at: {at}, set: {{\"disease.recovery\": 0.1000000000{month:02}}}),")
    };
    let ron = format!(
        r#"time: (end: 5, sample_every: 5), method: Leap, disease: (recovery: 0.1),
        groups: [(name: "m", sex: Male, infected: 1e6)], timeline: [{}]"#,
        (1..60).map(edit).collect::<String>()
    );
    let table = run_ron(&ron, "ensemble s.ron --runs 2000 --observe infected").table();
    let stays = (-0.5_f64).exp();
    let sd = (1e6 * stays * (1.0 - stays)).sqrt();
    assert_near(table.last("mean"), 1e6 * stays, 4.0 * sd / 2000_f64.sqrt());
    assert_near(table.last("sd") / sd, 1.0, 4.0 / 4000_f64.sqrt());
}

#[test]
fn leaps_reach_a_level_when_exact_runs_do() {
    // The first is all exact steps. In the second, most crossings lie inside a leap.
    for flags in [
        "--observe reach:population=20",
        "--observe reach:population=5110 --set groups.susceptible=5000 --set groups.recruitment=5000",
    ] {
        let line =
            format!("compare queue.ron --set-b method=Leap --set-b seed=2 --runs 2000 {flags}");
        let table = case(&line).table();
        let standard_error = (table.last("high") - table.last("low")) / 3.92;
        assert_near(table.last("difference"), 0.0, 3.5 * standard_error);
        assert!(standard_error < 0.04 * table.last("mean_a"));
    }
}

#[test]
fn rounding_carries_no_infection_between_groups_that_never_meet() {
    let line =
        "run partner-treatment --method mean-field --set preference.d=4 --observe infected.m-rest";
    assert!(
        case(line)
            .table()
            .column("infected.m-rest")
            .iter()
            .all(|&infected| infected == 0.0)
    );
}

#[test]
fn a_whole_number_that_decides_the_outcome_has_a_rank_correlation_of_one() {
    let ron = r#"time: (end: 1), method: MeanField, groups: [(name: "m", sex: Male), (name: "f", sex: Female)]"#;
    let line = "sensitivity s.ron --vary groups.m.infected=1:3 --vary groups.f.removal=0:1";
    assert_near(run_ron(ron, line).table().column("prcc")[0], 1.0, 1e-6);
    // Drawn evenly, 1 to 3 has the variance 2/3, and 0 to 1 has 1/4.
    let line = "sensitivity s.ron --vary groups.m.infected=1:3 --vary groups.f.infected=0:1";
    assert_near(
        run_ron(ron, line).table().column("total")[0],
        8.0 / 11.0,
        0.02,
    );
}

#[test]
fn a_sweep_of_the_most_partners_takes_whole_numbers() {
    let table =
        case("sweep concurrency --vary concurrency.most=1:4:3 --runs 1 --until 0.1").table();
    assert_eq!(table.column("concurrency.most"), [1.0, 3.0, 4.0]);
}

/// Everyone pairs in the first moments, and then little happens.
#[test]
fn a_busy_start_is_not_taken_for_the_whole_run() {
    let ron = r#"time: (end: 100), pairing: Activity(rates: 1e5), dissolution: 0.001,
        groups: [(name: "m", sex: Male, susceptible: 2000), (name: "f", sex: Female, susceptible: 2000)]"#;
    let history = run_ron(ron, "history s.ron --what partnerships");
    assert_eq!(history.err, "");
    assert_near(history.table().rows.len() as f64, 2200.0, 60.0);
    let busy = run_ron(ron, "check s.ron --set dissolution=1e5").ok();
    assert!(busy.contains("about 2e10 events"), "{busy}");
}

#[test]
fn groups_that_are_listed_out_of_step_are_noticed_and_can_be_matched_by_name() {
    let groups = |females: [&str; 2]| {
        format!(
            r#"time: (end: 3), method: MeanField, dissolution: 2, disease: (transmission: 9, recovery: 1),
        pairing: Activity(rates: {{"*": 1, "m-high": 9, "High women": 9}}),
        groups: [(name: "m-low", sex: Male, susceptible: 800), (name: "m-high", sex: Male, susceptible: 190, infected: 10),
                 (name: {:?}, sex: Female, susceptible: 500), (name: {:?}, sex: Female, susceptible: 500)],"#,
            females[0], females[1]
        )
    };
    let alike = r#"alike: {"m-low": "Low women", "m-high": "High women"}"#;
    for form in ["Preferred(share: 0.7", "Assortative(d: 0.7"] {
        let in_step = format!(
            "{} preference: {form})",
            groups(["Low women", "High women"])
        );
        let turned = format!(
            "{} preference: {form})",
            groups(["High women", "Low women"])
        );
        let named = turned.replace(form, &format!("{form}, {alike}"));
        assert!(run_ron(&turned, "check s.ron").ok().contains(alike));
        assert!(!run_ron(&in_step, "check s.ron").ok().contains("alike"));
        let infected = |ron: &str| run_ron(ron, "run s.ron").table().last("infected");
        assert_near(infected(&named), infected(&in_step), 1e-5);
        let scenario = pairlab::Scenario::from_ron(&named).unwrap();
        assert_eq!(
            pairlab::Scenario::from_ron(&scenario.to_ron()).unwrap(),
            scenario
        );
    }
}
