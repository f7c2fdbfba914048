//! Everything that reaches the workbench from outside, as it travels on one channel.

use crossterm::event::{KeyEvent, MouseEventKind};
use ratatui::layout::Position;

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    not(unix),
    allow(dead_code, reason = "some come only from a Unix terminal")
)]
/// An event from the terminal, from the thread that writes to it, or from a signal.
pub enum Input {
    Key(KeyEvent),
    Mouse(MouseEventKind, Position),
    /// Pasted text, on one line.
    Paste(String),
    Resized,
    /// The terminal's reply about its background: whether it is light.
    Light(bool),
    /// A frame has left this process.
    Written,
    /// A frame has reached the terminal.
    Acknowledged,
    Suspend,
    /// The terminal is gone, or a signal asks for this exit code.
    Closed(u8),
}
