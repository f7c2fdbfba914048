//! Which values of a setup come from formulas.
//!
//! The setup always holds the values themselves too, so the engines need not know of formulas.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::formula::Formula;

pub(super) const CONSTANTS: &str = "constants.*";

/// The formulas of a setup, by the parameter's key and then the index of the value. No inner map
/// is empty.
///
/// Each edit of a timeline keeps a copy, and shares the inner maps that it leaves as they were.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formulas {
    by_key: BTreeMap<&'static str, Arc<BTreeMap<usize, Arc<Formula>>>>,
    /// For the parameters that have a [`Fallback`](super::Fallback): the values that the scenario gives.
    given: BTreeMap<&'static str, Arc<BTreeSet<usize>>>,
}

impl Formulas {
    pub fn get(&self, key: &'static str, index: usize) -> Option<&Arc<Formula>> {
        self.by_key.get(key)?.get(&index)
    }

    pub(super) fn set(&mut self, key: &'static str, index: usize, formula: Option<Arc<Formula>>) {
        let own = Arc::make_mut(self.by_key.entry(key).or_default());
        match formula {
            Some(formula) => own.insert(index, formula),
            None => own.remove(&index),
        };
        if own.is_empty() {
            self.by_key.remove(key);
        }
    }

    /// Drops the formulas of every parameter whose key starts with `prefix`.
    pub(super) fn forget(&mut self, prefix: &str) {
        self.by_key.retain(|key, _| !key.starts_with(prefix));
        self.given.retain(|key, _| !key.starts_with(prefix));
    }

    pub(super) fn is_given(&self, key: &str, index: usize) -> bool {
        self.given
            .get(key)
            .is_some_and(|given| given.contains(&index))
    }

    pub(super) fn mark_given(&mut self, key: &'static str, index: usize) {
        Arc::make_mut(self.given.entry(key).or_default()).insert(index);
    }

    pub(super) fn of(&self, key: &str) -> impl Iterator<Item = (usize, &Arc<Formula>)> {
        self.by_key
            .get(key)
            .into_iter()
            .flat_map(|own| own.iter())
            .map(|(&index, formula)| (index, formula))
    }

    pub(super) fn of_constant(&self, index: usize) -> Option<&Arc<Formula>> {
        self.by_key.get(CONSTANTS)?.get(&index)
    }
}
