//! A model compiled to its Markov chain, and the chain's rates in a given state.

use super::preference::FRACTIONAL_SLACK;
use super::variation::{RatesAt, Variation};
use std::sync::{Arc, OnceLock};

use super::amount::{Amount, sum};
use super::events::channels;
use super::mixing::mass_action;
use super::{
    Cell, Channel, Exposures, Forces, GroupId, KindId, Layout, MixingFunction, MixingReport,
    MixingWorkspace, Model, PairingLaw, Propensity, Route, State, take_census,
};

/// A model with every event of its counts listed as a [`Channel`], ready for the engines to run.
#[derive(Clone, Debug)]
pub struct MarkovChain {
    pub model: Model,
    /// By kind of partnership.
    pub mixing_functions: Vec<MixingFunction>,
    pub exposures: Exposures,
    pub channels: Vec<Channel>,
    /// `None` unless the rates vary. The other fields then have them at one time.
    pub variation: Option<Arc<Variation>>,
    imports: OnceLock<bool>,
}

impl MarkovChain {
    pub fn new(model: Model) -> Self {
        let exposures = Exposures::of(&model);
        let (variation, channels) = match model.trends() {
            Some(trends) => {
                let (variation, channels) = Variation::of(&model, trends);
                (Some(Arc::new(variation)), channels)
            }
            None => (None, channels(&model, &exposures).0),
        };
        let mut chain = Self {
            variation,
            mixing_functions: model
                .layout
                .kinds()
                .map(|kind| MixingFunction::of(&model, kind))
                .collect(),
            channels,
            exposures,
            imports: OnceLock::new(),
            model,
        };
        if let Some(varying) = &chain.model.varying {
            chain.move_to(varying.time);
        }
        chain
    }

    pub fn layout(&self) -> &Layout {
        &self.model.layout
    }

    pub fn mixing(&self, state: &State, kind: KindId) -> MixingReport {
        MixingReport::new(&self.model, kind, &state.supplies(self.layout(), kind))
    }

    /// Whether anyone becomes infected without an infector.
    pub fn imports(&self) -> bool {
        let layout = self.layout();
        let imports = |channel: &Channel| {
            let carries = |cell| {
                layout
                    .occupants(cell)
                    .people()
                    .any(|person| layout.carries(person.status))
            };
            let is_passed_within = channel
                .event
                .infection()
                .is_some_and(|it| it.route != Route::Outside);
            channel.steps().any(|step| carries(step.cell))
                && !channel.rate.drivers().any(carries)
                && !is_passed_within
        };
        *self
            .imports
            .get_or_init(|| self.channels.iter().any(imports))
    }

    /// Events per time unit in `state`.
    pub fn total_rate(&self, state: &State) -> f64 {
        RateWorkspace::default().all(self, &state.counts).sum()
    }
}

/// Working space for evaluating rates, or bounds on them, without allocating.
#[derive(Clone, Debug, Default)]
pub struct RateWorkspace<A = f64> {
    singles: Vec<A>,
    /// By kind of partnership.
    mixing: Vec<MixingWorkspace<A>>,
    /// The census and the forces of infection from contacts. Both are empty unless the model has
    /// contacts.
    census: Vec<A>,
    forces: Forces<A>,
    is_fractional: bool,
}

impl RateWorkspace {
    /// A workspace for the mean field, whose counts are fractions.
    pub fn fractional() -> Self {
        let mut rates = Self {
            is_fractional: true,
            ..Self::default()
        };
        rates.forces.factors.slack = FRACTIONAL_SLACK;
        rates
    }
}

impl<A: Amount> RateWorkspace<A> {
    /// Works out what all channels share at these `counts`: each group's singles, the mixing and
    /// the forces of infection.
    pub fn prepare<'a>(&mut self, rates: impl Into<RatesAt<'a, A>>, counts: &[A])
    where
        A: 'a,
    {
        let rates = rates.into();
        let chain = rates.chain;
        let layout = chain.layout();
        let groups = counts[..layout.single_cells()].chunks(layout.status_count());
        self.singles.clear();
        self.singles
            .extend(groups.map(|group| sum(group).greatest(A::of(0.0))));
        let blank = if self.is_fractional {
            MixingWorkspace::fractional
        } else {
            MixingWorkspace::default
        };
        self.mixing.resize_with(layout.kind_count(), blank);
        for (function, mixing) in rates.mixing().iter().zip(&mut self.mixing) {
            function.update(mixing, &self.singles);
        }
        if !chain.exposures.is_empty() {
            take_census(layout, counts, &mut self.census);
            match rates.varying_exposures() {
                Some(exposures) => exposures.forces(&self.census, &mut self.forces),
                None => chain.exposures.forces(&self.census, &mut self.forces),
            }
        }
    }

    /// The rate of one channel, after [`Self::prepare`].
    #[inline]
    pub fn of(&self, chain: &MarkovChain, channel: &Channel, counts: &[A]) -> A {
        self.propensity(chain.into(), channel, counts) * A::of(channel.coefficient)
    }

    /// A channel's rate for each unit of its coefficient, after [`Self::prepare`].
    #[inline]
    pub fn propensity(&self, rates: RatesAt<'_, A>, channel: &Channel, counts: &[A]) -> A {
        let chain = rates.chain;
        let count = |cell: Cell| counts[cell.index()];
        let share = |cell, group: GroupId, least: f64| {
            count(cell).share_of_at_least(self.singles[group.index()], least)
        };
        match channel.rate {
            Propensity::Constant => A::of(1.0),
            Propensity::PerCapita(cell) => count(cell),
            Propensity::Visit {
                client,
                visited,
                group,
            } => count(client) * share(visited, group, 1.0),
            Propensity::Contact { target, exposure } => {
                count(target) * self.forces.values[exposure as usize]
            }
            Propensity::Formation {
                kind,
                groups: [first, second],
                singles: [a, b],
            } => match chain.model.kind(kind).pairing.law {
                PairingLaw::None | PairingLaw::MassAction => {
                    let rate = rates.mixing()[kind.index()]
                        .mass_action_rate(chain.layout().couple(first, second));
                    mass_action(rate, count(a), count(b), a == b)
                }
                law @ (PairingLaw::Affinity | PairingLaw::Activity | PairingLaw::Targets) => {
                    let column = second.index() - chain.layout().columns().start;
                    let draws = rates.mixing()[kind.index()].draws(
                        &self.mixing[kind.index()],
                        first.index(),
                        column,
                    );
                    let least = if law == PairingLaw::Affinity {
                        1.0
                    } else {
                        1e-9
                    };
                    let partner = if first != second {
                        share(b, second, least)
                    } else if a != b {
                        // Two statuses within one group can be drawn in either order.
                        share(b, second, least) * A::of(2.0)
                    } else if self.is_fractional {
                        share(b, second, least)
                    } else {
                        let others = count(b).rising(|singles| (singles - 1.0).max(0.0));
                        others.share_of_at_least(self.singles[second.index()], least)
                    };
                    draws * share(a, first, least) * partner
                }
            },
        }
    }

    /// The rate of every channel, in order.
    pub fn all<'a, R: Into<RatesAt<'a, A>>>(
        &'a mut self,
        rates: R,
        counts: &'a [A],
    ) -> impl Iterator<Item = A> + use<'a, A, R> {
        let rates = rates.into();
        self.prepare(rates, counts);
        let channels = rates.chain.channels.iter().enumerate();
        channels.map(move |(index, channel)| {
            self.propensity(rates, channel, counts) * rates.coefficient(index)
        })
    }
}
