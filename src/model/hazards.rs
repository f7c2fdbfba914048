//! Look-ups of a model's rates and chances for one person or one pair.
//!
//! These know how the parameters are stored and combined. [`Rules`](super::Rules) says which event each
//! belongs to.

use super::number::total;
use super::{ChangeCause, Compartment, GroupId, KindId, Model, Number, Status, Transition};

impl Model {
    /// Whether any pair has no duration, and so ends as soon as it is made.
    pub fn has_instant_pairs(&self) -> bool {
        self.partnerships
            .iter()
            .any(|kind| kind.dissolution.contains(&f64::INFINITY))
    }

    /// Whether people pair, but every pair parts at once, as with `dissolution: inf`.
    pub fn has_only_instant_pairs(&self) -> bool {
        let mut rates = self.partnerships.iter().flat_map(|kind| &kind.dissolution);
        self.has_pairing() && rates.all(|rate| rate.is_infinite())
    }
}

impl<N: Number> Model<N> {
    /// σ: how fast a pair of `a` and `b` breaks up. They may be given in either order.
    pub fn dissolution_of(&self, kind: KindId, a: Compartment, b: Compartment) -> N {
        let first = a.min(b);
        let second = a.max(b);
        let grid = self.layout.pair_status(first, second) as usize * self.layout.couples();
        self.kind(kind).dissolution[grid + self.layout.couple(first.group, second.group)]
    }

    /// Whether these two can be a pair for any time at all.
    pub fn can_last(&self, kind: KindId, a: Compartment, b: Compartment) -> bool {
        self.layout.can_pair(a.group, b.group)
            && self.dissolution_of(kind, a, b).operand().scale.is_finite()
    }

    /// The chance that two who meet go on to pair, given in either order.
    pub fn acceptance_of(&self, kind: KindId, a: Compartment, b: Compartment) -> N {
        self.kind(kind).acceptance[self.layout.pair_status(a.min(b), a.max(b)) as usize]
    }

    /// The factor on every way that someone in `status` transmits.
    pub fn infectiousness(&self, status: Status) -> N {
        match status.stage() {
            None => N::exactly(0.0),
            Some(stage) => self
                .stage_infectiousness
                .get(stage)
                .copied()
                .unwrap_or(N::exactly(1.0)),
        }
    }

    /// The factor on every way that `person` can be infected.
    pub fn susceptibility_of(&self, person: Compartment) -> N {
        let of_status = match person.status.stage() {
            None => N::exactly(1.0),
            Some(_) if self.layout.is_infected(person.status) => N::exactly(0.0),
            Some(stage) => self.stage_susceptibility[stage],
        };
        of_status * self.susceptibility[person.group.index()]
    }

    /// The chance that one contact passes the infection: `base`, scaled by the infector's
    /// infectiousness and the other's `susceptibility`, and capped at 1.
    pub fn chance(&self, base: N, infector: Status, susceptibility: N) -> N {
        (base * self.infectiousness(infector) * susceptibility).at_most_one()
    }

    /// The chance that `infector` infects a new partner at once.
    pub fn chance_at_formation(
        &self,
        kind: KindId,
        infector: Compartment,
        target: Compartment,
    ) -> N {
        let base = self.kind(kind).at_formation[infector.group.index()]
            * self.transmission_factor(infector.group, target.group);
        self.chance(base, infector.status, self.susceptibility_of(target))
    }

    pub fn chance_at_visit(&self, visit: usize, infector: Compartment, target: Compartment) -> N {
        self.chance(
            self.visits_infection[visit],
            infector.status,
            self.susceptibility_of(target),
        )
    }

    /// How fast `infector` infects their partner.
    pub fn transmission_to(&self, kind: KindId, infector: Compartment, target: Compartment) -> N {
        let force = self.kind(kind).transmission[infector.group.index()]
            * self.infectiousness(infector.status);
        force
            * self.susceptibility_of(target)
            * self.transmission_factor(infector.group, target.group)
    }

    fn transmission_factor(&self, infector: GroupId, target: GroupId) -> N {
        let index = infector.index() * self.layout.groups.len() + target.index();
        self.transmission_factors
            .get(index)
            .copied()
            .unwrap_or(N::exactly(1.0))
    }

    /// Each stage that someone infected by `infector` may enter, with its share. For an infection from outside,
    /// `infector` is susceptible.
    pub fn passed_on(&self, infector: Status) -> impl Iterator<Item = (Status, N)> {
        let stages = self.layout.stages.len();
        let own = infector.stage().and_then(|stage| {
            self.stage_passes_on
                .get(stage * stages..(stage + 1) * stages)
        });
        let is_given = |shares: &&[N]| shares.iter().any(|share| share.may_be_positive());
        let shares = own
            .filter(is_given)
            .or(Some(&self.passes_on[..]).filter(is_given));
        let first_stage = shares.is_none().then_some(N::exactly(1.0));
        let entered = first_stage
            .into_iter()
            .chain(shares.into_iter().flatten().copied())
            .enumerate();
        entered
            .filter(|(_, share)| share.may_be_positive())
            .map(|(stage, share)| (Status::of_stage(stage), share))
    }

