//! The degree distribution of one kind of partnership alone, and its inverse.
//!
//! Singles find a partner at the rate b, and partnerships end at the rate σ. With λ = b/σ and the factors
//! `[w, 1]`, the share of a large population with d partners is proportional to λᵈ/d!, times w if d ≥ 2.

/// Targets that need a greater λ than this are refused, since some people would have hundreds of partners.
pub const MOST_LAMBDA: f64 = 100.0;

/// The two numbers that fix the distribution.
#[derive(Clone, Copy, Debug)]
pub struct DegreeLaw {
    pub lambda: f64,
    pub factor: f64,
}

/// The sum of λᵈ/d! from d = 2 up to `most`, and the same with each term times d.
fn tail(lambda: f64, most: f64) -> [f64; 2] {
    let mut sums = [0.0; 2];
    let mut term = lambda;
    let mut degree = 2.0;
    while degree <= most && (degree <= lambda + 2.0 || term > 1e-17 * sums[0]) {
        term *= lambda / degree;
        sums = [sums[0] + term, sums[1] + degree * term];
        degree += 1.0;
    }
    sums
}

/// The λ at which `is_past` turns true, by bisection. `None` if it does not by [`MOST_LAMBDA`].
fn least_lambda(is_past: impl Fn(f64) -> bool) -> Option<f64> {
    let [mut low, mut high] = [0.0, 1.0];
    while !is_past(high) {
        if high >= MOST_LAMBDA {
            return None;
        }
        [low, high] = [high, f64::min(2.0 * high, MOST_LAMBDA)];
    }
    while high - low > 1e-13 * high && high > 1e-200 {
        let middle = f64::midpoint(low, high);
        if is_past(middle) {
            high = middle
        } else {
            low = middle
        }
    }
    Some(high)
}

impl DegreeLaw {
    /// The law with this `mean` degree and share of people who are `concurrent`, if there is one. With no share
    /// given, w is 1.
    pub fn with(mean: f64, concurrent: Option<f64>, most: f64) -> Option<Self> {
        match concurrent {
            None if mean == 0.0 => Some(Self {
                lambda: 0.0,
                factor: 1.0,
            }),
            None => {
                let lambda = least_lambda(|lambda| {
                    let [people, partners] = tail(lambda, most);
                    lambda + partners > mean * (1.0 + lambda + people)
                })?;
                Some(Self {
                    lambda,
                    factor: 1.0,
                })
            }
            Some(0.0) => (mean < 1.0).then(|| Self {
                lambda: mean / (1.0 - mean),
                factor: 0.0,
            }),
            Some(share) if mean <= 2.0 * share || share >= 1.0 || most < 2.0 => None,
            Some(share) => {
                // λ fixes the mean degree of the concurrent, and so the shares with no partner and with one.
                // The second must be λ times the first.
                let none_and_one = |lambda| {
                    let [people, partners] = tail(lambda, most);
                    let one = mean - share * partners / people;
                    [1.0 - share - one, one]
                };
                let lambda = least_lambda(|lambda| {
                    let [none, one] = none_and_one(lambda);
                    lambda * none > one
                })?;
                let none = (1.0 - share) / (1.0 + lambda);
                Some(Self {
                    lambda,
                    factor: share / (none * tail(lambda, most)[0]),
                })
            }
        }
    }

    /// The least share of concurrent people that can give this `mean` degree.
    pub fn least_concurrent(mean: f64, most: f64) -> f64 {
        let [people, partners] = tail(MOST_LAMBDA, most);
        let paired = MOST_LAMBDA / (1.0 + MOST_LAMBDA);
        ((mean - paired) / (partners / people - paired)).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_survey_has_the_law_that_a_separate_solver_finds() {
        let law = DegreeLaw::with(0.8, Some(0.1), f64::INFINITY).unwrap();
        assert!(
            (law.lambda - 1.48202).abs() < 5e-6 && (law.factor - 0.143_650).abs() < 5e-7,
            "{law:?}"
        );
        assert!((DegreeLaw::with(3.0, None, f64::INFINITY).unwrap().lambda - 3.0).abs() < 1e-9);
    }
}
