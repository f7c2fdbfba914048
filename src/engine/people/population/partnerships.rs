//! The partnerships, threaded into a list for each person.
//!
//! The lists run both ways, so that a partnership leaves them without a search.

use std::hint::select_unpredictable;
use std::ops::{Index, IndexMut};

use super::PersonId;

/// A partnership's slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartnershipId(u32);

/// One partner's side of a partnership.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartnerLink(u32);

impl PartnershipId {
    /// The two links of this partnership, in the order of [`Partnership::people`].
    pub(super) fn links(self) -> [PartnerLink; 2] {
        [PartnerLink(2 * self.0), PartnerLink(2 * self.0 + 1)]
    }
}

impl PartnerLink {
    /// Marks the end of a list. The first slot is reserved for it and may be written to, so that
    /// linking needs no special cases.
    pub const NONE: Self = Self(0);

    pub fn partnership(self) -> PartnershipId {
        PartnershipId(self.0 / 2)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// One standing partnership, and where it is filed.
#[derive(Clone, Copy, Debug)]
pub struct Partnership {
    /// The partners, in the order in which they were joined.
    pub people: [PersonId; 2],
    /// The partnership's roster, counted from the first roster of partnerships.
    pub roster: u32,
    pub place: u32,
}

/// The links before and after one link, in its person's list of partnerships.
#[derive(Clone, Copy, Debug)]
struct Neighbours {
    next: PartnerLink,
    previous: PartnerLink,
}

/// All standing partnerships, with a doubly linked list of them for each person.
#[derive(Clone, Debug)]
pub struct Partnerships {
    slots: Vec<Partnership>,
    /// The neighbours of each [`PartnerLink`].
    neighbours: Vec<Neighbours>,
    /// The head of a list of the empty slots.
    empty: PartnerLink,
}

impl Partnerships {
    pub fn new() -> Self {
        let mut partnerships = Self {
            slots: Vec::new(),
            neighbours: Vec::new(),
            empty: PartnerLink::NONE,
        };
        partnerships.add_slot();
        partnerships
    }

    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..]) + size_of_val(&self.neighbours[..])
    }

    /// The list that begins at `head`: the newest partnership, back to the oldest.
    pub fn list(&self, head: PartnerLink) -> impl Iterator<Item = PartnerLink> {
        let some = |link: PartnerLink| (link != PartnerLink::NONE).then_some(link);
        std::iter::successors(some(head), move |&link| some(self.after(link)))
    }

    #[inline]
    pub fn after(&self, link: PartnerLink) -> PartnerLink {
        self.neighbours[link.index()].next
    }

    /// The person on the other side.
    #[inline]
    pub fn across(&self, link: PartnerLink) -> PersonId {
        self[link.partnership()].people[1 - link.index() % 2]
    }

    /// A slot for the caller to fill and to link.
    #[inline(always)]
    pub fn take_slot(&mut self) -> PartnershipId {
        if self.empty == PartnerLink::NONE {
            return self.add_slot();
        }
        let partnership = self.empty.partnership();
        self.empty = self.after(self.empty);
        partnership
    }

    #[inline(never)]
    fn add_slot(&mut self) -> PartnershipId {
        let alone = Neighbours {
            next: PartnerLink::NONE,
            previous: PartnerLink::NONE,
        };
        self.neighbours.extend([alone; 2]);
        self.slots.push(Partnership {
            people: [PersonId(0); 2],
            roster: 0,
            place: 0,
        });
        PartnershipId(self.slots.len() as u32 - 1)
    }

    /// Frees a partnership's slot. Both of its links must be out of their lists already.
    #[inline(always)]
    pub fn free_slot(&mut self, partnership: PartnershipId) {
        let [link, _] = partnership.links();
        self.neighbours[link.index()].next = self.empty;
        self.empty = link;
    }

    /// Puts a link at the head of a list.
    #[inline(always)]
    pub fn link(&mut self, link: PartnerLink, head: &mut PartnerLink) {
        let neighbours = &mut self.neighbours[..];
        let next = std::mem::replace(head, link);
        neighbours[link.index()] = Neighbours {
            next,
            previous: PartnerLink::NONE,
        };
        neighbours[next.index()].previous = link;
    }

    #[inline(always)]
    pub fn unlink(&mut self, link: PartnerLink, head: &mut PartnerLink) {
        let neighbours = &mut self.neighbours[..];
        let Neighbours { next, previous } = neighbours[link.index()];
        *head = select_unpredictable(previous == PartnerLink::NONE, next, *head);
        neighbours[previous.index()].next = next;
        neighbours[next.index()].previous = previous;
    }
}

impl Index<PartnershipId> for Partnerships {
    type Output = Partnership;

    #[inline]
    fn index(&self, partnership: PartnershipId) -> &Partnership {
        &self.slots[partnership.0 as usize]
    }
}

impl IndexMut<PartnershipId> for Partnerships {
    #[inline]
    fn index_mut(&mut self, partnership: PartnershipId) -> &mut Partnership {
        &mut self.slots[partnership.0 as usize]
    }
}
