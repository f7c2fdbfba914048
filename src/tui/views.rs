//! Where the panes of each view go, at each size.

use ratatui::layout::{Constraint, Layout, Rect};
use unicode_width::UnicodeWidthStr;

use super::panes::{self, Presented};
use super::state::{App, PlacedPane, lead_pane};
use crate::scenario::{Pane, View};

const CHARTS: [Pane; 4] = [
    Pane::Infected,
    Pane::Incidence,
    Pane::PairsChart,
    Pane::SinglesChart,
];

/// The panes that name `view` in their descriptors, with its lead pane first.
fn members(view: View) -> Vec<Pane> {
    let mut members: Vec<Pane> = Pane::ALL
        .iter()
        .copied()
        .filter(|&pane| panes::descriptor(pane).views.contains(&view))
        .collect();
    members.sort_by_key(|&pane| pane != lead_pane(view));
    members
}

pub fn arrange(app: &App, area: Rect) -> Vec<PlacedPane> {
    let screen = &app.screen;
    let members = members(screen.view);
    let lead_rows = |least: u16, percent: u16| {
        (area.height * percent / 100)
            .max(least)
            .min(area.height.saturating_sub(3))
    };
    let places = match screen.view {
        View::Dashboard => dashboard(app, area),
        View::Presenter => presenter(screen.featured, area),
        View::Parameters if area.height >= 30 => {
            let [list, rest] = across(area, [2, 3]);
            [
                tiled(list, &[Pane::Parameters], 1),
                tiled(rest, &[Pane::Values, Pane::Infected], 1),
            ]
            .concat()
        }
        View::Compare => {
            let [top, bottom] = cut(area, lead_rows(11, 33));
            [
                tiled(top, &members[..1], 1),
                placed(&members[1..], &across(bottom, [2, 1])),
            ]
            .concat()
        }
        View::Uncertainty => {
            let [top, bottom] = cut(area, lead_rows(4, 22));
            [
                tiled(top, &[Pane::Ranges], 1),
                tiled(bottom, &[Pane::Posterior, Pane::Infected], 2),
            ]
            .concat()
        }
        View::Partnerships => {
            let rows = (app.layout().groups.len() as u16 + 3).min(area.height / 2);
            led(area, &[Pane::Targets, Pane::Degrees, Pane::Routes], rows)
        }
        View::Statuses if area.height < 26 => tiled(area, &members[..1], 1),
        View::Statuses => led(area, &members, lead_rows(12, 60)),
        View::Cases => led(area, &members, lead_rows(11, 55)),
        // The verdict's table needs more than half of a narrow screen.
        View::Couples if area.width < 130 => {
            let [top, bottom] = cut(area, area.height / 2);
            let grids = [Pane::Observed, Pane::Mix, Pane::Infected];
            let columns = if area.width >= 110 { 3 } else { 2 };
            [
                tiled(top, &grids[..columns], columns),
                tiled(bottom, &[Pane::Verdict], 1),
            ]
            .concat()
        }
        View::Branches => led(area, &members, lead_rows(7, 0)),
        View::Mixing
        | View::Charts
        | View::Parameters
        | View::Distributions
        | View::Spread
        | View::Sweep
        | View::People
        | View::Tree
        | View::Couples
        | View::Sensitivity
        | View::Cues => {
            let columns = if members.len() > 4 {
                3
            } else {
                members.len().min(2)
            };
            tiled(area, &members, columns)
        }
    };
    // A cue's pane is shown even where the view has no room for it.
    let is_missing = screen.highlighted == Some(screen.focus)
        && !places.iter().any(|place| place.pane == screen.focus);
    if screen.zoomed || is_missing {
        tiled(area, &[screen.focus], 1)
    } else {
        places
    }
}

/// The first `rows` of an area, and the rest.
fn cut(area: Rect, rows: u16) -> [Rect; 2] {
    Layout::vertical([Constraint::Length(rows), Constraint::Fill(1)]).areas(area)
}

fn gap(area: Rect) -> u16 {
    1 + u16::from(area.width >= 100)
}

/// Splits an area into columns, with widths in proportion to `shares`.
fn across<const N: usize>(area: Rect, shares: [u16; N]) -> [Rect; N] {
    Layout::horizontal(shares.map(Constraint::Fill))
        .spacing(gap(area))
        .areas(area)
}

fn placed(panes: &[Pane], areas: &[Rect]) -> Vec<PlacedPane> {
    panes
        .iter()
        .zip(areas)
        .map(|(&pane, &area)| PlacedPane { pane, area })
        .collect()
}

fn tiled(area: Rect, panes: &[Pane], columns: usize) -> Vec<PlacedPane> {
    let rows =
        Layout::vertical(vec![Constraint::Fill(1); panes.len().div_ceil(columns)]).split(area);
    let cells = |row: &Rect| {
        Layout::horizontal(vec![Constraint::Fill(1); columns])
            .spacing(gap(area))
            .split(*row)
            .to_vec()
    };
    placed(panes, &rows.iter().flat_map(cells).collect::<Vec<_>>())
}

/// Places the first pane across the top `rows`, and the others side by side below it.
fn led(area: Rect, panes: &[Pane], rows: u16) -> Vec<PlacedPane> {
    let [top, bottom] = cut(area, rows);
    [
        tiled(top, &panes[..1], 1),
        tiled(bottom, &panes[1..], panes.len() - 1),
    ]
    .concat()
}

