//! Every constant that decides how random numbers become events.
//!
//! None of them changes the law of the exact method, only its speed. But each is part of the random
//! stream: with another value, recordings replay a different run. A change here needs a new
//! [`Stream`](crate::scenario::Stream), with the old value kept for the old streams.

/// A new box's half-width, in square roots of a count; and the least and most that it may become.
pub const BOX_FIRST_ROOTS: f64 = 0.5;
pub const BOX_LEAST_ROOTS: f64 = 1e-7;
pub const BOX_MOST_ROOTS: f64 = 1e4;
/// How much work may be wasted on rejected candidates between two fits of a box, in multiples of
/// one fit's work: the amount aimed for, and that at which the box is fitted again early.
pub const BOX_AIMED_WASTE: usize = 2;
pub const BOX_MOST_WASTE: usize = 8;
/// What the width is multiplied by after a box that was fitted again early, was too wide, or was
/// too narrow.
pub const BOX_GIVEN_UP: f64 = 0.8;
pub const BOX_TOO_WIDE: f64 = 0.95;
pub const BOX_TOO_NARROW: f64 = 1.05;
/// The share by which bounds are widened, since they are rounded differently from the true rates.
pub const BOX_MARGIN: f64 = 1e-9;
/// The fixed part of the work of fitting a box, and of finding a candidate's true rate. Work is in
/// units of one event.
pub const FIT_WORK: usize = 10;
pub const SETTLE_WORK: usize = 2;

/// Added to a group's singles before the root is taken, so that small groups get room.
pub const SINGLES_PADDING: f64 = 64.0;
/// How many couples, or groups, add one unit to the work of a fit, or of a rough flow.
pub const COUPLES_PER_FIT_WORK: usize = 2;
pub const GROUPS_PER_SETTLE_WORK: usize = 16;
/// Finding one true flow costs the work of a fit divided by this.
pub const FLOWS_PER_FIT: usize = 4;
/// One offer to an empty group in this many counts as waste.
pub const LOST_OFFERS_PER_WASTE: u64 = 8;
/// The general sampler asks whether the counts have grown large after this many boxes.
pub const BOXES_BETWEEN_CHOICES: u32 = 500;

/// How far a class of people may grow or shrink before the contacts' cover is found again.
pub const CENSUS_SPREAD: f64 = 0.1;

/// The tickets that a refill aims to give each source. Fewer would waste more draws on rounding up;
/// more would cost more to keep in step.
pub const TICKETS_PER_SOURCE: usize = 8;
pub const SPARE_TICKETS: usize = 64;
/// The most small tickets that a large one may be worth. More would leave a draw too few random
/// bits for its point.
pub const LARGEST_TICKET: f64 = 4096.0;
/// A source gets large tickets if this many of its occupants outweigh one.
pub const OCCUPANTS_PER_LARGE_TICKET: f64 = 3.0;
/// The urn is filled again when its cover has shrunk, or its tickets have grown, by these factors.
pub const URN_MOST_SHRINKING: u64 = 4;
pub const URN_MOST_GROWTH: usize = 8;

/// The sampler for large counts is tried from this many people for each channel.
pub const LARGE_PEOPLE_PER_CHANNEL: f64 = 200.0;
/// The most credit that the sampler for large counts may build up, in multiples of the work of
/// fitting its box.
pub const LARGE_GRACE: i64 = 30;
/// Added to a cell's count before its square root is taken, so that small cells get room.
pub const LARGE_PADDING: f64 = 4.0;
/// Pairs get ranges this much wider than singles, since their true rates are cheaper to work out.
pub const LARGE_PAIR_SPREAD: f64 = 3.0;
/// For the sampler for large counts: how many cells add one unit to the work of a fit, and how many
/// couples to that of finding a true rate.
pub const LARGE_CELLS_PER_FIT_WORK: usize = 4;
pub const LARGE_COUPLES_PER_SETTLE_WORK: usize = 8;

/// The largest share of a cell that is expected to leave it, or to join it, in one leap.
pub const LEAP_TOLERANCE: f64 = 0.03;
/// Counts below this change only one event at a time.
pub const LEAP_SMALL_COUNT: f64 = 30.0;
/// A leap must be expected to make this many events for each active channel.
pub const LEAP_WORTHWHILE: f64 = 4.0;
/// The length of a leap when nothing limits it.
pub const LEAP_LONGEST: f64 = 1e10;
/// The most events in one leap, which keeps their number a whole number in an `f64`.
pub const LEAP_MOST_EVENTS: f64 = 1e15;
/// When a leap would not pay, this many exact events are made, and so many more for each channel.
pub const LEAP_EXACT_EVENTS: u64 = 100;
pub const LEAP_EXACT_EVENTS_PER_CHANNEL: u64 = 20;
/// Once a part of a leap has this few firings, each is given a time, and the part is not halved
/// again.
pub const BRIDGE_FEW: u64 = 48;

/// With concurrent partnerships: the half-width of the box, in square roots of a group's supply.
pub const SUPPLY_ROOTS: f64 = 0.7;
/// The work of one candidate, person by person.
pub const PERSON_EVENT_WORK: i64 = 3;
/// The burn-in of a `Paired` start lasts this many of the longest mean duration of a partnership,
/// unless it first reaches this many events for each person.
pub const BURN_IN_DURATIONS: f64 = 8.0;
pub const BURN_IN_EVENTS_PER_PERSON: u64 = 100;
/// After this many mean durations, under 1% of the first partnerships still stand. A burn-in that is
/// shorter goes on, for at most so many more candidate events.
pub const SETTLED_DURATIONS: f64 = 5.0;
pub const MORE_CANDIDATES_PER_PERSON: i64 = 10_000;
pub const MOST_MORE_CANDIDATES: i64 = 20_000_000;
/// The burn-in of an `Endemic` start first watches the prevalence for this many mean lengths of an
/// infection, and reads it this many times in each stretch.
pub const ENDEMIC_FIRST_LENGTHS: f64 = 2.0;
pub const ENDEMIC_SAMPLES: u32 = 16;
/// It is tried this many times before the infection is taken to die out, each with at most so many
/// candidate events.
pub const ENDEMIC_ATTEMPTS: u32 = 5;
pub const MOST_ENDEMIC_CANDIDATES: i64 = 50_000_000;

/// Where rates vary: the length of a run's first window, and the most that any has.
pub const WINDOW_FIRST_LENGTH: f64 = 0.01;
pub const WINDOW_LONGEST: f64 = 1e9;
/// The least and the most that a window's length is multiplied by for the next.
pub const WINDOW_LEAST_GROWTH: f64 = 0.5;
pub const WINDOW_MOST_GROWTH: f64 = 2.0;
/// The fixed part of the work of a new window, and how many channels add one unit to it.
pub const WINDOW_WORK: usize = 40;
pub const CHANNELS_PER_WINDOW_WORK: usize = 2;
/// A window ends early once it has wasted this many times that work.
pub const WINDOW_MOST_WASTE: usize = 6;
/// Bounds on a parameter are loose if they differ by more than this share of it.
pub const WINDOW_LOOSE: f64 = 0.02;
