//! Data over time, from a table with a column for each observable or a row for each datum.
//!
//! Rows are placed by their times, and never by their order. An empty cell is a missing point.

use std::collections::BTreeMap;

use crate::input::{Problem, limits};
use crate::model::{Layout, Observable};
use crate::tables::cells::words::{fold, is_among, is_total, mentions};
use crate::tables::cells::{CellAddress, CellFault, CellKind, Reading, Sheet, TableFile};
use crate::tables::columns::{Calendar, Column, HeadedRows, NumberReader};
use crate::tables::observation::{DataContext, DataOptions, Observation};
use crate::text::{round_to, suggest};

/// A 95% interval is this many standard deviations wide.
const INTERVAL_WIDTH: f64 = 3.919_928;

/// The rows of one observable.
struct DataColumn<'a> {
    /// What the table calls it.
    label: &'a str,
    /// The observable's name, perhaps after `new:` or `total:`.
    name: &'a str,
    values: Column<'a>,
    rows: Vec<usize>,
}

/// A column, and how to read its numbers.
#[derive(Clone, Copy)]
struct NumberColumn<'a> {
    sheet: &'a Sheet,
    index: usize,
    numbers: NumberReader<'a>,
}

impl NumberColumn<'_> {
    /// `None` for a missing value.
    fn at(self, row: usize) -> Result<Option<f64>, CellFault> {
        let spot = CellAddress::new(row, self.index);
        match self.sheet.cell(spot).kind {
            CellKind::Empty | CellKind::Missing => Ok(None),
            CellKind::Number | CellKind::Text | CellKind::Broken => self.numbers.at(spot).map(Some),
        }
    }
}

struct DataTable<'a> {
    block: &'a HeadedRows<'a>,
    options: &'a DataOptions,
    setup: DataContext<'a>,
    times: Column<'a>,
    calendar: Calendar,
}

pub fn series(
    file: &TableFile,
    options: &DataOptions,
    setup: DataContext<'_>,
) -> Result<(Vec<Observation>, Reading), Problem> {
    let sheet = Sheet::read(file)?;
    let placed = |fault| sheet.problem(fault);
    let (block, time_column) = block_of(&sheet, options, setup.unit).map_err(placed)?;
    let times = block.column(time_column);
    let calendar = Calendar::new(
        options.origin.as_deref(),
        setup.unit,
        times.heading(),
        &times.texts().collect::<Vec<_>>(),
    )?;
    let table = DataTable {
        block: &block,
        options,
        setup,
        times,
        calendar,
    };
    let mut facts = vec![format!("{} has the times", times.name())];
    let mut warnings = Vec::new();
    let mut data = Vec::new();
    for series in table.all_series().map_err(placed)? {
        data.extend(
            table
                .observations(&series, &mut facts, &mut warnings)
                .map_err(placed)?,
        );
    }
    if data.is_empty() || data.len() > limits::DATA {
        let cause = format!(
            "the table has {} data, and should have from 1 to {}",
            data.len(),
            limits::DATA
        );
        return Err(placed(block.corner().fault(
            cause,
            "name its columns after observables, or map them with --column",
        )));
    }
    Ok((data, sheet.reading("data", facts, &warnings)))
}

fn at(spot: CellAddress) -> impl Fn(Problem) -> CellFault {
    move |problem| spot.fault(problem.cause, problem.fix)
}

/// The rows under the first one that heads a column of times, and that column.
fn block_of<'a>(
    sheet: &'a Sheet,
    options: &DataOptions,
    unit: &str,
) -> Result<(HeadedRows<'a>, usize), CellFault> {
    let headings = match &options.time {
        Some(heading) => vec![fold(heading)],
        None => vec![
            "time".into(),
            fold(unit),
            fold(unit) + "s",
            "t".into(),
            "date".into(),
            "year".into(),
        ],
    };
    for heading in &headings {
        let heads = |row: &usize| {
            sheet.rows[*row].filled().count() > 1
                && sheet.rows[*row]
                    .filled()
                    .any(|cell| fold(&cell.text) == *heading)
        };
        let Some(header) = (0..sheet.rows.len()).find(heads) else {
            continue;
        };
        let is_remark = |row: usize| {
            let row = &sheet.rows[row];
            !row.has_value()
                && row.filled().count() == 1
                && !row.cell(0).text.starts_with(|c: char| c.is_ascii_digit())
                || is_total(&row.cell(0).text)
        };
        let block = HeadedRows::new(
            sheet,
            Some(header),
            (header + 1..sheet.rows.len())
                .filter(|&row| !is_remark(row))
                .collect(),
        );
        block.check_headed()?;
        let column = block
            .columns()
            .position(|column| fold(column.heading()) == *heading)
            .unwrap_or(0);
        return Ok((block, column));
    }
    let top = sheet
        .rows
        .iter()
        .position(|row| row.filled().count() > 1)
        .unwrap_or(0);
    let advice = suggest(
        &headings[0],
        sheet.rows[top].filled().map(|cell| &cell.text),
    );
    Err(CellAddress::new(top, 0).fault(
        format!("there is no column `{}`", headings[0]),
        format!("name the column of times with --time; {advice}"),
    ))
}

