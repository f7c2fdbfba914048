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
#[derive(Clone, Debug)]
pub struct MixingFunction {
    form: CompiledLaw,
    /// If the law's parameters vary over a window of time: the law with their highest values. `form` then has
    /// their lowest.
    ceiling: Option<CompiledLaw>,
    /// Whether the rows are also the columns.
    same_sex: bool,
    rows: Range<usize>,
    columns: Range<usize>,
}

/// The two families of pairing law.
#[derive(Clone, Debug)]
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
        Self::between([model; 2], kind)
    }

    /// The function whose parameters lie between those of two models. It gives bounds, unless they are the same.
    pub fn between([model, high]: [&Model; 2], kind: KindId) -> Self {
        let preferences = [model, high].map(|end| &end.kind(kind).preference);
        let compiled = |end: &Model| match TwoSexLaw::of(end, kind) {
            Some(law) => CompiledLaw::TwoSex(
                law,
                CompiledPreference::between(preferences, model.layout.grid_shape()),
            ),
            None => CompiledLaw::MassAction(end.kind(kind).pairing.mass_action.clone()),
        };
        Self {
            form: compiled(model),
            ceiling: (model.kind(kind).pairing != high.kind(kind).pairing).then(|| compiled(high)),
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
        let ceiling = match &self.ceiling {
            Some(CompiledLaw::TwoSex(ceiling, _)) if !A::IS_POINT => Some(ceiling),
            _ => None,
        };
        let weight = |side, index| {
            let weight = law.weight(side, index, singles);
            ceiling.map_or(weight, |ceiling| {
                A::between(weight.low(), ceiling.weight(side, index, singles).high())
            })
        };
        let normalise = |side: GridSide, shares: &mut Vec<A>| {
            shares.clear();
            shares.extend((0..singles[side as usize].len()).map(|index| weight(side, index)));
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
        if let Some(ceiling) = ceiling {
            mixing.total = A::between(
                mixing.total.low(),
                ceiling.total_rate(singles, totals).high(),
            );
        }
        bias.update(&mut mixing.factors, &mixing.rows, &mixing.columns);
    }

    /// Under mass action: β for the couple with this index. 0 under any other law.
    #[inline]
    pub fn mass_action_rate<A: Amount>(&self, couple: usize) -> A {
        let of = |law: &CompiledLaw| match law {
            CompiledLaw::MassAction(rates) => rates[couple],
            CompiledLaw::TwoSex(..) => 0.0,
        };
        A::between(
            of(&self.form),
            of(self.ceiling.as_ref().unwrap_or(&self.form)),
        )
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
            CompiledLaw::MassAction(_) => {
                let rate = self.mass_action_rate(row * self.columns.len() + column);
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
            CompiledLaw::MassAction(_) => {
                let orders = if row == other { 0.5 } else { 1.0 };
                self.mass_action_rate::<A>(row * self.columns.len() + column)
                    .scaled(orders)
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
pub fn mass_action<A: Amount>(rate: A, first: A, second: A, same: bool) -> A {
    let partners = if same {
        second.rising(|n| (n - 1.0).max(0.0) / 2.0)
    } else {
        second
    };
    rate * first * partners
}

#[cfg(test)]
mod tests;
