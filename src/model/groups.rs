//! The groups that people belong to, and a group together with a status.

use super::status::Status;

/// A group's sex. Unless the model allows same-sex pairs, male groups are the rows of each grid and
/// female groups its columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sex {
    Male,
    Female,
}

/// An index into [`Layout::groups`](super::Layout::groups).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GroupId(pub u8);

impl GroupId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A group and a status: all that the model knows of a person, apart from their partners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Compartment {
    pub group: GroupId,
    pub status: Status,
}

impl Compartment {
    pub fn susceptible(group: GroupId) -> Self {
        Self {
            group,
            status: Status::SUSCEPTIBLE,
        }
    }

    pub fn with(self, status: Status) -> Self {
        Self { status, ..self }
    }
}

/// People of one sex who share their rates, such as an age band or an activity class.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub name: String,
    pub sex: Sex,
    pub never_pairs: bool,
    /// Whether a susceptible single joins the group at once for each member who leaves the
    /// population.
    pub replace: bool,
}
