//! The terminal itself: taking it over, talking to it over a link that may stall, and giving it back.

#[cfg(unix)]
mod decode;
mod encode;
mod handover;
mod input;
mod link;
mod modes;
mod replies;
#[cfg(unix)]
mod sequence;
#[cfg(unix)]
mod unix;
#[cfg(not(unix))]
mod windows;

pub use encode::encode;
pub use handover::lend;
pub use input::Input;
pub use link::TerminalLink;
pub use modes::{ExitUrgency, ScreenUpdate, enter, leave, size};
#[cfg(unix)]
pub use unix::{can_suspend, listen, suspend};
#[cfg(not(unix))]
pub use windows::{can_suspend, listen, suspend};
