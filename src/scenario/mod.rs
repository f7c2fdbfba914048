//! Scenario files: RON and tables in, a validated model and timeline out, and back again.

mod assign;
mod axis;
pub mod bundled;
mod choices;
mod contact_form;
mod cue;
mod edit;
mod edit_mark;
mod entry;
mod evaluation;
mod faults;
mod formula;
mod formulas;
mod group_table;
mod locate;
mod named_parameters;
mod outputs;
mod parameters;
mod path;
mod random_mixing;
mod read;
mod rebase;
mod save;
mod setup;
pub mod store;
mod stream;
pub mod survey;
mod syntax;
mod targets;
mod timeline;
mod trends;
pub mod uncertain;
mod write;

use std::path::Path;
use std::sync::Arc;

pub use axis::Axis;
pub use choices::{Method, StartMode};
pub(crate) use cue::panes;
pub use cue::{ChartSettings, Highlight, Pane, View};
pub use edit::{Edit, Seeding};
pub use edit_mark::EditMark;
pub use entry::TimelineEntry;
pub use formula::Formula;
pub use locate::line_of;
pub use parameters::{Fallback, Owner, PARAMETERS, Parameter};
pub use path::{ParameterSlot, PathSelection, completions, covered_by, select};
pub use save::PreparedSave;
pub use setup::Setup;
pub use stream::{Stream, StreamSchedule};
pub use syntax::{Field, Node, Value};

use crate::input::decode;
pub use crate::input::{Error, Problem, ValueRange, limits};
use crate::model::{Layout, Model};
pub use crate::tables::Observation;
use crate::tables::{DataSet, Reading, TableFile};

/// The newest file format this program reads, and the one it writes.
pub const FORMAT: u32 = 1;

/// A model, its start, its seed and its timeline.
///
/// ```
/// let mut scenario = pairlab::Scenario::load("luo-set1")?;
/// scenario.set("disease.recovery", "4")?;
/// assert_eq!(pairlab::Scenario::from_ron(&scenario.to_ron())?, scenario);
/// # Ok::<(), pairlab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub(crate) title: String,
    pub(crate) notes: String,
    pub(crate) setup: Arc<Setup>,
    /// The timeline's entries, in order of time.
    pub(crate) timeline: Vec<Arc<TimelineEntry>>,
    /// One edit for each entry that changes the run.
    pub(crate) edits: Vec<Arc<Edit>>,
    pub(crate) data: DataSet,
    pub(crate) uncertainty: Arc<uncertain::Uncertainty>,
    pub(crate) charting: ChartSettings,
    pub(crate) recorded: Option<RecordingStamp>,
    pub(crate) streams: StreamSchedule,
}

/// What a recording says about the run it was saved from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RecordingStamp {
    /// The version of the random streams.
    pub stream: u32,
    /// The time that was on screen when the recording was saved.
    pub at: f64,
    /// The checksum of the counts at that time.
    pub checksum: u64,
    /// The end that the workbench plays on to.
    pub planned_end: f64,
}

