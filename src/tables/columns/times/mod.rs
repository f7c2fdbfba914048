//! A column of times, read as a whole: calendar periods, dates or plain numbers.
//!
//! A period such as `2012` or `2020-W49` says where its count starts and ends. A date or a number is
//! only one edge of its count's period, and the spacing of the rows gives the other.

mod choice;
mod clock;
mod formats;
mod heading;
mod placement;
mod spacing;

use self::choice::Stamped;
pub use self::choice::{TimeCells, is_on_calendar};
use self::clock::{Clock, Origin, origin_example};
use self::formats::{Conventions, TimeFormat, has_two_years};
pub use self::heading::TimeHeading;
pub use self::placement::{Placement, RowTimes};
use self::spacing::Spacing;
use super::calendar::{
    DayOrder, PeriodEdge, TimeUnit, WeekSystem, day_at, month_at, month_name, year_at,
};
use super::numbers::NumberReader;
use crate::tables::cells::words::{fold, without_footnote};
use crate::tables::cells::{CellFault, Sheet};
use crate::tables::columns::options::DataOptions;
use crate::tables::observation::DataContext;
use crate::text::{capitalised, exact};

/// Calendar periods of one length.
struct Periods {
    /// In the column's positions.
    length: f64,
    /// As in "calendar year".
    noun: String,
}

pub struct TimeColumn {
    pub source: TimeCells,
    /// One for each cell: on the line of days or of months, or else the plain number.
    positions: Vec<f64>,
    clock: Clock,
    /// `None` for dates and numbers.
    periods: Option<Periods>,
    /// Which edge of a count's period a date or number is.
    pub edge: PeriodEdge,
    /// Whether that edge is only the convention, for dates that look like the starts of periods.
    pub is_edge_doubtful: bool,
    /// The scenario's unit of time.
    unit: String,
    /// The scenario's `time.start`, which is the time of the origin.
    start: f64,
    pub warnings: Vec<String>,
}

impl TimeColumn {
    pub fn read(
        source: TimeCells,
        sheet: &Sheet,
        options: &DataOptions,
        context: &DataContext<'_>,
    ) -> Result<Self, CellFault> {
        let (heading, top) = (source.heading, source.cells[0].0);
        let usual_weeks = if heading.is_cdc {
            WeekSystem::Cdc
        } else {
            WeekSystem::Iso
        };
        let mut conventions = Conventions {
            weeks: options.weeks.unwrap_or(usual_weeks),
            year_starts: options.year_starts.unwrap_or(1),
            ..Conventions::default()
        };
        // The origin may need the order of the table's dates, and those the origin's century.
        let read_origin = |order, conventions| {
            options
                .origin
                .as_deref()
                .map(|text| Origin::read(text, order, conventions))
                .transpose()
        };
        let rough = read_origin(Some(DayOrder::DayFirst), conventions)
            .or_else(|_| read_origin(None, conventions));
        let start_year = Origin::implied_by(context.start, context.unit);
        let rough_day = rough.ok().flatten().or(start_year).and_then(Origin::day);
        conventions.near_year = rough_day.map_or(2000, |day| year_at(day) as i64);
        let may_be_calendar = match heading.unit {
            _ if heading.is_instants => source.cells[0].1.len() == 8 && rough_day.is_some(),
            Some(TimeUnit::Year) => {
                options.origin.is_some() || start_year.is_some() || context.end < 1000.0
            }
            Some(TimeUnit::Week | TimeUnit::Month) => source.cells[0].1.len() >= 6,
            Some(TimeUnit::Hour | TimeUnit::Day | TimeUnit::Quarter) => {
                source.cells[0].1.len() == 8
            }
            None => rough_day.is_some() || options.origin.is_none() && context.end < 1000.0,
        };
        let stamped = source.stamped(may_be_calendar, conventions, options)?;
        let order = stamped
            .as_ref()
            .and_then(|it| it.day_order(&source.cells[0].1))
            .or(options.dates);
        let origin = read_origin(order, conventions).map_err(|it| top.fault(it.cause, it.fix))?;
        let mut column = Self {
            source,
            positions: Vec::new(),
            clock: Clock::Numbers {
                origin: 0.0,
                factor: 1.0,
            },
            periods: None,
            edge: options.periods.or(heading.edge).unwrap_or(PeriodEdge::End),
            is_edge_doubtful: false,
            unit: context.unit.into(),
            start: context.start,
            warnings: Vec::new(),
        };
        if let (Some(given), Some(start)) = (origin, start_year)
            && given.day() != start.day()
        {
            let start = exact(context.start);
            column.warnings.push(format!(
                "the origin is not {start}, so the data were shifted to make it the run's start, {start}; to keep their own years, leave it out"
            ));
        }
        match stamped {
            Some(stamped) => {
                column.take_calendar(&stamped, origin.or(start_year), conventions, options)?
            }
            None => column.take_numbers(sheet, origin)?,
        }
        Ok(column)
    }

