//! The one table of numeric parameters. Files, `--set`, sweeps, timelines and the workbench all read it.

use std::slice;
use std::sync::LazyLock;

use super::Fallback;
use crate::model::{PairingLaw, Preference};
use crate::scenario::{Axis, Setup, ValueRange, limits};

/// One row of the table. It stands for one [`Parameter`](super::Parameter), or for one in each kind of
/// partnership or each contact. Its functions are given the index of that owner.
pub struct Row {
    pub scope: Scope,
    /// The path within its scope, with a `*` for each axis.
    pub field: &'static str,
    pub axes: &'static [Axis],
    pub range: ValueRange,
    pub unit: &'static str,
    pub meaning: &'static str,
    pub fallback: Fallback,
    /// Whether the setup's pairing law, preference and concurrency setting use it.
    pub applies: fn(&Setup, usize) -> bool,
    pub get: fn(&Setup, usize) -> &[f64],
    pub get_mut: fn(&mut Setup, usize) -> &mut [f64],
}

/// What a row is repeated for.
#[derive(Clone, Copy)]
pub enum Scope {
    Whole,
    EachKind,
    /// Its `Row` and `Column` are the two sides of the contact.
    EachContact,
}

impl Row {
    const fn or_else(self, fallback: Fallback) -> Self {
        Self { fallback, ..self }
    }
}

/// One number or a list of them, as a slice.
trait Numbers {
    fn numbers(&self) -> &[f64];
    fn numbers_mut(&mut self) -> &mut [f64];
}

impl Numbers for f64 {
    fn numbers(&self) -> &[f64] {
        slice::from_ref(self)
    }

    fn numbers_mut(&mut self) -> &mut [f64] {
        slice::from_mut(self)
    }
}

impl Numbers for Vec<f64> {
    fn numbers(&self) -> &[f64] {
        self
    }

    fn numbers_mut(&mut self) -> &mut [f64] {
        self
    }
}

/// Puts the owner's index in place of the `_` in a row's storage.
macro_rules! index {
    (_, $owner:ident) => {
        $owner
    };
}

macro_rules! row {
    ($scope:ident $field:literal [$($axis:ident),*] $($part:ident $([$blank:tt])?).+, $range:ident, $unit:literal, $applies:expr, $meaning:literal) => {
        Row {
            scope: Scope::$scope, field: $field, axes: &[$(Axis::$axis),*], range: ValueRange::$range,
            unit: $unit, meaning: $meaning, fallback: Fallback::None, applies: $applies,
            get: |setup, _owner| setup.$($part $([index!($blank, _owner)])?).+.numbers(),
            get_mut: |setup, _owner| setup.$($part $([index!($blank, _owner)])?).+.numbers_mut(),
        }
    };
}

type Applies = fn(&Setup, usize) -> bool;

const ALWAYS: Applies = |_, _| true;
const NAMED_KINDS: Applies = |setup, _| setup.model.layout.has_named_kinds();
const AFFINITY: Applies =
    |setup, kind| setup.model.partnerships[kind].pairing.law == PairingLaw::Affinity;
const ACTIVITY: Applies =
    |setup, kind| setup.model.partnerships[kind].pairing.law == PairingLaw::Activity;
const MASS_ACTION: Applies =
    |setup, kind| setup.model.partnerships[kind].pairing.law == PairingLaw::MassAction;
const TARGETS: Applies =
    |setup, kind| setup.model.partnerships[kind].pairing.law == PairingLaw::Targets;
const ADDITIVE: Applies =
    |setup, kind| setup.model.partnerships[kind].preference.form == Preference::Additive;
const MULTIPLICATIVE: Applies =
    |setup, kind| setup.model.partnerships[kind].preference.form == Preference::Multiplicative;
const ASSORTATIVE: Applies =
    |setup, kind| setup.model.partnerships[kind].preference.form == Preference::Assortative;
const PREFERRED: Applies =
    |setup, kind| setup.model.partnerships[kind].preference.form == Preference::Preferred;
const ODDS: Applies =
    |setup, kind| setup.model.partnerships[kind].preference.form == Preference::Odds;
const CONCURRENT: Applies =
    |setup, _| setup.model.concurrency.is_asked && !setup.model.layout.has_named_kinds();

