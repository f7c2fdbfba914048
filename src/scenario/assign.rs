//! Giving a value to a path. Reading a file, `--set`, timelines and live edits all come through here.

use std::collections::BTreeSet;
use std::path::Path;

use super::path::{Extent, segments, select_segments};
use super::setup::{BALANCES, LAWS, METHODS, Names, PREFERENCES};
use super::syntax::Field;
use super::tables::{self, Reading, Side, TableFile, Wanted};
use super::{Axis, Node, Parameter, Problem, Setup, Value, limits};
use crate::model::{Law, Layout, PairStatus, Sex};
use crate::text::{exact, suggest};

#[derive(Clone, Copy, PartialEq)]
pub enum When {
    Start,
    /// In a timeline, where the start can no longer be changed.
    Running,
}

/// What reading values needs, and what it gathers.
pub struct Context<'a> {
    pub when: When,
    pub problems: Vec<Problem>,
    /// How each table was read.
    pub readings: Vec<Reading>,
    folder: &'a Path,
    embedded: usize,
    /// For same-sex grids, the values given by the present assignment.
    written: Vec<(&'static Parameter, BTreeSet<usize>)>,
}

impl<'a> Context<'a> {
    pub fn new(when: When, folder: &'a Path) -> Self {
        Self {
            when,
            folder,
            problems: Vec::new(),
            readings: Vec::new(),
            embedded: 0,
            written: Vec::new(),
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
        for field in fields.iter().filter(|field| !seen.insert(&field.key)) {
            self.problems.push(
                Problem::new(format!("`{}` is given twice", field.key), "keep one")
                    .at(field.node.at),
            );
        }
    }
}

/// Sets everything at or below `path`. Any table that `node` names is replaced by its values.
pub fn assign(setup: &mut Setup, path: &str, node: &mut Node, context: &mut Context<'_>) {
    assign_segments(setup, segments(path, &setup.model.layout), node, context);
}

pub fn assign_segments(
    setup: &mut Setup,
    mut path: Vec<String>,
    node: &mut Node,
    context: &mut Context<'_>,
) {
    descend(setup, &mut path, node, context);
    for (parameter, written) in std::mem::take(&mut context.written) {
        let mirrored = mirror(setup, parameter, &written);
        context.note(mirrored.map_err(|problem| problem.at(node.at)));
    }
}

fn descend(setup: &mut Setup, path: &mut Vec<String>, node: &mut Node, context: &mut Context<'_>) {
    let at = node.at;
    let is_map = matches!(node.value, Value::Map(_));
    let result = match (
        set_choice(setup, &path.join("."), node, context.when),
        &mut node.value,
    ) {
        (Err(problem), _) => Err(problem),
        (Ok(chosen), Value::Fields(name, _)) if !chosen && !name.is_empty() => Err(Problem::new(
            format!("`{}` takes no name before its `(`", path.join(".")),
            format!("leave out `{name}`"),
        )),
        (Ok(_), Value::Fields(_, fields) | Value::Map(fields)) => {
            context.check_unique(fields);
            for field in fields.iter_mut() {
                let keys = if is_map {
                    vec![field.key.clone()]
                } else {
                    names_for_field(setup, path, &field.key)
                };
                for key in keys {
                    path.push(key);
                    descend(setup, path, &mut field.node, context);
                    path.pop();
                }
            }
            if fields.is_empty() && path.len() > 1 {
                select_segments(setup, path).map(drop)
            } else {
                Ok(())
            }
        }
        (Ok(true), _) => Ok(()),
        (Ok(false), _) => set_numbers(setup, path, node, context),
    };
    context.note(result.map_err(|problem| problem.at(at)));
}

/// What the field `key` sets below `path`. In `(male: 5, female: 2)` a field means the whole sex,
/// even where one group has its name; a map or a path names that group.
fn names_for_field(setup: &Setup, path: &[String], key: &str) -> Vec<String> {
    let layout = &setup.model.layout;
    let sex = match key {
        "male" if layout.find(key).is_some() => Sex::Male,
        "female" if layout.find(key).is_some() => Sex::Female,
        _ => return vec![key.into()],
    };
    let mut names = Vec::new();
    for group in layout.groups.iter().filter(|group| group.sex == sex) {
        let below = [path, std::slice::from_ref(&group.name)].concat();
        if select_segments(setup, &below).is_ok() {
            names.push(group.name.clone());
        }
    }
    if names.is_empty() {
        names.push(key.into());
    }
    names
}

/// The variant that `node` names, in any case.
pub fn choose<T: Copy>(what: &str, node: &Node, names: Names<T>) -> Result<T, Problem> {
    let options = || names.iter().map(|(name, _)| *name);
    let name = match &node.value {
        Value::Word(name) | Value::Text(name) => name.as_str(),
        Value::Fields(name, _) => name,
        _ => return Err(node.expected(what, "a name", &suggest("", options()))),
    };
    let found = names
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(&name.replace(['-', '_'], "")));
    let unknown = || {
        Problem::new(
            format!("`{what}` cannot be `{name}`"),
            suggest(name, options()),
        )
        .at(node.at)
    };
    found.map(|(_, value)| *value).ok_or_else(unknown)
}

