//! The two-sex pairing laws. Each gives the total pairing rate r, and the shares q̄ and p̄ that the
//! row and column groups would get under random (proportionate) mixing.

use super::amount::{Amount, dot, sum, transposed};
use super::{Balance, KindId, Model, PairingLaw};

/// One side of the grid.
#[derive(Clone, Copy)]
pub enum GridSide {
    Rows,
    Columns,
}

/// A law, arranged for fast evaluation. Arrays of two hold the rows' part, then the columns'.
#[derive(Clone, Debug)]
pub enum TwoSexLaw {
    /// Luo, Castillo-Chavez and Cheng (1992), eq. 12–17.
    Affinity {
        per_single: [f64; 2],
        /// For each group, the scores it gets from the other side's groups.
        received: [Vec<f64>; 2],
        /// For each group of the other side, the sum of the scores it gives.
        given: [Vec<f64>; 2],
    },
    /// Castillo-Chavez, Fridman and Hsu Schmitz (1993); Waldstätter (1989), eq. 8–10.
    Activity {
        rates: [Vec<f64>; 2],
        least_rate: [f64; 2],
        balance: Balance,
    },
}

impl TwoSexLaw {
    pub fn of(model: &Model, kind: KindId) -> Option<Self> {
        let pairing = &model.kind(kind).pairing;
        let layout = &model.layout;
        let rows = layout.rows().len();
        let columns = layout.columns().len();
        let row_sums = |grid: &[f64], width: usize| grid.chunks(width.max(1)).map(sum).collect();
        match pairing.law {
            PairingLaw::None | PairingLaw::MassAction => None,
            PairingLaw::Affinity => Some(Self::Affinity {
                per_single: [pairing.per_male, pairing.per_female],
                received: [
                    transposed(&pairing.female_scores, columns, rows),
                    transposed(&pairing.male_scores, rows, columns),
                ],
                given: [
                    row_sums(&pairing.female_scores, rows),
                    row_sums(&pairing.male_scores, columns),
                ],
            }),
            PairingLaw::Activity | PairingLaw::Targets => {
                let rates =
                    [layout.rows(), layout.columns()].map(|side| pairing.activity[side].to_vec());
                // The ramp in `total_rate` treats less than one single as a sex that is running
                // out. Under concurrency a whole person can weigh less than one, so the ramp is
                // made a step.
                let ceiling = if model.concurrency.is_on {
                    1e-100
                } else {
                    f64::MAX
                };
                let least = |rates: &Vec<f64>| {
                    rates
                        .iter()
                        .filter(|&&b| b > 0.0)
                        .fold(ceiling, |a, &b| a.min(b))
                };
                Some(Self::Activity {
                    least_rate: rates.each_ref().map(least),
                    rates,
                    balance: pairing.balance,
                })
            }
        }
    }

    /// A group's share of pairings under random mixing, before normalising.
    #[inline]
    pub fn weight<A: Amount>(&self, side: GridSide, index: usize, singles: [&[A]; 2]) -> A {
        let own = side as usize;
        let other = 1 - side as usize;
        match self {
            Self::Affinity { received, .. } => {
                let width = singles[other].len();
                dot(&received[own][index * width..][..width], singles[other])
            }
            Self::Activity { rates, .. } => singles[own][index] * A::of(rates[own][index]),
        }
    }

    /// The sum of [`Self::weight`] over each side, in time linear in the groups.
    #[inline]
    pub fn total_weights<A: Amount>(&self, singles: [&[A]; 2]) -> [A; 2] {
        match self {
            Self::Affinity { given, .. } => {
                [dot(&given[0], singles[1]), dot(&given[1], singles[0])]
            }
            Self::Activity { rates, .. } => {
                [dot(&rates[0], singles[0]), dot(&rates[1], singles[1])]
            }
        }
    }

    /// r, the total rate of pairing, given each side's [`Self::total_weights`].
    #[inline]
    pub fn total_rate<A: Amount>(&self, singles: [&[A]; 2], [male, female]: [A; 2]) -> A {
        match self {
            Self::Affinity { per_single, .. } => {
                sum(singles[0]) * A::of(per_single[0]) + sum(singles[1]) * A::of(per_single[1])
            }
            Self::Activity {
                least_rate,
                balance,
                ..
            } => {
                // On whole numbers this is 1 if the side has an active single and 0 if not; the ramp
                // between keeps the mean field continuous when a sex runs out.
                let any =
                    |demand: A, side: usize| demand.rising(|x| (x / least_rate[side]).min(1.0));
                match balance {
                    Balance::Harmonic => {
                        male.rising_with(female, |a, b| 2.0 * b * a.share_of(a + b))
                    }
                    Balance::Geometric => {
                        (male * female).rising(f64::sqrt) * any(male, 0) * any(female, 1)
                    }
                    Balance::Minimum => male.least(female),
                    Balance::Male => male * any(female, 1),
                    Balance::Female => female * any(male, 0),
                }
            }
        }
    }
}
