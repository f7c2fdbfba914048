//! The ways that a number is spelt, and what some spellings prove about points and commas.

/// Marks that only ever separate thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// What a cell's text could mean.
#[derive(Clone, Copy, Debug)]
pub enum NumberSpelling {
    /// It has neither mark.
    Plain(f64),
    /// It makes sense only with this decimal mark. `grouped` if the other separates thousands.
    Marked {
        value: f64,
        decimal: DecimalMark,
        grouped: bool,
    },
    /// It has one mark and then three digits.
    Doubtful {
        mark: DecimalMark,
        as_decimal: f64,
        as_thousands: f64,
    },
}

impl NumberSpelling {
    /// The usual number: digits, perhaps with a point that cannot separate thousands.
    fn of_plain(text: &str) -> Option<Self> {
        let point = text.bytes().position(|byte| !byte.is_ascii_digit());
        let Some(point) = point else {
            return text.parse().ok().map(Self::Plain);
        };
        let fraction = text[point..].strip_prefix('.')?;
        let is_plain = fraction.len() != 3 && fraction.bytes().all(|byte| byte.is_ascii_digit());
        let value = is_plain.then(|| text.parse().ok())??;
        Some(Self::Marked {
            value,
            decimal: DecimalMark::Point,
            grouped: false,
        })
    }

    pub fn of(text: &str) -> Option<Self> {
        // Of the numbers, only `inf` starts with a letter.
        if text.starts_with(|c: char| c.is_ascii_alphabetic() && !c.eq_ignore_ascii_case(&'i')) {
            return None;
        }
        Self::of_plain(text).or_else(|| Self::of_any(text))
    }

    fn of_any(text: &str) -> Option<Self> {
        let text = text.replace('−', "-");
        // A spreadsheet's leading apostrophe only says that the cell is text.
        let text = text.trim_start_matches('\'');
        let marked = |value, decimal: DecimalMark| Self::Marked {
            value,
            decimal,
            grouped: text.contains(decimal.other().symbol()),
        };
        match (
            parse(text, DecimalMark::Point),
            parse(text, DecimalMark::Comma),
        ) {
            (None, None) => None,
            (Some(value), None) => Some(marked(value, DecimalMark::Point)),
            (None, Some(value)) => Some(marked(value, DecimalMark::Comma)),
            (Some(with_point), Some(with_comma)) if text.contains('.') => Some(Self::Doubtful {
                mark: DecimalMark::Point,
                as_decimal: with_point,
                as_thousands: with_comma,
            }),
            (Some(with_point), Some(with_comma)) if text.contains(',') => Some(Self::Doubtful {
                mark: DecimalMark::Comma,
                as_decimal: with_comma,
                as_thousands: with_point,
            }),
            (Some(value), Some(_)) => Some(Self::Plain(value)),
        }
    }
}

/// The number, if `decimal` is the decimal mark.
pub fn parse(text: &str, decimal: DecimalMark) -> Option<f64> {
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
pub fn percentage(text: &str) -> Option<&str> {
    text.strip_suffix('%').map(str::trim_end)
}

pub fn looks_numeric(text: &str) -> bool {
    NumberSpelling::of(percentage(text).unwrap_or(text)).is_some()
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
pub struct DecimalEvidence {
    /// By [`DecimalMark`]: whether it is seen as a decimal mark.
    decimal: [bool; 2],
    /// By [`DecimalMark`]: whether it is seen between thousands.
    thousands: [bool; 2],
}

impl DecimalEvidence {
    pub fn of<'a>(numbers: impl Iterator<Item = &'a str>) -> Self {
        let mut marks = Self::default();
        for text in numbers {
            let text = percentage(text).unwrap_or(text);
            if let Some(NumberSpelling::Marked {
                decimal, grouped, ..
            }) = NumberSpelling::of(text)
            {
                marks.decimal[decimal as usize] = true;
                marks.thousands[decimal.other() as usize] |= grouped;
            }
        }
        marks
    }

    pub fn separates_thousands(self, mark: DecimalMark) -> bool {
        self.thousands[mark as usize]
    }

    pub fn is_decimal(self, mark: DecimalMark) -> bool {
        self.decimal[mark as usize]
    }
}
