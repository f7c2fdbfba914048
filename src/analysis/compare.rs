//! A against B: what differs in their setups, and whether it shows in an outcome.
//!
//! Run k of B has the random numbers of run k of A. The two stay together until a difference between
//! the setups parts them, so a small effect is measured far more closely than by independent runs.

use super::statistics::{difference_interval, share_difference_interval};
use super::{Moments, Outcome};
use crate::scenario::{PARAMETERS, Scenario};
use crate::text::{exact, percent, rounded};

/// The runs of each side, and their number if those leave the result borderline.
pub const COMPARISON_RUNS: [u64; 2] = [1000, 4000];

#[derive(Clone, Debug)]
pub struct Comparison {
    pub outcome: Outcome,
    pub sides: [Moments; 2],
    /// B less A.
    pub difference: f64,
    /// 95%; of no width when neither side is random.
    pub interval: [f64; 2],
    /// The same at 99.9%.
    strict_interval: [f64; 2],
    is_random: bool,
}

impl Comparison {
    /// From the outcome of each run. A side that is not random needs one value.
    pub fn new(outcome: &Outcome, values: [&[f64]; 2], random: [bool; 2]) -> Self {
        let count = values[0].len().max(values[1].len());
        let pairs = values[0]
            .iter()
            .cycle()
            .zip(values[1].iter().cycle())
            .take(count);
        let pairs: Vec<_> = pairs
            .map(|(a, b)| [*a, *b].map(|value| outcome.capped(value)))
            .filter(|[a, b]| !a.is_nan() && !b.is_nan())
            .collect();
        let sides = [0, 1].map(|side| {
            pairs
                .iter()
                .take(values[side].len())
                .map(|pair| pair[side])
                .collect::<Moments>()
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
            interval: interval(0.95),
            strict_interval: interval(0.999),
            is_random: random.contains(&true),
        }
    }

    /// Whether the interval leaves out 0. Without chance, whether they differ by more than the
    /// solver's error.
    pub fn is_detected(&self) -> bool {
        let size = self.sides[0].mean().abs().min(self.sides[1].mean().abs());
        let least = if self.is_random { 0.0 } else { 1e-6 * size };
        self.interval[0] > least || self.interval[1] < -least
    }

    /// Whether a 99.9% interval would hold 0 though this one does not. Chance alone gives that in one
    /// comparison of twenty.
    pub fn is_borderline(&self) -> bool {
        let [low, high] = self.strict_interval;
        self.is_detected() && low <= 0.0 && high >= 0.0
    }

    pub fn headline(&self) -> &'static str {
        match self.is_detected() {
            _ if self.interval[0].is_nan() => "Too few results to compare",
            false => "No detectable difference",
            true if self.difference > 0.0 => "B is higher than A",
            true => "B is lower than A",
        }
    }

    /// One line.
    pub fn verdict(&self) -> String {
        format!("{} in {}", self.headline(), self.detail())
    }

    pub fn detail(&self) -> String {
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
        let doubt = if self.is_random {
            let runs = self.sides[0].count.max(self.sides[1].count);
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

/// Each path whose starting value differs, with the value in A and in B; then the timelines.
pub fn differences(a: &Scenario, b: &Scenario) -> Vec<[String; 3]> {
    let mut rows = Vec::new();
    let layout = a.layout();
    let theirs = b.setup.choices();
    for choice in a.setup.choices() {
        let other = theirs
            .iter()
            .find(|other| other.path == choice.path && other.value != choice.value);
        rows.extend(other.map(|other| [choice.path, choice.value, other.value].map(String::from)));
    }
    if layout == b.layout() {
        for parameter in PARAMETERS
            .iter()
            .filter(|parameter| parameter.in_use(&a.setup) && parameter.in_use(&b.setup))
        {
            let values: Vec<_> = (parameter.get)(&a.setup)
                .iter()
                .zip((parameter.get)(&b.setup))
                .collect();
            let alike = values.iter().all(|pair| *pair == values[0]);
            for (at, (x, y)) in values
                .iter()
                .enumerate()
                .filter(|(at, (x, y))| x != y && (*at == 0 || !alike))
            {
                let path = if alike {
                    parameter.name()
                } else {
                    parameter.path_of(layout, at)
                };
                rows.push([path, exact(**x), exact(**y)]);
            }
        }
    } else {
        let shape = |side: &Scenario| format!("{} groups", side.layout().groups.len());
        rows.push(["groups, stages or visits".into(), shape(a), shape(b)]);
    }
    for (side, own, other) in [(1, a, b), (2, b, a)] {
        for entry in own
            .timeline
            .iter()
            .filter(|entry| !other.timeline.contains(entry))
        {
            let infections = entry
                .infect
                .iter()
                .map(|&(group, n)| (format!("infect {}", own.layout().name(group)), exact(n)));
            for (path, value) in entry
                .set
                .iter()
                .map(|field| (field.key.clone(), field.node.to_string()))
                .chain(infections)
            {
                let mut row = [
                    format!("{path} at {}", rounded(entry.at, 4)),
                    "–".into(),
                    "–".into(),
                ];
                row[side] = value;
                rows.push(row);
            }
        }
    }
    rows
}
