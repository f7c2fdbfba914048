//! Formulas that use `t`: gathering them into a model's trends, and checking them over the whole run.

use std::sync::Arc;

use super::{Formula, Parameter, Problem, Scenario, Setup};
use crate::model::{Breach, Marks, Operand, TapeBuilder, TrendLimit, Trends, Varying};
use crate::text::{fit, rounded, rounded_time};

/// What must hold among several numbers, such as that shares sum to 1, is checked at this many times.
const LOOKS: u32 = 32;

/// Gathers the formulas of a setup that vary, while they are worked out. The setup holds marks for them until
/// [`Self::give_to`].
#[derive(Default)]
pub struct TrendFinder {
    pub tape: TapeBuilder,
    pub marks: Marks,
    limits: Vec<TrendLimit>,
}

impl TrendFinder {
    /// `value`, which is that of `formula`, once it is known to suit `parameter`.
    pub fn checked(
        &mut self,
        value: Operand,
        parameter: &Parameter,
        formula: &Formula,
        path: impl Fn() -> String,
    ) -> Result<Operand, Problem> {
        let text = fit(&formula.text, 200);
        if let Some(number) = value.as_fixed() {
            let Some((cause, fix)) = parameter.range.fault_of_formula(number) else {
                return Ok(value);
            };
            let cause = format!("`{}` {cause}, by the formula \"{text}\"", path());
            return Err(
                Problem::new(cause, format!("change the formula or its constants: {fix}"))
                    .at(formula.at),
            );
        }
        if !parameter.may_vary() {
            let cause = format!(
                "`{}` cannot vary with time, but its formula \"{text}\" depends on `t`",
                path()
            );
            let fix = if parameter.is_start() {
                "it is used only at the start, so give it a fixed value"
            } else {
                "give it a fixed value, and change that in the `timeline`"
            };
            return Err(Problem::new(cause, fix).at(formula.at));
        }
        let range = parameter.range.bounds().into();
        self.limits.push(TrendLimit {
            value,
            range,
            path: path(),
            formula: text,
            at: formula.at,
        });
        // Bounds on a formula may pass its range though its values do not, and no engine could use those.
        Ok(if parameter.is_constant() {
            value
        } else {
            self.tape.within(value, range)
        })
    }

    /// Replaces the marks in `setup` with their values at `time`, or with `None` at the start.
    pub fn give_to(self, setup: &mut Setup, time: Option<f64>) {
        setup.model.varying = None;
        if self.limits.is_empty() {
            return;
        }
        setup.inherit();
        let trends = Arc::new(Trends::of_marked(
            &mut setup.model,
            &self.marks,
            self.tape.tape(),
            self.limits,
        ));
        let time = time.unwrap_or(setup.start_time);
        setup.model.varying = Some(Varying { trends, time });
        setup.model.move_to(time);
    }
}

impl From<Breach<'_>> for Problem {
    fn from(Breach { time, limit, value }: Breach<'_>) -> Self {
        let [least, most] = limit.range;
        let what = if value.is_nan() {
            "is undefined".into()
        } else if value < least && least == 0.0 {
            "is negative".into()
        } else if value < least {
            format!("is below {least:e}")
        } else {
            format!("is above {}", rounded(most, 3))
        };
        let cause = format!(
            "`{}` {what} from time {} on, by the formula \"{}\"",
            limit.path,
            rounded_time(time, 4),
            limit.formula
        );
        Self::new(
            cause,
            "change the formula, keep it in range with min or max, or end the run earlier",
        )
        .at(limit.at)
    }
}

impl Scenario {
    /// Whether any rate varies with `t`, at the start or after an edit.
    pub(crate) fn has_trends(&self) -> bool {
        self.setup.model.varying.is_some() || self.edits.iter().any(|edit| edit.varying.is_some())
    }

    /// An error if a formula leaves its range at any time of the run, or makes the model invalid.
    pub(super) fn check_trends(&self) -> Result<(), Problem> {
        if !self.has_trends() {
            return Ok(());
        }
        let mut setup = Setup::clone(&self.setup);
        let mut from = setup.start_time;
        for edit in self
            .edits
            .iter()
            .take_while(|edit| edit.at <= self.setup.end)
        {
            if edit.at > from {
                check_between(&setup, from, edit.at.next_down())?;
            }
            edit.apply(&mut setup);
            from = edit.at;
        }
        check_between(&setup, from, setup.end)
    }

    /// The value of one parameter at so many evenly spaced times of the run, if it ever follows a trend.
    pub(crate) fn curve(
        &self,
        parameter: &Parameter,
        index: usize,
        points: u32,
    ) -> Option<Vec<(f64, f64)>> {
        if !self.has_trends() {
            return None;
        }
        let mut setup = Setup::clone(&self.setup);
        let mut edits = self.edits.iter().peekable();
        let mut varies = false;
        let mut curve = Vec::new();
        for point in 0..points {
            let time =
                setup.start_time + setup.duration() * f64::from(point) / f64::from(points - 1);
            while let Some(edit) = edits.next_if(|edit| edit.at <= time) {
                edit.apply(&mut setup);
            }
            setup.model.move_to(time);
            varies |= setup.varies(parameter, index);
            curve.push((time, *parameter.values(&setup).get(index)?));
        }
        varies.then_some(curve)
    }
}

impl Setup {
    /// Whether the value at `index` follows a formula in `t`.
    pub fn varies(&self, parameter: &Parameter, index: usize) -> bool {
        match parameter.fallback {
            super::Fallback::Inherited(key) if !self.is_given(parameter, index) => {
                Parameter::at(key).is_some_and(|source| self.varies(source, index))
            }
            _ => self
                .formulas
                .get(parameter.key, index)
                .is_some_and(|formula| self.formulas.varies(formula)),
        }
    }
}

fn check_between(setup: &Setup, from: f64, until: f64) -> Result<(), Problem> {
    let Some(trends) = setup.model.trends() else {
        return Ok(());
    };
    if let Some(breach) = trends.first_breach(from, until) {
        return Err(breach.into());
    }
    let mut later = setup.clone();
    for look in 1..=LOOKS {
        let time = from + (until - from) * f64::from(look) / f64::from(LOOKS);
        later.model.move_to(time);
        if let Some((_, problem)) = later.model_problems().into_iter().next() {
            let cause = format!("at time {}, {}", rounded_time(time, 4), problem.cause);
            return Err(
                Problem::new(cause, problem.fix).at(trends.limits[trends.limits.len() - 1].at)
            );
        }
    }
    Ok(())
}
