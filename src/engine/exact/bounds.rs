//! Bounds on the flow of new pairs, good while each group's singles stay inside a box.

use crate::model::{Amount, Interval, Mixer, Mixing};

#[derive(Clone, Debug, Default)]
pub struct Bounds {
    /// The box: a range of singles for each group.
    pub ranges: Vec<Interval>,
    /// For each couple of the tables.
    pub flows: Vec<Interval>,
    over_box: Mixing<Interval>,
    at_point: Mixing<f64>,
    /// The box's half-width, in square roots of a group's singles.
    width: f64,
    /// The work spent since the last fit on candidates that a tighter box would have spared.
    pub waste: usize,
    /// The work of one fit.
    cost: usize,
}

impl Bounds {
    /// Allows for rounding, which differs between the bounds and the rates.
    const MARGIN: f64 = 1e-9;

    pub fn new(groups: usize, couples: usize) -> Self {
        let cost = 10 + groups + couples / 2;
        Self { width: 0.5, cost, waste: cost, ..Self::default() }
    }

    /// Whether the box is so loose that it pays to fit it again without waiting to leave it.
    #[inline]
    pub fn is_wasteful(&self) -> bool {
        self.waste > 8 * self.cost
    }

    /// Centres the box on `singles`, and returns the work done.
    pub fn fit(&mut self, mixer: &Mixer, couples: &[[u16; 2]], singles: &[f64]) -> usize {
        // Waste grows with the width, and fits get rarer with its square, so their sum is least
        // when the waste between fits is about twice the cost of one.
        let nudge = match self.waste {
            _ if self.is_wasteful() => 0.8,
            waste if waste > 2 * self.cost => 0.95,
            _ => 1.05,
        };
        (self.width, self.waste) = ((self.width * nudge).clamp(1e-7, 1e4), 0);
        self.ranges.clear();
        self.ranges.extend(singles.iter().map(|&count| {
            let reach = (self.width * (count + 64.0).sqrt()) as i64 as f64;
            Interval { low: (count - reach).max(0.0), high: count + reach }
        }));
        mixer.update(&mut self.over_box, &self.ranges);
        self.flows.clear();
        self.flows.extend(couples.iter().map(|&[row, column]| {
            let (row, column) = (usize::from(row), usize::from(column));
            let open = self.ranges[row].high.least(self.ranges[mixer.column_group(column)].high).is_present();
            widened(mixer.flow(&self.over_box, &self.ranges, row, column).scaled(open))
        }));
        self.cost
    }

    /// Whether `point`, which lies between a couple's bounds, is below its true flow.
    #[inline(never)]
    pub fn settles_below(
        &mut self,
        mixer: &Mixer,
        singles: &[f64],
        row: usize,
        column: usize,
        point: f64,
    ) -> bool {
        self.waste += 2 + singles.len() / 16;
        let random = mixer.random_flow(singles, row, column);
        let near = widened(mixer.factor(&self.over_box, row, column).scaled(random));
        if point < near.low || point >= near.high {
            return point < near.low;
        }
        self.waste += self.cost / 4;
        mixer.update(&mut self.at_point, singles);
        point < mixer.flow(&self.at_point, singles, row, column)
    }
}

fn widened(range: Interval) -> Interval {
    Interval { low: range.low * (1.0 - Bounds::MARGIN), high: range.high * (1.0 + Bounds::MARGIN) }
}
