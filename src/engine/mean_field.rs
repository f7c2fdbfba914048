//! The mean field: the ODE with the chain's own rates.
//!
//! It is solved a stretch at a time. Where a stretch ends depends only on the solver's steps, so
//! the solution is the same however it is read.

use std::cell::RefCell;
use std::sync::Arc;

use ivp::dense::StepInterpolant;
use ivp::ivp::FirstOrderSystem;
use ivp::methods::{BDF, DOPRI5};
use ivp::solout::{ControlFlag, SolOut};

use super::Budget;
use crate::model::{Chain, MAX_POPULATION, Rates, State};

const RELATIVE_TOLERANCE: f64 = 1e-8;
/// In people.
const ABSOLUTE_TOLERANCE: f64 = 1e-8;
/// Above this many unknowns a dense Jacobian costs too much, and an explicit method is used.
const MOST_IMPLICIT: usize = 600;

/// One solver step, as the solution at four evenly spaced times.
#[derive(Debug)]
struct Piece {
    start: f64,
    end: f64,
    points: [Vec<f64>; 4],
}

#[derive(Clone, Debug)]
pub struct MeanField {
    /// Never empty.
    stretch: Arc<Vec<Piece>>,
}

impl MeanField {
    pub fn new(state: &State, time: f64) -> Self {
        let mut values = vec![0.0; unknowns(state)];
        pack(state, &mut values);
        Self {
            stretch: Arc::new(vec![Piece {
                start: time,
                end: time,
                points: [(); 4].map(|()| values.clone()),
            }]),
        }
    }

    /// Sets `state` to that at `until`, or as near as the budget allows, and returns its time.
    pub fn advance(
        &mut self,
        chain: &Chain,
        state: &mut State,
        until: f64,
        budget: &mut Budget,
    ) -> Result<f64, String> {
        loop {
            let last = &self.stretch[self.stretch.len() - 1];
            let piece = self
                .stretch
                .get(self.stretch.partition_point(|piece| piece.end < until))
                .unwrap_or(last);
            let time = until.min(piece.end);
            piece.read(time, state);
            if time == until
                || budget.is_spent()
                || state.population(chain.layout()) > MAX_POPULATION
            {
                return Ok(time);
            }
            let stretch = solve(chain, state, last.end)?;
            budget.work -= (stretch.len() * (chain.channels.len() + unknowns(state)) * 4) as i64;
            self.stretch = Arc::new(stretch);
        }
    }

    pub fn bytes(&self) -> usize {
        self.stretch.len() * (150 + 32 * self.stretch[0].points[0].len())
    }
}

impl Piece {
    fn read(&self, time: f64, state: &mut State) {
        let x = if self.end > self.start {
            3.0 * (time - self.start) / (self.end - self.start)
        } else {
            0.0
        };
        let weights = [
            x * (x - 2.0) * (x - 3.0) / 2.0,
            -x * (x - 1.0) * (x - 3.0) / 2.0,
            x * (x - 1.0) * (x - 2.0) / 6.0,
        ];
        let [first, rest @ ..] = &self.points;
        // The cubic through the four points, written so that a constant stays exactly constant.
        let value = |at: usize| {
            first[at]
                + rest
                    .iter()
                    .zip(weights)
                    .map(|(point, w)| w * (point[at] - first[at]))
                    .sum::<f64>()
        };
        for (at, slot) in slots(state).enumerate() {
            *slot = value(at).max(0.0);
        }
    }
}

fn unknowns(state: &State) -> usize {
    state.counts.len() + state.pairings.len() + 2
}

fn slots(state: &mut State) -> impl Iterator<Item = &mut f64> {
    state
        .counts
        .iter_mut()
        .chain(&mut state.pairings)
        .chain([&mut state.infections, &mut state.events])
}

fn pack(state: &State, values: &mut [f64]) {
    let all = state
        .counts
        .iter()
        .chain(&state.pairings)
        .chain([&state.infections, &state.events]);
    values
        .iter_mut()
        .zip(all)
        .for_each(|(slot, value)| *slot = *value);
}

/// The right-hand side, with its working space.
struct Field<'a> {
    chain: &'a Chain,
    scratch: RefCell<(Rates, State)>,
}

impl FirstOrderSystem for Field<'_> {
    fn derivative(&self, _: f64, values: &[f64], out: &mut [f64]) {
        let (rates, change) = &mut *self.scratch.borrow_mut();
        slots(change).for_each(|slot| *slot = 0.0);
        for (channel, rate) in self
            .chain
            .channels
            .iter()
            .zip(rates.all(self.chain, values))
        {
            change.apply(channel, rate);
        }
        pack(change, out);
    }
}

/// Keeps each step as a piece, and ends the stretch when it has enough.
struct Stretch<'a> {
    pieces: Vec<Piece>,
    origin: f64,
    most: usize,
    chain: &'a Chain,
    /// At the end of the last piece.
    state: State,
}

impl SolOut for Stretch<'_> {
    fn solout(
        &mut self,
        start: f64,
        end: &mut f64,
        values: &mut [f64],
        step: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        let Some(step) = step else {
            return ControlFlag::Continue;
        };
        let mut points = [(); 4].map(|()| values.to_vec());
        pack(&self.state, &mut points[0]);
        step.interpolate(start + (*end - start) / 3.0, &mut points[1]);
        step.interpolate(*end - (*end - start) / 3.0, &mut points[2]);
        slots(&mut self.state)
            .zip(&*values)
            .for_each(|(slot, value)| *slot = *value);
        let start = self.pieces.last().map_or(self.origin, |piece| piece.end);
        self.pieces.push(Piece {
            start,
            end: self.origin + *end,
            points,
        });
        let enough = self.pieces.len() >= self.most
            || self.state.population(self.chain.layout()) > MAX_POPULATION;
        if enough {
            ControlFlag::Interrupt
        } else {
            ControlFlag::Continue
        }
    }
}

/// The stretch that starts from `state` at the time `origin`.
fn solve(chain: &Chain, state: &State, origin: f64) -> Result<Vec<Piece>, String> {
    let size = unknowns(state);
    let mut values = vec![0.0; size];
    pack(state, &mut values);
    let field = Field {
        chain,
        scratch: RefCell::new((Rates::default(), state.clone())),
    };
    let implicit = size <= MOST_IMPLICIT;
    let most = if implicit {
        (40_000 / size).clamp(150, 400)
    } else {
        (200_000 / size).clamp(8, 100)
    };
    let mut stretch = Stretch {
        pieces: Vec::new(),
        origin,
        most,
        chain,
        state: state.clone(),
    };
    // Time runs from 0 in each stretch, so that a tiny first step is not lost to rounding.
    let (span, relative, absolute) = (
        1e4 + origin,
        RELATIVE_TOLERANCE.into(),
        ABSOLUTE_TOLERANCE.into(),
    );
    let result = match implicit {
        true => BDF::default().solve(
            &field,
            0.0,
            &values,
            span,
            relative,
            absolute,
            Some(&mut stretch),
        ),
        false => DOPRI5::default().solve(
            &field,
            0.0,
            &values,
            span,
            relative,
            absolute,
            Some(&mut stretch),
        ),
    };
    // After a failure, a fresh start often gets past a kink that the step history could not.
    if stretch
        .pieces
        .last()
        .is_some_and(|piece| piece.end > origin)
    {
        return Ok(stretch.pieces);
    }
    Err(result.map_or_else(
        |error| error.to_string(),
        |_| "its steps became too small".into(),
    ))
}
