//! Changing the scenario: edits, cues, branches and undo.

use std::path::Path;
use std::sync::Arc;

use crate::model::GroupId;
use crate::playback::{Bookmark, Task};
use crate::scenario::tables::TableFile;
use crate::scenario::{Error, Field, Highlight, Node, Problem, Scenario, TimelineEntry, Value};
use crate::text::{fit, rounded};
use crate::tui::panes;
use crate::tui::state::{App, Playhead};

impl App {
    /// Does `change` to the workspace, and shows the run of its new document at the same time.
    pub(super) fn revise<T>(&mut self, change: impl FnOnce(&mut Self, Bookmark) -> T) -> T {
        let bookmark = self.bookmark();
        let was_playing = self.playhead.is_playing();
        let result = change(self, bookmark);
        if self.playhead.plan.scenario == *self.scenario() {
            return result;
        }
        self.studies.fit.cancel();
        if self.playhead.plan.scenario.layout() == self.layout() {
            self.playhead.plan = self.playhead.plan.revised(self.scenario());
        } else {
            self.playhead = Playhead::new(self.scenario());
            self.studies.forget();
        }
        self.steer(bookmark.time, was_playing);
        result
    }

    pub(super) fn change(&mut self, scenario: Scenario) {
        self.revise(|app, bookmark| app.workspace.change(scenario, bookmark));
    }

    pub(super) fn undo(&mut self, forward: bool) {
        let is_other = self.revise(|app, bookmark| app.workspace.retrace(forward, bookmark));
        if is_other == Some(true) {
            self.return_to(self.workspace.document.left_at);
        }
        self.screen.say(match (is_other, forward) {
            (None, true) => "Nothing to redo.",
            (None, false) => "Nothing to undo.",
            (_, true) => "Redone.",
            (_, false) => "Undone. U redoes it.",
        });
    }

    /// Makes an edit at the time on screen. In the past, that starts a branch.
    fn edit(&mut self, entry: TimelineEntry, what: &str) -> Result<(), Error> {
        let now = self.now();
        let is_abandoned =
            |entry: &TimelineEntry| entry.live && entry.changes_run() && entry.at > now;
        let has_future = self
            .scenario()
            .timeline
            .iter()
            .any(|entry| is_abandoned(entry));
        let mut scenario = self.scenario().clone();
        if has_future {
            scenario =
                scenario.with_timeline(|entry| (!is_abandoned(entry)).then(|| entry.clone()))?;
        }
        let scenario = scenario.with_entry(entry)?;
        let mut sequel = String::new();
        if has_future || now < self.playhead.furthest {
            let left = self.workspace.leave_branch();
            self.playhead.furthest = now;
            sequel = if has_future {
                " This starts a branch WITHOUT your later edits; u brings them back.".into()
            } else {
                format!(" This starts a branch; b returns to the old future, `{left}`.")
            };
        }
        self.change(scenario);
        self.screen.say(format!(
            "{} at {} {}.{sequel}",
            fit(what, 100),
            self.setup().unit,
            rounded(now, 5)
        ));
        Ok(())
    }

    pub(super) fn swap_branch(&mut self) -> Result<(), Error> {
        let latest = self
            .workspace
            .other_branches()
            .next_back()
            .map(|branch| branch.name.clone());
        let Some(name) = latest else {
            self.screen
                .say("There is no other branch. Rewind with <, then edit, to make one.");
            return Ok(());
        };
        self.branch(&name)
    }

    /// Returns to the branch of that name, or else keeps the present setup under it.
    pub(super) fn branch(&mut self, name: &str) -> Result<(), Error> {
        if self.workspace.branch(name).is_err() {
            self.workspace.keep_branch(name)?;
            self.screen.say(format!(
                "Kept as `{name}`. Edit on, and it stays on the charts; :branch {name} returns to \
                 it."
            ));
            return Ok(());
        }
        self.revise(|app, bookmark| app.workspace.switch_to(name, bookmark))?;
        self.playhead.furthest = self.now();
        self.screen
            .say(format!("On the branch `{name}`; b swaps back."));
        Ok(())
    }

    pub(super) fn set(&mut self, path: &str, value: Node) -> Result<(), Error> {
        self.set_many(path, vec![(path.into(), value)])
    }

    pub(super) fn set_many(
        &mut self,
        name: &str,
        settings: Vec<(String, Node)>,
    ) -> Result<(), Error> {
        let what = described(name, &settings);
        for (_, node) in &settings {
            if let Value::Text(file) = &node.value {
                self.workspace
                    .note_table(&TableFile::new(Path::new(""), file));
            }
        }
        if !self.scenario().is_start_path(name) {
            let set = settings
                .into_iter()
                .map(|(key, node)| Field { key, node })
                .collect();
            return self.edit(
                TimelineEntry {
                    set,
                    ..TimelineEntry::live(self.now())
                },
                &what,
            );
        }
        self.set_from_start(settings)?;
        if name.starts_with("time") {
            self.screen.say(format!("{what}."));
        } else {
            self.workspace.drop_unnamed_branches();
            self.restart();
            self.screen.say(format!(
                "{what}. That belongs to the start, so the run begins again."
            ));
        }
        Ok(())
    }