fn presenter(featured: Pane, area: Rect) -> Vec<PlacedPane> {
    match panes::descriptor(featured).presented {
        Presented::Wide if area.width >= 130 => {
            placed(&[featured, Pane::Infected], &across(area, [5, 2]))
        }
        Presented::Wide | Presented::Alone => tiled(area, &[featured], 1),
        Presented::AboveComparison => {
            led(area, &[featured, Pane::Versus], (area.height / 2).max(10))
        }
        Presented::BesideChart => tiled(area, &[featured, Pane::Infected], 2),
    }
}

/// The rows and columns that the singles need, with their title, labels and legend.
fn singles_size(app: &App) -> [u16; 2] {
    let layout = app.layout();
    let mut statuses = layout.status_names();
    if layout.stages.is_empty() {
        statuses = vec!["S", "I"];
    }
    let [down, across] = if panes::statuses_run_down(layout) {
        [statuses, layout.group_names()]
    } else {
        [layout.group_names(), [&["S"], &statuses[1..]].concat()]
    };
    let widest = |names: &[&str], most: usize| {
        names
            .iter()
            .map(|name| name.width())
            .max()
            .unwrap_or(0)
            .min(most)
    };
    let sizes = app.scenario().setup.initial_state().group_sizes(layout);
    let digits = crate::text::count(sizes.into_iter().fold(0.0, f64::max)).len();
    let cell = widest(&across, 10).max(digits).max(4) + 2;
    [
        down.len() + 3,
        (widest(&down, 14) + 1 + cell * across.len().min(4)).max(16),
    ]
    .map(|size| size as u16)
}

fn dashboard(app: &App, area: Rect) -> Vec<PlacedPane> {
    let side_width = (area.width / 4).clamp(40, 60);
    let [main, side] = if area.width >= 130 {
        across(area, [area.width - side_width, side_width])
    } else {
        [area, Rect::ZERO]
    };
    let (mut places, rest) = if app.layout().couples() > 1 {
        with_grids(app, main)
    } else {
        without_grids(app, main)
    };
    match rest.height {
        0 => {}
        24.. => places.extend(tiled(rest, &CHARTS, 2)),
        _ if rest.width >= 100 => places.extend(placed(&CHARTS, &across(rest, [3, 2]))),
        _ => places.extend(tiled(rest, &[Pane::Infected], 1)),
    }
    if !side.is_empty() {
        let values = (app.layout().groups.len() as u16 + 3).min(side.height * 2 / 5);
        places.extend(placed(
            &[Pane::Parameters, Pane::Values],
            &cut(side, side.height - values),
        ));
    }
    places
}

/// The dashboard of a model with at most one couple of groups. Also returns the room left for
/// charts.
fn without_grids(app: &App, area: Rect) -> (Vec<PlacedPane>, Rect) {
    let [rows, columns] = singles_size(app);
    let rows = rows.max(if area.height >= 30 { 9 } else { 6 });
    if rows + 8 > area.height {
        let [singles, others] = across(
            area,
            [columns, area.width.saturating_sub(columns).max(columns)],
        );
        let [top, rest] = cut(others, 6);
        return (
            [
                tiled(singles, &[Pane::Singles], 1),
                tiled(top, &[Pane::Pairs, Pane::Trends], 2),
            ]
            .concat(),
            rest,
        );
    }
    let [top, rest] = cut(area, rows);
    // The sparklines give way to wide singles, since there is a chart below them anyway.
    if columns + 48 > area.width && area.width >= 60 {
        return (
            placed(&[Pane::Singles, Pane::Pairs], &across(top, [columns, 28])),
            rest,
        );
    }
    (
        placed(
            &[Pane::Singles, Pane::Pairs, Pane::Trends],
            &across(top, [columns, 28, 29]),
        ),
        rest,
    )
}

/// The dashboard with the four grids of pairs on top. Also returns the room left for charts.
fn with_grids(app: &App, area: Rect) -> (Vec<PlacedPane>, Rect) {
    let layout = app.layout();
    let [singles_rows, singles] = singles_size(app);
    let rows = layout.rows().len() as u16;
    let height = area.height;
    // A title, a header and a legend go with each grid's rows.
    let grids = (rows + 3)
        .max(5)
        .min(height * 3 / 7)
        .min((height / 3).max(8));
    let middle = (singles_rows - u16::from(height <= 24 && singles_rows > 11))
        .max(rows + 5)
        .min((height / 3).max(14));
    let has_charts = height >= grids + middle + 7;
    let [top, below] = cut(area, grids);
    let [middle, rest] = cut(below, if has_charts { middle } else { height });
    let mut places = tiled(top, &[Pane::Ss, Pane::Si, Pane::Is, Pane::Ii], 4);
    let is_mixing = panes::descriptor(app.screen.focus)
        .views
        .contains(&View::Mixing);
    let mixing = if is_mixing { app.screen.focus } else { Pane::P };
    if middle.width >= 110 {
        let first = if mixing == Pane::Alpha {
            Pane::P
        } else {
            mixing
        };
        places.extend(placed(
            &[Pane::Singles, first, Pane::Alpha, Pane::Trends],
            &across(middle, [singles, 34, 34, 26]),
        ));
    } else {
        // Wide singles take their room from the other two, so that their labels stay whole.
        let [mixing_width, trends_width] = match layout.columns().len() {
            ..3 if singles > 36 => [21, 20],
            ..4 => [27, 25],
            _ => [33, 25],
        };
        places.extend(placed(
            &[Pane::Singles, mixing, Pane::Trends],
            &across(middle, [singles, mixing_width, trends_width]),
        ));
    }
    (places, rest)
}
