//! The simulation thread. It follows the newest order, and offers the newest snapshot.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::TimeSeries;
use super::seekable_run::{SeekableRun, Tracking};
use crate::engine::{Budget, Moment, Plan, Simulation};
use crate::scenario::Method;
use crate::text::round_to;

/// Go to `time` in the run of `plan`, and then pursue `goal`.
pub struct PlayerCommand {
    pub number: u64,
    pub plan: Arc<Plan>,
    /// The moment on screen, which often saves winding.
    pub near: Option<Arc<Simulation>>,
    pub tracking: Tracking,
    pub time: f64,
    /// Whether it may stay where it is, if it has played on past `time`.
    pub or_later: bool,
    pub mode: PlayMode,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlayMode {
    Stay,
    /// One event, one leap, or for the mean field one sample.
    Step {
        until: f64,
    },
    /// At `speed` time units a second.
    Play {
        speed: f64,
        until: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// Not yet at the order's time.
    Seeking,
    Playing,
    /// Playing as fast as it can, which is slower than asked.
    Lagging,
    Done,
}

#[derive(Clone, Debug)]
pub struct Snapshot {
    pub command: u64,
    pub progress: Progress,
    pub moment: Moment,
    /// The run itself at that moment, to go on from, if it is small.
    pub resumable: Option<Arc<Simulation>>,
    pub past: TimeSeries,
}

/// One end of a channel that holds only the newest message.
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

/// The thread ends when this is dropped.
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

struct SimulationThread {
    run: SeekableRun,
    inbox: Receiver<PlayerCommand>,
    outbox: LatestSender<Snapshot>,
    command: u64,
}

/// A newer order, or `None` if no more can come.
type Interrupted = Option<PlayerCommand>;

impl SimulationThread {
    const FRAME: Duration = Duration::from_millis(33);
    /// The longest that the screen goes without news of heavy work.
    const PATIENCE: Duration = Duration::from_millis(100);
    /// A run that holds more than this is not copied for each frame.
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
        while !self.wind(time)? {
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

    fn listen(&self, wait: Duration) -> Result<(), Interrupted> {
        match self.inbox.recv_timeout(wait) {
            Err(error) if error.is_timeout() => Ok(()),
            other => Err(other.ok()),
        }
    }

    /// Returns whether it reached `time` before its patience ran out.
    fn wind(&mut self, time: f64) -> Result<bool, Interrupted> {
        let started = Instant::now();
        while !self.run.wind(time, Budget::SLICE) {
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
            while !self.wind(until)? {}
            return Ok(());
        }
        while !self.run.wind(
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
            // Time spent suspended is not made up.
            due += speed
                * std::mem::replace(&mut clock, Instant::now())
                    .elapsed()
                    .min(3 * Self::PATIENCE)
                    .as_secs_f64();
            let target =
                round_to((due / grain).floor() * grain, 14).clamp(self.run.head.time(), until);
            progress = if self.wind(target)? {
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
