//! A timeline entry as it was written, and how it is resolved into an [`Edit`].

use std::sync::Arc;

use super::assign::{AssignContext, GivenNumber, assign, number};
use super::edit::Seeding;
use super::formula::Formula;
use super::syntax::Field;
use super::{Edit, Highlight, Method, Node, Problem, Setup, Value, ValueRange, View, limits};
use crate::model::{Campaign, GroupId};
use crate::text::{exact, suggest};

/// Something that happens at a set time: an edit to the run, a cue for the workbench, or both.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TimelineEntry {
    pub at: f64,
    /// The formula that `at` comes from, if any. It is worked out with the constants at the start.
    pub at_formula: Option<Arc<Formula>>,
    pub set: Vec<Field>,
    /// The people to infect, by a group's name.
    pub infect: Vec<Field>,
    /// The campaigns: the name of a transition or move, and the share of eligible people who go
    /// through it.
    pub apply: Vec<Field>,
    pub say: Option<String>,
    pub pause: bool,
    pub view: Option<View>,
    /// The speed of playback from here on, in time units per second.
    pub speed: Option<f64>,
    pub highlight: Option<Highlight>,
    /// What the chart of chosen observables shows, as `:plot` takes it.
    pub plot: Option<String>,
    /// Whether charts have a logarithmic axis.
    pub log: Option<bool>,
    /// Whether the entry was made in the workbench. Such entries are dropped when the run branches
    /// at an earlier time.
    pub live: bool,
}

impl TimelineEntry {
    /// An edit made in the workbench, with nothing in it yet.
    pub fn live(at: f64) -> Self {
        Self {
            at,
            live: true,
            ..Self::default()
        }
    }

    pub fn changes_run(&self) -> bool {
        !self.set.is_empty() || self.changes_people()
    }

    pub fn changes_people(&self) -> bool {
        !self.infect.is_empty() || !self.apply.is_empty()
    }

    pub fn is_cue(&self) -> bool {
        let changes_display = self.view.is_some()
            || self.highlight.is_some()
            || self.plot.is_some()
            || self.log.is_some();
        self.pause || self.say.is_some() || self.speed.is_some() || changes_display
    }

    /// The entry without its cue.
    pub fn edit_alone(&self) -> Self {
        Self {
            at: self.at,
            at_formula: self.at_formula.clone(),
            set: self.set.clone(),
            infect: self.infect.clone(),
            apply: self.apply.clone(),
            ..Self::default()
        }
    }

    /// The entry with its own time and edit, and the cue of `other`.
    pub fn with_cue_of(&self, other: &Self) -> Self {
        Self {
            say: other.say.clone(),
            pause: other.pause,
            view: other.view,
            speed: other.speed,
            highlight: other.highlight.clone(),
            plot: other.plot.clone(),
            log: other.log,
            ..self.clone()
        }
    }

    /// Whether `next` sets the same numbers as this live edit, at the same time, and so replaces
    /// it.
    pub(super) fn is_replaced_by(&self, next: &Self) -> bool {
        let numeric = |field: &Field| matches!(field.node.value, Value::Number(_) | Value::List(_));
        let sets_alike = matches!((&self.set[..], &next.set[..]), ([a], [b]) if a.key == b.key && numeric(a) && numeric(b));
        self.live && self.at == next.at && sets_alike && !self.is_cue() && !self.changes_people()
    }

    /// Makes the settings on `setup`, noting any problem. Any table is replaced by its values.
    pub(super) fn resolve(&mut self, setup: &mut Setup, context: &mut AssignContext<'_>) -> Edit {
        let before = setup.clone();
        setup.model.move_to(self.at);
        context.time = Some(self.at);
        if let Some(at) = self.set.first().map(|field| field.node.at) {
            for Field { key, node } in &mut self.set {
                assign(setup, key, node, context);
            }
            context.finish_at(setup, at);
            let mut problems = setup.model_problems();
            if !problems.is_empty() {
                let known = before.model_problems();
                problems.retain(|problem| !known.contains(problem));
            }
            context
                .problems
                .extend(problems.into_iter().map(|(_, problem)| problem.at(at)));
        }
        let mut edit = Edit::between(self.at, before, setup);
        for field in &self.infect {
            edit.infect
                .extend(context.note(seeding(field, setup, self.at)));
        }
        for field in &self.apply {
            edit.campaigns
                .extend(context.note(campaign(field, setup, self.at)));
        }
        edit
    }
}

