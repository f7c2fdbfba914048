//! `pairlab check`

use crate::scenario::uncertain::UncertainSpace;
use std::io::{self, Write};

use serde::Serialize;

use super::Failure;
use super::arguments::CheckArguments;
use crate::analysis::{EarlyGrowth, JobControl, Threshold, advice};
use crate::engine::{Plan, Simulation};
use crate::export::json_text;
use crate::model::MixingReport;
use crate::scenario::{Error, Scenario};
use crate::tables::Reading;
use crate::text::{exact, percent, printable, round_to, rounded};

const NO_THRESHOLD: &str = "r0 and growth_rate do not apply to concurrent partnerships";

/// What `check` found out about a valid scenario.
struct CheckReport {
    name: String,
    scenario: Scenario,
    readings: Vec<Reading>,
    people: f64,
    threshold: Option<Threshold>,
    /// Why there is no threshold, if there is none.
    no_threshold: String,
    /// How fast the mean field grows at first. It is given where there is no equilibrium for the
    /// threshold to describe.
    early_growth: Option<EarlyGrowth>,
    /// By kind of partnership.
    mixing: Vec<MixingReport>,
    rates: Vec<String>,
    hints: Vec<&'static str>,
    warnings: Vec<String>,
}

/// What `--format json` prints for a valid scenario. The keys come in the order of the fields.
#[derive(Serialize)]
struct PassedCheckJson<'a> {
    version: &'static str,
    scenario: &'a str,
    seed: u64,
    valid: bool,
    title: &'a str,
    population: f64,
    /// JSON has no infinity, so an infinite `r0` is null and `r0_infinite` says why.
    r0: Option<f64>,
    r0_infinite: bool,
    growth_rate: Option<f64>,
    at_equilibrium: bool,
    threshold_note: String,
    doubling_time: Option<f64>,
    largest_alpha: f64,
    share_moved: f64,
    preference_scale: f64,
    rates: &'a [String],
    tables: Vec<TableJson<'a>>,
    hints: &'a [&'static str],
    warnings: &'a [String],
}

/// How one of the scenario's tables was read.
#[derive(Serialize)]
struct TableJson<'a> {
    gives: &'a str,
    table: &'a str,
    read_as: &'a [String],
}

/// What `--format json` prints for a scenario that cannot be loaded.
#[derive(Serialize)]
struct FailedCheckJson {
    scenario: String,
    valid: bool,
    errors: Vec<String>,
}

pub fn run(command: &CheckArguments) -> Result<(), Failure> {
    let report = CheckReport::of(command);
    if command.format == "json" {
        let json = match &report {
            Ok(report) => json_text(&report.json()),
            Err(error) => json_text(&FailedCheckJson {
                scenario: command.scenario.to_string_lossy().into(),
                valid: false,
                errors: error.lines(),
            }),
        };
        let written = writeln!(io::stdout(), "{json}");
        report?;
        return Ok(written?);
    }
    for line in report?.lines() {
        writeln!(io::stdout(), "{}", printable(&line).trim_end())?;
    }
    Ok(())
}

impl CheckReport {
    fn of(command: &CheckArguments) -> Result<Self, Error> {
        let (scenario, readings) = command.changes.load_with_tables(&command.scenario)?;
        let start = Simulation::new(&Plan::new(&scenario), 0);
        if let Some(problem) = start.stopped() {
            return Err(problem.clone().into());
        }
        let chain = start.chain();
        let applies = Threshold::applies_to(&chain.model).ok();
        let found =
            applies.and_then(|()| Threshold::of(&scenario, chain, start.state(), JobControl::NONE));
        let (threshold, no_threshold) = match found {
            Some(Ok(threshold)) => (Some(threshold), String::new()),
            Some(Err(problem)) => (None, format!("{}; {}", problem.cause, problem.fix)),
            None => (None, NO_THRESHOLD.into()),
        };
        let is_unsettled = threshold
            .as_ref()
            .is_some_and(|found| found.no_equilibrium.is_some());
        let mut warnings = advice::warnings(&start, threshold.as_ref());
        warnings.extend(readings.iter().flat_map(|reading| reading.warnings.clone()));
        let realised = advice::RealisedTargets::of(&start);
        warnings.extend(realised.warnings);
        Ok(Self {
            name: command.scenario.to_string_lossy().into(),
            people: round_to(start.state().population(chain.layout()), 12),
            early_growth: is_unsettled
                .then(|| EarlyGrowth::of(&scenario, JobControl::NONE))
                .flatten(),
            mixing: chain
                .layout()
                .kinds()
                .map(|kind| chain.mixing(start.state(), kind))
                .collect(),
            rates: [advice::restatements(&scenario), realised.lines].concat(),
            hints: advice::hints(&scenario.setup, &scenario.setup_at(f64::INFINITY)),
            scenario,
            readings,
            threshold,
            no_threshold,
            warnings,
        })
    }

