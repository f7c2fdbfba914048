//! A grid from a wide or long table.

use std::path::Path;

use super::labels::{Labels, fold, is_numbering};
use super::sheet::{Row, Sheet, parse};
use crate::scenario::Problem;

/// The values for `rows` × `columns`, row by row.
pub fn grid(path: &Path, rows: &[&str], columns: &[&str]) -> Result<Vec<f64>, Problem> {
    let mut sheet = Sheet::read(path)?;
    let sides = [Labels::new(rows), Labels::new(columns)];
    let Some(first) = sheet
        .rows
        .iter()
        .position(|row| row.cells.iter().any(|cell| parse(cell).is_some()))
    else {
        let fix = "separate the values with commas, semicolons or tabs";
        return Err(sheet.problem(&sheet.rows[0], "the file has no numbers in it", fix));
    };
    if let Some(header) = first.checked_sub(1) {
        keep_labelled_columns(&mut sheet.rows[header..], &sides);
    }
    let (above, body) = sheet.rows.split_at(first);
    let table = Table {
        sheet: &sheet,
        above,
        body,
        width: body.iter().map(|row| row.cells.len()).max().unwrap_or(0),
        sides,
    };
    let texts = (0..table.width)
        .filter(|&column| table.is_text(column))
        .count();
    let one_row_each =
        body.len() == rows.len() * columns.len() && body.len() > rows.len().max(columns.len()) + 1;
    if table.width >= 3 && (texts >= 2 || one_row_each) {
        table.long()
    } else {
        table.wide()
    }
}

