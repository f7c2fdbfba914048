//! Working out a setup's formulas again, after a constant or a formula has changed.

use super::trends::TrendFinder;
use crate::model::{Operand, TapeBuilder};
use std::collections::BTreeMap;
use std::sync::Arc;

use super::formula::Formula;
use super::formulas::{CONSTANTS, Formulas};
use super::{PARAMETERS, Parameter, Problem, Setup};

impl Formulas {
    /// The indices of every constant that the start of a run, or any of `others`, depends on.
    pub(super) fn behind_start(&self, others: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut pending: Vec<usize> = others.collect();
        for parameter in PARAMETERS.iter().filter(|parameter| parameter.is_start()) {
            pending.extend(
                self.of(parameter.key)
                    .flat_map(|(_, formula)| formula.constants()),
            );
        }
        self.behind(pending)
    }

    /// Whether `formula` uses `t`, itself or through a constant.
    pub fn varies(&self, formula: &Formula) -> bool {
        let constants = self.behind(formula.constants().collect());
        formula.uses_time()
            || constants.iter().any(|&it| {
                self.of_constant(it)
                    .is_some_and(|formula| formula.uses_time())
            })
    }

    /// These constants, and all those that they depend on.
    fn behind(&self, mut pending: Vec<usize>) -> Vec<usize> {
        let mut found = Vec::new();
        while let Some(constant) = pending.pop() {
            if !found.contains(&constant) {
                found.push(constant);
                pending.extend(
                    self.of_constant(constant)
                        .iter()
                        .flat_map(|formula| formula.constants()),
                );
            }
        }
        found
    }

    /// Works out the formulas of `setup` for the parameters that are `wanted`. Those that vary become its trends,
    /// and take their values at `time`, or with `None` at the start.
    pub(super) fn evaluate(
        setup: &mut Setup,
        time: Option<f64>,
        wanted: impl Fn(&Parameter) -> bool,
    ) -> Vec<Problem> {
        let formulas = setup.formulas.clone();
        let mut trends = TrendFinder::default();
        let constants = match formulas.compile_constants(setup, &trends.tape) {
            Ok(constants) => constants,
            Err(problem) => return vec![problem],
        };
        let mut problems = Vec::new();
        for parameter in PARAMETERS.iter().filter(|parameter| wanted(parameter)) {
            // One formula often fills a whole grid, so it is worked out once for each stretch that shares it.
            let mut last: Option<(&Arc<Formula>, Option<Operand>)> = None;
            for (index, formula) in formulas.of(parameter.key) {
                let value = match last {
                    Some((known, value)) if known == formula => value,
                    _ => {
                        let path = || parameter.path_of(&setup.model.layout, index);
                        let value = formula
                            .compile(&trends.tape, &constants)
                            .and_then(|value| trends.checked(value, parameter, formula, path));
                        value.map_err(|problem| problems.push(problem)).ok()
                    }
                };
                last = Some((formula, value));
                if let Some(value) = value {
                    parameter.values_mut(setup)[index] = trends.marks.mark(value);
                }
            }
        }
        trends.give_to(setup, time);
        problems
    }

    /// Works out each constant once those that it uses are known (Kahn's topological sort). Any that are
    /// left over use each other in a circle.
    fn compile_constants(
        &self,
        setup: &Setup,
        tape: &TapeBuilder,
    ) -> Result<Vec<Operand>, Problem> {
        let mut constants: Vec<Operand> = setup
            .model
            .constants
            .iter()
            .copied()
            .map(Operand::fixed)
            .collect();
        let mut formulas = vec![None; setup.model.constants.len()];
        for (index, formula) in self.of(CONSTANTS) {
            formulas[index] = Some(formula);
        }
        let mut unknown_inputs = vec![0; formulas.len()];
        let mut users = vec![Vec::new(); formulas.len()];
        for (index, formula) in self.of(CONSTANTS) {
            for used in formula.constants().filter(|&used| formulas[used].is_some()) {
                unknown_inputs[index] += 1;
                users[used].push(index);
            }
        }
        let mut ready: Vec<usize> = (0..formulas.len())
            .filter(|&index| unknown_inputs[index] == 0)
            .collect();
        while let Some(index) = ready.pop() {
            if let Some(formula) = formulas[index] {
                constants[index] = formula.compile(tape, &constants)?;
            }
            for &user in &users[index] {
                unknown_inputs[user] -= 1;
                if unknown_inputs[user] == 0 {
                    ready.push(user);
                }
            }
        }
        let waiting: BTreeMap<usize, &Arc<Formula>> = self
            .of(CONSTANTS)
            .filter(|&(index, _)| unknown_inputs[index] > 0)
            .collect();
        match waiting.first_key_value() {
            Some((&first, _)) => Err(circle(first, &waiting, &setup.model.layout.constants)),
            None => Ok(constants),
        }
    }
}

fn circle(first: usize, waiting: &BTreeMap<usize, &Arc<Formula>>, names: &[String]) -> Problem {
    let mut trail = Vec::new();
    let mut next = first;
    while !trail.contains(&next) {
        trail.push(next);
        next = waiting[&next]
            .constants()
            .find(|used| waiting.contains_key(used))
            .unwrap_or(next);
    }
    let members = trail
        .into_iter()
        .skip_while(|&index| index != next)
        .chain([next]);
    let members: Vec<&str> = members.map(|index| names[index].as_str()).collect();
    let cause = format!(
        "the constants are defined in a circle: {}",
        members.join(" uses ")
    );
    Problem::new(cause, "give one of them a number").at(waiting[&next].at)
}
