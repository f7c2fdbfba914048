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

struct Ledger {
    /// When each unanswered request was made, oldest first.
    asked: VecDeque<Instant>,
    /// Of the latest reply.
    round_trip: Option<Duration>,
}

/// There is one terminal, and any thread may have to give it back.
static LEDGER: Mutex<Ledger> = Mutex::new(Ledger {
    asked: VecDeque::new(),
    round_trip: None,
});

fn ledger() -> MutexGuard<'static, Ledger> {
    LEDGER.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn note_request() {
    let mut ledger = ledger();
    if ledger.asked.len() < MOST_OWED {
        ledger.asked.push_back(Instant::now());
    }
}

#[cfg(unix)]
pub fn note_reply() {
    let mut ledger = ledger();
    if let Some(asked) = ledger.asked.pop_front() {
        ledger.round_trip = Some(asked.elapsed());
    }
}

/// For when no reply can come, or those that were lost must not be waited for.
pub fn forget() {
    ledger().asked.clear();
}

/// Whether a reply is on its way, and not more than `slack` later than twice the usual wait.
pub fn is_owed(slack: Duration) -> bool {
    let ledger = ledger();
    let Some(oldest) = ledger.asked.front() else {
        return false;
    };
    match ledger.round_trip {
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
