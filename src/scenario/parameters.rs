//! The one table of numeric parameters. Files, `--set`, sweeps, timelines and the workbench all read it.

use std::slice;

use super::{Setup, limits};
use crate::model::{Law, Layout, MAX_POPULATION, PairStatus, Preference};
use crate::text::exact;

/// What a `*` in a parameter's path runs over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Group,
    Row,
    Column,
    Status,
    Stage,
    Visit,
}

impl Axis {
    pub fn names(self, layout: &Layout) -> Vec<&str> {
        match self {
            Self::Group => layout.group_names(),
            Self::Row => layout.names(layout.rows()),
            Self::Column => layout.names(layout.columns()),
            Self::Status => PairStatus::NAMES.to_vec(),
            Self::Stage => layout
                .stages
                .iter()
                .map(|stage| stage.name.as_str())
                .collect(),
            Self::Visit => layout
                .visits
                .iter()
                .map(|visit| visit.name.as_str())
                .collect(),
        }
    }

    pub fn len(self, layout: &Layout) -> usize {
        match self {
            Self::Group => layout.groups.len(),
            Self::Row => layout.rows().len(),
            Self::Column => layout.columns().len(),
            Self::Status => PairStatus::ALL.len(),
            Self::Stage => layout.stages.len(),
            Self::Visit => layout.visits.len(),
        }
    }

    /// What one index is, for messages.
    pub fn noun(self, layout: &Layout) -> &'static str {
        match self {
            Self::Row if !layout.same_sex => "male group",
            Self::Column if !layout.same_sex => "female group",
            Self::Group | Self::Row | Self::Column => "group",
            Self::Status => "pair status",
            Self::Stage => "stage",
            Self::Visit => "visit",
        }
    }
}

/// The values a parameter may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    Count,
    Rate,
    RateOrInfinite,
    Probability,
    Weight,
    Signed,
    Duration,
}

impl Range {
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Self::Count => (0.0, MAX_POPULATION),
            Self::Rate | Self::RateOrInfinite | Self::Weight => (0.0, limits::RATE),
            Self::Probability => (0.0, 1.0),
            Self::Signed => (-limits::RATE, limits::RATE),
            Self::Duration => (1e-30, limits::TIME),
        }
    }

    /// What is wrong with `value`, and the fix.
    pub fn fault(self, value: f64) -> Option<(String, String)> {
        let (least, most) = self.bounds();
        let (cause, fix) = match self {
            _ if value.is_nan() => ("is not a number", "give a number".into()),
            Self::RateOrInfinite if value == f64::INFINITY => return None,
            Self::Probability if value > 1.0 => (
                "is a probability above 1",
                "give a value from 0 to 1, such as 0.25 for 25%".into(),
            ),
            Self::Duration if value < least => {
                ("is not a positive time", "give a time above 0".into())
            }
            _ if value < 0.0 && least == 0.0 => ("is negative", "give 0 or more".into()),
            _ if value < least || value > most => (
                "is past the limit",
                format!("give at most {most:e}; a different time unit or scale may help"),
            ),
            Self::Count if value.fract() != 0.0 => {
                ("is not a whole number", "count whole people".into())
            }
            _ => return None,
        };
        Some((format!("= {} {cause}", exact(value)), fix))
    }
}

pub struct Parameter {
    /// The path, with a `*` for each axis.
    pub path: &'static str,
    pub axes: &'static [Axis],
    pub range: Range,
    /// Where `T` stands for the time unit.
    unit: &'static str,
    pub meaning: &'static str,
    /// Whether the setup's pairing law and preference use it.
    applies: fn(&Setup) -> bool,
    /// The values, with the last axis running fastest.
    pub get: fn(&Setup) -> &[f64],
    pub(super) get_mut: fn(&mut Setup) -> &mut [f64],
}

impl Parameter {
    pub fn in_use(&self, setup: &Setup) -> bool {
        (self.applies)(setup) && !(self.get)(setup).is_empty()
    }

