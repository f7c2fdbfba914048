//! An axis with round ticks.

use crate::text::{compact, exact, round_to};

/// The range of one axis of a chart, linear or logarithmic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChartAxis {
    pub low: f64,
    pub high: f64,
    logarithmic: bool,
}

impl ChartAxis {
    /// The shortest axis that covers the finite `values`. It is logarithmic only if all are
    /// positive.
    pub fn covering(values: impl Iterator<Item = f64>, logarithmic: bool) -> Self {
        let finite = values
            .filter(|value| value.is_finite())
            .map(|value| (value, value));
        let (low, high) = finite
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let high = if high - low > 1e-9 * low.abs() + 1e-200 {
            high
        } else {
            low + low.abs().max(1.0)
        };
        Self {
            low,
            high,
            logarithmic: logarithmic && low > 0.0,
        }
    }

    /// A logarithmic axis of whole decades that covers the positive `values`. It spans at most
    /// nine.
    pub fn decades(values: impl Iterator<Item = f64>) -> Self {
        let powers = Self::covering(values.filter(|&value| value > 0.0).map(f64::log10), false);
        let top = (powers.high - 1e-9).ceil();
        let bottom = powers.low.floor().clamp(top - 9.0, top - 1.0);
        Self {
            low: 10f64.powf(bottom),
            high: 10f64.powf(top),
            logarithmic: true,
        }
    }

    /// The axis widened to round numbers, so that it seldom changes as data arrive.
    pub fn rounded(self) -> Self {
        let step = self.step(6);
        Self {
            low: (self.low / step).floor() * step,
            high: (self.high / step - 1e-9).ceil() * step,
            ..self
        }
    }

    /// How far along the axis `value` lies, from 0 at the low end to 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        if self.logarithmic {
            (value / self.low).ln() / (self.high / self.low).ln()
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// The inverse of [`Self::share`].
    pub fn value(&self, share: f64) -> f64 {
        if self.logarithmic {
            self.low * (self.high / self.low).powf(share)
        } else {
            self.low + share * (self.high - self.low)
        }
    }

    /// The smallest round step that cuts the axis into at most `most` parts.
    pub fn step(&self, most: usize) -> f64 {
        let least = (self.high - self.low) / most.max(1) as f64;
        let power = 10f64.powf(least.log10().floor());
        power
            * [1.0, 2.0, 5.0]
                .into_iter()
                .find(|step| step * power >= least * (1.0 - 1e-9))
                .unwrap_or(10.0)
    }

    /// At most about `most` ticks at round values, each with its label.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let decades = self.logarithmic && self.high >= 10.0 * self.low;
        let scale = if decades {
            Self {
                low: self.low.log10(),
                high: self.high.log10(),
                logarithmic: false,
            }
        } else {
            *self
        };
        let step = if decades {
            scale.step(most).max(1.0)
        } else {
            scale.step(most)
        };
        let steps =
            (scale.low / step - 1e-9).ceil() as i64..=(scale.high / step + 1e-9).floor() as i64;
        let values = steps.map(|at| {
            round_to(
                if decades {
                    10f64.powf(at as f64 * step)
                } else {
                    at as f64 * step
                },
                12,
            )
        });
        // All labels share one suffix, such as k or M, unless the axis spans decades.
        let largest = self.high.abs().max(self.low.abs());
        let units = [(1e12_f64, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
        let label = |value: f64| {
            let reference = if decades { value } else { largest };
            match units
                .into_iter()
                .find(|(size, _)| reference >= size.max(1e4))
            {
                Some((size, suffix)) if value != 0.0 => {
                    format!("{}{suffix}", exact(round_to(value / size, 9)))
                }
                _ => compact(value, 7),
            }
        };
        values.map(|value| (value, label(value))).collect()
    }
}
