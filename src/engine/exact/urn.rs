//! Choosing among sources of events in constant time, while their rates keep changing.

use crate::engine::stream::fraction;

/// Each source holds enough tickets of equal weight to cover its rate.
#[derive(Clone, Debug, Default)]
pub struct Urn {
    /// The source that holds each ticket.
    tickets: Vec<u32>,
    /// For each source, its tickets times `weight`.
    cover: Vec<f64>,
    /// A power of two, so that covers are exact.
    weight: f64,
    /// One over the total cover.
    pub mean_wait: f64,
    /// The number of tickets must stay within these, or the weight is chosen anew.
    fewest: usize,
    most: usize,
    pub needs_refill: bool,
}

/// A ticket, and a point spread evenly over its source's cover.
#[derive(Clone, Copy)]
pub struct Draw {
    ticket: usize,
    pub source: usize,
    pub point: f64,
}

impl Urn {
    /// Fewer would waste more draws on rounding up; more would cost more to keep in step.
    const TICKETS_PER_SOURCE: usize = 8;

    pub fn refill(&mut self, rates: impl Iterator<Item = f64>) {
        self.cover.clear();
        self.cover.extend(rates);
        let (total, live) = self
            .cover
            .iter()
            .fold((0.0, 0), |(sum, live), &rate| (sum + rate, live + usize::from(rate > 0.0)));
        let aim = Self::TICKETS_PER_SOURCE * live + 64;
        let exponent_bits = f64::INFINITY.to_bits();
        self.weight = f64::from_bits((total / aim as f64).max(1e-300).to_bits() & exponent_bits);
        self.tickets.clear();
        for (source, cover) in self.cover.iter_mut().enumerate() {
            let held = (*cover / self.weight).ceil();
            self.tickets.extend(std::iter::repeat_n(source as u32, held as usize));
            *cover = held * self.weight;
        }
        (self.fewest, self.most, self.needs_refill) = (self.tickets.len() / 4, 8 * aim, false);
        self.count_changed();
    }

    pub fn len(&self) -> usize {
        self.tickets.len() + self.cover.len()
    }

    #[inline]
    pub fn draw(&self, bits: u64) -> Draw {
        // The whole part of the product picks the ticket; what is left is still uniform.
        let product = u128::from(bits) * self.tickets.len() as u128;
        let ticket = (product >> 64) as usize;
        let source = self.tickets[ticket] as usize;
        Draw { ticket, source, point: fraction(product as u64) * self.cover[source] }
    }

    /// Must be called whenever a source's rate may have risen.
    #[inline]
    pub fn ensure(&mut self, source: usize, rate: f64) {
        if rate > self.cover[source] {
            self.grow(source, rate);
        }
    }

    #[cold]
    fn grow(&mut self, source: usize, rate: f64) {
        while rate > self.cover[source] {
            if self.tickets.len() >= self.most {
                self.needs_refill = true;
                return;
            }
            self.tickets.push(source as u32);
            self.cover[source] += self.weight;
        }
        self.count_changed();
    }

    /// Throws away a drawn ticket if its source can spare it.
    #[inline]
    pub fn trim(&mut self, draw: Draw, rate: f64) {
        if self.cover[draw.source] - self.weight >= rate {
            self.cover[draw.source] -= self.weight;
            self.tickets.swap_remove(draw.ticket);
            self.needs_refill |= self.tickets.len() < self.fewest;
            self.count_changed();
        }
    }

    fn count_changed(&mut self) {
        self.mean_wait = 1.0 / (self.tickets.len() as f64 * self.weight);
    }

    #[cfg(test)]
    pub fn cover(&self, source: usize) -> f64 {
        self.cover[source]
    }
}
