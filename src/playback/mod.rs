//! The threads behind the workbench: orders in and snapshots out, and studies in the background.
//!
//! Nothing here knows the terminal, and nothing here makes the screen wait.

mod background;
mod draft;
mod player;
mod series;
mod session;
pub mod studies;
mod tape;

pub use background::{Background, Reporter, Task};
pub use draft::{Bookmark, Draft, Kept, Named};
pub use player::{Goal, Order, Player, Progress, Snapshot};
pub use series::{Followed, Series};
pub use session::{Session, saved_sessions};
pub use tape::{MOST_PEOPLE, Watching};
