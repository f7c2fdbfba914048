//! A layout's integrals, compiled for one phase of a run.

use crate::engine::phase::Phase;
use crate::model::{
    Binary, CensusClass, Channel, DegreeClasses, Layout, Leaf, Meter, Operand, Quantities, Tape,
    TapeBuilder,
};

/// One integral.
#[derive(Clone, Copy, Debug)]
pub struct CompiledIntegral {
    pub integrand: Operand,
    /// The index of the meter whose increments it weights. `None` for an integral over time.
    pub against: Option<usize>,
    pub discount: f64,
}

#[derive(Debug)]
pub struct LedgerTables {
    /// Its inputs are the time, and then the meters.
    pub tape: Tape,
    pub integrals: Vec<CompiledIntegral>,
    /// Whether any integrand changes with time while the state does not.
    pub uses_time: bool,
    /// The same for every phase of a run.
    pub meters: Vec<Meter>,
    /// By channel and then meter: how much one event changes it.
    pub changes: Vec<f64>,
    /// By channel: whether it changes any meter.
    pub is_metered: Vec<bool>,
    /// For a run person by person: the rosters whose members each meter counts.
    pub rosters: Vec<Vec<usize>>,
}

/// Compiles integrands, and gathers their meters.
struct Compiler<'a> {
    layout: &'a Layout,
    tape: TapeBuilder,
    constants: Vec<Operand>,
    meters: Vec<Meter>,
}

impl Compiler<'_> {
    fn meter(&mut self, meter: Meter) -> usize {
        let known = self.meters.iter().position(|known| *known == meter);
        known.unwrap_or_else(|| {
            self.meters.push(meter);
            self.meters.len() - 1
        })
    }

    /// The meters of a leaf, if it is an observable: its own, and any that it is divided by.
    fn meters_of(&mut self, leaf: &Leaf) -> Option<(usize, Option<usize>)> {
        let Leaf::Observable(observable) = leaf else {
            return None;
        };
        let (counted, base) = observable.as_ratio(self.layout)?;
        Some((self.meter(counted), base.map(|base| self.meter(base))))
    }

    fn leaf(&mut self, leaf: &Leaf) -> Operand {
        if let Leaf::Constant(index) = leaf {
            return self.constants[*index];
        }
        let Some((counted, base)) = self.meters_of(leaf) else {
            return Operand::fixed(f64::NAN);
        };
        let counted = self.tape.input(1 + counted);
        // A share of nobody is 0.
        let people = base.map(|base| {
            self.tape.binary(
                Binary::Max,
                self.tape.input(1 + base),
                Operand::fixed(1e-300),
            )
        });
        people.map_or(counted, |people| {
            self.tape.binary(Binary::Divide, counted, people)
        })
    }

    fn formula(&mut self, formula: &Quantities) -> Operand {
        let leaves: Vec<Operand> = formula.leaves.iter().map(|leaf| self.leaf(leaf)).collect();
        let time = if formula.expression.uses_time() {
            self.tape.input(0)
        } else {
            Operand::fixed(f64::NAN)
        };
        formula
            .expression
            .compile(&self.tape, |index| leaves[index], time)
            .unwrap_or(Operand::fixed(f64::NAN))
    }
}

impl LedgerTables {
    pub fn new(phase: &Phase) -> Self {
        let model = &phase.shown().model;
        let layout = &*model.layout;
        let (marked, marks) = model.marked();
        let constants: Vec<Operand> = marked
            .constants
            .iter()
            .map(|&number| marks.meaning(number))
            .collect();
        let integrands = || layout.integrals.iter().map(|integral| &integral.integrand);
        let follows_trends = integrands()
            .flat_map(Quantities::constants)
            .any(|index| constants[index].varies());
        let tape = model
            .trends()
            .filter(|_| follows_trends)
            .map_or_else(TapeBuilder::default, |trends| {
                TapeBuilder::after(&trends.tape)
            });
        let mut compiler = Compiler {
            layout,
            tape,
            constants,
            meters: Vec::new(),
        };
        let mut integrals = Vec::new();
        for integral in &layout.integrals {
            integrals.push(CompiledIntegral {
                integrand: compiler.formula(&integral.integrand),
                against: integral
                    .against
                    .as_ref()
                    .and_then(|leaf| compiler.meters_of(leaf))
                    .map(|(counted, _)| counted),
                discount: integral.discount.as_ref().map_or(0.0, |rate| {
                    compiler.formula(rate).as_fixed().unwrap_or(f64::NAN)
                }),
            });
        }
        let meters = compiler.meters;
        let mut changes = Vec::new();
        for channel in &phase.chain.channels {
            let cells = channel
                .cells
                .map(|cell| phase.parts().map_or(cell, |parts| parts.whole(cell)));
            changes.extend(
                meters
                    .iter()
                    .map(|meter| meter.change(&Channel { cells, ..*channel }, layout)),
            );
        }
        let is_metered = |channel: usize| {
            changes[channel * meters.len()..][..meters.len()]
                .iter()
                .any(|&change| change != 0.0)
        };
        Self {
            tape: compiler.tape.tape(),
            integrals,
            uses_time: follows_trends
                || integrands().any(|integrand| integrand.expression.uses_time()),
            is_metered: (0..phase.chain.channels.len()).map(is_metered).collect(),
            rosters: meters
                .iter()
                .filter(|_| model.concurrency.is_on)
                .map(|meter| rosters_of(meter, phase))
                .collect(),
            meters,
            changes,
        }
    }
}

/// The rosters whose members `meter` counts, in the numbering of a `Population`.
fn rosters_of(meter: &Meter, phase: &Phase) -> Vec<usize> {
    let layout = phase.chain.layout();
    let classes = DegreeClasses::of(&phase.chain.model).count;
    let mut rosters = Vec::new();
    for (cell, _) in layout.cells() {
        if cell.index() < layout.single_cells() {
            let person = layout.compartment(cell);
            let is_counted = |class: &usize| {
                meter.classes.contains(&CensusClass::of(
                    phase.shown().layout(),
                    person.with(layout.whole(person.status)),
                    *class > 0,
                ))
            };
            rosters.extend(
                (0..classes)
                    .filter(is_counted)
                    .map(|class| classes * cell.index() + class),
            );
        } else if meter.classes.is_empty() {
            let whole = phase.parts().map_or(cell, |parts| parts.whole(cell));
            let times = meter
                .cells
                .iter()
                .filter(|&&listed| listed == whole)
                .count();
            rosters.extend(std::iter::repeat_n(
                (classes - 1) * layout.single_cells() + cell.index(),
                times,
            ));
        }
    }
    rosters
}
