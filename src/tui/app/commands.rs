//! The one table of `:` commands.

use super::files::{Writing, typed_path};
use super::{App, Request};
use crate::model::OBSERVABLES;
use crate::scenario::{Error, Node, Problem, Range, bundled, completions};
use crate::text::{split_around, suggest};

pub struct Command {
    pub name: &'static str,
    pub arguments: &'static str,
    pub help: &'static str,
    run: fn(&mut App, &str) -> Result<(), Error>,
}

macro_rules! command {
    ($name:literal $arguments:literal, $help:literal, |$app:pat_param, $text:pat_param| $run:expr) => {
        Command {
            name: $name,
            arguments: $arguments,
            help: $help,
            run: |$app, $text| {
                $run;
                Ok(())
            },
        }
    };
}

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    command!("set" "PATH VALUE", "set a parameter from now on", |app, text| set(app, text)?),
    command!("goto" "TIME", "go to a time", |app, text| app.goto(number(text)?)?),
    command!("speed" "N", "play N time units a second", |app, text| app.set_speed(number(text)?)),
    command!("seed" "N", "restart with this seed", |app, text| app.set("seed", Node::parse_value(text)?)?),
    command!("infect" "GROUP N", "infect N people now", |app, text| infect(app, text)?),
    command!("from-start" "", "move your edits to time 0", |app, _| app.rework_edits(true)?),
    command!("clear" "", "drop your edits", |app, _| app.rework_edits(false)?),
    command!("cue" "[CAPTION]", "add a cue that pauses here", |app, text| app.add_cue(text)?),
    command!("uncue" "", "remove the cue on screen", |app, _| app.remove_cue()?),
    command!("reach" "NAME=LEVEL", "the level that view 5 times", |app, text| app.ask_reach(text)?),
    command!("at" "TIME", "the time that views 5 and 6 describe", |app, text| app.ask_at(number(text)?)?),
    command!("partners" "GROUP", "whose partners view 5 counts", |app, text| app.ask_partners(text)?),
    command!("outcome" "OUTCOME", "what to compare and sweep", |app, text| app.ask_outcome(text)?),
    command!("sweep" "RANGE [RANGE]", "sweep PATH=FROM:TO:STEPS", |app, text| app.ask_sweep(text)?),
    command!("open" "FILE", "open a file or bundled name", |app, text| app.open_another(typed_path(text)?)?),
    command!("save" "FILE", "record the run up to now", |app, text| app.offer_to_write(typed_path(text)?, Writing::Recording)?),
    command!("save-scenario" "FILE", "save it with its own end time", |app, text| app.offer_to_write(typed_path(text)?, Writing::Scenario)?),
    command!("export" "FILE", "write the view as .svg or .csv", |app, text| app.offer_to_write(typed_path(text)?, Writing::Export)?),
    command!("quit" "", "quit", |app, _| app.request = Some(Request::Quit)),
];

fn number(text: &str) -> Result<f64, Problem> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number >= 0.0);
    number.ok_or_else(|| {
        Problem::new(
            format!("`{text}` is not a number of 0 or more"),
            "write one such as 1.5",
        )
    })
}

fn set(app: &mut App, text: &str) -> Result<(), Error> {
    let names = app.scenario().layout().all_names();
    let path = split_around(split_around(text, ' ', &names)[0], '=', &names)[0];
    app.set(
        path,
        Node::parse_value(text[path.len()..].trim_start().trim_start_matches('='))?,
    )
}

fn infect(app: &mut App, text: &str) -> Result<(), Error> {
    let (name, people) = text.rsplit_once(' ').unwrap_or((text, "1"));
    let layout = app.scenario().layout();
    let people = number(people)?;
    let unknown = || {
        Problem::new(
            format!("there is no group `{name}`"),
            suggest(name, layout.group_names()),
        )
    };
    let group = layout.find(name.trim()).ok_or_else(unknown)?;
    Range::Count.fault(people).map_or_else(
        || app.infect(group, people),
        |(cause, fix)| Err((format!("N {cause}"), fix).into()),
    )
}

impl App {
    pub(super) fn obey(&mut self, line: &str) -> Result<(), Error> {
        let (name, text) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        let name = match name {
            "" => return Ok(()),
            "q" => "quit",
            "w" => "save",
            name => name,
        };
        let unknown = || {
            Problem::new(
                format!("there is no command `{name}`"),
                suggest(name, COMMANDS.iter().map(|command| command.name)),
            )
        };
        let command = COMMANDS
            .iter()
            .find(|command| command.name == name)
            .ok_or_else(unknown)?;
        if text.is_empty() && command.arguments.starts_with(char::is_uppercase) {
            return Err(Problem::new(
                format!("`{name}` needs more"),
                format!("write :{name} {}", command.arguments),
            )
            .into());
        }
        (command.run)(self, text.trim())
    }

    /// The lines that `line` could be the start of.
    pub(super) fn complete(&self, line: &str) -> Vec<String> {
        let Some((name, text)) = line.split_once(' ') else {
            return COMMANDS
                .iter()
                .filter(|command| command.name.starts_with(line))
                .map(|command| format!("{} ", command.name))
                .collect();
        };
        let owned = |names: Vec<&str>| names.into_iter().map(String::from).collect::<Vec<_>>();
        let observables = || OBSERVABLES.iter().map(|observable| observable.name);
        let (stem, text) = if name == "sweep" {
            line.split_at(line.rfind(' ').unwrap_or(0) + 1)
        } else {
            (&line[..=name.len()], text)
        };
        let options = match name {
            "set" | "sweep" => completions(self.setup(), text),
            "infect" | "partners" => owned(self.scenario().layout().group_names()),
            "reach" => owned(observables().collect()),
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
            "open" => [
                owned(bundled::names().collect()),
                super::prompt::files_like(text),
            ]
            .concat(),
            "save" | "save-scenario" | "export" => super::prompt::files_like(text),
            _ => Vec::new(),
        };
        options
            .into_iter()
            .filter(|option| option.starts_with(text))
            .map(|option| format!("{stem}{option}"))
            .collect()
    }
}
