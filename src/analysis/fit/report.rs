//! How good a fit is, and what in it should not be trusted, in words.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::errors::{ErrorDistribution, LikelihoodTerm};
use super::search::{FitPoint, Objective};
use crate::analysis::Moments;
use crate::scenario::Observation;
use crate::text::{exact, listed, rounded};

/// The root of the mean squared gap between some data and the model's levels.
pub fn typical_miss<'a>(points: impl Iterator<Item = (&'a Observation, f64)>) -> f64 {
    points
        .map(|(datum, level)| (datum.level() - level).powi(2))
        .collect::<Moments>()
        .mean()
        .sqrt()
}

/// The goodness of fit: each observable's miss, the deviance, and each target.
pub fn goodness(objective: Objective<'_>, best: &FitPoint) -> Vec<String> {
    let data = objective.data;
    let mut lines = Vec::new();
    for observable in &objective.predictor.reader.sampler.observables {
        let own = || {
            data.iter()
                .map(|measured| &measured.datum)
                .zip(best.prediction.levels.iter().copied())
                .filter(|(datum, _)| datum.observable == observable.name)
        };
        let levels: Moments = own().map(|(datum, _)| datum.level()).collect();
        let miss = typical_miss(own());
        let explained =
            1.0 - miss * miss * levels.count / (levels.sd().powi(2) * (levels.count - 1.0));
        let explained = if explained.is_finite() {
            format!(", R² {explained:.3}")
        } else {
            String::new()
        };
        lines.push(format!(
            "{}: {} data, root mean square error {}{explained}",
            observable.name,
            levels.count,
            rounded(miss, 3)
        ));
    }
    if !data.is_empty() {
        lines.push(about_errors(objective, best));
    }
    for (aim, &found) in objective
        .predictor
        .aims
        .iter()
        .zip(&best.prediction.outcomes)
    {
        lines.push(format!(
            "{} is {}, for a target of {}",
            aim.outcome.describe(),
            rounded(found, 6),
            exact(aim.value)
        ));
    }
    lines
}

fn about_errors(objective: Objective<'_>, best: &FitPoint) -> String {
    let data = objective.data;
    let mut names: Vec<&str> = data.iter().map(|measured| measured.errors.name()).collect();
    names.sort_unstable();
    names.dedup();
    let errors = format!("errors: {}", listed(names, "and"));
    let deviance: f64 = objective
        .residuals(&best.prediction, &best.scatter)
        .iter()
        .map(|residual| residual * residual)
        .sum();
    let freedom = data.len() + objective.predictor.aims.len() - best.values.len();
    let fit = format!(
        "deviance {} on {freedom} degrees of freedom",
        rounded(deviance, 4)
    );
    if let Some(measured) = data
        .iter()
        .find(|measured| LikelihoodTerm::has_unknown_sd(measured))
    {
        return format!(
            "{errors}, with an estimated sd of {}",
            rounded(best.scatter.sd[usize::from(measured.is_share)], 3)
        );
    } else if data[0].errors == ErrorDistribution::NegativeBinomial {
        return format!(
            "{errors}, with an estimated k of {}; {fit}",
            rounded(best.scatter.dispersion, 3)
        );
    }
    let is_poor = ChiSquared::new(freedom as f64).is_ok_and(|law| law.sf(deviance) < 0.01);
    let verdict = if is_poor {
        ", so the data stray further than those errors explain: by chance in the epidemic, wider \
         errors, or a wrong model"
    } else {
        ""
    };
    format!("{errors}; {fit}{verdict}")
}

pub fn doubts(
    objective: Objective<'_>,
    best: &FitPoint,
    undetermined: &[Vec<usize>],
) -> Vec<String> {
    let frees = &objective.predictor.frees;
    let mut doubts = Vec::new();
    for (free, &value) in frees.iter().zip(&best.values) {
        if let Some(bound) = free.bound_at(value) {
            doubts.push(format!(
                "`{}` is at its bound of {}, so the best fit may lie beyond; widen it with \
                 PATH=LOW:HIGH",
                free.path,
                rounded(bound, 6)
            ));
        }
    }
    for set in undetermined {
        let paths = listed(
            set.iter().map(|&path| format!("`{}`", frees[path].path)),
            "and",
        );
        match set[..] {
            [path] if frees[path].bound_at(best.values[path]).is_some() => {}
            [_] => doubts.push(format!(
                "the data say nothing of {paths}, so its estimate means nothing"
            )),
            _ => doubts.push(format!(
                "{paths} cannot be told apart: other values fit as well, so fix one of them"
            )),
        }
    }
    doubts
}
