//! The manual against the tables in the code.

use std::fs;

use crate::model::OBSERVABLES;
use crate::scenario::{PARAMETERS, Pane, Scenario, View};
use crate::tui::actions::{COMMANDS, KEYS};

fn page(name: &str) -> String {
    fs::read_to_string(format!("docs/{name}.md"))
        .unwrap()
        .replace('\r', "")
}

/// The table under `header` must be `rows`. A failure prints the table to paste in.
#[track_caller]
fn assert_table(name: &str, header: &str, rows: impl Iterator<Item = Vec<String>>) {
    let rule = "|---".repeat(header.matches('|').count() - 1);
    let rows: Vec<_> = rows
        .map(|cells| format!("| {} |\n", cells.join(" | ")))
        .collect();
    let table = format!("{header}\n{rule}|\n{}", rows.concat());
    assert!(
        (page(name) + "\n").contains(&format!("{table}\n")),
        "docs/{name}.md should have:\n{table}"
    );
}

#[test]
fn keys() {
    let bindings = KEYS.iter().flat_map(|(_, bindings)| *bindings);
    assert_table(
        "workbench",
        "| Key | Does |",
        bindings.map(|key| vec![format!("`{}`", key.label()), key.help.into()]),
    );
}

#[test]
fn commands() {
    let usage = |name, arguments| format!("`:{}`", format!("{name} {arguments}").trim());
    let rows = COMMANDS
        .iter()
        .map(|command| vec![usage(command.name, command.arguments), command.help.into()]);
    assert_table("workbench", "| Command | Does |", rows);
}

#[test]
fn parameters() {
    let setup = Scenario::load("luo-set1").unwrap().setup;
    let rows = PARAMETERS.iter().filter_map(|it| {
        Some(vec![
            format!("`{}`", it.documented_path()?),
            it.unit(&setup),
            it.meaning.into(),
        ])
    });
    assert_table("scenarios", "| Path | Unit | Meaning |", rows);
}

#[test]
fn observables() {
    let rows = OBSERVABLES
        .iter()
        .map(|it| vec![format!("`{}`", it.name), it.meaning.into()]);
    assert_table("command-line", "| Observable | Meaning |", rows);
}

#[test]
fn views_and_panes() {
    for name in View::NAMES.iter().chain(Pane::NAMES) {
        assert!(page("workbench").contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn scenarios_run() {
    let pages = ["tutorial", "scenarios", "partnerships", "time"]
        .map(page)
        .concat();
    let examples: Vec<_> = pages
        .split("```ron\n")
        .skip(1)
        .filter_map(|rest| rest.split("```").next())
        .collect();
    assert!(examples.len() >= 3);
    for example in examples {
        let scenario = Scenario::from_ron(example).unwrap_or_else(|error| panic!("{error}"));
        let mut run = crate::Run::new(&scenario, 0);
        run.advance_to(scenario.setup.end).unwrap();
        assert!(run.observe("infections").unwrap() > 0.0, "{example}");
    }
}
