//! The flags that several commands share.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, value_parser};

use crate::export::TableFormat;
use crate::scenario::{Error, Node, Problem, Scenario};
use crate::tables::Reading;
use crate::text::printable;

/// Changes to a scenario before it starts.
#[derive(Args)]
pub struct ScenarioChanges {
    /// Set a parameter from the start, as in disease.recovery=4; repeatable
    #[arg(long, value_name = "PATH=VALUE")]
    pub set: Vec<String>,
    /// The random seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The end time
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    until: Option<f64>,
    /// The time between samples
    #[arg(long, value_name = "DT", allow_negative_numbers = true)]
    every: Option<f64>,
    /// Simulate every event, leap over many at a time, or solve the differential equations
    #[arg(long, value_parser = ["exact", "leap", "mean-field"])]
    method: Option<String>,
}

/// Reads `PATH=VALUE`. A name in the path may itself hold `=`, and so may quoted text in the value.
pub fn setting(text: &str) -> Result<(String, Node), Error> {
    let unquoted = text.find('"').map_or(text, |quote| &text[..quote]);
    let missing = || {
        Problem::new(
            format!("`{text}` gives no value"),
            "write PATH=VALUE, as in disease.recovery=4",
        )
    };
    let at = unquoted
        .rfind('=')
        .or_else(|| text.rfind('='))
        .ok_or_else(missing)?;
    Ok((
        text[..at].trim().into(),
        Node::parse_value(&text[at + 1..])?,
    ))
}

impl ScenarioChanges {
    pub fn settings(&self) -> Result<Vec<(String, Node)>, Error> {
        let flags = [
            self.seed.map(|seed| format!("seed={seed}")),
            self.until.map(|until| format!("time.end={until:?}")),
            self.every
                .map(|every| format!("time.sample_every={every:?}")),
            self.method
                .as_ref()
                .map(|method| format!("method={method}")),
        ];
        self.set
            .iter()
            .chain(flags.iter().flatten())
            .map(|text| setting(text))
            .collect()
    }

    /// Whether they choose a method, in place of the scenario's own.
    pub fn sets_method(&self) -> bool {
        self.settings()
            .is_ok_and(|all| all.iter().any(|(path, _)| path == "method"))
    }

    /// The scenario with these changes. Any doubts about its tables go to standard error.
    pub fn load(&self, source: &Path) -> Result<Scenario, Error> {
        let (scenario, readings) = self.load_with_tables(source)?;
        for warning in readings.iter().flat_map(|reading| &reading.warnings) {
            writeln!(io::stderr(), "warning: {}", printable(warning)).ok();
        }
        Ok(scenario)
    }

    /// The scenario with these changes, and how each table was read.
    pub fn load_with_tables(&self, source: &Path) -> Result<(Scenario, Vec<Reading>), Error> {
        let (mut scenario, mut readings) = Scenario::load_with_tables(source)?;
        readings.extend(scenario.set_all_with_tables(self.settings()?)?);
        Ok((scenario, readings))
    }
}

/// What every command that makes runs takes.
#[derive(Args)]
pub struct CommonArguments {
    /// A bundled name (see `pairlab list`) or a RON file
    pub scenario: PathBuf,
    #[command(flatten)]
    pub changes: ScenarioChanges,
    /// What to output, such as infected,pairs.m1.f1. compare and sweep also take infected@1.5,
    /// peak:infected, mean:infected, reach:infected=100, extinction, `r0` and `growth_rate`
    #[arg(long, value_name = "A,B,C", visible_alias = "outcome")]
    pub observe: Vec<String>,
    /// The form of the output [default: csv]
    #[arg(long)]
    pub format: Option<TableFormat>,
    /// Also draw the result, as .svg or .png
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// Give the plot a logarithmic axis
    #[arg(long, requires = "plot", visible_alias = "log-y")]
    pub log: bool,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}
