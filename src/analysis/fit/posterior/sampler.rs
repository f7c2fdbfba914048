//! A sequential Monte Carlo sampler, which carries draws from the prior to the posterior by tempering.
//!
//! It works on *scores*, whose prior is standard normal, and knows nothing of what they stand for. At
//! each stage it raises the power of the likelihood as far as keeps half the draws in effect,
//! resamples, and moves every draw by Metropolis–Hastings steps. The likelihood may be an unbiased
//! estimate, such as a particle filter's: a draw keeps its estimate until it moves, so the result is
//! still the exact posterior. Every evaluation has a number of its own, so threads change nothing.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::proposal::Proposal;
use super::weights::{effective_size, resampled};
use crate::analysis::draws::sobol_share;
use crate::analysis::fit::simulator::Prediction;
use crate::analysis::{Caveats, JobControl, RunningMoments};
use crate::engine::digest;
use crate::scenario::Problem;
use crate::scenario::uncertain::normal_score;

/// The share of the draws that stay in effect when the likelihood's power is raised.
const KEPT_SHARE: f64 = 0.5;
/// Data that need more stages than this are out of the model's reach.
const MOST_STAGES: u32 = 100;
/// If fewer proposals than this are accepted, the next sweep takes small steps instead.
const POOR_ACCEPTANCE: f64 = 0.15;

/// The likelihood at one point, and what the model gave there.
#[derive(Clone, Debug)]
pub struct Evaluation {
    pub ln_likelihood: f64,
    pub prediction: Arc<Prediction>,
}

/// Evaluates some scores, with the random numbers that belong to a number. `None` if it was cancelled;
/// an error if the model is invalid there.
pub type Evaluator<'a> = &'a (dyn Fn(&[f64], u64) -> Option<Result<Evaluation, Problem>> + Sync);

#[derive(Clone, Debug)]
pub struct Draw {
    pub scores: Vec<f64>,
    pub evaluation: Evaluation,
}

/// The draws at one stage. They have equal weights.
#[derive(Clone, Debug)]
pub struct Sample {
    pub draws: Vec<Draw>,
    /// The power of the likelihood: 0 for the prior, and 1 for the posterior.
    pub power: f64,
    /// How many of these draws say only as much as one independent draw.
    redundancy: f64,
    pub caveats: Caveats,
    /// A guess at the evaluations still to come.
    pub work_left: u64,
}

impl Sample {
    pub fn effective_draws(&self) -> f64 {
        self.draws.len() as f64 / self.redundancy
    }

    pub fn moments(&self, axis: usize) -> RunningMoments {
        self.draws.iter().map(|draw| draw.scores[axis]).collect()
    }

    /// The draw nearest to the middle of them all.
    pub fn central(&self) -> &Draw {
        let axes = 0..self.draws[0].scores.len();
        let moments: Vec<RunningMoments> = axes.map(|axis| self.moments(axis)).collect();
        let distance = |draw: &Draw| -> f64 {
            let both = draw.scores.iter().zip(&moments);
            both.map(|(score, all)| ((score - all.mean()) / all.sd()).powi(2))
                .sum()
        };
        let nearest = self
            .draws
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.unwrap_or(&self.draws[0])
    }

    fn ln_weights(&self, rise: f64) -> Vec<f64> {
        self.draws
            .iter()
            .map(|it| rise * it.evaluation.ln_likelihood)
            .collect()
    }

    /// The largest rise in the power that keeps enough draws in effect.
    fn next_rise(&self) -> f64 {
        let is_gentle = |rise: f64| {
            effective_size(&self.ln_weights(rise)) >= KEPT_SHARE * self.draws.len() as f64
        };
        let most = 1.0 - self.power;
        if is_gentle(most) {
            return most;
        }
        let mut logs = [-100.0, most.ln()];
        for _ in 0..20 {
            let middle = f64::midpoint(logs[0], logs[1]);
            logs[usize::from(!is_gentle(middle.exp()))] = middle;
        }
        logs[0].exp()
    }

    /// The largest squared correlation, along any axis, of the draws with these earlier ones.
    fn memory_of(&self, earlier: &[Draw]) -> f64 {
        let along = |axis: usize| {
            let before: RunningMoments = earlier.iter().map(|it| it.scores[axis]).collect();
            let now = self.moments(axis);
            let products = earlier.iter().zip(&self.draws).map(|(old, new)| {
                (old.scores[axis] - before.mean()) * (new.scores[axis] - now.mean())
            });
            let correlation = products.sum::<f64>() / ((now.count - 1.0) * before.sd() * now.sd());
            // Draws that are all alike give NaN, and so count as not having moved.
            correlation.powi(2).min(1.0)
        };
        (0..earlier[0].scores.len()).map(along).fold(0.0, f64::max)
    }
}

