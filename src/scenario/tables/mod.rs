//! Tables from CSV files and workbooks, as R, pandas and spreadsheets save them.
//!
//! A file becomes a [`sheet::Sheet`] of cells, whatever its format. A [`frame::Frame`] sets the
//! titles and footnotes aside. Each kind of table then works out its shape once, before it reads
//! any number.
//!
//! A table is accepted only if one reading fits it. Otherwise the error points at a cell of the
//! table and names the choices. What was accepted is put into words as a [`Reading`].

mod calendar;
mod delimited;
mod frame;
mod grid;
mod groups;
mod labels;
mod number;
mod series;
mod sheet;
mod source;
mod words;
mod workbook;

use std::path::PathBuf;

pub use grid::{Couples, Wanted, grid};
pub use groups::groups;
pub use labels::Side;
pub use series::series;
pub use source::TableFile;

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
