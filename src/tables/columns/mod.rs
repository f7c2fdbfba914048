//! Columns, each read as a whole: its heading and all of its cells decide what it is.

mod body;
mod calendar;
mod labels;
mod numbers;

pub use body::{Column, HeadedRows, RAGGED, TableBody};
pub use calendar::Calendar;
pub use labels::{GroupNames, split_sex};
pub use numbers::NumberReader;
