//! The scenario being worked on, with its undo history, its branches and its files.
//!
//! Nothing here knows the terminal, or what is on it. Every change to the document goes through
//! [`Workspace::replace`], so each is one step of undo.

mod branches;
mod edits;
mod source;

use std::path::PathBuf;
use std::sync::Arc;

pub use self::branches::Branch;
pub use self::edits::EditOutcome;
use self::source::WatchedFile;
pub use self::source::{ScenarioSource, typed_path};
use crate::playback::{Bookmark, NamedScenario, SessionState, SharedScenario};
use crate::scenario::{Error, Scenario, TimelineEntry};

const UNDO_STEPS: usize = 200;
/// A large model's steps are each as large as the model, so it gets fewer.
const UNDO_CELLS: usize = 500_000;

/// Where a document was opened from or last saved, with the timeline that it had there.
#[derive(Clone)]
struct DocumentOrigin {
    source: ScenarioSource,
    timeline: Vec<Arc<TimelineEntry>>,
}

/// What undo returns to.
#[derive(Clone)]
pub struct Document {
    pub scenario: SharedScenario,
    pub name: String,
    pub edited: bool,
    /// What was on screen when another took its place.
    pub left_at: Bookmark,
    origin: Option<DocumentOrigin>,
    /// The same for all the versions of one opened scenario.
    lineage: u64,
}

pub struct Workspace {
    pub document: Document,
    /// Counts changes to the document and to the branches.
    pub revision: u64,
    undo: Vec<Document>,
    redo: Vec<Document>,
    branches: Vec<Branch>,
    watched: Vec<WatchedFile>,
    /// Tables that commands have read, beside those that the open file names. Nothing may replace them.
    tables_read: Vec<PathBuf>,
}

impl Document {
    fn named(&self) -> NamedScenario {
        NamedScenario {
            name: self.name.clone(),
            scenario: self.scenario.clone(),
        }
    }
}

impl Workspace {
    fn new(document: Document, watched: Vec<WatchedFile>) -> Self {
        Self {
            document,
            revision: 0,
            undo: Vec::new(),
            redo: Vec::new(),
            branches: Vec::new(),
            watched,
            tables_read: Vec::new(),
        }
    }

    /// Also returns any doubts about the tables that were read.
    pub fn open(source: &ScenarioSource) -> Result<(Self, Vec<String>), Error> {
        let loaded = source.load(0)?;
        Ok((Self::new(loaded.document, loaded.watched), loaded.warnings))
    }

    pub fn resume(session_state: &SessionState) -> Self {
        let loaded = session_state
            .file
            .clone()
            .and_then(|file| ScenarioSource::recalled(file).load(0).ok());
        let origin = loaded
            .as_ref()
            .and_then(|loaded| loaded.document.origin.clone());
        let document = |named: &NamedScenario| {
            let is_same = named.name == session_state.present.name;
            Document {
                scenario: named.scenario.clone(),
                name: named.name.clone(),
                edited: session_state.edited,
                left_at: if is_same {
                    session_state.bookmark
                } else {
                    Bookmark::default()
                },
                origin: origin.clone().filter(|_| is_same),
                lineage: if is_same { 0 } else { u64::MAX },
            }
        };
        Self {
            undo: session_state.undo.iter().map(document).collect(),
            redo: session_state.redo.iter().map(document).collect(),
            branches: session_state
                .branches
                .iter()
                .map(|named| Branch {
                    named: named.clone(),
                    lineage: 0,
                })
                .collect(),
            ..Self::new(
                document(&session_state.present),
                loaded.map(|loaded| loaded.watched).unwrap_or_default(),
            )
        }
    }

    /// Its part of a session; the rest is as a new workbench has it.
    pub fn session_state(&self) -> SessionState {
        let origin = self
            .document
            .origin
            .as_ref()
            .filter(|_| !self.watched.is_empty());
        SessionState {
            present: self.document.named(),
            bookmark: Bookmark::default(),
            view: crate::scenario::View::Dashboard,
            charting: self.scenario().charting.clone(),
            edited: self.document.edited,
            file: origin.map(|origin| origin.source.remembered()),
            pinned: None,
            undo: self.undo.iter().map(Document::named).collect(),
            redo: self.redo.iter().map(Document::named).collect(),
            branches: self.branches().map(|branch| branch.named.clone()).collect(),
        }
    }

    pub fn scenario(&self) -> &Scenario {
        &self.document.scenario
    }

    /// Shows `document`, and returns the one that it takes the place of.
    fn swap(&mut self, document: Document, left_at: Bookmark) -> Document {
        self.revision += 1;
        Document {
            left_at,
            ..std::mem::replace(&mut self.document, document)
        }
    }

    fn replace(&mut self, document: Document, left_at: Bookmark) {
        let old = self.swap(document, left_at);
        self.undo.push(old);
        self.redo.clear();
        let steps = (UNDO_CELLS / self.scenario().layout().cell_count()).clamp(10, UNDO_STEPS);
        self.undo.drain(..self.undo.len().saturating_sub(steps));
    }

    pub fn change(&mut self, scenario: impl Into<SharedScenario>, left_at: Bookmark) {
        self.replace(
            Document {
                scenario: scenario.into(),
                edited: true,
                ..self.document.clone()
            },
            left_at,
        );
    }

    /// Undoes a step, or redoes one. Returns whether that led to another opened scenario, or `None`
    /// if there is no such step.
    pub fn retrace(&mut self, forward: bool, left_at: Bookmark) -> Option<bool> {
        let document = if forward {
            self.redo.pop()
        } else {
            self.undo.pop()
        }?;
        let is_other =
            document.lineage != self.document.lineage || document.name != self.document.name;
        let old = self.swap(document, left_at);
        if forward {
            self.undo.push(old)
        } else {
            self.redo.push(old)
        }
        if is_other {
            let loaded = self
                .document
                .origin
                .as_ref()
                .and_then(|origin| origin.source.load(0).ok());
            self.watched = loaded.map(|loaded| loaded.watched).unwrap_or_default();
        }
        Some(is_other)
    }
}
