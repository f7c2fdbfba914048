//! Which values of a setup come from formulas.
//!
//! The setup always holds the values themselves too, so the engines need not know of formulas.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::formula::Formula;

pub(super) const CONSTANTS: &str = "constants.*";

/// The formulas of a setup, by the parameter's path and then the index of the value. No inner map
/// is empty.
///
/// Each edit of a timeline keeps a copy, and shares the inner maps that it leaves as they were.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formulas(BTreeMap<&'static str, Arc<BTreeMap<usize, Arc<Formula>>>>);

impl Formulas {
    pub fn get(&self, path: &'static str, index: usize) -> Option<&Arc<Formula>> {
        self.0.get(path)?.get(&index)
    }

    pub(super) fn set(&mut self, path: &'static str, index: usize, formula: Option<Arc<Formula>>) {
        let own = Arc::make_mut(self.0.entry(path).or_default());
        match formula {
            Some(formula) => own.insert(index, formula),
            None => own.remove(&index),
        };
        if own.is_empty() {
            self.0.remove(path);
        }
    }

    /// Drops the formulas of every parameter whose path starts with `prefix`.
    pub(super) fn forget(&mut self, prefix: &str) {
        self.0.retain(|path, _| !path.starts_with(prefix));
    }

    pub(super) fn of(&self, path: &str) -> impl Iterator<Item = (usize, &Arc<Formula>)> {
        self.0
            .get(path)
            .into_iter()
            .flat_map(|own| own.iter())
            .map(|(&index, formula)| (index, formula))
    }

    pub(super) fn of_constant(&self, index: usize) -> Option<&Arc<Formula>> {
        self.0.get(CONSTANTS)?.get(&index)
    }
}
