//! An axis with round ticks.

use std::ops::RangeInclusive;

use crate::text::{compact, exact, round_to};

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    let is_enough = |step: &f64| step * power >= least * (1.0 - 1e-9);
    power * [1.0, 2.0, 5.0].into_iter().find(is_enough).unwrap_or(10.0)
}

/// An axis laid along a terminal's rows or columns. Its ends are at the middles of two cells that
/// are `cells` apart.
#[derive(Clone, Debug)]
pub struct CellAxis {
    pub axis: ChartAxis,
    pub cells: u16,
    /// Each tick's value and label.
    pub ticks: Vec<(f64, String)>,
}

impl CellAxis {
    /// How many cells from the low end `value` lies. A value off the axis is put at its end.
    pub fn offset(&self, value: f64) -> f64 {
        if value <= self.axis.low {
            return 0.0;
        }
        self.axis.share(value).min(1.0) * f64::from(self.cells)
    }

    /// The cell that holds `value`, counted from the low end.
    pub fn cell(&self, value: f64) -> u16 {
        // Ticks that lie between two cells must all round the same way.
        (self.offset(value) + 1e-6).round() as u16
    }

    /// The inverse of [`Self::offset`].
    pub fn value(&self, offset: f64) -> f64 {
        self.axis.value(offset / f64::from(self.cells))
    }
}

/// The range of one axis of a chart, linear or logarithmic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChartAxis {
    pub low: f64,
    pub high: f64,
    logarithmic: bool,
}

