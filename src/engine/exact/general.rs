//! The sampler for any state.
//!
//! Its sources of events are each cell (its count times what one occupant can do), each couple of
//! groups (their flow of new pairs), recruitment, and any [`ContactSampler`].
//!
//! - The [`TicketUrn`] picks a source in constant time. A source gains tickets the moment its rate passes
//!   its cover, and sheds a spare one only when it is drawn in vain.
//! - A couple's flow depends on the singles of every group, so it is bounded over a box of those
//!   ([`PairingBounds`]). The two partners' statuses are chosen afterwards.

use crate::engine::compiled::Compiled;
use crate::engine::window::{AnyWindow, Window, bounds};
use rand::Rng;

use super::bounds::PairingBounds;
use super::contacts::ContactSampler;
use super::tables::Jump;
use super::urn::{SourceRate, TicketDraw, TicketUrn};
use super::{ByGroup, EventSampler, JumpTables};
use crate::engine::stream::{Generator, uniform};
use crate::engine::{Budget, tuning};
use crate::model::{GroupId, Interval, MarkovChain, Propensity, RatesAt, State};

/// The state of the general sampler, as the module describes it.
#[derive(Clone, Debug)]
pub struct GeneralSampler {
    pub(super) urn: TicketUrn,
    pub(super) bounds: PairingBounds,
    pub(super) singles: ByGroup<f64>,
    pub(super) contacts: Option<Box<ContactSampler>>,
    pub last_channel: u32,
    /// How many more times the box is fitted before asking whether the sampler for large counts
    /// would now be quicker.
    pub boxes_left: u32,
}

impl EventSampler for GeneralSampler {
    fn last_channel(&self) -> u32 {
        self.last_channel
    }
    #[inline(always)]
    fn mean_wait(&self) -> f64 {
        self.urn.mean_wait
    }

    #[inline(always)]
    fn candidate(
        &mut self,
        chain: &MarkovChain,
        tables: &JumpTables,
        window: &mut impl AnyWindow,
        state: &mut State,
        generator: &mut Generator,
        left: &mut Budget,
    ) -> bool {
        let counts = state.counts.as_mut_slice();
        let draw = self.urn.draw(generator.next_u64());
        let mut outside = false;
        if let Some(jump) = self.thin(
            Compiled { chain, tables },
            window.get(),
            counts,
            &mut state.pairings,
            draw,
            generator,
        ) {
            outside = self.apply(counts, jump);
            state.tallies[jump.tally as usize] += 1.0;
            if let Some(contacts) = &mut self.contacts
                && contacts.follow(bounds(chain, window.get().as_deref()), tables, jump)
            {
                self.urn
                    .ensure(counts.len() + tables.couples.len() + 1, contacts.cover);
            }
            left.steps -= 1;
            if draw.is_large {
                self.urn.trim(draw, counts[draw.source] * draw.per_capita);
            }
        }
        if outside | self.urn.needs_refill | self.bounds.width.is_wasteful {
            left.work -= self.maintain(
                bounds(chain, window.get().as_deref()),
                tables,
                counts,
                outside,
            ) as i64;
            return self.boxes_left > 0;
        }
        true
    }
}

impl GeneralSampler {
    pub fn new(
        rates: RatesAt<'_, Interval>,
        tables: &JumpTables,
        state: &State,
        last_channel: u32,
    ) -> Box<Self> {
        let chain = rates.chain;
        let bounds = PairingBounds::new(chain.layout(), tables.couples.len());
        let mut general = Box::new(Self {
            urn: TicketUrn::default(),
            bounds,
            singles: [0.0; 256],
            contacts: ContactSampler::new(rates, state),
            last_channel,
            boxes_left: tuning::BOXES_BETWEEN_CHOICES,
        });
        for (slot, singles) in general
            .singles
            .iter_mut()
            .zip(state.singles(chain.layout()))
        {
            *slot = singles;
        }
        general
            .bounds
            .fit(rates.mixing(), &tables.couples, &general.singles);
        general.refill(tables, &state.counts);
        general
    }

