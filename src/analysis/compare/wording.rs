//! A comparison as a person would say it, with the sides named.
//!
//! The workbench, a terminal and a figure all use these words. The piped `verdict` column has its
//! own, which speaks of A and B and may not change.

use super::{ExpectedDifferences, OutcomeComparison};
use crate::model::{PairingLaw, Preference};
use crate::scenario::Owner;
use crate::scenario::Scenario;
use crate::text::{capitalised, count, rounded};

/// What the two sides are called, and which is the one being judged.
#[derive(Clone, Debug, PartialEq)]
pub struct SideNames {
    /// The side being judged, in lower case, as in "like-with-like mixing".
    pub subject: String,
    pub reference: String,
    pub subject_is_a: bool,
}

impl SideNames {
    /// The names for a scenario that is compared with itself under random mixing.
    pub fn of_preference(scenario: &Scenario, subject_is_a: bool) -> Self {
        let model = &scenario.setup.model;
        let mut forms =
            Owner::all(&model.layout).map(|owner| scenario.setup.preference(owner).form);
        let subject = match forms
            .find(|&form| form != Preference::Random)
            .unwrap_or_default()
        {
            Preference::Assortative | Preference::Preferred => "like-with-like mixing",
            Preference::Random if model.partnerships[0].pairing.law == PairingLaw::MassAction => {
                "this grid of pairing rates"
            }
            Preference::Random
            | Preference::Additive
            | Preference::Multiplicative
            | Preference::Odds => "this preference",
        };
        Self {
            subject: subject.into(),
            reference: "random mixing".into(),
            subject_is_a,
        }
    }

    /// The names of side A and side B.
    pub fn sides(&self) -> [&str; 2] {
        if self.subject_is_a {
            [&self.subject, &self.reference]
        } else {
            [&self.reference, &self.subject]
        }
    }

    /// The comparison with the reference first.
    pub fn oriented(&self, comparison: OutcomeComparison) -> OutcomeComparison {
        if self.subject_is_a {
            comparison.reversed()
        } else {
            comparison
        }
    }

    pub fn sentence(&self, comparison: &OutcomeComparison) -> String {
        let comparison = self.oriented(comparison.clone());
        let Self {
            subject, reference, ..
        } = self;
        let what = comparison.outcome.phrase();
        if comparison.interval[0].is_nan() {
            return format!("Too few results to compare {subject} with {reference} in {what}.");
        }
        let [from, to, change, interval] = figures(&comparison);
        let caution = if comparison.is_borderline() && !comparison.is_provisional() {
            " That is borderline, and may be chance."
        } else {
            ""
        };
        if comparison.over_draws.is_some() {
            let mut sentences = vec![self.effect_over_draws(&comparison)];
            sentences.extend(about_draws(&comparison, "It"));
            return sentences.join(" ") + caution;
        }
        let doubt = if comparison.is_random {
            format!("simulation error, 95%: {interval}")
        } else {
            "no sampling error".into()
        };
        let opening = match comparison.is_detected() {
            false if comparison.is_provisional() => format!("No difference yet: {subject} takes"),
            false => format!("No detectable difference: {subject} takes"),
            true if comparison.difference > 0.0 => format!("{} raises", capitalised(subject)),
            true => format!("{} lowers", capitalised(subject)),
        };
        format!(
            "{opening} {what} from {from} to {to} ({change}; {doubt}), against \
             {reference}.{caution}"
        )
    }

    /// The first sentence on a comparison over draws, which has the reference first.
    fn effect_over_draws(&self, comparison: &OutcomeComparison) -> String {
        let subject = self
            .subject
            .strip_prefix("setting ")
            .unwrap_or(&self.subject);
        let (what, reference) = (comparison.outcome.phrase(), &self.reference);
        let has_spread = comparison
            .over_draws
            .as_ref()
            .is_some_and(|it| !it.sources.is_empty());
        let opening = match comparison.is_detected() {
            true => "With",
            // The difference may well be large, if the draws disagree on which way it goes.
            false if has_spread && comparison.interval != [0.0; 2] => "The sign is unsure: with",
            false if comparison.is_provisional() => "No difference yet: with",
            false => "No detectable difference: with",
        };
        if comparison.interval == [0.0; 2] {
            return format!(
                "{opening} {subject}, {what} is the same as under {reference}, given what is unsure."
            );
        }
        let format = NumberFormat::of(comparison);
        let size = |value: f64| format.show(value.abs());
        let [low, high] = comparison.interval;
        let range = if low >= 0.0 {
            format!("{} to {}", size(low), size(high))
        } else if high <= 0.0 {
            format!("{} to {}", size(high), size(low))
        } else {
            format!("from {} lower to {} higher", size(low), size(high))
        };
        format!(
            "{opening} {subject}, {what} is {}{} {} than under {reference} ({range}, given what is \
             unsure).",
            size(comparison.difference),
            format.unit(),
            direction(comparison),
        )
    }
}

