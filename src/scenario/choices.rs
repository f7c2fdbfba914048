//! The settings whose values are names, and how each name is spelt in a file.

use super::Setup;
use crate::model::{Balance, PairingLaw, Preference, Sex};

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

/// What is made of the people whom a scenario lists, before time 0.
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
    ("None", PairingLaw::None),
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

/// A parameter whose value is a name.
pub struct Choice {
    pub path: &'static str,
    pub meaning: &'static str,
    pub value: &'static str,
    pub options: Vec<&'static str>,
}

impl Choice {
    fn new<T: PartialEq + Copy>(
        path: &'static str,
        meaning: &'static str,
        names: Names<T>,
        value: T,
    ) -> Self {
        Self {
            path,
            meaning,
            value: name_of(names, value),
            options: names.iter().map(|(name, _)| *name).collect(),
        }
    }
}

impl Setup {
    /// The parameters whose values are names, as they apply to this setup.
    pub fn choices(&self) -> Vec<Choice> {
        let model = &self.model;
        let mut choices = vec![Choice::new(
            "pairing",
            "the pairing law",
            LAWS,
            model.sole_kind().pairing.law,
        )];
        if model.sole_kind().pairing.law == PairingLaw::Activity {
            let meaning = "how the sexes' demands for partners are reconciled";
            choices.push(Choice::new(
                "pairing.balance",
                meaning,
                BALANCES,
                model.sole_kind().pairing.balance,
            ));
        }
        let meaning = "the source of α, the departure from random mixing";
        choices.push(Choice::new(
            "preference",
            meaning,
            PREFERENCES,
            model.sole_kind().preference.form,
        ));
        if model.concurrency.is_on {
            let meaning = "whether partnerships are as many as under monogamy";
            choices.push(Choice::new(
                "concurrency.keep_pairs",
                meaning,
                FLAGS,
                model.concurrency.keep_pairs,
            ));
        }
        let meaning = "what has settled before time 0";
        choices.push(Choice::new(
            "start",
            meaning,
            BEGINNINGS,
            self.start.beginning,
        ));
        choices.push(Choice::new(
            "method",
            "how the model is advanced through time",
            METHODS,
            self.method,
        ));
        choices
    }
}
