//! Choosing the one format in which a whole column of times is written.

use super::formats::{Conventions, Stamp, TimeFormat};
use super::heading::TimeHeading;
use crate::tables::cells::words::without_footnote;
use crate::tables::cells::{CellAddress, CellFault, spelling};
use crate::tables::columns::calendar::{DayOrder, TimeUnit, WeekSystem};
use crate::tables::columns::options::DataOptions;

/// The cells of a column of times. A year and a week in two columns have been joined into one text.
pub struct TimeCells {
    /// As in ``column 1 (`week`)``.
    pub name: String,
    pub heading: TimeHeading,
    pub cells: Vec<(CellAddress, String)>,
}

/// A format, and each cell in it.
pub struct Stamped {
    pub format: TimeFormat,
    pub stamps: Vec<Stamp>,
}

impl Stamped {
    /// The order of day and month, if these are dates whose text leaves that open.
    pub fn day_order(&self, first_text: &str) -> Option<DayOrder> {
        let is_year_last = first_text
            .split(|c: char| !c.is_ascii_digit())
            .next()?
            .len()
            <= 2;
        match self.format {
            TimeFormat::Date(order) => is_year_last.then_some(order),
            TimeFormat::Year
            | TimeFormat::FinancialYear
            | TimeFormat::Quarter
            | TimeFormat::Month
            | TimeFormat::Week => None,
        }
    }
}

/// Whether a text is a date or a period in any format.
pub fn is_on_calendar(text: &str) -> bool {
    let reads = |format: &TimeFormat| format.read(text, Conventions::default()).is_some();
    text.contains(|c: char| c.is_ascii_digit()) && TimeFormat::ALL.iter().any(reads)
}

fn is_number(text: &str) -> bool {
    spelling::looks_numeric(without_footnote(text))
}

impl TimeCells {
    fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|(_, text)| text.as_str())
    }

    /// The cells as dates or periods, or `None` if they are plain numbers. Numbers such as `2012` and
    /// `202049` are on the calendar only if `may_be_calendar`.
    pub fn stamped(
        &self,
        may_be_calendar: bool,
        conventions: Conventions,
        options: &DataOptions,
    ) -> Result<Option<Stamped>, CellFault> {
        let is_numbers = self.texts().all(is_number);
        if is_numbers && !may_be_calendar {
            return Ok(None);
        }
        let read_all = |format: TimeFormat| {
            let stamps = self.texts().map(|text| format.read(text, conventions));
            Some(Stamped {
                format,
                stamps: stamps.collect::<Option<_>>()?,
            })
        };
        let mut readings: Vec<Stamped> = TimeFormat::ALL.into_iter().filter_map(read_all).collect();
        readings.dedup_by(|a, b| a.stamps == b.stamps);
        self.narrow(&mut readings, is_numbers, options);
        match &readings[..] {
            [] if is_numbers && self.texts().all(|text| text.len() != 6) => Ok(None),
            [] if is_numbers && !self.texts().any(is_on_calendar) => Ok(None),
            [] => Err(self.first_misfit(conventions, options)),
            [_] => Ok(readings.pop()),
            [first, second, ..] => Err(self.two_readings([first.format, second.format], options)),
        }
    }

    /// Keeps the readings that the options, and then the heading, ask for.
    fn narrow(&self, readings: &mut Vec<Stamped>, is_numbers: bool, options: &DataOptions) {
        let unit = self.heading.unit;
        let is_financial = self.heading.is_financial || unit == Some(TimeUnit::Year);
        let wishes = [
            options.dates.map(TimeFormat::Date),
            options.weeks.map(|_| TimeFormat::Week),
            options.year_starts.map(|_| TimeFormat::FinancialYear),
            (unit == Some(TimeUnit::Week) || self.heading.is_cdc).then_some(TimeFormat::Week),
            (unit == Some(TimeUnit::Month)).then_some(TimeFormat::Month),
            is_financial.then_some(TimeFormat::FinancialYear),
        ];
        for format in wishes.into_iter().flatten() {
            if readings.iter().any(|reading| reading.format == format) {
                readings.retain(|reading| reading.format == format);
            }
        }
        // `2021-03` is a month by ISO 8601, and a financial year would be a strange run of weeks.
        let has = |format| readings.iter().any(|reading| reading.format == format);
        if has(TimeFormat::FinancialYear) || has(TimeFormat::Month) && !is_numbers {
            readings.retain(|reading| reading.format != TimeFormat::Week);
        }
    }

    fn two_readings(&self, formats: [TimeFormat; 2], options: &DataOptions) -> CellFault {
        let choose = |format: TimeFormat| {
            let setting = match format {
                TimeFormat::Date(DayOrder::DayFirst) => options.spell("dates", "day-first"),
                TimeFormat::Date(DayOrder::MonthFirst) => options.spell("dates", "month-first"),
                TimeFormat::Week => options.spell("weeks", "iso"),
                TimeFormat::FinancialYear => options.spell("year-starts", "april"),
                TimeFormat::Month | TimeFormat::Quarter | TimeFormat::Year => {
                    return format!(
                        "for {}, head the column `{}`",
                        format.name(),
                        format.name().trim_end_matches('s')
                    );
                }
            };
            format!("for {}, add {setting}", format.name())
        };
        let (spot, text) = &self.cells[0];
        let [first, second] = formats.map(TimeFormat::name);
        spot.fault(
            format!(
                "{} could hold {first} or {second}, as `{text}` could be either",
                self.name
            ),
            formats.map(choose).join("; "),
        )
    }

    /// The error for a column that no format fits: at the first cell that is unlike most.
    fn first_misfit(&self, conventions: Conventions, options: &DataOptions) -> CellFault {
        let fits = |format: TimeFormat, text: &str| format.read(text, conventions).is_some();
        let count = |format: &TimeFormat| self.texts().filter(|text| fits(*format, text)).count();
        let usual = TimeFormat::ALL
            .into_iter()
            .rev()
            .max_by_key(count)
            .unwrap_or(TimeFormat::Year);
        let numbers = self.texts().filter(|text| is_number(text)).count();
        let is_calendar = count(&usual) > 0 && 2 * count(&usual) >= numbers;
        let is_misfit = |text: &str| {
            if is_calendar {
                !fits(usual, text)
            } else {
                !is_number(text)
            }
        };
        let (spot, text) = self
            .cells
            .iter()
            .find(|(_, text)| is_misfit(text))
            .unwrap_or(&self.cells[0]);
        let (other_weeks, name) = match conventions.weeks {
            WeekSystem::Iso => (WeekSystem::Cdc, "cdc"),
            WeekSystem::Cdc => (WeekSystem::Iso, "iso"),
        };
        let otherwise = Conventions {
            weeks: other_weeks,
            ..conventions
        };
        if usual == TimeFormat::Week && usual.read(text, otherwise).is_some() {
            let fix = format!(
                "if the weeks are numbered the other way, add {}",
                options.spell("weeks", name)
            );
            return spot.fault(
                format!("`{text}` is not a week, as that year has only 52"),
                fix,
            );
        }
        match (text.is_empty(), is_calendar) {
            (true, _) => spot.fault(format!("{} has no time here", self.name), "fill it in, or remove the row"),
            (false, true) => spot.fault(
                format!("`{text}` is not a time like the others in {}, which are {}", self.name, usual.name()),
                "check that it exists, and write all the times in one way",
            ),
            (false, false) => spot.fault(
                format!("`{text}` is not a time"),
                "write a number, a date such as 2020-03-04, or a period such as 2020-03, 2020-W49 or \
                 2020 Q1; a zone must be Z or an offset such as +01:00",
            ),
        }
    }
}
