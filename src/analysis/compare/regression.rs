//! Least squares of a draw's result on polynomials of its uncertain values.
//!
//! The values enter as the normal scores of their ranks, so no range's scale or tail matters.

use crate::analysis::statistics::ranks;
use crate::scenario::uncertain::normal_score;

/// A regression has at least this many draws for each of its terms.
const DRAWS_PER_TERM: usize = 4;
const MOST_TERMS: usize = 64;

/// One source of doubt: an uncertain path, or a grid of them. It has each path's value in each draw.
#[derive(Clone, Debug)]
pub struct SourceValues {
    pub name: String,
    pub paths: Vec<Vec<f64>>,
}

/// The part of some centred values that a set of terms explains.
pub struct Projection {
    pub fitted: Vec<f64>,
    /// The number of terms that were independent of each other.
    pub terms: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn sum_of_squares(values: &[f64]) -> f64 {
    dot(values, values)
}

impl Projection {
    /// By the modified Gram–Schmidt method. `centred` must sum to 0.
    fn onto(terms: Vec<Vec<f64>>, centred: &[f64]) -> Self {
        let count = centred.len();
        let mut basis = vec![vec![(count as f64).sqrt().recip(); count]];
        let mut fitted = vec![0.0; count];
        for mut term in terms {
            for earlier in &basis {
                let shared = dot(&term, earlier);
                term.iter_mut()
                    .zip(earlier)
                    .for_each(|(own, it)| *own -= shared * it);
            }
            let length = sum_of_squares(&term).sqrt();
            if length > 1e-6 {
                term.iter_mut().for_each(|own| *own /= length);
                let weight = dot(&term, centred);
                fitted
                    .iter_mut()
                    .zip(&term)
                    .for_each(|(sum, it)| *sum += weight * it);
                basis.push(term);
            }
        }
        Self {
            fitted,
            terms: (basis.len() - 1) as f64,
        }
    }
}

/// The sources of doubt, ready to regress on.
pub struct Regressors {
    /// For each source, the scores of each of its paths. `None` if it has too many paths for the draws.
    scores: Vec<Option<Vec<Vec<f64>>>>,
    most_terms: usize,
}

impl Regressors {
    /// The regressors over the draws with these indices.
    pub fn new(sources: &[SourceValues], draws: &[usize]) -> Self {
        let most_terms = (draws.len() / DRAWS_PER_TERM).min(MOST_TERMS);
        let scores_of = |values: &Vec<f64>| {
            let values: Vec<f64> = draws.iter().map(|&draw| values[draw]).collect();
            let score = |rank: f64| normal_score((rank + 0.5) / draws.len() as f64);
            ranks(&values).into_iter().map(score).collect()
        };
        let scores = sources.iter().map(|source| {
            (source.paths.len() <= most_terms).then(|| source.paths.iter().map(scores_of).collect())
        });
        Self {
            scores: scores.collect(),
            most_terms,
        }
    }

    fn paths(&self) -> Vec<&Vec<f64>> {
        self.scores.iter().flatten().flatten().collect()
    }

    /// Whether every uncertain path has a term in [`Self::on_all`].
    pub fn has_every_path(&self) -> bool {
        self.scores.iter().all(Option::is_some) && self.paths().len() <= self.most_terms
    }

    /// The regression on every source together.
    pub fn on_all(&self, centred: &[f64]) -> Projection {
        Projection::onto(self.polynomials(&self.paths()), centred)
    }

    /// The regression on the source with this index alone. `None` if it has too many paths.
    pub fn on_source(&self, source: usize, centred: &[f64]) -> Option<Projection> {
        let paths: Vec<_> = self.scores[source].as_ref()?.iter().collect();
        Some(Projection::onto(self.polynomials(&paths), centred))
    }

    /// The paths themselves, then their squares, their products in twos and their cubes, for as long
    /// as there is room for the whole of the next set.
    fn polynomials(&self, paths: &[&Vec<f64>]) -> Vec<Vec<f64>> {
        let paths = &paths[..paths.len().min(self.most_terms)];
        let each = || 0..paths.len();
        let sets: [Vec<Vec<usize>>; 4] = [
            each().map(|a| vec![a]).collect(),
            each().map(|a| vec![a, a]).collect(),
            each()
                .flat_map(|a| (0..a).map(move |b| vec![a, b]))
                .collect(),
            each().map(|a| vec![a, a, a]).collect(),
        ];
        let mut terms = Vec::new();
        for set in sets {
            if terms.len() + set.len() > self.most_terms {
                break;
            }
            for factors in set {
                let product = |draw: usize| factors.iter().map(|&it| paths[it][draw]).product();
                terms.push((0..paths[0].len()).map(product).collect());
            }
        }
        terms
    }
}
