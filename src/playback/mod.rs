//! The threads behind the workbench: one that plays the run, and others for background studies.
//! Session files are here too.
//!
//! Nothing here knows the terminal, and nothing here makes the screen wait.

mod background;
mod player;
mod seekable_run;
mod series;
mod session;
mod session_state;
pub mod studies;

pub use background::{BackgroundJob, BackgroundTask, Reporter, Task};
pub use player::{PlayMode, Player, PlayerCommand, Progress, Snapshot};
pub use seekable_run::{MOST_PEOPLE, Tracking};
pub use series::{TimeSeries, TrackedQuantity};
pub use session::{SessionFile, saved_sessions};
pub use session_state::{Bookmark, NamedScenario, SessionState, SharedScenario};
