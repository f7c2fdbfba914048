//! The settings whose values are names, and how each name is spelt in a file.

use crate::model::{Balance, PairingLaw, PartnerCondition, Preference, Sex};

/// How a model is advanced through time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Exact,
    Leap,
    MeanField,
}

impl Method {
    /// The name on the command line and on screen.
    pub fn label(self) -> &'static str {
        ["exact", "leap", "mean-field"][self as usize]
    }
}

/// What is made of the people whom a scenario lists, before the run begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StartMode {
    #[default]
    Listed,
    /// Pairing has settled, and statuses have nothing to do with who is paired.
    Paired,
    /// The mean field's endemic equilibrium.
    Endemic,
}

/// The variants of an enum by their names in a file.
pub type Names<T> = &'static [(&'static str, T)];

pub const SEXES: Names<Sex> = &[
    ("Male", Sex::Male),
    ("Female", Sex::Female),
    ("M", Sex::Male),
    ("F", Sex::Female),
];
pub const FLAGS: Names<bool> = &[("true", true), ("false", false)];
pub const BEGINNINGS: Names<StartMode> = &[
    ("Listed", StartMode::Listed),
    ("Paired", StartMode::Paired),
    ("Endemic", StartMode::Endemic),
];
pub const METHODS: Names<Method> = &[
    ("Exact", Method::Exact),
    ("Leap", Method::Leap),
    ("MeanField", Method::MeanField),
];
pub const LAWS: Names<PairingLaw> = &[
    ("Affinity", PairingLaw::Affinity),
    ("Activity", PairingLaw::Activity),
    ("MassAction", PairingLaw::MassAction),
    ("Targets", PairingLaw::Targets),
    ("None", PairingLaw::None),
];
pub const CONDITIONS: Names<PartnerCondition> = &[
    ("Single", PartnerCondition::Single),
    ("Paired", PartnerCondition::Paired),
];
pub const BALANCES: Names<Balance> = &[
    ("Harmonic", Balance::Harmonic),
    ("Geometric", Balance::Geometric),
    ("Minimum", Balance::Minimum),
    ("Male", Balance::Male),
    ("Female", Balance::Female),
];
pub const PREFERENCES: Names<Preference> = &[
    ("Random", Preference::Random),
    ("Additive", Preference::Additive),
    ("Multiplicative", Preference::Multiplicative),
    ("Assortative", Preference::Assortative),
    ("Preferred", Preference::Preferred),
    ("Odds", Preference::Odds),
];

pub fn name_of<T: PartialEq + Copy>(names: Names<T>, value: T) -> &'static str {
    names
        .iter()
        .find(|(_, named)| *named == value)
        .map_or("", |(name, _)| name)
}
