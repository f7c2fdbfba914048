//! A model in plain words: its rates as mean durations and chances, each as its range over the groups.
//!
//! Reading these catches most slips of units, and most mechanisms that do not do what was meant.

use super::{of_kind, overlap};
use crate::model::{
    Amount, ChangeCause, Compartment, GroupId, KindId, Model, Move, Pair, PairEffect,
    PartnerCondition, PersonEffect, Preference, PreferenceParameters, Rule, Rules, Status,
    StatusSet, Subject, Transition,
};
use crate::scenario::{Setup, StartMode};
use crate::text::{listed, percent, rounded};

pub fn restatements(setup: &Setup) -> Vec<String> {
    let describer = ModelDescriber {
        model: &setup.model,
        rules: Rules::of(&setup.model),
        unit: &setup.unit,
    };
    let layout = &*setup.model.layout;
    let mut lines = Vec::new();
    for (name, value) in layout.constants.iter().zip(&setup.model.constants) {
        lines.push(format!("the constant {name} is {}", rounded(*value, 6)));
    }
    lines.extend(describer.durations());
    lines.extend(describer.infection());
    lines.extend(
        describer
            .rules
            .all()
            .iter()
            .filter_map(|rule| describer.sentence_for(rule)),
    );
    lines.extend(describer.entry_and_pairing());
    match setup.start.beginning {
        StartMode::Listed => {}
        StartMode::Paired => lines.push(
            "at the start pairing has settled, and the infected are as likely to be paired as \
             anyone"
                .into(),
        ),
        StartMode::Endemic if setup.model.concurrency.is_on => lines
            .push("each run starts where a burn-in of its own has let the infection settle".into()),
        StartMode::Endemic => {
            lines.push("the start is the mean field's endemic equilibrium".into())
        }
    }
    lines
}

/// Puts one model into words, by reading its rules.
struct ModelDescriber<'a> {
    model: &'a Model,
    rules: Rules<'a>,
    unit: &'a str,
}

pub(super) fn span(
    values: impl Iterator<Item = f64>,
    show: impl Fn(f64) -> String,
) -> Option<String> {
    let values: Vec<f64> = values.collect();
    let least = show(values.iter().copied().reduce(f64::min)?);
    let most = show(values.iter().copied().reduce(f64::max)?);
    Some(if least == most {
        least
    } else {
        format!("{least} to {most}")
    })
}

pub(super) fn three_digits(value: f64) -> String {
    rounded(value, 3)
}

/// What a preference does to `meetings`, if its form has a plain meaning.
fn preference_in_words(preference: &PreferenceParameters, meetings: &str) -> Option<String> {
    match preference.form {
        Preference::Preferred => Some(format!(
            "{} of the {meetings} that could be of like with like are reserved for that",
            percent(preference.share)
        )),
        Preference::Odds => Some(format!(
            "{meetings} keep the odds ratios of `preference.ratios`, whatever the groups' sizes"
        )),
        Preference::Random
        | Preference::Additive
        | Preference::Multiplicative
        | Preference::Assortative => None,
    }
}

