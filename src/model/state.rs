//! The counts that make up one moment of a run.

use super::{Channel, GroupId, Layout, Occupants, PairStatus, Person, Rate, Status};

/// Counts are whole numbers under the stochastic methods, and fractions in the mean field.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// By [`Cell`](super::Cell).
    pub counts: Vec<f64>,
    /// Partners taken so far by the members of each group.
    pub pairings: Vec<f64>,
    /// Transmissions so far.
    pub infections: f64,
    pub events: f64,
}

impl State {
    pub fn empty(layout: &Layout) -> Self {
        let counts = vec![0.0; layout.cell_count()];
        let pairings = vec![0.0; layout.groups.len()];
        Self {
            counts,
            pairings,
            infections: 0.0,
            events: 0.0,
        }
    }

    /// Lets `channel` happen `times` times.
    #[inline]
    pub fn apply(&mut self, channel: &Channel, times: f64) {
        for step in channel.change {
            self.counts[step.cell.index()] += f64::from(step.by) * times;
        }
        self.tally(channel, times);
        self.events += times;
    }

    /// Counts the pairings and infections of `channel` happening `times` times.
    #[inline]
    pub fn tally(&mut self, channel: &Channel, times: f64) {
        if let Rate::Formation { groups, .. } = channel.rate {
            groups
                .iter()
                .for_each(|group| self.pairings[group.index()] += times);
        }
        self.infections += f64::from(channel.event.infects()) * times;
    }

    /// Every number in it: the cells, then the running totals.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        let lists = self.counts.iter().chain(&self.pairings);
        lists.copied().chain([self.infections, self.events])
    }

    pub fn set_values(&mut self, values: &[f64]) {
        let lists = self.counts.iter_mut().chain(&mut self.pairings);
        for (slot, value) in lists
            .chain([&mut self.infections, &mut self.events])
            .zip(values)
        {
            *slot = *value;
        }
    }

    /// Gives `add` the index in [`Self::values`] of each number that `channel` changes, and by how much.
    #[inline]
    pub fn effects(&self, channel: &Channel, mut add: impl FnMut(usize, f64)) {
        for step in channel.steps() {
            add(step.cell.index(), step.by.into());
        }
        let pairings = self.counts.len();
        if let Rate::Formation { groups, .. } = channel.rate {
            for group in groups {
                add(pairings + group.index(), 1.0);
            }
        }
        let infections = pairings + self.pairings.len();
        if channel.event.infects() {
            add(infections, 1.0);
        }
        add(infections + 1, 1.0);
    }

    /// The singles of each group, T.
    pub fn singles(&self, layout: &Layout) -> impl Iterator<Item = f64> {
        self.counts[..layout.single_cells()]
            .chunks(layout.status_count())
            .map(|group| group.iter().sum())
    }

    pub fn population(&self, layout: &Layout) -> f64 {
        layout.population(&self.counts)
    }

    /// Everyone of each group and status, single or not, numbered as the singles' cells are.
    pub fn people(&self, layout: &Layout) -> Vec<f64> {
        let mut people = vec![0.0; layout.single_cells()];
        for (cell, who) in layout.cells() {
            for person in who.people() {
                people[layout.single(person).index()] += self.counts[cell.index()];
            }
        }
        people
    }

    /// Everyone in each group, single or not.
    pub fn group_sizes(&self, layout: &Layout) -> Vec<f64> {
        let mut sizes = vec![0.0; layout.groups.len()];
        for (cell, who) in layout.cells() {
            who.people()
                .for_each(|person| sizes[person.group.index()] += self.counts[cell.index()]);
        }
        sizes
    }

    /// A grid for each pair status. A same-sex pair shows on both sides of the diagonal.
    pub fn pair_grids(&self, layout: &Layout) -> [Vec<f64>; 4] {
        let mut grids = PairStatus::ALL.map(|_| vec![0.0; layout.couples()]);
        for (cell, who) in layout.cells() {
            let Occupants::Pair(first, second) = who else {
                continue;
            };
            let status = layout.pair_status(first, second);
            let count = self.counts[cell.index()];
            grids[status as usize][layout.couple(first.group, second.group)] += count;
            if layout.same_sex && (first.group != second.group || status != status.mirrored()) {
                grids[status.mirrored() as usize][layout.couple(second.group, first.group)] +=
                    count;
            }
        }
        grids
    }

    /// The pairs of each couple of groups, whatever their statuses.
    pub fn pairs(&self, layout: &Layout) -> Vec<f64> {
        let by_couple = self.counts[layout.single_cells()..].chunks(layout.status_count().pow(2));
        let (pairs, width): (Vec<f64>, _) = (
            by_couple.map(|cells| cells.iter().sum()).collect(),
            layout.columns().len(),
        );
        let mirrored = |at: usize| {
            if layout.same_sex {
                at.min(at % width * width + at / width)
            } else {
                at
            }
        };
        (0..pairs.len()).map(|at| pairs[mirrored(at)]).collect()
    }

    /// Infects up to `people` susceptible members of `group`: singles first, then partners, spread
    /// over their kinds of pair in proportion.
    pub fn infect(&mut self, layout: &Layout, group: GroupId, people: f64) {
        let target = Person::susceptible(group);
        let infected = target.with(Status::NEWLY_INFECTED);
        let singles = people.min(self.counts[layout.single(target).index()]);
        self.counts[layout.single(target).index()] -= singles;
        self.counts[layout.single(infected).index()] += singles;
        let mut wanted = people - singles;
        let homes: Vec<_> = layout
            .cells()
            .filter(|_| wanted > 0.0)
            .filter_map(|(cell, who)| {
                Some((cell, who.sides().find(|(person, _)| *person == target)?.1?))
            })
            .collect();
        // Twice, because a pair within the group may hold two susceptible members.
        for _ in 0..2 {
            let mut available: f64 = homes
                .iter()
                .map(|(cell, _)| self.counts[cell.index()])
                .sum();
            for &(cell, partner) in homes.iter().rev() {
                let count = self.counts[cell.index()];
                if count > 0.0 {
                    let taken = (wanted * count / available.max(count))
                        .round()
                        .clamp(0.0, count);
                    self.counts[cell.index()] -= taken;
                    self.counts[layout.pair(infected, partner).index()] += taken;
                    wanted = wanted - taken;
                    available = available - count;
                }
            }
        }
    }

    /// Ends every pair for which `ends` holds.
    pub fn separate(&mut self, layout: &Layout, ends: impl Fn(Person, Person) -> bool) {
        for (cell, who) in layout.cells() {
            if matches!(who, Occupants::Pair(first, second) if ends(first, second)) {
                let count = std::mem::take(&mut self.counts[cell.index()]);
                who.people()
                    .for_each(|person| self.counts[layout.single(person).index()] += count);
            }
        }
    }
}
