//! Files and command lines with random damage.

use std::fs;

use pairlab::{Run, Scenario};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{files, folder, run_in};

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn samples() -> Vec<String> {
    let paths = [files("scenarios", "ron"), files("tests/recordings", "ron")].concat();
    paths
        .iter()
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

#[rustfmt::skip]
const SCRAPS: &[&str] = &[
    "", "0", "1", "-1", "0.1", "1e-300", "1e12", "1e400", "inf", "NaN", "18446744073709551616", "(", ")", "[", "]", "{",
    "}", ",", ":", "\"", "\\", "/*", "[]", "()", "\"\"", "\"m1\"", "m1", "*", ".", "Male", "Random", "Leap", "true", "東", "\0",
];

/// `text` with some of its words and marks replaced.
fn damaged(text: &str, changes: &[(Index, &str)]) -> String {
    let in_word =
        |byte: &u8| byte.is_ascii_alphanumeric() || b"._".contains(byte) || !byte.is_ascii();
    let mut parts: Vec<_> = text
        .as_bytes()
        .chunk_by(|a, b| in_word(a) && in_word(b))
        .collect();
    changes
        .iter()
        .for_each(|(at, scrap)| *at.get_mut(&mut parts) = scrap.as_bytes());
    String::from_utf8(parts.concat()).unwrap()
}

fn changes() -> impl Strategy<Value = Vec<(Index, &'static str)>> {
    prop::collection::vec((any::<Index>(), select(SCRAPS)), 0..3)
}

/// The only reasons for which a valid scenario may stop.
const STOPS: [&str; 3] = [
    "passed the limit",
    "no endemic equilibrium",
    "`start: Paired` found no",
];

/// Runs to the end, or for a few hundred events if that comes first. The steps grow from almost
/// nothing, since damage can make a rate enormous.
fn advance_a_little(run: &mut Run, scenario: &Scenario) -> Result<(), pairlab::Error> {
    let end = *scenario.sample_times().last().unwrap();
    let start = run.time();
    let mut time = 1e-24;
    while run.time() < end && run.observe("events")? < 300.0 {
        run.advance_to(end.min(start + time))?;
        time *= 3.0;
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_damaged_file_is_refused_or_runs_and_saves_whole(text in select(samples()), changes in changes()) {
        match Scenario::from_ron(&damaged(&text, &changes)) {
            Err(error) => prop_assert!(error.to_string().contains("fix: ")),
            Ok(scenario) => {
                prop_assert_eq!(&Scenario::from_ron(&scenario.to_ron()).unwrap(), &scenario);
                let mut run = Run::new(&scenario, 0);
                if let Err(error) = advance_a_little(&mut run, &scenario) {
                    let error = error.to_string();
                    let is_expected = STOPS.iter().any(|cause| error.contains(cause));
                    prop_assert!(is_expected && error.contains("fix: "), "{error}");
                }
                prop_assert!(run.observe("population").unwrap() >= 0.0);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_text_and_number_is_saved_exactly(name in "\\PC{1,8}|.{1,8}", rate in 0.0..1.0, power in -300..12, seed: u64) {
        let ron = format!(
            "title: {name:?}, seed: {seed}, time: (end: 1), groups: [(name: {name:?}, sex: Male, removal: {rate:?}e{power})],
            timeline: [(at: {rate:?}, say: {name:?}, infect: {{{name:?}: 1}})]"
        );
        prop_assume!(!["", "*"].contains(&name.trim()) && rate > 1e-4);
        let scenario = Scenario::from_ron(&ron).unwrap();
        prop_assert_eq!(scenario.title(), name);
        prop_assert_eq!(Scenario::from_ron(&scenario.to_ron()).unwrap(), scenario);
    }

    #[test]
    fn people_are_conserved_and_counts_stay_sound(
        people in prop::array::uniform4(prop_oneof![Just(0), 0..300]),
        rates in prop::array::uniform5(prop_oneof![Just(0.0), 0.0..20.0]),
        pairing in select(&["Activity(rates: 9, balance: Geometric)", "Activity(rates: 9, balance: Male)", "MassAction(rates: 0.1)",
            "Affinity(per_male: 3, per_female: 1, male_scores: [[1, 0], [2, 5]], female_scores: 1)"][..]),
        method in select(&["Exact", "Leap", "MeanField"][..]),
    ) {
        let [a, b, c, d] = people;
        let [split, pass, cure, joint, like] = rates;
        let preference = if pairing.starts_with("Mass") { "Random".into() } else { format!("Assortative(d: {like})") };
        let mut run = Run::new(&Scenario::from_ron(&format!(
            r#"time: (end: 1), method: {method}, pairing: {pairing}, preference: {preference}, dissolution: {split},
            groups: [(name: "a", sex: Male, infected: {a}), (name: "b", sex: Male, susceptible: {b}),
                (name: "c", sex: Female, susceptible: {c}), (name: "d", sex: Female, susceptible: {d})],
            disease: (transmission: {pass}, recovery: {cure}, joint_recovery: {joint}, at_formation: 0.3)"#
        )).unwrap(), 0);
        for time in [0.01, 0.3, 1.0] {
            run.advance_to(time).unwrap();
            for (group, size) in ["a", "b", "c", "d"].iter().zip(people) {
                let count = |what: &str| run.observe(&format!("{what}.{group}")).unwrap();
                prop_assert!((count("singles") + count("pairs") - f64::from(size)).abs() < 1e-4);
                prop_assert!(["singles", "pairs_si", "pairs_ii", "susceptible"].iter().all(|what| count(what) >= 0.0));
            }
        }
    }

    #[test]
    fn a_damaged_command_line_never_panics(changes in changes(), line in select(&[
        "run s.ron --set groups.m1.infected=3 --observe infected.m1,pairs --every 0.5 --run 2",
        "ensemble s.ron --runs 3 --first-run 2 --reach infected=2 --format json",
        "compare s.ron --runs 3 --set-b disease.recovery=2 --observe infected@0.5,peak:infected",
        "sweep s.ron --runs 2 --vary disease.recovery=1:2:3:log --observe r0,reach:infected=1",
        "screenshot s.ron --at 0.5 --size 80x24 --until 2",
    ][..])) {
        let ron = br#"time: (end: 1), groups: [(name: "m1", sex: Male, infected: 3)], disease: (recovery: 1)"#;
        let line = damaged(line, &changes).replace('\0', "");
        // A trillion infected people are legal, and take long.
        prop_assume!(!line.contains("infected=1e12"));
        let output = run_in(folder(&[("s.ron", ron)]).path(), &line);
        prop_assert!(output.code == 0 || output.code == 2 && output.err.contains("error"), "{line}: {}", output.err);
    }
}
