//! Slow links, shells and other terminals' keys, in a real pseudo-terminal.

use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use portable_pty::CommandBuilder;

use crate::support::{PROGRAM, folder};
use crate::terminal::Terminal;

/// A shell that runs `script`, in which `$PAIRLAB` is the program.
fn shell(home: &Path, flags: &str, script: &str) -> CommandBuilder {
    let mut command = Terminal::command("/bin/sh", home, flags);
    command.args(["-c", script]);
    command.env("PAIRLAB", PROGRAM);
    command
}

#[test]
fn ctrl_z_stops_the_whole_job_and_fg_repaints() {
    for job in ["\"$PAIRLAB\"", "/bin/sh -c '\"$PAIRLAB\"; echo wrapped'"] {
        let home = folder(&[]);
        let script = format!("{job}; echo at the shell; read line; fg");
        let mut terminal = Terminal::start(shell(home.path(), "-m", &script), [80, 24]);
        terminal.see("SS").press("\x1a");
        terminal.see("at the shell").see_restored().press("\r");
        terminal.see("q quit").press("3").see("this run").press("q");
        assert_eq!(terminal.exit_code(), 0);
    }
}

#[test]
fn ctrl_z_with_no_shell_to_return_to_does_not_hang() {
    for script in ["exec \"$PAIRLAB\"", "\"$PAIRLAB\"; exit 0"] {
        let home = folder(&[]);
        let mut terminal = Terminal::start(shell(home.path(), "", script), [80, 24]);
        terminal.see("SS").press("\x1a").see("no shell").press("q");
        assert_eq!(terminal.exit_code(), 0);
    }
}

#[test]
fn no_reply_reaches_the_shell_on_any_way_out() {
    // The shell prints whatever it is sent after the workbench has ended.
    let script = "/bin/sh -c 'echo $$ > pid; exec \"$PAIRLAB\"'; \
                  echo ended; read -r line; echo \"got <$line>\"; read line";
    for (way, wait) in [("q", 0), ("q", 1200), ("TERM", 0), ("TERM", 1200)] {
        let home = folder(&[]);
        let delay = Duration::from_millis(900);
        let terminal = Terminal::distant(shell(home.path(), "", script), [80, 24], delay);
        terminal.see("SS");
        sleep(Duration::from_millis(wait));
        if way == "q" {
            terminal.press("q");
        } else {
            let mut kill = std::process::Command::new("/bin/sh");
            kill.args(["-c", "kill $(cat pid)"]).current_dir(&home);
            assert!(kill.status().unwrap().success());
        }
        terminal
            .see("ended")
            .wait_until("the replies", || !terminal.owes_replies());
        let screen = terminal.press("\r").see("got <").screen();
        assert!(screen.contains("got <>"), "{way} {wait}: {screen}");
    }
}

#[test]
fn a_reply_split_across_packets_is_no_key() {
    let home = folder(&[]);
    let terminal = Terminal::pairlab(home.path(), "luo-set1");
    terminal.see("SS").press(" ").see("paused").settle();
    let seed = terminal.status("seed");
    // The test now makes the replies itself, for the frames that open the prompt.
    terminal.stop_answering();
    terminal.press(":goto").see(":goto").press("\x1b");
    sleep(Duration::from_millis(200));
    terminal.press("[0n").press(" 2\r").see("paused year 2.000");
    assert_eq!(terminal.status("seed"), seed);
}

#[test]
fn alt_keys_and_pasted_text_stay_in_the_prompt() {
    let home = folder(&[]);
    let terminal = Terminal::pairlab(home.path(), "luo-set1");
    terminal.see("SS").press("\x1b[200~nq\x1b[201~");
    terminal.see("To paste").press(":set wrong\x1b\x7f7\x1bb");
    terminal.press("\x1b[200~disease.recovery\r\n\x1b[201~ ");
    terminal.see(":set disease.recovery 7").press("\r");
    terminal.see("disease.recovery = 7");
}

#[test]
fn a_clickers_play_button_pauses_and_plays_in_the_presenter_view() {
    let home = folder(&[]);
    let terminal = Terminal::pairlab(home.path(), "luo-set1");
    terminal.see("SS").press("9").see("this run");
    terminal.press("\x1b[15~").see("paused");
    terminal.press("\x1b").see("Space pause");
    terminal.press("\x1b\x1b[15~").see("paused");
    assert!(!terminal.screen().contains("SS"), "{}", terminal.screen());
}

#[test]
fn a_terminal_of_no_size_gets_the_usual_one() {
    let home = folder(&[]);
    let terminal = Terminal::start(Terminal::command(PROGRAM, home.path(), "luo-set1"), [0, 0]);
    terminal.see("SS").see("q quit");
}

#[test]
fn a_relative_state_folder_is_ignored() {
    let home = folder(&[]);
    let mut command = Terminal::command(PROGRAM, home.path(), "luo-set1");
    command.env("XDG_STATE_HOME", "here");
    Terminal::start(command, [80, 24]).see("SS");
    assert!(home.path().join(".local/state/pairlab").is_dir());
    assert!(!home.path().join("here").exists());
}

#[test]
fn ctrl_c_stops_a_long_sweep_and_the_loop_around_it() {
    let home = folder(&[]);
    // Bash goes on with a loop unless the program died by the signal.
    let script = "for turn in 1 2; do \
                  \"$PAIRLAB\" sweep like-with-like --vary preference.d=0:1:999 --runs 5000; \
                  echo went on; exit 0; done";
    let mut command = Terminal::command("/bin/bash", home.path(), "-c");
    command.arg(script);
    command.env("PAIRLAB", PROGRAM);
    let mut terminal = Terminal::start(command, [80, 24]);
    terminal.see("will take about").see("runs,").press("\x03");
    assert_ne!(terminal.exit_code(), 0);
    assert!(!terminal.see("interrupted").screen().contains("went on"));
}
