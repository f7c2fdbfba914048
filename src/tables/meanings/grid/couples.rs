//! A table of couples, whose labels say what the groups are.
//!
//! The labels are found first, in each place where a table may keep them. The table is then read as
//! any grid is, so the same rules choose among its readings.

use std::collections::BTreeSet;

use super::couple_rows::{self, CoupleColumns, CoupleRows};
use super::couple_units::{CoupleUnits, units_of};
use super::sex_headings::OrientationSupport;
use super::{GridRequest, long, shape_of, values};
use crate::input::{Problem, ValueRange, limits};
use crate::model::Sex;
use crate::tables::cells::words::{fold, is_total, sexed_name};
use crate::tables::cells::{CellAddress, CellFault, CellKind, Reading, Sheet, SheetRow, TableFile};
use crate::tables::columns::{Column, GroupNames, HeadedRows, NumberReader, TableBody, split_sex};
use crate::tables::meanings::groups::{self, GroupValue, NumberField};
use crate::tables::meanings::shares;

/// The labels of the male groups, and of the female. Those that the two share come first.
type LabelsBySex = [Vec<String>; 2];

pub struct CouplesTable {
    pub labels: LabelsBySex,
    /// A row for each male group.
    pub counts: Vec<f64>,
    pub units: CoupleUnits,
    pub reading: Reading,
}

const SEXES: [Sex; 2] = [Sex::Male, Sex::Female];

fn side(labels: &LabelsBySex, sex: Sex) -> GroupNames {
    let names: Vec<String> = labels[sex as usize]
        .iter()
        .map(|label| sexed_name(sex, label))
        .collect();
    GroupNames::new(&names, Some(sex))
}

fn wanted<'a>(name: &'a str, labels: &LabelsBySex, range: ValueRange) -> GridRequest<'a> {
    let [rows, columns] = SEXES.map(|sex| side(labels, sex));
    GridRequest {
        name,
        rows,
        columns,
        range,
        is_symmetric: false,
        is_survey: range == ValueRange::Count,
    }
}

impl CouplesTable {
    pub fn read(file: &TableFile, columns: &CoupleColumns) -> Result<Self, Problem> {
        let sheet = Sheet::read(file)?;
        if let Some(rows) =
            couple_rows::read(&sheet, columns).map_err(|fault| sheet.problem(fault))?
        {
            return Self::of_rows(&sheet, rows).map_err(|fault| sheet.problem(fault));
        }
        let body = TableBody::of(&sheet).map_err(|fault| sheet.problem(fault))?;
        let labels = long_labels(&body).unwrap_or_else(|| wide_labels(&body));
        Self::of(&sheet, labels).map_err(|fault| sheet.problem(fault))
    }

    fn of_rows(sheet: &Sheet, rows: CoupleRows) -> Result<Self, CellFault> {
        check_lengths(sheet, &rows.labels)?;
        let labels = matched(rows.labels.clone());
        let sides = SEXES.map(|sex| side(&labels, sex));
        let mut counts = vec![0.0; sides[0].len() * sides[1].len()];
        for (couple, sum) in rows.sums {
            let [man, woman] = [0, 1].map(|at| {
                sides[at]
                    .find(&sexed_name(SEXES[at], &rows.labels[at][couple[at]]))
                    .or_else(|| sides[at].find(&rows.labels[at][couple[at]]))
            });
            let unclear = || {
                CellAddress::default().fault(
                    "two labels are spelt almost alike",
                    "give each group one spelling",
                )
            };
            let (man, woman) = man.zip(woman).ok_or_else(unclear)?;
            counts[man * sides[1].len() + woman] += sum;
        }
        if counts.iter().sum::<f64>() == 0.0 {
            return Err(CellAddress::default().fault(
                "no row has both groups and a weight above 0",
                "check which columns hold them",
            ));
        }
        let surveyed = rows.surveyed;
        Ok(Self {
            labels,
            counts,
            units: rows
                .effective
                .map_or(CoupleUnits::Counts, |effective| CoupleUnits::Survey {
                    surveyed,
                    effective,
                }),
            reading: sheet.reading("couples", rows.facts, &rows.warnings),
        })
    }

    fn of(sheet: &Sheet, labels: LabelsBySex) -> Result<Self, CellFault> {
        let most = labels[0].len().max(labels[1].len());
        if most > limits::GROUPS_PER_SEX || labels.iter().any(Vec::is_empty) {
            let cause = format!(
                "one side of the table has {most} labels, and each should have from 1 to {}",
                limits::GROUPS_PER_SEX
            );
            return Err(
                CellAddress::default().fault(cause, "give a count for each couple of groups")
            );
        }
        check_lengths(sheet, &labels)?;
        let mut labels = matched(unsexed(labels));
        let mut shape = shape_of(sheet, &wanted("couples", &labels, ValueRange::Count))?;
        if shape.support == OrientationSupport::Against {
            labels.reverse();
            shape = shape_of(sheet, &wanted("couples", &labels, ValueRange::Count))?;
        }
        let counts = values(
            sheet,
            &shape,
            &wanted("couples", &labels, ValueRange::Count),
        )?;
        let units = units_of(
            sheet,
            &shape.spots,
            &counts,
            labels[1].len(),
            &mut shape.warnings,
        )?;
        Ok(Self {
            labels,
            counts,
            units,
            reading: sheet.reading("couples", shape.facts, &shape.warnings),
        })
    }

