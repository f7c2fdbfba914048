//! The flow of new partnerships between each couple of groups, bounded over a box of supplies.
//!
//! A group's *supply* is the T that the pairing law sees in place of its singles.

use crate::engine::exact::widened;
use crate::engine::people::Muster;
use crate::engine::tuning;
use crate::model::{Chain, GroupId, Interval, Mixing, Model};

#[derive(Clone, Debug, Default)]
pub struct Market {
    supplies: Vec<f64>,
    ranges: Vec<Interval>,
    /// By couple of groups, row by row; 0 below the diagonal of a same-sex grid.
    pub flows: Vec<Interval>,
    over_box: Mixing<Interval>,
    at_point: Mixing<f64>,
}

/// The sum of the weights of a group's members.
#[inline]
pub fn weight(model: &Model, group: usize, muster: &Muster) -> f64 {
    f64::from(muster.people[0]) + model.concurrency.eagerness[group] * f64::from(muster.people[1])
}

#[inline]
pub fn supply(model: &Model, group: usize, muster: &Muster) -> f64 {
    if model.concurrency.keep_pairs {
        muster
            .people
            .iter()
            .sum::<u32>()
            .saturating_sub(muster.held)
            .into()
    } else {
        weight(model, group, muster)
    }
}

impl Market {
    /// Takes the present supplies. Returns whether they have left the box.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "it follows every event")]
    pub fn review(&mut self, model: &Model, musters: &[Muster]) -> bool {
        self.supplies.resize(musters.len(), 0.0);
        let mut outside = self.ranges.is_empty();
        for (group, muster) in musters.iter().enumerate() {
            let supply = supply(model, group, muster);
            self.supplies[group] = supply;
            outside |= self
                .ranges
                .get(group)
                .is_some_and(|range| supply < range.low || supply > range.high);
        }
        outside
    }

    #[cold]
    pub fn fit(&mut self, chain: &Chain) {
        let layout = chain.layout();
        self.ranges.clear();
        self.ranges.extend(self.supplies.iter().map(|&supply| {
            let reach = tuning::SUPPLY_ROOTS * supply.sqrt();
            Interval {
                low: (supply - reach).max(0.0),
                high: supply + reach,
            }
        }));
        chain.mixer.update(&mut self.over_box, &self.ranges);
        self.flows.clear();
        for row in layout.rows() {
            for (column, other) in layout.columns().enumerate() {
                let is_open = row <= other && self.ranges[row].high * self.ranges[other].high > 0.0;
                let flow = || {
                    widened(
                        chain
                            .mixer
                            .offers(&self.over_box, &self.ranges, row, column),
                    )
                };
                self.flows
                    .push(if is_open { flow() } else { Interval::default() });
            }
        }
    }

    /// The couple's groups, if `point` is below its true flow and both have a supply.
    #[inline]
    pub fn admits(&mut self, chain: &Chain, couple: usize, point: f64) -> Option<[GroupId; 2]> {
        let layout = chain.layout();
        let bounds = self.flows[couple];
        let row = couple / layout.columns().len();
        let column = couple % layout.columns().len();
        let groups = [layout.row_group(row), layout.column_group(column)];
        if point >= bounds.high
            || groups
                .iter()
                .any(|group| self.supplies[group.index()] == 0.0)
        {
            return None;
        } else if point < bounds.low {
            return Some(groups);
        }
        chain.mixer.update(&mut self.at_point, &self.supplies);
        (point
            < chain
                .mixer
                .offers(&self.at_point, &self.supplies, row, column))
        .then_some(groups)
    }
}
