//! Changing the scenario: edits, branches, undo.

use std::sync::Arc;

use super::{App, Document, Ghost, Transport};
use crate::model::GroupId;
use crate::scenario::{Entry, Error, Highlight, Node, Problem, Range, Scenario, select};
use crate::text::{fit, round_to, rounded};
use crate::tui::panes;

const UNDO_STEPS: usize = 200;

impl App {
    /// Shows `document` at the same time, as far as it has one.
    fn show(&mut self, document: Document) -> Document {
        let now = self.now();
        let playing = self.transport.is_playing();
        self.document.left_at = (now, self.transport.cue);
        if document.scenario.layout() == self.scenario().layout() {
            self.transport.plan = self.transport.plan.revised(&document.scenario);
        } else {
            self.transport = Transport::new(&document.scenario);
            self.ghost = None;
            self.studies.forget();
        }
        let old = std::mem::replace(&mut self.document, document);
        self.revision += 1;
        self.steer(now, playing);
        old
    }

    /// Moves on to `document`, so that undo comes back.
    pub(super) fn replace(&mut self, document: Document) {
        let old = self.show(document);
        self.undo.push(old);
        self.redo.clear();
        // A large model's steps are each as large as the model.
        let steps = (2_000_000 / self.scenario().layout().cell_count() / 4).clamp(10, UNDO_STEPS);
        self.undo.drain(..self.undo.len().saturating_sub(steps));
    }

    fn change(&mut self, scenario: Scenario) {
        self.replace(Document {
            scenario,
            edited: true,
            ..self.document.clone()
        });
    }

    pub(super) fn undo(&mut self, forward: bool) {
        let Some(document) = (if forward {
            self.redo.pop()
        } else {
            self.undo.pop()
        }) else {
            return self.say(if forward {
                "Nothing to redo."
            } else {
                "Nothing to undo."
            });
        };
        let other = document.name != self.document.name;
        let place = document.left_at;
        let old = self.show(document);
        if other {
            self.watch_origin();
            self.return_to(place);
        }
        (if forward {
            &mut self.undo
        } else {
            &mut self.redo
        })
        .push(old);
        self.ghost
            .take_if(|ghost| ghost.scenario == self.document.scenario);
        self.say(if forward {
            "Redone."
        } else {
            "Undone. U redoes it."
        });
    }

    /// Makes an edit at the time on screen. In the past, that starts a branch.
    fn edit(&mut self, entry: Entry, what: &str) -> Result<(), Error> {
        let now = self.now();
        let is_abandoned = |entry: &Entry| entry.live && entry.changes_run() && entry.at > now;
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
        let branches = has_future || now < self.transport.furthest;
        if branches {
            self.leave_ghost();
        }
        self.change(scenario);
        let branch = match branches {
            _ if has_future => {
                " This starts a branch WITHOUT your later edits; u brings them back."
            }
            true => " This starts a branch; b returns to the old future.",
            false => "",
        };
        self.say(format!(
            "{} at {} {}.{branch}",
            fit(what, 100),
            self.setup().unit,
            rounded(now, 5)
        ));
        Ok(())
    }

    fn leave_ghost(&mut self) {
        let until = self.transport.furthest.max(self.horizon());
        self.ghost = Some(Ghost {
            scenario: self.scenario().clone(),
            until,
            since: self.revision,
        });
        self.transport.furthest = self.now();
    }

    pub(super) fn swap_branch(&mut self) {
        let Some(ghost) = self.ghost.take() else {
            return self.say("There is no other branch. Rewind with <, then edit, to make one.");
        };
        self.leave_ghost();
        self.change(ghost.scenario);
        self.say("On the other branch; b swaps back.");
    }

    pub(super) fn set(&mut self, path: &str, value: Node) -> Result<(), Error> {
        self.set_many(path, vec![(path.into(), value)])
    }

    fn set_many(&mut self, name: &str, settings: Vec<(String, Node)>) -> Result<(), Error> {
        let what = match &settings[..] {
            [(path, value)] if value.to_string().len() < 60 => format!("{path} = {value}"),
            _ => format!("{name} changed"),
        };
        if !self.scenario().is_start_path(name) {
            return self.edit(Entry::live_settings(self.now(), settings), &what);
        }
        let mut scenario = self.scenario().clone();
        scenario.set_all(settings)?;
        self.change(scenario);
        if name.starts_with("time") {
            self.say(format!("{what}."));
        } else {
            self.ghost = None;
            self.restart();
            self.say(format!(
                "{what}. That belongs to the start, so the run begins again."
            ));
        }
        Ok(())
    }

