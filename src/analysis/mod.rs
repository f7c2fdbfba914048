//! Questions that take more than one run, or none: ensembles, comparisons, sweeps and thresholds.

pub mod advice;
mod batch;
mod caveats;
mod compare;
mod ensemble;
mod outcome;
mod passage;
mod quantiles;
mod statistics;
mod sweep;
mod sweep_review;
mod threshold;

pub use batch::{Control, in_batches, seconds_per_run};
pub use caveats::{Caveats, Measurement};
pub use compare::{COMPARISON_RUNS, Comparison, differences};
pub use ensemble::{Sampler, Samples, Summaries};
pub use outcome::Outcome;
pub use passage::Target;
pub use statistics::{Moments, QUANTILES, Summary};
pub use sweep::{Point, Sweep, Variation};
pub use sweep_review::SweepReview;
pub use threshold::Threshold;