    /// Whether it belongs to the start of a run, so that a timeline cannot set it.
    pub fn is_start(&self) -> bool {
        matches!(self.range, Range::Count | Range::Duration)
    }

    pub fn unit(&self, setup: &Setup) -> String {
        self.unit.replace('T', &setup.unit)
    }

    /// The path without its axes, which names all its values.
    pub fn name(&self) -> String {
        self.path.replace(".*", "")
    }

    /// The path with a name in place of each `*`, less any trailing `*`.
    pub fn path_with<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> String {
        let mut names = names.into_iter();
        let parts = self.path.split('.').map(|part| {
            if part == "*" {
                names.next().unwrap_or("*")
            } else {
                part
            }
        });
        let mut parts: Vec<_> = parts.collect();
        while parts.pop_if(|part| *part == "*").is_some() {}
        parts.join(".")
    }

    /// The full path of the value at `index`.
    pub fn path_of(&self, layout: &Layout, mut index: usize) -> String {
        let mut names = Vec::new();
        for axis in self.axes.iter().rev() {
            names.push(axis.names(layout)[index % axis.len(layout)]);
            index /= axis.len(layout);
        }
        self.path_with(names.into_iter().rev())
    }
}

macro_rules! parameter {
    ($path:literal [] $($field:ident).+, $range:ident, $unit:literal, $applies:expr, $meaning:literal) => {
        Parameter {
            path: $path, axes: &[], range: Range::$range, unit: $unit, meaning: $meaning, applies: $applies,
            get: |setup| slice::from_ref(&setup.$($field).+),
            get_mut: |setup| slice::from_mut(&mut setup.$($field).+),
        }
    };
    ($path:literal [$($axis:ident),+] $($field:ident).+, $range:ident, $unit:literal, $applies:expr, $meaning:literal) => {
        Parameter {
            path: $path, axes: &[$(Axis::$axis),+], range: Range::$range, unit: $unit, meaning: $meaning, applies: $applies,
            get: |setup| &setup.$($field).+,
            get_mut: |setup| &mut setup.$($field).+,
        }
    };
}

const ALWAYS: fn(&Setup) -> bool = |_| true;
const AFFINITY: fn(&Setup) -> bool = |setup| setup.model.pairing.law == Law::Affinity;
const ACTIVITY: fn(&Setup) -> bool = |setup| setup.model.pairing.law == Law::Activity;
const MASS_ACTION: fn(&Setup) -> bool = |setup| setup.model.pairing.law == Law::MassAction;
const ADDITIVE: fn(&Setup) -> bool = |setup| setup.model.preference.kind == Preference::Additive;
const MULTIPLICATIVE: fn(&Setup) -> bool =
    |setup| setup.model.preference.kind == Preference::Multiplicative;
const ASSORTATIVE: fn(&Setup) -> bool =
    |setup| setup.model.preference.kind == Preference::Assortative;

