//! The list of parameters, and the values of the selected one.

use super::content::{Body, Content, Selection, owned};
use super::{PaneDescriptor, Presented};
use crate::export::{Chart, ColourScale, Heatmap, Line, LineRole, time_label};
use crate::model::LISTED_DEGREES;
use crate::scenario::{
    Axis, PARAMETERS, Pane, Parameter, PathSelection, Setup, ValueRange, View, select,
};
use crate::text::rounded;
use crate::tui::state::{App, Cursor};

const CURVE_POINTS: u32 = 160;

pub const LIST: PaneDescriptor = PaneDescriptor {
    views: &[View::Parameters],
    studies: &[],
    presented: Presented::BesideChart,
    content: list,
    selection: |app, _, _| {
        selected_parameter(app)
            .map(|path| editing(app, "", path))
            .unwrap_or_default()
    },
};
pub const VALUES: PaneDescriptor = PaneDescriptor {
    content: values,
    selection: value_selection,
    ..LIST
};

/// Whether each index along `axis` gets its own row in the list of parameters. The other axes are
/// the rows and columns of the `values` pane.
fn is_listed(axis: Axis) -> bool {
    matches!(
        axis,
        Axis::Status
            | Axis::Constant
            | Axis::Transition
            | Axis::Contact
            | Axis::Kind
            | Axis::Clause
    )
}

fn rows_of(parameter: &Parameter, setup: &Setup) -> Vec<String> {
    let layout = &*setup.model.layout;
    // Each row so far, as its names and the index of its first value.
    let mut rows = vec![(Vec::new(), 0)];
    for &axis in parameter.axes {
        let choices = if is_listed(axis) {
            axis.names(layout)
        } else {
            vec!["*"]
        };
        let mut longer = Vec::new();
        for (names, first) in &rows {
            for (index, &name) in choices.iter().enumerate() {
                longer.push((
                    [&names[..], &[name]].concat(),
                    first * axis.len(layout) + index,
                ));
            }
        }
        rows = longer;
    }
    rows.retain(|&(_, first)| parameter.has_value(layout, first));
    rows.into_iter()
        .map(|(names, _)| parameter.path_with(layout, names))
        .collect()
}

/// Whether a parameter that few models need still does nothing. The list then leaves it out, unless it is searched for.
fn is_idle(parameter: &Parameter, setup: &Setup) -> bool {
    let neutral = match parameter.field {
        "disease.transmission_factor.*.*" | "disease.stages.*.shape" | "acts.*.*" => 1.0,
        "disease.outside.*" | "groups.*.arrivals.*" => 0.0,
        _ => return false,
    };
    let mut values = parameter.values(setup).iter().enumerate();
    values.all(|(index, &value)| value == neutral && !setup.varies(parameter, index))
}

/// A path for each row of the list. Each choice goes just before the numbers that it governs.
fn paths(setup: &Setup, with_idle: bool) -> Vec<String> {
    const ORDER: [&str; 10] = [
        "constants",
        "concurrency",
        "disease",
        "transitions",
        "contacts",
        "moves",
        "partnerships",
        "pairing",
        "preference",
        "dissolution",
    ];
    const LAST: [&str; 3] = ["time", "start", "method"];
    let mut paths: Vec<String> = setup
        .choices()
        .iter()
        .map(|choice| choice.path.clone())
        .collect();
    for parameter in PARAMETERS
        .iter()
        .filter(|parameter| parameter.in_use(setup) && !parameter.axes.contains(&Axis::Partner))
    {
        if with_idle || !is_idle(parameter, setup) {
            paths.extend(rows_of(parameter, setup));
        }
    }
    let layout = &setup.model.layout;
    paths.sort_by_key(|path| {
        let parts: Vec<&str> = path.split('.').collect();
        let rank =
            |heads: &[&str], at: usize| heads.iter().position(|head| parts.get(at) == Some(head));
        let kind = layout.kinds().position(|kind| {
            path.starts_with(&format!("partnerships.{}.", layout.kind_name(kind)))
        });
        let within_kind = kind.map(|kind| (kind, rank(&ORDER, 2).unwrap_or(ORDER.len())));
        (
            rank(&LAST, 0),
            rank(&ORDER, 0).unwrap_or(ORDER.len()),
            within_kind,
        )
    });
    paths
}

/// A summary of the values at a path.
#[derive(Default)]
struct ParameterSummary {
    /// The value, or the range of values if they differ.
    value: String,
    /// The unit and any formula, each with a space before it.
    suffix: String,
    meaning: String,
}

