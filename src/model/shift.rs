//! Changes that an edit makes to many people at once.
//!
//! They are described before they are made, so that a run that follows its people can make the same
//! changes to them.

use super::{Cell, Compartment, GroupId, Layout, Model, Occupants, State, Status};

/// Some of a cell's singles or pairs, and what they become.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BulkChange {
    pub from: Cell,
    pub count: f64,
    /// What the occupants become, in the order that the cell has them.
    pub becomes: Occupants,
    /// Whether the pairs also break up.
    pub parts: bool,
}

impl State {
    pub fn shift(&mut self, layout: &Layout, shift: &BulkChange) {
        self.counts[shift.from.index()] -= shift.count;
        match shift.becomes {
            Occupants::Pair(a, b) if !shift.parts => {
                self.counts[layout.pair(layout.kind_of(shift.from), a, b).index()] += shift.count
            }
            apart => {
                for person in apart.people() {
                    self.counts[layout.single(person).index()] += shift.count;
                }
            }
        }
    }

    /// Infects up to `people` susceptible singles of `group`, and returns the change that it made.
    pub fn infect_singles(&mut self, layout: &Layout, group: GroupId, people: f64) -> BulkChange {
        let target = Compartment::susceptible(group);
        let from = layout.single(target);
        let shift = BulkChange {
            from,
            count: people.min(self.counts[from.index()]),
            becomes: Occupants::Single(target.with(Status::FIRST_STAGE)),
            parts: false,
        };
        self.shift(layout, &shift);
        shift
    }

    /// Infects up to `wanted` susceptible members of `group` who are in pairs, by rounding each
    /// cell's share of them. Returns the changes, made one after another.
    ///
    /// The rounding favours some cells, so only the replay of an old random stream uses this.
    pub fn infect_paired_by_rounding(
        &mut self,
        layout: &Layout,
        group: GroupId,
        mut wanted: f64,
    ) -> Vec<BulkChange> {
        let target = Compartment::susceptible(group);
        let infected = target.with(Status::FIRST_STAGE);
        let mut shifts = Vec::new();
        let mut homes = Vec::new();
        for (cell, who) in layout.cells() {
            match who {
                Occupants::Pair(a, b) if a == target => {
                    homes.push((cell, Occupants::Pair(infected, b)))
                }
                Occupants::Pair(a, b) if b == target => {
                    homes.push((cell, Occupants::Pair(a, infected)))
                }
                _ => {}
            }
        }
        // Twice, because a pair within the group may hold two susceptible members.
        for _ in 0..2 {
            let mut available: f64 = homes
                .iter()
                .map(|(cell, _)| self.counts[cell.index()])
                .sum();
            for &(from, becomes) in homes.iter().rev() {
                let held = self.counts[from.index()];
                if held > 0.0 {
                    let count = (wanted * held / available.max(held))
                        .round()
                        .clamp(0.0, held);
                    let shift = BulkChange {
                        from,
                        count,
                        becomes,
                        parts: false,
                    };
                    self.shift(layout, &shift);
                    shifts.push(shift);
                    wanted -= count;
                    available -= held;
                }
            }
        }
        shifts
    }

    /// Breaks up every pair whose dissolution is infinite. A start or an edit may have made some.
    pub fn part_instant_pairs(&mut self, model: &Model) -> Vec<BulkChange> {
        let mut shifts = Vec::new();
        if !model.has_instant_pairs() {
            return shifts;
        }
        for (from, becomes) in model.layout.cells() {
            let count = self.counts[from.index()];
            if count != 0.0
                && matches!(becomes, Occupants::Pair(a, b) if !model.can_last(model.layout.kind_of(from), a, b))
            {
                let shift = BulkChange {
                    from,
                    count,
                    becomes,
                    parts: true,
                };
                self.shift(&model.layout, &shift);
                shifts.push(shift);
            }
        }
        shifts
    }
}
