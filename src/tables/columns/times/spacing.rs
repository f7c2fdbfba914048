//! Whether a series is regular, and so how long the period of each of its counts is.

/// A gap is a whole number of steps if it is within this share of a step of one.
const SLACK: f64 = 0.02;

pub struct Spacing {
    /// In order, without repeats.
    positions: Vec<f64>,
    /// The length of every period, if the series is regular.
    pub step: Option<f64>,
    /// How many rows of a regular series are absent.
    pub absent: usize,
    /// Whether the series was taken to be irregular, though its gaps are all whole steps.
    pub may_have_gaps: bool,
}

impl Spacing {
    /// A series is regular if its step is `known`, or if every gap is a multiple of the shortest and
    /// at least half of them are the shortest.
    pub fn of(positions: &[f64], known: Option<f64>) -> Self {
        let mut positions = positions.to_vec();
        positions.sort_by(f64::total_cmp);
        positions.dedup();
        let gaps = || positions.windows(2).map(|pair| pair[1] - pair[0]);
        let shortest = known.or(gaps().reduce(f64::min));
        let steps = || gaps().map(|gap| gap / shortest.unwrap_or(1.0));
        let is_whole = steps().all(|steps| (steps - steps.round()).abs() < SLACK);
        let single_steps = steps().filter(|steps| steps.round() == 1.0).count();
        let is_regular = is_whole && (known.is_some() || 2 * single_steps >= gaps().count());
        Self {
            step: shortest.filter(|_| is_regular),
            absent: if is_regular {
                steps().map(|steps| steps.round() - 1.0).sum::<f64>() as usize
            } else {
                0
            },
            may_have_gaps: is_whole && !is_regular,
            positions,
        }
    }

    fn index_of(&self, position: f64) -> usize {
        self.positions.partition_point(|&other| other < position)
    }

    /// The gap that follows the position with this index.
    fn gap(&self, index: usize) -> Option<f64> {
        Some(self.positions.get(index + 1)? - self.positions[index])
    }

    /// One step if rows are absent in a gap, and otherwise the gap itself.
    fn period(&self, gap: Option<f64>) -> Option<f64> {
        let spans_absent_rows = |step: &f64| gap.is_none_or(|gap| gap > 1.5 * step);
        self.step.filter(spans_absent_rows).or(gap)
    }

    /// The start of the period that ends at `position`. The first is as long as the next.
    pub fn before(&self, position: f64) -> Option<f64> {
        let gap = self.gap(self.index_of(position).saturating_sub(1));
        Some(position - self.period(gap)?)
    }

    /// The end of the period that starts at `position`. The last is as long as the one before.
    pub fn after(&self, position: f64) -> Option<f64> {
        let index = self.index_of(position);
        let gap = self.gap(index).or_else(|| self.gap(index.checked_sub(1)?));
        Some(position + self.period(gap)?)
    }
}
