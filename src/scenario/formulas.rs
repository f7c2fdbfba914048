//! Which values of a setup come from formulas, and working them out again.
//!
//! The setup always holds the values themselves, so nothing past this folder knows of formulas.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::formula::Formula;
use super::{PARAMETERS, Parameter, Problem, Setup};

const CONSTANTS: &str = "constants.*";

/// By the parameter's path, and then the index of the value. No inner map is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formulas(BTreeMap<&'static str, BTreeMap<usize, Arc<Formula>>>);

impl Formulas {
    pub fn get(&self, parameter: &Parameter, index: usize) -> Option<&Arc<Formula>> {
        self.0.get(parameter.path)?.get(&index)
    }

    pub(super) fn set(
        &mut self,
        parameter: &Parameter,
        index: usize,
        formula: Option<Arc<Formula>>,
    ) {
        let own = self.0.entry(parameter.path).or_default();
        match formula {
            Some(formula) => own.insert(index, formula),
            None => own.remove(&index),
        };
        if own.is_empty() {
            self.0.remove(parameter.path);
        }
    }

    /// Drops those of every parameter whose path starts with `prefix`.
    pub(super) fn forget(&mut self, prefix: &str) {
        self.0.retain(|path, _| !path.starts_with(prefix));
    }

    fn of(&self, path: &str) -> impl Iterator<Item = (usize, &Arc<Formula>)> {
        self.0
            .get(path)
            .into_iter()
            .flatten()
            .map(|(&index, formula)| (index, formula))
    }

    fn of_constant(&self, index: usize) -> Option<&Arc<Formula>> {
        self.0.get(CONSTANTS)?.get(&index)
    }

    /// Every constant that the start of a run depends on, with those behind `others`.
    pub(super) fn behind_start(&self, others: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut pending: Vec<usize> = others.collect();
        for parameter in PARAMETERS.iter().filter(|parameter| parameter.is_start()) {
            pending.extend(
                self.of(parameter.path)
                    .flat_map(|(_, formula)| formula.constants()),
            );
        }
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

    /// Works out the formulas of `setup` for the parameters that are `wanted`.
    pub(super) fn evaluate(setup: &mut Setup, wanted: impl Fn(&Parameter) -> bool) -> Vec<Problem> {
        let formulas = setup.formulas.clone();
        if let Err(problem) = formulas.evaluate_constants(setup) {
            return vec![problem];
        }
        let mut problems = Vec::new();
        for parameter in PARAMETERS.iter().filter(|parameter| wanted(parameter)) {
            let mut last_faulty = None;
            for (index, formula) in formulas.of(parameter.path) {
                let value = formula.value(&setup.constants);
                let Some((cause, fix)) = parameter.range.fault_of_formula(value) else {
                    (parameter.get_mut)(setup)[index] = value;
                    continue;
                };
                if last_faulty.replace(formula) != Some(formula) {
                    let path = parameter.path_of(&setup.model.layout, index);
                    let cause = format!("`{path}` {cause}, by the formula \"{}\"", formula.text);
                    let fix = format!("change the formula or its constants: {fix}");
                    problems.push(Problem::new(cause, fix).at(formula.at));
                }
            }
        }
        problems
    }

    /// Each pass does those that wait on no other, so any that are left wait on a circle.
    fn evaluate_constants(&self, setup: &mut Setup) -> Result<(), Problem> {
        let mut waiting: BTreeMap<usize, &Arc<Formula>> = self.of(CONSTANTS).collect();
        while let Some((&first, _)) = waiting.first_key_value() {
            let is_ready =
                |formula: &Formula| formula.constants().all(|used| !waiting.contains_key(&used));
            let ready: Vec<usize> = waiting
                .keys()
                .copied()
                .filter(|index| is_ready(waiting[index]))
                .collect();
            if ready.is_empty() {
                return Err(circle(first, &waiting, &setup.model.layout.constants));
            }
            for index in ready {
                setup.constants[index] = waiting[&index].value(&setup.constants);
                waiting.remove(&index);
            }
        }
        Ok(())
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
