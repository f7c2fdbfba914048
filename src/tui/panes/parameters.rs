//! The list of parameters, and the values of the selected one.

use super::{App, Body, Content, Selection};
use crate::export::{Heatmap, Scale};
use crate::scenario::{Axis, PARAMETERS, Pane, Range, Setup, select};
use crate::text::rounded;

/// A path for each row of the list: every parameter in use, by pair status where it has one.
fn paths(setup: &Setup) -> Vec<String> {
    let choices: Vec<_> = setup.choices().iter().map(|choice| choice.path).collect();
    let mut paths = Vec::new();
    for parameter in PARAMETERS
        .iter()
        .filter(|parameter| parameter.in_use(setup))
    {
        let statuses = if parameter.axes.contains(&Axis::Status) {
            Axis::Status.names(&setup.model.layout)
        } else {
            vec!["*"]
        };
        let path = |status| {
            parameter.path_with(
                parameter
                    .axes
                    .iter()
                    .map(|axis| if *axis == Axis::Status { status } else { "*" }),
            )
        };
        paths.extend(statuses.into_iter().map(path));
    }
    // Each choice goes just before the numbers that it governs.
    let pairing_ends = paths
        .iter()
        .take_while(|path| {
            ["disease", "pairing"]
                .iter()
                .any(|part| path.starts_with(part))
        })
        .count();
    paths.insert(pairing_ends, "preference".into());
    let disease_ends = paths
        .iter()
        .take_while(|path| path.starts_with("disease"))
        .count();
    paths.splice(
        disease_ends..disease_ends,
        choices
            .iter()
            .filter(|path| path.starts_with("pairing"))
            .map(|&path| path.into()),
    );
    paths.push("method".into());
    paths
}

/// The value or range of values at `path`, its unit, and its meaning.
fn facts(setup: &Setup, path: &str) -> Option<(String, String, String)> {
    if let Some(choice) = setup
        .choices()
        .into_iter()
        .find(|choice| choice.path == path)
    {
        return Some((
            choice.value.into(),
            String::new(),
            format!("{} ({})", choice.meaning, choice.options.join(", ")),
        ));
    }
    let selection = select(setup, path).ok()?.swap_remove(0);
    let parameter = selection.parameter;
    let all = (selection.parameter.get)(setup);
    let (least, most) = selection
        .indices(&setup.model.layout)
        .iter()
        .map(|&at| (all[at], all[at]))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    let value = if least == most {
        rounded(least, 6)
    } else {
        format!("{} to {}", rounded(least, 3), rounded(most, 3))
    };
    let unit = if matches!(
        parameter.range,
        Range::Weight | Range::Signed | Range::Probability
    ) {
        String::new()
    } else {
        format!(" {}", parameter.unit(setup))
    };
    Some((value, unit, parameter.meaning.into()))
}

/// A selection that edits `path`, which `sentence` goes on to state.
pub fn editing(app: &App, sentence: String, path: String) -> Selection {
    let Some((value, unit, meaning)) = facts(app.setup(), &path) else {
        return sentence.into();
    };
    let sentence = match app.screen.prompt.is_some() || sentence.is_empty() {
        true => format!("{path} = {value}{unit} – {meaning}."),
        false => format!("{sentence} [ ] or Enter edits {path} = {value}{unit}."),
    };
    Selection {
        sentence,
        path: Some(path),
        ..Selection::default()
    }
}

fn chosen(app: &App) -> String {
    let mut paths = paths(app.setup());
    paths.swap_remove(app.screen.cursor(Pane::Parameters, [paths.len(), 1])[0])
}

pub fn list(app: &App) -> Content {
    let row = |path: String| {
        [
            path.replace(".*", ""),
            facts(app.setup(), &path).unwrap_or_default().0,
        ]
    };
    Body::List(
        "parameters",
        paths(app.setup()).into_iter().map(row).collect(),
    )
    .into()
}

pub fn values(app: &App) -> Content {
    let setup = app.setup();
    let path = chosen(app);
    let layout = &*app.setup().model.layout;
    let is_choice = setup.choices().iter().any(|choice| choice.path == path);
    let content = match select(setup, &path)
        .ok()
        .filter(|_| !is_choice)
        .map(|mut found| found.swap_remove(0))
    {
        Some(selection) => {
            let parameter = selection.parameter;
            let mut axes = parameter.axes.iter().filter(|axis| **axis != Axis::Status);
            let [down, across] = [axes.next(), axes.next()];
            let labels = |axis: Option<&Axis>, lone: String| {
                axis.map_or(vec![lone], |axis| {
                    axis.names(layout).into_iter().map(String::from).collect()
                })
            };
            Content::from(Heatmap {
                title: path.replace(".*", ""),
                axes: [down, across].map(|axis| axis.map_or("", |axis| axis.noun(layout)).into()),
                rows: labels(down, "all".into()),
                columns: labels(across, parameter.unit(setup)),
                values: selection
                    .indices(layout)
                    .iter()
                    .map(|&at| (parameter.get)(setup)[at])
                    .collect(),
                scale: if parameter.range == Range::Signed {
                    Scale::Diverging
                } else {
                    Scale::Sequential
                },
                least_reach: 0.0,
            })
        }
        None => Content::notice(
            "values",
            "[ and ] step through the choices. Enter takes one with its numbers, such as Assortative(d: 0.5).",
        ),
    };
    let threshold = app
        .studies
        .threshold
        .latest
        .as_ref()
        .filter(|_| app.screen.view == crate::scenario::View::Parameters);
    content.noting(
        threshold.map(|found| {
            format!(
                "r0 {}, growth_rate {} per {}, {}.",
                rounded(found.r0, 4),
                rounded(found.growth_rate, 4),
                setup.unit,
                found.note()
            )
        }),
        false,
    )
}

/// The whole of the chosen parameter, or one cell of it.
pub fn selection(app: &App, cell: Option<[usize; 2]>) -> Selection {
    let path = chosen(app);
    let layout = &*app.setup().model.layout;
    let one = cell.and_then(|[row, column]| {
        let selection = select(app.setup(), &path).ok()?.swap_remove(0);
        let width = selection
            .parameter
            .axes
            .iter()
            .filter(|axis| **axis != Axis::Status)
            .nth(1)
            .map_or(1, |axis| axis.len(layout));
        Some(selection.parameter.path_of(
            layout,
            *selection.indices(layout).get(row * width + column)?,
        ))
    });
    editing(app, String::new(), one.unwrap_or(path))
}
