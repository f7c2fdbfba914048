//! Every command and flag.

use super::sides::SideArguments;
use super::uncertainty::UncertaintyFlags;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, value_parser};

use super::common::{CommonArguments, ScenarioChanges};
use crate::scenario::limits;
use crate::scenario::survey::SurveyOptions;
use crate::tui;

const EXAMPLES: &str = "Examples:
  pairlab tour                                  a guided tour of the workbench
  pairlab new mine.ron                          a scenario to start from
  pairlab run mine.ron --observe infected       one run as CSV
  pairlab compare mine.ron                      does its preference matter?
  pairlab ensemble mine.ron --plot bands.svg    1,000 runs, as bands";

/// A terminal workbench for stochastic pair-formation epidemics.
///
/// Without a command, opens the workbench. Data goes to standard output, and all else to standard error.
#[derive(Parser)]
#[command(name = "pairlab", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A bundled name (see `pairlab list`) or a RON file [default: age-groups]
    pub scenario: Option<PathBuf>,
    /// Return to where the last workbench left off
    #[arg(long, conflicts_with_all = ["scenario", "seed", "until", "every", "method", "set"])]
    pub resume: bool,
    /// Threads for ensembles [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub changes: ScenarioChanges,
    #[command(flatten)]
    pub terminal: tui::TerminalOptions,
}

#[derive(Subcommand)]
pub enum Command {
    /// One run: a row for each sample time
    #[command(
        after_help = "Example:\n  pairlab run luo-set1 --set disease.recovery=4 --observe infected,pairs_si.m1.f1"
    )]
    Run(RunArguments),
    /// Many runs: means and quantiles, every run, or the time to reach a level
    #[command(
        after_help = "Examples:\n  pairlab ensemble luo-set1 --observe infected --plot bands.svg\n  pairlab ensemble luo-set1 --reach infected=100"
    )]
    Ensemble(EnsembleArguments),
    /// The difference between two scenarios, with a 95% interval and a verdict
    #[command(
        after_help = "Examples:\n  pairlab compare luo-set1 luo-set2\n  pairlab compare luo-set1 --set-b disease.recovery=1 --observe peak:infected"
    )]
    Compare(CompareArguments),
    /// One web page to send to a colleague: the verdict, and all that it rests on
    #[command(
        after_help = "Example:\n  pairlab report partner-treatment --observe prevalence --out report.html"
    )]
    Report(super::report::ReportArguments),
    /// Outcomes over a range of one or two parameters
    #[command(
        after_help = "Example:\n  pairlab sweep partner-treatment --vary preference.d=0:1:11 --observe infected@6,r0"
    )]
    Sweep(SweepArguments),
    /// The values of some parameters that fit data or targets, with 95% intervals
    #[command(
        after_help = "Examples:\n  pairlab fit outbreak --free constants.beta --free constants.gamma --plot fit.svg\n  pairlab fit mine.ron --data cases.csv --time day --column ill=infected --free disease.transmission\n  pairlab fit notification --target prevalence@0=5% --free disease.transmission"
    )]
    Fit(super::fit::FitArguments),
    /// Which of several parameters matter most to an outcome
    #[command(
        after_help = "Example:\n  pairlab sensitivity outbreak --vary constants.beta=1:2 --vary constants.gamma=0.3:0.7 --observe r0"
    )]
    Sensitivity(super::sensitivity::SensitivityArguments),
    /// One run person by person: who infected whom, the partnerships, or the people
    #[command(
        after_help = "Example:\n  pairlab history concurrency --what infections --plot tree.svg > infections.csv"
    )]
    History(super::history::HistoryArguments),
    /// A scenario built from a survey's table of couples
    #[command(
        after_help = "Example:\n  pairlab from-couples couples.csv --single 0.3 --duration lengths.csv --prevalence 10% > city.ron"
    )]
    FromCouples {
        /// Current couples by the man's group and the woman's: a table of counts, or a row for each couple
        table: PathBuf,
        #[command(flatten)]
        assumptions: SurveyOptions,
    },
    /// A short, commented scenario to start from
    New {
        /// Where to write it [default: standard output]
        file: Option<PathBuf>,
    },
    /// Problems, warnings, mixing diagnostics and the epidemic threshold
    Check(CheckArguments),
    /// The bundled scenarios
    List,
    /// A scenario's RON, to start from
    Show {
        /// A bundled name or a RON file
        scenario: PathBuf,
        #[command(flatten)]
        changes: ScenarioChanges,
    },
    /// A picture of the workbench, as SVG or PNG
    #[command(
        after_help = "Example:\n  pairlab screenshot luo-set1 --at 1.5 --size 120x36 --out screen.png"
    )]
    Screenshot {
        /// A bundled name or a RON file
        scenario: PathBuf,
        #[command(flatten)]
        changes: ScenarioChanges,
        #[command(flatten)]
        shot: tui::ScreenshotOptions,
        /// Where to write it, as .svg or .png [default: SVG on standard output]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// A completion script for a shell
    #[command(
        after_help = "Example:\n  pairlab completions bash > ~/.local/share/bash-completion/completions/pairlab"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct RunArguments {
    #[command(flatten)]
    pub common: CommonArguments,
    /// The run's number, as in `ensemble`; the workbench shows run 0
    #[arg(long, value_name = "K", default_value_t = 0)]
    pub run: u64,
}

#[derive(Args)]
pub struct EnsembleArguments {
    #[command(flatten)]
    pub common: CommonArguments,
    #[command(flatten)]
    pub uncertainty: UncertaintyFlags,
    /// How many runs
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u64).range(1..=limits::RUNS))]
    pub runs: u64,
    /// The number of the first run, for splitting an ensemble into parts
    #[arg(long, value_name = "K", default_value_t = 0, value_parser = value_parser!(u64).range(..1 << 53))]
    pub first_run: u64,
    /// Output every run, not summaries
    #[arg(long)]
    pub per_run: bool,
    /// Output each run's first time at this level, such as infected=100 or infected<=5
    #[arg(long, value_name = "NAME=LEVEL", conflicts_with_all = ["per_run", "observe"])]
    pub reach: Option<String>,
}

#[derive(Args)]
pub struct CompareArguments {
    #[command(flatten)]
    pub common: CommonArguments,
    #[command(flatten)]
    pub sides: SideArguments,
    #[command(flatten)]
    pub uncertainty: UncertaintyFlags,
    /// How many runs of each [default: 1000, or 4000 if those leave the result borderline]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(2..=limits::RUNS))]
    pub runs: Option<u64>,
    /// Stop once the simulation's margin of error is this small: a share of the
    /// difference, such as 10%, or a number. It stops at --runs in any case [default: 4000]
    #[arg(long, value_name = "P%")]
    pub precision: Option<String>,
}

#[derive(Args)]
pub struct SweepArguments {
    #[command(flatten)]
    pub common: CommonArguments,
    #[command(flatten)]
    pub uncertainty: UncertaintyFlags,
    /// STEPS values from FROM to TO, or a list such as PATH=1,2,5; add :log for equal ratios. Give it once or twice
    #[arg(long, value_name = "PATH=FROM:TO:STEPS", required = true)]
    pub vary: Vec<String>,
    /// How many runs at each setting
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = value_parser!(u64).range(1..=limits::RUNS))]
    pub runs: u64,
}

#[derive(Args)]
pub struct CheckArguments {
    /// A bundled name (see `pairlab list`) or a RON file
    pub scenario: PathBuf,
    #[command(flatten)]
    pub changes: ScenarioChanges,
    /// The form of the report
    #[arg(long, default_value = "text", value_parser = ["text", "json"])]
    pub format: String,
}
