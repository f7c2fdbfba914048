//! Tau-leaping with error control, for large populations.
//!
//! A leap fires each channel a Poisson number of times, at the rates of the leap's expected
//! midpoint. It is kept short enough that only a small share of any cell moves. Channels that touch
//! a small count are *critical*: they happen one at a time, at their exact waiting times, and end
//! the leap (after Cao, Gillespie and Petzold). Where leaps would be too short to pay, the exact
//! engine takes over for a while.
//!
//! Leaps never look at when the state will be read or edited. Part of the way through one, the
//! state is that share of its firings.

use rand::{RngExt, SeedableRng};
use rand_distr::Poisson;

use super::Budget;
use super::exact::Exact;
use super::plan::Phase;
use super::stream::{Generator, uniform, wait};
use crate::model::{Chain, MAX_POPULATION, Rates, State};

/// The largest share of a cell that is expected to leave it, or to join it, in one leap.
const TOLERANCE: f64 = 0.03;
/// Counts below this change only one event at a time.
const SMALL: f64 = 30.0;
/// A leap must be expected to make this many events for each active channel.
const WORTHWHILE: f64 = 4.0;
/// The length of a leap when nothing limits it.
const FOREVER: f64 = 1e10;

#[derive(Clone, Debug)]
pub struct Leap {
    generator: Generator,
    /// The time and state at which the present step began.
    time: f64,
    base: State,
    step: Step,
    /// The channels that fire in the present leap, and how often.
    firings: Vec<(usize, f64)>,
    scratch: Scratch,
}

#[derive(Clone, Debug)]
enum Step {
    Undecided,
    Leap {
        end: f64,
        critical: Option<usize>,
        dither: f64,
    },
    Exact {
        engine: Exact,
        events_left: u64,
    },
}

#[derive(Clone, Debug, Default)]
struct Scratch {
    workspace: Rates,
    rates: Vec<f64>,
    critical: Vec<bool>,
    inflow: Vec<f64>,
    outflow: Vec<f64>,
    midpoint: Vec<f64>,
}