impl ModelDescriber<'_> {
    /// The sentence that a rule has to itself, if any. The others are summed up in the mean durations, the
    /// chance of infection in a partnership, and the births.
    fn sentence_for(&self, rule: &Rule<'_>) -> Option<String> {
        let layout = &*self.model.layout;
        let (effect, rate) = match rule {
            Rule::Person(effect, rate) => (effect, rate),
            Rule::Pair(
                PairEffect::Dissolve
                | PairEffect::Transmit { .. }
                | PairEffect::RecoverTogether
                | PairEffect::Birth(_)
                | PairEffect::Become(_),
                _,
            )
            | Rule::Recruitment { .. }
            | Rule::Pairing(_) => return None,
        };
        match *effect {
            PersonEffect::Transition(index) => {
                let transition = &layout.transitions()[usize::from(index)];
                matches!(transition.cause, ChangeCause::Named(_))
                    .then(|| self.transition(transition, rate))
            }
            PersonEffect::Move(index) => {
                Some(self.move_between_groups(&layout.moves[usize::from(index)], rate))
            }
            PersonEffect::Contact(index) => Some(self.contact(index.into(), rate)),
            PersonEffect::Visit(index) => Some(self.visit(index.into())),
            PersonEffect::InfectFromOutside => {
                let rates: Vec<f64> = self.subjects(Status::SUSCEPTIBLE).map(rate).collect();
                rates.iter().any(|&rate| rate > 0.0).then(|| {
                    format!(
                        "a susceptible is infected from outside {}",
                        self.after(&rates)
                    )
                })
            }
            PersonEffect::Leave | PersonEffect::Birth(_) => None,
        }
    }

    /// Someone of each group in this status, both single and paired.
    fn subjects(&self, status: Status) -> impl Iterator<Item = Subject> + use<> {
        let groups = self.model.layout.group_ids();
        groups.flat_map(move |group| Subject::either(Compartment { group, status }))
    }

    fn move_between_groups(&self, listed: &Move, rate: &dyn Fn(Subject) -> f64) -> String {
        let layout = &*self.model.layout;
        let [from, to] = [listed.from, listed.to].map(|group| layout.name(group));
        let parting = if layout.groups[listed.to.index()].never_pairs {
            ", and ends any pair"
        } else {
            ""
        };
        let rates = Subject::either(Compartment::susceptible(listed.from)).map(rate);
        format!(
            "`{}` moves someone from {from} to {to} {}{parting}",
            listed.name,
            self.after(&rates)
        )
    }

    fn lasts(&self, what: &str, rates: impl Iterator<Item = f64>) -> Option<String> {
        let unit = self.unit;
        let times = span(rates.map(|rate| 1.0 / rate), three_digits)?;
        Some(match (times.as_str(), times.strip_suffix(" to inf")) {
            ("inf", _) => format!("{what} for ever"),
            ("0", _) => format!("{what} no time at all"),
            (_, Some(least)) => {
                format!("{what} {least} {unit}s or more on average, and in some groups for ever")
            }
            _ => format!("{what} {times} {unit}s on average"),
        })
    }

    fn after(&self, rates: &[f64]) -> String {
        let times = span(
            rates
                .iter()
                .filter(|&&rate| rate > 0.0)
                .map(|rate| 1.0 / rate),
            three_digits,
        );
        let never = if self.model.varying.is_some() {
            "at a rate that is 0 at the start"
        } else {
            "only in a campaign, as its rate is 0"
        };
        times.map_or(never.into(), |times| {
            format!("after {times} {}s on average", self.unit)
        })
    }

    /// How fast a person's stay in their status ends, by a transition of their own or by leaving.
    fn exit_rate(&self, person: Compartment, partner: Option<Status>) -> f64 {
        let subject = Subject {
            compartment: person,
            is_paired: partner.is_some(),
        };
        let transitions = self.model.layout.transitions();
        let exits = self
            .rules
            .for_person(subject)
            .filter(|(effect, _)| match *effect {
                PersonEffect::Leave => true,
                PersonEffect::Transition(index) => {
                    let transition = &transitions[usize::from(index)];
                    transition.to != person.status && transition.condition.holds(partner)
                }
                PersonEffect::Move(_)
                | PersonEffect::Visit(_)
                | PersonEffect::Contact(_)
                | PersonEffect::InfectFromOutside
                | PersonEffect::Birth(_) => false,
            });
        exits.fold(0.0, |total, (_, rate)| total + rate)
    }

    /// The mean time until the first of some events, for someone who has just entered `status`. `rate` is the sum
    /// of their rates, including that of the way out which the stage's shape applies to.
    fn mean_stay(&self, status: Status, rate: f64) -> f64 {
        let shape = self.model.shape_of(status);
        let Some(stage) = status.stage().filter(|_| shape > 1) else {
            return 1.0 / rate;
        };
        let onward = self.model.shaped_rate(stage) * shape as f64;
        let from_part = onward + (rate - self.model.shaped_rate(stage)).max(0.0);
        (0..shape as i32)
            .map(|part| onward.share_of(from_part).powi(part) / from_part)
            .sum()
    }

    fn durations(&self) -> Vec<String> {
        let layout = &*self.model.layout;
        let mut lines = Vec::new();
        for kind in layout.kinds() {
            lines.extend(
                self.course_of(kind)
                    .iter()
                    .map(|line| of_kind(layout, kind, line)),
            );
        }
        let removals = self
            .subjects(Status::SUSCEPTIBLE)
            .map(|subject| self.rules.leaving_rate(subject));
        lines.extend(self.lasts("an uninfected person stays", removals));
        for status in layout.statuses().skip(1) {
            let name = layout.status_name(status);
            let partners = || layout.statuses().map(Some).chain([None]);
            let exits = layout.group_ids().flat_map(|group| {
                partners()
                    .map(move |partner| self.exit_rate(Compartment { group, status }, partner))
            });
            let lasts = self.lasts(
                &format!("being {name} lasts"),
                exits.map(|rate| 1.0 / self.mean_stay(status, rate)),
            );
            let shape = self.model.shape_of(status);
            let spread = if shape > 1 {
                format!(", with a gamma time of shape {shape}")
            } else {
                String::new()
            };
            lines.extend(lasts.map(|lasts| lasts + &spread));
            for kind in layout.kinds() {
                let sides = self.pairs_of(kind).flat_map(|pair| [(pair, 0), (pair, 1)]);
                let discordant = sides.filter(|&(pair, infector)| {
                    pair.partners[infector].status == status
                        && pair.partners[1 - infector].status == Status::SUSCEPTIBLE
                });
                let chances = discordant.map(|(pair, infector)| self.chance_in(pair, infector));
                if let Some(chances) = span(chances, percent).filter(|chances| chances != "0%") {
                    let sentence = format!(
                        "someone {name} infects a new susceptible partner in {chances} of partnerships"
                    );
                    lines.push(of_kind(layout, kind, &sentence));
                }
            }
        }
        lines
    }

    fn pairs_of(&self, kind: KindId) -> impl Iterator<Item = Pair> {
        self.rules.pairs().filter(move |pair| pair.kind == kind)
    }

    /// How fast a partnership turns into any other kind.
    fn turning_rate(&self, pair: Pair) -> f64 {
        self.model.kind(pair.kind).becomes.iter().sum()
    }

    /// How long a partnership stays of one kind, and what it may turn into.
    fn course_of(&self, kind: KindId) -> Vec<String> {
        let layout = &*self.model.layout;
        let leaving = |pair| self.rules.ending_rate(pair) + self.turning_rate(pair);
        let mut lines =
            Vec::from_iter(self.lasts("a pair lasts", self.pairs_of(kind).map(leaving)));
        for (next, &rate) in layout.kinds().zip(&self.model.kind(kind).becomes) {
            let shares = span(
                self.pairs_of(kind).map(|pair| rate.share_of(leaving(pair))),
                percent,
            )
            .filter(|_| rate > 0.0);
            lines
                .extend(shares.map(|shares| {
                    format!("{shares} of pairs go on as {}", layout.kind_name(next))
                }));
        }
        lines
    }

    /// The chance that the partner with the index `infector` infects the other, before the pair ends or either
    /// partner's status changes.
    fn chance_in(&self, pair: Pair, infector: usize) -> f64 {
        let [source, target] = [pair.partners[infector], pair.partners[1 - infector]];
        let at_once = self.model.chance_at_formation(pair.kind, source, target);
        let force = self.rules.pair_rate(
            pair,
            PairEffect::Transmit {
                infector: infector as u8,
            },
        );
        let ending = self.rules.parting_rate(pair)
            + self.turning_rate(pair)
            + self.exit_rate(source, Some(target.status))
            + self.exit_rate(target, Some(source.status));
        at_once
            + (1.0 - at_once)
                * if force > 0.0 {
                    force * self.mean_stay(source.status, force + ending)
                } else {
                    0.0
                }
    }

    fn infection(&self) -> Vec<String> {
        let model = self.model;
        let layout = &*model.layout;
        let mut lines = Vec::new();
        let stages = layout
            .stages
            .iter()
            .map(|stage| stage.name.as_str())
            .zip(&model.stage_susceptibility);
        let leaky = stages.filter(|(_, factor)| **factor > 0.0);
        let groups = layout
            .group_names()
            .into_iter()
            .zip(&model.susceptibility)
            .filter(|(_, factor)| **factor != 1.0);
        for (name, &factor) in groups.chain(leaky) {
            lines.push(format!(
                "anyone in {name} is infected {} times as readily as a plain susceptible",
                three_digits(factor)
            ));
        }
        for (stage, &leak) in layout.stages.iter().zip(&model.stage_susceptibility) {
            let unless = if leak > 0.0 {
                ""
            } else {
                ", but with no `susceptibility` nobody is"
            };
            for diversion in &stage.on_infection {
                let [usual, instead] = diversion.map(|status| layout.status_name(status));
                lines.push(format!(
                    "anyone infected from {} becomes {instead} in place of {usual}{unless}",
                    stage.name
                ));
            }
        }
        for infector in layout.roles().infected.iter() {
            if model
                .passed_on(infector)
                .any(|(stage, _)| stage != Status::FIRST_STAGE)
            {
                let shares = model.passed_on(infector).map(|(stage, share)| {
                    format!(
                        "{}% become {}",
                        rounded(100.0 * share, 4),
                        layout.status_name(stage)
                    )
                });
                lines.push(format!(
                    "of those infected by someone {}, {}",
                    layout.status_name(infector),
                    listed(shares, "and")
                ));
            }
        }
        lines
    }

    fn statuses(&self, statuses: StatusSet) -> String {
        listed(
            statuses
                .iter()
                .map(|status| self.model.layout.status_name(status)),
            "or",
        )
    }

    fn groups(&self, groups: &[GroupId]) -> String {
        listed(
            groups.iter().map(|&group| self.model.layout.name(group)),
            "and",
        )
    }

    fn transition(&self, transition: &Transition, rate: &dyn Fn(Subject) -> f64) -> String {
        let model = self.model;
        let layout = &*model.layout;
        let status = transition.from.iter().next().unwrap_or(Status::SUSCEPTIBLE);
        let rates: Vec<f64> = self.subjects(status).map(rate).collect();
        let acts_in = |&group: &GroupId| {
            Subject::either(Compartment { group, status })
                .into_iter()
                .any(|subject| rate(subject) > 0.0)
        };
        let acting: Vec<GroupId> = layout.group_ids().filter(acts_in).collect();
        let from = self.statuses(transition.from);
        let mut parts = vec![format!(
            "`{}` makes someone {from} {} {}",
            transition.name,
            layout.status_name(transition.to),
            self.after(&rates)
        )];
        if (1..layout.groups.len()).contains(&acting.len()) {
            parts.push(format!(", in {} only", self.groups(&acting)));
        }
        match transition.condition {
            PartnerCondition::None => {}
            PartnerCondition::Single => parts.push(", while they are single".into()),
            PartnerCondition::Paired => parts.push(", while they have a partner".into()),
            PartnerCondition::PairedWith(statuses) => parts.push(format!(
                ", while they have a partner who is {}",
                self.statuses(statuses)
            )),
        }
        for (number, clause) in transition.clauses.iter().enumerate() {
            let chances = layout
                .kinds()
                .map(|kind| model.clause_chance(transition, number, kind));
            parts.push(format!(
                "; {} of their {} partners become {} with them",
                span(chances, percent).unwrap_or_default(),
                self.statuses(clause.from),
                layout.status_name(clause.to)
            ));
        }
        if model.look_back(transition) > 0.0 {
            parts.push(format!(
                ", counting those of the last {} {}s",
                three_digits(model.look_back(transition)),
                self.unit
            ));
        }
        parts.concat()
    }

    fn visit(&self, index: usize) -> String {
        let model = self.model;
        let visit = &model.layout.visits[index];
        let [clients, visited] =
            [visit.clients, visit.visited].map(|group| model.layout.name(group));
        let [single, paired] =
            [false, true].map(|is_paired| three_digits(model.visit_rate(index, is_paired)));
        format!(
            "a single of {clients} visits {visited} {single} times a {}, someone paired {paired}, and each visit passes the infection with a chance of {}",
            self.unit,
            percent(model.visits_infection[index])
        )
    }

    fn contact(&self, index: usize, rate: &dyn Fn(Subject) -> f64) -> String {
        let model = self.model;
        let contact = &model.layout.contacts[index];
        let members = || contact.sides.iter().flatten().copied();
        let [single, paired] = [false, true].map(|is_paired| {
            span(
                members().map(|group| {
                    rate(Subject {
                        compartment: Compartment::susceptible(group),
                        is_paired,
                    })
                }),
                three_digits,
            )
            .unwrap_or_default()
        });
        let chance = span(
            members().map(|group| model.by_group(&model.contacts_infection, index, group)),
            percent,
        )
        .unwrap_or_default();
        let [first, second] = contact.listed.each_ref().map(|side| self.groups(side));
        let grids = &model.contact_grids[index];
        let acts = span(grids.acts.iter().copied(), three_digits).filter(|acts| acts != "1");
        let acts = acts.map_or(String::new(), |acts| format!(" in each of {acts} acts"));
        let preference = preference_in_words(&grids.preference, "contacts")
            .map_or(String::new(), |sentence| format!("; {sentence}"));
        let who = if first == second {
            format!("among {first}")
        } else {
            format!("of {first} with {second}")
        };
        format!(
            "`{}`, {who}: a single seeks {single} contacts a {}, someone paired {paired}, and \
             each passes the infection with a chance of {chance}{acts}{preference}",
            contact.name, self.unit
        )
    }

    fn entry_and_pairing(&self) -> Vec<String> {
        let model = self.model;
        let layout = &*model.layout;
        let mut lines = Vec::new();
        let replaced: Vec<GroupId> = layout
            .group_ids()
            .filter(|group| layout.groups[group.index()].replace)
            .collect();
        if !replaced.is_empty() {
            lines.push(format!(
                "whoever leaves {} is replaced at once by a new single",
                self.groups(&replaced)
            ));
        }
        for group in layout.group_ids() {
            for (newcomer, share) in model
                .newcomers(group)
                .filter(|(newcomer, _)| newcomer.status != Status::SUSCEPTIBLE)
            {
                lines.push(format!(
                    "{} of those who join {} are {} already",
                    percent(share),
                    layout.name(group),
                    layout.status_name(newcomer.status)
                ));
            }
        }
        let births_from = |subject: Subject| {
            let effects = self.rules.for_person(subject);
            let births = effects.filter(|(effect, _)| matches!(effect, PersonEffect::Birth(_)));
            1000.0 * births.fold(0.0, |total, (_, rate)| total + rate)
        };
        let births = span(
            self.subjects(Status::SUSCEPTIBLE).map(births_from),
            three_digits,
        );
        if let Some(births) = births.filter(|births| births != "0") {
            lines.push(format!(
                "{births} people join each {} for every 1000 alive",
                self.unit
            ));
        }
        for kind in layout.kinds() {
            let sentence = preference_in_words(&model.kind(kind).preference, "pairings");
            lines.extend(sentence.map(|sentence| of_kind(layout, kind, &sentence)));
        }
        lines.extend(overlap::sentences(model));
        lines
    }
}
