//! Random number generators and the draws made from them, and the hash that seeds them and checks a
//! replay.

use rand::{Rng, SeedableRng};
use rand_distr::{Binomial, Distribution, Exp1};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// The random number generator of every run. It is part of the random stream.
pub type Generator = Xoshiro256PlusPlus;

/// The seed and the run number, from which all of a run's random numbers follow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RunKey {
    pub seed: u64,
    pub run: u64,
}

/// What a generator other than the run's own is for. Each has its own, so that using one never
/// changes the run's events.
#[derive(Clone, Copy)]
pub enum GeneratorPurpose {
    Start = 1,
    Edit = 2,
    People = 3,
    FormerPartners = 4,
}

impl RunKey {
    pub fn side_generator(self, purpose: GeneratorPurpose, number: usize) -> Generator {
        Generator::seed_from_u64(digest([self.seed, self.run, purpose as u64, number as u64]))
    }

    /// The generator of the run's events from `time` on. It starts afresh at each edit, so that
    /// what follows depends only on the state there, and not on how the edit came to be made.
    pub fn generator(self, time: f64) -> Generator {
        Generator::seed_from_u64(digest([self.seed, self.run, time.to_bits()]))
    }
}

pub fn digest(words: impl IntoIterator<Item = u64>) -> u64 {
    words.into_iter().fold(0, |hash, word| {
        SplitMix64::seed_from_u64(hash ^ word).next_u64()
    })
}

/// The top 53 of 64 random bits, as a number from 0 up to but excluding 1.
#[inline]
fn fraction(bits: u64) -> f64 {
    (bits >> 11).cast_signed() as f64 / (1u64 << 53) as f64
}

#[inline]
pub fn uniform(generator: &mut Generator) -> f64 {
    fraction(generator.next_u64())
}

/// One of `count` equally likely slots, and from the bits left over, a uniform point within it.
#[inline]
pub fn slot_and_point(bits: u64, count: u64) -> (usize, f64) {
    let product = u128::from(bits) * u128::from(count);
    ((product >> 64) as usize, fraction(product as u64))
}

/// A whole number below `count`, each as likely as the others.
#[inline]
pub fn below(generator: &mut Generator, count: usize) -> usize {
    slot_and_point(generator.next_u64(), count as u64).0
}

/// How many of `count` trials succeed, if each does with the probability `chance`.
pub fn binomial(generator: &mut Generator, count: u64, chance: f64) -> u64 {
    Binomial::new(count, chance).map_or(0, |law| law.sample(generator))
}

/// An exponential waiting time of mean 1.
#[inline(always)]
#[allow(
    clippy::inline_always,
    reason = "a call would force the generator out of registers"
)]
pub fn wait(generator: &mut Generator) -> f64 {
    Exp1.sample(generator)
}
