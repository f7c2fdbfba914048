//! The values that each kind of parameter may take, and what to say of the others.

use super::limits;
use crate::model::MAX_POPULATION;
use crate::text::exact;

/// The values a parameter may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueRange {
    Count,
    Rate,
    RateOrInfinite,
    Probability,
    Weight,
    Signed,
    Duration,
    /// The time at which a run begins.
    StartTime,
    /// Above 0.
    Ratio,
    /// A whole number of partners.
    Partners,
    /// A whole number of parts of a stage.
    Shape,
}

impl ValueRange {
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Self::Count => (0.0, MAX_POPULATION),
            Self::Rate | Self::RateOrInfinite | Self::Weight => (0.0, limits::RATE),
            Self::Probability => (0.0, 1.0),
            Self::Signed => (-limits::RATE, limits::RATE),
            Self::Duration => (1e-30, limits::TIME),
            Self::StartTime => (0.0, limits::START_TIME),
            Self::Ratio => (1.0 / limits::RATE, limits::RATE),
            Self::Partners => (1.0, limits::PARTNERS),
            Self::Shape => (1.0, limits::PARTS as f64),
        }
    }

    /// Whether only whole numbers are drawn or swept.
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Count | Self::Partners | Self::Shape)
    }

    /// As [`Self::fault`], but a count may be a fraction.
    pub fn fault_of_formula(self, value: f64) -> Option<(String, String)> {
        if self == Self::Count {
            Self::Weight.fault(value)
        } else {
            self.fault(value)
        }
    }

    /// What is wrong with `value`, and the fix.
    pub fn fault(self, value: f64) -> Option<(String, String)> {
        let (least, most) = self.bounds();
        let (cause, fix) = match self {
            _ if value.is_nan() => ("is not a number", "give a number".into()),
            Self::RateOrInfinite | Self::Partners if value == f64::INFINITY => return None,
            Self::Probability if value > 1.0 => (
                "is a probability above 1",
                "give a value from 0 to 1, such as 0.25 for 25%".into(),
            ),
            Self::Duration if value < least => {
                ("is not a positive time", "give a time above 0".into())
            }
            Self::Ratio if value < least => (
                "is not a positive ratio",
                "give at least 1e-12; for an empty cell, use a small number".into(),
            ),
            Self::Partners if !(least..=most).contains(&value) || value.fract() != 0.0 => (
                "is not a number of partners",
                format!("give a whole number from 1 to {most}"),
            ),
            Self::Shape if !(least..=most).contains(&value) || value.fract() != 0.0 => (
                "is not a shape",
                format!(
                    "give a whole number from 1 to {most}; the mean squared over the variance is a guide"
                ),
            ),
            _ if value < 0.0 && least == 0.0 => ("is negative", "give 0 or more".into()),
            _ if value < least || value > most => (
                "is past the limit",
                format!("give at most {most:e}; a different time unit or scale may help"),
            ),
            Self::Count if value.fract() != 0.0 => (
                "is not a whole number",
                "count whole people, or use the mean field".into(),
            ),
            _ => return None,
        };
        Some((format!("= {} {cause}", exact(value)), fix))
    }
}
