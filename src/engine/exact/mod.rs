//! The exact jump process, by thinning.
//!
//! Events come from *sources*: each cell (its count times what one occupant can do), each couple of
//! groups (their flow of new pairs), and recruitment. Candidates arrive at a rate that covers every
//! source, and each is kept with probability rate ÷ cover. That gives the chain's own law for any
//! cover that is large enough, so covers may be rough and stale; they only set the speed.
//!
//! - The [`Urn`] picks a source in constant time. A source gains tickets the moment its rate passes
//!   its cover, and sheds a spare one only when it is drawn in vain.
//! - A couple's flow depends on the singles of every group, so its cover is an upper bound over a
//!   box of states ([`Bounds`]). A candidate under the lower bound is kept unseen. One between the
//!   bounds is settled by the true flow. The box is fitted again when the state leaves it.
//!
//! Every accepted rate is computed from whole counts, so nothing drifts and an empty cell is never
//! chosen. The next candidate's time is drawn ahead and kept, so stopping never changes the path.

#![allow(
    clippy::inline_always,
    clippy::needless_bitwise_bool,
    reason = "the inner loop is tuned by measurement"
)]

mod bounds;
mod tables;
mod urn;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use self::bounds::Bounds;
pub use self::tables::Tables;
use self::urn::{Draw, Urn};
use super::Budget;
use super::plan::Phase;
use super::stream::{Generator, uniform};
use crate::model::{Chain, Rate, State};

#[derive(Clone, Debug)]
pub struct Exact {
    generator: Generator,
    /// The time of the next candidate.
    next: f64,
    urn: Urn,
    bounds: Bounds,
    /// The singles of each group.
    singles: Vec<f64>,
    last_jump: Option<usize>,
}

impl Exact {
    pub fn new(phase: &Phase, state: &State, time: f64, generator: Generator) -> Self {
        let (chain, tables) = (&phase.chain, phase.tables());
        let singles: Vec<f64> = state.singles(chain.layout()).collect();
        let mut bounds = Bounds::new(singles.len(), tables.couples.len());
        bounds.fit(&chain.mixer, &tables.couples, &singles);
        let mut exact = Self { generator, next: time, urn: Urn::default(), bounds, singles, last_jump: None };
        exact.refill(tables, state);
        exact.next += exact.generator.sample::<f64, _>(Exp1) * exact.urn.mean_wait;
        exact
    }

    /// Makes the events up to and including `until`, and returns the time reached.
    pub fn advance(&mut self, phase: &Phase, state: &mut State, until: f64, budget: &mut Budget) -> f64 {
        let (chain, tables) = (&phase.chain, phase.tables());
        // Locals, so that they can live in registers.
        let (mut generator, mut next, mut left) = (self.generator.clone(), self.next, *budget);
        let mut reached = until;
        while next <= until {
            let draw = self.urn.draw(generator.next_u64());
            let mut outside = false;
            if let Some(jump) = self.thin(chain, tables, state, draw, &mut generator) {
                outside = self.apply(tables, state, jump);
                left.steps -= 1;
            }
            if outside | self.urn.needs_refill | self.bounds.is_wasteful() {
                left.work -= self.maintain(chain, tables, state, outside) as i64;
            }
            let now = next;
            next += generator.sample::<f64, _>(Exp1) * self.urn.mean_wait;
            left.work -= 1;
            if left.is_spent() && next <= until {
                // Time must not read `until` while an event at `until` is still to come.
                reached = now.min(until.next_down());
                break;
            } else if left.steps == 0 {
                reached = now;
                break;
            }
        }
        state.events += (budget.steps - left.steps) as f64;
        (self.generator, self.next, *budget) = (generator, next, left);
        reached
    }

