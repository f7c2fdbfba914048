//! The workbench in a real pseudo-terminal.

use std::fs;
use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use crate::support::{PROGRAM, folder, project, run, run_in};
use crate::terminal::Terminal;

/// Makes an edit at year 1, and pauses at year 2.
fn edit(terminal: &Terminal, recovery: u32) -> f64 {
    terminal.see("infected").press(&format!(
        ":goto 1\r:set disease.recovery {recovery}\r:goto 2\r"
    ));
    terminal
        .see("paused year 2.000")
        .settle()
        .status("infected")
        .unwrap()
}

/// A scenario in which nothing happens.
fn ron(infected: i32) -> Vec<u8> {
    format!("time: (end: 9), groups: [(name: \"m\", sex: Male, infected: {infected})]").into_bytes()
}

/// The text of all the session files.
fn sessions(home: &Path) -> String {
    let files = home.join(".local/state/pairlab").read_dir().unwrap();
    files
        .filter_map(|entry| fs::read_to_string(entry.ok()?.path()).ok())
        .collect()
}

fn assert_resumes(home: &Path, infected: f64) {
    let terminal = Terminal::pairlab(home, "--resume");
    assert_eq!(
        terminal
            .see("paused year 2.000")
            .settle()
            .status("infected"),
        Some(infected)
    );
}

#[test]
fn a_run_played_edited_and_saved_replays_to_the_state_on_screen() {
    let home = folder(&[]);
    let mut terminal = Terminal::pairlab(home.path(), "luo-set1");
    let play_past =
        |time| terminal.wait_until("time to pass", || terminal.status("year") > Some(time));
    terminal.see("SS").press("+++");
    play_past(0.5)
        .press(":set disease.recovery 2\r")
        .see("disease.recovery = 2");
    play_past(terminal.status("year").unwrap() + 0.1).press("]i");
    play_past(terminal.status("year").unwrap() + 0.1)
        .press(" ")
        .see("paused")
        .press(".")
        .see("At year");
    terminal
        .press(":save run.ron\r")
        .see("Saved run.ron")
        .settle();
    let time = terminal.status("year").unwrap();
    let infected = terminal.status("infected").unwrap();
    terminal
        .press(":save run.ron\r")
        .see("Overwrite it?")
        .press("nq");
    assert_eq!(terminal.exit_code(), 0);
    terminal.see_restored();
    let replay = run_in(home.path(), "run run.ron");
    assert_eq!(replay.err, "");
    let replay = replay.table();
    assert!((replay.last("time") - time).abs() <= 5e-4 && replay.last("infected") == infected);
    let again = Terminal::pairlab(home.path(), "run.ron");
    assert_eq!(
        again
            .see("SS")
            .press("+++++")
            .see("replay matches")
            .status("infected"),
        Some(infected)
    );
}

#[test]
fn signals_restore_the_terminal_and_lose_nothing() {
    for (signal, code) in [("TERM", 143), ("HUP", 129), ("INT", 130)] {
        let home = folder(&[]);
        let mut terminal = Terminal::pairlab(home.path(), "luo-set1");
        let infected = edit(&terminal, 3);
        terminal.signal(signal);
        assert_eq!(terminal.exit_code(), code);
        terminal.see_restored();
        assert_resumes(home.path(), infected);
    }
}

