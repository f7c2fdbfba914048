//! What a scenario does not know: a prior for each of some paths, and the joint draws of a fit.
//!
//! A plain run ignores both, and uses the scenario's own values. Where a path has both, its draws
//! are what is known of it now, and its prior is kept for the next fit, so that no data count twice.

mod changes;
mod prior;
mod space;

use std::sync::Arc;

pub use self::prior::{Prior, PriorShape, normal_score, normal_share};
pub use self::space::{Belief, UncertainSpace, Unknown};
use super::{PathSelection, Problem, Setup, ValueRange, select};

/// The fields `uncertain` and `draws` of a scenario.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Uncertainty {
    pub priors: Vec<PathPrior>,
    /// Every path has as many draws, and those with one index belong together.
    pub draws: Vec<PathDraws>,
    /// Paths that keep the scenario's own values, though a wider path is uncertain.
    pub fixed: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PathPrior {
    pub path: String,
    pub prior: Prior,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PathDraws {
    pub path: String,
    pub values: Arc<[f64]>,
}

impl Uncertainty {
    pub fn is_empty(&self) -> bool {
        self.priors.is_empty() && self.draws.is_empty()
    }

    /// Each uncertain path, once.
    pub fn paths(&self) -> Vec<&str> {
        let mut paths: Vec<&str> = self.priors.iter().map(|it| it.path.as_str()).collect();
        let fitted = self.draws.iter().map(|it| it.path.as_str());
        paths.extend(fitted.filter(|path| self.prior_of(path).is_none()));
        paths
    }

    pub fn prior_of(&self, path: &str) -> Option<&Prior> {
        self.priors
            .iter()
            .find(|it| it.path == path)
            .map(|it| &it.prior)
    }

    /// What is known of `path` now: its draws if it has any, or else its prior.
    pub fn belief_of(&self, path: &str) -> Option<Belief> {
        match self.draws.iter().find(|it| it.path == path) {
            Some(draws) => Some(Belief::Draws(draws.values.clone())),
            None => self.prior_of(path).copied().map(Belief::Prior),
        }
    }
}

/// The values that `path` may take. It fails unless the path names numbers of one kind.
pub fn range_of(setup: &Setup, path: &str) -> Result<ValueRange, Problem> {
    let varies = |selection: &PathSelection| {
        let mut indices = selection.indices(&setup.model.layout).into_iter();
        indices.any(|index| setup.varies(selection.parameter, index))
    };
    match &select(setup, path)?[..] {
        [selection] if varies(selection) => Err(Problem::new(
            format!("`{path}` varies with time, and a draw would make it one number"),
            "make a constant in its formula uncertain",
        )),
        [selection]
            if selection.parameter.range != ValueRange::Duration && !path.starts_with("time") =>
        {
            Ok(selection.parameter.range)
        }
        _ => Err(Problem::new(
            format!("`{path}` is not one number that can be uncertain"),
            "name one rate, share, count or constant",
        )),
    }
}

/// The scenario's own values at `path`.
pub fn values_at(setup: &Setup, path: &str) -> Vec<f64> {
    let mut values = Vec::new();
    for selection in select(setup, path).unwrap_or_default() {
        let all = selection.parameter.values(setup);
        values.extend(
            selection
                .indices(&setup.model.layout)
                .into_iter()
                .map(|index| all[index]),
        );
    }
    values
}
