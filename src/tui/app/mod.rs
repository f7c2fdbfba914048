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
pub use screen::{Overlay, Placed, Screen};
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
    /// The time and cue on screen when another took its place.
    left_at: (f64, usize),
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
        let mut app = Self {
            watched,
            ..Self::new(document)
        };
        app.restart();
        if app.caption().is_none() {
            app.say("New here? Press t for a five-minute tour, or ? for the keys.");
        }
        app.refresh();
        Ok(app)
    }

    pub fn resume(
        Draft {
            scenario,
            name,
            time,
            cue,
            view,
            edited,
            file,
            pinned,
        }: Draft,
    ) -> Self {
        let opened = file.and_then(|file| Source::recalled(file).load().ok());
        let (origin, watched) = opened.map_or((None, Vec::new()), |(document, watched)| {
            (document.origin, watched)
        });
        let mut app = Self {
            watched,
            ..Self::new(Document {
                scenario,
                name,
                origin,
                edited,
                left_at: (time, cue),
            })
        };
        app.screen.view = view;
        app.studies.baseline = pinned.map_or(Baseline::Random, |(name, scenario)| {
            Baseline::Pinned(name, scenario)
        });
        app.return_to((time, cue));
        app.say("Resumed where you left off. Space plays on.");
        app.refresh();
        app
    }

    pub fn draft(&self) -> Draft {
        let Document {
            scenario,
            name,
            edited,
            origin,
            ..
        } = &self.document;
        Draft {
            scenario: scenario.clone(),
            name: name.clone(),
            time: self.now(),
            cue: self.transport.cue,
            view: self.screen.view,
            edited: *edited,
            file: origin
                .as_ref()
                .filter(|_| !self.watched.is_empty())
                .map(|(source, _)| source.remembered()),
            pinned: match &self.studies.baseline {
                Baseline::Pinned(name, scenario) => Some((name.clone(), scenario.clone())),
                Baseline::Random => None,
            },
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
        let key = (
            self.revision,
            self.scenario()
                .timeline
                .partition_point(|entry| entry.at <= now),
        );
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
