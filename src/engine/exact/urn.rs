//! Choosing among sources of events in constant time, while their rates keep changing.

use crate::engine::stream::slot_and_point;
use crate::engine::tuning;

/// An urn of tickets, from which one is drawn at random. Each source of events holds enough tickets
/// to cover its rate.
///
/// Tickets come in two sizes. Without the large ones, a short-lived occupant, such as a discordant
/// pair, would add many small tickets on arriving, and waste a draw on each after it had gone.
#[derive(Clone, Debug, Default)]
pub struct TicketUrn {
    /// The source that holds each small ticket, and each large one.
    tickets: [Vec<u32>; 2],
    sources: Vec<TicketHolder>,
    /// The rate that a small ticket and a large one each cover. Both are whole multiples of a power
    /// of two, so sums of them have no rounding error.
    weights: [f64; 2],
    /// How many small tickets a large one is worth.
    ratio: u64,
    /// The total cover, in small tickets.
    slots: u64,
    /// The mean time between candidates, which is one over the total cover.
    pub mean_wait: f64,
    /// The urn needs refilling, with new weights, when `slots` falls below `fewest` or the tickets
    /// of one size reach `most`.
    fewest: u64,
    most: usize,
    pub needs_refill: bool,
}

/// One source of events, and the rate that its tickets cover.
#[derive(Clone, Copy, Debug)]
struct TicketHolder {
    cover: f64,
    /// If the source is a cell, the rate of one single or pair in it. Otherwise 0.
    per_capita: f64,
    is_large: bool,
}

/// A drawn ticket, with a uniform random point below its source's cover. The candidate is an event
/// if the point is below the source's true rate.
#[derive(Clone, Copy)]
pub struct TicketDraw {
    ticket: usize,
    pub is_large: bool,
    pub source: usize,
    pub point: f64,
    pub per_capita: f64,
}

/// The present rate of one source, which its tickets must cover.
#[derive(Clone, Copy)]
pub struct SourceRate {
    pub rate: f64,
    /// If the source is a cell, the rate of one single or pair in it. Otherwise 0.
    pub per_capita: f64,
}

impl TicketUrn {
    pub fn refill(&mut self, demands: impl Iterator<Item = SourceRate> + Clone) {
        let mut total = 0.0;
        let mut live = 0;
        let mut largest_jump = 0.0_f64;
        for demand in demands.clone() {
            total += demand.rate;
            live += usize::from(demand.rate > 0.0);
            largest_jump = largest_jump.max(demand.per_capita);
        }
        let aim = tuning::TICKETS_PER_SOURCE * live + tuning::SPARE_TICKETS;
        let exponent_bits = f64::INFINITY.to_bits();
        let small = f64::from_bits((total / aim as f64).max(1e-300).to_bits() & exponent_bits);
        let ratio = (largest_jump / small)
            .ceil()
            .clamp(1.0, tuning::LARGEST_TICKET);
        self.weights = [small, ratio * small];
        self.ratio = ratio as u64;
        self.tickets.iter_mut().for_each(Vec::clear);
        self.sources.clear();
        for (source, SourceRate { rate, per_capita }) in demands.enumerate() {
            let is_large =
                ratio > 1.0 && tuning::OCCUPANTS_PER_LARGE_TICKET * per_capita > self.weights[1];
            let mut cover = 0.0;
            while cover < rate {
                self.tickets[usize::from(is_large)].push(source as u32);
                cover += self.weights[usize::from(is_large)];
            }
            self.sources.push(TicketHolder {
                cover,
                per_capita,
                is_large,
            });
        }
        self.count_changed();
        self.fewest = self.slots / tuning::URN_MOST_SHRINKING;
        self.most = tuning::URN_MOST_GROWTH * aim;
        self.needs_refill = false;
    }

    pub fn len(&self) -> usize {
        self.tickets[0].len() + self.tickets[1].len() + 3 * self.sources.len()
    }

    #[inline(always)]
    pub fn draw(&self, bits: u64) -> TicketDraw {
        let (slot, share) = slot_and_point(bits, self.slots);
        let (ticket, is_large, source) = if let Some(&source) = self.tickets[0].get(slot) {
            (slot, false, source as usize)
        } else {
            let ticket = (slot - self.tickets[0].len()) / self.ratio as usize;
            (ticket, true, self.tickets[1][ticket] as usize)
        };
        let TicketHolder {
            cover, per_capita, ..
        } = self.sources[source];
        TicketDraw {
            ticket,
            is_large,
            source,
            point: share * cover,
            per_capita,
        }
    }

    /// Adds tickets until they cover `rate`. It must be called whenever a source's rate may have
    /// risen.
    #[inline(always)]
    pub fn ensure(&mut self, source: usize, rate: f64) {
        if rate > self.sources[source].cover {
            self.grow(source, rate);
        }
    }

    /// As [`Self::ensure`], for a cell that now holds `count`.
    #[inline(always)]
    pub fn ensure_count(&mut self, cell: usize, count: f64) {
        self.ensure(cell, count * self.sources[cell].per_capita);
    }

    #[inline(never)]
    fn grow(&mut self, source: usize, rate: f64) {
        let TicketHolder {
            cover, is_large, ..
        } = &mut self.sources[source];
        let tickets = &mut self.tickets[usize::from(*is_large)];
        let weight = self.weights[usize::from(*is_large)];
        while rate > *cover {
            if tickets.len() >= self.most {
                self.needs_refill = true;
                return;
            }
            tickets.push(source as u32);
            *cover += weight;
        }
        self.count_changed();
    }

    /// Throws away the drawn ticket, if its source's other tickets still cover `rate`.
    #[inline(always)]
    pub fn trim(&mut self, draw: TicketDraw, rate: f64) {
        let cover = &mut self.sources[draw.source].cover;
        let weight = self.weights[usize::from(draw.is_large)];
        if *cover - weight >= rate {
            *cover -= weight;
            self.tickets[usize::from(draw.is_large)].swap_remove(draw.ticket);
            self.count_changed();
            self.needs_refill |= self.slots < self.fewest;
        }
    }

    #[inline(always)]
    fn count_changed(&mut self) {
        self.slots = self.tickets[0].len() as u64 + self.ratio * self.tickets[1].len() as u64;
        self.mean_wait = 1.0 / (self.slots.cast_signed() as f64 * self.weights[0]);
    }

    /// Whether each cover is exactly the weight of its tickets.
    #[cfg(test)]
    pub fn is_consistent(&self) -> bool {
        let mut held = vec![0.0; self.sources.len()];
        for (tickets, weight) in self.tickets.iter().zip(self.weights) {
            tickets
                .iter()
                .for_each(|&source| held[source as usize] += weight);
        }
        held.iter()
            .zip(&self.sources)
            .all(|(held, source)| *held == source.cover)
            && self.mean_wait == 1.0 / held.iter().sum::<f64>()
    }

    #[cfg(test)]
    pub fn cover(&self, source: usize) -> f64 {
        self.sources[source].cover
    }
}
