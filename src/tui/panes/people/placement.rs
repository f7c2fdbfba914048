//! Where each person is drawn. Men fill a bank of rows at the top and women one at the bottom, with
//! a block for each group and room between for lines. With one sex, or same-sex pairs, each group
//! is split between the banks.
//!
//! A person's *seat* is their lasting number within their group. Its place depends only on the
//! pane's size and the group's size, so people stay put. Seats are given places in a scattered
//! order, so that if only the first places are shown, they are a fair sample.

use crate::model::{GroupId, Layout, Sex};
use crate::tui::state::Cursor;

/// The most of the pane's rows that the banks may take, when spaced out and when packed.
const SPACED_SHARE: f64 = 0.55;
const PACKED_SHARE: f64 = 0.7;

/// One group's part of one bank.
#[derive(Clone, Debug)]
pub struct GroupBlock {
    pub group: GroupId,
    /// The bank that the block is in: 0 at the top, 1 at the bottom.
    pub bank: usize,
    pub left: usize,
    pub columns: usize,
    /// How many seats the group is laid out for.
    capacity: usize,
    /// The block shows `shown` seats of the scattered order, starting with this one.
    first_turn: usize,
    shown: usize,
}

/// The blocks of all groups, fitted to a pane.
#[derive(Clone, Debug)]
pub struct PeopleLayout {
    pub blocks: Vec<GroupBlock>,
    /// The columns from one seat to the next.
    pub pitch: usize,
    /// The height of each bank.
    pub rows: [usize; 2],
    /// The share of people who are shown.
    pub share: f64,
    height: usize,
}

/// How many seats to lay a group out for: its first size and 1% more, growing by a quarter each
/// time that it is outgrown.
fn capacity(first_size: usize, seats: usize) -> usize {
    let mut capacity = first_size + first_size / 100;
    while capacity < seats {
        capacity += capacity / 4 + 1;
    }
    capacity
}

/// A step of about 0.618 of `capacity` that shares no factor with it, so that it visits every seat
/// once.
fn stride(capacity: usize) -> usize {
    let is_coprime = |mut a: usize, mut b: usize| {
        while b > 0 {
            let remainder = a % b;
            a = b;
            b = remainder;
        }
        a == 1
    };
    (capacity * 618 / 1000..capacity)
        .find(|&step| is_coprime(step, capacity))
        .unwrap_or(1)
}

impl PeopleLayout {
    /// Fits the groups to a pane. `sizes` has each group's size at the start, and its number of
    /// seats now. A row at the top and one at the bottom are left for labels.
    pub fn new(layout: &Layout, sizes: &[[usize; 2]], [height, width]: [usize; 2]) -> Self {
        let capacities: Vec<usize> = sizes
            .iter()
            .map(|&[first, now]| capacity(first, now))
            .collect();
        let room = height.saturating_sub(2) as f64;
        let fits = |seating: &Self, share: f64| {
            seating.rows.iter().sum::<usize>() as f64 <= (share * room).max(2.0)
        };
        for pitch in [4, 3, 2] {
            let seating = Self::with(layout, &capacities, pitch, 1.0, [height, width]);
            if fits(&seating, SPACED_SHARE) {
                return seating;
            }
        }
        let people: usize = capacities.iter().sum();
        let mut one_in = (people as f64 / (room * width as f64).max(1.0))
            .floor()
            .max(1.0);
        loop {
            let seating = Self::with(layout, &capacities, 1, 1.0 / one_in, [height, width]);
            if fits(&seating, PACKED_SHARE) || one_in > people as f64 {
                return seating;
            }
            one_in = (one_in * 1.1).ceil();
        }
    }

    fn with(
        layout: &Layout,
        capacities: &[usize],
        pitch: usize,
        share: f64,
        [height, width]: [usize; 2],
    ) -> Self {
        let is_split = layout.same_sex
            || layout
                .groups
                .iter()
                .all(|group| group.sex == layout.groups[0].sex);
        let mut blocks = Vec::new();
        let mut rows = [0; 2];
        for (bank, sex) in [Sex::Male, Sex::Female].into_iter().enumerate() {
            let mut own = Vec::new();
            for group in layout
                .group_ids()
                .filter(|group| is_split || layout.groups[group.index()].sex == sex)
            {
                let capacity = capacities[group.index()];
                let sampled = (capacity as f64 * share).ceil() as usize;
                let (first_turn, shown) = match (is_split, bank) {
                    (false, _) => (0, sampled),
                    (true, 0) => (0, sampled.div_ceil(2)),
                    (true, _) => (sampled.div_ceil(2), sampled / 2),
                };
                own.extend((shown > 0).then_some(GroupBlock {
                    group,
                    bank,
                    left: 0,
                    columns: 0,
                    capacity,
                    first_turn,
                    shown,
                }));
            }
            rows[bank] = spread(&mut own, pitch, width);
            blocks.append(&mut own);
        }
        Self {
            blocks,
            pitch,
            rows,
            share,
            height,
        }
    }

    /// Each seat of a block that is shown, with its row and column in the pane.
    pub fn places(&self, block: &GroupBlock) -> impl Iterator<Item = (usize, Cursor)> {
        let step = stride(block.capacity);
        (0..block.shown).map(move |place| {
            let depth = place / block.columns;
            // Rows are staggered, so that a line from a far one passes between those of a near one.
            let column = block.left + place % block.columns * self.pitch + depth % self.pitch;
            let from_edge = self.rows[block.bank] - depth;
            let row = if block.bank == 0 {
                from_edge
            } else {
                self.height.saturating_sub(from_edge + 1)
            };
            (
                (block.first_turn + place) * step % block.capacity,
                [row, column],
            )
        })
    }
}

/// Lays a bank's blocks side by side and centred, in as few rows as fit the width. Returns that
/// number of rows.
fn spread(blocks: &mut [GroupBlock], pitch: usize, width: usize) -> usize {
    let gap = if 6 * blocks.len() < width {
        1 + usize::from(pitch > 1)
    } else {
        0
    };
    let used = |rows: usize| {
        blocks
            .iter()
            .map(|block| block.shown.div_ceil(rows) * pitch + gap)
            .sum::<usize>()
            .saturating_sub(gap)
    };
    let largest = blocks.iter().map(|block| block.shown).max().unwrap_or(0);
    let fewest = (blocks
        .iter()
        .map(|block| block.shown * pitch)
        .sum::<usize>()
        / width.max(1))
    .max(1);
    let rows = (fewest..largest)
        .find(|&rows| used(rows) <= width)
        .unwrap_or(largest);
    let mut left = if rows == 0 {
        0
    } else {
        width.saturating_sub(used(rows)) / 2
    };
    for block in blocks {
        block.left = left;
        block.columns = block.shown.div_ceil(rows);
        left += block.columns * pitch + gap;
    }
    rows
}
