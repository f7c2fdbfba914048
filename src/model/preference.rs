//! Preference: the factor 1 + α by which a couple of groups departs from random mixing.
//!
//! Every form keeps the margins: each group gets the share of pairings that it would get without.

use super::amount::{Amount, Interval, dot, sum, transposed};
use super::odds::{MarginScaling, Odds};
use super::partnership::{Preference, PreferenceParameters};

/// The mean field's [`PreferenceFactors::slack`].
pub const FRACTIONAL_SLACK: f64 = 1e-9;

/// A preference, arranged for fast evaluation.
#[derive(Clone, Debug)]
pub enum CompiledPreference {
    None,
    /// Luo, Castillo-Chavez and Cheng (1992), eq. 3–4, with `s` and `t` centred.
    Additive {
        s: Vec<f64>,
        t: Vec<f64>,
    },
    /// Castillo-Chavez, Fridman and Hsu Schmitz (1993), section 2.
    Multiplicative {
        phi: Vec<f64>,
        turned: Vec<f64>,
    },
    /// A row and the column that is like it reserve for each other this share of the most pairings that
    /// the two could have together.
    Preferred {
        /// A range, if it varies with time.
        share: Interval,
        /// The column that is like each row, and the row that is like each column.
        alike: [Vec<Option<usize>>; 2],
    },
    Odds(Odds),
    /// One whose parameters vary over a window of time, and of whose factors nothing is known.
    Unbounded,
}

/// The terms of a preference that depend on the present state. Once they are known, any one α takes
/// constant time.
#[derive(Clone, Debug, Default)]
pub struct PreferenceFactors<A> {
    rows: Vec<A>,
    columns: Vec<A>,
    /// The share of the preference's strength that the groups can supply, at most 1.
    pub scale: A,
    /// A factor 1 + α that is within this of 0 is taken as 0. A limited preference shuts some
    /// couples out, and in the mean field rounding must not let infection through them.
    pub slack: f64,
    /// Under `Preferred`, what the reserved pairings add on the diagonal.
    reserved: Vec<A>,
    scalings: [MarginScaling; 2],
}

impl CompiledPreference {
    /// `preference`, for a grid with so many rows and columns.
    pub fn of(preference: &PreferenceParameters, rows: usize, columns: usize) -> Self {
        let centred = |values: &[f64]| {
            let mean = sum(values) / values.len() as f64;
            values.iter().map(|value| value - mean).collect()
        };
        let phi = match preference.form {
            Preference::Random => return Self::None,
            Preference::Additive => {
                return Self::Additive {
                    s: centred(&preference.s),
                    t: centred(&preference.t),
                };
            }
            Preference::Preferred => {
                let by_row: Vec<_> = (0..rows)
                    .map(|row| preference.column_like(row, columns))
                    .collect();
                let by_column = (0..columns)
                    .map(|column| by_row.iter().position(|&like| like == Some(column)))
                    .collect();
                return Self::Preferred {
                    share: Interval::of(preference.share),
                    alike: [by_row, by_column],
                };
            }
            Preference::Odds if rows * columns == 0 => return Self::None,
            Preference::Odds => {
                return Self::Odds(Odds::new(preference.ratios.clone(), rows, columns));
            }
            Preference::Multiplicative => preference.phi.clone(),
            Preference::Assortative => (0..rows * columns)
                .map(|at| {
                    preference.d
                        * f64::from(
                            preference.column_like(at / columns, columns) == Some(at % columns),
                        )
                })
                .collect(),
        };
        if phi.iter().all(|&value| value == 0.0) {
            return Self::None;
        }
        Self::Multiplicative {
            turned: transposed(&phi, rows, columns),
            phi,
        }
    }

    /// A preference whose parameters lie between those of `low` and `high`.
    pub fn between([low, high]: [&PreferenceParameters; 2], [rows, columns]: [usize; 2]) -> Self {
        match Self::of(low, rows, columns) {
            fixed if low == high => fixed,
            Self::Preferred { alike, .. } => Self::Preferred {
                share: Interval::between(low.share, high.share),
                alike,
            },
            Self::None
            | Self::Additive { .. }
            | Self::Multiplicative { .. }
            | Self::Odds(_)
            | Self::Unbounded => Self::Unbounded,
        }
    }

