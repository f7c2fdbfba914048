//! The shape of a model: its groups, statuses and mechanisms, and the numbering of the cells and
//! running totals that count them.

mod cells;
mod parts;
mod tallies;
mod transitions;

use super::observable::{Integral, Output};
use std::ops::Range;
use std::sync::Arc;

pub use self::cells::PairParts;
pub use self::tallies::TallyId;
use super::groups::{Compartment, Group, GroupId, Sex};
use super::mechanisms::{Contact, Move, Route, Transition, Visit};
use super::status::{PairStatus, Stage, Status, StatusRoles};

/// A kind of partnership: an index into [`Model::partnerships`](super::Model::partnerships).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KindId(pub u8);

impl KindId {
    /// The first kind, which is the only one unless the scenario lists `partnerships`.
    pub const FIRST: Self = Self(0);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// An index into a state's counts. A cell counts the singles of one compartment, or the pairs of
/// two.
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
    Single(Compartment),
    Pair(Compartment, Compartment),
}

impl Occupants {
    pub fn people(self) -> impl Iterator<Item = Compartment> {
        self.sides().map(|(person, _)| person)
    }

    /// Each occupant with their partner.
    pub fn sides(self) -> impl Iterator<Item = (Compartment, Option<Compartment>)> {
        let sides = match self {
            Self::Single(person) => [Some((person, None)), None],
            Self::Pair(a, b) => [Some((a, Some(b))), Some((b, Some(a)))],
        };
        sides.into_iter().flatten()
    }
}

