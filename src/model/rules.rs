//! The one list of rules: who something happens to, at what rate, and with what effect.
//!
//! Everything that needs to know what a model does reads this list:
//!
//! - `events.rs` expands it into the channels of the counts, for all three methods and the threshold;
//! - `engine/network/event_tables.rs` tabulates it for runs with concurrent partnerships;
//! - `analysis/threshold/turnover.rs` reads who enters and leaves;
//! - `analysis/advice/restate.rs` puts it into words.
//!
//! So a mechanism whose effect is listed here already needs only its rule in [`Rules::of`]. A new effect
//! also needs an arm wherever effects are matched, and the compiler finds those.
//!
//! The order of the rules is part of the random stream. A rule whose rate is 0 counts for nothing, so a
//! new one may go anywhere, as long as the others keep their order.

use super::{Cell, Compartment, GroupId, KindId, Model, Number, Occupants, Operand, PairingLaw};

/// One thing that can happen in a model.
pub enum Rule<'m, N = f64> {
    /// Singles join a group at a constant rate, whoever is there.
    Recruitment { group: GroupId, rate: N },
    /// People meet and form this kind of partnership, at the rate that its pairing law gives.
    Pairing(KindId),
    /// Happens to each person, at a rate that may depend on who they are.
    Person(PersonEffect, Box<dyn Fn(Subject) -> N + 'm>),
    /// Happens to each partnership, at a rate that may depend on who is in it.
    Pair(PairEffect, Box<dyn Fn(Pair) -> N + 'm>),
}

/// The person whom a rule is applied to: all that their rates may depend on.
#[derive(Clone, Copy, Debug)]
pub struct Subject {
    pub compartment: Compartment,
    pub is_paired: bool,
}

/// The partnership that a rule is applied to: all that its rates may depend on.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub kind: KindId,
    /// The row's partner first, as in the pair's cell.
    pub partners: [Compartment; 2],
}

/// What a rule does to one person. Each index is into that list of the [`Layout`](super::Layout).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PersonEffect {
    /// They leave the population, which ends their partnerships. Their group may replace them.
    Leave,
    /// Their status changes, and by a partner clause perhaps their partners' too. If the transition asks for
    /// a partner of some status, nothing happens to anyone without one.
    Transition(u16),
    /// Their group changes.
    Move(u16),
    /// They visit a single of another group, and either may infect the other.
    Visit(u8),
    /// They seek a contact outside any partnership. [`Exposures`](super::Exposures) pools these.
    Contact(u8),
    /// A single joins this group.
    Birth(GroupId),
    /// They are infected by someone outside the population.
    InfectFromOutside,
}

/// What a rule does to one partnership.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PairEffect {
    Dissolve,
    /// The partner with this index in [`Pair::partners`] infects the other.
    Transmit {
        infector: u8,
    },
    /// Both partners become susceptible again.
    RecoverTogether,
    /// A single joins this group.
    Birth(GroupId),
    /// It turns into a partnership of this kind, which is no new pairing.
    Become(KindId),
}

/// All the rules of one model, in order.
pub struct Rules<'m, N = f64> {
    model: &'m Model<N>,
    list: Vec<Rule<'m, N>>,
}

impl<'m, N: Number> Rules<'m, N> {
    pub fn of(model: &'m Model<N>) -> Self {
        let mut rules = Self {
            model,
            list: Vec::new(),
        };
        for (group, rate) in rules.groups_with(&model.recruitment) {
            rules.list.push(Rule::Recruitment { group, rate });
        }
        for kind in model.layout.kinds() {
            if model.kind(kind).pairing.law != PairingLaw::None {
                rules.list.push(Rule::Pairing(kind));
            }
        }
        rules.add_pair_rules();
        rules.add_person_rules();
        if model.has_fixed_groups {
            rules.list.retain(|rule| !rule.changes_group_sizes());
        }
        rules
    }

    fn add_pair_rules(&mut self) {
        let model = self.model;
        self.each_pair(PairEffect::Dissolve, |pair| {
            model.dissolution_of(pair.kind, pair.partners[0], pair.partners[1])
        });
        for (infector, target) in [(0, 1), (1, 0)] {
            let effect = PairEffect::Transmit {
                infector: infector as u8,
            };
            self.each_pair(effect, move |pair| {
                model.transmission_to(pair.kind, pair.partners[infector], pair.partners[target])
            });
        }
        self.each_pair(PairEffect::RecoverTogether, |pair| {
            let is_infected = |partner: &Compartment| model.layout.is_infected(partner.status);
            if pair.partners.iter().all(is_infected) {
                model.joint_recovery
            } else {
                N::exactly(0.0)
            }
        });
        for group in model.layout.group_ids() {
            let births = move |kind| model.kind(kind).births[group.index()];
            if model
                .layout
                .kinds()
                .any(|kind| births(kind).may_be_positive())
            {
                self.each_pair(PairEffect::Birth(group), move |pair| births(pair.kind));
            }
        }
        for next in model.layout.kinds() {
            self.each_pair(PairEffect::Become(next), move |pair| {
                model.kind(pair.kind).becomes[next.index()]
            });
        }
    }

