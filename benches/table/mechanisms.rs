//! What the mechanisms and concurrency cost for each event.

use std::time::Instant;

use pairlab::{Run, Scenario};

use crate::engine::{cost_against, ensemble};
use crate::{Result, guard, row, timed};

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

pub fn at_most(workload: &str, cost: f64, most: f64) {
    row(
        workload,
        &format!("{cost:.2} × the cost per event"),
        &format!("at most {most}"),
        cost <= most,
    );
}

pub fn costs() -> Result {
    let plain = Scenario::load("partner-treatment")?;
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
        let cost = cost_against((&Scenario::load(name)?, 10), (&plain, 20))?;
        at_most(&format!("`{name}`, against `partner-treatment`"), cost, 2.0);
    }
    let odds = cost_against(
        (&Scenario::from_ron(&four_by_four(ODDS))?, 10),
        (&plain, 20),
    )?;
    at_most("`Odds` on 4×4 groups, against the same", odds, 10.0);
    Ok(())
}

/// The bundled `concurrency`, with so many people.
fn crowd(people: f64) -> Result<Scenario> {
    let mut scenario = Scenario::load("concurrency")?;
    scenario.set("groups.susceptible", &(0.495 * people).to_string())?;
    scenario.set("groups.infected", &(0.005 * people).to_string())?;
    Ok(scenario)
}

pub fn concurrency() -> Result {
    let scenario = crowd(1e4)?;
    let (seconds, _) = timed(|| ensemble(&scenario, 40, 1, &["events"]))?;
    println!(
        "| Concurrency with 10,000 people | {:.1} M person-years/s | | |",
        40.0 * 3e4 / seconds / 1e6
    );
    let mut counts = scenario.clone();
    counts.set("concurrency", "None")?;
    let cost = cost_against((&scenario, 20), (&counts, 40))?;
    guard(
        "The same, against the counts without it",
        &format!("{cost:.2} × the cost per event"),
        "3.5",
        cost / 3.5,
    );

    let started = Instant::now();
    let mut run = Run::new(&crowd(1e6)?, 0);
    run.advance_to(3.0)?;
    let millions = run.observe("events")? / started.elapsed().as_secs_f64() / 1e6;
    guard(
        "Concurrency with a million people",
        &format!("{millions:.1} M events/s"),
        "1.5 M",
        1.5 / millions,
    );
    Ok(())
}
