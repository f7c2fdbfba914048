//! The integrals of a run's outputs, such as person-years and discounted costs.
//!
//! An integrand is a formula in some *meters*, which are plain sums of the counts. Between exact events the
//! meters stand still. Within a leap or a solver's step they follow a polynomial, over which Gauss-Legendre
//! quadrature is taken. The ledger moves only at events and at the ends of steps, and is read from a copy, so
//! sampling never changes an integral.

mod tables;

use std::sync::Arc;

pub use self::tables::LedgerTables;
use super::people::Population;
use crate::model::State;

/// Three-point Gauss-Legendre quadrature from 0 to 1: each node, and its weight.
const GAUSS: [[f64; 2]; 3] = [
    [0.112_701_665_379_258_3, 5.0 / 18.0],
    [0.5, 8.0 / 18.0],
    [0.887_298_334_620_741_7, 5.0 / 18.0],
];
/// An integrand that uses the time is taken over pieces no longer than the run over this.
const PIECES_PER_RUN: f64 = 4000.0;
/// Nor does a piece span more discounting than this.
const MOST_DISCOUNTING: f64 = 0.1;
const MOST_PIECES: f64 = 1e6;
/// Below this, the series for an exponential is exact to rounding after four terms.
const SMALL: f64 = 1e-4;
/// The meters are read at this many evenly spaced times within a step.
pub const NODES: usize = 5;

/// The course of the meters over a leap, or over a step of the mean field.
#[derive(Clone, Debug)]
struct Stretch {
    end: f64,
    /// By meter: the coefficients of a polynomial in the share of the stretch that has passed, lowest first.
    courses: Vec<[f64; NODES]>,
}

/// The state of one integral.
#[derive(Clone, Copy, Debug, Default)]
struct Account {
    total: f64,
    integrand: f64,
    /// The present factor of discounting.
    weight: f64,
}

#[derive(Clone, Debug)]
pub struct Ledger {
    tables: Arc<LedgerTables>,
    start: f64,
    longest_piece: f64,
    /// The time up to which the totals are taken, and then the meters at that time.
    inputs: Vec<f64>,
    steps: Vec<f64>,
    accounts: Vec<Account>,
    /// The stretch that begins at that time, if the run is within one.
    stretch: Option<Stretch>,
}

/// The polynomial through values at 0, ¼, ½, ¾ and 1, from Newton's forward differences.
fn polynomial(mut values: [f64; NODES]) -> [f64; NODES] {
    for order in 1..NODES {
        for at in (order..NODES).rev() {
            values[at] -= values[at - 1];
        }
    }
    let [first, a, b, c, d] = values;
    [
        first,
        4.0 * (a - b / 2.0 + c / 3.0 - d / 4.0),
        16.0 * (b / 2.0 - c / 2.0 + 11.0 * d / 24.0),
        64.0 * (c / 6.0 - d / 4.0),
        256.0 * d / 24.0,
    ]
}

impl Ledger {
    /// The ledger of a run that begins in `state`, and is to last for about `duration`.
    pub fn new(tables: Arc<LedgerTables>, state: &State, start: f64, duration: f64) -> Self {
        let inputs = [start]
            .into_iter()
            .chain(tables.meters.iter().map(|meter| meter.read(state)))
            .collect();
        let mut ledger = Self {
            accounts: vec![Account::default(); tables.integrals.len()],
            tables,
            start,
            longest_piece: duration / PIECES_PER_RUN,
            inputs,
            steps: Vec::new(),
            stretch: None,
        };
        ledger.take_rates();
        ledger
    }

    /// Each integral at `time`, when the run is in `state`.
    pub fn totals_at(&self, time: f64, state: &State) -> Vec<f64> {
        let mut ledger = self.clone();
        ledger.settle(time, state);
        ledger
            .accounts
            .iter()
            .map(|account| account.total)
            .collect()
    }

    /// Takes the totals up to `time`, and then any jump of the meters to those of `state`.
    pub fn settle(&mut self, time: f64, state: &State) {
        self.move_to(time);
        for index in 0..self.tables.meters.len() {
            self.change(
                index,
                self.tables.meters[index].read(state) - self.inputs[1 + index],
            );
        }
        self.take_integrands();
    }

    /// Goes on under the `tables` of the next phase, from the time last settled.
    pub fn switch(&mut self, tables: Arc<LedgerTables>) {
        self.tables = tables;
        self.take_rates();
    }

    /// Takes note of an exact event of the counts.
    #[inline]
    pub fn follow(&mut self, channel: usize, time: f64) {
        if !self.tables.is_metered[channel] {
            return;
        }
        self.move_to(time);
        let meters = self.inputs.len() - 1;
        for index in 0..meters {
            self.change(index, self.tables.changes[channel * meters + index]);
        }
        self.take_integrands();
    }

    /// Takes note of an event of a run person by person, after which it has these people and running totals.
    #[inline]
    pub fn follow_people(&mut self, population: &Population, totals: &State) {
        let mut has_changed = false;
        for index in 0..self.tables.meters.len() {
            let meter = &self.tables.meters[index];
            let listed: usize = self.tables.rosters[index]
                .iter()
                .map(|&roster| population.count(roster))
                .sum();
            let concurrent: u32 = meter
                .concurrent
                .iter()
                .map(|group| population.group_totals[group.index()].concurrent)
                .sum();
            let change = if meter.counts_events {
                1.0
            } else {
                listed as f64 + f64::from(concurrent) + meter.totals(totals)
                    - self.inputs[1 + index]
            };
            if change != 0.0 {
                self.move_to(population.time);
                self.change(index, change);
                has_changed = true;
            }
        }
        if has_changed {
            self.take_integrands();
        }
    }

