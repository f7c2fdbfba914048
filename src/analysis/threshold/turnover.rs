//! How people enter and leave a wholly susceptible population, where that is simple enough to solve
//! for directly.

use crate::model::{Compartment, Model, Pair, PairEffect, PersonEffect, Rules, Subject};

/// The rates of entry and exit. Each list is by group.
pub struct Turnover {
    pub recruitment: Vec<f64>,
    /// Births into the group, for each pair of any groups.
    pub births: Vec<f64>,
    /// Exits for each member, single or paired.
    pub removal: Vec<f64>,
}

impl Turnover {
    /// `None` if the model's rules do more to the susceptible than these three lists can say.
    pub fn of(model: &Model) -> Option<Self> {
        let layout = &*model.layout;
        if layout.groups.iter().any(|group| group.replace)
            || model.arrivals.iter().any(|&share| share > 0.0)
        {
            return None;
        }
        let rules = Rules::of(model);
        let mut recruitment = vec![0.0; layout.groups.len()];
        for (group, rate) in rules.recruitment() {
            recruitment[group.index()] += rate;
        }
        let susceptible = layout.group_ids().map(Compartment::susceptible);
        Some(Self {
            recruitment,
            births: births_of_every_pair(model, &rules)?,
            removal: susceptible
                .map(|person| only_removal(&rules, person))
                .collect::<Option<_>>()?,
        })
    }
}

/// The rate at which `person` leaves, if it is the same single or paired, and nothing else changes the
/// population through them.
fn only_removal(rules: &Rules<'_>, person: Compartment) -> Option<f64> {
    let subjects = Subject::either(person);
    let mut effects = subjects
        .into_iter()
        .flat_map(|subject| rules.for_person(subject));
    let is_simple = effects.all(|(effect, _)| match effect {
        PersonEffect::Leave | PersonEffect::Visit(_) | PersonEffect::Contact(_) => true,
        PersonEffect::Transition(_)
        | PersonEffect::Move(_)
        | PersonEffect::Birth(_)
        | PersonEffect::InfectFromOutside => false,
    });
    let [single, paired] = subjects.map(|subject| rules.leaving_rate(subject));
    (is_simple && single == paired).then_some(single)
}

/// The births into each group for one susceptible pair, if they are the same for every such pair.
fn births_of_every_pair(model: &Model, rules: &Rules<'_>) -> Option<Vec<f64>> {
    let layout = &*model.layout;
    let births_of = |pair: Pair| {
        let mut births = vec![0.0; layout.groups.len()];
        for (effect, rate) in rules.for_pair(pair) {
            match effect {
                PairEffect::Birth(group) => births[group.index()] += rate,
                PairEffect::Dissolve
                | PairEffect::Transmit { .. }
                | PairEffect::RecoverTogether
                | PairEffect::Become(_) => {}
            }
        }
        births
    };
    let mut pairs = layout.kinds().flat_map(|kind| {
        layout
            .couple_groups()
            .map(move |groups| Pair::susceptible(kind, groups))
    });
    let Some(first) = pairs.next().map(births_of) else {
        return Some(vec![0.0; layout.groups.len()]);
    };
    pairs.all(|pair| births_of(pair) == first).then_some(first)
}
