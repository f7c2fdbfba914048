//! The mathematics: who there is, how they pair, and what can happen to them.
//!
//! Nothing here reads files, draws random numbers or starts threads.

mod amount;
mod balance;
mod census;
mod chain;
mod channel;
mod degree_counts;
mod degree_law;
mod events;
mod exposure;
mod expression;
mod flows;
mod groups;
mod hazards;
mod large_lists;
mod layout;
mod lists;
mod mechanisms;
mod mixing;
mod mixing_report;
mod number;
mod observable;
mod odds;
mod operations;
mod overlap;
mod pairing;
mod parameters;
pub mod parser;
mod partnership;
mod parts;
mod preference;
mod rules;
mod series;
mod settled_pairs;
mod shift;
mod sparse;
mod state;
mod status;
mod tape;
mod targets;
mod trends;
mod variation;

pub use amount::{Amount, Interval, dot};
pub use balance::Balance;
pub use census::{CensusClass, take_census};
pub use chain::{MarkovChain, RateWorkspace};
pub use channel::{Channel, CountChange, Event, Infection, Propensity};
pub use degree_counts::DegreeCounts;
pub use degree_law::degree_law;
pub use exposure::{Exposures, Forces};
pub use expression::{Expression, FormulaFault, Operation};
pub use flows::{FlowReason, StatusFlow, present_rates, status_flows};
pub use groups::{Compartment, Group, GroupId, Sex};
pub use large_lists::returnable_vec;
pub use layout::{Cell, KindId, Layout, Occupants, PairParts, TallyId};
pub use mechanisms::{
    Campaign, ChangeCause, Contact, Move, PartnerClause, PartnerCondition, Route, Transition, Visit,
};
pub use mixing::{MixingFunction, MixingWorkspace};
pub use mixing_report::MixingReport;
pub use number::{Number, Term};
pub use observable::{
    Instant, Leaf, Meter, OBSERVABLES, Observable, Output, OutputFault, Quantities,
    UnknownObservable, split_list,
};
pub use operations::{Binary, Unary};
pub use overlap::{DegreeClass, DegreeClasses, Degrees, LISTED_DEGREES, MOST_KINDS};
pub use parameters::{Concurrency, ContactGrids, Model};
pub use partnership::{PairingLaw, PartnershipKind, Preference, PreferenceParameters};
pub use parts::PartCells;
pub use rules::{Pair, PairEffect, PersonEffect, Rule, RuleTable, Rules, Subject};
pub use series::SeriesForm;
pub use settled_pairs::{SLOWEST_ENDING, settle_pairs};
pub use shift::BulkChange;
pub use sparse::SparsityPattern;
pub use state::{ConcurrencyCounts, State};
pub use status::{PairStatus, Stage, Status, StatusSet};
pub use tape::{Operand, Tape, TapeBuilder};
pub use trends::{Breach, Marks, TrendLimit, Trends, Varying};
pub use variation::{RatesAt, VaryingRates};

/// The most people a run may hold. Counts stay exact in an `f64` far beyond this.
pub const MAX_POPULATION: f64 = 1e12;
