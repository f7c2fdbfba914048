//! Grids and group tables from CSV files, as R, pandas and spreadsheets save them.

mod grid;
mod groups;
mod labels;
mod sheet;

pub use grid::grid;
pub use groups::groups;
