//! Which panes each view has, and where they go at each size.

use ratatui::layout::{Constraint, Layout, Rect};

use super::canvas::take_top;
use crate::scenario::{Pane, View};
use crate::tui::app::App;

type Arrangement = Vec<(Pane, Rect)>;

const MIXING: [Pane; 6] = [
    Pane::P,
    Pane::Q,
    Pane::Alpha,
    Pane::MaleScores,
    Pane::FemaleScores,
    Pane::Mix,
];
const CHARTS: [Pane; 4] = [
    Pane::Infected,
    Pane::Incidence,
    Pane::PairsChart,
    Pane::SinglesChart,
];

/// Also moves the focus on to the screen, if it is not there.
pub fn arrange(app: &mut App, area: Rect) -> Arrangement {
    let panes = match app.screen.view {
        View::Dashboard => dashboard(app, area),
        View::Mixing => tiled(area, &MIXING, 3),
        View::Charts => tiled(area, &CHARTS, 2),
        View::Parameters if area.height >= 30 => {
            let [list, rest] = across(area, [2, 3]);
            [
                vec![(Pane::Parameters, list)],
                tiled(rest, &[Pane::Values, Pane::Infected], 1),
            ]
            .concat()
        }
        View::Parameters => tiled(area, &[Pane::Parameters, Pane::Values], 2),
        View::Distributions => tiled(
            area,
            &[Pane::Partners, Pane::Reach, Pane::Histogram, Pane::Odds],
            2,
        ),
        View::Spread => tiled(
            area,
            &[Pane::PairMean, Pane::PairSd, Pane::PairCv, Pane::PairsChart],
            2,
        ),
        View::Compare => {
            let [mut chart, mut verdict] = [area; 2];
            chart = take_top(&mut verdict, chart.height * 11 / 20);
            let [verdict, mixing] = across(verdict, [3, 2]);
            vec![
                (Pane::Versus, chart),
                (Pane::Verdict, verdict),
                (Pane::MixingChange, mixing),
            ]
        }
        View::Sweep => vec![(Pane::Sweep, area)],
        View::Presenter
            if [Pane::Infected, Pane::Versus, Pane::Sweep].contains(&app.screen.featured) =>
        {
            vec![(app.screen.featured, area)]
        }
        View::Presenter => tiled(area, &[app.screen.featured, Pane::Infected], 2),
    };
    let screen = &mut app.screen;
    let is_there = panes.iter().any(|(pane, _)| *pane == screen.focus);
    // A cue's pane is shown even where the view has no room for it.
    if screen.zoomed || !is_there && screen.highlighted == Some(screen.focus) {
        return vec![(screen.focus, area)];
    } else if !is_there {
        screen.focus = panes[0].0;
    }
    panes
}

/// Side by side, with widths in proportion to `shares`.
fn across<const N: usize>(area: Rect, shares: [u16; N]) -> [Rect; N] {
    Layout::horizontal(shares.map(Constraint::Fill))
        .spacing(if area.width >= 100 { 2 } else { 1 })
        .areas(area)
}

fn tiled(area: Rect, panes: &[Pane], columns: usize) -> Arrangement {
    let rows =
        Layout::vertical(vec![Constraint::Fill(1); panes.len().div_ceil(columns)]).split(area);
    let cells = |row: &Rect| {
        Layout::horizontal(vec![Constraint::Fill(1); columns])
            .spacing(1 + u16::from(area.width >= 100))
            .split(*row)
            .to_vec()
    };
    panes
        .iter()
        .copied()
        .zip(rows.iter().flat_map(cells))
        .collect()
}

fn dashboard(app: &App, area: Rect) -> Arrangement {
    let layout = app.moment().layout();
    let [mut main, side] = if area.width >= 130 {
        across(
            area,
            [
                area.width - (area.width / 4).clamp(40, 60),
                (area.width / 4).clamp(40, 60),
            ],
        )
    } else {
        [area, Rect::ZERO]
    };
    // A title, a header and a legend go with each grid's rows.
    let rows = layout.rows().len() as u16;
    let groups = layout.groups.len() as u16;
    let height = main.height;
    let grids = (rows + 3)
        .max(5)
        .min(height * 3 / 7)
        .min((height / 3).max(8));
    let middle = (groups + 2 + u16::from(height > 24 || groups < 9))
        .max(rows + 5)
        .max(6)
        .min((height / 3).max(11));
    let has_charts = height >= grids + middle + 8;
    let mut panes = tiled(
        take_top(&mut main, grids),
        &[Pane::Ss, Pane::Si, Pane::Is, Pane::Ii],
        4,
    );
    let middle = take_top(&mut main, if has_charts { middle } else { height });
    // A grid of few columns leaves room for long names and counts, and for the trends.
    let singles = 8 + 6 * layout.status_count().min(5) as u16;
    let spare = 3 * 4u16.saturating_sub(layout.columns().len() as u16).min(3);
    let mixing = if MIXING.contains(&app.screen.focus) {
        app.screen.focus
    } else {
        Pane::P
    };
    if middle.width >= 110 {
        let shown = if mixing == Pane::Alpha {
            Pane::P
        } else {
            mixing
        };
        panes.extend(
            [Pane::Singles, shown, Pane::Alpha, Pane::Trends]
                .into_iter()
                .zip(across(middle, [singles, 34, 34, 26])),
        );
    } else {
        panes.extend(
            [Pane::Singles, mixing, Pane::Trends]
                .into_iter()
                .zip(across(
                    middle,
                    [singles + spare / 2, 33 - spare.min(7), 25 + spare / 2],
                )),
        );
    }
    match main.height {
        0 => {}
        24.. => panes.extend(tiled(main, &CHARTS, 2)),
        _ if main.width >= 100 => panes.extend(CHARTS.into_iter().zip(across(main, [3, 2]))),
        _ => panes.push((Pane::Infected, main)),
    }
    if !side.is_empty() {
        let mut values = side;
        let list = take_top(
            &mut values,
            side.height - (groups + 3).min(side.height * 2 / 5),
        );
        panes.extend([(Pane::Parameters, list), (Pane::Values, values)]);
    }
    panes
}
