//! Maximising the likelihood, by the method of Levenberg and Marquardt from several starts.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, TerminationReason};
use nalgebra::storage::Owned;
use nalgebra::{DMatrix, DVector, Dyn};
use rayon::prelude::*;

use super::errors::ErrorSize;
use super::likelihood::Likelihood;
use super::simulator::{Prediction, Simulator};
use super::space::{FreePath, ParameterSpace};
use crate::analysis::JobControl;

/// So many points for each path are tried all over the ranges.
const TRIED_FOR_EACH_PATH: usize = 12;
/// The search descends from this many of the best of them, and from the scenario's own values.
const FURTHER_STARTS: usize = 3;
/// The step in an angle for finite differences. It is far above the mean field's own error, and far
/// below any curvature.
const NUDGE: f64 = 2e-6;
/// The longest first step, in angles.
const FIRST_STEP: f64 = 0.1;
/// The residual of values for which there is no prediction.
const HOPELESS: f64 = 1e15;
/// Residuals whose squares sum to less than this are an exact fit.
const EXACT: f64 = 1e-12;
/// The most times that one descent estimates the sizes of the errors again.
const MOST_ROUNDS: usize = 12;

/// The function that a fit minimises: a likelihood, of what a simulator predicts.
#[derive(Clone, Copy)]
pub struct Objective<'a> {
    pub space: &'a ParameterSpace,
    pub simulator: &'a dyn Simulator,
    pub likelihood: &'a Likelihood,
    pub control: JobControl<'a>,
    /// A descent ends once a step gains less than this share of the cost.
    pub tolerance: f64,
    /// Called with each better point that a descent reaches.
    pub watch: &'a (dyn Fn(&FitPoint) + Sync),
}

/// A point of the parameter space, and how well it fits.
#[derive(Clone, Debug)]
pub struct FitPoint {
    /// One for each free path.
    pub values: Vec<f64>,
    pub prediction: Prediction,
    /// One for each datum.
    pub sizes: Vec<ErrorSize>,
    /// Minus twice the log-likelihood, less a constant.
    pub cost: f64,
    pub has_converged: bool,
}

impl<'a> Objective<'a> {
    pub fn paths(&self) -> &'a [FreePath] {
        &self.space.paths
    }

    /// The point at `values`, whose prediction is known already.
    pub fn point_with(&self, values: Vec<f64>, prediction: Prediction) -> FitPoint {
        let sizes = self.likelihood.error_sizes(&prediction.levels);
        FitPoint {
            cost: self.likelihood.cost(&prediction, &sizes),
            values,
            prediction,
            sizes,
            has_converged: false,
        }
    }

    /// `None` if the model gives no prediction there.
    pub fn point_at(&self, values: Vec<f64>) -> Option<FitPoint> {
        let prediction = self.simulator.predict(&values, self.control)?;
        Some(self.point_with(values, prediction))
    }

    pub fn residuals_at(&self, point: &FitPoint) -> Vec<f64> {
        self.likelihood.residuals(&point.prediction, &point.sizes)
    }

    /// The best of the descents from several starts. `None` if no start gives a prediction.
    pub fn search(&self) -> Option<FitPoint> {
        let space = self.space;
        let own = self.point_at(space.start());
        let mut others: Vec<FitPoint> = (0..TRIED_FOR_EACH_PATH * space.paths.len())
            .into_par_iter()
            .filter_map(|number| self.point_at(space.spread_point(number as u32)))
            .collect();
        others.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        others.truncate(FURTHER_STARTS);
        let starts: Vec<FitPoint> = own.into_iter().chain(others).collect();
        let found: Vec<FitPoint> = starts
            .into_par_iter()
            .map(|start| self.descend(start, &[]))
            .collect();
        // Of fits that are as good as each other, the one from the scenario's own values is kept.
        let better = |best: FitPoint, next: FitPoint| match next.cost < best.cost - 1e-6 {
            true => next,
            false => best,
        };
        found.into_iter().reduce(better)
    }

    /// The best fit near `optimum` in which each count is a whole number. The counts are settled in
    /// turn, each by trying the whole numbers on both sides with the other paths fitted again.
    pub fn with_whole_counts(&self, optimum: &FitPoint) -> FitPoint {
        let mut best = optimum.clone();
        let mut held = Vec::new();
        for (path, free) in self
            .paths()
            .iter()
            .enumerate()
            .filter(|(_, it)| it.is_count)
        {
            held.push(path);
            let refitted = |whole: f64| {
                let mut values = best.values.clone();
                values[path] = whole;
                Some(self.descend(self.point_at(values)?, &held))
            };
            let choices = free
                .whole_neighbours(best.values[path])
                .filter_map(refitted);
            best = choices
                .min_by(|a, b| a.cost.total_cmp(&b.cost))
                .unwrap_or(best);
        }
        best
    }

    /// The local optimum below `start`. The paths numbered in `held` keep their values.
    pub fn descend(&self, start: FitPoint, held: &[usize]) -> FitPoint {
        let moving: Vec<usize> = (0..start.values.len())
            .filter(|index| !held.contains(index))
            .collect();
        let mut best = start;
        best.has_converged = moving.is_empty();
        let search = LevenbergMarquardt::new()
            .with_ftol(self.tolerance)
            .with_xtol(1e-9)
            .with_stepbound(FIRST_STEP)
            .with_scale_diag(false)
            .with_patience(50);
        for _ in 0..MOST_ROUNDS * usize::from(!moving.is_empty()) {
            let (descent, report) = search.minimize(LeastSquares::new(*self, &best, &moving));
            let found = descent.best;
            let is_at_rest = report.termination.was_successful()
                || report.objective_function < EXACT
                || matches!(
                    report.termination,
                    TerminationReason::NoImprovementPossible(_)
                );
            let gain = best.cost - found.cost;
            let has_same_sizes = found.sizes == best.sizes;
            best = FitPoint {
                has_converged: is_at_rest && (has_same_sizes || gain < 1e-3),
                ..found
            };
            if best.has_converged || (self.control.cancelled)() {
                break;
            }
        }
        best
    }
}

