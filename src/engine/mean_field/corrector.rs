//! Solving an implicit step's equation, `correction = reach × f(predicted + correction) − history`.
//!
//! Newton's method would need the whole Jacobian, which mixing makes dense. The sparse part of it
//! is used in its place, and Anderson's acceleration makes up for the rest, which acts through a
//! few totals.

use std::sync::Arc;

use super::add_multiple;
use super::field::OdeSystem;
use super::jacobian::Factorisation;
use super::tolerance::Tolerance;
use crate::model::dot;

/// A residual this small, as a share of the error allowed in a step, ends the iteration.
const CONVERGED: f64 = 0.01;
/// Rounding may keep the residual above [`CONVERGED`]. After the last iteration, this much is
/// accepted.
const ACCEPTABLE: f64 = 0.1;
const MOST_ITERATIONS: usize = 12;
/// After more iterations than this, the matrix is made anew for the next step.
const USUAL_ITERATIONS: usize = 6;
/// The matrix is made anew if a step's `reach` (its length over the formula's leading coefficient)
/// differs from the matrix's by more than this ratio.
const MOST_MISMATCH: f64 = 1.7;

/// Solves the equation of each implicit step, and keeps the factored matrix from one step to the
/// next.
#[derive(Clone, Debug, Default)]
pub struct Corrector {
    /// The factored matrix, in an `Arc` so that checkpoints share it.
    factors: Option<Arc<Factorisation>>,
}

/// What one earlier iteration showed about how the residual changes with the iterate. Both are in
/// multiples of the errors allowed.
struct AndersonDirection {
    /// A change in the residual, of length 1 and at right angles to those before.
    residual: Vec<f64>,
    /// The change in the next iterate that came with it.
    iterate: Vec<f64>,
}

impl Corrector {
    /// `None` if it does not converge.
    pub fn solve(
        &mut self,
        system: &mut OdeSystem<'_>,
        tolerance: &Tolerance,
        predicted: &[f64],
        history: &[f64],
        reach: f64,
    ) -> Option<Vec<f64>> {
        let fits =
            |factors: &Arc<Factorisation>| (factors.reach / reach).ln().abs() < MOST_MISMATCH.ln();
        let factors = match self.factors.take().filter(fits) {
            Some(factors) => factors,
            None => Arc::new(Factorisation::new(system, predicted, reach)?),
        };
        let cells = system.chain.layout().cell_count();
        let allowed: Vec<f64> = (0..cells)
            .map(|at| tolerance.allowed(at, predicted[at]))
            .collect();
        let mut values = predicted.to_vec();
        let mut wanted = vec![0.0; predicted.len()];
        let mut iterate = vec![0.0; cells];
        let mut anderson = Anderson::default();
        for iteration in 1..=MOST_ITERATIONS {
            system.derivative(&values, &mut wanted);
            for (wanted, history) in wanted.iter_mut().zip(history) {
                *wanted = reach * *wanted - history;
            }
            let mut residual: Vec<f64> = (0..cells)
                .map(|at| wanted[at] - iterate[at] * allowed[at])
                .collect();
            factors.solve(system, &mut residual);
            let mut worst = 0.0_f64;
            for (residual, allowed) in residual.iter_mut().zip(&allowed) {
                *residual /= allowed;
                worst = worst.max(residual.abs());
            }
            iterate = anderson.next(iterate, residual)?;
            let enough = if iteration == MOST_ITERATIONS {
                ACCEPTABLE
            } else {
                CONVERGED
            };
            for at in 0..cells {
                // The running totals feed back into nothing, and keep the corrections that they want.
                wanted[at] = iterate[at] * allowed[at];
                values[at] = predicted[at] + wanted[at];
            }
            if worst <= enough {
                self.factors = Some(factors).filter(|_| iteration <= USUAL_ITERATIONS);
                return Some(wanted);
            }
        }
        None
    }

    pub fn bytes(&self) -> usize {
        self.factors.as_ref().map_or(0, |factors| factors.bytes())
    }
}

/// The memory of Anderson acceleration, within one step.
#[derive(Default)]
struct Anderson {
    directions: Vec<AndersonDirection>,
    /// The last residual, and the iterate that it pointed to.
    last: Option<AndersonDirection>,
}

impl Anderson {
    /// The mixture of the iterates so far that should leave the least residual. `None` if the
    /// iteration has overflowed.
    fn next(&mut self, mut iterate: Vec<f64>, residual: Vec<f64>) -> Option<Vec<f64>> {
        let size = dot(&residual, &residual).sqrt();
        if !size.is_finite() {
            return None;
        }
        add_multiple(&mut iterate, &residual, 1.0);
        if let Some(mut new) = self.last.take() {
            add_multiple(&mut new.residual, &residual, -1.0);
            add_multiple(&mut new.iterate, &iterate, -1.0);
            for earlier in &self.directions {
                let along = dot(&new.residual, &earlier.residual);
                add_multiple(&mut new.residual, &earlier.residual, -along);
                add_multiple(&mut new.iterate, &earlier.iterate, -along);
            }
            let length = dot(&new.residual, &new.residual).sqrt();
            if length > 1e-6 * size {
                for value in new.residual.iter_mut().chain(&mut new.iterate) {
                    *value /= length;
                }
                self.directions.push(new);
            }
        }
        let mut mixed = iterate.clone();
        for direction in &self.directions {
            add_multiple(
                &mut mixed,
                &direction.iterate,
                -dot(&residual, &direction.residual),
            );
        }
        self.last = Some(AndersonDirection { residual, iterate });
        Some(mixed)
    }
}
