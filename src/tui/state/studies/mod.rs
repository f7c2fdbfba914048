//! Studies: the background work that panes need, such as bands, a comparison or a sweep.
//!
//! A study is a [`StudyDescriptor`] and one line in the list below. It runs only while a pane on
//! screen names it, and starts again whenever its key changes.

mod charts;
mod comparison;
mod descriptor;
mod distributions;
mod headline;
mod sensitivity;
mod settings;
mod sweep;

use crossbeam_channel::{Receiver, Sender, bounded};
use std::path::{Path, PathBuf};

pub use self::comparison::sides as compared_sides;
use self::descriptor::{Need, StudyDescriptor, StudyInputs};
pub use self::settings::{Baseline, Questions, StudySettings, words};
use super::current::CurrentSetup;
use super::playhead::Playhead;
use crate::analysis::{FitResult, Outcome};
use crate::export::ReportRequest;
use crate::playback::studies::{ComparisonResult, FitProgress, report};
use crate::playback::{BackgroundTask, Task};
use crate::scenario::{Error, Problem, Scenario};
use crate::text::exact;
use crate::tui::workspace::Workspace;

/// The background task that runs the study `S`.
type TaskOf<S> = BackgroundTask<<S as StudyDescriptor>::Key, <S as StudyDescriptor>::Output>;

/// Declares each study from its variant of [`Study`], its field of [`Studies`] and its descriptor.
macro_rules! studies {
    ($($variant:ident => $field:ident: $descriptor:ty,)*) => {
        /// The work that a pane can ask for.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Study {
            $($variant,)*
            /// Following the run's people. The simulation thread does that, so it has no task here.
            People,
        }

        /// A task for each study, which holds its latest result, and the settings that they read.
        pub struct Studies {
            pub settings: StudySettings,
            $(pub $field: TaskOf<$descriptor>,)*
            /// A fit is started by a command, and not by a pane. Its key is `fits`.
            pub fit: BackgroundTask<u64, Result<FitProgress, String>>,
            /// How many fits have been started.
            pub fits: u64,
            /// A report that is being made, and the file that it is for. Its result counts its warnings.
            pub report: BackgroundTask<(), Result<usize, String>>,
            pub report_path: PathBuf,
            /// The warnings about a file that has been reloaded. Its key is the workspace's revision.
            pub check: BackgroundTask<u64, Vec<String>>,
            /// Signalled whenever a task has a result to collect.
            pub wakes: Receiver<()>,
            wake: Sender<()>,
        }

        impl Studies {
            fn with_channel(wake: Sender<()>, wakes: Receiver<()>) -> Self {
                Self {
                    settings: StudySettings::default(),
                    $($field: BackgroundTask::new(&wake),)*
                    fit: BackgroundTask::new(&wake),
                    fits: 0,
                    report: BackgroundTask::new(&wake),
                    report_path: PathBuf::new(),
                    check: BackgroundTask::new(&wake),
                    wakes,
                    wake,
                }
            }

            fn tasks(&mut self) -> impl Iterator<Item = &mut dyn Task> {
                [$(&mut self.$field as &mut dyn Task,)* &mut self.fit, &mut self.check, &mut self.report].into_iter()
            }

            /// Starts the `needed` studies, unless they are up to date, and cancels the others.
            pub fn plan(
                &mut self,
                needed: &[Study],
                workspace: &Workspace,
                playhead: &Playhead,
                current: &CurrentSetup,
            ) {
                if needed.contains(&Study::Bands) {
                    self.settings.move_forecast(workspace.revision, playhead);
                }
                let settings = &self.settings;
                let inputs = StudyInputs { workspace, playhead, current, settings };
                $(plan_task::<$descriptor>(&mut self.$field, needed.contains(&Study::$variant), &inputs);)*
            }
        }
    };
}

studies! {
    Headline => headline: headline::HeadlineStudy,
    Bands => bands: charts::BandsStudy,
    MeanField => mean_field: charts::MeanFieldStudy,
    Branches => branches: charts::BranchesStudy,
    Distributions => distributions: distributions::DistributionsStudy,
    Comparison => comparison: comparison::ComparisonStudy,
    Sweep => sweep: sweep::SweepStudy,
    Sensitivity => sensitivity: sensitivity::SensitivityStudy,
}

