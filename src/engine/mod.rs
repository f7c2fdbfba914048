//! Advancing a model through time: exactly, by leaps, or as its mean field.
//!
//! A run depends only on its scenario, seed and number. No engine looks at when it will next be
//! read, stopped or edited.

mod chance;
mod compiled;
mod editing;
mod exact;
mod leap;
mod ledger;
mod mean_field;
mod method;
mod moment;
mod network;
mod people;
mod phase;
mod plan;
mod settle;
mod simulation;
mod start;
mod stream;
mod tuning;
mod window;

pub use moment::Moment;
pub use people::{History, HistoryRecord, PersonEvent, PersonNumber};
pub use plan::Plan;
pub use settle::{SteadyState, settle};
pub use simulation::{LeapNoise, Simulation};
pub use stream::digest;

/// How much an engine may do before it must return. Stopping early never changes the run.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// In units of about one exact event's cost.
    pub work: i64,
    /// Exact events, or steps of the other methods.
    pub steps: u64,
}

impl Budget {
    /// A few milliseconds of work, after which a caller can check whether it should stop.
    pub const SLICE: Self = Self {
        work: 100_000,
        steps: u64::MAX,
    };

    fn is_spent(self) -> bool {
        self.work <= 0 || self.steps == 0
    }
}

/// How a run goes on from the present moment. A search for a first passage asks this, so as not to
/// step over a crossing.
#[derive(Clone, Copy, Debug)]
pub enum Lookahead {
    /// The run goes one exact event at a time, for at least this many events.
    Events(u64),
    /// The run's course up to `end` is already decided, as within a leap or a solver's step, and
    /// can be read without advancing.
    Stretch { end: f64 },
}
