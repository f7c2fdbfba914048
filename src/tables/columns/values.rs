//! A column of values as they are printed: with a scale, footnotes, suppressed counts and intervals.

use super::numbers::NumberReader;
use super::scale::Scale;
use crate::tables::cells::spelling::looks_numeric;
use crate::tables::cells::words::{fold, is_among, is_missing, without_footnote};
use crate::tables::cells::{CellAddress, CellFault, CellKind, Sheet};

/// What agencies print in place of a value that they hold back.
const WITHHELD: &str = "x c s suppressed confidential withheld";

/// One cell, in the column's own scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PrintedValue {
    Missing,
    /// Held back with no range given, as by `*`.
    Withheld,
    /// A number, and the interval in brackets after it, if there is one.
    Number(f64, Option<[f64; 2]>),
    /// `<5`
    Below(f64),
    /// `≤5` or `1-4`, with both ends included.
    Range([f64; 2]),
}

pub struct ValueColumn {
    /// From the heading, or else from `%` signs in the cells.
    pub scale: Option<Scale>,
    pub cells: Vec<PrintedValue>,
    pub footnotes: usize,
}

impl ValueColumn {
    /// Reads the cells at `spots`. `scale` is that of their heading, and `are_counts` says whether a
    /// mark before three digits is more likely to separate thousands.
    pub fn read(
        sheet: &Sheet,
        spots: &[CellAddress],
        scale: Option<Scale>,
        are_counts: bool,
    ) -> Result<Self, CellFault> {
        let has_sign = |spot: &CellAddress| sheet.text(*spot).contains('%');
        let signed = spots.iter().any(has_sign);
        let numbers = match are_counts && !signed && scale.is_none() {
            true => NumberReader::counts(sheet, spots.iter().copied()),
            false => NumberReader::rates(sheet),
        };
        let mut column = Self {
            scale: signed.then_some(Scale::PERCENT).or(scale),
            cells: Vec::new(),
            footnotes: 0,
        };
        for spot in spots {
            let value = printed_value(sheet, *spot, numbers)?;
            let is_given = !matches!(value, PrintedValue::Missing | PrintedValue::Withheld);
            let is_zero = value == PrintedValue::Number(0.0, None);
            if signed && scale != Some(Scale::PERCENT) && is_given && !is_zero && !has_sign(spot) {
                let cause = format!(
                    "`{}` has no `%`, but others in {} do",
                    sheet.text(*spot),
                    sheet.column_name(spot.column)
                );
                return Err(spot.fault(cause, "write all of the column's values in one way"));
            }
            let text = sheet.text(*spot);
            column.footnotes += usize::from(is_given && without_footnote(text) != text);
            column.cells.push(value);
        }
        Ok(column)
    }

    /// The plain number of each cell that has one.
    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        self.cells.iter().filter_map(|cell| cell.number())
    }
}

impl PrintedValue {
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(number, _) => Some(number),
            Self::Missing | Self::Withheld | Self::Below(_) | Self::Range(_) => None,
        }
    }
}

fn printed_value(
    sheet: &Sheet,
    spot: CellAddress,
    numbers: NumberReader<'_>,
) -> Result<PrintedValue, CellFault> {
    let cell = sheet.cell(spot);
    let number = |text: &str| numbers.within(spot, text.trim().trim_end_matches('%').trim_end());
    match cell.kind {
        CellKind::Empty | CellKind::Missing => return Ok(PrintedValue::Missing),
        CellKind::Number | CellKind::Broken => {
            return Ok(PrintedValue::Number(number(&cell.text)?, None));
        }
        CellKind::Text => {}
    }
    let text = fold(without_footnote(&cell.text));
    let range = |text: &str| -> Result<Option<[f64; 2]>, CellFault> {
        let Some((low, high)) = split_range(text) else {
            return Ok(None);
        };
        Ok(Some([number(low)?, number(high)?]))
    };
    Ok(if text.is_empty() || is_among(&text, WITHHELD) {
        PrintedValue::Withheld
    } else if is_missing(&text) {
        PrintedValue::Missing
    } else if let Some(most) = text.strip_prefix("<=").or(text.strip_prefix('≤')) {
        PrintedValue::Range([0.0, number(most)?])
    } else if let Some(limit) = ["<", "less than ", "fewer than ", "under "]
        .iter()
        .find_map(|it| text.strip_prefix(it))
    {
        PrintedValue::Below(number(limit)?)
    } else if let Some(range) = range(&text)? {
        PrintedValue::Range(range)
    } else if let Some((value, interval)) = text.split_once(['(', '['])
        && let Some(interval) = range(interval)?
    {
        PrintedValue::Number(number(value)?, Some(interval))
    } else {
        PrintedValue::Number(number(text.trim_start_matches('±'))?, None)
    })
}

/// The two numbers of `1-4`, `1 to 4` or `(1.2, 3.4)`, as text.
fn split_range(text: &str) -> Option<(&str, &str)> {
    let text = text
        .trim_start_matches(['(', '['])
        .trim_end_matches([')', ']']);
    let is_range =
        |(low, high): &(&str, &str)| looks_numeric(low.trim()) && looks_numeric(high.trim());
    if looks_numeric(text) {
        return None;
    }
    [" to ", "-", ";", ", ", ","]
        .iter()
        .find_map(|joint| text.split_once(joint).filter(is_range))
}
