//! The counts that make up one moment of a run.

use super::{Channel, DegreeCounts, KindId, Layout, Occupants, PairStatus, Propensity, TallyId};

/// How many singles and pairs of each sort there are, and the running totals. Counts are whole
/// numbers under the stochastic methods, and fractions in the mean field.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// The singles or pairs in each [`Cell`](super::Cell).
    pub counts: Vec<f64>,
    /// Partners taken so far, by kind of partnership and then by the group of those who took them.
    pub pairings: Vec<f64>,
    /// How many groups there are, which is the length of one kind's part of `pairings`.
    groups: usize,
    /// The running totals of infections and named changes, by [`TallyId`].
    pub tallies: Vec<f64>,
    pub events: f64,
    /// If any stage has a shape: for each status, the share of its people who are in its last part.
    pub in_last_part: Vec<f64>,
    /// Present only with concurrent partnerships. The pairs' cells then count partnerships, and one
    /// person may be in several.
    pub overlap: Option<Box<ConcurrencyCounts>>,
}

/// The counts that cannot be worked out from the cells when someone may be in several pairs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ConcurrencyCounts {
    /// The people in each [`CensusClass`](super::CensusClass).
    pub census: Vec<f64>,
    /// By kind and compartment: the sum of the weights by which its people are drawn as new partners.
    pub weights: Vec<f64>,
    /// By kind and group: its *supply*, the number that the pairing law sees in place of its singles.
    pub supplies: Vec<f64>,
    /// By group: the people with two partners or more.
    pub concurrent: Vec<f64>,
    /// The degree distribution, and the people in the largest set that partnerships connect. Each takes a pass
    /// over everyone, so it is filled in only for whoever asks.
    pub degrees: Option<DegreeCounts>,
    pub largest_component: Option<f64>,
}

impl State {
    pub fn empty(layout: &Layout) -> Self {
        Self {
            counts: vec![0.0; layout.cell_count()],
            pairings: vec![0.0; layout.kind_count() * layout.groups.len()],
            groups: layout.groups.len(),
            tallies: vec![0.0; layout.tally_count()],
            events: 0.0,
            in_last_part: Vec::new(),
            overlap: None,
        }
    }

    /// Lets `channel` happen `times` times.
    #[inline]
    pub fn apply(&mut self, channel: &Channel, times: f64) {
        for step in channel.change() {
            self.counts[step.cell.index()] += f64::from(step.by) * times;
        }
        self.tally(channel, times);
        self.events += times;
    }

    /// Adds `channel`, happening `times` times, to the running totals other than `events`.
    #[inline]
    pub fn tally(&mut self, channel: &Channel, times: f64) {
        if let Propensity::Formation { kind, groups, .. } = channel.rate {
            for group in groups {
                self.pairings[kind.index() * self.groups + group.index()] += times;
            }
        }
        self.tallies[channel.tally.index()] += times;
    }

    /// Every number in the state: the cells, then the running totals.
    pub fn values(&self) -> impl Iterator<Item = f64> {
        let lists = self
            .counts
            .iter()
            .chain(&self.pairings)
            .chain(&self.tallies);
        lists.copied().chain([self.events])
    }

    pub fn set_values(&mut self, values: &[f64]) {
        let lists = self
            .counts
            .iter_mut()
            .chain(&mut self.pairings)
            .chain(&mut self.tallies);
        for (slot, value) in lists.chain([&mut self.events]).zip(values) {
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
        if let Propensity::Formation { kind, groups, .. } = channel.rate {
            for group in groups {
                add(pairings + kind.index() * self.groups + group.index(), 1.0);
            }
        }
        let tallies = pairings + self.pairings.len();
        if channel.tally != TallyId::NONE {
            add(tallies + channel.tally.index(), 1.0);
        }
        add(tallies + self.tallies.len(), 1.0);
    }

    /// The singles of each group, T.
    pub fn singles(&self, layout: &Layout) -> impl Iterator<Item = f64> {
        self.counts[..layout.single_cells()]
            .chunks(layout.status_count())
            .map(|group| group.iter().sum())
    }

    pub fn population(&self, layout: &Layout) -> f64 {
        match &self.overlap {
            Some(overlap) => overlap.census.iter().sum(),
            None => layout.population(&self.counts),
        }
    }

    /// The people in each [`CensusClass`](super::CensusClass).
    pub fn census(&self, layout: &Layout) -> Vec<f64> {
        let mut census = Vec::new();
        match &self.overlap {
            Some(overlap) => census.clone_from(&overlap.census),
            None => super::take_census(layout, &self.counts, &mut census),
        }
        census
    }

    /// Each group's *supply*, T: the number that the pairing law sees. Without concurrency that is
    /// its singles.
    pub fn supplies(&self, layout: &Layout, kind: KindId) -> Vec<f64> {
        self.overlap.as_ref().map_or_else(
            || self.singles(layout).collect(),
            |overlap| overlap.supplies[kind.index() * self.groups..][..self.groups].to_vec(),
        )
    }

    /// The degree distribution. `None` if partnerships overlap, and it has not been filled in.
    pub fn degrees(&self, layout: &Layout) -> Option<DegreeCounts> {
        match &self.overlap {
            Some(overlap) => overlap.degrees.clone(),
            None => Some(DegreeCounts::of_monogamy(layout, self)),
        }
    }

    /// The people in each compartment, single or paired, in the order of the singles' cells.
    pub fn people(&self, layout: &Layout) -> Vec<f64> {
        self.census(layout)
            .chunks(2)
            .map(|class| class[0] + class[1])
            .collect()
    }

    /// Everyone in each group, single or not.
    pub fn group_sizes(&self, layout: &Layout) -> Vec<f64> {
        self.people(layout)
            .chunks(layout.status_count())
            .map(|group| group.iter().sum())
            .collect()
    }

    /// A grid for each pair status, of one kind of partnership or of all. A same-sex pair shows on both sides of the diagonal.
    pub fn pair_grids(&self, layout: &Layout, kind: Option<KindId>) -> [Vec<f64>; 4] {
        let mut grids = PairStatus::ALL.map(|_| vec![0.0; layout.couples()]);
        for (cell, who) in layout.cells() {
            let Occupants::Pair(first, second) = who else {
                continue;
            };
            if kind.is_some_and(|kind| kind != layout.kind_of(cell)) {
                continue;
            }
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

    /// The pairs of each couple of groups, whatever their statuses: of one kind of partnership, or of all.
    pub fn pairs(&self, layout: &Layout, kind: Option<KindId>) -> Vec<f64> {
        let mut pairs = vec![0.0; layout.couples()];
        let by_couple = self.counts[layout.single_cells()..].chunks(layout.status_count().pow(2));
        for (index, cells) in by_couple.enumerate() {
            if kind.is_none_or(|kind| kind.index() == index / layout.couples()) {
                pairs[index % layout.couples()] += cells.iter().sum::<f64>();
            }
        }
        if !layout.same_sex {
            return pairs;
        }
        let width = layout.columns().len();
        (0..pairs.len())
            .map(|at| pairs[at.min(at % width * width + at / width)])
            .collect()
    }
}
