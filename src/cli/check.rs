//! `pairlab check`

use std::io::{self, Write};

use serde_json::json;

use super::Failure;
use super::arguments::Check;
use crate::analysis::{Control, Threshold, advice};
use crate::engine::{Plan, Simulation};
use crate::export::json_text;
use crate::scenario::tables::Reading;
use crate::text::{exact, percent, printable, round_to, rounded};

pub fn run(command: &Check) -> Result<(), Failure> {
    let name = command.scenario.to_string_lossy();
    let as_json = command.format == "json";
    let (scenario, readings) = command
        .changes
        .load_with_tables(&command.scenario)
        .inspect_err(|error| {
            if as_json {
                writeln!(
                    io::stdout(),
                    "{}",
                    json_text(
                        &json!({ "scenario": name, "valid": false, "errors": error.lines() })
                    )
                )
                .ok();
            }
        })?;
    let start = Simulation::new(&Plan::new(&scenario), 0);
    let setup = &scenario.setup;
    let chain = start.chain();
    let state = start.state();
    let threshold = Threshold::of(chain, state, Control::NONE).ok_or(Failure::Interrupted)?;
    let mixing = chain.mixing(state);
    let people = state.population(chain.layout());
    let rates = advice::restatements(&chain.model, &setup.unit);
    let mut warnings = advice::warnings(&start, &threshold);
    warnings.extend(readings.iter().flat_map(|it| it.warnings.clone()));
    if as_json {
        let report = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "scenario": name,
            "seed": setup.seed,
            "valid": true,
            "title": scenario.title,
            "population": people,
            "r0": round_to(threshold.r0, 10),
            "r0_infinite": threshold.r0.is_infinite(),
            "growth_rate": round_to(threshold.growth_rate, 10),
            "at_equilibrium": threshold.no_equilibrium.is_none(),
            "threshold_note": threshold.note(),
            "largest_alpha": mixing.largest_alpha,
            "share_moved": mixing.moved,
            "preference_scale": mixing.scale,
            "rates": rates,
            "tables": readings.iter().map(table_report).collect::<Vec<_>>(),
            "warnings": warnings,
        });
        return Ok(writeln!(io::stdout(), "{}", json_text(&report))?);
    }
    let groups = chain.layout().groups.len();
    let unit = &setup.unit;
    let mut lines = vec![
        format!("{name} is valid. {}", scenario.title),
        format!(
            "  {} people in {groups} group{}, until {unit} {}, method {}",
            exact(people),
            if groups == 1 { "" } else { "s" },
            exact(setup.end),
            setup.method.label()
        ),
        "Threshold".into(),
        format!(
            "  r0 {}, growth_rate {} per {unit}",
            rounded(threshold.r0, 6),
            rounded(threshold.growth_rate, 6)
        ),
        format!("  {}", threshold.note()),
        format!("  {}", Threshold::MEANING),
    ];
    if mixing.has_alpha {
        lines.push("Mixing at the start".into());
        lines.push(format!(
            "  largest |α| {}; preference moves {} of pairings",
            rounded(mixing.largest_alpha, 3),
            percent(mixing.moved)
        ));
    }
    if !readings.is_empty() {
        lines.push("Tables".into());
    }
    for reading in &readings {
        lines.push(format!("  {} from {}", reading.gives, reading.table));
        lines.extend(reading.shape.iter().map(|fact| format!("    {fact}")));
    }
    lines.push("Rates".into());
    lines.extend(rates.iter().map(|line| format!("  {line}")));
    lines.extend(warnings.iter().map(|warning| format!("warning: {warning}")));
    Ok(lines
        .iter()
        .try_for_each(|line| writeln!(io::stdout(), "{}", printable(line).trim_end()))?)
}

fn table_report(reading: &Reading) -> serde_json::Value {
    json!({ "gives": reading.gives, "table": reading.table, "read_as": reading.shape })
}