fn summarise(setup: &Setup, path: &str) -> Option<ParameterSummary> {
    if let Some(choice) = setup
        .choices()
        .into_iter()
        .find(|choice| choice.path == path)
    {
        let meaning = format!("{} ({})", choice.meaning, choice.options.join(", "));
        return Some(ParameterSummary {
            value: choice.value.into(),
            suffix: String::new(),
            meaning,
        });
    }
    let extent = select(setup, path).ok()?.swap_remove(0);
    let parameter = extent.parameter;
    let indices = extent.indices(&setup.model.layout);
    let values = || indices.iter().map(|&at| parameter.values(setup)[at]);
    let least = values().reduce(f64::min)?;
    let most = values().reduce(f64::max)?;
    let value = if least == most {
        rounded(least, 6)
    } else {
        format!("{} to {}", rounded(least, 3), rounded(most, 3))
    };
    let has_unit = !matches!(
        parameter.range,
        ValueRange::Weight | ValueRange::Signed | ValueRange::Probability | ValueRange::Ratio
    );
    let unit = has_unit.then(|| format!(" {}", parameter.unit(setup)));
    let formula = setup
        .formulas
        .get(parameter.key, indices[0])
        .filter(|_| least == most)
        .map(|formula| format!(" ({})", formula.text));
    Some(ParameterSummary {
        value,
        suffix: unit.into_iter().chain(formula).collect(),
        meaning: parameter.meaning.into(),
    })
}

/// A selection that edits `path`. Its text is `sentence`, followed by the path and its value.
pub fn editing(app: &App, sentence: &str, path: String) -> Selection {
    let Some(ParameterSummary {
        value,
        suffix,
        meaning,
    }) = summarise(app.setup(), &path)
    else {
        return Selection::saying(sentence);
    };
    let sentence = if app.screen.prompt.is_some() || sentence.is_empty() {
        let range = match app.current.ranges.within(app.setup(), &path)[..] {
            [] => String::new(),
            [only] => format!(", unsure: {}", only.belief.in_words()),
            _ => ", each unsure".into(),
        };
        format!("{path} = {value}{suffix}{range} – {meaning}.")
    } else {
        format!("{sentence} [ ] or Enter edits {path} = {value}{suffix}.")
    };
    Selection {
        path: Some(path),
        ..Selection::saying(sentence)
    }
}

/// The paths of the rows that the filter lets through. Those with its words in their path come before
/// those with them only in their meaning.
pub fn listed_parameters(app: &App) -> Vec<String> {
    let filter = app.screen.parameter_filter.to_lowercase();
    let matches = |text: &str| {
        filter
            .split_whitespace()
            .all(|word| text.to_lowercase().contains(word))
    };
    let (mut listed, others): (Vec<_>, Vec<_>) = paths(app.setup(), !filter.is_empty())
        .into_iter()
        .partition(|path| matches(path));
    listed.extend(others.into_iter().filter(|path| {
        summarise(app.setup(), path)
            .is_some_and(|summary| matches(&format!("{path} {}", summary.meaning)))
    }));
    listed
}

/// The path of the selected row of the list. `None` if the filter leaves no rows.
pub fn selected_parameter(app: &App) -> Option<String> {
    let paths = listed_parameters(app);
    let [row, _] = app.screen.cursor(Pane::Parameters, [paths.len(), 1]);
    paths.into_iter().nth(row)
}

/// The values that the selected row covers. `None` if the row is a choice and not a number.
fn chosen_extent(app: &App) -> Option<PathSelection> {
    let path = selected_parameter(app)?;
    let is_choice = app
        .setup()
        .choices()
        .iter()
        .any(|choice| choice.path == path);
    select(app.setup(), &path)
        .ok()
        .filter(|_| !is_choice)
        .map(|mut found| found.swap_remove(0))
}

fn list(app: &App) -> Content {
    let row = |path: String| {
        let value = summarise(app.setup(), &path).unwrap_or_default().value;
        let range = match app.current.ranges.within(app.setup(), &path)[..] {
            [] => String::new(),
            [only] => format!(" ({})", only.ends.map(|end| rounded(end, 2)).join("–")),
            _ => " (unsure)".into(),
        };
        [path.replace(".*", ""), value + &range]
    };
    let rows: Vec<_> = listed_parameters(app).into_iter().map(row).collect();
    let filter = &app.screen.parameter_filter;
    let note =
        (!filter.is_empty()).then(|| format!("{} with \"{filter}\"; Esc lists all", rows.len()));
    Content::from(Body::List("parameters", rows)).noting(note)
}

