//! A run that can be moved to any time, forward or back, in bounded memory.

use std::sync::Arc;

use super::{TimeSeries, TrackedQuantity};
use crate::engine::{Budget, Plan, Simulation};
use crate::model::Observable;

/// The most people whom the workbench follows one by one.
pub const MOST_PEOPLE: f64 = 200_000.0;
/// The most records that the workbench keeps in the history of those people.
pub const MOST_RECORDS: usize = 1_500_000;

/// What is recorded as the run goes. Changing this plays the run again from the start.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tracking {
    pub tracked: Arc<[TrackedQuantity]>,
    pub people: bool,
}

/// Run 0 of a plan, with the checkpoints from which any earlier time can be reached again.
pub struct SeekableRun {
    /// The run at the time that it was last moved to.
    pub head: Simulation,
    tracking: Tracking,
    /// Copies of the run, in order of time; the first is the start. They are spaced by work done,
    /// and not by time, so that every seek is short.
    checkpoints: Vec<Simulation>,
    /// The work between checkpoints. It doubles whenever they are thinned to save memory.
    spacing: i64,
    work_since_checkpoint: i64,
    /// The tracked quantities, sampled every `step` from the start. It reaches at least the last
    /// checkpoint.
    history: TimeSeries,
    step: f64,
    /// The observable of each tracked quantity, or `None` if this model lacks it.
    observables: Vec<Option<Observable>>,
}

impl SeekableRun {
    /// The least and the most memory for checkpoints. Within these, they get the size of four runs.
    const CHECKPOINT_BYTES: [usize; 2] = [8 << 20, 128 << 20];
    const SAMPLES: usize = 240;

    pub fn new(plan: &Arc<Plan>, tracking: &Tracking) -> Self {
        let with_people = tracking
            .people
            .then(|| Simulation::with_people(plan, 0, MOST_PEOPLE, MOST_RECORDS).ok());
        let head = with_people
            .flatten()
            .unwrap_or_else(|| Simulation::new(plan, 0));
        Self {
            checkpoints: vec![head.clone()],
            // Checkpoints of a large run are further apart, so that copying stays a small part of
            // the work.
            spacing: Budget::SLICE
                .work
                .max(head.bytes_beyond(Some(&head)) as i64 / 16),
            work_since_checkpoint: 0,
            history: TimeSeries::new(tracking.tracked.clone()),
            step: plan.scenario.setup.duration() / Self::SAMPLES as f64,
            observables: tracking
                .tracked
                .iter()
                .map(|tracked| Observable::parse(&tracked.name, head.layout()).ok())
                .collect(),
            tracking: tracking.clone(),
            head,
        }
    }

    /// Switches to `plan`, keeping the checkpoints and samples from before its run differs from the
    /// old one. `near` is a copy of the run to go on from, if it is valid under the new plan.
    pub fn revise(&mut self, plan: &Arc<Plan>, tracking: &Tracking, near: Option<&Simulation>) {
        let old = self.head.plan();
        let parting = if Arc::ptr_eq(plan, old) {
            None
        } else {
            Some(plan.parts_from(old))
        };
        if parting.is_some_and(|parting| parting <= plan.scenario.setup.start_time)
            || plan.scenario.setup.end != old.scenario.setup.end
            || *tracking != self.tracking
        {
            *self = Self::new(plan, tracking);
        } else if let Some(parting) = parting {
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
        let fits = |near: &&Simulation| {
            near.time() <= self.next_sample()
                && near.history().is_some() == self.head.history().is_some()
        };
        if let Some(near) = near.filter(fits).and_then(|near| near.adopt(plan)) {
            self.head = near;
            // The next edit is at this very moment. Keep a checkpoint, since the user may well
            // change it again.
            if self.head.next_edit() == self.head.time() {
                self.keep_checkpoint();
            }
        }
    }

    fn next_sample(&self) -> f64 {
        self.checkpoints[0].time() + self.history.times.len() as f64 * self.step
    }

    /// Moves towards `time` within `budget`. Returns whether it got there, or the run has stopped.
    pub fn advance_towards(&mut self, time: f64, mut budget: Budget) -> bool {
        let time = time.max(self.checkpoints[0].time());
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
                self.history
                    .push(self.head.time(), sample(&self.head, &self.observables));
                budget.work -= self.head.state().counts.len() as i64;
                if self.history.times.len() > 2 * Self::SAMPLES {
                    self.history.thin();
                    self.step *= 2.0;
                }
            }
        }
        self.work_since_checkpoint += work - budget.work;
        if self.work_since_checkpoint >= self.spacing {
            self.keep_checkpoint();
        }
        arrived
    }

    fn keep_checkpoint(&mut self) {
        self.work_since_checkpoint = 0;
        let now = self.head.time();
        let place = self.checkpoints.partition_point(|kept| kept.time() < now);
        let is_new = place == self.checkpoints.len() || self.head.next_edit() == now;
        if is_new
            && place > 0
            && self
                .checkpoints
                .get(place)
                .is_none_or(|next| next.time() > now)
        {
            self.checkpoints.insert(place, self.head.clone());
        }
        let [least, most] = Self::CHECKPOINT_BYTES;
        let allowed = (4 * self.head.bytes_beyond(Some(&self.head))).clamp(least, most);
        let bytes: usize = self
            .checkpoints
            .windows(2)
            .map(|pair| pair[1].bytes_beyond(Some(&pair[0])))
            .sum();
        if bytes > allowed && self.checkpoints.len() > 2 {
            self.checkpoints = std::mem::take(&mut self.checkpoints)
                .into_iter()
                .step_by(2)
                .collect();
            self.spacing = self.spacing.saturating_mul(2);
        }
    }

    /// The samples before the head, and one more at the head itself.
    pub fn past(&self) -> TimeSeries {
        let mut past = self.history.clone();
        past.keep_before(self.head.time());
        past.push(self.head.time(), sample(&self.head, &self.observables));
        past
    }
}

fn sample(
    simulation: &Simulation,
    observables: &[Option<Observable>],
) -> impl Iterator<Item = f64> {
    observables.iter().map(|observable| {
        observable
            .as_ref()
            .map_or(f64::NAN, |observable| simulation.observe(observable))
    })
}