    /// Each compartment that someone who joins `group` may be in, with its share.
    pub fn newcomers(&self, group: GroupId) -> impl Iterator<Item = (Compartment, N)> {
        let stages = self.layout.status_count() - 1;
        let shares = &self.arrivals[group.index() * stages..][..stages];
        let susceptible = total(shares.iter().copied()).complement();
        let all = self
            .layout
            .statuses()
            .zip([susceptible].into_iter().chain(shares.iter().copied()));
        all.filter(|&(_, share)| share.may_be_positive())
            .map(move |(status, share)| (Compartment { group, status }, share))
    }

    /// How fast `transition` happens to `person`; for a joint recovery, to their pair.
    pub fn transition_rate(&self, transition: &Transition, person: Compartment) -> N {
        if !transition.from.contains(person.status) {
            return N::exactly(0.0);
        }
        match transition.cause {
            ChangeCause::JointRecovery => self.joint_recovery,
            ChangeCause::Recovery => {
                self.disease_rate(person, &self.recovery, &self.stage_recovery)
            }
            ChangeCause::Progression => of_stage(&self.stage_progression, person),
            ChangeCause::Named(index) => {
                self.by_group(&self.transition_rates, index.into(), person.group)
            }
            ChangeCause::Move(_) => N::exactly(0.0),
        }
    }

    /// Each status that `transition` may give to a partner of this `kind` whose status is `partner`, with its chance.
    pub fn partner_outcomes(
        &self,
        transition: &Transition,
        kind: KindId,
        partner: Status,
    ) -> impl Iterator<Item = (Status, N)> {
        let clauses = transition.clauses.iter().enumerate();
        clauses
            .filter(move |(_, clause)| clause.from.contains(partner))
            .map(move |(number, clause)| {
                (
                    self.layout.entering(partner, clause.to),
                    self.clause_chance(transition, number, kind),
                )
            })
    }

    /// The chance that the partner clause with this `number` acts on a partner of this `kind`.
    pub fn clause_chance(&self, transition: &Transition, number: usize, kind: KindId) -> N {
        match transition.cause {
            ChangeCause::Named(index) => {
                let clause = usize::from(index) * self.layout.clause_count() + number;
                self.partner_chances[clause * self.layout.kind_count() + kind.index()]
            }
            ChangeCause::JointRecovery
            | ChangeCause::Recovery
            | ChangeCause::Progression
            | ChangeCause::Move(_) => N::exactly(1.0),
        }
    }

    /// How long after parting `transition` still reaches a former partner.
    pub fn look_back(&self, transition: &Transition) -> f64 {
        match transition.cause {
            ChangeCause::Named(index) => self.look_backs[usize::from(index)],
            ChangeCause::JointRecovery
            | ChangeCause::Recovery
            | ChangeCause::Progression
            | ChangeCause::Move(_) => 0.0,
        }
    }

    /// How fast `person` leaves the population, by their group's removal and any mortality of their status.
    pub fn removal_and_mortality(&self, person: Compartment) -> N {
        self.removal[person.group.index()]
            + self.disease_rate(person, &self.mortality, &self.stage_mortality)
    }

    /// How often a client makes this visit.
    pub fn visit_rate(&self, visit: usize, is_paired: bool) -> N {
        if is_paired {
            self.visits_paired[visit]
        } else {
            self.visits_single[visit]
        }
    }

    /// c: how often a member of `group` seeks this contact.
    pub fn contact_rate(&self, contact: usize, group: GroupId, is_paired: bool) -> N {
        let rates = if is_paired {
            &self.contacts_paired
        } else {
            &self.contacts_single
        };
        self.by_group(rates, contact, group)
    }

    /// Reads a list that has a row for each transition or contact (`item`) and a column for each
    /// group.
    pub fn by_group(&self, values: &[N], item: usize, group: GroupId) -> N {
        values[item * self.layout.groups.len() + group.index()]
    }

    fn disease_rate(&self, person: Compartment, by_group: &[N], by_stage: &[N]) -> N {
        let is_infected = self.layout.is_infected(person.status);
        let shared = if is_infected {
            by_group[person.group.index()]
        } else {
            N::exactly(0.0)
        };
        shared + of_stage(by_stage, person)
    }
}

fn of_stage<N: Number>(values: &[N], person: Compartment) -> N {
    person
        .status
        .stage()
        .and_then(|stage| values.get(stage))
        .copied()
        .unwrap_or(N::exactly(0.0))
}
