//! The state of a workbench that `--resume` restores, and its text in a session file.
//!
//! The file is an ordinary scenario, after one comment line of JSON that holds the rest. Any field
//! of that may be missing, as it is in the files of earlier releases.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::scenario::{ChartSettings, Error, Scenario, Stream, View, limits};

const HEADER_PREFIX: &str = "// pairlab session ";
/// The undo history, the redo history and the branches are each cut to this much text.
const MOST_BYTES: usize = 1 << 20;

/// A scenario that is cheap to clone, and caches its RON text. The session file is written at every
/// edit, and holds many scenarios that have not changed.
#[derive(Clone, Debug)]
pub struct SharedScenario(Arc<(Scenario, OnceLock<String>)>);

impl SharedScenario {
    fn text(&self) -> &str {
        let (scenario, text) = &*self.0;
        text.get_or_init(|| scenario.to_ron())
    }
}

impl From<Scenario> for SharedScenario {
    fn from(scenario: Scenario) -> Self {
        Self(Arc::new((scenario, OnceLock::new())))
    }
}

impl Deref for SharedScenario {
    type Target = Scenario;

    fn deref(&self) -> &Scenario {
        &self.0.0
    }
}

/// A scenario with a name: a step of undo, a branch or a pinned setup.
#[derive(Clone, Debug)]
pub struct NamedScenario {
    pub name: String,
    pub scenario: SharedScenario,
}

/// A time on screen, and how many cues had been shown by then.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bookmark {
    pub time: f64,
    pub cue: usize,
}

/// All that a session file holds.
#[derive(Clone, Debug)]
pub struct SessionState {
    /// The scenario on screen.
    pub present: NamedScenario,
    pub bookmark: Bookmark,
    pub view: View,
    pub charting: ChartSettings,
    /// Whether the scenario has changes that have not been saved to a file of the user's.
    pub edited: bool,
    /// The file that was open, and each `[path, value]` that the command line set on top of it.
    pub file: Option<(PathBuf, Vec<[String; 2]>)>,
    /// The setup that comparisons are made against, if one is pinned.
    pub pinned: Option<NamedScenario>,
    /// In `undo`, `redo` and `branches`, the newest scenario is last.
    pub undo: Vec<NamedScenario>,
    pub redo: Vec<NamedScenario>,
    pub branches: Vec<NamedScenario>,
}

/// A [`NamedScenario`] in the header: its name, then its RON text.
#[derive(Deserialize, Serialize)]
struct NamedText<'a>(Cow<'a, str>, Cow<'a, str>);

/// The JSON on the first line of a session file. Its fields mirror those of [`SessionState`].
#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub struct SessionHeader<'a> {
    pub name: Option<Cow<'a, str>>,
    stream: Option<u32>,
    /// Held as text, which reads back exactly.
    time: String,
    cue: Option<usize>,
    view: Cow<'a, str>,
    plot: Cow<'a, str>,
    log: bool,
    pub edited: bool,
    file: Option<(PathBuf, Vec<[String; 2]>)>,
    pinned: Option<NamedText<'a>>,
    undo: Option<Vec<NamedText<'a>>>,
    redo: Vec<NamedText<'a>>,
    branches: Vec<NamedText<'a>>,
}

impl SessionHeader<'_> {
    /// `None` if the file cannot be read, or does not start with a session's header.
    pub fn read(path: &Path) -> Option<Self> {
        let line = BufReader::new(File::open(path).ok()?)
            .lines()
            .next()?
            .ok()?;
        serde_json::from_str(line.strip_prefix(HEADER_PREFIX)?).ok()
    }

    /// The number of the random stream that the session was saved under. Sessions of streams 1 and 2
    /// do not give it, but only those of stream 2 have an undo history, even if it is empty.
    fn stream(&self) -> u32 {
        match self.stream {
            Some(number) => number,
            None if self.undo.is_some() => Stream::Second.number(),
            None => Stream::First.number(),
        }
    }
}

