//! The numbering of the cells.
//!
//! Singles' cells come first, by group and then status. Pairs' follow, by couple of groups and then
//! by the two statuses.

use super::{Cell, GroupId, Layout, Occupants, Person};
use crate::model::status::Status;

impl Layout {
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

    /// Who a singles' cell counts.
    pub fn kind(&self, cell: Cell) -> Person {
        let k = self.status_count();
        Person {
            group: GroupId((cell.index() / k) as u8),
            status: Status((cell.index() % k) as u8),
        }
    }

    pub fn occupants(&self, cell: Cell) -> Occupants {
        let k = self.status_count();
        let person = |group, status: usize| Person {
            group,
            status: Status((status % k) as u8),
        };
        match cell.index().checked_sub(self.single_cells()) {
            None => Occupants::Single(self.kind(cell)),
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
