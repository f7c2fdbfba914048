//! All that has happened to the people of a run, in order.
//!
//! It only grows, and its full pages are shared. So a checkpoint or a frame takes a copy cheaply.

use std::sync::Arc;

use crate::model::{Compartment, KindId, Route};

/// A person's number for the whole run, from 0 in order of entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PersonNumber(pub u32);

impl PersonNumber {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One thing that happened to a person.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PersonEvent {
    Entered(Compartment),
    /// Their group or status changed.
    Became(Compartment),
    /// The person with this number infected them. The next record is the [`Self::Became`] that says
    /// into which stage.
    InfectedBy(PersonNumber, Route),
    /// They began a partnership of the first kind. Any other kind is in the next record.
    Joined(PersonNumber),
    /// Their partnership with this person is now of this kind.
    PartnershipBecame(PersonNumber, KindId),
    Parted(PersonNumber),
    Left,
}

/// One entry of a history: when, to whom, and what.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HistoryRecord {
    pub time: f64,
    pub person: PersonNumber,
    pub event: PersonEvent,
}

/// The records of a run, in order of time.
#[derive(Clone, Debug, PartialEq)]
pub struct History {
    full_pages: Vec<Arc<[HistoryRecord]>>,
    last_page: Vec<HistoryRecord>,
    most: usize,
    /// The time from which nothing more was kept, if it reached its limit.
    pub cut_off: Option<f64>,
}

impl History {
    const PAGE: usize = 2048;

    /// An empty history that will keep at most so many records.
    pub fn new(most: usize) -> Self {
        Self {
            full_pages: Vec::new(),
            last_page: Vec::new(),
            most,
            cut_off: None,
        }
    }

    pub fn len(&self) -> usize {
        Self::PAGE * self.full_pages.len() + self.last_page.len()
    }

    pub(super) fn push(&mut self, record: HistoryRecord) {
        if self.len() >= self.most {
            self.cut_off.get_or_insert(record.time);
            return;
        }
        self.last_page.push(record);
        if self.last_page.len() == Self::PAGE {
            self.full_pages
                .push(std::mem::take(&mut self.last_page).into());
        }
    }

    /// The records after the first `skipped`.
    pub fn since(&self, skipped: usize) -> impl Iterator<Item = &HistoryRecord> {
        let pages = self
            .full_pages
            .iter()
            .map(|page| &page[..])
            .chain([&self.last_page[..]]);
        pages
            .skip(skipped / Self::PAGE)
            .flatten()
            .skip(skipped % Self::PAGE)
    }

    /// The memory that a copy does not share.
    pub fn own_bytes(&self) -> usize {
        16 * self.full_pages.len() + size_of::<HistoryRecord>() * self.last_page.len()
    }
}
