//! The three methods behind one face. Each owns its state: the rest of the program may read its
//! counts, edit it, or fork it, and never assumes that the counts are all there is.

use super::exact::Exact;
use super::leap::Leap;
use super::mean_field::{Dip, MeanField};
use super::phase::Phase;
use super::stream::{Key, Stream};
use super::{Ahead, Budget};
use crate::model::{Chain, Channel, State};
use crate::scenario::Method;

#[derive(Clone, Debug)]
pub enum Engine {
    Exact(Box<Exact>),
    Leap(Box<Leap>),
    MeanField(Box<MeanField>),
}

/// Where and when an engine starts, or starts again.
#[derive(Clone, Copy)]
pub struct Launch<'a> {
    pub phase: &'a Phase,
    pub time: f64,
    pub key: Key,
    pub stream: Stream,
}

impl Engine {
    pub fn start(method: Method, counts: State, launch: Launch<'_>) -> Self {
        let Launch {
            phase,
            time,
            key,
            stream,
        } = launch;
        let generator = key.generator(time);
        match method {
            Method::Exact => Self::Exact(Box::new(Exact::new(phase, counts, time, generator))),
            Method::Leap => Self::Leap(Box::new(Leap::new(counts, time, generator, stream))),
            Method::MeanField => Self::MeanField(Box::new(MeanField::new(phase, counts, time))),
        }
    }

    pub fn counts(&self) -> &State {
        match self {
            Self::Exact(exact) => exact.counts(),
            Self::Leap(leap) => leap.counts(),
            Self::MeanField(field) => field.counts(),
        }
    }

    /// Moves to `until`, or as near as the budget allows. Returns the time reached, or why it
    /// cannot go on.
    pub fn advance(
        &mut self,
        phase: &Phase,
        until: f64,
        budget: &mut Budget,
    ) -> Result<f64, &'static str> {
        match self {
            Self::Exact(exact) => Ok(exact.advance(phase, until, budget)),
            Self::Leap(leap) => Ok(leap.advance(phase, until, budget)),
            Self::MeanField(field) => field.advance(phase, until, budget),
        }
    }

    /// This engine after `change` to its counts, going on as `launch` says.
    pub fn edited(&self, change: impl Fn(&mut State), launch: Launch<'_>) -> Self {
        let method = match self {
            Self::Exact(_) => Method::Exact,
            Self::Leap(_) => Method::Leap,
            Self::MeanField(field) => {
                return Self::MeanField(Box::new(field.edited(launch.phase, change, launch.time)));
            }
        };
        let mut counts = self.counts().clone();
        change(&mut counts);
        Self::start(method, counts, launch)
    }

    /// The same state, with the future that `launch` gives it.
    pub fn fork(&self, launch: Launch<'_>) -> Self {
        self.edited(|_| (), launch)
    }

    /// How the run goes on from `now`.
    pub fn ahead(&mut self, phase: &Phase, now: f64) -> Ahead {
        match self {
            Self::Exact(_) => Ahead::Events(u64::MAX),
            Self::Leap(leap) => leap.ahead(phase),
            Self::MeanField(field) => field.ahead(phase, now),
        }
    }

    /// The counts at a time within the stretch that [`Self::ahead`] gave.
    pub fn peek(&self, phase: &Phase, time: f64) -> State {
        match self {
            Self::Exact(exact) => exact.counts().clone(),
            Self::Leap(leap) => leap.peek(&phase.chain, time),
            Self::MeanField(field) => field.peek(phase, time),
        }
    }

    /// The channels that fire at random times within that stretch, each with its rate.
    pub fn firing_rates<'c>(&self, chain: &'c Chain) -> Vec<(&'c Channel, f64)> {
        match self {
            Self::Leap(leap) => leap.firing_rates(chain),
            Self::Exact(_) | Self::MeanField(_) => Vec::new(),
        }
    }

    pub fn last_channel<'c>(&self, chain: &'c Chain) -> Option<&'c Channel> {
        match self {
            Self::Exact(exact) => exact.last_channel(chain),
            Self::Leap(_) | Self::MeanField(_) => None,
        }
    }

    pub fn dip(&self) -> Option<Dip> {
        match self {
            Self::MeanField(field) => field.dip(),
            Self::Exact(_) | Self::Leap(_) => None,
        }
    }

    /// Roughly the memory it holds.
    pub fn bytes(&self) -> usize {
        let own = match self {
            Self::Exact(exact) => exact.bytes(),
            Self::Leap(leap) => leap.bytes(),
            Self::MeanField(field) => field.bytes(),
        };
        own + 8 * self.counts().counts.len()
    }
}
