//! The top of the screen: the state of the run in one line, and the tabs of the views.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::{Canvas, take_left, width_of};
use crate::analysis::EarlyGrowth;
use crate::export::LineRole;
use crate::model::Observable;
use crate::playback::Progress;
use crate::scenario::View;
use crate::text::{compact, count, round_to, rounded};
use crate::tui::state::App;

/// One piece of the status line.
struct StatusItem {
    /// When the line is too long, items are dropped from the highest rank down.
    rank: u8,
    text: String,
    style: Style,
}

/// The texts for `r0` and the growth rate. A model with no infection-free equilibrium gets its
/// early doubling or halving time.
fn headline(app: &App) -> Vec<String> {
    let unit = &app.setup().unit;
    let figure = |value: f64| compact(round_to(value, 3), 7);
    let Some(found) = app.studies.headline.fresh() else {
        return if app.setup().model.concurrency.is_on {
            Vec::new()
        } else {
            vec!["r0 …".into()]
        };
    };
    match found.early_growth {
        _ if found.threshold.no_equilibrium.is_none() => vec![
            format!("r0 {}", figure(found.threshold.r0)),
            format!("growth {}", figure(found.threshold.growth_rate)),
        ],
        Some(EarlyGrowth::DoublesIn(time)) => {
            vec![format!("doubles in {} {unit}s", rounded(time, 2))]
        }
        Some(EarlyGrowth::HalvesIn(time)) => {
            vec![format!("halves in {} {unit}s", rounded(time, 2))]
        }
        Some(EarlyGrowth::Neither) | None => Vec::new(),
    }
}

/// Draws the status line. Returns whether there was room for the scenario's name.
pub fn line(canvas: &mut Canvas, app: &App, area: Rect) -> bool {
    let theme = canvas.theme;
    let setup = app.setup();
    let moment = app.moment();
    let infected = Observable::parse("infected", moment.layout())
        .map_or(0.0, |infected| moment.observe(&infected));
    let state = if app.playhead.shown.progress == Progress::Seeking {
        "… seeking"
    } else if app.playhead.is_playing() {
        "▶"
    } else {
        "‖ paused"
    };
    let decimals = (3.0 - setup.duration().log10().floor()).clamp(0.0, 9.0) as usize;
    let plain = |rank: u8, text: String| StatusItem {
        rank,
        text,
        style: Style::new(),
    };
    let mut items = vec![
        StatusItem {
            rank: 0,
            text: format!("{state} {} {:.decimals$}", setup.unit, moment.time),
            style: theme.accent(),
        },
        plain(3, format!("{}/s", rounded(app.playhead.speed, 3))),
        plain(4, format!("seed {}", setup.seed)),
        plain(5, setup.method.label().into()),
    ];
    if app.screen.view != View::Presenter {
        items.extend(
            headline(app)
                .into_iter()
                .zip([2, 6])
                .map(|(text, rank)| plain(rank, text)),
        );
    }
    items.push(StatusItem {
        rank: 1,
        text: format!("infected {}", count(infected)),
        style: theme.role_style(LineRole::Main),
    });
    let width = |items: &[StatusItem], gap: u16| {
        items
            .iter()
            .map(|item| width_of(&item.text) + gap)
            .sum::<u16>()
            - gap
    };
    for rank in (1..=6).rev() {
        if width(&items, 1) > area.width {
            items.retain(|item| item.rank != rank);
        }
    }
    let gap = if width(&items, 2) <= area.width { 2 } else { 1 };
    let mut rest = area;
    for item in &items {
        rest = canvas.left(rest, &item.text, item.style);
        take_left(&mut rest, gap);
    }
    let name = &app.workspace.document.name;
    let title = &app.scenario().title;
    let long = format!("{title} · {name}");
    let fitting = [&long, name]
        .into_iter()
        .skip(title.is_empty().into())
        .find(|text| width_of(text) <= rest.width);
    if let Some(text) = fitting {
        canvas.right(rest, text, Style::new().bold());
    }
    fitting.is_some()
}

pub fn tabs(canvas: &mut Canvas, app: &App, mut area: Rect) {
    let theme = canvas.theme;
    let present = app.screen.view;
    let mut tabs: Vec<(View, String)> = View::ALL[..View::NUMBERED]
        .iter()
        .zip(1..)
        .map(|(&view, digit)| {
            (
                view,
                format!(" {} {} ", digit % View::NUMBERED, view.name()),
            )
        })
        .collect();
    if !View::ALL[..View::NUMBERED].contains(&present) {
        tabs.insert(0, (present, format!(" {} ", present.name())));
    }
    for (view, text) in tabs {
        area = canvas.left(
            area,
            &text,
            if view == present {
                theme.accent().reversed()
            } else {
                theme.faint()
            },
        );
    }
}
