//! `Targets` pairing: the activity and the factors that give a survey's mean degree and concurrency.
//!
//! One kind of partnership alone has a closed form. Removal, other kinds and changes of kind move the result,
//! so the closed form is applied again and again to what is still missed. All of it is for a large population
//! without infection, whose groups keep their sizes.

mod closed_form;
mod degree_chain;

use self::closed_form::DegreeLaw;
use self::degree_chain::{DegreeChain, KindRates, KindStatistics};
use super::{
    Compartment, GroupId, KindId, LISTED_DEGREES, MixingFunction, MixingWorkspace, Model, Pair,
    PairingLaw, Rules, SLOWEST_ENDING, Subject,
};
use crate::text::rounded;

/// The two sexes' partnerships may differ by this share, as rounded figures do. Each then moves half way.
const ROUNDING: f64 = 0.01;
const CONVERGED: f64 = 1e-8;
const MOST_ROUNDS: usize = 400;

/// Why the targets of one kind cannot be met, and what to change.
pub struct UnmetTargets {
    pub kind: KindId,
    pub cause: String,
    pub fix: String,
}

/// What one group is to have, in one kind of partnership.
#[derive(Clone, Copy)]
struct Target {
    kind: KindId,
    group: GroupId,
    mean_degree: f64,
    concurrent: Option<f64>,
    law: DegreeLaw,
}

impl Model {
    pub fn has_targets(&self) -> bool {
        self.partnerships
            .iter()
            .any(|kind| kind.pairing.law == PairingLaw::Targets)
    }

    /// Sets the activity and the own factors of each kind that has targets, for groups of these `sizes`. Where
    /// a group's `concurrent` is not given, that becomes the share that results.
    pub fn meet_targets(
        &mut self,
        sizes: &[f64],
        is_concurrent_given: impl Fn(KindId, GroupId) -> bool,
    ) -> Result<(), UnmetTargets> {
        let mut targets = Vec::new();
        for kind in self
            .layout
            .kinds()
            .filter(|&kind| self.kind(kind).pairing.law == PairingLaw::Targets)
        {
            let scales = balance(self, kind, sizes)?;
            for group in pairing_groups(self) {
                let pairing = &self.kind(kind).pairing;
                let mean_degree = pairing.mean_degree[group.index()]
                    * scales[usize::from(!self.layout.rows().contains(&group.index()))];
                let concurrent =
                    is_concurrent_given(kind, group).then(|| pairing.concurrent[group.index()]);
                let law =
                    DegreeLaw::with(mean_degree, concurrent, self.kind(kind).most[group.index()]);
                let law = law.ok_or_else(|| impossible(self, kind, group))?;
                targets.push(Target {
                    kind,
                    group,
                    mean_degree,
                    concurrent,
                    law,
                });
            }
        }
        if targets.is_empty() {
            return Ok(());
        }
        Solver::new(self, sizes).solve(&targets)
    }

    /// Sets the factors `[factor, 1]` for another partner of the same kind. With 0, all are 0.
    pub fn set_own_factor(&mut self, kind: KindId, group: GroupId, factor: f64) {
        let first = self.layout.pairing_index(kind, group) * LISTED_DEGREES;
        let factors = &mut self.kind_mut(kind).alongside[first..][..LISTED_DEGREES];
        factors.fill(f64::from(factor > 0.0));
        factors[0] = factor;
    }
}

fn pairing_groups(model: &Model) -> impl Iterator<Item = GroupId> + use<> {
    model.layout.group_ids().take(model.layout.columns().end)
}

