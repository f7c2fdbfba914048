//! A bootstrap particle filter: an unbiased estimate of the data's likelihood under the stochastic model.
//!
//! Several runs go from each datum to the next. They are weighed by how well they explain it, and the
//! better ones are copied in place of the worse. With one run, as for the mean field, this is just the
//! likelihood of that run.

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::weights::{ln_mean, resampled};
use crate::analysis::JobControl;
use crate::analysis::fit::errors::{ErrorSize, LikelihoodTerm};
use crate::analysis::fit::simulator::DataSampler;
use crate::engine::{Plan, Simulation};
use crate::scenario::Problem;

/// One run of the filter, and all that has been read from it and from those that it was copied from.
struct Particle {
    simulation: Simulation,
    values: Vec<f64>,
}

pub struct ParticleFilter<'a> {
    pub terms: &'a [LikelihoodTerm],
    pub sizes: &'a [ErrorSize],
    pub sampler: &'a DataSampler,
    pub runs: u64,
}

/// What a filter found.
pub struct Filtered {
    pub ln_likelihood: f64,
    /// The level of each datum along one course of the epidemic, drawn in the light of them all.
    pub levels: Vec<f64>,
}

/// The reason that a run gave no number.
pub fn no_number(stopped: Option<&Problem>) -> Problem {
    stopped.cloned().unwrap_or_else(|| {
        Problem::new(
            "the model gives no number for a datum or target",
            "check the scenario with `pairlab run`, or narrow the ranges",
        )
    })
}

impl ParticleFilter<'_> {
    /// `None` if it was cancelled; an error if no run gets through the data.
    pub fn run(
        &self,
        plan: &Arc<Plan>,
        control: JobControl<'_>,
    ) -> Option<Result<Filtered, Problem>> {
        let times = &self.sampler.sampler.times;
        let runs = if times.is_empty() { 0 } else { self.runs };
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(plan.scenario.setup.seed);
        let mut particles = Vec::new();
        for run in 0..runs {
            (!(control.cancelled)()).then_some(())?;
            particles.push(Particle {
                simulation: Simulation::among_settings(plan, run),
                values: Vec::new(),
            });
        }
        let mut ln_likelihood = 0.0;
        for (step, (&time, due)) in times.iter().zip(self.sampler.due()).enumerate() {
            let mut logs = Vec::new();
            for particle in &mut particles {
                particle
                    .simulation
                    .run_to(time, control.cancelled)
                    .then_some(())?;
                logs.push(self.read(particle, &due));
            }
            let gain = ln_mean(&logs);
            if !gain.is_finite() {
                return Some(Err(no_number(particles[0].simulation.stopped())));
            }
            ln_likelihood += gain;
            let kept = if step + 1 == times.len() {
                1
            } else {
                particles.len()
            };
            let chosen = resampled(&logs, kept, &mut generator);
            particles = offspring(particles, &chosen, step as u64 * runs);
        }
        let level = |datum: usize| self.sampler.level(datum, &particles[0].values);
        Some(Ok(Filtered {
            ln_likelihood,
            levels: (0..self.terms.len()).map(level).collect(),
        }))
    }

    /// Reads a particle now, and returns the log-likelihood of the data that are `due`.
    fn read(&self, particle: &mut Particle, due: &[usize]) -> f64 {
        let Particle { simulation, values } = particle;
        let observables = &self.sampler.sampler.observables;
        values.extend(observables.iter().map(|it| simulation.observe(it)));
        let mut cost = 0.0;
        for &datum in due {
            let level = self.sampler.level(datum, values);
            if !level.is_finite() {
                return f64::NEG_INFINITY;
            }
            cost += self.terms[datum].cost(level, self.sizes[datum]);
        }
        if simulation.stopped().is_some() {
            f64::NEG_INFINITY
        } else {
            -cost / 2.0
        }
    }
}

/// The particles with the `chosen` indices, which are in order. One of each goes on as it was, and its
/// copies get new random numbers, counted from `first_number`.
fn offspring(parents: Vec<Particle>, chosen: &[usize], first_number: u64) -> Vec<Particle> {
    let mut children = Vec::with_capacity(chosen.len());
    let mut families = chosen.chunk_by(|a, b| a == b).peekable();
    for (index, parent) in parents.into_iter().enumerate() {
        let Some(family) = families.next_if(|family| family[0] == index) else {
            continue;
        };
        for _ in 1..family.len() {
            children.push(Particle {
                simulation: parent
                    .simulation
                    .forecast(first_number + children.len() as u64),
                values: parent.values.clone(),
            });
        }
        children.push(parent);
    }
    children
}
