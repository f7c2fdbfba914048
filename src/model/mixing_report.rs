//! The mixing in one state, as the matrices and summaries that people read.

use super::amount::{Amount, sum};
use super::{KindId, MixingFunction, MixingWorkspace, Model, PairingLaw};

/// The mixing in one state, for people to read. Every grid has the model's rows and columns.
#[derive(Clone, Debug, Default)]
pub struct MixingReport {
    /// The share of a row group's pairings offered to each column group.
    pub p: Vec<f64>,
    /// The share of a column group's pairings offered to each row group.
    pub q: Vec<f64>,
    /// All 0 under mass action, which has no α.
    pub alpha: Vec<f64>,
    /// q̄, each row group's share of pairings.
    pub row_shares: Vec<f64>,
    /// p̄, each column group's share of pairings.
    pub column_shares: Vec<f64>,
    pub has_alpha: bool,
    pub largest_alpha: f64,
    /// The share of pairings that preference moves from one couple of groups to another.
    pub moved: f64,
    /// The share of the preference's strength that is in force. It is below 1 when the groups
    /// cannot supply what the preference asks.
    pub scale: f64,
    /// The share of offers that go to a group with no singles.
    pub lost: f64,
}

impl MixingReport {
    /// Whether the preference has been scaled down by more than rounding.
    pub fn is_limited(&self) -> bool {
        self.scale < 1.0 - 1e-9
    }

    pub fn new(model: &Model, kind: KindId, singles: &[f64]) -> Self {
        let mixing_function = MixingFunction::of(model, kind);
        let rows = model.layout.rows();
        let columns = model.layout.columns();
        let mut mixing = MixingWorkspace::default();
        mixing_function.update(&mut mixing, singles);
        let has_alpha = matches!(
            model.kind(kind).pairing.law,
            PairingLaw::Affinity | PairingLaw::Activity | PairingLaw::Targets
        );
        let couples = || {
            rows.clone()
                .flat_map(|row| (0..columns.len()).map(move |column| [row, column]))
        };
        let offer = |[i, j]: [usize; 2]| {
            if has_alpha {
                return mixing.rows[i] * mixing.columns[j] * mixing_function.factor(&mixing, i, j);
            }
            // A pair within a group gives two of its members a partner.
            let partners = if i == columns.start + j { 2.0 } else { 1.0 };
            mixing_function.flow(&mixing, singles, i, j) * partners
        };
        let offers: Vec<f64> = couples().map(offer).collect();
        let total = sum(&offers);
        let mut report = Self {
            has_alpha,
            scale: if has_alpha { mixing.factors.scale } else { 1.0 },
            row_shares: vec![0.0; rows.len()],
            column_shares: vec![0.0; columns.len()],
            ..Self::default()
        };
        for ([i, j], offer) in couples().zip(&offers) {
            report.row_shares[i] += offer.share_of(total);
            report.column_shares[j] += offer.share_of(total);
        }
        for ([i, j], offer) in couples().zip(&offers) {
            let share = offer.share_of(total);
            let q = report.row_shares[i];
            let p = report.column_shares[j];
            let alpha = if q * p > 0.0 {
                mixing_function.factor(&mixing, i, j) - 1.0
            } else {
                0.0
            };
            report.p.push(share.share_of(q));
            report.q.push(share.share_of(p));
            report.alpha.push(alpha);
            report.largest_alpha = report.largest_alpha.max(alpha.abs());
            report.moved += q * p * alpha.abs() / 2.0;
            report.lost +=
                share * (1.0 - singles[i].min(1.0) * singles[columns.start + j].min(1.0));
        }
        report
    }
}
