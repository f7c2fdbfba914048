//! One person's degrees as a Markov chain, in a large population whose pairing has settled.
//!
//! The person gains partners of each kind at a rate times their weight, loses them, sees them change kind,
//! and is replaced by a single on leaving. The stationary law of that chain is the degree distribution.

use crate::model::{Degrees, GroupId, KindId, Model, SparsityPattern};

/// Degrees that are this much rarer than the commonest are left out.
const NEGLIGIBLE: f64 = 1e-12;
const MOST_DEGREE: u16 = 250;
const MOST_STATES: usize = 20_000;
const MOST_ENTRIES: usize = 2_000_000;
const MOST_WORK: usize = 50_000_000;

/// What happens to one group's members, in one kind of partnership.
#[derive(Clone, Debug)]
pub struct KindRates {
    /// How fast someone whose weight is 1 gains a partner.
    pub gaining: f64,
    /// How fast a partnership breaks up, or the partner leaves.
    pub losing: f64,
    /// By kind: how fast a partnership turns into that, if this person can take it.
    pub turning: Vec<f64>,
}

/// What a survey would find of one group, in one kind of partnership.
#[derive(Clone, Debug, Default)]
pub struct KindStatistics {
    pub mean_degree: f64,
    pub concurrent: f64,
    pub mean_weight: f64,
    /// By kind: the share of the group's partnerships in which its member could take that kind instead.
    pub could_turn: Vec<f64>,
}

/// `degrees`, with `by` more partners of one kind. This is a function of a reference because rustc 1.95, when it
/// optimises, lets a closure that changes its own copy of an array change that of a later call too.
fn changed(degrees: &Degrees, kind: KindId, by: i16) -> Degrees {
    let mut changed = *degrees;
    changed[kind.index()] = degrees[kind.index()].saturating_add_signed(by);
    changed
}

/// The chain of one group.
pub struct DegreeChain<'a> {
    pub model: &'a Model,
    pub group: GroupId,
    /// By kind.
    pub rates: &'a [KindRates],
    pub leaving: f64,
}

