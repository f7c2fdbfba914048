//! Meeting a setup's targets, after anything that they depend on may have changed.

use std::sync::Arc;

use super::{Owner, Parameter, Problem, Setup};
use crate::model::{KindId, LISTED_DEGREES, PairingLaw};

impl Setup {
    fn kinds_with_targets(&self) -> Vec<KindId> {
        self.model
            .layout
            .kinds()
            .filter(|&kind| self.model.kind(kind).pairing.law == PairingLaw::Targets)
            .collect()
    }

    /// Whether the value at `index` is a factor that a kind's targets decide.
    pub(super) fn is_solved(&self, parameter: &Parameter, index: usize) -> bool {
        let held = KindId((index / LISTED_DEGREES / self.model.layout.groups.len()) as u8);
        parameter.field.starts_with("alongside")
            && parameter.owner == Owner::Kind(held)
            && self.model.kind(held).pairing.law == PairingLaw::Targets
    }

    /// Sets every factor that targets decide back to 0, as a file has them.
    pub(super) fn clear_solved(&mut self) {
        let layout = self.model.layout.clone();
        for kind in self.kinds_with_targets() {
            for group in layout.group_ids() {
                self.model.set_own_factor(kind, group, 0.0);
            }
        }
        if !layout.has_named_kinds() && self.model.has_targets() {
            Arc::make_mut(&mut self.formulas).forget("concurrency.eagerness");
        }
    }

    pub(super) fn meet_targets(&mut self) -> Result<(), Problem> {
        let layout = self.model.layout.clone();
        if !self.model.has_targets() || layout.couples() == 0 {
            return Ok(());
        }
        if self.model.concurrency.keep_pairs {
            return Err(Problem::new(
                "`Targets` decide how many partnerships there are, so `keep_pairs` cannot",
                "set `concurrency.keep_pairs` to false",
            ));
        }
        self.clear_solved();
        let sizes = self.initial_state().group_sizes(&layout);
        let formulas = self.formulas.clone();
        let is_given = |kind, group: crate::model::GroupId| {
            formulas.is_given(
                &Owner::Kind(kind).key("pairing.concurrent.*"),
                group.index(),
            )
        };
        self.model.meet_targets(&sizes, is_given).map_err(|unmet| {
            let path = layout.kind_path(unmet.kind, "pairing");
            Problem::new(format!("in `{path}`, {}", unmet.cause), unmet.fix)
        })
    }
}