    /// Another grid over the same groups.
    pub fn grid(
        &self,
        file: &TableFile,
        name: &str,
        range: ValueRange,
    ) -> Result<(Vec<f64>, Reading), Problem> {
        super::grid(file, &wanted(name, &self.labels, range))
    }

    /// A share for each male group and then each female. `what` says what they are shares of.
    pub fn shares(&self, file: &TableFile, what: &str) -> Result<(Vec<f64>, Reading), Problem> {
        shares::by_group(file, &SEXES.map(|sex| side(&self.labels, sex)), what)
    }

    /// A count for each male group and then each female, from a table with a row for each.
    pub fn by_group(&self, file: &TableFile, fields: &[NumberField]) -> Result<Vec<f64>, Problem> {
        let sides = SEXES.map(|sex| side(&self.labels, sex));
        let mut counts = sides.each_ref().map(|side| vec![None; side.len()]);
        for (sex, name, count) in named_counts(file, fields)? {
            let group = sides[sex as usize].find(&name);
            let unknown = || {
                Problem::new(
                    format!(
                        "`{name}` in {} is no group of the couples",
                        file.path.display()
                    ),
                    "use the labels of that table",
                )
            };
            counts[sex as usize][group.ok_or_else(unknown)?] = Some(count);
        }
        let mut all = Vec::new();
        for (side, counts) in sides.iter().zip(counts) {
            for (group, count) in counts.into_iter().enumerate() {
                let missing = || {
                    Problem::new(
                        format!(
                            "{} has no row for `{}`",
                            file.path.display(),
                            side.name(group)
                        ),
                        "add its singles",
                    )
                };
                all.push(count.ok_or_else(missing)?);
            }
        }
        Ok(all)
    }
}

/// Refuses a label that would make a group's name too long.
fn check_lengths(sheet: &Sheet, labels: &LabelsBySex) -> Result<(), CellFault> {
    let most = limits::NAME_CHARACTERS - sexed_name(Sex::Male, "").len();
    let Some(label) = labels.iter().flatten().find(|it| it.chars().count() > most) else {
        return Ok(());
    };
    let holds_it = |(row, cells): (usize, &SheetRow)| {
        let column = cells.cells.iter().position(|cell| cell.text == *label)?;
        Some(CellAddress::new(row, column))
    };
    let spot = sheet.rows.iter().enumerate().find_map(holds_it);
    let fix = format!("shorten it to {most} characters or fewer");
    Err(spot
        .unwrap_or_default()
        .fault("this label is too long for a group's name", fix))
}

/// The sex, label and count in each row. The table has two columns, with names that say their sex,
/// or else is a table of groups.
fn named_counts(
    file: &TableFile,
    fields: &[NumberField],
) -> Result<Vec<(Sex, String, f64)>, Problem> {
    let sheet = Sheet::read(file)?;
    let rows: Vec<usize> = (0..sheet.rows.len())
        .filter(|&row| sheet.rows[row].has_value())
        .collect();
    let sex_of = |row: usize| split_sex(&fold(&sheet.rows[row].cell(0).text)).map(|(sex, _)| sex);
    let mut counts = Vec::new();
    if rows
        .iter()
        .all(|&row| sheet.rows[row].extent() == 2 && sex_of(row).is_some())
    {
        let numbers =
            NumberReader::counts(&sheet, rows.iter().map(|&row| CellAddress::new(row, 1)));
        for &row in &rows {
            let count = numbers
                .at(CellAddress::new(row, 1))
                .map_err(|fault| sheet.problem(fault))?;
            counts
                .extend(sex_of(row).map(|sex| (sex, sheet.rows[row].cell(0).text.clone(), count)));
        }
        return Ok(counts);
    }
    for group in groups::listed(&sheet, fields)? {
        let people = group
            .fields
            .iter()
            .filter(|(key, _)| matches!(*key, "susceptible" | "infected"));
        let count = people
            .map(|(_, value)| {
                if let GroupValue::Number(count) = value {
                    *count
                } else {
                    0.0
                }
            })
            .sum();
        counts.push((group.sex, group.label, count));
    }
    Ok(counts)
}

/// Each different label once, in the table's order, and without the totals.
fn distinct<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let mut folded = BTreeSet::new();
    texts
        .filter(|text| seen.insert(*text) && !text.is_empty() && !is_total(text))
        .filter(|text| folded.insert(fold(text)))
        .take(limits::GROUPS_PER_SEX + 1)
        .map(String::from)
        .collect()
}

