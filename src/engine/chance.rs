//! Choosing some of the people in a state, all at once and without regard to who they are.
//!
//! The stochastic methods choose exactly the number wanted, each such set being as likely as any
//! other. The mean field takes the expected share of every cell.

use super::stream::{Generator, GeneratorPurpose, RunKey, binomial};
use crate::model::{BulkChange, Cell, Compartment, Layout, Occupants, State};
use crate::scenario::{Method, Stream};

/// How people are chosen: as expected fractions for the mean field, or at random.
pub enum Chooser {
    Expected,
    Drawn(Generator),
}

impl RunKey {
    /// The chooser for this run under `method`, with a generator of its own for this purpose and number.
    pub fn chance(self, method: Method, purpose: GeneratorPurpose, number: usize) -> Chooser {
        match method {
            Method::MeanField => Chooser::Expected,
            Method::Exact | Method::Leap => Chooser::Drawn(self.side_generator(purpose, number)),
        }
    }
}

impl Chooser {
    /// How many of `count` people are chosen, if each is with the probability `share`: a binomial
    /// draw, or its mean.
    pub fn thin(&mut self, count: f64, share: f64) -> f64 {
        let share = share.clamp(0.0, 1.0);
        match self {
            Self::Expected => count * share,
            Self::Drawn(_) if count == 0.0 => 0.0,
            Self::Drawn(generator) => binomial(generator, count as u64, share) as f64,
        }
    }

    pub fn whole(&self, count: f64) -> f64 {
        match self {
            Self::Expected => count,
            Self::Drawn(_) => count.round(),
        }
    }
}

/// The singles or pairs of one cell, split by which of their occupants have been chosen.
pub struct CellSelection {
    pub cell: Cell,
    pub who: Occupants,
    /// How many have nobody chosen, only the first occupant, only the second, and both.
    pub by_chosen: [f64; 4],
}

/// Every occupied cell, with nobody chosen yet.
pub fn selections(layout: &Layout, state: &State) -> Vec<CellSelection> {
    let occupied = layout
        .cells()
        .filter(|(cell, _)| state.counts[cell.index()] > 0.0);
    occupied
        .map(|(cell, who)| CellSelection {
            cell,
            who,
            by_chosen: [state.counts[cell.index()], 0.0, 0.0, 0.0],
        })
        .collect()
}

/// How many of the eligible people to choose.
#[derive(Clone, Copy)]
pub enum Quota {
    /// This many, or all of them if they are fewer.
    People(f64),
    /// Each of them with this probability, independently of the others.
    EachWithChance(f64),
    /// This share of them, rounded. It never reaches a last few, and only old streams use it.
    RoundedShare(f64),
}

impl Quota {
    /// The quota of a campaign that reaches `share` of the eligible.
    pub fn of_campaign(share: f64, stream: Stream) -> Self {
        if stream.rounds_edits() {
            Self::RoundedShare(share)
        } else {
            Self::EachWithChance(share)
        }
    }
}

/// Marks some of the eligible people in `selections` as chosen, and returns how many. None of the
/// eligible may be chosen already. `is_eligible` is given a person and any partner.
pub fn choose(
    selections: &mut [CellSelection],
    is_eligible: impl Fn(Compartment, Option<Compartment>) -> bool,
    quota: Quota,
    chance: &mut Chooser,
) -> f64 {
    let mut filed_both = Vec::new();
    let mut eligible = 0.0;
    for (index, selection) in selections.iter().enumerate() {
        for (side, _) in selection
            .who
            .sides()
            .enumerate()
            .filter(|&(_, (person, partner))| is_eligible(person, partner))
        {
            filed_both.push((index, 1 << side));
            eligible += selection.by_chosen.iter().sum::<f64>();
        }
    }
    let wanted = match quota {
        Quota::People(people) => chance.whole(people).min(eligible),
        Quota::EachWithChance(share) => chance.thin(eligible, share),
        Quota::RoundedShare(share) => chance.whole(share * eligible).min(eligible),
    };
    let mut chosen = 0.0;
    // Each round adds or drops people at random, all with one probability, so no cell is favoured.
    // It misses the target by about the square root of the last miss, so a few rounds hit it
    // exactly.
    while chosen != wanted {
        let adds = chosen < wanted;
        let share = if adds {
            (wanted - chosen) / (eligible - chosen)
        } else {
            (chosen - wanted) / chosen
        };
        for &(index, bit) in &filed_both {
            let by_chosen = &mut selections[index].by_chosen;
            for from in (0..4).filter(|from| (from & bit == 0) == adds) {
                let moved = chance.thin(by_chosen[from], share);
                by_chosen[from] -= moved;
                by_chosen[from ^ bit] += moved;
                chosen += if adds { moved } else { -moved };
            }
        }
        if matches!(chance, Chooser::Expected) {
            break;
        }
    }
    chosen
}

/// Turns up to so many `people` who are `from` into `to`, whether or not they are paired. Returns
/// the changes that it made.
pub fn convert(
    state: &mut State,
    layout: &Layout,
    [from, to]: [Compartment; 2],
    people: f64,
    chance: &mut Chooser,
) -> Vec<BulkChange> {
    let mut selections = selections(layout, state);
    choose(
        &mut selections,
        |person, _| person == from,
        Quota::People(people),
        chance,
    );
    let mut shifts = Vec::new();
    for selection in selections {
        for chosen in (1..4).filter(|&chosen| selection.by_chosen[chosen] > 0.0) {
            let after =
                |person: Compartment, bit: usize| if chosen & bit == 0 { person } else { to };
            let becomes = match selection.who {
                Occupants::Single(person) => Occupants::Single(after(person, 1)),
                Occupants::Pair(a, b) => Occupants::Pair(after(a, 1), after(b, 2)),
            };
            shifts.push(BulkChange {
                from: selection.cell,
                count: selection.by_chosen[chosen],
                becomes,
                parts: false,
            });
        }
    }
    for shift in &shifts {
        state.shift(layout, shift);
    }
    shifts
}
