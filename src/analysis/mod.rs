//! Questions that take more than one run, or none: ensembles, comparisons, sweeps and thresholds.

pub mod advice;
mod batch;
mod caveats;
mod compare;
mod cost;
mod draws;
mod ensemble;
mod fit;
mod growth;
mod line_list;
mod outcome;
mod outcome_reader;
mod passage;
mod quantiles;
mod sensitivity;
mod statistics;
mod sweep;
mod sweep_review;
mod swept_path;
mod threshold;

pub use batch::{JobControl, in_batches, in_full_batches, seconds_per_run};
pub use caveats::{Caveats, Measurement};
pub use compare::{
    ComparedSide, ComparisonOptions, ComparisonReport, ComparisonRunner, GroupLikeness,
    OutcomeComparison, Precision, SideChange, SideNames, differences,
};
pub use cost::expected_events;
pub use draws::RunSource;
pub use ensemble::{Sampler, Samples, Summaries};
pub use fit::{
    DataSampler, ErrorDistribution, Estimate, FitRequest, FitResult, Fitter, IntervalMethod,
    ObservedSeries, typical_miss,
};
pub use growth::EarlyGrowth;
pub use line_list::{Case, LineList, SpreadStatistics};
pub use outcome::Outcome;
pub use outcome_reader::OutcomeReader;
pub use passage::PassageLevel;
pub use sensitivity::{MOST_SAMPLES, Sensitivity, SensitivityReport};
pub use statistics::{QUANTILES, RunningMoments, Summary, quantiles_of};
pub use sweep::{Sweep, SweepPoint};
pub use sweep_review::SweepReview;
pub use swept_path::SweptPath;
pub use threshold::Threshold;