    /// Recomputes `factors` from the random-mixing shares of the rows (q̄) and columns (p̄).
    pub fn update<A: Amount>(&self, factors: &mut PreferenceFactors<A>, q: &[A], p: &[A]) {
        let PreferenceFactors {
            rows,
            columns,
            scale,
            slack,
            reserved,
            scalings,
        } = factors;
        let feasible = |excess: A| excess.falling(|x| 1.0 / x.max(1.0));
        rows.clear();
        columns.clear();
        match self {
            Self::None | Self::Unbounded => *scale = A::of(1.0),
            Self::Odds(odds) => {
                *scale = A::of(1.0);
                odds.factors([q, p], [rows, columns], scalings);
            }
            Self::Preferred { share, alike } => {
                let share = A::between(share.low, share.high);
                *scale = A::of(1.0);
                // The part of a group's pairings that is not reserved: 1 − k/own, where k is ε
                // times the lesser of its own share and its match's.
                let open = |own: &A, matched: Option<&A>| {
                    let supply = matched.map_or(A::of(0.0), |&matched| matched * own.inverse());
                    (share * supply.least(A::of(1.0)))
                        .falling(|taken| (1.0 - *slack - taken).max(0.0))
                };
                rows.extend(
                    q.iter()
                        .zip(&alike[0])
                        .map(|(own, like)| open(own, like.map(|at| &p[at]))),
                );
                columns.extend(
                    p.iter()
                        .zip(&alike[1])
                        .map(|(own, like)| open(own, like.map(|at| &q[at]))),
                );
                divide_by_mean(rows, q);
                reserved.clear();
                reserved.extend(q.iter().zip(&alike[0]).map(|(&q, like)| {
                    like.map_or(A::of(0.0), |at| q.greatest(p[at]).inverse() * share)
                }));
            }
            Self::Additive { s, t } => {
                products_of_others(rows, q);
                products_of_others(columns, p);
                let x = extremes(rows, s, q);
                let y = extremes(columns, t, p);
                *scale = feasible((x[0] * y[1]).greatest(x[1] * y[0]));
                for row in rows {
                    *row = *row * *scale;
                }
            }
            Self::Multiplicative { phi, turned } => {
                rows.extend(phi.chunks(p.len()).map(|row| dot(row, p)));
                columns.extend(turned.chunks(q.len()).map(|column| dot(column, q)));
                let spent = rows.iter().zip(q).chain(columns.iter().zip(p));
                *scale = feasible(spent.fold(A::of(0.0), |most, (&x, share)| {
                    most.greatest(x * share.is_present())
                }));
                for spent in rows.iter_mut().chain(columns.iter_mut()) {
                    *spent = (*spent * *scale).falling(|x| (1.0 - *slack - x).max(0.0));
                }
                divide_by_mean(rows, q);
            }
        }
    }

    /// 1 + α for one couple of groups.
    #[inline]
    pub fn factor<A: Amount>(
        &self,
        factors: &PreferenceFactors<A>,
        row: usize,
        column: usize,
    ) -> A {
        let product = || factors.rows[row] * factors.columns[column];
        match self {
            Self::None => A::of(1.0),
            Self::Unbounded => A::between(0.0, 1e100),
            Self::Odds(odds) => product() * A::of(odds.ratio(row, column)),
            Self::Preferred { alike, .. } if alike[0][row] == Some(column) => {
                product() + factors.reserved[row]
            }
            Self::Preferred { .. } => product(),
            Self::Additive { s, t } => (A::of(1.0 - factors.slack)
                + product().scaled(s[row] * t[column]))
            .greatest(A::of(0.0)),
            Self::Multiplicative { phi, .. } => {
                product() + factors.scale * A::of(phi[row * factors.columns.len() + column])
            }
        }
    }
}

/// Divides each row's R (the part of its pairings that preference leaves free) by V, the mean of R
/// under the shares q̄.
#[inline]
fn divide_by_mean<A: Amount>(rows: &mut [A], q: &[A]) {
    let per_v = rows
        .iter()
        .zip(q)
        .fold(A::of(0.0), |v, (&r, &share)| v + r * share)
        .inverse();
    // R_i / V cannot exceed 1 / q̄_i. The cap changes no rate, but keeps bounds useful as V nears
    // 0.
    for (r, share) in rows.iter_mut().zip(q) {
        *r = (*r * per_v).least(share.inverse());
    }
}

/// Fills `out[i]` with the product of every share but the `i`th.
fn products_of_others<A: Amount>(out: &mut Vec<A>, shares: &[A]) {
    let mut before = A::of(1.0);
    for &share in shares {
        out.push(before);
        before = before * share;
    }
    let mut after = A::of(1.0);
    for (product, &share) in out.iter_mut().zip(shares).rev() {
        *product = *product * after;
        after = after * share;
    }
}

/// The largest `|sign| × product` among groups with a share, for positive and for negative signs.
fn extremes<A: Amount>(products: &[A], signs: &[f64], shares: &[A]) -> [A; 2] {
    let mut most = [A::of(0.0); 2];
    for ((&product, &sign), share) in products.iter().zip(signs).zip(shares) {
        let slot = &mut most[usize::from(sign < 0.0)];
        *slot = slot.greatest(product * A::of(sign.abs()) * share.is_present());
    }
    most
}
