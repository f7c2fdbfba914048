//! Errors that name the place, the cause and the fix.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::model::{FormulaFault, UnknownObservable};
use crate::text::{fit, printable};

/// One thing wrong with the user's input.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub cause: String,
    pub fix: String,
    /// A byte offset into the text being read, until [`Problem::located`] makes it a place.
    offset: Option<usize>,
    place: Option<Box<Place>>,
}

#[derive(Clone, Debug, PartialEq)]
struct Place {
    file: String,
    line: usize,
    column: usize,
    /// The line's text before and from the column.
    excerpt: [String; 2],
}

impl Problem {
    pub fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            fix: fix.into(),
            offset: None,
            place: None,
        }
    }

    /// Points at `offset`, unless the problem already points somewhere.
    pub(crate) fn at(mut self, offset: usize) -> Self {
        self.offset.get_or_insert(offset);
        self
    }

    /// Turns the offset into a line and column of `text`.
    pub(crate) fn located(mut self, file: &str, text: &str) -> Self {
        if let (None, Some(offset)) = (&self.place, self.offset) {
            let (before, after) = text.split_at(text.floor_char_boundary(offset));
            let head = before.rsplit('\n').next().unwrap_or("");
            let shown = &head[head.floor_char_boundary(head.len().saturating_sub(70))..];
            let cut = if shown.len() < head.len() { "…" } else { "" };
            self.place = Some(Box::new(Place {
                file: file.into(),
                line: before.matches('\n').count() + 1,
                column: head.chars().count() + 1,
                excerpt: [
                    format!("{cut}{}", printable(shown).trim_start()),
                    fit(after.lines().next().unwrap_or(""), 60),
                ],
            }));
        }
        self
    }

    /// Gives the place another line and column, for a row of a workbook shown as one line of text.
    pub(crate) fn renumbered(mut self, line: usize, column: usize) -> Self {
        if let Some(place) = &mut self.place {
            place.line = line;
            place.column = column;
        }
        self
    }

    fn heading(&self) -> String {
        let place = self
            .place
            .as_ref()
            .map(|place| format!("{}:{}:{}: ", place.file, place.line, place.column));
        fit(&format!("{}{}", place.unwrap_or_default(), self.cause), 600)
    }
}

/// Bad input, or a run that could not go on. Its text names each problem's place, cause and fix,
/// and is safe to print on a terminal.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    problems: Vec<Problem>,
    /// Problems beyond those worth listing.
    unlisted: usize,
}

impl Error {
    const MOST_LISTED: usize = 50;

    pub(crate) fn unless_empty(problems: Vec<Problem>) -> Result<(), Self> {
        if problems.is_empty() {
            Ok(())
        } else {
            Err(Self::of(problems))
        }
    }

    pub(crate) fn of(mut problems: Vec<Problem>) -> Self {
        problems.sort_by_key(|problem| problem.offset);
        problems.dedup();
        let unlisted = problems.len().saturating_sub(Self::MOST_LISTED);
        problems.truncate(Self::MOST_LISTED);
        Self { problems, unlisted }
    }

    pub(crate) fn located(mut self, file: &str, text: &str) -> Self {
        self.problems = self
            .problems
            .into_iter()
            .map(|problem| problem.located(file, text))
            .collect();
        self
    }

    /// The error with each fix put in other words.
    pub(crate) fn with_fixes(mut self, reword: impl Fn(&str) -> String) -> Self {
        for problem in &mut self.problems {
            problem.fix = reword(&problem.fix);
        }
        self
    }

    /// Each problem on one line.
    pub(crate) fn lines(&self) -> Vec<String> {
        self.problems
            .iter()
            .map(|problem| format!("{}; {}", problem.heading(), printable(&problem.fix)))
            .collect()
    }

    /// The cause of the first problem, for use within another message.
    pub(crate) fn first_cause(&self) -> &str {
        &self.problems[0].cause
    }

    /// The first problem on one line, for the workbench.
    pub(crate) fn brief(&self) -> String {
        let first = self.lines().swap_remove(0);
        match self.problems.len() + self.unlisted - 1 {
            0 => first,
            more => format!("{first} (and {more} more)"),
        }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self {
            problems: vec![problem],
            unlisted: 0,
        }
    }
}

impl From<FormulaFault> for Problem {
    fn from(fault: FormulaFault) -> Self {
        Self::new(fault.cause, fault.fix)
    }
}

impl From<UnknownObservable> for Problem {
    fn from(unknown: UnknownObservable) -> Self {
        Self::new(unknown.cause, unknown.fix)
    }
}

impl From<UnknownObservable> for Error {
    fn from(unknown: UnknownObservable) -> Self {
        Problem::from(unknown).into()
    }
}

// Part of the released API, though nothing here needs it.
impl From<(String, String)> for Error {
    fn from((cause, fix): (String, String)) -> Self {
        Problem::new(cause, fix).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, problem) in self.problems.iter().enumerate() {
            writeln!(
                f,
                "{}error: {}",
                if index > 0 { "\n\n" } else { "" },
                problem.heading()
            )?;
            if let Some(place) = &problem.place {
                let [before, after] = &place.excerpt;
                writeln!(
                    f,
                    "{:>5} | {before}{after}\n      | {}^",
                    place.line,
                    " ".repeat(before.width())
                )?;
            }
            write!(f, "  fix: {}", fit(&problem.fix, 600))?;
        }
        if self.unlisted > 0 {
            write!(f, "\n\n… and {} more", self.unlisted)?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
