//! Questions that take more than one run, or none: ensembles, comparisons, sweeps and thresholds.

pub mod advice;
mod batch;
mod compare;
mod ensemble;
mod outcome;
mod passage;
mod statistics;
mod sweep;
mod tally;
mod threshold;

pub use batch::{Control, in_batches, seconds_per_run};
pub use compare::{COMPARISON_RUNS, Comparison, differences};
pub use ensemble::{Sampler, Summaries};
pub use outcome::Outcome;
pub use passage::Target;
pub use statistics::{Moments, QUANTILES, Summary};
pub use sweep::{Point, Sweep, Variation};
pub use threshold::Threshold;