/// Which way the difference goes in most of the draws that have one.
fn direction(comparison: &OutcomeComparison) -> &'static str {
    let signs = comparison
        .over_draws
        .as_ref()
        .map(ExpectedDifferences::signs);
    if signs.is_some_and(|[lower, higher]| lower > higher) {
        "lower"
    } else {
        "higher"
    }
}

/// For a comparison over draws: how sure its sign is, and where its doubt comes from. `subject` is
/// what the first sentence calls side B's outcome.
pub(super) fn about_draws(comparison: &OutcomeComparison, subject: &str) -> Vec<String> {
    let [low, high] = comparison.interval;
    let Some(expected) = comparison.over_draws.as_ref() else {
        return Vec::new();
    };
    if low.is_nan() || [low, high] == [0.0; 2] {
        return Vec::new();
    }
    let [lower, higher] = expected.signs();
    let share = |share: f64| match share > 0.99 {
        true => "over 99%".into(),
        false => format!("{:.0}%", 100.0 * share),
    };
    let alike = match 1.0 - lower - higher {
        alike if alike >= 0.01 => format!(", and the same in {}", share(alike)),
        _ => String::new(),
    };
    let sign = format!(
        "{subject} is {} in {} of draws{alike}.",
        direction(comparison),
        share(lower.max(higher))
    );
    let source = match &expected.sources[..] {
        [] if comparison.is_random => {
            "What is unsure changes it by less than the error of the simulation.".into()
        }
        [] => "What is unsure does not change it.".into(),
        [first, rest @ ..] if first.share >= 0.5 || rest.is_empty() => {
            format!("Most of the doubt comes from `{}`.", first.name)
        }
        [first, second, ..] if first.share + second.share >= 0.5 => format!(
            "Most of the doubt comes from `{}` and `{}`.",
            first.name, second.name
        ),
        [first, second] => format!(
            "The doubt comes from `{}` and `{}` together.",
            first.name, second.name
        ),
        [first, ..] => format!(
            "The doubt comes from several paths together, and most from `{}`.",
            first.name
        ),
    };
    vec![sign, source]
}

/// Shows the numbers of one comparison, to the digits that its interval leaves sure. A proportion is
/// shown as a percentage.
struct NumberFormat {
    is_share: bool,
    /// `None` if the interval has no width.
    decimals: Option<usize>,
    /// The power of ten that a large number over draws is rounded to.
    coarseness: Option<f64>,
}

impl NumberFormat {
    fn of(comparison: &OutcomeComparison) -> Self {
        let is_share = comparison.outcome.is_proportion();
        let [low, high] = comparison.interval;
        let reach = if is_share { 50.0 } else { 0.5 } * (high - low);
        // A range over draws is a result in itself, so it gets two digits and not one.
        let finest = if comparison.over_draws.is_some() {
            reach / 10.0
        } else {
            reach
        };
        Self {
            is_share,
            decimals: (reach.is_normal() && reach >= 1e-6)
                .then(|| (-finest.log10().floor()).max(0.0) as usize),
            coarseness: (comparison.over_draws.is_some() && finest >= 100.0 && finest.is_finite())
                .then(|| 10_f64.powf(finest.log10().floor())),
        }
    }

    fn show(&self, value: f64) -> String {
        let value = if self.is_share { 100.0 * value } else { value };
        if let Some(step) = self.coarseness {
            return count((value / step).round() * step);
        }
        let Some(decimals) = self.decimals else {
            return rounded(value, 4);
        };
        let text = format!("{value:.decimals$}");
        if text.parse() == Ok(0.0) {
            "0".into()
        } else {
            text
        }
    }

    /// What follows a difference.
    fn unit(&self) -> &'static str {
        if self.is_share { " points" } else { "" }
    }
}

/// One line of the short table. Its comparison has the reference first.
#[derive(Clone, Debug)]
pub struct ComparisonRow {
    pub label: String,
    pub comparison: OutcomeComparison,
}

/// The two means, the change and its interval, to the digits that the interval leaves sure.
pub(super) fn figures(comparison: &OutcomeComparison) -> [String; 4] {
    let format = NumberFormat::of(comparison);
    let [from, to] = comparison
        .sides
        .map(|side| format.show(side.mean()) + if format.is_share { "%" } else { "" });
    let change = format.show(comparison.difference);
    let sign = if comparison.difference > 0.0 && change != "0" {
        "+"
    } else {
        ""
    };
    let [low, high] = comparison.interval.map(|end| format.show(end));
    [
        from,
        to,
        format!("{sign}{change}{}", format.unit()),
        format!("{low} to {high}"),
    ]
}
