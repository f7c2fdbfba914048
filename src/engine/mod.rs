//! Advancing a model through time: exactly, by leaps, or as its mean field.

mod exact;
mod leap;
mod mean_field;
mod plan;
mod simulation;
mod stream;

pub use plan::Plan;
pub use simulation::Simulation;
pub use stream::STREAM_VERSION;

/// How much an engine may do before it must return. Stopping early never changes the run.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// In units of about one exact event's cost.
    pub work: i64,
    /// Exact events, or steps of the other methods.
    pub steps: u64,
}

impl Budget {
    /// A few milliseconds' worth.
    pub const SLICE: Self = Self {
        work: 100_000,
        steps: u64::MAX,
    };

    fn is_spent(self) -> bool {
        self.work <= 0 || self.steps == 0
    }
}
