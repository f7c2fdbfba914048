//! A report's tables of the parameters, of their ranges, and of the timeline.

use super::html::Html;
use crate::analysis::quantiles_of;
use crate::scenario::uncertain::{Belief, Prior, UncertainSpace, Unknown, values_at};
use crate::scenario::{PARAMETERS, Parameter, Scenario, Setup};
use crate::text::{exact, rounded};

/// A parameter with more unequal values than this gets one row for them all.
const MOST_ROWS: usize = 12;
const MOST_CHANGES: usize = 40;

pub fn write(scenario: &Scenario, page: &mut Html) {
    let setup = &scenario.setup;
    page.heading("Parameters");
    let unknowns = UncertainSpace::of(scenario).unknowns;
    if !unknowns.is_empty() {
        let sources = unknowns.chunk_by(|a, b| a.source() == b.source());
        let rows: Vec<_> = sources
            .flat_map(|source| range_rows(scenario, source))
            .collect();
        page.table(["Unsure", "Value", "Range", "Before the fit"], &rows);
    }
    let shown = PARAMETERS
        .iter()
        .filter(|it| it.in_use(setup) && !it.field.starts_with("time"));
    let rows: Vec<_> = shown
        .flat_map(|parameter| value_rows(setup, parameter))
        .collect();
    page.markup("<div class=\"values\">")
        .table(["Parameter", "Value", "Meaning"], &rows)
        .markup("</div>\n");
    page.note("Rates and counts of 0, and factors of 1, are left out.");
}

/// The rows for one uncertain path, or for the cells of one grid.
fn range_rows(scenario: &Scenario, source: &[Unknown]) -> Vec<[String; 4]> {
    if source.len() > MOST_ROWS {
        let range = format!(
            "{} cells, each with a range in the scenario below",
            source.len()
        );
        return vec![[
            format!("`{}`", source[0].source()),
            String::new(),
            range,
            String::new(),
        ]];
    }
    let row = |unknown: &Unknown| {
        let value = values_at(&scenario.setup, &unknown.path)
            .first()
            .map(|&value| rounded(value, 4));
        let prior = scenario
            .uncertainty
            .prior_of(&unknown.path)
            .map(Prior::in_words);
        let range = unknown.belief.in_words();
        let before = prior
            .filter(|_| matches!(unknown.belief, Belief::Draws(_)))
            .unwrap_or_default();
        [
            format!("`{}`", unknown.path),
            value.unwrap_or_default(),
            range,
            before,
        ]
    };
    source.iter().map(row).collect()
}

fn value_rows(setup: &Setup, parameter: &Parameter) -> Vec<[String; 3]> {
    let values = parameter.values(setup);
    let unit = parameter.unit(setup);
    let is_factor = unit == "factor" && !parameter.field.starts_with("concurrency")
        || parameter.field.starts_with("acceptance");
    let plain = f64::from(is_factor);
    let has_unit = unit.contains("per ") || parameter.is_start() || unit == setup.unit;
    let unit = if has_unit {
        format!(" {unit}")
    } else {
        String::new()
    };
    let value = |index: usize| {
        let number = format!("{}{unit}", rounded(values[index], 4));
        match setup.written(parameter, index) {
            formula if formula.starts_with('"') => {
                format!("{number} (`{}`)", formula.trim_matches('"'))
            }
            _ => number,
        }
    };
    let set: Vec<usize> = (0..values.len())
        .filter(|&it| values[it] != plain || parameter.is_constant())
        .collect();
    let is_uniform = set.len() == values.len() && set.iter().all(|&it| value(it) == value(0));
    let rows: Vec<(String, String)> = if is_uniform && !parameter.is_constant() {
        vec![(parameter.name(&setup.model.layout), value(0))]
    } else if set.len() > MOST_ROWS && !parameter.is_constant() {
        let [least, most] =
            quantiles_of(values.iter().copied(), [0.0, 1.0]).map(|it| rounded(it, 4));
        vec![(
            parameter.name(&setup.model.layout),
            format!("{least} to {most}{unit}"),
        )]
    } else {
        set.iter()
            .map(|&it| (parameter.path_of(&setup.model.layout, it), value(it)))
            .collect()
    };
    let row = |(index, (path, value)): (usize, (String, String))| {
        let has_meaning = index == 0 && !parameter.is_constant();
        [
            format!("`{path}`"),
            value,
            if has_meaning { parameter.meaning } else { "" }.into(),
        ]
    };
    rows.into_iter().enumerate().map(row).collect()
}

/// When each entry of the timeline changes the run, and how.
pub fn timeline_rows(scenario: &Scenario) -> Vec<[String; 2]> {
    let mut rows = Vec::new();
    for entry in scenario.timeline.iter().filter(|entry| entry.changes_run()) {
        let set = entry
            .set
            .iter()
            .map(|it| format!("`{}` becomes {}", it.key, it.node));
        let infect = entry
            .infect
            .iter()
            .map(|it| format!("{} of `{}` are infected", it.node, it.key));
        let apply = entry
            .apply
            .iter()
            .map(|it| format!("`{}` is applied to {}", it.key, it.node));
        let changes: Vec<String> = set.chain(infect).chain(apply).collect();
        rows.push([
            format!("{} {}", scenario.setup.unit, exact(entry.at)),
            changes.join("; "),
        ]);
    }
    if rows.len() > MOST_CHANGES {
        let more = rows.split_off(MOST_CHANGES).len();
        rows.push([
            "later".into(),
            format!("{more} more changes, in the scenario below"),
        ]);
    }
    rows
}