impl ChartAxis {
    /// The shortest axis that covers the finite `values`. It is logarithmic only if all are
    /// positive.
    pub fn covering(values: impl Iterator<Item = f64>, logarithmic: bool) -> Self {
        let finite = values
            .filter(|value| value.is_finite())
            .map(|value| (value, value));
        let (low, high) = finite
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0.0, 1.0));
        let high = if high - low > 1e-9 * low.abs() + 1e-200 {
            high
        } else {
            low + low.abs().max(1.0)
        };
        Self {
            low,
            high,
            logarithmic: logarithmic && low > 0.0,
        }
    }

    /// A logarithmic axis of whole decades that covers the positive `values`. It spans at most
    /// nine.
    pub fn decades(values: impl Iterator<Item = f64>) -> Self {
        let powers = Self::covering(values.filter(|&value| value > 0.0).map(f64::log10), false);
        let top = (powers.high - 1e-9).ceil();
        let bottom = powers.low.floor().clamp(top - 9.0, top - 1.0);
        Self {
            low: 10f64.powf(bottom),
            high: 10f64.powf(top),
            logarithmic: true,
        }
    }

    /// The axis widened to round numbers, so that it seldom changes as data arrive.
    pub fn rounded(self) -> Self {
        let step = self.step(6);
        Self {
            low: (self.low / step).floor() * step,
            high: (self.high / step - 1e-9).ceil() * step,
            ..self
        }
    }

    /// How far along the axis `value` lies, from 0 at the low end to 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        if self.logarithmic {
            (value / self.low).ln() / (self.high / self.low).ln()
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// The inverse of [`Self::share`].
    pub fn value(&self, share: f64) -> f64 {
        if self.logarithmic {
            self.low * (self.high / self.low).powf(share)
        } else {
            self.low + share * (self.high - self.low)
        }
    }

    /// The smallest round step that cuts the axis into at most `most` parts.
    pub fn step(&self, most: usize) -> f64 {
        round_step((self.high - self.low) / most.max(1) as f64)
    }

    /// At most about `most` ticks at round values, each with its label.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let step = self.tick_scale().step(most);
        self.ticks_every(if self.has_decades() {
            step.max(1.0)
        } else {
            step
        })
    }

    /// Whether the ticks are powers of ten.
    fn has_decades(&self) -> bool {
        self.logarithmic && self.high >= 10.0 * self.low
    }

    /// The linear axis along which the ticks are evenly spaced: this one, or that of its exponents.
    fn tick_scale(&self) -> Self {
        if !self.has_decades() {
            return *self;
        }
        Self {
            low: self.low.log10(),
            high: self.high.log10(),
            logarithmic: false,
        }
    }

    /// The axis whose tick scale runs from `low` to `high`, and which is otherwise like this one.
    fn with_tick_scale(&self, ends: [f64; 2]) -> Self {
        let [low, high] = if self.has_decades() {
            ends.map(|end| 10f64.powf(end))
        } else {
            ends
        };
        Self { low, high, ..*self }
    }

    /// The axis stretched over exactly `cells` cells of a terminal, from a tick at its low end. The
    /// ticks are a whole number of cells apart, and that number is in `spacing`. Of all such axes it
    /// is the shortest.
    pub fn stretched_over(&self, cells: u16, spacing: RangeInclusive<u16>) -> CellAxis {
        let scale = self.tick_scale();
        let fitted = |apart: u16| {
            let parts = f64::from(cells) / f64::from(apart);
            let mut step = round_step((scale.high - scale.low) / parts);
            if self.has_decades() {
                step = ((scale.high - scale.low) / parts - 1e-9).ceil().max(1.0);
            }
            let low = |step: f64| (scale.low / step + 1e-9).floor() * step;
            // Moving the low end down to a tick can leave the high end short. With one part, no step
            // may do, so the tries are limited.
            for _ in 0..3 {
                if low(step) + (parts + 1e-9) * step < scale.high {
                    step = round_step(1.01 * step);
                }
            }
            (
                step,
                [low(step), (low(step) + parts * step).max(scale.high)],
            )
        };
        let length = |(_, [low, high]): &(f64, [f64; 2])| round_to(high - low, 9);
        let shortest = spacing
            .map(fitted)
            .min_by(|a, b| length(a).total_cmp(&length(b)));
        let (step, ends) = shortest.unwrap_or_else(|| fitted(cells));
        let axis = self.with_tick_scale(ends);
        CellAxis {
            axis,
            cells,
            ticks: axis.ticks_every(step),
        }
    }

    /// The axis on as many of `room` cells as leave its ticks a whole number of cells apart, and at
    /// least `least_apart`. Its range stays as it is, to within a cell.
    pub fn trimmed_to(&self, room: u16, least_apart: u16) -> CellAxis {
        let most = usize::from(room / least_apart).max(2);
        if self.logarithmic && !self.has_decades() {
            return CellAxis {
                axis: *self,
                cells: room,
                ticks: self.ticks(most),
            };
        }
        let scale = self.tick_scale();
        let step = scale
            .step(most)
            .max(if self.has_decades() { 1.0 } else { 0.0 });
        let parts = (scale.high - scale.low) / step;
        let apart = (f64::from(room) / parts + 1e-9).floor().max(1.0);
        let cells = (parts * apart - 1e-9).ceil().max(1.0);
        CellAxis {
            axis: self.with_tick_scale([scale.low, scale.low + cells / apart * step]),
            cells: cells as u16,
            ticks: self.ticks_every(step),
        }
    }

    /// The ticks that are `step` apart on the tick scale, each with its label.
    fn ticks_every(&self, step: f64) -> Vec<(f64, String)> {
        let decades = self.has_decades();
        let scale = self.tick_scale();
        let steps =
            (scale.low / step - 1e-9).ceil() as i64..=(scale.high / step + 1e-9).floor() as i64;
        let values = steps.map(|at| {
            let place = at as f64 * step;
            round_to(if decades { 10f64.powf(place) } else { place }, 12)
        });
        // All labels share one suffix, such as k or M, unless the axis spans decades.
        let largest = self.high.abs().max(self.low.abs());
        let units = [(1e12_f64, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
        let label = |value: f64| {
            let reference = if decades { value } else { largest };
            match units
                .into_iter()
                .find(|(size, _)| reference >= size.max(1e4))
            {
                Some((size, suffix)) if value != 0.0 => {
                    format!("{}{suffix}", exact(round_to(value / size, 9)))
                }
                _ => compact(value, 7),
            }
        };
        values.map(|value| (value, label(value))).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[track_caller]
    fn assert_even(laid: &CellAxis, covered: ChartAxis) {
        let cells: Vec<u16> = laid
            .ticks
            .iter()
            .map(|(value, _)| laid.cell(*value))
            .collect();
        let gaps: Vec<u16> = cells.array_windows().map(|[a, b]| b - a).collect();
        assert!(
            gaps.iter().all(|&gap| gap > 0 && gap == gaps[0]),
            "{laid:?}"
        );
        assert!(laid.axis.share(covered.low) > -1e-6 && laid.axis.share(covered.high) < 1.0 + 1e-6);
    }

    proptest! {
        #[test]
        fn ticks_are_evenly_spaced_on_any_number_of_cells(
            below in prop_oneof![Just(0.0), 0.0..1.0],
            power in -6.0..9.0_f64,
            cells in 6..200_u16,
        ) {
            let high = 10f64.powf(power);
            let linear = ChartAxis::covering([-below * high, high].into_iter(), false);
            let upright = linear.stretched_over(cells, 2..=3);
            assert_even(&upright, linear);
            prop_assert!(upright.ticks.len() > 2 && upright.cell(upright.ticks[0].0) == 0);

            let level = linear.trimmed_to(cells + 10, 9);
            assert_even(&level, linear);
            prop_assert!(level.cells <= cells + 10);

            let decades = ChartAxis::decades([1e-7, high].into_iter());
            assert_even(&decades.stretched_over(cells, 2..=3), decades);
        }
    }
}
