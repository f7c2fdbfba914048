//! The ways that one cell can spell a date or a calendar period.
//!
//! Many texts fit several formats, as `2010-11` does. Nothing here chooses: a column takes the format
//! that fits all of its cells.

use crate::tables::cells::words::{fold, is_among, without_footnote};
use crate::tables::columns::calendar::{
    DayOrder, WeekSystem, day_number, month_named, month_number, week_start,
};

const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];
const QUARTER: &str = "q qtr quarter";
/// Words within a date that say nothing.
const FILLERS: &str = "st nd rd th of";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeFormat {
    Year,
    /// Such as `2012/13`.
    FinancialYear,
    Quarter,
    Month,
    Week,
    Date(DayOrder),
}

/// What a cell's own text does not say.
#[derive(Clone, Copy, Debug)]
pub struct Conventions {
    pub weeks: WeekSystem,
    /// The month, from 1, in which years and their first quarters start.
    pub year_starts: i64,
    /// A year of two digits is the one nearest to this.
    pub near_year: i64,
}

impl Default for Conventions {
    fn default() -> Self {
        Self {
            weeks: WeekSystem::Iso,
            year_starts: 1,
            near_year: 2000,
        }
    }
}

/// The moment of a date, or the start of a period.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    /// On the line of months if the format is made of whole months, and otherwise on that of days.
    pub position: f64,
    /// How far its zone is ahead of UTC, in days, if it names one.
    pub zone: Option<f64>,
}

/// A run of digits or of letters.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'a> {
    /// Its value, and how many digits it has.
    Number(i64, usize),
    Word(&'a str),
}

fn tokens(text: &str) -> Option<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start_matches(|c: char| !c.is_alphanumeric());
    while let Some(first) = rest.chars().next() {
        let is_digit = first.is_ascii_digit();
        let ends = |c: char| !c.is_alphanumeric() || c.is_ascii_digit() != is_digit;
        let (run, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
        tokens.push(match is_digit {
            true => Token::Number(run.parse().ok()?, run.len()),
            false => Token::Word(run),
        });
        rest = after.trim_start_matches(|c: char| !c.is_alphanumeric());
    }
    Some(tokens)
}

impl Conventions {
    fn full_year(self, year: i64, digits: usize) -> Option<i64> {
        let earliest = self.near_year - 50;
        match digits {
            2 => Some(earliest + (year - earliest).rem_euclid(100)),
            4 => Some(year),
            _ => None,
        }
    }
}

impl TimeFormat {
    pub const ALL: [Self; 7] = [
        Self::Year,
        Self::FinancialYear,
        Self::Quarter,
        Self::Month,
        Self::Week,
        Self::Date(DayOrder::DayFirst),
        Self::Date(DayOrder::MonthFirst),
    ];

    /// `None` if the text is not in this format, or names a period or date that does not exist.
    pub fn read(self, text: &str, conventions: Conventions) -> Option<Stamp> {
        let text = fold(without_footnote(text));
        let position = match self {
            Self::Date(order) => return date(&text, order, conventions),
            Self::Year => month_number(year(&text)?, conventions.year_starts),
            Self::FinancialYear => {
                month_number(financial_year(&tokens(&text)?)?, conventions.year_starts)
            }
            Self::Quarter => quarter(&tokens(&text)?, conventions)?,
            Self::Month => month(&text, conventions)?,
            Self::Week => week(&text, conventions)?,
        };
        Some(Stamp {
            position,
            zone: None,
        })
    }

    /// For messages, in the plural.
    pub fn name(self) -> &'static str {
        match self {
            Self::Year => "years",
            Self::FinancialYear => "financial years",
            Self::Quarter => "quarters",
            Self::Month => "months",
            Self::Week => "weeks",
            Self::Date(DayOrder::DayFirst) => "dates with the day first",
            Self::Date(DayOrder::MonthFirst) => "dates with the month first",
        }
    }
}

fn year(text: &str) -> Option<i64> {
    let year = text.strip_suffix(".0").unwrap_or(text).parse().ok()?;
    (1000..=2999).contains(&year).then_some(year)
}

