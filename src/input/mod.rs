//! What all reading of the user's input shares: errors, limits, ranges and the decoding of files.

pub mod decode;
pub mod limits;
mod problem;
mod range;

pub use problem::{Error, Problem};
pub use range::ValueRange;
