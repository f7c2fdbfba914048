//! Everything that changes the workbench's state. Nothing here touches the terminal.
//!
//! Each way in (a key, a click, a snapshot, a study's result, a tick) ends with [`App::refresh`].

mod browse;
mod commands;
mod edit;
mod files;
mod fitting;
mod keys;
mod navigation;
mod nudge;
mod playhead;
mod prompt;
mod questions;
mod studies;

#[cfg(test)]
pub use self::{commands::COMMANDS, keys::KEYS};
use super::state::{App, Baseline, PeopleHistory};
use super::workspace::{ScenarioSource, Workspace};

use crate::playback::SessionState;
use crate::scenario::Error;

impl App {
    /// Already playing.
    pub fn open(source: &ScenarioSource) -> Result<Self, Error> {
        let (workspace, warnings) = Workspace::open(source)?;
        let mut app = Self::new(workspace);
        app.begin(
            &warnings,
            "New here? Press t for a five-minute tour, or ? for the keys.",
        );
        app.refresh();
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
        app.refresh();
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

    /// Brings everything that follows from the document and the time up to date.
    fn refresh(&mut self) {
        self.current.update(&self.workspace, self.playhead.now());
        self.lives = PeopleHistory::up_to(&self.playhead.shown.moment, self.lives.take());
        self.plan_studies();
    }

    fn report(&mut self, result: Result<(), Error>) {
        if let Err(error) = result {
            self.screen.warn(error.brief());
        }
    }
}
