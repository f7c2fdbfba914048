//! Years and dates, as people and spreadsheets spell them, on a scenario's clock.
//!
//! `03/04/2020` is two dates. It is read only where another cell of its column shows which part is
//! the day.

use crate::input::Problem;
use crate::tables::cells::words::{fold, mentions};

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    year: i64,
    month: i64,
    /// From 1, with the time of day as a fraction.
    day: f64,
}

/// Which of two small numbers before a year is the day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DayOrder {
    DayFirst,
    MonthFirst,
}

fn days_in(year: i64, month: i64) -> f64 {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    match month {
        2 => 28.0 + f64::from(is_leap),
        4 | 6 | 9 | 11 => 30.0,
        _ => 31.0,
    }
}

/// The text without any time of day, and that time as a share of the day.
fn without_clock(text: &str) -> Option<(&str, f64)> {
    let Some(colon) = text.find(':') else {
        return Some((text, 0.0));
    };
    let (date, clock) = text.split_at(text[..colon].rfind([' ', 't'])?);
    let mut parts = clock
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|part| part.parse::<f64>().ok());
    let mut hours = parts.next()?;
    if clock.ends_with("am") || clock.ends_with("pm") {
        hours = hours % 12.0 + if clock.ends_with("pm") { 12.0 } else { 0.0 };
    }
    Some((date, (hours + parts.next()? / 60.0) / 24.0))
}

impl Date {
    /// A year of two digits is taken to be the one nearest to `near`.
    pub fn parse(text: &str, order: DayOrder, near: i64) -> Option<Self> {
        let text = fold(text);
        let (text, clock) = without_clock(&text)?;
        let is_compact = text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit());
        let parts: Vec<&str> = if is_compact {
            vec![&text[..4], &text[4..6], &text[6..]]
        } else {
            text.split(|c: char| !c.is_alphanumeric())
                .filter(|part| !part.is_empty())
                .collect()
        };
        let named = |part: &&str| {
            MONTHS
                .iter()
                .position(|month| part.len() >= 3 && month.starts_with(part))
        };
        let digits = |part: &str| {
            part.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h'])
                .parse::<i64>()
                .ok()
                .filter(|number| *number < 10_000)
        };
        let numbers: Vec<i64> = parts.iter().filter_map(|part| digits(part)).collect();
        let (year, month, day) = match (parts.iter().find_map(named), &numbers[..]) {
            (Some(month), &[year]) => (year, month as i64 + 1, 1),
            (Some(month), &[year @ (100..), day] | &[day, year]) => (year, month as i64 + 1, day),
            _ if numbers.len() != parts.len() => return None,
            (None, &[year @ (100..), month]) if !text.contains(['.', ',']) => (year, month, 1),
            (None, &[year @ (100..), month, day]) => (year, month, day),
            (None, &[day, month, year]) if order == DayOrder::DayFirst || text.contains('.') => {
                (year, month, day)
            }
            (None, &[month, day, year]) => (year, month, day),
            _ => return None,
        };
        let year = if year < 100 {
            near - 50 + (year - near + 50).rem_euclid(100)
        } else {
            year
        };
        let is_real = (1..=12).contains(&month) && day >= 1 && day as f64 <= days_in(year, month);
        is_real.then_some(Self {
            year,
            month,
            day: day as f64 + clock,
        })
    }

    fn days(self) -> f64 {
        let years = self.year - 1;
        let before_year =
            365 * years + years.div_euclid(4) - years.div_euclid(100) + years.div_euclid(400);
        before_year as f64
            + (1..self.month)
                .map(|month| days_in(self.year, month))
                .sum::<f64>()
            + self.day
    }

    fn months(self) -> f64 {
        (12 * self.year + self.month) as f64 + (self.day - 1.0) / days_in(self.year, self.month)
    }
}

#[derive(Clone, Copy, Debug)]
enum TimeZero {
    Number(f64),
    Date(Date),
}

/// Turns the cells of a column of times into a scenario's times.
pub struct Calendar {
    origin: Option<TimeZero>,
    /// In lower case, and singular.
    unit: String,
    holds_years: bool,
    /// The orders in which every date of the column can be read.
    orders: Vec<DayOrder>,
}

const ORDERS: [DayOrder; 2] = [DayOrder::DayFirst, DayOrder::MonthFirst];

