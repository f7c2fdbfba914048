//! The sampling error of a table of couples, as ranges for the preference that was made from it.
//!
//! A cell's count is taken as Poisson. That gives the table's odds ratios the same errors as a random
//! sample of couples would, and lets each cell have a range of its own.

use super::options::PreferenceForm;
use super::population::Survey;
use super::summary::{MixingSummary, PreferenceFit};
use crate::scenario::syntax::quoted;
use crate::scenario::uncertain::normal_score;
use crate::text::{exact, round_to};

/// Lines of the field `uncertain`, with their comment. There are none if the number surveyed is not known.
pub fn ranges(survey: &Survey, summary: &MixingSummary, form: PreferenceForm) -> String {
    let Some(size) = survey.sample_size else {
        return String::new();
    };
    let of_fit = |path: &str, fit: &Option<PreferenceFit>| {
        let interval = fit.as_ref().and_then(|fit| fit.interval);
        interval
            .and_then(|ends| entry(path, "Normal", ends))
            .into_iter()
            .collect()
    };
    let entries: Vec<String> = match form {
        PreferenceForm::Odds => cell_ranges(survey, size, form, "ratios", |factor, count| {
            // This log-normal has the mean and the variance of the count's own gamma distribution.
            let variance = count.recip().ln_1p();
            let end = |score: f64| factor * (score * variance.sqrt() - variance / 2.0).exp();
            ("LogNormal", scores().map(|score| end(score).max(1e-12)))
        }),
        PreferenceForm::Multiplicative => {
            let least = factors(survey, form)
                .into_iter()
                .fold(f64::INFINITY, f64::min);
            cell_ranges(survey, size, form, "phi", |factor, count| {
                let end = |score: f64| (factor * (1.0 + score / count.sqrt()) - least).max(0.0);
                ("Normal", scores().map(end))
            })
        }
        PreferenceForm::Preferred => of_fit("preference.share", &summary.preferred),
        PreferenceForm::Assortative => of_fit("preference.d", &summary.assortative),
    };
    if entries.is_empty() {
        return String::new();
    }
    format!(
        "        // The sampling error of {} couples, which `compare` carries into its verdict.\n{}",
        exact(size.round()),
        entries.concat()
    )
}

/// The normal scores at the ends of a central 95%.
fn scores() -> [f64; 2] {
    [0.025, 0.975].map(normal_score)
}

/// The grid that the scenario's preference was made from.
fn factors(survey: &Survey, form: PreferenceForm) -> Vec<f64> {
    let empty = if form == PreferenceForm::Odds {
        survey.filling()
    } else {
        0.0
    };
    survey.factors(&survey.flows(empty))
}

/// An entry for each cell that has couples. `range` gets the cell's 1 + α and its effective count.
fn cell_ranges(
    survey: &Survey,
    size: f64,
    form: PreferenceForm,
    grid: &str,
    range: impl Fn(f64, f64) -> (&'static str, [f64; 2]),
) -> Vec<String> {
    // With one group on a side there is nobody to prefer.
    if survey.height().min(survey.width()) < 2 {
        return Vec::new();
    }
    let total: f64 = survey.couples.iter().sum();
    let cells = survey.couples.iter().zip(factors(survey, form)).enumerate();
    cells
        .filter(|(_, (couples, _))| **couples > 0.0)
        .filter_map(|(cell, (couples, factor))| {
            let [row, column] = survey.groups(cell).map(|group| survey.name(group));
            let (shape, ends) = range(factor, couples * size / total);
            entry(&format!("preference.{grid}.{row}.{column}"), shape, ends)
        })
        .collect()
}

/// One line of the field. `None` if the range is too narrow to print.
fn entry(path: &str, shape: &str, ends: [f64; 2]) -> Option<String> {
    let [low, high] = ends.map(|end| round_to(end, 4));
    (low < high).then(|| {
        let [low, high] = [low, high].map(exact);
        format!(
            "        {}: {shape}(low: {low}, high: {high}),\n",
            quoted(path)
        )
    })
}
