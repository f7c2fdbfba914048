//! Finding the header of a table of data, its rows, and its column of times.

use std::collections::BTreeSet;

use crate::model::Observable;
use crate::tables::cells::spelling::{looks_numeric, whole};
use crate::tables::cells::words::{fold, is_among, is_total, mentions, without_footnote};
use crate::tables::cells::{CellAddress, CellFault, CellKind, Sheet, SheetCell, SheetRow};
use crate::tables::columns::calendar::{PeriodEdge, TimeUnit, month_named};
use crate::tables::columns::options::{DataOptions, names_heading};
use crate::tables::columns::times::{TimeCells, TimeHeading, is_on_calendar};
use crate::tables::columns::{Column, HeadedRows, Scale};
use crate::tables::observation::DataContext;
use crate::text::{listed, suggest};

/// Words in a row of units, under the headings.
const UNITS: &str = "n no number count counts people persons cases yyyy dd units unit text integer";
/// The header is looked for in this many rows at the top.
const MOST_TITLE_ROWS: usize = 200;

pub struct DataTable<'a> {
    pub body: HeadedRows<'a>,
    /// A row under the header that gives the columns' units.
    units: Option<usize>,
    /// The column of times; or a year's, followed by those of its week, quarter, month or day.
    pub time_columns: Vec<usize>,
}

fn is_time(cell: &SheetCell) -> bool {
    looks_numeric(without_footnote(&cell.text)) || is_on_calendar(&cell.text)
}

fn has_number(row: &SheetRow) -> bool {
    row.filled().any(|cell| cell.kind == CellKind::Number)
}

impl<'a> DataTable<'a> {
    pub fn find(
        sheet: &'a Sheet,
        options: &DataOptions,
        context: &DataContext<'_>,
    ) -> Result<Self, CellFault> {
        let (header, first) = header_of(sheet, options, context)?;
        let time_column = sheet.rows[first]
            .cells
            .iter()
            .position(is_time)
            .unwrap_or(0);
        let is_data = |&row: &usize| {
            let row = &sheet.rows[row];
            let is_text = !row.has_value() && !row.filled().any(is_time);
            !is_text && (!is_total(&row.cell(0).text) || is_time(row.cell(time_column)))
        };
        let mut rows: Vec<usize> = (first..sheet.rows.len()).filter(is_data).collect();
        // A note under the table may hold a number, as `Source: ONS, 2021` does.

        let is_note = |row: &mut usize| {
            let cell = sheet.rows[*row].cell(time_column);
            let is_apart =
                sheet.follows_gap(*row) || sheet.rows[*row].cell(0).text.contains([' ', ':', '*']);
            *row > first
                && !is_time(cell)
                && is_apart
                && !cell.text.starts_with(|c: char| c.is_ascii_digit())
        };
        while rows.pop_if(is_note).is_some() {}
        let mut body = HeadedRows::new(sheet, Some(header), rows);
        // R's `write.table` leaves out the heading of the row names, which may be dates.
        body.is_shifted |= body.has_short_header()
            && body.column(0).texts().all(is_on_calendar)
            && !TimeHeading::of(body.column(0).heading()).is_about_time;
        body.check_headed()?;
        let time_columns = time_columns(&body, options, context)?;
        let is_subtotal = |row: usize| {
            time_columns
                .iter()
                .any(|&at| is_total(&sheet.rows[row].cell(at).text))
        };
        body.rows.retain(|&row| !is_subtotal(row));
        if body.rows.is_empty() {
            return Err(body
                .corner()
                .fault("the table has only totals", "add a row for each time"));
        }
        let units = (first > header + 1).then_some(header + 1);
        Ok(Self {
            body,
            units,
            time_columns,
        })
    }

    /// The scale in a column's heading, or in the row of units under it.
    pub fn scale_of(&self, column: Column<'_>) -> Option<Scale> {
        let unit = || {
            Some(
                self.body
                    .sheet
                    .text(CellAddress::new(self.units?, column.index)),
            )
        };
        Scale::of_heading(column.heading()).or_else(|| Scale::of_heading(unit()?))
    }

