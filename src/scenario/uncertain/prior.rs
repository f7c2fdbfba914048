//! The distribution of one uncertain value, from the two numbers that a paper would print for it.

use std::f64::consts::{PI, SQRT_2};
use std::fmt;

use statrs::function::beta::{checked_beta_reg, checked_ln_beta};
use statrs::function::erf::erfc_inv;

use crate::scenario::{Problem, ValueRange};
use crate::text::{exact, rounded};

/// The share of a distribution that lies below, and above, its central 95%.
const TAIL: f64 = 0.025;
/// Shares stay this far from 0 and 1, where a normal quantile would be infinite.
const LEAST_SHARE: f64 = 1e-15;
/// A beta distribution that lies this many sds from both 0 and 1 is normal for all purposes, and
/// too sharp for the incomplete beta function.
const NORMAL_BETA: f64 = 50.0;

/// The share of a standard normal distribution that lies below `score`.
pub fn normal_share(score: f64) -> f64 {
    libm::erfc(-score / SQRT_2) / 2.0
}

/// The inverse of [`normal_share`].
pub fn normal_score(share: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE))
}

/// The log of the standard normal density.
pub fn ln_normal_density(score: f64) -> f64 {
    -f64::midpoint(score * score, (2.0 * PI).ln())
}

/// The name that a scenario gives a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PriorShape {
    Uniform,
    LogUniform,
    Normal,
    LogNormal,
    Beta,
}

impl PriorShape {
    pub const ALL: [Self; 5] = [
        Self::Uniform,
        Self::LogUniform,
        Self::Normal,
        Self::LogNormal,
        Self::Beta,
    ];

    pub fn name(self) -> &'static str {
        ["Uniform", "LogUniform", "Normal", "LogNormal", "Beta"][self as usize]
    }

    pub fn is_logarithmic(self) -> bool {
        matches!(self, Self::LogUniform | Self::LogNormal)
    }

    /// Whether `low` and `high` are its very ends, and not those of its central 95%.
    pub fn is_bounded(self) -> bool {
        matches!(self, Self::Uniform | Self::LogUniform)
    }
}

/// The distribution of a value, or of its logarithm, before it is cut to the path's limits.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Law {
    Even { from: f64, width: f64 },
    Normal { mean: f64, sd: f64 },
    Beta { a: f64, b: f64 },
}

/// The point between `low` and `high` at which `is_below` stops holding, by bisection.
fn crossing(mut low: f64, mut high: f64, is_below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..50 {
        let middle = f64::midpoint(low, high);
        if is_below(middle) {
            low = middle
        } else {
            high = middle
        }
    }
    f64::midpoint(low, high)
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

impl Law {
    fn normal_between([low, high]: [f64; 2]) -> Self {
        Self::Normal {
            mean: f64::midpoint(low, high),
            sd: (high - low) / (-2.0 * normal_score(TAIL)),
        }
    }

    /// The beta distribution with this central 95%. For any a + b, one mean puts the right share
    /// below `low`; and the share above `high` then falls as a + b grows.
    fn beta_between([low, high]: [f64; 2]) -> Self {
        let sd = (high - low) / 4.0;
        if low.min(1.0 - high) > NORMAL_BETA * sd {
            return Self::normal_between([low, high]);
        }
        let law = |total: f64, log_odds: f64| Self::Beta {
            a: total * logistic(log_odds),
            b: total * logistic(-log_odds),
        };
        let meeting_low = |total: f64| {
            law(
                total,
                crossing(-30.0, 30.0, |log_odds| {
                    law(total, log_odds).share(low) > TAIL
                }),
            )
        };
        // Four times the a + b that a normal distribution of this width would have.
        let most = 4.0 * high * (1.0 - low) / (sd * sd);
        meeting_low(
            crossing(-6.0, most.ln(), |log| {
                meeting_low(log.exp()).share(high) < 1.0 - TAIL
            })
            .exp(),
        )
    }

    fn share(self, x: f64) -> f64 {
        match self {
            Self::Even { from, width } => ((x - from) / width).clamp(0.0, 1.0),
            Self::Normal { mean, sd } => normal_share((x - mean) / sd),
            Self::Beta { a, b } => checked_beta_reg(a, b, x.clamp(0.0, 1.0)).unwrap_or(f64::NAN),
        }
    }

    fn quantile(self, share: f64) -> f64 {
        match self {
            Self::Even { from, width } => from + share * width,
            Self::Normal { mean, sd } => mean + sd * normal_score(share),
            Self::Beta { .. } => logistic(crossing(-60.0, 36.0, |log_odds| {
                self.share(logistic(log_odds)) < share
            })),
        }
    }

    fn ln_density(self, x: f64) -> f64 {
        match self {
            Self::Even { width, .. } => -width.ln(),
            Self::Normal { mean, sd } => ln_normal_density((x - mean) / sd) - sd.ln(),
            Self::Beta { a, b } => {
                (a - 1.0) * x.ln() + (b - 1.0) * (-x).ln_1p()
                    - checked_ln_beta(a, b).unwrap_or(f64::NAN)
            }
        }
    }
}

/// What is believed of one value before any data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prior {
    pub shape: PriorShape,
    /// `low` and `high`, as they were written.
    pub ends: [f64; 2],
    law: Law,
    /// The least and the most that the path may be.
    limits: [f64; 2],
    /// The shares of `law` that lie below each of the limits.
    kept: [f64; 2],
    /// Whether it is over whole numbers, each of which stands for the values that round to it.
    pub is_whole: bool,
}

