//! A file as a sheet of cells, whatever format it was saved in.

mod cell;
mod delimited;
mod printed;
mod sheet;
mod source;
pub mod spelling;
pub mod words;
mod workbook;

pub use cell::{CellAddress, CellFault, CellKind, SheetCell, SheetRow};
pub use sheet::Sheet;
pub use source::{Reading, TableFile};
