//! Partial rank correlations and Sobol indices, from a table of points and their outcomes.

use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::analysis::RunningMoments;
use crate::analysis::quantiles::QuantileSketch;
use crate::analysis::statistics::{ranks, student_t};

const RESAMPLES: usize = 400;

/// A figure with its 95% interval.
#[derive(Clone, Copy, Debug)]
pub struct IntervalEstimate {
    pub value: f64,
    pub interval: [f64; 2],
}

/// The partial rank correlation of each of the first `paths` columns with the last, given the
/// others. The interval is Fisher's, with its variance raised by the usual 6% for ranks.
pub fn partial_rank_correlations(table: &[Vec<f64>], paths: usize) -> Vec<IntervalEstimate> {
    let mut standard = DMatrix::zeros(table.len(), paths + 1);
    for (column, mut slot) in standard.column_iter_mut().enumerate() {
        let ranks = ranks(&table.iter().map(|row| row[column]).collect::<Vec<_>>());
        slot.copy_from_slice(&ranks);
        slot.add_scalar_mut(-(table.len() as f64 - 1.0) / 2.0);
        slot.normalize_mut();
    }
    // The ridge keeps an outcome that follows one path perfectly from making this singular.
    let inverse = (standard.tr_mul(&standard) + DMatrix::identity(paths + 1, paths + 1) * 1e-12)
        .try_inverse();
    let reach =
        student_t(0.95, f64::INFINITY) * (1.06 / (table.len() as f64 - 2.0 - paths as f64)).sqrt();
    let correlation = |path: usize| {
        let value = inverse.as_ref().map_or(f64::NAN, |inverse| {
            -inverse[(path, paths)] / (inverse[(path, path)] * inverse[(paths, paths)]).sqrt()
        });
        IntervalEstimate {
            value,
            interval: [-reach, reach].map(|side| (value.clamp(-1.0, 1.0).atanh() + side).tanh()),
        }
    };
    (0..paths).map(correlation).collect()
}

/// The first-order and the total index, with intervals from resampling the points.
pub fn sobol_indices(rows: &[&[f64]], path: usize) -> [IntervalEstimate; 2] {
    let estimate = |rows: &[&[f64]]| {
        let outcome: RunningMoments = rows.iter().flat_map(|row| [row[0], row[1]]).collect();
        let scale = outcome.sd().powi(2) * rows.len() as f64;
        let first: f64 = rows
            .iter()
            .map(|row| (row[1] - outcome.mean()) * (row[2 + path] - row[0]))
            .sum();
        let total: f64 = rows
            .iter()
            .map(|row| (row[2 + path] - row[0]).powi(2) / 2.0)
            .sum();
        [first / scale, total / scale]
    };
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(path as u64);
    let mut sketches = [(); 2].map(|()| QuantileSketch::new(usize::MAX));
    for _ in 0..RESAMPLES {
        let resampled: Vec<&[f64]> = rows
            .iter()
            .map(|_| rows[generator.random_range(0..rows.len())])
            .collect();
        for (sketch, index) in sketches.iter_mut().zip(estimate(&resampled)) {
            sketch.add(index);
        }
    }
    let values = estimate(rows);
    [0, 1].map(|order| IntervalEstimate {
        value: values[order] + 0.0,
        interval: sketches[order].quantiles([0.025, 0.975]),
    })
}
