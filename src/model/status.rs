//! Statuses, and the roles that a layout gives them.
//!
//! Statuses are not a chain: any transition may lead from one to another. Code that cares whether
//! someone is infected, or could become so, asks for the role and never looks at the number.

/// Susceptible, or one of the infection's stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Status(pub(super) u8);

impl Status {
    /// The status in which people are born, and to which recovery leads.
    pub const SUSCEPTIBLE: Self = Self(0);
    /// The first stage of infection, which is never an immune one. Those who are infected at the
    /// start or by an edit are in it, and so are the newly infected unless `passes_on` says
    /// otherwise.
    pub const FIRST_STAGE: Self = Self(1);

    pub fn of_stage(stage: usize) -> Self {
        Self(stage as u8 + 1)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// The index into [`Layout::stages`](super::Layout::stages), unless susceptible.
    pub fn stage(self) -> Option<usize> {
        self.index().checked_sub(1)
    }
}

/// A set of statuses, one bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StatusSet(u64);

impl StatusSet {
    pub fn only(status: Status) -> Self {
        Self(1 << status.0)
    }

    pub fn contains(self, status: Status) -> bool {
        self.0 >> status.0 & 1 == 1
    }

    pub fn insert(&mut self, status: Status) {
        self.0 |= 1 << status.0;
    }

    pub fn iter(self) -> impl Iterator<Item = Status> {
        (0..u64::BITS as u8)
            .map(Status)
            .filter(move |&status| self.contains(status))
    }
}

impl FromIterator<Status> for StatusSet {
    fn from_iter<I: IntoIterator<Item = Status>>(statuses: I) -> Self {
        let mut set = Self::default();
        for status in statuses {
            set.insert(status);
        }
        set
    }
}

/// A named status other than susceptible: a stage of infection, a strain, or immunity.
#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub name: String,
    /// Whether people in it are not infected, and cannot be unless the stage is given a
    /// susceptibility.
    pub immune: bool,
    /// For an immune stage that leaks: the stages that an infection would begin in, each with the stage that
    /// someone infected from this one enters instead. Sorted by the first.
    pub on_infection: Vec<[Status; 2]>,
}

/// Which statuses count as infected, and which as carrying the infection.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StatusRoles {
    /// The statuses whose people count as infected, may infect others, and cannot be infected
    /// again.
    pub infected: StatusSet,
    /// The infected, and any stage from which transitions alone lead back to them, such as a latent
    /// one. The threshold treats these as rare.
    pub carrying: StatusSet,
}

/// Which partners are infected, the row partner first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PairStatus {
    Ss,
    Si,
    Is,
    Ii,
}

impl PairStatus {
    pub const ALL: [Self; 4] = [Self::Ss, Self::Si, Self::Is, Self::Ii];
    pub const NAMES: [&str; 4] = ["ss", "si", "is", "ii"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The same pair seen from the other partner.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Si => Self::Is,
            Self::Is => Self::Si,
            alike @ (Self::Ss | Self::Ii) => alike,
        }
    }

    /// The statuses of such a pair when any infection is in its first stage.
    pub fn statuses(self) -> [Status; 2] {
        [Status(self as u8 / 2), Status(self as u8 % 2)]
    }
}
