//! Joint draws for a fit that has only estimates and intervals, so that it can be carried on too.
//!
//! The draws follow a Gaussian copula. Each path has its estimate as the median and its interval as
//! the central 95%, and the paths have the correlations that the fit found.

use nalgebra::{DMatrix, DVector};

use super::Estimate;
use super::space::FreePath;
use crate::analysis::draws::sobol_share;
use crate::analysis::statistics::ranks;
use crate::scenario::uncertain::{PathDraws, normal_score};
use crate::text::round_to;

const DRAWS: u64 = 500;

/// The covariance of the normal scores of these points' ranks.
pub fn rank_covariance(points: &[Vec<f64>]) -> DMatrix<f64> {
    let scores = |axis: usize| {
        let values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        let score = |rank: f64| normal_score((rank + 0.5) / points.len() as f64);
        DVector::from_iterator(points.len(), ranks(&values).into_iter().map(score))
    };
    let scores = DMatrix::from_columns(&(0..points[0].len()).map(scores).collect::<Vec<_>>());
    scores.tr_mul(&scores) + DMatrix::identity(scores.ncols(), scores.ncols()) * 1e-9
}

/// The value of a path whose standard normal score is `score`.
fn value_at(score: f64, estimate: &Estimate, free: &FreePath) -> f64 {
    let (centre, end) = (estimate.value, estimate.interval[usize::from(score > 0.0)]);
    let along = score.abs() / normal_score(0.975);
    let value = if estimate.interval[0] > 0.0 && score < 0.0 {
        centre * (end / centre).powf(along)
    } else {
        centre + along * (end - centre)
    };
    let value = if free.is_count {
        value.round()
    } else {
        round_to(value, 6)
    };
    value.clamp(free.bounds[0], free.bounds[1])
}

/// The draws of each path. Only the correlations in `covariance` are used. There are none unless every
/// interval is finite.
pub fn joint_draws(
    paths: &[FreePath],
    estimates: &[Estimate],
    covariance: DMatrix<f64>,
    seed: u64,
) -> Vec<PathDraws> {
    let is_finite = estimates
        .iter()
        .flat_map(|it| it.interval)
        .all(f64::is_finite);
    let Some(factor) = covariance.cholesky().filter(|_| is_finite).map(|it| it.l()) else {
        return Vec::new();
    };
    let independent = DMatrix::from_fn(paths.len(), DRAWS as usize, |axis, draw| {
        normal_score(sobol_share(seed, draw as u64, axis))
    });
    let scores = &factor * independent;
    let draws_of = |(axis, (free, estimate)): (usize, (&FreePath, &Estimate))| {
        let sd = factor.row(axis).norm();
        PathDraws {
            path: free.path.clone(),
            values: scores
                .row(axis)
                .iter()
                .map(|score| value_at(score / sd, estimate, free))
                .collect(),
        }
    };
    paths
        .iter()
        .zip(estimates)
        .enumerate()
        .map(draws_of)
        .collect()
}