    /// The end of the stretch that the run is within, if it is within one.
    pub fn stretch_end(&self) -> Option<f64> {
        Some(self.stretch.as_ref()?.end)
    }

    /// The meters in `state`.
    pub fn meters_in(&self, state: &State) -> Vec<f64> {
        self.tables
            .meters
            .iter()
            .map(|meter| meter.read(state))
            .collect()
    }

    /// Begins a stretch from `time` to `end`, given the meters at each of its [`NODES`].
    pub fn begin_stretch(&mut self, [time, end]: [f64; 2], nodes: &[Vec<f64>; NODES]) {
        self.move_to(time);
        let course = |meter: usize| polynomial(nodes.each_ref().map(|meters| meters[meter]));
        self.stretch = Some(Stretch {
            end,
            courses: (0..self.tables.meters.len()).map(course).collect(),
        });
    }

    #[inline]
    fn change(&mut self, meter: usize, by: f64) {
        self.inputs[1 + meter] += by;
        for (account, integral) in self.accounts.iter_mut().zip(&self.tables.integrals) {
            if integral.against == Some(meter) {
                account.total += by * account.integrand * account.weight;
            }
        }
    }

    #[inline]
    fn take_integrands(&mut self) {
        self.tables.tape.evaluate(&self.inputs, &mut self.steps);
        for (account, integral) in self.accounts.iter_mut().zip(&self.tables.integrals) {
            account.integrand = integral.integrand.value(&self.steps);
        }
    }

    /// Works out the integrands and the factors of discounting, for the inputs as they are.
    fn take_rates(&mut self) {
        self.take_integrands();
        for (account, integral) in self.accounts.iter_mut().zip(&self.tables.integrals) {
            account.weight = libm::exp(-integral.discount * (self.inputs[0] - self.start));
        }
    }

    #[inline]
    fn move_to(&mut self, time: f64) {
        if self.stretch.is_some() || self.tables.uses_time {
            return self.integrate_to(time);
        }
        let length = time - std::mem::replace(&mut self.inputs[0], time);
        for (account, integral) in self.accounts.iter_mut().zip(&self.tables.integrals) {
            let x = integral.discount * length;
            // The mean of the factor of discounting over the gap, as a share of its first value.
            let mean = if x.abs() < SMALL {
                1.0 - x * (0.5 - x * (1.0 / 6.0 - x / 24.0))
            } else {
                -libm::expm1(-x) / x
            };
            if integral.against.is_none() && length > 0.0 {
                account.total += account.integrand * account.weight * mean * length;
            }
            account.weight *= 1.0 - x * mean;
        }
    }

    /// As [`Self::move_to`], by quadrature. It ends any stretch.
    #[inline(never)]
    fn integrate_to(&mut self, time: f64) {
        let from = self.inputs[0];
        let stretch = self.stretch.take();
        let fastest = self
            .tables
            .integrals
            .iter()
            .map(|it| it.discount.abs())
            .fold(0.0, f64::max);
        let longest = if self.tables.uses_time {
            self.longest_piece
        } else {
            f64::INFINITY
        }
        .min(MOST_DISCOUNTING / fastest);
        let pieces = ((time - from) / longest).ceil().clamp(1.0, MOST_PIECES);
        let length = (time - from) / pieces;
        // The gap between two events of a busy run is so short that its middle will do.
        let nodes = if stretch.is_none() && length < longest / 100.0 {
            &[[0.5, 1.0]][..]
        } else {
            &GAUSS
        };
        let mut slopes = vec![0.0; stretch.as_ref().map_or(0, |it| it.courses.len())];
        for piece in (0..pieces as u32).filter(|_| length > 0.0) {
            for [node, weight] in nodes {
                self.stand_at(
                    from + (f64::from(piece) + node) * length,
                    from,
                    stretch.as_ref(),
                    &mut slopes,
                );
                for (account, integral) in self.accounts.iter_mut().zip(&self.tables.integrals) {
                    let growth = integral
                        .against
                        .map_or(1.0, |meter| slopes.get(meter).copied().unwrap_or(0.0));
                    account.total += account.integrand * account.weight * growth * weight * length;
                }
            }
        }
        self.stand_at(time, from, stretch.as_ref(), &mut slopes);
    }

    /// Takes the integrands at `time`, and within a `stretch` that began at `from`, the meters and their `slopes`.
    fn stand_at(&mut self, time: f64, from: f64, stretch: Option<&Stretch>, slopes: &mut [f64]) {
        self.inputs[0] = time;
        if let Some(Stretch { end, courses }) = stretch {
            let share = (time - from) / (end - from);
            for ((course, meter), slope) in courses.iter().zip(&mut self.inputs[1..]).zip(slopes) {
                let (value, rise) = course.iter().rev().fold((0.0, 0.0), |(value, rise), term| {
                    (value * share + term, rise * share + value)
                });
                (*meter, *slope) = (value.max(0.0), rise / (end - from));
            }
        }
        self.take_rates();
    }
}
