//! A fit's estimates and intervals, against closed forms and repeated trials.

use crate::support::{Output, assert_near, folder, run_in};

/// Arrivals at the constant rate `a`, which nothing else touches. Its mean field is `start + a t`.
const LINE: &str = r#"time: (end: 10), constants: {"a": 100, "start": 1000},
    groups: [(name: "m", sex: Male, susceptible: "start", recruitment: "a")]"#;

fn fit(ron: &str, table: &str, flags: &str) -> Output {
    let home = folder(&[("s.ron", ron.as_bytes()), ("t.csv", table.as_bytes())]);
    run_in(home.path(), &format!("fit s.ron --data t.csv {flags}"))
}

/// The estimate, low and high of the path in this row.
fn row(output: Output, row: usize) -> [f64; 3] {
    let table = output.table();
    ["estimate", "low", "high"].map(|name| table.column(name)[row])
}

#[test]
fn simulated_intervals_add_the_variance_of_the_process() {
    // One count of arrivals by time 10, measured with an sd of 30: its variance is 10 a + 30².
    let table = "time,population,sd\n10,2000,30\n";
    let [estimate, low, high] = row(fit(LINE, table, "--free constants.a"), 0);
    let width = 2.0 * 1.96 * (1000.0_f64 + 900.0).sqrt() / 10.0;
    assert_near(estimate, 100.0, 1e-3);
    // The width from 200 refits has a standard error of 7%.
    assert_near(high - low, width, 0.15 * width);
}
