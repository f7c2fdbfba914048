//! A timeline entry on one line.

use crate::scenario::syntax::quoted;
use crate::scenario::{Node, TimelineEntry, Value};
use crate::text::exact;

pub fn entry(entry: &TimelineEntry) -> String {
    let at = entry
        .at_formula
        .as_ref()
        .map_or(exact(entry.at), |formula| quoted(&formula.text));
    let mut fields = vec![format!("at: {at}")];
    for (key, map) in [
        ("set", &entry.set),
        ("infect", &entry.infect),
        ("apply", &entry.apply),
    ] {
        if !map.is_empty() {
            fields.push(format!("{key}: {}", Node::from(Value::Map(map.clone()))));
        }
    }
    let highlight = entry.highlight.as_ref().map(|highlight| {
        let cell = highlight.cell.iter().map(String::as_str);
        [highlight.pane.name()]
            .into_iter()
            .chain(cell)
            .collect::<Vec<_>>()
            .join(".")
    });
    let optional = [
        ("pause", entry.pause.then(|| "true".into())),
        ("view", entry.view.map(|view| quoted(view.name()))),
        ("speed", entry.speed.map(exact)),
        ("highlight", highlight.as_deref().map(quoted)),
        ("plot", entry.plot.as_deref().map(quoted)),
        ("log", entry.log.map(|log| log.to_string())),
        ("say", entry.say.as_deref().map(quoted)),
        ("live", entry.live.then(|| "true".into())),
    ];
    for (key, value) in optional {
        fields.extend(value.map(|value| format!("{key}: {value}")));
    }
    format!("({})", fields.join(", "))
}
