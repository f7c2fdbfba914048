//! Quantiles in bounded memory.

/// Counts how often each value occurs. It is exact until there are more than `capacity` distinct
/// values; after that neighbours are pooled, and a rank is off by about `2 / capacity` of the whole.
#[derive(Clone, Debug)]
pub struct QuantileSketch {
    /// Values in order, each with its count.
    bins: Vec<(f64, f64)>,
    /// The values that are not yet merged into `bins`.
    fresh: Vec<f64>,
    capacity: usize,
    pub pooled: bool,
}

impl QuantileSketch {
    pub fn new(capacity: usize) -> Self {
        Self {
            bins: Vec::new(),
            fresh: Vec::new(),
            capacity,
            pooled: false,
        }
    }

    /// NaN is skipped.
    pub fn add(&mut self, value: f64) {
        if value.is_nan() {
            return;
        }
        self.fresh.push(value);
        if self.fresh.len() >= self.capacity / 2 {
            self.bins = self.merged();
            self.fresh.clear();
            if self.bins.len() > self.capacity {
                self.pool();
            }
            self.bins.shrink_to_fit();
        }
    }

    fn merged(&self) -> Vec<(f64, f64)> {
        let mut bins: Vec<_> = self
            .bins
            .iter()
            .copied()
            .chain(self.fresh.iter().map(|&value| (value, 1.0)))
            .collect();
        bins.sort_by(|a, b| a.0.total_cmp(&b.0));
        bins.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
        bins
    }

    fn pool(&mut self) {
        let most = 2.0 * self.bins.iter().map(|bin| bin.1).sum::<f64>() / self.capacity as f64;
        self.bins.dedup_by(|next, kept| {
            let fits = kept.1 + next.1 <= most && next.0.is_finite();
            if fits {
                kept.1 += next.1;
                kept.0 += (next.0 - kept.0) * next.1 / kept.1;
            }
            fits
        });
        self.pooled = true;
    }

    pub fn quantiles<const N: usize>(&self, shares: [f64; N]) -> [f64; N] {
        let mut bins = self.merged();
        let mut total = 0.0;
        for bin in &mut bins {
            total += bin.1;
            bin.1 = total;
        }
        let ranked = |rank: f64| {
            bins.get(bins.partition_point(|bin| bin.1 <= rank))
                .map_or(f64::NAN, |bin| bin.0)
        };
        shares.map(|share| {
            let rank = share * (total - 1.0);
            let below = ranked(rank.floor());
            let above = ranked(rank.ceil());
            if below == above {
                below
            } else {
                below + rank.fract() * (above - below)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sketch(capacity: usize, values: impl IntoIterator<Item = f64>) -> QuantileSketch {
        let mut sketch = QuantileSketch::new(capacity);
        values.into_iter().for_each(|value| sketch.add(value));
        sketch
    }

    #[test]
    fn quantiles_interpolate_between_ranks() {
        let quantiles = sketch(4, [7.0, 1.0, f64::NAN, 3.0, 3.0, 11.0])
            .quantiles([0.0, 0.125, 0.5, 0.875, 1.0]);
        assert_eq!(quantiles, [1.0, 2.0, 3.0, 9.0, 11.0]);
    }

    #[test]
    fn a_quantile_among_censored_runs_is_infinite() {
        let quantiles =
            sketch(64, [1.0, 2.0, f64::INFINITY, f64::INFINITY]).quantiles([0.25, 0.5, 0.9]);
        assert_eq!(quantiles, [1.75, f64::INFINITY, f64::INFINITY]);
    }

    #[test]
    fn pooling_keeps_memory_and_rank_error_small() {
        let pooled = sketch(
            1000,
            (0..100_003_u64).map(|at| (at * 7919 % 100_003) as f64),
        );
        assert!(pooled.pooled && pooled.bins.len() <= 1001);
        for (share, value) in [0.05, 0.5, 0.95]
            .into_iter()
            .zip(pooled.quantiles([0.05, 0.5, 0.95]))
        {
            assert!(
                (value / 100_002.0 - share).abs() < 2.0 / 1000.0,
                "{share}: {value}"
            );
        }
    }
}
