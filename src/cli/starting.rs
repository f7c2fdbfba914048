//! The commands that give a scenario to start from: `list`, `new` and `from-couples`.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;

use super::{Failure, tell, warn};
use crate::analysis::GroupLikeness;
use crate::engine::{Plan, Simulation};
use crate::model::Observable;
use crate::scenario::survey::{self, SurveyOptions};
use crate::scenario::{Method, Problem, Scenario, bundled, store};
use crate::text::printable;

/// Under headings for a reader; in a pipe, one scenario to a line and nothing else.
pub fn list() -> String {
    let mut lines = Vec::new();
    for shelf in bundled::listing().chunk_by(|a, b| a.task == b.task) {
        let indent = if io::stdout().is_terminal() { "  " } else { "" };
        if !indent.is_empty() {
            lines.push(format!("{}\n", shelf[0].task));
        }
        lines.extend(
            shelf
                .iter()
                .map(|listed| format!("{indent}{:<20}{}\n", listed.name, listed.title)),
        );
    }
    lines.concat()
}

/// Returns what is left to print.
pub fn new(file: Option<&Path>) -> Result<&'static str, Failure> {
    let Some(file) = file else {
        return Ok(bundled::TEMPLATE);
    };
    let name = file.display();
    if file.symlink_metadata().is_ok() {
        return Err(Problem::new(
            format!("`{name}` is there already"),
            "choose another name, or remove it first",
        )
        .into());
    }
    store::write(file, bundled::TEMPLATE).map_err(Failure::Stopped)?;
    tell(printable(&format!(
        "Wrote {name}. `pairlab {name}` opens it, and reloads it each time you save."
    )));
    Ok("")
}

pub fn from_couples(table: &Path, assumptions: &SurveyOptions) -> Result<String, Failure> {
    let surveyed = survey::from_couples(table, assumptions, Some(&endemic_level))?;
    // Extreme tables can give rates or names that are past the limits.
    let scenario = Scenario::from_ron(&surveyed.ron)?;
    for reading in &surveyed.readings {
        tell(printable(&format!(
            "{}: {}.",
            reading.table,
            reading.shape.join("; ")
        )));
        reading.warnings.iter().for_each(warn);
    }
    for note in &surveyed.notes {
        tell(printable(note));
    }
    if let Some(likeness) = GroupLikeness::of(&scenario) {
        tell(format!(
            "{} --single and --duration each take a table by group.",
            likeness.caution()
        ));
    }
    Ok(surveyed.ron)
}

/// The prevalence at the start of a scenario whose start is `Endemic`; 0 if the infection dies out.
fn endemic_level(scenario: &Scenario) -> Result<f64, Problem> {
    let mut scenario = scenario.clone();
    Arc::make_mut(&mut scenario.setup).method = Method::MeanField;
    let plan = Plan::new(&scenario);
    let start = Simulation::among_settings(&plan, 0);
    match start.stopped() {
        Some(problem) => Err(problem.clone()),
        None => Ok(start.observe(&Observable::parse("prevalence", scenario.layout())?)),
    }
}
