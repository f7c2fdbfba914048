//! The exact method's speed, against the yardstick and as the model grows.

use pairlab::Scenario;

use crate::engine::{cost_against, ensemble, speed};
use crate::{Result, guard, ratio_in_turns, row, timed_once, yardstick};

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
    let rebop_mean = || Ok((0..RUNS).map(yardstick::rebop_pairs).sum::<f64>() / RUNS as f64);
    let (seconds, theirs) = timed_once(rebop_mean)?;
    // Rebop does not count events. The chain is the same, so ours stand for them, to within 0.1%.
    let y = ours[0].mean * RUNS as f64 / seconds;
    let rebop_speed = || Ok(ours[0].mean / timed_once(|| Ok(yardstick::rebop_pairs(0)))?.0);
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
    // The speed in words, and as a multiple of Y.
    let against_y = |scenario: &Scenario, runs: u64| {
        let mut best = 0.0_f64;
        let own_speed = || speed(scenario, runs).inspect(|&speed| best = best.max(speed));
        let multiple = ratio_in_turns(11, own_speed, rebop_speed)?;
        Result::Ok((
            format!("{:.1} M events/s, {multiple:.2} Y", best / 1e6),
            multiple,
        ))
    };
    for (name, scenario, target) in [
        ("The mass-action model", mass_action, 5.0),
        ("`random-mixing`", Scenario::load("random-mixing")?, 4.0),
        ("`like-with-like`", Scenario::load("like-with-like")?, 4.0),
    ] {
        let (measured, multiple) = against_y(&scenario, 4)?;
        row(name, &measured, &format!("{target} Y"), multiple >= target);
    }
    let luo = Scenario::load("luo-set1")?;
    let (measured, multiple) = against_y(&luo, 200)?;
    guard(
        "`luo-set1`, whole runs",
        &measured,
        "1.67 Y",
        1.67 / multiple,
    );
    for (name, scenario, runs, most) in [
        ("grown to 50×40 groups", grown(10, 1.0)?, 4, 4.0),
        ("with 100 times the people", grown(1, 100.0)?, 1, 1.0),
    ] {
        let cost = cost_against((&scenario, runs), (&luo, 100))?;
        row(
            &format!("`luo-set1` {name}"),
            &format!("{cost:.2} × the cost per event"),
            &format!("at most {most}"),
            cost <= most,
        );
    }
    Ok(())
}
