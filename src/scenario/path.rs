//! Parameter paths: from a name such as `dissolution.ss.m1` to the values it covers.

use std::collections::BTreeSet;

use super::{Axis, Owner, PARAMETERS, Parameter, Problem, Setup};
use crate::model::Layout;
use crate::text::{split_around, suggest};

/// The values of one parameter that a path covers.
pub struct PathSelection {
    pub parameter: &'static Parameter,
    /// For each axis, the indices that the path names, or `None` if it leaves the axis open.
    pub picks: Vec<Option<Vec<usize>>>,
}

impl PathSelection {
    /// The rows, columns and degrees that the path leaves for a list to fill.
    pub fn open_axes(&self) -> Vec<Axis> {
        let axes = self.parameter.axes.iter().zip(&self.picks);
        axes.filter(|(axis, pick)| pick.is_none() && axis.takes_list())
            .map(|(axis, _)| *axis)
            .collect()
    }

    /// The indices into the parameter's values, with the last axis running fastest.
    pub fn indices(&self, layout: &Layout) -> Vec<usize> {
        let mut indices =
            self.parameter
                .axes
                .iter()
                .zip(&self.picks)
                .fold(vec![0], |outer, (axis, pick)| {
                    let len = axis.len(layout);
                    let inner = pick.clone().unwrap_or_else(|| (0..len).collect());
                    outer
                        .iter()
                        .flat_map(|outer| inner.iter().map(move |inner| outer * len + inner))
                        .collect()
                });
        indices.retain(|&index| self.parameter.has_value(layout, index));
        indices
    }
}

pub(super) fn segments(path: &str, layout: &Layout) -> Vec<String> {
    split_around(path, '.', &layout.all_names())
        .into_iter()
        .map(String::from)
        .collect()
}

/// `segments` as the table of parameters spells them.
///
/// With several kinds of partnership, `dissolution` means that of every kind, `births.steady` that of one,
/// and `pairs` those of the first. With one that has no name, `partnerships.pair` adds nothing.
pub(super) fn spelt_out(segments: &[String], layout: &Layout) -> Vec<String> {
    let parts: Vec<&str> = segments.iter().map(String::as_str).collect();
    let is_named = layout.has_named_kinds();
    let (head, rest): (Vec<&str>, &[&str]) = match parts[..] {
        [
            "partnerships",
            "pair" | "*",
            "transmission" | "at_formation",
            ..,
        ] if !is_named => (vec!["disease"], &parts[2..]),
        ["partnerships", "pair" | "*", _, ..] if !is_named => (Vec::new(), &parts[2..]),
        ["pairing" | "preference" | "dissolution" | "acceptance", ..] if is_named => {
            (vec!["partnerships", "*"], &parts)
        }
        [field @ ("births" | "pairs"), name, ..]
            if is_named && layout.find_kind(name).is_some() =>
        {
            (vec!["partnerships", name, field], &parts[2..])
        }
        ["pairs", ..] if is_named => (vec!["partnerships", &layout.kind_names[0]], &parts),
        _ => (Vec::new(), &parts),
    };
    head.iter().chain(rest).map(|&part| part.into()).collect()
}

/// The indices along `axis` that `name` stands for: one name, a sex, or `*` for all.
fn pick(axis: Axis, name: &str, layout: &Layout) -> Vec<usize> {
    if axis == Axis::Degree {
        // `2` is that degree alone, and `2+` all from there.
        let first = name
            .trim_end_matches('+')
            .parse::<usize>()
            .ok()
            .and_then(|degree| degree.checked_sub(1));
        let from_there = first.into_iter().flat_map(|first| first..axis.len(layout));
        return from_there
            .take(if name.ends_with('+') { usize::MAX } else { 1 })
            .collect();
    }
    let groups = axis.groups(layout);
    if groups.is_empty() {
        return Vec::from_iter(axis.names(layout).iter().position(|known| *known == name));
    }
    let named = layout.select(name);
    (0..groups.len())
        .filter(|&index| named.binary_search(&groups[index]).is_ok())
        .collect()
}

