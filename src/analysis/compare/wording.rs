//! A comparison as a person would say it, with the sides named.
//!
//! The workbench, a terminal and a figure all use these words. The piped `verdict` column has its
//! own, which speaks of A and B and may not change.

use super::OutcomeComparison;
use crate::model::{PairingLaw, Preference};
use crate::scenario::Scenario;
use crate::text::{capitalised, rounded};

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
        let subject = match model.sole_kind().preference.form {
            Preference::Assortative | Preference::Preferred => "like-with-like mixing",
            Preference::Random if model.sole_kind().pairing.law == PairingLaw::MassAction => {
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
        let doubt = if comparison.is_random {
            format!("95%: {interval}")
        } else {
            "no sampling error".into()
        };
        let opening = match comparison.is_detected() {
            false if comparison.is_provisional() => format!("No difference yet: {subject} takes"),
            false => format!("No detectable difference: {subject} takes"),
            true if comparison.difference > 0.0 => format!("{} raises", capitalised(subject)),
            true => format!("{} lowers", capitalised(subject)),
        };
        let caution = if comparison.is_borderline() && !comparison.is_provisional() {
            " That is borderline, and may be chance."
        } else {
            ""
        };
        format!(
            "{opening} {what} from {from} to {to} ({change}; {doubt}), against \
             {reference}.{caution}"
        )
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
    let is_share = comparison.outcome.is_proportion();
    let scale = if is_share { 100.0 } else { 1.0 };
    let [low, high] = comparison.interval.map(|end| scale * end);
    let reach = (high - low) / 2.0;
    let show = |value: f64| {
        if !reach.is_normal() || reach < 1e-6 {
            return rounded(value, 4);
        }
        let decimals = (-reach.log10().floor()).max(0.0) as usize;
        let text = format!("{value:.decimals$}");
        if text.parse() == Ok(0.0) {
            "0".into()
        } else {
            text
        }
    };
    let [from, to] = comparison
        .sides
        .map(|side| show(scale * side.mean()) + if is_share { "%" } else { "" });
    let change = show(scale * comparison.difference);
    let sign = if comparison.difference > 0.0 && change != "0" {
        "+"
    } else {
        ""
    };
    [
        from,
        to,
        format!("{sign}{change}{}", if is_share { " points" } else { "" }),
        format!("{} to {}", show(low), show(high)),
    ]
}