impl DegreeChain<'_> {
    /// The statistics of each kind. `None` if the chain has too many states.
    pub fn statistics(&self) -> Option<Vec<KindStatistics>> {
        let layout = &*self.model.layout;
        let blank = KindStatistics {
            could_turn: vec![0.0; layout.kind_count()],
            ..KindStatistics::default()
        };
        let mut all = vec![blank; layout.kind_count()];
        for (degrees, share) in self.stationary()? {
            for (kind, own) in layout.kinds().zip(&mut all) {
                let degree = f64::from(degrees[kind.index()]);
                own.mean_degree += share * degree;
                own.concurrent += share * f64::from(degree > 1.0);
                own.mean_weight += share * self.model.weight(kind, self.group, &degrees);
                for next in layout
                    .kinds()
                    .filter(|&next| self.could_turn(degrees, kind, next))
                {
                    own.could_turn[next.index()] += share * degree;
                }
            }
        }
        for own in &mut all {
            for share in &mut own.could_turn {
                *share = if own.mean_degree > 0.0 {
                    *share / own.mean_degree
                } else {
                    1.0
                };
            }
        }
        Some(all)
    }

    fn could_turn(&self, mut degrees: Degrees, kind: KindId, next: KindId) -> bool {
        let Some(fewer) = degrees[kind.index()].checked_sub(1) else {
            return false;
        };
        degrees[kind.index()] = fewer;
        self.model.weight(next, self.group, &degrees) > 0.0
    }

    /// The greatest degree in `kind` that is not negligible.
    fn greatest_degree(&self, kind: KindId) -> u16 {
        let model = self.model;
        let own = &self.rates[kind.index()];
        let mut gaining = own.gaining;
        let mut turned = 0.0;
        for (held, rates) in model
            .layout
            .kinds()
            .zip(self.rates)
            .filter(|&(held, _)| held != kind)
        {
            gaining *= model
                .factors(kind, held, self.group)
                .iter()
                .copied()
                .fold(1.0, f64::max);
            turned += rates.turning[kind.index()]
                * (3.0 + rates.gaining / (rates.losing + rates.turning[kind.index()]).max(1e-100));
        }
        let mut degrees = Degrees::default();
        let mut rarity = 1.0_f64;
        while degrees[kind.index()] < MOST_DEGREE {
            let weight = model.weight(kind, self.group, &degrees);
            let next = f64::from(degrees[kind.index()] + 1);
            let losing = next * own.losing + self.leaving;
            let is_falling = gaining + turned < losing / 2.0;
            if weight == 0.0 || rarity < NEGLIGIBLE && is_falling {
                break;
            }
            rarity = (rarity * (gaining * weight + turned) / losing).min(1.0);
            degrees[kind.index()] += 1;
        }
        degrees[kind.index()]
    }

    /// Each state that the chain can go to from `degrees`, and how fast.
    fn moves(&self, degrees: Degrees) -> Vec<(Degrees, f64)> {
        let mut moves = Vec::new();
        for (kind, rates) in self.model.layout.kinds().zip(self.rates) {
            let held = f64::from(degrees[kind.index()]);
            moves.push((
                changed(&degrees, kind, 1),
                rates.gaining * self.model.weight(kind, self.group, &degrees),
            ));
            moves.push((changed(&degrees, kind, -1), held * rates.losing));
            for next in self
                .model
                .layout
                .kinds()
                .filter(|&next| self.could_turn(degrees, kind, next))
            {
                moves.push((
                    changed(&changed(&degrees, kind, -1), next, 1),
                    held * rates.turning[next.index()],
                ));
            }
        }
        moves.retain(|&(_, rate)| rate > 0.0);
        moves
    }

    /// Each state with its share of the group.
    fn stationary(&self) -> Option<Vec<(Degrees, f64)>> {
        // The kind with the most degrees runs slowest, which keeps the matrix to a narrow band.
        let mut ranges: Vec<(usize, usize)> = self
            .model
            .layout
            .kinds()
            .map(|kind| (kind.index(), usize::from(self.greatest_degree(kind)) + 1))
            .collect();
        ranges.sort_by_key(|&(_, size)| size);
        let count = ranges.iter().try_fold(1, |count, (_, size)| {
            Some(count * size).filter(|&count| count <= MOST_STATES)
        })?;
        let state_at = |mut number: usize| {
            let mut degrees = Degrees::default();
            for &(kind, size) in &ranges {
                degrees[kind] = (number % size) as u16;
                number /= size;
            }
            degrees
        };
        let number_of = |degrees: Degrees| {
            ranges.iter().rev().try_fold(0, |number, &(kind, size)| {
                let degree = usize::from(degrees[kind]);
                (degree < size).then_some(number * size + degree)
            })
        };
        let mut links = Vec::new();
        let mut rows = vec![Vec::new(); count];
        for from in 0..count {
            for (next, rate) in self.moves(state_at(from)) {
                if let Some(to) = number_of(next) {
                    links.push((from, to, rate));
                    rows[to].push(from as u32);
                }
            }
        }
        let pattern = SparsityPattern::exact(&rows, MOST_ENTRIES, MOST_WORK)?;
        let mut matrix = vec![0.0; pattern.entries()];
        for &(from, to, rate) in &links {
            pattern.add_to_diagonal(&mut matrix, from, rate);
            pattern.add(&mut matrix, to, from, -rate);
        }
        // The time that a new single spends in each state is in proportion to its share. Where nobody leaves, a
        // negligible rate of leaving keeps that time finite.
        let fastest = self
            .rates
            .iter()
            .map(|rates| rates.gaining + rates.losing)
            .fold(1e-30, f64::max);
        for state in 0..count {
            pattern.add_to_diagonal(&mut matrix, state, self.leaving.max(1e-11 * fastest));
        }
        let mut times = vec![0.0; count];
        times[0] = 1.0;
        pattern.factor(&mut matrix, f64::is_normal).then_some(())?;
        pattern.solve(&matrix, &mut times);
        let total: f64 = times.iter().sum();
        Some(
            times
                .iter()
                .enumerate()
                .map(|(number, time)| (state_at(number), time / total))
                .collect(),
        )
    }
}
