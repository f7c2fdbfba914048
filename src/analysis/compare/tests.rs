//! How often a comparison that is watched as it runs calls a difference that is not there.

use super::*;
use crate::analysis::JobControl;
use crate::engine::Plan;
use crate::scenario::Scenario;

const RON: &str =
    r#"time: (end: 1), disease: (recovery: 1), groups: [(name: "m", sex: Male, infected: 12)]"#;
const TRIALS: u32 = 400;

/// The share of trials in which any look before the last finds a difference, and in which the last does.
fn alarms(recovery: &str) -> [f64; 2] {
    let mut alarms = [0.0; 2];
    for trial in 0..TRIALS {
        let mut sides = [(); 2].map(|()| Scenario::from_ron(RON).unwrap());
        sides[0].set("seed", &(2 * trial).to_string()).unwrap();
        sides[1].set("seed", &(2 * trial + 1).to_string()).unwrap();
        sides[1].set("disease.recovery", recovery).unwrap();
        let naming = SideNames::of_preference(&sides[0], true);
        let terms = ComparisonOptions {
            runs: Some(1000),
            ..ComparisonOptions::default()
        };
        let runner = ComparisonRunner::new(
            sides.each_ref().map(Plan::new),
            &["infected"],
            terms,
            naming,
        )
        .unwrap();
        let mut has_rung = [false; 2];
        runner.run(JobControl::NONE, |findings| {
            let comparison = &findings.comparisons[0];
            has_rung[usize::from(!comparison.is_provisional())] |= comparison.is_detected();
            true
        });
        for (share, has_rung) in alarms.iter_mut().zip(has_rung) {
            *share += f64::from(has_rung) / f64::from(TRIALS);
        }
    }
    alarms
}

#[test]
fn watching_raises_no_more_false_alarms_than_one_look() {
    let [watched, last] = alarms("1");
    assert!(watched <= 0.05, "{watched}");
    // Three standard errors of a share of 5%.
    assert!((last - 0.05).abs() < 0.033, "{last}");
    assert!(alarms("1.1").iter().all(|&share| share > 0.8));
}
