//! The values that a sweep gives to one path, as `--vary` spells them.

use crate::scenario::{Error, Problem, Scenario, select};
use crate::text::round_to;

/// The values that one path takes.
#[derive(Clone, Debug, PartialEq)]
pub struct SweptPath {
    pub path: String,
    pub values: Vec<f64>,
    pub unit: String,
    pub logarithmic: bool,
}

impl SweptPath {
    const MOST_STEPS: u32 = 10_000;

    /// Reads `PATH=FROM:TO:STEPS` or `PATH=A,B,C`, perhaps followed by `:log`. STEPS counts the values,
    /// ends included.
    pub fn parse(text: &str, scenario: &Scenario) -> Result<Self, Error> {
        let wrong = |cause: &str| {
            let fix = "write PATH=FROM:TO:STEPS, as in disease.recovery=0:4:9, or a list, as in \
                       disease.recovery=0.5,1,4; add :log for equal ratios";
            Problem::new(format!("`{text}` {cause}"), fix)
        };
        let (path, range) = text.rsplit_once('=').ok_or_else(|| wrong("has no range"))?;
        let selections = select(&scenario.setup, path.trim())?;
        let whole = selections
            .iter()
            .any(|selection| selection.parameter.range.is_whole());
        let logarithmic = range.ends_with(":log");
        let range = range.strip_suffix(":log").unwrap_or(range);
        let values = if range.contains(',') && !range.contains(':') {
            Self::listed(range, logarithmic, whole)
        } else {
            Self::spaced(range, logarithmic, whole)
        };
        Ok(Self {
            path: path.trim().into(),
            values: values.map_err(wrong)?,
            unit: selections[0].parameter.unit(&scenario.setup),
            logarithmic,
        })
    }

    /// The values of `A,B,C`, from the least up. On failure, returns what is wrong.
    fn listed(list: &str, logarithmic: bool, whole: bool) -> Result<Vec<f64>, &'static str> {
        let values: Option<Vec<f64>> = list.split(',').map(finite_number).collect();
        let mut values = values.ok_or("needs a finite number on each side of every comma")?;
        values.sort_by(f64::total_cmp);
        if values.len() > Self::MOST_STEPS as usize {
            Err("has more than 10000 values")
        } else if values.windows(2).any(|pair| pair[0] == pair[1]) {
            Err("has one value twice")
        } else if whole && values.iter().any(|value| value.fract() != 0.0) {
            Err("needs whole numbers")
        } else if logarithmic && values[0] <= 0.0 {
            Err("needs positive values for :log")
        } else {
            Ok(values)
        }
    }

    /// The values of `FROM:TO:STEPS`. On failure, returns what is wrong.
    fn spaced(range: &str, logarithmic: bool, whole: bool) -> Result<Vec<f64>, &'static str> {
        let parts: Vec<_> = range.split(':').map(str::trim).collect();
        let &[from, to, steps] = &parts[..] else {
            return Err("needs three numbers");
        };
        let (from, to) = finite_number(from)
            .zip(finite_number(to))
            .ok_or("needs finite numbers for its ends")?;
        let steps = steps
            .parse()
            .ok()
            .filter(|steps| (1..=Self::MOST_STEPS).contains(steps));
        let steps = steps.ok_or("needs a whole number of steps, from 1 to 10000")?;
        if logarithmic && from.min(to) <= 0.0 {
            return Err("needs positive ends for :log");
        }
        let value = |step: u32| {
            let share = f64::from(step) / f64::from((steps - 1).max(1));
            let value = if logarithmic {
                from * (to / from).powf(share)
            } else {
                from * (1.0 - share) + to * share
            };
            if whole {
                value.round()
            } else {
                round_to(value, 12)
            }
        };
        let mut values: Vec<f64> = (0..steps).map(value).collect();
        values.dedup();
        Ok(values)
    }
}

fn finite_number(text: &str) -> Option<f64> {
    text.trim()
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite())
}
