//! Keeping a run's [`Ledger`] in step with its engine.

use super::Simulation;
use crate::engine::ledger::{Ledger, NODES};
use crate::engine::method::Engine;
use crate::engine::{Budget, Lookahead};
use crate::model::State;

impl Simulation {
    /// Begins the integrals at 0, if the outputs have any.
    pub(super) fn open_ledger(&mut self) {
        if !self.layout().integrals.is_empty() {
            self.join_parts();
            self.ledger = Some(Ledger::new(
                self.phase.for_ledger(),
                self.state(),
                self.time,
                self.plan.scenario.setup.duration(),
            ));
        }
    }

    pub(super) fn integrals_at(&self, time: f64, state: &State) -> Vec<f64> {
        self.ledger
            .as_ref()
            .map_or(Vec::new(), |ledger| ledger.totals_at(time, state))
    }

    /// Brings the ledger to the present time and counts.
    pub(super) fn settle_ledger(&mut self) {
        if let Some(mut ledger) = self.ledger.take() {
            self.join_parts();
            ledger.settle(self.time, self.state());
            self.ledger = Some(ledger);
        }
    }

    /// Gives the ledger the course of the stretch that is `ahead`, unless it has that. Returns how far the run may go.
    pub(super) fn stretch_ledger(&mut self, ahead: Lookahead) -> Lookahead {
        let (Lookahead::Stretch { end }, Some(ledger)) = (ahead, &mut self.ledger) else {
            return ahead;
        };
        if let Some(end) = ledger.stretch_end() {
            return Lookahead::Stretch { end };
        }
        let start = self.time;
        let end = end.min(start + self.plan.scenario.setup.duration());
        let meters_at =
            |time| ledger.meters_in(&self.phase.joined(self.engine.peek(&self.phase, time)));
        let shares: [f64; NODES] = std::array::from_fn(|node| node as f64 / (NODES - 1) as f64);
        let nodes = if let Engine::Leap(_) = self.engine {
            // The counts within a leap are costly to draw, and on average lie on a straight line.
            let ends = [start, end].map(meters_at);
            shares.map(|share| {
                ends[0]
                    .iter()
                    .zip(&ends[1])
                    .map(|(first, last)| first + share * (last - first))
                    .collect()
            })
        } else {
            shares.map(|share| meters_at(start + share * (end - start)))
        };
        ledger.begin_stretch([start, end], &nodes);
        Lookahead::Stretch { end }
    }

    /// As [`Engine::advance`]. With a ledger it goes no further than the end of one stretch.
    pub(super) fn advance_engine(
        &mut self,
        until: f64,
        budget: &mut Budget,
    ) -> Result<f64, &'static str> {
        if self.ledger.is_none() || until <= self.time {
            return self
                .engine
                .advance(&self.phase, until, budget, self.ledger.as_mut());
        }
        match self.ahead() {
            Lookahead::Events(most) => {
                let allowed = budget.steps.min(most);
                let mut part = Budget {
                    steps: allowed,
                    ..*budget
                };
                let reached =
                    self.engine
                        .advance(&self.phase, until, &mut part, self.ledger.as_mut());
                *budget = Budget {
                    work: part.work,
                    steps: budget.steps - (allowed - part.steps),
                };
                reached
            }
            Lookahead::Stretch { end } => {
                self.time = self.time.max(self.engine.advance(
                    &self.phase,
                    until.min(end),
                    budget,
                    None,
                )?);
                budget.work -= self.phase.chain.channels.len() as i64 + 10;
                if self.time == end {
                    self.settle_ledger();
                }
                Ok(self.time)
            }
        }
    }
}
