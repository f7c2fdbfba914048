//! The named things that a scenario may list beside its groups and stages. These are their shapes;
//! their numbers are in the [`Model`](super::Model).

use super::{Balance, GroupId, Status, StatusSet};

/// Members of `clients` have contacts with singles of `visited`.
#[derive(Clone, Debug, PartialEq)]
pub struct Visit {
    pub name: String,
    pub clients: GroupId,
    pub visited: GroupId,
}

/// Contacts outside the pair, between anyone on one side and anyone on the other.
#[derive(Clone, Debug, PartialEq)]
pub struct Contact {
    pub name: String,
    /// Each in order, and without repeats.
    pub sides: [Vec<GroupId>; 2],
    /// `Male` follows the first side's demand, and `Female` the second's.
    pub balance: Balance,
}

/// A change of one person's status, which may change their partner's too.
#[derive(Clone, Debug, PartialEq)]
pub struct Transition {
    pub name: String,
    pub cause: ChangeCause,
    pub from: StatusSet,
    pub to: Status,
    pub partner: Option<PartnerClause>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PartnerClause {
    pub from: StatusSet,
    pub to: Status,
}

/// A change of one person's group, within their sex.
#[derive(Clone, Debug, PartialEq)]
pub struct Move {
    pub name: String,
    pub from: GroupId,
    pub to: GroupId,
}

/// What changes a person, and so where its rate comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeCause {
    /// Happens to a pair, once, and only if both partners are changed.
    JointRecovery,
    Recovery,
    Progression,
    /// The scenario's transition with this index.
    Named(u8),
    Move(u16),
}

/// A share of those whom a named transition or move could change go through it at once.
#[derive(Clone, Debug, PartialEq)]
pub struct Campaign {
    pub cause: ChangeCause,
    /// By group.
    pub shares: Vec<f64>,
}

impl Campaign {
    /// The different shares above 0. The groups that have one share are drawn from together.
    pub fn levels(&self) -> Vec<f64> {
        let mut levels: Vec<f64> = self
            .shares
            .iter()
            .copied()
            .filter(|&share| share > 0.0)
            .collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        levels
    }
}

/// How an infection was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Route {
    Pair,
    Visit(u8),
    Contact(u8),
}
