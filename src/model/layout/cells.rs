//! The numbering of the cells.
//!
//! Singles' cells come first, by group and then status. Pairs' follow, by kind of partnership,
//! then by couple of groups, and then by the two statuses. So a further kind adds cells at the end, and
//! leaves the numbers of the first kind's alone.

use super::{Cell, Compartment, GroupId, KindId, Layout, Occupants};
use crate::model::status::Status;

/// What one partner adds to the number of a pair's cell, counted from the first cell of its kind.
/// The two partners' parts sum to that number, so a lookup needs no multiplication.
#[derive(Clone, Copy, Debug)]
pub struct PairParts {
    pub as_lesser: u32,
    pub as_greater: u32,
}

impl Layout {
    pub fn single_cells(&self) -> usize {
        self.groups.len() * self.status_count()
    }

    pub fn cell_count(&self) -> usize {
        self.single_cells() + self.kind_count() * self.cells_per_kind()
    }

    /// The cells of pairs that each kind of partnership has.
    pub fn cells_per_kind(&self) -> usize {
        self.couples() * self.status_count().pow(2)
    }

    /// The kind of partnership that a pairs' cell counts.
    pub fn kind_of(&self, cell: Cell) -> KindId {
        KindId(((cell.index() - self.single_cells()) / self.cells_per_kind()) as u8)
    }

    pub fn single(&self, person: Compartment) -> Cell {
        Cell((person.group.index() * self.status_count() + person.status.index()) as u32)
    }

    /// The cell of a pair, given in either order.
    pub fn pair(&self, kind: KindId, a: Compartment, b: Compartment) -> Cell {
        let number = self.pair_parts(a.min(b)).as_lesser + self.pair_parts(a.max(b)).as_greater;
        Cell((self.single_cells() + kind.index() * self.cells_per_kind()) as u32 + number)
    }

    pub fn pair_parts(&self, person: Compartment) -> PairParts {
        let k = self.status_count();
        let row = person.group.index();
        // A group that is only a row is never the greater partner, so its `as_greater` is unused.
        let column = person.group.index().saturating_sub(self.columns.start);
        PairParts {
            as_lesser: ((row * self.columns.len() * k + person.status.index()) * k) as u32,
            as_greater: (column * k * k + person.status.index()) as u32,
        }
    }

    /// The compartment whose singles `cell` counts.
    pub fn compartment(&self, cell: Cell) -> Compartment {
        let k = self.status_count();
        Compartment {
            group: GroupId((cell.index() / k) as u8),
            status: Status((cell.index() % k) as u8),
        }
    }

    pub fn occupants(&self, cell: Cell) -> Occupants {
        let k = self.status_count();
        let person = |group, status: usize| Compartment {
            group,
            status: Status((status % k) as u8),
        };
        match cell.index().checked_sub(self.single_cells()) {
            None => Occupants::Single(self.compartment(cell)),
            Some(at) => {
                let couple = at / (k * k) % self.couples();
                let row = self.row_group(couple / self.columns.len());
                let column = self.column_group(couple % self.columns.len());
                Occupants::Pair(person(row, at / k), person(column, at))
            }
        }
    }

    /// Every cell that can be occupied. A same-sex pair has two cells, of which only the one with
    /// the lesser partner first is used.
    pub fn cells(&self) -> impl Iterator<Item = (Cell, Occupants)> {
        (0..self.cell_count() as u32)
            .map(|index| (Cell(index), self.occupants(Cell(index))))
            .filter(|(_, who)| !matches!(who, Occupants::Pair(first, second) if first > second))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Group, Sex};

    #[test]
    fn a_second_kind_of_partnership_leaves_the_first_kinds_cells_alone() {
        let group = |sex| Group {
            name: String::new(),
            sex,
            never_pairs: false,
            replace: false,
        };
        let one = Layout::new(
            [Sex::Male, Sex::Male, Sex::Female].map(group).into(),
            Vec::new(),
            false,
        );
        let two = Layout {
            kind_names: vec!["a".into(), "b".into()],
            ..one.clone()
        };
        assert!(one.cells().eq(two.cells().take(one.cell_count())));
        assert_eq!(two.cell_count(), 6 + 2 * 8);
        for (cell, who) in two.cells() {
            if let Occupants::Pair(a, b) = who {
                assert_eq!(two.pair(two.kind_of(cell), b, a), cell);
            }
        }
    }
}