pub fn flag(what: &str, node: &Node) -> Result<bool, Problem> {
    choose(what, node, &[("true", true), ("false", false)])
}

/// Handles the settings that are not plain numbers. Returns whether `path` was one.
fn set_choice(setup: &mut Setup, path: &str, node: &Node, when: When) -> Result<bool, Problem> {
    let named = matches!(&node.value, Value::Word(_) | Value::Text(_))
        || matches!(&node.value, Value::Fields(name, _) if !name.is_empty());
    match (path, &node.value) {
        ("seed" | "method" | "time.unit", _) if when == When::Running => {
            return Err(fixed_at_start(path));
        }
        ("seed", &Value::Large(seed)) => setup.seed = seed,
        ("seed", &Value::Number(seed))
            if seed >= 0.0 && seed.fract() == 0.0 && seed <= 2f64.powi(53) =>
        {
            setup.seed = seed as u64;
        }
        ("seed", _) => {
            return Err(node.expected(path, "a whole number from 0 to 2^64 - 1", "try seed: 1"));
        }
        ("time.unit", Value::Text(unit) | Value::Word(unit)) => setup.unit.clone_from(unit),
        ("time.unit", _) => return Err(node.expected(path, "text", "try unit: \"year\"")),
        ("method", _) => setup.method = choose(path, node, METHODS)?,
        ("pairing", _) if named => setup.model.set_law(choose(path, node, LAWS)?),
        ("preference", _) if named => setup.model.set_preference(choose(path, node, PREFERENCES)?),
        ("pairing.balance", _) if setup.model.pairing.law == Law::Activity => {
            setup.model.pairing.balance = choose(path, node, BALANCES)?;
        }
        ("pairing.same_sex", _) if flag(path, node)? == setup.model.layout.same_sex => {}
        ("pairing.same_sex", _) => {
            return Err(Problem::new(
                "`same_sex` changes the shape of the grids",
                "set it in the scenario file",
            ));
        }
        _ => return Ok(false),
    }
    Ok(true)
}

fn fixed_at_start(path: &str) -> Problem {
    let fix = "set it outside the timeline; to add infection later, use `infect`";
    Problem::new(
        format!("`{path}` belongs to the start, so a timeline cannot set it"),
        fix,
    )
}

fn set_numbers(
    setup: &mut Setup,
    path: &[String],
    node: &mut Node,
    context: &mut Context<'_>,
) -> Result<(), Problem> {
    let name = path.join(".");
    let layout = setup.model.layout.clone();
    let selections = select_segments(setup, path)?;
    if context.when == When::Running
        && selections
            .iter()
            .any(|selection| selection.parameter.is_start())
    {
        return Err(fixed_at_start(&name));
    }
    if let Some(number) = as_number(node) {
        for selection in &selections {
            if let Some((cause, fix)) = selection.parameter.range.fault(number) {
                return Err(Problem::new(format!("`{name}` {cause}"), fix));
            }
            store(
                setup,
                selection.parameter,
                selection
                    .indices(&layout)
                    .into_iter()
                    .map(|at| (at, number)),
                context,
            );
        }
        return Ok(());
    }
    let [selection] = &selections[..] else {
        return Err(node.expected(
            &name,
            "a number or named fields",
            "name one parameter below it",
        ));
    };
    let open = selection.open_axes();
    match (&node.value, &open[..]) {
        (Value::Text(text), _) if text.trim().parse::<f64>().is_ok() => {
            return Err(node.expected(&name, "a number", "leave out the quotes"));
        }
        (Value::Text(file), &[rows, columns]) => {
            let values = read_grid(&name, file, selection, [rows, columns], &layout, context)?;
            *node = Node {
                at: node.at,
                ..Node::numbers(&values, Some(columns.len(&layout)))
            };
        }
        (Value::List(_), [_, ..]) => {}
        (_, []) if selection.picks.contains(&None) => {
            let fix = format!(
                "give one number, or name the parts, as in {{\"{}\": 1}}",
                example(selection, &layout)
            );
            return Err(node.expected(&name, "a number or a map", &fix));
        }
        (_, []) => return Err(node.expected(&name, "a number", "write one such as 0.5 or 1e-3")),
        _ => {
            return Err(node.expected(
                &name,
                "a number or a list",
                "write a number, a list in [ ], or a table's file name",
            ));
        }
    }
    let leaves = leaves(&name, node, &open, &layout)?;
    // A list fills the open group axes; it repeats along the others.
    let place = |mut index: usize| {
        let mut place = 0;
        let mut stride = 1;
        for axis in selection.parameter.axes.iter().rev() {
            let len = axis.len(&layout);
            if open.contains(axis) {
                place = place + index % len * stride;
                stride = stride * len;
            }
            index /= len;
        }
        place
    };
    let mut values = Vec::new();
    let mut faulty = BTreeSet::new();
    for index in selection.indices(&layout) {
        let leaf = leaves[place(index)];
        let path = || selection.parameter.path_of(&layout, index);
        let problem =
            match as_number(leaf).map(|number| (number, selection.parameter.range.fault(number))) {
                Some((number, None)) => {
                    values.push((index, number));
                    continue;
                }
                _ if !faulty.insert(place(index)) || faulty.len() > 100 => continue,
                Some((_, Some((cause, fix)))) => Problem::new(format!("`{}` {cause}", path()), fix),
                None => Problem::new(
                    format!("`{}` should be a number, but is {}", path(), leaf.kind()),
                    "write a number",
                ),
            };
        context.problems.push(problem.at(leaf.at.max(node.at)));
    }
    store(setup, selection.parameter, values.into_iter(), context);
    Ok(())
}