/// The model keeps this grid only once it is set, since it is large and most scenarios leave it alone.
const TRANSMISSION_FACTORS: Row = Row {
    get: |setup, _| {
        static ONES: LazyLock<Vec<f64>> =
            LazyLock::new(|| vec![1.0; (2 * limits::GROUPS_PER_SEX).pow(2)]);
        let factors = &setup.model.transmission_factors;
        if factors.is_empty() {
            &ONES[..setup.model.layout.groups.len().pow(2)]
        } else {
            factors
        }
    },
    get_mut: |setup, _| {
        let model = &mut setup.model;
        model
            .transmission_factors
            .resize(model.layout.groups.len().pow(2), 1.0);
        &mut model.transmission_factors
    },
    ..row!(Whole "disease.transmission_factor.*.*" [Group, Group] model.transmission_factors, Weight, "factor", ALWAYS, "scales δ and h within a pair, from the first group to the second")
};

#[rustfmt::skip]
pub static ROWS: &[Row] = &[
    row!(Whole "disease.transmission.*" [Group] model.transmission, Rate, "per T", |setup, _| setup.is_inherited("disease.transmission.*"), "δ: how fast an infected member of the group infects their partner"),
    row!(Whole "disease.at_formation.*" [Group] model.at_formation, Probability, "probability", |setup, _| setup.is_inherited("disease.at_formation.*"), "h: the chance that an infected member infects a new partner at once"),
    row!(Whole "disease.recovery.*" [Group] model.recovery, Rate, "per T", ALWAYS, "γ: how fast an infected person becomes susceptible again"),
    row!(Whole "disease.joint_recovery" [] model.joint_recovery, Rate, "per T", ALWAYS, "extra cures of both of an infected pair; for partner notification, use a transition"),
    row!(Whole "disease.mortality.*" [Group] model.mortality, Rate, "per T", ALWAYS, "the extra removal of infected people"),
    row!(Whole "disease.stages.*.infectiousness" [Stage] model.stage_infectiousness, Weight, "factor", ALWAYS, "scales every way that the stage transmits"),
    row!(Whole "disease.stages.*.progression" [Stage] model.stage_progression, Rate, "per T", ALWAYS, "how fast people move to the next stage"),
    row!(Whole "disease.stages.*.recovery" [Stage] model.stage_recovery, Rate, "per T", ALWAYS, "the stage's own return to susceptible; for an immune stage, waning"),
    row!(Whole "disease.stages.*.mortality" [Stage] model.stage_mortality, Rate, "per T", ALWAYS, "the stage's own extra removal"),
    row!(EachKind "pairing.per_male" [] model.partnerships[_].pairing.per_male, Rate, "per T", AFFINITY, "a: the pairings that each single male adds to the total"),
    row!(EachKind "pairing.per_female" [] model.partnerships[_].pairing.per_female, Rate, "per T", AFFINITY, "b: the pairings that each single female adds to the total"),
    row!(EachKind "pairing.male_scores.*.*" [Row, Column] model.partnerships[_].pairing.male_scores, Weight, "score", AFFINITY, "how much the male group is drawn to the female group"),
    row!(EachKind "pairing.female_scores.*.*" [Column, Row] model.partnerships[_].pairing.female_scores, Weight, "score", AFFINITY, "how much the female group is drawn to the male group"),
    row!(EachKind "pairing.rates.*" [Group] model.partnerships[_].pairing.activity, Rate, "per T", ACTIVITY, "b: how often a single seeks a partner"),
    row!(EachKind "pairing.rates.*.*" [Row, Column] model.partnerships[_].pairing.mass_action, Rate, "per T", MASS_ACTION, "β: how fast any two singles of these groups pair"),
    row!(EachKind "pairing.mean_degree.*" [Group] model.partnerships[_].pairing.mean_degree, Weight, "partners", TARGETS, "the mean number of present partners that Targets is to give"),
    row!(EachKind "pairing.concurrent.*" [Group] model.partnerships[_].pairing.concurrent, Probability, "share", TARGETS, "the people with two partners or more that Targets is to give").or_else(Fallback::Solved),
    row!(EachKind "preference.s.*" [Row] model.partnerships[_].preference.s, Signed, "weight", ADDITIVE, "groups whose centred s and t have one sign prefer each other"),
    row!(EachKind "preference.t.*" [Column] model.partnerships[_].preference.t, Signed, "weight", ADDITIVE, "groups whose centred s and t have one sign prefer each other"),
    row!(EachKind "preference.phi.*.*" [Row, Column] model.partnerships[_].preference.phi, Weight, "weight", MULTIPLICATIVE, "φ: the two groups' preference for each other"),
    row!(EachKind "preference.d" [] model.partnerships[_].preference.d, Weight, "weight", ASSORTATIVE, "φ on the diagonal, with no ceiling of 1; for the usual ε, use Preferred"),
    row!(EachKind "preference.share" [] model.partnerships[_].preference.share, Probability, "share", PREFERRED, "ε: the pairings reserved for like with like; 0 is random mixing"),
    row!(EachKind "preference.ratios.*.*" [Row, Column] model.partnerships[_].preference.ratios, Ratio, "ratio", ODDS, "W: a grid whose odds ratios the pairings keep"),
    row!(EachKind "dissolution.*.*.*" [Status, Row, Column] model.partnerships[_].dissolution, RateOrInfinite, "per T", ALWAYS, "σ: how fast a pair breaks up; inf for contacts of no duration"),
    row!(EachKind "acceptance.*" [Status] model.partnerships[_].acceptance, Probability, "probability", ALWAYS, "the chance that two who meet go on to pair"),
    row!(Whole "visits.*.single" [Visit] model.visits_single, Rate, "per T", ALWAYS, "θ: visits by each single client"),
    row!(Whole "visits.*.paired" [Visit] model.visits_paired, Rate, "per T", ALWAYS, "ζ: visits by each paired client"),
    row!(Whole "visits.*.infection" [Visit] model.visits_infection, Probability, "probability", ALWAYS, "the chance that a visit passes the infection, either way"),
    row!(Whole "groups.*.recruitment" [Group] model.recruitment, Rate, "people per T", ALWAYS, "Λ: new susceptible singles"),
    row!(Whole "groups.*.removal" [Group] model.removal, Rate, "per T", ALWAYS, "μ: how fast each person leaves"),
    row!(Whole "births.*" [Group] model.births, Rate, "per pair per T", |setup, _| setup.is_inherited("births.*"), "λ: new susceptible singles born into the group"),
    row!(Whole "groups.*.susceptible" [Group] start.susceptible, Count, "people", ALWAYS, "susceptible singles at the start"),
    row!(Whole "groups.*.infected" [Group] start.infected, Count, "people", ALWAYS, "infected singles at the start"),
    row!(Whole "groups.*.stages.*" [Group, Stage] start.stages, Count, "people", ALWAYS, "further singles who start in this stage"),
    row!(EachKind "pairs.*.*.*" [Row, Column, Status] start.pairs[_].by_pair_status, Count, "pairs", ALWAYS, "pairs at the start"),
    row!(Whole "time.start" [] start_time, StartTime, "T", ALWAYS, "when the run begins, such as a calendar year"),
    row!(Whole "time.end" [] end, Duration, "T", ALWAYS, "when the run ends"),
    row!(Whole "time.sample_every" [] sample_every, Duration, "T", ALWAYS, "the time between rows of output"),
    row!(Whole "constants.*" [Constant] model.constants, Signed, "any", ALWAYS, "a number for formulas to use"),
    row!(Whole "groups.*.susceptibility" [Group] model.susceptibility, Weight, "factor", ALWAYS, "scales every way that the group is infected"),
    row!(Whole "disease.stages.*.susceptibility" [Stage] model.stage_susceptibility, Weight, "factor", ALWAYS, "the same for an immune stage; above 0, its protection leaks"),
    row!(Whole "disease.passes_on.*" [Stage] model.passes_on, Probability, "share", ALWAYS, "the newly infected who enter the stage; all 0 means the first"),
    row!(Whole "disease.stages.*.passes_on.*" [Stage, Stage] model.stage_passes_on, Probability, "share", ALWAYS, "the same, by the infector's stage"),
    row!(Whole "transitions.*.rate.*" [Transition, Group] model.transition_rates, Rate, "per T", ALWAYS, "how fast it changes a person's status"),
    row!(Whole "transitions.*.partner.*.*" [Transition, Clause, Kind] model.partner_chances, Probability, "probability", ALWAYS, "the chance that a partner is changed at the same moment, by clause and kind if there are several"),
    row!(Whole "transitions.*.look_back" [Transition] model.look_backs, Weight, "T", ALWAYS, "how long after parting a former partner is still reached"),
    row!(Whole "moves.*.rate" [Move] model.move_rates, Rate, "per T", ALWAYS, "how fast each person changes group"),
    row!(Whole "contacts.*.single.*" [Contact, Group] model.contacts_single, Rate, "per T", ALWAYS, "c: contacts that each single seeks"),
    row!(Whole "contacts.*.paired.*" [Contact, Group] model.contacts_paired, Rate, "per T", ALWAYS, "c: contacts that each paired person seeks"),
    row!(Whole "contacts.*.infection.*" [Contact, Group] model.contacts_infection, Probability, "probability", ALWAYS, "the chance that a contact passes the infection, by the infector's group"),
    row!(Whole "births_per_person.*" [Group] model.births_per_person, Rate, "per T", ALWAYS, "new susceptible singles in the group, for each person alive"),
    row!(Whole "concurrency.eagerness.*.*" [Group, Degree] model.partnerships[_].alongside, Weight, "factor", |setup, _| CONCURRENT(setup, 0) && !TARGETS(setup, 0), "how readily someone with a partner takes another, by the number that they have; a single has 1"),
    row!(Whole "concurrency.most.*" [Group] model.partnerships[_].most, Partners, "partners", CONCURRENT, "the most partners at once"),
    row!(EachKind "pairs.*.*.stages.*.*" [Row, Column, Partner, Partner] start.pairs[_].by_stages, Count, "pairs", ALWAYS, "further pairs at the start, by both partners' statuses"),
    row!(EachKind "transmission.*" [Group] model.partnerships[_].transmission, Rate, "per T", NAMED_KINDS, "δ in this kind of partnership; by default the disease's").or_else(Fallback::Inherited("disease.transmission.*")),
    row!(EachKind "at_formation.*" [Group] model.partnerships[_].at_formation, Probability, "probability", NAMED_KINDS, "h in this kind of partnership; by default the disease's").or_else(Fallback::Inherited("disease.at_formation.*")),
    row!(EachKind "births.*" [Group] model.partnerships[_].births, Rate, "per pair per T", NAMED_KINDS, "λ in this kind of partnership; by default `births`").or_else(Fallback::Inherited("births.*")),
    row!(EachKind "becomes.*" [Kind] model.partnerships[_].becomes, Rate, "per T", NAMED_KINDS, "how fast a partnership turns into that kind"),
    row!(EachKind "alongside.*.*.*" [Kind, Group, Degree] model.partnerships[_].alongside, Weight, "factor", NAMED_KINDS, "how readily someone with so many partners of that kind takes one of this; a single has 1"),
    row!(EachKind "most.*" [Group] model.partnerships[_].most, Partners, "partners", NAMED_KINDS, "the most partners of this kind at once; by default inf"),
    row!(Whole "disease.stages.*.shape" [Stage] model.stage_shape, Shape, "factor", ALWAYS, "the shape of the gamma time that the stage lasts; 1 is exponential"),
    TRANSMISSION_FACTORS,
    row!(Whole "disease.outside.*" [Group] model.outside, Rate, "per T", ALWAYS, "how fast a susceptible is infected by someone outside the population"),
    row!(Whole "groups.*.arrivals.*" [Group, Entered] model.arrivals, Probability, "share", ALWAYS, "those who join the group who are in the stage already"),
    row!(EachContact "acts.*.*" [Row, Column] model.contact_grids[_].acts, Weight, "acts", ALWAYS, "the acts in one contact; `infection` is then the chance for each act"),
    row!(EachContact "preference.s.*" [Row] model.contact_grids[_].preference.s, Signed, "weight", |setup, contact| setup.model.contact_grids[contact].preference.form == Preference::Additive, "as for pairing, between the two sides of the contact"),
    row!(EachContact "preference.t.*" [Column] model.contact_grids[_].preference.t, Signed, "weight", |setup, contact| setup.model.contact_grids[contact].preference.form == Preference::Additive, "as for pairing, between the two sides of the contact"),
    row!(EachContact "preference.phi.*.*" [Row, Column] model.contact_grids[_].preference.phi, Weight, "weight", |setup, contact| setup.model.contact_grids[contact].preference.form == Preference::Multiplicative, "as for pairing, between the two sides of the contact"),
    row!(EachContact "preference.d" [] model.contact_grids[_].preference.d, Weight, "weight", |setup, contact| setup.model.contact_grids[contact].preference.form == Preference::Assortative, "as for pairing, between the two sides of the contact"),
    row!(EachContact "preference.share" [] model.contact_grids[_].preference.share, Probability, "share", |setup, contact| setup.model.contact_grids[contact].preference.form == Preference::Preferred, "as for pairing, between the two sides of the contact"),
    row!(EachContact "preference.ratios.*.*" [Row, Column] model.contact_grids[_].preference.ratios, Ratio, "ratio", |setup, contact| setup.model.contact_grids[contact].preference.form == Preference::Odds, "as for pairing, between the two sides of the contact"),
];
