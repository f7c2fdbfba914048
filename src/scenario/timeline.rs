//! Changes to a scenario's timeline.
//!
//! Each one resolves the entries that it may affect again, so a scenario's edits always match its
//! timeline, and none of them can fail.

use std::path::Path;
use std::sync::Arc;

use super::assign::{AssignContext, AssignTime};
use super::entry::{check_after_start, time_of};
use super::syntax::Field;
use super::{Error, Problem, Scenario, Setup, TimelineEntry, covered_by, limits, select};
use crate::text::exact;

impl Scenario {
    /// Whether `path` names something that only the start of a run can set.
    pub(crate) fn is_start_path(&self, path: &str) -> bool {
        let setup = &self.setup;
        let is_concurrency = path == "concurrency"
            || (path.starts_with("concurrency.")
                || path.contains(".alongside")
                || path.contains("pairing.concurrent"))
                && !setup.model.concurrency.is_on;
        if is_concurrency
            || path.starts_with("outputs")
            || matches!(path, "seed" | "method" | "time.unit" | "start")
        {
            return true;
        }
        let of_times = self
            .timeline
            .iter()
            .flat_map(|entry| &entry.at_formula)
            .flat_map(|formula| formula.constants());
        let constants = setup.formulas.behind_start(of_times);
        select(setup, path)
            .unwrap_or_default()
            .iter()
            .any(|extent| {
                let is_behind = || {
                    extent
                        .indices(self.layout())
                        .iter()
                        .any(|index| constants.contains(index))
                };
                extent.parameter.is_start() || extent.parameter.is_constant() && is_behind()
            })
    }

    /// The scenario with `entry` after any others at its time.
    pub(crate) fn with_entry(&self, mut entry: TimelineEntry) -> Result<Self, Error> {
        check_after_start(entry.at, &self.setup)?;
        let mut context = AssignContext::new(AssignTime::Running, Path::new(""));
        entry.resolve(&mut self.setup_at(entry.at), &mut context);
        Error::unless_empty(context.problems)?;
        let mut changed = Self {
            recorded: self.recorded.filter(|_| !entry.changes_run()),
            ..self.clone()
        };
        if entry.changes_run() {
            changed.streams = self.streams.edited_at(entry.at);
        }
        let place = self.timeline.partition_point(|other| other.at <= entry.at);
        let replaces = self.timeline[..place]
            .last()
            .is_some_and(|last| last.is_replaced_by(&entry));
        let kept = place - usize::from(replaces);
        changed.timeline.splice(kept..place, [Arc::new(entry)]);
        if changed.timeline.len() > limits::TIMELINE_ENTRIES {
            let cause = format!(
                "the timeline is at its limit of {} entries",
                limits::TIMELINE_ENTRIES
            );
            return Err(Problem::new(cause, "save it, and then :clear the edits").into());
        }
        changed.resolved_from(kept)
    }

    /// The scenario with only the entries that `keep` returns, as it returns them.
    pub(crate) fn with_timeline(
        &self,
        keep: impl Fn(&Arc<TimelineEntry>) -> Option<Arc<TimelineEntry>>,
    ) -> Result<Self, Error> {
        let mut timeline: Vec<_> = self.timeline.iter().filter_map(keep).collect();
        timeline.sort_by(|a, b| a.at.total_cmp(&b.at));
        let changed = Self {
            recorded: self.recorded.filter(|_| timeline == self.timeline),
            timeline,
            ..self.clone()
        };
        let mut changed = changed.resolved_from(0)?;
        let both = self.edits.iter().zip(&changed.edits);
        let shared = both.take_while(|(old, new)| old == new).count();
        if let Some(first_new) = changed.edits.get(shared) {
            changed.streams = self.streams.edited_at(first_new.at);
        }
        Ok(changed)
    }

    /// The first time at which the timeline sets any value that `path` covers.
    pub(crate) fn overrides(&self, path: &str) -> Option<f64> {
        let covered = covered_by(&self.setup, path);
        let sets = |field: &Field| {
            field.key == path || !covered_by(&self.setup, &field.key).is_disjoint(&covered)
        };
        self.timeline
            .iter()
            .find(|entry| entry.at < self.setup.end && entry.set.iter().any(sets))
            .map(|entry| entry.at)
    }

    /// Resolves the entries from the one numbered `kept` on, noting any problem.
    pub(super) fn resolve_from(&mut self, kept: usize, context: &mut AssignContext<'_>) {
        context.when = AssignTime::Running;
        self.edits.truncate(
            self.timeline[..kept]
                .iter()
                .filter(|entry| entry.changes_run())
                .count(),
        );
        let mut setup = self.setup_at(f64::INFINITY);
        for entry in self.timeline[kept..]
            .iter_mut()
            .filter(|entry| entry.changes_run())
        {
            let mut embedded = TimelineEntry::clone(entry);
            self.edits
                .push(Arc::new(embedded.resolve(&mut setup, context)));
            if embedded != **entry {
                *entry = Arc::new(embedded);
            }
        }
    }

    /// The scenario with its edits brought up to date, if every entry still makes sense.
    pub(super) fn resolved_from(mut self, kept: usize) -> Result<Self, Error> {
        let mut context = AssignContext::new(AssignTime::Running, Path::new(""));
        self.resolve_from(kept, &mut context);
        let Some(Problem { cause, .. }) = context.problems.first() else {
            self.check_trends()?;
            return Ok(self);
        };
        let mut setup = Setup::clone(&self.setup);
        let fails = |entry: &&Arc<TimelineEntry>| {
            let mut context = AssignContext::new(AssignTime::Running, Path::new(""));
            TimelineEntry::clone(entry).resolve(&mut setup, &mut context);
            !context.problems.is_empty()
        };
        let at = self
            .timeline
            .iter()
            .find(fails)
            .map(|entry| format!(" at {}", exact(entry.at)));
        let cause = format!(
            "the timeline entry{} would fail: {cause}",
            at.unwrap_or_default()
        );
        Err(Problem::new(cause, "change or remove that entry first").into())
    }

    /// Works out again the times that are formulas.
    pub(super) fn retime(&mut self) -> Result<(), Problem> {
        for entry in &mut self.timeline {
            if let Some(formula) = &entry.at_formula {
                Arc::make_mut(entry).at = time_of(formula, &self.setup)?;
            }
            check_after_start(entry.at, &self.setup)?;
        }
        self.timeline.sort_by(|a, b| a.at.total_cmp(&b.at));
        Ok(())
    }
}
