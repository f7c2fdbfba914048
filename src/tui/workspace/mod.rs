//! The scenario being worked on, with its undo history, its branches and its files.
//!
//! Nothing here knows the terminal, or what is on it. Every change to the document goes through
//! [`Workspace::replace`], so each is one step of undo.

mod branches;
mod edits;
mod source;

use std::path::PathBuf;

pub use self::branches::Branch;
pub use self::edits::EditOutcome;
use self::source::WatchedFile;
pub use self::source::{Reload, ScenarioSource, typed_path};
use crate::playback::{Bookmark, NamedScenario, SessionState, SharedScenario};
use crate::scenario::{Error, Scenario};

const UNDO_STEPS: usize = 200;
/// Each step of undo holds a whole model, so the steps are limited to about this many cells in all.
const UNDO_CELLS: usize = 500_000;

/// The file that a document was opened from or last saved to, and the scenario that the file then held.
#[derive(Clone)]
struct DocumentOrigin {
    source: ScenarioSource,
    scenario: SharedScenario,
}

/// One version of the scenario being worked on, which is also one step of undo.
#[derive(Clone)]
pub struct Document {
    pub scenario: SharedScenario,
    pub name: String,
    pub edited: bool,
    /// The time and cue on screen when another document replaced this one.
    pub left_at: Bookmark,
    origin: Option<DocumentOrigin>,
    /// What the file held before and after, if a reload made this version.
    file_change: Option<[SharedScenario; 2]>,
    /// Identifies an opened scenario. All its edited versions and branches share the number.
    lineage: u64,
}

/// The open document, with its undo history, its branches and its files.
pub struct Workspace {
    pub document: Document,
    /// Counts changes to the document and to the branches.
    pub revision: u64,
    undo: Vec<Document>,
    redo: Vec<Document>,
    branches: Vec<Branch>,
    /// The files that a change to reloads the scenario: its own file first, then its tables.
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

    /// Opens a scenario. Also returns any warnings about the tables that it names.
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
                file_change: None,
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

    /// The workspace's part of the session. The view, bookmark and pinned setup are left at their
    /// defaults.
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

    /// Makes `document` the open one, and returns the one that it replaces.
    fn swap(&mut self, document: Document, left_at: Bookmark) -> Document {
        self.revision += 1;
        Document {
            left_at,
            ..std::mem::replace(&mut self.document, document)
        }
    }

    /// Makes `document` the open one, as a step that can be undone.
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
                file_change: None,
                ..self.document.clone()
            },
            left_at,
        );
    }

    /// Undoes a step, or with `forward` redoes one. Returns whether the step changed which scenario
    /// is open, or `None` if there is no such step.
    pub fn undo_or_redo(&mut self, forward: bool, left_at: Bookmark) -> Option<bool> {
        let document = if forward {
            self.redo.pop()
        } else {
            self.undo.pop()
        }?;
        let is_other =
            document.lineage != self.document.lineage || document.name != self.document.name;
        let old = self.swap(document, left_at);
        // Undoing or redoing a reload takes the branches along.
        let reloaded = if forward { &self.document } else { &old };
        if let Some(mut change) = reloaded.file_change.clone() {
            change.rotate_left(usize::from(!forward));
            self.rebase_branches(&change);
        }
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
