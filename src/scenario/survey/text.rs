//! The scenario for a survey, as RON with comments for whoever edits it next.

use std::path::Path;

use super::options::PreferenceForm;
use super::population::Survey;
use super::summary::MixingSummary;
use crate::scenario::syntax::quoted;
use crate::scenario::{Node, Problem};
use crate::text::{exact, percent, printable, round_to};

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
            let filling = survey.filling();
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

/// Who is infected at the start.
pub enum FirstCases {
    /// The same share of every group's singles, so that no group has a head start.
    Even,
    /// The endemic equilibrium.
    Endemic,
    /// This share of each group, whether single or paired.
    ByGroup(Vec<f64>),
}

/// A number of people. A fraction is written as a formula, which the mean field keeps and a
/// stochastic run rounds.
fn people_text(people: f64) -> String {
    let people = digits(people);
    if people.fract() == 0.0 {
        exact(people)
    } else {
        quoted(&exact(people))
    }
}

fn groups(survey: &Survey, first_cases: &FirstCases) -> Vec<String> {
    let singles: f64 = survey.singles.iter().sum();
    let most = survey.singles.iter().copied().fold(0.0, f64::max);
    // About 1% of everyone, and at least one whole case.
    let even = round_to(
        (survey.people() / 100.0 / singles).max(1.0 / most).min(0.5),
        2,
    );
    let line = |(group, &singles): (usize, &f64)| {
        let sex = if group < survey.height() {
            "Male"
        } else {
            "Female"
        };
        let share = match first_cases {
            FirstCases::Even => even,
            FirstCases::Endemic => 0.0,
            FirstCases::ByGroup(shares) => shares[group],
        };
        let part = |share: f64| {
            quoted(&format!(
                "{} * {}",
                exact(digits(singles)),
                exact(digits(share))
            ))
        };
        let people = match share > 0.0 {
            true => format!(
                "susceptible: {}, infected: {}",
                part(1.0 - share),
                part(share)
            ),
            false => format!("susceptible: {}", people_text(singles)),
        };
        format!(
            "        (name: {}, sex: {sex}, {people}),\n",
            quoted(&survey.name(group))
        )
    };
    survey.singles.iter().enumerate().map(line).collect()
}

/// The fields for so many pairs of two groups. Partners are infected independently.
fn statuses(pairs: f64, groups: [usize; 2], first_cases: &FirstCases) -> String {
    let FirstCases::ByGroup(shares) = first_cases else {
        return format!("ss: {}", exact(pairs));
    };
    let [man, woman] = groups.map(|group| shares[group]);
    let parts = [
        ("ss", (1.0 - man) * (1.0 - woman)),
        ("si", (1.0 - man) * woman),
        ("is", man * (1.0 - woman)),
        ("ii", man * woman),
    ];
    parts
        .map(|(status, share)| format!("{status}: {}", people_text(pairs * share)))
        .join(", ")
}

fn pairs(survey: &Survey, first_cases: &FirstCases) -> Vec<String> {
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
            "        (between: ({male}, {female}), {}),\n",
            statuses(wanted.round(), survey.groups(cell), first_cases)
        ));
    }
    lines
}

/// What a scenario's text is made of, beside the survey.
pub struct ScenarioParts<'a> {
    pub table: &'a Path,
    pub unit: &'a str,
    /// The start and end of the run.
    pub span: [f64; 2],
    pub preference: &'a str,
    pub first_cases: &'a FirstCases,
    /// The fields of the infection.
    pub infection: &'a str,
    /// The lines of the field `uncertain`, if any.
    pub ranges: &'a str,
    pub notes: &'a [String],
}

pub fn scenario(survey: &Survey, parts: &ScenarioParts<'_>) -> String {
    let &ScenarioParts {
        table,
        unit,
        span: [start, end],
        preference,
        first_cases,
        infection,
        ranges,
        notes,
    } = parts;
    let demands = survey.margins(&survey.flows(0.0));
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
    let start = match start == 0.0 {
        true => String::new(),
        false => format!("start: {}, ", exact(start)),
    };
    let uncertain = match ranges.is_empty() {
        true => String::new(),
        false => format!("    uncertain: {{\n{ranges}    }},\n"),
    };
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
            "    time: (unit: {}, {start}end: {}),\n",
            quoted(unit),
            exact(end)
        ),
        match first_cases {
            FirstCases::Endemic => "    start: Endemic,\n".into(),
            FirstCases::Even | FirstCases::ByGroup(_) => String::new(),
        },
        format!(
            "    // The singles.\n    groups: [\n{}    ],\n",
            groups(survey, first_cases).concat()
        ),
        format!(
            "    // The table itself, which is also the equilibrium.\n    pairs: [\n{}    ],\n",
            pairs(survey, first_cases).concat()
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
        format!("{infection}{uncertain})\n"),
    ]
    .concat()
}
