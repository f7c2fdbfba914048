//! From the app to a screenful of cells. Drawing changes nothing.
//!
//! Ratatui's widgets draw the borders and the fills. The charts are our own, since
//! its `Chart` has no bands, places axis labels evenly and not at round values, and cannot tell lines
//! apart without colour. Text, lists and tabs go through `Canvas`, which replaces control characters
//! and ends a cut name with `…`, where the widgets would cut it without a sign.

mod bands;
mod canvas;
mod chart;
mod chrome;
mod diagram;
mod dots;
mod heatmap;
mod labels;
mod legend;
mod lists;
mod overlay;
mod people_view;
mod plot;
mod presenter;
mod status;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use self::canvas::{Canvas, take_bottom, take_top};
pub use self::chrome::Chrome;
pub use self::dots::{BRAILLE, QUADRANTS};
pub use self::overlay::last_help_line;
use super::panes::{self, Body};
use super::state::{App, ClickableGrid, PlacedPane};
use super::theme::Theme;
use crate::export::Figure;
use crate::scenario::{Pane, View};
use crate::text::wrap;

/// A finished frame.
pub struct DrawnScreen {
    pub buffer: Buffer,
    /// Where each pane's rows and columns were drawn, so that a click can be traced to one.
    pub cells: Vec<(Pane, ClickableGrid)>,
}

pub fn too_small(theme: Theme, area: Rect) -> Buffer {
    let mut canvas = Canvas::new(area, theme);
    let [width, height] = Chrome::SMALLEST;
    canvas.paragraph(
        area,
        &format!("Too small: pairlab needs {width}×{height}. The run goes on; q quits."),
        theme.warning(),
    );
    canvas.finish()
}

pub fn screen(app: &App, chrome: &Chrome, theme: Theme, area: Rect) -> DrawnScreen {
    let mut canvas = Canvas::new(
        area,
        Theme {
            high_contrast: app.screen.view == View::Presenter,
            ..theme
        },
    );
    let mut cells = Vec::new();
    if let Some(open) = &app.screen.overlay {
        overlay::draw(&mut canvas, open, area);
    } else {
        for &place in &app.screen.places {
            cells.extend(pane(&mut canvas, app, place).map(|drawn| (place.pane, drawn)));
        }
        chrome.draw(&mut canvas, app);
    }
    DrawnScreen {
        buffer: canvas.finish(),
        cells,
    }
}

fn pane(
    canvas: &mut Canvas,
    app: &App,
    PlacedPane { pane, mut area }: PlacedPane,
) -> Option<ClickableGrid> {
    let content = panes::content(app, pane);
    let theme = canvas.theme;
    let screen = &app.screen;
    let focused = screen.focus == pane;
    let style = match (screen.highlighted == Some(pane), focused) {
        (true, _) => theme.warning().reversed(),
        (_, true) => theme.accent(),
        _ => Style::new().bold(),
    };
    canvas.heading(take_top(&mut area, 1), content.title(), style, focused);
    let mut notes = Vec::new();
    for note in &content.notes {
        notes.extend(
            wrap(&note.text, area.width.into())
                .into_iter()
                .map(|line| (line, note.style)),
        );
    }
    // Notes get the rows that the body does not need. Their first two lines are kept even so, as
    // long as the body has four rows.
    let body_rows = if matches!(content.body, Body::Figure(Figure::Chart(_))) {
        7
    } else {
        content.extent()[0] as u16 + 2
    };
    notes.truncate(
        area.height
            .saturating_sub(body_rows)
            .max(area.height.saturating_sub(4).min(2))
            .into(),
    );
    let mut foot = take_bottom(&mut area, notes.len() as u16);
    let cursor = screen.cursor(pane, content.extent());
    let mut cells = None;
    match &content.body {
        Body::Figure(Figure::Heatmap(map)) => {
            cells = heatmap::draw(
                canvas,
                area,
                map,
                heatmap::HeatmapFocus {
                    cursor,
                    focused,
                    overview: screen.overview,
                },
            );
            foot.y = cells
                .as_ref()
                .map_or(foot.y, |cells| foot.y.min(cells.area.bottom() + 1));
        }
        Body::Figure(Figure::Chart(chart)) => chart::draw(canvas, area, chart),
        Body::Figure(Figure::Tornado(tornado)) => lists::tornado(canvas, area, tornado),
        Body::Figure(Figure::Diagram(statuses)) => {
            diagram::draw(canvas, area, statuses, focused.then_some(cursor[0]))
        }
        Body::List(_, rows) => cells = Some(lists::list(canvas, area, rows, cursor[0], focused)),
        Body::Trends(trends) => {
            lists::trends(canvas, area, trends, [app.playhead.start(), app.horizon()])
        }
        Body::Text(_, paragraphs) => lists::text(canvas, area, &paragraphs[cursor[0]..]),
        Body::People(people) => cells = Some(people_view::draw(canvas, area, people)),
    }
    for (line, style) in notes {
        canvas.left(take_top(&mut foot, 1), &line, lists::style_of(style, theme));
    }
    cells
}