/// Whether the values are factors by the number of partners, and that number makes no difference. One column
/// then stands for all.
fn is_flat(setup: &Setup, extent: &PathSelection) -> bool {
    let values = extent.parameter.values(setup);
    let indices = extent.indices(&setup.model.layout);
    extent.parameter.axes.contains(&Axis::Degree)
        && indices
            .chunks(LISTED_DEGREES)
            .all(|list| list.iter().all(|&at| values[at] == values[list[0]]))
}

/// The index of the value in each cell of the `values` pane.
fn cells(setup: &Setup, extent: &PathSelection) -> Vec<usize> {
    let step = if is_flat(setup, extent) {
        LISTED_DEGREES
    } else {
        1
    };
    extent
        .indices(&setup.model.layout)
        .into_iter()
        .step_by(step)
        .collect()
}

/// The course of the selected values over the run, if they are all one formula that varies.
fn curve(app: &App, extent: &PathSelection) -> Option<Chart> {
    let (setup, parameter) = (app.setup(), extent.parameter);
    let indices = extent.indices(app.layout());
    let first = *indices.first()?;
    let formula = setup.written(parameter, first);
    if !setup.varies(parameter, first)
        || indices
            .iter()
            .any(|&at| setup.written(parameter, at) != formula)
    {
        return None;
    }
    let name = selected_parameter(app)?.replace(".*", "");
    let now = vec![(app.now(), parameter.values(setup)[first])];
    Some(Chart {
        x_label: time_label(setup),
        y_label: if parameter.is_constant() {
            String::new()
        } else {
            parameter.unit(setup)
        },
        lines: vec![Line {
            name: formula.trim_matches('"').into(),
            role: LineRole::Main,
            points: app.scenario().curve(parameter, first, CURVE_POINTS)?,
        }],
        dots: vec![Line {
            name: "now".into(),
            role: LineRole::Data,
            points: now,
        }],
        title: name,
        ..Chart::default()
    })
}

fn grid(app: &App, extent: &PathSelection) -> Heatmap {
    let setup = app.setup();
    let layout = app.layout();
    let parameter = extent.parameter;
    let mut axes = parameter
        .axes
        .iter()
        .filter(|&&axis| !is_listed(axis) && (axis != Axis::Degree || !is_flat(setup, extent)));
    let [down, across] = [axes.next(), axes.next()];
    let labels = |axis: Option<&Axis>, lone: String| {
        axis.map_or(vec![lone], |axis| owned(axis.names(layout)))
    };
    Heatmap {
        title: selected_parameter(app)
            .unwrap_or_default()
            .replace(".*", ""),
        axes: [down, across].map(|axis| axis.map_or("", |axis| axis.noun(layout)).into()),
        rows: labels(down, "all".into()),
        columns: labels(across, parameter.unit(setup)),
        values: cells(setup, extent)
            .iter()
            .map(|&at| parameter.values(setup)[at])
            .collect(),
        scale: if parameter.range == ValueRange::Signed {
            ColourScale::Diverging
        } else {
            ColourScale::Sequential
        },
        is_setting: true,
        ..Heatmap::default()
    }
}

fn values(app: &App) -> Content {
    if selected_parameter(app).is_none() {
        return Content::notice("values", "No parameter has those words.");
    }
    let advice = "[ and ] step through the choices. Enter takes one with its numbers, such as \
                  Preferred(share: 0.5).";
    let content = chosen_extent(app).map_or_else(
        || Content::notice("values", advice),
        |extent| curve(app, &extent).map_or_else(|| grid(app, &extent).into(), Content::from),
    );
    let headline = app
        .studies
        .headline
        .fresh()
        .filter(|_| app.screen.view == View::Parameters);
    content.noting(headline.map(|headline| {
        let found = &headline.threshold;
        format!(
            "r0 {}, growth_rate {} per {}, {}.",
            rounded(found.r0, 4),
            rounded(found.growth_rate, 4),
            app.setup().unit,
            found.note()
        )
    }))
}

fn value_selection(app: &App, content: &Content, [row, column]: Cursor) -> Selection {
    let one = chosen_extent(app)
        .filter(|_| content.chosen([row, column]).is_some())
        .and_then(|extent| {
            let index = *cells(app.setup(), &extent).get(row * content.extent()[1] + column)?;
            let path = extent.parameter.path_of(app.layout(), index);
            match path.rsplit_once('.') {
                Some((every_degree, _)) if is_flat(app.setup(), &extent) => {
                    Some(every_degree.into())
                }
                _ => Some(path),
            }
        });
    let Some(path) = one.or_else(|| selected_parameter(app)) else {
        return Selection::default();
    };
    let selection = editing(app, "", path);
    match content.chosen([row, column]) {
        Some(cell) => selection.of_cell(cell.names, app.layout()),
        None => selection,
    }
}
