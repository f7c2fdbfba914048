//! Taking the terminal over and giving it back: raw mode, the alternate screen, the mouse.
//!
//! Any thread may restore the terminal, and after that no frame is written.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, execute, style};
use ratatui::layout::Rect;

use super::replies;

const STATUS_REQUEST: &[u8] = b"\x1b[5n";
/// Asks for mouse presses and drags only. Crossterm's own command asks for every movement as well.
const MOUSE_ON: &[u8] = b"\x1b[?1000h\x1b[?1002h\x1b[?1006h";
/// Turns on bracketed paste, and has the keypad type plain digits.
const PASTE_ON: &[u8] = b"\x1b[?2004h\x1b>";
const PASTE_OFF: &[u8] = b"\x1b[?2004l";

static ENTERED: AtomicBool = AtomicBool::new(false);
/// Held while the terminal is given back, so that a second thread cannot end the process meanwhile.
static LEAVING: Mutex<()> = Mutex::new(());

/// Why the terminal is being restored, which decides how long its overdue replies are waited for.
#[derive(Clone, Copy, Debug)]
pub enum ExitUrgency {
    /// The user has quit or suspended.
    Calm,
    /// A signal or a bug ends the process, perhaps behind a stalled link.
    Urgent,
}

/// What changes the screen from one frame to the next.
pub struct ScreenUpdate {
    pub text: String,
    /// Whether to capture the mouse, if that has changed.
    pub mouse: Option<bool>,
}

/// The terminal's size. One that gives none, as on a serial line, is taken to be 80×24.
pub fn size() -> Rect {
    match terminal::size() {
        Ok((width @ 1.., height @ 1..)) => Rect::new(0, 0, width.min(1000), height.min(500)),
        _ => Rect::new(0, 0, 80, 24),
    }
}

pub fn enter() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    ENTERED.store(true, Ordering::SeqCst);
    let mut out = io::stdout().lock();
    if cfg!(unix) {
        out.write_all(PASTE_ON)?;
    }
    execute!(out, EnterAlternateScreen, cursor::Hide, DisableLineWrap)
}

/// Writes an update and asks for its acknowledgement, unless the terminal has been given back.
pub(super) fn send(update: &ScreenUpdate) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if !ENTERED.load(Ordering::SeqCst) {
        return Ok(());
    }
    if cfg!(unix) {
        replies::note_request();
    }
    match update.mouse {
        Some(true) if cfg!(unix) => out.write_all(MOUSE_ON)?,
        Some(true) => execute!(out, EnableMouseCapture)?,
        Some(false) => execute!(out, DisableMouseCapture)?,
        None => {}
    }
    out.write_all(update.text.as_bytes())?;
    if cfg!(unix) {
        out.write_all(STATUS_REQUEST)?;
    }
    out.flush()
}

/// Restores the terminal, and then prints any `last_words` to standard error.
pub fn leave(haste: ExitUrgency, last_words: Option<String>) {
    let _leaving = LEAVING.lock().unwrap_or_else(PoisonError::into_inner);
    if ENTERED.swap(false, Ordering::SeqCst) {
        unless_stalled(restore_screen);
        replies::drain(match haste {
            ExitUrgency::Calm => Duration::from_secs(2),
            ExitUrgency::Urgent => Duration::from_millis(600),
        });
    }
    // Raw mode ends last, because replies must not be echoed, and because on Windows releasing the
    // mouse puts back the mode in which it was captured.
    terminal::disable_raw_mode().ok();
    if let Some(words) = last_words {
        unless_stalled(move || writeln!(io::stderr(), "{words}"));
    }
}

fn restore_screen() -> io::Result<()> {
    let mut out = io::stdout().lock();
    // On Windows this fails if the mouse was never captured.
    execute!(out, DisableMouseCapture).ok();
    if cfg!(unix) {
        out.write_all(PASTE_OFF)?;
    }
    execute!(
        out,
        style::ResetColor,
        EnableLineWrap,
        cursor::Show,
        LeaveAlternateScreen
    )
}

/// Runs `write` on another thread, and waits only briefly for it, since a stalled link would block
/// it for ever.
fn unless_stalled(write: impl FnOnce() -> io::Result<()> + Send + 'static) {
    let (done, finished) = crossbeam_channel::bounded(1);
    thread::spawn(move || done.send(write()));
    finished.recv_timeout(Duration::from_millis(300)).ok();
}