/// The least-squares problem of one round, in which the sizes of the errors are fixed. Its unknowns
/// are the changes in the angles of the paths that move.
struct LeastSquares<'a> {
    objective: Objective<'a>,
    moving: &'a [usize],
    origin: Vec<f64>,
    sizes: Vec<ErrorSize>,
    changes: DVector<f64>,
    residuals: DVector<f64>,
    best: FitPoint,
}

impl<'a> LeastSquares<'a> {
    fn new(objective: Objective<'a>, start: &FitPoint, moving: &'a [usize]) -> Self {
        Self {
            objective,
            moving,
            origin: start.values.clone(),
            sizes: start.sizes.clone(),
            changes: DVector::zeros(moving.len()),
            residuals: objective
                .likelihood
                .residuals(&start.prediction, &start.sizes)
                .into(),
            best: start.clone(),
        }
    }

    fn values_at(&self, changes: &DVector<f64>) -> Vec<f64> {
        let mut values = self.origin.clone();
        for (&index, change) in self.moving.iter().zip(changes) {
            let free = &self.objective.paths()[index];
            values[index] = free.at_angle(free.angle(values[index]) + change);
        }
        values
    }

    fn residuals_of(&self, prediction: Option<&Prediction>) -> DVector<f64> {
        let count = self.objective.likelihood.len();
        prediction.map_or_else(
            || DVector::repeat(count, HOPELESS),
            |prediction| {
                self.objective
                    .likelihood
                    .residuals(prediction, &self.sizes)
                    .into()
            },
        )
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for LeastSquares<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, changes: &DVector<f64>) {
        self.changes.clone_from(changes);
        let point = self.objective.point_at(self.values_at(changes));
        self.residuals = self.residuals_of(point.as_ref().map(|point| &point.prediction));
        if let Some(point) = point.filter(|point| point.cost < self.best.cost) {
            (self.objective.watch)(&point);
            self.best = point;
        }
    }

    fn params(&self) -> DVector<f64> {
        self.changes.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        (!(self.objective.control.cancelled)()).then(|| self.residuals.clone())
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let slope = |unknown: usize| {
            [NUDGE, -NUDGE].into_iter().find_map(|nudge| {
                let mut changes = self.changes.clone();
                changes[unknown] += nudge;
                let prediction = self
                    .objective
                    .simulator
                    .predict(&self.values_at(&changes), self.objective.control)?;
                Some((self.residuals_of(Some(&prediction)) - &self.residuals) / nudge)
            })
        };
        Some(DMatrix::from_columns(
            &(0..self.moving.len())
                .map(slope)
                .collect::<Option<Vec<_>>>()?,
        ))
    }
}