    fn take_numbers(&mut self, sheet: &Sheet, origin: Option<Origin>) -> Result<(), CellFault> {
        let numbers = NumberReader::rates(sheet);
        for (spot, text) in &self.source.cells {
            self.positions
                .push(numbers.within(*spot, without_footnote(text))?);
        }
        let (name, top) = (&self.source.name, self.source.cells[0].0);
        let is_serial = |number: &f64| (20_000.0..80_000.0).contains(number);
        if matches!(origin, Some(Origin::Date(_))) && self.positions.iter().all(is_serial) {
            let cause = format!("{name} seems to hold a spreadsheet's serial numbers for dates");
            return Err(top.fault(
                cause,
                "format the column as dates, and save the table again",
            ));
        }
        let own_unit = self.source.heading.unit;
        let origin = match (origin, own_unit) {
            // Numbers in the scenario's own unit are on its axis. Those in another count from its start.
            (None, None) => self.start,
            (None, Some(unit)) if TimeUnit::named(&fold(&self.unit)) == Some(unit) => self.start,
            (None, Some(_)) => 0.0,
            (Some(Origin::Number(number)), _) => number,
            (Some(Origin::Date(date)), Some(TimeUnit::Year)) if self.positions[0] >= 1000.0 => {
                year_at(date.position)
            }
            (Some(Origin::Date(_)), Some(unit)) => {
                let unit = unit.name();
                self.warnings.push(format!(
                    "{name} counts {unit}s from time 0; if it numbers the {unit}s of a calendar year, add a column `year`"
                ));
                0.0
            }
            (Some(Origin::Date(_)), None) => {
                let cause = format!(
                    "the origin is a date, but the time {} is not",
                    exact(self.positions[0])
                );
                return Err(top.fault(
                    cause,
                    "write the times as dates, or give the origin as a number",
                ));
            }
        };
        let factor = match (own_unit, TimeUnit::named(&fold(&self.unit))) {
            (Some(own), Some(unit)) => own.days() / unit.days(),
            (Some(own), None) => {
                let (own, unit) = (own.name(), &self.unit);
                self.warnings.push(format!(
                    "{name} is in {own}s, and each was taken for one `{unit}`"
                ));
                1.0
            }
            (None, _) => 1.0,
        };
        self.clock = Clock::Numbers { origin, factor };
        self.check_no_new_year()
    }

    /// Refuses week or month numbers that start again, as they do in a new year.
    fn check_no_new_year(&self) -> Result<(), CellFault> {
        let last = match self.source.heading.unit {
            Some(TimeUnit::Week) => 52.0,
            Some(TimeUnit::Month) => 12.0,
            Some(TimeUnit::Quarter) => 4.0,
            Some(TimeUnit::Hour | TimeUnit::Day | TimeUnit::Year) | None => return Ok(()),
        };
        let top = self.positions[0];
        let wraps = |pair: &[f64]| {
            pair[0].min(pair[1]) == 1.0 && (last..=last + 1.0).contains(&pair[0].max(pair[1]))
        };
        let steps_by_one = self
            .positions
            .windows(2)
            .filter(|pair| (pair[1] - pair[0]).abs() == 1.0)
            .count();
        let is_in_order = 2 * steps_by_one >= self.positions.len() && top != 1.0;
        match self
            .positions
            .windows(2)
            .position(wraps)
            .filter(|_| is_in_order)
        {
            Some(at) => Err(self.source.cells[at + 1].0.fault(
                format!(
                    "{} starts again here, as if in a new year",
                    self.source.name
                ),
                "add a column `year` beside it",
            )),
            None => Ok(()),
        }
    }

