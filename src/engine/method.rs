//! One interface to the four engines. Each owns its state. The rest of the program may read an
//! engine's counts, edit it or fork it, but must not assume that the counts are its whole state.

use super::ledger::Ledger;
use rand::Rng;

use super::chance::Chooser;
use super::editing::edit_counts;
use super::exact::Exact;
use super::leap::Leap;
use super::mean_field::{FadeOut, MeanField};
use super::network::{Network, Settling, Unsettled};
use super::people::{History, PersonTracker};
use super::phase::Phase;
use super::stream::{Generator, GeneratorPurpose, RunKey};
use super::{Budget, Lookahead, Plan};
use crate::model::{Channel, MarkovChain, State};
use crate::scenario::{Edit, Method, StartMode, Stream};

/// Whatever advances a run through time.
#[derive(Clone, Debug)]
pub enum Engine {
    Exact(Box<Exact>),
    Leap(Box<Leap>),
    MeanField(Box<MeanField>),
    /// The exact method, with concurrent partnerships.
    Network(Box<Network>),
}

/// What an engine needs in order to start, or to start again after an edit.
#[derive(Clone, Copy)]
pub struct EngineStart<'a> {
    pub phase: &'a Phase,
    pub time: f64,
    pub key: RunKey,
    pub stream: Stream,
}

impl EngineStart<'_> {
    fn generator(&self) -> Generator {
        self.key.generator(self.time)
    }
}

impl Engine {
    pub fn start(method: Method, counts: State, launch: EngineStart<'_>) -> Self {
        let EngineStart {
            phase,
            time,
            key,
            stream,
        } = launch;
        let generator = key.generator(time);
        match method {
            Method::Exact => Self::Exact(Box::new(Exact::new(
                phase.for_exact(),
                counts,
                time,
                generator,
            ))),
            Method::Leap => Self::Leap(Box::new(Leap::new(counts, time, generator, stream))),
            Method::MeanField => Self::MeanField(Box::new(MeanField::new(
                phase.for_mean_field(),
                counts,
                time,
            ))),
        }
    }

    pub fn counts(&self) -> &State {
        match self {
            Self::Exact(exact) => exact.counts(),
            Self::Network(network) => network.counts(),
            Self::Leap(leap) => leap.counts(),
            Self::MeanField(field) => field.counts(),
        }
    }

