//! Finding things, editing the file and writing a lecture, in a real pseudo-terminal.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use tempfile::TempDir;

use crate::support::{PROGRAM, folder};
use crate::terminal::Terminal;

/// A small, quick scenario whose transmission is a formula.
const SCENARIO: &str = r#"// Mine
time: (end: 2),
constants: {"risk": 0.04},
groups: [
    (name: "men", sex: Male, susceptible: 20, infected: 5),
    (name: "women", sex: Female, susceptible: 25),
],
pairing: Activity(rates: 4),
dissolution: 2, // guessed
disease: (
    transmission: "100 * risk",
    recovery: 1,
),
"#;

/// The workbench on `text`, saved as `s.ron`, paused at year 1.
fn paused_on(text: &str) -> (TempDir, Terminal) {
    let home = folder(&[("s.ron", text.as_bytes())]);
    let terminal = Terminal::pairlab(home.path(), "s.ron");
    terminal
        .see("infected")
        .press(":goto 1\r")
        .see("paused year 1.000");
    (home, terminal)
}

#[test]
fn space_at_the_end_says_that_it_extends_the_run() {
    let (_home, terminal) = paused_on(SCENARIO);
    terminal
        .press(":goto 2\r ")
        .see("Playing on past the end, year 2.");
}

#[test]
fn a_view_with_no_digit_is_picked_from_a_list() {
    let (_home, terminal) = paused_on(SCENARIO);
    terminal
        .press("0V")
        .see("boxes and arrows")
        .press("j\r")
        .see("statuses, and people a year");
}

#[test]
fn a_slash_filters_the_parameters() {
    let (_home, terminal) = paused_on(SCENARIO);
    terminal.press("/zzz").see("No parameter has those words");
    terminal
        .press("\x15dissolution ii\r")
        .see("1 with")
        .press("}")
        .see("dissolution.ii = 4");
    assert!(!terminal.screen().contains("acceptance.ss"));
    terminal
        .press("k\x1b")
        .see("acceptance.ss")
        .see("›dissolution.ii");
}

#[test]
fn cues_are_reworked_in_their_list_and_saved_in_place() {
    let lecture = |cues: &[&str]| format!("{SCENARIO}timeline: [\n{}],\n", cues.concat());
    let first = "    (at: 0.5, say: \"First\"), // opening\n";
    let second = "    (at: 0.5, view: \"statuses\", say: \"Second\"),\n";
    let third = "    (at: 1.5, pause: true, say: \"Third\"),\n";
    let fourth = "    (at: 2, say: \"Fourth\"),\n";
    let (home, terminal) = paused_on(&lecture(&[first, second, third, fourth]));
    terminal
        .see("statuses, and people")
        .press("C")
        .see("› 2  at 0.5 play");
    terminal
        .press("[jjw time\rPjd:save-scenario s.ron\ry")
        .see("Saved s.ron");
    let third = "    (at: 1.5, say: \"Third time\"),\n";
    let saved = fs::read_to_string(home.path().join("s.ron")).unwrap();
    assert_eq!(saved, lecture(&[second, first, third]));
    terminal.press("\r").see("paused year 1.500").see("cue 3/3");
    terminal
        .press(":say Onwards\r:goto 1.4\r ")
        .see("Onwards")
        .see("The end.");
}

#[test]
fn an_arrow_with_a_formula_offers_its_constant_or_says_what_is_cut() {
    let (_home, terminal) = paused_on(SCENARIO);
    terminal
        .press(":view statuses\r}")
        .see("constants.risk = 0.08");
    terminal
        .press("\rjk")
        .see("(100 * risk)")
        .see("= 8 per year");
    terminal
        .press("\r")
        .see("will replace the formula \"100 * risk\"");
    terminal.press("3\r").see("= 3 (no longer the formula");

    let (_home, terminal) = paused_on(&SCENARIO.replace("100 * risk", "1 / risk"));
    terminal
        .press(":view statuses\r}")
        .see("constants.risk = 0.02");
}

