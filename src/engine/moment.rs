//! One moment of a run, as the screen needs it: the counts, and nothing that could go on from them.

use std::sync::Arc;

use super::Plan;
use super::people::History;
use super::phase::Phase;
use super::stream::digest;
use crate::model::{Instant, Layout, MarkovChain, Observable, State};
use crate::scenario::{Method, Problem, RecordingStamp, Scenario, Setup, Stream, limits};
use crate::text::{round_to, rounded_time};

/// A snapshot of a run. Unlike a [`Simulation`](super::Simulation), it is cheap to copy and cannot
/// be advanced.
#[derive(Clone, Debug)]
pub struct Moment {
    pub plan: Arc<Plan>,
    pub(super) phase: Arc<Phase>,
    /// If the rates vary: the chain with those of this moment.
    pub(super) present: Option<Arc<MarkovChain>>,
    pub time: f64,
    pub state: State,
    /// The value of each of the layout's integrals.
    pub(super) integrals: Vec<f64>,
    /// Why the run cannot go on, if it cannot.
    pub stopped: Option<Problem>,
    /// Why the run so far may mislead, if it may.
    pub caution: Option<String>,
    /// The last exact event in words.
    pub last_event: Option<String>,
    /// All that has happened to the run's people, if it follows them.
    pub history: Option<History>,
}

impl Moment {
    /// What to show until run 0 has been set up.
    pub fn before(plan: &Arc<Plan>) -> Self {
        Self {
            plan: plan.clone(),
            phase: plan.first.clone(),
            present: None,
            integrals: vec![0.0; plan.scenario.layout().integrals.len()],
            time: plan.scenario.setup.start_time,
            state: plan.scenario.setup.initial_state(),
            stopped: None,
            caution: None,
            last_event: None,
            history: None,
        }
    }

    pub fn chain(&self) -> &MarkovChain {
        self.present.as_deref().unwrap_or(self.phase.shown())
    }

    pub fn layout(&self) -> &Layout {
        self.phase.shown().layout()
    }

    pub fn observe(&self, observable: &Observable) -> f64 {
        observable.value(&Instant {
            chain: self.chain(),
            state: &self.state,
            time: self.time,
            integrals: &self.integrals,
        })
    }

    /// A checksum of the counts. The mean field's are rounded first, since their last digits may
    /// vary by platform.
    fn checksum(&self) -> u64 {
        let is_whole = self.plan.scenario.setup.method != Method::MeanField;
        let settled = |count: f64| {
            if is_whole {
                count
            } else {
                round_to(count, 3).round()
            }
        };
        digest(self.state.counts.iter().map(|&count| settled(count) as u64))
    }

    /// The scenario as a recording: it ends at this moment, and has a checksum for a replay to
    /// compare with.
    pub fn recording(&self) -> Scenario {
        let scenario = &self.plan.scenario;
        let at = self.time;
        let sample_every = scenario.setup.sample_every.max(round_to(
            2.0 * (at - scenario.setup.start_time) / limits::SAMPLES,
            1,
        ));

        let recorded = RecordingStamp {
            stream: scenario.streams.last().number(),
            at,
            checksum: self.checksum(),
            planned_end: scenario.planned_end(),
        };
        let setup = Setup::clone(&scenario.setup).with_times(at, sample_every);
        Scenario {
            setup: Arc::new(setup),
            recorded: Some(recorded),
            ..scenario.clone()
        }
    }

    /// A warning if a replay that has reached the end of a recording has other counts than were
    /// saved.
    pub fn mismatch(&self, recorded: &RecordingStamp) -> Option<String> {
        if self.checksum() == recorded.checksum {
            return None;
        }
        let current = Stream::CURRENT.number();
        let reason = if (1..=current).contains(&recorded.stream) {
            "the file was changed after it was saved".into()
        } else {
            format!(
                "it was saved with random stream {}, and this pairlab has stream {current}",
                recorded.stream
            )
        };
        Some(format!(
            "this replay does not match the recording at time {}: {reason}",
            rounded_time(recorded.at, 5)
        ))
    }
}
