//! Data over time, from a table with a column for each observable or a row for each datum.
//!
//! Rows are placed by their times, and never by their order. Each series is said back with its first
//! and last datum. Where a column has two readings, the usual one is kept with a warning, and the
//! other goes with the data as a [`RivalReading`].

mod columns;
mod counts;
mod curve;
mod measurements;
mod table;
mod wording;

use self::columns::SeriesColumn;
use self::counts::Accumulation;
pub use self::curve::curve;
use self::measurements::{Measurement, SeriesReader};
use self::table::DataTable;
use self::wording::SeriesWords;
use crate::input::{Problem, limits};
use crate::model::Observable;
use crate::tables::cells::words::{fold, mentions};
use crate::tables::cells::{CellFault, Reading, Sheet, TableFile};
use crate::tables::columns::calendar::PeriodEdge;
use crate::tables::columns::options::DataOptions;
use crate::tables::columns::times::{Placement, RowTimes, TimeColumn};
use crate::tables::observation::{DataContext, DataSet, Observation, RivalReading};
use crate::text::{exact, rounded};

/// What has been read so far.
#[derive(Default)]
struct Findings {
    data: Vec<Observation>,
    rivals: Vec<RivalReading>,
    facts: Vec<String>,
    warnings: Vec<String>,
}

/// One series, with all that is needed to put it on the scenario's clock.
struct Series<'a> {
    column: &'a SeriesColumn<'a>,
    observable: Observable,
    times: &'a TimeColumn,
    options: &'a DataOptions,
    start: f64,
    end: f64,
}

pub fn series(
    file: &TableFile,
    options: &DataOptions,
    context: &DataContext<'_>,
) -> Result<(DataSet, Reading), Problem> {
    let sheet = Sheet::read(file)?;
    let found = read(&sheet, options, context).map_err(|fault| sheet.problem(fault))?;
    let reading = sheet.reading("data", found.facts, &found.warnings);
    Ok((DataSet::new(found.data, found.rivals), reading))
}

fn read(
    sheet: &Sheet,
    options: &DataOptions,
    context: &DataContext<'_>,
) -> Result<Findings, CellFault> {
    let table = DataTable::find(sheet, options, context)?;
    let times = TimeColumn::read(table.time_cells(), sheet, options, context)?;
    let mut found = Findings {
        facts: vec![format!("{} has the times", times.source.name)],
        warnings: times.warnings.clone(),
        ..Findings::default()
    };
    for column in &columns::all(&table, options, context.layout)? {
        let (stated, observable) = observable_of(column, options, context)?;
        found.warnings.extend(observable.doubt.clone());
        let reader = SeriesReader {
            body: &table.body,
            series: column,
            observable: &observable,
            context,
        };
        let measured = reader.read()?;
        found.warnings.extend(measured.warnings);
        let series = Series {
            column,
            observable,
            times: &times,
            options,
            start: context.start,
            end: context.end,
        };
        series.add_to(&mut found, measured.rows, stated, measured.remarks)?;
    }
    if found.data.is_empty() || found.data.len() > limits::DATA {
        let cause = format!(
            "the table has {} data, and should have from 1 to {}",
            found.data.len(),
            limits::DATA
        );
        let fix = format!(
            "name its columns after observables, or map them as in {}",
            options.spell_column("HEADING", "infected")
        );
        return Err(table.body.corner().fault(cause, fix));
    }
    Ok(found)
}

/// The observable of a column, and what the `new:` or `total:` before its name says.
fn observable_of(
    column: &SeriesColumn<'_>,
    options: &DataOptions,
    context: &DataContext<'_>,
) -> Result<(Option<Accumulation>, Observable), CellFault> {
    let (stated, name) = match column.name.split_once(':') {
        Some(("new", name)) => (Some(Accumulation::New), name),
        Some(("total", name)) => (Some(Accumulation::Total), name),
        _ => (None, column.name.as_str()),
    };
    // Only the user's own mapping may be a formula. In a heading, `cases/1000` is a scale.
    let parse = if column.is_mapped {
        Observable::parse
    } else {
        Observable::named
    };
    let parsed = parse(name, context.layout)
        .or_else(|unknown| Observable::named(&fold(name), context.layout).map_err(|_| unknown));
    let observable = parsed.map_err(|unknown| {
        let label = column.label;
        let likeliest = if mentions(
            label,
            "cases case confirmed new notifications diagnoses reported incidence cumulative",
        ) {
            "infections"
        } else if column.scale.is_some()
            || mentions(label, "prevalence positive positives positivity share")
        {
            "prevalence"
        } else {
            "infected"
        };
        let fix = format!(
            "say what it measures, as in {}; {}",
            options.spell_column(label, likeliest),
            unknown.fix
        );
        column.values.top().fault(unknown.cause, fix)
    })?;
    Ok((stated, observable))
}

