//! Whether a linearised infection dies away.
//!
//! With moves T and new infections F, every eigenvalue of T + kF − λI has a negative real part
//! exactly when Gaussian elimination on it meets only negative pivots, since its entries off the
//! diagonal are not negative. The growth rate is the λ at which that turns true for k = 1, and
//! `r0` is 1/k where it turns true for λ = 0.

use super::next_generation::{CarrierFlow, CarrierState, NextGeneration};
use crate::model::{SparsityPattern, returnable_vec};
use crate::scenario::Problem;

/// The limits on elimination, which keep the threshold within 500 MB and a minute or two.
const MOST_ENTRIES: usize = 10_000_000;
const MOST_WORK: usize = 1_000_000_000;

/// The matrices T and F over a chosen set of nodes, laid out for repeated elimination.
pub struct LinearisedSystem<'a> {
    pattern: SparsityPattern,
    /// The entries of T and F.
    flows: &'a [CarrierFlow],
    /// For each flow, its place in the sparse matrix, or [`LEFT_OUT`].
    places: Vec<u32>,
    /// The number of rows for nodes that hold people. They come before the rows of the exposures.
    people: usize,
    /// More than the size of any eigenvalue of T + F.
    pub largest_rate: f64,
}

/// The place of a flow to or from a node that is not kept.
const LEFT_OUT: u32 = u32::MAX;

pub fn too_large() -> Problem {
    Problem::new(
        "the model has too many kinds of pair for `r0` and `growth_rate` to be found",
        "use fewer groups or stages, or read the early growth off a run",
    )
}

impl<'a> LinearisedSystem<'a> {
    /// The system of the nodes that are `kept`.
    pub fn new(life: &'a NextGeneration, kept: &[bool]) -> Result<Self, Problem> {
        let mut row_of = vec![0; kept.len()];
        let mut size = 0;
        let mut people = 0;
        for (node, id) in life.nodes.iter().filter(|(_, id)| kept[id.index()]) {
            row_of[id.index()] = size;
            size += 1;
            people += usize::from(!matches!(node, CarrierState::Exposure(_)));
        }
        let is_kept = |flow: &CarrierFlow| kept[flow.from.index()] && kept[flow.to.index()];
        let ends = |flow: &CarrierFlow| [flow.from, flow.to].map(|id| row_of[id.index()]);
        let mut rows = vec![Vec::new(); size];
        // The people that one unit put into each node comes to: for an exposure, those whom it
        // infects.
        let mut yields: Vec<f64> = (0..size).map(|row| f64::from(row < people)).collect();
        for flow in life.flows.iter().filter(|flow| is_kept(flow)) {
            let [from, to] = ends(flow);
            rows[to].push(from as u32);
            if from >= people {
                yields[from] += flow.rate.max(0.0);
            }
        }
        let pattern =
            SparsityPattern::exact(&rows, MOST_ENTRIES, MOST_WORK).ok_or_else(too_large)?;
        drop(rows);
        let mut places = vec![LEFT_OUT; life.flows.len()];
        let mut largest_rate = 0.0;
        for (flow, place) in life
            .flows
            .iter()
            .zip(&mut places)
            .filter(|(flow, _)| is_kept(flow))
        {
            let [from, to] = ends(flow);
            *place = pattern
                .place(to, from)
                .map_or(LEFT_OUT, |place| place as u32);
            if from < people {
                largest_rate += flow.rate.abs() * yields[to];
            }
        }
        Ok(Self {
            pattern,
            flows: &life.flows,
            places,
            people,
            largest_rate,
        })
    }

    pub fn is_stable(&self, k: f64, lambda: f64) -> bool {
        let mut matrix = returnable_vec(self.pattern.entries());
        matrix.resize(self.pattern.entries(), 0.0);
        for (flow, &place) in self.flows.iter().zip(&self.places) {
            if place != LEFT_OUT {
                matrix[place as usize] += if flow.infects {
                    k * flow.rate
                } else {
                    flow.rate
                };
            }
        }
        for row in 0..self.people {
            self.pattern.add_to_diagonal(&mut matrix, row, -lambda);
        }
        self.pattern.factor(&mut matrix, |pivot| pivot < 0.0)
    }
}
