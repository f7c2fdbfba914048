//! The mean field's speed on age-structured models of every size, stiff and not.

use std::fmt::Write;

use pairlab::{Run, Scenario};

use crate::{Result, ratio_in_turns, row, timed, timed_once};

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

    fn cells(self) -> f64 {
        f64::from(4 * self.ages * (self.ages + 1))
    }
}

fn whole_run(scenario: &Scenario) -> Result {
    let mut run = Run::new(scenario, 0);
    for time in scenario.sample_times() {
        run.advance_to(time)?;
    }
    Ok(())
}

/// What a cell of `larger` costs, as a multiple of one of `smaller`.
fn growth_by_cell(smaller: AgeModel, larger: AgeModel) -> Result<f64> {
    let [small, large] = [smaller.scenario()?, larger.scenario()?];
    let seconds = |scenario: &Scenario| Ok(timed_once(|| whole_run(scenario))?.0);
    Ok(
        ratio_in_turns(5, || seconds(&large), || seconds(&small))? * smaller.cells()
            / larger.cells(),
    )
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
        let scenario = model.scenario()?;
        let (seconds, ()) = timed(|| whole_run(&scenario))?;
        row(
            &format!("Mean field, {name}"),
            &format!("{seconds:.2} s"),
            &format!("{most} s"),
            seconds <= most,
        );
    }
    for (name, is_stiff) in [("not stiff", false), ("stiff", true)] {
        let model = |ages| AgeModel {
            is_stiff,
            ..plain(ages)
        };
        let mut steps = Vec::new();
        for [smaller, larger] in [[2, 5], [5, 10], [10, 20], [20, 40]] {
            steps.push(growth_by_cell(model(smaller), model(larger))?);
        }
        let listed: Vec<String> = steps.iter().map(|step| format!("{step:.2}")).collect();
        row(
            &format!("Mean field by cell, from 2 ages to 5, 10, 20 and 40, {name}"),
            &format!("{} × the step before", listed.join(", ")),
            "at most 2",
            steps.iter().all(|&step| step <= 2.0),
        );
    }
    Ok(())
}
