//! The workbench's state, and everything that changes it. Nothing here touches the terminal.

mod commands;
mod edit;
mod files;
mod keys;
mod prompt;
mod screen;
mod studies;
mod transport;

use std::sync::Arc;

pub use commands::COMMANDS;
pub use files::Source;
pub use keys::KEYS;
pub use prompt::{Prompt, Purpose};
pub use screen::{Overlay, Place, Screen};
pub use studies::{Baseline, Studies};
pub use transport::Transport;

use crate::engine::Simulation;
use crate::playback::Draft;
use crate::scenario::{Entry, Error, Scenario, Setup};

/// What undo returns to.
#[derive(Clone)]
pub struct Document {
    pub scenario: Scenario,
    pub name: String,
    /// Where it was opened from or last saved, with the timeline it had there.
    origin: Option<(Source, Vec<Arc<Entry>>)>,
    edited: bool,
}

/// The future that an edit in the past left behind.
#[derive(Clone)]
pub struct Ghost {
    pub scenario: Scenario,
    until: f64,
    /// The revision at which it was left.
    since: u64,
}

/// What only the terminal's owner can do.
#[derive(Clone, Copy, Debug)]
pub enum Request {
    Quit,
    Suspend,
    Repaint,
}

pub struct App {
    pub document: Document,
    /// Counts changes to the document.
    pub revision: u64,
    undo: Vec<Document>,
    redo: Vec<Document>,
    /// The setup at the time on screen, and the revision and count of timeline entries it is for.
    present: (Arc<Setup>, (u64, usize)),
    pub ghost: Option<Ghost>,
    watched: Vec<files::Watched>,
    pub transport: Transport,
    pub studies: Studies,
    pub screen: Screen,
    pub request: Option<Request>,
}

impl App {
    fn new(document: Document) -> Self {
        Self {
            transport: Transport::new(&document.scenario),
            present: (document.scenario.setup.clone(), (0, 0)),
            document,
            revision: 0,
            undo: Vec::new(),
            redo: Vec::new(),
            ghost: None,
            watched: Vec::new(),
            studies: Studies::new(),
            screen: Screen::new(),
            request: None,
        }
    }

    /// Already playing.
    pub fn open(source: &Source) -> Result<Self, Error> {
        let (document, watched) = source.load()?;
        let mut app = Self { watched, ..Self::new(document) };
        app.restart();
        if app.caption().is_none() {
            app.say("New here? Press t for a five-minute tour, or ? for the keys.");
        }
        app.refresh();
        Ok(app)
    }

    pub fn resume(Draft { scenario, name, time, view, edited }: Draft) -> Self {
        let mut app = Self::new(Document { scenario, name, origin: None, edited });
        app.screen.view = view;
        app.seek(time);
        app.say("Resumed where you left off. Space plays on.");
        app.refresh();
        app
    }

    pub fn draft(&self) -> Draft {
        let Document { scenario, name, edited, .. } = &self.document;
        Draft {
            scenario: scenario.clone(),
            name: name.clone(),
            time: self.now(),
            view: self.screen.view,
            edited: *edited,
        }
    }

    pub fn scenario(&self) -> &Scenario {
        &self.document.scenario
    }

    /// The moment on screen.
    pub fn moment(&self) -> &Simulation {
        &self.transport.shown.simulation
    }

    /// The parameters at the time on screen.
    pub fn setup(&self) -> &Arc<Setup> {
        &self.present.0
    }

    /// Brings everything that follows from the document and the time up to date.
    fn refresh(&mut self) {
        let now = self.now();
        let key = (self.revision, self.scenario().timeline.partition_point(|entry| entry.at <= now));
        if key != self.present.1 {
            self.present = (Arc::new(self.scenario().setup_at(now)), key);
        }
        self.plan_studies();
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.screen.message = Some((message.into(), false));
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.screen.message = Some((message.into(), true));
    }

    fn report(&mut self, result: Result<(), Error>) {
        if let Err(error) = result {
            self.warn(error.brief());
        }
    }
}
