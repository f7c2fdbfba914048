//! Keeping the shares of `passes_on` at a sum of 1 when only some of them are set.
//!
//! A map gives a whole row, and must sum to 1 by itself. A path to one share leaves the rest to the
//! others, so that one share can be nudged, swept or fitted.

use super::context::WrittenIndices;
use crate::model::Status;
use crate::scenario::{PARAMETERS, Setup};

pub fn complete(setup: &mut Setup, written: &WrittenIndices) {
    let layout = setup.model.layout.clone();
    let stages = layout.stages.len();
    for parameter in PARAMETERS.iter() {
        let Some(given) = written.get(parameter.key) else {
            continue;
        };
        let mut rows: Vec<usize> = given.iter().map(|index| index / stages).collect();
        rows.dedup();
        for row in rows {
            let indices = row * stages..(row + 1) * stages;
            let is_free = |index: &usize| {
                let is_infected = layout.is_infected(Status::of_stage(index % stages));
                is_infected
                    && !given.contains(index)
                    && setup.formulas.get(parameter.key, *index).is_none()
            };
            let free: Vec<usize> = indices.clone().filter(is_free).collect();
            let shares = parameter.values_mut(setup);
            let held: f64 = free.iter().map(|&index| shares[index]).sum();
            let fixed = shares[indices].iter().sum::<f64>() - held;
            let left = (1.0 - fixed).max(0.0);
            if held > 0.0 {
                for &index in &free {
                    shares[index] *= left / held;
                }
            } else if fixed > 0.0 {
                // What is left over goes to the infector's own stage, if that was not set; or else
                // to the first that was not.
                let own = free.iter().find(|&&index| index % stages == row);
                if let Some(&index) = own.or(free.first()) {
                    shares[index] = left;
                }
            }
        }
    }
}
