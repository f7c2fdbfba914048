//! The numbering of the running totals.
//!
//! After [`TallyId::NONE`] come infections, by route and then group; infected arrivals, by group; and
//! named transitions and moves.

use super::{Compartment, GroupId, KindId, Layout};
use crate::model::Status;
use crate::model::mechanisms::{ChangeCause, Route};

/// An index into a state's running totals: the infections of one group by one route, or the uses of
/// one named transition or move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TallyId(pub u32);

impl TallyId {
    /// The total of the events that no other total counts. Nothing reads it; it saves the inner
    /// loop a branch.
    pub const NONE: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Layout {
    /// How many totals each route and group has: one, or one for each status of the infector.
    fn infector_count(&self) -> usize {
        if self.tallies_infectors {
            self.statuses()
                .filter(|&status| self.whole(status) == status)
                .count()
        } else {
            1
        }
    }

    /// The statuses of infectors that have totals of their own: `only` that one, or else all.
    pub fn infectors(&self, only: Option<Status>) -> impl Iterator<Item = Status> + use<> {
        self.statuses()
            .take(self.infector_count())
            .filter(move |&status| only.is_none_or(|only| only == status))
    }

    /// The total of infections of `group` by `route`. If there is no infector, their status is susceptible.
    pub fn infection_tally(&self, route: Route, group: GroupId, infector: Status) -> TallyId {
        let route = match route {
            Route::Pair(kind) => kind.index(),
            Route::Visit(index) => self.kind_count() + usize::from(index),
            Route::Contact(index) => self.kind_count() + self.visits.len() + usize::from(index),
            Route::Outside => self.route_count() - 1,
        };
        let stage = if self.tallies_infectors {
            self.whole(infector).index()
        } else {
            0
        };
        TallyId(
            (1 + (route * self.groups.len() + group.index()) * self.infector_count() + stage)
                as u32,
        )
    }

    /// The total of a named transition or move.
    pub fn change_tally(&self, cause: ChangeCause) -> TallyId {
        let index = match cause {
            ChangeCause::Named(index) => usize::from(index),
            ChangeCause::Move(index) => self.named_transitions().len() + usize::from(index),
            ChangeCause::JointRecovery | ChangeCause::Recovery | ChangeCause::Progression => {
                return TallyId::NONE;
            }
        };
        TallyId((self.first_change_tally() + index) as u32)
    }

    /// The index in [`State::pairings`](crate::model::State::pairings) of a group's new partners of one kind.
    pub fn pairing_index(&self, kind: KindId, group: GroupId) -> usize {
        kind.index() * self.groups.len() + group.index()
    }

    fn route_count(&self) -> usize {
        self.kind_count() + self.visits.len() + self.contacts.len() + 1
    }

    /// The total that counts someone who joins the population in this compartment. Only the infected are counted.
    pub fn arrival_tally(&self, newcomer: Compartment) -> TallyId {
        if !self.is_infected(newcomer.status) {
            return TallyId::NONE;
        }
        TallyId((self.first_arrival_tally() + newcomer.group.index()) as u32)
    }

    fn first_arrival_tally(&self) -> usize {
        1 + self.route_count() * self.groups.len() * self.infector_count()
    }

    fn first_change_tally(&self) -> usize {
        self.first_arrival_tally() + self.groups.len()
    }

    pub fn tally_count(&self) -> usize {
        self.first_change_tally() + self.named_transitions().len() + self.moves.len()
    }
}
