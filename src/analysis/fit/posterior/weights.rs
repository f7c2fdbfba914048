//! Weights that are given by their logarithms, as the sampler and the particle filter both have them.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

fn largest(logs: &[f64]) -> f64 {
    logs.iter().copied().fold(f64::MIN, f64::max)
}

/// The weights, scaled so that the largest is 1.
fn relative(logs: &[f64]) -> Vec<f64> {
    let largest = largest(logs);
    logs.iter().map(|log| (log - largest).exp()).collect()
}

/// The log of the mean weight.
pub fn ln_mean(logs: &[f64]) -> f64 {
    largest(logs) + (relative(logs).iter().sum::<f64>() / logs.len() as f64).ln()
}

/// Kish's effective size: how many equal weights would say as much.
pub fn effective_size(logs: &[f64]) -> f64 {
    let weights = relative(logs);
    weights.iter().sum::<f64>().powi(2) / weights.iter().map(|it| it * it).sum::<f64>()
}

/// So many indices in order, each as often as its weight says, by systematic resampling. Some weight
/// must be above 0.
pub fn resampled(logs: &[f64], count: usize, generator: &mut Xoshiro256PlusPlus) -> Vec<usize> {
    let mut totals = relative(logs);
    for index in 1..totals.len() {
        totals[index] += totals[index - 1];
    }
    let total = totals[totals.len() - 1];
    let offset: f64 = generator.random();
    let pick = |slot: usize| {
        let point = (total * (slot as f64 + offset) / count as f64).min(total.next_down());
        totals.partition_point(|&sum| sum <= point)
    };
    (0..count).map(pick).collect()
}
