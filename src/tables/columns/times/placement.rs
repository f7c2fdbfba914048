//! The period of each row of a series, and the words for it.

use super::TimeColumn;
use super::clock::Clock;
use super::spacing::Spacing;
use crate::tables::cells::words::without_footnote;
use crate::tables::columns::calendar::{PeriodEdge, TimeUnit};
use crate::text::{round_to, rounded};

/// The times of one row, on the scenario's clock.
#[derive(Clone, Copy, Debug)]
pub struct RowTimes {
    /// When a level, such as a prevalence, was measured.
    pub level: f64,
    /// The period that a count covers. A running total stands at its end.
    pub start: f64,
    pub end: f64,
}

/// The times of one series' rows.
pub struct Placement {
    pub rows: Vec<RowTimes>,
    /// The period of a count, as in "in each calendar year".
    pub each_period: String,
    /// How many rows of a regular series are absent.
    pub absent: usize,
    /// Whether the uneven gaps could instead be absent rows.
    pub may_have_gaps: bool,
}

impl TimeColumn {
    /// Whether each cell names a whole period.
    pub fn has_periods(&self) -> bool {
        self.periods.is_some()
    }

    /// What a cell is, as in "calendar year" or "date".
    pub fn noun(&self) -> &str {
        match (&self.periods, self.clock) {
            (Some(periods), _) => &periods.noun,
            (None, Clock::Numbers { .. }) => {
                self.source.heading.unit.map_or("time", TimeUnit::name)
            }
            (None, Clock::Days { .. } | Clock::Months { .. }) => "date",
        }
    }

    /// A cell as the user would say it: `2012`, or `week 3`.
    pub fn label(&self, cell: usize) -> String {
        let text = without_footnote(&self.source.cells[cell].1);
        match self.clock {
            Clock::Numbers { .. } => format!("{} {text}", self.noun()),
            Clock::Days { .. } | Clock::Months { .. } => text.into(),
        }
    }

    /// The times of the `cells` of one series, if dates and numbers are this `edge` of their periods.
    pub fn place(&self, cells: &[usize], edge: PeriodEdge) -> Placement {
        let positions: Vec<f64> = cells.iter().map(|&cell| self.positions[cell]).collect();
        let named_step = match (self.clock, self.source.heading.unit) {
            (Clock::Days { .. }, Some(TimeUnit::Week)) => Some(7.0),
            (Clock::Months { .. }, Some(unit)) => unit.months(),
            (Clock::Numbers { .. }, Some(_))
                if edge == PeriodEdge::Start && positions.len() == 1 =>
            {
                Some(1.0)
            }
            (Clock::Numbers { .. } | Clock::Days { .. } | Clock::Months { .. }, _) => None,
        };
        let spacing = Spacing::of(
            &positions,
            self.periods.as_ref().map(|it| it.length).or(named_step),
        );
        let row = |&position: &f64| {
            let level = self.time(position);
            let time = |position| self.time(position);
            if self.periods.is_some() || edge == PeriodEdge::Start {
                RowTimes {
                    level,
                    start: level,
                    end: spacing.after(position).map_or(level, time),
                }
            } else {
                // Only the spacing suggests where the first count starts, so it is cut at the run's start.
                RowTimes {
                    level,
                    start: spacing
                        .before(position)
                        .map_or(self.start, time)
                        .max(self.start),
                    end: level,
                }
            }
        };
        Placement {
            rows: positions.iter().map(row).collect(),
            each_period: self.each_period(spacing.step, edge),
            absent: spacing.absent,
            may_have_gaps: spacing.may_have_gaps,
        }
    }

    fn time(&self, position: f64) -> f64 {
        let since_start = self.clock.time(position);
        if self.start == 0.0 {
            since_start
        } else {
            round_to(self.start + since_start, 13)
        }
    }

    fn each_period(&self, step: Option<f64>, edge: PeriodEdge) -> String {
        let noun = self.noun();
        let unit = match self.clock {
            Clock::Numbers { .. } => self
                .source
                .heading
                .unit
                .map_or(self.unit.trim_end_matches('s'), |it| it.name()),
            Clock::Days { .. } => "day",
            Clock::Months { .. } => "month",
        };
        let way = match edge {
            PeriodEdge::Start => "from",
            PeriodEdge::End => "up to",
        };
        match step {
            _ if self.periods.is_some() => format!("in each {noun}"),
            Some(1.0) if unit == noun && edge == PeriodEdge::End => format!("in each {noun}"),
            Some(1.0) => format!("in the {unit} {way} each {noun}"),
            Some(step) => format!("in the {} {unit}s {way} each {noun}", rounded(step, 4)),
            None if edge == PeriodEdge::Start => format!("from each {noun} to the next"),
            None => format!("up to each {noun} from the one before"),
        }
    }
}
