//! The numbers and choices that set the rates.

use std::sync::Arc;

use super::{Layout, Person, Status};

/// Where the total pairing rate and the random-mixing shares come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Law {
    #[default]
    None,
    Affinity,
    Activity,
    MassAction,
}

/// How Activity pairing reconciles the two sexes' demand for partners.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Balance {
    #[default]
    Harmonic,
    Geometric,
    Minimum,
    Male,
    Female,
}

/// Where the departure from random mixing, α, comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Preference {
    #[default]
    Random,
    Additive,
    Multiplicative,
    Assortative,
}

/// A model's parameters. Lists run over groups, stages or visits; grids are stored row by row.
/// The symbols are those of `docs/model.md`.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub layout: Arc<Layout>,
    /// Λ
    pub recruitment: Vec<f64>,
    /// μ
    pub removal: Vec<f64>,
    /// λ, per pair, by the newborn's group.
    pub births: Vec<f64>,
    pub pairing: PairingParameters,
    pub preference: PreferenceParameters,
    /// σ: a grid for each pair status.
    pub dissolution: Vec<f64>,
    /// By pair status.
    pub acceptance: Vec<f64>,
    /// δ, by the infected partner's group.
    pub transmission: Vec<f64>,
    /// h, by the infected partner's group.
    pub at_formation: Vec<f64>,
    /// γ
    pub recovery: Vec<f64>,
    /// `γ_FM`
    pub joint_recovery: f64,
    pub mortality: Vec<f64>,
    pub stage_infectiousness: Vec<f64>,
    pub stage_progression: Vec<f64>,
    pub stage_recovery: Vec<f64>,
    pub stage_mortality: Vec<f64>,
    /// θ
    pub visits_single: Vec<f64>,
    /// ζ
    pub visits_paired: Vec<f64>,
    pub visits_infection: Vec<f64>,
}

/// The parameters of every pairing law; only those of `law` are in use.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PairingParameters {
    pub law: Law,
    /// a
    pub per_male: f64,
    /// b
    pub per_female: f64,
    /// φᵐ, a row for each male group.
    pub male_scores: Vec<f64>,
    /// φᶠ, a row for each female group.
    pub female_scores: Vec<f64>,
    /// b
    pub activity: Vec<f64>,
    pub balance: Balance,
    /// β
    pub mass_action: Vec<f64>,
}

/// The parameters of every preference; only those of `kind` are in use.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PreferenceParameters {
    pub kind: Preference,
    pub s: Vec<f64>,
    pub t: Vec<f64>,
    pub phi: Vec<f64>,
    pub d: f64,
}

impl Model {
    /// A model in which nothing happens.
    pub fn new(layout: Layout) -> Self {
        let by_group = || vec![0.0; layout.groups.len()];
        let by_stage = || vec![0.0; layout.stages.len()];
        let by_visit = || vec![0.0; layout.visits.len()];
        let mut model = Self {
            recruitment: by_group(),
            removal: by_group(),
            births: by_group(),
            pairing: PairingParameters::default(),
            preference: PreferenceParameters::default(),
            dissolution: vec![0.0; 4 * layout.couples()],
            acceptance: vec![1.0; 4],
            transmission: by_group(),
            at_formation: by_group(),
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
            visits_single: by_visit(),
            visits_paired: by_visit(),
            visits_infection: by_visit(),
            layout: Arc::new(layout),
        };
        model.set_law(Law::None);
        model.set_preference(Preference::Random);
        model
    }

    /// Switches to `law`, with its parameters at 0.
    pub fn set_law(&mut self, law: Law) {
        let grid = || vec![0.0; self.layout.couples()];
        self.pairing = PairingParameters {
            law,
            male_scores: grid(),
            female_scores: grid(),
            activity: vec![0.0; self.layout.groups.len()],
            mass_action: grid(),
            ..PairingParameters::default()
        };
    }

    /// Switches to `kind`, with its parameters at 0.
    pub fn set_preference(&mut self, kind: Preference) {
        let s = vec![0.0; self.layout.rows().len()];
        let t = vec![0.0; self.layout.columns().len()];
        self.preference = PreferenceParameters {
            kind,
            s,
            t,
            phi: vec![0.0; self.layout.couples()],
            d: 0.0,
        };
    }

    /// σ of a pair, the row partner first.
    pub fn dissolution_of(&self, first: Person, second: Person) -> f64 {
        let grid = self.layout.pair_status(first, second) as usize * self.layout.couples();
        self.dissolution[grid + self.layout.couple(first.group, second.group)]
    }

    /// The factor on every way that someone in `status` transmits.
    pub fn infectiousness(&self, status: Status) -> f64 {
        status.stage().map_or(0.0, |stage| {
            self.stage_infectiousness.get(stage).copied().unwrap_or(1.0)
        })
    }

    /// The rate of becoming susceptible again, by recovery or waning.
    pub fn recovery_of(&self, person: Person) -> f64 {
        self.disease_rate(person, &self.recovery, &self.stage_recovery)
    }

    /// The rate of leaving the population, for any reason.
    pub fn removal_of(&self, person: Person) -> f64 {
        self.removal[person.group.index()]
            + self.disease_rate(person, &self.mortality, &self.stage_mortality)
    }

    pub fn progression_of(&self, person: Person) -> f64 {
        of_stage(&self.stage_progression, person)
    }

    fn disease_rate(&self, person: Person, by_group: &[f64], by_stage: &[f64]) -> f64 {
        let shared = if self.layout.is_infected(person.status) {
            by_group[person.group.index()]
        } else {
            0.0
        };
        shared + of_stage(by_stage, person)
    }
}

fn of_stage(values: &[f64], person: Person) -> f64 {
    person
        .status
        .stage()
        .and_then(|stage| values.get(stage))
        .copied()
        .unwrap_or(0.0)
}
