//! The workbench without a terminal: keys in, cells out.

mod behaviour;
mod exploring;
mod kinds;
mod lectures;
mod manual;
mod screens;
mod uncertainty;

use crossterm::event::KeyCode;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;

use super::frame;
use super::screenshot::{RICH, staged};
use super::state::App;
use super::workspace::ScenarioSource;
use crate::model::Observable;

const SMALL: Rect = Rect::new(0, 0, 80, 24);
const LARGE: Rect = Rect::new(0, 0, 160, 45);

/// Paused at `time`, after `keys`.
fn open(name: &str, time: f64, keys: &str) -> App {
    staged(
        &ScenarioSource::new(name.into(), Vec::new()),
        time,
        keys,
        SMALL,
    )
    .unwrap()
}

fn typed(app: &mut App, keys: &str) {
    keys.chars().for_each(|key| {
        app.type_key(key);
        app.finish_seeking();
    });
}

fn press(app: &mut App, key: KeyCode) {
    app.press(key.into());
    app.finish_seeking();
}

fn play_until_paused(app: &mut App) {
    typed(app, &"+".repeat(12));
    while app.playhead.is_playing() {
        app.receive(app.playhead.snapshots().recv().unwrap());
    }
}

fn text(frame: &Buffer) -> String {
    let line = |cells: &[Cell]| {
        cells
            .iter()
            .map(Cell::symbol)
            .collect::<String>()
            .trim_end()
            .to_string()
    };
    frame
        .content
        .chunks(frame.area.width.into())
        .map(line)
        .collect::<Vec<_>>()
        .join("\n")
}

/// The screen once the background work is done.
fn screen(app: &mut App, area: Rect) -> String {
    frame::show(app, RICH, area);
    app.finish_studies();
    text(&frame::show(app, RICH, area))
}

fn observe(app: &App, name: &str) -> f64 {
    app.moment()
        .observe(&Observable::parse(name, app.moment().layout()).unwrap())
}
