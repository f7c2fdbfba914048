//! A document's files: opening, noticing that they have changed, reloading and saving.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{Document, DocumentOrigin, Workspace};
use crate::playback::{Bookmark, SharedScenario};
use crate::scenario::{
    Error, Node, PreparedSave, Problem, Scenario, TimelineEntry, bundled, store,
};
use crate::tables::TableFile;

/// Where a scenario comes from: a bundled name or a path, and the command line's changes to it.
#[derive(Clone, Debug)]
pub struct ScenarioSource {
    path: PathBuf,
    settings: Vec<(String, Node)>,
}

/// A file, with its modification time and size when it was last looked at.
#[derive(PartialEq)]
pub struct WatchedFile {
    path: PathBuf,
    modified: Option<SystemTime>,
    size: Option<u64>,
}

/// A document that has just been read, with its files and any warnings about its tables.
pub(super) struct LoadedDocument {
    pub document: Document,
    /// The files that were read, with the scenario's own file first.
    pub watched: Vec<WatchedFile>,
    pub warnings: Vec<String>,
}

/// What a reload has to tell the user.
pub struct Reload {
    /// How many edits in mid-run no longer fit.
    pub lost_edits: usize,
    /// Whether there were edits to the start, which the file's own values have replaced.
    pub lost_start: bool,
    /// The names of the branches that still hold the old file's model.
    pub outdated_branches: Vec<String>,
    /// Warnings about the tables that the file names.
    pub warnings: Vec<String>,
}

impl WatchedFile {
    fn new(path: PathBuf) -> Self {
        let found = path.metadata().ok();
        Self {
            path,
            modified: found.as_ref().and_then(|found| found.modified().ok()),
            size: found.map(|found| found.len()),
        }
    }
}

/// A path as typed, where `~/` is the home folder.
pub fn typed_path(text: &str) -> Result<PathBuf, Problem> {
    let text = text.trim().trim_matches('"');
    if text.is_empty() {
        return Err(Problem::new(
            "no file is named",
            "type its name after the command",
        ));
    }
    let at_home = text
        .strip_prefix("~/")
        .and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    Ok(at_home.unwrap_or_else(|| text.into()))
}

fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

impl ScenarioSource {
    pub fn new(path: PathBuf, settings: Vec<(String, Node)>) -> Self {
        Self { path, settings }
    }

    /// The source as a session file holds it: the full path, and each setting as `[path, value]`.
    pub(super) fn remembered(&self) -> (PathBuf, Vec<[String; 2]>) {
        let settings = self
            .settings
            .iter()
            .map(|(path, value)| [path.clone(), value.to_string()]);
        (
            std::path::absolute(&self.path).unwrap_or_default(),
            settings.collect(),
        )
    }

    /// The inverse of [`Self::remembered`].
    pub(super) fn recalled((path, settings): (PathBuf, Vec<[String; 2]>)) -> Self {
        let parse = |[path, value]: [String; 2]| Some((path, Node::parse_value(&value).ok()?));
        Self {
            path,
            settings: settings.into_iter().filter_map(parse).collect(),
        }
    }

    pub(super) fn load(&self, lineage: u64) -> Result<LoadedDocument, Error> {
        let (mut scenario, readings) = Scenario::load_with_tables(&self.path)?;
        let plays_on = scenario
            .recorded
            .map(|_| ("time.end".to_string(), Node::from(scenario.planned_end())));
        scenario.set_all(plays_on.into_iter().chain(self.settings.iter().cloned()))?;
        let own = bundled::find(&self.path.to_string_lossy())
            .is_none()
            .then(|| self.path.clone());
        let files = own
            .into_iter()
            .chain(readings.iter().map(|reading| reading.path.clone()));
        let scenario = SharedScenario::from(scenario);
        let origin = Some(DocumentOrigin {
            source: self.clone(),
            scenario: scenario.clone(),
        });
        Ok(LoadedDocument {
            watched: files.map(WatchedFile::new).collect(),
            warnings: readings
                .into_iter()
                .flat_map(|reading| reading.warnings)
                .collect(),
            document: Document {
                scenario,
                file_change: None,
                name: file_name(&self.path),
                edited: false,
                left_at: Bookmark::default(),
                origin,
                lineage,
            },
        })
    }
}

impl Document {
    fn is_from(&self, path: &Path) -> bool {
        self.origin
            .as_ref()
            .is_some_and(|origin| origin.source.path == path)
    }
}

impl Workspace {
    /// Opens another scenario, as one step of undo. Returns any warnings about the tables that it
    /// names.
    pub fn open_another(&mut self, path: PathBuf, left_at: Bookmark) -> Result<Vec<String>, Error> {
        let loaded = ScenarioSource::new(path, Vec::new()).load(self.revision + 1)?;
        self.watched = loaded.watched;
        self.replace(loaded.document, left_at);
        Ok(loaded.warnings)
    }

