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

use std::sync::Arc;

#[cfg(test)]
pub use self::{commands::COMMANDS, keys::KEYS};
use super::state::{App, Baseline, CurrentSetup, PeopleHistory};
use super::workspace::{ScenarioSource, Workspace};
use crate::analysis::Chronicle;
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
        app.choose_view(session_state.view);
        app.screen.charting = session_state.charting;
        app.studies.baseline = session_state
            .pinned
            .map_or(Baseline::Random, Baseline::Pinned);
        app.return_to(session_state.bookmark);
        app.screen
            .say("Resumed where you left off. Space plays on.");
        app.refresh();
        app
    }

    pub fn session_state(&self) -> SessionState {
        let pinned = match &self.studies.baseline {
            Baseline::Pinned(pinned) => Some(pinned.clone()),
            Baseline::Random | Baseline::Branches(_) => None,
        };
        SessionState {
            bookmark: self.bookmark(),
            view: self.screen.view,
            charting: self.screen.charting.clone(),
            pinned,
            ..self.workspace.session_state()
        }
    }

    /// Brings everything that follows from the document and the time up to date.
    fn refresh(&mut self) {
        let now = self.now();
        let revision = self.workspace.revision;
        let edits_made = self.scenario().edits.partition_point(|edit| edit.at <= now);
        if revision != self.present.revision || edits_made != self.present.edits_made {
            self.present = CurrentSetup {
                setup: Arc::new(self.scenario().setup_at(now)),
                revision,
                edits_made,
            };
        }
        self.read_history();
        self.plan_studies();
    }

    fn read_history(&mut self) {
        let moment = &self.playhead.shown.moment;
        let Some(history) = &moment.history else {
            self.lives = None;
            return;
        };
        self.lives.take_if(|lives| {
            !Arc::ptr_eq(&lives.plan, &moment.plan) || lives.chronicle.records > history.len()
        });
        let lives = self.lives.get_or_insert_with(|| PeopleHistory {
            chronicle: Chronicle::default(),
            plan: moment.plan.clone(),
        });
        lives.chronicle.catch_up(history, moment.layout());
    }

    fn report(&mut self, result: Result<(), Error>) {
        if let Err(error) = result {
            self.screen.warn(error.brief());
        }
    }
}
