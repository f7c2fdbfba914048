//! The sparse part of the mean field's Jacobian, factored for an implicit step.
//!
//! It holds what a couple's cells do to each other and to singles, and how each rate answers to the
//! singles of its own groups. It leaves out what couples do to each other, through mixing, contacts
//! and moves. Leaving something out can slow the corrector, but never changes its answer.

use super::field::OdeSystem;
use crate::model::{Cell, Channel, Compartment, GroupId, Layout, SparsityPattern};

/// The most entries that are kept exactly; see [`SparsityPattern::new`].
const MOST_ENTRIES: usize = 8_000_000;

/// The LU factors of `I − reach × J`, where J is the sparse part of the Jacobian. The pairs' cells
/// are numbered before the singles'.
#[derive(Debug)]
pub struct Factorisation {
    pub reach: f64,
    values: Vec<f64>,
}

impl Factorisation {
    /// `None` if the matrix is singular.
    pub fn new(system: &mut OdeSystem<'_>, values: &[f64], reach: f64) -> Option<Self> {
        let layout = system.chain.layout();
        let cells = layout.cell_count();
        let place = |cell: usize| (cell + cells - layout.single_cells()) % cells;
        let pattern = system.field.pattern.get_or_init(|| {
            let mut rows = vec![Vec::new(); cells];
            // The pattern is found once and shared by all runs. Using a copy of the workspace keeps
            // the run that finds it the same as the others.
            let rates = &mut system.rates.clone();
            entries(
                &mut OdeSystem {
                    rates,
                    varying: system.varying,
                    ..*system
                },
                values,
                |row, column, _| {
                    rows[place(row)].push(place(column) as u32);
                },
            );
            SparsityPattern::new(&rows, MOST_ENTRIES)
        });
        let mut matrix = vec![0.0; pattern.entries()];
        entries(system, values, |row, column, slope| {
            pattern.add(&mut matrix, place(row), place(column), -reach * slope);
        });
        for row in 0..cells {
            pattern.add_to_diagonal(&mut matrix, row, 1.0);
        }
        for &cell in &system.field.carrying {
            pattern.add_to_diagonal(&mut matrix, place(cell), reach * system.shift);
        }
        system.work += matrix.len();
        pattern.factor(&mut matrix, f64::is_normal).then_some(Self {
            reach,
            values: matrix,
        })
    }

    /// Replaces a right-hand side, by cell, with the solution.
    pub fn solve(&self, system: &mut OdeSystem<'_>, side: &mut [f64]) {
        let singles = system.chain.layout().single_cells();
        if let Some(pattern) = system.field.pattern.get() {
            side.rotate_left(singles);
            pattern.solve(&self.values, side);
            side.rotate_right(singles);
            system.work += self.values.len() / 10;
        }
    }

    pub fn bytes(&self) -> usize {
        8 * self.values.len()
    }
}

/// Gives `add` the row, column and value of each entry of the Jacobian. Which entries there are
/// does not depend on `values`.
fn entries(system: &mut OdeSystem<'_>, values: &[f64], mut add: impl FnMut(usize, usize, f64)) {
    let OdeSystem { chain, field, .. } = *system;
    let layout = chain.layout();
    for term in &field.linear {
        if is_local(layout, term.to as usize, term.from as usize) {
            add(term.to as usize, term.from as usize, term.weight);
        }
    }
    let mut nudged = values.to_vec();
    let mut by_group: Vec<Vec<(&(usize, Channel), f64)>> = vec![Vec::new(); layout.groups.len()];
    system.prepare(values);
    for listed @ (_, channel) in &field.nonlinear {
        let rate = system.rate(listed, values);
        for cell in channel.rate.drivers().map(Cell::index) {
            let nudge = 1e-4 * values[cell].abs().max(1.0);
            nudged[cell] += nudge;
            let slope = (system.rate(listed, &nudged) - rate) / nudge;
            nudged[cell] = values[cell];
            for step in channel
                .steps()
                .filter(|step| is_local(layout, step.cell.index(), cell))
            {
                add(step.cell.index(), cell, f64::from(step.by) * slope);
            }
        }
        for group in channel.rate.shared_groups() {
            by_group[group.index()].push((listed, rate));
        }
    }
    for (group, channels) in layout.group_ids().zip(&by_group) {
        if !channels.is_empty() {
            through_total(system, values, &mut nudged, group, channels, &mut add);
        }
    }
}

/// Adds the entries for rates that depend on the total of `group`'s singles, to which each of its
/// statuses contributes alike.
fn through_total(
    system: &mut OdeSystem<'_>,
    values: &[f64],
    nudged: &mut [f64],
    group: GroupId,
    channels: &[(&(usize, Channel), f64)],
    add: &mut impl FnMut(usize, usize, f64),
) {
    let chain = system.chain;
    let first = chain
        .layout()
        .single(Compartment::susceptible(group))
        .index();
    let singles = first..first + chain.layout().status_count();
    let nudge = 1e-6 * values[singles.clone()].iter().sum::<f64>().max(1e-12);
    nudged[first] += nudge;
    system.prepare(nudged);
    nudged[first] = values[first];
    let mut slopes = Vec::new();
    for (listed @ (_, channel), rate) in channels {
        // A rate of 0 may be at a kink, and a slope there would fill cells that nothing reaches.
        let nudged_rate = if *rate == 0.0 {
            0.0
        } else {
            system.rate(listed, values)
        };
        let slope = (nudged_rate - rate) / nudge;
        slopes.extend(
            channel
                .steps()
                .map(|step| (step.cell, f64::from(step.by) * slope)),
        );
    }
    slopes.sort_unstable_by_key(|(cell, _)| *cell);
    for alike in slopes.chunk_by(|a, b| a.0 == b.0) {
        let slope = alike.iter().map(|(_, slope)| slope).sum();
        for column in singles.clone() {
            add(alike[0].0.index(), column, slope);
        }
    }
}

/// Whether two unknowns are both cells, and not pairs of different couples of groups.
fn is_local(layout: &Layout, first: usize, second: usize) -> bool {
    let couple = |cell: usize| {
        Some(
            cell.checked_sub(layout.single_cells())? / layout.status_count().pow(2)
                % layout.couples().max(1),
        )
    };
    let apart = matches!((couple(first), couple(second)), (Some(a), Some(b)) if a != b);
    first.max(second) < layout.cell_count() && !apart
}
