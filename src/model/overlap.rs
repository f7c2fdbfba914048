//! Who may take another partner, and how readily.
//!
//! A person's *degree* in a kind of partnership is how many partners of that kind they have. Their *weight*
//! for a kind is the product of one factor for each kind that they hold, and partners are drawn by weight.

use super::{GroupId, KindId, Model};

/// How many factors a list has. The last also holds for every greater degree.
pub const LISTED_DEGREES: usize = 8;

pub const MOST_KINDS: usize = 8;

/// A person's degree in each kind of partnership.
pub type Degrees = [u16; MOST_KINDS];

impl Model {
    /// The factors on the weight for `kind`, of a member of `group` who has one `held` partnership, two, and so on.
    pub fn factors(&self, kind: KindId, held: KindId, group: GroupId) -> &[f64] {
        let list = held.index() * self.layout.groups.len() + group.index();
        &self.kind(kind).alongside[list * LISTED_DEGREES..][..LISTED_DEGREES]
    }

    /// How readily a member of `group` with these `degrees` takes a partner of `kind`. A single has 1.
    pub fn weight(&self, kind: KindId, group: GroupId, degrees: &Degrees) -> f64 {
        if f64::from(degrees[kind.index()]) >= self.kind(kind).most[group.index()] {
            return 0.0;
        }
        let mut weight = 1.0;
        for held in self.layout.kinds() {
            if let Some(others) = usize::from(degrees[held.index()]).checked_sub(1) {
                weight *= self.factors(kind, held, group)[others.min(LISTED_DEGREES - 1)];
            }
        }
        weight
    }

    /// Whether anyone with one partner may take a second.
    pub fn allows_overlap(&self) -> bool {
        let layout = &self.layout;
        layout.kinds().any(|held| {
            let mut degrees = Degrees::default();
            degrees[held.index()] = 1;
            layout.kinds().any(|kind| {
                layout
                    .group_ids()
                    .any(|group| self.weight(kind, group, &degrees) > 0.0)
            })
        })
    }

    /// The degrees in the kind `held` at which any weight of a member of `group` may change, from 0 up.
    fn levels(&self, held: KindId, group: GroupId) -> Vec<u16> {
        let mut levels = vec![0, 1];
        for kind in self.layout.kinds() {
            let factors = self.factors(kind, held, group).windows(2).zip(2..);
            levels.extend(
                factors
                    .filter(|(pair, _)| pair[0] != pair[1])
                    .map(|(_, degree)| degree),
            );
        }
        let most = self.kind(held).most[group.index()];
        if most.is_finite() {
            levels.push(most as u16);
        }
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// The most [`DegreeClass`]es that any group has.
    pub fn degree_class_count(&self) -> usize {
        let of_group = |group| {
            self.layout
                .kinds()
                .map(|held| self.levels(held, group).len())
                .product()
        };
        self.layout.group_ids().map(of_group).max().unwrap_or(1)
    }
}

/// The people of one group whose degrees give them the same weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DegreeClass(pub u16);

impl DegreeClass {
    /// Those with no partner at all. Every other class has some.
    pub const SINGLE: Self = Self(0);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A model's division of each group into [`DegreeClass`]es, and their weights.
///
/// With one kind and one factor there are three: the single, those with room for another partner, and those
/// at the most.
#[derive(Clone, Debug)]
pub struct DegreeClasses {
    /// How many each group has room for.
    pub count: usize,
    kinds: usize,
    /// By group, kind and degree: what that degree adds to the number of a person's class.
    parts: Vec<u16>,
    /// The greatest degree in `parts`, which also stands for those above it.
    deepest: usize,
    /// By group and then kind: each class whose weight for that kind is above 0, with the weight.
    open: Vec<Vec<(DegreeClass, f64)>>,
}

impl DegreeClasses {
    pub fn of(model: &Model) -> Self {
        let layout = &*model.layout;
        let by_kind = |group| {
            layout
                .kinds()
                .map(|held| model.levels(held, group))
                .collect()
        };
        let levels: Vec<Vec<Vec<u16>>> = layout.group_ids().map(by_kind).collect();
        let deepest = levels
            .iter()
            .flatten()
            .flatten()
            .copied()
            .max()
            .unwrap_or(1);
        let mut classes = Self {
            count: model.degree_class_count(),
            kinds: layout.kind_count(),
            parts: Vec::new(),
            deepest: deepest.into(),
            open: Vec::new(),
        };
        for (group, levels) in layout.group_ids().zip(&levels) {
            // The least degrees of each class, in the order of their numbers.
            let mut members = vec![Degrees::default()];
            for (held, levels) in levels.iter().enumerate() {
                let level_of = |degree| levels.partition_point(|&level| level <= degree) - 1;
                classes
                    .parts
                    .extend((0..=deepest).map(|degree| (level_of(degree) * members.len()) as u16));
                let earlier = std::mem::take(&mut members);
                for &level in levels {
                    members.extend(earlier.iter().copied().map(|mut degrees| {
                        degrees[held] = level;
                        degrees
                    }));
                }
            }
            for kind in layout.kinds() {
                let weights = members.iter().zip(0..).map(|(degrees, class)| {
                    (DegreeClass(class), model.weight(kind, group, degrees))
                });
                classes
                    .open
                    .push(weights.filter(|&(_, weight)| weight > 0.0).collect());
            }
        }
        classes
    }

    /// The two classes, single and paired, of a model in which nobody has two partners. They have no weights.
    pub fn monogamous(model: &Model) -> Self {
        let kinds = model.layout.kind_count();
        Self {
            count: 2,
            kinds,
            parts: [0, 1].repeat(model.layout.groups.len() * kinds),
            deepest: 1,
            open: Vec::new(),
        }
    }

    /// Whether everyone would be in the same class under `other`.
    pub fn divides_like(&self, other: &Self) -> bool {
        self.count == other.count && self.parts == other.parts
    }

    /// What a `degree` in one kind adds to the number of the class of a member of `group`.
    #[inline]
    pub fn part(&self, group: GroupId, kind: KindId, degree: u16) -> u16 {
        let list = group.index() * self.kinds + kind.index();
        self.parts[list * (self.deepest + 1) + usize::from(degree).min(self.deepest)]
    }

    pub fn class_of(&self, group: GroupId, degrees: &Degrees) -> DegreeClass {
        DegreeClass(
            (0..self.kinds)
                .map(|kind| self.part(group, KindId(kind as u8), degrees[kind]))
                .sum(),
        )
    }

    /// Each class of `group` that may take a partner of `kind`, with its weight.
    #[inline]
    pub fn open(&self, kind: KindId, group: GroupId) -> &[(DegreeClass, f64)] {
        &self.open[group.index() * self.kinds + kind.index()]
    }
}