    fn json(&self) -> PassedCheckJson<'_> {
        let threshold = self.threshold.as_ref();
        let tables = self.readings.iter().map(|reading| TableJson {
            gives: &reading.gives,
            table: &reading.table,
            read_as: &reading.shape,
        });
        let doubling_time = match self.early_growth {
            Some(EarlyGrowth::DoublesIn(time)) => Some(round_to(time, 6)),
            Some(EarlyGrowth::HalvesIn(_) | EarlyGrowth::Neither) | None => None,
        };
        let mixings = || self.mixing.iter();
        PassedCheckJson {
            version: env!("CARGO_PKG_VERSION"),
            scenario: &self.name,
            seed: self.scenario.setup.seed,
            valid: true,
            title: &self.scenario.title,
            population: self.people,
            r0: threshold.map(|found| round_to(found.r0, 10)),
            r0_infinite: threshold.is_some_and(|found| found.r0.is_infinite()),
            growth_rate: threshold.map(|found| round_to(found.growth_rate, 10)),
            at_equilibrium: threshold.is_some_and(|found| found.no_equilibrium.is_none()),
            threshold_note: threshold.map_or(self.no_threshold.clone(), Threshold::note),
            doubling_time,
            largest_alpha: mixings().map(|it| it.largest_alpha).fold(0.0, f64::max),
            share_moved: mixings().map(|it| it.moved).fold(0.0, f64::max),
            preference_scale: mixings().map(|it| it.scale).fold(1.0, f64::min),
            rates: &self.rates,
            tables: tables.collect(),
            hints: &self.hints,
            warnings: &self.warnings,
        }
    }

    fn lines(&self) -> Vec<String> {
        let setup = &self.scenario.setup;
        let unit = &setup.unit;
        let groups = self.scenario.layout().groups.len();
        let plural = if groups == 1 { "" } else { "s" };
        let from = if setup.start_time > 0.0 {
            format!("from {} ", exact(setup.start_time))
        } else {
            String::new()
        };
        let mut lines = vec![
            format!("{} is valid. {}", self.name, self.scenario.title),
            format!(
                "  {} people in {groups} group{plural}, {from}until {unit} {}, method {}",
                exact(self.people),
                exact(setup.end),
                setup.method.label()
            ),
            "Threshold".into(),
        ];
        match &self.threshold {
            Some(found) => lines.extend([
                format!(
                    "  r0 {}, growth_rate {} per {unit}",
                    rounded(found.r0, 6),
                    rounded(found.growth_rate, 6)
                ),
                format!("  {}", found.note()),
                format!("  {}", Threshold::MEANING),
            ]),
            None => lines.push(format!("  {}", self.no_threshold)),
        }
        for strain in self
            .threshold
            .iter()
            .flat_map(|found| &found.absent_strains)
        {
            lines.push(format!(
                "  nobody has the strain `{}`, and nothing leads to it; its r0 would be {}",
                strain.stage,
                rounded(strain.r0, 6)
            ));
        }
        if let Some(EarlyGrowth::DoublesIn(time)) = self.early_growth {
            lines.push(format!(
                "  from the start as listed, the mean field's infected double in {} {unit}s",
                rounded(time, 3)
            ));
        }
        if self.mixing.iter().any(|mixing| mixing.has_alpha) {
            lines.push("Mixing at the start".into());
        }
        let layout = self.scenario.layout();
        for (kind, mixing) in layout
            .kinds()
            .zip(&self.mixing)
            .filter(|(_, it)| it.has_alpha)
        {
            let figures = format!(
                "largest |α| {}; preference moves {} of pairings",
                rounded(mixing.largest_alpha, 3),
                percent(mixing.moved)
            );
            lines.push(format!("  {}", advice::of_kind(layout, kind, &figures)));
        }
        if !self.readings.is_empty() {
            lines.push("Tables".into());
        }
        for reading in &self.readings {
            lines.push(format!("  {} from {}", reading.gives, reading.table));
            lines.extend(reading.shape.iter().map(|fact| format!("    {fact}")));
        }
        let unknowns = UncertainSpace::of(&self.scenario).unknowns;
        if !unknowns.is_empty() {
            lines.push("Uncertain".into());
        }
        for source in unknowns.chunk_by(|a, b| a.source() == b.source()) {
            lines.push(match source {
                [only] => format!("  {}: {}", only.path, only.belief.in_words()),
                cells => format!(
                    "  {}: {} cells, each with a range",
                    cells[0].source(),
                    cells.len()
                ),
            });
        }
        lines.push("Rates".into());
        lines.extend(self.rates.iter().map(|line| format!("  {line}")));
        lines.extend(self.hints.iter().map(|hint| format!("note: {hint}")));
        lines.extend(
            self.warnings
                .iter()
                .map(|warning| format!("warning: {warning}")),
        );
        lines
    }
}
