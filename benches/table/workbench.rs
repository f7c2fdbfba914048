//! The real program in a pseudo-terminal. Processor time and memory come from Linux's `/proc`.

use std::fs;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::terminal::Terminal;
use crate::{PROGRAM, Result, guard, row};

fn milliseconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    1e3 * started.elapsed().as_secs_f64()
}

/// Reports the median against the target, and the worst.
fn latency(workload: &str, times: impl Iterator<Item = f64>, target: f64) {
    let mut times: Vec<_> = times.collect();
    times.sort_by(f64::total_cmp);
    let median = times[times.len() / 2];
    let worst = times[times.len() - 1];
    row(
        workload,
        &format!("{median:.0} ms (worst {worst:.0})"),
        &format!("{target} ms"),
        median < target,
    );
}

fn at_most(workload: &str, measured: f64, target: f64, unit: &str) {
    row(
        workload,
        &format!("{measured:.1} {unit}"),
        &format!("{target} {unit}"),
        measured <= target,
    );
}

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(
        status
            .split_once("VmHWM:")?
            .1
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()?
            / 1e3,
    )
}

fn processor_seconds(process: u32) -> Result<f64> {
    let threads = fs::read_dir(format!("/proc/{process}/task"))?;
    let nanoseconds = threads.filter_map(|thread| {
        fs::read_to_string(thread.ok()?.path().join("schedstat"))
            .ok()?
            .split(' ')
            .next()?
            .parse::<f64>()
            .ok()
    });
    Ok(nanoseconds.sum::<f64>() / 1e9)
}

pub fn latencies() -> Result {
    let home = TempDir::new()?;
    let first_frame = |_| {
        let started = Instant::now();
        let terminal = Terminal::pairlab(home.path(), "luo-set1");
        terminal.see("q quit");
        1e3 * started.elapsed().as_secs_f64()
    };
    latency(
        "From launch to the first frame",
        (0..9).map(first_frame),
        50.0,
    );
    at_most(
        "Drawing a 160×45 frame",
        1e3 * pairlab::internal::seconds_per_frame()?,
        2.0,
        "ms",
    );
    let terminal = Terminal::start(
        Terminal::command(PROGRAM, home.path(), "luo-set1"),
        [160, 45],
    );
    terminal.see("1000 runs").press(":goto 0\r");
    let bands = [1, 2, 3, 4, 5].map(|step| {
        let shows = |text: &str| terminal.screen().contains(text);
        terminal
            .settle()
            .press(&format!(":set disease.transmission 19{step}"))
            .see(&format!("n 19{step}"));
        let first = milliseconds(|| {
            terminal
                .press("\r")
                .see(&format!("= 19{step} at"))
                .wait_until("bands", || !shows("stale"));
        });
        [
            first,
            first + milliseconds(|| _ = terminal.see("1000 runs")),
        ]
    });
    latency(
        "First bands after an edit to `luo-set1`",
        bands.iter().map(|times| times[0]),
        150.0,
    );
    latency(
        "All 1,000 runs of those bands",
        bands.iter().map(|times| times[1]),
        1500.0,
    );
    drop(terminal);
    let terminal = Terminal::pairlab(home.path(), "like-with-like");
    terminal.see("SS").press("3");
    let answer = |step: u32| {
        sleep(Duration::from_millis(70));
        let hint = if step.is_multiple_of(2) {
            "Space play"
        } else {
            "Space pause"
        };
        milliseconds(|| _ = terminal.press(" ").see(hint))
    };
    latency(
        "A key, while bands take both cores",
        (0..40).map(answer),
        50.0,
    );
    drop(terminal);
    for (name, end) in [("luo-set1", 4.0), ("like-with-like", 6.0)] {
        let terminal = Terminal::pairlab(home.path(), name);
        let seek = |share: f64| {
            let time = format!("{:.3}", share * end);
            terminal
                .press(&format!(":goto {time}"))
                .see(&format!(":goto {time}"));
            milliseconds(|| _ = terminal.press("\r").see(&format!("paused year {time}")))
        };
        terminal.see("SS");
        let workload = format!("A first jump to the end of `{name}`");
        let jump = seek(1.0);
        if name == "like-with-like" {
            guard(&workload, &format!("{jump:.0} ms"), "58 ms", jump / 58.0);
        } else {
            latency(&workload, [jump].into_iter(), 50.0);
        }
        let seeks = (1..30).map(|step| seek((f64::from(step) * 0.618).fract()));
        latency(&format!("A seek within `{name}` after that"), seeks, 50.0);
    }
    Ok(())
}

