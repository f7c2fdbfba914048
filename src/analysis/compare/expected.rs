//! How the *expected* difference varies over the draws, with the chance in single runs taken out.
//!
//! The mean of a draw's few runs is its expected difference plus noise, whose size those runs show.
//! A regression on the uncertain values finds the smooth part. What it leaves is shrunk until only
//! the variance that the noise cannot account for remains (a constrained Bayes estimate). The error of
//! the mean of all the runs is then added back, so that chance alone does not give a sure sign.

use super::regression::{Regressors, SourceValues, sum_of_squares};
use crate::analysis::RunningMoments;
use crate::analysis::statistics::quantiles_of;
use crate::scenario::uncertain::normal_share;

/// More runs at each draw are not needed once the noise in its mean has less than this share of the
/// variance between draws.
const SMALL_NOISE: f64 = 0.25;

/// Where the draws differ, each rests on a fitted curve and not on the mean alone. Its variance is taken
/// as that of a cubic, which is this many times the mean's.
const CURVE_TERMS: f64 = 4.0;

/// The mean difference in the runs of one draw.
#[derive(Clone, Copy, Debug)]
pub struct DrawMean {
    /// NaN if the draw gave none.
    pub value: f64,
    /// The estimated variance of `value`. It is 0 if the outcome is not random.
    pub noise: f64,
}

/// An uncertain path, or a grid of them, and its part in the doubt.
#[derive(Clone, Debug)]
pub struct DoubtSource {
    pub name: String,
    /// The share of the variance that would go, on average, if it were known. Paths that were fitted
    /// together can each have most of it.
    pub share: f64,
}

/// The expected difference, B less A, over the draws.
#[derive(Clone, Debug)]
pub struct ExpectedDifferences {
    /// One for each draw, in order. NaN for a draw that gave none.
    pub values: Vec<f64>,
    /// The standard error that they all share, from the chance in the runs.
    pub error: f64,
    /// The largest first. It is empty unless the draws differ by more than their noise.
    pub sources: Vec<DoubtSource>,
    /// Whether more runs at each draw would hardly change the result.
    pub is_sharp: bool,
}

impl ExpectedDifferences {
    pub fn new(means: &[DrawMean], sources: &[SourceValues]) -> Self {
        let draws: Vec<usize> = (0..means.len())
            .filter(|&draw| !means[draw].value.is_nan())
            .collect();
        let count = draws.len() as f64;
        let mean = draws.iter().map(|&it| means[it].value).sum::<f64>() / count;
        let centred: Vec<f64> = draws.iter().map(|&it| means[it].value - mean).collect();
        let noises: Vec<f64> = draws.iter().map(|&it| means[it].noise).collect();
        let noise = noises.iter().sum::<f64>() / count;
        let regressors = Regressors::new(sources, &draws);
        let mut values: Vec<f64> = means.iter().map(|it| it.value).collect();
        let mut is_spread = values.iter().any(|value| (value - values[0]).abs() > 0.0);
        if noise > 0.0 {
            let denoised = Denoised::new(&centred, &noises, &regressors);
            is_spread = denoised.is_spread;
            for (&draw, offset) in draws.iter().zip(denoised.offsets) {
                values[draw] = mean + offset;
            }
        }
        let variance = values
            .iter()
            .copied()
            .collect::<RunningMoments>()
            .sd()
            .powi(2);
        Self {
            sources: if is_spread {
                doubt_sources(sources, &regressors, &centred, variance)
            } else {
                Vec::new()
            },
            error: (noise * if is_spread { CURVE_TERMS } else { 1.0 } / count).sqrt(),
            is_sharp: noise <= SMALL_NOISE * variance,
            values,
        }
    }

    fn known(&self) -> impl Iterator<Item = f64> {
        self.values.iter().copied().filter(|value| !value.is_nan())
    }

    /// The number of draws that gave a difference.
    pub fn draws(&self) -> usize {
        self.known().count()
    }