impl<'a> NamedText<'a> {
    fn of(named: &'a NamedScenario) -> Self {
        Self(named.name.as_str().into(), named.scenario.text().into())
    }

    /// `None` if the text is not a valid scenario.
    fn parse(&self, stream: u32) -> Option<NamedScenario> {
        let Self(name, text) = self;
        let scenario = Scenario::from_ron(text).ok()?.saved_under_stream(stream);
        Some(NamedScenario {
            name: name.to_string(),
            scenario: scenario.into(),
        })
    }
}

/// The newest scenarios of `list` that fit in [`MOST_BYTES`]. The very newest may take twice that.
fn newest(list: &[NamedScenario]) -> Vec<NamedText<'_>> {
    let mut kept = Vec::new();
    let mut bytes = 0;
    for named in list.iter().rev() {
        bytes += named.scenario.text().len();
        if bytes > MOST_BYTES * if kept.is_empty() { 2 } else { 1 } {
            break;
        }
        kept.push(NamedText::of(named));
    }
    kept.reverse();
    kept
}

impl SessionState {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let header = SessionHeader::read(path).unwrap_or_default();
        let stream = header.stream();
        let parse_all =
            |texts: &[NamedText<'_>]| texts.iter().filter_map(|text| text.parse(stream)).collect();
        let time = header.time.parse().ok();
        Ok(Self {
            present: NamedScenario {
                name: header.name.as_deref().unwrap_or("session").into(),
                scenario: Scenario::load(path)?.saved_under_stream(stream).into(),
            },
            bookmark: Bookmark {
                time: time
                    .filter(|time| (0.0..=limits::TIME).contains(time))
                    .unwrap_or(0.0),
                cue: header.cue.unwrap_or(usize::MAX),
            },
            view: View::named(&header.view).unwrap_or(View::Dashboard),
            charting: ChartSettings {
                plot: header.plot.into(),
                log: header.log,
            },
            edited: header.edited,
            file: header.file,
            pinned: header.pinned.and_then(|pinned| pinned.parse(stream)),
            undo: parse_all(&header.undo.unwrap_or_default()),
            redo: parse_all(&header.redo),
            branches: parse_all(&header.branches),
        })
    }

    /// The whole text of a session file.
    pub fn text(&self) -> serde_json::Result<String> {
        let header = serde_json::to_string(&SessionHeader {
            name: Some(self.present.name.as_str().into()),
            stream: Some(Stream::CURRENT.number()),
            time: self.bookmark.time.to_string(),
            cue: Some(self.bookmark.cue),
            view: self.view.name().into(),
            plot: self.charting.plot.as_str().into(),
            log: self.charting.log,
            edited: self.edited,
            // JSON cannot hold a path that is not Unicode, so such a session resumes without its file.
            file: self
                .file
                .clone()
                .filter(|(path, _)| path.to_str().is_some()),
            pinned: self.pinned.as_ref().map(NamedText::of),
            undo: Some(newest(&self.undo)),
            redo: newest(&self.redo),
            branches: newest(&self.branches),
        })?;
        Ok(format!(
            "{HEADER_PREFIX}{header}\n{}",
            self.present.scenario.text()
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_released_session_reads_whole() {
        let files: Vec<_> = Path::new("tests/sessions").read_dir().unwrap().collect();
        assert!(!files.is_empty());
        for file in files {
            let path = file.unwrap().path();
            let header = SessionHeader::read(&path).unwrap();
            let state = SessionState::read(&path).unwrap();
            assert_eq!(state.bookmark.time.to_string(), header.time);
            assert_eq!(state.pinned.is_some(), header.pinned.is_some());
            assert_eq!(state.undo.len(), header.undo.unwrap_or_default().len());
            assert_eq!(state.branches.len(), header.branches.len());
        }
    }
}
