//! A against B: what differs in their setups, and whether it shows in an outcome.
//!
//! Run k of B has the random numbers of run k of A. The two stay together until a difference between
//! the setups parts them, so a small effect is measured far more closely than by independent runs.

mod cost;
mod differences;
mod drawn;
mod expected;
mod likeness;
mod regression;
mod report;
mod runner;
#[cfg(test)]
mod tests;
mod wording;

pub use self::differences::differences;
pub use self::drawn::{ComparedSide, SideChange};
use self::expected::DrawMean;
pub use self::expected::ExpectedDifferences;
pub use self::likeness::GroupLikeness;
use self::regression::SourceValues;
pub use self::report::ComparisonReport;
pub use self::runner::{ComparisonOptions, ComparisonRunner, Precision};
pub use self::wording::{ComparisonRow, SideNames};
use super::statistics::{CENTRAL_95, difference_interval, share_difference_interval, student_t};
use super::{Outcome, RunningMoments};
use crate::text::{percent, rounded};

/// Two results that are not random differ if they are further apart than this share of themselves.
const SOLVER_ERROR: f64 = 1e-6;

/// One look at a comparison's results while its runs are being made, as in a sequential trial.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InterimLook {
    /// The chance that the interval given at this look leaves out the true difference.
    error: f64,
    is_provisional: bool,
}

impl InterimLook {
    /// The only look of a comparison whose number of runs was fixed beforehand.
    pub const ONLY: Self = Self {
        error: 0.05,
        is_provisional: false,
    };

    /// The look numbered `number` before the last. The errors of all such looks sum to 5% at most.
    fn provisional(number: usize) -> Self {
        let halvings = number.saturating_sub(8) as i32;
        Self {
            error: 0.005 * 0.5_f64.powi(halvings),
            is_provisional: true,
        }
    }
}

/// One outcome on both sides of a comparison: the two means, their difference and its interval.
#[derive(Clone, Debug)]
pub struct OutcomeComparison {
    pub outcome: Outcome,
    pub sides: [RunningMoments; 2],
    /// The mean of side B less the mean of side A. Over draws, the median of that.
    pub difference: f64,
    /// The 95% interval of the difference, allowing for any earlier looks. It has no width when
    /// neither side is random. Over draws, it is the central 95% of the expected difference.
    pub interval: [f64; 2],
    /// The 99.9% interval of the difference.
    strict_interval: [f64; 2],
    pub is_random: bool,
    /// The expected difference in each draw, if the comparison carries what is not known.
    pub over_draws: Option<ExpectedDifferences>,
    look: InterimLook,
}

/// The outcome in each run of A beside that in the same run of B. A side that is not random has one
/// value, which serves for all. Runs without a value are left out.
fn paired(outcome: &Outcome, values: [&[f64]; 2]) -> Vec<[f64; 2]> {
    let count = values[0].len().max(values[1].len());
    let pairs = values[0].iter().cycle().zip(values[1].iter().cycle());
    pairs
        .take(count)
        .map(|(a, b)| [*a, *b].map(|value| outcome.capped(value)))
        .filter(|[a, b]| !a.is_nan() && !b.is_nan())
        .collect()
}

impl OutcomeComparison {
    /// Compares the outcome's values in the runs of the two sides. A side that is not random needs
    /// one value.
    pub fn new(
        outcome: &Outcome,
        values: [&[f64]; 2],
        random: [bool; 2],
        look: InterimLook,
    ) -> Self {
        let pairs = paired(outcome, values);
        let sides = [0, 1].map(|side| {
            pairs
                .iter()
                .take(values[side].len())
                .map(|pair| pair[side])
                .collect::<RunningMoments>()
        });
        let difference = if sides[0].mean() == sides[1].mean() {
            0.0
        } else {
            sides[1].mean() - sides[0].mean()
        };
        let interval = |level: f64| match random {
            [false, false] => [difference; 2],
            _ if outcome.is_share() && !pairs.is_empty() => {
                share_difference_interval(&pairs, level)
            }
            _ => difference_interval(&pairs, level),
        };
        Self {
            outcome: outcome.clone(),
            sides,
            difference,
            look,
            interval: interval(1.0 - look.error),
            strict_interval: interval(0.999),
            is_random: random.contains(&true),
            over_draws: None,
        }
    }

