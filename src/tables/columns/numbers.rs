//! Reading numbers, unless they could be read in two ways.
//!
//! `1,234` and `1.234` each mean two things. Such a cell is read only where other cells show which
//! mark is the decimal one.

use crate::tables::cells::spelling::{Mark, Marks, Spelling, parse, percentage, snapped};
use crate::tables::cells::{Fault, Kind, Sheet, Spot};
use crate::text::{exact, round_to};

/// Reads the numbers of one part of a sheet.
#[derive(Clone, Copy)]
pub struct Numbers<'a> {
    sheet: &'a Sheet,
    /// If the numbers are counts, what the counts alone show about the marks. Counts are often
    /// typed or pasted with separators, beside rates that are not.
    counts: Option<Marks>,
}

impl<'a> Numbers<'a> {
    pub fn rates(sheet: &'a Sheet) -> Self {
        Self {
            sheet,
            counts: None,
        }
    }

    /// For the counts of people or couples that are in `spots`.
    pub fn counts(sheet: &'a Sheet, spots: impl Iterator<Item = Spot>) -> Self {
        Self {
            sheet,
            counts: Some(Marks::of(
                spots.filter_map(|spot| sheet.cell(spot).typed_number()),
            )),
        }
    }

    pub fn at(self, spot: Spot) -> Result<f64, Fault> {
        let cell = self.sheet.cell(spot);
        let number = match cell.stored {
            Some(number) => number,
            None => self.read(spot, &cell.text)?,
        };
        // Adding 0 turns -0 into 0.
        match self.counts {
            Some(_) => Ok(snapped(number) + 0.0),
            None => Ok(number + 0.0),
        }
    }

    fn read(self, spot: Spot, text: &str) -> Result<f64, Fault> {
        let place = || format!("`{text}` in {}", self.sheet.column_name(spot.column));
        match Spelling::of(text) {
            None => Err(self.not_a_number(spot)),
            Some(Spelling::Marked { decimal, .. })
                if decimal == Mark::Comma && self.sheet.marks.is_decimal(Mark::Point) =>
            {
                Err(spot.fault(
                    format!("{} has a decimal comma, but others have a point", place()),
                    "use one decimal mark throughout",
                ))
            }
            Some(Spelling::Plain(value) | Spelling::Marked { value, .. }) => Ok(value),
            Some(Spelling::Doubtful {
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
    fn decimal_mark(self, mark: Mark) -> Option<Mark> {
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
            let is_implied = mark == Mark::Comma && delimiter == Some(',');
            return (!is_decimal && (other_is_decimal || is_implied)).then_some(mark.other());
        }
        // Semicolons are the sign of a country that writes 1.234 for a thousand and more.
        let is_usual = mark == Mark::Point && delimiter != Some(';');
        ((is_decimal || is_usual) && !other_is_decimal).then_some(mark)
    }

    fn not_a_number(self, spot: Spot) -> Fault {
        let cell = self.sheet.cell(spot);
        let column = self.sheet.column_name(spot.column);
        let text = &cell.text;
        match cell.kind {
            Kind::Empty => spot.fault(
                format!("{column} is empty"),
                "write the number, even if it is 0",
            ),
            Kind::Missing => spot.fault(
                format!("`{text}` in {column} is not a number, but marks a missing value"),
                "write the number, even if it is 0",
            ),
            Kind::Number => {
                let share =
                    percentage(text).and_then(|it| parse(&it.replace(',', "."), Mark::Point));
                let share = exact(round_to(share.unwrap_or(1.0) / 100.0, 12));
                spot.fault(
                    format!("`{text}` in {column} is a percentage"),
                    format!("write plain numbers, such as {share}"),
                )
            }
            Kind::Text => spot.fault(
                format!("`{text}` in {column} is not a number"),
                "write a plain number, with no unit or note",
            ),
        }
    }
}
