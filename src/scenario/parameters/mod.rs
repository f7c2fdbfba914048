//! The numeric parameters of a setup: their paths, ranges and storage. `table.rs` lists them.

mod table;

use std::fmt;
use std::sync::{Arc, LazyLock};

use self::table::{ROWS, Row, Scope};
use super::formula::Formula;
use super::syntax::quoted;
use super::{Axis, Setup, ValueRange, limits};
use crate::model::{KindId, Layout, Preference, PreferenceParameters};
use crate::text::exact;

/// Every parameter that any setup can have. [`Parameter::in_use`] says which a given one has.
pub static PARAMETERS: LazyLock<Vec<Parameter>> = LazyLock::new(|| {
    let mut parameters = Vec::new();
    for row in ROWS {
        let owners: Vec<Owner> = match row.scope {
            Scope::Whole => vec![Owner::Whole],
            Scope::EachContact => (0..limits::CONTACTS as u8).map(Owner::Contact).collect(),
            Scope::EachKind => (0..limits::KINDS as u8)
                .map(|index| Owner::Kind(KindId(index)))
                .collect(),
        };
        parameters.extend(owners.into_iter().map(|owner| Parameter::new(row, owner)));
    }
    parameters
});

/// The part of a setup that a parameter belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Whole,
    Kind(KindId),
    Contact(u8),
}

/// Where a parameter's values come from, as far as a scenario does not give them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fallback {
    /// They keep the values of a new setup.
    None,
    /// They follow those of the parameter with this key.
    Inherited(&'static str),
    /// They are whatever results from meeting the targets that are given.
    Solved,
}

impl Owner {
    /// Every kind of partnership and every contact, each of which has a preference.
    pub fn all(layout: &Layout) -> impl Iterator<Item = Self> + use<> {
        layout
            .kinds()
            .map(Self::Kind)
            .chain((0..layout.contacts.len() as u8).map(Self::Contact))
    }

    fn index(self) -> usize {
        match self {
            Self::Whole => 0,
            Self::Kind(kind) => kind.index(),
            Self::Contact(index) => index.into(),
        }
    }

    fn exists(self, layout: &Layout) -> bool {
        match self {
            Self::Whole => true,
            Self::Kind(kind) => kind.index() < layout.kind_count(),
            Self::Contact(index) => usize::from(index) < layout.contacts.len(),
        }
    }

    /// The [`Parameter::key`] of this owner's `field`. That of a field's beginning is the beginning of the key.
    pub fn key(self, field: &str) -> String {
        match self {
            Self::Whole => field.into(),
            Self::Contact(index) => format!("contact{index}.{field}"),
            Self::Kind(kind) => format!("kind{}.{field}", kind.index()),
        }
    }

    /// What its paths begin with: the name of a list, and its own name there.
    pub fn prefix(self, layout: &Layout) -> Option<[&str; 2]> {
        match self {
            Self::Kind(kind) if layout.has_named_kinds() => {
                Some(["partnerships", layout.kind_name(kind)])
            }
            Self::Contact(index) => Some(["contacts", &layout.contacts[usize::from(index)].name]),
            Self::Whole | Self::Kind(_) => None,
        }
    }

    /// What `Row` and `Column` stand for in its grids.
    pub fn grid_axes(self) -> [Axis; 2] {
        match self {
            Self::Contact(contact) => [0, 1].map(|side| Axis::Side { contact, side }),
            Self::Whole | Self::Kind(_) => [Axis::Row, Axis::Column],
        }
    }

    /// Whether the rows of its grids are also the columns.
    pub fn has_one_side(self, layout: &Layout) -> bool {
        match self {
            Self::Contact(index) => layout.contacts[usize::from(index)].is_one_side(),
            Self::Whole | Self::Kind(_) => layout.same_sex,
        }
    }

    /// The path of its `field`.
    pub fn path(self, layout: &Layout, field: &str) -> String {
        self.prefix(layout).map_or(field.into(), |[list, name]| {
            format!("{list}.{name}.{field}")
        })
    }
}

/// A family of numbers in a setup, with its path, unit, range and storage.
pub struct Parameter {
    /// Tells it from every other parameter. If the whole setup owns it, this is its `field`.
    pub key: &'static str,
    pub owner: Owner,
    /// The path below its owner, with a `*` for each axis.
    pub field: &'static str,
    pub axes: &'static [Axis],
    pub range: ValueRange,
    pub meaning: &'static str,
    pub fallback: Fallback,
    row: &'static Row,
}

impl PartialEq for Parameter {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl fmt::Debug for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key)
    }
}

