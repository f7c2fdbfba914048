//! Opening, reloading, saving and exporting.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::analysis::advice::NEGLIGIBLE;
use crate::export::{figures_csv, figures_svg};
use crate::model::{PairingLaw, Preference};
use crate::scenario::tables::TableFile;
use crate::scenario::{Error, Problem, Scenario, View, store};
use crate::text::rounded;
use crate::tui::panes;
use crate::tui::state::{App, FileContents, Playhead, Prompt, PromptPurpose, Screen};
use crate::tui::workspace::Workspace;

impl App {
    /// Plays a scenario that has just been opened, and says `greeting` if there is nothing better.
    pub(super) fn begin(&mut self, warnings: &[String], greeting: &str) {
        if TableFile::is_name(&self.workspace.document.name) {
            self.screen.choose_view(View::Couples);
        }
        self.restart();
        let moment = self.moment();
        let model = &moment.chain().model;
        let is_idle = model.preference.form == Preference::Additive
            && moment.chain().mixing(&moment.state).moved < NEGLIGIBLE;
        if !warnings.is_empty() {
            self.screen.warn(warnings.join("; "));
        } else if self.caption().is_none() && is_idle && model.pairing.law == PairingLaw::Affinity {
            self.screen.say(
                "Popularity scores drive this epidemic, not preference; :open partner-treatment \
                 shows one that matters. New here? t is a five-minute tour.",
            );
        } else if self.caption().is_none() {
            self.screen.say(greeting);
        }
    }

    pub(super) fn open_another(&mut self, path: PathBuf) -> Result<(), Error> {
        let had_work = self.workspace.document.edited || self.playhead.cue > 1;
        let warnings = self
            .workspace
            .open_another(path, self.playhead.bookmark())?;
        self.playhead = Playhead::new(self.scenario());
        let view = self.screen.view;
        self.screen = Screen {
            mouse: self.screen.mouse,
            ..Screen::new(self.scenario().charting.clone())
        };
        self.screen.choose_view(view);
        self.studies.forget();
        let greeting = if had_work {
            "Opened. u returns to where you were.".into()
        } else {
            self.scenario().notes.clone()
        };
        self.begin(&warnings, &greeting);
        if had_work {
            self.screen.say(greeting);
        }
        Ok(())
    }

    /// Reloads the scenario if one of its files has changed. Returns whether one had.
    pub fn tick(&mut self) -> bool {
        if !self.workspace.files_changed() {
            return false;
        }
        let name = self.workspace.document.name.clone();
        match self.revise(Workspace::reload) {
            Ok(None) => {}
            Ok(Some(0)) => self
                .screen
                .say(format!("Reloaded {name}. u returns to how it was.")),
            Ok(Some(lost)) => self.screen.say(format!(
                "Reloaded {name}. {lost} of your edits no longer fit; u returns to how it was."
            )),
            Err(error) => self.screen.warn(format!("Not reloaded: {}", error.brief())),
        }
        self.refresh();
        true
    }

    /// Writes `path`, asking first if it is there already.
    pub(super) fn offer_to_write(
        &mut self,
        path: PathBuf,
        what: FileContents,
    ) -> Result<(), Error> {
        self.workspace
            .protect_inputs(&path, what != FileContents::Export)?;
        if !path.is_file() {
            return self.write(&path, what);
        }
        let backup = store::backup_for(&path).filter(|_| what != FileContents::Export);
        let kept =
            backup.map(|backup| format!(" Its comments will be kept in {}.", backup.display()));
        self.screen.warn(format!(
            "{} exists.{}",
            path.display(),
            kept.unwrap_or_default()
        ));
        self.screen.prompt = Some(Prompt::new(PromptPurpose::Overwrite(path, what), ""));
        Ok(())
    }

    pub(super) fn write(&mut self, path: &Path, what: FileContents) -> Result<(), Error> {
        self.catch_up(Duration::from_secs(1));
        let mut scenario = match what {
            FileContents::Export => return self.export(path),
            FileContents::Recording if self.playhead.is_seeking() => {
                return Err(Problem::new(
                    "the run is still on its way to this time",
                    "wait, or use :save-scenario",
                )
                .into());
            }
            FileContents::Recording if self.now() > 0.0 => self.moment().recording(),
            _ => Scenario {
                recorded: None,
                ..self.scenario().clone()
            },
        };
        scenario.charting = self.screen.charting.clone();
        // In a prepared scenario or lecture the edits are part of the script, and no branch drops them.
        if what == FileContents::Scenario || self.playhead.cues().next().is_some() {
            for entry in &mut scenario.timeline {
                Arc::make_mut(entry).live = false;
            }
        }
        let backup = self
            .workspace
            .save(path, &scenario, what == FileContents::Recording)?;
        let until = scenario.recorded.map(|recorded| {
            format!(
                ", up to {} {}",
                scenario.setup.unit,
                rounded(recorded.at, 5)
            )
        });
        let kept = backup.map(|backup| format!(" The old file is now {}.", backup.display()));
        self.screen.say(format!(
            "Saved {}{}.{}",
            path.display(),
            until.unwrap_or_default(),
            kept.unwrap_or_default()
        ));
        Ok(())
    }

    fn export(&mut self, path: &Path) -> Result<(), Error> {
        let figures = panes::figures(self);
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
                let setup = self.setup();
                let title = Some(&self.scenario().title)
                    .filter(|title| !title.is_empty())
                    .unwrap_or(&self.workspace.document.name);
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
                let fix = "end the name with .svg for figures, or .csv for data";
                return Err(
                    Problem::new(format!("cannot export to `{}`", path.display()), fix).into(),
                );
            }
        };
        store::write(path, &text)?;
        let partial = if self.studies.is_busy() {
            " Runs were still coming in."
        } else {
            ""
        };
        self.screen
            .say(format!("Exported {}.{partial}", path.display()));
        Ok(())
    }
}
