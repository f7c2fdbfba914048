//! The *flow*: the rate at which new pairs are offered to each couple of groups.
//!
//! With same-sex pairs a couple has no order, and its flow is that of both orders together. The
//! symbols are those of `docs/model.md`.

use std::ops::Range;

use super::amount::{Amount, sum};
use super::pairing::{GridSide, TwoSexLaw};
use super::preference::{CompiledPreference, FRACTIONAL_SLACK, PreferenceFactors};
use super::{KindId, Model};

/// The pairing law and preference of one kind of partnership, ready to evaluate on the singles of each group.
#[derive(Debug)]
pub struct MixingFunction {
    form: CompiledLaw,
    /// Whether the rows are also the columns.
    same_sex: bool,
    rows: Range<usize>,
    columns: Range<usize>,
}

/// The two families of pairing law.
#[derive(Debug)]
enum CompiledLaw {
    /// A total rate that is shared out among the couples: `flow = r q̄ p̄ (1 + α)`.
    TwoSex(TwoSexLaw, CompiledPreference),
    /// β for each couple (Luo and Castillo-Chavez 1992, section 3). A model with no pairing law has
    /// all 0.
    MassAction(Vec<f64>),
}

/// What the flows of all couples have in common, for one state or one box of states.
/// [`MixingFunction::update`] fills it.
#[derive(Clone, Debug, Default)]
pub struct MixingWorkspace<A> {
    /// r, the total rate of pairing.
    total: A,
    /// q̄, each row group's share of pairings under random mixing.
    pub(super) rows: Vec<A>,
    /// p̄, each column group's share of pairings under random mixing.
    pub(super) columns: Vec<A>,
    pub(super) factors: PreferenceFactors<A>,
}

impl<A: Amount> MixingWorkspace<A> {
    /// A workspace for the mean field, whose counts are fractions and carry the solver's error.
    pub fn fractional() -> Self {
        let mut mixing = Self::default();
        mixing.factors.slack = FRACTIONAL_SLACK;
        mixing
    }
}

impl MixingFunction {
    pub fn of(model: &Model, kind: KindId) -> Self {
        let own = model.kind(kind);
        let [rows, columns] = [model.layout.rows().len(), model.layout.columns().len()];
        let form = match TwoSexLaw::of(model, kind) {
            Some(law) => {
                CompiledLaw::TwoSex(law, CompiledPreference::of(&own.preference, rows, columns))
            }
            None => CompiledLaw::MassAction(own.pairing.mass_action.clone()),
        };
        Self {
            form,
            same_sex: model.layout.same_sex,
            rows: model.layout.rows(),
            columns: model.layout.columns(),
        }
    }

