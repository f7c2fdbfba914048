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
mod prompt;
mod questions;
mod studies;
mod transport;

use std::sync::Arc;

#[cfg(test)]
pub use self::{commands::COMMANDS, keys::KEYS};
use super::state::{App, Baseline, Lives, Present};
use super::workspace::{Source, Workspace};
use crate::analysis::Chronicle;
use crate::playback::Draft;
use crate::scenario::Error;

impl App {
    /// Already playing.
    pub fn open(source: &Source) -> Result<Self, Error> {
        let (workspace, warnings) = Workspace::open(source)?;
        let mut app = Self::new(workspace);
        app.begin(
            &warnings,
            "New here? Press t for a five-minute tour, or ? for the keys.",
        );
        app.refresh();
        Ok(app)
    }

    pub fn resume(draft: Draft) -> Self {
        let mut app = Self::new(Workspace::resume(&draft));
        app.choose_view(draft.view);
        app.screen.charting = draft.charting;
        app.studies.baseline = draft.pinned.map_or(Baseline::Random, Baseline::Pinned);
        app.return_to(draft.bookmark);
        app.screen
            .say("Resumed where you left off. Space plays on.");
        app.refresh();
        app
    }

    pub fn draft(&self) -> Draft {
        let pinned = match &self.studies.baseline {
            Baseline::Pinned(pinned) => Some(pinned.clone()),
            Baseline::Random | Baseline::Branches(_) => None,
        };
        Draft {
            bookmark: self.bookmark(),
            view: self.screen.view,
            charting: self.screen.charting.clone(),
            pinned,
            ..self.workspace.draft()
        }
    }

    /// Brings everything that follows from the document and the time up to date.
    fn refresh(&mut self) {
        let now = self.now();
        let revision = self.workspace.revision;
        let edits_made = self.scenario().edits.partition_point(|edit| edit.at <= now);
        if revision != self.present.revision || edits_made != self.present.edits_made {
            self.present = Present {
                setup: Arc::new(self.scenario().setup_at(now)),
                revision,
                edits_made,
            };
        }
        self.read_history();
        self.plan_studies();
    }

    fn read_history(&mut self) {
        let moment = &self.transport.shown.moment;
        let Some(history) = &moment.history else {
            self.lives = None;
            return;
        };
        self.lives.take_if(|lives| {
            !Arc::ptr_eq(&lives.plan, &moment.plan) || lives.chronicle.records > history.len()
        });
        let lives = self.lives.get_or_insert_with(|| Lives {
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
