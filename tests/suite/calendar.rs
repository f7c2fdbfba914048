//! `time.start`: every time that a user sees or types is on that axis.

use crate::support::{assert_near, folder, run_in, run_ron};

/// Nothing happens but recovery, at the rate 0.5 from 1990 on.
const DECAY: &str = r#"time: (start: 1985, end: 1995, sample_every: 0.1), method: MeanField,
    groups: [(name: "all", infected: 1000)],
    transitions: [(name: "cure", from: "infected", to: "susceptible", rate: 0)],
    timeline: [(at: 1990, set: {"transitions.cure.rate": 0.5})],"#;

#[test]
fn output_timeline_and_outcomes_share_the_axis() {
    let table = run_ron(DECAY, "run s.ron --until 1992").table();
    assert_eq!(table.column("time")[..2], [1985.0, 1985.1]);
    assert_eq!(table.at(1990.0).last("infected"), 1000.0);
    assert_eq!(table.last("time"), 1992.0);
    assert_near(table.last("infected"), 1000.0 * (-1.0_f64).exp(), 1e-4);

    let halving = run_ron(DECAY, "ensemble s.ron --runs 1 --reach infected<=500").table();
    assert_near(halving.last("time"), 1990.0 + 2.0_f64.ln() / 0.5, 1e-5);
}

#[test]
fn a_time_before_the_start_is_refused_with_the_axis() {
    let early = DECAY.replace("at: 1990", "at: 5");
    let error = run_ron(&early, "check s.ron").err;
    assert!(
        error.contains("s.ron:4") && error.contains("before the start, 1985"),
        "{error}"
    );
    let error = run_ron(DECAY, "run s.ron --until 35").err;
    assert!(error.contains("not after its start at 1985"), "{error}");
    let error = run_ron(
        DECAY,
        "sweep s.ron --vary disease.recovery=1,2 --observe infected@5",
    )
    .err;
    assert!(error.contains("from 1985 to 1995"), "{error}");
}

#[test]
fn calendar_years_in_data_need_no_origin() {
    // A year's count covers that whole year.
    let cured = |year: i32| {
        let left = |year: i32| 1000.0 * (-0.3 * f64::from(year - 1985)).exp();
        format!("{year},{}\n", (left(year) - left(year + 1)).round())
    };
    let rows: Vec<String> = (1985..1992).map(cured).collect();
    let table = format!("year,cures\n{}", rows.concat());
    let scenario = DECAY.replace("\"transitions.cure.rate\": 0.5", "");
    let files = folder(&[("s.ron", scenario.as_bytes()), ("d.csv", table.as_bytes())]);
    let line = "fit s.ron --set transitions.cure.rate=1 --free transitions.cure.rate --data d.csv \
                --column cures=new:count.cure";
    assert_near(
        run_in(files.path(), line).table().last("estimate"),
        0.3,
        0.002,
    );
}

#[test]
fn people_and_former_partners_are_dated_on_the_axis() {
    let notified = |start: f64| {
        let ron = format!(
            r#"time: (start: {start}, end: {}), start: Paired, concurrency: (eagerness: 0),
            groups: [(name: "all", infected: 4000)], pairing: Activity(rates: 4, same_sex: true), dissolution: 4,
            transitions: [(name: "test", from: "infected", to: "susceptible", rate: 0,
                partner: (from: "infected", to: "susceptible", probability: 1, look_back: 1))],
            timeline: [(at: {start}, apply: {{"test": 0.1}})]"#,
            start + 1.0
        );
        4000.0
            - run_ron(&ron, "run s.ron")
                .table()
                .at(start)
                .last("infected")
    };
    // Without former partners it would be about 580.
    let [from_zero, from_2000] = [notified(0.0), notified(2000.0)];
    assert!(from_zero > 1000.0, "{from_zero}");
    assert_near(from_2000, from_zero, 0.2 * from_zero);
}
