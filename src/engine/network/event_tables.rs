//! The model's [`Rules`], tabulated for each roster: what can happen to one member, and how fast.

use crate::engine::exact::widened;
use crate::model::{
    DegreeClasses, GroupId, Interval, MarkovChain, Operand, PairEffect, PersonEffect, RuleTable,
};
use std::cell::OnceCell;

/// What happens to a member of a roster, which holds either people or partnerships.
#[derive(Clone, Copy, Debug)]
pub enum Effect {
    OnPerson(PersonEffect),
    OnPair(PairEffect),
}

/// Some outcomes, from which one is chosen in proportion to its rate.
#[derive(Clone, Debug)]
pub struct EventTable<T> {
    /// Each outcome with the sum of the rates up to and including its own.
    outcomes: Vec<(f64, T)>,
    pub total: f64,
    /// If any of the rates varies, the formula of each. `outcomes` then has their lower bounds, and `total` is the
    /// sum of the upper ones.
    formulas: Vec<Operand>,
}

impl<T: Copy> EventTable<T> {
    fn new(rates: impl IntoIterator<Item = (T, Operand)>) -> Self {
        let mut table = Self {
            outcomes: Vec::new(),
            total: 0.0,
            formulas: Vec::new(),
        };
        for (outcome, rate) in rates {
            table.total += rate.scale;
            table.outcomes.push((table.total, outcome));
            table.formulas.push(rate);
        }
        if !table.formulas.iter().any(|rate| rate.varies()) {
            table.formulas = Vec::new();
        }
        table
    }

    /// Takes the bounds of a new window of time, given those of the tape's `steps`.
    fn bound(&mut self, steps: &[Interval]) {
        let mut sum = Interval::default();
        for ((upto, _), rate) in self.outcomes.iter_mut().zip(&self.formulas) {
            sum = sum + widened(rate.value(steps));
            *upto = sum.low;
            self.total = sum.high;
        }
    }

    /// Whether a point that [`Self::find`] puts past every outcome may yet be under their true rates.
    pub fn is_in_gap(&self, point: f64, count: f64) -> bool {
        !self.formulas.is_empty() && point < self.total * count
    }

    /// The outcome of such a point, when what each true rate adds to its lower bound is laid end to end.
    pub fn find_in_gap(&self, point: f64, count: f64, steps: &[f64]) -> Option<T> {
        let mut point = point / count - self.outcomes.last()?.0;
        let mut before = 0.0;
        let found = self
            .outcomes
            .iter()
            .zip(&self.formulas)
            .find(|((upto, _), rate)| {
                let rate = rate.value(steps);
                point -= rate - (upto - before);
                before = *upto;
                point < 0.0 && rate > 0.0
            });
        found.map(|((_, outcome), _)| *outcome)
    }

    /// The outcome that `point` falls on, when the rates are multiplied by `count` members and laid end
    /// to end. `None` if the point is past them all.
    #[inline]
    pub fn find(&self, point: f64, count: f64) -> Option<T> {
        self.outcomes
            .iter()
            .find(|(upto, _)| point < upto * count)
            .map(|(_, outcome)| *outcome)
    }
}

/// The tables of one model.
#[derive(Clone, Debug)]
pub struct EventTables {
    /// In the order of a population's rosters: those of people, and then those of partnerships.
    pub by_roster: Vec<EventTable<Effect>>,
    /// The group that a recruit joins.
    pub recruitment: EventTable<GroupId>,
    pub features: ModelFeatures,
    pub classes: DegreeClasses,
}

/// What a model may do and most do not. An event skips the tests for what is absent.
#[derive(Clone, Copy, Debug, Default)]
pub struct ModelFeatures {
    /// A change of status can end a partnership at once.
    pub has_instant_pairs: bool,
    /// Two who meet may not go on to pair.
    pub has_refusals: bool,
    pub infects_at_formation: bool,
}

impl EventTables {
    pub fn new(chain: &MarkovChain) -> Self {
        let model = &chain.model;
        let constant = OnceCell::new();
        let varying = chain
            .variation
            .as_ref()
            .and_then(|variation| variation.rules.as_ref());
        let rules = varying.unwrap_or_else(|| constant.get_or_init(|| RuleTable::of(model)));
        let classes = DegreeClasses::of(model);
        let mut by_roster = Vec::new();
        for single_and_paired in rules.people.chunks(2) {
            by_roster.push(person_table(&single_and_paired[0]));
            by_roster.extend(std::iter::repeat_n(
                person_table(&single_and_paired[1]),
                classes.count - 1,
            ));
        }
        for effects in &rules.pairs {
            by_roster.push(EventTable::new(
                effects
                    .iter()
                    .map(|&(effect, rate)| (Effect::OnPair(effect), rate)),
            ));
        }
        let kinds = || model.partnerships.iter();
        let chances_vary = chain.varying_parts().is_some_and(|parts| parts.chances);
        Self {
            by_roster,
            classes,
            recruitment: EventTable::new(rules.recruitment.iter().copied()),
            features: ModelFeatures {
                has_instant_pairs: model.has_instant_pairs(),
                has_refusals: chances_vary
                    || kinds()
                        .flat_map(|kind| &kind.acceptance)
                        .any(|&chance| chance < 1.0),
                infects_at_formation: chances_vary
                    || kinds()
                        .flat_map(|kind| &kind.at_formation)
                        .any(|&chance| chance > 0.0),
            },
        }
    }

    /// Takes the bounds of a new window of time, given those of the tape's `steps`.
    pub fn bound(&mut self, steps: &[Interval]) {
        for table in &mut self.by_roster {
            table.bound(steps);
        }
        self.recruitment.bound(steps);
    }
}

fn person_table(effects: &[(PersonEffect, Operand)]) -> EventTable<Effect> {
    // Contacts are drawn for the whole population at once, by the `ContactSampler`.
    let is_own =
        |(effect, _): &&(PersonEffect, Operand)| !matches!(effect, PersonEffect::Contact(_));
    let mut effects: Vec<_> = effects.iter().filter(is_own).collect();
    // The random stream has the transitions first here, and the rest in the order of the rules.
    effects.sort_by_key(|(effect, _)| !matches!(effect, PersonEffect::Transition(_)));
    EventTable::new(
        effects
            .into_iter()
            .map(|&(effect, rate)| (Effect::OnPerson(effect), rate)),
    )
}
