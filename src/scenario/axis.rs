//! The lists of names that a parameter's values run over.

use crate::model::{GroupId, LISTED_DEGREES, Layout, PairStatus};

const CLAUSES: [&str; super::limits::PARTNER_CLAUSES] = ["1", "2", "3", "4", "5", "6", "7", "8"];
const DEGREES: [&str; LISTED_DEGREES] = ["1", "2", "3", "4", "5", "6", "7", "8+"];

/// What a `*` in a parameter's path runs over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Group,
    Row,
    Column,
    Status,
    Stage,
    Visit,
    Constant,
    Transition,
    Move,
    Contact,
    /// One partner's status.
    Partner,
    /// A kind of partnership.
    Kind,
    /// How many partners of one kind someone has, from 1.
    Degree,
    /// One of a transition's partner clauses, from 1.
    Clause,
    /// A status other than susceptible. Unlike [`Self::Stage`], it has `infected` in a model without stages.
    Entered,
    /// The groups on one side of a contact, as the scenario lists them.
    Side {
        contact: u8,
        side: u8,
    },
}

impl Axis {
    pub fn names(self, layout: &Layout) -> Vec<&str> {
        match self {
            Self::Group => layout.group_names(),
            Self::Row => layout.names(layout.rows()),
            Self::Column => layout.names(layout.columns()),
            Self::Status => PairStatus::NAMES.to_vec(),
            Self::Stage => layout
                .stages
                .iter()
                .map(|stage| stage.name.as_str())
                .collect(),
            Self::Visit => layout
                .visits
                .iter()
                .map(|visit| visit.name.as_str())
                .collect(),
            Self::Constant => layout.constants.iter().map(String::as_str).collect(),
            Self::Transition => layout
                .named_transitions()
                .iter()
                .map(|it| it.name.as_str())
                .collect(),
            Self::Move => layout.moves.iter().map(|it| it.name.as_str()).collect(),
            Self::Contact => layout.contacts.iter().map(|it| it.name.as_str()).collect(),
            Self::Partner => layout.status_names(),
            Self::Degree => DEGREES.to_vec(),
            Self::Side { .. } => self
                .groups(layout)
                .into_iter()
                .map(|group| layout.name(group))
                .collect(),
            Self::Entered => layout.status_names().split_off(1),
            Self::Clause => CLAUSES[..layout.clause_count()].to_vec(),
            Self::Kind => layout.kinds().map(|kind| layout.kind_name(kind)).collect(),
        }
    }

    pub fn len(self, layout: &Layout) -> usize {
        match self {
            Self::Group => layout.groups.len(),
            Self::Row => layout.rows().len(),
            Self::Column => layout.columns().len(),
            Self::Status => PairStatus::ALL.len(),
            Self::Stage => layout.stages.len(),
            Self::Visit => layout.visits.len(),
            Self::Constant => layout.constants.len(),
            Self::Transition => layout.named_transitions().len(),
            Self::Move => layout.moves.len(),
            Self::Contact => layout.contacts.len(),
            Self::Partner => layout.status_count(),
            Self::Degree => LISTED_DEGREES,
            Self::Side { contact, side } => {
                layout.contacts[usize::from(contact)].shape()[usize::from(side)]
            }
            Self::Entered => layout.status_count() - 1,
            Self::Clause => layout.clause_count(),
            Self::Kind => layout.kind_count(),
        }
    }

    /// The groups that it runs over; none if it runs over something else.
    pub fn groups(self, layout: &Layout) -> Vec<GroupId> {
        let span = match self {
            Self::Side { contact, side } => {
                return layout.contacts[usize::from(contact)].listed[usize::from(side)].clone();
            }
            Self::Group => 0..layout.groups.len(),
            Self::Row => layout.rows(),
            Self::Column => layout.columns(),
            Self::Status
            | Self::Stage
            | Self::Visit
            | Self::Constant
            | Self::Transition
            | Self::Move
            | Self::Contact
            | Self::Partner
            | Self::Kind
            | Self::Degree
            | Self::Clause
            | Self::Entered => 0..0,
        };
        span.map(|index| GroupId(index as u8)).collect()
    }

    /// Whether a list in a file can run along it.
    pub fn takes_list(self) -> bool {
        matches!(
            self,
            Self::Row | Self::Column | Self::Side { .. } | Self::Degree
        )
    }

    /// Whether paths and panes leave the axis out, because the scenario does not use what it tells apart.
    pub fn is_hidden(self, layout: &Layout) -> bool {
        self == Self::Kind && !layout.has_named_kinds()
            || self == Self::Clause && layout.clause_count() == 1
    }

    /// What one index is, for messages.
    pub fn noun(self, layout: &Layout) -> &'static str {
        match self {
            Self::Row if !layout.same_sex => "male group",
            Self::Column if !layout.same_sex => "female group",
            Self::Group | Self::Row | Self::Column => "group",
            Self::Side { side: 0, .. } => "group of the first side",
            Self::Side { .. } => "group of the second side",
            Self::Status => "pair status",
            Self::Stage | Self::Entered => "stage",
            Self::Visit => "visit",
            Self::Constant => "constant",
            Self::Transition => "transition",
            Self::Move => "move",
            Self::Contact => "contact",
            Self::Partner => "status",
            Self::Degree => "number of partners",
            Self::Clause => "partner clause",
            Self::Kind => "kind of partnership",
        }
    }
}
