//! The pairs of a wholly susceptible population, once they form as fast as they end.
//!
//! This is the mean field's equilibrium, found by a fixed point in the singles alone. It costs far
//! less than following the mean field there.

use super::{
    Cell, Channel, Compartment, Event, GroupId, KindId, Layout, MAX_POPULATION, MarkovChain, Model,
    Pair, PairEffect, Propensity, RateWorkspace, Rules, SparsityPattern, State,
};

/// Pairs that never end are taken as the limit of those that end at this rate.
pub const SLOWEST_ENDING: f64 = 1e-9;

/// The result of [`settle_pairs`]: the last state reached, and whether it is the equilibrium.
pub struct SettledPairs {
    pub state: State,
    pub converged: bool,
}

/// The susceptible pairs of one couple of groups that begin as one kind, and are now of one kind.
struct UninfectedPair<'a> {
    formation: &'a Channel,
    cell: Cell,
    groups: [usize; 2],
    /// The rate of formation that keeps one such pair standing. Unless partnerships change kind, that is how
    /// fast it ends for any reason.
    ending: f64,
}

fn uninfected_pairs(chain: &MarkovChain) -> Vec<UninfectedPair<'_>> {
    let layout = chain.layout();
    let rules = Rules::of(&chain.model);
    let mut uninfected = Vec::new();
    for formation in &chain.channels {
        let Propensity::Formation {
            kind,
            groups,
            singles,
        } = formation.rate
        else {
            continue;
        };
        let [first, second] = groups.map(Compartment::susceptible);
        let lasts = matches!(formation.event, Event::Formation { lasting: true, .. });
        if lasts && singles == [layout.single(first), layout.single(second)] {
            for (now, ending) in endings_by_kind(&rules, layout, Pair::susceptible(kind, groups)) {
                uninfected.push(UninfectedPair {
                    formation,
                    cell: layout.pair(now, first, second),
                    groups: groups.map(GroupId::index),
                    ending,
                });
            }
        }
    }
    uninfected
}

/// For a new partnership: each kind that it may ever be, with one over the mean time that it spends so.
fn endings_by_kind(rules: &Rules<'_>, layout: &Layout, pair: Pair) -> Vec<(KindId, f64)> {
    let ending = |kind| rules.ending_rate(Pair { kind, ..pair }).max(SLOWEST_ENDING);
    let turning = |kind, next| rules.pair_rate(Pair { kind, ..pair }, PairEffect::Become(next));
    if layout.kinds().all(|next| turning(pair.kind, next) == 0.0) {
        return vec![(pair.kind, ending(pair.kind))];
    }
    // The mean times solve a linear system: each kind is entered as often as it is left.
    let every_column: Vec<u32> = (0..layout.kind_count() as u32).collect();
    let pattern = SparsityPattern::new(&vec![every_column; layout.kind_count()], usize::MAX);
    let mut matrix = vec![0.0; pattern.entries()];
    for kind in layout.kinds() {
        pattern.add_to_diagonal(&mut matrix, kind.index(), ending(kind).min(1e100));
        for next in layout.kinds() {
            pattern.add_to_diagonal(&mut matrix, kind.index(), turning(kind, next));
            pattern.add(
                &mut matrix,
                next.index(),
                kind.index(),
                -turning(kind, next),
            );
        }
    }
    let mut times: Vec<f64> = layout
        .kinds()
        .map(|kind| f64::from(kind == pair.kind))
        .collect();
    pattern.factor(&mut matrix, |_| true);
    pattern.solve(&matrix, &mut times);
    let reached = layout
        .kinds()
        .zip(times)
        .filter(|&(kind, time)| time > 0.0 && ending(kind).is_finite());
    reached.map(|(kind, time)| (kind, 1.0 / time)).collect()
}

/// Finds the singles of each group who, with the pairs that they would form, bring the group to its
/// size. `size` is given a group's index and the total of pairs, on which births may depend. `None`
/// if it was cancelled.
pub fn settle_pairs(
    chain: &MarkovChain,
    size: impl Fn(usize, f64) -> f64,
    cancelled: &dyn Fn() -> bool,
) -> Option<SettledPairs> {
    let layout = chain.layout();
    let uninfected = uninfected_pairs(chain);
    let singles: Vec<usize> = layout
        .group_ids()
        .map(|group| layout.single(Compartment::susceptible(group)).index())
        .collect();
    let mut state = State::empty(layout);
    let mut rates = RateWorkspace::fractional();
    let rounds = (100_000_000 / (uninfected.len() + singles.len())).min(200_000);
    let mut error = f64::INFINITY;
    for round in 0..rounds {
        if round % 64 == 0 && cancelled() {
            return None;
        }
        rates.prepare(chain, &state.counts);
        let mut people: Vec<f64> = singles.iter().map(|&cell| state.counts[cell]).collect();
        let mut pairs = 0.0;
        state.counts[layout.single_cells()..].fill(0.0);
        for pair in &uninfected {
            let count = rates.of(chain, pair.formation, &state.counts) / pair.ending;
            state.counts[pair.cell.index()] += count;
            for group in pair.groups {
                people[group] += count;
            }
            pairs += count;
        }
        let miss =
            |group: usize| (size(group, pairs) - people[group]).abs() / people[group].max(1e-9);
        error = (0..singles.len()).map(miss).fold(0.0, f64::max);
        let is_running_away = round > 1000 && size(0, pairs) > 1e3 * MAX_POPULATION;
        if error < 1e-12 || is_running_away {
            break;
        }
        // Each round goes only part of the way, and less in the second half in case it is
        // oscillating.
        let damping = if round < rounds / 2 { 0.5 } else { 0.1 };
        for (group, &cell) in singles.iter().enumerate() {
            let wanted = size(group, pairs);
            let count = &mut state.counts[cell];
            *count = if *count > 0.0 {
                *count * (wanted / people[group]).powf(damping)
            } else {
                wanted
            };
        }
    }
    Some(SettledPairs {
        state,
        converged: error < 1e-6,
    })
}

impl Model {
    /// The model in which pairs form and end as those of the uninfected do, and nothing else happens.
    pub fn pairing_alone(&self) -> Self {
        let layout = &self.layout;
        let rules = Rules::of(self);
        let mut alone = Self {
            concurrency: self.concurrency,
            ..Self::new(Layout::clone(layout))
        };
        for (kind, copy) in layout.kinds().zip(&mut alone.partnerships) {
            let ending = |groups| rules.ending_rate(Pair::susceptible(kind, groups));
            let uninfected: Vec<f64> = layout.couple_groups().map(ending).collect();
            let original = self.kind(kind);
            copy.pairing = original.pairing.clone();
            copy.preference = original.preference.clone();
            copy.becomes.clone_from(&original.becomes);
            copy.alongside.clone_from(&original.alongside);
            copy.most.clone_from(&original.most);
            copy.dissolution = uninfected.repeat(4);
            copy.acceptance = vec![original.acceptance[0]; 4];
        }
        alone
    }
}