/// The first of the two years in `2012/13`, `2012-2013` or `FY2012/13`.
fn financial_year(tokens: &[Token<'_>]) -> Option<i64> {
    match *tokens.strip_prefix(&[Token::Word("fy")]).unwrap_or(tokens) {
        [Token::Number(first, 4), Token::Number(second, 2)] if (first + 1) % 100 == second => {
            Some(first)
        }
        [Token::Number(first, 4), Token::Number(second, 4)] if first + 1 == second => Some(first),
        _ => None,
    }
}

/// The number that follows one of the `markers`, and the tokens on either side of the two.
fn marked<'a>(tokens: &[Token<'a>], markers: &str) -> Option<(i64, Vec<Token<'a>>)> {
    let is_marker =
        |token: &Token<'_>| matches!(token, Token::Word(word) if is_among(word, markers));
    let at = tokens.iter().position(is_marker)?;
    let &Token::Number(number, 1 | 2) = tokens.get(at + 1)? else {
        return None;
    };
    Some((number, [&tokens[..at], &tokens[at + 2..]].concat()))
}

/// Whether a quarter is one of a financial year, as `2012/13 Q1` is.
pub fn has_two_years(quarter: &str) -> bool {
    let text = fold(quarter);
    let parts = tokens(&text).and_then(|tokens| marked(&tokens, QUARTER));
    parts.is_some_and(|(_, year)| financial_year(&year).is_some())
}

