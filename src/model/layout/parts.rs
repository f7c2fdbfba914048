//! The layout in which each part of a stage is a status of its own. See `model/parts.rs`.

use super::Layout;
use crate::model::mechanisms::{ChangeCause, PartnerCondition, Transition};
use crate::model::status::{Status, StatusRoles, StatusSet};

impl Layout {
    /// The stage that `status` is a part of, which in most layouts is itself.
    #[inline]
    pub fn whole(&self, status: Status) -> Status {
        self.wholes.get(status.index()).copied().unwrap_or(status)
    }

    /// The status of someone who is in `status`, after a transition into the stage `to`. Whoever is in that
    /// stage already stays in their part of it.
    pub fn entering(&self, status: Status, to: Status) -> Status {
        if self.whole(status) == to { status } else { to }
    }

    /// The layout in which each status has as many parts as `shape` says.
    pub fn in_parts(&self, shape: impl Fn(Status) -> usize) -> Self {
        let mut layout = self.clone();
        layout.wholes = self.statuses().collect();
        let mut last_parts = layout.wholes.clone();
        let mut steps = Vec::new();
        for (index, stage) in self.stages.iter().enumerate() {
            let whole = Status::of_stage(index);
            for _ in 1..shape(whole) {
                let part = Status::of_stage(layout.stages.len());
                layout.stages.push(stage.clone());
                layout.wholes.push(whole);
                steps.push((
                    std::mem::replace(&mut last_parts[whole.index()], part),
                    part,
                ));
            }
        }
        let wholes = layout.wholes.clone();
        let parts_of = |stages: StatusSet| -> StatusSet {
            let parts = wholes
                .iter()
                .zip(0..)
                .filter(|(whole, _)| stages.contains(**whole));
            parts.map(|(_, part)| Status(part)).collect()
        };
        layout.roles = StatusRoles {
            infected: parts_of(self.roles.infected),
            carrying: parts_of(self.roles.carrying),
        };
        for transition in &mut layout.transitions {
            transition.from = match transition.cause {
                ChangeCause::Progression => transition
                    .from
                    .iter()
                    .map(|stage| last_parts[stage.index()])
                    .collect(),
                ChangeCause::JointRecovery
                | ChangeCause::Recovery
                | ChangeCause::Named(_)
                | ChangeCause::Move(_) => parts_of(transition.from),
            };
            for clause in &mut transition.clauses {
                clause.from = parts_of(clause.from);
            }
            if let PartnerCondition::PairedWith(statuses) = &mut transition.condition {
                *statuses = parts_of(*statuses);
            }
        }
        let onward = |(from, to)| Transition {
            name: "progression".into(),
            cause: ChangeCause::Progression,
            from: StatusSet::only(from),
            to,
            condition: PartnerCondition::None,
            clauses: Vec::new(),
        };
        let built_in = self.transitions.len() - self.named_transitions().len();
        layout
            .transitions
            .splice(built_in..built_in, steps.into_iter().map(onward));
        layout
    }
}
