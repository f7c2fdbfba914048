//! Finding where a scenario's text gives a parameter.

use super::path::segments;
use super::{Node, Value};
use crate::model::Layout;

/// The line of `text`, counted from 1, that comes nearest to giving the parameter at `path`. For one
/// that the text leaves at its default, that is the line of its section, or else the first.
pub fn line_of(text: &str, path: &str, layout: &Layout) -> usize {
    let Ok(root) = Node::parse_file(text) else {
        return 1;
    };
    let mut node = &root;
    for segment in segments(path, layout) {
        // The text may skip a level of the path, as when one grid serves all four kinds of pair.
        node = child(node, &segment, layout).unwrap_or(node);
    }
    let offset = if std::ptr::eq(node, &raw const root) {
        0
    } else {
        node.at
    };
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

/// The part of `node` that a segment names: a field, a list's item of that name, that field in the
/// first item that has it, or a group's row of a grid.
fn child<'a>(node: &'a Node, segment: &str, layout: &Layout) -> Option<&'a Node> {
    let field = |node: &'a Node, name: &str| {
        node.children()
            .find(|(key, _)| *key == name)
            .map(|(_, field)| field)
    };
    let Value::List(items) = &node.value else {
        return field(node, segment);
    };
    let name = Value::Text(segment.into());
    let is_named = |item: &&'a Node| field(item, "name").is_some_and(|own| own.value == name);
    let row = || {
        let group = layout.find(segment)?.index();
        let side = [layout.rows(), layout.columns()]
            .into_iter()
            .find(|side| side.contains(&group))?;
        items.get(group - side.start)
    };
    let named = items.iter().find(is_named);
    named
        .or_else(|| items.iter().find_map(|item| field(item, segment)))
        .or_else(row)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Scenario, bundled};

    #[test]
    fn a_path_leads_to_the_line_that_gives_it() {
        let text = bundled::find("luo-set1").unwrap();
        let scenario = Scenario::from_ron(text).unwrap();
        for (path, words) in [
            ("disease.transmission.*", "190.1"),
            ("disease.recovery.*", "disease:"),
            ("groups.m4.susceptible", "251"),
            ("groups.*.removal", "\"f1\""),
            ("pairing.female_scores.f3.m3", "54.3"),
            ("dissolution.ss.m3.f1", "[0.05, 2.1"),
            ("acceptance.ss.*.*", "// Five male"),
        ] {
            let line = text
                .lines()
                .nth(line_of(text, path, scenario.layout()) - 1)
                .unwrap();
            assert!(line.contains(words), "{path}: {line}");
        }
    }
}