fn quarter(tokens: &[Token<'_>], conventions: Conventions) -> Option<f64> {
    let (quarter, rest) = marked(tokens, QUARTER).filter(|(it, _)| (1..=4).contains(it))?;
    let year = match rest[..] {
        [Token::Number(year, digits)] => conventions.full_year(year, digits)?,
        _ => financial_year(&rest)?,
    };
    Some(month_number(
        year,
        conventions.year_starts + 3 * (quarter - 1),
    ))
}

/// The year, and the number within it, of `2020-49`, `202049` or `49/2020`.
fn year_and_number(text: &str, tokens: &[Token<'_>]) -> Option<(i64, i64)> {
    match *tokens {
        // `2020.5` is a number.
        _ if text.contains(['.', ',']) => None,
        [Token::Number(both, 6)] => Some((both / 100, both % 100)),
        [Token::Number(year, 4), Token::Number(number, 1 | 2)]
        | [Token::Number(number, 1 | 2), Token::Number(year, 4)] => Some((year, number)),
        _ => None,
    }
    .filter(|(year, _)| (1000..=2999).contains(year))
}

fn month(text: &str, conventions: Conventions) -> Option<f64> {
    let tokens = tokens(text)?;
    let (year, month) = match tokens[..] {
        [Token::Word(name), Token::Number(year, digits)]
        | [Token::Number(year, digits), Token::Word(name)] => {
            (conventions.full_year(year, digits)?, month_named(name)?)
        }
        [
            Token::Number(year, 4),
            Token::Word("m"),
            Token::Number(month, _),
        ] => (year, month),
        _ => year_and_number(text, &tokens)?,
    };
    (1..=12).contains(&month).then(|| month_number(year, month))
}

fn week(text: &str, conventions: Conventions) -> Option<f64> {
    let tokens = tokens(text)?;
    let (year, week) = match marked(&tokens, "w wk week kw ew") {
        Some((week, rest)) => match rest[..] {
            [Token::Number(year, 4)] => (year, week),
            _ => return None,
        },
        None => year_and_number(text, &tokens)?,
    };
    week_start(year, week, conventions.weeks)
}

fn date(text: &str, order: DayOrder, conventions: Conventions) -> Option<Stamp> {
    let (text, (clock, zone)) = match text.find(':') {
        Some(colon) => {
            let (date, clock) = text.split_at(text[..colon].rfind([' ', 't'])?);
            (date, time_of_day(&clock[1..])?)
        }
        None => (text, (0.0, None)),
    };
    let (mut named, mut numbers) = (None, Vec::new());
    for token in tokens(text)? {
        match token {
            Token::Number(number, digits) => numbers.push((number, digits)),
            Token::Word(word) if month_named(word).is_some() => named = month_named(word),
            Token::Word(word) => {
                let is_weekday =
                    word.len() >= 3 && WEEKDAYS.iter().any(|day| day.starts_with(word));
                (is_weekday || is_among(word, FILLERS)).then_some(())?;
            }
        }
    }
    let is_day_first = order == DayOrder::DayFirst || text.contains('.');
    let ((year, digits), month, day) = match (named, &numbers[..]) {
        (None, &[(all, 8)]) => ((all / 10_000, 4), all / 100 % 100, all % 100),
        (None, &[(day, 1 | 2), (month, _), year]) if is_day_first => (year, month, day),
        (Some(month), &[year @ (_, 4), (day, _)] | &[(day, _), year])
        | (None, &[year @ (_, 4), (month, _), (day, _)] | &[(month, _), (day, _), year]) => {
            (year, month, day)
        }
        _ => return None,
    };
    let day = day_number(conventions.full_year(year, digits)?, month, day)?;
    Some(Stamp {
        position: day + clock,
        zone,
    })
}

/// The share of a day in `13:30`, `1:30:15 pm` or `13:30+01:00`, and its zone. `None` unless all of
/// the text is understood.
fn time_of_day(text: &str) -> Option<(f64, Option<f64>)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.');
    let (clock, rest) = text.split_at(end.unwrap_or(text.len()));
    let parts: Vec<f64> = clock
        .split(':')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let (mut hours, minutes) = match parts[..] {
        [hours, minutes] => (hours, minutes),
        [hours, minutes, seconds] if seconds < 61.0 => (hours, minutes + seconds / 60.0),
        _ => return None,
    };
    let mut rest = rest.trim();
    for (half, added) in [("am", 0.0), ("pm", 12.0)] {
        if let Some(after) = rest.strip_prefix(half) {
            (rest, hours) = (after.trim(), hours % 12.0 + added);
        }
    }
    let zone = match rest {
        "" => None,
        "z" | "utc" | "gmt" => Some(0.0),
        offset => Some(zone_offset(offset)?),
    };
    (hours <= 24.0 && minutes < 61.0).then_some(((hours + minutes / 60.0) / 24.0, zone))
}

/// `+01:00`, `-0500` or `+01`, in days.
fn zone_offset(text: &str) -> Option<f64> {
    let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
    let digits = text.strip_prefix(['+', '-'])?.replace(':', "");
    let number: u32 = digits.parse().ok()?;
    let minutes = match digits.len() {
        2 => 60 * number,
        4 => 60 * (number / 100) + number % 100,
        _ => return None,
    };
    Some(sign * f64::from(minutes) / 1440.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The position in each format that reads the text.
    fn positions(text: &str) -> Vec<f64> {
        let stamps = TimeFormat::ALL.map(|format| format.read(text, Conventions::default()));
        let mut positions: Vec<f64> = stamps.iter().flatten().map(|it| it.position).collect();
        positions.dedup();
        positions
    }

    #[test]
    fn every_spelling_is_the_same_day() {
        for text in [
            "1980-03-21",
            "1980/3/21",
            "21.03.1980",
            "21/03/80",
            "3/21/1980",
            "21 Mar 1980",
            "March 21st, 1980",
            "21-Mar-80",
            "21mar1980",
            "19800321",
            "1980-03-21T00:00:00Z",
            "Friday, 21 March 1980",
            "3/21/80 12:00 AM",
            "1980-03-21*",
        ] {
            assert_eq!(positions(text), [3732.0], "{text}");
        }
        assert_eq!(positions("1980-03-21 6:00:00 pm"), [3732.75]);
    }

    #[test]
    fn what_is_not_wholly_understood_is_refused() {
        for text in [
            "2019-02-29",
            "2021-W53",
            "2021 Q5",
            "1980-03-21 12:00 EST",
            "1980-03-21 25:00",
            "before 21 Mar 1980",
        ] {
            assert_eq!(positions(text), [0.0; 0], "{text}");
        }
    }
}
