//! The degree distribution: how many people have no partner, one, two and so on.

use super::{Degrees, GroupId, KindId, Layout, Occupants, State};

/// The people of each group by their number of partners, of each kind and of all kinds together.
#[derive(Clone, Debug, PartialEq)]
pub struct DegreeCounts {
    /// By group: a list for all kinds together, and then one for each kind. Each runs from degree 0.
    lists: Vec<Vec<Vec<f64>>>,
}

impl DegreeCounts {
    pub fn empty(layout: &Layout) -> Self {
        Self {
            lists: vec![vec![Vec::new(); 1 + layout.kind_count()]; layout.groups.len()],
        }
    }

    /// The distribution in a state where nobody has two partners.
    pub fn of_monogamy(layout: &Layout, state: &State) -> Self {
        let mut counts = Self::empty(layout);
        for (cell, who) in layout.cells() {
            let mut degrees = Degrees::default();
            if let Occupants::Pair(..) = who {
                degrees[layout.kind_of(cell).index()] = 1;
            }
            for person in who.people() {
                counts.add(person.group, &degrees, state.counts[cell.index()]);
            }
        }
        counts
    }

    /// Counts so many more `people` of `group` with these `degrees`.
    pub fn add(&mut self, group: GroupId, degrees: &Degrees, people: f64) {
        let in_all = degrees.iter().sum();
        for (list, &degree) in self.lists[group.index()]
            .iter_mut()
            .zip([&in_all].into_iter().chain(degrees))
        {
            let degree = usize::from(degree);
            if list.len() <= degree {
                list.resize(degree + 1, 0.0);
            }
            list[degree] += people;
        }
    }

    /// The members of `groups` whose degree, in one kind or in all, is counted.
    pub fn people(
        &self,
        groups: &[GroupId],
        kind: Option<KindId>,
        is_counted: impl Fn(usize) -> bool,
    ) -> f64 {
        let list = kind.map_or(0, |kind| 1 + kind.index());
        let counts = groups
            .iter()
            .flat_map(|group| self.lists[group.index()][list].iter().enumerate());
        counts
            .filter(|&(degree, _)| is_counted(degree))
            .fold(0.0, |total, (_, people)| total + people)
    }
}