/// The factors on the rows' and the columns' mean degrees that give both as many partnerships.
fn balance(model: &Model, kind: KindId, sizes: &[f64]) -> Result<[f64; 2], UnmetTargets> {
    let layout = &*model.layout;
    let means = &model.kind(kind).pairing.mean_degree;
    let [male, female] = [layout.rows(), layout.columns()]
        .map(|side| side.map(|group| sizes[group] * means[group]).sum::<f64>());
    let middle = f64::midpoint(male, female);
    if male == female {
        return Ok([1.0; 2]);
    }
    if (male - female).abs() <= ROUNDING * middle {
        return Ok([middle / male, middle / female]);
    }
    let women: f64 = sizes[layout.columns()].iter().sum();
    let [least, most] =
        [1.0 - ROUNDING, 1.0 + ROUNDING].map(|scale| rounded(scale * male / women, 3));
    Err(UnmetTargets {
        kind,
        cause: format!(
            "the mean degrees give the males {} partnerships and the females {}, but each partnership has one of each",
            rounded(male, 4),
            rounded(female, 4)
        ),
        fix: format!(
            "give `mean_degree` by sex, as in (male: …, female: …); for these males, the females' mean must be from {least} to {most}"
        ),
    })
}

/// Why no population has a group's targets.
fn impossible(model: &Model, kind: KindId, group: GroupId) -> UnmetTargets {
    let own = model.kind(kind);
    let [mean, concurrent, most] = [&own.pairing.mean_degree, &own.pairing.concurrent, &own.most]
        .map(|values| values[group.index()]);
    let name = model.layout.name(group);
    let greatest = most.min(closed_form::MOST_LAMBDA);
    let cause = format!("`{name}` cannot have a mean degree of {}", rounded(mean, 4));
    if mean >= 0.99 * greatest {
        return UnmetTargets {
            kind,
            cause,
            fix: format!("give one from 0 to below {greatest}, the most partners that anyone has"),
        };
    }
    let range = if most < 2.0 {
        [0.0; 2]
    } else {
        [
            DegreeLaw::least_concurrent(mean, most),
            (mean / 2.0).min(1.0),
        ]
    };
    let [least, most] = range.map(|share| rounded(share, 3));
    UnmetTargets {
        kind,
        cause: format!(
            "{cause} with a share of {} concurrent",
            rounded(concurrent, 4)
        ),
        fix: format!("with that mean degree, `concurrent` must be between {least} and {most}"),
    }
}

/// The search for the rates. Its lists are by group, and then by kind.
struct Solver<'a> {
    model: &'a mut Model,
    sizes: Vec<f64>,
    /// By group: how fast a member with a partner leaves the population.
    leaving: Vec<f64>,
    rates: Vec<Vec<KindRates>>,
    statistics: Vec<Vec<KindStatistics>>,
    /// By kind and couple of groups: how fast a partnership breaks up, and how many stand.
    parting: Vec<Vec<f64>>,
    standing: Vec<Vec<f64>>,
}

impl<'a> Solver<'a> {
    fn new(model: &'a mut Model, sizes: &[f64]) -> Self {
        let layout = model.layout.clone();
        let rules = Rules::of(model);
        let leaving = layout
            .group_ids()
            .map(|group| rules.leaving_rate(Subject::paired(Compartment::susceptible(group))))
            .collect();
        let parting_of = |kind| {
            layout
                .couple_groups()
                .map(|groups| {
                    rules
                        .parting_rate(Pair::susceptible(kind, groups))
                        .clamp(SLOWEST_ENDING, 1e15)
                })
                .collect()
        };
        let parting = layout.kinds().map(parting_of).collect();
        drop(rules);
        let kinds = layout.kind_count();
        let rates = KindRates {
            gaining: 0.0,
            losing: 1.0,
            turning: vec![0.0; kinds],
        };
        let statistics = KindStatistics {
            mean_weight: 1.0,
            could_turn: vec![1.0; kinds],
            ..KindStatistics::default()
        };
        Self {
            sizes: sizes.iter().map(|size| size.max(1e-9)).collect(),
            leaving,
            rates: vec![vec![rates; kinds]; sizes.len()],
            statistics: vec![vec![statistics; kinds]; sizes.len()],
            parting,
            standing: vec![vec![0.0; layout.couples()]; kinds],
            model,
        }
    }

