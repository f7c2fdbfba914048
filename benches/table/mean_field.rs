//! The mean field's speed on age-structured models of every size, stiff and not.

use std::fmt::Write;

use pairlab::{Run, Scenario};

use crate::{Result, row, timed};

/// A model of `ages` groups a sex, who prefer partners near their own age, over 50 years.
#[derive(Clone, Copy)]
struct AgeModel {
    ages: u32,
    /// Pairs form and end 150 times as fast.
    is_stiff: bool,
    has_stages: bool,
}

impl AgeModel {
    fn scenario(self) -> Result<Scenario> {
        let pace = if self.is_stiff { 150.0 } else { 1.0 };
        let ages = f64::from(self.ages);
        let mut groups = String::new();
        let mut rates = String::new();
        for (letter, sex) in [('m', "Male"), ('f', "Female")] {
            for age in 0..self.ages {
                let size = 2000 + 50 * age;
                let infected = if age < 2 { 20 } else { 0 };
                let recruitment = 0.03 * f64::from(size);
                write!(
                    groups,
                    "(name: \"{letter}{age}\", sex: {sex}, susceptible: {size}, infected: {infected}, \
                     removal: 0.03, recruitment: {recruitment}),"
                )?;
                write!(
                    rates,
                    "\"{letter}{age}\": {},",
                    pace * (4.0 - 2.4 * f64::from(age) / ages)
                )?;
            }
        }
        let liking = |man: u32, woman: u32| {
            let nearness = (1.0 - f64::from(man.abs_diff(woman)) / 4.0).max(0.0);
            nearness * (0.6 + 0.2 * f64::from(man.min(2)))
        };
        let phi: Vec<Vec<f64>> = (0..self.ages)
            .map(|man| (0..self.ages).map(|woman| liking(man, woman)).collect())
            .collect();
        let stages = r#"stages: [(name: "latent", infectiousness: 0, progression: 26),
            (name: "acute", progression: 4), (name: "chronic", infectiousness: 0.2, progression: 1),
            (name: "immune", immune: true, recovery: 0.4)]"#;
        Ok(Scenario::from_ron(&format!(
            "time: (end: 50), method: MeanField, groups: [{groups}], pairing: Activity(rates: {{{rates}}}),
            preference: Multiplicative(phi: {phi:?}), dissolution: {},
            disease: (transmission: 20, recovery: 0.7, {})",
            2.0 * pace,
            if self.has_stages { stages } else { "" }
        ))?)
    }

    fn seconds(self) -> Result<f64> {
        let scenario = self.scenario()?;
        let whole_run = || {
            let mut run = Run::new(&scenario, 0);
            for time in scenario.sample_times() {
                run.advance_to(time)?;
            }
            Ok(())
        };
        Ok(timed(whole_run)?.0)
    }
}

pub fn speeds() -> Result {
    let plain = |ages| AgeModel {
        ages,
        is_stiff: false,
        has_stages: false,
    };
    let stiff = |ages| AgeModel {
        is_stiff: true,
        ..plain(ages)
    };
    for (name, model, most) in [
        ("10×10 ages", plain(10), 0.1),
        ("16×16 ages, stiff", stiff(16), 0.5),
        (
            "16×16 ages, stiff, with four stages",
            AgeModel {
                has_stages: true,
                ..stiff(16)
            },
            5.0,
        ),
        ("89×89 ages", plain(89), 5.0),
    ] {
        let seconds = model.seconds()?;
        row(
            &format!("Mean field, {name}"),
            &format!("{seconds:.2} s"),
            &format!("{most} s"),
            seconds <= most,
        );
    }
    for (name, is_stiff) in [("not stiff", false), ("stiff", true)] {
        let mut costs = Vec::new();
        for ages in [2, 5, 10, 20, 40] {
            let cells = f64::from(4 * ages * (ages + 1));
            costs.push(
                1e6 * AgeModel {
                    is_stiff,
                    ..plain(ages)
                }
                .seconds()?
                    / cells,
            );
        }
        let listed: Vec<String> = costs.iter().map(|cost| format!("{cost:.0}")).collect();
        row(
            &format!("Mean field by cell, at 2, 5, 10, 20 and 40 ages, {name}"),
            &format!("{} µs", listed.join(", ")),
            "no step doubles it",
            costs.windows(2).all(|pair| pair[1] < 2.0 * pair[0]),
        );
    }
    Ok(())
}
