//! A timeline's edits in a few words each, for the rules that mark them on a chart.

use super::{Field, Scenario, TimelineEntry, Value};
use crate::text::{percent, rounded};

/// A time at which the run is edited, and what is done then.
#[derive(Clone, Debug, PartialEq)]
pub struct EditMark {
    pub at: f64,
    pub label: String,
}

/// The first segments that a path is understood without.
const OBVIOUS_HEADS: [&str; 5] = [
    "concurrency.",
    "disease.",
    "constants.",
    "transitions.",
    "groups.",
];

fn short_path(path: &str) -> &str {
    if path.contains("_scores") {
        return path.trim_start_matches("pairing.");
    }
    let tail = OBVIOUS_HEADS
        .iter()
        .find_map(|head| path.strip_prefix(head));
    tail.unwrap_or(path).trim_end_matches(".*")
}

/// The field's value, if it is one number.
fn number(field: &Field) -> Option<f64> {
    let Value::Number(number) = field.node.value else {
        return None;
    };
    Some(number)
}

impl TimelineEntry {
    /// What the entry does to the run, such as `recovery 4` or `vaccinate 60%`.
    pub fn edit_in_words(&self) -> String {
        let settings = self.set.iter().map(|field| match number(field) {
            Some(value) => format!("{} {}", short_path(&field.key), rounded(value, 3)),
            None => short_path(&field.key).into(),
        });
        let seedings = self.infect.iter().map(|field| match number(field) {
            Some(people) => format!("infect {} of {}", rounded(people, 3), field.key),
            None => format!("infect {}", field.key),
        });
        let campaigns = self.apply.iter().map(|field| match number(field) {
            Some(share) => format!("{} {}", field.key, percent(share)),
            None => field.key.clone(),
        });
        let parts: Vec<String> = settings.chain(seedings).chain(campaigns).collect();
        parts.join(", ")
    }
}

impl Scenario {
    /// One mark for each time at which the timeline changes the run.
    pub(crate) fn edit_marks(&self) -> Vec<EditMark> {
        let mut marks: Vec<EditMark> = Vec::new();
        for entry in self.timeline.iter().filter(|entry| entry.changes_run()) {
            let label = entry.edit_in_words();
            match marks.last_mut() {
                Some(last) if last.at == entry.at => last.label.extend([", ", &label]),
                _ => marks.push(EditMark {
                    at: entry.at,
                    label,
                }),
            }
        }
        marks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_at_one_time_share_a_label() {
        let scenario = Scenario::from_ron(
            r#"time: (end: 9), groups: [(name: "m", sex: Male, susceptible: 9)], timeline: [
                (at: 1, say: "No edit"),
                (at: 2, set: {"disease.recovery": 4}),
                (at: 2, infect: {"m": 5}),
                (at: 3, set: {"groups.m.removal": "1 / 3"})]"#,
        );
        let marks = scenario.unwrap().edit_marks();
        let found: Vec<_> = marks.iter().map(|mark| (mark.at, &*mark.label)).collect();
        assert_eq!(
            found,
            [(2.0, "recovery 4, infect 5 of m"), (3.0, "m.removal")]
        );
    }
}
