//! The replies that the terminal still owes.
//!
//! Each frame ends with a status request. A reply that came after the workbench had gone would be
//! typed at the shell's prompt, so every way out waits for them here. A terminal answers in order,
//! so once the last status has come, so has everything asked before it.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How long a terminal that has never answered is given to begin.
const FIRST_REPLY: Duration = Duration::from_millis(2500);
/// A terminal that owes more than this does not answer, and older requests are forgotten.
const MOST_OWED: usize = 256;

struct PendingReplies {
    /// When each unanswered request was made, oldest first.
    asked: VecDeque<Instant>,
    /// Of the latest reply.
    round_trip: Option<Duration>,
}

/// There is one terminal, and any thread may have to give it back.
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

/// For when no reply can come, or those that were lost must not be waited for.
pub fn forget() {
    pending_replies().asked.clear();
}

/// Whether a reply is on its way, and not more than `slack` later than twice the usual wait.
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
