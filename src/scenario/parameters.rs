//! The one table of numeric parameters. Files, `--set`, sweeps, timelines and the workbench all read it.

use std::sync::Arc;
use std::{fmt, slice};

use super::formula::Formula;
use super::syntax::quoted;
use super::{Axis, Setup, ValueRange};
use crate::model::{Layout, PairingLaw, Preference};
use crate::text::exact;

/// One row of the table: a family of numbers in a setup, with its path, unit, range and storage.
pub struct Parameter {
    /// The path, with a `*` for each axis.
    pub path: &'static str,
    pub axes: &'static [Axis],
    pub range: ValueRange,
    /// The unit, in which `T` stands for the scenario's time unit.
    unit: &'static str,
    pub meaning: &'static str,
    /// Whether the setup's pairing law, preference and concurrency setting use it.
    applies: fn(&Setup) -> bool,
    /// The values, with the last axis running fastest.
    pub get: fn(&Setup) -> &[f64],
    pub(super) get_mut: fn(&mut Setup) -> &mut [f64],
}

impl PartialEq for Parameter {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl fmt::Debug for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.path)
    }
}

impl Parameter {
    /// The parameter with exactly this path, stars and all.
    pub fn at(path: &str) -> Option<&'static Self> {
        PARAMETERS.iter().find(|parameter| parameter.path == path)
    }

    pub fn is_constant(&self) -> bool {
        self.axes == [Axis::Constant]
    }

    /// Whether its values are shares that sum to 1 along the last axis.
    pub fn is_share(&self) -> bool {
        self.path.ends_with("passes_on.*")
    }

    /// Whether it tells a pair's first partner from the second.
    pub fn is_by_couple(&self) -> bool {
        self.axes.contains(&Axis::Status) || self.axes.starts_with(&[Axis::Row, Axis::Column])
    }

    /// A word that a path must hold to reach this parameter, if there is one. It keeps a short path
    /// such as `groups.m1=0` from reaching parameters that were added after such paths were
    /// released.
    pub fn key(&self) -> Option<&'static str> {
        let staged = self.axes.contains(&Axis::Partner).then_some("stages");
        ["susceptibility", "passes_on", "start"]
            .into_iter()
            .find(|key| self.path.contains(key))
            .or(staged)
    }
    pub fn in_use(&self, setup: &Setup) -> bool {
        (self.applies)(setup) && !(self.get)(setup).is_empty()
    }

    /// Whether it belongs to the start of a run, so that a timeline cannot set it.
    pub fn is_start(&self) -> bool {
        matches!(
            self.range,
            ValueRange::Count | ValueRange::Duration | ValueRange::StartTime
        )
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

impl Setup {
    /// Sets one value, and the formula that it came from.
    pub(super) fn put(
        &mut self,
        parameter: &Parameter,
        index: usize,
        value: f64,
        formula: Option<Arc<Formula>>,
    ) {
        (parameter.get_mut)(self)[index] = value;
        if self.formulas.get(parameter.path, index) != formula.as_ref() {
            Arc::make_mut(&mut self.formulas).set(parameter.path, index, formula);
        }
    }

    /// One value as a file gives it: its formula in quotes, or else the number.
    pub fn written(&self, parameter: &Parameter, index: usize) -> String {
        match self.formulas.get(parameter.path, index) {
            Some(formula) => quoted(&formula.text),
            None => exact((parameter.get)(self)[index]),
        }
    }
}

macro_rules! parameter {
    ($path:literal [] $($field:ident $([$kind:literal])?).+, $range:ident, $unit:literal, $applies:expr, $meaning:literal) => {
        Parameter {
            path: $path, axes: &[], range: ValueRange::$range, unit: $unit, meaning: $meaning, applies: $applies,
            get: |setup| slice::from_ref(&setup.$($field $([$kind])?).+),
            get_mut: |setup| slice::from_mut(&mut setup.$($field $([$kind])?).+),
        }
    };
    ($path:literal [$($axis:ident),+] $($field:ident $([$kind:literal])?).+, $range:ident, $unit:literal, $applies:expr, $meaning:literal) => {
        Parameter {
            path: $path, axes: &[$(Axis::$axis),+], range: ValueRange::$range, unit: $unit, meaning: $meaning, applies: $applies,
            get: |setup| &setup.$($field $([$kind])?).+,
            get_mut: |setup| &mut setup.$($field $([$kind])?).+,
        }
    };
}

const ALWAYS: fn(&Setup) -> bool = |_| true;
const AFFINITY: fn(&Setup) -> bool =
    |setup| setup.model.sole_kind().pairing.law == PairingLaw::Affinity;
const ACTIVITY: fn(&Setup) -> bool =
    |setup| setup.model.sole_kind().pairing.law == PairingLaw::Activity;
const MASS_ACTION: fn(&Setup) -> bool =
    |setup| setup.model.sole_kind().pairing.law == PairingLaw::MassAction;
const ADDITIVE: fn(&Setup) -> bool =
    |setup| setup.model.sole_kind().preference.form == Preference::Additive;
const MULTIPLICATIVE: fn(&Setup) -> bool =
    |setup| setup.model.sole_kind().preference.form == Preference::Multiplicative;
const ASSORTATIVE: fn(&Setup) -> bool =
    |setup| setup.model.sole_kind().preference.form == Preference::Assortative;

const PREFERRED: fn(&Setup) -> bool =
    |setup| setup.model.sole_kind().preference.form == Preference::Preferred;
const ODDS: fn(&Setup) -> bool =
    |setup| setup.model.sole_kind().preference.form == Preference::Odds;
const CONCURRENT: fn(&Setup) -> bool = |setup| setup.model.concurrency.is_on;

#[rustfmt::skip]
pub static PARAMETERS: &[Parameter] = &[
    parameter!("disease.transmission.*" [Group] model.partnerships[0].transmission, Rate, "per T", ALWAYS, "δ: how fast an infected member of the group infects their partner"),
    parameter!("disease.at_formation.*" [Group] model.partnerships[0].at_formation, Probability, "probability", ALWAYS, "h: the chance that an infected member infects a new partner at once"),
    parameter!("disease.recovery.*" [Group] model.recovery, Rate, "per T", ALWAYS, "γ: how fast an infected person becomes susceptible again"),
    parameter!("disease.joint_recovery" [] model.joint_recovery, Rate, "per T", ALWAYS, "extra cures of both of an infected pair; for partner notification, use a transition"),
    parameter!("disease.mortality.*" [Group] model.mortality, Rate, "per T", ALWAYS, "the extra removal of infected people"),
    parameter!("disease.stages.*.infectiousness" [Stage] model.stage_infectiousness, Weight, "factor", ALWAYS, "scales every way that the stage transmits"),
    parameter!("disease.stages.*.progression" [Stage] model.stage_progression, Rate, "per T", ALWAYS, "how fast people move to the next stage"),
    parameter!("disease.stages.*.recovery" [Stage] model.stage_recovery, Rate, "per T", ALWAYS, "the stage's own return to susceptible; for an immune stage, waning"),
    parameter!("disease.stages.*.mortality" [Stage] model.stage_mortality, Rate, "per T", ALWAYS, "the stage's own extra removal"),
    parameter!("pairing.per_male" [] model.partnerships[0].pairing.per_male, Rate, "per T", AFFINITY, "a: the pairings that each single male adds to the total"),
    parameter!("pairing.per_female" [] model.partnerships[0].pairing.per_female, Rate, "per T", AFFINITY, "b: the pairings that each single female adds to the total"),
    parameter!("pairing.male_scores.*.*" [Row, Column] model.partnerships[0].pairing.male_scores, Weight, "score", AFFINITY, "how much the male group is drawn to the female group"),
    parameter!("pairing.female_scores.*.*" [Column, Row] model.partnerships[0].pairing.female_scores, Weight, "score", AFFINITY, "how much the female group is drawn to the male group"),
    parameter!("pairing.rates.*" [Group] model.partnerships[0].pairing.activity, Rate, "per T", ACTIVITY, "b: how often a single seeks a partner"),
    parameter!("pairing.rates.*.*" [Row, Column] model.partnerships[0].pairing.mass_action, Rate, "per T", MASS_ACTION, "β: how fast any two singles of these groups pair"),
    parameter!("preference.s.*" [Row] model.partnerships[0].preference.s, Signed, "weight", ADDITIVE, "groups whose centred s and t have one sign prefer each other"),
    parameter!("preference.t.*" [Column] model.partnerships[0].preference.t, Signed, "weight", ADDITIVE, "groups whose centred s and t have one sign prefer each other"),
    parameter!("preference.phi.*.*" [Row, Column] model.partnerships[0].preference.phi, Weight, "weight", MULTIPLICATIVE, "φ: the two groups' preference for each other"),
    parameter!("preference.d" [] model.partnerships[0].preference.d, Weight, "weight", ASSORTATIVE, "φ on the diagonal, with no ceiling of 1; for the usual ε, use Preferred"),
    parameter!("preference.share" [] model.partnerships[0].preference.share, Probability, "share", PREFERRED, "ε: the pairings reserved for like with like; 0 is random mixing"),
    parameter!("preference.ratios.*.*" [Row, Column] model.partnerships[0].preference.ratios, Ratio, "ratio", ODDS, "W: a grid whose odds ratios the pairings keep"),
    parameter!("dissolution.*.*.*" [Status, Row, Column] model.partnerships[0].dissolution, RateOrInfinite, "per T", ALWAYS, "σ: how fast a pair breaks up; inf for contacts of no duration"),
    parameter!("acceptance.*" [Status] model.partnerships[0].acceptance, Probability, "probability", ALWAYS, "the chance that two who meet go on to pair"),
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
    parameter!("time.start" [] start_time, StartTime, "T", ALWAYS, "when the run begins, such as a calendar year"),
    parameter!("time.end" [] end, Duration, "T", ALWAYS, "when the run ends"),
    parameter!("time.sample_every" [] sample_every, Duration, "T", ALWAYS, "the time between rows of output"),
    parameter!("constants.*" [Constant] constants, Signed, "any", ALWAYS, "a number for formulas to use"),
    parameter!("groups.*.susceptibility" [Group] model.susceptibility, Weight, "factor", ALWAYS, "scales every way that the group is infected"),
    parameter!("disease.stages.*.susceptibility" [Stage] model.stage_susceptibility, Weight, "factor", ALWAYS, "the same for an immune stage; above 0, its protection leaks"),
    parameter!("disease.passes_on.*" [Stage] model.passes_on, Probability, "share", ALWAYS, "the newly infected who enter the stage; all 0 means the first"),
    parameter!("disease.stages.*.passes_on.*" [Stage, Stage] model.stage_passes_on, Probability, "share", ALWAYS, "the same, by the infector's stage"),
    parameter!("transitions.*.rate.*" [Transition, Group] model.transition_rates, Rate, "per T", ALWAYS, "how fast it changes a person's status"),
    parameter!("transitions.*.partner" [Transition] model.partner_chances, Probability, "probability", ALWAYS, "the chance that a partner is changed at the same moment"),
    parameter!("transitions.*.look_back" [Transition] model.look_backs, Weight, "T", ALWAYS, "how long after parting a former partner is still reached"),
    parameter!("moves.*.rate" [Move] model.move_rates, Rate, "per T", ALWAYS, "how fast each person changes group"),
    parameter!("contacts.*.single.*" [Contact, Group] model.contacts_single, Rate, "per T", ALWAYS, "c: contacts that each single seeks"),
    parameter!("contacts.*.paired.*" [Contact, Group] model.contacts_paired, Rate, "per T", ALWAYS, "c: contacts that each paired person seeks"),
    parameter!("contacts.*.infection.*" [Contact, Group] model.contacts_infection, Probability, "probability", ALWAYS, "the chance that a contact passes the infection, by the infector's group"),
    parameter!("births_per_person.*" [Group] model.births_per_person, Rate, "per T", ALWAYS, "new susceptible singles in the group, for each person alive"),
    parameter!("concurrency.eagerness.*" [Group] model.concurrency.eagerness, Weight, "factor", CONCURRENT, "how readily someone with a partner takes another; a single has 1"),
    parameter!("concurrency.most.*" [Group] model.concurrency.most, Partners, "partners", CONCURRENT, "the most partners at once"),
    parameter!("pairs.*.*.stages.*.*" [Row, Column, Partner, Partner] start.staged_pairs, Count, "pairs", ALWAYS, "further pairs at the start, by both partners' statuses"),
];
