//! The degree distribution that a mean degree and a share with concurrent partners imply.

/// Degrees above this are left out.
const MOST_DEGREE: usize = 60;

/// The shares with no partner, one, and so on up to `most`. Each is proportional to λᵈ/d!, with one more factor
/// from two partners up; λ is found by bisection.
pub fn degree_law(mean_degree: f64, concurrent: f64, most: f64) -> Vec<f64> {
    let most = (most as usize).clamp(1, MOST_DEGREE);
    let shares_at = |lambda: f64| {
        let mut terms = vec![1.0];
        for degree in 1..=most {
            terms.push(terms[degree - 1] * lambda / degree as f64);
        }
        let (few, several) = terms.split_at_mut(2);
        for (part, share) in [(few, 1.0 - concurrent), (several, concurrent)] {
            let total: f64 = part.iter().sum();
            part.iter_mut().for_each(|term| *term *= share / total);
        }
        terms
    };
    let mut logarithms = [-11.0, 11.0];
    for _ in 0..50 {
        let middle = f64::midpoint(logarithms[0], logarithms[1]);
        let mean: f64 = shares_at(middle.exp())
            .iter()
            .zip(0..)
            .map(|(share, degree)| share * f64::from(degree))
            .sum();
        logarithms[usize::from(mean > mean_degree)] = middle;
    }
    shares_at(logarithms[0].exp())
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_matches_a_separate_solution() {
        let shares = super::degree_law(0.8, 0.1, f64::INFINITY);
        for (found, expected) in shares.iter().zip([0.3626, 0.5374, 0.0572, 0.0283]) {
            assert!((found - expected).abs() < 1e-4, "{shares:?}");
        }
    }
}
