//! The parameters of a setup whose values are names, as the workbench lists and steps through them.

use super::choices::{BALANCES, BEGINNINGS, FLAGS, LAWS, METHODS, Names, PREFERENCES, name_of};
use super::{Owner, Setup};
use crate::model::PairingLaw;

/// A parameter whose value is a name.
pub struct Choice {
    pub path: String,
    pub owner: Owner,
    /// The path below its owner.
    pub field: &'static str,
    pub meaning: &'static str,
    pub value: &'static str,
    pub options: Vec<&'static str>,
}

impl Setup {
    fn choice<T: PartialEq + Copy>(
        &self,
        owner: Owner,
        [field, meaning]: [&'static str; 2],
        names: Names<T>,
        value: T,
    ) -> Choice {
        Choice {
            path: owner.path(&self.model.layout, field),
            owner,
            field,
            meaning,
            value: name_of(names, value),
            options: names.iter().map(|(name, _)| *name).collect(),
        }
    }

    /// The parameters whose values are names, as they apply to this setup.
    pub fn choices(&self) -> Vec<Choice> {
        const BALANCE: [&str; 2] = [
            "pairing.balance",
            "how the sexes' demands for partners are reconciled",
        ];
        const PREFERENCE: [&str; 2] = [
            "preference",
            "the source of α, the departure from random mixing",
        ];
        const KEEP_PAIRS: [&str; 2] = [
            "concurrency.keep_pairs",
            "whether partnerships are as many as under monogamy",
        ];
        const START: [&str; 2] = ["start", "what has settled before the start"];
        const METHOD: [&str; 2] = ["method", "how the model is advanced through time"];

        let model = &self.model;
        let mut choices = Vec::new();
        for (kind, own) in model.layout.kinds().zip(&model.partnerships) {
            let owner = Owner::Kind(kind);
            choices.push(self.choice(owner, ["pairing", "the pairing law"], LAWS, own.pairing.law));
            if own.pairing.law == PairingLaw::Activity {
                choices.push(self.choice(owner, BALANCE, BALANCES, own.pairing.balance));
            }
            choices.push(self.choice(owner, PREFERENCE, PREFERENCES, own.preference.form));
        }
        for (grids, index) in model.contact_grids.iter().zip(0..) {
            choices.push(self.choice(
                Owner::Contact(index),
                PREFERENCE,
                PREFERENCES,
                grids.preference.form,
            ));
        }
        if model.concurrency.is_on {
            choices.push(self.choice(
                Owner::Whole,
                KEEP_PAIRS,
                FLAGS,
                model.concurrency.keep_pairs,
            ));
        }
        choices.push(self.choice(Owner::Whole, START, BEGINNINGS, self.start.beginning));
        choices.push(self.choice(Owner::Whole, METHOD, METHODS, self.method));
        choices
    }
}
