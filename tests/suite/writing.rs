//! Nothing is lost when a write fails.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use crate::support::{PROGRAM, folder, run_in};
use crate::terminal::Terminal;

#[test]
fn a_failed_save_keeps_the_old_file_and_the_run() {
    let home = folder(&[("locked.ron", b"old")]);
    fs::set_permissions(
        home.path().join("locked.ron"),
        fs::Permissions::from_mode(0o444),
    )
    .unwrap();
    let terminal = Terminal::pairlab(home.path(), "");
    terminal
        .see("SS")
        .press(":save missing/a.ron\r")
        .see("create the folder");
    terminal
        .press("\x1b")
        .see("q quit")
        .press(":save locked.ron\ry")
        .see("permission denied")
        .see("▶");
    assert_eq!(fs::read(home.path().join("locked.ron")).unwrap(), b"old");
}

#[test]
fn a_disk_that_fills_keeps_the_old_file() {
    let home = folder(&[("plot.svg", b"old")]);
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" run luo-set2 --plot plot.svg";
    let output = Command::new("sh")
        .args(["-c", script, PROGRAM])
        .current_dir(&home)
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("free some space")
    );
    assert_eq!(
        output.stdout,
        run_in(home.path(), "run luo-set2").ok().as_bytes()
    );
    assert_eq!(fs::read(home.path().join("plot.svg")).unwrap(), b"old");
    assert_eq!(home.path().read_dir().unwrap().count(), 1);
}

#[test]
fn saving_over_comments_keeps_a_copy() {
    let ron = b"// Mine\ntime: (end: 9), groups: [(name: \"m\", sex: Male)]";
    let home = folder(&[("s.ron", ron)]);
    let terminal = Terminal::pairlab(home.path(), "s.ron");
    terminal
        .see("infected")
        .press(":save s.ron\r")
        .see("comments will be kept")
        .press("y")
        .see("Saved");
    assert_eq!(fs::read(home.path().join("s.ron.bak")).unwrap(), ron);
}

#[test]
fn a_closed_pipe_is_a_success() {
    let mut command = Command::new(PROGRAM);
    command
        .args(["ensemble", "luo-set2", "--per-run"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
