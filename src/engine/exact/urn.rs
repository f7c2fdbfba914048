//! Choosing among sources of events in constant time, while their rates keep changing.

use crate::engine::stream::slot_and_point;

/// Each source holds enough tickets to cover its rate.
///
/// Tickets come in two sizes. Without the large ones, a short-lived occupant, such as a discordant
/// pair, would add many small tickets on arriving, and waste a draw on each after it had gone.
#[derive(Clone, Debug, Default)]
pub struct Urn {
    /// The source that holds each small ticket, and each large one.
    tickets: [Vec<u32>; 2],
    sources: Vec<Source>,
    /// Of a small ticket and a large one. Both are whole multiples of a power of two, so covers are exact.
    weights: [f64; 2],
    /// How many small tickets a large one is worth.
    ratio: u64,
    /// The total cover, in small tickets.
    slots: u64,
    /// One over the total cover.
    pub mean_wait: f64,
    /// The weights are chosen anew below this many slots, or above this many tickets.
    fewest: u64,
    most: usize,
    pub needs_refill: bool,
}

#[derive(Clone, Copy, Debug)]
struct Source {
    cover: f64,
    /// For a cell, the rate of one occupant.
    per_capita: f64,
    is_large: bool,
}

/// A ticket, and a point spread evenly over its source's cover.
#[derive(Clone, Copy)]
pub struct Draw {
    ticket: usize,
    pub is_large: bool,
    pub source: usize,
    pub point: f64,
    pub per_capita: f64,
}

impl Urn {
    /// Fewer would waste more draws on rounding up; more would cost more to keep in step.
    const TICKETS_PER_SOURCE: usize = 8;
    /// Leaves a draw enough random bits for its point.
    const LARGEST_RATIO: f64 = 4096.0;

    /// Takes each source's rate, and the amount by which that rate jumps.
    pub fn refill(&mut self, rates: impl Iterator<Item = (f64, f64)> + Clone) {
        let survey = |(sum, live, most): (f64, usize, f64), (rate, jump): (f64, f64)| {
            (sum + rate, live + usize::from(rate > 0.0), most.max(jump))
        };
        let (total, live, largest_jump) = rates.clone().fold((0.0, 0, 0.0), survey);
        let aim = Self::TICKETS_PER_SOURCE * live + 64;
        let exponent_bits = f64::INFINITY.to_bits();
        let small = f64::from_bits((total / aim as f64).max(1e-300).to_bits() & exponent_bits);
        let ratio = (largest_jump / small)
            .ceil()
            .clamp(1.0, Self::LARGEST_RATIO);
        (self.weights, self.ratio) = ([small, ratio * small], ratio as u64);
        self.tickets.iter_mut().for_each(Vec::clear);
        self.sources.clear();
        for (source, (rate, jump)) in rates.enumerate() {
            let is_large = ratio > 1.0 && 3.0 * jump > self.weights[1];
            let (tickets, mut cover) = (&mut self.tickets[usize::from(is_large)], 0.0);
            while cover < rate {
                tickets.push(source as u32);
                cover += self.weights[usize::from(is_large)];
            }
            self.sources.push(Source {
                cover,
                per_capita: jump,
                is_large,
            });
        }
        self.count_changed();
        (self.fewest, self.most, self.needs_refill) = (self.slots / 4, 8 * aim, false);
    }

    pub fn len(&self) -> usize {
        self.tickets[0].len() + self.tickets[1].len() + 3 * self.sources.len()
    }

    #[inline(always)]
    pub fn draw(&self, bits: u64) -> Draw {
        let (slot, share) = slot_and_point(bits, self.slots);
        let (ticket, is_large, source) = if let Some(&source) = self.tickets[0].get(slot) {
            (slot, false, source as usize)
        } else {
            let ticket = (slot - self.tickets[0].len()) / self.ratio as usize;
            (ticket, true, self.tickets[1][ticket] as usize)
        };
        let Source {
            cover, per_capita, ..
        } = self.sources[source];
        Draw {
            ticket,
            is_large,
            source,
            point: share * cover,
            per_capita,
        }
    }

    /// Must be called whenever a source's rate may have risen.
    #[inline(always)]
    pub fn ensure(&mut self, source: usize, rate: f64) {
        if rate > self.sources[source].cover {
            self.grow(source, rate);
        }
    }

    /// The same for a cell, by its count.
    #[inline(always)]
    pub fn ensure_count(&mut self, cell: usize, count: f64) {
        self.ensure(cell, count * self.sources[cell].per_capita);
    }

    #[inline(never)]
    fn grow(&mut self, source: usize, rate: f64) {
        let Source {
            cover, is_large, ..
        } = &mut self.sources[source];
        let (tickets, weight) = (
            &mut self.tickets[usize::from(*is_large)],
            self.weights[usize::from(*is_large)],
        );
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

    /// Throws away a drawn ticket if its source can spare it.
    #[inline(always)]
    pub fn trim(&mut self, draw: Draw, rate: f64) {
        let (cover, weight) = (
            &mut self.sources[draw.source].cover,
            self.weights[usize::from(draw.is_large)],
        );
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
