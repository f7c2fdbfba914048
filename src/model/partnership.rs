//! One kind of partnership: how it forms, who prefers whom, how it ends, and what it transmits.
//!
//! The one-letter symbols are those of `docs/model.md`. Grids are stored row by row.

use super::{Balance, LISTED_DEGREES, Layout};

/// The parameters of one kind of partnership.
#[derive(Clone, Debug, PartialEq)]
pub struct PartnershipKind<N = f64> {
    pub pairing: PairingParameters,
    pub preference: PreferenceParameters,
    /// σ, the rate of breaking up: a grid for each pair status, one after another.
    pub dissolution: Vec<N>,
    /// By pair status: the chance that two who meet go on to pair.
    pub acceptance: Vec<N>,
    /// δ, the rate of infecting a partner, by the infected partner's group.
    pub transmission: Vec<N>,
    /// h, the chance of infecting a new partner at once, by the infected partner's group.
    pub at_formation: Vec<N>,
    /// λ, by the newborn's group: births for each partnership.
    pub births: Vec<N>,
    /// By kind: how fast a partnership of this kind turns into one of that.
    pub becomes: Vec<N>,
    /// The factors on the weight for this kind: by the kind that is held, the group, and the number held.
    pub alongside: Vec<f64>,
    /// By group: the most partners of this kind at once.
    pub most: Vec<f64>,
}

/// Where the total pairing rate and the random-mixing shares come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PairingLaw {
    #[default]
    None,
    Affinity,
    Activity,
    MassAction,
    /// Activity, at the rates that give a mean degree and a share of people with several partners.
    Targets,
}

impl PairingLaw {
    /// Whether it draws partners by each group's [`PairingParameters::activity`].
    pub fn is_by_activity(self) -> bool {
        matches!(self, Self::Activity | Self::Targets)
    }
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

/// The parameters of every pairing law; only those of `law` are in use.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PairingParameters {
    pub law: PairingLaw,
    /// Under Affinity: a, the pairings that each single male adds to the total rate.
    pub per_male: f64,
    /// Under Affinity: b, the same for each single female.
    pub per_female: f64,
    /// Under Affinity: φᵐ, how much each male group (a row) is drawn to each female group.
    pub male_scores: Vec<f64>,
    /// Under Affinity: φᶠ, how much each female group (a row) is drawn to each male group.
    pub female_scores: Vec<f64>,
    /// Under Activity: b, by group, how often a single seeks a partner.
    pub activity: Vec<f64>,
    pub balance: Balance,
    /// Under mass action: β, by couple of groups, how fast any two singles pair.
    pub mass_action: Vec<f64>,
    /// Under Targets, by group: the mean degree, and the share with two partners or more.
    pub mean_degree: Vec<f64>,
    pub concurrent: Vec<f64>,
}

/// The parameters of every preference; only those of `form` are in use.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PreferenceParameters {
    pub form: Preference,
    pub s: Vec<f64>,
    pub t: Vec<f64>,
    pub phi: Vec<f64>,
    pub d: f64,
    /// Under `Preferred`: ε, the share of pairings reserved for like with like.
    pub share: f64,
    /// Under `Odds`: W, the grid whose odds ratios the pairings keep.
    pub ratios: Vec<f64>,
    /// Under `Preferred` and `Assortative`: the column that is like each row, if any. Empty if the nth is like the nth.
    pub alike: Vec<Option<usize>>,
}

impl PartnershipKind {
    /// A kind that never forms.
    pub fn new(layout: &Layout) -> Self {
        Self {
            pairing: PairingParameters::new(layout, PairingLaw::None),
            preference: PreferenceParameters::new(layout.grid_shape(), Preference::Random),
            dissolution: vec![0.0; 4 * layout.couples()],
            acceptance: vec![1.0; 4],
            transmission: vec![0.0; layout.groups.len()],
            at_formation: vec![0.0; layout.groups.len()],
            births: vec![0.0; layout.groups.len()],
            becomes: vec![0.0; layout.kind_count()],
            alongside: vec![0.0; layout.kind_count() * layout.groups.len() * LISTED_DEGREES],
            most: vec![
                if layout.has_named_kinds() {
                    f64::INFINITY
                } else {
                    5.0
                };
                layout.groups.len()
            ],
        }
    }
}

impl PairingParameters {
    /// The parameters of `law`, all at 0.
    pub fn new(layout: &Layout, law: PairingLaw) -> Self {
        let grid = || vec![0.0; layout.couples()];
        Self {
            law,
            male_scores: grid(),
            female_scores: grid(),
            activity: vec![0.0; layout.groups.len()],
            mass_action: grid(),
            mean_degree: vec![0.0; layout.groups.len()],
            concurrent: vec![0.0; layout.groups.len()],
            ..Self::default()
        }
    }
}

impl PreferenceParameters {
    /// The parameters of `form`, at the values that give random mixing.
    pub fn new([rows, columns]: [usize; 2], form: Preference) -> Self {
        let ratios = if form == Preference::Odds {
            rows * columns
        } else {
            0
        };
        Self {
            form,
            s: vec![0.0; rows],
            t: vec![0.0; columns],
            phi: vec![0.0; rows * columns],
            d: 0.0,
            share: 0.0,
            ratios: vec![1.0; ratios],
            alike: Vec::new(),
        }
    }

    /// Whether it favours pairs of groups that are alike.
    pub fn matches_like_with_like(&self) -> bool {
        matches!(self.form, Preference::Preferred | Preference::Assortative)
    }

    /// The column that is like `row`, among so many `columns`.
    pub fn column_like(&self, row: usize, columns: usize) -> Option<usize> {
        self.alike
            .get(row)
            .copied()
            .unwrap_or((row < columns).then_some(row))
    }
}
