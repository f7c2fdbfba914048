//! Whether someone has a partner and room for another, and how many in a group do.

use std::hint::{cold_path, select_unpredictable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Single,
    /// With a partner, and room for another.
    Open,
    Full,
}

impl Standing {
    pub const ALL: [Self; 3] = [Self::Single, Self::Open, Self::Full];
}

/// The totals of one group.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Muster {
    /// By [`Standing`].
    pub people: [u32; 3],
    /// Its members, less the partnerships that they hold. Without overlaps, that is its singles.
    pub spare: i32,
    /// Those with two partners or more.
    pub concurrent: u32,
    /// The partners at which someone is [`Standing::Full`].
    pub(super) most: u16,
}

impl Muster {
    #[inline]
    pub(super) fn standing(&self, partners: u16) -> Standing {
        let paired = self.standing_when_paired(partners);
        select_unpredictable(partners == 0, Standing::Single, paired)
    }

    #[inline]
    pub(super) fn standing_when_paired(&self, partners: u16) -> Standing {
        if partners < self.most {
            return Standing::Open;
        }
        cold_path();
        Standing::Full
    }
}
