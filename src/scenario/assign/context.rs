//! What a batch of assignments shares, and the checks that wait until all of it is made.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use super::shares;
use crate::scenario::formula::Formula;
use crate::scenario::formulas::Formulas;
use crate::scenario::syntax::Field;
use crate::scenario::{Method, PARAMETERS, Parameter, Problem, Setup, ValueRange};
use crate::tables::{Reading, TableFile};

/// When an assignment takes effect, which decides what it may set.
#[derive(Clone, Copy, PartialEq)]
pub enum AssignTime {
    Start,
    /// In a timeline, where the start can no longer be changed.
    Running,
}

/// The indices that have been given a value, by the parameter's path.
pub type WrittenIndices = BTreeMap<&'static str, BTreeSet<usize>>;

/// A number, and the formula that it came from.
#[derive(Clone)]
pub struct GivenNumber {
    pub value: f64,
    pub formula: Option<Arc<Formula>>,
}

/// What a batch of assignments needs in order to read its values, and the problems and readings
/// that it gathers.
pub struct AssignContext<'a> {
    pub when: AssignTime,
    /// The time of the timeline entry that is being resolved.
    pub time: Option<f64>,
    pub problems: Vec<Problem>,
    /// How each table was read.
    pub readings: Vec<Reading>,
    folder: &'a Path,
    /// How many values tables have given.
    pub(super) embedded: usize,
    /// The values of same-sex grids that the present assignment has set, whose mirror images must
    /// follow.
    pub(super) mirrored: WrittenIndices,
    /// The shares that the present batch has set, whose rows must be brought back to a sum of 1.
    shares: WrittenIndices,
    /// Starting counts that are not whole, which only the mean field accepts.
    pub(super) fractions: Vec<Problem>,
    /// Whether a constant or a formula has been given since formulas were last worked out.
    is_stale: bool,
    /// The outputs that the present batch has set, each with its byte offset.
    pub(super) outputs: Vec<(String, usize)>,
}

impl<'a> AssignContext<'a> {
    pub fn new(when: AssignTime, folder: &'a Path) -> Self {
        Self {
            when,
            time: None,
            folder,
            problems: Vec::new(),
            readings: Vec::new(),
            embedded: 0,
            mirrored: WrittenIndices::new(),
            shares: WrittenIndices::new(),
            fractions: Vec::new(),
            is_stale: false,
            outputs: Vec::new(),
        }
    }

    /// The value, or else `None` with the problem noted.
    pub fn note<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.problems.push(problem)).ok()
    }

    /// Where to find a table that the scenario names.
    pub fn source(&self, name: &str) -> TableFile {
        TableFile::new(self.folder, name)
    }

    /// Notes any key given twice.
    pub fn check_unique(&mut self, fields: &[Field]) {
        let mut seen = BTreeSet::new();
        for field in fields {
            if !seen.insert(&field.key) {
                let cause = format!("`{}` is given twice", field.key);
                self.problems
                    .push(Problem::new(cause, "keep one").at(field.node.at));
            }
        }
    }

    pub(super) fn store(
        &mut self,
        setup: &mut Setup,
        parameter: &'static Parameter,
        index: usize,
        given: &GivenNumber,
    ) {
        if setup.is_solved(parameter, index) {
            return;
        }
        setup.put(parameter, index, given.value, given.formula.clone());
        self.is_stale |= given.formula.is_some() || parameter.is_constant();
        if parameter.is_by_couple() && parameter.owner.has_one_side(&setup.model.layout) {
            self.mirrored
                .entry(parameter.key)
                .or_default()
                .insert(index);
        } else if parameter.is_share() {
            self.shares.entry(parameter.key).or_default().insert(index);
        }
    }

    /// As [`Self::finish`]. A problem that has no place of its own points at the offset `at`.
    pub fn finish_at(&mut self, setup: &mut Setup, at: usize) {
        let earlier = self.problems.len();
        self.finish(setup);
        for problem in &mut self.problems[earlier..] {
            *problem = problem.clone().at(at);
        }
    }

    /// Ends a batch: works out the formulas, and makes shares sum to 1 again.
    pub fn finish(&mut self, setup: &mut Setup) {
        if std::mem::take(&mut self.is_stale) || setup.model.varying.is_some() {
            let is_start = self.when == AssignTime::Start;
            self.problems
                .extend(Formulas::evaluate(setup, self.time, |parameter| {
                    is_start || !parameter.is_start()
                }));
        }
        let outputs = std::mem::take(&mut self.outputs);
        if !outputs.is_empty() {
            self.note(setup.resolve_outputs(&outputs));
        }
        let factors = &mut setup.model.transmission_factors;
        if factors.iter().all(|&factor| factor == 1.0)
            && setup
                .formulas
                .of("disease.transmission_factor.*.*")
                .next()
                .is_none()
        {
            factors.clear();
        }
        setup.inherit();
        if self.problems.is_empty() {
            self.note(setup.meet_targets());
        }
        if self.when == AssignTime::Start {
            let model = &mut setup.model;
            model.concurrency.is_on = model.concurrency.is_asked || model.allows_overlap();
        }
        shares::complete(setup, &std::mem::take(&mut self.shares));
        let fractions = std::mem::take(&mut self.fractions);
        if self.when == AssignTime::Running || setup.method == Method::MeanField {
            return;
        }
        if fractions.is_empty() {
            self.problems.extend(earlier_fraction(setup));
        }
        self.problems.extend(fractions);
    }
}

/// A problem if the start holds a fraction of a person, which was accepted earlier under the mean
/// field.
fn earlier_fraction(setup: &Setup) -> Option<Problem> {
    for parameter in PARAMETERS
        .iter()
        .filter(|parameter| parameter.range == ValueRange::Count)
    {
        for (index, &count) in parameter.values(setup).iter().enumerate() {
            if count.fract() != 0.0 && setup.formulas.get(parameter.key, index).is_none() {
                let (cause, fix) = ValueRange::Count.fault(count)?;
                let path = parameter.path_of(&setup.model.layout, index);
                return Some(Problem::new(format!("`{path}` {cause}"), fix));
            }
        }
    }
    None
}
