//! Groups and statuses, and the numbering of the cells that count them.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sex {
    Male,
    Female,
}

/// An index into [`Layout::groups`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GroupId(pub u16);

impl GroupId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// Susceptible, or one of the infection's stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Status(u8);

impl Status {
    pub const SUSCEPTIBLE: Self = Self(0);
    pub const NEWLY_INFECTED: Self = Self(1);

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// The index into [`Layout::stages`], unless susceptible.
    pub fn stage(self) -> Option<usize> {
        self.index().checked_sub(1)
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Person {
    pub group: GroupId,
    pub status: Status,
}

impl Person {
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

/// One count of the state: a kind of single or a kind of pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell(pub u32);

impl Cell {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Who a cell counts. A pair names the row partner first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupants {
    Single(Person),
    Pair(Person, Person),
}

impl Occupants {
    pub fn people(self) -> impl Iterator<Item = Person> {
        let (first, second) = match self {
            Self::Single(person) => (person, None),
            Self::Pair(first, second) => (first, Some(second)),
        };
        std::iter::once(first).chain(second)
    }

    /// Each occupant with their partner.
    pub fn sides(self) -> impl Iterator<Item = (Person, Option<Person>)> {
        let (first, second) = match self {
            Self::Single(person) => ((person, None), None),
            Self::Pair(a, b) => ((a, Some(b)), Some((b, Some(a)))),
        };
        std::iter::once(first).chain(second)
    }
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
        [Self::Ss, Self::Is, Self::Si, Self::Ii][self as usize]
    }

    /// The statuses of such a pair when any infection is new.
    pub fn statuses(self) -> (Status, Status) {
        (Status(self as u8 / 2), Status(self as u8 % 2))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub name: String,
    pub sex: Sex,
    pub never_pairs: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub name: String,
    /// Neither infected nor susceptible.
    pub immune: bool,
}

/// Members of `clients` have contacts with singles of `visited`.
#[derive(Clone, Debug, PartialEq)]
pub struct Visit {
    pub name: String,
    pub clients: GroupId,
    pub visited: GroupId,
}

/// The shape of a model, which no edit changes.
///
/// Groups are ordered rows first, then columns, then those that never pair, so that each side of
/// the grid is one slice of any per-group list. With same-sex pairs the rows are also the columns,
/// and a pair is counted once, with the lesser [`Person`] first.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub groups: Vec<Group>,
    /// Empty for an infection of one unnamed stage.
    pub stages: Vec<Stage>,
    pub visits: Vec<Visit>,
    pub same_sex: bool,
    rows: Range<usize>,
    columns: Range<usize>,
}

impl Layout {
    pub fn new(mut groups: Vec<Group>, stages: Vec<Stage>, same_sex: bool) -> Self {
        groups.sort_by_key(|group| (group.never_pairs, (!same_sex).then_some(group.sex)));
        let pairing = groups.iter().filter(|group| !group.never_pairs).count();
        let males = groups[..pairing]
            .iter()
            .filter(|group| group.sex == Sex::Male)
            .count();
        let (rows, columns) = if same_sex {
            (0..pairing, 0..pairing)
        } else {
            (0..males, males..pairing)
        };
        Self {
            groups,
            stages,
            visits: Vec::new(),
            same_sex,
            rows,
            columns,
        }
    }

    pub fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    pub fn columns(&self) -> Range<usize> {
        self.columns.clone()
    }

    pub fn row_group(&self, row: usize) -> GroupId {
        GroupId((self.rows.start + row) as u16)
    }

    pub fn column_group(&self, column: usize) -> GroupId {
        GroupId((self.columns.start + column) as u16)
    }

    /// The row and column of a pair of groups given in that order, if they can pair.
    pub fn position(&self, first: GroupId, second: GroupId) -> Option<(usize, usize)> {
        (self.rows.contains(&first.index()) && self.columns.contains(&second.index()))
            .then(|| (first.index(), second.index() - self.columns.start))
    }

    /// The index of a pair's groups in a grid stored row by row.
    pub fn couple(&self, first: GroupId, second: GroupId) -> usize {
        first.index() * self.columns.len() + second.index() - self.columns.start
    }

    pub fn couples(&self) -> usize {
        self.rows.len() * self.columns.len()
    }

    pub fn group_ids(&self) -> impl Iterator<Item = GroupId> + use<> {
        (0..self.groups.len() as u16).map(GroupId)
    }

    pub fn name(&self, group: GroupId) -> &str {
        &self.groups[group.index()].name
    }

    pub fn names(&self, range: Range<usize>) -> Vec<&str> {
        self.groups[range]
            .iter()
            .map(|group| group.name.as_str())
            .collect()
    }

    pub fn group_names(&self) -> Vec<&str> {
        self.names(0..self.groups.len())
    }

    /// Every name the scenario's author chose.
    pub fn all_names(&self) -> Vec<&str> {
        let others = self
            .stages
            .iter()
            .map(|s| &s.name)
            .chain(self.visits.iter().map(|v| &v.name));
        self.group_names()
            .into_iter()
            .chain(others.map(String::as_str))
            .collect()
    }

    pub fn find(&self, name: &str) -> Option<GroupId> {
        self.group_ids().find(|&group| self.name(group) == name)
    }

    /// The group of that name, or else the groups of that sex, or with `*` all of them.
    pub fn select(&self, name: &str) -> Vec<GroupId> {
        let sex = match (self.find(name), name) {
            (Some(group), _) => return vec![group],
            (_, "male") => Some(Sex::Male),
            (_, "female") => Some(Sex::Female),
            (_, "*") => None,
            _ => return Vec::new(),
        };
        self.group_ids()
            .filter(|group| sex.is_none_or(|sex| self.groups[group.index()].sex == sex))
            .collect()
    }

    pub fn status_count(&self) -> usize {
        1 + self.stages.len().max(1)
    }

    pub fn statuses(&self) -> impl Iterator<Item = Status> + Clone + use<> {
        (0..self.status_count() as u8).map(Status)
    }

    pub fn status_name(&self, status: Status) -> &str {
        status.stage().map_or("susceptible", |k| {
            self.stages.get(k).map_or("infected", |stage| &stage.name)
        })
    }

    pub fn is_infected(&self, status: Status) -> bool {
        status
            .stage()
            .is_some_and(|k| self.stages.get(k).is_none_or(|stage| !stage.immune))
    }

    /// Whether someone in this status is infected, or can become so without being infected anew.
    pub fn carries(&self, status: Status) -> bool {
        self.is_infected(status)
    }

    /// The people in `counts`, which begins with a count for each cell.
    pub fn population(&self, counts: &[f64]) -> f64 {
        let (singles, pairs) = counts[..self.cell_count()].split_at(self.single_cells());
        singles.iter().sum::<f64>() + 2.0 * pairs.iter().sum::<f64>()
    }

    pub fn pair_status(&self, first: Person, second: Person) -> PairStatus {
        let infected = |person: Person| usize::from(self.is_infected(person.status));
        PairStatus::ALL[2 * infected(first) + infected(second)]
    }

    pub fn single_cells(&self) -> usize {
        self.groups.len() * self.status_count()
    }

    pub fn cell_count(&self) -> usize {
        self.single_cells() + self.couples() * self.status_count().pow(2)
    }

    pub fn single(&self, person: Person) -> Cell {
        Cell((person.group.index() * self.status_count() + person.status.index()) as u32)
    }

    /// The cell of a pair, given in either order.
    pub fn pair(&self, a: Person, b: Person) -> Cell {
        let first = a.min(b);
        let second = a.max(b);
        let k = self.status_count();
        let couple = self.couple(first.group, second.group);
        Cell(
            (self.single_cells() + (couple * k + first.status.index()) * k + second.status.index())
                as u32,
        )
    }

    /// The cell of a person who may have a partner.
    pub fn home(&self, person: Person, partner: Option<Person>) -> Cell {
        partner.map_or_else(|| self.single(person), |partner| self.pair(person, partner))
    }

    pub fn occupants(&self, cell: Cell) -> Occupants {
        let k = self.status_count();
        let person = |group, status: usize| Person {
            group,
            status: Status((status % k) as u8),
        };
        match cell.index().checked_sub(self.single_cells()) {
            None => Occupants::Single(person(GroupId((cell.index() / k) as u16), cell.index())),
            Some(at) => {
                let couple = at / (k * k);
                let width = self.columns.len();
                let row = self.row_group(couple / width);
                let column = self.column_group(couple % width);
                Occupants::Pair(person(row, at / k), person(column, at))
            }
        }
    }

    /// Every cell that can be occupied.
    pub fn cells(&self) -> impl Iterator<Item = (Cell, Occupants)> {
        (0..self.cell_count() as u32)
            .map(|index| (Cell(index), self.occupants(Cell(index))))
            .filter(|(_, who)| !matches!(who, Occupants::Pair(first, second) if first > second))
    }
}
