//! The mathematics: who there is, how they pair, and what can happen to them.
//!
//! Nothing here reads files, draws random numbers or starts threads.

mod amount;
mod chain;
mod events;
mod layout;
mod mixing;
mod observable;
mod pairing;
mod parameters;
mod preference;
mod settled_pairs;
mod sparse;
mod state;

pub use amount::{Amount, Interval, dot};
pub use chain::{Chain, Rates};
pub use events::{Channel, Event, Rate, Step};
pub use layout::{
    Cell, Group, GroupId, Layout, Occupants, PairStatus, Person, Sex, Stage, Status, Visit,
};
pub use mixing::{Mixer, Mixing, MixingReport};
pub use observable::{OBSERVABLES, Observable};
pub use parameters::{Balance, Law, Model, Preference};
pub use settled_pairs::{SLOWEST_ENDING, settle_pairs};
pub use sparse::Pattern;
pub use state::State;

/// The most people a run may hold. Counts stay exact in an `f64` far beyond this.
pub const MAX_POPULATION: f64 = 1e12;
