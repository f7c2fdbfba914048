//! A scenario's `outputs`: naming them, and checking them once all are known.

use std::sync::Arc;

use super::{Node, Problem, Scenario, Setup, Value, limits};
use crate::model::{OBSERVABLES, Output, OutputFault, Quantities};

/// The names of outcomes, and of what a formula has already.
const TAKEN: [&str; 7] = ["r0", "growth_rate", "extinction", "time", "t", "pi", "inf"];

impl Setup {
    /// Gives the output `name` the formula in `node`. It is checked by [`Self::resolve_outputs`].
    pub(super) fn set_output(&mut self, name: &str, node: &Node) -> Result<(), Problem> {
        let (Value::Text(formula) | Value::Word(formula)) = &node.value else {
            return Err(node.expected(
                name,
                "a formula in quotes",
                "write one such as \"integral(infected)\"",
            ));
        };
        let layout = Arc::make_mut(&mut self.model.layout);
        let name = name.trim();
        let is_taken = TAKEN.contains(&name)
            || OBSERVABLES.iter().any(|it| it.name == name)
            || layout.constants.iter().any(|it| it == name);
        let is_plain = name.starts_with(char::is_alphabetic)
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "_- ".contains(c))
            && name.chars().count() <= limits::NAME_CHARACTERS;
        if is_taken {
            return Err(Problem::new(
                format!("`{name}` already names an observable, an outcome or a constant"),
                "give the output another name",
            ));
        } else if !is_plain {
            return Err(Problem::new(
                format!("an output cannot be named `{name}`"),
                "start with a letter, and go on with letters, digits, spaces, `-` or `_`",
            ));
        }
        let output = Output {
            name: name.into(),
            formula: formula.trim().into(),
        };
        match layout.outputs.iter().position(|known| known.name == name) {
            Some(index) => layout.outputs[index] = output,
            None if layout.outputs.len() < limits::OUTPUTS => layout.outputs.push(output),
            None => {
                return Err(Problem::new(
                    format!("the outputs are past the limit of {}", limits::OUTPUTS),
                    "remove some",
                ));
            }
        }
        Ok(())
    }

    /// Checks the outputs. `places` has the byte offset of each that has just been set.
    pub(super) fn resolve_outputs(&mut self, places: &[(String, usize)]) -> Result<(), Problem> {
        let layout = Arc::make_mut(&mut self.model.layout);
        layout
            .resolve_outputs()
            .map_err(|OutputFault { index, fault }| {
                let place = places
                    .iter()
                    .find(|(name, _)| name.trim() == layout.outputs[index].name);
                Problem::from(fault).at(place.map_or(0, |(_, at)| *at))
            })
    }

    /// A problem if any rate of discounting varies with time.
    pub(super) fn about_discounting(&self) -> Option<Problem> {
        let rates = self
            .model
            .layout
            .integrals
            .iter()
            .filter_map(|integral| integral.discount.as_ref());
        let varying = rates.flat_map(Quantities::constants).find(|&index| {
            self.formulas
                .of_constant(index)
                .is_some_and(|formula| self.formulas.varies(formula))
        })?;
        Some(Problem::new(
            format!(
                "the rate of discounting `{}` varies with time",
                self.model.layout.constants[varying]
            ),
            "give it a fixed value",
        ))
    }
}

impl Scenario {
    /// The scenario, with its runs keeping any integral that `texts` ask for and no output does. That is not saved.
    #[must_use]
    pub(crate) fn tracking<S: AsRef<str>>(mut self, texts: impl IntoIterator<Item = S>) -> Self {
        let mut layout = self.layout().clone();
        for text in texts {
            layout.keep_for_any_in(text.as_ref());
        }
        if layout != *self.layout() {
            Arc::make_mut(&mut self.setup).model.layout = Arc::new(layout);
        }
        self
    }
}
