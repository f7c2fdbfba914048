//! A share for each group of a table of couples, such as its prevalence.
//!
//! A row has a label and a share. The sex is in the label, in a column of its own, or in the headings
//! of two columns of shares. A label with no sex serves both.

use crate::input::Problem;
use crate::model::Sex;
use crate::tables::cells::words::{is_total, sex_of_cell, sex_of_heading};
use crate::tables::cells::{CellAddress, CellFault, Reading, Sheet, TableFile};
use crate::tables::columns::{Column, GroupNames, HeadedRows, Scale, TableBody, ValueColumn};
use crate::text::{percent, suggest};

const SEXES: [Sex; 2] = [Sex::Male, Sex::Female];

/// The share of each male group and then each female. `what` says what they are shares of.
pub fn by_group(
    file: &TableFile,
    sides: &[GroupNames; 2],
    what: &str,
) -> Result<(Vec<f64>, Reading), Problem> {
    let sheet = Sheet::read(file)?;
    let shares = read(&sheet, sides).map_err(|fault| sheet.problem(fault))?;
    let last = shares.len() - 1;
    let fact = format!(
        "{what}, from {} of `{}` to {} of `{}`",
        percent(shares[0]),
        sides[0].name(0),
        percent(shares[last]),
        sides[1].name(last - sides[0].len())
    );
    Ok((shares, sheet.reading(what, vec![fact], &[])))
}

fn read(sheet: &Sheet, sides: &[GroupNames; 2]) -> Result<Vec<f64>, CellFault> {
    let rows = TableBody::of(sheet)?.rows;
    let header = rows
        .start
        .checked_sub(1)
        .filter(|&row| sheet.rows[row].extent() > 1);
    let is_group = |text: &str| sides.iter().any(|side| side.find(text).is_some());
    let is_data = |&row: &usize| {
        is_group(&sheet.rows[row].cell(0).text) || !is_total(&sheet.rows[row].cell(0).text)
    };
    let body = HeadedRows::new(sheet, header, rows.filter(is_data).collect());
    body.check_headed()?;
    let matches = |column: &Column<'_>| column.texts().filter(|text| is_group(text)).count();
    let columns: Vec<Column<'_>> = body
        .columns()
        .filter(|it| !it.is_empty() && (!it.is_index() || header.is_none()))
        .collect();
    let sexes = columns
        .iter()
        .copied()
        .find(|it| it.texts().all(|text| sex_of_cell(text).is_some()));
    let others = || {
        columns
            .iter()
            .copied()
            .filter(|it| sexes.is_none_or(|sexes| sexes.index != it.index))
    };
    let shape = || {
        body.corner().fault(
            "the table does not have one share for each group",
            "give it two columns, such as group,prevalence; or three, with `male` and `female`",
        )
    };
    let labels = others().rev().max_by_key(matches).ok_or_else(shape)?;
    let values: Vec<Column<'_>> = others()
        .filter(|it| it.index != labels.index && !it.is_text())
        .collect();
    let mut shares = sides.each_ref().map(|side| vec![None; side.len()]);
    for column in &values {
        let own_sex = sex_of_heading(column.heading());
        if values.len() > 1 && own_sex.is_none() {
            return Err(shape());
        }
        let spots: Vec<CellAddress> = column.spots().collect();
        let read = ValueColumn::read(sheet, &spots, Scale::of_heading(column.heading()), false)?;
        for (spot, cell) in spots.into_iter().zip(&read.cells) {
            let share = cell
                .number()
                .map(|number| number * read.scale.map_or(1.0, Scale::factor));
            let Some(share) = share.filter(|share| (0.0..1.0).contains(share)) else {
                let cause = format!("`{}` is not a share under 1", sheet.text(spot));
                return Err(spot.fault(cause, "write 0.03 or 3%, or put a % in the heading"));
            };
            let beside = |column: Column<'_>| CellAddress::new(spot.row, column.index);
            let sex = own_sex.or(sexes.and_then(|it| sex_of_cell(sheet.text(beside(it)))));
            put(sheet, beside(labels), sex, share, sides, &mut shares)?;
        }
    }
    let mut all = Vec::new();
    for (side, shares) in sides.iter().zip(shares) {
        for (group, share) in shares.into_iter().enumerate() {
            all.push(share.ok_or_else(|| {
                body.corner().fault(
                    format!("there is no row for `{}`", side.name(group)),
                    "add its share",
                )
            })?);
        }
    }
    Ok(all)
}

/// Gives `share` to each group that the label at `spot` names, within `sex` if that is known.
fn put(
    sheet: &Sheet,
    spot: CellAddress,
    sex: Option<Sex>,
    share: f64,
    sides: &[GroupNames; 2],
    shares: &mut [Vec<Option<f64>>; 2],
) -> Result<(), CellFault> {
    let label = sheet.text(spot);
    let found = |at: usize| {
        Some((
            at,
            sides[at]
                .find(label)
                .filter(|_| sex.is_none_or(|sex| sex == SEXES[at]))?,
        ))
    };
    if sides.iter().all(|side| side.find(label).is_none()) {
        let names = (0..sides[0].len()).map(|group| sides[0].name(group));
        return Err(spot.fault(
            format!("`{label}` is no group of the couples"),
            suggest(label, names),
        ));
    }
    for (at, group) in (0..2).filter_map(found) {
        if shares[at][group].replace(share).is_some() {
            return Err(spot.fault(
                format!("`{}` has two rows", sides[at].name(group)),
                "keep one",
            ));
        }
    }
    Ok(())
}
