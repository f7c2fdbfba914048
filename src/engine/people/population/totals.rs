//! Whether someone has a partner and room for another, and how many in a group do.

use std::hint::{cold_path, select_unpredictable};

/// Whether someone can take another partner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Availability {
    Single,
    /// With a partner, and room for another.
    Open,
    Full,
}

impl Availability {
    pub const ALL: [Self; 3] = [Self::Single, Self::Open, Self::Full];
}

/// The totals of one group.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct GroupTotals {
    /// The people with each [`Availability`].
    pub people: [u32; 3],
    /// The group's members, less the partnerships that they hold. Under monogamy that is its
    /// singles.
    pub spare: i32,
    /// The members with two partners or more.
    pub concurrent: u32,
    /// The number of partners at which someone is [`Availability::Full`].
    pub(super) most: u16,
}

impl GroupTotals {
    #[inline]
    pub fn people_who_are(&self, availability: Availability) -> u32 {
        self.people[availability as usize]
    }

    #[inline]
    pub(super) fn availability(&self, partners: u16) -> Availability {
        let paired = self.availability_when_paired(partners);
        select_unpredictable(partners == 0, Availability::Single, paired)
    }

    #[inline]
    pub(super) fn availability_when_paired(&self, partners: u16) -> Availability {
        if partners < self.most {
            return Availability::Open;
        }
        cold_path();
        Availability::Full
    }
}
