//! What a comparison has found so far, and its sentences and short table.

use super::cost::CostRatio;
use super::likeness::GroupLikeness;
use super::wording::figures;
use super::{ComparisonRow, OutcomeComparison, SideNames};
use crate::analysis::{Caveats, Summary};

/// What the runs so far show.
#[derive(Clone, Debug)]
pub struct ComparisonReport {
    pub naming: SideNames,
    /// One comparison for each outcome that was asked for.
    pub comparisons: Vec<OutcomeComparison>,
    /// For each cost among those outcomes, its ratio to each other running total among them.
    pub ratios: Vec<CostRatio>,
    pub table: Vec<ComparisonRow>,
    pub times: Vec<f64>,
    /// The names of the observables whose courses are drawn.
    pub drawn: Vec<String>,
    pub bands: [Vec<Vec<Summary>>; 2],
    pub caveats: Caveats,
    /// If the sides differ only in mixing, among groups that hardly differ.
    pub likeness: Option<GroupLikeness>,
}

impl ComparisonReport {
    /// A sentence for each outcome that was asked for.
    /// Any caution about the question itself comes last.
    pub fn sentences(&self) -> Vec<String> {
        self.comparisons
            .iter()
            .map(|comparison| self.naming.sentence(comparison))
            .chain(self.ratios.iter().map(|ratio| ratio.sentence(&self.naming)))
            .chain(self.likeness.map(|likeness| likeness.caution().into()))
            .collect()
    }

    /// A phrase that says how many runs the sentences rest on, and whether more are to come.
    pub fn basis(&self) -> Option<String> {
        let most = (self.comparisons.iter())
            .filter(|comparison| comparison.has_interval())
            .max_by(|a, b| a.runs().total_cmp(&b.runs()))?;
        let runs = most.runs();
        let basis = match &most.over_draws {
            None => format!("{runs} runs a side"),
            Some(expected) if most.is_random => {
                format!("{runs} runs a side, at {} draws", expected.draws())
            }
            Some(expected) => format!("{} draws", expected.draws()),
        };
        Some(
            if self
                .comparisons
                .iter()
                .any(OutcomeComparison::is_provisional)
            {
                format!("Provisional, from {basis}.")
            } else {
                format!("From {basis}.")
            },
        )
    }

    /// The text of the short table, row by row, headings first. It is empty if there is no table.
    pub fn cells(&self) -> Vec<[String; 5]> {
        let mut lines = Vec::new();
        for row in &self.table {
            let [from, to, change, interval] = figures(&row.comparison);
            lines.push([
                row.label.clone(),
                from,
                to,
                change,
                if row.comparison.has_interval() {
                    interval
                } else {
                    String::new()
                },
            ]);
        }
        if !lines.is_empty() {
            lines.insert(0, ["", "from", "to", "change", "95%"].map(String::from));
        }
        lines
    }
}
