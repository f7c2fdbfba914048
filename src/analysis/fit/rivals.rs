//! Trying the other readings of a table of data, so that a fit never rests on one that is plainly wrong.

use super::errors::ErrorDistribution;
use super::likelihood::Likelihood;
use super::search::Objective;
use super::simulator::{DataSampler, MeanFieldSimulator};
use super::space::ParameterSpace;
use crate::analysis::JobControl;
use crate::scenario::{Observation, Problem};
use crate::tables::{DataSet, RivalReading};
use crate::text::rounded;

/// A reading is far better if its deviance is under this share of the other's.
const FAR_BETTER: f64 = 0.25;
/// Another reading is tried if the deviance is this much more than a right model would leave.
const STRAYS: f64 = 8.0;
/// The two deviances need only be good to a few digits.
const TOLERANCE: f64 = 1e-4;

/// An error if the model fits one of the data's rival readings far better than the one that was kept.
pub fn check(
    space: &ParameterSpace,
    data: &DataSet,
    control: JobControl<'_>,
) -> Result<(), Problem> {
    for rival in data.rivals.iter() {
        let counts = &data[rival.replaces.clone()];
        // A deviance is about one for each datum even where the model is right.
        let expected = counts.len() as f64;
        let Some(kept) =
            least_deviance(space, counts, control).filter(|kept| *kept > expected + STRAYS)
        else {
            continue;
        };
        if let Some(other) =
            least_deviance(space, &rival.data, control).filter(|&other| other < FAR_BETTER * kept)
        {
            let RivalReading {
                label,
                kept: kept_words,
                other: other_words,
                fix,
                ..
            } = rival;
            let cause = format!(
                "`{label}` was taken for {kept_words}, but fits far better as {other_words}: the deviance is {} and not {}",
                rounded(other, 3),
                rounded(kept, 3)
            );
            return Err(Problem::new(cause, fix));
        }
    }
    Ok(())
}

/// The Poisson deviance of the best fit to these counts alone. Unlike a likelihood, it can be
/// compared between two readings of one column.
fn least_deviance(
    space: &ParameterSpace,
    counts: &[Observation],
    control: JobControl<'_>,
) -> Option<f64> {
    let likelihood = Likelihood::new(
        counts,
        Vec::new(),
        Some(ErrorDistribution::Poisson),
        &space.scenario,
        space.paths.len(),
    )
    .ok()?;
    let sampler = DataSampler::new(&likelihood.data(), &space.scenario).ok()?;
    let mut simulator = MeanFieldSimulator::new(space.clone(), sampler, Vec::new());
    simulator.limit_work(control);
    let objective = Objective {
        space,
        simulator: &simulator,
        likelihood: &likelihood,
        control,
        tolerance: TOLERANCE,
        watch: &|_| (),
    };
    let best = objective.search()?;
    (!(control.cancelled)()).then_some(best.cost)
}
