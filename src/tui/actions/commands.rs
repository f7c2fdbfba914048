//! The one table of `:` commands. It drives the prompt, its completion, the help and the manual.

use super::{cues, edit, files, questions, wording};

use crate::scenario::{Error, Node, Problem, View};
use crate::text::{split_around, suggest};
use crate::tui::state::{App, FileContents, TerminalRequest, Topic};
use crate::tui::workspace::typed_path;

/// A command that is typed after `:`.
pub struct TypedCommand {
    /// The heading that the help lists it under.
    pub task: &'static str,
    pub name: &'static str,
    /// Its arguments as the help shows them. One in square brackets may be left out.
    pub arguments: &'static str,
    pub help: &'static str,
    run: fn(&mut App, &str) -> Result<(), Error>,
}

macro_rules! command {
    ($task:literal, $name:literal $arguments:literal, $help:literal, |$app:pat_param, $text:pat_param| $run:expr) => {
        TypedCommand {
            task: $task,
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

const DISTRIBUTIONS: &[View] = &[View::Distributions];

#[rustfmt::skip]
pub static COMMANDS: &[TypedCommand] = &[
    command!("Time", "goto" "TIME", "go to a time", |app, text| app.go_to(number(text)?)?),
    command!("Time", "speed" "N", "play N time units a second", |app, text| app.playhead.set_speed(number(text)?)),
    command!("Time", "seed" "N", "restart with this seed", |app, text| edit::set(app, "seed", Node::parse_value(text)?)?),
    command!("Looking", "view" "NAME", "any view, such as statuses or tree", |app, text| app.screen.choose_view(View::parse(text)?)),
    command!("Looking", "plot" "[A, B]", "chart these, such as prevalence.*", |app, text| questions::plot(app, text)?),
    command!("Editing", "set" "PATH VALUE", "set a parameter from now on", |app, text| set(app, text)?),
    command!("Editing", "infect" "GROUP N", "infect N people now", |app, text| with_amount(app, text, edit::infect)?),
    command!("Editing", "apply" "NAME SHARE", "a campaign: a transition or move, now", |app, text| with_amount(app, text, edit::campaign)?),
    command!("Editing", "from-start" "", "move your edits to the start", |app, _| edit::move_edits_to_start(app)?),
    command!("Editing", "clear" "", "drop your edits", |app, _| edit::clear_edits(app)?),
    command!("Branches", "branch" "NAME", "keep this setup, or return to it", |app, text| edit::branch(app, text)?),
    command!("Branches", "branches" "", "list them", |app, _| app.screen.choose_view(View::Branches)),
    command!("Branches", "compare" "NAME [NAME]", "this setup against one, or two", |app, text| questions::compare_branches(app, text)?),
    command!("Branches", "drop" "NAME", "forget a branch", |app, text| app.workspace.drop_branch(text)?),
    command!("Asking", "outcome" "OUTCOME", "what to compare, sweep and rank", |app, text| questions::ask(app, Topic::Outcome, &[View::Compare, View::Sweep, View::Sensitivity], |asked| asked.outcome = Some(text.into()))?),
    command!("Asking", "sweep" "RANGE [RANGE]", "sweep PATH=FROM:TO:STEPS", |app, text| questions::ask(app, Topic::Sweep, &[View::Sweep], |asked| asked.sweep = Some(text.into()))?),
    command!("Asking", "sensitivity" "[RANGE…]", "rank each PATH=LOW:HIGH", |app, text| questions::ask(app, Topic::Sensitivity, &[View::Sensitivity], |asked| asked.sensitivity = (!text.is_empty()).then(|| text.into()))?),
    command!("Asking", "data" "[FILE]", "put data on the charts", |app, text| app.load_data(text)?),
    command!("Asking", "uncertain" "PATH LOW:HIGH", "give a parameter a range", |app, text| app.set_uncertain(text)?),
    command!("Asking", "fit" "[PATH…]", "fit to the data, or to OUTCOME=VALUE", |app, text| app.start_fit(text).map_err(wording::for_workbench)?),
    command!("Asking", "reach" "NAME=LEVEL", "the level that view 5 times", |app, text| questions::ask(app, Topic::Distributions, DISTRIBUTIONS, |asked| asked.reach = Some(text.into()))?),
    command!("Asking", "at" "TIME", "the time that views 5 and 6 describe", |app, text| at(app, number(text)?)?),
    command!("Asking", "partners" "GROUP", "whose partners view 5 counts", |app, text| questions::ask(app, Topic::Distributions, DISTRIBUTIONS, |asked| asked.partners = Some(text.into()))?),
    command!("Lectures", "cue" "[CAPTION]", "add a cue that pauses here", |app, text| cues::add(app, text, true)?),
    command!("Lectures", "say" "[CAPTION]", "add a cue that plays on", |app, text| cues::add(app, text, false)?),
    command!("Lectures", "reword" "[CAPTION]", "change the caption on screen", |app, text| cues::reword(app, text)?),
    command!("Lectures", "uncue" "", "remove the cue on screen", |app, _| cues::remove(app)?),
    command!("Files", "open" "FILE", "open a scenario or a table of couples", |app, text| files::open_another(app, typed_path(text)?)?),
    command!("Files", "save" "FILE", "record the run up to now", |app, text| files::offer_to_write(app, typed_path(text)?, FileContents::Recording)?),
    command!("Files", "save-scenario" "FILE", "save it with its own end time", |app, text| files::offer_to_write(app, typed_path(text)?, FileContents::Scenario)?),
    command!("Files", "export" "FILE", "write the view as .svg, .png or .csv", |app, text| files::offer_to_write(app, typed_path(text)?, FileContents::Export)?),
    command!("Files", "report" "FILE", "write the verdict as a web page", |app, text| files::offer_to_write(app, typed_path(text)?, FileContents::Report)?),
    command!("Program", "quit" "", "quit", |app, _| app.request = Some(TerminalRequest::Quit)),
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

fn at(app: &mut App, time: f64) -> Result<(), Error> {
    questions::ask(
        app,
        Topic::Distributions,
        &[View::Distributions, View::Spread],
        |asked| asked.at = Some(time),
    )
}

fn set(app: &mut App, text: &str) -> Result<(), Error> {
    let names = app.layout().all_names();
    let path = split_around(split_around(text, ' ', &names)[0], '=', &names)[0];
    edit::set(
        app,
        path,
        Node::parse_value(text[path.len()..].trim_start().trim_start_matches('='))?,
    )
}

/// Reads a name and then an amount from `text`, and passes them to `act`. The amount defaults to 1.
fn with_amount(
    app: &mut App,
    text: &str,
    act: fn(&mut App, &str, Node) -> Result<(), Error>,
) -> Result<(), Error> {
    let name = split_around(text, ' ', &app.layout().all_names())[0];
    let amount = Some(text[name.len()..].trim()).filter(|amount| !amount.is_empty());
    act(app, name, Node::parse_value(amount.unwrap_or("1"))?)
}

/// Runs a line that was typed after `:`.
pub fn run_line(app: &mut App, line: &str) -> Result<(), Error> {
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
    (command.run)(app, text.trim())
}