    fn solve(mut self, targets: &[Target]) -> Result<(), UnmetTargets> {
        for target in targets {
            self.try_law(target, target.law.lambda, target.law.factor);
        }
        self.follow_flows();
        for target in targets {
            let losing = self.rates[target.group.index()][target.kind.index()].losing;
            self.try_law(target, target.law.lambda * losing, target.law.factor);
        }
        let mut worst = (f64::INFINITY, &targets[0]);
        for _ in 0..MOST_ROUNDS {
            let change = self.follow_flows();
            if self.survey().is_none() {
                break;
            }
            let misses = targets.iter().map(|target| (self.miss(target), target));
            worst = misses.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(worst);
            if worst.0.max(change) < CONVERGED {
                for target in targets.iter().filter(|target| target.concurrent.is_none()) {
                    self.model.kind_mut(target.kind).pairing.concurrent[target.group.index()] =
                        self.found(target).concurrent;
                }
                return Ok(());
            }
            if targets.iter().any(|target| self.correct(target).is_none()) {
                break;
            }
        }
        Err(self.out_of_reach(worst.1))
    }

    fn found(&self, target: &Target) -> &KindStatistics {
        &self.statistics[target.group.index()][target.kind.index()]
    }

    /// The share by which a target is missed, or infinity.
    fn miss(&self, target: &Target) -> f64 {
        let found = self.found(target);
        let miss = |found: f64, wanted: f64| (found - wanted).abs() / wanted.max(1e-6);
        let total = miss(found.mean_degree, target.mean_degree)
            + target
                .concurrent
                .map_or(0.0, |wanted| miss(found.concurrent, wanted));
        if total.is_nan() { f64::INFINITY } else { total }
    }

    fn try_law(&mut self, target: &Target, gaining: f64, factor: f64) {
        let Target { kind, group, .. } = *target;
        self.rates[group.index()][kind.index()].gaining = gaining;
        self.model.set_own_factor(kind, group, factor);
        let own = self.model.kind_mut(kind);
        own.pairing.activity[group.index()] = gaining / own.acceptance[0].max(1e-12);
    }

    /// Scales a target's rate and factor by the ratio of the law that it wants to the law that was found.
    /// `None` if they run away.
    fn correct(&mut self, target: &Target) -> Option<()> {
        let Target {
            kind, group, law, ..
        } = *target;
        if law.lambda == 0.0 {
            return Some(());
        }
        let found = self.found(target);
        let found = DegreeLaw::with(
            found.mean_degree,
            target.concurrent.map(|_| found.concurrent),
            self.model.kind(kind).most[group.index()],
        );
        let found = found.unwrap_or(DegreeLaw {
            lambda: closed_form::MOST_LAMBDA.max(2.0 * law.lambda),
            ..law
        });
        let gaining = self.rates[group.index()][kind.index()].gaining * law.lambda / found.lambda;
        let factor =
            self.model.factors(kind, kind, group)[0] * law.factor / found.factor.max(1e-300);
        (gaining < 1e12 && factor < 1e12).then(|| self.try_law(target, gaining, factor))
    }

    /// Finds each group's statistics under the present rates. `None` if that is too much work.
    fn survey(&mut self) -> Option<()> {
        for group in pairing_groups(self.model) {
            let chain = DegreeChain {
                model: self.model,
                group,
                rates: &self.rates[group.index()],
                leaving: self.leaving[group.index()],
            };
            self.statistics[group.index()] = chain.statistics()?;
        }
        Some(())
    }

    /// Brings each group's rates into line with whom its members pair with. Returns the largest share by which
    /// any has changed.
    fn follow_flows(&mut self) -> f64 {
        let mut change = 0.0_f64;
        for kind in self.model.layout.kinds() {
            let flows = self.flows(kind);
            self.count_standing(kind, &flows);
            for group in pairing_groups(self.model) {
                let new = self.rates_of(kind, group, &flows);
                let old = &self.rates[group.index()][kind.index()];
                let pairs = [(new.gaining, old.gaining), (new.losing, old.losing)]
                    .into_iter()
                    .chain(new.turning.iter().copied().zip(old.turning.iter().copied()));
                change = pairs
                    .map(|(new, old)| (new - old).abs() / (new + old).max(1e-100))
                    .fold(change, f64::max);
                self.rates[group.index()][kind.index()] = new;
            }
        }
        change
    }

    fn supply(&self, kind: KindId, group: usize) -> f64 {
        self.sizes[group] * self.statistics[group][kind.index()].mean_weight
    }

