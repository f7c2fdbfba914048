//! Observables that are formulas: a scenario's outputs, and any that a user types in place of a name.

use std::sync::Arc;

use super::linear::Linear;
use super::{Observable, Quantities, Quantity, UnknownObservable};
use crate::model::{FormulaFault, Layout, Operation};
use crate::text::fit;

impl Observable {
    /// Resolves a name, or else a formula over observables.
    pub fn parse(text: &str, layout: &Layout) -> Result<Self, UnknownObservable> {
        Self::named(text, layout).or_else(|unknown| {
            match Self::of_formula(text.trim(), text, layout) {
                // Without an operator it was meant as a name, and a name may hold a hyphen.
                Err(_)
                    if !text.contains(['+', '*', '/', '^', '(', '`']) || text.ends_with(".*") =>
                {
                    Err(unknown)
                }
                formula => formula,
            }
        })
    }

    pub(super) fn of_formula(
        name: &str,
        text: &str,
        layout: &Layout,
    ) -> Result<Self, UnknownObservable> {
        let wrong = |FormulaFault { cause, fix }| UnknownObservable {
            cause: format!("in `{}`, {cause}", fit(name, 60)),
            fix,
        };
        let formula = Quantities::parse(text, layout).map_err(wrong)?;
        if formula.leaves.is_empty()
            && !formula.expression.uses_time()
            && layout.outputs.iter().all(|it| it.name != name)
        {
            return Err(wrong(FormulaFault::new(
                "nothing is observed",
                "name an observable, such as `infected`",
            )));
        } else if formula
            .integrals()
            .any(|integral| !layout.integrals.contains(integral))
        {
            let fix =
                format!("make it an output, as in outputs.total={text}, and then use that name");
            return Err(wrong(FormulaFault::new(
                "a total must be added up from the start of the run",
                fix,
            )));
        }
        let doubt = formula
            .observables()
            .find_map(|observable| observable.doubt.clone());
        Ok(Self {
            doubt,
            formula: Some(Arc::new(formula)),
            ..Self::blank(name.into(), "a formula", Quantity::Formula)
        })
    }

    pub fn formula(&self) -> Option<&Quantities> {
        self.formula.as_deref()
    }

    /// Whether `test` holds for it, or for any observable in its formula.
    pub(super) fn any_part(&self, test: impl Fn(&Self) -> bool) -> bool {
        test(self)
            || self
                .formula()
                .is_some_and(|formula| formula.observables().any(test))
    }

    /// If it is a formula that sums multiples of running totals: the constants in those multiples.
    pub fn multipliers(&self) -> Option<Vec<usize>> {
        let formula = self
            .formula()
            .filter(|formula| !formula.expression.0.contains(&Operation::Time))?;
        matches!(
            Linear::of(&formula.expression, &formula.leaves),
            Linear::Totals(_)
        )
        .then(|| formula.constants().collect())
    }

    /// Whether it may change between the events of a run.
    pub fn drifts(&self, rates_vary: bool) -> bool {
        let of_formula = |formula: &Quantities| {
            formula.expression.uses_time()
                || formula.integrals().next().is_some()
                || rates_vary && formula.constants().next().is_some()
        };
        rates_vary && self.needs_rates() || self.formula().is_some_and(of_formula)
    }
}

/// Splits a list at its commas, except within brackets or within one of `names`.
pub fn split_list<'a>(text: &'a str, names: &[&str]) -> Vec<&'a str> {
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let mut items = Vec::new();
    let mut open = None;
    for part in crate::text::split_around(text, ',', names) {
        let item = &text[open.take().unwrap_or(offset(part))..offset(part) + part.len()];
        let is_open = item.matches('(').count() > item.matches(')').count()
            && !names
                .iter()
                .any(|name| name.contains('(') && item.ends_with(name));
        if is_open {
            open = Some(offset(item))
        } else {
            items.push(item)
        }
    }
    items.extend(open.map(|start| &text[start..]));
    items
}
