//! The model's [`Rules`], tabulated for each roster: what can happen to one member, and how fast.

use crate::model::{
    Cell, DegreeClasses, GroupId, Model, Occupants, Pair, PairEffect, PersonEffect, Rules, Subject,
};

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
}

impl<T: Copy> EventTable<T> {
    fn new(rates: impl IntoIterator<Item = (T, f64)>) -> Self {
        let mut table = Self {
            outcomes: Vec::new(),
            total: 0.0,
        };
        for (outcome, rate) in rates {
            table.total += rate;
            table.outcomes.push((table.total, outcome));
        }
        table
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
#[derive(Debug)]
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
    pub fn new(model: &Model) -> Self {
        let layout = &*model.layout;
        let rules = Rules::of(model);
        let classes = DegreeClasses::of(model);
        let mut by_roster = Vec::new();
        for compartment in layout.compartments() {
            let [single, paired] =
                Subject::either(compartment).map(|subject| person_table(&rules, subject));
            by_roster.push(single);
            by_roster.extend(std::iter::repeat_n(paired, classes.count - 1));
        }
        for cell in (layout.single_cells()..layout.cell_count()).map(|index| Cell(index as u32)) {
            let kind = layout.kind_of(cell);
            by_roster.push(match layout.occupants(cell) {
                Occupants::Pair(a, b) if a <= b && model.can_last(kind, a, b) => {
                    let effects = rules.for_pair(Pair {
                        kind,
                        partners: [a, b],
                    });
                    EventTable::new(effects.map(|(effect, rate)| (Effect::OnPair(effect), rate)))
                }
                Occupants::Pair(..) | Occupants::Single(_) => EventTable::new([]),
            });
        }
        let kinds = || model.partnerships.iter();
        Self {
            by_roster,
            classes,
            recruitment: EventTable::new(rules.recruitment()),
            features: ModelFeatures {
                has_instant_pairs: model.has_instant_pairs(),
                has_refusals: kinds()
                    .flat_map(|kind| &kind.acceptance)
                    .any(|&chance| chance < 1.0),
                infects_at_formation: kinds()
                    .flat_map(|kind| &kind.at_formation)
                    .any(|&chance| chance > 0.0),
            },
        }
    }
}

fn person_table(rules: &Rules<'_>, subject: Subject) -> EventTable<Effect> {
    // Contacts are drawn for the whole population at once, by the `ContactSampler`.
    let is_own = |(effect, _): &(PersonEffect, f64)| !matches!(effect, PersonEffect::Contact(_));
    let mut effects: Vec<_> = rules.for_person(subject).filter(is_own).collect();
    // The random stream has the transitions first here, and the rest in the order of the rules.
    effects.sort_by_key(|(effect, _)| !matches!(effect, PersonEffect::Transition(_)));
    EventTable::new(
        effects
            .into_iter()
            .map(|(effect, rate)| (Effect::OnPerson(effect), rate)),
    )
}
