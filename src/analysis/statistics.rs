//! Means, spreads and intervals.

use super::tally::Tally;

/// The shares at which quantiles are reported, with their column names.
pub const QUANTILES: [(&str, f64); 5] =
    [("q05", 0.05), ("q25", 0.25), ("q50", 0.5), ("q75", 0.75), ("q95", 0.95)];

/// One quantity over the runs of an ensemble. A figure that is undefined is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The mean.
    pub mean: f64,
    /// The sample standard deviation.
    pub sd: f64,
    /// The 5%, 25%, 50%, 75% and 95% quantiles, interpolated as R and numpy do by default.
    pub quantiles: [f64; 5],
}

impl Summary {
    pub(crate) fn new(moments: &Moments, tally: &Tally) -> Self {
        Self {
            mean: moments.mean(),
            sd: moments.sd(),
            quantiles: tally.quantiles(QUANTILES.map(|(_, share)| share)),
        }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f64> + use<> {
        [self.mean, self.sd].into_iter().chain(self.quantiles)
    }
}

/// A running mean and variance, by Welford's method. NaN is skipped.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments {
    pub count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, value: f64) {
        if !value.is_nan() {
            self.count += 1.0;
            let step = value - self.mean;
            self.mean += step / self.count;
            self.squares += step * (value - self.mean);
        }
    }

    pub fn mean(&self) -> f64 {
        if self.count > 0.0 { self.mean } else { f64::NAN }
    }

    pub fn sd(&self) -> f64 {
        if self.count > 1.0 { (self.squares / (self.count - 1.0)).sqrt() } else { f64::NAN }
    }
}

/// Welch's 95% interval for the mean of `b` less that of `a`.
pub fn difference_interval(a: &Moments, b: &Moments) -> [f64; 2] {
    let [u, v] = [a, b].map(|side| side.sd().powi(2) / side.count);
    let freedom = (u + v).powi(2) / (u * u / (a.count - 1.0) + v * v / (b.count - 1.0));
    let reach = if u + v == 0.0 { 0.0 } else { student_975(freedom) * (u + v).sqrt() };
    [-reach, reach].map(|side| b.mean() - a.mean() + side)
}

/// Agresti and Caffo's 95% interval for a difference of shares, which stays honest at 0 and 1.
pub fn share_difference_interval(a: &Moments, b: &Moments) -> [f64; 2] {
    let [(p, u), (q, v)] = [a, b].map(|side| {
        let share = (side.mean() * side.count + 1.0) / (side.count + 2.0);
        (share, share * (1.0 - share) / (side.count + 2.0))
    });
    [-1.0, 1.0].map(|side| (q - p + side * student_975(f64::INFINITY) * (u + v).sqrt()).clamp(-1.0, 1.0))
}

/// The 97.5% point of Student's t.
fn student_975(freedom: f64) -> f64 {
    if freedom.is_nan() {
        return f64::NAN;
    }
    // With t = √ν tan θ the density is cos^(ν−1) θ, which is smooth enough to sum directly.
    let freedom = freedom.min(1e7);
    let width = (10.0 / freedom.sqrt()).min(std::f64::consts::FRAC_PI_2) / 4000.0;
    let slices: Vec<f64> =
        (0..4000).map(|at| ((f64::from(at) + 0.5) * width).cos().powf(freedom - 1.0)).collect();
    let (mut left, mut angle) = (0.95 * slices.iter().sum::<f64>(), 0.0);
    for slice in slices {
        angle += width * (left / slice).min(1.0);
        left -= slice;
        if left <= 0.0 {
            break;
        }
    }
    freedom.sqrt() * f64::tan(angle)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moments(values: &[f64]) -> Moments {
        let mut moments = Moments::default();
        values.iter().for_each(|&value| moments.add(value));
        moments
    }

    #[test]
    fn students_t_matches_the_printed_tables() {
        for (freedom, point) in
            [(1.0, 12.7062), (2.0, 4.3027), (10.0, 2.2281), (100.0, 1.9840), (f64::INFINITY, 1.96)]
        {
            assert!((student_975(freedom) - point).abs() < 1e-4, "{freedom}: {}", student_975(freedom));
        }
    }

    #[test]
    fn welchs_interval_matches_rs_on_the_sleep_data() {
        let a = moments(&[0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]);
        let b = moments(&[1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]);
        let [low, high] = difference_interval(&a, &b);
        assert!((low + 0.205_483).abs() < 1e-4 && (high - 3.365_483).abs() < 1e-4, "{low} to {high}");
    }

    #[test]
    fn two_shares_of_zero_still_leave_room_for_a_difference() {
        let none = moments(&[0.0; 98]);
        let [low, high] = share_difference_interval(&none, &none);
        assert!((high - 1.96 * (2.0 * 0.01 * 0.99 / 100.0_f64).sqrt()).abs() < 1e-5 && low == -high);
    }
}