impl Prior {
    /// The prior of `path`, whose values must lie in `range`.
    pub fn new(
        path: &str,
        shape: PriorShape,
        ends: [f64; 2],
        range: ValueRange,
    ) -> Result<Self, Problem> {
        check_ends(path, shape, ends, range)?;
        let is_whole = range.is_whole() && ends.iter().all(|end| end.fract() == 0.0);
        // The half on each side lets the two ends be drawn as often as the numbers between them.
        let margin = if is_whole && shape.is_bounded() {
            0.5
        } else {
            0.0
        };
        let scaled = |value: f64| {
            if shape.is_logarithmic() {
                value.max(0.0).ln()
            } else {
                value
            }
        };
        let [low, high] = [ends[0] - margin, ends[1] + margin].map(scaled);
        let law = match shape {
            PriorShape::Uniform | PriorShape::LogUniform => Law::Even {
                from: low,
                width: high - low,
            },
            PriorShape::Normal | PriorShape::LogNormal => Law::normal_between([low, high]),
            PriorShape::Beta => Law::beta_between(ends),
        };
        let (least, most) = range.bounds();
        let kept = [least - margin, most + margin].map(|limit| law.share(scaled(limit)));
        let limits = if shape.is_bounded() {
            ends
        } else {
            [least, most]
        };
        Ok(Self {
            shape,
            ends,
            law,
            limits,
            kept,
            is_whole,
        })
    }

    fn scaled(&self, value: f64) -> f64 {
        if self.shape.is_logarithmic() {
            value.max(0.0).ln()
        } else {
            value
        }
    }

    /// The value that has `share` of the prior below it, before any rounding.
    pub fn quantile(&self, share: f64) -> f64 {
        let x = self
            .law
            .quantile(self.kept[0] + share * (self.kept[1] - self.kept[0]));
        if self.shape.is_logarithmic() {
            x.exp()
        } else {
            x
        }
    }

    /// A quantile as the path may take it: within its limits, and whole if it must be.
    pub fn allowed(&self, value: f64) -> f64 {
        let value = if self.is_whole { value.round() } else { value };
        value.clamp(self.limits[0], self.limits[1])
    }

    /// The share of the prior that lies below `value`.
    pub fn share(&self, value: f64) -> f64 {
        let share =
            (self.law.share(self.scaled(value)) - self.kept[0]) / (self.kept[1] - self.kept[0]);
        share.clamp(0.0, 1.0)
    }

    /// The log of the density at a `value` that the prior can give.
    pub fn ln_density(&self, value: f64) -> f64 {
        let stretch = if self.shape.is_logarithmic() {
            value.ln()
        } else {
            0.0
        };
        self.law.ln_density(self.scaled(value)) - stretch - (self.kept[1] - self.kept[0]).ln()
    }

