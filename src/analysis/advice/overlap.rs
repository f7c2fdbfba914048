//! Who may have several partners, in plain words.

use super::of_kind;
use super::restate::{span, three_digits};
use crate::model::{KindId, LISTED_DEGREES, Model, PairingLaw};
use crate::text::listed;

pub fn sentences(model: &Model) -> Vec<String> {
    let layout = &*model.layout;
    let mut lines: Vec<String> = layout
        .kinds()
        .filter_map(|kind| about_targets(model, kind))
        .collect();
    if !model.concurrency.is_on {
        return lines;
    }
    let number = if model.concurrency.keep_pairs {
        "partnerships are as many as under monogamy"
    } else {
        "that adds partnerships"
    };
    for kind in layout.kinds() {
        let most =
            span(model.kind(kind).most.iter().copied(), three_digits).filter(|most| most != "inf");
        let most = most.map_or(String::new(), |most| format!(", up to {most}"));
        if !layout.has_named_kinds() {
            lines.push(format!(
                "someone with a partner takes another {}{most}; {number}",
                readiness(model, kind, kind)
            ));
            continue;
        }
        for held in layout.kinds() {
            let own_limit = if held == kind { &most } else { "" };
            let is_barred = layout
                .group_ids()
                .all(|group| model.factors(kind, held, group)[0] == 0.0);
            let [name, own] = [held, kind].map(|kind| layout.kind_name(kind));
            let sentence = if is_barred {
                format!("nobody with a {name} partner takes a {own} one")
            } else {
                format!(
                    "someone with a {name} partner takes a {own} one {}{own_limit}",
                    readiness(model, kind, held)
                )
            };
            lines.push(of_kind(layout, kind, &sentence));
        }
    }
    lines
}

fn about_targets(model: &Model, kind: KindId) -> Option<String> {
    let pairing = &model.kind(kind).pairing;
    let rates = pairing.activity[..model.layout.columns().end]
        .iter()
        .copied();
    let rates = span(rates, |rate| crate::text::rounded(rate, 6))
        .filter(|_| pairing.law == PairingLaw::Targets)?;
    Some(of_kind(
        &model.layout,
        kind,
        &format!("to meet the targets, a single seeks partners at the rate {rates}"),
    ))
}

/// The factors for `kind` of someone with `held` partners, each as its range over the groups.
fn readiness(model: &Model, kind: KindId, held: KindId) -> String {
    let factor = |index: usize| {
        let by_group = model
            .layout
            .group_ids()
            .map(|group| model.factors(kind, held, group)[index]);
        span(by_group, three_digits).unwrap_or_default()
    };
    let mut factors: Vec<String> = (0..LISTED_DEGREES).map(factor).collect();
    while factors.len() > 1 && factors[factors.len() - 2] == factors[factors.len() - 1] {
        factors.pop();
    }
    let first = format!("{} times as readily as a single", factors[0]);
    if factors.len() == 1 {
        return first;
    }
    let later = factors
        .iter()
        .zip(1..)
        .skip(1)
        .map(|(factor, degree)| format!("{factor} times with {degree}"));
    format!("{first} ({} or more)", listed(later, "and"))
}
