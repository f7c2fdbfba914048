//! Measurements of a real epidemic, which a scenario may carry and a fit is made to.

use std::ops::{Deref, Range};
use std::sync::Arc;

use crate::input::Problem;
use crate::model::{Layout, Observable};
use crate::text::exact;

/// The likelihood of a suppressed count is a sum over its range.
const WIDEST_RANGE: f64 = 1000.0;

/// One datum, on the scenario's clock.
#[derive(Clone, Debug, PartialEq)]
pub struct Observation {
    pub time: f64,
    /// If it is a count for an interval: when that began. It is matched with the observable's rise.
    pub since: Option<f64>,
    pub observable: String,
    /// With `tested`, the number of them who were positive.
    pub value: f64,
    /// For a suppressed value such as `<5`: the most that it can be. `value` is then the least.
    pub at_most: Option<f64>,
    pub tested: Option<f64>,
    pub sd: Option<f64>,
}

impl Observation {
    /// A value at one time, with nothing said of its error.
    pub fn new(time: f64, observable: &str, value: f64) -> Self {
        Self {
            time,
            since: None,
            observable: observable.into(),
            value,
            at_most: None,
            tested: None,
            sd: None,
        }
    }

    /// The value in the observable's own terms. For a suppressed one, the middle of its range.
    pub fn level(&self) -> f64 {
        f64::midpoint(self.value, self.at_most.unwrap_or(self.value)) / self.tested.unwrap_or(1.0)
    }

    /// How far the datum is above a model's `level`. It is 0 anywhere within a suppressed range.
    pub fn gap_from(&self, level: f64) -> f64 {
        let ends = [self.value, self.at_most.unwrap_or(self.value)];
        let [least, most] = ends.map(|end| end / self.tested.unwrap_or(1.0));
        level.min(most).max(least) - level
    }

    /// What is wrong with it, as a datum of `observable`.
    pub fn fault(&self, observable: &Observable) -> Option<Problem> {
        let name = &self.observable;
        let value = exact(self.value);
        let (cause, fix) = match (self.tested, self.sd) {
            _ if !self.value.is_finite() || self.value < 0.0 => (
                format!("`{name}` cannot be {value}"),
                "give 0 or more, or leave the cell empty",
            ),
            _ if self
                .at_most
                .is_some_and(|most| !(self.value..=self.value + WIDEST_RANGE).contains(&most)) =>
            {
                (
                    format!("`{name}` has a range that runs backwards, or is too wide"),
                    "give a range such as 1-4, at most 1000 wide",
                )
            }
            (Some(_), _) if !observable.is_share() && observable.formula().is_none() => (
                format!("`{name}` is not a share, so nobody is tested for it"),
                "match it with `prevalence`",
            ),
            (Some(tested), _) if !tested.is_normal() || tested < 0.0 => (
                format!("{} people were tested", exact(tested)),
                "give a number above 0",
            ),
            (Some(tested), _) if self.value > tested => (
                format!(
                    "there are more positives, {value}, than the {} tested",
                    exact(tested)
                ),
                "check that the columns are not swapped",
            ),
            (None, _) if observable.is_share() && self.value > 1.0 => (
                format!("`{name}` is a share, but is {value}"),
                "write 0.03 for 3%, or give the number `tested`",
            ),
            (_, Some(sd)) if !sd.is_normal() || sd < 0.0 => (
                format!("the uncertainty of {value} is not above 0"),
                "give an `sd` above 0, or a `low` below `high`",
            ),
            _ if self
                .since
                .is_some_and(|since| since >= self.time || !observable.is_cumulative()) =>
            {
                (
                    format!("`{name}` has no rise to match at time {}", exact(self.time)),
                    "give a count at the end of its interval, for a running total such as \
                     `infections`",
                )
            }
            _ => return None,
        };
        Some(Problem::new(cause, fix))
    }

    /// An error if it lies outside a run from `start` to `end`.
    pub fn check_time(&self, start: f64, end: f64) -> Result<(), Problem> {
        if self.since.unwrap_or(self.time) >= start && self.time <= end {
            return Ok(());
        }
        let cause = format!(
            "the datum at time {} is outside the run, which goes from {} to {}",
            exact(self.time),
            exact(start),
            exact(end)
        );
        Err(Problem::new(
            cause,
            "run for longer with --until, or say with --origin which year or date is time 0",
        ))
    }
}

/// What reading data needs to know of the scenario that they are for.
pub struct DataContext<'a> {
    pub layout: &'a Layout,
    /// The scenario's unit of time, and the start and end of its run.
    pub unit: &'a str,
    pub start: f64,
    pub end: f64,
    /// The people in each group at the start.
    pub sizes: Vec<f64>,
}

/// Data, with any other readings of their table that are still possible.
#[derive(Clone, Debug, Default)]
pub struct DataSet {
    observations: Arc<[Observation]>,
    pub rivals: Arc<[RivalReading]>,
}

/// Another way to read one column of a table. A fit stops if this one is far better.
#[derive(Clone, Debug)]
pub struct RivalReading {
    /// The column, and the two readings in words.
    pub label: String,
    pub kept: String,
    pub other: String,
    /// The settings that choose each.
    pub fix: String,
    /// Where the column's data are among all the observations.
    pub replaces: Range<usize>,
    pub data: Vec<Observation>,
}

impl DataSet {
    pub fn new(observations: Vec<Observation>, rivals: Vec<RivalReading>) -> Self {
        Self {
            observations: observations.into(),
            rivals: rivals.into(),
        }
    }
}

impl From<Vec<Observation>> for DataSet {
    fn from(observations: Vec<Observation>) -> Self {
        Self::new(observations, Vec::new())
    }
}

impl Deref for DataSet {
    type Target = [Observation];

    fn deref(&self) -> &[Observation] {
        &self.observations
    }
}

/// Rival readings are not saved with a scenario, which must still read back equal.
impl PartialEq for DataSet {
    fn eq(&self, other: &Self) -> bool {
        self.observations == other.observations
    }
}
