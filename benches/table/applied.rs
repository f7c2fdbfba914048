//! What trends, outputs, kinds of partnership and targets cost.

use pairlab::{Run, Scenario};

use crate::engine::{cost_against, ensemble};
use crate::mechanisms::at_most;
use crate::{Result, row, timed};

/// Two groups a sex, with `rest` for their partnerships and outputs.
fn two_by_two(transmission: &str, rest: &str) -> Result<Scenario> {
    let group = |name: &str, sex: &str| {
        format!(r#"(name: "{name}", sex: {sex}, susceptible: 2400, infected: 100)"#)
    };
    let groups = [
        group("m1", "Male"),
        group("m2", "Male"),
        group("f1", "Female"),
        group("f2", "Female"),
    ]
    .join(", ");
    Ok(Scenario::from_ron(&format!(
        r#"time: (end: 10), groups: [{groups}], disease: (transmission: "{transmission}", recovery: 0.5), {rest}"#
    ))?)
}

const ONE_KIND: &str = "pairing: Activity(rates: 4), dissolution: 3,";

/// HIV by contacts alone over 35 years, with rising condom use and a gamma stage.
const CONDOM_TREND: &str = r#"time: (start: 1985, end: 2020, sample_every: 1), method: MeanField,
    constants: {"condoms": "interp(t, 1995, 0, 2010, 0.6)"},
    groups: [
        (name: "m-low", sex: Male, susceptible: 80000, removal: 0.03, replace: true),
        (name: "m-high", sex: Male, susceptible: 19900, infected: 100, removal: 0.03, replace: true),
        (name: "f-low", sex: Female, susceptible: 90000, removal: 0.03, replace: true),
        (name: "f-high", sex: Female, susceptible: 9900, infected: 100, removal: 0.03, replace: true)],
    contacts: [(name: "sex", between: ("male", "female"), single: {"m-low": 0.5, "m-high": 6, "f-low": 0.5, "f-high": 12},
        preference: Preferred(share: 0.4), infection: "0.0015 * (1 - 0.8 * condoms)", acts: [[200, 30], [50, 15]])],
    disease: (stages: [(name: "acute", infectiousness: 26, progression: 4), (name: "chronic", progression: 0.125, shape: 4),
        (name: "late", infectiousness: 7, mortality: 0.5)])"#;

const OVERLAPPING: &str = r#"time: (end: 5), groups: [(name: "men", susceptible: 9500, infected: 500)], disease: (recovery: 0.4),
    partnerships: [
        (name: "main", pairing: Activity(rates: 0.4, same_sex: true), dissolution: 0.26, transmission: 3, alongside: {"casual": 0.5}),
        (name: "casual", pairing: Activity(rates: 2, same_sex: true), dissolution: 2, transmission: 1.5, most: 3,
         alongside: {"main": 0.4, "casual": 0.7})]"#;

fn within(workload: &str, seconds: f64, milliseconds: f64) {
    row(
        workload,
        &format!("{:.1} ms", 1e3 * seconds),
        &format!("{milliseconds} ms"),
        1e3 * seconds <= milliseconds,
    );
}

pub fn costs() -> Result {
    let plain = two_by_two("6", ONE_KIND)?;
    let cost = |scenario: Scenario| cost_against((&scenario, 10), (&plain, 10));
    at_most(
        "Seasonal transmission, against constant",
        cost(two_by_two("6 + 2 * sin(2 * pi * t)", ONE_KIND)?)?,
        1.5,
    );
    let seasonal = r#"pairing: Activity(rates: "4 + sin(2 * pi * t)"), dissolution: 3,"#;
    at_most(
        "Seasonal pairing, against constant",
        cost(two_by_two("6", seasonal)?)?,
        1.5,
    );
    let output = format!(
        r#"{ONE_KIND} outputs: {{"cost": "discounted(90 * infections + 200 * integral(infected), 0.035)"}}"#
    );
    at_most(
        "A discounted cost with an integral, against none",
        cost(two_by_two("6", &output)?)?,
        1.2,
    );
    let kinds = r#"partnerships: [(name: "a", pairing: Activity(rates: 2), dissolution: 3), (name: "b", pairing: Activity(rates: 2), dissolution: 3)]"#;
    at_most(
        "Two kinds of partnership, against one",
        cost(two_by_two("6", kinds)?)?,
        1.5,
    );

    let trend = Scenario::from_ron(CONDOM_TREND)?;
    let (seconds, ()) = timed(|| Ok(Run::new(&trend, 0).advance_to(2020.0)?))?;
    within(
        "The mean field of 35 years of HIV with a trend",
        seconds,
        10.0,
    );

    let overlapping = Scenario::from_ron(OVERLAPPING)?;
    let (seconds, _) = timed(|| ensemble(&overlapping, 20, 1, &["events"]))?;
    let millions = 20.0 * 5e4 / seconds / 1e6;
    row(
        "10,000 people with main and casual partners",
        &format!("{millions:.1} M person-years/s"),
        "3 M",
        millions >= 3.0,
    );

    let mut targeted = Scenario::load("main-and-casual")?;
    let (seconds, ()) =
        timed(|| Ok(targeted.set("partnerships.casual.pairing.mean_degree.old", "0.35")?))?;
    within("Solving the targets of `main-and-casual`", seconds, 10.0);
    Ok(())
}
