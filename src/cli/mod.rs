//! The command line: arguments and subcommands.

mod arguments;
mod check;
mod common;
mod compare;
mod ensemble;
mod fit;
mod history;
mod job;
mod outputs;
mod report;
mod run;
mod screenshot;
mod sensitivity;
mod sides;
mod starting;
mod sweep;
mod uncertainty;

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use crate::scenario::{Error, Problem, bundled};
use crate::text::printable;
use crate::tui;

/// Why a command ended early.
enum Failure {
    Input(Error),
    /// The run could not go on, or a file could not be written. Results so far are kept.
    Stopped(Problem),
    /// The input was valid, but the work gave no result.
    Unfinished(Error),
    Output(io::Error),
    Interrupted,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Input(problem.into())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Writes to standard error, which may be closed.
fn tell(message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{message}").ok();
}

fn warn(warning: impl AsRef<str>) {
    tell(format_args!("warning: {}", printable(warning.as_ref())));
}

/// Runs the program.
#[must_use]
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let (code, message) = match Arguments::try_parse_from(arguments).map(dispatch) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(Failure::Output(error))) if error.kind() == ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Ok(Err(Failure::Output(error))) => (1, format!("error: cannot write the output: {error}")),
        Ok(Err(Failure::Input(error))) => (2, error.to_string()),
        Ok(Err(Failure::Unfinished(error))) => (1, error.to_string()),
        Ok(Err(Failure::Stopped(problem))) => (1, Error::from(problem).to_string()),
        Ok(Err(Failure::Interrupted)) => return end_as_interrupted(),
        // Clap repeats what was typed, which may hold control characters.
        Err(error) if error.use_stderr() => (
            2,
            error
                .to_string()
                .lines()
                .map(printable)
                .collect::<Vec<_>>()
                .join("\n"),
        ),
        Err(help) => {
            help.print().ok();
            return ExitCode::SUCCESS;
        }
    };
    tell(message);
    ExitCode::from(code)
}

/// Dies by SIGINT itself, since a shell's loop goes on after a program that merely exits.
fn end_as_interrupted() -> ExitCode {
    io::stdout().flush().ok();
    tell("interrupted; the output holds what had finished");
    #[cfg(unix)]
    signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGINT).ok();
    ExitCode::from(130)
}

fn dispatch(arguments: Arguments) -> Result<(), Failure> {
    let print = |text: &[u8]| {
        Ok(io::stdout()
            .write_all(text)
            .and_then(|()| io::stdout().flush())?)
    };
    match arguments.command {
        None => {
            job::use_threads(arguments.threads);
            let source = arguments
                .scenario
                .unwrap_or_else(|| bundled::DEFAULT.into());
            let start = if arguments.resume {
                None
            } else {
                Some(tui::ScenarioSource::new(
                    source,
                    arguments.changes.settings()?,
                ))
            };
            tui::run(start, &arguments.terminal)
                .map(|farewell| farewell.into_iter().for_each(tell))
                .map_err(Failure::Input)
        }
        Some(Command::Run(command)) => run::run(&command),
        Some(Command::Ensemble(command)) => ensemble::run(&command),
        Some(Command::Compare(command)) => compare::run(&command),
        Some(Command::Report(command)) => report::run(&command),
        Some(Command::Sweep(command)) => sweep::run(&command),
        Some(Command::Check(command)) => check::run(&command),
        Some(Command::Fit(command)) => fit::run(&command),
        Some(Command::Sensitivity(command)) => sensitivity::run(&command),
        Some(Command::History(command)) => history::run(&command),
        Some(Command::FromCouples { table, assumptions }) => {
            print(starting::from_couples(&table, &assumptions)?.as_bytes())
        }
        Some(Command::New { file }) => print(starting::new(file.as_deref())?.as_bytes()),
        Some(Command::List) => print(starting::list().as_bytes()),
        Some(Command::Show { scenario, changes }) => {
            let original = scenario
                .to_str()
                .and_then(bundled::find)
                .filter(|_| changes.settings().is_ok_and(|all| all.is_empty()));
            print(
                original
                    .map_or(changes.load(&scenario)?.to_ron(), String::from)
                    .as_bytes(),
            )
        }
        Some(Command::Screenshot {
            scenario,
            changes,
            shot,
            out,
        }) => screenshot::run(scenario, &changes, &shot, out.as_deref()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "pairlab", &mut script);
            print(&script)
        }
    }
}
