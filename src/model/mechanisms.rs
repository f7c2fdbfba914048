//! The visits, contacts, transitions and moves that a scenario may list. These types say who is
//! involved; the rates are in the [`Model`](super::Model).

use super::{Balance, GroupId, KindId, Status, StatusSet};

/// A kind of visit: members of `clients` have one-off contacts with singles of `visited`, as with
/// sex workers.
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
    /// The groups on each side, sorted and without repeats.
    pub sides: [Vec<GroupId>; 2],
    /// The same two sides as the scenario lists them, which is the order of the rows and columns of its grids.
    pub listed: [Vec<GroupId>; 2],
    /// How unequal demands are reconciled. `Male` follows the first side's demand, and `Female` the
    /// second's.
    pub balance: Balance,
}

impl Contact {
    /// Whether both sides are the same people.
    pub fn is_one_side(&self) -> bool {
        self.sides[0] == self.sides[1]
    }

    /// The rows and columns of its grids.
    pub fn shape(&self) -> [usize; 2] {
        self.listed.each_ref().map(Vec::len)
    }
}

/// A change of one person's status, which may change their partner's too.
#[derive(Clone, Debug, PartialEq)]
pub struct Transition {
    pub name: String,
    pub cause: ChangeCause,
    pub from: StatusSet,
    pub to: Status,
    pub condition: PartnerCondition,
    /// At most one of them acts on each partner.
    pub clauses: Vec<PartnerClause>,
}

/// What a transition asks of a person's partners, before it can happen to them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum PartnerCondition {
    #[default]
    None,
    Single,
    Paired,
    /// At least one partner has one of these statuses.
    PairedWith(StatusSet),
}

impl PartnerCondition {
    /// Whether it holds for someone whose partners have these statuses.
    pub fn holds(self, partners: impl IntoIterator<Item = Status>) -> bool {
        let mut partners = partners.into_iter();
        match self {
            Self::None => true,
            Self::Single => partners.next().is_none(),
            Self::Paired => partners.next().is_some(),
            Self::PairedWith(statuses) => partners.any(|status| statuses.contains(status)),
        }
    }

    /// Whether it can hold for someone who is paired, or for someone who is not.
    pub fn may_hold(self, is_paired: bool) -> bool {
        match self {
            Self::None => true,
            Self::Single => !is_paired,
            Self::Paired | Self::PairedWith(_) => is_paired,
        }
    }
}

/// What a transition also does to a partner: one whose status is in `from` becomes `to`, with a
/// chance that the model gives.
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

/// Which transition or move changes a person's status or group, and so where its rate comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeCause {
    /// Both partners of an infected pair are cured at once. Its rate is for the pair, and not for
    /// each person.
    JointRecovery,
    Recovery,
    Progression,
    /// The scenario's transition with this index.
    Named(u8),
    Move(u16),
}

impl ChangeCause {
    /// Whether its rate is for a pair, and not for each person.
    pub fn is_of_pair(self) -> bool {
        match self {
            Self::JointRecovery => true,
            Self::Recovery | Self::Progression | Self::Named(_) | Self::Move(_) => false,
        }
    }
}

/// A one-off use of a named transition or move, on many people at the same moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Campaign {
    pub cause: ChangeCause,
    /// By group: the chance that each eligible person is reached.
    pub shares: Vec<f64>,
}

impl Campaign {
    /// The distinct values of `shares` above 0, sorted. Groups with the same share are drawn from
    /// together.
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
    Pair(KindId),
    Visit(u8),
    Contact(u8),
    /// By someone who is not in the population.
    Outside,
}
