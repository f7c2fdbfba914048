//! What describes a study, and what it may read.

use super::settings::{Questions, StudySettings};
use crate::playback::{BackgroundJob, Reporter};
use crate::tui::state::current::CurrentSetup;
use crate::tui::state::playhead::Playhead;
use crate::tui::workspace::Workspace;

/// All that the workbench needs to know about one study.
pub trait StudyDescriptor {
    /// Everything that the result depends on. When the key changes, the study starts again.
    type Key: PartialEq;
    type Output: Send + 'static;

    /// The work that the study needs now. It is asked at every frame, so it must be cheap.
    fn need(inputs: &StudyInputs<'_>) -> Need<Self::Key, Self::Output>;
}

/// The work that a study needs.
pub enum Need<K, T> {
    /// This job, unless one with the same key is finished or under way.
    Job(K, BackgroundJob<T>),
    /// The study is switched off, or has no question. Any running job is cancelled.
    Nothing,
    /// The key depends on something that has yet to arrive. Any running job carries on.
    NotYetKnown,
}

impl<K, T> Need<K, T> {
    pub fn job(key: K, job: impl FnOnce(&Reporter<'_, T>) -> Option<()> + Send + 'static) -> Self {
        Self::Job(key, Box::new(job))
    }
}

/// The parts of the workbench's state that a study may read.
pub struct StudyInputs<'a> {
    pub workspace: &'a Workspace,
    pub playhead: &'a Playhead,
    pub current: &'a CurrentSetup,
    pub settings: &'a StudySettings,
}

/// The key of a study that depends on the scenario and the user's questions, but not on the time.
#[derive(Clone, PartialEq)]
pub struct QuestionKey {
    revision: u64,
    questions: Questions,
    baseline_changes: u64,
}

impl StudyInputs<'_> {
    pub fn question_key(&self) -> QuestionKey {
        QuestionKey {
            revision: self.workspace.revision,
            questions: self.settings.questions.clone(),
            baseline_changes: self.settings.baseline_changes,
        }
    }
}
