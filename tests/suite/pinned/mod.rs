//! Runs of 400 random scenarios, held to the digests that the release of stream 2 gave.
//!
//! `tests/digests/stream-2.txt` is never regenerated. A difference means that something saved by
//! that release would now replay as another run.

mod scenarios;

use std::fs;

use pairlab::{Run, Scenario};
use rayon::prelude::*;

use self::scenarios::{Drawn, draw};
use crate::support::{project, run_ron};

const SCENARIOS: u64 = 400;

/// FNV-1a.
fn digest(text: &str) -> String {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", text.bytes().fold(0xcbf2_9ce4_8422_2325, mix))
}

fn as_recording(drawn: &Drawn, stream: u32) -> String {
    format!(
        "{}recorded: (stream: {stream}, at: 1, planned_end: 1, checksum: \"0\")",
        drawn.ron
    )
}

/// A digest of every sample of run 0. For the mean field, whose last digits are not pinned, it is a
/// weighted sum of them.
fn fingerprint(drawn: &Drawn, scenario: &Scenario) -> String {
    let mut run = Run::new(scenario, 0);
    let mut values = Vec::new();
    for time in scenario.sample_times() {
        if run.advance_to(time).is_err() {
            return "stopped".into();
        }
        values.extend(
            drawn
                .observables
                .iter()
                .map(|name| run.observe(name).unwrap()),
        );
    }
    if drawn.method == "MeanField" {
        let terms = values.iter().zip(1..);
        let sum: f64 = terms
            .map(|(value, place)| value.ln_1p() * f64::from(place))
            .sum();
        return format!("~{sum:.5}");
    }
    let texts: Vec<String> = values.iter().map(|value| format!("{value:.9e}")).collect();
    digest(&texts.join(","))
}

fn is_same(found: &str, pinned: &str) -> bool {
    let sum = |text: &str| text.strip_prefix('~')?.parse::<f64>().ok();
    match (sum(found), sum(pinned)) {
        (Some(found), Some(pinned)) => (found / pinned - 1.0).abs() < 1e-7,
        _ => found == pinned,
    }
}

fn load(ron: &str) -> Scenario {
    Scenario::from_ron(ron).unwrap_or_else(|error| panic!("{error}\n{ron}"))
}

/// One line of the file: the digests of the text, of its run, and of whatever else the method has.
/// That is the run under stream 1 for leaps, and the people's histories for small exact runs.
fn digests(drawn: &Drawn) -> Vec<String> {
    let recording = as_recording(drawn, 2);
    let mut digests = vec![digest(&drawn.ron), fingerprint(drawn, &load(&recording))];
    if drawn.method == "Leap" {
        digests.push(fingerprint(drawn, &load(&as_recording(drawn, 1))));
    } else if drawn.method == "Exact" && drawn.is_small {
        for table in ["infections", "partnerships"] {
            let history = run_ron(&recording, &format!("history s.ron --what {table}"));
            digests.push(digest(&history.out));
        }
    }
    digests
}

fn pinned() -> Vec<Vec<String>> {
    let text = fs::read_to_string(project("tests/digests/stream-2.txt")).unwrap();
    let lines: Vec<Vec<String>> = text
        .lines()
        .map(|line| line.split(' ').map(String::from).collect())
        .collect();
    assert_eq!(lines.len() as u64, SCENARIOS);
    lines
}

#[test]
fn recordings_of_random_scenarios_replay_as_they_were_released() {
    pinned()
        .par_iter()
        .enumerate()
        .for_each(|(number, pinned)| {
            let drawn = draw(number as u64);
            let found = digests(&drawn);
            assert_eq!(found[0], pinned[0], "the generator has changed");
            assert_eq!(found.len(), pinned.len());
            for (found, pinned) in found.iter().zip(pinned) {
                assert!(
                    is_same(found, pinned),
                    "{found} is not {pinned}:\n{}",
                    drawn.ron
                );
            }
        });
}

/// A plain scenario follows the newest stream, so it is pinned only if nothing in it was corrected.
/// Each is saved and read back first, which must not change its run either.
#[test]
fn scenarios_that_were_right_still_give_the_same_runs() {
    pinned()
        .par_iter()
        .enumerate()
        .for_each(|(number, pinned)| {
            let drawn = draw(number as u64);
            let ron = if drawn.has_corrected_parts {
                as_recording(&drawn, 2)
            } else {
                drawn.ron.clone()
            };
            let found = fingerprint(&drawn, &load(&load(&ron).to_ron()));
            assert!(
                is_same(&found, &pinned[1]),
                "{found} is not {}:\n{ron}",
                pinned[1]
            );
        });
}