    /// The text of each row's time. A year in a column of its own is joined with the rest, and may be
    /// given only where it changes.
    pub fn time_cells(&self) -> TimeCells {
        let columns: Vec<Column<'_>> = self
            .time_columns
            .iter()
            .map(|&at| self.body.column(at))
            .collect();
        let headings: Vec<&str> = columns.iter().map(|column| column.heading()).collect();
        let unit = |part: usize| TimeHeading::of(headings[part]).unit;
        let units: Vec<Option<TimeUnit>> = (0..headings.len()).map(unit).collect();
        let mut year = "";
        let mut cells = Vec::new();
        for &row in &self.body.rows {
            let text =
                |column: &Column<'_>| self.body.sheet.text(CellAddress::new(row, column.index));
            if !text(&columns[0]).is_empty() || columns.len() == 1 {
                year = text(&columns[0]);
            }
            let mut joined = year.to_owned();
            for (column, unit) in columns.iter().zip(&units).skip(1) {
                let part = text(column);
                joined = match (unit, whole(part)) {
                    (Some(TimeUnit::Week), Some(week)) => format!("{joined}-W{week:02}"),
                    (Some(TimeUnit::Quarter), Some(quarter)) => format!("{joined} Q{quarter}"),
                    (_, Some(number)) => format!("{joined}-{number:02}"),
                    (_, None) => format!("{joined} {part}"),
                };
            }
            cells.push((
                CellAddress::new(row, columns[columns.len() - 1].index),
                joined,
            ));
        }
        TimeCells {
            name: listed(columns.iter().map(|column| column.name()), "with"),
            heading: TimeHeading::of(&headings.join(" ")),
            cells,
        }
    }
}

/// The row of headings, and the first row of data. A row of units may lie between them.
fn header_of(
    sheet: &Sheet,
    options: &DataOptions,
    context: &DataContext<'_>,
) -> Result<(usize, usize), CellFault> {
    let rows = &sheet.rows;
    let is_data = |row: &SheetRow| row.filled().any(is_time);
    let is_headings = |at: usize| {
        let row = &rows[at];
        !is_data(row)
            && (row.extent() > 1
                || rows
                    .get(at + 1)
                    .is_some_and(|next| next.extent() == 2 && next.filled().all(is_time)))
    };
    let known_headings = |at: usize| {
        let is_known = |cell: &&SheetCell| {
            let text = &cell.text;
            TimeHeading::of(text).is_about_time
                || options
                    .time
                    .as_ref()
                    .is_some_and(|given| names_heading(given, text))
                || options.mapping_of(text).is_some()
                || Observable::named(&fold(&Scale::strip_from(text)), context.layout).is_ok()
        };
        rows[at].filled().filter(is_known).count()
    };
    let starts_data = |&at: &usize| {
        is_headings(at - 1)
            && is_data(&rows[at])
            && (rows[at].filled().count() > 1 || known_headings(at - 1) > 0)
    };
    // Lines about the table, such as `Updated, 2021-03-04`, may look like a small table above it.
    let starts = (1..rows.len().min(MOST_TITLE_ROWS)).filter(starts_data);
    let known_above = |at: usize| {
        known_headings(at - 1).max(
            at.checked_sub(2)
                .filter(|&it| is_headings(it))
                .map_or(0, known_headings),
        )
    };
    let Some(first) = starts.rev().max_by_key(|&at| known_above(at)) else {
        let cause = match rows.iter().any(has_number) {
            true => "the table has no row of headings above its data",
            false => "the table has no data",
        };
        return Err(CellAddress::default().fault(cause, "give it a heading for the times and one for each column of values, as in time,infected"));
    };
    let is_unit = |cell: &SheetCell| {
        cell.text.starts_with(['(', '['])
            || mentions(&cell.text, UNITS)
            || Scale::of_heading(&cell.text).is_some()
            || TimeHeading::of(&cell.text).is_about_time
    };
    let has_units = first >= 2
        && is_headings(first - 2)
        && rows[first - 2].extent() >= rows[first - 1].extent()
        && {
            let (upper, lower) = (known_headings(first - 2), known_headings(first - 1));
            upper > lower
                || upper == lower
                    && !sheet.follows_gap(first - 1)
                    && rows[first - 1].filled().all(is_unit)
        };
    Ok((first - 1 - usize::from(has_units), first))
}

fn time_columns(
    body: &HeadedRows<'_>,
    options: &DataOptions,
    context: &DataContext<'_>,
) -> Result<Vec<usize>, CellFault> {
    let parts = year_with_parts(body, options);
    let chosen = match &options.time {
        Some(given) => {
            let found = body
                .columns()
                .find(|column| names_heading(given, column.heading()));
            let unknown = || {
                body.corner().fault(
                    format!("there is no column `{given}`"),
                    suggest(given, body.columns().map(Column::heading)),
                )
            };
            found.ok_or_else(unknown)?.index
        }
        None => match (
            body.columns()
                .find(|column| fold(column.heading()) == "time"),
            parts.last(),
        ) {
            (Some(column), _) => column.index,
            (None, Some(&part)) => part,
            (None, None) => lone_time_column(body, options, context)?,
        },
    };
    Ok(if parts.contains(&chosen) {
        parts
    } else {
        vec![chosen]
    })
}