    /// As [`Self::set_many`], but with data on the charts it applies to the whole run that they measure.
    pub(super) fn adjust(
        &mut self,
        name: &str,
        settings: Vec<(String, Node)>,
    ) -> Result<(), Error> {
        if self.scenario().data.is_empty() || self.scenario().is_start_path(name) {
            return self.set_many(name, settings);
        }
        let what = described(name, &settings);
        self.set_from_start(settings)?;
        self.screen.say(format!(
            "{what} from the start, to meet the data. :set edits from now on."
        ));
        Ok(())
    }

    pub(super) fn set_from_start(&mut self, settings: Vec<(String, Node)>) -> Result<(), Error> {
        let mut scenario = self.scenario().clone();
        scenario.set_all(settings)?;
        self.change(scenario);
        Ok(())
    }

    pub(super) fn infect(&mut self, group: &str, people: Node) -> Result<(), Error> {
        let what = format!("Up to {people} of {group} infected");
        self.edit(
            TimelineEntry {
                infect: vec![Field {
                    key: group.into(),
                    node: people,
                }],
                ..TimelineEntry::live(self.now())
            },
            &what,
        )
    }

    /// Infects 1% of the selected group, and at least one person.
    pub(super) fn drop_infection(&mut self) -> Result<(), Error> {
        let group = panes::selection(self).group.unwrap_or(GroupId(0));
        let size = self.moment().state.group_sizes(self.layout())[group.index()];
        let name = self.layout().name(group).to_string();
        self.infect(&name, (size / 100.0).ceil().max(1.0).into())
    }

    pub(super) fn campaign(&mut self, name: &str, share: Node) -> Result<(), Error> {
        let what = format!("A share of {share} put through `{name}`");
        self.edit(
            TimelineEntry {
                apply: vec![Field {
                    key: name.into(),
                    node: share,
                }],
                ..TimelineEntry::live(self.now())
            },
            &what,
        )
    }

    /// Adds a cue that pauses on the present view, speed, selection and chart.
    pub(super) fn add_cue(&mut self, caption: &str) -> Result<(), Error> {
        let at = self.now();
        let charting = &self.screen.charting;
        let cue = TimelineEntry {
            say: Some(caption.into()),
            pause: true,
            view: Some(self.screen.view),
            speed: Some(self.playhead.speed),
            highlight: Some(Highlight {
                pane: self.screen.focus,
                cell: panes::selection(self).cell,
            }),
            plot: Some(charting.plot.clone()),
            log: Some(charting.log),
            ..TimelineEntry::live(at)
        };
        self.change(self.scenario().with_entry(cue)?);
        self.seek(at);
        self.screen.caption_hidden = false;
        self.screen
            .say("Cue added. :save FILE keeps it; :uncue removes it.");
        Ok(())
    }

    /// Removes the cue on screen, though not any edit that it makes.
    pub(super) fn remove_cue(&mut self) -> Result<(), Error> {
        let none = || Problem::new("no cue is showing", "go to one with PageDown");
        let cue = self
            .cues()
            .take(self.playhead.cue)
            .last()
            .cloned()
            .ok_or_else(none)?;
        let keep = |entry: &Arc<TimelineEntry>| {
            if Arc::ptr_eq(entry, &cue) {
                entry.changes_run().then(|| Arc::new(entry.edit_alone()))
            } else {
                Some(entry.clone())
            }
        };
        self.change(self.scenario().with_timeline(keep)?);
        self.screen.say("Cue removed.");
        Ok(())
    }

    pub(super) fn move_edits_to_start(&mut self) -> Result<(), Error> {
        self.rework_edits(|entry| {
            Some(TimelineEntry {
                at: 0.0,
                ..entry.clone()
            })
        })?;
        self.screen.say("Your edits now apply from the start.");
        Ok(())
    }

    pub(super) fn clear_edits(&mut self) -> Result<(), Error> {
        self.rework_edits(|_| None)?;
        self.screen
            .say("Your edits are cleared; u brings them back.");
        Ok(())
    }

    fn rework_edits(
        &mut self,
        rework: impl Fn(&TimelineEntry) -> Option<TimelineEntry>,
    ) -> Result<(), Error> {
        let keep = |entry: &Arc<TimelineEntry>| {
            if entry.live && entry.changes_run() {
                rework(entry).map(Arc::new)
            } else {
                Some(entry.clone())
            }
        };
        self.change(self.scenario().with_timeline(keep)?);
        self.workspace.drop_unnamed_branches();
        Ok(())
    }
}

fn described(name: &str, settings: &[(String, Node)]) -> String {
    match settings {
        [(path, value)] if value.to_string().len() < 60 => format!("{path} = {value}"),
        _ => format!("{name} changed"),
    }
}
