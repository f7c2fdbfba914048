//! The numbers and choices that set the rates.

use std::sync::Arc;

use super::Layout;

/// Where the total pairing rate and the random-mixing shares come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PairingLaw {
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
    Preferred,
    Odds,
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
    /// For each person alive, by the newborn's group.
    pub births_per_person: Vec<f64>,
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
    pub susceptibility: Vec<f64>,
    pub stage_susceptibility: Vec<f64>,
    /// The shares of the newly infected who enter each stage; all 0 for the first stage alone.
    pub passes_on: Vec<f64>,
    /// The same, with a row for each infector's stage; a row of 0 stands for `passes_on`.
    pub stage_passes_on: Vec<f64>,
    /// By named transition, then group.
    pub transition_rates: Vec<f64>,
    /// By named transition: the chance that its partner clause acts.
    pub partner_chances: Vec<f64>,
    /// By named transition: how long a former partner stays within reach of that clause.
    pub look_backs: Vec<f64>,
    pub concurrency: Concurrency,
    pub move_rates: Vec<f64>,
    /// c, by contact and then group.
    pub contacts_single: Vec<f64>,
    pub contacts_paired: Vec<f64>,
    /// By contact, and then the infector's group.
    pub contacts_infection: Vec<f64>,
    /// θ
    pub visits_single: Vec<f64>,
    /// ζ
    pub visits_paired: Vec<f64>,
    pub visits_infection: Vec<f64>,
}

/// Whether people may have several partners at once. The lists are by group.
#[derive(Clone, Debug, PartialEq)]
pub struct Concurrency {
    /// If so, the model runs person by person. No edit changes it.
    pub is_on: bool,
    pub eagerness: Vec<f64>,
    pub most: Vec<f64>,
    /// Whether the pairing law sees as many singles as it would under monogamy.
    pub keep_pairs: bool,
}

impl Concurrency {
    pub fn off(groups: usize) -> Self {
        Self {
            is_on: false,
            eagerness: vec![0.0; groups],
            most: vec![5.0; groups],
            keep_pairs: true,
        }
    }
}

/// The parameters of every pairing law; only those of `law` are in use.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PairingParameters {
    pub law: PairingLaw,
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

/// The parameters of every preference; only those of `form` are in use.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PreferenceParameters {
    pub form: Preference,
    pub s: Vec<f64>,
    pub t: Vec<f64>,
    pub phi: Vec<f64>,
    pub d: f64,
    /// ε, of `Preferred`.
    pub share: f64,
    /// W, of `Odds`.
    pub ratios: Vec<f64>,
}

impl Model {
    /// A model in which nothing happens.
    pub fn new(layout: Layout) -> Self {
        let by_group = || vec![0.0; layout.groups.len()];
        let by_stage = || vec![0.0; layout.stages.len()];
        let by_visit = || vec![0.0; layout.visits.len()];
        let by_contact = || vec![0.0; layout.contacts.len() * layout.groups.len()];
        let transitions = layout.named_transitions().len();
        let mut model = Self {
            births_per_person: by_group(),
            susceptibility: vec![1.0; layout.groups.len()],
            stage_susceptibility: by_stage(),
            passes_on: by_stage(),
            stage_passes_on: vec![0.0; layout.stages.len().pow(2)],
            transition_rates: vec![0.0; transitions * layout.groups.len()],
            partner_chances: vec![0.0; transitions],
            look_backs: vec![0.0; transitions],
            concurrency: Concurrency::off(layout.groups.len()),
            move_rates: vec![0.0; layout.moves.len()],
            contacts_single: by_contact(),
            contacts_paired: by_contact(),
            contacts_infection: by_contact(),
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
        model.set_law(PairingLaw::None);
        model.set_preference(Preference::Random);
        model
    }

    /// The model in which pairs form and end as those of the uninfected do, and nothing else happens.
    pub fn pairing_alone(&self) -> Self {
        let layout = &self.layout;
        let mut uninfected = Vec::new();
        for row in 0..layout.rows().len() {
            for column in 0..layout.columns().len() {
                uninfected.push(
                    self.uninfected_ending(layout.row_group(row), layout.column_group(column)),
                );
            }
        }
        Self {
            pairing: self.pairing.clone(),
            preference: self.preference.clone(),
            concurrency: self.concurrency.clone(),
            dissolution: uninfected.repeat(4),
            acceptance: vec![self.acceptance[0]; 4],
            ..Self::new(Layout::clone(&self.layout))
        }
    }

    /// Switches to `law`, with its parameters at 0.
    pub fn set_law(&mut self, law: PairingLaw) {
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

    /// Switches to `form`, with its parameters at those of random mixing.
    pub fn set_preference(&mut self, form: Preference) {
        let layout = &self.layout;
        let ratios = if form == Preference::Odds {
            layout.couples()
        } else {
            0
        };
        self.preference = PreferenceParameters {
            form,
            s: vec![0.0; layout.rows().len()],
            t: vec![0.0; layout.columns().len()],
            phi: vec![0.0; layout.couples()],
            d: 0.0,
            share: 0.0,
            ratios: vec![1.0; ratios],
        };
    }
}
