//! Raw mode and the alternate screen.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, execute, style};

static ENTERED: AtomicBool = AtomicBool::new(false);

pub fn enter() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    ENTERED.store(true, Ordering::SeqCst);
    execute!(
        io::stdout(),
        EnterAlternateScreen,
        cursor::Hide,
        DisableLineWrap
    )
}

/// Sends a frame, unless the terminal has been given back.
pub(super) fn send(bytes: &[u8], mouse: Option<bool>) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if !ENTERED.load(Ordering::SeqCst) {
        return Ok(());
    }
    match mouse {
        // Only presses and drags: crossterm's own command asks for every movement as well.
        Some(true) if cfg!(unix) => out.write_all(b"\x1b[?1000h\x1b[?1002h\x1b[?1006h")?,
        Some(true) => execute!(out, EnableMouseCapture)?,
        Some(false) => execute!(out, DisableMouseCapture)?,
        None => {}
    }
    out.write_all(bytes).and_then(|()| out.flush())
}

/// Restores the terminal, from any thread, and says `last_words` on it. It gives up on a stalled link.
pub fn leave(last_words: Option<String>) {
    let entered = ENTERED.swap(false, Ordering::SeqCst);
    terminal::disable_raw_mode().ok();
    let (done, finished) = crossbeam_channel::bounded(1);
    thread::spawn(move || {
        if entered {
            let mut out = io::stdout().lock();
            execute!(out, DisableMouseCapture).ok();
            execute!(
                out,
                style::ResetColor,
                EnableLineWrap,
                cursor::Show,
                LeaveAlternateScreen
            )
            .ok();
        }
        last_words.map(|words| writeln!(io::stderr(), "{words}"));
        done.send(()).ok();
    });
    finished.recv_timeout(Duration::from_millis(300)).ok();
}
