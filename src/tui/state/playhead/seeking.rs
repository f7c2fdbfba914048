//! Moving the playhead: playing, pausing, stepping and seeking, with a count of the cues passed.

use super::{Playhead, SECONDS};
use crate::playback::{Bookmark, PlayMode};
use crate::scenario::{Error, Problem, limits};
use crate::text::{exact, round_to};

impl Playhead {
    /// The first time, from `time` on, at which playing must stop: the next cue, the end of a recording,
    /// or the scenario's end.
    fn next_stop(&self, time: f64) -> f64 {
        let scenario = &self.plan.scenario;
        let ends = [scenario.setup.end]
            .into_iter()
            .chain(scenario.recorded.map(|recorded| recorded.at));
        let cue = self.cues().nth(self.cue).map(|cue| cue.at);
        ends.filter(|&end| end > time)
            .chain(cue)
            .fold(limits::TIME, f64::min)
            .max(time)
    }

    /// Goes to `time`, and there plays on if `play` is set, or else pauses.
    pub fn move_to(&mut self, time: f64, play: bool) {
        let time = time.max(self.start());
        let [fewest, most] = [
            self.cues().filter(|cue| cue.at < time).count(),
            self.cues().filter(|cue| cue.at <= time).count(),
        ];
        self.cue = self.cue.clamp(fewest, most);
        let mode = if play {
            PlayMode::Play {
                speed: self.speed,
                until: self.next_stop(time),
            }
        } else {
            PlayMode::Stay
        };
        self.send(time, mode);
    }

    /// Pauses at `time`.
    pub fn seek(&mut self, time: f64) {
        self.cue = usize::MAX;
        self.move_to(time.min(limits::TIME), false);
    }

    /// Pauses at the bookmark's time, with its number of cues shown.
    pub fn return_to(&mut self, Bookmark { time, cue }: Bookmark) {
        self.count_as_shown(cue);
        self.move_to(time, false);
    }

    /// Marks the first `cues` cues as shown, and takes on the last speed that any of them sets.
    pub fn count_as_shown(&mut self, cues: usize) {
        self.speed = self
            .cues()
            .take(cues)
            .filter_map(|cue| cue.speed)
            .last()
            .unwrap_or(self.speed);
        self.cue = cues;
    }

    pub fn goto(&mut self, time: f64) -> Result<(), Error> {
        if !(self.start()..=limits::TIME).contains(&time) {
            return Err(Problem::new(
                format!("cannot go to time {}", exact(time)),
                format!("give a time from {} to 1e9", exact(self.start())),
            )
            .into());
        }
        self.seek(time + 0.0);
        Ok(())
    }

    /// Moves by `steps` hundredths of the timeline, and pauses.
    pub fn scrub(&mut self, steps: f64) {
        let step = self.span() / 100.0;
        let place = ((self.now() - self.start()) / step).round() + steps;
        self.seek(round_to(self.start() + place * step, 12));
    }

    pub fn set_speed(&mut self, speed: f64) {
        let usual = self.plan.scenario.setup.duration() / SECONDS;
        self.speed = round_to(speed.clamp(usual * 1e-6, usual * 1e6), 6);
        self.move_to(self.now(), self.is_playing());
    }

    /// Moves on by one event, and pauses.
    pub fn step(&mut self) {
        let now = self.now();
        self.cue = self.cues().filter(|cue| cue.at <= now).count();
        let until = self.next_stop(now).min(self.horizon() + self.span());
        self.send(now, PlayMode::Step { until });
    }
}
