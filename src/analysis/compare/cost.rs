//! The cost of each infection averted, or of any other running total that falls: the incremental
//! cost-effectiveness ratio.

use super::{OutcomeComparison, SideNames};
use crate::analysis::statistics::{CENTRAL_95, quantiles_of, student_t};
use crate::text::{capitalised, rounded};

/// The differences, B less A, of one run or of one draw.
#[derive(Clone, Copy, Debug)]
pub struct CostAndHarm {
    pub cost: f64,
    pub harm: f64,
}

/// What one side pays for each unit of harm that it averts.
#[derive(Clone, Debug)]
pub struct CostRatio {
    /// The name of its row in piped output, as in `cost per infections averted`.
    pub name: String,
    /// The extra cost divided by the harm averted. It is the same whichever side is the reference. It is NaN unless
    /// the harm is shown to differ, because the ratio then has no bounds.
    pub ratio: f64,
    pub interval: [f64; 2],
    cost: OutcomeComparison,
    harm: OutcomeComparison,
}

/// Fieller's 95% interval for the mean cost over the mean harm averted, from paired runs.
fn fieller(runs: &[CostAndHarm]) -> [f64; 2] {
    let count = runs.len() as f64;
    let mean = |of: &dyn Fn(&CostAndHarm) -> f64| runs.iter().map(of).sum::<f64>() / count;
    let (cost, averted) = (mean(&|run| run.cost), mean(&|run| -run.harm));
    // Each covariance of the two means is multiplied by the square of Student's t.
    let scale = student_t(0.95, count - 1.0).powi(2) / (count - 1.0);
    let a = averted * averted - scale * mean(&|run| (run.harm + averted).powi(2));
    let b = cost * averted + scale * mean(&|run| (run.cost - cost) * (run.harm + averted));
    let c = cost * cost - scale * mean(&|run| (run.cost - cost).powi(2));
    if a <= 0.0 {
        return [f64::NEG_INFINITY, f64::INFINITY];
    }
    let reach = (b * b - a * c).max(0.0).sqrt();
    [(b - reach) / a, (b + reach) / a]
}

impl CostRatio {
    /// `runs` holds the differences of the paired runs. Over draws, the ratio of each draw is used instead.
    pub fn new(cost: &OutcomeComparison, harm: &OutcomeComparison, runs: &[CostAndHarm]) -> Self {
        let of_means = -cost.difference / harm.difference;
        let [low, ratio, high] = match (&cost.over_draws, &harm.over_draws) {
            _ if !harm.is_detected() => [f64::NAN; 3],
            (Some(costs), Some(harms)) => {
                // A draw in which the harm moves the other way averts nothing, at any price.
                let ratio = |(paid, caused): (&f64, &f64)| {
                    if caused * harm.difference > 0.0 {
                        -paid / caused
                    } else {
                        (-paid * harm.difference).signum() * f64::MAX
                    }
                };
                let ratios = costs.values.iter().zip(&harms.values).map(ratio);
                quantiles_of(ratios.filter(|it| !it.is_nan()), CENTRAL_95)
            }
            _ if cost.is_random || harm.is_random => {
                let [low, high] = fieller(runs);
                [low, of_means, high]
            }
            _ => [of_means; 3],
        };
        Self {
            name: format!("{} per {} averted", cost.outcome.name, harm.outcome.name),
            ratio,
            interval: [low, high],
            cost: cost.clone(),
            harm: harm.clone(),
        }
    }

    pub fn sentence(&self, naming: &SideNames) -> String {
        let [cost, harm] = [&self.cost, &self.harm].map(|it| naming.oriented(it.clone()));
        let (subject, what) = (capitalised(&naming.subject), harm.outcome.observable());
        let unit = if what == "infections" {
            "infection".into()
        } else {
            format!("unit of {what}")
        };
        if self.ratio.is_nan() {
            return format!(
                "No cost for each {unit} averted can be given, because none is shown to be averted."
            );
        }
        let sign = self.ratio.signum();
        let mut ends = self.interval.map(|end| sign * end);
        ends.sort_by(f64::total_cmp);
        let size = rounded(sign * self.ratio, 3);
        let doubt = if cost.has_interval() || harm.has_interval() {
            format!(" (95%: {} to {})", rounded(ends[0], 3), rounded(ends[1], 3))
        } else {
            String::new()
        };
        let price = match (harm.difference < 0.0, cost.difference > 0.0) {
            (true, true) => format!("costs {size} for each {unit} averted"),
            (true, false) => {
                format!("is better and cheaper: it saves {size} for each {unit} averted")
            }
            (false, true) => format!("is worse and dearer: it costs {size} for each extra {unit}"),
            (false, false) => format!("saves {size} for each extra {unit}"),
        };
        format!("{subject} {price}{doubt}.")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fiellers_ends_are_the_prices_at_which_the_net_benefit_is_just_significant() {
        let runs = [
            (90.0, -4.0),
            (130.0, -7.0),
            (80.0, -5.0),
            (120.0, -5.0),
            (100.0, -6.0),
        ]
        .map(|(cost, harm)| CostAndHarm { cost, harm });
        for (price, side) in fieller(&runs).into_iter().zip([1.0, -1.0]) {
            let net: crate::analysis::RunningMoments =
                runs.iter().map(|run| run.cost + price * run.harm).collect();
            let t = net.mean() / (net.sd() / 5.0_f64.sqrt());
            assert!((t - side * 2.776).abs() < 0.01, "{t}");
        }
    }
}
