//! A same-sex pair has no first partner, so each value also stands on the other side of the diagonal.

use std::collections::BTreeSet;

use crate::model::{Layout, PairStatus};
use crate::scenario::{Axis, Parameter, Problem, Setup};

/// Copies each value that was `written` to its mirror image, unless that was written too.
pub fn mirror(
    setup: &mut Setup,
    parameter: &Parameter,
    written: &BTreeSet<usize>,
) -> Result<(), Problem> {
    let layout = setup.model.layout.clone();
    for &index in written {
        let twin = twin_of(parameter, index, &layout);
        let value = parameter.values(setup)[index];
        let formula = setup.formulas.get(parameter.key, index).cloned();
        let may_part = formula.as_ref().is_some_and(|formula| {
            (formula.constants().next().is_some() || formula.uses_time())
                && setup.formulas.get(parameter.key, twin) != Some(formula)
        });
        if written.contains(&twin)
            && (may_part || parameter.values(setup)[twin] != value && !value.is_nan())
        {
            let [a, b] = [index, twin].map(|at| {
                format!(
                    "`{}` = {}",
                    parameter.path_of(&layout, at),
                    setup.written(parameter, at)
                )
            });
            let cause = format!("{a} but {b}, and with same-sex pairs they are one and the same");
            let fix = "make the grid symmetric, for instance by averaging it with its transpose";
            return Err(Problem::new(cause, fix));
        }
        if !written.contains(&twin) {
            setup.put(parameter, twin, value, formula);
        }
    }
    Ok(())
}

fn twin_of(parameter: &Parameter, index: usize, layout: &Layout) -> usize {
    let turned = |index: usize, size: usize| index % size * size + index / size;
    let couple = |index: usize| turned(index, layout.rows().len());
    let status = |index: usize| PairStatus::ALL[index].mirrored() as usize;
    let couples = layout.couples();
    let statuses = layout.status_count();
    let kinds = statuses * statuses;
    match parameter.axes {
        [Axis::Status] => status(index),
        [Axis::Status, ..] => status(index / couples) * couples + couple(index % couples),
        [.., Axis::Status] => couple(index / 4) * 4 + status(index % 4),
        [.., Axis::Partner] => couple(index / kinds) * kinds + turned(index % kinds, statuses),
        [side @ Axis::Side { .. }, _] => turned(index, side.len(layout)),
        _ => couple(index),
    }
}