    /// The jump that a candidate turns out to be, if any.
    #[inline(always)]
    fn thin(
        &mut self,
        chain: &Chain,
        tables: &Tables,
        state: &mut State,
        draw: Draw,
        generator: &mut Generator,
    ) -> Option<usize> {
        if let Some(&run) = tables.per_capita.get(draw.source) {
            let count = state.counts[draw.source];
            if draw.point >= count * run.total {
                self.urn.trim(draw, count * run.total);
                return None;
            }
            let jump = tables.find(run, draw.point, count);
            if tables.jumps[jump].is_visit
                && let Rate::Visit { visited, group, .. } =
                    chain.channels[tables.jumps[jump].channel as usize].rate
            {
                return (uniform(generator) * self.singles[group.index()] < state.counts[visited.index()])
                    .then_some(jump);
            }
            return Some(jump);
        }
        let couple = draw.source - tables.per_capita.len();
        let Some(&[row, column]) = tables.couples.get(couple) else {
            return (draw.point < tables.constant.total)
                .then(|| tables.find(tables.constant, draw.point, 1.0));
        };
        let (row, column, flow) = (usize::from(row), usize::from(column), self.bounds.flows[couple]);
        let other = chain.mixer.column_group(column);
        if self.singles[row].min(self.singles[other]) == 0.0 {
            // Offers to an empty group are lost whatever the box, unless it is empty for good.
            self.bounds.waste += usize::from(draw.point.to_bits() % 8 == 0);
            self.urn.trim(draw, flow.high);
            return None;
        }
        if draw.point >= flow.low {
            if draw.point >= flow.high {
                self.urn.trim(draw, flow.high);
                return None;
            } else if !self.bounds.settles_below(&chain.mixer, &self.singles, row, column, draw.point) {
                return None;
            }
        }
        let run = tables.meetings[self.meeting(chain, state, [row, other], column, generator)];
        let point = if tables.jumps[run.first as usize].upto >= 1.0 { 0.0 } else { uniform(generator) };
        (point < run.total).then(|| {
            state.pairings[row] += 1.0;
            state.pairings[other] += 1.0;
            tables.find(run, point, 1.0)
        })
    }

    /// Picks one single from each of two groups, and returns the cell of the pair they would make.
    #[inline(always)]
    fn meeting(
        &self,
        chain: &Chain,
        state: &State,
        groups: [usize; 2],
        column: usize,
        generator: &mut Generator,
    ) -> usize {
        let layout = chain.layout();
        let statuses = layout.status_count();
        let same = groups[0] == groups[1];
        let first = uniform(generator) * self.singles[groups[0]];
        let mut second = uniform(generator) * (self.singles[groups[1]] - f64::from(same));
        if same && second >= first.floor() {
            second = second.floor() + 1.0;
        }
        // Line a group's singles up by status, and count the statuses passed on the way to `place`.
        let status = |group: usize, place: f64| {
            let counts = &state.counts[group * statuses..][..statuses - 1];
            counts
                .iter()
                .fold((0, 0.0), |(passed, sum), count| {
                    (passed + usize::from(place >= sum + count), sum + count)
                })
                .0
        };
        let (mut u, mut v) = (status(groups[0], first), status(groups[1], second));
        if same && u > v {
            (u, v) = (v, u);
        }
        layout.pair_at(groups[0], column, u, v)
    }

    /// Makes a jump, and returns whether it left the box.
    #[inline(always)]
    fn apply(&mut self, tables: &Tables, state: &mut State, index: usize) -> bool {
        let jump = &tables.jumps[index];
        for (cell, step) in jump.cells.into_iter().zip(jump.steps) {
            let cell = cell as usize;
            state.counts[cell] += f64::from(step);
            self.urn.ensure(cell, state.counts[cell] * tables.per_capita[cell].total);
        }
        state.infections += f64::from(jump.infects);
        self.last_jump = Some(index);
        let mut outside = false;
        for (group, step) in jump.groups.into_iter().zip(jump.group_steps) {
            let (singles, range) =
                (&mut self.singles[usize::from(group)], self.bounds.ranges[usize::from(group)]);
            *singles += f64::from(step);
            outside |= (*singles < range.low) | (*singles > range.high);
        }
        outside
    }

    /// Brings the box and the urn up to date, and returns the work done.
    #[cold]
    fn maintain(&mut self, chain: &Chain, tables: &Tables, state: &State, outside: bool) -> usize {
        let mut work = 0;
        if outside || self.bounds.is_wasteful() {
            work += self.bounds.fit(&chain.mixer, &tables.couples, &self.singles);
            for (couple, flow) in self.bounds.flows.iter().enumerate() {
                self.urn.ensure(tables.per_capita.len() + couple, flow.high);
            }
        }
        if self.urn.needs_refill {
            self.refill(tables, state);
            work += self.urn.len() / 4;
        }
        work
    }

    fn refill(&mut self, tables: &Tables, state: &State) {
        let cells = state.counts.iter().zip(&tables.per_capita).map(|(count, run)| count * run.total);
        self.urn.refill(
            cells.chain(self.bounds.flows.iter().map(|flow| flow.high)).chain([tables.constant.total]),
        );
    }

    pub fn last_channel(&self, phase: &Phase) -> Option<usize> {
        self.last_jump.map(|jump| phase.tables().jumps[jump].channel as usize)
    }

    pub fn bytes(&self) -> usize {
        8 * self.urn.len() + 16 * self.bounds.flows.len() + 150 * self.singles.len()
    }
}

#[cfg(test)]
mod tests;
