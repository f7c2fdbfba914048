//! Time: playing, pausing, stepping, seeking, and the cues on the way.

use std::time::{Duration, Instant};

use crate::engine::Moment;
use crate::playback::{PlayMode, Progress, Snapshot};
use crate::scenario::{Highlight, Method, TimelineEntry, limits};
use crate::text::{exact, rounded};
use crate::tui::panes;
use crate::tui::state::App;

impl App {
    pub(super) fn restart(&mut self) {
        self.playhead.cue = 0;
        self.playhead.furthest = 0.0;
        let play = self.show_due_cues(0.0);
        self.playhead.steer(0.0, play);
    }

    pub(super) fn toggle_pause(&mut self) {
        if self.playhead.shown.progress == Progress::Seeking && !self.playhead.awaits_answer() {
            self.playhead.steer(self.moment().time, false);
            self.screen.say("Stopped on the way.");
        } else {
            self.playhead.steer(self.now(), !self.playhead.is_playing());
        }
    }

    pub(super) fn step(&mut self) {
        self.catch_up(Duration::from_millis(30));
        self.playhead.step();
    }

    /// Arranges the screen for a cue, and selects the cell that it highlights.
    fn stage(&mut self, cue: &TimelineEntry) {
        self.screen.arrange_for(cue);
        if let Some(Highlight { pane, cell }) = &cue.highlight {
            self.screen.cursors[*pane as usize] = panes::locate(self, *pane, cell);
        }
    }

    /// Shows the cues due by `time`, up to one that pauses. Returns whether to play on.
    fn show_due_cues(&mut self, time: f64) -> bool {
        while let Some(cue) = { self.playhead.cues().nth(self.playhead.cue) }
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
            .playhead
            .cues()
            .nth(self.playhead.cue.saturating_sub(1))
            .is_some_and(|cue| cue.at < self.now() && cue.pause);
        let shown = if forward {
            self.playhead.cue + 1
        } else {
            self.playhead.cue.saturating_sub(usize::from(!past_last))
        };
        let cues: Vec<_> = self.playhead.cues().take(shown).cloned().collect();
        let Some(cue) = cues.last().filter(|_| cues.len() == shown) else {
            return self.screen.say(format!(
                "There is no {} cue. c adds one.",
                if forward { "further" } else { "earlier" }
            ));
        };
        self.playhead.count_as_shown(shown);
        // What earlier cues set still holds.
        let latest = || cues.iter().rev();
        self.stage(&TimelineEntry {
            view: latest().find_map(|cue| cue.view),
            plot: latest().find_map(|cue| cue.plot.clone()),
            log: latest().find_map(|cue| cue.log),
            ..TimelineEntry::clone(cue)
        });
        self.playhead.steer(cue.at, forward && !cue.pause);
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
            PlayMode::Play { .. } => self.playhead.steer(now, true),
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
