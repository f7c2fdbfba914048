//! The ways that a person's status or group can change, other than by infection.
//!
//! The built-in transitions come first, and the scenario's own follow in the order that it lists them.

use super::{Compartment, Layout};
use crate::model::mechanisms::{ChangeCause, PartnerClause, PartnerCondition, Transition};
use crate::model::status::{Status, StatusSet};

impl Layout {
    pub(super) fn built_in_transitions(&self) -> Vec<Transition> {
        let transition = |name: &str, cause, from, to| Transition {
            name: name.into(),
            cause,
            from,
            to,
            condition: PartnerCondition::None,
            clauses: Vec::new(),
        };
        let infected = self.roles.infected;
        let joint = Transition {
            clauses: vec![PartnerClause {
                from: infected,
                to: Status::SUSCEPTIBLE,
            }],
            ..transition(
                "joint recovery",
                ChangeCause::JointRecovery,
                infected,
                Status::SUSCEPTIBLE,
            )
        };
        let stages = self.statuses().skip(1).collect();
        let mut transitions = vec![
            joint,
            transition(
                "recovery",
                ChangeCause::Recovery,
                stages,
                Status::SUSCEPTIBLE,
            ),
        ];
        for stage in 1..self.stages.len() {
            let from = StatusSet::only(Status::of_stage(stage - 1));
            transitions.push(transition(
                "progression",
                ChangeCause::Progression,
                from,
                Status::of_stage(stage),
            ));
        }
        transitions
    }

    /// Adds the scenario's next transition.
    pub fn add_transition(
        &mut self,
        name: String,
        from: StatusSet,
        to: Status,
        condition: PartnerCondition,
        clauses: Vec<PartnerClause>,
    ) {
        let cause = ChangeCause::Named(self.named_transitions().len() as u8);
        self.clause_count = self.clause_count.max(clauses.len());
        self.transitions.push(Transition {
            name,
            cause,
            from,
            to,
            condition,
            clauses,
        });
        let mut carrying = self.roles.carrying;
        for _ in self.statuses() {
            for transition in self.named_transitions() {
                if carrying.contains(transition.to) {
                    for status in transition
                        .from
                        .iter()
                        .filter(|&status| status != Status::SUSCEPTIBLE)
                    {
                        carrying.insert(status);
                    }
                }
            }
        }
        self.roles.carrying = carrying;
    }

    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The transitions that the scenario lists, in the order of their [`ChangeCause::Named`]
    /// indices.
    pub fn named_transitions(&self) -> &[Transition] {
        let built_in = self
            .transitions
            .partition_point(|it| !matches!(it.cause, ChangeCause::Named(_)));
        &self.transitions[built_in..]
    }

    /// The most partner clauses that any of the scenario's transitions has, and at least 1.
    pub fn clause_count(&self) -> usize {
        self.clause_count
    }

    /// Whether a campaign of this transition or move can reach `person`, whose partners have these statuses.
    pub fn is_eligible(
        &self,
        cause: ChangeCause,
        person: Compartment,
        partners: impl IntoIterator<Item = Status>,
    ) -> bool {
        self.after(cause, person).is_some()
            && self
                .transition(cause)
                .is_none_or(|transition| transition.condition.holds(partners))
    }

    /// The scenario's transition with this cause.
    pub fn transition(&self, cause: ChangeCause) -> Option<&Transition> {
        self.named_transitions()
            .iter()
            .find(|transition| transition.cause == cause)
    }

    /// What a named transition or move makes of `person`, if it can happen to them.
    pub fn after(&self, cause: ChangeCause, person: Compartment) -> Option<Compartment> {
        if let ChangeCause::Move(index) = cause {
            let listed = &self.moves[usize::from(index)];
            return (listed.from == person.group).then_some(Compartment {
                group: listed.to,
                ..person
            });
        }
        let transition = self.transition(cause)?;
        transition
            .from
            .contains(person.status)
            .then_some(person.with(self.entering(person.status, transition.to)))
    }

    /// The scenario's transitions and moves, which share one set of names.
    pub fn named_changes(&self) -> impl Iterator<Item = (ChangeCause, &str)> {
        let transitions = self
            .named_transitions()
            .iter()
            .map(|it| (it.cause, it.name.as_str()));
        let moves = self
            .moves
            .iter()
            .zip(0..)
            .map(|(it, index)| (ChangeCause::Move(index), it.name.as_str()));
        transitions.chain(moves)
    }
}
