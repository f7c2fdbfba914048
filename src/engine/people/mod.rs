//! Individuals: who is with whom now, and all that has happened to them.
//!
//! Two things drive a [`Population`]. A [`Witness`] follows a run of the counts without changing
//! it, and the engine in `network` runs concurrent partnerships on it directly.

mod history;
mod population;
mod witness;

pub use history::{Happening, History, Record, Serial};
pub use population::{BondId, Muster, PersonId, Population, Seat, Standing};
pub use witness::Witness;
