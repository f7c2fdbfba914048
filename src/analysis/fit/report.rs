//! How good a fit is, and what in it should not be trusted, in words.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::errors::LikelihoodTerm;
use super::search::{FitPoint, Objective};
use super::target::FitTarget;
use crate::analysis::RunningMoments;
use crate::scenario::{Method, Observation, Setup};
use crate::text::{exact, listed, rounded};

/// The root of the mean squared gap between some data and the model's levels.
pub fn typical_miss<'a>(points: impl Iterator<Item = (&'a Observation, f64)>) -> f64 {
    points
        .map(|(datum, level)| datum.gap_from(level).powi(2))
        .collect::<RunningMoments>()
        .mean()
        .sqrt()
}

/// The goodness of fit: each observable's miss, the deviance, and each target.
pub fn goodness(objective: Objective<'_>, best: &FitPoint) -> Vec<String> {
    let data = &objective.likelihood.terms;
    let mut lines = Vec::new();
    for series in &objective.likelihood.series {
        let name = &data[series[0]].datum.observable;
        let own = || {
            series
                .iter()
                .map(|&at| (&data[at].datum, best.prediction.levels[at]))
        };
        let levels: RunningMoments = own().map(|(datum, _)| datum.level()).collect();
        let miss = typical_miss(own());
        let explained =
            1.0 - miss * miss * levels.count / (levels.sd().powi(2) * (levels.count - 1.0));
        let explained = if explained.is_finite() {
            format!(", R² {explained:.3}")
        } else {
            String::new()
        };
        lines.push(format!(
            "{name}: {} data, root mean square error {}{explained}",
            levels.count,
            rounded(miss, 3)
        ));
    }
    if !data.is_empty() {
        lines.push(about_errors(objective, best));
    }
    for (target, &found) in objective
        .likelihood
        .targets
        .iter()
        .zip(&best.prediction.outcomes)
    {
        let sd = match target.has_own_sd || targets_compete(objective) {
            true => format!(" with an sd of {}", rounded(target.sd, 3)),
            false => String::new(),
        };
        lines.push(format!(
            "{} is {}, for a target of {}{sd}",
            target.outcome.describe(),
            rounded(found, 6),
            exact(target.value)
        ));
    }
    lines
}

fn about_errors(objective: Objective<'_>, best: &FitPoint) -> String {
    let data = &objective.likelihood.terms;
    let mut names: Vec<&str> = data.iter().map(|term| term.errors.name()).collect();
    names.sort_unstable();
    names.dedup();
    let errors = format!("errors: {}", listed(names, "and"));
    let deviance: f64 = objective
        .residuals_at(best)
        .iter()
        .map(|residual| residual * residual)
        .sum();
    let freedom = objective.likelihood.len() - best.values.len();
    let fit = format!(
        "deviance {} on {freedom} degrees of freedom",
        rounded(deviance, 4)
    );
    let sizes = estimated_sizes(objective, best);
    if data.iter().any(LikelihoodTerm::has_unknown_sd) {
        return format!("{errors}, with an estimated sd of {}", listed(sizes, "and"));
    } else if !sizes.is_empty() {
        return format!(
            "{errors}, with an estimated k of {}; {fit}",
            listed(sizes, "and")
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

/// The sd or k of each series that has one estimated, with its name if there are several series.
fn estimated_sizes(objective: Objective<'_>, best: &FitPoint) -> Vec<String> {
    let likelihood = objective.likelihood;
    let describe = |series: &Vec<usize>| {
        let &at = series
            .iter()
            .find(|&&at| likelihood.terms[at].has_unknown_size())?;
        let (term, size) = (&likelihood.terms[at], best.sizes[at]);
        let size = rounded(
            if term.has_unknown_sd() {
                size.sd
            } else {
                size.dispersion
            },
            3,
        );
        Some(match likelihood.series.len() {
            1 => size,
            _ => format!("{size} for `{}`", term.datum.observable),
        })
    };
    likelihood.series.iter().filter_map(describe).collect()
}

/// Warnings of estimates that are at a bound, or that the data do not determine.
pub fn doubts(
    objective: Objective<'_>,
    best: &FitPoint,
    undetermined: &[Vec<usize>],
) -> Vec<String> {
    let free_paths = objective.paths();
    let mut doubts = Vec::new();
    for (free, &value) in free_paths.iter().zip(&best.values) {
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
            set.iter()
                .map(|&path| format!("`{}`", free_paths[path].path)),
            "and",
        );
        match set[..] {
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

/// A line for each count that fits best as a fraction, in `optimum`, and was made whole in `best`.
pub fn whole_counts(objective: Objective<'_>, optimum: &FitPoint, best: &FitPoint) -> Vec<String> {
    let mut lines = Vec::new();
    for (path, free) in objective.paths().iter().enumerate() {
        let (fraction, whole) = (optimum.values[path], best.values[path]);
        if free.is_count && (fraction - whole).abs() > 0.01 * whole.max(1.0) {
            lines.push(format!(
                "`{}` is the best whole number; with --method mean-field it would be {}",
                free.path,
                rounded(fraction, 3)
            ));
        }
    }
    lines
}

/// A warning if formulas give the fitted start a fraction of a case, and `method` rounds that by
/// enough to matter.
pub fn rounded_start(objective: Objective<'_>, best: &FitPoint, method: Method) -> Option<String> {
    let mut setup = Setup::clone(&objective.space.scenario_at(&best.values).ok()?.setup);
    let infected = |setup: &Setup| -> f64 {
        let layout = &setup.model.layout;
        let people = layout
            .compartments()
            .zip(setup.initial_state().people(layout));
        let cases = people.filter(|(person, _)| layout.is_infected(person.status));
        cases.map(|(_, count)| count).sum()
    };
    let fraction = infected(&setup);
    setup.method = method;
    let whole = infected(&setup);
    ((whole - fraction).abs() > 0.05 * fraction).then(|| {
        format!(
            "the fit starts with {} infected, which the {} method rounds to {whole}, so its runs \
             will not follow the fit; free the count itself to keep it whole",
            rounded(fraction, 3),
            method.label()
        )
    })
}

/// Whether the targets cannot all simply be met, so that their sds decide the estimate.
fn targets_compete(objective: Objective<'_>) -> bool {
    let likelihood = objective.likelihood;
    !likelihood.terms.is_empty() || likelihood.targets.len() > objective.paths().len()
}

/// A warning for each target whose sd matters, and was not given.
pub fn assumed_sds(objective: Objective<'_>) -> Vec<String> {
    let targets = objective.likelihood.targets.iter();
    let assumed = targets.filter(|target| !target.has_own_sd && targets_compete(objective));
    let warning = |target: &FitTarget| {
        let (name, value, sd) = (
            &target.outcome.name,
            exact(target.value),
            rounded(target.sd, 3),
        );
        format!(
            "the target for `{name}` was given an sd of {sd}, which sets its weight against the \
             rest; to set your own, write it as {name}={value}+-{sd}"
        )
    };
    assumed.map(warning).collect()
}