#[test]
fn a_reload_reaches_the_branches_or_says_that_it_does_not() {
    let (home, terminal) = paused_on(SCENARIO);
    let save = |text: String| fs::write(home.path().join("s.ron"), text).unwrap();
    terminal
        .press(":branch plain\r:set disease.recovery 3\r:branches\r")
        .see("without disease.recovery");
    save(SCENARIO.replace("dissolution: 2", "dissolution: 20"));
    terminal
        .see("Reloaded s.ron, and its branches")
        .see("without disease.recovery");
    terminal
        .press("u")
        .see("Undone")
        .see("without disease.recovery");

    terminal.press("U:seed 5\r:branch other\r").see("Kept as");
    save(format!("{SCENARIO}seed: 6"));
    terminal
        .see("replace your edits to the start")
        .see("does not fit `other (old file)`");
}

#[test]
fn a_reload_gives_the_warnings_of_check() {
    let (home, terminal) = paused_on(SCENARIO);
    fs::write(
        home.path().join("s.ron"),
        SCENARIO.replace("dissolution: 2,", ""),
    )
    .unwrap();
    terminal.see("Reloaded").see("no pair ever breaks");
}

#[test]
fn the_editor_opens_at_the_parameter_and_gets_every_key() {
    let script = "#!/bin/sh\ntrap 'echo interrupted' INT\necho \"editing $1 $2\"\n\
                  until read seed; do :; done\necho \"seed: $seed\" >> \"$3\"\n";
    let home = folder(&[("s.ron", SCENARIO.as_bytes()), ("vi", script.as_bytes())]);
    fs::set_permissions(home.path().join("vi"), fs::Permissions::from_mode(0o755)).unwrap();
    let start = |editor: &str| {
        let mut command = Terminal::command(PROGRAM, home.path(), "s.ron");
        command.env("EDITOR", "passed-over");
        command.env("VISUAL", editor);
        Terminal::start(command, [80, 24])
    };
    let terminal = start("./vi '-f now'");
    terminal
        .see("infected")
        .press("/disease.recovery\rE")
        .see("editing -f now +12");
    terminal
        .see_restored()
        .press("\x03")
        .see("interrupted")
        .press("4321\r");
    terminal
        .see("Reloaded s.ron")
        .see("seed 4321")
        .press("?")
        .see("Help");

    start("./missing")
        .see("infected")
        .press("E")
        .see("there is no editor `./missing`");
    Terminal::pairlab(home.path(), "stages")
        .see("infected")
        .press("E")
        .see(":save-scenario");
}

#[test]
fn a_hint_about_data_can_be_added_to_the_line_that_is_open() {
    let (home, terminal) = paused_on(SCENARIO);
    fs::write(home.path().join("d.csv"), "time,infected\n1,6\n5,9\n").unwrap();
    terminal
        .press(":fit constants.risk\r")
        .see("with :data FILE");
    terminal
        .press("\x15data d.csv\r")
        .see("until=5")
        .press(" until=5\r")
        .see("● data");
}

#[test]
fn a_fit_that_ends_at_a_bound_is_not_applied() {
    let (_home, terminal) = paused_on(SCENARIO);
    // Nobody can be infected so fast, so the search runs to the end of its range.
    terminal
        .press("e:fit constants.risk=0.01:1 infected@0.1=48 infected@0.2=49\r")
        .see("not applied")
        .see("at its bound");
    terminal.press("/risk\r").see("constants.risk = 0.04");
}

#[test]
fn the_first_screen_has_a_preference_that_matters() {
    let home = folder(&[]);
    let terminal = Terminal::pairlab(home.path(), "");
    terminal
        .see("m-20s")
        .press("x")
        .see("This preference raises");
    terminal
        .press("t")
        .see("PageDown goes to the next step")
        .see("f-50s");
}
