//! Input where there are no signals or job control, read by crossterm.

use std::io;
use std::thread;
use std::time::Duration;

use crossbeam_channel::Sender;
use crossterm::event::{Event, KeyEventKind, KeyModifiers, poll, read};
use ratatui::layout::Position;

use super::handover;
use super::input::Input;

/// Starts the thread that feeds `inputs`. It is never waited for.
#[allow(clippy::unnecessary_wraps, reason = "the Unix version can fail")]
pub fn listen(
    inputs: &Sender<Input>,
    _last_resort: impl Fn(u8) + Send + 'static,
) -> io::Result<()> {
    let sender = inputs.clone();
    thread::spawn(move || {
        while let Ok(event) = next_event() {
            let input = match event {
                Event::Key(mut key) if key.kind != KeyEventKind::Release => {
                    let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
                    if key.modifiers.contains(alt_gr) {
                        key.modifiers = KeyModifiers::NONE;
                    }
                    Input::Key(key)
                }
                Event::Mouse(mouse) => {
                    Input::Mouse(mouse.kind, Position::new(mouse.column, mouse.row))
                }
                Event::Resize(..) => Input::Resized,
                _ => continue,
            };
            sender.send(input).ok();
        }
        sender.send(Input::Closed(1)).ok();
    });
    Ok(())
}

/// Waits for an event. Polling takes input from the console, so it stops while the terminal is lent.
fn next_event() -> io::Result<Event> {
    const PATIENCE: Duration = Duration::from_millis(100);
    loop {
        if handover::is_lent() {
            thread::sleep(PATIENCE);
            continue;
        }
        let _held = handover::hold_input();
        if poll(PATIENCE)? {
            return read();
        }
    }
}

pub fn can_suspend() -> bool {
    false
}

pub fn suspend() {}