    /// Accepts or rejects one candidate. Returns the jump to make, or `None` if it is rejected.
    #[inline(always)]
    fn thin<'t>(
        &mut self,
        Compiled { chain, tables }: Compiled<'t, JumpTables>,
        mut window: Option<&mut Window>,
        counts: &[f64],
        pairings: &mut [f64],
        draw: TicketDraw,
        generator: &mut Generator,
    ) -> Option<&'t Jump> {
        if let Some(&count) = counts.get(draw.source) {
            if draw.point >= count * draw.per_capita {
                self.urn.trim(draw, count * draw.per_capita);
                return None;
            }
            let jump = tables.choose(
                chain,
                window,
                (draw.source, tables.per_capita[draw.source]),
                draw.point,
                count,
            )?;
            if jump.is_visit
                && let Propensity::Visit { visited, group, .. } =
                    chain.channels[jump.channel as usize].rate
            {
                let host = uniform(generator) * self.singles[group.index()];
                return (host < counts[visited.index()]).then_some(jump);
            }
            return Some(jump);
        }
        let index = draw.source - counts.len();
        let Some(couple) = tables.couples.get(index) else {
            if index > tables.couples.len() {
                let contacts = self.contacts.as_mut()?;
                self.urn.trim(draw, contacts.cover);
                let rates = window.map_or(chain.into(), |window| window.contacts(chain));
                return contacts.infection_at(rates, tables, counts, draw.point);
            }
            if draw.point >= tables.constant.total {
                return None;
            }
            return tables.choose(
                chain,
                window,
                (2 * counts.len(), tables.constant),
                draw.point,
                1.0,
            );
        };
        let groups = couple.groups.map(GroupId::index);
        let flow = self.bounds.flows[index];
        if self.singles[groups[0]] * self.singles[groups[1]] == 0.0 {
            // Nobody can pair with a group that has no singles, and a tighter box helps only if the
            // group stays empty. So only a few of these rejections count against the box.
            let counts_as_waste = draw
                .point
                .to_bits()
                .is_multiple_of(tuning::LOST_OFFERS_PER_WASTE);
            self.bounds.width.waste(counts_as_waste.into());
            self.urn.trim(draw, flow.high);
            return None;
        }
        if draw.point >= flow.low {
            if draw.point >= flow.high {
                self.urn.trim(draw, flow.high);
                return None;
            }
            let (bounding, present) = window
                .as_deref_mut()
                .map_or((chain.into(), chain.into()), |window| window.mixing(chain));
            if !self.bounds.settles_below(
                [bounding.mixing(), present.mixing()],
                &self.singles,
                *couple,
                draw.point,
            ) {
                return None;
            }
        }
        let statuses = self.meeting(tables.statuses, counts, groups, generator);
        let cell = couple.meetings as usize + statuses;
        let choices = tables.meetings[cell];
        let point = if choices.is_certain {
            0.0
        } else {
            uniform(generator)
        };
        if point >= choices.total {
            return None;
        }
        let jump = tables.choose(chain, window, (counts.len() + cell, choices), point, 1.0)?;
        for group in groups {
            pairings[usize::from(couple.first_pairing) + group] += 1.0;
        }
        Some(jump)
    }

    /// Picks one single from each of two groups, and returns the index of their two statuses.
    #[inline(always)]
    fn meeting(
        &self,
        statuses: usize,
        counts: &[f64],
        [one, other]: [usize; 2],
        generator: &mut Generator,
    ) -> usize {
        // Line a group's singles up by status, and count the statuses passed on the way to `place`.
        let status = |group: usize, place: f64| match statuses {
            2 => usize::from(place >= counts[2 * group]),
            _ => statuses_passed(&counts[group * statuses..][..statuses - 1], place),
        };
        let first = uniform(generator) * self.singles[one];
        if one != other {
            return status(one, first) * statuses
                + status(other, uniform(generator) * self.singles[other]);
        }
        // Within one group, the second partner is drawn from the singles other than the first.
        let second = (uniform(generator) * (self.singles[one] - 1.0)).floor();
        let u = status(one, first);
        let v = status(one, second + f64::from(second >= first.floor()));
        u.min(v) * statuses + u.max(v)
    }

    /// Makes a jump, and returns whether any group's singles have left the box.
    #[inline(always)]
    fn apply(&mut self, counts: &mut [f64], jump: &Jump) -> bool {
        for (cell, step) in jump.cells.into_iter().zip(jump.steps) {
            let count = &mut counts[cell as usize];
            *count += f64::from(step);
            self.urn.ensure_count(cell as usize, *count);
        }
        self.last_channel = jump.channel;
        let mut outside = false;
        for (group, step) in jump.groups.into_iter().zip(jump.group_steps) {
            let singles = &mut self.singles[group.index()];
            let range = self.bounds.ranges[group.index()];
            *singles += f64::from(step);
            outside |= (*singles < range.low) | (*singles > range.high);
        }
        outside
    }

    /// Brings the box and the urn up to date, and returns the work done.
    #[cold]
    fn maintain(
        &mut self,
        rates: RatesAt<'_, Interval>,
        tables: &JumpTables,
        counts: &[f64],
        outside: bool,
    ) -> usize {
        let mut work = 0;
        if outside || self.bounds.width.is_wasteful {
            self.boxes_left -= 1;
            work += self
                .bounds
                .fit(rates.mixing(), &tables.couples, &self.singles);
            for (couple, flow) in self.bounds.flows.iter().enumerate() {
                self.urn.ensure(tables.per_capita.len() + couple, flow.high);
            }
        }
        if self.urn.needs_refill {
            self.refill(tables, counts);
            work += self.urn.len() / 4;
        }
        work
    }

    /// Covers the rates of a new window of time.
    pub fn renew(&mut self, rates: RatesAt<'_, Interval>, tables: &JumpTables, counts: &[f64]) {
        if rates
            .chain
            .varying_parts()
            .is_some_and(|parts| parts.mixing)
        {
            self.bounds
                .fit(rates.mixing(), &tables.couples, &self.singles);
        }
        if let Some(contacts) = &mut self.contacts {
            contacts.fit(rates);
        }
        self.refill(tables, counts);
    }

    fn refill(&mut self, tables: &JumpTables, counts: &[f64]) {
        let cells = counts
            .iter()
            .zip(&tables.per_capita)
            .map(|(count, choices)| SourceRate {
                rate: count * choices.total,
                per_capita: choices.total,
            });
        let others = self
            .bounds
            .flows
            .iter()
            .map(|flow| flow.high)
            .chain([tables.constant.total])
            .chain(self.contacts.as_ref().map(|contacts| contacts.cover));
        self.urn.refill(cells.chain(others.map(|rate| SourceRate {
            rate,
            per_capita: 0.0,
        })));
    }

    pub fn bytes(&self) -> usize {
        8 * self.urn.len()
            + 16 * self.bounds.flows.len()
            + 150 * self.bounds.groups
            + size_of::<Self>()
    }
}

#[inline(never)]
fn statuses_passed(counts: &[f64], mut place: f64) -> usize {
    for (passed, count) in counts.iter().enumerate() {
        place -= count;
        if place < 0.0 {
            return passed;
        }
    }
    counts.len()
}
