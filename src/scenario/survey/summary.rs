//! The usual summaries of a table of couples, and the preferences of one number that fit it best.

use super::population::Survey;
use crate::model::{Group, KindId, Layout, MixingReport, Model, PairingLaw, Preference, Sex};
use crate::tables::CoupleUnits;
use crate::text::{percent, rounded};

/// The fall in log-likelihood at the ends of a 95% interval.
const FALL: f64 = 1.920_729;

/// The maximum-likelihood value of a preference of one number, taking the couples as a random sample.
pub struct PreferenceFit {
    pub value: f64,
    /// `None` if the number surveyed is not known.
    pub interval: Option<[f64; 2]>,
    /// The share of couples that would have to move for the fitted table to be the surveyed one.
    misplaced: f64,
}

/// The best preferences of one number. There are none unless both sexes have the same labels.
pub struct MixingSummary {
    pub assortative: Option<PreferenceFit>,
    pub preferred: Option<PreferenceFit>,
}

impl MixingSummary {
    pub fn of(survey: &Survey) -> Self {
        let fit = |kind| {
            (survey.labels[0] == survey.labels[1] && survey.height() > 1)
                .then(|| best_fit(survey, kind))
        };
        Self {
            assortative: fit(Preference::Assortative),
            preferred: fit(Preference::Preferred),
        }
    }

    pub fn sentences(&self, survey: &Survey) -> Vec<String> {
        let total: f64 = survey.couples.iter().sum();
        let size = survey.height();
        let counted = match survey.units {
            CoupleUnits::Counts => format!("{} couples", rounded(total, 6)),
            CoupleUnits::Shares => "Shares of all couples".into(),
            CoupleUnits::Weighted => format!("A weighted total of {} couples", rounded(total, 6)),
            CoupleUnits::Survey { surveyed, .. } => format!("{surveyed} couples with weights"),
        };
        let mut lines = vec![format!(
            "{counted}, of {size} male and {} female groups.",
            survey.width()
        )];
        if survey.sample_size.is_none() {
            lines.push(
                "These are not counts, so intervals need the number surveyed: add --couples N."
                    .into(),
            );
        }
        let (Some(assortative), Some(preferred)) = (&self.assortative, &self.preferred) else {
            return lines;
        };
        let margins = survey.margins(&survey.couples);
        let alike = |group: usize| survey.couples[group * size + group];
        let observed = (0..size).map(alike).sum::<f64>() / total;
        let by_chance = (0..size)
            .map(|group| margins[group] * margins[size + group])
            .sum::<f64>()
            / (total * total);
        let newman = rounded((observed - by_chance) / (1.0 - by_chance), 4);
        lines.push(format!(
            "{} are like with like, against {} by chance; Newman's r is {newman}.",
            percent(observed),
            percent(by_chance)
        ));
        for (name, fit) in [
            ("d of Assortative", assortative),
            ("share of Preferred", preferred),
        ] {
            let interval = fit
                .interval
                .map(|[low, high]| format!(" (95%: {low:.3} to {high:.3})"));
            lines.push(format!(
                "The best {name} is {:.3}{}, which misplaces {:.1}% of couples.",
                fit.value,
                interval.unwrap_or_default(),
                100.0 * fit.misplaced
            ));
        }
        lines
    }
}

/// The share of standing couples in each cell. It comes from the model's own mixing function, so
/// that what is fitted is what will run.
fn shares_of_couples(survey: &Survey, model: &Model, demands: &[f64]) -> Vec<f64> {
    let report = MixingReport::new(model, KindId::FIRST, demands);
    let standing: Vec<f64> = report
        .p
        .iter()
        .enumerate()
        .map(|(cell, p)| report.row_shares[cell / survey.width()] * p * survey.durations[cell])
        .collect();
    let total: f64 = standing.iter().sum();
    standing.into_iter().map(|pairs| pairs / total).collect()
}

fn best_fit(survey: &Survey, kind: Preference) -> PreferenceFit {
    let demands = survey.margins(&survey.flows(0.0));
    let group = |index: usize| Group {
        name: survey.name(index),
        sex: if index < survey.height() {
            Sex::Male
        } else {
            Sex::Female
        },
        never_pairs: false,
        replace: false,
    };
    let mut model = Model::new(Layout::new(
        (0..demands.len()).map(group).collect(),
        Vec::new(),
        false,
    ));
    model.set_law(KindId::FIRST, PairingLaw::Activity);
    model.kind_mut(KindId::FIRST).pairing.activity.fill(1.0);
    model.set_preference(KindId::FIRST, kind);
    let shares = |value: f64| {
        let mut model = model.clone();
        model.kind_mut(KindId::FIRST).preference.d = value;
        model.kind_mut(KindId::FIRST).preference.share = value;
        shares_of_couples(survey, &model, &demands)
    };
    let likelihood = |value: f64| -> f64 {
        let cells = survey
            .couples
            .iter()
            .zip(shares(value))
            .filter(|(couples, _)| **couples > 0.0);
        cells
            .map(|(couples, share)| couples * share.max(1e-300).ln())
            .sum()
    };
    // Past this, d is limited and changes nothing.
    let largest_share =
        2.0 * demands.iter().copied().fold(0.0, f64::max) / demands.iter().sum::<f64>();
    let most = if kind == Preference::Preferred {
        1.0
    } else {
        1.0 / largest_share
    };
    let value = last_true([0.0, most], |value| {
        likelihood(value + 1e-7 * most) > likelihood(value)
    });
    let total: f64 = survey.couples.iter().sum();
    let interval = survey.sample_size.map(|size| {
        let least = likelihood(value) - FALL * total / size;
        [0.0, most].map(|end| last_true([value, end], |value| likelihood(value) >= least))
    });
    let misplaced = survey
        .couples
        .iter()
        .zip(shares(value))
        .map(|(couples, share)| (couples / total - share).abs())
        .sum::<f64>()
        / 2.0;
    PreferenceFit {
        value,
        interval,
        misplaced,
    }
}

/// How far from `from` towards `to` something holds, by bisection.
fn last_true([mut from, mut to]: [f64; 2], holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..24 {
        let middle = f64::midpoint(from, to);
        if holds(middle) {
            from = middle
        } else {
            to = middle
        }
    }
    from
}
