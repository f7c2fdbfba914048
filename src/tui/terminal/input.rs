//! Everything that reaches the workbench from outside, on one channel.

use std::io;
use std::thread;

use crossbeam_channel::Sender;
use crossterm::event::{KeyEvent, MouseEventKind};
use ratatui::layout::Position;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    not(unix),
    allow(dead_code, reason = "some come only from a Unix terminal")
)]
pub enum Input {
    Key(KeyEvent),
    Mouse(MouseEventKind, Position),
    Resized,
    /// The terminal's answer about its background.
    Light(bool),
    /// A frame has left this process.
    Written,
    /// A frame has reached the terminal.
    Acknowledged,
    Suspend,
    /// The terminal is gone, or a signal asks for this exit code.
    Closed(u8),
}

/// Starts the threads that feed `inputs`. They are never waited for. On a signal to end,
/// `last_resort` is called with the exit code in case the workbench does not act on it.
///
/// The bytes are read here, not by crossterm, whose reader can spin after a hang-up and drops the
/// terminal's answers.
#[cfg(unix)]
pub fn listen(inputs: &Sender<Input>, last_resort: impl Fn(u8) + Send + 'static) -> io::Result<()> {
    use std::io::Read;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};

    let mut signals =
        signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH])?;
    let sender = inputs.clone();
    thread::spawn(move || {
        for signal in &mut signals {
            match signal {
                SIGWINCH => sender.try_send(Input::Resized).unwrap_or(()),
                SIGTSTP => sender.try_send(Input::Suspend).unwrap_or(()),
                _ => {
                    sender.try_send(Input::Closed(128 + signal as u8)).ok();
                    thread::sleep(std::time::Duration::from_millis(500));
                    last_resort(128 + signal as u8);
                }
            }
        }
    });
    let (sender, (chunks, received)) = (inputs.clone(), crossbeam_channel::bounded(16));
    thread::spawn(move || {
        let mut bytes = [0; 1024];
        loop {
            match io::stdin().read(&mut bytes) {
                Ok(count @ 1..) => drop(chunks.send(bytes[..count].to_vec())),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => break,
            }
        }
    });
    thread::spawn(move || {
        super::decode::decode(&received, |input| sender.send(input).unwrap_or(()));
        sender.send(Input::Closed(128 + SIGHUP as u8)).ok();
    });
    Ok(())
}

/// Starts the thread that feeds `inputs`. It is never waited for.
#[cfg(not(unix))]
#[allow(clippy::unnecessary_wraps, reason = "the Unix version can fail")]
pub fn listen(
    inputs: &Sender<Input>,
    _last_resort: impl Fn(u8) + Send + 'static,
) -> io::Result<()> {
    use crossterm::event::{Event, KeyEventKind, KeyModifiers, read};

    let sender = inputs.clone();
    thread::spawn(move || {
        while let Ok(event) = read() {
            let input = match event {
                Event::Key(mut key) if key.kind != KeyEventKind::Release => {
                    // AltGr characters arrive as Ctrl+Alt.
                    if key
                        .modifiers
                        .contains(KeyModifiers::CONTROL | KeyModifiers::ALT)
                    {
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
