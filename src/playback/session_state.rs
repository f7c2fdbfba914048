//! Where a workbench has got to, and its text in a session's file.
//!
//! The file is an ordinary scenario, after one comment line of JSON that holds the rest. Any field
//! of that may be missing, as it is in the files of earlier releases.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde_json::{Value, json};

use crate::scenario::{ChartSettings, Error, Scenario, Stream, View, limits};

const HEADER: &str = "// pairlab session ";
/// The most text that is kept of each of the undo history, the redo history and the branches.
const MOST_BYTES: usize = 1 << 20;

/// A scenario that is written out at every edit, and so remembers its text.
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

/// A step of undo, a branch or a pinned setup.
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

#[derive(Clone, Debug)]
pub struct SessionState {
    pub present: NamedScenario,
    pub bookmark: Bookmark,
    pub view: View,
    pub charting: ChartSettings,
    pub edited: bool,
    /// The file that was open, and the paths and values set on top of it.
    pub file: Option<(PathBuf, Vec<[String; 2]>)>,
    /// Side A of the comparison.
    pub pinned: Option<NamedScenario>,
    /// In each, the newest is last.
    pub undo: Vec<NamedScenario>,
    pub redo: Vec<NamedScenario>,
    pub branches: Vec<NamedScenario>,
}

pub fn header(path: &Path) -> Value {
    let line = File::open(path)
        .ok()
        .and_then(|file| BufReader::new(file).lines().next()?.ok());
    line.and_then(|line| serde_json::from_str(line.strip_prefix(HEADER)?).ok())
        .unwrap_or_default()
}

/// The number of the random stream that a session was saved under. Sessions of streams 1 and 2 do not
/// give it, but only those of stream 2 have an undo history, even if it is empty.
fn stream_of(header: &Value) -> u32 {
    match header["stream"].as_u64() {
        Some(number) => number as u32,
        None if header.get("undo").is_some() => Stream::Second.number(),
        None => Stream::First.number(),
    }
}

impl NamedScenario {
    fn read(value: &Value, stream: u32) -> Option<Self> {
        Some(Self {
            name: value[0].as_str()?.into(),
            scenario: Scenario::from_ron(value[1].as_str()?)
                .ok()?
                .saved_under_stream(stream)
                .into(),
        })
    }

    fn json(&self) -> Value {
        json!([self.name, self.scenario.text()])
    }
}

/// As many of the newest as there is room for, and always the last.
fn newest(list: &[NamedScenario]) -> Vec<Value> {
    let mut kept = Vec::new();
    let mut bytes = 0;
    for named in list.iter().rev() {
        bytes += named.scenario.text().len();
        if bytes > MOST_BYTES * if kept.is_empty() { 2 } else { 1 } {
            break;
        }
        kept.push(named.json());
    }
    kept.reverse();
    kept
}

impl SessionState {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let header = header(path);
        let stream = stream_of(&header);
        let list = |key: &str| {
            header[key]
                .as_array()
                .into_iter()
                .flatten()
                .filter_map(|named| NamedScenario::read(named, stream))
                .collect()
        };
        // Held as text, which reads back exactly.
        let time = header["time"].as_str().and_then(|time| time.parse().ok());
        Ok(Self {
            present: NamedScenario {
                name: header["name"].as_str().unwrap_or("session").into(),
                scenario: Scenario::load(path)?.saved_under_stream(stream).into(),
            },
            bookmark: Bookmark {
                time: time
                    .filter(|time| (0.0..=limits::TIME).contains(time))
                    .unwrap_or(0.0),
                cue: header["cue"]
                    .as_u64()
                    .map_or(usize::MAX, |cue| cue as usize),
            },
            view: header["view"]
                .as_str()
                .and_then(View::named)
                .unwrap_or(View::Dashboard),
            charting: ChartSettings {
                plot: header["plot"].as_str().unwrap_or("").into(),
                log: header["log"] == true,
            },
            edited: header["edited"] == true,
            file: serde_json::from_value(header["file"].clone()).ok(),
            pinned: NamedScenario::read(&header["pinned"], stream),
            undo: list("undo"),
            redo: list("redo"),
            branches: list("branches"),
        })
    }

    pub fn text(&self) -> String {
        let header = json!({
            "name": self.present.name,
            "stream": Stream::CURRENT.number(),
            "time": self.bookmark.time.to_string(),
            "cue": self.bookmark.cue,
            "view": self.view.name(),
            "plot": self.charting.plot,
            "log": self.charting.log,
            "edited": self.edited,
            "file": serde_json::to_value(&self.file).unwrap_or_default(),
            "pinned": self.pinned.as_ref().map(NamedScenario::json),
            "undo": newest(&self.undo),
            "redo": newest(&self.redo),
            "branches": newest(&self.branches),
        });
        format!("{HEADER}{header}\n{}", self.present.scenario.text())
    }
}
