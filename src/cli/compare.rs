//! `pairlab compare`

use std::io::{self, IsTerminal, Write};

use super::arguments::CompareArguments;
use super::common::setting;
use super::job::{Job, warn_of_overrides};
use super::{Failure, tell, warn};
use crate::analysis::{
    ComparisonOptions, ComparisonReport, ComparisonRunner, OutcomeComparison, Precision, SideNames,
    advice,
};
use crate::engine::Plan;
use crate::export::{Figure, TableValue, comparison_chart};
use crate::scenario::{Error, Problem, Scenario};
use crate::text::{aligned, exact, printable, round_to};

const COLUMNS: [&str; 9] = [
    "outcome",
    "mean_a",
    "mean_b",
    "difference",
    "low",
    "high",
    "runs_a",
    "runs_b",
    "verdict",
];

/// The second side of a comparison, as the command line asked for it.
struct SideB {
    scenario: Scenario,
    /// A name that says how it differs from side A.
    name: String,
    naming: SideNames,
}

pub fn run(command: &CompareArguments) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let b = side_b(command, &job)?;
    warn_of_overrides(&b.scenario, &command.set_b);
    let is_for_terminal = command.common.format.is_none() && io::stdout().is_terminal();
    let options = ComparisonOptions {
        runs: command.runs,
        precision: command
            .precision
            .as_deref()
            .map(Precision::parse)
            .transpose()?,
        with_table: is_for_terminal,
        with_bands: command.common.plot.is_some(),
    };
    let sides = [job.plan.clone(), Plan::new(&b.scenario)];
    let runner = ComparisonRunner::new(
        sides,
        &job.observed(&["infected"]),
        options,
        b.naming.clone(),
    )?;
    let outcomes: Vec<_> = runner.outcomes().iter().collect();
    outcomes
        .iter()
        .filter_map(|outcome| outcome.doubt())
        .for_each(warn);
    advice::about_sides(job.scenario(), &b.scenario, &outcomes)
        .iter()
        .for_each(warn);
    let findings = job.working(runner.usual_runs(), |control, bar| {
        runner.run(control, |findings| {
            bar.set_message(format!(
                "Provisional: {}\n",
                printable(&findings.sentences()[0])
            ));
            if bar.position() >= runner.usual_runs() {
                bar.set_length(4 * runner.usual_runs());
            }
            true
        })
    });
    if is_for_terminal {
        say(findings.as_ref())?;
    } else {
        tell(printable(&format!(
            "A is {}; B is {}.",
            command.common.scenario.display(),
            b.name
        )));
        write(
            &job,
            &b,
            findings
                .as_ref()
                .map_or(&[], |findings| &findings.comparisons),
        )?;
    }
    let findings = findings.ok_or(Failure::Interrupted)?;
    if let Some(likeness) = findings.likeness.filter(|_| !is_for_terminal) {
        tell(likeness.caution());
    }
    findings.caveats.warnings().iter().for_each(warn);
    if options.precision.is_some_and(|precision| {
        !findings
            .comparisons
            .iter()
            .all(|found| precision.is_met_by(found))
    }) {
        warn(
            "the runs ended before the interval was that tight; raise --runs, or give --precision \
             a number",
        );
    }
    let caption: Vec<String> = findings
        .sentences()
        .into_iter()
        .chain(findings.basis())
        .collect();
    let chart = |at| {
        Figure::Chart(
            comparison_chart(&findings, at, job.scenario()).logarithmic(command.common.log),
        )
    };
    job.finish(
        &caption.join(" "),
        || (0..findings.drawn.len()).map(chart).collect(),
        findings.caveats.stopped().cloned(),
    )
}

fn say(findings: Option<&ComparisonReport>) -> io::Result<()> {
    let Some(findings) = findings else {
        return Ok(());
    };
    let table = aligned(&findings.cells())
        .into_iter()
        .map(|line| format!("  {line}"));
    for line in findings
        .sentences()
        .into_iter()
        .chain([String::new()])
        .chain(table)
        .chain(findings.basis())
    {
        writeln!(io::stdout(), "{}", printable(&line))?;
    }
    Ok(())
}

fn write(job: &Job<'_>, b: &SideB, comparisons: &[OutcomeComparison]) -> io::Result<()> {
    let facts = [
        ("scenario_b", b.name.clone().into()),
        ("seed_b", b.scenario.setup.seed.into()),
    ];
    let mut table = job.table(&facts, &COLUMNS)?;
    for comparison in comparisons {
        let [a, b] = comparison.sides;
        let [low, high] = comparison.interval;
        let numbers = [
            a.mean(),
            b.mean(),
            comparison.difference,
            low,
            high,
            a.count,
            b.count,
        ];
        // The last digits of a difference are only rounding.
        let numbers = numbers.map(|number| TableValue::Number(round_to(number, 10)));
        table.row(
            [TableValue::Text(&comparison.outcome.name)]
                .into_iter()
                .chain(numbers)
                .chain([TableValue::Text(&comparison.verdict())]),
        )?;
    }
    table.finish()
}

fn side_b(command: &CompareArguments, job: &Job<'_>) -> Result<SideB, Error> {
    let a = job.scenario();
    let a_name = command.common.scenario.display().to_string();
    let settings = command.set_b.join(", ");
    let against_a = |subject: String, reference: String| SideNames {
        subject,
        reference,
        subject_is_a: false,
    };
    let mut b = match &command.b {
        None if command.set_b.is_empty() => SideB {
            scenario: job.plan.under_random_mixing()?,
            name: "A under random mixing".into(),
            naming: SideNames::of_preference(a, true),
        },
        None => SideB {
            scenario: a.clone(),
            name: format!("A with {settings}"),
            naming: against_a(format!("setting {settings}"), format!("{a_name} as it is")),
        },
        Some(source) => {
            let with = if settings.is_empty() {
                String::new()
            } else {
                format!(" with {settings}")
            };
            let name = format!("{}{with}", source.display());
            let (scenario, readings) = command.common.changes.load_with_tables(source)?;
            job.outputs.protect(source)?;
            job.take_tables(&readings)?;
            SideB {
                scenario,
                naming: against_a(format!("the scenario {name}"), a_name),
                name,
            }
        }
    };
    let readings = b.scenario.set_all_with_tables(
        command
            .set_b
            .iter()
            .map(|text| setting(text))
            .collect::<Result<Vec<_>, _>>()?,
    )?;
    job.take_tables(&readings)?;
    if b.scenario.setup.end != a.setup.end {
        let cause = format!(
            "A ends at {} and B at {}, so their outcomes are not alike",
            exact(a.setup.end),
            exact(b.scenario.setup.end)
        );
        return Err(Problem::new(cause, "give both one end with --until").into());
    }
    Ok(b)
}
