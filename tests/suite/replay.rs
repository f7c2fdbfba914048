//! A run is a function of its scenario, seed and run number, in this release and every later one.

use std::fs;

use crate::support::{files, project, run, run_ron};

#[test]
fn the_sampling_interval_changes_nothing() {
    for method in ["exact", "leap", "mean-field"] {
        let flags = format!(
            "run partner-treatment --until 7 --method {method} --set groups.susceptible=9000"
        );
        let [fine, coarse] =
            ["0.013", "7"].map(|every| run(&format!("{flags} --every {every}")).ok());
        assert_eq!(fine.lines().last(), coarse.lines().last(), "{method}");
    }
}

#[test]
fn stopping_changes_nothing_while_the_exact_samplers_take_turns() {
    let flags = "run luo-set1 --set groups.susceptible=15000 --until 2";
    let [fine, coarse] = ["0.0001", "2"].map(|every| run(&format!("{flags} --every {every}")).ok());
    assert_eq!(fine.lines().last(), coarse.lines().last());
}

#[test]
fn seeds_and_run_numbers_each_give_another_run() {
    let mut runs = ["", "--seed 2", "--run 1", "--seed 0 --run 1"]
        .map(|flags| run(&format!("run luo-set2 {flags}")).ok())
        .to_vec();
    runs.sort();
    runs.dedup();
    assert_eq!(runs.len(), 4);
}

#[test]
fn the_thread_count_changes_nothing() {
    for command in ["ensemble", "compare", "sweep --vary disease.recovery=0:2:3"] {
        let [one, three] = [1, 3].map(|threads| {
            run(&format!(
                "{command} luo-set1 --until 0.5 --runs 70 --threads {threads}"
            ))
            .ok()
        });
        assert_eq!(one, three, "{command}");
    }
}

#[test]
fn parts_of_an_ensemble_make_the_whole_and_a_member_runs_alone() {
    let rows = |flags: &str| run(&format!("{flags} luo-set1 --until 0.5")).table().rows;
    let whole = rows("ensemble --per-run --runs 7");
    assert_eq!(
        whole,
        [
            rows("ensemble --per-run --runs 3"),
            rows("ensemble --per-run --runs 4 --first-run 3")
        ]
        .concat()
    );
    let member: Vec<_> = whole
        .iter()
        .filter(|row| row[0] == 5.0)
        .map(|row| row[1..].to_vec())
        .collect();
    assert_eq!(member, rows("run --run 5"));
}

#[test]
fn an_edit_changes_nothing_before_its_time_and_shows_at_it() {
    for method in ["exact", "leap", "mean-field"] {
        let edited = |timeline: &str| {
            let ron = run("show luo-set1")
                .ok()
                .replace("    seed: 1,", &format!("timeline: [{timeline}],"));
            run_ron(
                &ron,
                &format!("run s.ron --until 1 --method {method} --observe infected,pairs,events"),
            )
            .table()
        };
        let plain = edited("");
        let changed = edited(r#"(at: 0.5, infect: {"f4": 7}, set: {"dissolution": 1})"#);
        assert_eq!(plain.rows[..10], changed.rows[..10]);
        assert!((changed.rows[10][1] - plain.rows[10][1] - 7.0).abs() < 1e-6);
        assert!(changed.last("pairs") > plain.last("pairs"));
        assert_eq!(
            plain.rows,
            edited(r#"(at: 0.5, say: "Only words", pause: true)"#).rows
        );
    }
}

/// The recordings hold the random streams. Add to them, but never change or regenerate one.
#[test]
fn released_recordings_replay_the_same_run() {
    for path in files("tests/recordings", "ron") {
        let expected = fs::read_to_string(path.with_extension("csv")).unwrap();
        let columns = expected.lines().next().unwrap();
        let replay = run(&format!(
            "run '{}' --observe {}",
            path.display(),
            &columns["time,".len()..]
        ));
        assert_eq!(replay.err, "", "{}", path.display());
        let slack = if path.ends_with("mean-field.ron") {
            1e-6
        } else {
            1e-12
        };
        let [found, expected] =
            [&replay.out, &expected].map(|text| text.split([',', '\n']).collect::<Vec<_>>());
        assert_eq!(found.len(), expected.len(), "{}", path.display());
        for (found, expected) in found
            .into_iter()
            .zip(expected)
            .filter(|(found, expected)| found != expected)
        {
            let [found, expected] = [found, expected].map(|cell| cell.parse::<f64>().unwrap());
            assert!(
                (found - expected).abs() <= slack * expected.abs(),
                "{}: {found}",
                path.display()
            );
        }
    }
}

#[test]
fn a_replay_that_does_not_match_says_so() {
    let recording = fs::read_to_string(project("tests/recordings/exact.ron")).unwrap();
    let changed = recording.replace("seed: 1", "seed: 2");
    assert!(
        run_ron(&changed, "run s.ron")
            .err
            .contains("changed after it was saved")
    );
    assert!(
        run_ron(&changed.replace("stream: 1", "stream: 9"), "run s.ron")
            .err
            .contains("random stream 9")
    );
    assert_eq!(run_ron(&recording, "run s.ron --seed 2").err, "");
}