#[test]
fn a_hang_up_or_a_kill_loses_nothing() {
    for end in [Terminal::hang_up, |terminal: &mut Terminal| {
        terminal.signal("KILL")
    }] {
        let home = folder(&[]);
        let mut terminal = Terminal::pairlab(home.path(), "luo-set1");
        let infected = edit(&terminal, 3);
        terminal.wait_until("the moment to be saved", || {
            sessions(home.path()).contains(r#""time":"2""#)
        });
        end(&mut terminal);
        assert_ne!(terminal.exit_code(), 0);
        assert_resumes(home.path(), infected);
    }
}

/// The test runs itself in the terminal, as a workbench with one more thread, which panics on cue.
#[test]
fn a_panic_restores_the_terminal_and_loses_nothing() {
    if std::env::var_os("BE_THE_WORKBENCH").is_some() {
        std::thread::spawn(|| {
            while !Path::new("cue").exists() {
                sleep(Duration::from_millis(10));
            }
            panic!("on cue");
        });
        let _ = pairlab::internal::main(["pairlab".into(), "luo-set1".into()]);
        return;
    }
    let home = folder(&[]);
    let this = std::env::current_exe().unwrap();
    let mut command = Terminal::command(this, home.path(), "a_panic_restores --nocapture");
    command.env("BE_THE_WORKBENCH", "1");
    let mut terminal = Terminal::start(command, [80, 24]);
    let infected = edit(&terminal, 3);
    fs::write(home.path().join("cue"), "").unwrap();
    assert_eq!(terminal.exit_code(), 101);
    terminal.see_restored().see("on cue").see("--resume");
    assert_resumes(home.path(), infected);
}

#[test]
fn resuming_keeps_side_a_and_goes_on_watching_the_file() {
    let home = folder(&[("s.ron", &ron(5))]);
    let mut terminal = Terminal::pairlab(home.path(), "s.ron --seed 8");
    terminal.see("infected 5").press("a7q");
    assert_eq!(terminal.exit_code(), 0);
    let terminal = Terminal::pairlab(home.path(), "--resume");
    terminal.see("s.ron as pinned");
    fs::write(home.path().join("s.ron"), ron(77)).unwrap();
    terminal.see("from 5 to 77").see("seed 8");
}

/// A home folder whose only session is this file of `tests/sessions`.
fn home_with_session(name: &str) -> tempfile::TempDir {
    let home = folder(&[]);
    let sessions = home.path().join(".local/state/pairlab");
    fs::create_dir_all(&sessions).unwrap();
    fs::copy(
        project(&format!("tests/sessions/{name}.ron")),
        sessions.join("1797828035840-1.ron"),
    )
    .unwrap();
    home
}

#[test]
fn a_session_of_the_first_release_resumes() {
    let home = home_with_session("first-release");
    let terminal = Terminal::pairlab(home.path(), "--resume");
    assert_eq!(
        terminal
            .see("paused year 1.500")
            .settle()
            .status("infected"),
        Some(6.0)
    );
    terminal.press("7").see("against luo-set2");
}

/// Each number is the one that was on the screen when the release saved the session. The second
/// resume is from the file as this version rewrote it.
#[test]
fn sessions_of_each_release_resume_as_the_run_that_was_on_screen() {
    for (name, infected) in [
        ("first-release-leap", 7350.0),
        ("second-release-leap", 6358.0),
        ("second-release-campaign", 138.0),
        ("second-release-look-back", 22.0),
    ] {
        let home = home_with_session(name);
        for _ in 0..2 {
            let mut terminal = Terminal::pairlab(home.path(), "--resume");
            terminal
                .see("paused year 2.00")
                .wait_until(name, || terminal.status("infected") == Some(infected));
            terminal.press("q");
            assert_eq!(terminal.exit_code(), 0);
        }
    }
}

#[test]
fn two_workbenches_keep_their_own_edits() {
    let home = folder(&[]);
    let mut terminals = [3, 7].map(|recovery| {
        let terminal = Terminal::pairlab(home.path(), "luo-set1");
        (edit(&terminal, recovery), terminal)
    });
    for (_, terminal) in terminals.iter_mut().rev() {
        terminal.press("\x03");
        assert_eq!(terminal.exit_code(), 0);
    }
    let texts = sessions(home.path());
    assert!(
        texts.contains("\"disease.recovery\": 3") && texts.contains("\"disease.recovery\": 7"),
        "{texts}"
    );
}

#[test]
fn a_home_that_cannot_be_written_is_no_obstacle() {
    let home = folder(&[(".local", b"a file, where a folder is needed")]);
    let mut terminal = Terminal::pairlab(home.path(), "luo-set1");
    let infected = edit(&terminal, 3);
    terminal.press("q");
    assert_eq!(terminal.exit_code(), 0);
    assert_resumes(home.path(), infected);
}

#[test]
fn the_run_goes_on_through_resizes() {
    let home = folder(&[]);
    let terminal = Terminal::pairlab(home.path(), "luo-set1");
    terminal
        .see("SS")
        .resize([30, 8])
        .see("Too small")
        .press(&"+".repeat(10));
    terminal.resize([160, 45]).see("parameters").see("The end.");
    assert_eq!(
        terminal.status("infected"),
        Some(run("run luo-set1").table().last("infected"))
    );
}

#[test]
fn a_model_too_heavy_for_its_pace_says_so_and_still_takes_keys() {
    let home = folder(&[]);
    let terminal = Terminal::pairlab(home.path(), "sex-work --method exact");
    terminal.see("cannot keep").press("m").see("method = Leap");
}

#[test]
fn a_pause_is_silent_and_the_mouse_scrubs() {
    let home = folder(&[]);
    let terminal = Terminal::pairlab(home.path(), "luo-set1");
    terminal
        .see("SS")
        .press("\x1b[<0;3;21M\x1b[<32;79;21M")
        .see("paused year 4.000")
        .settle();
    let before = terminal.bytes();
    sleep(Duration::from_secs(1));
    assert_eq!(terminal.bytes(), before);
}

#[test]
fn a_link_that_swallows_frames_gets_only_a_few() {
    let home = folder(&[]);
    let terminal = Terminal::pairlab(home.path(), "luo-set1");
    terminal
        .wait_until("time to pass", || terminal.status("year") > Some(0.05))
        .stop_answering();
    assert!(terminal.settle().screen().starts_with('▶'));
}

#[test]
fn a_stalled_reader_blocks_neither_keys_nor_signals() {
    let home = folder(&[]);
    let mut terminal = Terminal::start(
        Terminal::command(PROGRAM, home.path(), "luo-set1"),
        [400, 120],
    );
    terminal.see("SS").stall(true);
    for view in ["2", "3", "1", "2", "3", "1"] {
        terminal.press(view);
        sleep(Duration::from_millis(50));
    }
    terminal.press(":goto 1\r:set disease.recovery 3\r:goto 2\r:save-scenario s.ron\r");
    terminal
        .wait_until("the file", || home.path().join("s.ron").exists())
        .signal("TERM");
    assert_eq!(terminal.exit_code(), 143);
    assert_resumes(
        home.path(),
        run_in(home.path(), "run s.ron --until 2")
            .table()
            .last("infected"),
    );
}

#[test]
fn a_saved_file_reloads_and_a_broken_one_keeps_the_run() {
    let home = folder(&[("s.ron", &ron(5))]);
    let terminal = Terminal::pairlab(home.path(), "s.ron");
    terminal.see("infected 5");
    fs::write(home.path().join("s.ron"), ron(77)).unwrap();
    terminal.see("infected 77");
    fs::write(home.path().join("s.ron"), ron(-1000)).unwrap();
    assert_eq!(
        terminal
            .see("Not reloaded")
            .see("negative")
            .status("infected"),
        Some(77.0)
    );
}
