//! Columns, each read as a whole: its heading and all of its cells decide what it is.

mod calendar;
mod frame;
mod labels;
mod numbers;

pub use calendar::Calendar;
pub use frame::{Block, Column, Frame, RAGGED};
pub use labels::{Side, split_sex};
pub use numbers::Numbers;