    fn add_person_rules(&mut self) {
        let model = self.model;
        let layout = &*model.layout;
        self.each_person(PersonEffect::Leave, |subject| {
            model.removal_and_mortality(subject.compartment)
        });
        for (index, transition) in layout.transitions().iter().enumerate() {
            if !transition.cause.is_of_pair() {
                self.each_person(PersonEffect::Transition(index as u16), |subject| {
                    if transition.condition.may_hold(subject.is_paired) {
                        model.transition_rate(transition, subject.compartment)
                    } else {
                        N::exactly(0.0)
                    }
                });
            }
        }
        for (index, listed) in layout.moves.iter().enumerate() {
            self.each_member(listed.from, PersonEffect::Move(index as u16), move |_| {
                model.move_rates[index]
            });
        }
        for (index, visit) in layout.visits.iter().enumerate() {
            self.each_member(
                visit.clients,
                PersonEffect::Visit(index as u8),
                move |subject| model.visit_rate(index, subject.is_paired),
            );
        }
        for index in 0..layout.contacts.len() {
            self.each_person(PersonEffect::Contact(index as u8), move |subject| {
                model.contact_rate(index, subject.compartment.group, subject.is_paired)
            });
        }
        for (group, rate) in self.groups_with(&model.births_per_person) {
            self.each_person(PersonEffect::Birth(group), move |_| rate);
        }
        self.each_person(PersonEffect::InfectFromOutside, |subject| {
            model.outside[subject.compartment.group.index()]
                * model.susceptibility_of(subject.compartment)
        });
    }

    fn each_pair(&mut self, effect: PairEffect, rate: impl Fn(Pair) -> N + 'm) {
        self.list.push(Rule::Pair(effect, Box::new(rate)));
    }

    fn each_person(&mut self, effect: PersonEffect, rate: impl Fn(Subject) -> N + 'm) {
        self.list.push(Rule::Person(effect, Box::new(rate)));
    }

    fn each_member(
        &mut self,
        group: GroupId,
        effect: PersonEffect,
        rate: impl Fn(Subject) -> N + 'm,
    ) {
        self.each_person(effect, move |subject| {
            if subject.compartment.group == group {
                rate(subject)
            } else {
                N::exactly(0.0)
            }
        });
    }

    /// Each group whose entry in `rates` is above 0, with that entry.
    fn groups_with(&self, rates: &[N]) -> Vec<(GroupId, N)> {
        let groups = self.model.layout.group_ids().zip(rates.iter().copied());
        groups.filter(|&(_, rate)| rate.may_be_positive()).collect()
    }

    pub fn all(&self) -> &[Rule<'m, N>] {
        &self.list
    }

    /// Each group that recruits, and how fast.
    pub fn recruitment(&self) -> impl Iterator<Item = (GroupId, N)> {
        self.list.iter().filter_map(|rule| match *rule {
            Rule::Recruitment { group, rate } => Some((group, rate)),
            Rule::Pairing(_) | Rule::Person(..) | Rule::Pair(..) => None,
        })
    }

    /// Every kind of partnership, with every two compartments that it can join.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        let layout = &*self.model.layout;
        layout.cells().filter_map(|(cell, who)| match who {
            Occupants::Pair(a, b) => Some(Pair {
                kind: layout.kind_of(cell),
                partners: [a, b],
            }),
            Occupants::Single(_) => None,
        })
    }

    /// Whether this kind of partnership ever forms.
    pub fn forms(&self, kind: KindId) -> bool {
        self.list
            .iter()
            .any(|rule| matches!(rule, Rule::Pairing(formed) if *formed == kind))
    }

    /// All that can happen to one person, each with its rate, which is above 0.
    pub fn for_person(&self, subject: Subject) -> impl Iterator<Item = (PersonEffect, N)> {
        let effects = self.list.iter().filter_map(move |rule| match rule {
            Rule::Person(effect, rate) => Some((*effect, rate(subject))),
            Rule::Recruitment { .. } | Rule::Pairing(_) | Rule::Pair(..) => None,
        });
        effects.filter(|&(_, rate)| rate.may_be_positive())
    }

    /// All that can happen to one partnership, each with its rate, which is above 0.
    pub fn for_pair(&self, pair: Pair) -> impl Iterator<Item = (PairEffect, N)> {
        let effects = self.list.iter().filter_map(move |rule| match rule {
            Rule::Pair(effect, rate) => Some((*effect, rate(pair))),
            Rule::Recruitment { .. } | Rule::Pairing(_) | Rule::Person(..) => None,
        });
        effects.filter(|&(_, rate)| rate.may_be_positive())
    }
}

