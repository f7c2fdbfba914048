//! Everything that parameter paths can set.

use std::sync::Arc;

use super::choices::{Method, StartMode};

use super::formulas::Formulas;

use crate::model::{Compartment, Layout, Model, Occupants, PairStatus, State};
use crate::tables::DataContext;
use crate::text::round_to;

/// How many people and pairs a scenario lists for its start.
#[derive(Clone, Debug, PartialEq)]
pub struct StartingCounts {
    pub susceptible: Vec<f64>,
    pub infected: Vec<f64>,
    /// Singles listed by their stage, besides those above: by group and then stage.
    pub stages: Vec<f64>,
    /// By kind of partnership.
    pub pairs: Vec<StartingPairs>,
    pub beginning: StartMode,
}

/// The pairs of one kind that a scenario lists for its start.
#[derive(Clone, Debug, PartialEq)]
pub struct StartingPairs {
    /// By row, column and then pair status.
    pub by_pair_status: Vec<f64>,
    /// Further pairs, listed by their stages, in the order of their cells. Empty unless there are stages.
    pub by_stages: Vec<f64>,
}

/// A scenario without its timeline: the model, the start, the method, the seed and the times.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub unit: String,
    /// When the run begins. Every other time is on the same axis, and is not counted from this one.
    pub start_time: f64,
    pub end: f64,
    pub sample_every: f64,
    pub seed: u64,
    pub method: Method,
    pub start: StartingCounts,
    pub model: Model,

    pub formulas: Arc<Formulas>,
}

impl Setup {
    pub(super) fn new(layout: Layout) -> Self {
        let groups = layout.groups.len();
        let staged = if layout.stages.is_empty() {
            0
        } else {
            layout.cells_per_kind()
        };
        let pairs = StartingPairs {
            by_pair_status: vec![0.0; 4 * layout.couples()],
            by_stages: vec![0.0; staged],
        };
        let start = StartingCounts {
            susceptible: vec![0.0; groups],
            infected: vec![0.0; groups],
            stages: vec![0.0; groups * layout.stages.len()],
            pairs: vec![pairs; layout.kind_count()],
            beginning: StartMode::Listed,
        };

        let model = Model::new(layout);
        Self {
            unit: "year".into(),
            start_time: 0.0,
            end: 1.0,
            sample_every: 1.0,
            seed: 1,
            method: Method::Exact,
            start,
            model,
            formulas: Arc::default(),
        }
    }

    /// Whether runs of the two setups begin alike. Their ends and sample times may differ.
    pub fn starts_like(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || self.start_time == other.start_time
                && (self.seed, self.method, &self.start, &self.model)
                    == (other.seed, other.method, &other.start, &other.model)
    }

    pub fn data_context(&self) -> DataContext<'_> {
        DataContext {
            layout: &self.model.layout,
            unit: &self.unit,
            start: self.start_time,
            end: self.end,
            sizes: self.initial_state().group_sizes(&self.model.layout),
        }
    }

    /// How long the run lasts.
    pub fn duration(&self) -> f64 {
        self.end - self.start_time
    }

    pub fn sample_times(&self) -> Vec<f64> {
        // Rounded, so that 3 × 0.05 is the 0.15 that a timeline entry names.
        let sample =
            |step: i32| round_to(self.start_time + f64::from(step) * self.sample_every, 14);
        let grid = (0..).map(|step| sample(step).max(self.start_time));
        grid.take_while(|&time| time < self.end - 1e-12 * self.duration())
            .chain([self.end])
            .collect()
    }

    /// The state as the scenario lists it, before any settling. Formulas may give fractions, which
    /// the stochastic methods round.
    pub fn initial_state(&self) -> State {
        let layout = &*self.model.layout;
        let start = &self.start;
        let whole = |count: f64| {
            if self.method == Method::MeanField {
                count
            } else {
                count.round()
            }
        };
        let mut state = State::empty(layout);
        for (cell, who) in layout.cells() {
            state.counts[cell.index()] = match who {
                Occupants::Single(Compartment { group, status }) => {
                    let listed = [&start.susceptible, &start.infected]
                        .get(status.index())
                        .map(|by_group| by_group[group.index()]);
                    let staged = status.stage().and_then(|stage| {
                        start
                            .stages
                            .get(group.index() * layout.stages.len() + stage)
                    });
                    whole(listed.unwrap_or(0.0)) + whole(staged.copied().unwrap_or(0.0))
                }
                Occupants::Pair(a, b) => {
                    let pairs = &start.pairs[layout.kind_of(cell).index()];
                    let status = PairStatus::ALL
                        .into_iter()
                        .find(|status| status.statuses() == [a.status, b.status]);
                    let listed = status.map(|status| {
                        pairs.by_pair_status[4 * layout.couple(a.group, b.group) + status as usize]
                    });
                    let staged = pairs
                        .by_stages
                        .get((cell.index() - layout.single_cells()) % layout.cells_per_kind());
                    whole(listed.unwrap_or(0.0)) + whole(staged.copied().unwrap_or(0.0))
                }
            };
        }
        state
    }

    /// The setup with another end and sampling interval. Any formulas for those two are dropped.
    pub fn with_times(mut self, end: f64, sample_every: f64) -> Self {
        self.end = end;
        self.sample_every = sample_every;
        for path in ["time.end", "time.sample_every"] {
            Arc::make_mut(&mut self.formulas).forget(path);
        }
        self
    }
}
