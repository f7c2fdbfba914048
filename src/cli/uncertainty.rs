//! Whether a command carries what its scenario does not know.
//!
//! Piped output keeps its meaning unless `--uncertain` is given. A person at a terminal, and a figure,
//! get the uncertainty whenever there is any.

use clap::Args;

use super::job::Job;
use super::{Failure, tell, warn};

use crate::scenario::Scenario;

#[derive(Args)]
pub struct UncertaintyFlags {
    /// Allow for the scenario's `uncertain` ranges and fitted draws [default: only on a terminal,
    /// and in a plot]
    #[arg(long)]
    uncertain: bool,
    /// Use the scenario's own values, even on a terminal and in a plot
    #[arg(long, conflicts_with = "uncertain")]
    pub certain: bool,
}

/// One set of runs of a command, and what is made of it.
#[derive(Clone, Copy)]
pub struct Pass {
    pub uses_draws: bool,
    pub prints: bool,
    pub plots: bool,
}

impl UncertaintyFlags {
    /// Does `work` once; or twice, if the table is to leave the uncertainty out and the plot is to have
    /// it. Says on standard error whatever the flags leave unsaid.
    pub fn each_pass(
        &self,
        job: &Job<'_>,
        scenarios: &[&Scenario],
        work: impl Fn(Pass) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let is_uncertain = scenarios.iter().any(|scenario| scenario.is_uncertain());
        let whole = |uses_draws| Pass {
            uses_draws,
            prints: true,
            plots: job.has_plot(),
        };
        if !is_uncertain || self.certain {
            if self.uncertain {
                warn(
                    "nothing is uncertain, so --uncertain changes nothing; give the scenario some \
                     ranges in `uncertain`, or fit it with --save",
                );
            }
            return work(whole(false));
        }
        if self.uncertain || job.is_for_terminal() {
            if !self.uncertain {
                tell("note: this carries the scenario's uncertainty; --certain leaves it out");
            }
            return work(whole(true));
        }
        tell("note: the scenario's uncertainty is left out of this output; --uncertain carries it");
        work(Pass {
            plots: false,
            ..whole(false)
        })?;
        if !job.has_plot() {
            return Ok(());
        }
        tell("note: the plot carries it, from runs of its own; --certain leaves it out");
        work(Pass {
            prints: false,
            ..whole(true)
        })
    }
}
