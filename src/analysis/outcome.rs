//! One number that sums up a run.

use super::quantiles::QuantileSketch;
use super::{PassageLevel, Summary, Threshold};
use crate::model::{OBSERVABLES, Observable};
use crate::scenario::{Error, Method, Problem, Scenario};
use crate::text::{exact, suggest};

/// How an outcome is read from a run.
#[derive(Clone, Debug)]
pub(super) enum OutcomeForm {
    At(Observable, f64),
    Peak(Observable, Window),
    Mean(Observable, Window),
    Reach(PassageLevel),
    Extinction(Observable),
    R0,
    GrowthRate,
}

/// The stretch of a run whose samples a peak or a mean is taken over, ends included.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub from: f64,
    pub to: f64,
}

impl Window {
    /// Reads `OBSERVABLE` or `OBSERVABLE@FROM:TO`. Without times, the window is the whole run.
    fn parse(text: &str, scenario: &Scenario) -> Result<(Observable, Self), Error> {
        let [start, end] = [scenario.setup.start_time, scenario.setup.end];
        // A group's name may hold an `@`, so the whole text is tried first.
        let (name, times) = match (
            Observable::parse(text, scenario.layout()),
            text.rsplit_once('@'),
        ) {
            (Err(_), Some(parts)) => parts,
            (whole, _) => {
                return Ok((
                    whole?,
                    Self {
                        from: start,
                        to: end,
                    },
                ));
            }
        };
        let observable = Observable::parse(name, scenario.layout())?;
        let time = |text: &str| text.trim().parse::<f64>().ok();
        let ends = times
            .split_once(':')
            .and_then(|(from, to)| time(from).zip(time(to)));
        let wrong =
            |cause: &str, fix: String| Err(Problem::new(format!("`{text}` {cause}"), fix).into());
        let Some((from, to)) = ends else {
            return wrong(
                "needs two times after the `@`",
                format!(
                    "write FROM:TO, as in {name}@{}:{}",
                    exact(start),
                    exact(end)
                ),
            );
        };
        if !(start..=end).contains(&from) || !(start..=end).contains(&to) {
            return wrong(
                "is outside the run",
                format!(
                    "give times from {} to {}, or run for longer",
                    exact(start),
                    exact(end)
                ),
            );
        }
        if from > to {
            return wrong("ends before it starts", "put the earlier time first".into());
        }
        let window = Self { from, to };
        if !scenario
            .sample_times()
            .into_iter()
            .any(|time| window.contains(time))
        {
            return wrong(
                "holds no sample time",
                "widen it, or lower `time.sample_every`".into(),
            );
        }
        Ok((observable, window))
    }

    pub fn contains(self, time: f64) -> bool {
        (self.from..=self.to).contains(&time)
    }
}

/// One number that sums up a run, such as the peak of an observable or the time of extinction.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub name: String,
    pub(super) form: OutcomeForm,
    start: f64,
    end: f64,
    unit: String,
}

impl Outcome {
    pub fn parse(name: &str, scenario: &Scenario) -> Result<Self, Error> {
        let name = name.trim();
        let layout = scenario.layout();
        let [start, end] = [scenario.setup.start_time, scenario.setup.end];
        let timed = name
            .rsplit_once('@')
            .and_then(|(name, time)| Some((name, time.parse::<f64>().ok()?)));
        if matches!(name, "r0" | "growth_rate") {
            Threshold::applies_to(&scenario.setup.model)?;
        }
        let form = match (name, name.split_once(':'), timed) {
            ("r0", ..) => OutcomeForm::R0,
            ("growth_rate", ..) => OutcomeForm::GrowthRate,
            ("extinction", ..) => OutcomeForm::Extinction(Observable::parse("infected", layout)?),
            (_, Some(("peak", text)), _) => {
                let (observable, window) = Window::parse(text, scenario)?;
                OutcomeForm::Peak(observable, window)
            }
            (_, Some(("mean", text)), _) => {
                let (observable, window) = Window::parse(text, scenario)?;
                OutcomeForm::Mean(observable, window)
            }
            (_, Some(("reach", target)), _) => {
                OutcomeForm::Reach(PassageLevel::parse(target, layout)?)
            }
            (_, _, Some((name, time))) if (start..=end).contains(&time) => {
                OutcomeForm::At(Observable::parse(name, layout)?, time)
            }
            (_, _, Some(_)) => {
                let fix = format!(
                    "give a time from {} to {}, or run for longer",
                    exact(start),
                    exact(end)
                );
                return Err(Problem::new(format!("`{name}` is outside the run"), fix).into());
            }
            _ if name.contains(['+', '*', '/', '('])
                || Observable::parse(name, layout).is_ok()
                || OBSERVABLES
                    .iter()
                    .any(|known| name.split('.').next() == Some(known.name)) =>
            {
                OutcomeForm::At(Observable::parse(name, layout)?, end)
            }
            _ => {
                let others = [
                    "r0",
                    "growth_rate",
                    "extinction",
                    "peak:infected",
                    "mean:infected",
                    "reach:infected=100",
                    "infected@1",
                ];
                let advice = suggest(
                    name,
                    OBSERVABLES
                        .iter()
                        .map(|known| known.name)
                        .chain(others)
                        .chain(layout.outputs.iter().map(|output| output.name.as_str())),
                );
                return Err(Problem::new(format!("there is no outcome `{name}`"), advice).into());
            }
        };
        Ok(Self {
            name: name.into(),
            form,
            start,
            end,
            unit: scenario.setup.unit.clone(),
        })
    }

