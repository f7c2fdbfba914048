//! What the mechanisms and concurrency cost for each event.

use std::time::Instant;

use pairlab::{Run, Scenario};

use crate::engine::speed;
use crate::{Result, row};

/// Four groups a side, of a thousand each.
pub fn four_by_four(preference: &str) -> String {
    let group = |name: String, sex: &str| {
        format!("(name: \"{name}\", sex: {sex}, susceptible: 980, infected: 20)")
    };
    let men = (1..=4).map(|number| group(format!("m{number}"), "Male"));
    let women = (1..=4).map(|number| group(format!("f{number}"), "Female"));
    format!(
        r#"time: (end: 10), groups: [{}], preference: {preference}, dissolution: 2,
        pairing: Activity(rates: {{"m1": 1, "m2": 2, "m3": 4, "m4": 9, "f1": 1, "f2": 3, "f3": 4, "f4": 8}}),
        disease: (transmission: 6, recovery: 0.4),"#,
        men.chain(women).collect::<Vec<_>>().join(", ")
    )
}

pub const ODDS: &str = "Odds(ratios: [[9, 2, 1, 1], [2, 9, 2, 1], [1, 2, 9, 2], [1, 1, 2, 9]])";

fn at_most(workload: &str, cost: f64, most: f64) {
    row(
        workload,
        &format!("{cost:.2} × the cost per event"),
        &format!("at most {most}"),
        cost <= most,
    );
}

pub fn costs() -> Result {
    let plain = speed(&Scenario::load("partner-treatment")?, 40)?;
    let names = [
        "notification",
        "vaccination",
        "replacement",
        "steady-and-casual",
        "two-strains",
        "turnover",
        "ageing",
    ];
    for name in names {
        let cost = plain / speed(&Scenario::load(name)?, 20)?;
        at_most(&format!("`{name}`, against `partner-treatment`"), cost, 2.0);
    }
    let odds = speed(&Scenario::from_ron(&four_by_four(ODDS))?, 20)?;
    at_most("`Odds` on 4×4 groups, against the same", plain / odds, 10.0);
    Ok(())
}

/// The bundled `concurrency`, with so many people.
fn crowd(people: f64) -> Result<Scenario> {
    let mut scenario = Scenario::load("concurrency")?;
    scenario.set("groups.susceptible", &(0.495 * people).to_string())?;
    scenario.set("groups.infected", &(0.005 * people).to_string())?;
    Ok(scenario)
}

/// The median of many short ratios, so that a slow spell of the machine falls on both sides alike.
fn cost_against(scenario: &Scenario, other: &Scenario) -> Result<f64> {
    let mut ratios = Vec::new();
    for _ in 0..21 {
        ratios.push(speed(other, 10)? / speed(scenario, 10)?);
    }
    ratios.sort_by(f64::total_cmp);
    Ok(ratios[ratios.len() / 2])
}

pub fn concurrency() -> Result {
    let scenario = crowd(1e4)?;
    let (seconds, _) = crate::engine::ensemble(&scenario, 40, 1, &["events"])?;
    println!(
        "| Concurrency with 10,000 people | {:.1} M person-years/s | | |",
        40.0 * 3e4 / seconds / 1e6
    );
    let mut counts = scenario.clone();
    counts.set("concurrency", "None")?;
    at_most(
        "The same, against the counts without it",
        cost_against(&scenario, &counts)?,
        3.0,
    );

    let started = Instant::now();
    let mut run = Run::new(&crowd(1e6)?, 0);
    run.advance_to(3.0)?;
    let millions = run.observe("events")? / started.elapsed().as_secs_f64() / 1e6;
    row(
        "Concurrency with a million people",
        &format!("{millions:.1} M events/s"),
        "2 M",
        millions >= 2.0,
    );
    Ok(())
}
