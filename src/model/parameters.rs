//! The numbers and choices that set the rates.

use std::sync::Arc;

use super::partnership::{PairingParameters, PreferenceParameters};
use super::{Contact, KindId, Layout, Number, PairingLaw, PartnershipKind, Preference, Varying};

/// A model's parameters. Lists run over groups, stages or visits; grids are stored row by row.
/// The symbols are those of `docs/model.md`.
#[derive(Clone, Debug, PartialEq)]
pub struct Model<N = f64> {
    pub layout: Arc<Layout>,
    /// The numbers that formulas may use.
    pub constants: Vec<N>,
    /// `None` unless some of the numbers vary with time.
    pub varying: Option<Varying>,
    /// Λ, by group: new susceptible singles in each unit of time.
    pub recruitment: Vec<N>,
    /// μ, by group: how fast each person leaves the population.
    pub removal: Vec<N>,
    /// The `births` of every kind of partnership that has none of its own. The next two are the same for
    /// `transmission` and `at_formation`. Rules read only each kind's copy.
    pub births: Vec<N>,
    pub transmission: Vec<N>,
    pub at_formation: Vec<N>,
    /// By the infector's group and then the partner's: a factor on transmission within a pair. Empty if all are 1.
    pub transmission_factors: Vec<N>,
    /// By the newborn's group: births for each person alive.
    pub births_per_person: Vec<N>,
    /// The kinds of partnership, by [`KindId`].
    pub partnerships: Vec<PartnershipKind<N>>,
    /// γ, by group: how fast an infected person becomes susceptible again.
    pub recovery: Vec<N>,
    /// How fast both partners of an infected pair are cured together.
    pub joint_recovery: N,
    pub mortality: Vec<N>,
    pub stage_infectiousness: Vec<N>,
    pub stage_progression: Vec<N>,
    pub stage_recovery: Vec<N>,
    pub stage_mortality: Vec<N>,
    /// The shape of the gamma time that each stage lasts; 1 for an exponential time.
    pub stage_shape: Vec<f64>,
    pub susceptibility: Vec<N>,
    /// By group: how fast a susceptible member is infected from outside the population.
    pub outside: Vec<N>,
    /// By group and then stage: the share of those who join the group who are in that stage.
    pub arrivals: Vec<N>,
    pub stage_susceptibility: Vec<N>,
    /// The shares of the newly infected who enter each stage; all 0 for the first stage alone.
    pub passes_on: Vec<N>,
    /// As `passes_on`, with a row for each stage of the infector. A row of all 0 means that
    /// `passes_on` applies.
    pub stage_passes_on: Vec<N>,
    /// By named transition and then group: how fast it happens to each eligible person.
    pub transition_rates: Vec<N>,
    /// By named transition, partner clause and kind of partnership: the chance that the clause acts.
    pub partner_chances: Vec<N>,
    /// By named transition: how long a former partner stays within reach of that clause.
    pub look_backs: Vec<f64>,
    pub concurrency: Concurrency,
    pub move_rates: Vec<N>,
    /// c, by contact and then group: the contacts that each single seeks. `contacts_paired` is the
    /// same for someone with a partner.
    pub contacts_single: Vec<N>,
    pub contacts_paired: Vec<N>,
    /// By contact and then the infector's group: the chance that one contact infects.
    pub contacts_infection: Vec<N>,
    pub contact_grids: Vec<ContactGrids<N>>,
    /// θ, by visit: how often each single client makes it.
    pub visits_single: Vec<N>,
    /// ζ, by visit: how often each paired client makes it.
    pub visits_paired: Vec<N>,
    pub visits_infection: Vec<N>,
    /// Whether the rules by which people enter, leave or change group are switched off. No scenario sets
    /// this; the threshold does, for a population that has no equilibrium.
    pub has_fixed_groups: bool,
}

/// The parameters of one contact that depend on the groups of both parties.
#[derive(Clone, Debug, PartialEq)]
pub struct ContactGrids<N = f64> {
    pub preference: PreferenceParameters,
    /// The acts in one contact, each of which may pass the infection.
    pub acts: Vec<N>,
}

impl ContactGrids {
    /// Random mixing, and one act.
    pub fn new(contact: &Contact) -> Self {
        let [rows, columns] = contact.shape();
        Self {
            preference: PreferenceParameters::new([rows, columns], Preference::Random),
            acts: vec![1.0; rows * columns],
        }
    }
}