    pub fn in_words(&self) -> String {
        let [low, high] = self.ends.map(|end| rounded(end, 3));
        match self.shape {
            PriorShape::Uniform => format!("uniform from {low} to {high}"),
            PriorShape::LogUniform => format!("log-uniform from {low} to {high}"),
            PriorShape::Normal => format!("normal, 95% from {low} to {high}"),
            PriorShape::LogNormal => format!("log-normal, 95% from {low} to {high}"),
            PriorShape::Beta => format!("beta, 95% from {low} to {high}"),
        }
    }
}

/// The prior in RON.
impl fmt::Display for Prior {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = self.ends.map(exact);
        write!(f, "{}(low: {low}, high: {high})", self.shape.name())
    }
}

fn check_ends(
    path: &str,
    shape: PriorShape,
    [low, high]: [f64; 2],
    range: ValueRange,
) -> Result<(), Problem> {
    let wrong =
        |cause: &str, fix: &str| Err(Problem::new(format!("the range of `{path}` {cause}"), fix));
    if !low.is_finite() || !high.is_finite() {
        return wrong("has an end that is not finite", "give two numbers");
    }
    for (name, end) in [("low", low), ("high", high)] {
        if let Some((cause, fix)) = range.fault_of_formula(end) {
            return wrong(&format!("is outside its limits: `{name}` {cause}"), &fix);
        }
    }
    if high - low <= 1e-12 * high.abs() {
        wrong(
            "has no width, or runs backwards",
            "give a `low` below `high`, or take a value that is known out of `uncertain`",
        )
    } else if shape.is_logarithmic() && low <= 0.0 {
        wrong(
            &format!("starts at {}, which has no logarithm", exact(low)),
            "give a `low` above 0, or use Uniform",
        )
    } else if shape == PriorShape::Beta && (low <= 0.0 || high >= 1.0) {
        wrong(
            "cannot be the central 95% of a Beta",
            "give ends strictly between 0 and 1, or use Uniform",
        )
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn prior(shape: PriorShape, ends: [f64; 2], range: ValueRange) -> Prior {
        Prior::new("p", shape, ends, range).unwrap()
    }

    #[test]
    fn the_ends_are_the_whole_range_or_its_central_95_percent() {
        for shape in PriorShape::ALL {
            for ends in [[0.2, 0.6], [1e-4, 3e-3], [0.499, 0.501], [0.02, 0.99]] {
                let prior = prior(shape, ends, ValueRange::Signed);
                let shares = if shape.is_bounded() {
                    [0.0, 1.0]
                } else {
                    [0.025, 0.975]
                };
                for (share, end) in shares.into_iter().zip(ends) {
                    assert!((prior.quantile(share) / end - 1.0).abs() < 1e-5, "{prior}");
                }
                let middle = prior.quantile(0.4);
                let step = 1e-4 * (middle - ends[0]);
                let slope =
                    (prior.share(middle + step) - prior.share(middle - step)) / (2.0 * step);
                assert!(
                    (slope.ln() - prior.ln_density(middle)).abs() < 1e-3,
                    "{prior}"
                );
            }
        }
    }

    #[test]
    fn a_beta_is_found_from_its_printed_interval() {
        // Beta(2, 1) has the distribution function x².
        let found = prior(
            PriorShape::Beta,
            [0.025_f64.sqrt(), 0.975_f64.sqrt()],
            ValueRange::Probability,
        );
        assert!((found.quantile(0.25) - 0.5).abs() < 1e-6);
    }

    #[test]
    fn a_tail_past_the_limit_is_cut_off_and_not_piled_on_it() {
        // 2.5% lay below 0, so the old median has 47.5 of the remaining 97.5 below it.
        let rate = prior(PriorShape::Normal, [0.0, 2.0], ValueRange::Rate);
        assert!((rate.share(1.0) - 0.475 / 0.975).abs() < 1e-9);
        assert!(rate.quantile(0.001) > 0.0);
    }

    #[test]
    fn whole_numbers_are_equally_likely() {
        let count = prior(PriorShape::Uniform, [0.0, 2.0], ValueRange::Count);
        let drawn =
            [0.0, 0.33, 0.34, 0.66, 0.67, 1.0].map(|share| count.allowed(count.quantile(share)));
        assert_eq!(drawn, [0.0, 0.0, 1.0, 1.0, 2.0, 2.0]);
    }
}
