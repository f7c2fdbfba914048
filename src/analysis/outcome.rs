//! One number that sums up a run.

use super::quantiles::QuantileSketch;
use super::{Summary, Target, Threshold};
use crate::model::{OBSERVABLES, Observable};
use crate::scenario::{Error, Method, Problem, Scenario};
use crate::text::{exact, suggest};

#[derive(Clone, Debug)]
pub(super) enum Kind {
    At(Observable, f64),
    Peak(Observable),
    Mean(Observable),
    Reach(Target),
    Extinction(Observable),
    R0,
    GrowthRate,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub name: String,
    pub(super) kind: Kind,
    end: f64,
    unit: String,
}

impl Outcome {
    pub fn parse(name: &str, scenario: &Scenario) -> Result<Self, Error> {
        let name = name.trim();
        let layout = scenario.layout();
        let end = scenario.setup.end;
        let timed = name
            .rsplit_once('@')
            .and_then(|(name, time)| Some((name, time.parse::<f64>().ok()?)));
        if matches!(name, "r0" | "growth_rate") {
            Threshold::applies_to(&scenario.setup.model)?;
        }
        let kind = match (name, name.split_once(':'), timed) {
            ("r0", ..) => Kind::R0,
            ("growth_rate", ..) => Kind::GrowthRate,
            ("extinction", ..) => Kind::Extinction(Observable::parse("infected", layout)?),
            (_, Some(("peak", name)), _) => Kind::Peak(Observable::parse(name, layout)?),
            (_, Some(("mean", name)), _) => Kind::Mean(Observable::parse(name, layout)?),
            (_, Some(("reach", target)), _) => Kind::Reach(Target::parse(target, layout)?),
            (_, _, Some((name, time))) if (0.0..=end).contains(&time) => {
                Kind::At(Observable::parse(name, layout)?, time)
            }
            (_, _, Some(_)) => {
                let fix = format!("give a time from 0 to {}, or run for longer", exact(end));
                return Err(Problem::new(format!("`{name}` is outside the run"), fix).into());
            }
            _ if OBSERVABLES
                .iter()
                .any(|known| name.split('.').next() == Some(known.name)) =>
            {
                Kind::At(Observable::parse(name, layout)?, end)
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
                    OBSERVABLES.iter().map(|known| known.name).chain(others),
                );
                return Err(Problem::new(format!("there is no outcome `{name}`"), advice).into());
            }
        };
        Ok(Self {
            name: name.into(),
            kind,
            end,
            unit: scenario.setup.unit.clone(),
        })
    }

    pub fn describe(&self) -> String {
        let unit = &self.unit;
        let end = exact(self.end);
        match &self.kind {
            Kind::At(observable, time) => format!("{} at {unit} {}", observable.name, exact(*time)),
            Kind::Peak(observable) => format!("peak {}", observable.name),
            Kind::Mean(observable) => format!("average {}", observable.name),
            Kind::Reach(target) => format!("time until {} (at most {end})", target.describe()),
            Kind::Extinction(_) => format!("chance of extinction by {unit} {end}"),
            Kind::R0 => "r0".into(),
            Kind::GrowthRate => format!("growth rate per {unit}"),
        }
    }

    /// The observable whose course shows this outcome best.
    pub fn observable(&self) -> &str {
        match &self.kind {
            Kind::At(o, _)
            | Kind::Peak(o)
            | Kind::Mean(o)
            | Kind::Reach(Target { observable: o, .. }) => &o.name,
            _ => "infected",
        }
    }

    pub fn is_share(&self) -> bool {
        matches!(self.kind, Kind::Extinction(_))
    }

    /// Whether its value depends on how often the run is sampled.
    pub fn is_sampled(&self) -> bool {
        matches!(self.kind, Kind::Peak(_) | Kind::Mean(_))
    }

    /// Whether runs of `scenario` can differ in it.
    pub fn is_random(&self, scenario: &Scenario) -> bool {
        scenario.setup.method != Method::MeanField
            && !matches!(self.kind, Kind::R0 | Kind::GrowthRate)
    }

    /// The time at which one pass through the run has its value, if it is read on such a pass.
    pub(super) fn read_at(&self) -> Option<f64> {
        match self.kind {
            Kind::At(_, time) => Some(time),
            Kind::Peak(_) | Kind::Mean(_) | Kind::Extinction(_) => Some(self.end),
            Kind::Reach(_) | Kind::R0 | Kind::GrowthRate => None,
        }
    }

    /// As the object of a sentence.
    pub fn phrase(&self) -> String {
        if matches!(self.kind, Kind::R0) {
            self.describe()
        } else {
            format!("the {}", self.describe())
        }
    }

    /// Whether it lies from 0 to 1, and reads best as a percentage.
    pub fn is_proportion(&self) -> bool {
        match &self.kind {
            Kind::At(observable, _) | Kind::Peak(observable) | Kind::Mean(observable) => {
                observable.is_share()
            }
            _ => self.is_share(),
        }
    }

    /// A warning, if its name could have meant something else.
    pub fn doubt(&self) -> Option<&str> {
        match &self.kind {
            Kind::At(observable, _) | Kind::Peak(observable) | Kind::Mean(observable) => {
                observable.doubt.as_deref()
            }
            _ => None,
        }
    }

    /// A measured value as it counts in a mean: a time that never came is the end.
    pub fn capped(&self, value: f64) -> f64 {
        if self.is_never(value) {
            self.end
        } else {
            value
        }
    }

    pub fn is_never(&self, value: f64) -> bool {
        matches!(self.kind, Kind::Reach(_)) && value.is_infinite()
    }

    /// A quantile that falls among times that never came is NaN.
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
