//! The simulation thread. It follows the newest command, and sends back snapshots of the run.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::TimeSeries;
use super::seekable_run::{SeekableRun, Tracking};
use crate::engine::{Budget, Moment, Plan, Simulation};
use crate::scenario::Method;
use crate::text::round_to;

/// A command to the simulation thread: go to `time` in the run of `plan`, and then act as `mode`
/// says.
pub struct PlayerCommand {
    /// Counts the commands, so that a snapshot can say which one it answers.
    pub number: u64,
    pub plan: Arc<Plan>,
    /// A copy of the run at the moment on screen. Going on from it is often quicker than from a
    /// checkpoint.
    pub near: Option<Arc<Simulation>>,
    pub tracking: Tracking,
    pub time: f64,
    /// Whether the thread may stay where it is, if it has already played on past `time`.
    pub or_later: bool,
    pub mode: PlayMode,
}

/// What the simulation thread does once it has reached a command's time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlayMode {
    Stay,
    /// Advances by one event, one leap, or for the mean field one sample.
    Step {
        until: f64,
    },
    /// Plays at `speed` units of time a second.
    Play {
        speed: f64,
        until: f64,
    },
}

/// How far the simulation thread has got with a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// Not yet at the command's time.
    Seeking,
    Playing,
    /// Playing as fast as it can, which is slower than asked.
    Lagging,
    Done,
}

/// What the simulation thread sends to be drawn.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// The number of the command that this answers.
    pub command: u64,
    pub progress: Progress,
    pub moment: Moment,
    /// A copy of the run at `moment`, from which it can go on. `None` if it is too large to copy.
    pub resumable: Option<Arc<Simulation>>,
    /// The tracked quantities, from the start up to `moment`.
    pub past: TimeSeries,
}

/// The sending end of a channel that holds only the newest message. It has a receiver too, with
/// which it discards a message that has not been read.
struct LatestSender<T>(Sender<T>, Receiver<T>);

impl<T> LatestSender<T> {
    fn channel() -> (Self, Receiver<T>) {
        let (sender, receiver) = bounded(1);
        (Self(sender, receiver.clone()), receiver)
    }

    fn send(&self, message: T) {
        self.1.try_recv().ok();
        self.0.try_send(message).ok();
    }
}

/// The workbench's handle on the simulation thread. The thread ends when this is dropped.
pub struct Player {
    commands: LatestSender<PlayerCommand>,
    pub snapshots: Receiver<Snapshot>,
}

impl Player {
    pub fn start() -> Self {
        let (commands, inbox) = LatestSender::<PlayerCommand>::channel();
        let (outbox, snapshots) = LatestSender::channel();
        thread::spawn(move || {
            let Ok(mut command) = inbox.recv() else {
                return;
            };
            let mut worker = SimulationThread {
                run: SeekableRun::new(&command.plan, &command.tracking),
                inbox,
                outbox,
                command: 0,
            };
            loop {
                let next = match worker.follow(&command) {
                    Ok(()) => worker.inbox.recv().ok(),
                    Err(interrupted) => interrupted,
                };
                let Some(next) = next else { return };
                command = next;
            }
        });
        Self {
            commands,
            snapshots,
        }
    }

    pub fn send(&self, command: PlayerCommand) {
        self.commands.send(command);
    }
}

/// The state of the simulation thread.
struct SimulationThread {
    run: SeekableRun,
    inbox: Receiver<PlayerCommand>,
    outbox: LatestSender<Snapshot>,
    command: u64,
}

/// Why work on a command stopped: a newer command has come, or with `None` the workbench has gone.
type Interrupted = Option<PlayerCommand>;

impl SimulationThread {
    const FRAME: Duration = Duration::from_millis(33);
    /// During heavy work, a snapshot is sent at least this often.
    const PATIENCE: Duration = Duration::from_millis(100);
    /// A run that takes more memory than this is not copied into snapshots.
    const RESUMABLE_BYTES: usize = 1 << 20;

    fn follow(&mut self, command: &PlayerCommand) -> Result<(), Interrupted> {
        self.command = command.number;
        self.run
            .revise(&command.plan, &command.tracking, command.near.as_deref());
        let time = if command.or_later {
            command.time.max(self.run.head.time())
        } else {
            command.time
        };
        while !self.advance_towards(time)? {
            self.offer(Progress::Seeking);
        }
        match command.mode {
            PlayMode::Stay => {}
            PlayMode::Step { until } => self.step(until)?,
            PlayMode::Play { speed, until } => self.play(speed, until)?,
        }
        self.offer(Progress::Done);
        Ok(())
    }

    fn offer(&self, progress: Progress) {
        let head = &self.run.head;
        let is_light = head.bytes_beyond(Some(head)) <= Self::RESUMABLE_BYTES;
        let resumable = is_light.then(|| Arc::new(head.clone()));
        self.outbox.send(Snapshot {
            command: self.command,
            progress,
            moment: head.moment(),
            resumable,
            past: self.run.past(),
        });
    }

    /// Waits up to `wait` for a newer command, and fails with it if one comes.
    fn listen(&self, wait: Duration) -> Result<(), Interrupted> {
        match self.inbox.recv_timeout(wait) {
            Err(error) if error.is_timeout() => Ok(()),
            other => Err(other.ok()),
        }
    }

    /// Moves the run towards `time` for up to [`Self::PATIENCE`]. Returns whether it got there.
    fn advance_towards(&mut self, time: f64) -> Result<bool, Interrupted> {
        let started = Instant::now();
        while !self.run.advance_towards(time, Budget::SLICE) {
            self.listen(Duration::ZERO)?;
            if started.elapsed() > Self::PATIENCE {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn step(&mut self, until: f64) -> Result<(), Interrupted> {
        let head = &self.run.head;
        let setup = &self.run.head.plan().scenario.setup;
        let events = head.state().events;
        let mut until = until.min(head.next_edit());
        if setup.method == Method::MeanField {
            until = until.min(round_to(head.time() + setup.sample_every, 12));
            while !self.advance_towards(until)? {}
            return Ok(());
        }
        while !self.run.advance_towards(
            until,
            Budget {
                steps: 1,
                ..Budget::SLICE
            },
        ) && self.run.head.state().events == events
        {
            self.listen(Duration::ZERO)?;
        }
        Ok(())
    }

    fn play(&mut self, speed: f64, until: f64) -> Result<(), Interrupted> {
        // Times on screen are round, so that the edits made at them read well in a recording.
        let grain = 10f64.powf((speed / 50.0).log10().floor());
        let mut due = self.run.head.time();
        let mut clock = Instant::now();
        let mut progress = Progress::Playing;
        while self.run.head.time() < until && self.run.head.stopped().is_none() {
            self.offer(progress);
            self.listen(Self::FRAME.saturating_sub(clock.elapsed()))?;
            // The step is capped, so that the run does not race to catch up after Ctrl-Z.
            due += speed
                * std::mem::replace(&mut clock, Instant::now())
                    .elapsed()
                    .min(3 * Self::PATIENCE)
                    .as_secs_f64();
            let target =
                round_to((due / grain).floor() * grain, 14).clamp(self.run.head.time(), until);
            progress = if self.advance_towards(target)? {
                Progress::Playing
            } else {
                Progress::Lagging
            };
            if progress == Progress::Lagging {
                due = self.run.head.time();
            }
        }
        Ok(())
    }
}
