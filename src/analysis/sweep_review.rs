//! What the results of a sweep show to be wrong with it: runs that gave no value, and paths that
//! changed nothing.
//!
//! Every setting has the same random numbers, so a path without effect gives the very same figures.

use super::{Caveats, Sweep, SweepPoint};

/// Follows a sweep's points in order, keeping only one row of them.
#[derive(Clone, Debug)]
pub struct SweepReview {
    pub caveats: Caveats,
    paths: Vec<String>,
    /// The number of settings in a row. The last path varies along a row.
    width: u64,
    settings: u64,
    /// The bits of each figure of each outcome, at the first row's settings and at this row's first.
    first_row: Vec<Vec<u64>>,
    row_start: Vec<u64>,
    varies_down: bool,
    varies_across: bool,
    seen: u64,
}

impl SweepReview {
    pub fn new(sweep: &Sweep) -> Self {
        Self {
            caveats: Caveats::default(),
            paths: sweep
                .variations
                .iter()
                .map(|variation| variation.path.clone())
                .collect(),
            width: sweep
                .variations
                .last()
                .map_or(1, |last| last.values.len() as u64),
            settings: sweep.settings(),
            first_row: Vec::new(),
            row_start: Vec::new(),
            varies_down: false,
            varies_across: false,
            seen: 0,
        }
    }

    /// Takes the points of the next setting.
    pub fn add(&mut self, points: &[SweepPoint]) {
        let mut figures = Vec::new();
        for point in points {
            self.caveats.merge(&point.caveats);
            figures.extend(point.summary.values().map(f64::to_bits));
        }
        let column = (self.seen % self.width) as usize;
        if column == 0 {
            self.row_start.clone_from(&figures);
        }
        self.varies_across |= figures != self.row_start;
        match self.first_row.get(column) {
            Some(above) => self.varies_down |= figures != *above,
            None => self.first_row.push(figures),
        }
        self.seen += 1;
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.caveats.warnings();
        if self.seen < self.settings {
            return warnings;
        }
        let idle_down = self
            .paths
            .first()
            .filter(|_| self.settings > self.width && !self.varies_down);
        let idle_across = self
            .paths
            .last()
            .filter(|_| self.width > 1 && !self.varies_across);
        for path in idle_down.into_iter().chain(idle_across) {
            warnings.push(format!(
                "`{path}` changes nothing: all its values give the same results"
            ));
        }
        warnings
    }
}
