//! The mean field: the ODE with the chain's own rates.
//!
//! It is solved a stretch at a time. Where a stretch ends depends only on the solver's steps, so
//! the solution is the same however it is read.

use std::cell::RefCell;
use std::sync::Arc;

use diffsol::{NalgebraLU, NalgebraMat, NalgebraVec, OdeBuilder, OdeEquations, OdeSolverMethod};

use super::Budget;
use crate::model::{Chain, MAX_POPULATION, Rates, State};

type Matrix = NalgebraMat<f64>;
type Vector = NalgebraVec<f64>;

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
            let piece =
                self.stretch.get(self.stretch.partition_point(|piece| piece.end < until)).unwrap_or(last);
            let time = until.min(piece.end);
            piece.read(time, state);
            if time == until || budget.is_spent() || state.population(chain.layout()) > MAX_POPULATION {
                return Ok(time);
            }
            let stretch = solve(chain, state, last).map_err(|error| error.to_string())?;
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
        let x = if self.end > self.start { 3.0 * (time - self.start) / (self.end - self.start) } else { 0.0 };
        let weights = [
            x * (x - 2.0) * (x - 3.0) / 2.0,
            -x * (x - 1.0) * (x - 3.0) / 2.0,
            x * (x - 1.0) * (x - 2.0) / 6.0,
        ];
        let [first, rest @ ..] = &self.points;
        // The cubic through the four points, written so that a constant stays exactly constant.
        let value = |at: usize| {
            first[at] + rest.iter().zip(weights).map(|(point, w)| w * (point[at] - first[at])).sum::<f64>()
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
    state.counts.iter_mut().chain(&mut state.pairings).chain([&mut state.infections, &mut state.events])
}

fn pack(state: &State, values: &mut [f64]) {
    let all = state.counts.iter().chain(&state.pairings).chain([&state.infections, &state.events]);
    values.iter_mut().zip(all).for_each(|(slot, value)| *slot = *value);
}

/// The right-hand side, with its working space.
struct Field<'a> {
    chain: &'a Chain,
    rates: Rates,
    change: State,
    /// The last point at which the Jacobian was wanted, the derivative there, and a point nearby.
    base: [Vec<f64>; 3],
}

impl Field<'_> {
    fn derivative(&mut self, values: &[f64], out: &mut [f64]) {
        slots(&mut self.change).for_each(|slot| *slot = 0.0);
        for (channel, rate) in self.chain.channels.iter().zip(self.rates.all(self.chain, values)) {
            self.change.apply(channel, rate);
        }
        pack(&self.change, out);
    }

    /// The Jacobian times `direction`, by a forward difference.
    fn slope(&mut self, values: &[f64], direction: &[f64], out: &mut [f64]) {
        let [mut point, mut there, mut nearby] = std::mem::take(&mut self.base);
        if point != values {
            (point, there) = (values.to_vec(), values.to_vec());
            self.derivative(values, &mut there);
        }
        let size =
            values.iter().zip(direction).map(|(x, v)| v.abs() / x.abs().max(1.0)).fold(1e-300, f64::max);
        let step = 1e-7 / size;
        nearby.clear();
        nearby.extend(values.iter().zip(direction).map(|(x, v)| x + step * v));
        self.derivative(&nearby, out);
        out.iter_mut().zip(&there).for_each(|(slope, there)| *slope = (*slope - there) / step);
        self.base = [point, there, nearby];
    }
}

/// The stretch that follows `last`, at whose end the state is `state`.
fn solve(chain: &Chain, state: &State, last: &Piece) -> Result<Vec<Piece>, diffsol::DiffsolError> {
    let size = unknowns(state);
    let field = RefCell::new(Field {
        chain,
        rates: Rates::default(),
        change: state.clone(),
        base: Default::default(),
    });
    // Time runs from 0 in each stretch, so that a tiny first step is not lost to rounding.
    let problem = OdeBuilder::<Matrix>::new()
        .rtol(RELATIVE_TOLERANCE)
        .atol([ABSOLUTE_TOLERANCE])
        .rhs_implicit(
            |x, _, _, out| field.borrow_mut().derivative(x, out),
            |x, _, _, direction, out| field.borrow_mut().slope(x, direction, out),
        )
        .init(|_, _, out| pack(state, out), size)
        .build()?;
    let single_cells = chain.layout().single_cells();
    let crowded = |values: &[f64]| {
        values[..state.counts.len()].iter().sum::<f64>() * 2.0 - values[..single_cells].iter().sum::<f64>()
            > MAX_POPULATION
    };
    if size <= MOST_IMPLICIT {
        take_steps(problem.bdf::<NalgebraLU<f64>>()?, last.end, (40_000 / size).clamp(150, 400), crowded)
    } else {
        take_steps(problem.tsit45()?, last.end, (200_000 / size).clamp(8, 100), crowded)
    }
}

fn take_steps<'a, Equations: OdeEquations<T = f64, V = Vector> + 'a>(
    mut solver: impl OdeSolverMethod<'a, Equations>,
    origin: f64,
    most: usize,
    crowded: impl Fn(&[f64]) -> bool,
) -> Result<Vec<Piece>, diffsol::DiffsolError> {
    let mut pieces: Vec<Piece> = Vec::new();
    // Steps grow without end once nothing changes, so a stretch is also limited in time.
    while pieces.len() < most
        && solver.state().t < 1e4 + origin
        && !pieces.last().is_some_and(|p| crowded(&p.points[3]))
    {
        let (start, first) = (solver.state().t, solver.state().y.batch_as_slice(0).to_vec());
        match solver.step() {
            // A fresh start often gets past a kink that the step history could not.
            Err(_) if origin + start > origin => break,
            result => result?,
        };
        let end = solver.state().t;
        let inner = |share: f64| {
            solver.interpolate(start + share * (end - start)).map(|y| y.batch_as_slice(0).to_vec())
        };
        let points =
            [first, inner(1.0 / 3.0)?, inner(2.0 / 3.0)?, solver.state().y.batch_as_slice(0).to_vec()];
        pieces.push(Piece { start: origin + start, end: origin + end, points });
    }
    Ok(pieces)
}
