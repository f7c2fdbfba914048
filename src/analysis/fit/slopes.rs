//! The slopes of the residuals at the estimate, which show the paths that the data cannot tell apart.

use nalgebra::{DMatrix, DVector};

use super::search::{FitPoint, Objective};

/// A direction in which the fit changes by less than this share of its usual is not determined.
const FLAT: f64 = 2e-3;

/// How the residuals change with each path's place on its scale, near the estimate.
pub struct ResidualSlopes {
    slopes: DMatrix<f64>,
    /// For each path, whether its estimate is at a bound.
    is_at_bound: Vec<bool>,
}

impl ResidualSlopes {
    pub fn at(objective: Objective<'_>, best: &FitPoint) -> Option<Self> {
        let base = DVector::from(objective.residuals_at(best));
        let mut columns = Vec::new();
        for (index, free) in objective.paths().iter().enumerate() {
            let place = free.place(best.values[index]);
            let nudge = if place < 0.5 { 1e-5 } else { -1e-5 };
            let mut values = best.values.clone();
            values[index] = free.at_place(place + nudge);
            let prediction = objective.simulator.predict(&values, objective.control)?;
            columns.push(
                (DVector::from(objective.likelihood.residuals(&prediction, &best.sizes)) - &base)
                    / nudge,
            );
        }
        let paths = objective.paths().iter().zip(&best.values);
        Some(Self {
            is_at_bound: paths
                .map(|(free, &value)| free.bound_at(value).is_some())
                .collect(),
            slopes: DMatrix::from_columns(&columns),
        })
    }

    /// Sets of paths that can change together with next to no change in the fit. A set of one is a
    /// path of which the data say nothing.
    pub fn undetermined(&self) -> Vec<Vec<usize>> {
        let paths = self.slopes.ncols();
        let (idle, active): (Vec<usize>, Vec<usize>) =
            (0..paths).partition(|&path| self.slopes.column(path).norm() < 1e-2);
        // Near 0 on a logarithmic scale every path is flat, whatever the data say.
        let idle = idle.into_iter().filter(|&path| !self.is_at_bound[path]);
        let mut sets: Vec<Vec<usize>> = idle.map(|path| vec![path]).collect();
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

    /// The covariance of the paths' places, as the likelihood's curvature gives it. No place can vary by
    /// more than its whole scale.
    pub fn covariance(&self) -> Option<DMatrix<f64>> {
        let paths = self.slopes.ncols();
        (self.slopes.tr_mul(&self.slopes) + DMatrix::identity(paths, paths)).try_inverse()
    }

    /// The standard error of a path's place, if the others were known. The profile's is larger.
    pub fn least_error(&self, path: usize) -> f64 {
        1.0 / self.slopes.column(path).norm().max(10.0)
    }
}
