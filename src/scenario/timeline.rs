//! Timeline entries, and changes to a scenario's timeline.

use std::path::Path;
use std::sync::Arc;

use super::assign::{Context, When, assign};
use super::syntax::Field;
use super::{
    Error, Highlight, Node, Problem, Scenario, Setup, Value, View, covered_by, limits, select,
};
use crate::model::{GroupId, Law};
use crate::text::exact;

/// Something that happens at a set time: an edit to the run, a cue for the workbench, or both.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    pub at: f64,
    pub set: Vec<Field>,
    pub infect: Vec<(GroupId, f64)>,
    pub say: Option<String>,
    pub pause: bool,
    pub view: Option<View>,
    /// Time units per second.
    pub speed: Option<f64>,
    pub highlight: Option<Highlight>,
    /// Made in the workbench, and so left behind when the run branches earlier.
    pub live: bool,
}

impl Entry {
    pub fn live_settings(at: f64, settings: Vec<(String, Node)>) -> Self {
        let set = settings
            .into_iter()
            .map(|(key, node)| Field { key, node })
            .collect();
        Self {
            at,
            set,
            live: true,
            ..Self::default()
        }
    }

    pub fn changes_run(&self) -> bool {
        !self.set.is_empty() || !self.infect.is_empty()
    }

    pub fn is_cue(&self) -> bool {
        self.pause
            || self.say.is_some()
            || self.view.is_some()
            || self.speed.is_some()
            || self.highlight.is_some()
    }

    /// Makes the settings, noting any problem and embedding any CSV file.
    pub(super) fn try_on(&mut self, setup: &mut Setup, context: &mut Context<'_>) {
        let Some(at) = self.set.first().map(|field| field.node.at) else {
            return;
        };
        let before = setup.model_problems();
        for Field { key, node } in &mut self.set {
            assign(setup, key, node, context);
        }
        let new = setup
            .model_problems()
            .into_iter()
            .filter(|problem| !before.contains(problem));
        context
            .problems
            .extend(new.map(|(_, problem)| problem.at(at)));
    }

    /// Makes the settings of an entry that has been checked.
    pub(super) fn apply(&self, setup: &mut Setup) {
        self.clone()
            .try_on(setup, &mut Context::new(When::Running, Path::new("")));
    }

    /// Whether `next` sets the very numbers that this live edit did, at the same time.
    fn is_replaced_by(&self, next: &Self) -> bool {
        let numeric = |field: &Field| matches!(field.node.value, Value::Number(_) | Value::List(_));
        self.live
            && self.at == next.at
            && matches!((&self.set[..], &next.set[..]), ([a], [b]) if a.key == b.key && numeric(a) && numeric(b))
            && !self.is_cue()
            && self.infect.is_empty()
    }
}

impl Scenario {
    /// Whether `path` names something that only the start of a run can set.
    pub(crate) fn is_start_path(&self, path: &str) -> bool {
        let by_count = |found: Vec<super::Extent>| {
            found.iter().any(|selection| selection.parameter.is_start())
        };
        matches!(path, "seed" | "method" | "time.unit")
            || select(&self.setup, path).is_ok_and(by_count)
    }

    pub(crate) fn edit_times(&self) -> Vec<f64> {
        self.timeline
            .iter()
            .filter(|entry| entry.changes_run())
            .map(|entry| entry.at)
            .collect()
    }

    /// The scenario with `entry` after any others at its time.
    pub(crate) fn with_entry(&self, mut entry: Entry) -> Result<Self, Error> {
        let mut context = Context::new(When::Running, Path::new(""));
        entry.try_on(&mut self.setup_at(entry.at), &mut context);
        Error::unless_empty(context.problems)?;
        let mut changed = Self {
            recorded: self.recorded.filter(|_| !entry.changes_run()),
            ..self.clone()
        };
        if entry.changes_run() && entry.at < self.stream_1_until {
            // What was recorded stays as it was, and the new future gets the current leap.
            changed.stream_1_until = entry.at;
        }
        let place = self.timeline.partition_point(|other| other.at <= entry.at);
        let replaces = self.timeline[..place]
            .last()
            .is_some_and(|last| last.is_replaced_by(&entry));
        changed
            .timeline
            .splice(place - usize::from(replaces)..place, [Arc::new(entry)]);
        if changed.timeline.len() > limits::TIMELINE_ENTRIES {
            let cause = format!(
                "the timeline is at its limit of {} entries",
                limits::TIMELINE_ENTRIES
            );
            return Err(Problem::new(cause, "save it, and then :clear the edits").into());
        }
        if place < self.timeline.len() {
            changed.check_timeline()?;
        }
        Ok(changed)
    }

    /// The scenario with only the entries that `keep` returns, as it returns them.
    pub(crate) fn with_timeline(
        &self,
        keep: impl Fn(&Arc<Entry>) -> Option<Arc<Entry>>,
    ) -> Result<Self, Error> {
        let mut timeline: Vec<_> = self.timeline.iter().filter_map(keep).collect();
        timeline.sort_by(|a, b| a.at.total_cmp(&b.at));
        let changed = Self {
            recorded: self.recorded.filter(|_| timeline == self.timeline),
            timeline,
            ..self.clone()
        };
        changed.check_timeline().map(|()| changed)
    }

    /// The scenario with no preference, at the start or later.
    pub(crate) fn under_random_mixing(&self) -> Result<Self, Error> {
        let mut random = self.with_timeline(|entry| {
            let mut entry = Entry::clone(entry);
            entry
                .set
                .retain(|field| field.key.split('.').next() != Some("preference"));
            Some(Arc::new(entry))
        })?;
        random.set("preference", "Random")?;
        if random.setup == self.setup && random.timeline == self.timeline {
            let cause = match self.setup.model.pairing.law {
                Law::MassAction => {
                    "mass action has no preference apart from its rates, so there is none to take away"
                }
                _ => "the preference is already Random, so there is nothing to compare",
            };
            return Err(Problem::new(
                cause,
                "give the other side yourself: with --set-b, or in the workbench press a and then edit",
            )
            .into());
        }
        Ok(random)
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

    /// Checks that every entry still makes sense after those before it.
    pub(super) fn check_timeline(&self) -> Result<(), Error> {
        let mut setup = Setup::clone(&self.setup);
        for entry in &self.timeline {
            let mut context = Context::new(When::Running, Path::new(""));
            Entry::clone(entry).try_on(&mut setup, &mut context);
            if let Some(Problem { cause, .. }) = context.problems.first() {
                let cause = format!(
                    "the timeline entry at {} would fail: {cause}",
                    exact(entry.at)
                );
                return Err(Problem::new(cause, "change or remove that entry first").into());
            }
        }
        Ok(())
    }
}