fn plan_task<S: StudyDescriptor>(task: &mut TaskOf<S>, is_needed: bool, inputs: &StudyInputs<'_>) {
    if !is_needed {
        return task.cancel();
    }
    match S::need(inputs) {
        Need::Job(key, job) => task.request(key, job),
        Need::Nothing => task.cancel(),
        Need::NotYetKnown => {}
    }
}

/// The question that a command changes, which decides how the change is checked.
#[derive(Clone, Copy)]
pub enum Topic {
    Distributions,
    Outcome,
    Sweep,
    Sensitivity,
}

impl Studies {
    pub fn new() -> Self {
        let (wake, wakes) = bounded(1);
        Self::with_channel(wake, wakes)
    }

    /// Takes every task's new results. Returns whether there were any.
    pub fn collect(&mut self) -> bool {
        let mut changed = false;
        for task in self.tasks() {
            changed |= task.collect();
        }
        changed
    }

    pub fn is_busy(&mut self) -> bool {
        self.tasks().any(|task| task.is_busy())
    }

    /// Makes a change to the questions, unless `scenario` cannot answer the changed question.
    pub fn ask(
        &mut self,
        topic: Topic,
        scenario: &Scenario,
        change: impl FnOnce(&mut Questions),
    ) -> Result<(), Error> {
        let mut questions = self.settings.questions.clone();
        change(&mut questions);
        let end = scenario.setup.end;
        if let Some(time) = questions.at
            && time > end
            && questions.at != self.settings.questions.at
        {
            return Err(Problem::new(
                format!("{} is past the end", exact(time)),
                format!("give a time up to {}", exact(end)),
            )
            .into());
        }
        match topic {
            Topic::Distributions => distributions::parse(&questions, scenario).map(drop),
            Topic::Outcome => Outcome::parse(questions.outcome(), scenario).map(drop),
            Topic::Sweep => sweep::parse(&questions, scenario).map(drop),
            Topic::Sensitivity => sensitivity::parse(&questions, scenario).map(drop),
        }?;
        self.settings.questions = questions;
        Ok(())
    }

    /// Drops all results and questions, for when another scenario is opened. A pinned baseline stays,
    /// and so do the choice of whether to show bands and the mean field, and a report that is under way.
    pub fn forget(&mut self) {
        let fresh = Self::with_channel(self.wake.clone(), self.wakes.clone());
        let Self {
            settings: old,
            report,
            report_path,
            ..
        } = std::mem::replace(self, fresh);
        (self.report, self.report_path) = (report, report_path);
        self.settings.show_bands = old.show_bands;
        self.settings.show_mean_field = old.show_mean_field;
        if matches!(old.baseline, Baseline::Pinned(_)) {
            self.settings.baseline = old.baseline;
        }
    }

    /// The posterior so far, while one is being drawn.
    pub fn narrowing(&self) -> Option<&FitResult> {
        match self.fit.fresh()?.as_ref().ok()? {
            FitProgress::Narrowing(so_far) => Some(so_far),
            FitProgress::Closing(_) | FitProgress::Done(_) => None,
        }
    }

    /// Starts the report for `path`, in place of any other.
    pub fn start_report(&mut self, request: ReportRequest, path: &Path) {
        self.report = BackgroundTask::new(&self.wake);
        self.report_path = path.into();
        let path = self.report_path.clone();
        self.report
            .request((), move |reporter| report(request, &path, reporter));
    }

    /// Whether a comparison is about to give one of its first verdicts. The user is waiting for
    /// those, so they are drawn at once, whatever the limit on bandwidth.
    pub fn awaits_verdict(&self) -> bool {
        const FIRST_RUNS: f64 = 20.0;
        let is_early =
            |result: &ComparisonResult| result.findings.comparisons[0].runs() < FIRST_RUNS;
        self.comparison.is_busy()
            && self
                .comparison
                .fresh()
                .is_none_or(|result| result.as_ref().is_ok_and(is_early))
    }
}
