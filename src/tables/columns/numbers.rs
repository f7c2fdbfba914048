//! Reading numbers, unless they could be read in two ways.
//!
//! `1,234` and `1.234` each mean two things. Such a cell is read only where other cells show which
//! mark is the decimal one.

use crate::input::ValueRange;
use crate::tables::cells::spelling::{
    DecimalEvidence, DecimalMark, NumberSpelling, parse, percentage, snapped,
};
use crate::tables::cells::{CellAddress, CellFault, CellKind, Sheet};
use crate::text::{exact, round_to};

/// Reads the numbers of one part of a sheet.
#[derive(Clone, Copy)]
pub struct NumberReader<'a> {
    sheet: &'a Sheet,
    /// If the numbers are counts, what the counts alone show about the marks. Counts are often
    /// typed or pasted with separators, beside rates that are not.
    counts: Option<DecimalEvidence>,
}

impl<'a> NumberReader<'a> {
    pub fn rates(sheet: &'a Sheet) -> Self {
        Self {
            sheet,
            counts: None,
        }
    }

    /// For the counts of people or couples that are in `spots`.
    pub fn counts(sheet: &'a Sheet, spots: impl Iterator<Item = CellAddress>) -> Self {
        Self {
            sheet,
            counts: Some(DecimalEvidence::of(
                spots.filter_map(|spot| sheet.cell(spot).typed_number()),
            )),
        }
    }

    /// For values of this `range` that are in `spots`.
    pub fn in_range(
        range: ValueRange,
        sheet: &'a Sheet,
        spots: impl Iterator<Item = CellAddress>,
    ) -> Self {
        match range == ValueRange::Count {
            true => Self::counts(sheet, spots),
            false => Self::rates(sheet),
        }
    }

    pub fn at(self, spot: CellAddress) -> Result<f64, CellFault> {
        self.within(spot, self.sheet.text(spot))
    }

    /// The number in `text`, which is the part of the cell at `spot` that holds one.
    pub fn within(self, spot: CellAddress, text: &str) -> Result<f64, CellFault> {
        let number = match self.sheet.cell(spot).stored {
            Some(number) => number,
            None => self.read(spot, text)?,
        };
        // Adding 0 turns -0 into 0.
        match self.counts {
            Some(_) => Ok(snapped(number) + 0.0),
            None => Ok(number + 0.0),
        }
    }

    fn read(self, spot: CellAddress, text: &str) -> Result<f64, CellFault> {
        let place = || format!("`{text}` in {}", self.sheet.column_name(spot.column));
        match NumberSpelling::of(text) {
            None => Err(self.not_a_number(spot)),
            Some(NumberSpelling::Marked { decimal, .. })
                if decimal == DecimalMark::Comma
                    && self.sheet.marks.is_decimal(DecimalMark::Point) =>
            {
                Err(spot.fault(
                    format!("{} has a decimal comma, but others have a point", place()),
                    "use one decimal mark throughout",
                ))
            }
            Some(NumberSpelling::Plain(value) | NumberSpelling::Marked { value, .. }) => Ok(value),
            Some(NumberSpelling::Doubtful {
                mark,
                as_decimal,
                as_thousands,
            }) => match self.decimal_mark(mark) {
                Some(decimal) if decimal == mark => Ok(as_decimal),
                Some(_) => Ok(as_thousands),
                None => Err(spot.fault(
                    format!(
                        "{} could have a decimal mark or a thousands separator",
                        place()
                    ),
                    format!(
                        "write {} without the separator, or {text}0 if it is a decimal",
                        exact(as_thousands)
                    ),
                )),
            },
        }
    }

    /// The decimal mark to assume for a doubtful number that has `mark`, if the sheet settles it.
    fn decimal_mark(self, mark: DecimalMark) -> Option<DecimalMark> {
        let marks = self.sheet.marks;
        let delimiter = self.sheet.delimiter();
        let is_decimal = marks.is_decimal(mark);
        let other_is_decimal = marks.is_decimal(mark.other());
        if marks.separates_thousands(mark) && !is_decimal {
            return Some(mark.other());
        }
        if let Some(counts) = self.counts {
            if counts.is_decimal(mark) && !other_is_decimal {
                return Some(mark);
            }
            // Where commas separate cells, the decimal mark is a point.
            let is_implied = mark == DecimalMark::Comma && delimiter == Some(',');
            return (!is_decimal && (other_is_decimal || is_implied)).then_some(mark.other());
        }
        // Semicolons are the sign of a country that writes 1.234 for a thousand and more.
        let is_usual = mark == DecimalMark::Point && delimiter != Some(';');
        ((is_decimal || is_usual) && !other_is_decimal).then_some(mark)
    }

    fn not_a_number(self, spot: CellAddress) -> CellFault {
        let cell = self.sheet.cell(spot);
        let column = self.sheet.column_name(spot.column);
        let text = &cell.text;
        match cell.kind {
            CellKind::Empty => spot.fault(
                format!("{column} is empty"),
                "write the number, even if it is 0",
            ),
            CellKind::Missing => spot.fault(
                format!("`{text}` in {column} is not a number, but marks a missing value"),
                "write the number, even if it is 0",
            ),
            CellKind::Broken if text.starts_with('=') => spot.fault(
                format!("the formula in {column} has no saved result"),
                "open the workbook in a spreadsheet program, and save it again",
            ),
            CellKind::Broken => spot.fault(
                format!("`{text}` in {column} is a spreadsheet's error"),
                "mend its formula, or write the number",
            ),
            CellKind::Number => {
                let share = percentage(text)
                    .and_then(|it| parse(&it.replace(',', "."), DecimalMark::Point));
                let share = exact(round_to(share.unwrap_or(1.0) / 100.0, 12));
                spot.fault(
                    format!("`{text}` in {column} is a percentage"),
                    format!("write plain numbers, such as {share}"),
                )
            }
            CellKind::Text => spot.fault(
                format!("`{text}` in {column} is not a number"),
                "write a plain number, with no unit or note",
            ),
        }
    }
}
