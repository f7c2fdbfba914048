//! Scenario files as people type and save them.

use std::fmt::Write;
use std::fs;

use crate::support::{files, folder, project, run, run_in, run_ron};

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

/// `text` as different programs save it. It must be within Latin-1.
pub fn encodings(text: &str) -> [Vec<u8>; 7] {
    let marked = format!("\u{feff}{text}");
    [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        marked.into(),
    ]
}

#[test]
fn every_valid_file_gives_the_run_of_the_clean_one() {
    let clean = run("run tests/valid/clean.ron").table();
    assert!(clean.last("infections") > 10.0);
    for path in files("tests/valid", "ron") {
        assert_eq!(
            run(&format!("run '{}'", path.display())).table().rows,
            clean.rows,
            "{}",
            path.display()
        );
    }
}

#[test]
fn every_encoding_gives_the_same_scenario() {
    let clean = run("show tests/valid/clean.ron").ok();
    for bytes in encodings(&fs::read_to_string(project("tests/valid/clean.ron")).unwrap()) {
        assert_eq!(
            run_in(folder(&[("s.ron", &bytes)]).path(), "show s.ron").ok(),
            clean
        );
    }
}

#[test]
fn another_code_page_or_a_stray_byte_is_refused() {
    for title in [&b"\xcc\xee\xf1\xea\xe2\xe0"[..], b"Caf\xc3\xa9 \xff"] {
        let bytes = [
            b"time: (end: 1), groups: [(name: \"m\", sex: Male)],\ntitle: \"",
            title,
            b"\"",
        ]
        .concat();
        let output = run_in(folder(&[("s.ron", &bytes)]).path(), "show s.ron");
        assert!(
            output.err.contains("line 2 of `s.ron` is not UTF-8"),
            "{}",
            output.err
        );
    }
}

#[test]
fn every_invalid_file_gets_its_message() {
    let mut messages = String::new();
    for path in files("tests/invalid", "ron") {
        let output = run_in(
            path.parent().unwrap(),
            &format!("run {}", path.file_name().unwrap().display()),
        );
        assert_eq!((output.code, &*output.out), (2, ""), "{}", path.display());
        writeln!(messages, "{}", output.err).unwrap();
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn check_warns_of_what_is_probably_unintended() {
    let cases = [
        ("luo-set1", "no real effect"),
        ("luo-set1", "run out of singles"),
        ("stages --set preference.d=50", "limited"),
        ("stages --set pairing.rates.m-core=0", "m-core"),
        ("stages --set groups.infected=0", "infect"),
        ("stages --set dissolution=0", "breaks up"),
        (
            "tests/recordings/exact.ron --set groups.f3.susceptible=2",
            "starts with only 2",
        ),
        ("partner-treatment --until 3", "past the end"),
        ("sex-work --method exact --until 150000", "hours"),
    ];
    let warnings =
        |flags: &str| run(&format!("check {flags} --format json")).json()["warnings"].to_string();
    for (flags, warning) in cases {
        assert!(
            warnings(flags).contains(warning),
            "{flags}: {}",
            warnings(flags)
        );
    }
    assert_eq!(warnings("stages"), "[]");
    insta::assert_snapshot!(run("check dietz-hadeler").ok());
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let groups = |count: usize| {
        (0..count)
            .map(|at| format!("(name: \"g{at}\", sex: Male)"))
            .collect::<Vec<_>>()
            .join(",")
    };
    let with = |rest: &str| format!("time: (end: 1), groups: [{}], {rest}", groups(1));
    run_ron(
        &format!("time: (end: 1), groups: [{}]", groups(128)),
        "run s.ron",
    )
    .ok();
    for (ron, limit) in [
        (format!("time: (end: 1), groups: [{}]", groups(129)), "128"),
        (with(&" ".repeat(16 << 20)), "16 MB"),
        (with(&format!("notes: {}", "[".repeat(100_000))), "nest"),
        (
            with(&format!("notes: [{}]", "1,".repeat(1_000_001))),
            "1000000 values",
        ),
        (
            with(&format!("timeline: [{}]", "(at: 1),".repeat(10_001))),
            "10000",
        ),
        (with("disease: (recovery: 1e13)"), "1e12"),
        (
            with("").replace("Male", "Male, susceptible: 6e11, infected: 6e11"),
            "1e12",
        ),
        (
            with("").replace("end: 1", "end: 1, sample_every: 1e-7"),
            "samples",
        ),
    ] {
        let output = run_ron(&ron, "run s.ron");
        assert!(
            output.code == 2 && output.err.contains(limit) && output.err.len() < 999,
            "{limit}: {}",
            output.err
        );
    }
}

#[test]
fn names_stay_text_in_terminals_figures_and_spreadsheets() {
    let name = r"=1+<b>&\u{1b}[2J\u{9b}\u{7}";
    let ron = format!(
        r#"title: "{name}", time: (end: 1, unit: "{name}"), timeline: [(at: 0, say: "{name}")],
        groups: [(name: "{name}", sex: Male, infected: 1), (name: "f", sex: Female, susceptible: 1)]"#
    );
    let broken = ron.replace("infected: 1", "\x1b[2Jinfected: 1");
    let folder = folder(&[("s.ron", ron.as_bytes()), ("broken.ron", broken.as_bytes())]);
    let lines = [
        "check s.ron",
        "check s.ron --format json",
        "show s.ron",
        "run s.ron --observe infected.x",
        "run s.ron --plot plot.svg",
        "run broken.ron",
        "run s.ron --\x1b[2J",
        r"screenshot s.ron --keys ':export view.csv\n:export view.svg\n'",
    ];
    let mut texts: Vec<_> = lines
        .iter()
        .map(|line| run_in(folder.path(), line))
        .map(|it| it.out + &it.err)
        .collect();
    let [plot, view, csv] = ["plot.svg", "view.svg", "view.csv"]
        .map(|file| fs::read_to_string(folder.path().join(file)).unwrap());
    assert!(
        [&plot, &view]
            .iter()
            .all(|svg| svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>"))
    );
    assert!(
        csv.contains("'=1+")
            && !csv
                .split([',', '\n'])
                .any(|cell| cell.trim_start_matches('"').starts_with('='))
    );
    texts.extend([plot, view, csv]);
    assert!(
        texts
            .iter()
            .all(|text| !text.chars().any(|c| c.is_control() && c != '\n')),
        "{texts:?}"
    );
}

#[test]
fn typed_numbers_and_raw_names_are_valid_ron() {
    let plain = r#"Scenario(time: (end: 5), method: Leap, seed: 18446744073709551615,
        groups: [(name: "m", sex: Male, susceptible: 7986), (name: "f", sex: Female)],
        pairing: Activity(rates: 0.1), preference: Additive(s: [-16], t: [-2]), dissolution: inf)"#;
    let spelt = r##"r#Scenario(r#time: (r#end: 5u8 /* years */), method: r#Leap, seed: 18446744073709551615u64,
        groups: [(name: r#"m"#, sex: r#Male, susceptible: 0x1f32), (name: "f", sex: Female)],
        pairing: r#Activity(rates: 0.1f32), preference: Additive(s: [-0x10], t: [-2i8]), dissolution: inff64)"##;
    assert_eq!(
        run_ron(spelt, "show s.ron").ok(),
        run_ron(plain, "show s.ron").ok()
    );
}
