//! The names by which a timeline refers to the workbench's screen.

use super::Problem;
use crate::text::suggest;

/// Declares an enum together with the name of each variant.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant,)* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
            pub const NAMES: &[&str] = &[$($text,)*];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }

            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|item| item.name().eq_ignore_ascii_case(name))
            }
        }
    };
}

named! {
    /// A screenful of panes, the first ten in the order of the digit keys.
    View {
        Dashboard = "dashboard",
        Mixing = "mixing",
        Charts = "charts",
        Parameters = "parameters",
        Distributions = "distributions",
        Spread = "spread",
        Compare = "compare",
        Sweep = "sweep",
        Presenter = "presenter",
        People = "people",
        Statuses = "statuses",
        Tree = "tree",
        Cases = "cases",
        Couples = "couples",
        Branches = "branches",
        Sensitivity = "sensitivity",
        Cues = "cues",
        Uncertainty = "uncertainty",
        Partnerships = "partnerships",
    }
}

/// The one list of panes: each one's variant, its name in a cue, and its descriptor in `tui/panes/`.
/// A scenario needs only the names, and the workbench only the descriptors, so each passes a macro.
macro_rules! panes {
    ($then:ident) => {
        $then! {
            Singles = "singles" => counts::SINGLES,
            Ss = "ss" => counts::SS,
            Si = "si" => counts::SI,
            Is = "is" => counts::IS,
            Ii = "ii" => counts::II,
            Pairs = "pairs" => counts::PAIRS,
            P = "p" => mixing::P,
            Q = "q" => mixing::Q,
            Alpha = "alpha" => mixing::ALPHA,
            MaleScores = "male_scores" => scores::MALE,
            FemaleScores = "female_scores" => scores::FEMALE,
            Observed = "observed" => couples::OBSERVED,
            Mix = "mix" => couples::MIX,
            Trends = "trends" => charts::TRENDS,
            Infected = "infected" => charts::INFECTED,
            Incidence = "incidence" => charts::INCIDENCE,
            PairsChart = "pairs_chart" => charts::PAIRS,
            SinglesChart = "singles_chart" => charts::SINGLES,
            Parameters = "parameters" => parameters::LIST,
            Values = "values" => parameters::VALUES,
            Partners = "partners" => distributions::PARTNERS,
            Reach = "reach" => distributions::REACH,
            Histogram = "histogram" => distributions::HISTOGRAM,
            Odds = "odds" => distributions::ODDS,
            PairMean = "pair_mean" => distributions::PAIR_MEAN,
            PairSd = "pair_sd" => distributions::PAIR_SD,
            PairCv = "pair_cv" => distributions::PAIR_CV,
            Verdict = "verdict" => compare::VERDICT,
            Versus = "versus" => compare::VERSUS,
            MixingChange = "mixing_change" => compare::MIXING_CHANGE,
            Sweep = "sweep" => sweep::SWEEP,
            People = "people" => people::PEOPLE,
            Statuses = "statuses" => statuses::STATUSES,
            Routes = "routes" => charts::ROUTES,
            Tree = "tree" => people::TREE,
            PartnerCounts = "partner_counts" => histories::PARTNER_COUNTS,
            SecondaryCases = "secondary_cases" => histories::SECONDARY_CASES,
            Generations = "generations" => histories::GENERATIONS,
            Branches = "branches" => branches::BRANCHES,
            Tornado = "tornado" => sensitivity::TORNADO,
            Cues = "cues" => cues::CUES,
            Ranges = "ranges" => uncertainty::RANGES,
            Posterior = "posterior" => uncertainty::POSTERIOR,
            Degrees = "degrees" => degrees::DEGREES,
            Targets = "targets" => degrees::TARGETS,
        }
    };
}
pub(crate) use panes;

macro_rules! pane_names {
    ($($variant:ident = $name:literal => $descriptor:path,)*) => {
        named! { Pane { $($variant = $name,)* } }
    };
}
panes!(pane_names);

/// The user's choice of what the main chart plots, and of its y axis.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ChartSettings {
    /// The observables to plot, separated by commas. If it is empty, the workbench chooses.
    pub plot: String,
    pub log: bool,
}

impl View {
    /// How many views have a digit key.
    pub const NUMBERED: usize = 10;
    pub fn parse(name: &str) -> Result<Self, Problem> {
        Self::named(name).ok_or_else(|| {
            Problem::new(
                format!("there is no view `{name}`"),
                suggest(name, Self::NAMES),
            )
        })
    }
}

/// A pane that a cue draws the eye to. `cell` is empty, or has the names of a row and a column.
#[derive(Clone, Debug, PartialEq)]
pub struct Highlight {
    pub pane: Pane,
    pub cell: Vec<String>,
}
