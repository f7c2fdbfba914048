//! Bounds on the flow of new pairs, good while each group's singles stay inside a box.

use super::ByGroup;
use super::tables::GroupCouple;
use super::width::{BoxWidth, widened};
use crate::engine::tuning;
use crate::model::{Amount, GroupId, Interval, Layout, MixingFunction, MixingWorkspace};

/// A box around the singles of each group, and the bounds on each couple's flow within it.
#[derive(Clone, Debug)]
pub struct PairingBounds {
    /// The box: a range of singles for each group.
    pub ranges: ByGroup<Interval>,
    pub groups: usize,
    /// The bounds on the flow of each of [`JumpTables::couples`](super::JumpTables::couples).
    pub flows: Vec<Interval>,
    /// By kind of partnership, as is `at_point`.
    over_box: Vec<MixingWorkspace<Interval>>,
    at_point: Vec<MixingWorkspace<f64>>,
    pub width: BoxWidth,
}

impl PairingBounds {
    pub fn new(layout: &Layout, couples: usize) -> Self {
        let groups = layout.groups.len();
        Self {
            ranges: [Interval::default(); 256],
            groups,
            flows: Vec::new(),
            over_box: vec![MixingWorkspace::default(); layout.kind_count()],
            at_point: vec![MixingWorkspace::default(); layout.kind_count()],
            width: BoxWidth::new(
                tuning::FIT_WORK + groups + couples / tuning::COUPLES_PER_FIT_WORK,
            ),
        }
    }

    /// Centres the box on `singles`, and returns the work done.
    pub fn fit(
        &mut self,
        mixing_functions: &[MixingFunction],
        couples: &[GroupCouple],
        singles: &ByGroup<f64>,
    ) -> usize {
        self.width.retune();
        for (range, &count) in self.ranges.iter_mut().zip(&singles[..self.groups]) {
            *range = self
                .width
                .around(count, (count + tuning::SINGLES_PADDING).sqrt());
        }
        for (function, over_box) in mixing_functions.iter().zip(&mut self.over_box) {
            function.update(over_box, &self.ranges);
        }
        self.flows.clear();
        self.flows.extend(couples.iter().map(|couple| {
            let [row, other] = couple.groups.map(GroupId::index);
            let column = couple.column.into();
            let open = self.ranges[row]
                .high
                .least(self.ranges[other].high)
                .is_present();
            let kind = couple.kind.index();
            widened(
                mixing_functions[kind]
                    .flow(&self.over_box[kind], &self.ranges, row, column)
                    .scaled(open),
            )
        }));
        self.width.cost
    }

    /// Whether `point`, which lies between a couple's bounds, is below its true flow. It tries
    /// tighter bounds first, since the true flow costs more. It is given the functions that the box was fitted
    /// with, and those of the present time.
    #[inline(never)]
    pub fn settles_below(
        &mut self,
        [bounding, present]: [&[MixingFunction]; 2],
        singles: &[f64],
        couple: GroupCouple,
        point: f64,
    ) -> bool {
        let kind = couple.kind.index();
        let mixing_function = &present[kind];
        let row = couple.groups[0].index();
        let column = couple.column.into();
        self.width
            .waste(tuning::SETTLE_WORK + self.groups / tuning::GROUPS_PER_SETTLE_WORK);
        let random = mixing_function.random_flow(singles, row, column);
        let near = widened(
            bounding[kind]
                .factor(&self.over_box[kind], row, column)
                .scaled(random),
        );
        if point < near.low || point >= near.high {
            return point < near.low;
        }
        self.width.waste(self.width.cost / tuning::FLOWS_PER_FIT);
        mixing_function.update(&mut self.at_point[kind], singles);
        point < mixing_function.flow(&self.at_point[kind], singles, row, column)
    }
}
