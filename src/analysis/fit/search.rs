//! Going downhill from one start, by the method of Levenberg and Marquardt.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, TerminationReason};
use nalgebra::storage::Owned;
use nalgebra::{DMatrix, DVector, Dyn};

use super::errors::{LikelihoodTerm, NoiseParameters};
use super::simulator::{MeanFieldSimulator, Prediction};
use crate::analysis::Control;

/// For differences, in an angle. Far above the mean field's own error, and far below any curvature.
const NUDGE: f64 = 2e-6;
/// The longest first step, in angles.
const FIRST_STEP: f64 = 0.1;
/// The residual of values for which there is no prediction.
const HOPELESS: f64 = 1e15;
/// How often the scatter is estimated again, at most.
const MOST_ROUNDS: usize = 12;

/// A model against some data.
#[derive(Clone, Copy)]
pub struct Objective<'a> {
    pub predictor: &'a MeanFieldSimulator,
    pub data: &'a [LikelihoodTerm],
    pub control: Control<'a>,
    /// A search ends once a step gains less than this share of the cost.
    pub tolerance: f64,
    /// Is shown each point that a search reaches.
    pub watch: &'a (dyn Fn(&FitPoint) + Sync),
}

#[derive(Clone, Debug)]
pub struct FitPoint {
    /// By free path.
    pub values: Vec<f64>,
    pub prediction: Prediction,
    pub scatter: NoiseParameters,
    /// Minus twice the log-likelihood, less a constant.
    pub cost: f64,
    pub has_converged: bool,
}

impl Objective<'_> {
    pub fn residuals(&self, prediction: &Prediction, scatter: &NoiseParameters) -> Vec<f64> {
        let of_data = self
            .data
            .iter()
            .zip(&prediction.levels)
            .map(|(measured, &level)| measured.residual(level, scatter));
        let of_aims = self
            .predictor
            .aims
            .iter()
            .zip(&prediction.outcomes)
            .map(|(aim, &found)| aim.miss(found));
        of_data.chain(of_aims).collect()
    }

    pub fn judged(&self, values: Vec<f64>, prediction: Prediction) -> FitPoint {
        let scatter = NoiseParameters::of(self.data, &prediction.levels);
        let of_data = self
            .data
            .iter()
            .zip(&prediction.levels)
            .map(|(measured, &level)| measured.cost(level, &scatter));
        let of_aims = self
            .predictor
            .aims
            .iter()
            .zip(&prediction.outcomes)
            .map(|(aim, &found)| aim.miss(found).powi(2));
        FitPoint {
            cost: of_data.chain(of_aims).sum(),
            values,
            prediction,
            scatter,
            has_converged: false,
        }
    }

    pub fn trial(&self, values: Vec<f64>) -> Option<FitPoint> {
        let prediction = self.predictor.predict(&values, self.control)?;
        Some(self.judged(values, prediction))
    }

    /// The best that can be reached from `start`, with the path numbered `held` kept as it is.
    pub fn descend(&self, start: FitPoint, held: Option<usize>) -> FitPoint {
        let moving: Vec<usize> = (0..start.values.len())
            .filter(|&index| Some(index) != held)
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
                || matches!(
                    report.termination,
                    TerminationReason::NoImprovementPossible(_)
                );
            let gain = best.cost - found.cost;
            let same_scatter = found.scatter.dispersion == best.scatter.dispersion
                && !self.data.iter().any(LikelihoodTerm::has_unknown_sd);
            best = FitPoint {
                has_converged: is_at_rest && (same_scatter || gain < 1e-3),
                ..found
            };
            if best.has_converged || (self.control.cancelled)() {
                break;
            }
        }
        best
    }
}

/// One search, under a fixed scatter. Its unknowns are the changes in the moving paths' angles.
struct LeastSquares<'a> {
    objective: Objective<'a>,
    moving: &'a [usize],
    origin: Vec<f64>,
    scatter: NoiseParameters,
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
            scatter: start.scatter,
            changes: DVector::zeros(moving.len()),
            residuals: objective
                .residuals(&start.prediction, &start.scatter)
                .into(),
            best: start.clone(),
        }
    }

    fn values_at(&self, changes: &DVector<f64>) -> Vec<f64> {
        let mut values = self.origin.clone();
        for (&index, change) in self.moving.iter().zip(changes) {
            let free = &self.objective.predictor.frees[index];
            values[index] = free.at_angle(free.angle(values[index]) + change);
        }
        values
    }

    fn residuals_of(&self, prediction: Option<&Prediction>) -> DVector<f64> {
        let count = self.objective.data.len() + self.objective.predictor.aims.len();
        prediction.map_or_else(
            || DVector::repeat(count, HOPELESS),
            |prediction| self.objective.residuals(prediction, &self.scatter).into(),
        )
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for LeastSquares<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, changes: &DVector<f64>) {
        self.changes.clone_from(changes);
        let trial = self.objective.trial(self.values_at(changes));
        self.residuals = self.residuals_of(trial.as_ref().map(|trial| &trial.prediction));
        if let Some(trial) = trial.filter(|trial| trial.cost < self.best.cost) {
            (self.objective.watch)(&trial);
            self.best = trial;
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
                    .predictor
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
