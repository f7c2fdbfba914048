//! The workbench. Input becomes an action, an action updates the app, and the app is drawn.

mod app;
mod draw;
mod event_loop;
mod options;
mod panes;
mod screenshot;
mod terminal;
mod theme;

pub use app::Source;
pub use event_loop::run;
pub use options::Options;
pub use screenshot::{Shot, screenshot, seconds_per_frame};

#[cfg(test)]
mod tests;
