//! A run that can be wound to any time, in bounded memory.

use std::sync::Arc;

use super::{Series, Trend};
use crate::engine::{Budget, Plan, Simulation};
use crate::model::Observable;

pub struct Tape {
    pub head: Simulation,
    /// In order of time; the first is the start. They are spaced by work, so every seek is short.
    checkpoints: Vec<Simulation>,
    spacing: i64,
    work_since_checkpoint: i64,
    /// Evenly spaced from time 0, and never behind a checkpoint.
    history: Series,
    step: f64,
    observables: Vec<Observable>,
}

impl Tape {
    const CHECKPOINT_BYTES: usize = 16 << 20;
    const SAMPLES: usize = 240;

    pub fn new(head: Simulation) -> Self {
        Self {
            checkpoints: vec![head.clone()],
            spacing: Budget::SLICE.work,
            work_since_checkpoint: 0,
            history: Series::default(),
            step: head.plan().scenario.setup.end / Self::SAMPLES as f64,
            observables: Observable::standard(Trend::OBSERVABLES, head.layout()),
            head,
        }
    }

    /// Switches to `plan`, keeping all that is the same in its run. `near` is a moment that may be.
    pub fn revise(&mut self, plan: &Arc<Plan>, near: &Simulation) {
        if !Arc::ptr_eq(plan, self.head.plan()) {
            let parting = plan.parts_from(self.head.plan());
            if parting == 0.0 || plan.scenario.setup.end != self.head.plan().scenario.setup.end {
                *self = Self::new(Simulation::new(plan, 0));
            } else {
                self.history.keep_before(parting);
                self.checkpoints = self
                    .checkpoints
                    .iter()
                    .filter_map(|checkpoint| checkpoint.adopt(plan))
                    .collect();
                self.head = self
                    .head
                    .adopt(plan)
                    .unwrap_or_else(|| self.checkpoints[0].clone());
            }
        }
        if let Some(near) = near
            .adopt(plan)
            .filter(|near| near.time() <= self.next_sample())
        {
            self.head = near;
            // Further edits at this very moment replace this one, and start again from here.
            if self.head.next_edit() == self.head.time() {
                self.keep_checkpoint();
            }
        }
    }

    fn next_sample(&self) -> f64 {
        self.history.times.len() as f64 * self.step
    }

    /// Moves towards `time` within `budget`. Returns whether it got there, or the run has stopped.
    pub fn wind(&mut self, time: f64, mut budget: Budget) -> bool {
        let nearest =
            &self.checkpoints[self.checkpoints.partition_point(|kept| kept.time() <= time) - 1];
        if self.head.time() > time || self.head.time() < nearest.time() {
            self.head = nearest.clone();
            self.work_since_checkpoint = 0;
        }
        let work = budget.work;
        let mut arrived = false;
        while !arrived && budget.work > 0 && budget.steps > 0 {
            let reached = self.head.advance(time.min(self.next_sample()), &mut budget);
            arrived = reached && self.head.time() == time || self.head.stopped().is_some();
            if reached && self.head.time() == self.next_sample() {
                self.history.times.push(self.head.time());
                self.history.samples.push(self.sample());
                budget.work -= self.head.state().counts.len() as i64;
                self.thin_history();
            }
        }
        self.work_since_checkpoint += work - budget.work;
        if self.work_since_checkpoint >= self.spacing {
            self.keep_checkpoint();
        }
        arrived
    }

    fn sample(&self) -> [f64; 4] {
        std::array::from_fn(|trend| self.head.observe(&self.observables[trend]))
    }

    fn thin_history(&mut self) {
        if self.history.times.len() > 2 * Self::SAMPLES {
            self.history.times = self.history.times.iter().copied().step_by(2).collect();
            self.history.samples = self.history.samples.iter().copied().step_by(2).collect();
            self.step *= 2.0;
        }
    }

    fn keep_checkpoint(&mut self) {
        self.work_since_checkpoint = 0;
        let place = self
            .checkpoints
            .partition_point(|kept| kept.time() < self.head.time());
        let is_new = place == self.checkpoints.len() || self.head.next_edit() == self.head.time();
        if is_new
            && place > 0
            && self
                .checkpoints
                .get(place)
                .is_none_or(|next| next.time() > self.head.time())
        {
            self.checkpoints.insert(place, self.head.clone());
        }
        let bytes: usize = self
            .checkpoints
            .windows(2)
            .map(|pair| pair[1].bytes_beyond(Some(&pair[0])))
            .sum();
        if bytes > Self::CHECKPOINT_BYTES && self.checkpoints.len() > 2 {
            self.checkpoints = std::mem::take(&mut self.checkpoints)
                .into_iter()
                .step_by(2)
                .collect();
            self.spacing = self.spacing.saturating_mul(2);
        }
    }

    /// The run up to and including the head.
    pub fn past(&self) -> Series {
        let mut past = self.history.clone();
        past.keep_before(self.head.time());
        past.times.push(self.head.time());
        past.samples.push(self.sample());
        past
    }
}