    #[inline]
    fn sides<'a, A>(&self, singles: &'a [A]) -> [&'a [A]; 2] {
        [&singles[self.rows.clone()], &singles[self.columns.clone()]]
    }

    pub fn update<A: Amount>(&self, mixing: &mut MixingWorkspace<A>, singles: &[A]) {
        let CompiledLaw::TwoSex(law, bias) = &self.form else {
            return;
        };
        let singles = self.sides(singles);
        let normalise = |side: GridSide, shares: &mut Vec<A>| {
            shares.clear();
            shares.extend(
                (0..singles[side as usize].len()).map(|index| law.weight(side, index, singles)),
            );
            let total = sum(shares);
            for share in shares {
                *share = share.share_of(total);
            }
            total
        };
        let totals = [
            normalise(GridSide::Rows, &mut mixing.rows),
            normalise(GridSide::Columns, &mut mixing.columns),
        ];
        mixing.total = law.total_rate(singles, totals);
        bias.update(&mut mixing.factors, &mixing.rows, &mixing.columns);
    }

    /// 1 + α: the factor by which preference changes one couple's flow. Call [`Self::update`]
    /// first.
    #[inline]
    pub fn factor<A: Amount>(&self, mixing: &MixingWorkspace<A>, row: usize, column: usize) -> A {
        match &self.form {
            CompiledLaw::TwoSex(_, bias) if self.same_sex => {
                let either = bias.factor(&mixing.factors, row, column)
                    + bias.factor(&mixing.factors, column, row);
                either * A::of(0.5)
            }
            CompiledLaw::TwoSex(_, bias) => bias.factor(&mixing.factors, row, column),
            CompiledLaw::MassAction(_) => A::of(1.0),
        }
    }

    /// For a two-sex law: how fast two singles are drawn, one from each of a couple's groups.
    /// Within one group both draws may be the same person. Call [`Self::update`] first.
    #[inline]
    pub fn draws<A: Amount>(&self, mixing: &MixingWorkspace<A>, row: usize, column: usize) -> A {
        let q = mixing.rows[row];
        let p = mixing.columns[column];
        // No couple gets more than its row's or its column's share. The cap changes no rate, but
        // keeps bounds finite.
        let draws = mixing.total * (q * p * self.factor(mixing, row, column)).least(q.least(p));
        if self.same_sex && row == column {
            draws * A::of(0.5)
        } else {
            draws
        }
    }

    /// The rate at which pairs are offered to a couple of groups, after [`Self::update`].
    /// An offer to a group with no singles is lost.
    #[inline]
    pub fn flow<A: Amount>(
        &self,
        mixing: &MixingWorkspace<A>,
        singles: &[A],
        row: usize,
        column: usize,
    ) -> A {
        let other = self.columns.start + column;
        match &self.form {
            CompiledLaw::TwoSex(..) if row == other => {
                self.draws(mixing, row, column) * singles[row].rising(distinct)
            }
            CompiledLaw::TwoSex(..) => self.draws(mixing, row, column),
            CompiledLaw::MassAction(rates) => {
                let rate = rates[row * self.columns.len() + column];
                mass_action(rate, singles[row], singles[other], row == other)
            }
        }
    }

    /// As [`Self::draws`], but for any law. The engine for concurrent partnerships uses it, and
    /// discards a draw of one person twice.
    #[inline]
    pub fn offers<A: Amount>(
        &self,
        mixing: &MixingWorkspace<A>,
        singles: &[A],
        row: usize,
        column: usize,
    ) -> A {
        let other = self.columns.start + column;
        match &self.form {
            CompiledLaw::TwoSex(..) => self.draws(mixing, row, column),
            CompiledLaw::MassAction(rates) => {
                let orders = if row == other { 0.5 } else { 1.0 };
                A::of(orders * rates[row * self.columns.len() + column])
                    * singles[row]
                    * singles[other]
            }
        }
    }

    /// One couple's flow without preference. It takes time linear in the groups, and needs no
    /// [`Self::update`].
    #[inline]
    pub fn random_flow(&self, singles: &[f64], row: usize, column: usize) -> f64 {
        let CompiledLaw::TwoSex(law, _) = &self.form else {
            return self.flow(&MixingWorkspace::default(), singles, row, column);
        };
        let singles = self.sides(singles);
        let totals = law.total_weights(singles);
        let q = law.weight(GridSide::Rows, row, singles).share_of(totals[0]);
        let p = law
            .weight(GridSide::Columns, column, singles)
            .share_of(totals[1]);
        let flow = law.total_rate(singles, totals) * q * p;
        if self.same_sex && row == column {
            flow * 0.5 * distinct(singles[0][row])
        } else {
            flow
        }
    }
}

/// The chance that two draws from so many singles are different people.
fn distinct(singles: f64) -> f64 {
    1.0 - 1.0 / singles.max(1.0)
}

/// The rate at which `first` and `second` singles pair; `same` if they are the same people.
pub fn mass_action<A: Amount>(rate: f64, first: A, second: A, same: bool) -> A {
    let partners = if same {
        second.rising(|n| (n - 1.0).max(0.0) / 2.0)
    } else {
        second
    };
    A::of(rate) * first * partners
}

#[cfg(test)]
mod tests;
