//! From the app to a screenful of cells.

mod canvas;
mod chart;
mod chrome;
mod heatmap;
mod lists;
mod overlay;
mod presenter;
mod views;

pub use chart::BRAILLE;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use self::canvas::{Canvas, take_bottom, take_top};
use super::app::{App, Placed};
use super::panes::{self, Body};
use super::theme::Theme;
use crate::export::Figure;
use crate::scenario::{Pane, View};
use crate::text::wrap;

const SMALLEST: (u16, u16) = (40, 12);

/// Draws the app, and tells it where its panes are.
pub fn frame(app: &mut App, theme: Theme, area: Rect) -> Buffer {
    let mut canvas = Canvas::new(
        area,
        Theme {
            stark: app.screen.view == View::Presenter,
            ..theme
        },
    );
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        let notice = format!(
            "Too small: pairlab needs {}×{}. The run goes on; q quits.",
            SMALLEST.0, SMALLEST.1
        );
        canvas.paragraph(area, &notice, theme.warning());
        return canvas.finish();
    }
    let mut body = area;
    let parts = chrome::Parts::take(app, &mut body);
    let figures = (app.screen.view == View::Presenter).then(|| presenter::take(&mut body));
    let arrangement = views::arrange(app, body);
    app.screen.places = arrangement
        .iter()
        .map(|&(pane, area)| Placed {
            pane,
            area,
            cells: None,
        })
        .collect();
    app.screen.timeline = parts.bar;
    app.plan_studies();
    let places = arrangement
        .into_iter()
        .map(|(which, area)| pane(&mut canvas, app, which, area))
        .collect();
    app.screen.places = places;
    figures.inspect(|&area| presenter::draw(&mut canvas, app, area));
    parts.draw(&mut canvas, app);
    overlay::draw(&mut canvas, app, area);
    canvas.finish()
}

fn pane(canvas: &mut Canvas, app: &App, pane: Pane, area: Rect) -> Placed {
    let content = panes::content(app, pane);
    let theme = canvas.theme;
    let screen = &app.screen;
    let focused = screen.focus == pane;
    let mut inner = area;
    let style = match focused {
        _ if screen.highlighted == Some(pane) => theme.warning().reversed(),
        true => theme.accent(),
        false => Style::new().bold(),
    };
    canvas.heading(take_top(&mut inner, 1), content.title(), style, focused);
    let notes = content.notes.iter().flat_map(|(note, warns)| {
        wrap(note, inner.width.into())
            .into_iter()
            .map(move |line| (line, *warns))
    });
    // Notes give way to the rows of a grid, though the first two only to the first few.
    let spare = inner
        .height
        .saturating_sub(content.extent()[0] as u16 + 2)
        .max(inner.height.saturating_sub(4).min(2));
    let notes: Vec<_> = notes.take(spare.into()).collect();
    let mut foot = take_bottom(&mut inner, notes.len() as u16);
    let cursor = screen.cursor(pane, content.extent());
    let cells = match &content.body {
        Body::Figure(Figure::Heatmap(map)) => {
            let cells = heatmap::draw(
                canvas,
                inner,
                map,
                heatmap::Focus {
                    cursor,
                    focused,
                    overview: screen.overview,
                },
            );
            foot.y = cells
                .as_ref()
                .map_or(foot.y, |(grid, _)| foot.y.min(grid.bottom() + 1));
            cells
        }
        Body::List(_, rows) => Some(lists::list(canvas, inner, rows, cursor[0], focused)),
        other => {
            match other {
                Body::Figure(Figure::Chart(chart)) => chart::draw(canvas, inner, chart),
                Body::Trends(trends) => lists::trends(canvas, inner, trends, app.horizon()),
                Body::Text(_, paragraphs) => lists::text(canvas, inner, &paragraphs[cursor[0]..]),
                _ => {}
            }
            None
        }
    };
    for (line, warns) in notes {
        canvas.left(
            take_top(&mut foot, 1),
            &line,
            if warns { theme.warning() } else { Style::new() },
        );
    }
    Placed { pane, area, cells }
}
