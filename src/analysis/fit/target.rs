//! A target: a datum without a file, such as `prevalence=3%` or `prevalence=3%+-0.5%`.

use crate::analysis::Outcome;
use crate::scenario::{Error, Problem, Scenario};
use crate::text::rounded;

/// An outcome, and the value that it should have.
#[derive(Clone, Debug)]
pub struct FitTarget {
    pub outcome: Outcome,
    pub value: f64,
    /// Its standard deviation, which weighs it against data and other targets.
    pub sd: f64,
    /// Whether the user gave that.
    pub has_own_sd: bool,
}

/// A finite number, perhaps written as a percentage.
fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let (digits, divisor) = text.strip_suffix('%').map_or((text, 1.0), |it| (it, 100.0));
    let number: f64 = digits.trim().parse().ok()?;
    number.is_finite().then_some(number / divisor)
}

/// A hundredth of the value, or a thousandth if the value is 0.
fn assumed_sd(value: f64) -> f64 {
    if value == 0.0 {
        1e-3
    } else {
        value.abs() / 100.0
    }
}

impl FitTarget {
    /// Reads `OUTCOME=VALUE` or `OUTCOME=VALUE+-SD`.
    pub fn parse(text: &str, scenario: &Scenario) -> Result<Self, Error> {
        let wrong = || {
            Problem::new(
                format!("`{text}` is not a target"),
                "write OUTCOME=VALUE, as in prevalence=0.03 or growth_rate=0; or with an sd above \
                 0, prevalence=3%+-0.5%",
            )
        };
        let (name, rest) = text.rsplit_once('=').ok_or_else(wrong)?;
        let parts = ["+-", "+/-", "±"]
            .iter()
            .find_map(|sign| rest.split_once(sign));
        let value = number(parts.map_or(rest, |(value, _)| value)).ok_or_else(wrong)?;
        let sd = match parts {
            Some((value, sd)) if value.contains('%') != sd.contains('%') => {
                let cause = format!("in `{text}`, only one of the value and its sd has a `%`");
                let fix = "write both in the same terms, as in 3%+-0.5% or 0.03+-0.005";
                return Err(Problem::new(cause, fix).into());
            }
            Some((_, sd)) => number(sd).filter(|&sd| sd > 0.0).ok_or_else(wrong)?,
            None => assumed_sd(value),
        };
        let outcome = Outcome::parse(name, scenario)?;
        if outcome.is_share() {
            return Err(Problem::new(
                "the mean field has no chance of extinction to fit",
                "aim at growth_rate=0, or use `sweep`",
            )
            .into());
        }
        Ok(Self {
            outcome,
            value,
            sd,
            has_own_sd: parts.is_some(),
        })
    }

    /// Sets its sd to the usual one or to `least`, whichever is larger, unless the user gave it.
    pub fn assume_sd_of_at_least(&mut self, least: f64) {
        if !self.has_own_sd {
            self.sd = assumed_sd(self.value).max(least);
        }
    }

    /// The failure of a fit that came no nearer than `found`.
    pub fn out_of_reach(&self, found: f64) -> Problem {
        let cause = format!(
            "the fit did not converge: the nearest that {} came to {} is {}",
            self.outcome.phrase(),
            self.value,
            rounded(found, 4)
        );
        Problem::new(
            cause,
            "the target may be out of reach; free another path, or widen its range",
        )
    }

    /// How far `found` is from the target, in its sds.
    pub fn residual(&self, found: f64) -> f64 {
        (self.value - found) / self.sd
    }

    /// Whether `found` is the target to about four digits.
    pub fn is_met_by(&self, found: f64) -> bool {
        (self.value - found).abs() <= assumed_sd(self.value) / 100.0
    }
}
