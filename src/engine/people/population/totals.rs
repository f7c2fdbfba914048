//! How many of each group are in each degree class, and the weights that follow from that.

use super::Population;
use crate::model::{DegreeClass, GroupId, KindId};

/// The totals of one group.
#[derive(Clone, Copy, Debug, Default)]
pub struct GroupTotals {
    /// The group's members, less the partnerships that they hold. Under monogamy that is its singles.
    pub spare: i32,
    /// The members with two partners or more.
    pub concurrent: u32,
}

impl Population {
    /// The members of `group` in each [`DegreeClass`].
    #[inline]
    pub fn class_sizes(&self, group: GroupId) -> &[u32] {
        &self.class_sizes[group.index() * self.classes.count..][..self.classes.count]
    }

    #[inline]
    pub(super) fn class_size_mut(&mut self, group: GroupId, class: DegreeClass) -> &mut u32 {
        &mut self.class_sizes[group.index() * self.classes.count + class.index()]
    }

    /// The sum of the weights of a group's members, for one kind of partnership.
    #[inline]
    pub fn weight(&self, kind: KindId, group: GroupId) -> f64 {
        let sizes = self.class_sizes(group);
        let open = self.classes.open(kind, group).iter();
        open.fold(0.0, |total, &(class, weight)| {
            total + weight * f64::from(sizes[class.index()])
        })
    }
}