/// A column of years, with one of weeks, quarters or months within them, and perhaps one of days.
/// Empty if the table has none such.
fn year_with_parts(body: &HeadedRows<'_>, options: &DataOptions) -> Vec<usize> {
    let of_unit = |unit: TimeUnit, fits: &dyn Fn(&str) -> bool| {
        let is_part = |column: &Column<'_>| {
            TimeHeading::of(column.heading()).unit == Some(unit)
                && options.mapping_of(column.heading()).is_none()
                && column.texts().next().is_some_and(fits)
        };
        body.columns().find(is_part).map(|column| column.index)
    };
    let is_within = |most: usize| {
        move |text: &str| {
            let digits = text.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ');
            whole(digits).is_some_and(|number| (1..=most).contains(&number))
                || month_named(&fold(text)).is_some()
        }
    };
    let Some(year) = of_unit(TimeUnit::Year, &is_on_calendar) else {
        return Vec::new();
    };
    let month = of_unit(TimeUnit::Month, &is_within(12));
    let day = month.and(of_unit(TimeUnit::Day, &is_within(31)));
    let week = of_unit(TimeUnit::Week, &is_within(53));
    match (
        month,
        day,
        week.or(month)
            .or_else(|| of_unit(TimeUnit::Quarter, &is_within(4))),
    ) {
        (Some(month), Some(day), _) => vec![year, month, day],
        (_, _, Some(part)) => vec![year, part],
        (_, _, None) => Vec::new(),
    }
}

/// The one column that can hold the times, when no option names it.
fn lone_time_column(
    body: &HeadedRows<'_>,
    options: &DataOptions,
    context: &DataContext<'_>,
) -> Result<usize, CellFault> {
    let can_be = |column: &Column<'_>| {
        let heading = column.heading();
        let is_measure = options.mapping_of(heading).is_some()
            || Observable::named(heading, context.layout).is_ok();
        let is_year = |text: &str| whole(text).is_some_and(|year| (1800..=2200).contains(&year));
        let is_dated = || {
            column.cells().all(|cell| {
                is_year(&cell.text) || cell.kind == CellKind::Text && is_on_calendar(&cell.text)
            })
        };
        // `cases per week` names a unit, but holds no times.
        let is_named = TimeHeading::of(heading).is_about_time && !mentions(heading, "per cases")
            || fold(heading).trim_end_matches('s') == fold(context.unit);
        !is_measure
            && column.cells().any(is_time)
            && (is_named || column.index == 0 && heading.is_empty() || is_dated())
    };
    let mut candidates: Vec<Column<'_>> = body.columns().filter(can_be).collect();
    let mut narrow = |passes: &dyn Fn(Column<'_>) -> bool| {
        if candidates.iter().any(|&column| passes(column)) {
            candidates.retain(|&column| passes(column));
        }
    };
    narrow(&|column| !column.is_index());
    // A year beside the dates, or the date of publication, tells fewer rows apart.
    let distinct = |column: Column<'_>| column.texts().collect::<BTreeSet<_>>().len();
    let most = body
        .columns()
        .filter(can_be)
        .filter(|it| !it.is_index())
        .map(distinct)
        .max();
    narrow(&|column| Some(distinct(column)) == most);
    narrow(&|column| TimeHeading::of(column.heading()).edge == Some(PeriodEdge::Start));
    narrow(&|column| {
        fold(column.heading()).trim_end_matches('s') == fold(context.unit).trim_end_matches('s')
    });
    for usual in ["t", "date", "year"] {
        narrow(&|column| is_among(&fold(column.heading()), usual));
    }
    let example = |column: Column<'_>| options.spell("time", column.heading());
    match candidates[..] {
        [only] => Ok(only.index),
        [] => Err(body.corner().fault(
            "no column is headed as a time, or holds dates",
            format!(
                "name the column of times, as in {}",
                example(body.column(usize::from(body.is_shifted)))
            ),
        )),
        [first, ..] => Err(first.top().fault(
            format!(
                "the times could be in {}",
                listed(candidates.iter().map(|it| it.name()), "or")
            ),
            format!(
                "choose with {}",
                listed(candidates.iter().map(|&it| example(it)), "or")
            ),
        )),
    }
}
