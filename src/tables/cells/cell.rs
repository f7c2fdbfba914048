//! One cell, a row of them, and an error that points at one.

use super::{spelling, words};
use crate::input::Problem;

/// What a cell holds, as far as the cell alone shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellKind {
    Empty,
    /// Something meant as a number, though it may yet be refused, as `5%` is.
    Number,
    /// A word for no value, such as `NA`.
    Missing,
    /// A spreadsheet's error such as `#REF!`, or a formula with no saved result.
    Broken,
    Text,
}

#[derive(Clone, Debug)]
pub struct SheetCell {
    /// Without quotes or surrounding space.
    pub text: String,
    pub kind: CellKind,
    /// The number that a workbook stores, which has no decimal mark to doubt.
    pub stored: Option<f64>,
    /// The byte offset in a text file.
    pub offset: usize,
}

static EMPTY: SheetCell = SheetCell {
    text: String::new(),
    kind: CellKind::Empty,
    stored: None,
    offset: 0,
};

impl SheetCell {
    pub fn new(text: &str, offset: usize) -> Self {
        let text = text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '"' | '\u{200b}' | '\u{200e}' | '\u{feff}')
        });
        let kind = if text.is_empty() {
            CellKind::Empty
        } else if words::is_missing(text) {
            CellKind::Missing
        } else if words::is_error(text) {
            CellKind::Broken
        } else if spelling::looks_numeric(text) {
            CellKind::Number
        } else {
            CellKind::Text
        };
        Self {
            text: text.into(),
            kind,
            stored: None,
            offset,
        }
    }

    /// A workbook's cell that has this formula, but no result.
    pub fn unsaved(formula: &str) -> Self {
        Self {
            kind: CellKind::Broken,
            ..Self::new(&format!("={formula}"), 0)
        }
    }

    pub fn is_filled(&self) -> bool {
        self.kind != CellKind::Empty
    }

    /// Its text, if that is a number whose points and commas must be interpreted.
    pub fn typed_number(&self) -> Option<&str> {
        (self.kind == CellKind::Number && self.stored.is_none()).then_some(&self.text)
    }

    /// Whether it stands where a number should.
    pub fn is_value(&self) -> bool {
        matches!(
            self.kind,
            CellKind::Number | CellKind::Missing | CellKind::Broken
        )
    }
}

#[derive(Clone, Debug)]
pub struct SheetRow {
    /// The line of a text file, or the row of a workbook, counted from 1.
    pub line: usize,
    pub cells: Vec<SheetCell>,
}

impl SheetRow {
    pub fn cell(&self, column: usize) -> &SheetCell {
        self.cells.get(column).unwrap_or(&EMPTY)
    }

    pub fn filled(&self) -> impl Iterator<Item = &SheetCell> {
        self.cells.iter().filter(|cell| cell.is_filled())
    }

    /// The number of columns up to the last that is filled.
    pub fn extent(&self) -> usize {
        let last = self.cells.iter().rposition(SheetCell::is_filled);
        last.map_or(0, |column| column + 1)
    }

    pub fn has_value(&self) -> bool {
        self.cells.iter().any(SheetCell::is_value)
    }

    /// Whether it only draws a line, as in a Markdown table.
    pub fn is_rule(&self) -> bool {
        let is_stroke = |cell: &SheetCell| {
            cell.text.len() >= 3 && cell.text.chars().all(|c| "-=:+".contains(c))
        };
        self.filled().all(is_stroke)
    }
}

/// A cell's place, as indices into a sheet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CellAddress {
    pub row: usize,
    pub column: usize,
}

/// An error at a cell. It holds no excerpt of the file, so that it is cheap to make: most such errors
/// belong to candidate readings that are then dropped.
#[derive(Clone, Debug)]
pub struct CellFault {
    pub spot: CellAddress,
    pub cause: String,
    pub fix: String,
}

impl CellAddress {
    pub fn new(row: usize, column: usize) -> Self {
        Self { row, column }
    }

    pub fn fault(self, cause: impl Into<String>, fix: impl Into<String>) -> CellFault {
        CellFault {
            spot: self,
            cause: cause.into(),
            fix: fix.into(),
        }
    }
}

pub fn too_many_cells(name: &str) -> Problem {
    let cause = format!("`{name}` is past the limit of a million cells");
    Problem::new(cause, "keep only the table needed")
}
