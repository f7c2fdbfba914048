//! The log-probability that a datum lies in a range, for values that are suppressed as `<5` is.
//!
//! A search passes through models that put the range far out in a tail, so everything here stays in
//! logarithms.

use std::f64::consts::{PI, SQRT_2};

use statrs::function::gamma::ln_gamma;

/// The log of the sum of a count's probabilities from `least` to `most`.
fn ln_sum([least, most]: [f64; 2], ln_probability: impl Fn(f64) -> f64) -> f64 {
    let counts = least.ceil() as u64..=most.floor().max(least.ceil()) as u64;
    let terms: Vec<f64> = counts.map(|count| ln_probability(count as f64)).collect();
    let largest = terms.iter().copied().fold(f64::MIN, f64::max);
    largest
        + terms
            .iter()
            .map(|term| (term - largest).exp())
            .sum::<f64>()
            .ln()
}

pub fn poisson(range: [f64; 2], mean: f64) -> f64 {
    ln_sum(range, |y| y * mean.ln() - mean - ln_gamma(y + 1.0))
}

pub fn negative_binomial(range: [f64; 2], mean: f64, k: f64) -> f64 {
    ln_sum(range, |y| {
        ln_gamma(y + k) - ln_gamma(k) - ln_gamma(y + 1.0) - k * (mean / k).ln_1p()
            + y * (mean / (mean + k)).ln()
    })
}

pub fn binomial([least, most]: [f64; 2], tested: f64, share: f64) -> f64 {
    let share = share.clamp(1e-300, 1.0 - 1e-15);
    ln_sum([least, most.min(tested)], |y| {
        let ways = ln_gamma(tested + 1.0) - ln_gamma(y + 1.0) - ln_gamma(tested - y + 1.0);
        ways + y * share.ln() + (tested - y) * (-share).ln_1p()
    })
}

/// A range that starts at 0 is open below, since a normal error could pass 0 where the datum cannot.
pub fn normal([least, most]: [f64; 2], mean: f64, sd: f64) -> f64 {
    let least = if least > 0.0 {
        least
    } else {
        f64::NEG_INFINITY
    };
    let (below, above) = ((least - mean) / sd, (most - mean) / sd);
    // By symmetry, the range can be put in the lower tail, where the logarithms are accurate.
    let (far, near) = if below > -above {
        (-above, -below)
    } else {
        (below, above)
    };
    let share_beyond = (ln_normal_cdf(far) - ln_normal_cdf(near)).exp();
    ln_normal_cdf(near) + (-share_beyond.min(1.0 - 1e-15)).ln_1p()
}

fn ln_normal_cdf(z: f64) -> f64 {
    if z > -30.0 {
        (libm::erfc(-z / SQRT_2) / 2.0).ln()
    } else {
        -z * z / 2.0 - (-z * (2.0 * PI).sqrt()).ln()
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{
        Binomial, ContinuousCDF, DiscreteCDF, NegativeBinomial, Normal, Poisson,
    };

    use super::*;

    #[test]
    fn each_probability_is_a_difference_of_the_distribution_function() {
        let counted = |law: &dyn Fn(u64) -> f64| law(4) - law(0);
        let gaussian = Normal::new(6.0, 2.0).unwrap();
        let range = [1.0, 4.0];
        for (found, expected) in [
            (
                poisson(range, 6.0),
                counted(&|y| Poisson::new(6.0).unwrap().cdf(y)),
            ),
            (
                negative_binomial(range, 6.0, 2.0),
                counted(&|y| NegativeBinomial::new(2.0, 0.25).unwrap().cdf(y)),
            ),
            (
                binomial(range, 20.0, 0.3),
                counted(&|y| Binomial::new(0.3, 20).unwrap().cdf(y)),
            ),
            (
                normal(range, 6.0, 2.0),
                gaussian.cdf(4.0) - gaussian.cdf(1.0),
            ),
            (
                normal([8.0, 11.0], 6.0, 2.0),
                gaussian.cdf(4.0) - gaussian.cdf(1.0),
            ),
            (normal([0.0, 4.0], 6.0, 2.0), gaussian.cdf(4.0)),
        ] {
            assert!((found.exp() - expected).abs() < 1e-9, "{found} {expected}");
        }
        assert!(poisson(range, 1e6).is_finite() && normal(range, 1e6, 1.0).is_finite());
    }
}
