//! The implicit method, for stiff systems: the numerical differentiation formulas of orders 1 to 5,
//! in backward differences (Shampine and Reichelt 1997).

use super::corrector::Corrector;
use super::field::OdeSystem;
use super::tolerance::Tolerance;
use super::{STUCK, add_multiple, is_too_small};

const MOST_ORDER: usize = 5;
/// κ by order: how far each formula departs from the plain backward one.
const KAPPA: [f64; MOST_ORDER + 1] = [0.0, -0.185, -1.0 / 9.0, -0.0823, -0.0415, 0.0];
/// Errors of these formulas add up faster than those of the explicit method, so less is allowed.
const STRICTNESS: f64 = 5.0;

/// 1 + 1/2 + … + 1/order
fn harmonic(order: usize) -> f64 {
    (1..=order).map(|term| 1.0 / term as f64).sum()
}

/// A step's error, as a multiple of the first difference that its formula leaves out.
fn error_factor(order: usize) -> f64 {
    STRICTNESS * (KAPPA[order] * harmonic(order) + 1.0 / (order + 1) as f64)
}

/// The state of the implicit method between steps.
#[derive(Clone, Debug)]
pub struct Implicit {
    /// The solution at the end of the last step, then its backward differences at steps of `length`.
    differences: Vec<Vec<f64>>,
    order: usize,
    length: f64,
    /// The steps taken since the length or the order last changed.
    steady_steps: usize,
    corrector: Corrector,
}

impl Implicit {
    pub fn new(system: &mut OdeSystem<'_>, values: Vec<f64>, length: f64) -> Self {
        let mut differences = vec![vec![0.0; values.len()]; MOST_ORDER + 3];
        system.move_to(0.0);
        system.derivative(&values, &mut differences[1]);
        for slope in &mut differences[1] {
            *slope *= length;
        }
        differences[0] = values;
        Self {
            differences,
            order: 1,
            length,
            steady_steps: 0,
            corrector: Corrector::default(),
        }
    }

    pub fn values(&self) -> &[f64] {
        &self.differences[0]
    }

    /// Takes one step of at most `longest`, and returns its length.
    pub fn step(
        &mut self,
        system: &mut OdeSystem<'_>,
        tolerance: &mut Tolerance,
        longest: f64,
    ) -> Result<f64, &'static str> {
        if self.steady_steps > self.order {
            self.choose_order(tolerance);
        }
        if self.length > longest {
            self.stretch(longest / self.length);
        }
        loop {
            if is_too_small(self.length) {
                return Err(STUCK);
            }
            let Some(correction) = self.correct(system, tolerance) else {
                self.stretch(0.4);
                tolerance.relent();
                continue;
            };
            let error = error_factor(self.order) * tolerance.worst(&correction, self.values());
            if error <= 1.0 {
                self.accept(correction);
                return Ok(self.length);
            }
            self.stretch(gain(error, self.order).max(0.2));
            tolerance.relent();
        }
    }

    /// The solution at the end of the next step, less what the differences predict there.
    fn correct(&mut self, system: &mut OdeSystem<'_>, tolerance: &Tolerance) -> Option<Vec<f64>> {
        let leading = (1.0 - KAPPA[self.order]) * harmonic(self.order);
        let mut predicted = self.differences[0].clone();
        let mut history = vec![0.0; predicted.len()];
        for order in 1..=self.order {
            add_multiple(&mut predicted, &self.differences[order], 1.0);
            add_multiple(
                &mut history,
                &self.differences[order],
                harmonic(order) / leading,
            );
        }
        system.move_to(self.length);
        self.corrector.solve(
            system,
            tolerance,
            &predicted,
            &history,
            self.length / leading,
        )
    }

    fn accept(&mut self, correction: Vec<f64>) {
        let order = self.order;
        let mut beyond = correction.clone();
        add_multiple(&mut beyond, &self.differences[order + 1], -1.0);
        self.differences[order + 2] = beyond;
        self.differences[order + 1] = correction;
        for at in (0..=order).rev() {
            let (lower, higher) = self.differences.split_at_mut(at + 1);
            add_multiple(&mut lower[at], &higher[0], 1.0);
        }
        self.steady_steps += 1;
    }

    /// Moves to whichever neighbouring order allows the longest step.
    fn choose_order(&mut self, tolerance: &Tolerance) {
        let mut best_order = self.order;
        let mut best_gain = 0.0;
        for order in (self.order - 1).max(1)..=(self.order + 1).min(MOST_ORDER) {
            let error =
                error_factor(order) * tolerance.worst(&self.differences[order + 1], self.values());
            if gain(error, order) > best_gain {
                best_order = order;
                best_gain = gain(error, order);
            }
        }
        self.order = best_order;
        self.stretch(best_gain.clamp(0.2, 10.0));
    }

    /// Multiplies the step's length by `factor`, and takes the differences again at that spacing.
    fn stretch(&mut self, factor: f64) {
        let order = self.order;
        // Row k holds, for each old difference, its weight in the solution k new steps back.
        let mut rows: Vec<Vec<f64>> = (0..=order)
            .map(|back| weights(order, factor * back as f64))
            .collect();
        for new in 1..=order {
            for back in (new..=order).rev() {
                let later = rows[back - 1].clone();
                for (weight, later) in rows[back].iter_mut().zip(later) {
                    *weight = later - *weight;
                }
            }
        }
        // A new difference needs only the old ones of its own order and above.
        for (new, row) in rows.iter().enumerate().skip(1) {
            let (lower, higher) = self.differences.split_at_mut(new + 1);
            for value in &mut lower[new] {
                *value *= row[new];
            }
            for (old, &weight) in higher.iter().zip(&row[new + 1..]) {
                add_multiple(&mut lower[new], old, weight);
            }
        }
        self.length *= factor;
        self.steady_steps = 0;
    }

    /// The solution at `back` before the end of the last step.
    pub fn read(&self, back: f64) -> Vec<f64> {
        let mut values = vec![0.0; self.values().len()];
        for (difference, weight) in self
            .differences
            .iter()
            .zip(weights(self.order, back / self.length))
        {
            add_multiple(&mut values, difference, weight);
        }
        values
    }

    pub fn bytes(&self) -> usize {
        self.corrector.bytes()
    }
}

/// The factor on the step's length that should bring `error` a little under 1.
fn gain(error: f64, order: usize) -> f64 {
    0.8 * error.powf(-1.0 / (order + 1) as f64)
}

/// Newton's weights of the backward differences, for the solution `steps` before the last point.
fn weights(order: usize, steps: f64) -> Vec<f64> {
    let mut weights = vec![1.0];
    for term in 0..order {
        weights.push(weights[term] * (term as f64 - steps) / (term + 1) as f64);
    }
    weights
}
