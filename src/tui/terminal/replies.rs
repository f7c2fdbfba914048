//! The replies that the terminal still owes.
//!
//! Each frame ends with a status request. A reply that came after the workbench had gone would be
//! typed at the shell's prompt, so every way out waits for them here. A terminal answers in order,
//! so once the last status has come, so has everything asked before it.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How long to wait for the first reply from a terminal that has never answered.
const FIRST_REPLY: Duration = Duration::from_millis(2500);
/// At most this many unanswered requests are remembered. A terminal that owes more does not answer
/// at all.
const MOST_OWED: usize = 256;

/// The status requests that the terminal has yet to answer.
struct PendingReplies {
    /// When each unanswered request was made, oldest first.
    asked: VecDeque<Instant>,
    /// How long the latest reply took to come.
    round_trip: Option<Duration>,
}

/// Global, because there is one terminal and any thread may have to restore it.
static PENDING_REPLIES: Mutex<PendingReplies> = Mutex::new(PendingReplies {
    asked: VecDeque::new(),
    round_trip: None,
});

fn pending_replies() -> MutexGuard<'static, PendingReplies> {
    PENDING_REPLIES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

pub fn note_request() {
    let mut pending_replies = pending_replies();
    if pending_replies.asked.len() < MOST_OWED {
        pending_replies.asked.push_back(Instant::now());
    }
}

#[cfg(unix)]
pub fn note_reply() {
    let mut pending_replies = pending_replies();
    if let Some(asked) = pending_replies.asked.pop_front() {
        pending_replies.round_trip = Some(asked.elapsed());
    }
}

/// Forgets the unanswered requests, for when their replies cannot come or are not worth waiting
/// for.
pub fn forget() {
    pending_replies().asked.clear();
}

/// Whether a reply is still expected: the oldest request is younger than twice the last round trip
/// plus `slack`.
pub fn is_owed(slack: Duration) -> bool {
    let pending_replies = pending_replies();
    let Some(oldest) = pending_replies.asked.front() else {
        return false;
    };
    match pending_replies.round_trip {
        Some(round_trip) => oldest.elapsed() < round_trip.saturating_mul(2).saturating_add(slack),
        None => oldest.elapsed() < FIRST_REPLY,
    }
}

/// Waits until nothing [`is_owed`], but never for more than a few seconds.
pub fn drain(slack: Duration) {
    let started = Instant::now();
    while is_owed(slack) && started.elapsed() < 2 * FIRST_REPLY {
        thread::sleep(Duration::from_millis(1));
    }
    forget();
}
