//! Sending frames no faster than the link takes them.
//!
//! Three things hold a frame back: the last one is still being written; too many are not yet
//! acknowledged; or the allowance of bytes is spent. Acknowledgements are the terminal's answers to
//! a status request after each frame. They matter over SSH, whose buffers would otherwise swallow
//! minutes of frames. A frame that answers a key skips the allowance.

use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Sender, bounded};

use super::input::Input;
use super::modes::{self, ScreenUpdate};

/// The shortest time between frames that nobody asked for.
const FRAME: Duration = Duration::from_millis(30);
/// How long to wait for an acknowledgement before taking it as lost.
const RETRY: Duration = Duration::from_secs(5);
/// How many frames may be unacknowledged before the next is held back.
const IN_FLIGHT: u32 = 3;
/// The same limit for an urgent frame, which answers a key.
const URGENT_IN_FLIGHT: u32 = 8;
/// The allowance in bytes a second at 80×24. A larger screen gets more in proportion.
const USUAL_RATE: f64 = 17_000.0;
/// The allowance with `--low-bandwidth`, at any size.
const LOW_RATE: f64 = 3200.0;

/// The thread that writes frames, and the account of what it has sent.
pub struct TerminalLink {
    updates: Sender<ScreenUpdate>,
    writing: bool,
    unanswered: u32,
    /// Whether this terminal has ever acknowledged a frame. One that has not is never waited for.
    answers: bool,
    last_sent: Instant,
    /// When the allowance will have covered the bytes sent so far.
    paid_at: Instant,
    low_bandwidth: bool,
}

impl TerminalLink {
    pub fn open(inputs: Sender<Input>, low_bandwidth: bool) -> Self {
        let (updates, queue) = bounded(1);
        thread::spawn(move || {
            for update in queue {
                let outcome = match modes::send(&update) {
                    Ok(()) => Input::Written,
                    Err(_) => Input::Closed(1),
                };
                inputs.send(outcome).ok();
            }
        });
        let now = Instant::now();
        Self {
            updates,
            writing: false,
            unanswered: 0,
            answers: false,
            last_sent: now,
            paid_at: now,
            low_bandwidth,
        }
    }

    /// When the next frame may be sent, or `None` while the last is still being written.
    pub fn ready_at(&self, urgent: bool) -> Option<Instant> {
        let most = if urgent { URGENT_IN_FLIGHT } else { IN_FLIGHT };
        if self.writing {
            None
        } else if self.answers && self.unanswered >= most {
            Some(self.last_sent + RETRY)
        } else if urgent {
            Some(self.last_sent)
        } else {
            Some(self.paid_at.max(self.last_sent + FRAME))
        }
    }

    /// Sends a frame, and charges it to the allowance. `cells` is the size of the screen.
    pub fn send(&mut self, update: ScreenUpdate, cells: u32) {
        if update.text.is_empty() && update.mouse.is_none() {
            return;
        }
        if self.last_sent.elapsed() >= RETRY {
            self.unanswered = self.unanswered.min(IN_FLIGHT - 1);
        }
        self.unanswered += 1;
        self.last_sent = Instant::now();
        let rate = if self.low_bandwidth {
            LOW_RATE
        } else {
            USUAL_RATE * (f64::from(cells) / (80.0 * 24.0)).max(1.0)
        };
        // Urgent frames can overspend the allowance. The debt is capped, so that no long freeze
        // follows a burst of keys.
        let debt = self
            .paid_at
            .saturating_duration_since(self.last_sent)
            .min(Duration::from_millis(500));
        let cost = Duration::from_secs_f64(update.text.len() as f64 / rate);
        self.paid_at = self.last_sent + debt + cost;
        self.writing = self.updates.send(update).is_ok();
    }

    pub fn hear(&mut self, input: &Input) {
        match input {
            Input::Written => self.writing = false,
            Input::Acknowledged => {
                self.answers = true;
                self.unanswered = self.unanswered.saturating_sub(1);
            }
            Input::Key(_)
            | Input::Mouse(..)
            | Input::Paste(_)
            | Input::Resized
            | Input::Light(_)
            | Input::Suspend
            | Input::Closed(_) => {}
        }
    }
}
