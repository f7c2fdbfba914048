//! The number in a cell, unless it could be read in two ways.
//!
//! `1,234` and `1.234` each mean two things. Such a cell is read only where other cells show which
//! mark is the decimal one.

use super::sheet::{Fault, Kind, Sheet, SheetCell, Spot};
use crate::text::{exact, round_to};

/// Marks that only ever separate thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    Point,
    Comma,
}

impl Mark {
    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// What a cell's text could mean.
#[derive(Clone, Copy, Debug)]
enum Spelling {
    /// It has neither mark.
    Plain(f64),
    /// It makes sense only with this decimal mark. `grouped` if the other separates thousands.
    Marked {
        value: f64,
        decimal: Mark,
        grouped: bool,
    },
    /// It has one mark and then three digits.
    Doubtful {
        mark: Mark,
        as_decimal: f64,
        as_thousands: f64,
    },
}

impl Spelling {
    fn of(text: &str) -> Option<Self> {
        let text = text.replace('−', "-");
        // A spreadsheet's leading apostrophe only says that the cell is text.
        let text = text.trim_start_matches('\'');
        let marked = |value, decimal: Mark| Self::Marked {
            value,
            decimal,
            grouped: text.contains(decimal.other().symbol()),
        };
        match (parse(text, Mark::Point), parse(text, Mark::Comma)) {
            (None, None) => None,
            (Some(value), None) => Some(marked(value, Mark::Point)),
            (None, Some(value)) => Some(marked(value, Mark::Comma)),
            (Some(with_point), Some(with_comma)) if text.contains('.') => Some(Self::Doubtful {
                mark: Mark::Point,
                as_decimal: with_point,
                as_thousands: with_comma,
            }),
            (Some(with_point), Some(with_comma)) if text.contains(',') => Some(Self::Doubtful {
                mark: Mark::Comma,
                as_decimal: with_comma,
                as_thousands: with_point,
            }),
            (Some(value), Some(_)) => Some(Self::Plain(value)),
        }
    }
}

/// The number, if `decimal` is the decimal mark.
fn parse(text: &str, decimal: Mark) -> Option<f64> {
    let (whole, fraction) = match text.split_once(decimal.symbol()) {
        Some((whole, fraction)) => (whole, format!(".{fraction}")),
        None => (text, String::new()),
    };
    let mut separators = SPACERS.into_iter().chain([decimal.other().symbol()]);
    let whole = match separators.find(|&separator| whole.contains(separator)) {
        Some(separator) if is_grouped(whole, separator) => whole.replace(separator, ""),
        Some(_) => return None,
        None => whole.into(),
    };
    let number: f64 = format!("{whole}{fraction}").parse().ok()?;
    (!number.is_nan()).then_some(number)
}

/// Whether `whole` is digits in groups of three, as `12,345,678` is.
fn is_grouped(whole: &str, separator: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.trim_start_matches(['-', '+']).split(separator);
    let head = groups.next().unwrap_or("");
    (1..=3).contains(&head.len())
        && !head.starts_with('0')
        && is_digits(head)
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// The number before a `%`, as text.
fn percentage(text: &str) -> Option<&str> {
    text.strip_suffix('%').map(str::trim_end)
}

pub fn looks_numeric(text: &str) -> bool {
    Spelling::of(percentage(text).unwrap_or(text)).is_some()
}

/// The whole number that a label or an index is, even if it is written `3.0`.
pub fn whole(text: &str) -> Option<usize> {
    text.strip_suffix(".0").unwrap_or(text).parse().ok()
}

/// `number`, or the whole number that it misses only by the rounding of floats.
pub fn snapped(number: f64) -> f64 {
    let nearest = number.round();
    if (number - nearest).abs() <= 1e-13 * nearest.abs().max(1.0) {
        nearest
    } else {
        number
    }
}

/// What some cells prove about points and commas.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    /// By [`Mark`]: whether it is seen as a decimal mark.
    decimal: [bool; 2],
    /// By [`Mark`]: whether it is seen between thousands.
    thousands: [bool; 2],
}

impl Marks {
    pub fn of<'a>(cells: impl Iterator<Item = &'a SheetCell>) -> Self {
        let mut marks = Self::default();
        for cell in cells.filter(|cell| cell.kind == Kind::Number && cell.stored.is_none()) {
            let text = percentage(&cell.text).unwrap_or(&cell.text);
            if let Some(Spelling::Marked {
                decimal, grouped, ..
            }) = Spelling::of(text)
            {
                marks.decimal[decimal as usize] = true;
                marks.thousands[decimal.other() as usize] |= grouped;
            }
        }
        marks
    }

    fn is_decimal(self, mark: Mark) -> bool {
        self.decimal[mark as usize]
    }
}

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
            counts: Some(Marks::of(spots.map(|spot| sheet.cell(spot)))),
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
        if marks.thousands[mark as usize] && !is_decimal {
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