impl<'a> DataTable<'a> {
    fn layout(&self) -> &Layout {
        self.setup.layout
    }

    /// The first column whose heading is one of the space-separated `headings`.
    fn column(&self, headings: &str) -> Option<Column<'a>> {
        self.block
            .columns()
            .find(|column| is_among(&fold(column.heading()), headings))
    }

    fn mapped(&self, label: &str) -> Option<&'a str> {
        let found = self
            .options
            .columns
            .iter()
            .find(|[heading, _]| fold(heading) == fold(label));
        found.map(|[_, name]| name.as_str())
    }

    fn all_series(&self) -> Result<Vec<DataColumn<'a>>, CellFault> {
        let mut all = Vec::new();
        let is_long = self.column("observable variable");
        if let Some((names, values)) = is_long.zip(self.column("value positive positives")) {
            let mut by_label: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
            for (&row, label) in self.block.rows.iter().zip(names.texts()) {
                by_label.entry(label).or_default().push(row);
            }
            by_label.remove("");
            for (label, rows) in by_label {
                all.push(DataColumn {
                    label,
                    name: label,
                    values,
                    rows,
                });
            }
        } else {
            let is_aside = |column: &Column<'_>| {
                let is_detail = is_among(&fold(column.heading()), "tested sd low high");
                column.index == self.times.index
                    || is_detail
                    || column.is_index()
                    || column.is_empty()
                    || column.is_text()
            };
            for values in self
                .block
                .columns()
                .filter(|column| !is_aside(column) || self.mapped(column.heading()).is_some())
            {
                all.push(DataColumn {
                    label: values.heading(),
                    name: values.heading(),
                    values,
                    rows: self.block.rows.clone(),
                });
            }
        }
        for [heading, _] in &self.options.columns {
            if !all.iter().any(|series| fold(series.label) == fold(heading)) {
                let advice = suggest(heading, all.iter().map(|series| series.label));
                return Err(self
                    .block
                    .corner()
                    .fault(format!("there is no column `{heading}`"), advice));
            }
        }
        for series in &mut all {
            series.name = self.mapped(series.label).unwrap_or(series.name);
        }
        // Whoever maps some columns has chosen those, and any that are named as observables.
        let is_wanted = |series: &DataColumn<'_>| {
            self.mapped(series.label).is_some()
                || Observable::parse(series.name, self.layout()).is_ok()
        };
        all.retain(|series| self.options.columns.is_empty() || is_wanted(series));
        if all.len() > 1
            && is_long.is_none()
            && let Some(detail) = self.column("tested sd low high")
        {
            let cause = format!(
                "{} could belong to any of {} columns",
                detail.name(),
                all.len()
            );
            return Err(detail.top().fault(
                cause,
                "use the long form, with the headings time, observable and value",
            ));
        }
        Ok(all)
    }

    fn time(&self, row: usize) -> Result<f64, CellFault> {
        let spot = CellAddress::new(row, self.times.index);
        let sheet = self.block.sheet;
        let time = match self
            .calendar
            .time_of_date(sheet.text(spot))
            .map_err(at(spot))?
        {
            Some(time) => time,
            None if sheet.cell(spot).kind == CellKind::Text => {
                return Err(spot.fault(
                    format!("`{}` is not a time", sheet.text(spot)),
                    "write a number, or a date such as 2020-03-04",
                ));
            }
            None => self
                .calendar
                .time_of_number(NumberReader::rates(sheet).at(spot)?)
                .map_err(at(spot))?,
        };
        Ok(round_to(time, 12))
    }

    fn numbers(&self, column: Column<'_>, rows: &[usize], is_count: bool) -> NumberColumn<'a> {
        let sheet = self.block.sheet;
        let spots = rows.iter().map(|&row| CellAddress::new(row, column.index));
        let numbers = match is_count {
            true => NumberReader::counts(sheet, spots),
            false => NumberReader::rates(sheet),
        };
        NumberColumn {
            sheet,
            index: column.index,
            numbers,
        }
    }

    fn observations(
        &self,
        series: &DataColumn<'_>,
        facts: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Observation>, CellFault> {
        let (form, name) = series
            .name
            .split_once(':')
            .filter(|(form, _)| is_among(form, "new total"))
            .unwrap_or(("", series.name));
        let observable = Observable::parse(name, self.layout())
            .or_else(|unknown| Observable::parse(&fold(name), self.layout()).map_err(|_| unknown));
        let observable = observable.map_err(|unknown| {
            series.values.top().fault(
                unknown.cause,
                format!(
                    "say what it measures, as in --column {}=infected; {}",
                    series.label, unknown.fix
                ),
            )
        })?;
        warnings.extend(observable.doubt.clone());
        let mut timed = Vec::new();
        for &row in &series.rows {
            timed.push((self.time(row)?, row));
        }
        timed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let values = self.numbers(series.values, &series.rows, !observable.is_share());
        let details = ["tested", "sd", "low", "high"].map(|heading| {
            Some(self.numbers(self.column(heading)?, &series.rows, heading == "tested"))
        });
        let mut found = Vec::new();
        for (index, &(time, row)) in timed.iter().enumerate() {
            // The first interval is as long as the next.
            let before = index.checked_sub(1).map_or_else(
                || timed.get(1).map_or(0.0, |next| 2.0 * time - next.0),
                |before| timed[before].0,
            );
            found.extend(
                Self::observation(values, details, &observable, row, time)?
                    .map(|datum| (datum, before.max(0.0), row)),
            );
        }
        let values: Vec<f64> = found.iter().map(|(datum, ..)| datum.value).collect();
        let is_by_interval = form == "new"
            || form.is_empty() && observable.is_cumulative() && !looks_cumulative(series, &values);
        let meaning = if is_by_interval {
            format!("the rise in `{name}` since the row before")
        } else {
            format!("`{}`", observable.name)
        };
        facts.push(format!(
            "`{}` has {} data of {meaning}",
            series.label,
            values.len()
        ));
        if form.is_empty() && observable.is_cumulative() && values.len() > 1 && values.is_sorted() {
            warnings.push(format!(
                "`{0}` only rises, and was taken for {meaning}; say which with --column \
                 {0}=new:{name} or {0}=total:{name}",
                series.label
            ));
        }
        let mut data = Vec::new();
        for (mut datum, before, row) in found {
            datum.since = is_by_interval.then_some(before);
            if is_by_interval && datum.time == 0.0 && datum.value == 0.0 {
                continue;
            }
            datum
                .check_time(self.setup.end)
                .map_err(at(CellAddress::new(row, self.times.index)))?;
            datum
                .fault(&observable)
                .map_or(Ok(()), Err)
                .map_err(at(CellAddress::new(row, series.values.index)))?;
            data.push(datum);
        }
        Ok(data)
    }

    /// The `details` are the columns `tested`, `sd`, `low` and `high`.
    fn observation(
        values: NumberColumn<'_>,
        details: [Option<NumberColumn<'_>>; 4],
        observable: &Observable,
        row: usize,
        time: f64,
    ) -> Result<Option<Observation>, CellFault> {
        let [tested, sd, low, high] =
            details.map(|column| column.map_or(Ok(None), |it| it.at(row)));
        let tested = tested?;
        let Some(value) = values.at(row)? else {
            return Ok(None);
        };
        let sd = match (sd?, low?, high?) {
            (None, Some(low), Some(high)) if (low..=high).contains(&value) => {
                Some((high - low) / INTERVAL_WIDTH)
            }
            (sd, None, None) | (sd @ Some(_), ..) => sd,
            _ => {
                return Err(CellAddress::new(row, values.index).fault(
                    "this value is not between a `low` and a `high`",
                    "give both ends of its 95% interval",
                ));
            }
        };
        // A fraction can only be the share who were positive.
        let value = tested
            .filter(|_| value < 1.0)
            .map_or(value, |tested| value * tested);
        Ok(Some(Observation {
            tested,
            sd,
            ..Observation::new(time, &observable.name, value)
        }))
    }
}

/// Whether a column holds a running total, and not a count for each interval.
fn looks_cumulative(series: &DataColumn<'_>, values: &[f64]) -> bool {
    let highest = values.iter().copied().fold(0.0, f64::max);
    let ends_high = values.last().is_some_and(|&last| last >= 0.9 * highest);
    mentions(series.label, "cumulative cum total") || series.label == series.name && ends_high
}
