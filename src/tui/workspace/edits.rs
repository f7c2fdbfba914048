//! Changes to the scenario's start and timeline. Each is one step of undo, or fails and changes nothing.

use std::sync::Arc;

use super::Workspace;
use crate::playback::Bookmark;
use crate::scenario::{Error, Node, TimelineEntry};

/// What an edit did to the future of the run.
pub enum EditOutcome {
    /// The user had not been past the edit's time, so no future was left behind.
    Appended,
    /// The old future is kept as the branch with this name.
    Branched(String),
    /// The user's later edits were dropped. The old future, which has them, is kept as a branch.
    DroppedLaterEdits,
}

/// Whether an entry is an edit made in the workbench, and not a cue or part of the scenario's script.
fn is_users_edit(entry: &TimelineEntry) -> bool {
    entry.live && entry.changes_run()
}

impl Workspace {
    /// Sets parameters from the start, and not from the time on screen.
    pub fn set_from_start(
        &mut self,
        settings: Vec<(String, Node)>,
        left_at: Bookmark,
    ) -> Result<(), Error> {
        let mut scenario = self.scenario().clone();
        scenario.set_all(settings)?;
        self.change(scenario, left_at);
        Ok(())
    }

    /// Adds an edit at the time of `left_at`. If that is before `furthest`, the latest time that the
    /// user has seen, or before another of their edits, it starts a branch.
    pub fn add_edit(
        &mut self,
        edit: TimelineEntry,
        furthest: f64,
        left_at: Bookmark,
    ) -> Result<EditOutcome, Error> {
        let is_later = |entry: &TimelineEntry| is_users_edit(entry) && entry.at > left_at.time;
        let mut scenario = self.scenario().clone();
        let has_later_edits = scenario.timeline.iter().any(|entry| is_later(entry));
        if has_later_edits {
            scenario = scenario.with_timeline(|entry| (!is_later(entry)).then(|| entry.clone()))?;
        }
        let scenario = scenario.with_entry(edit)?;
        let outcome = if has_later_edits {
            self.leave_branch();
            EditOutcome::DroppedLaterEdits
        } else if left_at.time < furthest {
            EditOutcome::Branched(self.leave_branch())
        } else {
            EditOutcome::Appended
        };
        self.change(scenario, left_at);
        Ok(outcome)
    }

    /// Replaces each of the user's edits by what `rework` gives, or drops it if that is `None`.
    pub fn rework_edits(
        &mut self,
        rework: impl Fn(&TimelineEntry) -> Option<TimelineEntry>,
        left_at: Bookmark,
    ) -> Result<(), Error> {
        let keep = |entry: &Arc<TimelineEntry>| {
            if is_users_edit(entry) {
                rework(entry).map(Arc::new)
            } else {
                Some(entry.clone())
            }
        };
        self.change(self.scenario().with_timeline(keep)?, left_at);
        self.drop_unnamed_branches();
        Ok(())
    }

    pub fn add_cue(&mut self, cue: TimelineEntry, left_at: Bookmark) -> Result<(), Error> {
        self.change(self.scenario().with_entry(cue)?, left_at);
        Ok(())
    }

    /// Puts each entry in place of the cue with that index. One that does nothing is dropped.
    pub fn replace_cues(
        &mut self,
        entries: &[(usize, TimelineEntry)],
        left_at: Bookmark,
    ) -> Result<(), Error> {
        let cues: Vec<_> = self
            .scenario()
            .timeline
            .iter()
            .filter(|entry| entry.is_cue())
            .collect();
        let keep = |old: &Arc<TimelineEntry>| match entries
            .iter()
            .find(|(index, _)| Arc::ptr_eq(old, cues[*index]))
        {
            Some((_, new)) => (new.is_cue() || new.changes_run()).then(|| Arc::new(new.clone())),
            None => Some(old.clone()),
        };
        self.change(self.scenario().with_timeline(keep)?, left_at);
        Ok(())
    }
}