pub(super) fn time_of(formula: &Formula, setup: &Setup) -> Result<f64, Problem> {
    if setup.formulas.varies(formula) {
        return Err(Problem::new(
            format!("the time \"{}\" depends on `t`", formula.text),
            "give a fixed time",
        )
        .at(formula.at));
    }
    let time = formula.value(&setup.model.constants);
    if (0.0..=limits::TIME).contains(&time) {
        return Ok(time);
    }
    let cause = format!("the time \"{}\" comes to {}", formula.text, exact(time));
    Err(Problem::new(cause, "keep it from 0 to 1e9").at(formula.at))
}

/// The number that `node` is, or the value of its formula at the time `at`.
fn number_at(node: &Node, setup: &Setup, at: f64) -> Option<Result<GivenNumber, Problem>> {
    let timed = |given: GivenNumber| GivenNumber {
        value: given.formula.as_ref().map_or(given.value, |formula| {
            formula.value_at(&setup.model.constants, at)
        }),
        ..given
    };
    Some(number(node, setup)?.map(timed))
}

fn seeding(Field { key, node }: &Field, setup: &Setup, at: f64) -> Result<Seeding, Problem> {
    let layout = &setup.model.layout;
    let unknown = || {
        Problem::new(
            format!("there is no group `{key}`"),
            suggest(key, layout.group_names()),
        )
        .at(node.at)
    };
    let group = layout.find(key.trim()).ok_or_else(unknown)?;
    let wrong = || {
        node.expected(
            "infect",
            "a whole number of people",
            "give a count from 0 to 1e12",
        )
    };
    let given = number_at(node, setup, at).ok_or_else(wrong)??;
    let is_smooth = setup.method == Method::MeanField;
    let is_stray_fraction = given.value.fract() != 0.0 && given.formula.is_none() && !is_smooth;
    if is_stray_fraction || ValueRange::Count.fault_of_formula(given.value).is_some() {
        return Err(wrong());
    }
    Ok(Seeding {
        group,
        people: if is_smooth {
            given.value
        } else {
            given.value.round()
        },
    })
}

fn campaign(Field { key, node }: &Field, setup: &Setup, at: f64) -> Result<Campaign, Problem> {
    let layout = &setup.model.layout;
    let Some((cause, _)) = layout.named_changes().find(|(_, name)| name == key) else {
        let fix = suggest(key, layout.named_changes().map(|(_, name)| name));
        return Err(
            Problem::new(format!("there is no transition or move `{key}`"), fix).at(node.at),
        );
    };
    let mut parts: Vec<(Vec<GroupId>, &Node)> = Vec::new();
    if let Value::Fields(_, fields) | Value::Map(fields) = &node.value {
        for field in fields {
            let groups = layout.select(&field.key);
            if groups.is_empty() {
                let fix = suggest(&field.key, layout.group_names());
                return Err(
                    Problem::new(format!("there is no group `{}`", field.key), fix)
                        .at(field.node.at),
                );
            }
            parts.push((groups, &field.node));
        }
    } else {
        parts.push((layout.group_ids().collect(), node));
    }
    let mut shares = vec![0.0; layout.groups.len()];
    for (groups, node) in parts {
        let wrong = || node.expected("apply", "a share", "give one from 0 to 1, such as 0.6");
        let share = number_at(node, setup, at).ok_or_else(wrong)??.value;
        if ValueRange::Probability.fault(share).is_some() {
            return Err(wrong());
        }
        for group in groups {
            shares[group.index()] = share;
        }
    }
    Ok(Campaign { cause, shares })
}

/// An error if an entry at this time would come before the run begins.
pub(super) fn check_after_start(at: f64, setup: &Setup) -> Result<(), Problem> {
    if at >= setup.start_time {
        return Ok(());
    }
    let [at, start] = [at, setup.start_time].map(exact);
    let cause = format!("the timeline entry at {at} is before the start, {start}");
    let fix = format!(
        "give a time from {start} on; times are on the axis of `time.start`, and not counted from it"
    );
    Err(Problem::new(cause, fix))
}
