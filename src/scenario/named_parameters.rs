//! The parameters of a setup whose values are names, as the workbench lists and steps through them.

use super::Setup;
use super::choices::{BALANCES, BEGINNINGS, FLAGS, LAWS, METHODS, Names, PREFERENCES, name_of};
use crate::model::PairingLaw;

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
        let meaning = "what has settled before the start";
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
