//! Tables from CSV files and workbooks, as R, pandas, spreadsheets and agencies save them.
//!
//! Reading has three layers, and each imports only those before it:
//!
//! 1. `cells` turns a file of any format into a sheet of cells.
//! 2. `columns` sets titles and footnotes aside, and reads each column as a whole: as numbers, labels
//!    or times.
//! 3. `meanings` makes columns into a grid, a list of groups, a table of couples or data over time.
//!
//! A table is accepted only if one reading fits it. Otherwise the error points at a cell of the
//! table and names the choices. What was accepted is put into words as a [`Reading`].

mod cells;
mod columns;
mod meanings;
mod observation;

pub use cells::{Reading, TableFile};
pub use columns::GroupNames;
pub use columns::options::{DataOptions, OptionSyntax};
pub use meanings::grid::{CoupleColumns, CoupleUnits, CouplesTable, GridRequest, grid};
pub use meanings::groups::{GroupValue, groups};
pub use meanings::series::{curve, series};
pub use observation::{DataContext, DataSet, Observation, RivalReading};