pub struct SmcSampler<'a> {
    pub evaluate: Evaluator<'a>,
    pub dimensions: usize,
    pub draws: usize,
    /// Whether a rough posterior will do, so that the draws need hardly be moved.
    pub is_pilot: bool,
    pub seed: u64,
    pub control: JobControl<'a>,
}

fn ln_prior(scores: &[f64]) -> f64 {
    -scores.iter().map(|score| score * score).sum::<f64>() / 2.0
}

impl SmcSampler<'_> {
    /// Gives `watch` the sample after each sweep, and returns the last. Its power is below 1 if the work
    /// was cut short, and it is `None` if that was before any. It fails if no draw of the prior is valid.
    pub fn run(&self, watch: &dyn Fn(&Sample)) -> Result<Option<Sample>, Problem> {
        let Some(mut sample) = self.draw_from_prior()? else {
            return Ok(None);
        };
        let mut sweeps = 1;
        for stage in 1..=MOST_STAGES {
            let growth = self.temper(&mut sample, stage);
            let stages_left = (-sample.power.ln() / growth.clamp(1.3, 5.0).ln()).ceil();
            let sweeps_left = stages_left * sweeps as f64 / f64::from(stage) + 2.0;
            sample.work_left = (sweeps_left * self.draws as f64) as u64;
            if self.rejuvenate(&mut sample, &mut sweeps, watch).is_none() || sample.power == 1.0 {
                break;
            }
        }
        Ok(Some(sample))
    }

    fn draw_from_prior(&self) -> Result<Option<Sample>, Problem> {
        let make = |number: u64| {
            let scores: Vec<f64> = (0..self.dimensions)
                .map(|axis| normal_score(sobol_share(self.seed, number, axis)))
                .collect();
            let evaluation = (self.evaluate)(&scores, digest([self.seed, number]))?;
            Some(evaluation.map(|evaluation| Draw { scores, evaluation }))
        };
        let Some(made) = self.control.each(0..self.draws as u64, make) else {
            return Ok(None);
        };
        let mut caveats = Caveats::default();
        let draws: Vec<Draw> = made
            .into_iter()
            .filter_map(|it| caveats.note_draw(it))
            .collect();
        if let Some(Problem { cause, fix, .. }) = caveats.stopped().filter(|_| draws.is_empty()) {
            return Err(Problem::new(format!("no draw can be run: {cause}"), fix));
        }
        Ok(Some(Sample {
            draws,
            power: 0.0,
            redundancy: 1.0,
            caveats,
            work_left: 0,
        }))
    }

    /// Raises the likelihood's power, and resamples. Returns the factor by which the power grew.
    fn temper(&self, sample: &mut Sample, stage: u32) -> f64 {
        let (before, rise) = (sample.power, sample.next_rise());
        let logs = sample.ln_weights(rise);
        let mut generator = self.generator([0, stage.into()]);
        let chosen = resampled(&logs, self.draws, &mut generator).into_iter();
        sample.draws = chosen.map(|index| sample.draws[index].clone()).collect();
        let count = self.draws as f64;
        sample.redundancy = (sample.redundancy * count / effective_size(&logs)).min(count);
        sample.power = if rise == 1.0 - before {
            1.0
        } else {
            before + rise
        };
        sample.power / before
    }

    fn generator(&self, [sweep, index]: [u64; 2]) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(digest([self.seed, sweep, index]))
    }

    /// Moves the draws until the copies that resampling made have parted. `None` if it was cancelled.
    fn rejuvenate(
        &self,
        sample: &mut Sample,
        sweeps: &mut u64,
        watch: &dyn Fn(&Sample),
    ) -> Option<()> {
        let (earlier, redundancy) = (sample.draws.clone(), sample.redundancy);
        let mut takes_small_steps = false;
        for made in 1.. {
            let accepted = self.sweep(sample, *sweeps, takes_small_steps)?;
            *sweeps += 1;
            takes_small_steps = !takes_small_steps && accepted < POOR_ACCEPTANCE;
            // Two copies of a draw stay alike only as far as both remember it.
            sample.redundancy = 1.0 + (redundancy - 1.0) * sample.memory_of(&earlier);
            watch(sample);
            sample.work_left = sample
                .work_left
                .saturating_sub(self.draws as u64)
                .max(self.draws as u64);
            let is_enough = match (self.is_pilot, sample.power == 1.0) {
                (true, _) => sample.redundancy < 2.0 || made == 3,
                (false, false) => sample.redundancy < 1.7 || made == 10,
                (false, true) => sample.redundancy < if made < 3 { 1.1 } else { 1.7 } || made == 30,
            };
            if is_enough {
                break;
            }
        }
        Some(())
    }

    /// One Metropolis–Hastings step for each draw. Returns the share that moved.
    ///
    /// Each half of the draws is proposed for from the other half, so that no draw shapes its own proposal.
    fn sweep(&self, sample: &mut Sample, sweep: u64, takes_small_steps: bool) -> Option<f64> {
        let (first, second) = sample.draws.split_at(self.draws / 2);
        let guides = [second, first];
        let proposals =
            guides.map(|half| Proposal::like(half.iter().map(|it| &it.scores[..]).collect()));
        let step = |index: u64| {
            let old = &sample.draws[index as usize];
            let half = usize::from(index as usize >= first.len());
            let mut generator = self.generator([sweep, index]);
            let (scores, ln_asymmetry) = if takes_small_steps {
                (small_step(&old.scores, guides[half], &mut generator), 0.0)
            } else {
                let proposal = &proposals[half];
                let scores = proposal.draw(&mut generator);
                let ln_asymmetry = proposal.ln_density(&old.scores) - proposal.ln_density(&scores);
                (scores, ln_asymmetry)
            };
            let threshold = generator.random::<f64>().ln();
            let evaluation = (self.evaluate)(&scores, generator.random())?;
            Some(evaluation.map(|evaluation| {
                let gain = sample.power * (evaluation.ln_likelihood - old.evaluation.ln_likelihood);
                let ln_ratio = gain + ln_prior(&scores) - ln_prior(&old.scores) + ln_asymmetry;
                (ln_ratio > threshold).then_some(Draw { scores, evaluation })
            }))
        };
        let steps = self.control.each(0..self.draws as u64, step)?;
        let mut moved = 0.0;
        for (draw, step) in sample.draws.iter_mut().zip(steps) {
            if let Some(new) = sample.caveats.note_draw(step).flatten() {
                *draw = new;
                moved += 1.0;
            }
        }
        Some(moved / self.draws as f64)
    }
}