/// The shape of a model, which no edit changes.
///
/// Groups are ordered rows first, then columns, then those that never pair, so that each side of
/// the grid is one slice of any per-group list. With same-sex pairs the rows are also the columns,
/// and a pair is counted once, with the lesser [`Compartment`] first.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub groups: Vec<Group>,
    /// Empty for an infection of one unnamed stage.
    pub stages: Vec<Stage>,
    pub visits: Vec<Visit>,
    pub contacts: Vec<Contact>,
    pub moves: Vec<Move>,
    /// The names of the constants that formulas may use.
    pub constants: Vec<String>,
    pub outputs: Vec<Output>,
    /// The totals that every run adds up as it goes, for the outputs.
    pub integrals: Vec<Arc<Integral>>,
    /// Whether infections are counted by the infector's stage too.
    pub tallies_infectors: bool,
    pub same_sex: bool,
    /// The names of the kinds of partnership. Empty for one kind that has no name of its own.
    pub kind_names: Vec<String>,
    /// Joint recovery, recovery and progression, and then the scenario's own transitions. Rules are
    /// listed in this order, so it is part of the random stream.
    transitions: Vec<Transition>,
    clause_count: usize,
    /// In a layout in parts: the stage that each status is a part of. Otherwise empty.
    wholes: Vec<Status>,
    roles: StatusRoles,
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
        let mut layout = Self {
            groups,
            stages,
            visits: Vec::new(),
            contacts: Vec::new(),
            moves: Vec::new(),
            constants: Vec::new(),
            outputs: Vec::new(),
            integrals: Vec::new(),
            tallies_infectors: false,
            same_sex,
            kind_names: Vec::new(),
            transitions: Vec::new(),
            clause_count: 1,
            wholes: Vec::new(),
            roles: StatusRoles::default(),
            rows: if same_sex { 0..pairing } else { 0..males },
            columns: if same_sex { 0..pairing } else { males..pairing },
        };
        let is_infected = |status: &Status| {
            status
                .stage()
                .is_some_and(|stage| layout.stages.get(stage).is_none_or(|stage| !stage.immune))
        };
        let infected = layout.statuses().filter(is_infected).collect();
        layout.roles = StatusRoles {
            infected,
            carrying: infected,
        };
        layout.transitions = layout.built_in_transitions();
        layout
    }

    pub fn kinds(&self) -> impl Iterator<Item = KindId> + Clone + use<> {
        (0..self.kind_count() as u8).map(KindId)
    }

    pub fn kind_count(&self) -> usize {
        self.kind_names.len().max(1)
    }

    /// Whether the scenario lists `partnerships`.
    pub fn has_named_kinds(&self) -> bool {
        !self.kind_names.is_empty()
    }

    pub fn kind_name(&self, kind: KindId) -> &str {
        self.kind_names
            .get(kind.index())
            .map_or("pair", String::as_str)
    }

    pub fn find_kind(&self, name: &str) -> Option<KindId> {
        self.kinds().find(|&kind| self.kind_name(kind) == name)
    }

    /// The path of one of a kind's parameters, such as `dissolution`.
    pub fn kind_path(&self, kind: KindId, field: &str) -> String {
        if self.has_named_kinds() {
            format!("partnerships.{}.{field}", self.kind_name(kind))
        } else {
            field.into()
        }
    }

    /// Every route within the population, which is all but [`Route::Outside`].
    pub fn routes(&self) -> impl Iterator<Item = Route> + use<> {
        let visits = (0..self.visits.len()).map(|index| Route::Visit(index as u8));
        let contacts = (0..self.contacts.len()).map(|index| Route::Contact(index as u8));
        self.kinds().map(Route::Pair).chain(visits).chain(contacts)
    }

    pub fn route_name(&self, route: Route) -> &str {
        match route {
            Route::Pair(kind) => self.kind_name(kind),
            Route::Outside => "outside",
            Route::Visit(index) => &self.visits[usize::from(index)].name,
            Route::Contact(index) => &self.contacts[usize::from(index)].name,
        }
    }

    pub fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    pub fn columns(&self) -> Range<usize> {
        self.columns.clone()
    }

    pub fn row_group(&self, row: usize) -> GroupId {
        GroupId((self.rows.start + row) as u8)
    }

    pub fn column_group(&self, column: usize) -> GroupId {
        GroupId((self.columns.start + column) as u8)
    }

    /// The row and the column of two groups in a grid, if `first` is a row and `second` a column.
    pub fn position(&self, first: GroupId, second: GroupId) -> Option<(usize, usize)> {
        (self.rows.contains(&first.index()) && self.columns.contains(&second.index()))
            .then(|| (first.index(), second.index() - self.columns.start))
    }

    /// The index of a pair's groups in a grid stored row by row.
    pub fn couple(&self, first: GroupId, second: GroupId) -> usize {
        first.index() * self.columns.len() + second.index() - self.columns.start
    }

    pub fn grid_shape(&self) -> [usize; 2] {
        [self.rows.len(), self.columns.len()]
    }

    pub fn couples(&self) -> usize {
        self.rows.len() * self.columns.len()
    }

    /// The row's and the column's group of each couple, row by row.
    pub fn couple_groups(&self) -> impl Iterator<Item = [GroupId; 2]> {
        let width = self.columns.len();
        (0..self.couples()).map(move |couple| {
            [
                self.row_group(couple / width),
                self.column_group(couple % width),
            ]
        })
    }

    pub fn group_ids(&self) -> impl Iterator<Item = GroupId> + use<> {
        (0..self.groups.len()).map(|index| GroupId(index as u8))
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
        let mut names = self.group_names();
        names.extend(self.stages.iter().map(|stage| stage.name.as_str()));
        names.extend(
            self.routes()
                .skip(usize::from(!self.has_named_kinds()))
                .map(|route| self.route_name(route)),
        );
        names.extend(self.named_changes().map(|(_, name)| name));
        names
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
        match status.stage() {
            None => "susceptible",
            Some(stage) => self
                .stages
                .get(stage)
                .map_or("infected", |stage| &stage.name),
        }
    }

    pub fn status_names(&self) -> Vec<&str> {
        self.statuses()
            .map(|status| self.status_name(status))
            .collect()
    }

    pub fn roles(&self) -> StatusRoles {
        self.roles
    }

    pub fn is_infected(&self, status: Status) -> bool {
        self.roles.infected.contains(status)
    }

    /// The stage that someone in `status` enters, when an infection that begins in `passed` reaches them.
    pub fn stage_entered(&self, status: Status, passed: Status) -> Status {
        let stage = status.stage().and_then(|stage| self.stages.get(stage));
        let diversions = stage.map_or(&[][..], |stage| &stage.on_infection);
        let diversion = diversions.iter().find(|[usual, _]| *usual == passed);
        diversion.map_or(passed, |&[_, instead]| instead)
    }

    /// Whether someone in `status` is infected, or may become so again without being infected anew.
    /// See [`StatusRoles::carrying`].
    pub fn carries(&self, status: Status) -> bool {
        self.roles.carrying.contains(status)
    }

    /// Each group with each status, in the order of the singles' cells.
    pub fn compartments(&self) -> impl Iterator<Item = Compartment> + use<> {
        let statuses = self.statuses();
        self.group_ids().flat_map(move |group| {
            statuses
                .clone()
                .map(move |status| Compartment { group, status })
        })
    }

    /// Whether these two, in either order, can be a pair.
    pub fn can_pair(&self, a: GroupId, b: GroupId) -> bool {
        self.position(a.min(b), a.max(b)).is_some()
    }

    /// The number of people in `counts`, which begins with a count for each cell. With concurrent
    /// partnerships, someone is counted once for each partner.
    pub fn population(&self, counts: &[f64]) -> f64 {
        let (singles, pairs) = counts[..self.cell_count()].split_at(self.single_cells());
        singles.iter().sum::<f64>() + 2.0 * pairs.iter().sum::<f64>()
    }

    pub fn pair_status(&self, first: Compartment, second: Compartment) -> PairStatus {
        let infected = |person: Compartment| usize::from(self.is_infected(person.status));
        PairStatus::ALL[2 * infected(first) + infected(second)]
    }
}
