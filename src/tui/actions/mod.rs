//! What the workbench does with each input. Nothing here touches the terminal.
//!
//! Each part of the state has the actions that need only itself. The functions here are those that
//! work across parts, or tell the user what happened. The methods of [`App`] in this file are the ways
//! in, and each ends by bringing the rest of the state up to date with `refresh`.

mod commands;
mod completion;
mod cues;
mod edit;
mod files;
mod filter;
mod fitting;
mod formulas;
mod keys;
mod navigation;
mod nudge;
mod picker;
mod playing;
mod prompt;
mod questions;
mod refresh;
mod reload;
mod report;
mod wording;

use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, MouseEventKind};
use ratatui::layout::Position;

pub use self::refresh::plan_studies;
#[cfg(test)]
pub use self::{commands::COMMANDS, keys::KEYS};
use super::state::{App, Baseline};
use super::workspace::{ScenarioSource, Workspace};

use crate::playback::{SessionState, Snapshot};
use crate::scenario::Error;

impl App {
    /// Opens a scenario, and starts playing it.
    pub fn open(source: &ScenarioSource) -> Result<Self, Error> {
        let (workspace, warnings) = Workspace::open(source)?;
        let mut app = Self::new(workspace);
        files::start_opened(
            &mut app,
            &warnings,
            "New here? Press t for a five-minute tour, or ? for the keys.",
        );
        refresh::refresh(&mut app);
        Ok(app)
    }

    pub fn resume(session_state: SessionState) -> Self {
        let mut app = Self::new(Workspace::resume(&session_state));
        app.screen.choose_view(session_state.view);
        app.screen.charting = session_state.charting;
        app.studies.settings.baseline = session_state
            .pinned
            .map_or(Baseline::Random, Baseline::Pinned);
        app.playhead.return_to(session_state.bookmark);
        app.screen
            .say("Resumed where you left off. Space plays on.");
        refresh::refresh(&mut app);
        app
    }

    pub fn session_state(&self) -> SessionState {
        let pinned = match &self.studies.settings.baseline {
            Baseline::Pinned(pinned) => Some(pinned.clone()),
            Baseline::Random | Baseline::Branches(_) => None,
        };
        SessionState {
            bookmark: self.playhead.bookmark(),
            view: self.screen.view,
            charting: self.screen.charting.clone(),
            pinned,
            ..self.workspace.session_state()
        }
    }

    pub fn press(&mut self, key: KeyEvent) {
        keys::press(self, key);
    }

    /// Pauses at `time`, with the screen as any cues by then ask.
    pub fn go_to(&mut self, time: f64) -> Result<(), Error> {
        playing::travel(self, |playhead| playhead.goto(time))
    }

    pub fn point(&mut self, action: MouseEventKind, at: Position) {
        navigation::point(self, action, at);
    }

    /// Takes a snapshot from the simulation thread. Returns `false` if it was out of date.
    pub fn receive(&mut self, snapshot: Snapshot) -> bool {
        playing::receive(self, snapshot)
    }

    /// Reloads the scenario if one of its files has changed. Returns whether one had.
    pub fn tick(&mut self) -> bool {
        reload::reload_if_changed(self)
    }

    /// Takes the studies' new results. Returns whether there were any.
    pub fn collect(&mut self) -> bool {
        let changed = self.studies.collect();
        let landed = self.land_fit().and_then(|()| report::land(self));
        self.screen.report(landed);
        reload::land_check(self);
        refresh::refresh(self);
        changed
    }

    /// Waits for all background work. For screenshots and tests, where no user is kept waiting.
    pub fn finish_studies(&mut self) {
        loop {
            self.finish_seeking();
            if !self.studies.is_busy() || self.studies.wakes.recv().is_err() {
                return;
            }
            self.collect();
        }
    }

    /// Waits until the screen is at the time last asked for. For screenshots and tests.
    pub fn finish_seeking(&mut self) {
        playing::catch_up(self, Duration::from_hours(24));
    }

    pub fn type_key(&mut self, key: char) {
        self.press(KeyEvent::from(match key {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '\x1b' => KeyCode::Esc,
            _ => KeyCode::Char(key),
        }));
    }
}