/// Where the header names every group of one side, and one other column those of the other side,
/// puts that column first and drops any that hold only remarks.
fn keep_labelled_columns(rows: &mut [Row], sides: &[Labels<'_>; 2]) {
    let (header, body) = (&rows[0], &rows[1..]);
    let column = |index: usize| body.iter().map(move |row| row.cell(index));
    let order = [[0, 1], [1, 0]].into_iter().find_map(|[down, across]| {
        let (named, others): (Vec<_>, Vec<_>) = (0..header.cells.len())
            .partition(|&index| sides[across].find(header.cell(index)).is_some());
        let labels = *others
            .iter()
            .find(|&&index| sides[down].matches(column(index)) == body.len())?;
        let is_remarks =
            |&index: &usize| index == labels || column(index).all(|cell| parse(cell).is_none());
        let is_even = body.iter().all(|row| row.cells.len() == header.cells.len());
        (is_even && named.len() == sides[across].len() && others.iter().all(is_remarks))
            .then(|| [vec![labels], named].concat())
    });
    let Some(order) = order else { return };
    for row in rows {
        row.cells = order
            .iter()
            .map(|&index| std::mem::take(&mut row.cells[index]))
            .collect();
    }
}

struct Table<'a> {
    sheet: &'a Sheet,
    /// Titles and any header.
    above: &'a [Row],
    /// From the first row that holds a number.
    body: &'a [Row],
    width: usize,
    sides: [Labels<'a>; 2],
}

impl Table<'_> {
    fn column(&self, index: usize) -> impl Iterator<Item = &str> {
        self.body.iter().map(move |row| row.cell(index))
    }

    fn is_text(&self, index: usize) -> bool {
        let is_word =
            |cell: &&str| !matches!(*cell, "" | "NA" | "NaN" | "nan") && parse(cell).is_none();
        2 * self.column(index).filter(is_word).count() > self.body.len()
    }

    fn fail<T>(
        &self,
        row: &Row,
        cause: impl Into<String>,
        fix: impl Into<String>,
    ) -> Result<T, Problem> {
        Err(self.sheet.problem(row, cause, fix))
    }

    fn resolve(&self, side: &Labels<'_>, label: &str, row: &Row) -> Result<usize, Problem> {
        side.resolve(label).or_else(|(cause, fix)| {
            match self.sides.iter().any(|side| side.find(label).is_some()) {
                true => self.fail(
                    row,
                    cause,
                    "give one sex to each side, or use MassAction with `same_sex: true`",
                ),
                false => self.fail(row, cause, fix),
            }
        })
    }

    /// A row for each cell: two labels and a value, among columns that add nothing.
    fn long(&self) -> Result<Vec<f64>, Problem> {
        let best = |side: &Labels<'_>, taken: Option<usize>| {
            let free = (0..self.width).rev().filter(|&index| Some(index) != taken);
            let varies = |index| {
                self.column(index)
                    .any(|cell| cell != self.body[0].cell(index))
            };
            free.max_by_key(|&index| {
                (
                    side.matches(self.column(index)),
                    self.is_text(index),
                    varies(index),
                )
            })
            .unwrap_or(0)
        };
        let first = best(&self.sides[0], None);
        let keys = [first, best(&self.sides[1], Some(first))];
        let [rows, columns] = &self.sides;
        let mut places = Vec::new();
        for row in self.body {
            let find = |side: usize| self.resolve(&self.sides[side], row.cell(keys[side]), row);
            places.push(find(0)? * columns.len() + find(1)?);
        }
        let value = self.value_column(keys)?;
        let name = |at: usize| {
            format!(
                "`{}` with `{}`",
                rows.names[at / columns.len()],
                columns.names[at % columns.len()]
            )
        };
        let mut values = vec![None; rows.len() * columns.len()];
        for (row, at) in self.body.iter().zip(places) {
            if row.cells.len() != self.body[0].cells.len() {
                return self.fail(row, "this row has a different number of cells", RAGGED);
            }
            if values[at].replace(self.sheet.number(row, value)?).is_some() {
                return self.fail(
                    row,
                    format!("{} appears twice", name(at)),
                    "keep only one setting's rows in the file",
                );
            }
        }
        let missing = |at| {
            self.sheet.problem(
                &self.body[0],
                format!("there is no row for {}", name(at)),
                "add it, even if its value is 0",
            )
        };
        values
            .into_iter()
            .enumerate()
            .map(|(at, value)| value.ok_or_else(|| missing(at)))
            .collect()
    }

    fn value_column(&self, keys: [usize; 2]) -> Result<usize, Problem> {
        let header = self.above.last();
        if header.is_some_and(|header| header.filled() > 2 && header.cells.len() + 1 < self.width) {
            return self.fail(
                &self.body[0],
                "the rows have more cells than the header",
                RAGGED,
            );
        }
        let heading =
            |index: usize| header.map_or(String::new(), |header| fold(header.cell(index)));
        let mut candidates: Vec<_> = (0..self.width)
            .filter(|index| !keys.contains(index) && !self.is_text(*index))
            .collect();
        let narrowings: [&dyn Fn(usize) -> bool; 3] = [
            &|index| index > 0 || !is_numbering(&self.column(0).collect::<Vec<_>>()),
            &|index| heading(index) == "value",
            // Next to the last resort, a constant column is a setting such as the year.
            &|index| {
                header.is_some_and(|h| h.cells.len() == self.width)
                    && self
                        .column(index)
                        .any(|cell| cell != self.body[0].cell(index))
            },
        ];
        for keep in narrowings {
            if candidates.iter().any(|&index| keep(index)) {
                candidates.retain(|&index| keep(index));
            }
        }
        // With no header to say otherwise, a constant column before the labels is a setting too.
        if candidates
            .last()
            .is_some_and(|&last| last > keys[0].max(keys[1]))
        {
            candidates.retain(|&index| {
                index > keys[0].min(keys[1])
                    || self
                        .column(index)
                        .any(|cell| cell != self.body[0].cell(index))
            });
        }
        match candidates[..] {
            [only] => Ok(only),
            _ => self.fail(
                header.unwrap_or(&self.body[0]),
                format!("{} columns could hold the values", candidates.len()),
                "keep one column of numbers, or head it `value`",
            ),
        }
    }

    /// A row for each group of one side, with or without labels.
    fn wide(&self) -> Result<Vec<f64>, Problem> {
        let [rows, columns] = &self.sides;
        let (mut header, mut body) = (self.above.last(), self.body);
        let labels_of = |row: &'_ Row| -> usize {
            self.sides
                .iter()
                .map(|side| side.matches(row.cells.iter().map(String::as_str)))
                .max()
                .unwrap_or(0)
        };
        // A lone cell that names no group is a title.
        header = header
            .filter(|row| labels_of(row) > 0 || row.filled() > 1 && row.filled() + 1 >= self.width);
        // A header of numbers, such as ages, shows itself by being one row too many.
        let numeric_header = header.is_none() && body.len() == rows.len() + 1 && {
            let cells: Vec<_> = body[0].cells.iter().map(String::as_str).collect();
            let tail = &cells[cells.len().saturating_sub(columns.len())..];
            columns.matches(tail.iter().copied()) == columns.len()
                || tail.len() > 1 && is_numbering(tail) && cells[0].is_empty()
        };
        if numeric_header {
            (header, body) = (body.first(), &body[1..]);
        }
        let firsts: Vec<_> = body.iter().map(|row| row.cell(0)).collect();
        let numeric_labels = self.width == columns.len() + 1
            && (header.is_some() && is_numbering(&firsts)
                || rows.matches(firsts.iter().copied()) == body.len());
        let skip = usize::from(self.width > 1 && self.is_text(0) || numeric_labels);
        if let Some(row) = body.iter().find(|row| row.cells.len() != self.width) {
            return self.fail(
                row,
                format!(
                    "this row has {} cells, but another has {}",
                    row.cells.len(),
                    self.width
                ),
                RAGGED,
            );
        }
        let across = self.width - skip;
        let heads = header.map(|header| {
            let cells = &header.cells[..header
                .cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |at| at + 1)];
            cells[cells.len().saturating_sub(across)..]
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>()
        });
        let labels = [(skip == 1).then_some(firsts), heads];
        let score = |down: usize| -> usize {
            (0..2)
                .map(|at| {
                    labels[at]
                        .as_ref()
                        .map_or(0, |all| self.sides[at ^ down].matches(all.iter().copied()))
                })
                .sum()
        };
        let turned = usize::from(score(1) > score(0));
        let (down_side, across_side) = (&self.sides[turned], &self.sides[1 - turned]);
        let downs = self.order(labels[0].as_deref(), down_side, |at| &body[at])?;
        let acrosses = self.order(labels[1].as_deref(), across_side, |_| {
            header.unwrap_or(&body[0])
        })?;
        if (body.len(), across) != (down_side.len(), across_side.len()) {
            let note = if (across, body.len()) == (down_side.len(), across_side.len()) {
                ": it looks transposed"
            } else {
                ""
            };
            let cause = format!(
                "the table is {}×{across}, but needs to be {}×{}{note}",
                body.len(),
                down_side.len(),
                across_side.len()
            );
            return self.fail(
                &body[0],
                cause,
                "give one value for each couple of groups; labels of group names settle the order",
            );
        }
        let mut values = vec![0.0; rows.len() * columns.len()];
        for (row, &down) in body.iter().zip(&downs) {
            for (index, &across) in acrosses.iter().enumerate() {
                let (i, j) = if turned == 1 {
                    (across, down)
                } else {
                    (down, across)
                };
                values[i * columns.len() + j] = self.sheet.number(row, skip + index)?;
            }
        }
        Ok(values)
    }

    /// The group of each row or column: by its label, or by its position if it has none.
    fn order<'r>(
        &self,
        labels: Option<&[&str]>,
        side: &Labels<'_>,
        row: impl Fn(usize) -> &'r Row,
    ) -> Result<Vec<usize>, Problem> {
        let named = labels
            .filter(|labels| side.matches(labels.iter().copied()) > 0 || !is_numbering(labels));
        let Some(labels) = named else {
            return Ok((0..side.len()).collect());
        };
        let mut order = Vec::new();
        for (at, label) in labels.iter().enumerate() {
            let group = self.resolve(side, label, row(at))?;
            if order.contains(&group) {
                return self.fail(
                    row(at),
                    format!("the label `{label}` appears twice"),
                    "keep one",
                );
            }
            order.push(group);
        }
        match (0..side.len()).find(|group| !order.contains(group)) {
            Some(group) => self.fail(
                row(0),
                format!("no label matches the group `{}`", side.names[group]),
                "add its values",
            ),
            None => Ok(order),
        }
    }
}

const RAGGED: &str =
    "give every row the same cells; with decimal commas, separate them by semicolons";
