//! Time: playing, pausing, stepping, seeking, and the cues on the way.

use std::time::{Duration, Instant};

use crate::engine::Moment;
use crate::playback::{Bookmark, PlayMode, Progress, Snapshot};
use crate::scenario::{Error, Method, Problem, TimelineEntry, limits};
use crate::text::{exact, round_to, rounded};
use crate::tui::state::{App, SECONDS};

impl App {
    /// The first place after `time` at which playing must stop and look.
    fn next_stop(&self, time: f64) -> f64 {
        let scenario = self.scenario();
        let ends = [scenario.setup.end]
            .into_iter()
            .chain(scenario.recorded.map(|recorded| recorded.at));
        let cue = self.cues().nth(self.playhead.cue).map(|cue| cue.at);
        ends.filter(|&end| end > time)
            .chain(cue)
            .fold(limits::TIME, f64::min)
            .max(time)
    }

    /// Goes to `time`, and plays on from there or not.
    pub(super) fn steer(&mut self, time: f64, play: bool) {
        let [fewest, most] = [
            self.cues().filter(|cue| cue.at < time).count(),
            self.cues().filter(|cue| cue.at <= time).count(),
        ];
        self.playhead.cue = self.playhead.cue.clamp(fewest, most);
        let mode = if play {
            PlayMode::Play {
                speed: self.playhead.speed,
                until: self.next_stop(time),
            }
        } else {
            PlayMode::Stay
        };
        self.playhead.send(time, mode);
    }

    /// Pauses at `time`.
    pub(super) fn seek(&mut self, time: f64) {
        self.playhead.cue = usize::MAX;
        self.steer(time.clamp(0.0, limits::TIME), false);
    }

    /// Pauses at a time, with that many cues shown.
    pub(super) fn return_to(&mut self, Bookmark { time, cue }: Bookmark) {
        self.count_as_shown(cue);
        self.steer(time, false);
    }

    /// Takes that many cues as shown, and the speed that they leave.
    fn count_as_shown(&mut self, cues: usize) {
        self.playhead.speed = self
            .cues()
            .take(cues)
            .filter_map(|cue| cue.speed)
            .last()
            .unwrap_or(self.playhead.speed);
        self.playhead.cue = cues;
    }

    pub fn goto(&mut self, time: f64) -> Result<(), Error> {
        if !(0.0..=limits::TIME).contains(&time) {
            return Err(Problem::new(
                format!("cannot go to time {}", exact(time)),
                "give a time from 0 to 1e9",
            )
            .into());
        }
        self.seek(time + 0.0);
        Ok(())
    }

    /// Moves by hundredths of the timeline.
    pub(super) fn scrub(&mut self, steps: f64) {
        let step = self.horizon() / 100.0;
        self.seek(round_to(((self.now() / step).round() + steps) * step, 12));
    }

    pub(super) fn restart(&mut self) {
        self.playhead.cue = 0;
        self.playhead.furthest = 0.0;
        let play = self.show_due_cues(0.0);
        self.steer(0.0, play);
    }

    pub(super) fn toggle_pause(&mut self) {
        if self.playhead.shown.progress == Progress::Seeking && !self.playhead.awaits_answer() {
            self.steer(self.moment().time, false);
            self.screen.say("Stopped on the way.");
        } else {
            self.steer(self.now(), !self.playhead.is_playing());
        }
    }

    pub(super) fn set_speed(&mut self, speed: f64) {
        let usual = self.scenario().setup.end / SECONDS;
        self.playhead.speed = round_to(speed.clamp(usual * 1e-6, usual * 1e6), 6);
        self.steer(self.now(), self.playhead.is_playing());
    }

    pub(super) fn step(&mut self) {
        self.catch_up(Duration::from_millis(30));
        let now = self.now();
        self.playhead.cue = self.cues().filter(|cue| cue.at <= now).count();
        let until = self.next_stop(now).min(2.0 * self.horizon());
        self.playhead.send(now, PlayMode::Step { until });
    }

