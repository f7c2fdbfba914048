//! The workbench's end of the simulation thread: the last command sent, and the last snapshot
//! received.

mod seeking;

use std::sync::Arc;

use crossbeam_channel::Receiver;

use crate::engine::{Moment, Plan};
use crate::playback::studies::ChartSource;
use crate::playback::{
    Bookmark, PlayMode, Player, PlayerCommand, Progress, Snapshot, TimeSeries, TrackedQuantity,
    Tracking,
};
use crate::scenario::{Scenario, TimelineEntry};
use crate::text::round_to;

/// How many seconds a scenario takes to play at its default speed.
const SECONDS: f64 = 40.0;

/// Where the run on screen is in time, and whether it is playing.
pub struct Playhead {
    player: Player,
    /// The plan of the workspace's scenario. It is replaced whenever that changes.
    pub plan: Arc<Plan>,
    pub tracking: Tracking,
    /// The snapshot on screen.
    pub shown: Snapshot,
    /// The number of the last command sent. `time` and `mode` are that command's too.
    command: u64,
    time: f64,
    pub mode: PlayMode,
    /// The speed of play, in units of time a second.
    pub speed: f64,
    /// How many of the cues have been shown.
    pub cue: usize,
    /// The latest time that the user has seen on this branch. An edit before it starts a new
    /// branch.
    pub furthest: f64,
}

impl Playhead {
    pub fn new(scenario: &Scenario) -> Self {
        let plan = Plan::new(scenario);
        Self {
            player: Player::start(),
            shown: Snapshot {
                command: 0,
                progress: Progress::Done,
                moment: Moment::before(&plan),
                resumable: None,
                past: TimeSeries::default(),
            },
            plan,
            tracking: Tracking::default(),
            command: 0,
            time: scenario.setup.start_time,
            mode: PlayMode::Stay,
            speed: round_to(scenario.setup.duration() / SECONDS, 3),
            cue: 0,
            furthest: scenario.setup.start_time,
        }
    }

    pub fn snapshots(&self) -> &Receiver<Snapshot> {
        &self.player.snapshots
    }

    /// Whether no snapshot has come yet for the last command.
    pub fn awaits_answer(&self) -> bool {
        self.shown.command != self.command
    }

    pub fn is_seeking(&self) -> bool {
        self.awaits_answer() || self.shown.progress == Progress::Seeking
    }

    pub fn is_playing(&self) -> bool {
        matches!(self.mode, PlayMode::Play { .. })
    }

    /// The time on screen, or during a seek the time that is being sought.
    pub fn now(&self) -> f64 {
        if self.is_seeking() {
            self.time
        } else {
            self.shown.moment.time
        }
    }

    /// When the run begins.
    pub fn start(&self) -> f64 {
        self.plan.scenario.setup.start_time
    }

    /// Where the charts and the timeline bar end: the scenario's end, with the run's length doubled until it
    /// covers now.
    pub fn horizon(&self) -> f64 {
        let setup = &self.plan.scenario.setup;
        let lengths = (self.now() - self.start()) / setup.duration();
        if lengths <= 1.0 {
            return setup.end;
        }
        self.start() + setup.duration() * lengths.log2().ceil().exp2()
    }

    /// The length of time that the charts and the timeline bar cover.
    pub fn span(&self) -> f64 {
        self.horizon() - self.start()
    }

    pub fn cues(&self) -> impl DoubleEndedIterator<Item = &Arc<TimelineEntry>> {
        self.plan
            .scenario
            .timeline
            .iter()
            .filter(|entry| entry.is_cue())
    }

    pub fn bookmark(&self) -> Bookmark {
        Bookmark {
            time: self.now(),
            cue: self.cue,
        }
    }

    /// What the studies of the charts run: this plan, up to the horizon.
    pub fn chart_source(&self) -> ChartSource {
        ChartSource {
            plan: self.plan.clone(),
            tracked: self.tracking.tracked.clone(),
            end: self.horizon(),
        }
    }

    /// Has the simulation thread record these quantities. Once people are asked for, they stay followed.
    pub fn track(&mut self, tracked: Vec<TrackedQuantity>, wants_people: bool) {
        let tracking = Tracking {
            tracked: tracked.into(),
            people: wants_people || self.tracking.people,
        };
        if tracking != self.tracking {
            self.tracking = tracking;
            self.send(self.now(), self.mode);
        }
    }

    pub fn send(&mut self, time: f64, mode: PlayMode) {
        let time = time.max(self.start());
        // A run that is too large to copy has played on a little since its last snapshot. To pause
        // it or change its speed, let it stay there, since going back would mean replaying from a
        // checkpoint.
        let stays = time == self.shown.moment.time
            && Arc::ptr_eq(&self.plan, &self.shown.moment.plan)
            && !self.is_seeking();
        let or_later = stays && self.is_playing() && self.shown.resumable.is_none();
        self.command += 1;
        self.time = time;
        self.mode = mode;
        let near = self.shown.resumable.clone();
        self.player.send(PlayerCommand {
            number: self.command,
            plan: self.plan.clone(),
            near,
            tracking: self.tracking.clone(),
            time,
            or_later,
            mode,
        });
    }

    /// Puts a snapshot on screen, and returns the moment that it replaces. Returns `None`, and does
    /// nothing, if the snapshot answers an older command.
    pub fn take(&mut self, snapshot: Snapshot) -> Option<Moment> {
        if snapshot.command != self.command {
            return None;
        }
        self.furthest = self.furthest.max(snapshot.moment.time);
        Some(std::mem::replace(&mut self.shown, snapshot).moment)
    }
}
