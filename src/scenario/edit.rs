//! What a timeline entry does to a run, once its paths and formulas have been resolved.
//!
//! An edit holds what differs between the setups before and after its entry. Making it cannot fail,
//! and needs no path to be looked up.

use std::ops::Range;
use std::sync::Arc;

use super::formulas::Formulas;
use super::{Owner, Parameter, Setup};
use crate::model::{Balance, Campaign, GroupId, PairingLaw, Preference, Varying};

/// One timeline entry, resolved into plain changes to a setup and to the people in a run.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub at: f64,
    choices: NamedSettings,
    fills: Vec<ValueFill>,
    /// The formulas in force after the edit.
    formulas: Arc<Formulas>,
    pub(super) varying: Option<Varying>,
    /// The people to infect. This is done after the settings, and before the campaigns.
    pub infect: Vec<Seeding>,
    pub campaigns: Vec<Campaign>,
}

/// An edit's order to infect up to so many susceptible members of a group.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seeding {
    pub group: GroupId,
    pub people: f64,
}

/// The settings that are not numbers.
#[derive(Clone, Debug, PartialEq)]
struct NamedSettings {
    kinds: Vec<KindSettings>,
    /// Each form and its `alike`, in the order of [`Owner::all`].
    preferences: Vec<(Preference, Vec<Option<usize>>)>,
    keep_pairs: bool,
}

/// The same, for one kind of partnership.
#[derive(Clone, Debug, PartialEq)]
struct KindSettings {
    law: PairingLaw,
    balance: Balance,
}

/// A stretch of neighbouring values of one parameter, which all become `value`.
#[derive(Clone, Debug, PartialEq)]
struct ValueFill {
    parameter: &'static Parameter,
    indices: Range<usize>,
    value: f64,
}

impl NamedSettings {
    fn of(setup: &Setup) -> Self {
        let model = &setup.model;
        let kinds = model.partnerships.iter().map(|kind| KindSettings {
            law: kind.pairing.law,
            balance: kind.pairing.balance,
        });
        let preferences = Owner::all(&model.layout)
            .map(|owner| setup.preference(owner))
            .map(|it| (it.form, it.alike.clone()));
        Self {
            kinds: kinds.collect(),
            preferences: preferences.collect(),
            keep_pairs: model.concurrency.keep_pairs,
        }
    }

    fn make(&self, setup: &mut Setup) {
        for (owner, (form, alike)) in Owner::all(&setup.model.layout).zip(&self.preferences) {
            if setup.preference(owner).form != *form {
                setup.set_preference(owner, *form);
            }
            setup.preference_mut(owner).alike.clone_from(alike);
        }
        let model = &mut setup.model;
        for (kind, settings) in model.layout.kinds().zip(&self.kinds) {
            if model.kind(kind).pairing.law != settings.law {
                model.set_law(kind, settings.law);
            }
            model.kind_mut(kind).pairing.balance = settings.balance;
        }
        model.concurrency.keep_pairs = self.keep_pairs;
    }
}

impl Edit {
    /// The edit that turns `before` into `after`, and does nothing to people.
    pub(super) fn between(at: f64, mut before: Setup, after: &Setup) -> Self {
        let choices = NamedSettings::of(after);
        choices.make(&mut before);
        let mut fills: Vec<ValueFill> = Vec::new();
        for parameter in Parameter::all(&after.model.layout) {
            let values = parameter
                .values(&before)
                .iter()
                .zip(parameter.values(after));
            for (index, (_, &value)) in values.enumerate().filter(|(_, (old, new))| old != new) {
                match fills.last_mut() {
                    Some(last)
                        if last.parameter == parameter
                            && last.indices.end == index
                            && last.value == value =>
                    {
                        last.indices.end += 1;
                    }
                    _ => fills.push(ValueFill {
                        parameter,
                        indices: index..index + 1,
                        value,
                    }),
                }
            }
        }
        Self {
            at,
            choices,
            fills,
            formulas: after.formulas.clone(),
            varying: after.model.varying.clone(),
            infect: Vec::new(),
            campaigns: Vec::new(),
        }
    }

    /// Makes its settings, on the setup that the edits before it leave.
    pub fn apply(&self, setup: &mut Setup) {
        self.choices.make(setup);
        for fill in &self.fills {
            fill.parameter.values_mut(setup)[fill.indices.clone()].fill(fill.value);
        }
        setup.formulas = self.formulas.clone();
        setup.model.varying.clone_from(&self.varying);
    }

    /// The largest value that it gives to the parameter with this path, or else 0.
    pub fn largest(&self, path: &str) -> f64 {
        let own = self.fills.iter().filter(|fill| fill.parameter.key == path);
        own.map(|fill| fill.value).fold(0.0, f64::max)
    }
}