    /// Moves to `until`, or as near as the budget allows. Returns the time reached, or why it
    /// cannot go on. Any `ledger` is told of each exact event.
    pub fn advance(
        &mut self,
        phase: &Phase,
        until: f64,
        budget: &mut Budget,
        ledger: Option<&mut Ledger>,
    ) -> Result<f64, &'static str> {
        match self {
            Self::Exact(exact) => Ok(exact.advance(phase.for_exact(), until, budget, ledger)),
            Self::Network(network) => {
                Ok(network.advance(phase.for_network(), until, budget, ledger))
            }
            Self::Leap(leap) => Ok(leap.advance(phase, until, budget, ledger)),
            Self::MeanField(field) => field.advance(phase.for_mean_field(), until, budget),
        }
    }

    pub fn start_network(plan: &Plan, counts: State, launch: EngineStart<'_>) -> Self {
        let mut network = Network::new(
            launch.phase.for_network(),
            counts,
            launch.time,
            launch.generator(),
            plan.longest_look_back,
        );
        let setup = &plan.scenario.setup;
        if setup.start.beginning != StartMode::Listed {
            let settling = Settling {
                pairing_alone: plan.pairing_alone().for_network(),
                start_time: launch.time,
                stream: launch.stream,
                look_back: plan.look_back_before_start(),
                seed: launch
                    .key
                    .side_generator(GeneratorPurpose::FormerPartners, 0)
                    .next_u64(),
            };
            network.settle(launch.phase.for_network(), settling);
        }
        if setup.start.beginning == StartMode::Endemic && plan.initial_state().problem.is_none() {
            network.settle_infection(plan.frozen().for_network(), launch.time, setup.duration());
            network.begin_after_burn_in(launch.phase.for_network(), launch.time);
        }
        Self::Network(Box::new(network))
    }

    /// Begins a history of the run's people. Only the exact method has people, so the others do
    /// nothing.
    pub fn follow_people(&mut self, launch: EngineStart<'_>, most_records: usize) {
        match self {
            Self::Exact(exact) => {
                let generator = launch.key.side_generator(GeneratorPurpose::People, 0);
                exact.tracker = Some(Box::new(PersonTracker::new(
                    &launch.phase.chain.model,
                    exact.counts(),
                    launch.time,
                    generator,
                    most_records,
                )));
            }
            Self::Network(network) => network.begin_history(most_records),
            Self::Leap(_) | Self::MeanField(_) => {}
        }
    }

    pub fn history(&self) -> Option<&History> {
        match self {
            Self::Exact(exact) => exact.tracker.as_ref()?.history(),
            Self::Network(network) => network.history(),
            Self::Leap(_) | Self::MeanField(_) => None,
        }
    }

    /// Makes the edit with this number, and goes on as `launch` says.
    pub fn edit(&mut self, edit: &Edit, number: usize, launch: EngineStart<'_>) {
        let model = &launch.phase.chain.model;
        let (method, mut tracker) = match self {
            Self::Network(network) => {
                return network.edit(
                    launch.phase.for_network(),
                    edit,
                    launch.stream,
                    launch.time,
                    launch.generator(),
                );
            }
            Self::MeanField(field) => {
                let change = |counts: &mut State| {
                    drop(edit_counts(
                        counts,
                        model,
                        edit,
                        launch.stream,
                        &mut Chooser::Expected,
                    ))
                };
                **field = field.edited(launch.phase.for_mean_field(), change, launch.time);
                return;
            }
            Self::Exact(exact) => (Method::Exact, exact.tracker.take()),
            Self::Leap(_) => (Method::Leap, None),
        };
        let mut counts = self.counts().clone();
        let batches = edit_counts(
            &mut counts,
            model,
            edit,
            launch.stream,
            &mut launch.key.chance(method, GeneratorPurpose::Edit, number),
        );
        if let Some(tracker) = &mut tracker {
            tracker.mirror(model, &batches, launch.time);
        }
        *self = Self::start(method, counts, launch);
        if let Self::Exact(exact) = self {
            exact.tracker = tracker;
        }
    }

    /// Keeps the present state, but goes on with the random numbers of `launch`, as a forecast
    /// does. Any history is dropped.
    pub fn fork(&mut self, launch: EngineStart<'_>) {
        match self {
            Self::Exact(exact) => {
                *self = Self::start(Method::Exact, exact.counts().clone(), launch)
            }
            Self::Leap(leap) => *self = Self::start(Method::Leap, leap.counts().clone(), launch),
            Self::MeanField(_) => {}
            Self::Network(network) => {
                network.end_history();
                network.restart(launch.phase.for_network(), launch.time, launch.generator());
            }
        }
    }

    /// The last exact event in words.
    pub fn last_event(&self, chain: &MarkovChain) -> Option<String> {
        match self {
            Self::Exact(exact) => Some(exact.last_channel(chain)?.describe(chain.layout())),
            Self::Network(network) => network.last_event(chain),
            Self::Leap(_) | Self::MeanField(_) => None,
        }
    }

    /// How the run goes on from `now`.
    pub fn ahead(&mut self, phase: &Phase, now: f64) -> Lookahead {
        match self {
            Self::Exact(_) | Self::Network(_) => Lookahead::Events(u64::MAX),
            Self::Leap(leap) => leap.ahead(phase),
            Self::MeanField(field) => field.ahead(phase.for_mean_field(), now),
        }
    }

    /// The counts at a time within the stretch that [`Self::ahead`] gave.
    pub fn peek(&self, phase: &Phase, time: f64) -> State {
        match self {
            Self::Exact(_) | Self::Network(_) => self.counts().clone(),
            Self::Leap(leap) => leap.peek(&phase.chain, time),
            Self::MeanField(field) => field.peek(phase.for_mean_field(), time),
        }
    }

    /// The channels that fire at random times within that stretch, each with its rate.
    pub fn firing_rates<'c>(&self, chain: &'c MarkovChain) -> Vec<(&'c Channel, f64)> {
        match self {
            Self::Leap(leap) => leap.firing_rates(chain),
            Self::Exact(_) | Self::MeanField(_) | Self::Network(_) => Vec::new(),
        }
    }

    pub fn unsettled(&self) -> Option<Unsettled> {
        match self {
            Self::Network(network) => network.unsettled,
            Self::Exact(_) | Self::Leap(_) | Self::MeanField(_) => None,
        }
    }

    /// Whether the infection died out while a concurrent run's `Endemic` start was settling.
    pub fn has_lost_infection(&self) -> bool {
        matches!(self.unsettled(), Some(Unsettled::DiedOut))
    }

    pub fn fade_out(&self) -> Option<FadeOut> {
        match self {
            Self::MeanField(field) => field.fade_out(),
            Self::Exact(_) | Self::Leap(_) | Self::Network(_) => None,
        }
    }

    /// Roughly the memory it holds.
    pub fn bytes(&self) -> usize {
        let own = match self {
            Self::Exact(exact) => exact.bytes(),
            Self::Leap(leap) => leap.bytes(),
            Self::Network(network) => network.bytes(),
            Self::MeanField(field) => field.bytes(),
        };
        own + 8 * self.counts().counts.len()
    }
}
