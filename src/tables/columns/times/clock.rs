//! From positions on a calendar, or plain numbers, to the times of a scenario.

use super::formats::{Conventions, Stamp, TimeFormat};
use crate::input::Problem;
use crate::tables::cells::words::fold;
use crate::tables::columns::calendar::{
    DayOrder, TimeUnit, date_text, day_at, month_at, month_number, year_at,
};
use crate::tables::columns::options::DataOptions;
use crate::text::round_to;

/// The start of the run, as the user gave it.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
    Number(f64),
    /// Its position is on the line of days.
    Date(Stamp),
}

impl Origin {
    /// Reads a number, a date, or the start of a period. `order` is that of the table's own dates.
    pub fn read(
        text: &str,
        order: Option<DayOrder>,
        conventions: Conventions,
    ) -> Result<Self, Problem> {
        if let Ok(number) = text.trim().parse::<f64>()
            && number.abs() < 1e7
        {
            return Ok(Self::Number(number));
        }
        let orders = order.map_or(vec![DayOrder::DayFirst, DayOrder::MonthFirst], |it| {
            vec![it]
        });
        let read = |format: TimeFormat| format.read(text, conventions);
        let dates: Vec<Stamp> = orders
            .into_iter()
            .map(TimeFormat::Date)
            .filter_map(read)
            .collect();
        if dates.iter().any(|date| *date != dates[0]) {
            let cause = format!("the origin `{text}` could have its day or its month first");
            return Err(Problem::new(
                cause,
                "write it as year-month-day, such as 2020-03-04",
            ));
        }
        let in_days = |stamp: Stamp| Stamp {
            position: day_at(stamp.position),
            ..stamp
        };
        let months = [
            TimeFormat::Month,
            TimeFormat::Quarter,
            TimeFormat::FinancialYear,
        ];
        let period = months
            .into_iter()
            .find_map(read)
            .map(in_days)
            .or_else(|| read(TimeFormat::Week));
        dates
            .first()
            .copied()
            .or(period)
            .map(Self::Date)
            .ok_or_else(|| {
                let cause = format!("the origin `{text}` is not a year or a date");
                Problem::new(cause, "write one such as 1990 or 1978-01-21")
            })
    }

    /// The origin of a scenario that counts calendar years from `start`; `None` for any other.
    pub fn implied_by(start: f64, unit: &str) -> Option<Self> {
        let is_years = TimeUnit::named(&fold(unit)) == Some(TimeUnit::Year);
        (is_years && (1000.0..=2999.0).contains(&start)).then_some(Self::Number(start))
    }

    /// Its day, if it is a date or can be a year.
    pub fn day(self) -> Option<f64> {
        match self {
            Self::Date(stamp) => Some(stamp.position),
            Self::Number(year) if (100.0..=2999.0).contains(&year) => Some(day_at(12.0 * year)),
            Self::Number(_) => None,
        }
    }

    pub fn zone(self) -> Option<f64> {
        match self {
            Self::Date(stamp) => stamp.zone,
            Self::Number(_) => None,
        }
    }
}

/// Turns the positions of a column into times since a scenario's start.
#[derive(Clone, Copy, Debug)]
pub enum Clock {
    /// Plain numbers: the start is at `origin`, and each is worth `factor` of the scenario's units.
    Numbers { origin: f64, factor: f64 },
    /// The line of days. The start is at the day `origin`.
    Days { origin: f64, unit: TimeUnit },
    /// The line of months. The start is at the day `origin`.
    Months { origin: f64, unit: TimeUnit },
}

impl Clock {
    /// Where a scenario counts in months or years, calendar months are all equally long. Weeks and
    /// dates are shares of their year instead, so that a week in February is as long as any other.
    pub fn time(self, position: f64) -> f64 {
        let time = match self {
            Self::Numbers { origin, factor } => (position - origin) * factor,
            Self::Days { origin, unit } => match unit.months() {
                Some(months) => 12.0 * (year_at(position) - year_at(origin)) / months,
                None => (position - origin) / unit.days(),
            },
            Self::Months { origin, unit } => match unit.months() {
                Some(months) => (position - month_at(origin)) / months,
                None => (day_at(position) - origin) / unit.days(),
            },
        };
        // So that a time of 0.1 × 3 is the 0.3 that a timeline names.
        if time.fract() == 0.0 {
            time
        } else {
            round_to(time, 11)
        }
    }
}

/// The setting that makes the start of a table's first period time 0.
pub fn origin_example(day: f64, options: &DataOptions) -> String {
    let year = year_at(day).floor();
    match month_at(day) == month_number(year as i64, 1) {
        true => options.spell("origin", &year.to_string()),
        false => options.spell("origin", &date_text(day)),
    }
}
