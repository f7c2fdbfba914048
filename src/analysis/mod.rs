//! Questions that take more than one run, or none: ensembles, comparisons, sweeps and thresholds.

pub mod advice;
mod batch;
mod caveats;
mod chronicle;
mod compare;
mod cost;
mod ensemble;
mod fit;
mod gauge;
mod growth;
mod outcome;
mod passage;
mod quantiles;
mod sensitivity;
mod statistics;
mod sweep;
mod sweep_review;
mod threshold;

pub use batch::{Control, in_batches, in_full_batches, seconds_per_run};
pub use caveats::{Caveats, Measurement};
pub use chronicle::{Chronicle, Spread};
pub use compare::{Comparison, Contest, Findings, Naming, Precision, Terms, differences};
pub use cost::expected_events;
pub use ensemble::{Sampler, Samples, Summaries};
pub use fit::{
    DataSampler, ErrorDistribution, Estimate, FitRequest, FitResult, Fitter, IntervalMethod,
    REFITS, typical_miss,
};
pub use gauge::Gauge;
pub use growth::EarlyGrowth;
pub use outcome::Outcome;
pub use passage::Target;
pub use sensitivity::{Influences, MOST_SAMPLES, Sensitivity};
pub use statistics::{Moments, QUANTILES, Summary};
pub use sweep::{Point, Sweep, Variation};
pub use sweep_review::SweepReview;
pub use threshold::Threshold;
