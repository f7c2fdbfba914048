//! What Tab completes at the prompt: commands, paths, names and files.

use tui_input::Input;

use super::commands::COMMANDS;
use crate::model::OBSERVABLES;
use crate::scenario::{View, bundled, completions};
use crate::tui::state::{App, Prompt, PromptPurpose};
use crate::tui::workspace::typed_path;

/// The files and folders whose paths start with `typed`.
pub fn files_like(typed: &str) -> Vec<String> {
    let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
    let entries = typed_path(folder)
        .unwrap_or_else(|_| ".".into())
        .read_dir()
        .into_iter()
        .flatten()
        .take(5000)
        .flatten();
    let path = |entry: std::fs::DirEntry| {
        format!(
            "{folder}{}{}",
            entry.file_name().to_string_lossy(),
            if entry.path().is_dir() { "/" } else { "" }
        )
    };
    let mut paths: Vec<_> = entries
        .map(path)
        .filter(|path| path.starts_with(typed) && !path[folder.len()..].starts_with('.'))
        .collect();
    paths.sort();
    paths
}

/// Extends the prompt's text by as much as all its completions share, and lists them if there are
/// several.
pub fn complete_into(app: &mut App, prompt: &mut Prompt) {
    let typed = prompt.input.value().to_string();
    let lines = match &prompt.purpose {
        PromptPurpose::Value(path) => {
            let options = app
                .setup()
                .choices()
                .into_iter()
                .filter(|choice| choice.path == *path)
                .flat_map(|choice| choice.options);
            options
                .filter(|option| option.to_lowercase().starts_with(&typed.to_lowercase()))
                .map(String::from)
                .collect()
        }
        PromptPurpose::Filter => Vec::new(),
        PromptPurpose::Command | PromptPurpose::Overwrite(..) => complete(app, &typed),
    };
    let shared = |a: String, b: String| {
        a.chars()
            .zip(b.chars())
            .take_while(|(a, b)| a == b)
            .map(|(a, _)| a)
            .collect()
    };
    let Some(mut line) = lines.iter().cloned().reduce(shared) else {
        return;
    };
    if lines.len() > 1 {
        let start = typed.rfind([' ', '.', '/']).map_or(0, |at| at + 1);
        app.screen.say(
            lines
                .iter()
                .filter_map(|line| line.get(start..))
                .map(str::trim)
                .collect::<Vec<_>>()
                .join(", "),
        );
    } else if line == typed && !complete(app, &format!("{line}.")).is_empty() {
        line.push('.');
    }
    prompt.input = Input::new(line);
}

/// The command lines that complete `line`.
fn complete(app: &App, line: &str) -> Vec<String> {
    let Some((name, _)) = line.split_once(' ') else {
        return COMMANDS
            .iter()
            .filter(|command| command.name.starts_with(line))
            .map(|command| format!("{} ", command.name))
            .collect();
    };
    let takes_several = matches!(name, "sweep" | "sensitivity" | "fit" | "plot" | "compare");
    let (stem, text) = line.split_at(
        if takes_several {
            line.rfind([' ', ',']).unwrap_or(0)
        } else {
            name.len()
        } + 1,
    );
    let owned = |names: Vec<&str>| names.into_iter().map(String::from).collect::<Vec<_>>();
    let outputs = || {
        app.layout()
            .outputs
            .iter()
            .map(|output| output.name.as_str())
    };
    let observables = || outputs().chain(OBSERVABLES.iter().map(|observable| observable.name));
    let options = match name {
        "set" | "sweep" | "sensitivity" | "fit" | "uncertain" => completions(app.setup(), text),
        "infect" | "partners" => owned(app.layout().group_names()),
        "apply" => owned(app.layout().named_changes().map(|(_, name)| name).collect()),
        "view" => owned(View::NAMES.to_vec()),
        "branch" | "compare" | "drop" => app
            .workspace
            .branches()
            .map(|branch| branch.named.name.clone())
            .collect(),
        "reach" | "plot" => owned(observables().collect()),
        "outcome" => owned(
            observables()
                .chain([
                    "peak:infected",
                    "mean:infected",
                    "reach:infected=",
                    "extinction",
                    "r0",
                    "growth_rate",
                ])
                .collect(),
        ),
        "open" => [owned(bundled::names().collect()), files_like(text)].concat(),
        "save" | "save-scenario" | "export" | "report" | "data" => files_like(text),
        _ => Vec::new(),
    };
    options
        .into_iter()
        .filter(|option| option.starts_with(text))
        .map(|option| format!("{stem}{option}"))
        .collect()
}
