//! Lending the terminal to another program, such as an editor.
//!
//! The thread that reads input must take none of that program's keys. So it reads only input that is
//! already waiting, and only while it holds a lock that the loan takes away.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

static INPUT: Mutex<()> = Mutex::new(());
static IS_LENT: AtomicBool = AtomicBool::new(false);
static RETURNED_AT: Mutex<Option<Instant>> = Mutex::new(None);

/// Waits until the terminal is not lent, and keeps it so while the guard lives.
pub(super) fn hold_input() -> MutexGuard<'static, ()> {
    INPUT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn is_lent() -> bool {
    IS_LENT.load(Ordering::SeqCst)
}

/// Whether the terminal is lent, or was a moment ago. A signal that ends the borrower may be noticed
/// only after the terminal has come back.
#[cfg(unix)]
pub(super) fn was_just_lent() -> bool {
    is_lent() || returned_at().is_some_and(|returned| returned.elapsed().as_secs() < 1)
}

fn returned_at() -> MutexGuard<'static, Option<Instant>> {
    RETURNED_AT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `borrower`, and reads no input meanwhile. The terminal must have been restored first.
pub fn lend<T>(borrower: impl FnOnce() -> T) -> T {
    IS_LENT.store(true, Ordering::SeqCst);
    let _input = hold_input();
    let result = borrower();
    *returned_at() = Some(Instant::now());
    IS_LENT.store(false, Ordering::SeqCst);
    result
}
