//! A target: a datum without a file, such as `prevalence=3%`.

use crate::analysis::Outcome;
use crate::scenario::{Error, Problem, Scenario};

/// An outcome, and the value that it should have.
#[derive(Clone, Debug)]
pub struct FitTarget {
    pub outcome: Outcome,
    pub value: f64,
}

impl FitTarget {
    /// Reads `OUTCOME=VALUE`, where the value may be a percentage.
    pub fn parse(text: &str, scenario: &Scenario) -> Result<Self, Error> {
        let wrong = || {
            Problem::new(
                format!("`{text}` is not a target"),
                "write OUTCOME=VALUE, as in prevalence=0.03 or growth_rate=0",
            )
        };
        let (name, value) = text.rsplit_once('=').ok_or_else(wrong)?;
        let (digits, divisor) = value
            .trim()
            .strip_suffix('%')
            .map_or((value, 1.0), |digits| (digits, 100.0));
        let value = digits
            .trim()
            .parse::<f64>()
            .ok()
            .filter(|value| value.is_finite())
            .ok_or_else(wrong)?
            / divisor;
        let outcome = Outcome::parse(name, scenario)?;
        if outcome.is_share() {
            return Err(Problem::new(
                "the mean field has no chance of extinction to fit",
                "aim at growth_rate=0, or use `sweep`",
            )
            .into());
        }
        Ok(Self { outcome, value })
    }

    /// How far `found` is from the target: in hundredths of it, or in thousandths if it is 0.
    pub fn residual(&self, found: f64) -> f64 {
        (self.value - found)
            / if self.value == 0.0 {
                1e-3
            } else {
                self.value.abs() / 100.0
            }
    }
}
