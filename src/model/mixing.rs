//! The flow of new pairs between each couple of groups.

use std::ops::Range;

use super::amount::{Amount, sum};
use super::pairing::{Side, TwoSexLaw};
use super::preference::{Bias, Factors};
use super::{Law, Model};

/// A model's pairing law and preference, ready to evaluate on the singles of each group.
#[derive(Debug)]
pub struct Mixer {
    form: Form,
    rows: Range<usize>,
    columns: Range<usize>,
}

#[derive(Debug)]
enum Form {
    /// `flow = r q̄ p̄ (1 + α)`
    TwoSex(TwoSexLaw, Bias),
    /// Luo and Castillo-Chavez (1992), section 3. With no law at all, every rate is 0.
    MassAction(Vec<f64>),
}

/// The part of the flows that all couples share, for one state or one box of states.
#[derive(Clone, Debug, Default)]
pub struct Mixing<A> {
    /// r
    total: A,
    /// q̄
    rows: Vec<A>,
    /// p̄
    columns: Vec<A>,
    factors: Factors<A>,
}

impl Mixing<f64> {
    /// For counts that are fractions, and carry a solver's error.
    pub fn fractional() -> Self {
        let mut mixing = Self::default();
        mixing.factors.slack = 1e-9;
        mixing
    }
}

impl Mixer {
    pub fn of(model: &Model) -> Self {
        let form = match TwoSexLaw::of(model) {
            Some(law) => Form::TwoSex(law, Bias::of(model)),
            None => Form::MassAction(model.pairing.mass_action.clone()),
        };
        Self {
            form,
            rows: model.layout.rows(),
            columns: model.layout.columns(),
        }
    }

    #[inline]
    fn sides<'a, A>(&self, singles: &'a [A]) -> [&'a [A]; 2] {
        [&singles[self.rows.clone()], &singles[self.columns.clone()]]
    }

    pub fn update<A: Amount>(&self, mixing: &mut Mixing<A>, singles: &[A]) {
        let Form::TwoSex(law, bias) = &self.form else {
            return;
        };
        let singles = self.sides(singles);
        let normalise = |side: Side, shares: &mut Vec<A>| {
            shares.clear();
            shares.extend(
                (0..singles[side as usize].len()).map(|index| law.weight(side, index, singles)),
            );
            let total = sum(shares);
            shares
                .iter_mut()
                .for_each(|share| *share = share.share_of(total));
            total
        };
        let totals = [
            normalise(Side::Rows, &mut mixing.rows),
            normalise(Side::Columns, &mut mixing.columns),
        ];
        mixing.total = law.total_rate(singles, totals);
        bias.update(&mut mixing.factors, &mixing.rows, &mixing.columns);
    }

    /// 1 + α, after [`Self::update`].
    #[inline]
    pub fn factor<A: Amount>(&self, mixing: &Mixing<A>, row: usize, column: usize) -> A {
        match &self.form {
            Form::TwoSex(_, bias) => bias.factor(&mixing.factors, row, column),
            Form::MassAction(_) => A::of(1.0),
        }
    }

    /// The rate at which pairs are offered to a couple of groups, after [`Self::update`].
    /// An offer to a group with no singles is lost.
    #[inline]
    pub fn flow<A: Amount>(
        &self,
        mixing: &Mixing<A>,
        singles: &[A],
        row: usize,
        column: usize,
    ) -> A {
        match &self.form {
            Form::TwoSex(_, bias) => {
                let q = mixing.rows[row];
                let p = mixing.columns[column];
                // No couple exceeds its margins; saying so keeps bounds finite.
                mixing.total * (q * p * bias.factor(&mixing.factors, row, column)).least(q.least(p))
            }
            Form::MassAction(rates) => {
                let other = self.columns.start + column;
                mass_action(
                    rates[row * self.columns.len() + column],
                    singles[row],
                    singles[other],
                    row == other,
                )
            }
        }
    }

    /// The flow without preference, in time linear in the groups and with no update needed.
    #[inline]
    pub fn random_flow(&self, singles: &[f64], row: usize, column: usize) -> f64 {
        let Form::TwoSex(law, _) = &self.form else {
            return self.flow(&Mixing::default(), singles, row, column);
        };
        let singles = self.sides(singles);
        let totals = law.total_weights(singles);
        let q = law.weight(Side::Rows, row, singles).share_of(totals[0]);
        let p = law
            .weight(Side::Columns, column, singles)
            .share_of(totals[1]);
        law.total_rate(singles, totals) * q * p
    }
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

/// The mixing in one state, for people to read. Every grid has the model's rows and columns.
#[derive(Clone, Debug, Default)]
pub struct MixingReport {
    /// The share of a row group's pairings offered to each column group.
    pub p: Vec<f64>,
    /// The share of a column group's pairings offered to each row group.
    pub q: Vec<f64>,
    /// All 0 under mass action, which has no α.
    pub alpha: Vec<f64>,
    /// q̄
    pub row_shares: Vec<f64>,
    /// p̄
    pub column_shares: Vec<f64>,
    pub has_alpha: bool,
    pub largest_alpha: f64,
    /// The share of pairings that preference moves from one couple of groups to another.
    pub moved: f64,
    /// Below 1 when the preference is being limited.
    pub scale: f64,
    /// The share of offers that go to a group with no singles.
    pub lost: f64,
}

impl MixingReport {
    /// Whether the preference has been scaled down by more than rounding.
    pub fn is_limited(&self) -> bool {
        self.scale < 1.0 - 1e-9
    }

    pub fn new(model: &Model, mixer: &Mixer, singles: &[f64]) -> Self {
        let rows = mixer.rows.len();
        let columns = mixer.columns.len();
        let first_column = mixer.columns.start;
        let mut mixing = Mixing::default();
        mixer.update(&mut mixing, singles);
        let has_alpha = matches!(model.pairing.law, Law::Affinity | Law::Activity);
        let couples = || (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        let offers: Vec<f64> = couples()
            .map(|(i, j)| match &mixer.form {
                Form::TwoSex(..) => {
                    mixing.rows[i] * mixing.columns[j] * mixer.factor(&mixing, i, j)
                }
                // A pair within a group gives two of its members a partner.
                Form::MassAction(_) => {
                    mixer.flow(&mixing, singles, i, j)
                        * f64::from(1 + u8::from(i == first_column + j))
                }
            })
            .collect();
        let total = sum(&offers);
        let mut report = Self {
            has_alpha,
            scale: if has_alpha { mixing.factors.scale } else { 1.0 },
            ..Self::default()
        };
        report.row_shares = vec![0.0; rows];
        report.column_shares = vec![0.0; columns];
        for ((i, j), offer) in couples().zip(&offers) {
            report.row_shares[i] += offer.share_of(total);
            report.column_shares[j] += offer.share_of(total);
        }
        for ((i, j), offer) in couples().zip(&offers) {
            let share = offer.share_of(total);
            let q = report.row_shares[i];
            let p = report.column_shares[j];
            let alpha = if q * p > 0.0 {
                mixer.factor(&mixing, i, j) - 1.0
            } else {
                0.0
            };
            report.p.push(share.share_of(q));
            report.q.push(share.share_of(p));
            report.alpha.push(alpha);
            report.largest_alpha = report.largest_alpha.max(alpha.abs());
            report.moved += q * p * alpha.abs() / 2.0;
            report.lost += share * (1.0 - singles[i].min(1.0) * singles[first_column + j].min(1.0));
        }
        report
    }
}

#[cfg(test)]
mod tests;
