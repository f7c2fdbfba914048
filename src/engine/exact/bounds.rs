//! Bounds on the flow of new pairs, good while each group's singles stay inside a box.

use super::ByGroup;
use super::tables::Couple;
use crate::model::{Amount, Interval, Mixer, Mixing};

#[derive(Clone, Debug)]
pub struct Bounds {
    /// The box: a range of singles for each group.
    pub ranges: ByGroup<Interval>,
    pub groups: usize,
    /// For each couple of the tables.
    pub flows: Vec<Interval>,
    over_box: Mixing<Interval>,
    at_point: Mixing<f64>,
    /// The box's half-width, in square roots of a group's singles.
    width: f64,
    /// The work spent since the last fit on candidates that a tighter box would have spared.
    wasted: usize,
    /// Whether the box is so loose that it pays to fit it again without waiting to leave it.
    pub is_wasteful: bool,
    /// The work of one fit.
    cost: usize,
}

impl Bounds {
    /// Allows for rounding, which differs between the bounds and the rates.
    const MARGIN: f64 = 1e-9;

    pub fn new(groups: usize, couples: usize) -> Self {
        let cost = 10 + groups + couples / 2;
        let (ranges, flows, (over_box, at_point)) =
            ([Interval::default(); 256], Vec::new(), Default::default());
        Self { ranges, groups, flows, over_box, at_point, width: 0.5, wasted: cost, is_wasteful: false, cost }
    }

    #[inline]
    pub fn waste(&mut self, work: usize) {
        self.wasted += work;
        self.is_wasteful = self.wasted > 8 * self.cost;
    }

    /// Centres the box on `singles`, and returns the work done.
    pub fn fit(&mut self, mixer: &Mixer, couples: &[Couple], singles: &ByGroup<f64>) -> usize {
        // Waste grows with the width, and fits get rarer with its square, so their sum is least
        // when the waste between fits is about twice the cost of one.
        let nudge = match self.wasted {
            _ if self.is_wasteful => 0.8,
            waste if waste > 2 * self.cost => 0.95,
            _ => 1.05,
        };
        (self.width, self.wasted, self.is_wasteful) = ((self.width * nudge).clamp(1e-7, 1e4), 0, false);
        for (range, &count) in self.ranges.iter_mut().zip(&singles[..self.groups]) {
            let reach = (self.width * (count + 64.0).sqrt()) as i64 as f64;
            *range = Interval { low: (count - reach).max(0.0), high: count + reach };
        }
        mixer.update(&mut self.over_box, &self.ranges);
        self.flows.clear();
        self.flows.extend(couples.iter().map(|couple| {
            let ([row, other], column) = (couple.groups.map(usize::from), couple.column.into());
            let open = self.ranges[row].high.least(self.ranges[other].high).is_present();
            widened(mixer.flow(&self.over_box, &self.ranges, row, column).scaled(open))
        }));
        self.cost
    }

    /// Whether `point`, which lies between a couple's bounds, is below its true flow.
    #[inline(never)]
    pub fn settles_below(&mut self, mixer: &Mixer, singles: &[f64], couple: &Couple, point: f64) -> bool {
        let (row, column) = (couple.groups[0].into(), couple.column.into());
        self.waste(2 + self.groups / 16);
        let random = mixer.random_flow(singles, row, column);
        let near = widened(mixer.factor(&self.over_box, row, column).scaled(random));
        if point < near.low || point >= near.high {
            return point < near.low;
        }
        self.waste(self.cost / 4);
        mixer.update(&mut self.at_point, singles);
        point < mixer.flow(&self.at_point, singles, row, column)
    }
}

fn widened(range: Interval) -> Interval {
    Interval { low: range.low * (1.0 - Bounds::MARGIN), high: range.high * (1.0 + Bounds::MARGIN) }
}
