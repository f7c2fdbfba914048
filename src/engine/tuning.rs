//! Every constant that decides how random numbers become events.
//!
//! None of them changes the law of the exact method, only its speed. But each is part of the random
//! stream: with another value, recordings replay a different run. A change here needs a new
//! [`Stream`](crate::scenario::Stream), with the old value kept for the old streams.

/// A new box's half-width, in square roots of a count; and the least and most that it may become.
pub const BOX_FIRST_ROOTS: f64 = 0.5;
pub const BOX_LEAST_ROOTS: f64 = 1e-7;
pub const BOX_MOST_ROOTS: f64 = 1e4;
/// The waste between fits that is aimed for, and that at which a box is given up, in fits.
pub const BOX_AIMED_WASTE: usize = 2;
pub const BOX_MOST_WASTE: usize = 8;
/// The factors on the width after a box that was given up, too wide, or too narrow.
pub const BOX_GIVEN_UP: f64 = 0.8;
pub const BOX_TOO_WIDE: f64 = 0.95;
pub const BOX_TOO_NARROW: f64 = 1.05;
/// Allows for rounding, which differs between the bounds and the rates.
pub const BOX_MARGIN: f64 = 1e-9;
/// The work of fitting any box, and of settling any candidate, before what grows with the model.
pub const FIT_WORK: usize = 10;
pub const SETTLE_WORK: usize = 2;

/// Added to a group's singles before the root is taken, so that small groups get room.
pub const SINGLES_PADDING: f64 = 64.0;
/// How many couples, or groups, add one unit to the work of a fit, or of a rough flow.
pub const COUPLES_PER_FIT_WORK: usize = 2;
pub const GROUPS_PER_SETTLE_WORK: usize = 16;
/// A true flow costs a fit divided by this.
pub const FLOWS_PER_FIT: usize = 4;
/// One offer to an empty group in this many counts as waste.
pub const LOST_OFFERS_PER_WASTE: u64 = 8;
/// The general sampler asks whether the counts have grown large after this many boxes.
pub const BOXES_BETWEEN_CHOICES: u32 = 500;

/// How far a class of people may grow or shrink before the contacts' cover is found again.
pub const CENSUS_SPREAD: f64 = 0.1;

/// Fewer would waste more draws on rounding up; more would cost more to keep in step.
pub const TICKETS_PER_SOURCE: usize = 8;
pub const SPARE_TICKETS: usize = 64;
/// The most small tickets in a large one. It leaves a draw enough random bits for its point.
pub const LARGEST_TICKET: f64 = 4096.0;
/// A source gets large tickets if this many of its occupants outweigh one.
pub const OCCUPANTS_PER_LARGE_TICKET: f64 = 3.0;
/// The urn is filled again when its cover has shrunk, or its tickets have grown, by these factors.
pub const URN_MOST_SHRINKING: u64 = 4;
pub const URN_MOST_GROWTH: usize = 8;

/// The sampler for large counts is tried from this many people for each channel.
pub const LARGE_PEOPLE_PER_CHANNEL: f64 = 200.0;
/// The most credit that it keeps against the general sampler, in fits.
pub const LARGE_GRACE: i64 = 30;
/// Added to a cell's count before the root is taken.
pub const LARGE_PADDING: f64 = 4.0;
/// Pairs get wider ranges than singles, since a doubt about their rates is cheaper to settle.
pub const LARGE_PAIR_SPREAD: f64 = 3.0;
/// How many cells, or couples, add one unit to the work of its fit, or of settling a candidate.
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
/// Keeps a leap's firings whole numbers in an `f64`.
pub const LEAP_MOST_EVENTS: f64 = 1e15;
/// The exact events that are made when a leap would not pay.
pub const LEAP_EXACT_EVENTS: u64 = 100;
pub const LEAP_EXACT_EVENTS_PER_CHANNEL: u64 = 20;
/// This many firings of a leap are placed one by one, and not by halving again.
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