impl Parameter {
    fn new(row: &'static Row, owner: Owner) -> Self {
        let [rows, columns] = owner.grid_axes();
        let own = |&axis: &Axis| {
            if axis == Axis::Row {
                rows
            } else if axis == Axis::Column {
                columns
            } else {
                axis
            }
        };
        Self {
            key: owner.key(row.field).leak(),
            owner,
            field: row.field,
            axes: row.axes.iter().map(own).collect::<Vec<_>>().leak(),
            range: row.range,
            meaning: row.meaning,
            fallback: row.fallback,
            row,
        }
    }

    /// The parameter with exactly this key, stars and all.
    pub fn at(key: &str) -> Option<&'static Self> {
        PARAMETERS.iter().find(|parameter| parameter.key == key)
    }

    /// The parameters whose owners `layout` has, whether or not they are in use.
    pub fn all(layout: &Layout) -> impl Iterator<Item = &'static Self> {
        PARAMETERS
            .iter()
            .filter(|parameter| parameter.owner.exists(layout))
    }

    /// Its values, with the last axis running fastest. There are none if the setup lacks its owner.
    pub fn values<'s>(&self, setup: &'s Setup) -> &'s [f64] {
        if self.owner.exists(&setup.model.layout) {
            (self.row.get)(setup, self.owner.index())
        } else {
            &[]
        }
    }

    pub(super) fn values_mut<'s>(&self, setup: &'s mut Setup) -> &'s mut [f64] {
        if self.owner.exists(&setup.model.layout) {
            (self.row.get_mut)(setup, self.owner.index())
        } else {
            &mut []
        }
    }

    pub fn is_constant(&self) -> bool {
        self.axes == [Axis::Constant]
    }

    /// Whether its values are shares that sum to 1 along the last axis.
    pub fn is_share(&self) -> bool {
        self.field.ends_with("passes_on.*")
    }

    /// Whether it tells a pair's first partner from the second.
    pub fn is_by_couple(&self) -> bool {
        self.axes.contains(&Axis::Status) || self.axes.starts_with(&self.owner.grid_axes())
    }

    /// A word that a path must hold to reach this parameter, if there is one. It keeps a short path such as
    /// `groups.m1=0` from reaching parameters that were added after such paths were released.
    pub fn required_word(&self) -> Option<&'static str> {
        if let Owner::Contact(_) = self.owner {
            return self.field.split('.').next();
        }
        let staged = self.axes.contains(&Axis::Partner).then_some("stages");
        [
            "susceptibility",
            "passes_on",
            "start",
            "outside",
            "arrivals",
            "shape",
            "transmission_factor",
        ]
        .into_iter()
        .find(|word| self.field.contains(word))
        .or(staged)
    }

    pub fn in_use(&self, setup: &Setup) -> bool {
        !self.values(setup).is_empty() && (self.row.applies)(setup, self.owner.index())
    }

    /// Whether the value at `index` means anything. A kind cannot become itself, and not every transition has as
    /// many partner clauses as the next.
    pub fn has_value(&self, layout: &Layout, index: usize) -> bool {
        if self.axes.contains(&Axis::Clause) {
            let clause = index / layout.kind_count();
            let transition = &layout.named_transitions()[clause / layout.clause_count()];
            return clause % layout.clause_count() < transition.clauses.len().max(1);
        }
        self.field != "becomes.*" || index != self.owner.index()
    }

    /// Whether it belongs to the start of a run, so that a timeline cannot set it.
    pub fn is_start(&self) -> bool {
        matches!(
            self.range,
            ValueRange::Count | ValueRange::Duration | ValueRange::StartTime | ValueRange::Shape
        )
    }

    /// Whether its formulas may use `t`.
    pub fn may_vary(&self) -> bool {
        let is_structural = self.axes.contains(&Axis::Degree)
            || self.range == ValueRange::Partners
            || ["look_back", "mean_degree", "concurrent"]
                .iter()
                .any(|word| self.field.contains(word));
        !self.is_start() && !is_structural
    }

    pub fn unit(&self, setup: &Setup) -> String {
        self.row.unit.replace('T', &setup.unit)
    }

    /// The path without its axes, which names all its values.
    pub fn name(&self, layout: &Layout) -> String {
        self.owner.path(layout, &self.field.replace(".*", ""))
    }

    /// The path with a name in place of each `*`, less any trailing `*`.
    pub fn path_with<'a>(
        &self,
        layout: &Layout,
        names: impl IntoIterator<Item = &'a str>,
    ) -> String {
        let mut names = names.into_iter();
        let mut axes = self.axes.iter();
        let mut parts = Vec::new();
        for part in self.field.split('.') {
            if part != "*" {
                parts.push(part);
                continue;
            }
            let name = names.next().unwrap_or("*");
            if axes.next().is_some_and(|axis| !axis.is_hidden(layout)) {
                parts.push(name);
            }
        }
        while parts.pop_if(|part| *part == "*").is_some() {}
        self.owner.path(layout, &parts.join("."))
    }

    /// The full path of the value at `index`.
    pub fn path_of(&self, layout: &Layout, mut index: usize) -> String {
        let mut names = Vec::new();
        for axis in self.axes.iter().rev() {
            names.push(axis.names(layout)[index % axis.len(layout)]);
            index /= axis.len(layout);
        }
        self.path_with(layout, names.into_iter().rev())
    }

    /// Its path as the manual's table has it. `None` for every owner but the first.
    #[cfg(test)]
    pub fn documented_path(&self) -> Option<String> {
        let shared = [
            "pairing",
            "preference",
            "dissolution",
            "acceptance",
            "pairs",
            "concurrency",
        ];
        let list = match self.owner {
            Owner::Kind(_) if !shared.iter().any(|head| self.field.starts_with(head)) => {
                "partnerships.*."
            }
            Owner::Contact(_) => "contacts.*.",
            Owner::Whole | Owner::Kind(_) => "",
        };
        (self.owner.index() == 0).then(|| format!("{list}{}", self.field))
    }
}