    fn take_calendar(
        &mut self,
        stamped: &Stamped,
        origin: Option<Origin>,
        conventions: Conventions,
        options: &DataOptions,
    ) -> Result<(), CellFault> {
        let (heading, name) = (self.source.heading, self.source.name.clone());
        let (top, text) = self.source.cells[0].clone();
        let is_split_year = stamped.format == TimeFormat::FinancialYear
            || stamped.format == TimeFormat::Quarter && has_two_years(&text)
            || heading.is_financial
                && matches!(stamped.format, TimeFormat::Year | TimeFormat::Quarter);
        if is_split_year && options.year_starts.is_none() {
            return Err(top.fault(
                format!("{name} holds financial years, such as `{text}`, but nothing says when they start"),
                format!("give the month, as in {}", options.spell("year-starts", "april")),
            ));
        }
        let origin_zone = origin.and_then(Origin::zone);
        for (stamp, (spot, text)) in stamped.stamps.iter().zip(&self.source.cells) {
            if origin_zone.is_none() && stamp.zone.is_some_and(|zone| zone != 0.0) {
                let cause = format!("`{text}` has a time zone, but the origin has none");
                return Err(spot.fault(
                    cause,
                    format!(
                        "give the origin with its zone, as in {}",
                        options.spell("origin", text)
                    ),
                ));
            }
            // A time without a zone is in the origin's.
            self.positions.push(
                stamp.position
                    + stamp
                        .zone
                        .map_or(0.0, |zone| origin_zone.unwrap_or(0.0) - zone),
            );
        }
        let is_in_months = self.find_periods(stamped.format, conventions, options);
        let Some(origin) = origin.and_then(Origin::day) else {
            let first = self.positions.iter().copied().fold(f64::INFINITY, f64::min);
            let start = self.first_start().min(first);
            let example = origin_example(if is_in_months { day_at(start) } else { start }, options);
            return Err(top.fault(
                format!("`{text}` is on the calendar, but no date is time 0"),
                format!("give the year or date at which the scenario starts, as in {example}"),
            ));
        };
        let Some(unit) = TimeUnit::named(&fold(&self.unit)) else {
            let cause = format!("dates cannot be turned into the time unit `{}`", self.unit);
            return Err(top.fault(cause, "set `time.unit` to hour, day, week, month or year"));
        };
        self.clock = if is_in_months {
            Clock::Months { origin, unit }
        } else {
            Clock::Days { origin, unit }
        };
        Ok(())
    }

    /// Settles whether the positions are whole periods. Returns whether they are on the line of months,
    /// to which dates that step by months are moved.
    fn find_periods(
        &mut self,
        format: TimeFormat,
        conventions: Conventions,
        options: &DataOptions,
    ) -> bool {
        let heading = self.source.heading;
        let year = match conventions.year_starts {
            1 => "calendar year".into(),
            month => format!("year from {}", capitalised(month_name(month))),
        };
        let week = match conventions.weeks {
            WeekSystem::Iso => "ISO week",
            WeekSystem::Cdc => "MMWR week",
        };
        let (length, noun) = match format {
            TimeFormat::Year | TimeFormat::FinancialYear => (12.0, year),
            TimeFormat::Quarter => (3.0, "quarter".into()),
            TimeFormat::Month => (1.0, "month".into()),
            TimeFormat::Week => (7.0, week.into()),
            TimeFormat::Date(_) => return self.find_periods_of_dates(options),
        };
        let is_instants = heading.is_instants && options.periods != Some(PeriodEdge::Start);
        if is_instants {
            self.is_edge_doubtful = options.periods.is_none();
        } else {
            if self.edge == PeriodEdge::End && options.periods.or(heading.edge).is_some() {
                self.warnings.push(format!(
                    "{} was read as the whole {noun} that each cell names, and not as the time when a count ends",
                    self.source.name
                ));
            }
            self.periods = Some(Periods { length, noun });
        }
        format != TimeFormat::Week
    }

    fn find_periods_of_dates(&mut self, options: &DataOptions) -> bool {
        let heading = self.source.heading;
        let is_stated = options.periods.or(heading.edge).is_some();
        let months = |shift: f64| -> Option<Vec<f64>> {
            let months = self.positions.iter().map(|day| month_at(day + shift));
            let whole: Vec<f64> = months.take_while(|month| month.fract() == 0.0).collect();
            (whole.len() == self.positions.len() && whole.len() > 1).then_some(whole)
        };
        if let Some(firsts) = months(0.0) {
            self.positions = firsts;
            // A spreadsheet stores `Mar 2021` as the first of March.
            let named = heading
                .unit
                .and_then(|unit| Some((unit.months()?, unit.name())));
            match named.filter(|_| !is_stated) {
                Some((length, noun)) => {
                    self.periods = Some(Periods {
                        length,
                        noun: noun.into(),
                    })
                }
                None => self.is_edge_doubtful = !is_stated && !heading.is_instants,
            }
            return true;
        } else if let Some(ends) = months(1.0).filter(|_| self.edge == PeriodEdge::End) {
            // The last day of a month stands for the end of that month.
            self.positions = ends;
            return true;
        }
        let are_whole_days = self.positions.iter().all(|day| day.fract() == 0.0);
        if heading.edge == Some(PeriodEdge::End) && options.periods.is_none() && are_whole_days {
            self.warnings.push(format!(
                "each count was taken to end as its date in {} begins; if it includes that day, make the origin a day earlier. To confirm either, add {}",
                self.source.name,
                options.spell("periods", "end")
            ));
        }
        self.is_edge_doubtful = !is_stated && heading.unit == Some(TimeUnit::Week);

        false
    }

    /// The position at which the earliest count would start.
    fn first_start(&self) -> f64 {
        let spacing = Spacing::of(&self.positions, None);
        let first = self.positions.iter().copied().fold(f64::INFINITY, f64::min);
        match (&self.periods, self.edge) {
            (None, PeriodEdge::End) => spacing.before(first).unwrap_or(first),
            (None, PeriodEdge::Start) | (Some(_), _) => first,
        }
    }
}
