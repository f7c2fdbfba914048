//! A scenario with its preference taken away, as the other side of a comparison.

use super::path::segments;
use std::sync::Arc;

use super::syntax::Field;
use super::{Error, Node, Parameter, Problem, Scenario, TimelineEntry, Value};
use crate::model::{KindId, Model, PairingLaw};

impl Scenario {
    /// The scenario with no preference, at the start or later. A mass-action grid becomes the one
    /// that gives each group as many pairings, among `singles`, with no regard to who meets whom.
    pub(crate) fn under_random_mixing(&self, singles: &[f64]) -> Result<Self, Error> {
        let mut setup = super::Setup::clone(&self.setup);
        let layout = self.layout();
        let grids = Parameter::all(layout).filter(|it| it.field == "pairing.rates.*.*");
        if grids
            .into_iter()
            .any(|grid| (0..layout.couples()).any(|index| self.setup.varies(grid, index)))
        {
            let cause =
                "mass-action rates that vary with time have no one counterpart under random mixing";
            return Err(Problem::new(cause, "give the other side yourself, with --set-b").into());
        }
        let mut edits = self.edits.iter();
        let mut timeline = Vec::new();
        for entry in &self.timeline {
            let mut entry = TimelineEntry::clone(entry);
            let before = setup.model.partnerships.clone();
            if entry.changes_run()
                && let Some(edit) = edits.next()
            {
                edit.apply(&mut setup);
            }
            entry
                .set
                .retain_mut(|field| keep_unless_preference(field, &segments(&field.key, layout)));
            for kind in layout.kinds() {
                if setup.model.kind(kind).pairing != before[kind.index()].pairing
                    && let Some(node) = levelled(&setup.model, kind, singles)
                {
                    entry.set.push(Field {
                        key: layout.kind_path(kind, "pairing.rates"),
                        node,
                    });
                }
            }
            timeline.push(Arc::new(entry));
        }
        let mut random = Self {
            timeline,
            recorded: None,
            ..self.clone()
        };
        let mut settings = vec![("preference".to_string(), Node::parse_value("Random")?)];
        for kind in layout.kinds() {
            settings.extend(
                levelled(&self.setup.model, kind, singles)
                    .map(|grid| (layout.kind_path(kind, "pairing.rates"), grid)),
            );
        }
        if !layout.contacts.is_empty() {
            settings.push(("contacts.*.preference".into(), Node::parse_value("Random")?));
        }
        random.set_all(settings)?;
        if random.setup != self.setup || random.timeline != self.timeline {
            return Ok(random);
        }
        let cause = match self.setup.model.kind(KindId::FIRST).pairing.law {
            PairingLaw::MassAction => {
                "these mass-action rates mix at random already, so there is nothing to compare"
            }
            PairingLaw::None
            | PairingLaw::Affinity
            | PairingLaw::Activity
            | PairingLaw::Targets => {
                "the preference is already Random, so there is nothing to compare"
            }
        };
        let fix =
            "give the other side yourself: with --set-b, or in the workbench press a and then edit";
        Err(Problem::new(cause, fix).into())
    }
}

/// Takes every preference out of a setting of `path`. Returns whether any of the setting is left.
fn keep_unless_preference(field: &mut Field, path: &[String]) -> bool {
    let is_in_list = matches!(path[0].as_str(), "partnerships" | "contacts");
    let depth = if is_in_list { 3 } else { 1 };
    if path
        .iter()
        .take(depth)
        .any(|segment| segment == "preference")
    {
        return false;
    }
    if let Value::Fields(_, inner) | Value::Map(inner) = &mut field.node.value
        && path.len() < depth
    {
        inner.retain_mut(|inner| {
            keep_unless_preference(inner, &[path, std::slice::from_ref(&inner.key)].concat())
        });
    }
    true
}

/// The grid of rank one with the same margins, unless the model's is that already.
fn levelled(model: &Model, kind: KindId, singles: &[f64]) -> Option<Node> {
    let layout = &model.layout;
    let rates = &model.kind(kind).pairing.mass_action;
    let width = layout.columns().len();
    if model.kind(kind).pairing.law != PairingLaw::MassAction || rates.is_empty() {
        return None;
    }
    // A group with nobody single yet still has its part in the margins later.
    let weight = |group: usize| singles.get(group).map_or(1.0, |singles| singles.max(1e-9));
    let mut by_row = vec![0.0; layout.rows().len()];
    let mut by_column = vec![0.0; width];
    for (couple, rate) in rates.iter().enumerate() {
        by_row[couple / width] += rate * weight(layout.columns().start + couple % width);
        by_column[couple % width] += rate * weight(couple / width);
    }
    let total: f64 = by_row
        .iter()
        .enumerate()
        .map(|(row, rate)| rate * weight(row))
        .sum();
    let level = |couple: usize| by_row[couple / width] * by_column[couple % width] / total;
    let grid: Vec<f64> = (0..rates.len()).map(level).collect();
    let differs = grid
        .iter()
        .zip(rates)
        .any(|(new, old)| (new - old).abs() > 1e-9 * old);
    differs.then(|| Node::numbers(&grid, Some(width)))
}
