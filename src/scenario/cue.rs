//! The names by which a timeline refers to the workbench's screen.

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
    /// A screenful of panes, in the order of the digit keys.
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
    }
}

named! {
    Pane {
        Singles = "singles",
        Ss = "ss",
        Si = "si",
        Is = "is",
        Ii = "ii",
        P = "p",
        Q = "q",
        Alpha = "alpha",
        MaleScores = "male_scores",
        FemaleScores = "female_scores",
        Mix = "mix",
        Trends = "trends",
        Infected = "infected",
        Incidence = "incidence",
        PairsChart = "pairs_chart",
        SinglesChart = "singles_chart",
        Partners = "partners",
        Parameters = "parameters",
        Values = "values",
        Reach = "reach",
        Histogram = "histogram",
        Odds = "odds",
        PairMean = "pair_mean",
        PairSd = "pair_sd",
        PairCv = "pair_cv",
        Versus = "versus",
        Verdict = "verdict",
        MixingChange = "mixing_change",
        Sweep = "sweep",
    }
}

/// A pane to draw the eye to, and perhaps a cell of it by its row's and column's names.
#[derive(Clone, Debug, PartialEq)]
pub struct Highlight {
    pub pane: Pane,
    pub cell: Vec<String>,
}