    /// Remembers that a command has read this table, so that nothing is written over it.
    pub fn note_table(&mut self, table: &TableFile) {
        self.tables_read.push(table.path.clone());
    }

    /// Refuses to write `output` over any file that was read. Only a scenario may replace the open
    /// scenario's own file.
    pub fn protect_inputs(&self, output: &Path, is_scenario: bool) -> Result<(), Problem> {
        let mut watched = self.watched.iter().map(|watched| &watched.path).peekable();
        // The first is the open file, which may itself be a table of couples.
        watched.next_if(|open| {
            is_scenario
                && !TableFile::is_name(&open.to_string_lossy())
                && self.document.is_from(open)
        });
        watched
            .chain(&self.tables_read)
            .try_for_each(|input| store::protect(input, output))
    }

    /// The open scenario's own file. A bundled scenario and a table of couples have none.
    pub fn own_file(&self) -> Option<&Path> {
        let open = &*self.watched.first()?.path;
        (self.document.is_from(open) && !TableFile::is_name(&open.to_string_lossy()))
            .then_some(open)
    }

    /// Whether any of the scenario's files has changed since the last call.
    pub fn files_changed(&mut self) -> bool {
        let looks: Vec<WatchedFile> = self
            .watched
            .iter()
            .map(|watched| WatchedFile::new(watched.path.clone()))
            .collect();
        std::mem::replace(&mut self.watched, looks) != self.watched
    }

    /// Reads the scenario's file again, and applies to it the edits made since it was last read or
    /// written. Returns `None` if the open document is not from that file.
    pub fn reload(&mut self, left_at: Bookmark) -> Result<Option<Reload>, Error> {
        let is_watched = |origin: &&DocumentOrigin| {
            self.watched
                .first()
                .is_some_and(|watched| watched.path == origin.source.path)
        };
        let Some(origin) = self.document.origin.as_ref().filter(is_watched) else {
            return Ok(None);
        };
        let is_saved = |entry: &TimelineEntry| {
            origin.scenario.timeline.iter().any(|saved| {
                TimelineEntry {
                    live: true,
                    ..TimelineEntry::clone(saved)
                } == *entry
            })
        };
        let LoadedDocument {
            mut document,
            watched,
            warnings,
        } = origin.source.load(self.document.lineage)?;
        let change = [origin.scenario.clone(), document.scenario.clone()];
        document.file_change = Some(change.clone());
        let lost_start = ![&change[0], &change[1]]
            .iter()
            .any(|file| file.setup == self.scenario().setup);
        let mut lost = 0;
        for entry in self
            .scenario()
            .timeline
            .iter()
            .filter(|entry| entry.live && !is_saved(entry))
        {
            match document.scenario.with_entry(TimelineEntry::clone(entry)) {
                Ok(scenario) => {
                    document.scenario = scenario.into();
                    document.edited = true;
                }
                Err(_) => lost += 1,
            }
        }
        self.watched = watched;
        self.replace(document, left_at);
        Ok(Some(Reload {
            lost_edits: lost,
            lost_start,
            outdated_branches: self.rebase_branches(&change),
            warnings,
        }))
    }

    /// Works out how `scenario`, a version of the document, would be written to `path`.
    pub fn prepare_save<'a>(&self, path: &'a Path, scenario: &Scenario) -> PreparedSave<'a> {
        let source = self
            .document
            .origin
            .as_ref()
            .map(|origin| &*origin.source.path);
        PreparedSave::new(path, scenario, source)
    }

    /// Writes `scenario`, a version of the document, and makes `path` the open file. With `is_copy`, as
    /// for a recording, any other file that is open stays open. Returns the backup, if one was made.
    pub fn save(
        &mut self,
        path: &Path,
        scenario: &Scenario,
        is_copy: bool,
    ) -> Result<Option<PathBuf>, Problem> {
        let save = self.prepare_save(path, scenario);
        save.write()?;
        self.document.edited = false;
        let is_open = self
            .watched
            .first()
            .is_none_or(|open| open.path.canonicalize().ok() == path.canonicalize().ok());
        if is_open || !is_copy {
            self.document.name = file_name(path);
            self.document.origin = Some(DocumentOrigin {
                source: ScenarioSource::new(path.into(), Vec::new()),
                scenario: scenario.clone().into(),
            });
            let files = [path.into()].into_iter().chain(save.tables);
            let before =
                std::mem::replace(&mut self.watched, files.map(WatchedFile::new).collect());
            let files = before.into_iter().map(|watched| watched.path);
            self.tables_read.extend(
                files.filter(|file| TableFile::is_name(&file.to_string_lossy()) && file != path),
            );
        }
        Ok(save.backup)
    }
}
