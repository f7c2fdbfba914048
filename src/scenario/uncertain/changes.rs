//! How a scenario's uncertainty follows changes to the scenario: a path that is set is no longer
//! uncertain.

use super::space::own_values;
use std::sync::Arc;

use super::{PathDraws, Uncertainty, values_at};
use crate::scenario::{Error, Node, Scenario, Setup, Value, covered_by, select};
use crate::text::exact;

impl Uncertainty {
    fn retain(&mut self, is_kept: impl Fn(&str) -> bool) {
        self.priors.retain(|it| is_kept(&it.path));
        self.draws.retain(|it| is_kept(&it.path));
        self.fixed.retain(|path| is_kept(path));
        if self.is_empty() {
            self.fixed.clear();
        }
    }

    /// Makes certain whatever giving `value` to `path` will set.
    pub(in crate::scenario) fn fix(self: &mut Arc<Self>, setup: &Setup, path: &str, value: &Node) {
        if self.is_empty() {
            return;
        }
        if let Value::Fields(_, fields) | Value::Map(fields) = &value.value {
            for field in fields {
                self.fix(setup, &format!("{path}.{}", field.key), &field.node);
            }
            return;
        }
        let set = covered_by(setup, path);
        let overlaps = |uncertain: &&str| !covered_by(setup, uncertain).is_disjoint(&set);
        if set.is_empty() || !self.paths().iter().any(overlaps) {
            return;
        }
        let changed = Arc::make_mut(self);
        changed.retain(|uncertain| !covered_by(setup, uncertain).is_subset(&set));
        if changed.paths().iter().any(overlaps) {
            changed.fixed.push(path.into());
        }
    }

    /// Forgets the paths that `setup` no longer has, as after a change of preference.
    pub(in crate::scenario) fn forget_unused(self: &mut Arc<Self>, setup: &Setup) {
        let is_in_use = |path: &str| select(setup, path).is_ok();
        if !self.paths().into_iter().all(is_in_use) {
            Arc::make_mut(self).retain(is_in_use);
        }
    }
}

impl Scenario {
    /// Whether it has any range or draws.
    pub(crate) fn is_uncertain(&self) -> bool {
        !self.uncertainty.is_empty()
    }

    /// The scenario with its own values for certain.
    pub(crate) fn without_uncertainty(&self) -> Self {
        Self {
            uncertainty: Arc::default(),
            ..self.clone()
        }
    }

    /// The scenario with the values and the joint draws that a fit found. Paths with draws keep their
    /// priors, for the next fit. Without draws, the fitted paths are certain.
    pub(crate) fn fitted(
        &self,
        mut values: Vec<(String, Node)>,
        draws: Vec<PathDraws>,
    ) -> Result<Self, Error> {
        // A `Fixed` value within a fitted path keeps its own value.
        let covered: Vec<_> = values
            .iter()
            .map(|(path, _)| covered_by(&self.setup, path))
            .collect();
        for path in &self.uncertainty.fixed {
            let own = covered_by(&self.setup, path);
            if covered
                .iter()
                .any(|wider| wider.len() > own.len() && !wider.is_disjoint(&own))
            {
                values.extend(own_values(&self.setup, path));
            }
        }
        let mut fitted = self.clone();
        fitted.set_all(values)?;
        let Some(count) = draws.first().map(|it| it.values.len()) else {
            return Ok(fitted);
        };
        let is_drawn = |path: &str| draws.iter().any(|it| it.path == path);
        let uncertainty = Arc::make_mut(&mut fitted.uncertainty);
        let mut priors = self.uncertainty.priors.clone();
        priors.retain(|it| is_drawn(&it.path) || uncertainty.prior_of(&it.path).is_some());
        uncertainty.priors = priors;
        uncertainty
            .fixed
            .retain(|path| !self.uncertainty.fixed.contains(path));
        uncertainty
            .fixed
            .splice(..0, self.uncertainty.fixed.clone());
        for earlier in &mut uncertainty.draws {
            // The earlier draws are repeated or thinned, and shuffled by a stride that is prime.
            let values = &earlier.values;
            earlier.values = (0..count)
                .map(|index| values[index * 1_000_003 % values.len()])
                .collect();
        }
        uncertainty.draws.extend(draws);
        Ok(fitted)
    }

    /// Takes on the uncertainty of each path that has the same value here as in `other`, and that
    /// is certain here. The two can then be compared at the same draws.
    pub(crate) fn adopt_uncertainty_of(&mut self, other: &Self) {
        let own: Vec<_> = self
            .uncertainty
            .paths()
            .into_iter()
            .flat_map(|path| covered_by(&self.setup, path))
            .collect();
        let mut shared = Uncertainty::clone(&other.uncertainty);
        shared.retain(|path| {
            values_at(&self.setup, path) == values_at(&other.setup, path)
                && !covered_by(&self.setup, path)
                    .iter()
                    .any(|slot| own.contains(slot))
        });
        let uncertainty = Arc::make_mut(&mut self.uncertainty);
        uncertainty.priors.extend(shared.priors);
        uncertainty.draws.extend(shared.draws);
        uncertainty.fixed.extend(shared.fixed);
    }

    /// Multiplies each value at `path` by `factor`. A formula stays one, and a count is rounded as
    /// a formula's is.
    pub(crate) fn scale(&mut self, path: &str, factor: f64) -> Result<(), Error> {
        let mut settings = Vec::new();
        for selection in select(&self.setup, path)? {
            let parameter = selection.parameter;
            for index in selection.indices(self.layout()) {
                let written = self.setup.written(parameter, index);
                let formula = format!("{} * ({})", exact(factor), written.trim_matches('"'));
                settings.push((
                    parameter.path_of(self.layout(), index),
                    Node::from(Value::Text(formula)),
                ));
            }
        }
        self.set_all(settings)
    }
}