    /// Shows the cues due by `time`, up to one that pauses. Returns whether to play on.
    fn show_due_cues(&mut self, time: f64) -> bool {
        while let Some(cue) = { self.cues().nth(self.playhead.cue) }
            .filter(|cue| cue.at <= time)
            .cloned()
        {
            self.playhead.cue += 1;
            self.playhead.speed = cue.speed.unwrap_or(self.playhead.speed);
            self.stage(&cue);
            if cue.pause {
                return false;
            }
        }
        true
    }

    /// Goes to the next cue, and plays on unless it pauses; or back to the last, and waits.
    pub(super) fn turn_page(&mut self, forward: bool) {
        let past_last = self
            .cues()
            .nth(self.playhead.cue.saturating_sub(1))
            .is_some_and(|cue| cue.at < self.now() && cue.pause);
        let shown = if forward {
            self.playhead.cue + 1
        } else {
            self.playhead.cue.saturating_sub(usize::from(!past_last))
        };
        let cues: Vec<_> = self.cues().take(shown).cloned().collect();
        let Some(cue) = cues.last().filter(|_| cues.len() == shown) else {
            return self.screen.say(format!(
                "There is no {} cue. c adds one.",
                if forward { "further" } else { "earlier" }
            ));
        };
        self.count_as_shown(shown);
        // What earlier cues set still holds.
        let latest = || cues.iter().rev();
        self.stage(&TimelineEntry {
            view: latest().find_map(|cue| cue.view),
            plot: latest().find_map(|cue| cue.plot.clone()),
            log: latest().find_map(|cue| cue.log),
            ..TimelineEntry::clone(cue)
        });
        self.steer(cue.at, forward && !cue.pause);
    }

    /// Takes a snapshot, unless it answers an older order. Returns whether it did.
    pub fn receive(&mut self, snapshot: Snapshot) -> bool {
        let Some(before) = self.playhead.take(snapshot) else {
            return false;
        };
        if self.playhead.shown.progress == Progress::Done {
            self.arrive(&before);
        }
        self.refresh();
        true
    }

    fn arrive(&mut self, before: &Moment) {
        let now = self.now();
        let mode = std::mem::replace(&mut self.playhead.mode, PlayMode::Stay);
        if let Some(problem) = &self.moment().stopped {
            return self.report(Err(problem.clone().into()));
        }
        let recorded = self
            .scenario()
            .recorded
            .filter(|recorded| recorded.at == now && now > 0.0);
        match mode {
            PlayMode::Stay => {}
            PlayMode::Step { .. } => self.screen.say(self.describe_step(before)),
            PlayMode::Play { .. } if !self.show_due_cues(now) => {}
            PlayMode::Play { .. } if recorded.is_some() => self
                .screen
                .say("The recording ends here, and the replay matches it. Space plays on."),
            PlayMode::Play { .. } if now == self.scenario().setup.end || now == limits::TIME => {
                self.screen
                    .say("The end. Space plays on, r restarts, < rewinds.")
            }
            PlayMode::Play { .. } => self.steer(now, true),
        }
        let mismatch = recorded.and_then(|recorded| self.moment().mismatch(&recorded));
        if let Some(warning) = mismatch {
            self.screen.warn(warning);
        }
    }

    fn describe_step(&self, before: &Moment) -> String {
        let moment = self.moment();
        let setup = &self.scenario().setup;
        let events = moment.state.events - before.state.events;
        let what = match moment.last_event.clone() {
            _ if events == 0.0 => "nothing has happened".into(),
            Some(event) => event,
            None if setup.method == Method::MeanField => {
                format!("the mean field moved on by {} events", rounded(events, 3))
            }
            None => format!("a step of {} events", exact(events)),
        };
        format!("At {} {}: {what}.", setup.unit, rounded(moment.time, 7))
    }

    /// Waits a little for the screen to reach the last order's time.
    pub(super) fn catch_up(&mut self, patience: Duration) {
        let deadline = Instant::now() + patience;
        while self.playhead.is_seeking() {
            let Ok(snapshot) = self.playhead.snapshots().recv_deadline(deadline) else {
                return;
            };
            self.receive(snapshot);
        }
    }

    /// Waits for as long as it takes, where there is no user to keep waiting.
    pub fn finish_seeking(&mut self) {
        self.catch_up(Duration::from_hours(24));
    }
}