impl<N: Number> ContactGrids<N> {
    /// Whether the grids are the same for every two groups.
    pub fn is_uniform(&self) -> bool {
        self.preference.form == Preference::Random
            && self.acts.iter().all(|acts| acts.is_same(self.acts[0]))
    }
}

/// Whether a model runs person by person. Each kind of partnership says who may have several partners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Concurrency {
    /// Whether it does: because it was asked for, or because partnerships may overlap at the start. No edit can
    /// change this.
    pub is_on: bool,
    /// Whether the scenario has the field `concurrency`.
    pub is_asked: bool,
    /// Whether the pairing law sees as many singles as it would under monogamy.
    pub keep_pairs: bool,
}

impl Concurrency {
    pub fn off(layout: &Layout) -> Self {
        Self {
            is_on: false,
            is_asked: false,
            keep_pairs: !layout.has_named_kinds(),
        }
    }
}

impl<N> Model<N> {
    pub fn kind(&self, kind: KindId) -> &PartnershipKind<N> {
        &self.partnerships[kind.index()]
    }
}

impl Model {
    /// A model in which nothing happens.
    pub fn new(layout: Layout) -> Self {
        let by_group = || vec![0.0; layout.groups.len()];
        let by_stage = || vec![0.0; layout.stages.len()];
        let by_visit = || vec![0.0; layout.visits.len()];
        let by_contact = || vec![0.0; layout.contacts.len() * layout.groups.len()];
        let transitions = layout.named_transitions().len();
        Self {
            births_per_person: by_group(),
            susceptibility: vec![1.0; layout.groups.len()],
            stage_susceptibility: by_stage(),
            outside: by_group(),
            constants: vec![0.0; layout.constants.len()],
            varying: None,
            transmission_factors: Vec::new(),
            arrivals: vec![0.0; layout.groups.len() * (layout.status_count() - 1)],
            passes_on: by_stage(),
            stage_passes_on: vec![0.0; layout.stages.len().pow(2)],
            transition_rates: vec![0.0; transitions * layout.groups.len()],
            partner_chances: vec![0.0; transitions * layout.clause_count() * layout.kind_count()],
            look_backs: vec![0.0; transitions],
            concurrency: Concurrency::off(&layout),
            move_rates: vec![0.0; layout.moves.len()],
            contacts_single: by_contact(),
            contacts_paired: by_contact(),
            contacts_infection: by_contact(),
            contact_grids: layout.contacts.iter().map(ContactGrids::new).collect(),
            recruitment: by_group(),
            removal: by_group(),
            births: by_group(),
            transmission: by_group(),
            at_formation: by_group(),
            partnerships: layout
                .kinds()
                .map(|_| PartnershipKind::new(&layout))
                .collect(),
            recovery: by_group(),
            joint_recovery: 0.0,
            mortality: by_group(),
            stage_infectiousness: layout
                .stages
                .iter()
                .map(|stage| f64::from(!stage.immune))
                .collect(),
            stage_progression: by_stage(),
            stage_recovery: by_stage(),
            stage_mortality: by_stage(),
            stage_shape: vec![1.0; layout.stages.len()],
            visits_single: by_visit(),
            visits_paired: by_visit(),
            visits_infection: by_visit(),
            has_fixed_groups: false,
            layout: Arc::new(layout),
        }
    }

    pub fn kind_mut(&mut self, kind: KindId) -> &mut PartnershipKind {
        &mut self.partnerships[kind.index()]
    }

    /// Whether any kind of partnership has a pairing law.
    pub fn has_pairing(&self) -> bool {
        self.partnerships
            .iter()
            .any(|kind| kind.pairing.law != PairingLaw::None)
    }

    /// The model in which no infection comes from outside, and whoever would arrive with it is susceptible.
    pub fn without_outside(&self) -> Self {
        let mut closed = self.clone();
        closed.outside.fill(0.0);
        for (share, stage) in closed
            .arrivals
            .iter_mut()
            .zip(self.layout.statuses().skip(1).cycle())
        {
            if self.layout.carries(stage) {
                *share = 0.0;
            }
        }
        closed
    }

    /// Switches a kind of partnership to `law`, with the law's parameters at 0.
    pub fn set_law(&mut self, kind: KindId, law: PairingLaw) {
        self.partnerships[kind.index()].pairing = PairingParameters::new(&self.layout, law);
    }

    /// Switches a kind of partnership to `form`, with the form's parameters at those of random mixing.
    pub fn set_preference(&mut self, kind: KindId, form: Preference) {
        self.partnerships[kind.index()].preference =
            PreferenceParameters::new(self.layout.grid_shape(), form);
    }
}
