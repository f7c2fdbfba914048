//! The exact method's speed, against the yardstick and as the model grows.

use pairlab::Scenario;

use crate::engine::{ensemble, speed};
use crate::{Result, row, timed, yardstick};

/// `luo-set1` with each group repeated `copies` times, and `size` times as many people in each.
fn grown(copies: usize, size: f64) -> Result<Scenario> {
    let mut lines = Vec::new();
    for line in include_str!("../../scenarios/luo-set1.ron")
        .lines()
        .map(str::trim)
    {
        let repeat = |list: &str| vec![list; copies].join(", ");
        if let Some((name, rest)) = line
            .strip_prefix("(name: \"")
            .and_then(|line| line.split_once('"'))
        {
            let grow = |field: &str| match field
                .split_once(": ")
                .map(|(key, value)| (key, value.parse::<f64>()))
            {
                Some((key, Ok(value))) if key != "removal" => format!("{key}: {}", value * size),
                _ => field.into(),
            };
            let rest = rest
                .trim_end_matches("),")
                .split(", ")
                .map(grow)
                .collect::<Vec<_>>()
                .join(", ");
            lines.extend((0..copies).map(|copy| format!("(name: \"{name}-{copy}\"{rest}),")));
        } else if let Some(row) = line
            .strip_prefix('[')
            .and_then(|line| line.strip_suffix("],"))
        {
            let row = row.split(", ").map(repeat).collect::<Vec<_>>().join(", ");
            lines.extend(vec![format!("[{row}],"); copies]);
        } else if line.starts_with("preference") {
            let part = |(at, part): (usize, &str)| match at % 2 {
                0 => part.to_string(),
                _ => format!(
                    "[{}]",
                    part.split(", ").map(repeat).collect::<Vec<_>>().join(", ")
                ),
            };
            lines.push(line.split(['[', ']']).enumerate().map(part).collect());
        } else {
            lines.push(line.into());
        }
    }
    Ok(Scenario::from_ron(&lines.join("\n"))?)
}

pub fn speeds() -> Result {
    const RUNS: u64 = 8;
    let mass_action = yardstick::scenario()?;
    let (_, ours) = ensemble(&mass_action, RUNS, 2, &["events", "pairs"])?;
    let (seconds, theirs) =
        timed(|| Ok((0..RUNS).map(yardstick::rebop_pairs).sum::<f64>() / RUNS as f64))?;
    // Rebop does not count events. The chain is the same, so ours stand for them, to within 0.1%.
    let y = ours[0].mean * RUNS as f64 / seconds;
    println!(
        "| Y: rebop's macro on the mass-action model | {:.1} M events/s | | |",
        y / 1e6
    );
    let agree = (ours[1].mean - theirs).abs() < 3.0 * ours[1].sd * (2.0 / RUNS as f64).sqrt();
    row(
        "Its mean pairs at the end, rebop and pairlab",
        &format!("{theirs:.0} and {:.0}", ours[1].mean),
        "within 3 standard errors",
        agree,
    );
    let against_y = |name: &str, scenario: &Scenario, runs: u64, target: f64| {
        let speed = speed(scenario, runs)?;
        row(
            name,
            &format!("{:.1} M events/s, {:.2} Y", speed / 1e6, speed / y),
            &format!("{target} Y"),
            speed >= target * y,
        );
        Result::Ok(speed)
    };
    against_y("The mass-action model", &mass_action, RUNS, 5.0)?;
    against_y(
        "`random-mixing`",
        &Scenario::load("random-mixing")?,
        RUNS,
        4.0,
    )?;
    against_y(
        "`like-with-like`",
        &Scenario::load("like-with-like")?,
        RUNS,
        4.0,
    )?;
    let small = against_y(
        "`luo-set1`, whole runs",
        &Scenario::load("luo-set1")?,
        400,
        2.5,
    )?;
    for (name, scenario, runs, most) in [
        ("grown to 50×40 groups", grown(10, 1.0)?, 16, 4.0),
        ("with 100 times the people", grown(1, 100.0)?, 4, 1.0),
    ] {
        let cost = small / speed(&scenario, runs)?;
        row(
            &format!("`luo-set1` {name}"),
            &format!("{cost:.2} × the cost per event"),
            &format!("at most {most}"),
            cost <= most,
        );
    }
    Ok(())
}