impl Series<'_> {
    fn add_to(
        &self,
        found: &mut Findings,
        mut rows: Vec<Measurement>,
        stated: Option<Accumulation>,
        mut remarks: Vec<String>,
    ) -> Result<(), CellFault> {
        let label = self.column.label;
        let placement = self.times.place(&self.column.rows, self.times.edge);
        rows.sort_by(|a, b| {
            placement.rows[a.index]
                .level
                .total_cmp(&placement.rows[b.index].level)
        });
        let (accumulation, is_doubtful) = match stated {
            Some(Accumulation::New) => (Accumulation::New, false),
            _ if !self.observable.is_cumulative() => (Accumulation::Level, false),
            Some(stated) => (stated, false),
            None => counts::guess(
                label,
                !self.column.is_mapped || label == self.column.name,
                &rows,
            ),
        };
        let placed = self.place(rows.clone(), accumulation, &placement, &mut remarks)?;
        let words = SeriesWords {
            label,
            observable: &self.observable,
            times: self.times,
            cells: &self.column.rows,
        };
        if accumulation == Accumulation::New {
            if placement.absent > 0 {
                remarks.push(format!(
                    "{} absent from the table, and taken as missing",
                    wording::rows(placement.absent)
                ));
            } else if placement.may_have_gaps {
                found.warnings.push(format!(
                    "the times of `{label}` are uneven, so each count was taken to cover the whole gap; if rows are absent instead, add them with empty values"
                ));
            }
            if stated.is_none() && mentions(label, "cumulative cum running") {
                found.warnings.push(format!(
                    "`{label}` falls too far for a running total, and was taken for new counts"
                ));
            }
        }
        found
            .facts
            .push(words.sentence(&placed, accumulation, &placement, &remarks));
        let replaces = found.data.len()..found.data.len() + placed.len();
        found.data.extend(placed.into_iter().map(|row| row.datum));

        let mut add_rival = |other: Accumulation, other_placement: &Placement, fix: String| {
            let Ok(data) = self.place(rows.clone(), other, other_placement, &mut Vec::new()) else {
                return;
            };
            let (kept, other) = (
                words.meaning(accumulation, &placement),
                words.meaning(other, other_placement),
            );
            found.warnings.push(format!(
                "`{label}` was taken for {kept}, but could be {other}; {fix}"
            ));
            let data = data.into_iter().map(|row| row.datum).collect();
            found.rivals.push(RivalReading {
                label: label.into(),
                kept,
                other,
                fix,
                replaces: replaces.clone(),
                data,
            });
        };
        if is_doubtful && rows.len() > 1 {
            let other = if accumulation == Accumulation::New {
                Accumulation::Total
            } else {
                Accumulation::New
            };
            let [new, total] = ["new", "total"].map(|form| {
                self.options
                    .spell_column(label, &format!("{form}:{}", self.observable.name))
            });
            add_rival(
                other,
                &placement,
                format!("say which with {new} or {total}"),
            );
        }
        if self.times.is_edge_doubtful && accumulation == Accumulation::New {
            let [end, start] = ["end", "start"].map(|edge| self.options.spell("periods", edge));
            let from_start = self.times.place(&self.column.rows, PeriodEdge::Start);
            add_rival(
                accumulation,
                &from_start,
                format!("say which with {end} or {start}"),
            );
        }
        Ok(())
    }

    /// The rows, which are in order, with their times. Adds a remark about any corrections.
    fn place(
        &self,
        mut rows: Vec<Measurement>,
        accumulation: Accumulation,
        placement: &Placement,
        remarks: &mut Vec<String>,
    ) -> Result<Vec<Measurement>, CellFault> {
        for row in &mut rows {
            let RowTimes { level, start, end } = placement.rows[row.index];
            (row.datum.since, row.datum.time) = match accumulation {
                Accumulation::Level => (None, level),
                Accumulation::New => (Some(start), end),
                Accumulation::Total => (None, end),
            };
        }
        // Totals that state their own uncertainty are separate measurements, which may fall or repeat.
        let is_running =
            accumulation == Accumulation::Total && rows.iter().all(|row| row.datum.sd.is_none());
        if accumulation == Accumulation::New || is_running {
            self.check_no_repeats(&rows)?;
        }
        if accumulation == Accumulation::New {
            rows.retain(|row| row.datum.time != self.start || row.datum.value != 0.0);
            let corrections = counts::absorb_corrections(&mut rows)?;
            remarks.extend((corrections > 0).then(|| {
                format!("{corrections} negative, each taken off the period before as a correction")
            }));
        } else if is_running {
            if let Some(row) = counts::first_fall(&rows) {
                let new = self
                    .options
                    .spell_column(self.column.label, &format!("new:{}", self.observable.name));
                let cause = format!(
                    "`{}` falls too far here to be a running total",
                    self.column.label
                );
                return Err(row.spot.fault(
                    cause,
                    format!("for the counts of each period, say {new}; or mend the value"),
                ));
            }
            let count = rows.len();
            rows.retain(|row| row.datum.at_most.is_none());
            remarks.extend(
                (rows.len() < count)
                    .then(|| "a suppressed total is left out, as the next one includes it".into()),
            );
            let falls = rows
                .windows(2)
                .filter(|pair| pair[1].datum.value < pair[0].datum.value)
                .count();
            remarks.extend((falls > 0).then(|| {
                format!("{falls} falling, each taken as a correction of the totals before")
            }));
        }
        for row in &rows {
            self.check_within_run(row, rows.last().map_or(0.0, |last| last.datum.time))?;
            if let Some(problem) = row.datum.fault(&self.observable) {
                return Err(row.spot.fault(problem.cause, problem.fix));
            }
        }
        Ok(rows)
    }

    fn check_no_repeats(&self, rows: &[Measurement]) -> Result<(), CellFault> {
        let Some(pair) = rows
            .windows(2)
            .find(|pair| pair[0].datum.time == pair[1].datum.time)
        else {
            return Ok(());
        };
        let cell = self.column.rows[pair[1].index];
        let cause = format!(
            "`{}` has two counts for {}",
            self.column.label,
            self.times.label(cell)
        );
        Err(self.times.source.cells[cell]
            .0
            .fault(cause, "keep the rows of one place or group, or add them up"))
    }

    fn check_within_run(&self, row: &Measurement, last_time: f64) -> Result<(), CellFault> {
        let spot = self.times.source.cells[self.column.rows[row.index]].0;
        let (start, time) = (row.datum.since.unwrap_or(row.datum.time), row.datum.time);
        let outside = |time: f64| {
            format!(
                "the datum at time {} is outside the run, which goes from {} to {}",
                rounded(time, if self.start > 0.0 { 8 } else { 6 }),
                exact(self.start),
                exact(self.end)
            )
        };
        if time > self.end {
            let longer = self.options.spell_end(last_time.ceil());
            Err(spot.fault(
                outside(time),
                format!(
                    "run for longer with {longer}, or check which year or date is time {}",
                    exact(self.start)
                ),
            ))
        } else if start < self.start
            || time < self.start
            || row.datum.since.is_some() && time == self.start
        {
            let cause = if time > self.start || row.datum.since.is_some() {
                format!("this count starts before time {}", exact(self.start))
            } else {
                outside(time)
            };
            Err(spot.fault(
                cause,
                if self.start > 0.0 {
                    "give an earlier `time.start`, or remove the rows before it"
                } else {
                    "give an earlier origin, or remove the rows before it"
                },
            ))
        } else {
            Ok(())
        }
    }
}
