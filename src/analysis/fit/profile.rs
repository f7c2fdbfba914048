//! Profile-likelihood intervals, and which paths the data cannot tell apart.
//!
//! These take the mean field for the epidemic itself, and allow only for errors of measurement.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::search::{FitPoint, Objective};
use crate::analysis::statistics::student_t;

/// A direction in which the fit changes by less than this share of its usual is not determined.
const FLAT: f64 = 2e-3;
/// Degrees of freedom below which an estimated sd is too rough for the χ² point.
const FEW_TO_SPARE: f64 = 10.0;

/// How the residuals change with each path's place on its scale, near the estimate.
pub struct ResidualSlopes {
    slopes: DMatrix<f64>,
}

impl ResidualSlopes {
    pub fn at(objective: Objective<'_>, best: &FitPoint) -> Option<Self> {
        let base = DVector::from(objective.residuals(&best.prediction, &best.scatter));
        let mut columns = Vec::new();
        for (index, free) in objective.predictor.frees.iter().enumerate() {
            let place = free.place(best.values[index]);
            let nudge = if place < 0.5 { 1e-5 } else { -1e-5 };
            let mut values = best.values.clone();
            values[index] = free.at_place(place + nudge);
            let prediction = objective.predictor.predict(&values, objective.control)?;
            columns.push(
                (DVector::from(objective.residuals(&prediction, &best.scatter)) - &base) / nudge,
            );
        }
        Some(Self {
            slopes: DMatrix::from_columns(&columns),
        })
    }

    /// Sets of paths that can change together with next to no change in the fit. A set of one is a
    /// path of which the data say nothing.
    pub fn undetermined(&self) -> Vec<Vec<usize>> {
        let paths = self.slopes.ncols();
        let (idle, active): (Vec<usize>, Vec<usize>) =
            (0..paths).partition(|&path| self.slopes.column(path).norm() < 1e-2);
        let mut sets: Vec<Vec<usize>> = idle.into_iter().map(|path| vec![path]).collect();
        if active.len() < 2 {
            return sets;
        }
        let scaled = DMatrix::from_columns(
            &active
                .iter()
                .map(|&path| self.slopes.column(path).normalize())
                .collect::<Vec<_>>(),
        );
        let directions = scaled.tr_mul(&scaled).symmetric_eigen();
        for (size, direction) in directions
            .eigenvalues
            .iter()
            .zip(directions.eigenvectors.column_iter())
        {
            if *size < FLAT * FLAT {
                sets.push(
                    active
                        .iter()
                        .zip(direction.iter())
                        .filter(|(_, part)| part.abs() > 0.1)
                        .map(|(&path, _)| path)
                        .collect(),
                );
            }
        }
        sets
    }

    /// The standard error of a path's place, if the others were known. The profile's is larger.
    fn least_error(&self, path: usize) -> f64 {
        1.0 / self.slopes.column(path).norm().max(10.0)
    }
}

/// The rise in cost at the ends of a 95% interval: the usual χ² point. That is much too small where
/// the size of the errors is estimated from a few data, so there it is what gives the t interval of
/// a linear model.
fn allowed_rise(objective: Objective<'_>) -> f64 {
    let unknown = objective
        .data
        .iter()
        .filter(|measured| measured.has_unknown_sd())
        .count() as f64;
    let freedom = unknown - objective.predictor.frees.len() as f64;
    if !(1.0..FEW_TO_SPARE).contains(&freedom) {
        return student_t(0.95, f64::INFINITY).powi(2);
    }
    unknown * (student_t(0.95, freedom).powi(2) / freedom).ln_1p()
}

/// `None` if it was cancelled.
pub fn intervals(
    objective: Objective<'_>,
    best: &FitPoint,
    curvature: &ResidualSlopes,
) -> Option<Vec<[f64; 2]>> {
    let ends: Vec<f64> = (0..2 * best.values.len())
        .into_par_iter()
        .map(|end| profile_end(objective, best, end / 2, end % 2, curvature))
        .collect();
    (!(objective.control.cancelled)()).then(|| ends.as_chunks().0.to_vec())
}

/// The low or the high end for one path. The root of the rise is nearly straight in the distance
/// from the estimate, so a few secants find where it is enough.
fn profile_end(
    objective: Objective<'_>,
    best: &FitPoint,
    path: usize,
    side: usize,
    curvature: &ResidualSlopes,
) -> f64 {
    let free = &objective.predictor.frees[path];
    let wanted = allowed_rise(objective).sqrt();
    let centre = free.place(best.values[path]);
    let (way, room) = if side == 0 {
        (-1.0, centre)
    } else {
        (1.0, 1.0 - centre)
    };
    let mut inside = (0.0, 0.0, best.values.clone());
    let mut outside: Option<(f64, f64)> = None;
    let mut distance = (wanted * curvature.least_error(path)).min(room);
    for _ in 0..40 {
        let mut values = inside.2.clone();
        values[path] = free.at_place(centre + way * distance);
        let trial = objective
            .trial(values)
            .map(|trial| objective.descend(trial, Some(path)));
        let root = trial.as_ref().map_or(2.0 * wanted, |trial| {
            (trial.cost - best.cost).max(0.0).sqrt()
        });
        match trial {
            _ if (root - wanted).abs() < 2e-3 || (objective.control.cancelled)() => break,
            Some(_) if root < wanted && distance == room => return free.bounds[side],
            Some(trial) if root < wanted => inside = (distance, root, trial.values),
            _ => outside = Some((distance, root)),
        }
        let (near, near_root, _) = inside;
        distance = match outside {
            Some((far, far_root)) => {
                near + (far - near)
                    * ((wanted - near_root) / (far_root - near_root)).clamp(0.02, 0.98)
            }
            None => (near * (wanted / near_root).min(3.0)).min(room),
        };
    }
    free.at_place(centre + way * distance)
}