impl Scenario {
    /// Loads a bundled scenario by name, or else a file by path.
    ///
    /// # Errors
    /// If there is no such scenario, or with everything that is wrong in it.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with_tables(name_or_path.as_ref()).map(|(scenario, _)| scenario)
    }

    /// Reads a scenario from RON text. Any tables are relative to the working directory.
    ///
    /// # Errors
    /// With everything that is wrong in it.
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        read::scenario(text, "scenario", Path::new("")).map(|(scenario, _)| scenario)
    }

    /// The scenario as self-contained RON text, which reads back equal.
    #[must_use]
    pub fn to_ron(&self) -> String {
        write::scenario(self)
    }

    /// Sets the parameters at `path` to a RON `value` from the start of the run, as `--set` does.
    /// They are then no longer uncertain.
    ///
    /// # Errors
    /// If the path or value is invalid, or would make the timeline so. The scenario is then unchanged.
    pub fn set(&mut self, path: &str, value: &str) -> Result<(), Error> {
        self.set_all([(path, Node::parse_value(value)?)])
    }

    /// The scenario's title, as its author wrote it.
    #[must_use]
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The times at which a run is sampled, ending with the end time.
    #[must_use]
    pub fn sample_times(&self) -> Vec<f64> {
        self.setup.sample_times()
    }

    /// As [`Self::load`], and also returns how each table that the scenario names was read.
    pub(crate) fn load_with_tables(source: &Path) -> Result<(Self, Vec<Reading>), Error> {
        let name = source.to_string_lossy();
        if let Some(text) = bundled::find(&name) {
            return read::scenario(text, &name, Path::new(""));
        }
        if !source.exists() && !TableFile::new(Path::new(""), &name).path.exists() {
            let advice = crate::text::suggest(&name, bundled::names());
            let fix = format!("give the path of a RON file, or a bundled name: {advice}");
            return Err(Problem::new(format!("there is no scenario or file `{name}`"), fix).into());
        }
        if TableFile::is_name(&name)
            && !decode::read_text(source).is_ok_and(|text| text.contains("groups:"))
        {
            let surveyed = survey::from_couples(source, &survey::SurveyOptions::default(), None)?;
            let (scenario, _) = read::scenario(&surveyed.ron, &name, Path::new(""))?;
            let mut readings = surveyed.readings;
            readings[0].warnings.push(format!(
                "{name} was read as a table of couples. {}",
                scenario.notes
            ));
            return Ok((scenario, readings));
        }
        let folder = source.parent().unwrap_or(Path::new(""));
        read::scenario(&decode::read_text(source)?, &name, folder)
    }

    /// Applies several settings, and only then checks that they fit together.
    pub(crate) fn set_all(
        &mut self,
        settings: impl IntoIterator<Item = (impl AsRef<str>, Node)>,
    ) -> Result<(), Error> {
        self.set_all_with_tables(settings).map(drop)
    }

    /// As [`Self::set_all`], and also returns how each table that the settings name was read.
    pub(crate) fn set_all_with_tables(
        &mut self,
        settings: impl IntoIterator<Item = (impl AsRef<str>, Node)>,
    ) -> Result<Vec<Reading>, Error> {
        let mut setup = Setup::clone(&self.setup);
        let mut context = assign::AssignContext::new(assign::AssignTime::Start, Path::new(""));
        let mut uncertainty = self.uncertainty.clone();
        for (path, mut value) in settings {
            uncertainty.fix(&setup, path.as_ref(), &value);
            assign::assign(&mut setup, path.as_ref(), &mut value, &mut context);
        }
        context.finish(&mut setup);
        context
            .problems
            .extend(setup.problems().into_iter().map(|(_, problem)| problem));
        Error::unless_empty(context.problems)?;
        uncertainty.forget_unused(&setup);
        let same_run = setup.starts_like(&self.setup);
        let planned_end = setup.end;
        let keep = |recorded: RecordingStamp| match planned_end == self.setup.end {
            true => recorded,
            false => RecordingStamp {
                planned_end,
                ..recorded
            },
        };
        let recorded = self.recorded.filter(|_| same_run).map(keep);
        let mut changed = Self {
            setup: Arc::new(setup),
            recorded,
            uncertainty,
            streams: if same_run {
                self.streams
            } else {
                StreamSchedule::default()
            },
            ..self.clone()
        };
        changed.retime()?;
        *self = changed.resolved_from(0)?;
        Ok(context.readings)
    }

    /// The scenario under the mean field, without any concurrency or look back, which it cannot have.
    pub(crate) fn as_mean_field_of_counts(&self) -> Result<Self, Error> {
        let mut smooth = self.clone();
        let mut settings = vec![
            ("method", Node::parse_value("MeanField")?),
            ("concurrency", Node::parse_value("None")?),
        ];
        if !self.setup.model.look_backs.is_empty() {
            settings.push(("transitions.*.look_back", 0.0.into()));
        }
        smooth.set_all(settings)?;
        Ok(smooth)
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.setup.model.layout
    }

    /// The end that the workbench plays to: for a recording, that of the scenario it was made from.
    pub(crate) fn planned_end(&self) -> f64 {
        self.recorded
            .map_or(0.0, |recorded| recorded.planned_end)
            .max(self.setup.end)
    }

    /// The setup after every timeline entry up to and including `time`, with its rates as they are then.
    pub(crate) fn setup_at(&self, time: f64) -> Setup {
        let mut setup = Setup::clone(&self.setup);
        for edit in self.edits.iter().take_while(|edit| edit.at <= time) {
            edit.apply(&mut setup);
        }
        if time.is_finite() {
            setup.model.move_to(time);
        }
        setup
    }

    /// `model` after the settings of one edit.
    pub(crate) fn model_after(&self, model: &Model, edit: &Edit) -> Model {
        let mut setup = Setup {
            model: model.clone(),
            ..Setup::clone(&self.setup)
        };
        edit.apply(&mut setup);
        setup.model
    }
}
