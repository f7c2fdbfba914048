//! The random streams, and which of them each stretch of a run follows.
//!
//! A *stream* is a version of the rules that turn random numbers into events. Correcting a rule makes
//! a new stream. The old rule is kept, so that a recording or session replays as it was saved. This
//! is the only file that knows how the streams differ; the engines ask it.

use super::{Method, Scenario, StartMode};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stream {
    First,
    Second,
    Third,
}

impl Stream {
    pub const CURRENT: Self = Self::Third;
    /// The streams before the current one, oldest first.
    pub const OLD: [Self; 2] = [Self::First, Self::Second];

    /// The stream's number in files.
    pub fn number(self) -> u32 {
        self as u32 + 1
    }

    /// The field of a scenario file that says until when run 0 follows this stream.
    pub fn field(self) -> String {
        format!("stream_{}_until", self.number())
    }

    /// Whether a leap's events are spread evenly over it, so that counts within it vary too little.
    pub fn spreads_leaps_evenly(self) -> bool {
        self <= Self::First
    }

    /// Whether a campaign or a seeding rounds its share of the people, in place of drawing them.
    pub fn rounds_edits(self) -> bool {
        self <= Self::Second
    }

    /// Whether a `Paired` start under concurrency stops settling at a fixed number of events, and
    /// forgets former partners.
    pub fn cuts_settling_short(self) -> bool {
        self <= Self::Second
    }

    /// Whether the next stream corrected anything that `scenario` uses.
    fn was_corrected_for(self, scenario: &Scenario) -> bool {
        match self {
            Self::First => scenario.setup.method == Method::Leap,
            Self::Second => {
                let setup = &scenario.setup;
                let settles_people =
                    setup.model.concurrency.is_on && setup.start.beginning == StartMode::Paired;
                settles_people || scenario.timeline.iter().any(|entry| entry.changes_people())
            }
            Self::Third => false,
        }
    }
}

/// The times until which run 0 of a scenario follows each old stream. Every other run, and by default
/// run 0 too, follows the current stream throughout.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StreamSchedule {
    /// In the order of [`Stream::OLD`].
    until: [f64; Stream::OLD.len()],
}

impl StreamSchedule {
    /// The schedule that replays `scenario` as a release with this stream number ran it.
    pub fn as_saved_under(number: u32, scenario: &Scenario) -> Self {
        let until = |stream: Stream| {
            if stream.number() >= number && stream.was_corrected_for(scenario) {
                f64::INFINITY
            } else {
                0.0
            }
        };
        Self {
            until: Stream::OLD.map(until),
        }
    }

    /// The schedule that a scenario's file implies, unless it has fields that say otherwise.
    pub fn implied_by(scenario: &Scenario) -> Self {
        match scenario.recorded {
            Some(recorded) => Self::as_saved_under(recorded.stream, scenario),
            None => Self::default(),
        }
    }

    /// The stream that the run with this number follows for anything that begins at `time`.
    pub fn at(self, run: u64, time: f64) -> Stream {
        let is_followed = |&stream: &Stream| run == 0 && time < self.until(stream);
        let mut old = Stream::OLD.into_iter();
        old.find(is_followed).unwrap_or(Stream::CURRENT)
    }

    /// The stream that run 0 follows in the end, which is the one that its recording names.
    pub fn last(self) -> Stream {
        self.at(0, f64::MAX)
    }

    pub fn until(self, stream: Stream) -> f64 {
        let until = self.until.get(stream as usize);
        until.copied().unwrap_or(f64::INFINITY)
    }

    pub fn set_until(&mut self, stream: Stream, time: f64) {
        if let Some(until) = self.until.get_mut(stream as usize) {
            *until = time;
        }
    }

    /// The schedule after a new edit: what came before `time` stays as it was saved, and the new
    /// future follows the current stream.
    pub fn edited_at(self, time: f64) -> Self {
        Self {
            until: self.until.map(|until| until.min(time)),
        }
    }
}

impl Scenario {
    /// The scenario as a session of the release with this stream number ran it. Such a session names
    /// only the streams that were old by then.
    pub(crate) fn saved_under_stream(mut self, number: u32) -> Self {
        let saved = StreamSchedule::as_saved_under(number, &self);
        for stream in Stream::OLD {
            if stream.number() >= number {
                self.streams.set_until(stream, saved.until(stream));
            }
        }
        self
    }
}
