//! Columns, each read as a whole: its heading and all of its cells decide what it is.

mod body;
pub mod calendar;
mod labels;
mod numbers;
pub mod options;
mod scale;
pub mod times;
mod values;

pub use body::{Column, HeadedRows, RAGGED, TableBody};
pub use labels::{GroupNames, split_sex};
pub use numbers::NumberReader;
pub use scale::Scale;
pub use values::{PrintedValue, ValueColumn};