    /// Multiplies the selected numbers by `factor`, or moves a choice to its neighbour.
    pub(super) fn nudge(&mut self, factor: f64) -> Result<(), Error> {
        let path = self.selected_path()?;
        if self
            .setup()
            .choices()
            .iter()
            .any(|choice| choice.path == path)
        {
            return self.cycle(&path, factor > 1.0);
        }
        let setup = self.setup().clone();
        let selection = select(self.setup(), &path)?.swap_remove(0);
        let parameter = selection.parameter;
        let layout = &*setup.model.layout;
        let indices = selection.indices(layout);
        let all = (parameter.get)(&setup);
        let alike = indices.iter().all(|&at| all[at] == all[indices[0]]);
        let moved = |at: usize| {
            if all[at] == 0.0 && !alike {
                0.0
            } else {
                nudged(all[at], factor, parameter.range, alike)
            }
        };
        let values: Vec<f64> = indices.iter().map(|&at| moved(at)).collect();
        let settings = match &selection.open_axes()[..] {
            _ if alike => vec![(path.clone(), values[0].into())],
            [_, across] => vec![(
                path.clone(),
                Node::numbers(&values, Some(across.len(layout))),
            )],
            _ => indices
                .iter()
                .zip(values)
                .map(|(&at, value)| (parameter.path_of(layout, at), value.into()))
                .collect(),
        };
        self.set_many(&path, settings)
    }

    pub(super) fn cycle(&mut self, path: &str, forward: bool) -> Result<(), Error> {
        let Some(choice) = self
            .setup()
            .choices()
            .into_iter()
            .find(|choice| choice.path == path)
        else {
            return Ok(());
        };
        let count = choice.options.len();
        let at = choice
            .options
            .iter()
            .take_while(|option| **option != choice.value)
            .count();
        self.set(
            path,
            Node::parse_value(choice.options[(at + if forward { 1 } else { count - 1 }) % count])?,
        )
    }

    pub(super) fn selected_path(&self) -> Result<String, Error> {
        let nothing = || {
            Problem::new(
                "there is nothing to edit in this pane",
                "move to a grid, or press 4 for the parameters",
            )
            .into()
        };
        panes::selection(self).path.ok_or_else(nothing)
    }

    pub(super) fn infect(&mut self, group: GroupId, people: f64) -> Result<(), Error> {
        let what = format!(
            "Up to {people} of {} infected",
            self.scenario().layout().name(group)
        );
        self.edit(
            Entry {
                at: self.now(),
                infect: vec![(group, people)],
                live: true,
                ..Entry::default()
            },
            &what,
        )
    }

    /// Infects 1% of the selected group, and at least one person.
    pub(super) fn drop_infection(&mut self) -> Result<(), Error> {
        let group = panes::selection(self).group.unwrap_or(GroupId(0));
        self.infect(
            group,
            (self.moment().state().group_sizes(self.moment().layout())[group.index()] / 100.0)
                .ceil()
                .max(1.0),
        )
    }

    /// Adds a cue that pauses on the present view, speed and selection.
    pub(super) fn add_cue(&mut self, caption: &str) -> Result<(), Error> {
        let at = self.now();
        let highlight = Some(Highlight {
            pane: self.screen.focus,
            cell: panes::selection(self).cell,
        });
        let say = Some(caption.into());
        let view = Some(self.screen.view);
        let speed = Some(self.transport.speed);
        self.change(self.scenario().with_entry(Entry {
            at,
            say,
            pause: true,
            view,
            speed,
            highlight,
            live: true,
            ..Entry::default()
        })?);
        self.seek(at);
        self.screen.caption_hidden = false;
        self.say("Cue added. :save FILE keeps it; :uncue removes it.");
        Ok(())
    }

    /// Removes the cue on screen, though not any edit that it makes.
    pub(super) fn remove_cue(&mut self) -> Result<(), Error> {
        let cue = self
            .cues()
            .take(self.transport.cue)
            .last()
            .cloned()
            .ok_or_else(|| Problem::new("no cue is showing", "go to one with PageDown"))?;
        self.change(
            self.scenario()
                .with_timeline(|entry| match Arc::ptr_eq(entry, &cue) {
                    true => entry.changes_run().then(|| {
                        Arc::new(Entry {
                            at: cue.at,
                            set: cue.set.clone(),
                            infect: cue.infect.clone(),
                            ..Entry::default()
                        })
                    }),
                    false => Some(entry.clone()),
                })?,
        );
        self.say("Cue removed.");
        Ok(())
    }

    /// Moves the workbench's edits to time 0, or else drops them.
    pub(super) fn rework_edits(&mut self, keep: bool) -> Result<(), Error> {
        self.change(self.scenario().with_timeline(|entry| {
            match entry.live && entry.changes_run() {
                true => keep.then(|| {
                    Arc::new(Entry {
                        at: 0.0,
                        ..Entry::clone(entry)
                    })
                }),
                false => Some(entry.clone()),
            }
        })?);
        self.ghost = None;
        self.say(if keep {
            "Your edits now apply from the start."
        } else {
            "Your edits are cleared; u brings them back."
        });
        Ok(())
    }
}

/// `alone` says that the value is not one of several being scaled together.
fn nudged(value: f64, factor: f64, range: Range, alone: bool) -> f64 {
    let (least, most) = range.bounds();
    let way = if factor > 1.0 { 1.0 } else { -1.0 };
    let moved = match range {
        Range::Count => value + way * (value * (factor - 1.0).abs()).round().max(1.0),
        Range::Signed if alone => round_to(
            value + way * (value.abs() * (factor - 1.0).abs()).max(0.1),
            3,
        ),
        _ if value.is_infinite() => return if factor > 1.0 { value } else { 1000.0 },
        _ if value == 0.0 => 0.1 * way,
        _ => round_to(value * factor, 3),
    };
    moved.clamp(least, most)
}
