//! A series said back in the user's terms, so that they can check it against their table.

use super::counts::Accumulation;
use super::measurements::Measurement;
use crate::model::Observable;
use crate::tables::columns::calendar::PeriodEdge;
use crate::tables::columns::times::{Placement, TimeColumn};
use crate::text::{rounded, rounded_time};

pub struct SeriesWords<'a> {
    pub label: &'a str,
    pub observable: &'a Observable,
    pub times: &'a TimeColumn,
    /// The cell of the times for each of the series' rows.
    pub cells: &'a [usize],
}

pub fn rows(count: usize) -> String {
    if count == 1 {
        "1 row".into()
    } else {
        format!("{count} rows")
    }
}

impl SeriesWords<'_> {
    /// As in "new infections in each calendar year".
    pub fn meaning(&self, accumulation: Accumulation, placement: &Placement) -> String {
        let name = &self.observable.name;
        let what = if name.contains(['.', '_']) || name == "infected" {
            format!("`{name}`")
        } else {
            name.clone()
        };
        let noun = self.times.noun();
        let starts_period = self.times.has_periods() || self.times.edge == PeriodEdge::Start;
        match accumulation {
            Accumulation::New => format!("new {what} {}", placement.each_period),
            Accumulation::Total if self.times.has_periods() => {
                format!("a running total of {what} at the end of each {noun}")
            }
            Accumulation::Total if starts_period => {
                format!("a running total of {what} at the end of the period from each {noun}")
            }
            Accumulation::Total => format!("a running total of {what} at each {noun}"),
            Accumulation::Level if self.times.has_periods() => {
                format!("{what} at the start of each {noun}")
            }
            Accumulation::Level => format!("{what} at each {noun}"),
        }
    }

    /// The whole reading, with its first and last datum and then the `remarks`.
    pub fn sentence(
        &self,
        rows: &[Measurement],
        accumulation: Accumulation,
        placement: &Placement,
        remarks: &[String],
    ) -> String {
        let span = match rows {
            [] => "with no data".into(),
            [only] => self.datum(only, true),
            [first, .., last] => format!(
                "from {} to {}",
                self.datum(first, true),
                self.datum(last, false)
            ),
        };
        let remarks = if remarks.is_empty() {
            String::new()
        } else {
            format!(" ({})", remarks.join(", "))
        };
        format!(
            "`{}`: {}, {span}{remarks}",
            self.label,
            self.meaning(accumulation, placement)
        )
    }

    /// As in "1,873 in 2012 (time 2 to 3)".
    fn datum(&self, row: &Measurement, with_time: bool) -> String {
        let label = self.times.label(self.cells[row.index]);
        let preposition = if self.times.has_periods() { "in" } else { "at" };
        let time = match row.datum.since {
            Some(since) => format!(
                "time {} to {}",
                rounded(since, 4),
                rounded_time(row.datum.time, 4)
            ),
            None => format!("time {}", rounded_time(row.datum.time, 4)),
        };
        match with_time && time != label {
            true => format!("{} {preposition} {label} ({time})", row.printed),
            false => format!("{} {preposition} {label}", row.printed),
        }
    }
}
