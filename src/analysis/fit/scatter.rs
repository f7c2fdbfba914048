//! Estimating the sizes of the errors that the data do not state: a normal sd, or the negative
//! binomial's k.
//!
//! Each series has its own, so that none outweighs another by its units alone. But a series with
//! hardly more data than there are free paths could be fitted exactly, and would then seem to have
//! no error. Such series share one size, in proportion to their means.

use rand_distr::{ChiSquared, Distribution};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::errors::{ErrorDistribution, ErrorSize, LEAST, LikelihoodTerm};
use crate::analysis::statistics::student_t;

/// A series has a size of its own if it has this many more data than there are free paths.
const LEAST_TO_SPARE: usize = 2;

/// The ends of the log-uniform priors of an sd, as a share of its series' mean, and of k.
const SD_PRIOR: [f64; 2] = [1e-3, 3.0];
const DISPERSION_PRIOR: [f64; 2] = [0.1, 1e4];

/// Data whose errors' size is estimated together.
#[derive(Clone, Debug)]
pub struct ErrorGroup {
    /// Each datum's index among the likelihood's terms, and the mean of its series.
    pub members: Vec<(usize, f64)>,
    free_paths: usize,
}

impl ErrorGroup {
    /// The groups for these `series`, each a list of indices into `terms`.
    pub fn all(terms: &[LikelihoodTerm], series: &[Vec<usize>], free_paths: usize) -> Vec<Self> {
        let mut groups = Vec::new();
        let mut short = Vec::new();
        for indices in series {
            let unknown = || {
                indices
                    .iter()
                    .copied()
                    .filter(|&at| terms[at].has_unknown_size())
            };
            let count = unknown().count();
            let total: f64 = unknown().map(|at| terms[at].datum.level().abs()).sum();
            let mean = if total > 0.0 {
                total / count as f64
            } else {
                1.0
            };
            let members = unknown().map(|at| (at, mean)).collect();
            if count >= free_paths + LEAST_TO_SPARE {
                groups.push(Self {
                    members,
                    free_paths,
                });
            } else {
                short.extend(members);
            }
        }
        match groups.iter_mut().max_by_key(|group| group.members.len()) {
            _ if short.is_empty() => {}
            Some(longest) if short.len() < free_paths + LEAST_TO_SPARE => {
                longest.members.extend(short);
            }
            _ => groups.push(Self {
                members: short,
                free_paths,
            }),
        }
        groups
    }

    /// The degrees of freedom that are left to estimate the size, if every path draws on this group.
    pub fn freedom(&self) -> usize {
        self.members.len().saturating_sub(self.free_paths)
    }

    /// The rise in cost that gives a linear model's t interval. It falls to the χ² point as the data
    /// grow many.
    pub fn allowed_rise(&self) -> f64 {
        let freedom = self.freedom().max(1) as f64;
        self.members.len() as f64 * (student_t(0.95, freedom).powi(2) / freedom).ln_1p()
    }

    /// A draw of the true variance over the estimated one. Replicates with such variances stray as
    /// Student's t does, and so allow for the size being only an estimate.
    pub fn variance_ratio(&self, generator: &mut Xoshiro256PlusPlus) -> f64 {
        let count = self.members.len() as f64;
        ChiSquared::new(self.freedom().max(1) as f64)
            .map_or(1.0, |law| count / law.sample(generator))
    }

    /// Puts the likeliest size of each member's error into `sizes`, if the model gives `levels`.
    pub fn estimate(&self, terms: &[LikelihoodTerm], levels: &[f64], sizes: &mut [ErrorSize]) {
        if terms[self.members[0].0].errors == ErrorDistribution::NegativeBinomial {
            let dispersion = self.likeliest_dispersion(terms, levels);
            for &(at, _) in &self.members {
                sizes[at].dispersion = dispersion;
            }
            return;
        }
        let square =
            |&(at, mean): &(usize, f64)| ((terms[at].datum.level() - levels[at]) / mean).powi(2);
        let exact = || {
            self.members
                .iter()
                .filter(|(at, _)| terms[*at].datum.at_most.is_none())
        };
        let squares: f64 = exact().map(square).sum();
        // The floor keeps data without noise from being judged by the solver's own error.
        let relative_sd = match exact().count() {
            0 => 1.0,
            count => (squares / count as f64).sqrt().max(1e-6),
        };
        for &(at, mean) in &self.members {
            sizes[at].sd = (relative_sd * mean).max(LEAST);
        }
    }

    /// Puts into `sizes` those that lie `share` of the way through their prior.
    pub fn draw(&self, share: f64, sizes: &mut [ErrorSize]) {
        let [relative_sd, dispersion] =
            [SD_PRIOR, DISPERSION_PRIOR].map(|[low, high]| low * (high / low).powf(share));
        for &(at, mean) in &self.members {
            sizes[at] = ErrorSize {
                sd: relative_sd * mean,
                dispersion,
            };
        }
    }

    /// By bisection on the slope of the cost in ln k.
    fn likeliest_dispersion(&self, terms: &[LikelihoodTerm], levels: &[f64]) -> f64 {
        let cost = |log: f64| -> f64 {
            let size = ErrorSize {
                dispersion: log.exp(),
                ..ErrorSize::UNUSED
            };
            let members = self.members.iter();
            members
                .map(|&(at, _)| terms[at].cost(levels[at], size))
                .sum()
        };
        let mut range = [-5.0, 14.0];
        while range[1] - range[0] > 1e-4 {
            let middle = f64::midpoint(range[0], range[1]);
            range[usize::from(cost(middle + 1e-4) > cost(middle - 1e-4))] = middle;
        }
        range[1].exp()
    }
}
