//! The singles, and the four grids of pairs.

use super::{App, Chosen, Content, Selection, couples, parameters};
use crate::export::Heatmap;
use crate::model::PairStatus;
use crate::text::{compact, rounded};

pub const NO_PAIRS: &str = "No two groups can pair.";

pub fn singles(app: &App) -> Content {
    let layout = app.moment().layout();
    let state = app.moment().state();
    let values: Vec<_> = state.counts[..layout.single_cells()]
        .iter()
        .copied()
        .map(tidy)
        .collect();
    let staged = layout.stages.iter().map(|stage| stage.name.clone());
    Heatmap {
        title: format!("singles {}", compact(values.iter().sum::<f64>().round(), 8)),
        axes: ["group".into(), "status".into()],
        rows: layout.group_names().into_iter().map(String::from).collect(),
        columns: ["S".into()]
            .into_iter()
            .chain(layout.stages.is_empty().then(|| "I".into()))
            .chain(staged)
            .collect(),
        values,
        least_reach: 5.0,
        ..Heatmap::default()
    }
    .into()
}

pub fn pairs(app: &App, status: PairStatus) -> Content {
    let layout = app.moment().layout();
    let state = app.moment().state();
    let name = ["SS", "SI", "IS", "II"][status as usize];
    if layout.couples() == 0 {
        return Content::notice(name, NO_PAIRS);
    }
    let infected = if layout.same_sex {
        ["neither", "column", "row", "both"]
    } else {
        ["neither", "female", "male", "both"]
    };
    let values = std::mem::take(&mut state.pair_grids(layout)[status as usize])
        .into_iter()
        .map(tidy)
        .collect();
    Heatmap {
        least_reach: 5.0,
        ..couples(
            layout,
            format!("{name} {} infected", infected[status as usize]),
            values,
        )
    }
    .into()
}

/// The mean field's counts, without the solver's dust.
fn tidy(count: f64) -> f64 {
    if count < 100.0 {
        (count * 100.0).round() / 100.0
    } else {
        count.round()
    }
}

pub fn single_selection(app: &App, cell: &Chosen<'_>) -> Selection {
    let layout = app.moment().layout();
    let group = cell.names[0];
    let status = layout
        .statuses()
        .nth(cell.cursor[1])
        .map_or("", |status| layout.status_name(status));
    let path = match cell.cursor[1] {
        0 => format!("groups.{group}.susceptible"),
        1 => format!("groups.{group}.infected"),
        _ => format!("groups.{group}.stages.{status}"),
    };
    parameters::editing(
        app,
        format!("{group} has {} {status} singles.", rounded(cell.value, 4)),
        path,
    )
}

pub fn pair_selection(app: &App, status: PairStatus, cell: &Chosen<'_>) -> Selection {
    let [row, column] = cell.names;
    let word = |infected| if infected { "infected" } else { "uninfected" };
    let first = word(matches!(status, PairStatus::Is | PairStatus::Ii));
    let second = word(matches!(status, PairStatus::Si | PairStatus::Ii));
    let sentence = format!(
        "Pairs of {first} {row} and {second} {column}: {}.",
        rounded(cell.value, 4)
    );
    parameters::editing(
        app,
        sentence,
        format!("dissolution.{}.{row}.{column}", status.name()),
    )
}
