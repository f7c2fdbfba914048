//! The stated limits. Each is checked before anything of that size is allocated.

pub const FILE_BYTES: usize = 16 << 20;
/// Numbers, names and other values in a scenario, its CSV files included.
pub const VALUES: usize = 1_000_000;
pub const NESTING: usize = 16;
pub const GROUPS_PER_SEX: usize = 128;
const _: () = assert!(2 * GROUPS_PER_SEX <= 256, "a `GroupId` is one byte");
pub const STAGES: usize = 32;
/// The shapes of all stages, added up. A set of statuses has one bit for each.
pub const PARTS: usize = 63;
pub const CONSTANTS: usize = 1000;
pub const OUTPUTS: usize = 100;
pub const TRANSITIONS: usize = 200;
/// In one transition.
pub const PARTNER_CLAUSES: usize = 8;
pub const MOVES: usize = 2000;
pub const CONTACTS: usize = 64;
/// Kinds of partnership.
pub const KINDS: usize = crate::model::MOST_KINDS;
/// The combinations of partners that give the people of one group different weights; and those times the
/// groups and statuses.
pub const DEGREE_CLASSES: usize = 1024;
pub const ROSTERS: usize = u16::MAX as usize;
/// At once, under concurrency.
pub const PARTNERS: f64 = 1000.0;
/// In a run that follows each of them.
pub const PEOPLE: f64 = 2e6;
pub const VISITS: usize = 256;
/// Couples of groups times the square of the statuses.
pub const PAIR_KINDS: usize = 1 << 18;
/// An upper estimate of the ways the state can change.
pub const EVENT_KINDS: usize = 4_000_000;
pub const NAME_CHARACTERS: usize = 100;
pub const TIMELINE_ENTRIES: usize = 10_000;
pub const RATE: f64 = 1e12;
pub const TIME: f64 = 1e9;
/// Later than this, a clock has too few digits left for the gaps between events.
pub const START_TIME: f64 = 1e6;
pub const SAMPLES: f64 = 1e6;
/// Sample times multiplied by observables, in one ensemble.
pub const SUMMARIES: usize = 250_000;
/// Observations in a table of data.
pub const DATA: usize = 100_000;
/// Records in the history of a run: one for each entry, exit, pairing, parting and change.
pub const HISTORY: usize = 20_000_000;
pub const RUNS: u64 = 100_000_000;