    pub fn describe(&self) -> String {
        let unit = &self.unit;
        let end = exact(self.end);
        let during = |window: &Window| {
            if window.from == self.start && window.to == self.end {
                String::new()
            } else {
                format!(
                    " from {unit} {} to {}",
                    exact(window.from),
                    exact(window.to)
                )
            }
        };
        match &self.form {
            OutcomeForm::At(observable, time) => {
                format!("{} at {unit} {}", observable.name, exact(*time))
            }
            OutcomeForm::Peak(observable, window) => {
                format!("peak {}{}", observable.name, during(window))
            }
            OutcomeForm::Mean(observable, window) => {
                format!("average {}{}", observable.name, during(window))
            }
            OutcomeForm::Reach(target) if self.start > 0.0 => {
                format!("{unit} in which {} (at latest {end})", target.describe())
            }
            OutcomeForm::Reach(target) => {
                format!("time until {} (at most {end})", target.describe())
            }
            OutcomeForm::Extinction(_) => format!("chance of extinction by {unit} {end}"),
            OutcomeForm::R0 => "r0".into(),
            OutcomeForm::GrowthRate => format!("growth rate per {unit}"),
        }
    }

    /// The observable whose course shows this outcome best.
    pub fn observable(&self) -> &str {
        match &self.form {
            OutcomeForm::At(o, _)
            | OutcomeForm::Peak(o, _)
            | OutcomeForm::Mean(o, _)
            | OutcomeForm::Reach(PassageLevel { observable: o, .. }) => &o.name,
            OutcomeForm::Extinction(_) | OutcomeForm::R0 | OutcomeForm::GrowthRate => "infected",
        }
    }

    pub fn is_share(&self) -> bool {
        matches!(self.form, OutcomeForm::Extinction(_))
    }

    /// Whether its value depends on how often the run is sampled.
    pub fn is_sampled(&self) -> bool {
        matches!(self.form, OutcomeForm::Peak(..) | OutcomeForm::Mean(..))
    }

    /// Whether runs of `scenario` can differ in it.
    pub fn is_random(&self, scenario: &Scenario) -> bool {
        scenario.setup.method != Method::MeanField
            && !matches!(self.form, OutcomeForm::R0 | OutcomeForm::GrowthRate)
    }

    /// The time by which the outcome is known, if it is read from the run's ordinary samples.
    pub(super) fn read_at(&self) -> Option<f64> {
        match self.form {
            OutcomeForm::At(_, time) => Some(time),
            OutcomeForm::Peak(_, window) | OutcomeForm::Mean(_, window) => Some(window.to),
            OutcomeForm::Extinction(_) => Some(self.end),
            OutcomeForm::Reach(_) | OutcomeForm::R0 | OutcomeForm::GrowthRate => None,
        }
    }

    /// Whether it is a running total at one time.
    pub fn is_total(&self) -> bool {
        matches!(&self.form, OutcomeForm::At(observable, _) if observable.is_cumulative())
    }

    /// Whether it is a sum of money, which an output says by the word `cost` in its name.
    pub fn is_cost(&self) -> bool {
        let name = self.observable();
        !name.contains(['.', '('])
            && name
                .split(['_', '-', ' '])
                .any(|word| matches!(word, "cost" | "costs"))
    }

    /// The outcome in words, fit to be the object of a sentence.
    pub fn phrase(&self) -> String {
        if matches!(self.form, OutcomeForm::R0) {
            self.describe()
        } else {
            format!("the {}", self.describe())
        }
    }

    /// Whether it lies from 0 to 1, and reads best as a percentage.
    pub fn is_proportion(&self) -> bool {
        match &self.form {
            OutcomeForm::At(observable, _)
            | OutcomeForm::Peak(observable, _)
            | OutcomeForm::Mean(observable, _) => observable.is_share(),
            OutcomeForm::Reach(_)
            | OutcomeForm::Extinction(_)
            | OutcomeForm::R0
            | OutcomeForm::GrowthRate => self.is_share(),
        }
    }

    /// A warning, if its name could have meant something else.
    pub fn doubt(&self) -> Option<&str> {
        match &self.form {
            OutcomeForm::At(observable, _)
            | OutcomeForm::Peak(observable, _)
            | OutcomeForm::Mean(observable, _) => observable.doubt.as_deref(),
            OutcomeForm::Reach(_)
            | OutcomeForm::Extinction(_)
            | OutcomeForm::R0
            | OutcomeForm::GrowthRate => None,
        }
    }

    /// A measured value as it counts in a mean. A time that never came counts as the end of the
    /// run.
    pub fn capped(&self, value: f64) -> f64 {
        if self.is_never(value) {
            self.end
        } else {
            value
        }
    }

    pub fn is_never(&self, value: f64) -> bool {
        matches!(self.form, OutcomeForm::Reach(_)) && value.is_infinite()
    }

    /// Summarises the outcome's values over runs. A quantile that falls among times that never came
    /// is NaN.
    pub fn summary(&self, values: &[f64]) -> Summary {
        let mut sketch = QuantileSketch::new(usize::MAX);
        values.iter().for_each(|&value| sketch.add(value));
        let mut summary = Summary::new(
            &values.iter().map(|&value| self.capped(value)).collect(),
            &sketch,
        );
        summary.quantiles = summary.quantiles.map(|value| {
            if self.is_never(value) {
                f64::NAN
            } else {
                value
            }
        });
        summary
    }
}