/// The values of the table called `file`, row by row, for the two open axes of `selection`.
fn read_grid(
    name: &str,
    file: &str,
    selection: &Extent,
    [rows, columns]: [Axis; 2],
    layout: &Layout,
    context: &mut Context<'_>,
) -> Result<Vec<f64>, Problem> {
    context.embedded += layout.couples();
    if context.embedded > limits::VALUES {
        let cause = "the tables are past the limit of a million values";
        return Err(Problem::new(cause, "use fewer of them"));
    }
    let side = |axis: Axis| {
        let sex = if axis == Axis::Row {
            Sex::Male
        } else {
            Sex::Female
        };
        Side::new(&axis.names(layout), (!layout.same_sex).then_some(sex))
    };
    // A grid for `si` alone is mirrored by the one for `is`, and not by itself.
    let is_one_sided = |(axis, pick): (&Axis, &Option<Vec<usize>>)| {
        let is_mixed = |&status: &usize| PairStatus::ALL[status].mirrored() as usize != status;
        *axis == Axis::Status && pick.iter().flatten().any(is_mixed)
    };
    let mut axes = selection.parameter.axes.iter().zip(&selection.picks);
    let wanted = Wanted {
        name,
        rows: side(rows),
        columns: side(columns),
        range: selection.parameter.range,
        is_symmetric: layout.same_sex && !axes.any(is_one_sided),
    };
    let (values, reading) = tables::grid(&context.source(file), &wanted)?;
    context.readings.push(reading);
    Ok(values)
}

fn as_number(node: &Node) -> Option<f64> {
    match node.value {
        // Adding 0 turns -0 into 0.
        Value::Number(number) => Some(number + 0.0),
        Value::Large(number) => Some(number as f64),
        _ => None,
    }
}

fn example<'a>(selection: &Extent, layout: &'a Layout) -> &'a str {
    let open = selection
        .parameter
        .axes
        .iter()
        .zip(&selection.picks)
        .find(|(_, pick)| pick.is_none());
    open.and_then(|(axis, _)| axis.names(layout).first().copied())
        .unwrap_or("name")
}

/// The items of a list or of a list of rows, once its shape is known to be right.
fn leaves<'a>(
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

fn store(
    setup: &mut Setup,
    parameter: &'static Parameter,
    values: impl Iterator<Item = (usize, f64)>,
    context: &mut Context<'_>,
) {
    let symmetric = setup.model.layout.same_sex
        && parameter
            .axes
            .iter()
            .any(|axis| matches!(axis, Axis::Row | Axis::Status))
        && parameter.axes != [Axis::Row];
    let known = context
        .written
        .iter()
        .position(|(written, _)| std::ptr::eq(*written, parameter));
    if symmetric && known.is_none() {
        context.written.push((parameter, BTreeSet::new()));
    }
    let slot = known.unwrap_or(context.written.len().saturating_sub(1));
    for (index, value) in values {
        (parameter.get_mut)(setup)[index] = value;
        if symmetric {
            context.written[slot].1.insert(index);
        }
    }
}

/// A same-sex pair has no first partner, so each value also stands on the other side of the diagonal.
fn mirror(
    setup: &mut Setup,
    parameter: &Parameter,
    written: &BTreeSet<usize>,
) -> Result<(), Problem> {
    let layout = setup.model.layout.clone();
    let n = layout.rows().len();
    let status = |index: usize| PairStatus::ALL[index].mirrored() as usize;
    let couple = |index: usize| index % n * n + index / n;
    for &index in written {
        let twin = match parameter.axes {
            [Axis::Status] => status(index),
            [Axis::Status, ..] => status(index / (n * n)) * n * n + couple(index % (n * n)),
            [.., Axis::Status] => couple(index / 4) * 4 + status(index % 4),
            _ => couple(index),
        };
        let values = (parameter.get_mut)(setup);
        if written.contains(&twin) && values[twin] != values[index] {
            let [a, b] = [index, twin].map(|at| {
                format!(
                    "`{}` = {}",
                    parameter.path_of(&layout, at),
                    exact(values[at])
                )
            });
            let cause = format!("{a} but {b}, and with same-sex pairs they are one and the same");
            return Err(Problem::new(
                cause,
                "make the grid symmetric, for instance by averaging it with its transpose",
            ));
        }
        values[twin] = values[index];
    }
    Ok(())
}
