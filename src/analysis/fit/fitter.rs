//! The one way in to every kind of fit, and the time limit that they share.

use super::bootstrap::REFITS;
use std::time::Instant;

use super::posterior::PosteriorFitter;
use super::solve::TargetSolver;
use super::space::FreePath;
use super::{FitRequest, FitResult, LikelihoodMaximiser};
use crate::analysis::JobControl;
use crate::scenario::{Error, Problem, Scenario};
use crate::text::exact;

/// When a fit began, and how many seconds it may take.
pub struct Deadline {
    started: Instant,
    budget: f64,
}

impl Deadline {
    fn has_passed(&self) -> bool {
        self.started.elapsed().as_secs_f64() > self.budget
    }

    /// The problem of a fit that was cut short `when`, by its budget or by the user.
    pub fn stopped(&self, when: &str, or_else: &str) -> Problem {
        match self.has_passed() {
            true => Problem::new(
                format!(
                    "the budget of {} seconds ran out {when}",
                    exact(self.budget)
                ),
                format!("raise --budget, or {or_else}"),
            ),
            false => Problem::new(
                format!("the fit was stopped {when}"),
                format!("give it longer, or {or_else}"),
            ),
        }
    }
}

enum FitMethod {
    /// For free paths, where there is a mean field.
    MaximumLikelihood(Box<LikelihoodMaximiser>),
    /// For one free path and one target, where there is none.
    Solve(Box<TargetSolver>),
    /// For priors, and for any other free paths.
    Posterior(Box<PosteriorFitter>),
}

/// A fit that has been checked, and is ready to run.
pub struct Fitter {
    method: FitMethod,
    budget: Option<f64>,
}

impl Fitter {
    pub fn new(scenario: &Scenario, request: &FitRequest) -> Result<Self, Error> {
        let method = if !request.free.is_empty() && !scenario.setup.model.concurrency.is_on {
            FitMethod::MaximumLikelihood(Box::new(LikelihoodMaximiser::new(scenario, request)?))
        } else if request.free.len() == 1 && request.targets.len() == 1 && request.data.is_empty() {
            let free = FreePath::parse_all(&request.free, &scenario.setup)?.remove(0);
            let target = request.parsed_targets(scenario)?.remove(0);
            FitMethod::Solve(Box::new(TargetSolver::new(scenario, free, target)))
        } else {
            FitMethod::Posterior(Box::new(PosteriorFitter::new(scenario, request)?))
        };
        Ok(Self {
            method,
            budget: request.budget,
        })
    }

    pub fn is_posterior(&self) -> bool {
        matches!(self.method, FitMethod::Posterior(_))
    }

    /// What each tick of its progress counts, and how many there usually are if that is known.
    pub fn work(&self) -> (&'static str, Option<u64>) {
        match self.method {
            FitMethod::MaximumLikelihood(_) => ("refits", Some(REFITS)),
            FitMethod::Solve(_) => ("runs", None),
            FitMethod::Posterior(_) => ("draws", None),
        }
    }

    /// Gives `watch` the result so far, each time that it improves. If the fit is cancelled or its
    /// budget runs out, it returns the best so far, with a failure.
    ///
    /// # Errors
    /// If the model gives no numbers at all, the fit is stopped before it does, or another reading of
    /// the data fits far better.
    pub fn run(
        self,
        control: JobControl<'_>,
        watch: &(dyn Fn(&FitResult) + Sync),
    ) -> Result<FitResult, Error> {
        let deadline = Deadline {
            started: Instant::now(),
            budget: self.budget.unwrap_or(f64::INFINITY),
        };
        let control = JobControl {
            cancelled: &|| (control.cancelled)() || deadline.has_passed(),
            ..control
        };
        match self.method {
            FitMethod::MaximumLikelihood(maximiser) => maximiser.run(&deadline, control, watch),
            FitMethod::Solve(solver) => solver.run(&deadline, control),
            FitMethod::Posterior(posterior) => posterior.run(&deadline, control, watch),
        }
    }
}
