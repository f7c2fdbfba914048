//! The terminal itself: taking it over, talking to it over a link that may stall, and giving it back.

#[cfg(unix)]
mod decode;
mod encode;
mod input;
mod link;
mod modes;

pub use encode::encode;
pub use input::{Input, listen};
pub use link::Link;
pub use modes::{enter, leave};