/// Follows `segments` down a parameter's path. An axis that the path skips stays open.
/// On failure, gives the segment that did not fit and the names that would have.
fn follow<'a>(
    parameter: &'static Parameter,
    segments: &[String],
    layout: &'a Layout,
) -> Result<PathSelection, (usize, Vec<&'a str>)> {
    let mut used = 0;
    let mut picks = Vec::new();
    let mut skipped = Vec::<Axis>::new();
    let names = |skipped: &[Axis], key: Option<&'static str>| {
        skipped
            .iter()
            .filter(|axis| !axis.is_hidden(layout))
            .flat_map(|axis| axis.names(layout))
            .chain(key)
            .collect()
    };
    if let Some([list, own_name]) = parameter.owner.prefix(layout) {
        if segments.first().is_some_and(|segment| segment != list) {
            return Err((0, vec![list]));
        }
        // The owner's name may be left out, as any other name may. Then a field must come next.
        let field = parameter.field.split('.').next();
        used = match segments.get(1).map(String::as_str) {
            None => 1,
            Some(name) if name == own_name || name == "*" => 2,
            next if next == field => 1,
            Some(_) => return Err((1, vec![own_name])),
        };
    }
    for part in parameter.field.split('.') {
        let segment = segments.get(used);
        if part == "*" {
            let axis = parameter.axes[picks.len()];
            let open = segment.is_some_and(|name| name == "*");
            let picked = segment
                .filter(|_| !open)
                .map(|name| pick(axis, name, layout))
                .filter(|all| !all.is_empty());
            let fits = open || picked.is_some();
            picks.push(picked);
            if !fits {
                skipped.push(axis);
                continue;
            }
        } else if segment.is_some_and(|segment| segment != part) {
            return Err((used, names(&skipped, Some(part))));
        }
        used += 1;
        skipped.clear();
    }
    if used < segments.len() {
        Err((used, names(&skipped, None)))
    } else {
        Ok(PathSelection { parameter, picks })
    }
}

/// Everything at or below `path`.
pub fn select(setup: &Setup, path: &str) -> Result<Vec<PathSelection>, Problem> {
    select_segments(setup, &segments(path, &setup.model.layout))
}

/// One value of one parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ParameterSlot {
    /// The parameter's key.
    pub parameter: &'static str,
    pub index: usize,
}

/// Every value that `path` covers; none if it names no numbers.
pub fn covered_by(setup: &Setup, path: &str) -> BTreeSet<ParameterSlot> {
    let mut slots = BTreeSet::new();
    for selection in select(setup, path).unwrap_or_default() {
        let parameter = selection.parameter.key;
        let indices = selection.indices(&setup.model.layout);
        slots.extend(
            indices
                .into_iter()
                .map(|index| ParameterSlot { parameter, index }),
        );
    }
    slots
}

pub(super) fn select_segments(
    setup: &Setup,
    segments: &[String],
) -> Result<Vec<PathSelection>, Problem> {
    let layout = &*setup.model.layout;
    let segments = &spelt_out(segments, layout)[..];
    let in_use = PARAMETERS
        .iter()
        .filter(|parameter| parameter.in_use(setup));
    let is_reached = |parameter: &&Parameter| {
        parameter
            .required_word()
            .is_none_or(|key| segments.iter().any(|segment| segment == key))
    };
    let found: Vec<_> = in_use
        .filter(is_reached)
        .filter_map(|parameter| follow(parameter, segments, layout).ok())
        .collect();
    if found.is_empty() {
        Err(unknown(setup, segments))
    } else {
        Ok(found)
    }
}