impl Calendar {
    pub fn new(
        origin: Option<&str>,
        unit: &str,
        heading: &str,
        cells: &[&str],
    ) -> Result<Self, Problem> {
        let reads = |order: DayOrder| {
            cells
                .iter()
                .filter(|text| Date::parse(text, order, 2000).is_some())
                .count()
        };
        let most = ORDERS.map(reads).into_iter().max();
        let mut calendar = Self {
            origin: None,
            unit: fold(unit).trim_end_matches('s').into(),
            holds_years: mentions(heading, "year years yr"),
            orders: ORDERS
                .into_iter()
                .filter(|&order| Some(reads(order)) == most)
                .collect(),
        };
        if let Some(text) = origin {
            let number = text
                .trim()
                .parse()
                .ok()
                .filter(|number: &f64| number.abs() < 1e7)
                .map(TimeZero::Number);
            let unreadable = || {
                Problem::new(
                    format!("the origin `{text}` is not a year or a date"),
                    "write one such as 1990 or 1978-01-21",
                )
            };
            calendar.origin = Some(
                calendar
                    .date(text)?
                    .map(TimeZero::Date)
                    .or(number)
                    .ok_or_else(unreadable)?,
            );
        }
        Ok(calendar)
    }

    fn date(&self, text: &str) -> Result<Option<Date>, Problem> {
        let near = match self.origin {
            Some(TimeZero::Date(date)) => date.year,
            _ => 2000,
        };
        let dates: Vec<Date> = self
            .orders
            .iter()
            .filter_map(|&order| Date::parse(text, order, near))
            .collect();
        if dates.iter().any(|date| *date != dates[0]) {
            let cause = format!("`{text}` could have its day or its month first");
            return Err(Problem::new(
                cause,
                "write dates as year-month-day, such as 2020-03-04",
            ));
        }
        Ok(dates.first().copied())
    }

    /// The time of a cell that holds a date, or `None` if it does not.
    pub fn time_of_date(&self, text: &str) -> Result<Option<f64>, Problem> {
        let is_plain_number =
            text.parse::<f64>().is_ok() && !matches!(self.origin, Some(TimeZero::Date(_)));
        let Some(date) = self.date(text)?.filter(|_| !is_plain_number) else {
            return Ok(None);
        };
        let origin = match self.origin {
            Some(TimeZero::Date(origin)) => origin,
            Some(TimeZero::Number(year)) if year.fract() == 0.0 && year >= 100.0 => Date {
                year: year as i64,
                month: 1,
                day: 1.0,
            },
            _ => {
                return Err(Problem::new(
                    format!("`{text}` is a date, but no date is time 0"),
                    "give that date with --origin, as in --origin 1978-01-21",
                ));
            }
        };
        self.in_unit(date.days() - origin.days(), date.months() - origin.months())
            .map(Some)
    }

    pub fn time_of_number(&self, number: f64) -> Result<f64, Problem> {
        match self.origin {
            None => Ok(number),
            Some(TimeZero::Number(origin)) if self.holds_years && self.unit != "year" => {
                self.in_unit(365.25 * (number - origin), 12.0 * (number - origin))
            }
            Some(TimeZero::Number(origin)) => Ok(number - origin),
            Some(TimeZero::Date(_)) => Err(Problem::new(
                format!("the origin is a date, but the time {number} is not"),
                "write the times as dates, or give the origin as a number",
            )),
        }
    }

    fn in_unit(&self, days: f64, months: f64) -> Result<f64, Problem> {
        match self.unit.as_str() {
            "hour" => Ok(24.0 * days),
            "day" => Ok(days),
            "week" => Ok(days / 7.0),
            "month" => Ok(months),
            "year" => Ok(months / 12.0),
            other => Err(Problem::new(
                format!("dates cannot be turned into the time unit `{other}`"),
                "set `time.unit` to hour, day, week, month or year",
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn time(origin: &str, unit: &str, cells: &[&str]) -> Result<Option<f64>, Problem> {
        Calendar::new(Some(origin), unit, "date", cells)?.time_of_date(cells[0])
    }

    #[test]
    fn every_spelling_is_the_same_day() {
        for text in [
            "1980-03-21",
            "1980/3/21",
            "21.03.1980",
            "21/03/80",
            "3/21/1980",
            "21 Mar 1980",
            "March 21st, 1980",
            "21-Mar-80",
            "19800321",
            "1980-03-21T00:00:00Z",
            "Friday, 21 March 1980",
            "3/21/80 12:00 AM",
        ] {
            assert_eq!(
                time("1979-12-31", "days", &[text]),
                Ok(Some(81.0)),
                "{text}"
            );
        }
        assert_eq!(time("2019", "year", &["2020-07"]), Ok(Some(1.5)));
        assert_eq!(time("2019", "day", &["2019-02-29"]), Ok(None));
    }

    #[test]
    fn a_doubtful_date_needs_another_to_settle_it() {
        assert!(time("2020-01-01", "month", &["01/04/2020", "01/05/2020"]).is_err());
        assert_eq!(
            time("2020-01-01", "month", &["01/04/2020", "13/05/2020"]),
            Ok(Some(3.0))
        );
        assert_eq!(
            time("2020-01-01", "day", &["01/04/2020", "05/13/2020"]),
            Ok(Some(3.0))
        );
    }
}
