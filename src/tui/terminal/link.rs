//! Sending frames no faster than the link takes them.
//!
//! Three things hold a frame back: the last one is still being written; too many are not yet
//! acknowledged; or the allowance of bytes is spent. Acknowledgements are the terminal's answers to
//! a status request after each frame. They matter over SSH, whose buffers would otherwise swallow
//! minutes of frames. A frame that answers a key skips the allowance.

use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Sender, bounded};

use super::{Input, modes};

pub struct Link {
    frames: Sender<(String, Option<bool>)>,
    writing: bool,
    unanswered: u32,
    /// Whether this terminal has ever acknowledged.
    answers: bool,
    last_sent: Instant,
    /// When the bytes sent so far will have been paid for.
    paid_at: Instant,
    low_bandwidth: bool,
}

impl Link {
    const FRAME: Duration = Duration::from_millis(30);
    /// In case an acknowledgement was lost.
    const RETRY: Duration = Duration::from_secs(5);

    pub fn open(inputs: Sender<Input>, low_bandwidth: bool) -> Self {
        let (frames, queue) = bounded::<(String, Option<bool>)>(1);
        thread::spawn(move || {
            for (frame, mouse) in queue {
                inputs
                    .send(if modes::send(frame.as_bytes(), mouse).is_ok() {
                        Input::Written
                    } else {
                        Input::Closed(1)
                    })
                    .ok();
            }
        });
        let now = Instant::now();
        Self {
            frames,
            writing: false,
            unanswered: 0,
            answers: false,
            last_sent: now,
            paid_at: now,
            low_bandwidth,
        }
    }

    /// When the next frame may go, or `None` if that waits on the writer.
    pub fn ready_at(&self, urgent: bool) -> Option<Instant> {
        (!self.writing).then(|| match urgent {
            _ if self.answers && self.unanswered >= if urgent { 8 } else { 3 } => {
                self.last_sent + Self::RETRY
            }
            true => self.last_sent,
            false => self.paid_at.max(self.last_sent + Self::FRAME),
        })
    }

    /// `cells` is the size of the screen; `mouse` switches its capture.
    pub fn send(&mut self, mut frame: String, cells: u32, mouse: Option<bool>) {
        if frame.is_empty() && mouse.is_none() {
            return;
        }
        if cfg!(unix) {
            frame.push_str("\x1b[5n");
            self.unanswered = if self.last_sent.elapsed() >= Self::RETRY {
                self.unanswered.min(2)
            } else {
                self.unanswered
            } + 1;
        }
        let rate = if self.low_bandwidth {
            3200.0
        } else {
            17_000.0 * (f64::from(cells) / 1920.0).max(1.0)
        };
        self.last_sent = Instant::now();
        // A burst of keys must not buy a long freeze afterwards.
        let debt = self
            .paid_at
            .saturating_duration_since(self.last_sent)
            .min(Duration::from_millis(500));
        self.paid_at = self.last_sent + debt + Duration::from_secs_f64(frame.len() as f64 / rate);
        self.writing = self.frames.send((frame, mouse)).is_ok();
    }

    pub fn hear(&mut self, input: Input) {
        match input {
            Input::Written => self.writing = false,
            Input::Acknowledged => {
                (self.answers, self.unanswered) = (true, self.unanswered.saturating_sub(1))
            }
            _ => {}
        }
    }

    /// Whether nothing is on its way, so that no answer can land in the user's shell.
    pub fn is_quiet(&self) -> bool {
        !self.writing && (!self.answers || self.unanswered == 0)
    }
}
