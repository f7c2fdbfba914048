//! Whether a linearised infection dies away.
//!
//! With moves T and new infections F, every eigenvalue of T + kF − λI has a negative real part
//! exactly when Gaussian elimination on it meets only negative pivots, since its entries off the
//! diagonal are not negative. The growth rate is the λ at which that turns true for k = 1, and
//! `r0` is 1/k where it turns true for λ = 0.

use super::next_generation::{Flow, NextGeneration, Node};
use crate::model::{Pattern, roomy};

pub struct Linearised {
    pattern: Pattern,
    /// T and F, on that pattern.
    moves: Vec<f64>,
    infections: Vec<f64>,
    /// The rows of the nodes that hold people, which come before those of the pressures.
    people: usize,
    /// More than the size of any eigenvalue of T + F.
    pub largest_rate: f64,
}

fn zeros(count: usize) -> Vec<f64> {
    let mut zeros = roomy(count);
    zeros.resize(count, 0.0);
    zeros
}

impl Linearised {
    /// Of the nodes that are `kept`.
    pub fn new(life: &NextGeneration, kept: &[bool]) -> Self {
        let mut row_of = vec![0; kept.len()];
        let mut size = 0;
        let mut people = 0;
        for (node, id) in life.nodes.iter().filter(|(_, id)| kept[id.index()]) {
            row_of[id.index()] = size;
            size += 1;
            people += usize::from(!matches!(node, Node::Pressure(_)));
        }
        let flows = || {
            life.flows
                .iter()
                .filter(|flow| kept[flow.from.index()] && kept[flow.to.index()])
        };
        let ends = |flow: &Flow| [flow.from, flow.to].map(|id| row_of[id.index()]);
        let mut rows = vec![Vec::new(); size];
        // What one unit put into each node comes to: for a pressure, the people whom it infects.
        let mut yields: Vec<f64> = (0..size).map(|row| f64::from(row < people)).collect();
        for flow in flows() {
            let [from, to] = ends(flow);
            rows[to].push(from as u32);
            if from >= people {
                yields[from] += flow.rate.max(0.0);
            }
        }
        let pattern = Pattern::new(&rows, usize::MAX);
        drop(rows);
        let mut moves = zeros(pattern.entries());
        let mut infections = zeros(pattern.entries());
        let mut largest_rate = 0.0;
        for flow in flows() {
            let [from, to] = ends(flow);
            let matrix = if flow.infects {
                &mut infections
            } else {
                &mut moves
            };
            pattern.add(matrix, to, from, flow.rate);
            if from < people {
                largest_rate += flow.rate.abs() * yields[to];
            }
        }
        Self {
            pattern,
            moves,
            infections,
            people,
            largest_rate,
        }
    }

    pub fn is_stable(&self, k: f64, lambda: f64) -> bool {
        let entries = self.moves.iter().zip(&self.infections);
        let mut matrix = roomy(self.moves.len());
        matrix.extend(entries.map(|(moves, infections)| moves + k * infections));
        for row in 0..self.people {
            self.pattern.add_to_diagonal(&mut matrix, row, -lambda);
        }
        self.pattern.factor(&mut matrix, |pivot| pivot < 0.0)
    }
}
