//! The linear approximation to a simulator, which makes most refits cost a single solve.

use super::search::{FitPoint, Objective};
use super::simulator::{Prediction, Simulator};
use crate::analysis::JobControl;

/// The approximation is trusted if it errs by less than this share of the change that it predicts.
const TRUSTED: f64 = 0.03;

/// A simulator's prediction at one point, and its derivatives there.
pub struct Tangent {
    values: Vec<f64>,
    prediction: Prediction,
    /// For each free path, how much the prediction changes for each unit of it.
    slopes: Vec<Prediction>,
}

/// The estimate from one replicate of the data.
pub struct Refit {
    pub values: Vec<f64>,
    /// Whether the tangent held all the way to it.
    pub is_linear: bool,
}

impl Tangent {
    pub fn at(objective: Objective<'_>, point: &FitPoint) -> Option<Self> {
        let mut slopes = Vec::new();
        for (index, free) in objective.paths().iter().enumerate() {
            let place = free.place(point.values[index]);
            let mut values = point.values.clone();
            values[index] = free.at_place(place + if place < 0.5 { 1e-5 } else { -1e-5 });
            let step = values[index] - point.values[index];
            let mut slope = objective.simulator.predict(&values, objective.control)?;
            for (slope, base) in slope.numbers_mut().zip(point.prediction.numbers()) {
                *slope = (*slope - base) / step;
            }
            slopes.push(slope);
        }
        Some(Self {
            values: point.values.clone(),
            prediction: point.prediction.clone(),
            slopes,
        })
    }

    /// The optimum of `objective` near this point. It is found on the tangent and checked by one
    /// solve, or else by a full descent if the model bends too much on the way.
    pub fn refit(&self, objective: Objective<'_>) -> Refit {
        let by_descent = |start| Refit {
            values: objective.descend(start, &[]).values,
            is_linear: false,
        };
        let start = objective.point_with(self.values.clone(), self.prediction.clone());
        let guess = self.descend(objective, start.clone());
        let Some(solved) = objective.point_at(guess.values.clone()) else {
            return by_descent(start);
        };
        let residuals =
            |at: &FitPoint| objective.likelihood.residuals(&at.prediction, &guess.sizes);
        let distance_from_guess = |point: &FitPoint| {
            let both = residuals(point).into_iter().zip(residuals(&guess));
            both.map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
        };
        if distance_from_guess(&solved) < TRUSTED * distance_from_guess(&start) {
            let moved = Self {
                values: solved.values.clone(),
                prediction: solved.prediction.clone(),
                slopes: self.slopes.clone(),
            };
            return Refit {
                values: moved.descend(objective, solved).values,
                is_linear: true,
            };
        }
        by_descent(if solved.cost < start.cost {
            solved
        } else {
            start
        })
    }

    fn descend(&self, objective: Objective<'_>, start: FitPoint) -> FitPoint {
        let linear = Objective {
            simulator: self,
            // These steps cost no solves, so they can be taken further.
            tolerance: objective.tolerance / 100.0,
            ..objective
        };
        linear.descend(start, &[])
    }
}

impl Simulator for Tangent {
    fn predict(&self, values: &[f64], _: JobControl<'_>) -> Option<Prediction> {
        let mut prediction = self.prediction.clone();
        for ((value, origin), slopes) in values.iter().zip(&self.values).zip(&self.slopes) {
            for (number, slope) in prediction.numbers_mut().zip(slopes.numbers()) {
                *number += slope * (value - origin);
            }
        }
        let is_finite = prediction.numbers().all(f64::is_finite);
        is_finite.then_some(prediction)
    }
}