    /// Compares the outcome over draws. `values` has those of each draw's runs on each side.
    fn over_draws(
        outcome: &Outcome,
        values: &[[&[f64]; 2]],
        sources: &[SourceValues],
        is_random: bool,
        look: InterimLook,
    ) -> Self {
        let by_draw: Vec<_> = values.iter().map(|&it| paired(outcome, it)).collect();
        let sides = [0, 1].map(|side| {
            let pairs = by_draw.iter().flatten();
            pairs.map(|pair| pair[side]).collect::<RunningMoments>()
        });
        let size = sides[0].mean().abs().min(sides[1].mean().abs());
        let difference = |&[a, b]: &[f64; 2]| {
            let least = SOLVER_ERROR * size.max(a.abs().min(b.abs()));
            if a == b || !is_random && (b - a).abs() < least {
                0.0
            } else {
                b - a
            }
        };
        let mean = |pairs: &Vec<[f64; 2]>| {
            let runs: RunningMoments = pairs.iter().map(difference).collect();
            DrawMean {
                value: runs.mean(),
                noise: if runs.count > 1.0 {
                    runs.sd().powi(2) / runs.count
                } else {
                    0.0
                },
            }
        };
        let means: Vec<DrawMean> = by_draw.iter().map(mean).collect();
        let expected = ExpectedDifferences::new(&means, sources);
        let reach = |level: f64| student_t(level, expected.draws() as f64);
        let widening = reach(1.0 - look.error) / student_t(0.95, f64::INFINITY);
        let [low, median, high] = CENTRAL_95.map(|share| expected.quantile(share, widening));
        Self {
            outcome: outcome.clone(),
            sides,
            difference: median,
            interval: [low, high],
            strict_interval: [-1.0, 1.0].map(|side| median + side * reach(0.999) * expected.error),
            is_random,
            over_draws: Some(expected),
            look,
        }
    }

    /// Whether chance or doubt gives the difference an interval.
    pub fn has_interval(&self) -> bool {
        self.is_random || self.over_draws.is_some()
    }

    /// How far the 95% error of the simulation reaches to each side of the difference.
    fn simulation_reach(&self) -> f64 {
        match &self.over_draws {
            Some(expected) => student_t(1.0 - self.look.error, f64::INFINITY) * expected.error,
            None => (self.interval[1] - self.interval[0]) / 2.0,
        }
    }

    /// Whether more runs are to come.
    pub fn is_provisional(&self) -> bool {
        self.look.is_provisional
    }

    fn settled(mut self) -> Self {
        self.look.is_provisional = false;
        self
    }

    /// This comparison with its sides swapped.
    fn reversed(mut self) -> Self {
        self.sides.reverse();
        self.over_draws = self.over_draws.map(ExpectedDifferences::reversed);
        self.difference = 0.0 - self.difference;
        for interval in [&mut self.interval, &mut self.strict_interval] {
            *interval = [0.0 - interval[1], 0.0 - interval[0]];
        }
        self
    }

    /// The number of runs of each side that is random.
    pub fn runs(&self) -> f64 {
        self.sides[0].count.max(self.sides[1].count)
    }

    /// Whether the interval leaves out 0. If neither side is random, whether the two differ by more
    /// than the solver's error.
    pub fn is_detected(&self) -> bool {
        let size = self.sides[0].mean().abs().min(self.sides[1].mean().abs());
        let least = if self.is_random {
            0.0
        } else {
            SOLVER_ERROR * size
        };
        self.interval[0] > least || self.interval[1] < -least
    }

    /// Whether a 99.9% interval would hold 0 though this one does not. Chance alone gives that in one
    /// comparison of twenty.
    pub fn is_borderline(&self) -> bool {
        let [low, high] = self.strict_interval;
        self.is_detected() && low <= 0.0 && high >= 0.0
    }

    fn headline(&self) -> &'static str {
        match self.is_detected() {
            _ if self.interval[0].is_nan() => "Too few results to compare",
            false => "No detectable difference",
            true if self.difference > 0.0 => "B is higher than A",
            true => "B is lower than A",
        }
    }

    /// The piped `verdict` column.
    pub fn verdict(&self) -> String {
        let mut sentences = vec![format!("{} in {}", self.headline(), self.detail())];
        sentences.extend(wording::about_draws(self, "B"));
        sentences.join(" ")
    }

    fn detail(&self) -> String {
        let signed = |value: f64| {
            format!(
                "{}{}",
                if value > 0.0 { "+" } else { "" },
                rounded(value, 3)
            )
        };
        let [a, b] = self.sides.map(|side| side.mean());
        let relative = (self.difference / a).abs();
        let relative = if self.is_detected() && relative.is_finite() {
            format!(" or {}", percent(relative))
        } else {
            String::new()
        };
        let doubt = if let Some(expected) = &self.over_draws {
            format!(
                "95% interval {} to {}, given what is unsure, {} draws",
                signed(self.interval[0]),
                signed(self.interval[1]),
                expected.draws()
            )
        } else if self.is_random {
            let runs = self.runs();
            format!(
                "95% interval {} to {}, {runs} runs each",
                signed(self.interval[0]),
                signed(self.interval[1])
            )
        } else {
            "no sampling error".into()
        };
        let what = self.outcome.describe();
        let change = signed(self.difference);
        let caution = if self.is_borderline() {
            " That is borderline, and may be chance."
        } else {
            ""
        };
        format!(
            "{what}: A {}, B {}, a change of {change}{relative} ({doubt}).{caution}",
            rounded(a, 4),
            rounded(b, 4)
        )
    }
}
