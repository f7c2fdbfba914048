//! Walker's alias table: a weighted choice in constant time, without a branch.

use crate::engine::stream::slot_and_point;

/// Equally likely slots, each shared between two items.
#[derive(Clone, Debug, Default)]
pub struct AliasTable {
    slots: Vec<AliasSlot>,
    /// Used only while the table is built: the slots whose own items weigh less than a slot, and
    /// the others.
    queues: [Vec<u32>; 2],
}

/// One slot of the table: the range from 0 to 1, shared between two items.
#[derive(Clone, Copy, Debug)]
struct AliasSlot {
    /// The first item has the part below this, and the second the rest.
    cut: f64,
    /// For each of the two items: a point in its part is *sure* if it is below this. A sure draw is
    /// an event, with no need to work out the true rate.
    sure: [f64; 2],
    items: [u32; 2],
}

impl AliasTable {
    /// Builds the table from each item's weight, and returns the total weight. `sure` gives the
    /// share of an item's draws that are events for certain.
    pub fn fill(&mut self, weights: impl Iterator<Item = f64>, sure: impl Fn(usize) -> f64) -> f64 {
        let slot = |(cut, item)| AliasSlot {
            cut,
            sure: [0.0; 2],
            items: [item; 2],
        };
        self.slots.clear();
        self.slots.extend(
            weights
                .zip(0..)
                .filter(|(weight, _)| *weight > 0.0)
                .map(slot),
        );
        let total: f64 = self.slots.iter().map(|slot| slot.cut).sum();
        let count = self.slots.len() as f64;
        self.queues.iter_mut().for_each(Vec::clear);
        for (slot, at) in self.slots.iter_mut().zip(0..) {
            slot.cut = slot.cut / total * count;
            self.queues[usize::from(slot.cut >= 1.0)].push(at);
        }
        let [light, heavy] = &mut self.queues;
        while let (Some(taker), Some(&giver)) = (light.pop(), heavy.last()) {
            let taker = taker as usize;
            let giver = giver as usize;
            self.slots[taker].items[1] = self.slots[giver].items[0];
            self.slots[giver].cut -= 1.0 - self.slots[taker].cut;
            if self.slots[giver].cut < 1.0 {
                light.extend(heavy.pop());
            }
        }
        for AliasSlot {
            cut,
            sure: limits,
            items,
        } in &mut self.slots
        {
            *cut = cut.min(1.0);
            *limits = [
                *cut * sure(items[0] as usize),
                *cut + (1.0 - *cut) * sure(items[1] as usize),
            ];
        }
        total + 0.0
    }

    /// Draws an item from 64 random bits, and says whether the draw is an event for certain. The
    /// total weight must be positive.
    #[inline(always)]
    pub fn draw(&self, bits: u64) -> (usize, bool) {
        let (slot, point) = slot_and_point(bits, self.slots.len() as u64);
        let slot = &self.slots[slot];
        let side = usize::from(point >= slot.cut);
        (slot.items[side] as usize, point < slot.sure[side])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_has_its_share_of_the_slots() {
        let weights = [3.0, 0.0, 1e-12, 7.5, 1.0, 0.25, 1.0];
        let mut alias = AliasTable::default();
        let total = alias.fill(weights.into_iter(), |item| item as f64 / 10.0);
        let mut found = [[0.0; 2]; 7];
        for slot in &alias.slots {
            for (side, [start, end]) in [[0.0, slot.cut], [slot.cut, 1.0]].into_iter().enumerate() {
                let [all, sure] = &mut found[slot.items[side] as usize];
                *all += (end - start) / 6.0;
                *sure += (slot.sure[side] - start) / 6.0;
            }
        }
        for (item, ([all, sure], weight)) in found.into_iter().zip(weights).enumerate() {
            assert!((all * total - weight).abs() <= 1e-12 * weight);
            assert!((sure - all * item as f64 / 10.0).abs() <= 1e-12 * all);
        }
    }
}
