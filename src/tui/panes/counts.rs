//! The singles, and the pairs by who is infected.
//!
//! The four grids share one scale, so their colours can be compared, and infection has a hue of its own.

use super::content::{Content, NO_PAIRS, Selection, by_couple, owned};
use super::{PaneDescriptor, Presented, parameters};
use crate::export::{ColourScale, Heatmap};
use crate::model::{Layout, PairStatus};
use crate::text::{amount, count};
use crate::tui::state::{App, Cursor};

/// The colour scale reaches at least this many people, so that a few do not look like a crowd.
const LEAST_REACH: f64 = 5.0;

pub const SINGLES: PaneDescriptor = PaneDescriptor {
    views: &[],
    studies: &[],
    presented: Presented::BesideChart,
    content: singles,
    selection: single_selection,
};
pub const PAIRS: PaneDescriptor = PaneDescriptor {
    views: &[],
    studies: &[],
    presented: Presented::BesideChart,
    content: all_pairs,
    selection: status_selection,
};
pub const SS: PaneDescriptor = grid::<0>();
pub const SI: PaneDescriptor = grid::<1>();
pub const IS: PaneDescriptor = grid::<2>();
pub const II: PaneDescriptor = grid::<3>();

/// The pane of the pairs whose status has this index in [`PairStatus::ALL`].
const fn grid<const STATUS: usize>() -> PaneDescriptor {
    PaneDescriptor {
        views: &[],
        studies: &[],
        presented: Presented::BesideChart,
        content: |app| pairs(app, PairStatus::ALL[STATUS]),
        selection: |app, content, cursor| {
            let chosen = content.chosen(cursor);
            chosen
                .map(|cell| pair_selection(app, PairStatus::ALL[STATUS], cell.names, cell.value))
                .unwrap_or_default()
        },
    }
}

pub fn long_name(label: &str) -> &str {
    match label {
        "S" => "susceptible",
        "I" => "infected",
        other => other,
    }
}

/// Whether the singles have a row for each status and a column for each group, and not the reverse.
/// Many stages would not fit across a pane.
pub fn statuses_run_down(layout: &Layout) -> bool {
    layout.status_count() > layout.groups.len().max(3)
}

/// Rounds a count, so that the mean field's tiny numerical errors are not shown.
fn tidy(count: f64) -> f64 {
    if count < 100.0 {
        (count * 100.0).round() / 100.0
    } else {
        count.round()
    }
}

fn singles(app: &App) -> Content {
    let layout = app.layout();
    let counts = &app.moment().state.counts[..layout.single_cells()];
    let mut compartments: Vec<_> = layout.compartments().collect();
    let mut labels = [owned(layout.group_names()), owned(layout.status_names())];
    let mut axes = ["group", "status"].map(String::from);
    if statuses_run_down(layout) {
        compartments.sort_by_key(|compartment| compartment.status);
        labels.reverse();
        axes.reverse();
    } else if layout.stages.is_empty() {
        labels[1] = owned(vec!["S", "I"]);
    } else {
        labels[1][0] = "S".into();
    }
    let [rows, columns] = labels;
    Heatmap {
        title: format!("singles {}", count(counts.iter().sum())),
        values: compartments
            .iter()
            .map(|&compartment| tidy(counts[layout.single(compartment).index()]))
            .collect(),
        infected: compartments
            .iter()
            .map(|compartment| layout.is_infected(compartment.status))
            .collect(),
        axes,
        rows,
        columns,
        scale: ColourScale::Healthy,
        least_reach: LEAST_REACH,
        is_setting: false,
    }
    .into()
}

fn pairs(app: &App, status: PairStatus) -> Content {
    let layout = app.layout();
    let name = ["SS", "SI", "IS", "II"][status as usize];
    if layout.couples() == 0 {
        return Content::notice(name, NO_PAIRS);
    }
    let infected = if layout.same_sex {
        ["neither", "column", "row", "both"]
    } else {
        ["neither", "female", "male", "both"]
    };
    let grids = app.moment().state.pair_grids(layout, app.shown_kind());
    let values = grids[status as usize].iter().copied().map(tidy).collect();
    Heatmap {
        scale: if status == PairStatus::Ss {
            ColourScale::Healthy
        } else {
            ColourScale::Infected
        },
        least_reach: grids.iter().flatten().copied().fold(LEAST_REACH, f64::max),
        ..by_couple(
            layout,
            format!("{name} {} infected", infected[status as usize]),
            values,
        )
    }
    .into()
}

/// The four grids in one, for a model whose grids would each be a single cell.
fn all_pairs(app: &App) -> Content {
    let layout = app.layout();
    if layout.couples() == 0 {
        return Content::notice("pairs", NO_PAIRS);
    }
    let state = &app.moment().state;
    let side = |groups: Vec<&str>, several: &str| {
        let name = if groups.len() == 1 {
            groups[0]
        } else {
            several
        };
        vec![format!("{name} S"), format!("{name} I")]
    };
    Heatmap {
        title: format!(
            "pairs {}",
            count(
                state
                    .pair_grids(layout, app.shown_kind())
                    .iter()
                    .flatten()
                    .sum()
            )
        ),
        rows: side(layout.names(layout.rows()), "row"),
        columns: side(layout.names(layout.columns()), "column"),
        values: state
            .pair_grids(layout, app.shown_kind())
            .iter()
            .map(|grid| tidy(grid.iter().sum()))
            .collect(),
        infected: PairStatus::ALL
            .map(|status| status != PairStatus::Ss)
            .into(),
        scale: ColourScale::Healthy,
        least_reach: LEAST_REACH,
        ..Heatmap::default()
    }
    .into()
}

fn single_selection(app: &App, content: &Content, cursor: Cursor) -> Selection {
    let layout = app.layout();
    let Some(cell) = content.chosen(cursor) else {
        return Selection::default();
    };
    let [group, status] = if statuses_run_down(layout) {
        [cursor[1], cursor[0]]
    } else {
        cursor
    };
    let names = [layout.group_names()[group], layout.status_names()[status]];
    let path = match status {
        0 => format!("groups.{}.susceptible", names[0]),
        1 => format!("groups.{}.infected", names[0]),
        _ => format!("groups.{}.stages.{}", names[0], names[1]),
    };
    parameters::editing(
        app,
        &format!(
            "{} has {} {} singles.",
            names[0],
            amount(cell.value),
            names[1]
        ),
        path,
    )
    .of_cell(names, layout)
}

fn status_selection(app: &App, content: &Content, cursor: Cursor) -> Selection {
    let layout = app.layout();
    let Some(cell) = content.chosen(cursor) else {
        return Selection::default();
    };
    let names = if layout.couples() == 1 {
        [layout.row_group(0), layout.column_group(0)].map(|group| layout.name(group))
    } else {
        ["*"; 2]
    };
    Selection {
        cell: Vec::new(),
        ..pair_selection(
            app,
            PairStatus::ALL[2 * cursor[0] + cursor[1]],
            names,
            cell.value,
        )
    }
}

fn pair_selection(
    app: &App,
    status: PairStatus,
    [row, column]: [&str; 2],
    pairs: f64,
) -> Selection {
    let [first, second] = status.statuses().map(|status| {
        if app.layout().is_infected(status) {
            "infected"
        } else {
            "uninfected"
        }
    });
    let sentence = format!(
        "Pairs of {first} {row} and {second} {column}: {}.",
        amount(pairs)
    );
    parameters::editing(
        app,
        &sentence,
        app.kind_path(&format!("dissolution.{}.{row}.{column}", status.name())),
    )
    .of_cell([row, column], app.layout())
}
