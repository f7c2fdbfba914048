//! Calendar arithmetic, on a line of days and a line of months.
//!
//! Days count from 1970-01-01, with the time of day as a fraction. Months count from January of the
//! year 0.

use jiff::SignedDuration;
use jiff::civil::{Date, ISOWeekDate, Weekday, date};

const EPOCH: Date = date(1970, 1, 1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeUnit {
    Hour,
    Day,
    Week,
    Month,
    Quarter,
    Year,
}

/// How the weeks of a year are numbered. In both, week 1 is the first with four days in that year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum WeekSystem {
    /// From Monday
    Iso,
    /// From Sunday: the MMWR's epidemiological weeks
    #[value(alias = "mmwr")]
    Cdc,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Which of two small numbers before a year is the day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DayOrder {
    /// 03/04/2020 is in April
    DayFirst,
    /// 03/04/2020 is in March
    MonthFirst,
}

/// Which edge of its count's period a date or a number is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum PeriodEdge {
    /// Each count starts at its time
    Start,
    /// Each count ends at its time
    End,
}

/// The month, from 1, that a word in lower case names or starts to.
pub fn month_named(word: &str) -> Option<i64> {
    let index = MONTHS
        .iter()
        .position(|month| word.len() >= 3 && month.starts_with(word))?;
    Some(index as i64 + 1)
}

pub fn month_name(month: i64) -> &'static str {
    MONTHS[(month - 1).rem_euclid(12) as usize]
}

impl TimeUnit {
    /// The unit that one word in lower case names.
    pub fn named(word: &str) -> Option<Self> {
        Some(match word.trim_end_matches('s') {
            "hour" | "hr" => Self::Hour,
            "day" | "jour" | "tag" => Self::Day,
            "week" | "wk" | "epiweek" | "isoweek" | "yearweek" | "semaine" | "semana" | "woche"
            | "kw" => Self::Week,
            "month" | "yearmonth" | "monat" => Self::Month,
            "quarter" | "qtr" | "quartal" | "trimestre" => Self::Quarter,
            "year" | "yr" | "jahr" | "année" | "año" | "jaar" => Self::Year,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        ["hour", "day", "week", "month", "quarter", "year"][self as usize]
    }

    /// Its mean length, with a year of 365.25 days.
    pub fn days(self) -> f64 {
        [1.0 / 24.0, 1.0, 7.0, 365.25 / 12.0, 365.25 / 4.0, 365.25][self as usize]
    }

    /// Its length in months, if it is made of whole ones.
    pub fn months(self) -> Option<f64> {
        match self {
            Self::Hour | Self::Day | Self::Week => None,
            Self::Month => Some(1.0),
            Self::Quarter => Some(3.0),
            Self::Year => Some(12.0),
        }
    }
}

fn days_of(date: Date) -> f64 {
    (date.duration_since(EPOCH).as_hours() / 24) as f64
}

/// The date of a day. One beyond the calendar's range is taken to be its last.
fn date_of(day: f64) -> Date {
    let hours = 24 * day.floor().clamp(-1e7, 1e7) as i64;
    EPOCH.saturating_add(SignedDuration::from_hours(hours))
}

/// `None` if there is no such date.
pub fn day_number(year: i64, month: i64, day: i64) -> Option<f64> {
    let date = Date::new(
        year.try_into().ok()?,
        month.try_into().ok()?,
        day.try_into().ok()?,
    );
    date.ok().map(days_of)
}

pub fn month_number(year: i64, month: i64) -> f64 {
    (12 * year + month - 1) as f64
}

/// The first day of a week. `None` if the year has no such week.
pub fn week_start(year: i64, week: i64, system: WeekSystem) -> Option<f64> {
    match system {
        WeekSystem::Iso => {
            let monday = ISOWeekDate::new(
                year.try_into().ok()?,
                week.try_into().ok()?,
                Weekday::Monday,
            );
            monday.ok().map(|monday| days_of(monday.date()))
        }
        WeekSystem::Cdc => {
            let first_sunday = |year| {
                let fourth = day_number(year, 1, 4)?;
                Some(fourth - f64::from(date_of(fourth).weekday().to_sunday_zero_offset()))
            };
            let start = first_sunday(year)? + 7.0 * (week - 1) as f64;
            (week >= 1 && start < first_sunday(year + 1)?).then_some(start)
        }
    }
}

/// A day on the line of months, with the share of its month that has passed as the fraction.
pub fn month_at(day: f64) -> f64 {
    let date = date_of(day);
    let passed = day - days_of(date.first_of_month());
    month_number(date.year().into(), date.month().into()) + passed / f64::from(date.days_in_month())
}

/// The inverse of [`month_at`].
pub fn day_at(month: f64) -> f64 {
    let whole = month.floor() as i64;
    let first = day_number(whole.div_euclid(12), whole.rem_euclid(12) + 1, 1).unwrap_or(f64::NAN);
    first + (month - month.floor()) * f64::from(date_of(first).days_in_month())
}

/// A day as its year, with the share of that year that has passed as the fraction.
pub fn year_at(day: f64) -> f64 {
    let date = date_of(day);
    f64::from(date.year()) + (day - days_of(date.first_of_year())) / f64::from(date.days_in_year())
}

/// A day as `2020-03-04`.
pub fn date_text(day: f64) -> String {
    date_of(day).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weeks_start_on_the_days_that_their_calendars_print() {
        let start = |year, week, system| week_start(year, week, system).map(date_text);
        assert_eq!(
            start(2020, 53, WeekSystem::Iso).as_deref(),
            Some("2020-12-28")
        );
        assert_eq!(
            start(2015, 1, WeekSystem::Iso).as_deref(),
            Some("2014-12-29")
        );
        assert_eq!(
            start(2015, 1, WeekSystem::Cdc).as_deref(),
            Some("2015-01-04")
        );
        assert_eq!(
            start(2014, 53, WeekSystem::Cdc).as_deref(),
            Some("2014-12-28")
        );
        assert_eq!(start(2014, 53, WeekSystem::Iso), None);
        assert_eq!(start(2015, 53, WeekSystem::Cdc), None);
    }
}
