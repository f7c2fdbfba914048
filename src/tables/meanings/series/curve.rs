//! One column of a table over time, as the points of a rate or a coverage.

use super::table::DataTable;
use crate::input::Problem;
use crate::tables::cells::{CellFault, Reading, Sheet, TableFile};
use crate::tables::columns::options::{DataOptions, OptionSyntax, names_heading};
use crate::tables::columns::times::TimeColumn;
use crate::tables::columns::{Column, PrintedValue, ValueColumn};
use crate::tables::observation::DataContext;
use crate::text::{exact, listed, round_to, suggest};

/// A time and a value for each row, in order of time. Without a `heading`, the table must have one column of
/// values.
pub fn curve(
    file: &TableFile,
    heading: Option<&str>,
    context: &DataContext<'_>,
) -> Result<(Vec<[f64; 2]>, Reading), Problem> {
    let sheet = Sheet::read(file)?;
    let options = DataOptions {
        syntax: OptionSyntax::Scenario,
        ..DataOptions::default()
    };
    let read = || {
        let table = DataTable::find(&sheet, &options, context)?;
        let times = TimeColumn::read(table.time_cells(), &sheet, &options, context)?;
        let column = values_column(&table, heading)?;
        let points = points(&sheet, &table, column, &times)?;
        let [first, last] = [points[0], points[points.len() - 1]]
            .map(|[time, value]| format!("{} at time {}", exact(value), exact(time)));
        let facts = vec![
            format!("{} has the times", times.source.name),
            format!(
                "{} has {} points, from {first} to {last}",
                column.name(),
                points.len()
            ),
        ];
        Ok((points, sheet.reading("a series", facts, &times.warnings)))
    };
    read().map_err(|fault| sheet.problem(fault))
}

fn values_column<'a>(
    table: &'a DataTable<'a>,
    heading: Option<&str>,
) -> Result<Column<'a>, CellFault> {
    let is_values = |column: &Column<'_>| {
        !table.time_columns.contains(&column.index) && !column.is_empty() && !column.is_text()
    };
    let columns: Vec<Column<'a>> = table.body.columns().filter(is_values).collect();
    let headings = || columns.iter().map(|column| column.heading());
    let corner = table.body.corner();
    match (heading, &columns[..]) {
        (Some(wanted), _) => columns
            .iter()
            .copied()
            .find(|column| names_heading(wanted, column.heading()))
            .ok_or_else(|| {
                corner.fault(
                    format!("there is no column `{wanted}`"),
                    suggest(wanted, headings()),
                )
            }),
        (None, &[only]) => Ok(only),
        (None, []) => Err(corner.fault(
            "the table has no column of values",
            "add one beside the times",
        )),
        (None, [first, ..]) => Err(corner.fault(
            format!("the series could be {}", listed(headings(), "or")),
            format!(
                "name its column after the file, as in interp(t, 'FILE', '{}')",
                first.heading()
            ),
        )),
    }
}

fn points(
    sheet: &Sheet,
    table: &DataTable<'_>,
    column: Column<'_>,
    times: &TimeColumn,
) -> Result<Vec<[f64; 2]>, CellFault> {
    let spots: Vec<_> = column.spots().collect();
    let values = ValueColumn::read(sheet, &spots, table.scale_of(column), false)?;
    let placement = times.place(&(0..spots.len()).collect::<Vec<_>>(), times.edge);
    let mut points: Vec<[f64; 2]> = Vec::new();
    for ((spot, cell), row) in spots.iter().zip(&values.cells).zip(&placement.rows) {
        // A period, such as a year, has its point where it begins.
        let time = if times.has_periods() {
            row.start
        } else {
            row.level
        };
        let value = match *cell {
            PrintedValue::Missing => continue,
            PrintedValue::Number(number, _) => values
                .scale
                .map_or(number, |scale| round_to(number * scale.factor(), 14)),
            PrintedValue::Withheld | PrintedValue::Below(_) | PrintedValue::Range(_) => {
                return Err(spot.fault(
                    format!("`{}` is not one number", sheet.text(*spot)),
                    "give a number, or leave the cell empty",
                ));
            }
        };
        if points.iter().any(|&[earlier, _]| earlier == time) {
            return Err(spot.fault(
                format!("there is a second value for time {}", exact(time)),
                "keep one row for each time",
            ));
        }
        points.push([time, value]);
    }
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    if points.is_empty() {
        return Err(column
            .top()
            .fault("the column has no numbers", "name another"));
    }
    Ok(points)
}
