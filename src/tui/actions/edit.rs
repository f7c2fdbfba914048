//! Changing the scenario: edits, cues, branches and undo.

use std::path::Path;

use crate::model::GroupId;
use crate::playback::{Bookmark, Task};
use crate::scenario::tables::TableFile;
use crate::scenario::{Error, Field, Highlight, Node, Scenario, TimelineEntry, Value};
use crate::text::{fit, rounded};
use crate::tui::panes;
use crate::tui::state::{App, Playhead};
use crate::tui::workspace::{EditOutcome, Workspace};

impl App {
    /// Does `change` to the workspace. If the scenario then differs, its run replaces the one on screen,
    /// at the same time. Every change to the scenario that is open goes through here.
    pub(super) fn revise<T>(&mut self, change: impl FnOnce(&mut Workspace, Bookmark) -> T) -> T {
        let bookmark = self.playhead.bookmark();
        let was_playing = self.playhead.is_playing();
        let result = change(&mut self.workspace, bookmark);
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
        self.playhead.steer(bookmark.time, was_playing);
        result
    }

    pub(super) fn change(&mut self, scenario: Scenario) {
        self.revise(|workspace, bookmark| workspace.change(scenario, bookmark));
    }

    pub(super) fn undo(&mut self, forward: bool) {
        let is_other = self.revise(|workspace, bookmark| workspace.retrace(forward, bookmark));
        if is_other == Some(true) {
            self.playhead.return_to(self.workspace.document.left_at);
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
        let furthest = self.playhead.furthest;
        let outcome =
            self.revise(|workspace, bookmark| workspace.add_edit(entry, furthest, bookmark))?;
        if !matches!(outcome, EditOutcome::Appended) {
            self.playhead.furthest = now;
        }
        let sequel = match outcome {
            EditOutcome::Appended => String::new(),
            EditOutcome::Branched(old) => {
                format!(" This starts a branch; b returns to the old future, `{old}`.")
            }
            EditOutcome::DroppedLaterEdits => {
                " This starts a branch WITHOUT your later edits; u brings them back.".into()
            }
        };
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
        self.revise(|workspace, bookmark| workspace.switch_to(name, bookmark))?;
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
        self.revise(|workspace, bookmark| workspace.set_from_start(settings, bookmark))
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
        self.revise(|workspace, bookmark| workspace.add_cue(cue, bookmark))?;
        self.playhead.seek(at);
        self.screen.caption_hidden = false;
        self.screen
            .say("Cue added. :save FILE keeps it; :uncue removes it.");
        Ok(())
    }

    /// Removes the cue on screen, though not any edit that it makes.
    pub(super) fn remove_cue(&mut self) -> Result<(), Error> {
        self.revise(Workspace::remove_cue)?;
        self.screen.say("Cue removed.");
        Ok(())
    }

    pub(super) fn move_edits_to_start(&mut self) -> Result<(), Error> {
        let at_start = |entry: &TimelineEntry| {
            Some(TimelineEntry {
                at: 0.0,
                ..entry.clone()
            })
        };
        self.revise(|workspace, bookmark| workspace.rework_edits(at_start, bookmark))?;
        self.screen.say("Your edits now apply from the start.");
        Ok(())
    }

    pub(super) fn clear_edits(&mut self) -> Result<(), Error> {
        self.revise(|workspace, bookmark| workspace.rework_edits(|_| None, bookmark))?;
        self.screen
            .say("Your edits are cleared; u brings them back.");
        Ok(())
    }
}

fn described(name: &str, settings: &[(String, Node)]) -> String {
    match settings {
        [(path, value)] if value.to_string().len() < 60 => format!("{path} = {value}"),
        _ => format!("{name} changed"),
    }
}
