//! A scenario with its preference taken away, as the other side of a comparison.

use std::sync::Arc;

use super::syntax::Field;
use super::{Error, Node, Problem, Scenario, TimelineEntry};
use crate::model::{Model, PairingLaw};

impl Scenario {
    /// The scenario with no preference, at the start or later. A mass-action grid becomes the one
    /// that gives each group as many pairings, among `singles`, with no regard to who meets whom.
    pub(crate) fn under_random_mixing(&self, singles: &[f64]) -> Result<Self, Error> {
        let mut setup = super::Setup::clone(&self.setup);
        let mut edits = self.edits.iter();
        let mut timeline = Vec::new();
        for entry in &self.timeline {
            let mut entry = TimelineEntry::clone(entry);
            let before = setup.model.sole_kind().pairing.clone();
            if entry.changes_run()
                && let Some(edit) = edits.next()
            {
                edit.apply(&mut setup);
            }
            entry
                .set
                .retain(|field| field.key.split('.').next() != Some("preference"));
            if setup.model.sole_kind().pairing != before
                && let Some(node) = levelled(&setup.model, singles)
            {
                entry.set.push(Field {
                    key: "pairing.rates".into(),
                    node,
                });
            }
            timeline.push(Arc::new(entry));
        }
        let mut random = Self {
            timeline,
            recorded: None,
            ..self.clone()
        };
        let mut settings = vec![("preference", Node::parse_value("Random")?)];
        settings.extend(levelled(&self.setup.model, singles).map(|grid| ("pairing.rates", grid)));
        random.set_all(settings)?;
        if random.setup != self.setup || random.timeline != self.timeline {
            return Ok(random);
        }
        let cause = match self.setup.model.sole_kind().pairing.law {
            PairingLaw::MassAction => {
                "these mass-action rates mix at random already, so there is nothing to compare"
            }
            PairingLaw::None | PairingLaw::Affinity | PairingLaw::Activity => {
                "the preference is already Random, so there is nothing to compare"
            }
        };
        let fix =
            "give the other side yourself: with --set-b, or in the workbench press a and then edit";
        Err(Problem::new(cause, fix).into())
    }
}

/// The grid of rank one with the same margins, unless the model's is that already.
fn levelled(model: &Model, singles: &[f64]) -> Option<Node> {
    let layout = &model.layout;
    let rates = &model.sole_kind().pairing.mass_action;
    let width = layout.columns().len();
    if model.sole_kind().pairing.law != PairingLaw::MassAction || rates.is_empty() {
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
