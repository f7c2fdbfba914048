//! What a table stands for: a grid, a list of groups, couples, or data over time.

pub mod grid;
pub mod groups;
pub mod series;
pub mod shares;
