//! Opening, reloading, saving and exporting.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::{App, Document, Overlay, Prompt, Purpose, Screen, Transport};
use crate::export::{figures_csv, figures_svg};
use crate::playback::saved_sessions;
use crate::scenario::{Entry, Error, Node, Problem, Scenario, bundled, store};
use crate::text::{duration, rounded};
use crate::tui::panes;

/// A bundled name or a path, and the command line's changes to it.
#[derive(Clone, Debug)]
pub struct Source {
    path: PathBuf,
    settings: Vec<(String, Node)>,
}

/// A file, and how it looked when it was read.
pub struct Watched(PathBuf, Option<(SystemTime, u64)>);

impl Watched {
    fn new(path: PathBuf) -> Self {
        let look = path
            .metadata()
            .ok()
            .and_then(|found| Some((found.modified().ok()?, found.len())));
        Self(path, look)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Writing {
    Recording,
    Scenario,
    Export,
}

impl Source {
    pub fn new(path: PathBuf, settings: Vec<(String, Node)>) -> Self {
        Self { path, settings }
    }

    /// For a session's file: the full path, and each setting as `[path, value]`.
    pub(super) fn remembered(&self) -> (PathBuf, Vec<[String; 2]>) {
        let path = std::path::absolute(&self.path).unwrap_or_default();
        (
            path,
            self.settings
                .iter()
                .map(|(path, value)| [path.clone(), value.to_string()])
                .collect(),
        )
    }

    pub(super) fn recalled((path, settings): (PathBuf, Vec<[String; 2]>)) -> Self {
        let parse = |[path, value]: [String; 2]| Some((path, Node::parse_value(&value).ok()?));
        Self {
            path,
            settings: settings.into_iter().filter_map(parse).collect(),
        }
    }

    pub(super) fn load(&self) -> Result<(Document, Vec<Watched>), Error> {
        let (mut scenario, files) = Scenario::load_with_files(&self.path)?;
        let plays_on = ("time.end".to_string(), Node::from(scenario.planned_end()));
        scenario.set_all([plays_on].into_iter().chain(self.settings.iter().cloned()))?;
        let name = self
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into();
        let origin = Some((self.clone(), scenario.timeline.clone()));
        Ok((
            Document {
                scenario,
                name,
                origin,
                edited: false,
                left_at: (0.0, 0),
            },
            files.into_iter().map(Watched::new).collect(),
        ))
    }
}

/// A path as typed, where `~/` is the home folder.
pub fn typed_path(text: &str) -> Result<PathBuf, Problem> {
    let text = text.trim().trim_matches('"');
    let home = text
        .strip_prefix("~/")
        .and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    (!text.is_empty())
        .then(|| home.unwrap_or_else(|| text.into()))
        .ok_or_else(|| Problem::new("no file is named", "type its name after the command"))
}

impl App {
    pub(super) fn open_another(&mut self, path: PathBuf) -> Result<(), Error> {
        let (document, watched) = Source::new(path, Vec::new()).load()?;
        let edited = self.document.edited;
        let had_cues = self.transport.cue > 1;
        self.replace(document);
        self.transport = Transport::new(self.scenario());
        self.ghost = None;
        self.watched = watched;
        self.screen = Screen {
            view: self.screen.view,
            mouse: self.screen.mouse,
            ..Screen::new()
        };
        self.studies.forget();
        self.restart();
        if edited || had_cues {
            self.say("Opened. u returns to where you were.");
        } else if self.caption().is_none() {
            self.say(self.scenario().notes.clone());
        }
        Ok(())
    }

    /// Watches the files of a document that has come back.
    pub(super) fn watch_origin(&mut self) {
        let opened = self
            .document
            .origin
            .as_ref()
            .and_then(|(source, _)| source.load().ok());
        self.watched = opened.map(|(_, watched)| watched).unwrap_or_default();
    }

    pub(super) fn pick(&mut self) {
        let bundled = bundled::titles()
            .into_iter()
            .map(|(name, title)| (name.into(), title, name.into()));
        let local = super::prompt::files_like("")
            .into_iter()
            .filter(|name| Path::new(name).extension().is_some_and(|end| end == "ron"));
        let local = local.map(|name| (name.clone(), "in this folder".into(), name.into()));
        let sessions = saved_sessions().into_iter().filter(|saved| saved.edited);
        let sessions = sessions.map(|saved| {
            (
                saved.name,
                format!(
                    "a session's edits, {} ago",
                    duration(saved.age.as_secs() as f64)
                ),
                saved.path,
            )
        });
        let items: Vec<_> = bundled.chain(local).chain(sessions).collect();
        let at = items
            .iter()
            .position(|item| item.0 == self.document.name)
            .unwrap_or(0);
        self.screen.overlay = Some((Overlay::Picker(items), at));
    }

    /// Reloads the scenario if one of its files has changed. Returns whether one had.
    pub fn tick(&mut self) -> bool {
        let looks: Vec<_> = self
            .watched
            .iter()
            .map(|watched| Watched::new(watched.0.clone()))
            .collect();
        let changed = looks
            .iter()
            .zip(&self.watched)
            .any(|(new, old)| new.1 != old.1);
        self.watched = looks;
        if changed {
            if let Err(error) = self.reload() {
                self.warn(format!("Not reloaded: {}", error.brief()));
            }
            self.refresh();
        }
        changed
    }

    /// Edits made since the file was read or written go on top of it again.
    fn reload(&mut self) -> Result<(), Error> {
        let is_watched = |origin: &&(Source, _)| {
            self.watched
                .first()
                .is_some_and(|watched| watched.0 == origin.0.path)
        };
        let Some((source, saved)) = self.document.origin.as_ref().filter(is_watched) else {
            return Ok(());
        };
        let is_saved = |entry: &Entry| {
            saved.iter().any(|saved| {
                Entry {
                    live: true,
                    ..Entry::clone(saved)
                } == *entry
            })
        };
        let (mut document, watched) = source.load()?;
        let same_groups = document.scenario.layout() == self.scenario().layout();
        let mut lost = 0;
        for entry in self
            .scenario()
            .timeline
            .iter()
            .filter(|entry| entry.live && !is_saved(entry))
        {
            match document.scenario.with_entry(Entry::clone(entry)) {
                Ok(scenario) if same_groups || entry.infect.is_empty() => {
                    (document.scenario, document.edited) = (scenario, true)
                }
                _ => lost += 1,
            }
        }
        self.watched = watched;
        self.replace(document);
        let lost = if lost > 0 {
            format!(" {lost} of your edits no longer fit;")
        } else {
            String::new()
        };
        self.say(format!(
            "Reloaded {}.{lost} u returns to how it was.",
            self.document.name
        ));
        Ok(())
    }

    /// Writes `path`, asking first if it is there already.
    pub(super) fn offer_to_write(&mut self, path: PathBuf, what: Writing) -> Result<(), Error> {
        if !path.is_file() {
            return self.write(&path, what);
        }
        let backup = store::backup_for(&path).filter(|_| what != Writing::Export);
        let kept = backup
            .map(|backup| format!(" Its comments will be kept in {}.", backup.display()))
            .unwrap_or_default();
        self.warn(format!("{} exists.{kept}", path.display()));
        self.screen.prompt = Some(Prompt::new(Purpose::Overwrite(path, what), ""));
        Ok(())
    }

    pub(super) fn write(&mut self, path: &Path, what: Writing) -> Result<(), Error> {
        self.catch_up(Duration::from_secs(1));
        let mut scenario = match what {
            Writing::Export => return self.export(path),
            Writing::Recording if self.transport.is_seeking() => {
                return Err(Problem::new(
                    "the run is still on its way to this time",
                    "wait, or use :save-scenario",
                )
                .into());
            }
            Writing::Recording if self.now() > 0.0 => self.moment().recording(),
            _ => Scenario {
                recorded: None,
                ..self.scenario().clone()
            },
        };
        // In a prepared scenario or lecture the edits are part of the script, and no branch drops them.
        if what == Writing::Scenario || self.cues().next().is_some() {
            scenario
                .timeline
                .iter_mut()
                .for_each(|entry| Arc::make_mut(entry).live = false);
        }
        let backup = store::save(path, &scenario.to_ron())?;
        self.document.edited = false;
        // A recording is a copy, and leaves a working file open.
        if what == Writing::Scenario
            || self
                .watched
                .first()
                .is_none_or(|open| open.0.canonicalize().ok() == path.canonicalize().ok())
        {
            self.document.name = path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into();
            self.document.origin = Some((
                Source::new(path.into(), Vec::new()),
                scenario.timeline.clone(),
            ));
            self.watched = vec![Watched::new(path.into())];
        }
        let until = scenario.recorded.map(|recorded| {
            format!(
                ", up to {} {}",
                scenario.setup.unit,
                rounded(recorded.at, 5)
            )
        });
        let kept = backup
            .map(|backup| format!(" The old file is now {}.", backup.display()))
            .unwrap_or_default();
        self.say(format!(
            "Saved {}{}.{kept}",
            path.display(),
            until.unwrap_or_default()
        ));
        Ok(())
    }

    fn export(&mut self, path: &Path) -> Result<(), Error> {
        let figures = panes::figures(self);
        let setup = self.setup();
        if figures.is_empty() {
            return Err(Problem::new(
                "this view has no figure yet",
                "wait for it, or choose another view",
            )
            .into());
        }
        let text = match path
            .extension()
            .map(|end| end.to_string_lossy().to_lowercase())
            .as_deref()
        {
            Some("csv") => figures_csv(&figures)
                .map_err(|error| Problem::new(error.to_string(), "try again"))?,
            Some("svg") => {
                let title = if self.scenario().title.is_empty() {
                    &self.document.name
                } else {
                    &self.scenario().title
                };
                let moment = format!(
                    "Method {}, seed {}, at {} {}.",
                    setup.method.label(),
                    setup.seed,
                    setup.unit,
                    rounded(self.now(), 5)
                );
                figures_svg(
                    title,
                    &format!("{} {moment}", panes::verdict(self).unwrap_or_default()),
                    &figures,
                )
            }
            _ => {
                return Err(Problem::new(
                    format!("cannot export to `{}`", path.display()),
                    "end the name with .svg for figures, or .csv for data",
                )
                .into());
            }
        };
        store::write(path, &text)?;
        let partial = if self.studies.is_busy() {
            " Runs were still coming in."
        } else {
            ""
        };
        self.say(format!("Exported {}.{partial}", path.display()));
        Ok(())
    }
}