    /// By couple of groups: how fast partnerships of this kind begin. A same-sex couple has it in both orders.
    fn flows(&self, kind: KindId) -> Vec<f64> {
        let layout = &*self.model.layout;
        let supplies: Vec<f64> = (0..self.sizes.len())
            .map(|group| self.supply(kind, group))
            .collect();
        let function = MixingFunction::of(self.model, kind);
        let mut mixing = MixingWorkspace::fractional();
        function.update(&mut mixing, &supplies);
        let flow = |[row, column]: [GroupId; 2]| {
            let offers = function.offers(
                &mixing,
                &supplies,
                row.index(),
                column.index() - layout.columns().start,
            );
            // A partnership within a group gives two of its members a partner.
            offers * self.model.kind(kind).acceptance[0] * if row == column { 2.0 } else { 1.0 }
        };
        layout.couple_groups().map(flow).collect()
    }

    /// How fast a partnership of this couple of groups turns from one kind into another.
    fn turning(&self, [kind, next]: [KindId; 2], groups: &[GroupId]) -> f64 {
        let could = groups
            .iter()
            .map(|group| self.statistics[group.index()][kind.index()].could_turn[next.index()]);
        self.model.kind(kind).becomes[next.index()] * could.product::<f64>()
    }

    fn count_standing(&mut self, kind: KindId, flows: &[f64]) {
        let layout = self.model.layout.clone();
        for (couple, groups) in layout.couple_groups().enumerate() {
            let mut entering = flows[couple];
            let mut ending = self.parting[kind.index()][couple]
                + groups
                    .iter()
                    .map(|group| self.leaving[group.index()])
                    .sum::<f64>();
            for other in layout.kinds() {
                entering +=
                    self.standing[other.index()][couple] * self.turning([other, kind], &groups);
                ending += self.turning([kind, other], &groups);
            }
            self.standing[kind.index()][couple] = entering / ending;
        }
    }

    /// A group's rates in one kind, averaged over the partnerships that it has.
    fn rates_of(&self, kind: KindId, group: GroupId, flows: &[f64]) -> KindRates {
        let layout = &*self.model.layout;
        let is_row = layout.rows().contains(&group.index());
        let partners = if is_row {
            layout.columns()
        } else {
            layout.rows()
        };
        let mut rates = KindRates {
            gaining: 0.0,
            losing: 0.0,
            turning: vec![0.0; layout.kind_count()],
        };
        let mut total = 0.0;
        for partner in partners.map(|index| GroupId(index as u8)) {
            let couple = if is_row {
                layout.couple(group, partner)
            } else {
                layout.couple(partner, group)
            };
            let standing = self.standing[kind.index()][couple].max(1e-200);
            total += standing;
            rates.gaining += flows[couple] / self.supply(kind, group.index()).max(1e-200);
            rates.losing +=
                standing * (self.parting[kind.index()][couple] + self.leaving[partner.index()]);
            for (next, turning) in layout.kinds().zip(&mut rates.turning) {
                *turning += standing * self.turning([kind, next], &[partner]);
            }
        }
        for rate in rates.turning.iter_mut().chain([&mut rates.losing]) {
            *rate /= total.max(1e-200);
        }
        let before = self.rates[group.index()][kind.index()].gaining;
        // A kind with targets keeps the rate that is being tried. Any other goes half way, lest it oscillate.
        rates.gaining = if self.model.kind(kind).pairing.law == PairingLaw::Targets {
            before
        } else {
            f64::midpoint(before, rates.gaining)
        };
        rates
    }

    fn out_of_reach(&self, target: &Target) -> UnmetTargets {
        let found = self.found(target);
        UnmetTargets {
kind: target.kind,
cause: format!("the targets of `{}` are out of reach: the nearest found is a mean degree of {}, with {} concurrent", self.model.layout.name(target.group), rounded(found.mean_degree, 3), rounded(found.concurrent, 3)),
fix: "move the targets towards that, or change what holds them back: `alongside`, `most`, `becomes` or the other kinds".into(),
}
    }
}