/// The labels of a long table: those of its first two columns in which labels repeat. `None` if
/// the table is not long.
fn long_labels(body: &TableBody<'_>) -> Option<LabelsBySex> {
    let block = long::block_of(body);
    let last_number = block
        .columns()
        .filter(|column| !column.is_text() && !column.is_empty())
        .last()?
        .index;
    let may_be_key = |column: &Column<'_>| {
        let repeats = (2..block.rows.len()).contains(&column.distinct().len());
        !column.is_index() && column.index != last_number && repeats
    };
    let keys: Vec<Column<'_>> = block.columns().filter(may_be_key).take(2).collect();
    let &[first, second] = &keys[..] else {
        return None;
    };
    let labels = [first, second].map(|key| distinct(key.texts()));
    // In a wide table, two columns of counts may repeat by chance.
    let is_full = labels[0].len() * labels[1].len() == block.rows.len();
    let has_own_labels = block
        .columns()
        .take(first.index)
        .any(|column| column.is_text() && column.distinct().len() == block.rows.len());
    let is_headed = block.header.is_some() && !has_own_labels;
    (first.is_text() && second.is_text() || is_headed && is_full).then_some(labels)
}

/// The labels of a wide table. A side without any has the other's if the table is square, and otherwise numbers.
fn wide_labels(body: &TableBody<'_>) -> LabelsBySex {
    let sheet = body.sheet;
    let start = body.rows.start;
    let corner = sheet.rows[start].cell(0);
    let below = sheet.rows.get(start + 1).map(|row| row.cell(0).kind);
    let has_number_header =
        !corner.is_filled() || corner.kind == CellKind::Text && below == Some(CellKind::Number);
    let above = (start.saturating_sub(2)..start)
        .rev()
        .find(|&row| sheet.rows[row].extent() > 1);
    let header = if has_number_header && above.is_none() {
        Some(start)
    } else {
        above
    };
    let mut block = HeadedRows::new(
        sheet,
        header,
        body.rows
            .clone()
            .filter(|&row| Some(row) != header)
            .collect(),
    );
    block.is_shifted = block.has_short_header();
    let is_unheaded = header.is_some() && block.column(0).heading().is_empty();
    let text_column = block
        .columns()
        .take(3)
        .filter(|column| column.is_text() && column.distinct().len() > 1)
        .last();
    let label_column = text_column
        .map(|column| column.index)
        .or((is_unheaded || has_number_header || block.column(0).is_text()).then_some(0));
    let value_columns = || {
        block
            .columns()
            .skip(label_column.map_or(0, |column| column + 1))
            .filter(|column| !column.is_text() && !column.is_empty())
    };
    let rows = label_column.map(|column| distinct(block.column(column).texts()));
    let columns = header.map(|_| distinct(value_columns().map(Column::heading)));
    let sizes = [block.rows.len(), value_columns().count()];
    let filled_in = |own: &Option<Vec<String>>, other: &Option<Vec<String>>, size: usize| {
        let borrowed = other.clone().filter(|_| sizes[0] == sizes[1]);
        own.clone()
            .or(borrowed)
            .unwrap_or_else(|| (1..=size).map(|number| format!("g{number}")).collect())
    };
    [
        filled_in(&rows, &columns, sizes[0]),
        filled_in(&columns, &rows, sizes[1]),
    ]
}

/// Drops the word for a sex from labels that all have it, and puts the male labels first.
fn unsexed(mut labels: LabelsBySex) -> LabelsBySex {
    let mut is_turned = false;
    for (side, own) in labels.iter_mut().zip(SEXES) {
        let split: Option<Vec<(Sex, String)>> = side
            .iter()
            .map(|label| split_sex(&fold(label)).map(|(sex, rest)| (sex, rest.into())))
            .collect();
        if let Some(split) = split.filter(|split| split.iter().all(|(sex, _)| *sex == split[0].0)) {
            is_turned |= split[0].0 != own;
            *side = split.into_iter().map(|(_, rest)| rest).collect();
        }
    }
    if is_turned {
        labels.reverse();
    }
    labels
}

/// Labels that the sides share come first and in one order, so that like meets like on the diagonal.
fn matched([first, mut second]: LabelsBySex) -> LabelsBySex {
    let known = GroupNames::new(&first, None);
    let mut shared = vec![false; first.len()];
    second.retain(|label| {
        known
            .find(label)
            .map(|group| shared[group] = true)
            .is_none()
    });
    let part = |is_shared: bool| {
        first
            .iter()
            .zip(&shared)
            .filter(move |(_, shared)| **shared == is_shared)
            .map(|(label, _)| label.clone())
    };
    [
        part(true).chain(part(false)).collect(),
        part(true).chain(second).collect(),
    ]
}