#[rustfmt::skip]
pub static PARAMETERS: &[Parameter] = &[
    parameter!("disease.transmission.*" [Group] model.transmission, Rate, "per T", ALWAYS, "δ: how fast an infected member of the group infects their partner"),
    parameter!("disease.at_formation.*" [Group] model.at_formation, Probability, "probability", ALWAYS, "h: the chance that an infected member infects a new partner at once"),
    parameter!("disease.recovery.*" [Group] model.recovery, Rate, "per T", ALWAYS, "γ: how fast an infected person becomes susceptible again"),
    parameter!("disease.joint_recovery" [] model.joint_recovery, Rate, "per T", ALWAYS, "how fast both of an infected pair recover together"),
    parameter!("disease.mortality.*" [Group] model.mortality, Rate, "per T", ALWAYS, "the extra removal of infected people"),
    parameter!("disease.stages.*.infectiousness" [Stage] model.stage_infectiousness, Weight, "factor", ALWAYS, "scales every way that the stage transmits"),
    parameter!("disease.stages.*.progression" [Stage] model.stage_progression, Rate, "per T", ALWAYS, "how fast people move to the next stage"),
    parameter!("disease.stages.*.recovery" [Stage] model.stage_recovery, Rate, "per T", ALWAYS, "the stage's own return to susceptible; for an immune stage, waning"),
    parameter!("disease.stages.*.mortality" [Stage] model.stage_mortality, Rate, "per T", ALWAYS, "the stage's own extra removal"),
    parameter!("pairing.per_male" [] model.pairing.per_male, Rate, "per T", AFFINITY, "a: the pairings that each single male adds to the total"),
    parameter!("pairing.per_female" [] model.pairing.per_female, Rate, "per T", AFFINITY, "b: the pairings that each single female adds to the total"),
    parameter!("pairing.male_scores.*.*" [Row, Column] model.pairing.male_scores, Weight, "score", AFFINITY, "how much the male group is drawn to the female group"),
    parameter!("pairing.female_scores.*.*" [Column, Row] model.pairing.female_scores, Weight, "score", AFFINITY, "how much the female group is drawn to the male group"),
    parameter!("pairing.rates.*" [Group] model.pairing.activity, Rate, "per T", ACTIVITY, "b: how often a single seeks a partner"),
    parameter!("pairing.rates.*.*" [Row, Column] model.pairing.mass_action, Rate, "per T", MASS_ACTION, "β: how fast any two singles of these groups pair"),
    parameter!("preference.s.*" [Row] model.preference.s, Signed, "weight", ADDITIVE, "groups whose centred s and t have one sign prefer each other"),
    parameter!("preference.t.*" [Column] model.preference.t, Signed, "weight", ADDITIVE, "groups whose centred s and t have one sign prefer each other"),
    parameter!("preference.phi.*.*" [Row, Column] model.preference.phi, Weight, "weight", MULTIPLICATIVE, "φ: the two groups' preference for each other"),
    parameter!("preference.d" [] model.preference.d, Weight, "weight", ASSORTATIVE, "the preference of like for like; 0 is random mixing"),
    parameter!("dissolution.*.*.*" [Status, Row, Column] model.dissolution, RateOrInfinite, "per T", ALWAYS, "σ: how fast a pair breaks up; inf for contacts of no duration"),
    parameter!("acceptance.*" [Status] model.acceptance, Probability, "probability", ALWAYS, "the chance that two who meet go on to pair"),
    parameter!("visits.*.single" [Visit] model.visits_single, Rate, "per T", ALWAYS, "θ: visits by each single client"),
    parameter!("visits.*.paired" [Visit] model.visits_paired, Rate, "per T", ALWAYS, "ζ: visits by each paired client"),
    parameter!("visits.*.infection" [Visit] model.visits_infection, Probability, "probability", ALWAYS, "the chance that a visit passes the infection, either way"),
    parameter!("groups.*.recruitment" [Group] model.recruitment, Rate, "people per T", ALWAYS, "Λ: new susceptible singles"),
    parameter!("groups.*.removal" [Group] model.removal, Rate, "per T", ALWAYS, "μ: how fast each person leaves"),
    parameter!("births.*" [Group] model.births, Rate, "per pair per T", ALWAYS, "λ: new susceptible singles born into the group"),
    parameter!("groups.*.susceptible" [Group] start.susceptible, Count, "people", ALWAYS, "susceptible singles at the start"),
    parameter!("groups.*.infected" [Group] start.infected, Count, "people", ALWAYS, "infected singles at the start"),
    parameter!("groups.*.stages.*" [Group, Stage] start.stages, Count, "people", ALWAYS, "further singles who start in this stage"),
    parameter!("pairs.*.*.*" [Row, Column, Status] start.pairs, Count, "pairs", ALWAYS, "pairs at the start"),
    parameter!("time.end" [] end, Duration, "T", ALWAYS, "when the run ends"),
    parameter!("time.sample_every" [] sample_every, Duration, "T", ALWAYS, "the time between rows of output"),
];
