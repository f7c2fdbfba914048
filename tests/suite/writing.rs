//! Nothing is lost when a write fails, or is aimed at the wrong file.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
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
fn saving_keeps_comments_in_the_open_file_and_a_copy_of_any_other() {
    let ron = "// Mine\ntime: (end: 9), groups: [(name: \"m\", sex: Male, infected: 1)]";
    let other = ron.replace("Mine", "Theirs");
    let home = folder(&[("s.ron", ron.as_bytes()), ("other.ron", other.as_bytes())]);
    let read = |name: &str| fs::read_to_string(home.path().join(name)).ok();
    let terminal = Terminal::pairlab(home.path(), "s.ron");
    terminal
        .see("infected")
        .press(":set groups.m.infected 4\r:save-scenario s.ron\ry")
        .see("Saved s.ron");
    assert_eq!(read("s.ron"), Some(ron.replace('1', "4")));
    assert_eq!(read("s.ron.bak"), None);
    terminal
        .press(":save other.ron\r")
        .see("comments will be kept")
        .press("y")
        .see("Saved other.ron");
    assert_eq!(read("other.ron.bak"), Some(other));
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

const SCENARIO: &[u8] = br#"time: (end: 3), groups: "people.csv", disease: (recovery: 1)"#;
const PEOPLE: &[u8] = b"name,sex,infected\nm,M,1000\n";
const CASES: &[u8] = b"time,infected\n1,370\n2,135\n3,50\n";

/// A folder of inputs, each of which also has a symbolic link that ends in `.svg`.
fn inputs() -> tempfile::TempDir {
    let home = folder(&[
        ("s.ron", SCENARIO),
        ("b.ron", SCENARIO),
        ("people.csv", PEOPLE),
        ("cases.csv", CASES),
    ]);
    for name in ["s.ron", "b.ron", "people.csv", "cases.csv"] {
        symlink(name, home.path().join(format!("{name}.svg"))).unwrap();
    }
    fs::hard_link(home.path().join("cases.csv"), home.path().join("hard.ron")).unwrap();
    symlink(".", home.path().join("here")).unwrap();
    home
}

fn assert_untouched(home: &Path) {
    for (name, bytes) in [
        ("s.ron", SCENARIO),
        ("b.ron", SCENARIO),
        ("people.csv", PEOPLE),
        ("cases.csv", CASES),
    ] {
        assert_eq!(fs::read(home.join(name)).unwrap(), bytes, "{name}");
    }
}

const FIT: &str = "fit s.ron --data cases.csv --free disease.recovery --intervals profile";

#[test]
fn no_command_writes_over_an_input_or_another_output() {
    let home = inputs();
    for line in [
        format!("{FIT} --save cases.csv"),
        format!("{FIT} --save here/./cases.csv"),
        format!("{FIT} --save hard.ron"),
        format!("{FIT} --save people.csv"),
        format!("{FIT} --plot cases.csv.svg"),
        format!("{FIT} --plot new.svg --save here/new.svg"),
        "run s.ron --plot s.ron.svg".into(),
        "ensemble s.ron --plot people.csv.svg".into(),
        "compare s.ron b.ron --plot b.ron.svg".into(),
    ] {
        let output = run_in(home.path(), &line);
        assert!(
            output.code == 2 && output.err.contains(" would "),
            "{line}: {}",
            output.err
        );
        assert_untouched(home.path());
    }
    for redirected in [
        "run s.ron >> people.csv",
        "run s.ron --plot new.svg > new.svg",
    ] {
        let script = format!("exec \"$0\" {redirected}");
        let output = Command::new("sh")
            .args(["-c", &script, PROGRAM])
            .current_dir(&home)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{redirected}");
        assert_untouched(home.path());
    }
}

#[test]
fn a_scenario_can_be_saved_over_itself() {
    let home = inputs();
    run_in(home.path(), &format!("{FIT} --save s.ron")).ok();
    let saved = fs::read_to_string(home.path().join("s.ron")).unwrap();
    let kept = r#"time: (end: 3), groups: "people.csv", disease: (recovery: "#;
    let (fitted, rest) = saved.strip_prefix(kept).unwrap().split_once(')').unwrap();
    assert!(
        fitted.parse::<f64>().unwrap() != 1.0 && rest.starts_with(", data: ["),
        "{saved}"
    );
    run_in(home.path(), "check s.ron").ok();
}

#[test]
fn the_workbench_writes_over_no_input() {
    let home = inputs();
    let terminal = Terminal::pairlab(home.path(), "s.ron");
    terminal.see("infected").press(":data cases.csv\r");
    for command in [":export cases.csv", ":save people.csv", ":export s.ron.svg"] {
        let name = command.split_once(' ').unwrap().1;
        terminal
            .press(&format!("{command}\r"))
            .see(&format!("writing `{name}` would replace"));
        terminal.press("\x1b").see("q quit");
    }
    assert_untouched(home.path());
}