    /// The share of draws below `level`, if their shared error is `error`.
    fn share_below(&self, level: f64, error: f64) -> f64 {
        let below = |value: f64| match error > 0.0 {
            true => normal_share((level - value) / error),
            false => f64::from(value < level),
        };
        self.known().map(below).sum::<f64>() / self.draws() as f64
    }

    /// The shares of draws in which the difference is below 0, and above it.
    pub fn signs(&self) -> [f64; 2] {
        [self, &self.clone().reversed()].map(|it| it.share_below(0.0, it.error))
    }

    /// The difference that has `share` of the draws below it, with their error `widening` times as large.
    pub fn quantile(&self, share: f64, widening: f64) -> f64 {
        let error = widening * self.error;
        if self.draws() < 2 || self.known().any(f64::is_infinite) {
            return f64::NAN;
        } else if error == 0.0 {
            return quantiles_of(self.known(), [share])[0];
        }
        let [least, most] = quantiles_of(self.known(), [0.0, 1.0]);
        let mut range = [least - 6.0 * error, most + 6.0 * error];
        for _ in 0..40 {
            let middle = f64::midpoint(range[0], range[1]);
            range[usize::from(self.share_below(middle, error) > share)] = middle;
        }
        range[0]
    }

    /// The same for A less B.
    pub fn reversed(mut self) -> Self {
        self.values
            .iter_mut()
            .for_each(|value| *value = 0.0 - *value);
        self
    }
}

/// The draws' means without their noise.
struct Denoised {
    /// How far each draw is from the mean of all.
    offsets: Vec<f64>,
    /// Whether the draws differ by more than noise alone would make them.
    is_spread: bool,
}

impl Denoised {
    fn new(centred: &[f64], noises: &[f64], regressors: &Regressors) -> Self {
        let count = centred.len() as f64;
        let noise = noises.iter().sum::<f64>() / count;
        let smooth = regressors.on_all(centred);
        let explained = sum_of_squares(&smooth.fitted);
        // Each term would explain one draw's worth of pure noise.
        let kept = (1.0 - smooth.terms * noise / explained).max(0.0).sqrt();
        let both = centred.iter().zip(&smooth.fitted);
        let residuals: Vec<f64> = both.map(|(value, fitted)| value - fitted).collect();
        let excess = sum_of_squares(&residuals) - (count - 1.0 - smooth.terms) * noise;
        let is_rough = excess > 2.0 * (2.0 * sum_of_squares(noises)).sqrt();
        // An excess that may be chance is kept only if some path could not be regressed on.
        let wanted = if is_rough || !regressors.has_every_path() {
            excess
        } else {
            0.0
        };
        let shrunk = shrunk(&residuals, noises, wanted);
        Self {
            offsets: (smooth.fitted.iter().zip(shrunk))
                .map(|(fitted, residual)| kept * fitted + residual)
                .collect(),
            is_spread: is_rough
                || explained > noise * (smooth.terms + 4.0 * (2.0 * smooth.terms).sqrt()),
        }
    }
}

/// The residuals, made smaller until their squares sum to `wanted`. The noisiest shrink most.
fn shrunk(residuals: &[f64], noises: &[f64], wanted: f64) -> Vec<f64> {
    let usual = noises.iter().sum::<f64>() / noises.len() as f64;
    // A few runs say little of their own noise, and may all be alike by chance.
    let at = |variance: f64| -> Vec<f64> {
        let factor = |noise: f64| (variance / (variance + 0.75 * noise + 0.25 * usual)).sqrt();
        let both = residuals.iter().zip(noises);
        both.map(|(residual, &noise)| residual * factor(noise))
            .collect()
    };
    let mut logs = [usual.ln() - 40.0, usual.ln() + 40.0];
    for _ in 0..20 {
        let middle = f64::midpoint(logs[0], logs[1]);
        logs[usize::from(sum_of_squares(&at(middle.exp())) > wanted)] = middle;
    }
    at(logs[0].exp())
}

