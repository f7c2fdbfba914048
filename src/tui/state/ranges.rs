//! The range of each uncertain value, kept at hand so that drawing a list of parameters looks up no path.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::scenario::uncertain::{Belief, Uncertainty};
use crate::scenario::{ParameterSlot, Scenario, Setup, covered_by};

/// What is known of one uncertain path.
pub struct PathRange {
    pub path: String,
    /// A prior's ends as they were written, or the central 95% of a fit's draws.
    pub ends: [f64; 2],
    pub belief: Belief,
}

#[derive(Default)]
pub struct Ranges {
    /// What they were made from.
    source: Arc<Uncertainty>,
    pub all: Vec<PathRange>,
    /// The index in `all` for each uncertain value.
    by_slot: BTreeMap<ParameterSlot, usize>,
}

impl Ranges {
    pub fn follow(&mut self, scenario: &Scenario) {
        let uncertainty = &scenario.uncertainty;
        if Arc::ptr_eq(&self.source, uncertainty) {
            return;
        }
        *self = Self {
            source: uncertainty.clone(),
            ..Self::default()
        };
        for path in uncertainty.paths() {
            let Some(belief) = uncertainty.belief_of(path) else {
                continue;
            };
            let slots = covered_by(&scenario.setup, path).into_iter();
            self.by_slot
                .extend(slots.map(|slot| (slot, self.all.len())));
            self.all.push(PathRange {
                path: path.into(),
                ends: belief.range(),
                belief,
            });
        }
        for slot in uncertainty
            .fixed
            .iter()
            .flat_map(|path| covered_by(&scenario.setup, path))
        {
            self.by_slot.remove(&slot);
        }
    }

    /// The ranges that bear on the values at `path`, each once.
    pub fn within(&self, setup: &Setup, path: &str) -> Vec<&PathRange> {
        if self.all.is_empty() {
            return Vec::new();
        }
        let slots = covered_by(setup, path);
        let mut indices: Vec<usize> = slots
            .iter()
            .filter_map(|slot| self.by_slot.get(slot).copied())
            .collect();
        indices.sort_unstable();
        indices.dedup();
        indices.into_iter().map(|index| &self.all[index]).collect()
    }
}
