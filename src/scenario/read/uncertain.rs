//! Reading the fields `uncertain` and `draws`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use super::fields::{FieldReader, list};
use crate::scenario::assign::{AssignContext, AssignTime};
use crate::scenario::formula::Formula;
use crate::scenario::syntax::Field;
use crate::scenario::uncertain::{PathDraws, PathPrior, Prior, PriorShape, Uncertainty, range_of};
use crate::scenario::{Error, Node, Problem, Scenario, Setup, Value, covered_by, limits, select};
use crate::text::suggest;

const EXAMPLE: &str = "Uniform(low: 0.1, high: 0.5)";

pub fn read(
    file: &mut FieldReader,
    setup: &Setup,
    context: &mut AssignContext<'_>,
) -> Arc<Uncertainty> {
    let mut uncertainty = Uncertainty::default();
    let (fixed, ranges): (Vec<_>, Vec<_>) = entries(file, "uncertain", EXAMPLE, context)
        .into_iter()
        .partition(|field| matches!(&field.node.value, Value::Word(word) if word == "Fixed"));
    for Field { key, node } in fixed {
        if context
            .note(range_of(setup, &key).map_err(|problem| problem.at(node.at)))
            .is_some()
        {
            uncertainty.fixed.push(key);
        }
    }
    let draws = entries(file, "draws", "[0.21, 0.35, …]", context);
    for fields in [&ranges, &draws] {
        let places = fields
            .iter()
            .map(|field| (field.key.as_str(), field.node.at));
        context
            .problems
            .extend(clashes(places, &uncertainty.fixed, setup));
    }
    for field in ranges {
        uncertainty.priors.extend(path_prior(field, setup, context));
    }
    for field in draws {
        let at = field.node.at;
        let read = path_draws(field, uncertainty.draws.first(), setup);
        uncertainty
            .draws
            .extend(context.note(read.map_err(|problem| problem.at(at))));
    }
    Arc::new(uncertainty)
}

impl Scenario {
    /// Makes `path` uncertain, with a `range` as the field `uncertain` spells it. Any draws from an
    /// earlier fit are dropped, since they rest on the old ranges.
    ///
    /// ```
    /// let mut scenario = pairlab::Scenario::load("partner-treatment")?;
    /// scenario.set_uncertain("disease.recovery", "LogNormal(low: 1, high: 2)")?;
    /// assert!(scenario.to_ron().contains("LogNormal(low: 1, high: 2)"));
    /// assert!(scenario.set_uncertain("disease.recovery", "Uniform(low: -1, high: 2)").is_err());
    /// # Ok::<(), pairlab::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the path or the range is invalid. The scenario is then unchanged.
    pub fn set_uncertain(&mut self, path: &str, range: &str) -> Result<(), Error> {
        let mut context = AssignContext::new(AssignTime::Start, Path::new(""));
        let field = Field {
            key: path.into(),
            node: Node::parse_value(range)?,
        };
        let mut uncertainty = Uncertainty {
            draws: Vec::new(),
            ..Uncertainty::clone(&self.uncertainty)
        };
        uncertainty.fixed.retain(|other| other != path);
        let known = uncertainty.priors.iter_mut().find(|it| it.path == path);
        match (known, path_prior(field, &self.setup, &mut context)) {
            (Some(known), Some(new)) => *known = new,
            (_, new) => uncertainty.priors.extend(new),
        }
        let places = uncertainty.paths().into_iter().map(|path| (path, 0));
        context
            .problems
            .extend(clashes(places, &uncertainty.fixed, &self.setup));
        Error::unless_empty(context.problems)?;
        self.uncertainty = Arc::new(uncertainty);
        Ok(())
    }
}

/// The entries of the map in the field `key`.
fn entries(
    file: &mut FieldReader,
    key: &str,
    example: &str,
    context: &mut AssignContext<'_>,
) -> Vec<Field> {
    let Some(node) = file.take(key) else {
        return Vec::new();
    };
    let Value::Map(fields) = node.value else {
        let fix = format!("write {{\"constants.risk\": {example}}}");
        context
            .problems
            .push(node.expected(key, "a map of paths", &fix));
        return Vec::new();
    };
    context.check_unique(&fields);
    fields
}