/// A step of differential evolution: from a hundredth to the whole of the gap between two `guides`.
fn small_step(from: &[f64], guides: &[Draw], generator: &mut Xoshiro256PlusPlus) -> Vec<f64> {
    let [a, b] = [(); 2].map(|()| &guides[generator.random_range(0..guides.len())].scores);
    let length = 100_f64.powf(-generator.random::<f64>());
    (0..from.len())
        .map(|axis| from[axis] + length * (a[axis] - b[axis]))
        .collect()
}

#[cfg(test)]
mod tests {
    use rand_distr::Exp1;

    use super::*;

    fn sampled(dimensions: usize, ln_likelihood: impl Fn(&[f64], u64) -> f64 + Sync) -> Sample {
        let evaluate = |scores: &[f64], number: u64| {
            Some(Ok(Evaluation {
                ln_likelihood: ln_likelihood(scores, number),
                prediction: Arc::default(),
            }))
        };
        let sampler = SmcSampler {
            evaluate: &evaluate,
            dimensions,
            draws: 1000,
            is_pilot: false,
            seed: 1,
            control: JobControl::NONE,
        };
        let sample = sampler.run(&|_| ()).unwrap().unwrap();
        assert!(sample.power == 1.0 && sample.effective_draws() > 500.0);
        sample
    }

    #[test]
    fn a_noisy_but_unbiased_likelihood_gives_the_exact_posterior() {
        // A datum of 2 with an sd of a half gives a mean of 1.6 and a variance of 0.2.
        let sample = sampled(3, |scores, number| {
            let noise: f64 = Xoshiro256PlusPlus::seed_from_u64(number).sample(Exp1);
            noise.ln() - 2.0 * (scores[0] - 2.0).powi(2)
        });
        let [informed, idle] = [0, 2].map(|axis| sample.moments(axis));
        assert!(
            (informed.mean() - 1.6).abs() < 0.05 && (informed.sd() - 0.2_f64.sqrt()).abs() < 0.04
        );
        assert!(idle.mean().abs() < 0.12 && (idle.sd() - 1.0).abs() < 0.09);
    }

    #[test]
    fn a_thin_curved_ridge_is_followed_to_its_ends() {
        // On y = x², x has the density exp(−x²/2 − x⁴/2), whose sd is 0.6049 by quadrature.
        let sample = sampled(2, |it, _| -((it[1] - it[0] * it[0]) / 0.01).powi(2) / 2.0);
        let along = sample.moments(0);
        assert!(
            along.mean().abs() < 0.08 && (along.sd() - 0.6049).abs() < 0.04,
            "{along:?}"
        );
    }
}
