//! Means, spreads and intervals.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::quantiles::QuantileSketch;
use crate::text::round_to;

/// The shares at which quantiles are reported, with their column names.
pub const QUANTILES: [(&str, f64); 5] = [
    ("q05", 0.05),
    ("q25", 0.25),
    ("q50", 0.5),
    ("q75", 0.75),
    ("q95", 0.95),
];

/// The shares of the two ends of a central 95% interval, with the median between them.
pub const CENTRAL_95: [f64; 3] = [0.025, 0.5, 0.975];

/// One quantity over the runs of an ensemble. A figure that is undefined is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The mean.
    pub mean: f64,
    /// The sample standard deviation.
    pub sd: f64,
    /// The 5%, 25%, 50%, 75% and 95% quantiles, interpolated as R and numpy do by default.
    pub quantiles: [f64; 5],
}

impl Summary {
    pub(crate) fn new(moments: &RunningMoments, sketch: &QuantileSketch) -> Self {
        Self {
            mean: moments.mean(),
            sd: moments.sd(),
            quantiles: sketch.quantiles(QUANTILES.map(|(_, share)| share)),
        }
    }

    /// The figures for output, without their last digits, which are only rounding error.
    pub(crate) fn values(&self) -> impl Iterator<Item = f64> + use<> {
        [self.mean, self.sd]
            .into_iter()
            .chain(self.quantiles)
            .map(|value| round_to(value, 13))
    }
}

/// A running mean and variance, by Welford's method. NaN is skipped.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunningMoments {
    pub count: f64,
    mean: f64,
    squares: f64,
}

impl RunningMoments {
    pub fn add(&mut self, value: f64) {
        if !value.is_nan() {
            self.count += 1.0;
            let step = value - self.mean;
            self.mean += step / self.count;
            self.squares += step * (value - self.mean);
        }
    }

    pub fn mean(&self) -> f64 {
        if self.count > 0.0 {
            self.mean
        } else {
            f64::NAN
        }
    }

    pub fn sd(&self) -> f64 {
        if self.count > 1.0 {
            (self.squares / (self.count - 1.0)).sqrt()
        } else {
            f64::NAN
        }
    }
}

impl FromIterator<f64> for RunningMoments {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|value| moments.add(value));
        moments
    }
}

/// The paired t interval, at the confidence `level`, for the second of each pair less the first.
///
/// Runs of like setups are mostly identical, and a few of them may all be. So the variance allows
/// for one more pair that went separate ways.
pub fn difference_interval(pairs: &[[f64; 2]], level: f64) -> [f64; 2] {
    let differences: RunningMoments = pairs.iter().map(|[a, b]| b - a).collect();
    let [a, b] = [0, 1].map(|side| {
        pairs
            .iter()
            .map(|pair| pair[side])
            .collect::<RunningMoments>()
            .sd()
    });
    let variance = differences.sd().powi(2) + (a * a + b * b) / differences.count;
    let reach = student_t(level, differences.count - 1.0) * (variance / differences.count).sqrt();
    [-reach, reach].map(|side| differences.mean() + side)
}

/// As [`difference_interval`], for outcomes of 0 or 1. This is Bonett and Price's interval, which
/// keeps its coverage when the shares are near 0 or 1.
pub fn share_difference_interval(pairs: &[[f64; 2]], level: f64) -> [f64; 2] {
    let count = pairs.len() as f64 + 2.0;
    let [up, down] = [[0.0, 1.0], [1.0, 0.0]]
        .map(|kind| (pairs.iter().filter(|&&pair| pair == kind).count() + 1) as f64 / count);
    let reach =
        student_t(level, f64::INFINITY) * ((up + down - (up - down).powi(2)) / count).sqrt();
    [-reach, reach].map(|side| (up - down + side).clamp(-1.0, 1.0))
}

/// How many standard errors a two-sided interval at the confidence `level` reaches to each side.
/// NaN with less than one degree of freedom.
pub fn student_t(level: f64, freedom: f64) -> f64 {
    /// Above this many degrees of freedom the beta function loses digits, and the first term of
    /// Fisher's series is more accurate.
    const MANY: f64 = 10_000.0;
    let share = f64::midpoint(1.0, level);
    if freedom < 1.0 {
        f64::NAN
    } else if freedom > MANY {
        let z = Normal::standard().inverse_cdf(share);
        z + z * (z * z + 1.0) / (4.0 * freedom)
    } else {
        StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |t| t.inverse_cdf(share))
    }
}

/// The quantiles of some values, interpolated as R and numpy do by default. NaN is skipped.
pub fn quantiles_of<const N: usize>(
    values: impl IntoIterator<Item = f64>,
    shares: [f64; N],
) -> [f64; N] {
    let mut sketch = QuantileSketch::new(usize::MAX);
    values.into_iter().for_each(|value| sketch.add(value));
    sketch.quantiles(shares)
}

/// The rank of each value, counted from 0. Ties share their mean rank.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let rank = |&value: &f64| {
        (sorted.partition_point(|&other| other < value)
            + sorted.partition_point(|&other| other <= value)
            - 1) as f64
            / 2.0
    };
    values.iter().map(rank).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn students_t_matches_the_printed_tables() {
        for (freedom, point) in [
            (1.0, 12.7062),
            (2.0, 4.3027),
            (10.0, 2.2281),
            (100.0, 1.9840),
            (f64::INFINITY, 1.96),
        ] {
            assert!((student_t(0.95, freedom) - point).abs() < 1e-4, "{freedom}");
        }
        for (freedom, point) in [
            (1.0, 636.619),
            (2.0, 31.599),
            (1000.0, 3.300),
            (9999.0, 3.2915),
            (1e8, 3.2905),
        ] {
            assert!(
                (student_t(0.999, freedom) - point).abs() < 1e-3,
                "{freedom}"
            );
        }
    }

    #[test]
    fn the_paired_interval_is_a_little_wider_than_students_on_his_sleep_data() {
        let a = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        let b = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        let [low, high] = difference_interval(
            &a.into_iter().zip(b).map(Into::into).collect::<Vec<_>>(),
            0.95,
        );
        // The differences have a mean of 1.58 and a variance of 1.51289; the sides', 3.20056 and 4.009.
        let reach = 2.26216 * ((1.51289 + 0.720_956) / 10.0_f64).sqrt();
        assert!(
            (low - 1.58 + reach).abs() < 1e-4 && (high - 1.58 - reach).abs() < 1e-4,
            "{low} to {high}"
        );
    }

    #[test]
    fn runs_that_all_agree_still_leave_room_for_a_difference() {
        let [low, high] = share_difference_interval(&[[0.0; 2]; 98], 0.95);
        assert!((high - 1.96 * (0.02 / 100.0_f64).sqrt()).abs() < 1e-5 && low == -high);
        assert!(difference_interval(&[[1.0; 2], [2.0; 2], [4.0; 2]], 0.95)[1] > 1.0);
    }
}