impl Setup {
    /// The preference of a kind of partnership, or of a contact.
    pub fn preference(&self, owner: Owner) -> &PreferenceParameters {
        match owner {
            Owner::Contact(_) => &self.model.contact_grids[owner.index()].preference,
            Owner::Whole | Owner::Kind(_) => &self.model.partnerships[owner.index()].preference,
        }
    }

    pub(super) fn preference_mut(&mut self, owner: Owner) -> &mut PreferenceParameters {
        match owner {
            Owner::Contact(_) => &mut self.model.contact_grids[owner.index()].preference,
            Owner::Whole | Owner::Kind(_) => &mut self.model.partnerships[owner.index()].preference,
        }
    }

    /// Switches a preference to `form`, with the form's parameters at those of random mixing.
    pub(super) fn set_preference(&mut self, owner: Owner, form: Preference) {
        let shape = owner.grid_axes().map(|axis| axis.len(&self.model.layout));
        *self.preference_mut(owner) = PreferenceParameters::new(shape, form);
    }

    /// Sets one value, and the formula that it came from.
    pub(super) fn put(
        &mut self,
        parameter: &Parameter,
        index: usize,
        value: f64,
        formula: Option<Arc<Formula>>,
    ) {
        parameter.values_mut(self)[index] = value;
        if self.formulas.get(parameter.key, index) != formula.as_ref() {
            Arc::make_mut(&mut self.formulas).set(parameter.key, index, formula);
        }
        if !self.is_given(parameter, index) {
            Arc::make_mut(&mut self.formulas).mark_given(parameter.key, index);
        }
    }

    /// Whether a value is the scenario's own, and does not come from the parameter's [`Fallback`].
    pub fn is_given(&self, parameter: &Parameter, index: usize) -> bool {
        parameter.fallback == Fallback::None || self.formulas.is_given(parameter.key, index)
    }

    /// Whether any value still follows the parameter with this key.
    fn is_inherited(&self, key: &'static str) -> bool {
        let mut heirs = Parameter::all(&self.model.layout)
            .filter(|heir| heir.fallback == Fallback::Inherited(key));
        heirs.any(|heir| (0..heir.values(self).len()).any(|index| !self.is_given(heir, index)))
    }

    /// Brings up to date each value that follows another. One that nothing follows any more goes back to 0,
    /// since it is not saved.
    pub(super) fn inherit(&mut self) {
        let layout = self.model.layout.clone();
        for heir in Parameter::all(&layout) {
            let Fallback::Inherited(key) = heir.fallback else {
                continue;
            };
            let Some(source) = Parameter::at(key) else {
                continue;
            };
            for index in 0..heir.values(self).len() {
                if !self.is_given(heir, index) {
                    heir.values_mut(self)[index] = source.values(self)[index];
                }
            }
            if layout.has_named_kinds() && !source.in_use(self) {
                for index in 0..source.values(self).len() {
                    self.put(source, index, 0.0, None);
                }
            }
        }
    }

    /// One value as a file gives it: its formula in quotes, or else the number.
    pub fn written(&self, parameter: &Parameter, index: usize) -> String {
        match self.formulas.get(parameter.key, index) {
            Some(formula) => quoted(&formula.text),
            None => exact(parameter.values(self)[index]),
        }
    }
}