/// A problem for each path that shares a value with an earlier one, or whose own values differ.
/// Each path comes with its place in the file.
fn clashes<'a>(
    paths: impl Iterator<Item = (&'a str, usize)>,
    fixed: &[String],
    setup: &Setup,
) -> Vec<Problem> {
    let fixed: BTreeSet<_> = fixed
        .iter()
        .flat_map(|path| covered_by(setup, path))
        .collect();
    let mut owners = BTreeMap::new();
    let mut problems = Vec::new();
    for (path, at) in paths {
        let Ok([selection]) = <[_; 1]>::try_from(select(setup, path).unwrap_or_default()) else {
            continue;
        };
        let slots = covered_by(setup, path);
        let values: Vec<f64> = slots
            .difference(&fixed)
            .map(|slot| selection.parameter.values(setup)[slot.index])
            .collect();
        let earlier = slots.iter().find_map(|slot| owners.get(slot).copied());
        owners.extend(slots.into_iter().map(|slot| (slot, path)));
        if let Some(earlier) = earlier.filter(|&earlier| earlier != path) {
            let cause = format!("`{earlier}` and `{path}` make the same value uncertain");
            problems.push(Problem::new(cause, "keep one").at(at));
        } else if values.iter().any(|&value| value != values[0]) {
            let cause =
                format!("`{path}` covers values that differ, and a draw would make them all one");
            let fix = "name each of them, or write them as formulas of a constant and make that uncertain";
            problems.push(Problem::new(cause, fix).at(at));
        }
    }
    problems
}

fn path_prior(
    Field { key: path, node }: Field,
    setup: &Setup,
    context: &mut AssignContext<'_>,
) -> Option<PathPrior> {
    let at = node.at;
    let range = context.note(range_of(setup, &path).map_err(|problem| problem.at(at)))?;
    let shape = context.note(shape(&path, &node))?;
    let mut fields = FieldReader::of(shape.name(), node, &["low", "high"], context)?;
    let [low, high] = [("low", "0.1"), ("high", "0.5")].map(|(key, example)| {
        let node = fields.require(shape.name(), key, example, context)?;
        context.note(end(key, &node))
    });
    let prior = Prior::new(&path, shape, [low?, high?], range);
    let prior = context.note(prior.map_err(|problem| problem.at(at)))?;
    Some(PathPrior { path, prior })
}

fn shape(path: &str, node: &Node) -> Result<PriorShape, Problem> {
    let name = match &node.value {
        Value::Fields(name, _) if !name.is_empty() => &**name,
        _ => {
            return Err(node.expected(
                path,
                "a distribution",
                &format!("write one such as {EXAMPLE}"),
            ));
        }
    };
    let known = PriorShape::ALL
        .into_iter()
        .find(|shape| shape.name() == name);
    known.ok_or_else(|| {
        let fix = suggest(name, PriorShape::ALL.map(PriorShape::name));
        Problem::new(format!("there is no distribution `{name}`"), fix).at(node.at)
    })
}

/// One end of a range: a number, or arithmetic on numbers such as `"1/3"`.
fn end(key: &str, node: &Node) -> Result<f64, Problem> {
    let wrong = || {
        node.expected(
            key,
            "a number",
            "write one such as 0.5, or \"1/3\"; a range cannot use constants",
        )
    };
    match &node.value {
        Value::Number(number) => Ok(*number),
        Value::Text(text) => Formula::parse(text, node.at, &[])
            .map(|formula| formula.value(&[]))
            .map_err(|_| wrong()),
        Value::Large(_) | Value::Word(_) | Value::List(_) | Value::Fields(..) | Value::Map(_) => {
            Err(wrong())
        }
    }
}

/// The draws of one path, which must be as many as those of the `first`.
fn path_draws(
    Field { key: path, node }: Field,
    first: Option<&PathDraws>,
    setup: &Setup,
) -> Result<PathDraws, Problem> {
    let range = range_of(setup, &path)?;
    let mut values = Vec::new();
    for item in list(&path, node, limits::VALUES)? {
        let Value::Number(value) = item.value else {
            return Err(item.expected(
                &path,
                "a list of numbers",
                "fit again with --save, or remove `draws`",
            ));
        };
        if let Some((cause, fix)) = range.fault_of_formula(value) {
            return Err(Problem::new(format!("a draw of `{path}` {cause}"), fix).at(item.at));
        }
        values.push(value);
    }
    let cause = match first {
        _ if values.len() < 2 => format!("`{path}` has too few draws to be uncertain"),
        Some(first) if first.values.len() != values.len() => {
            format!(
                "`{path}` has {} draws, but `{}` has {}",
                values.len(),
                first.path,
                first.values.len()
            )
        }
        _ => {
            return Ok(PathDraws {
                path,
                values: values.into(),
            });
        }
    };
    Err(Problem::new(
        cause,
        "give every path as many draws, in the order in which they belong together",
    ))
}
