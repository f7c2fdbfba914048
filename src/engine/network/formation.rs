//! The flow of new partnerships between each couple of groups, bounded over a box of supplies.
//!
//! A group's *supply* is the number that the pairing law uses in place of its count of singles.

use std::ops::Range;

use crate::engine::exact::widened;
use crate::engine::people::{Availability, GroupTotals};
use crate::engine::tuning;
use crate::model::{GroupId, Interval, MarkovChain, MixingWorkspace, Model};

/// A box around each group's supply, and the bounds on each couple's flow within it.
#[derive(Clone, Debug, Default)]
pub struct FormationBounds {
    /// Each group's supply, as it was when last worked out.
    supplies: Vec<f64>,
    /// The box, by group.
    ranges: Vec<Interval>,
    /// The same box in terms of [`GroupTotals::spare`], whose whole numbers are quicker to test.
    spare_ranges: Vec<Range<i32>>,
    /// By couple of groups, row by row.
    pub flows: Vec<FlowBounds>,
    over_box: MixingWorkspace<Interval>,
    at_point: MixingWorkspace<f64>,
}

/// What is known of one couple's flow, anywhere in the box.
#[derive(Clone, Copy, Debug)]
pub struct FlowBounds {
    pub groups: [GroupId; 2],
    /// The bounds on the flow. They are 0 below the diagonal of a same-sex grid, where each couple
    /// would be counted twice.
    pub bounds: Interval,
    /// A candidate whose uniform draw is below this is a meeting, without the flow being worked out.
    pub accept_below: f64,
}

/// The sum of the weights of a group's members.
#[inline]
pub fn weight(totals: &GroupTotals, eagerness: f64) -> f64 {
    let [single, open] = [Availability::Single, Availability::Open]
        .map(|availability| f64::from(totals.people_who_are(availability)));
    single + eagerness * open
}

pub fn supply(model: &Model, group: usize, totals: &GroupTotals) -> f64 {
    if model.concurrency.keep_pairs {
        totals.spare.max(0).into()
    } else {
        weight(totals, model.concurrency.eagerness[group])
    }
}

/// The values of [`GroupTotals::spare`] that give a supply within `range`.
fn spare_range(range: &Interval) -> Range<i32> {
    let least = if range.low > 0.0 {
        range.low.ceil() as i32
    } else {
        i32::MIN
    };
    least..range.high as i32 + 1
}

impl FormationBounds {
    /// Whether every group's [`supply`] is still in the box.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "it follows every event")]
    pub fn holds(&self, model: &Model, group_totals: &[GroupTotals]) -> bool {
        if model.concurrency.keep_pairs {
            let mut groups = self.spare_ranges.iter().zip(group_totals);
            return groups.all(|(range, totals)| range.contains(&totals.spare));
        }
        let eagerness = &model.concurrency.eagerness;
        let weights = group_totals
            .iter()
            .zip(eagerness)
            .map(|(totals, &eagerness)| weight(totals, eagerness));
        let mut groups = self.ranges.iter().zip(weights);
        groups.all(|(range, weight)| range.low <= weight && weight <= range.high)
    }

    fn take_supplies(&mut self, model: &Model, group_totals: &[GroupTotals]) {
        self.supplies.clear();
        let groups = group_totals.iter().enumerate();
        self.supplies
            .extend(groups.map(|(group, totals)| supply(model, group, totals)));
    }

    /// Puts a new box around the present supplies.
    #[cold]
    pub fn fit(&mut self, chain: &MarkovChain, group_totals: &[GroupTotals]) {
        let layout = chain.layout();
        self.take_supplies(&chain.model, group_totals);
        self.ranges.clear();
        self.ranges.extend(self.supplies.iter().map(|&supply| {
            let reach = tuning::SUPPLY_ROOTS * supply.sqrt();
            Interval {
                low: (supply - reach).max(0.0),
                high: supply + reach,
            }
        }));
        self.spare_ranges.clear();
        self.spare_ranges
            .extend(self.ranges.iter().map(spare_range));
        chain.mixing_functions[0].update(&mut self.over_box, &self.ranges);
        self.flows.clear();
        for row in layout.rows() {
            for (column, other) in layout.columns().enumerate() {
                let flow = self.flow(chain, row, column, other);
                self.flows.push(flow);
            }
        }
    }

    /// The bounds for one couple. `other` is the index of the column's group among all groups.
    fn flow(&self, chain: &MarkovChain, row: usize, column: usize, other: usize) -> FlowBounds {
        let layout = chain.layout();
        let [ours, theirs] = [self.ranges[row], self.ranges[other]];
        let is_open = row <= other && ours.high * theirs.high > 0.0;
        let offers = || chain.mixing_functions[0].offers(&self.over_box, &self.ranges, row, column);
        let bounds = if is_open {
            widened(offers())
        } else {
            Interval::default()
        };
        let may_run_out = ours.low == 0.0 || theirs.low == 0.0;
        FlowBounds {
            groups: [layout.row_group(row), layout.column_group(column)],
            bounds,
            accept_below: if may_run_out { 0.0 } else { bounds.low },
        }
    }

    /// Whether a candidate that is not certain is a meeting: `point` must be below the true flow,
    /// and both groups must have a supply.
    #[inline(never)]
    pub fn admits(
        &mut self,
        chain: &MarkovChain,
        group_totals: &[GroupTotals],
        couple: usize,
        point: f64,
    ) -> bool {
        let FlowBounds { groups, bounds, .. } = self.flows[couple];
        if point >= bounds.high {
            return false;
        }
        self.take_supplies(&chain.model, group_totals);
        let is_out = |group: GroupId| self.supplies[group.index()] == 0.0;
        if groups.into_iter().any(is_out) {
            return false;
        } else if point < bounds.low {
            return true;
        }
        let columns = chain.layout().columns().len();
        let (row, column) = (couple / columns, couple % columns);
        chain.mixing_functions[0].update(&mut self.at_point, &self.supplies);
        let flow = chain.mixing_functions[0].offers(&self.at_point, &self.supplies, row, column);
        point < flow
    }
}