pub fn costs() -> Result {
    let home = TempDir::new()?;
    for (workload, flag, keys, target) in [
        ("Playing at 80×24", "", "", 20.0),
        ("The same in the people view", "", "0", 20.0),
        (
            "The people with `--low-bandwidth`",
            "--low-bandwidth",
            "0",
            4.0,
        ),
        ("The dashboard with it", "--low-bandwidth", "", 4.0),
    ] {
        let terminal = Terminal::pairlab(home.path(), flag);
        let before = terminal.see("q quit").press(keys).bytes();
        sleep(Duration::from_secs(10));
        at_most(
            workload,
            (terminal.bytes() - before) as f64 / 1e4,
            target,
            "kB/s",
        );
    }
    let mut terminal = Terminal::pairlab(home.path(), "luo-set1");
    let before = (
        terminal.see("SS").press(" ").settle().bytes(),
        processor_seconds(terminal.id())?,
    );
    sleep(Duration::from_secs(5));
    at_most(
        "Output while paused",
        (terminal.bytes() - before.0) as f64,
        0.0,
        "bytes",
    );
    at_most(
        "Processor while paused",
        20.0 * (processor_seconds(terminal.id())? - before.1),
        1.0,
        "%",
    );
    terminal.press(" ").stall(true);
    sleep(Duration::from_secs(2));
    let ending = milliseconds(|| {
        terminal.signal("TERM");
        terminal.exit_code();
    });
    latency(
        "Ending on SIGTERM behind a stalled link",
        [ending].into_iter(),
        1000.0,
    );
    let terminal = Terminal::pairlab(home.path(), "like-with-like");
    terminal
        .see("SS")
        .press(":goto 7\r3 ")
        .press(&"+".repeat(20));
    sleep(Duration::from_secs(40));
    let peak = peak_megabytes(terminal.id()).ok_or("no memory figure")?;
    at_most(
        "Memory after 40 s of `like-with-like` at full speed",
        peak,
        100.0,
        "MB",
    );
    Ok(())
}

pub fn verdict() -> Result {
    let home = TempDir::new()?;
    let first_verdict = |_| {
        let terminal = Terminal::pairlab(home.path(), "partner-treatment");
        terminal.see("q quit");
        milliseconds(|| _ = terminal.press("x").see("raises the infected"))
    };
    latency(
        "A first verdict on `partner-treatment`",
        (0..9).map(first_verdict),
        300.0,
    );
    Ok(())
}

/// 89 groups a side, with a strong preference for neighbours.
fn large_grid() -> String {
    const SIDE: u32 = 89;
    let groups = ["Male", "Female"].map(|sex| {
        let group =
            |age| format!("(name: \"{sex} {age}\", sex: {sex}, susceptible: 500, infected: 5)");
        (0..SIDE).map(group).collect::<Vec<_>>().join(", ")
    });
    let line = |man: u32| {
        (0..SIDE)
            .map(|woman| if man.abs_diff(woman) < 4 { 10 } else { 0 })
            .collect()
    };
    let phi: Vec<Vec<u32>> = (0..SIDE).map(line).collect();
    format!(
        "time: (end: 4), groups: [{}], pairing: Activity(rates: 3), dissolution: 2,
        preference: Multiplicative(phi: {phi:?}), disease: (transmission: 9, recovery: 0.3)",
        groups.join(", ")
    )
}

/// 15 groups a sex, and a chain of 32 stages.
fn many_stages() -> String {
    let group = |number: u32| {
        let sex = if number < 15 { "Male" } else { "Female" };
        format!("(name: \"g{number}\", sex: {sex}, susceptible: 1000, infected: 10)")
    };
    let stage = |number: u32| {
        format!(
            "(name: \"s{number}\", progression: {})",
            if number < 31 { 4 } else { 0 }
        )
    };
    format!(
        "time: (end: 1), groups: [{}], pairing: Activity(rates: 3), dissolution: 2,
        disease: (transmission: 4, recovery: 0.5, stages: [{}])",
        (0..30).map(group).collect::<Vec<_>>().join(", "),
        (0..32).map(stage).collect::<Vec<_>>().join(", ")
    )
}

pub fn memory() -> Result {
    let home = TempDir::new()?;
    fs::write(home.path().join("large.ron"), large_grid())?;
    let terminal = Terminal::start(
        Terminal::command(PROGRAM, home.path(), "large.ron"),
        [160, 45],
    );
    terminal.see("q quit").press("3++++");
    for step in 1..=10 {
        sleep(Duration::from_secs(2));
        terminal.press(&format!(":set disease.recovery 0.3{step}\r"));
    }
    let peak = peak_megabytes(terminal.id()).ok_or("no memory figure")?;
    at_most(
        "Memory of the workbench on 89×89 groups, with edits and bands",
        peak,
        100.0,
        "MB",
    );
    drop(terminal);

    let peak = peak_of("ensemble luo-set1 --runs 100000")?;
    at_most(
        "Memory for summaries of 100,000 runs of `luo-set1`",
        peak,
        200.0,
        "MB",
    );
    let peak =
        peak_of("run concurrency --set groups.susceptible=495000 --set groups.infected=5000")?;
    at_most(
        "Memory for concurrency with a million people",
        peak,
        250.0,
        "MB",
    );
    let path = home.path().join("stages.ron");
    fs::write(&path, many_stages())?;
    let peak = peak_of(&format!("check {}", path.display()))?;
    at_most(
        "Memory for `check` on 15 groups a sex with 32 stages",
        peak,
        500.0,
        "MB",
    );
    let peak = peak_of("screenshot luo-set1 --size 500x500 --to 4 --frames 600")?;
    at_most(
        "Memory for a moving screenshot of 500×500 with 600 frames",
        peak,
        500.0,
        "MB",
    );
    Ok(())
}

fn peak_of(line: &str) -> Result<f64> {
    let mut child = Command::new(PROGRAM)
        .args(line.split(' '))
        .stdout(Stdio::null())
        .spawn()?;
    let mut peak = f64::NAN;
    while child.try_wait()?.is_none() {
        peak = peak_megabytes(child.id()).unwrap_or(peak);
        sleep(Duration::from_millis(20));
    }
    Ok(peak)
}