/// Each source's share of `variance`, by a regression on it alone. Grids that are too large for that
/// share what the other sources leave.
fn doubt_sources(
    sources: &[SourceValues],
    regressors: &Regressors,
    centred: &[f64],
    variance: f64,
) -> Vec<DoubtSource> {
    let freedom = centred.len() as f64 - 1.0;
    let total = sum_of_squares(centred);
    let share_of = |source: usize| {
        let alone = regressors.on_source(source, centred)?;
        let explained = sum_of_squares(&alone.fitted);
        let by_chance = alone.terms * (total - explained) / (freedom - alone.terms);
        Some(((explained - by_chance) / (freedom * variance)).clamp(0.0, 1.0))
    };
    let shares: Vec<Option<f64>> = (0..sources.len()).map(share_of).collect();
    let too_large = shares.iter().filter(|share| share.is_none()).count();
    let left = (1.0 - shares.iter().flatten().sum::<f64>()).max(0.0) / too_large as f64;
    let mut found: Vec<DoubtSource> = (sources.iter().zip(shares))
        .map(|(source, share)| DoubtSource {
            name: source.name.clone(),
            share: share.unwrap_or(left),
        })
        .collect();
    found.sort_by(|a, b| b.share.total_cmp(&a.share));
    found
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_distr::StandardNormal;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::analysis::draws::sobol_share;

    /// 256 draws of two even values from 0 to 1, each with 16 runs whose sd is `chance`.
    fn found(truth: impl Fn(f64, f64) -> f64, chance: f64, seed: u64) -> ExpectedDifferences {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        let sources = [0, 1].map(|axis| SourceValues {
            name: ["x", "y"][axis].into(),
            paths: vec![(0..256).map(|draw| sobol_share(seed, draw, axis)).collect()],
        });
        let mean = |draw: usize| {
            let expected = truth(sources[0].paths[0][draw], sources[1].paths[0][draw]);
            let runs: RunningMoments = (0..16)
                .map(|_| expected + chance * generator.sample::<f64, _>(StandardNormal))
                .collect();
            DrawMean {
                value: runs.mean(),
                noise: runs.sd().powi(2) / 16.0,
            }
        };
        ExpectedDifferences::new(&(0..256).map(mean).collect::<Vec<_>>(), &sources)
    }

    #[test]
    fn chance_that_is_larger_than_the_doubt_does_not_widen_the_range() {
        // The draws' own means would run from about -0.65 to 1.65.
        let found = found(|x, _| x, 2.0, 1);
        let [low, high] = [0.025, 0.975].map(|share| found.quantile(share, 1.0));
        assert!(
            (low - 0.025).abs() < 0.2 && (high - 0.975).abs() < 0.2,
            "{low} to {high}"
        );
        assert!(found.sources[0].name == "x" && found.sources[1].share < 0.15);
    }

    #[test]
    fn a_spread_that_no_polynomial_follows_is_kept() {
        let found = found(|x, _| (60.0 * x).sin(), 1.0, 2);
        let sd = found.known().collect::<RunningMoments>().sd();
        assert!((sd - 0.5_f64.sqrt()).abs() < 0.05, "{sd}");
    }

    #[test]
    fn shares_of_the_doubt_are_those_of_the_variance() {
        let found = found(|x, y| x + 3.0 * y, 0.0, 3);
        assert_eq!(found.sources[0].name, "y");
        assert!((found.sources[0].share - 0.9).abs() < 0.02);
        assert!((found.sources[1].share - 0.1).abs() < 0.02);
    }

    #[test]
    fn pure_chance_seldom_gets_a_sign_or_a_source() {
        let (mut signs, mut sources) = (0, 0);
        for seed in 0..60 {
            let found = found(|_, _| 0.0, 1.0, seed);
            signs += u32::from(found.signs().iter().any(|&share| share > 0.975));
            sources += u32::from(!found.sources.is_empty());
        }
        assert!(signs <= 3 && sources <= 6, "{signs} {sources}");
    }
}