impl Leap {
    pub fn new(state: &State, time: f64, generator: Generator) -> Self {
        Self {
            generator,
            time,
            base: state.clone(),
            step: Step::Undecided,
            firings: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    /// Sets `state` to that at `until`, or as near as the budget allows, and returns its time.
    pub fn advance(
        &mut self,
        phase: &Phase,
        state: &mut State,
        until: f64,
        budget: &mut Budget,
    ) -> f64 {
        let chain = &phase.chain;
        loop {
            match &mut self.step {
                Step::Undecided => self.step = self.decide(phase),
                &mut Step::Leap { end, dither, .. } if end > until => {
                    state.clone_from(&self.base);
                    let share = (until - self.time) / (end - self.time);
                    for &(channel, times) in &self.firings {
                        // Rounding at a random point keeps small numbers of firings unbiased.
                        let offset = (dither + channel as f64 * std::f64::consts::SQRT_2).fract();
                        state.apply(
                            &chain.channels[channel],
                            (times * share + offset).floor().min(times),
                        );
                    }
                    return until;
                }
                &mut Step::Leap { end, critical, .. } => {
                    for (channel, times) in self
                        .firings
                        .drain(..)
                        .chain(critical.map(|channel| (channel, 1.0)))
                    {
                        self.base.apply(&chain.channels[channel], times);
                    }
                    (self.time, self.step) = (end, Step::Undecided);
                    budget.work -= 4 * chain.channels.len() as i64 + 20;
                    budget.steps -= 1;
                    if budget.is_spent() || self.base.population(chain.layout()) > MAX_POPULATION {
                        state.clone_from(&self.base);
                        return end;
                    }
                }
                Step::Exact {
                    engine,
                    events_left,
                } => {
                    let allowed = budget.steps.min(*events_left);
                    let mut part = Budget {
                        work: budget.work,
                        steps: allowed,
                    };
                    self.time = engine.advance(phase, &mut self.base, until, &mut part);
                    *events_left -= allowed - part.steps;
                    *budget = Budget {
                        work: part.work,
                        steps: budget.steps - (allowed - part.steps),
                    };
                    let over = *events_left == 0;
                    if over {
                        self.step = Step::Undecided;
                    }
                    if !over || budget.is_spent() {
                        state.clone_from(&self.base);
                        return self.time;
                    }
                }
            }
        }
    }

    fn decide(&mut self, phase: &Phase) -> Step {
        let chain = &phase.chain;
        let mut limit = self.survey(chain);
        let Scratch {
            rates, critical, ..
        } = &self.scratch;
        let critical_rates = || {
            rates
                .iter()
                .zip(critical)
                .map(|(&rate, &critical)| if critical { rate } else { 0.0 })
        };
        let (total, critical_total): (f64, f64) = (rates.iter().sum(), critical_rates().sum());
        let active = rates.iter().filter(|&&rate| rate > 0.0).count() as f64;
        let mut point = uniform(&mut self.generator) * critical_total;
        let chosen = critical_rates().position(|rate| {
            point -= rate;
            point < 0.0
        });
        let wait = wait(&mut self.generator) / critical_total;
        while total / (1.0 / limit + critical_total) >= WORTHWHILE * active
            && self.time + limit > self.time
        {
            let (length, critical) = if wait < limit {
                (wait, chosen)
            } else {
                (limit, None)
            };
            if self.draw_firings(chain, length, critical) {
                return Step::Leap {
                    end: self.time + length,
                    critical,
                    dither: uniform(&mut self.generator),
                };
            }
            limit = length / 2.0;
        }
        self.firings.clear();
        let engine = Exact::brief(
            phase,
            &self.base,
            self.time,
            Generator::from_rng(&mut self.generator),
        );
        Step::Exact {
            engine,
            events_left: 100 + 20 * chain.channels.len() as u64,
        }
    }

    /// Finds the rates, the critical channels and the flows, and returns the longest safe leap.
    fn survey(&mut self, chain: &Chain) -> f64 {
        let counts = &self.base.counts;
        let Scratch {
            workspace,
            rates,
            critical,
            inflow,
            outflow,
            ..
        } = &mut self.scratch;
        rates.clear();
        rates.extend(workspace.all(chain, counts));
        critical.clear();
        for flow in [&mut *inflow, &mut *outflow] {
            flow.clear();
            flow.resize(counts.len(), 0.0);
        }
        for (channel, &rate) in chain.channels.iter().zip(&*rates) {
            let small = channel
                .change
                .iter()
                .any(|&(cell, step)| step != 0 && counts[cell.index()] < SMALL);
            critical.push(small);
            for &(cell, step) in channel
                .change
                .iter()
                .filter(|(_, step)| !small && *step != 0)
            {
                (if step > 0 {
                    &mut *inflow
                } else {
                    &mut *outflow
                })[cell.index()] += rate;
            }
        }
        let turnover = counts
            .iter()
            .zip(inflow.iter().zip(&*outflow))
            .map(|(count, (a, b))| a.max(*b) / count.max(1.0));
        (TOLERANCE / turnover.fold(0.0, f64::max)).min(FOREVER)
    }

    /// Draws the firings of a leap. Returns false if together they could overdraw a cell.
    fn draw_firings(&mut self, chain: &Chain, length: f64, last: Option<usize>) -> bool {
        let Scratch {
            workspace,
            critical,
            inflow,
            outflow,
            midpoint,
            ..
        } = &mut self.scratch;
        let drift = inflow
            .iter()
            .zip(&*outflow)
            .map(|(gained, lost)| (gained - lost) * length / 2.0);
        midpoint.clear();
        midpoint.extend(
            self.base
                .counts
                .iter()
                .zip(drift)
                .map(|(count, drift)| count + drift),
        );
        self.firings.clear();
        for (channel, rate) in workspace
            .all(chain, midpoint)
            .enumerate()
            .filter(|(channel, _)| !critical[*channel])
        {
            let times =
                Poisson::new(rate * length).map_or(0.0, |poisson| self.generator.sample(poisson));
            if times > 0.0 {
                self.firings.push((channel, times));
            }
        }
        let left = midpoint;
        left.copy_from_slice(&self.base.counts);
        self.firings
            .iter()
            .copied()
            .chain(last.map(|channel| (channel, 1.0)))
            .all(|(channel, times)| {
                chain.channels[channel]
                    .change
                    .iter()
                    .filter(|(_, step)| *step < 0)
                    .all(|(cell, _)| {
                        left[cell.index()] -= times;
                        left[cell.index()] >= 0.0
                    })
            })
    }
}
