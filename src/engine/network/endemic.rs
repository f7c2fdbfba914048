//! The `Endemic` start of a run with concurrent partnerships.
//!
//! No mean field gives that state, so each run finds its own by a burn-in of the whole model. The
//! burn-in doubles in length until the prevalence has stopped drifting. It then goes on for half as long
//! again, so that the start does not depend on the very wiggle that ended the search.

use super::{EventTables, Network, Unsettled};
use crate::engine::compiled::Compiled;
use crate::engine::start::prevalence;
use crate::engine::{Budget, tuning};
use crate::model::{MarkovChain, State, status_flows};

/// How one burn-in ended.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Settled,
    DiedOut,
    OutOfWork,
}

/// One burn-in, and the time that it has reached.
struct BurnIn<'a> {
    network: Network,
    compiled: Compiled<'a, EventTables>,
    time: f64,
    budget: Budget,
}

/// The mean length of an infection in `state`, if infections end at all.
fn infection_length(chain: &MarkovChain, state: &State) -> Option<f64> {
    let layout = chain.layout();
    let is_infected = |status: Option<_>| status.is_some_and(|it| layout.is_infected(it));
    let endings = status_flows(chain, state).into_iter();
    let endings = endings.filter(|flow| is_infected(flow.from) && !is_infected(flow.to));
    let infected = prevalence(layout, state) * state.population(layout);
    Some(infected / endings.map(|flow| flow.rate).sum::<f64>()).filter(|it| it.is_normal())
}

impl BurnIn<'_> {
    /// Goes on for `length`, and returns the mean and the variance of the prevalence meanwhile.
    fn watch(&mut self, length: f64) -> Result<[f64; 2], Ending> {
        let chain = self.compiled.chain;
        let count = f64::from(tuning::ENDEMIC_SAMPLES);
        let (mut sum, mut squares) = (0.0, 0.0);
        for _ in 0..tuning::ENDEMIC_SAMPLES {
            let until = self.time + length / count;
            self.time = self
                .network
                .advance(self.compiled, until, &mut self.budget, None);
            let (layout, state) = (chain.layout(), self.network.counts());
            let mut people = layout.compartments().zip(state.people(layout));
            if !chain.imports()
                && !people.any(|(it, people)| people > 0.0 && layout.carries(it.status))
            {
                return Err(Ending::DiedOut);
            } else if self.budget.is_spent() {
                return Err(Ending::OutOfWork);
            }
            let level = prevalence(layout, state);
            sum += level;
            squares += level * level;
        }
        Ok([
            sum / count,
            (squares / count - (sum / count).powi(2)).max(0.0),
        ])
    }

    fn run(&mut self, first_length: f64) -> Result<(), Ending> {
        self.watch(first_length)?;
        let [mut earlier, _] = self.watch(first_length)?;
        let mut length = 2.0 * first_length;
        loop {
            let [mean, variance] = self.watch(length)?;
            if (mean - earlier).powi(2) <= variance + 1e-12 {
                return self.watch(length).map(drop);
            }
            (earlier, length) = (mean, 2.0 * length);
        }
    }
}

impl Network {
    /// Lets the infection settle, from partnerships that have. The rates of `compiled` must not vary.
    /// `duration` is the run's own, which stands in for the length of an infection that never ends.
    pub fn settle_infection(
        &mut self,
        compiled: Compiled<'_, EventTables>,
        start_time: f64,
        duration: f64,
    ) {
        let length = infection_length(compiled.chain, self.counts()).unwrap_or(duration);
        let mut generator = self.world.generator.clone();
        for attempt in 1..=tuning::ENDEMIC_ATTEMPTS {
            let mut burn_in = BurnIn {
                network: self.clone(),
                compiled,
                time: start_time,
                budget: Budget {
                    work: tuning::PERSON_EVENT_WORK * tuning::MOST_ENDEMIC_CANDIDATES,
                    steps: u64::MAX,
                },
            };
            burn_in.network.restart(compiled, start_time, generator);
            let ending = burn_in
                .run(tuning::ENDEMIC_FIRST_LENGTHS * length)
                .err()
                .unwrap_or(Ending::Settled);
            generator = burn_in.network.world.generator.clone();
            if ending == Ending::DiedOut && attempt < tuning::ENDEMIC_ATTEMPTS {
                continue;
            }
            let reached = burn_in.time - start_time;
            *self = burn_in.network;
            self.unsettled = match ending {
                Ending::Settled => self.unsettled,
                Ending::DiedOut => Some(Unsettled::DiedOut),
                Ending::OutOfWork => Some(Unsettled::Infection { reached }),
            };
            self.world.turn_clock_back(reached);
            break;
        }
    }

    /// Begins the run itself under `compiled`, from the people as a burn-in has left them.
    pub fn begin_after_burn_in(&mut self, compiled: Compiled<'_, EventTables>, start_time: f64) {
        self.world.clear_totals(&compiled.chain.model);
        self.restart(compiled, start_time, self.world.generator.clone());
    }
}