/// The first of `segments` that no parameter accepts, and the names that could stand there.
fn dead_end<'a>(setup: &'a Setup, segments: &[String]) -> (usize, Vec<&'a str>) {
    let layout = &*setup.model.layout;
    let in_use = PARAMETERS
        .iter()
        .filter(|parameter| parameter.in_use(setup));
    let mut failures: Vec<_> = in_use
        .filter_map(|parameter| follow(parameter, segments, layout).err())
        .collect();
    let choices = setup.choices();
    for (owner, field) in choices
        .iter()
        .map(|choice| (choice.owner, choice.field))
        .chain([(Owner::Whole, "seed")])
    {
        let parts = owner
            .prefix(layout)
            .into_iter()
            .flatten()
            .chain(field.split('.'));
        let mismatch = parts
            .zip(segments)
            .enumerate()
            .find(|(_, (part, segment))| part != segment);
        failures.extend(mismatch.map(|(at, (part, _))| (at, vec![part])));
    }
    let depth = failures.iter().map(|(depth, _)| *depth).max().unwrap_or(0);
    let mut names = Vec::new();
    for name in failures
        .into_iter()
        .filter(|(at, _)| *at == depth)
        .flat_map(|(_, names)| names)
    {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    (depth, names)
}

fn unknown(setup: &Setup, segments: &[String]) -> Problem {
    let path = segments.join(".");
    let layout = &*setup.model.layout;
    if let Some(parameter) =
        Parameter::all(layout).find(|parameter| follow(parameter, segments, layout).is_ok())
    {
        return Problem::new(
            format!("`{path}` is not in use in this scenario"),
            how_to_use(setup, parameter),
        );
    }
    let (depth, names) = dead_end(setup, segments);
    let known = segments[..depth].join(".");
    let wrong = &segments[depth];
    match (depth, names.is_empty()) {
        (0, _) => Problem::new(
            format!("there is no parameter `{path}`"),
            nearest_path(setup, wrong, &names),
        ),
        (_, true) => Problem::new(
            format!("there is nothing below `{known}`"),
            format!("leave out `{wrong}`"),
        ),
        _ if known.ends_with("preference") && ["epsilon", "eps", "e"].contains(&wrong.as_str()) => {
            Problem::new(
                format!("`{known}` has no `{wrong}`"),
                "the usual ε is Preferred(share: 0.5)",
            )
        }
        _ => Problem::new(format!("`{known}` has no `{wrong}`"), suggest(wrong, names)),
    }
}

/// Advice on what to change so that `parameter` is in use.
fn how_to_use(setup: &Setup, parameter: &Parameter) -> String {
    let mut parts = parameter.field.split('.');
    let head = parts.next().unwrap_or_default();
    let example = match (head, parts.next()) {
        ("concurrency", _) if setup.model.layout.has_named_kinds() => {
            return "give each kind of partnership its `alongside` and `most`".into();
        }
        ("concurrency", Some("eagerness")) if setup.model.has_targets() => {
            return "`Targets` decide it; set `pairing.concurrent`".into();
        }
        ("pairing", Some("mean_degree" | "concurrent")) => {
            "Targets(mean_degree: 0.8, concurrent: 0.1)"
        }
        ("alongside" | "most", _) => {
            return "use `concurrency.eagerness` and `concurrency.most`".into();
        }
        ("concurrency", _) => return "turn it on first, as in concurrency.eagerness=0".into(),
        ("disease", Some(field @ ("transmission" | "at_formation"))) | (field @ "births", _) => {
            return format!(
                "each kind of partnership has its own; set `partnerships.NAME.{field}`, or `partnerships.*.{field}` for all"
            );
        }
        ("preference", Some("share")) => "Preferred(share: 0.5)",
        ("preference", Some("ratios")) => "Odds(ratios: 1)",
        ("preference", _) => "Assortative(d: 0.5)",
        _ => "Activity(rates: 2)",
    };
    match setup
        .choices()
        .into_iter()
        .find(|choice| choice.owner == parameter.owner && choice.field == head)
    {
        Some(choice) => format!(
            "`{0}` is {1}; choose another first, as in {0}={example}",
            choice.path, choice.value
        ),
        None => "it needs stages, pairing groups or a list that the scenario does not have".into(),
    }
}

/// Advice for an unknown first segment, which may be the tail of a path.
fn nearest_path(setup: &Setup, wrong: &str, names: &[&str]) -> String {
    let mut paths = PARAMETERS
        .iter()
        .filter(|parameter| parameter.in_use(setup))
        .map(|parameter| parameter.name(&setup.model.layout));
    match paths.find(|path| path.rsplit('.').next() == Some(wrong)) {
        Some(path) => format!("did you mean `{path}`?"),
        None => suggest(wrong, names),
    }
}

/// The paths that complete the last segment of `typed`.
pub fn completions(setup: &Setup, typed: &str) -> Vec<String> {
    let mut segments = segments(typed, &setup.model.layout);
    let partial = segments.pop().unwrap_or_default();
    let stem = &typed[..typed.rfind(&partial).unwrap_or(0)];
    // No name is empty, so this finds everything that could come next.
    segments.push(String::new());
    let (depth, names) = dead_end(setup, &segments);
    let fitting = names
        .into_iter()
        .filter(|name| depth + 1 == segments.len() && name.starts_with(&partial));
    fitting.map(|name| format!("{stem}{name}")).collect()
}
