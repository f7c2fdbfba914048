//! Lists, lists of rows and tables, checked against the shape that a parameter needs.

use super::AssignContext;
use crate::model::{LISTED_DEGREES, Layout, PairStatus, Sex};
use crate::scenario::{Axis, Node, PathSelection, Problem, Value, limits};
use crate::tables::{self, GridRequest, GroupNames};

/// The values of the table called `file`, row by row, for the two open axes of `selection`.
pub fn read_grid(
    name: &str,
    file: &str,
    selection: &PathSelection,
    [rows, columns]: [Axis; 2],
    layout: &Layout,
    context: &mut AssignContext<'_>,
) -> Result<Vec<f64>, Problem> {
    context.embedded += rows.len(layout) * columns.len(layout);
    if context.embedded > limits::VALUES {
        let cause = "the tables are past the limit of a million values";
        return Err(Problem::new(cause, "use fewer of them"));
    }
    let has_one_side = selection.parameter.owner.has_one_side(layout);
    let side = |axis: Axis| {
        let sexes: Vec<Sex> = axis
            .groups(layout)
            .iter()
            .map(|group| layout.groups[group.index()].sex)
            .collect();
        let sex = sexes
            .first()
            .copied()
            .filter(|&first| !has_one_side && sexes.iter().all(|&sex| sex == first));
        GroupNames::new(&axis.names(layout), sex)
    };
    // A grid for `si` alone is mirrored by the one for `is`, and not by itself.
    let is_one_sided = |(axis, pick): (&Axis, &Option<Vec<usize>>)| {
        let is_mixed = |&status: &usize| PairStatus::ALL[status].mirrored() as usize != status;
        *axis == Axis::Status && pick.iter().flatten().any(is_mixed)
    };
    let mut axes = selection.parameter.axes.iter().zip(&selection.picks);
    let wanted = GridRequest {
        name,
        rows: side(rows),
        columns: side(columns),
        range: selection.parameter.range,
        is_survey: false,
        is_symmetric: has_one_side && !axes.any(is_one_sided),
    };
    let (values, reading) = tables::grid(&context.source(file), &wanted)?;
    context.readings.push(reading);
    Ok(values)
}

/// The items of a list or of a list of rows, once its shape is known to be right.
pub fn leaves<'a>(
    name: &str,
    node: &'a Node,
    axes: &[Axis],
    layout: &Layout,
) -> Result<Vec<&'a Node>, Problem> {
    let items = |node: &'a Node| {
        if let Value::List(items) = &node.value {
            Some(items)
        } else {
            None
        }
    };
    let outer = items(node).map_or(&[][..], Vec::as_slice);
    if axes == [Axis::Degree] {
        let Some(last) = outer.last().filter(|_| outer.len() <= LISTED_DEGREES) else {
            let cause = format!(
                "`{name}` has {} factors, but takes 1 to {LISTED_DEGREES}",
                outer.len()
            );
            return Err(Problem::new(
                cause,
                "give one for each number of partners; the last holds for any more",
            ));
        };
        return Ok(outer
            .iter()
            .chain(std::iter::repeat(last))
            .take(LISTED_DEGREES)
            .collect());
    }
    let comma = |found: usize, wanted: usize| {
        if found > wanted {
            "; a decimal comma, as in 0,5, counts as two"
        } else {
            ""
        }
    };
    let &[down, across] = axes else {
        let found = outer.len();
        let wanted = axes[0].len(layout);
        let fix = format!(
            "give one for each {}{}",
            axes[0].noun(layout),
            comma(found, wanted)
        );
        let problem = Problem::new(
            format!("`{name}` has {found} values, but needs {wanted}"),
            fix,
        );
        return if found == wanted {
            Ok(outer.iter().collect())
        } else {
            Err(problem)
        };
    };
    let height = down.len(layout);
    let width = across.len(layout);
    let shape = format!(
        "give a row for each {}, with a value for each {}",
        down.noun(layout),
        across.noun(layout)
    );
    let Some(rows) = outer.iter().map(items).collect::<Option<Vec<_>>>() else {
        return Err(Problem::new(
            format!("`{name}` should be a list of rows, each in its own [ ]"),
            shape,
        ));
    };
    let found = rows.first().map_or(0, |row| row.len());
    let ragged = rows.iter().any(|row| row.len() != found);
    if let Some(at) = rows.iter().position(|row| ragged && row.len() != width) {
        let cause = format!(
            "`{name}` is ragged: row {} has {} values, but needs {width}",
            at + 1,
            rows[at].len()
        );
        return Err(
            Problem::new(cause, format!("{shape}{}", comma(rows[at].len(), width)))
                .at(outer[at].at),
        );
    }
    if (rows.len(), found) != (height, width) {
        let turned = (rows.len(), found) == (width, height);
        let (note, comma) = if turned {
            (": it looks transposed", "")
        } else {
            ("", comma(found, width))
        };
        let cause = format!(
            "`{name}` is {}×{found}, but needs to be {height}×{width}{note}",
            rows.len()
        );
        return Err(Problem::new(cause, format!("{shape}{comma}")));
    }
    Ok(rows.into_iter().flatten().collect())
}
