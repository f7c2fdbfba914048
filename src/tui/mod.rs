//! The workbench. Input becomes an action, an action changes the state, and the state is drawn.
//!
//! Imports run one way: `editor`, `workspace`, `state`, `panes`, `actions`, `views`, `draw`, `frame`, and
//! then `event_loop` for a terminal or `screenshot` for a picture.

mod actions;
mod draw;
mod editor;
mod event_loop;
mod frame;
mod options;
mod panes;
mod picture;
mod screenshot;
mod state;
mod terminal;
mod theme;
mod views;
mod workspace;

pub use event_loop::run;
pub use options::TerminalOptions;
pub use screenshot::{ScreenshotOptions, screenshot, seconds_per_frame};
pub use workspace::ScenarioSource;

#[cfg(test)]
mod tests;
