//! The times of a leap's firings, worked out only when the counts within the leap are asked for.
//!
//! Given their number, the firings are independent and uniform over the leap. The span is halved
//! again and again, and the number in each half is a fair binomial draw, from a seed that belongs
//! to that half. So every question about one leap is answered from the same set of times.

use rand::{Rng, RngExt, SeedableRng};
use rand_distr::Binomial;

use crate::engine::stream::{Generator, uniform};
use crate::engine::tuning;

/// How many of `times` firings fall within the first `share` of their span.
pub fn fired_by(times: f64, mut share: f64, mut seed: u64) -> f64 {
    let mut before = 0;
    let mut within = times as u64;
    loop {
        if share <= 0.0 {
            return before as f64;
        } else if share >= 1.0 {
            return (before + within) as f64;
        }
        let mut generator = Generator::seed_from_u64(seed);
        if within <= tuning::BRIDGE_FEW {
            let early = (0..within)
                .filter(|_| uniform(&mut generator) < share)
                .count();
            return (before + early as u64) as f64;
        }
        let seeds = [generator.next_u64(), generator.next_u64()];
        let first_half = Binomial::new(within, 0.5).map_or(0, |half| generator.sample(half));
        if share < 0.5 {
            within = first_half;
            share *= 2.0;
            seed = seeds[0];
        } else {
            before += first_half;
            within -= first_half;
            share = 2.0 * share - 1.0;
            seed = seeds[1];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn firings_between_two_times_are_binomial_and_never_negative() {
        for times in [5.0, 300.0, 1e12] {
            let between = |seed| fired_by(times, 0.7, seed) - fired_by(times, 0.41, seed);
            let draws: Vec<f64> = (0..4000).map(between).collect();
            let variance = times * 0.29 * 0.71;
            let errors = || {
                draws
                    .iter()
                    .map(|draw| (draw - 0.29 * times) / variance.sqrt())
            };
            assert!(draws.iter().all(|&draw| draw >= 0.0));
            assert!((errors().sum::<f64>() / 4000.0).abs() < 4.0 / 4000_f64.sqrt());
            let squares = errors().map(|error| error * error).sum::<f64>() / 4000.0;
            assert!((squares - 1.0).abs() < 4.0 * (2.0 / 4000_f64).sqrt());
        }
    }
}
