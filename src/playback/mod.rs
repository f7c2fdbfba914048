//! The threads behind the workbench: orders in and snapshots out, and studies in the background.

mod background;
mod player;
mod series;
mod session;
pub mod studies;
mod tape;

pub use background::{Background, Reporter};
pub use player::{Goal, Order, Player, Progress, Snapshot};
pub use series::{Series, Trend};
pub use session::{Draft, Session, saved_sessions};
