//! How much error a step may leave in each unknown.
//!
//! An error of a billionth of a person is nothing among the uninfected. Among the infected it may be
//! all that there is, and may later grow into an epidemic. So their errors are measured against
//! the people of the same group and status, however few those are.

use crate::model::{Cell, Compartment, Layout, Occupants};

const RELATIVE: f64 = 1e-8;
/// A cell's error is measured against at least this share of the people in its occupants'
/// compartments.
const SHARE_OF_KIND: f64 = 1e-2;
const MOST_LENIENCE: f64 = 1e-4;
/// Values below this are too near underflow to be trusted, and are read as 0.
pub const NEGLIGIBLE: f64 = 1e-290;

/// The error allowed in each unknown, for the present step.
#[derive(Clone, Debug)]
pub struct Tolerance {
    /// By unknown: a size that is added to its own before the relative tolerance is applied.
    floors: Vec<f64>,
    /// A share of all the infected that is added to their floors, and halves at each step. A stage
    /// that is only beginning to fill has no size of its own yet to be measured against.
    lenience: f64,
    rates_vary: bool,
    /// How many times the present step has failed.
    failures: u32,
    /// All the infected when that step began.
    carriers: f64,
}

impl Tolerance {
    pub fn new(unknowns: usize, rates_vary: bool) -> Self {
        Self {
            floors: vec![1.0; unknowns],
            lenience: MOST_LENIENCE,
            rates_vary,
            failures: 0,
            carriers: 0.0,
        }
    }

    /// Takes note of a failed step. Steps that keep failing are chasing rounding errors in a
    /// compartment that is all but empty, so the lenience rises until it covers those.
    pub fn relent(&mut self) {
        self.lenience = (16.0 * self.lenience).clamp(NEGLIGIBLE, MOST_LENIENCE);
        self.failures += 1;
        // A rate that rises from 0 begins to fill a stage late in a run, and that needs the lenience of a start.
        if self.rates_vary && self.failures == 3 {
            self.lenience = MOST_LENIENCE;
            let least = (MOST_LENIENCE * self.carriers).min(1.0);
            self.floors
                .iter_mut()
                .for_each(|floor| *floor = floor.max(least));
        }
    }

    /// Sets the floors for the step that begins at `values`. `compartments` is [`compartments_by_cell`].
    pub fn renew(&mut self, layout: &Layout, compartments: &[[u32; 2]], values: &[f64]) {
        let singles = layout.single_cells();
        let mut people = values[..singles].to_vec();
        for (pair, count) in compartments[singles..].iter().zip(&values[singles..]) {
            people[pair[0] as usize] += count;
            people[pair[1] as usize] += count;
        }
        let mut carriers = 0.0;
        for group in people.chunks(layout.status_count()) {
            let statuses = layout.statuses().filter(|&status| layout.carries(status));
            carriers += statuses
                .map(|status| group[status.index()].abs())
                .sum::<f64>();
        }
        for group in people.chunks_mut(layout.status_count()) {
            let size = group.iter().sum::<f64>().abs();
            for (status, people) in layout.statuses().zip(group) {
                let floor = if layout.carries(status) && carriers > 0.0 {
                    SHARE_OF_KIND * people.abs() + self.lenience * carriers
                } else if size > 0.0 {
                    (size + self.lenience).min(1.0)
                } else {
                    1.0
                };
                *people = floor.max(NEGLIGIBLE);
            }
        }
        for (floor, [first, second]) in self.floors.iter_mut().zip(compartments) {
            *floor = people[*first as usize].min(people[*second as usize]);
        }
        self.lenience /= 2.0;
        self.failures = 0;
        self.carriers = carriers;
    }

    /// The error allowed in an unknown of this size.
    #[inline]
    pub fn allowed(&self, unknown: usize, size: f64) -> f64 {
        RELATIVE * (size.abs() + self.floors[unknown])
    }

    /// The largest of `errors`, as a multiple of what is allowed at `values`. Infinite for NaN.
    pub fn worst(&self, errors: &[f64], values: &[f64]) -> f64 {
        let mut worst = 0.0_f64;
        for (unknown, (error, &value)) in errors.iter().zip(values).enumerate() {
            let multiple = error.abs() / self.allowed(unknown, value);
            if multiple.is_nan() {
                return f64::INFINITY;
            }
            worst = worst.max(multiple);
        }
        worst
    }
}

/// For each cell, the indices of its two occupants' compartments. A single's is listed twice.
pub fn compartments_by_cell(layout: &Layout) -> Vec<[u32; 2]> {
    let compartment = |person: Compartment| layout.single(person).0;
    let compartments = |cell| match layout.occupants(Cell(cell)) {
        Occupants::Single(person) => [compartment(person); 2],
        Occupants::Pair(first, second) => [compartment(first), compartment(second)],
    };
    (0..layout.cell_count() as u32).map(compartments).collect()
}
