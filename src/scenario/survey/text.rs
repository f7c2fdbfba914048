//! The scenario for a survey, as RON with comments for whoever edits it next.

use std::path::Path;

use super::summary::MixingSummary;
use super::{PreferenceForm, Survey};
use crate::scenario::syntax::quoted;
use crate::scenario::{Node, Problem};
use crate::text::{exact, percent, printable, round_to};

/// The most of the couples that all the empty cells of a table are given.
const EMPTY_SHARE: f64 = 0.002;

fn digits(value: f64) -> f64 {
    round_to(value, 10)
}

fn grid(survey: &Survey, values: impl Iterator<Item = f64>) -> String {
    let values: Vec<f64> = values.map(digits).collect();
    if values.iter().all(|&value| value == values[0]) {
        return exact(values[0]);
    }
    let rows: Vec<String> = values
        .chunks(survey.width())
        .map(|row| format!("        {},\n", Node::numbers(row, None)))
        .collect();
    format!("[\n{}    ]", rows.concat())
}

pub fn preference(
    survey: &Survey,
    summary: &MixingSummary,
    form: PreferenceForm,
    notes: &mut Vec<String>,
) -> Result<String, Problem> {
    let unlike = || {
        Problem::new(
            "this form matches like with like, but the two sexes' labels differ",
            "use --form odds",
        )
    };
    Ok(match form {
        PreferenceForm::Odds => {
            let empty = survey
                .couples
                .iter()
                .filter(|&&couples| couples == 0.0)
                .count();
            let total: f64 = survey.couples.iter().sum();
            let smallest = survey
                .couples
                .iter()
                .copied()
                .filter(|&it| it > 0.0)
                .fold(total, f64::min);
            let filling = (smallest / 2.0).min(EMPTY_SHARE * total / empty.max(1) as f64);
            if empty > 0 {
                notes.push(format!(
                    "Odds cannot be 0, so the {empty} empty cells together get {} of the couples.",
                    percent(filling * empty as f64 / total)
                ));
            }
            format!(
                "Odds(ratios: {})",
                grid(survey, survey.factors(&survey.flows(filling)).into_iter())
            )
        }
        PreferenceForm::Multiplicative => {
            let factors = survey.factors(&survey.flows(0.0));
            let least = factors.iter().copied().fold(f64::INFINITY, f64::min);
            notes.push(
                "φ is not identifiable: many grids give this table, and this one leaves the most \
                 room for chance."
                    .into(),
            );
            if least == 0.0 {
                notes.push(
                    "With an empty cell it is on the edge of what is feasible, so exact runs \
                     stray from the table; prefer --form odds."
                        .into(),
                );
            }
            format!(
                "Multiplicative(phi: {})",
                grid(survey, factors.iter().map(|factor| factor - least))
            )
        }
        PreferenceForm::Preferred => format!(
            "Preferred(share: {})",
            exact(round_to(
                summary.preferred.as_ref().ok_or_else(unlike)?.value,
                5
            ))
        ),
        PreferenceForm::Assortative => format!(
            "Assortative(d: {})",
            exact(round_to(
                summary.assortative.as_ref().ok_or_else(unlike)?.value,
                5
            ))
        ),
    })
}

/// The first cases are singles of one group, so that it matters whom they meet.
fn groups(survey: &Survey, people: f64) -> Vec<String> {
    let seeded = (0..survey.height())
        .rev()
        .max_by(|&a, &b| survey.singles[a].total_cmp(&survey.singles[b]));
    let line = |(group, &singles): (usize, &f64)| {
        let sex = if group < survey.height() {
            "Male"
        } else {
            "Female"
        };
        let infected = if Some(group) == seeded {
            (people / 100.0).ceil().min(singles)
        } else {
            0.0
        };
        let cases = if infected > 0.0 {
            format!(", infected: {}", exact(infected))
        } else {
            String::new()
        };
        format!(
            "        (name: {}, sex: {sex}, susceptible: {}{cases}),\n",
            quoted(&survey.name(group)),
            exact(singles - infected)
        )
    };
    survey.singles.iter().enumerate().map(line).collect()
}

fn pairs(survey: &Survey) -> Vec<String> {
    let mut lines = Vec::new();
    let mut carried = 0.0;
    for (cell, couples) in survey
        .couples
        .iter()
        .enumerate()
        .filter(|(_, couples)| **couples > 0.0)
    {
        let wanted = couples * survey.scale + carried;
        carried = wanted - wanted.round();
        let [male, female] = survey.groups(cell).map(|group| quoted(&survey.name(group)));
        lines.push(format!(
            "        (between: ({male}, {female}), ss: {}),\n",
            exact(wanted.round())
        ));
    }
    lines
}

pub fn scenario(
    survey: &Survey,
    table: &Path,
    unit: &str,
    preference: &str,
    notes: &[String],
) -> String {
    let demands = survey.margins(&survey.flows(0.0));
    let people = survey.singles.iter().sum::<f64>()
        + 2.0 * survey.scale * survey.couples.iter().sum::<f64>();
    // The mean time from one partner to the next sets the pace of the illustrative infection.
    let cycle = people / demands.iter().sum::<f64>();
    let rate = |(group, demand): (usize, &f64)| {
        format!(
            "        {}: {},\n",
            quoted(&survey.name(group)),
            exact(digits(demand / survey.singles[group]))
        )
    };
    let comments: Vec<String> = notes
        .iter()
        .map(|note| format!("// {}\n", printable(note)))
        .collect();
    let name = table.file_name().unwrap_or_default().to_string_lossy();
    [
        comments.concat(),
        format!(
            "Scenario(\n    format: 1,\n    title: {},\n",
            quoted(&format!("The couples of {name}"))
        ),
        format!(
            "    notes: {},\n",
            quoted(notes.last().map_or("", String::as_str))
        ),
        format!(
            "    time: (unit: {}, end: {}),\n",
            quoted(unit),
            exact(round_to(8.0 * cycle, 1))
        ),
        format!(
            "    // The singles.\n    groups: [\n{}    ],\n",
            groups(survey, people).concat()
        ),
        format!(
            "    // The table itself, which is also the equilibrium.\n    pairs: [\n{}    ],\n",
            pairs(survey).concat()
        ),
        "    // Each group seeks partners as fast as its pairs end.\n".into(),
        format!(
            "    pairing: Activity(rates: {{\n{}    }}),\n",
            demands.iter().enumerate().map(rate).collect::<String>()
        ),
        format!(
            "    // In grids, rows are the male groups and columns the female.\n    preference: \
             {preference},\n"
        ),
        format!(
            "    // One over a pair's mean length.\n    dissolution: {},\n",
            grid(
                survey,
                survey.durations.iter().map(|duration| 1.0 / duration)
            )
        ),
        "    // Illustrative: invented, with no deaths, and to be replaced by your own \
         infection.\n"
            .into(),
        format!(
            "    disease: (transmission: {}, recovery: {}),\n)\n",
            exact(round_to(20.0 / cycle, 2)),
            exact(round_to(0.1 / cycle, 2))
        ),
    ]
    .concat()
}