impl Rules<'_> {
    /// How fast a person leaves the population, by all rules together.
    pub fn leaving_rate(&self, subject: Subject) -> f64 {
        let leaving = self
            .for_person(subject)
            .filter(|(effect, _)| effect.is_leaving());
        leaving.fold(0.0, |total, (_, rate)| total + rate)
    }

    /// How fast `effect` happens to a partnership, by all rules together.
    pub fn pair_rate(&self, pair: Pair, effect: PairEffect) -> f64 {
        let matching = self.for_pair(pair).filter(|(other, _)| *other == effect);
        matching.fold(0.0, |total, (_, rate)| total + rate)
    }

    /// How fast a partnership is ended by the rules for pairs.
    pub fn parting_rate(&self, pair: Pair) -> f64 {
        let partings = self
            .for_pair(pair)
            .filter(|(effect, _)| effect.ends_partnership());
        partings.fold(0.0, |total, (_, rate)| total + rate)
    }

    /// How fast a partnership ends, by breaking up or because a partner leaves.
    pub fn ending_rate(&self, pair: Pair) -> f64 {
        let [a, b] = pair
            .partners
            .map(|partner| self.leaving_rate(Subject::paired(partner)));
        self.parting_rate(pair) + a + b
    }
}

impl<N> Rule<'_, N> {
    fn changes_group_sizes(&self) -> bool {
        match self {
            Self::Recruitment { .. } => true,
            Self::Pairing(_) => false,
            Self::Person(effect, _) => match effect {
                PersonEffect::Leave | PersonEffect::Move(_) | PersonEffect::Birth(_) => true,
                PersonEffect::Transition(_)
                | PersonEffect::Visit(_)
                | PersonEffect::Contact(_)
                | PersonEffect::InfectFromOutside => false,
            },
            Self::Pair(effect, _) => match effect {
                PairEffect::Birth(_) => true,
                PairEffect::Dissolve
                | PairEffect::Transmit { .. }
                | PairEffect::RecoverTogether
                | PairEffect::Become(_) => false,
            },
        }
    }
}

impl PersonEffect {
    fn is_leaving(self) -> bool {
        match self {
            Self::Leave => true,
            Self::Transition(_)
            | Self::Move(_)
            | Self::Visit(_)
            | Self::Contact(_)
            | Self::InfectFromOutside
            | Self::Birth(_) => false,
        }
    }
}

impl PairEffect {
    fn ends_partnership(self) -> bool {
        match self {
            Self::Dissolve => true,
            Self::Transmit { .. } | Self::RecoverTogether | Self::Birth(_) | Self::Become(_) => {
                false
            }
        }
    }
}

impl Subject {
    pub fn paired(compartment: Compartment) -> Self {
        Self {
            compartment,
            is_paired: true,
        }
    }

    /// Someone in `compartment` who is single, and someone who is paired.
    pub fn either(compartment: Compartment) -> [Self; 2] {
        [false, true].map(|is_paired| Self {
            compartment,
            is_paired,
        })
    }
}

impl Pair {
    /// A partnership of two susceptible members of these groups.
    pub fn susceptible(kind: KindId, groups: [GroupId; 2]) -> Self {
        Self {
            kind,
            partners: groups.map(Compartment::susceptible),
        }
    }
}

/// The rules that apply to each sort of person and partnership, with their rates.
#[derive(Debug)]
pub struct RuleTable<N> {
    /// By [`CensusClass`](super::CensusClass).
    pub people: Vec<Vec<(PersonEffect, N)>>,
    /// By cell, from the first cell of pairs.
    pub pairs: Vec<Vec<(PairEffect, N)>>,
    pub recruitment: Vec<(GroupId, N)>,
}

impl RuleTable<Operand> {
    pub fn of<N: Number>(model: &Model<N>) -> Self {
        fn operands<T, N: Number>(rates: impl Iterator<Item = (T, N)>) -> Vec<(T, Operand)> {
            rates
                .map(|(effect, rate)| (effect, rate.operand()))
                .collect()
        }
        let layout = &*model.layout;
        let rules = Rules::of(model);
        let of_cell = |index: usize| {
            let kind = layout.kind_of(Cell(index as u32));
            match layout.occupants(Cell(index as u32)) {
                Occupants::Pair(a, b) if a <= b && model.can_last(kind, a, b) => {
                    operands(rules.for_pair(Pair {
                        kind,
                        partners: [a, b],
                    }))
                }
                Occupants::Pair(..) | Occupants::Single(_) => Vec::new(),
            }
        };
        let subjects = layout.compartments().flat_map(Subject::either);
        Self {
            people: subjects
                .map(|subject| operands(rules.for_person(subject)))
                .collect(),
            pairs: (layout.single_cells()..layout.cell_count())
                .map(of_cell)
                .collect(),
            recruitment: operands(rules.recruitment()),
        }
    }
}
