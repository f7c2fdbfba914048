//! Individuals: who is with whom now, and all that has happened to them.
//!
//! Two things drive a [`Population`]. A [`PersonTracker`] follows a run of the counts without changing
//! it, and the engine in `network` runs concurrent partnerships on it directly.

mod history;
mod population;
mod tracker;

pub use history::{History, HistoryRecord, PersonEvent, PersonNumber};
pub use population::{FiledPerson, PartnershipId, PersonId, Population};
pub use tracker::PersonTracker;
