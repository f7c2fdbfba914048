//! The explicit method: Dormand and Prince's pair of orders 5 and 4, with its dense output.
//!
//! It also notices when its steps are held down by stability and not by accuracy.

use super::field::OdeSystem;
use super::tolerance::Tolerance;
use super::{STUCK, is_too_small};

/// The weights of the earlier stages in each later one. The last row gives the solution.
const STAGES: [&[f64]; 6] = [
    &[1.0 / 5.0],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[
        19372.0 / 6561.0,
        -25360.0 / 2187.0,
        64448.0 / 6561.0,
        -212.0 / 729.0,
    ],
    &[
        9017.0 / 3168.0,
        -355.0 / 33.0,
        46732.0 / 5247.0,
        49.0 / 176.0,
        -5103.0 / 18656.0,
    ],
    &[
        35.0 / 384.0,
        0.0,
        500.0 / 1113.0,
        125.0 / 192.0,
        -2187.0 / 6784.0,
        11.0 / 84.0,
    ],
];
/// How far through the step each of those stages is.
const STAGE_TIMES: [f64; 6] = [1.0 / 5.0, 3.0 / 10.0, 4.0 / 5.0, 8.0 / 9.0, 1.0, 1.0];
const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339_200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];
/// What the dense output adds to the cubic through the ends and their slopes.
const BULGE: [f64; 7] = [
    -12_715_105_075.0 / 11_282_082_432.0,
    0.0,
    87_487_479_700.0 / 32_700_410_799.0,
    -10_690_763_975.0 / 1_880_347_072.0,
    701_980_252_875.0 / 199_316_789_632.0,
    -1_453_857_185.0 / 822_651_844.0,
    69_997_945.0 / 29_380_423.0,
];
/// A step longer than this many times the fastest time scale is a sign of stiffness: stability
/// limits it, and not accuracy.
const STIFF_STEP: f64 = 1.2;
/// The system counts as stiff once such steps outnumber the others by this many.
const STIFF_LEAD: u32 = 15;

/// The state of the Dormand-Prince method between steps.
#[derive(Clone, Debug)]
pub struct Explicit {
    /// The unknowns at the start of the last step. `after` has them at its end.
    before: Vec<f64>,
    after: Vec<f64>,
    /// The slopes of the last step. The last is the slope at its end.
    slopes: [Vec<f64>; 7],
    last_length: f64,
    next_length: f64,
    stiff_lead: u32,
}

impl Explicit {
    pub fn new(system: &mut OdeSystem<'_>, values: Vec<f64>) -> Self {
        let mut slopes = std::array::from_fn(|_| vec![0.0; values.len()]);
        system.move_to(0.0);
        system.derivative(&values, &mut slopes[6]);
        Self {
            before: values.clone(),
            after: values,
            slopes,
            last_length: 0.0,
            next_length: 0.01 / system.fastest_rate(),
            stiff_lead: 0,
        }
    }

    pub fn values(&self) -> &[f64] {
        &self.after
    }

    pub fn is_stiff(&self) -> bool {
        self.stiff_lead >= STIFF_LEAD
    }

    pub fn last_length(&self) -> f64 {
        self.last_length
    }

    /// Takes one step of at most `longest`, and returns its length.
    pub fn step(
        &mut self,
        system: &mut OdeSystem<'_>,
        tolerance: &mut Tolerance,
        longest: f64,
    ) -> Result<f64, &'static str> {
        self.slopes.swap(0, 6);
        self.before.copy_from_slice(&self.after);
        let mut spare = vec![0.0; self.after.len()];
        let mut most_growth = 6.0;
        loop {
            let length = self.next_length.min(longest);
            if is_too_small(length) {
                return Err(STUCK);
            }
            for (stage, weights) in STAGES.into_iter().enumerate() {
                // This leaves the last stage but one in `spare`, for the test of stiffness.
                std::mem::swap(&mut spare, &mut self.after);
                self.after.copy_from_slice(&self.before);
                add_slopes(&mut self.after, &self.slopes, weights, length);
                system.move_to(STAGE_TIMES[stage] * length);
                system.derivative(&self.after, &mut self.slopes[stage + 1]);
            }
            let fastest = self.fastest_rate(&spare, tolerance);
            spare.fill(0.0);
            add_slopes(&mut spare, &self.slopes, &ERROR, length);
            let error = tolerance.worst(&spare, &self.after);
            self.next_length = length * (0.85 * error.powf(-0.2)).clamp(0.1, most_growth);
            if error <= 1.0 {
                if length * fastest > STIFF_STEP {
                    self.stiff_lead += 1;
                } else {
                    self.stiff_lead = self.stiff_lead.saturating_sub(1);
                }
                self.last_length = length;
                return Ok(length);
            }
            most_growth = 1.0;
            tolerance.relent();
        }
    }

    /// Estimates the system's fastest rate. The last two stages are at one time, so their slopes
    /// differ by the Jacobian times the gap between them.
    fn fastest_rate(&self, previous_stage: &[f64], tolerance: &Tolerance) -> f64 {
        let mut slopes = 0.0_f64;
        let mut gaps = 0.0_f64;
        for (at, (value, previous)) in self.after.iter().zip(previous_stage).enumerate() {
            let weight = 1.0 / tolerance.allowed(at, *value);
            slopes += (weight * (self.slopes[6][at] - self.slopes[5][at])).powi(2);
            gaps += (weight * (value - previous)).powi(2);
        }
        (slopes / gaps).sqrt()
    }

    /// The solution at `back` before the end of the last step.
    pub fn read(&self, back: f64) -> Vec<f64> {
        if back <= 0.0 {
            return self.after.clone();
        }
        let length = self.last_length;
        let rest = back / length;
        let share = 1.0 - rest;
        let mut weights = BULGE.map(|bulge| bulge * (share * rest).powi(2));
        for (weight, whole) in weights.iter_mut().zip(STAGES[5]) {
            *weight += whole * share * share * (3.0 - 2.0 * share);
        }
        weights[0] += share * rest * rest;
        weights[6] -= share * share * rest;
        let mut values = self.before.clone();
        add_slopes(&mut values, &self.slopes, &weights, length);
        values
    }
}

fn add_slopes(values: &mut [f64], slopes: &[Vec<f64>], weights: &[f64], length: f64) {
    for (slope, &weight) in slopes.iter().zip(weights) {
        if weight != 0.0 {
            super::add_multiple(values, slope, weight * length);
        }
    }
}
