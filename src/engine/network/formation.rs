//! The flow of new partnerships of each kind between each couple of groups, bounded over a box of supplies.
//!
//! A group's *supply* is the number that a kind's pairing law uses in place of its count of singles. Lists
//! of supplies run over the kinds, and then the groups.

use std::ops::Range;

use crate::engine::exact::widened;
use crate::engine::people::Population;
use crate::engine::tuning;
use crate::model::{GroupId, Interval, KindId, MixingFunction, MixingWorkspace, Model};

/// A box around each supply, and the bounds on each flow within it.
#[derive(Clone, Debug, Default)]
pub struct FormationBounds {
    /// The box. Each range has the kind and the group that it is for.
    ranges: Vec<(KindId, GroupId, Interval)>,
    /// Under `keep_pairs`, the same box in terms of each group's spare people, whose whole numbers are quicker
    /// to test.
    spare_ranges: Vec<Range<i32>>,
    /// By kind, and then by couple of groups, row by row.
    pub flows: Vec<FlowBounds>,
    /// One kind's supplies, or their ranges, as they were when last needed.
    supplies: Vec<f64>,
    supply_ranges: Vec<Interval>,
    over_box: MixingWorkspace<Interval>,
    /// By kind.
    at_point: Vec<MixingWorkspace<f64>>,
}

/// What is known of one flow, anywhere in the box.
#[derive(Clone, Copy, Debug)]
pub struct FlowBounds {
    pub kind: KindId,
    pub groups: [GroupId; 2],
    /// The bounds on the flow. They are 0 below the diagonal of a same-sex grid, where each couple would be
    /// counted twice.
    pub bounds: Interval,
    /// A candidate whose uniform draw is below this is a meeting, without the flow being worked out.
    pub accept_below: f64,
}

pub fn supply(model: &Model, population: &Population, kind: KindId, group: GroupId) -> f64 {
    if model.concurrency.keep_pairs {
        population.group_totals[group.index()].spare.max(0).into()
    } else {
        population.weight(kind, group)
    }
}

/// The numbers of spare people that give a supply within `range`.
fn spare_range(range: &Interval) -> Range<i32> {
    let least = if range.low > 0.0 {
        range.low.ceil() as i32
    } else {
        i32::MIN
    };
    least..range.high as i32 + 1
}

impl FormationBounds {
    /// Whether every [`supply`] is still in the box.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "it follows every event")]
    pub fn holds(&self, model: &Model, population: &Population) -> bool {
        if model.concurrency.keep_pairs {
            let mut groups = self.spare_ranges.iter().zip(&population.group_totals);
            return groups.all(|(range, totals)| range.contains(&totals.spare));
        }
        self.ranges.iter().all(|&(kind, group, range)| {
            (range.low..=range.high).contains(&population.weight(kind, group))
        })
    }

    /// Puts a new box around the present supplies. `functions` has the mixing function of each kind.
    #[cold]
    pub fn fit(&mut self, model: &Model, functions: &[MixingFunction], population: &Population) {
        let layout = &*model.layout;
        self.at_point
            .resize_with(layout.kind_count(), MixingWorkspace::default);
        self.ranges.clear();
        self.flows.clear();
        for (kind, function) in layout.kinds().zip(functions) {
            self.supply_ranges.clear();
            for group in layout.group_ids() {
                let supply = supply(model, population, kind, group);
                let reach = tuning::SUPPLY_ROOTS * supply.sqrt();
                let range = Interval {
                    low: (supply - reach).max(0.0),
                    high: supply + reach,
                };
                self.supply_ranges.push(range);
                self.ranges.push((kind, group, range));
            }
            function.update(&mut self.over_box, &self.supply_ranges);
            for row in layout.rows() {
                for column in 0..layout.columns().len() {
                    let groups = [layout.row_group(row), layout.column_group(column)];
                    self.flows.push(self.flow(function, kind, groups, column));
                }
            }
        }
        self.spare_ranges.clear();
        self.spare_ranges
            .extend(self.supply_ranges.iter().map(spare_range));
    }

    /// The bounds for one couple of groups, of which the second has this `column`.
    fn flow(
        &self,
        function: &MixingFunction,
        kind: KindId,
        groups: [GroupId; 2],
        column: usize,
    ) -> FlowBounds {
        let [ours, theirs] = groups.map(|group| self.supply_ranges[group.index()]);
        let is_open = groups[0] <= groups[1] && ours.high * theirs.high > 0.0;
        let offers = || {
            function.offers(
                &self.over_box,
                &self.supply_ranges,
                groups[0].index(),
                column,
            )
        };
        let bounds = if is_open {
            widened(offers())
        } else {
            Interval::default()
        };
        let may_run_out = ours.low == 0.0 || theirs.low == 0.0;
        FlowBounds {
            kind,
            groups,
            bounds,
            accept_below: if may_run_out { 0.0 } else { bounds.low },
        }
    }

    /// Whether a candidate that is not certain is a meeting: `point` must be below the true flow, and both groups
    /// must have a supply. `function` is the mixing function of the flow's kind.
    #[inline(never)]
    pub fn admits(
        &mut self,
        model: &Model,
        function: &MixingFunction,
        population: &Population,
        flow: FlowBounds,
        point: f64,
    ) -> bool {
        let FlowBounds {
            kind,
            groups,
            bounds,
            ..
        } = flow;
        self.supplies.clear();
        self.supplies.extend(
            model
                .layout
                .group_ids()
                .map(|group| supply(model, population, kind, group)),
        );
        if groups
            .iter()
            .any(|group| self.supplies[group.index()] == 0.0)
        {
            return false;
        } else if point < bounds.low {
            return true;
        }
        let column = groups[1].index() - model.layout.columns().start;
        let at_point = &mut self.at_point[kind.index()];
        function.update(at_point, &self.supplies);
        point < function.offers(at_point, &self.supplies, groups[0].index(), column)
    }
}
