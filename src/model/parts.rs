//! Stages whose duration is a gamma time: the *method of stages*.
//!
//! A stage of shape k is run as k hidden parts in a row, each left k times as fast. The first part keeps the
//! stage's own status, and the later parts of all stages are numbered after the last status. So whatever leads
//! into a stage leads into its first part. The engines run the model in parts, and everything else sees the
//! whole stages.

use std::sync::Arc;

use super::{Cell, Layout, Marks, Model, Occupants, State, Status, Trends, Varying};

impl Model {
    /// How many parts a status has.
    pub fn shape_of(&self, status: Status) -> usize {
        status
            .stage()
            .and_then(|stage| self.stage_shape.get(stage))
            .map_or(1, |&shape| shape as usize)
    }

    /// The parts of all stages together.
    pub fn part_count(&self) -> usize {
        self.layout
            .statuses()
            .skip(1)
            .map(|status| self.shape_of(status))
            .sum()
    }

    /// The rate of the way out of a stage that its shape applies to: its progression, or else its own recovery.
    pub fn shaped_rate(&self, stage: usize) -> f64 {
        if self.stage_progression[stage] == 0.0 {
            self.stage_recovery[stage]
        } else {
            self.stage_progression[stage]
        }
    }

    /// The model with each part as a stage of its own. `None` if no stage has more than one.
    pub fn in_parts(&self) -> Option<Self> {
        if self.stage_shape.iter().all(|&shape| shape == 1.0) {
            return None;
        }
        let (whole, mut marks) = self.marked();
        let mut model = whole.split(&mut marks);
        if let Some(Varying { trends, time }) = &self.varying {
            let trends = Trends::of_marked(
                &mut model,
                &marks,
                trends.tape.clone(),
                trends.limits.clone(),
            );
            model.varying = Some(Varying {
                trends: Arc::new(trends),
                time: *time,
            });
            model.move_to(*time);
        }
        Some(model)
    }

    /// As [`Self::in_parts`], for a model whose varying numbers are `marks`.
    fn split(&self, marks: &mut Marks) -> Self {
        let layout = self.layout.in_parts(|status| self.shape_of(status));
        let stages = self.layout.stages.len();
        let wholes: Vec<usize> = layout
            .statuses()
            .filter_map(|part| layout.whole(part).stage())
            .collect();
        let copied = |values: &[f64]| {
            wholes
                .iter()
                .map(|&stage| values[stage])
                .collect::<Vec<_>>()
        };
        let first_parts = |shares: &[f64]| [shares, &vec![0.0; wholes.len() - stages]].concat();
        let mut model = Self {
            stage_shape: vec![1.0; wholes.len()],
            stage_infectiousness: copied(&self.stage_infectiousness),
            stage_progression: copied(&self.stage_progression),
            stage_recovery: copied(&self.stage_recovery),
            stage_mortality: copied(&self.stage_mortality),
            stage_susceptibility: copied(&self.stage_susceptibility),
            passes_on: first_parts(&self.passes_on),
            stage_passes_on: wholes
                .iter()
                .flat_map(|&stage| first_parts(&self.stage_passes_on[stage * stages..][..stages]))
                .collect(),
            arrivals: self.arrivals.chunks(stages).flat_map(first_parts).collect(),
            layout: Arc::new(layout),
            ..self.clone()
        };
        for (part, &stage) in wholes.iter().enumerate() {
            let rate = marks.mark(
                marks
                    .meaning(self.shaped_rate(stage))
                    .times(self.stage_shape[stage]),
            );
            let is_last = !wholes[part + 1..].contains(&stage);
            if self.stage_progression[stage] == 0.0 {
                [model.stage_progression[part], model.stage_recovery[part]] =
                    if is_last { [0.0, rate] } else { [rate, 0.0] };
            } else {
                model.stage_progression[part] = rate;
            }
        }
        model
    }
}

/// How the cells of a layout in parts add up to those of the whole stages.
#[derive(Debug)]
pub struct PartCells {
    in_parts: Arc<Layout>,
    whole: Arc<Layout>,
    /// By cell of the layout in parts.
    wholes: Vec<Cell>,
}

/// The cell of `to` that has the occupants of a `cell` of `from`, with their statuses changed by `status`.
fn counterpart(cell: Cell, [from, to]: [&Layout; 2], status: impl Fn(Status) -> Status) -> Cell {
    match from.occupants(cell) {
        Occupants::Single(person) => to.single(person.with(status(person.status))),
        Occupants::Pair(a, b) => to.pair(
            from.kind_of(cell),
            a.with(status(a.status)),
            b.with(status(b.status)),
        ),
    }
}

impl PartCells {
    pub fn new(in_parts: &Arc<Layout>, whole: &Arc<Layout>) -> Self {
        let cells = (0..in_parts.cell_count() as u32).map(Cell);
        let wholes = cells
            .map(|cell| counterpart(cell, [in_parts, whole], |part| in_parts.whole(part)))
            .collect();
        Self {
            in_parts: in_parts.clone(),
            whole: whole.clone(),
            wholes,
        }
    }

    pub fn whole(&self, cell: Cell) -> Cell {
        self.wholes[cell.index()]
    }

    /// The counts of `state`, with everyone in the first part of their stage.
    pub fn split(&self, state: &State) -> State {
        let mut split = State::empty(&self.in_parts);
        for (cell, _) in self.whole.cells() {
            split.counts
                [counterpart(cell, [&self.whole, &self.in_parts], |status| status).index()] =
                state.counts[cell.index()];
        }
        split
    }

    /// `state`, with the parts of each stage added up.
    pub fn joined(&self, state: &State) -> State {
        let mut joined = state.clone();
        joined.counts = vec![0.0; self.whole.cell_count()];
        for (cell, count) in self.wholes.iter().zip(&state.counts) {
            joined.counts[cell.index()] += count;
        }
        if let Some(overlap) = &mut joined.overlap {
            overlap.census = self.by_compartment(&overlap.census, 2);
            overlap.weights = overlap
                .weights
                .chunks(self.in_parts.single_cells())
                .flat_map(|weights| self.by_compartment(weights, 1))
                .collect();
        }
        let mut people = vec![0.0; self.whole.status_count()];
        let mut in_last_part = people.clone();
        let by_compartment = state.people(&self.in_parts);
        for part in self.in_parts.statuses() {
            let stage = self.in_parts.whole(part).index();
            in_last_part[stage] = by_compartment
                .iter()
                .skip(part.index())
                .step_by(self.in_parts.status_count())
                .sum();
            people[stage] += in_last_part[stage];
        }
        joined.in_last_part = in_last_part
            .iter()
            .zip(people)
            .map(|(last, all)| if all > 0.0 { last / all } else { 0.0 })
            .collect();
        joined
    }

    /// Adds up a list that has `width` values for each compartment.
    fn by_compartment(&self, values: &[f64], width: usize) -> Vec<f64> {
        let mut sums = vec![0.0; width * self.whole.single_cells()];
        for (index, value) in values.iter().enumerate() {
            sums[width * self.wholes[index / width].index() + index % width] += value;
        }
        sums
    }
}
