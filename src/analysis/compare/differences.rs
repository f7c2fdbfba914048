//! What differs between two setups, path by path.

use crate::model::LISTED_DEGREES;
use crate::scenario::{Axis, Owner, PARAMETERS, Scenario};
use crate::text::{exact, fit, rounded_time};

/// Each path whose starting value differs, with the value in A and in B; then the timelines.
pub fn differences(a: &Scenario, b: &Scenario) -> Vec<[String; 3]> {
    let mut rows: Vec<[String; 3]> = Vec::new();
    let theirs = b.setup.choices();
    for choice in a.setup.choices() {
        let other = theirs
            .iter()
            .find(|other| other.path == choice.path && other.value != choice.value);
        rows.extend(
            other.map(|other| [&*choice.path, choice.value, other.value].map(String::from)),
        );
    }
    let is_concurrent = [a, b].map(|side| side.setup.model.concurrency.is_on);
    if is_concurrent[0] != is_concurrent[1] {
        let [a, b] = is_concurrent.map(|is_on| if is_on { "on" } else { "None" });
        rows.push(["concurrency", a, b].map(String::from));
    }
    if a.layout() == b.layout() {
        rows.extend(numbers(a, b));
        for owner in Owner::all(a.layout()) {
            let [ours, theirs] = [a, b].map(|side| side.setup.preference(owner));
            if ours.form == theirs.form && ours.alike != theirs.alike {
                let [ours, theirs] = [ours, theirs].map(|it| {
                    if it.alike.is_empty() {
                        "by order"
                    } else {
                        "as listed"
                    }
                    .into()
                });
                rows.push([owner.path(a.layout(), "preference.alike"), ours, theirs]);
            }
        }
    } else {
        let shape = |side: &Scenario| format!("{} groups", side.layout().groups.len());
        rows.push(["groups, stages or mechanisms".into(), shape(a), shape(b)]);
    }
    for (side, own, other) in [(1, a, b), (2, b, a)] {
        for entry in own
            .timeline
            .iter()
            .filter(|entry| !other.timeline.contains(entry))
        {
            for (verb, fields) in [
                ("", &entry.set),
                ("infect ", &entry.infect),
                ("apply ", &entry.apply),
            ] {
                for field in fields {
                    let what = format!("{verb}{} at {}", field.key, rounded_time(entry.at, 4));
                    // A path that both sides set at one time is one difference.
                    let same = rows
                        .iter()
                        .position(|row| verb.is_empty() && row[0] == what);
                    let at = same.unwrap_or(rows.len());
                    if same.is_none() {
                        rows.push([what, "–".into(), "–".into()]);
                    }
                    rows[at][side] = field.node.to_string();
                }
            }
        }
    }
    rows
}

fn numbers(a: &Scenario, b: &Scenario) -> Vec<[String; 3]> {
    let mut rows = Vec::new();
    for parameter in PARAMETERS
        .iter()
        .filter(|parameter| parameter.in_use(&a.setup) && parameter.in_use(&b.setup))
    {
        // A value that varies is told by its formula, since two may agree at the start alone.
        let value = |side: &Scenario, index| match side.setup.formulas.get(parameter.key, index) {
            Some(formula) if side.setup.formulas.varies(formula) => fit(&formula.text, 60),
            _ => exact(parameter.values(&side.setup)[index]),
        };
        let [ours, theirs] = [a, b].map(|side| parameter.values(&side.setup));
        let is_own =
            |index| a.setup.is_given(parameter, index) || b.setup.is_given(parameter, index);
        if ours == theirs && a.setup.model.varying.is_none() && b.setup.model.varying.is_none() {
            continue;
        }
        let values: Vec<[String; 2]> = (0..ours.len())
            .map(|index| [value(a, index), value(b, index)])
            .collect();
        let is_uniform = values.len() > 1 && values.iter().all(|pair| *pair == values[0]);
        let listed = if is_uniform {
            &values[..1]
        } else {
            &values[..]
        };
        for (at, [x, y]) in listed
            .iter()
            .enumerate()
            .filter(|&(at, [x, y])| x != y && is_own(at))
        {
            let list = values
                .chunks(LISTED_DEGREES)
                .nth(at / LISTED_DEGREES)
                .unwrap_or_default();
            let is_one_factor = parameter.axes.last() == Some(&Axis::Degree)
                && list.iter().all(|pair| *pair == list[0]);
            let full = parameter.path_of(a.layout(), at);
            let path = match full.strip_suffix(".1") {
                _ if is_uniform => parameter.name(a.layout()),
                Some(whole_list) if is_one_factor => whole_list.into(),
                None if is_one_factor => continue,
                _ => full,
            };
            rows.push([path, x.clone(), y.clone()]);
        }
    }
    rows
}
