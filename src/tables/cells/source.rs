//! Where a table is, and the record of how it was read.

use std::path::{Path, PathBuf};

const TEXT_ENDINGS: &[&str] = &[".csv", ".tsv", ".txt"];
/// The last two cannot be read, but naming one gets a better message than bad RON would.
const WORKBOOK_ENDINGS: &[&str] = &[".xlsx", ".xlsm", ".ods", ".xlsb", ".xls"];

/// A table as the user names it: `rates.csv`, `contacts.xlsx` or `contacts.xlsx#Kenya`.
#[derive(Clone, Debug, PartialEq)]
pub struct TableFile {
    pub path: PathBuf,
    pub sheet: Option<String>,
}

impl TableFile {
    /// The table called `name`, relative to `folder`.
    pub fn new(folder: &Path, name: &str) -> Self {
        match split_sheet(name) {
            Some((file, sheet)) => Self {
                path: folder.join(file),
                sheet: Some(sheet.into()),
            },
            None => Self {
                path: folder.join(name),
                sheet: None,
            },
        }
    }

    /// Whether `text` looks like the name of a table.
    pub fn is_name(text: &str) -> bool {
        has_ending(text, TEXT_ENDINGS)
            || has_ending(text, WORKBOOK_ENDINGS)
            || split_sheet(text).is_some()
    }
}

fn has_ending(name: &str, endings: &[&str]) -> bool {
    let name = name.to_lowercase();
    endings.iter().any(|ending| name.ends_with(ending))
}

/// The workbook and the sheet. Any other `#` is part of a file's name, or of the sheet's.
fn split_sheet(name: &str) -> Option<(&str, &str)> {
    name.match_indices('#')
        .map(|(at, _)| (&name[..at], &name[at + 1..]))
        .find(|(file, _)| has_ending(file, WORKBOOK_ENDINGS))
}

/// How a table was read, for the user to check.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// The file that holds the table.
    pub path: PathBuf,
    /// The file's name, with the sheet if it is a workbook.
    pub table: String,
    /// What the table gave, such as `pairing.rates`.
    pub gives: String,
    /// Which rows and columns were taken for what, one fact in each.
    pub shape: Vec<String>,
    /// What was accepted, but may not be what the user meant.
    pub warnings: Vec<String>,
}
