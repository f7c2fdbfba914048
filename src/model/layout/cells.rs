//! The numbering of the cells.
//!
//! Singles' cells come first, by group and then status. Pairs' follow, by couple of groups and then
//! by the two statuses.

use super::{Cell, Compartment, GroupId, Layout, Occupants};
use crate::model::status::Status;

/// What one partner adds to the number of a pair's cell, counted from the first cell of pairs.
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
        self.single_cells() + self.couples() * self.status_count().pow(2)
    }

    pub fn single(&self, person: Compartment) -> Cell {
        Cell((person.group.index() * self.status_count() + person.status.index()) as u32)
    }

    /// The cell of a pair, given in either order.
    pub fn pair(&self, a: Compartment, b: Compartment) -> Cell {
        let number = self.pair_parts(a.min(b)).as_lesser + self.pair_parts(a.max(b)).as_greater;
        Cell(self.single_cells() as u32 + number)
    }

    pub fn pair_parts(&self, person: Compartment) -> PairParts {
        let k = self.status_count();
        let row = person.group.index();
        // A group that has no column is never the greater.
        let column = person.group.index().saturating_sub(self.columns.start);
        PairParts {
            as_lesser: ((row * self.columns.len() * k + person.status.index()) * k) as u32,
            as_greater: (column * k * k + person.status.index()) as u32,
        }
    }

    /// Who a singles' cell counts.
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
                let couple = at / (k * k);
                let row = self.row_group(couple / self.columns.len());
                let column = self.column_group(couple % self.columns.len());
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
