//! Stochastic pair-formation epidemics: people form couples, break up, and pass an infection only
//! within a couple.
//!
//! Load a [`Scenario`], then make one [`Run`] or an [`Ensemble`] of them, and read observables by
//! the names that the command line uses.
//!
//! ```
//! use pairlab::{Run, Scenario};
//!
//! let mut scenario = Scenario::load("luo-set1")?;
//! scenario.set("disease.recovery", "2")?;
//! let mut run = Run::new(&scenario, 0);
//! run.advance_to(1.5)?;
//! assert!(run.observe("infected.m1")? <= run.observe("population.m1")?);
//! # Ok::<(), pairlab::Error>(())
//! ```
//!
//! A [`Comparison`] says whether two scenarios differ, and a [`Fit`] finds parameters from data.
//! [`Scenario::set_uncertain`] gives a path a prior, a [`Posterior`] learns it from data, and
//! [`Comparison::uncertain`] carries what is left into a verdict.

mod analysis;
mod api;
mod cli;
mod engine;
mod export;
mod input;
mod model;
mod playback;
mod scenario;
mod tables;
mod text;
mod tui;

pub use analysis::Summary;
pub use api::{Comparison, Ensemble, Fit, Posterior, Run};
pub use scenario::{Error, Scenario};

/// For this package's own program and benchmark. Not part of the API, and free to change.
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::main;
    pub use crate::tui::seconds_per_frame;
}
