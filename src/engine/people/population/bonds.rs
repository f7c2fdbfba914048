//! The partnerships, threaded into a list for each person.
//!
//! The lists run both ways, so that a partnership leaves them without a search.

use std::hint::select_unpredictable;
use std::ops::{Index, IndexMut};

use super::PersonId;

/// A partnership's slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BondId(u32);

/// One partner's side of a partnership.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link(u32);

impl BondId {
    /// In the order of [`Bond::people`].
    pub(super) fn links(self) -> [Link; 2] {
        [Link(2 * self.0), Link(2 * self.0 + 1)]
    }
}

impl Link {
    /// Ends a list. The first slot is kept for it and may be written to, so that linking has no cases.
    pub const NONE: Self = Self(0);

    pub fn bond(self) -> BondId {
        BondId(self.0 / 2)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Bond {
    /// In the order in which they were joined.
    pub people: [PersonId; 2],
    /// Counted from the first roster of partnerships.
    pub roster: u32,
    pub place: u32,
}

/// A link's place in its person's list.
#[derive(Clone, Copy, Debug)]
struct Neighbours {
    next: Link,
    previous: Link,
}

#[derive(Clone, Debug)]
pub struct Bonds {
    slots: Vec<Bond>,
    /// By link.
    neighbours: Vec<Neighbours>,
    /// The head of a list of the empty slots.
    empty: Link,
}

impl Bonds {
    pub fn new() -> Self {
        let mut bonds = Self {
            slots: Vec::new(),
            neighbours: Vec::new(),
            empty: Link::NONE,
        };
        bonds.add_slot();
        bonds
    }

    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..]) + size_of_val(&self.neighbours[..])
    }

    /// The list that begins at `head`: the newest partnership, back to the oldest.
    pub fn list(&self, head: Link) -> impl Iterator<Item = Link> {
        let some = |link: Link| (link != Link::NONE).then_some(link);
        std::iter::successors(some(head), move |&link| some(self.after(link)))
    }

    #[inline]
    pub fn after(&self, link: Link) -> Link {
        self.neighbours[link.index()].next
    }

    /// The person on the other side.
    #[inline]
    pub fn across(&self, link: Link) -> PersonId {
        self[link.bond()].people[1 - link.index() % 2]
    }

    /// A slot for the caller to fill and to link.
    #[inline(always)]
    pub fn take_slot(&mut self) -> BondId {
        if self.empty == Link::NONE {
            return self.add_slot();
        }
        let bond = self.empty.bond();
        self.empty = self.after(self.empty);
        bond
    }

    #[inline(never)]
    fn add_slot(&mut self) -> BondId {
        let alone = Neighbours {
            next: Link::NONE,
            previous: Link::NONE,
        };
        self.neighbours.extend([alone; 2]);
        self.slots.push(Bond {
            people: [PersonId(0); 2],
            roster: 0,
            place: 0,
        });
        BondId(self.slots.len() as u32 - 1)
    }

    /// Once both of its links are out of their lists.
    #[inline(always)]
    pub fn free_slot(&mut self, bond: BondId) {
        let [link, _] = bond.links();
        self.neighbours[link.index()].next = self.empty;
        self.empty = link;
    }

    /// Puts a link at the head of a list.
    #[inline(always)]
    pub fn link(&mut self, link: Link, head: &mut Link) {
        let neighbours = &mut self.neighbours[..];
        let next = std::mem::replace(head, link);
        neighbours[link.index()] = Neighbours {
            next,
            previous: Link::NONE,
        };
        neighbours[next.index()].previous = link;
    }

    #[inline(always)]
    pub fn unlink(&mut self, link: Link, head: &mut Link) {
        let neighbours = &mut self.neighbours[..];
        let Neighbours { next, previous } = neighbours[link.index()];
        *head = select_unpredictable(previous == Link::NONE, next, *head);
        neighbours[previous.index()].next = next;
        neighbours[next.index()].previous = previous;
    }
}

impl Index<BondId> for Bonds {
    type Output = Bond;

    #[inline]
    fn index(&self, bond: BondId) -> &Bond {
        &self.slots[bond.0 as usize]
    }
}

impl IndexMut<BondId> for Bonds {
    #[inline]
    fn index_mut(&mut self, bond: BondId) -> &mut Bond {
        &mut self.slots[bond.0 as usize]
    }
}
