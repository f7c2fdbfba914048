//! `pairlab compare`

use std::io::{self, Write};

use super::arguments::CompareArguments;
use super::job::Job;
use super::sides::SideB;
use super::uncertainty::Pass;
use super::{Failure, tell, warn};
use crate::analysis::{
    ComparedSide, ComparisonOptions, ComparisonReport, ComparisonRunner, Precision,
};
use crate::engine::Plan;
use crate::export::{Figure, TableValue, comparison_chart, difference_chart};
use crate::text::{aligned, printable, round_to};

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

pub fn run(command: &CompareArguments) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let a_name = command.common.scenario.display().to_string();
    let b = command
        .sides
        .side_b(&job, &a_name, &command.common.changes)?;
    let scenarios = [job.scenario(), &b.side.scenario];
    (command.uncertainty).each_pass(&job, &scenarios, |pass| compare(command, &job, &b, pass))
}

fn compare(
    command: &CompareArguments,
    job: &Job<'_>,
    b: &SideB,
    pass: Pass,
) -> Result<(), Failure> {
    let is_for_terminal = job.is_for_terminal();
    let options = ComparisonOptions {
        runs: command.runs,
        precision: command
            .precision
            .as_deref()
            .map(Precision::parse)
            .transpose()?,
        with_table: is_for_terminal,
        with_bands: pass.plots,
    };
    let sides = [job.plan.clone(), Plan::new(&b.plain)];
    let mut runner = ComparisonRunner::new(
        sides,
        &job.observed(&["infected"]),
        options,
        b.naming.clone(),
    )?;
    if pass.uses_draws {
        runner = runner.over_draws([ComparedSide::of(job.scenario()), b.side.clone()]);
    }
    runner.warnings().iter().for_each(warn);
    let findings = run_with_progress(job, &runner);
    if is_for_terminal {
        say(findings.as_ref())?;
    } else if pass.prints {
        tell(printable(&format!(
            "A is {}; B is {}. `difference` is B less A.",
            command.common.scenario.display(),
            b.name
        )));
        if pass.uses_draws {
            tell(
                "It is the median over the draws, so it need not be the difference of the two means.",
            );
        }
        if b.naming.subject_is_a {
            tell(format_args!(
                "So it is the effect of taking the preference away; the effect of {} has the other sign.",
                b.naming.subject
            ));
        }
        write(job, b, pass, findings.as_ref())?;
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
    let figures = || {
        let courses = (0..findings.drawn.len()).map(|at| {
            comparison_chart(&findings, at, job.scenario()).logarithmic(command.common.log)
        });
        let differences =
            (0..findings.comparisons.len()).filter_map(|at| difference_chart(&findings, at));
        courses.chain(differences).map(Figure::Chart).collect()
    };
    job.finish_pass(
        pass,
        &caption.join(" "),
        figures,
        findings.caveats.stopped().cloned(),
    )
}

/// Makes the runs, and shows the provisional verdict as it sharpens.
fn run_with_progress(job: &Job<'_>, runner: &ComparisonRunner) -> Option<ComparisonReport> {
    job.working(runner.usual_runs(), |control, bar| {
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
    })
}

fn say(findings: Option<&ComparisonReport>) -> io::Result<()> {
    let Some(findings) = findings else {
        return Ok(());
    };
    let [a, b] = findings.naming.sides();
    let key = format!("A is {a}; B is {b}.");
    let mut cells = findings.cells();
    if let Some(headings) = cells.first_mut() {
        *headings = match findings.naming.subject_is_a {
            true => ["", "B", "A", "A less B", "95%"],
            false => ["", "A", "B", "B less A", "95%"],
        }
        .map(String::from);
    }
    let table = std::iter::once(key)
        .chain(aligned(&cells))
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

fn write(
    job: &Job<'_>,
    b: &SideB,
    pass: Pass,
    findings: Option<&ComparisonReport>,
) -> io::Result<()> {
    let facts = [
        ("scenario_b", b.name.clone().into()),
        ("seed_b", b.plain.setup.seed.into()),
        ("difference_is", "B less A".into()),
    ];
    let mut table = job.table_of(pass, &facts, &COLUMNS)?;
    let Some(findings) = findings else {
        return table.finish();
    };
    for comparison in &findings.comparisons {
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
    for ratio in &findings.ratios {
        let [a, b] = findings.comparisons[0].sides;
        let [low, high] = ratio.interval;
        let numbers = [f64::NAN, f64::NAN, ratio.ratio, low, high, a.count, b.count]
            .map(|number| TableValue::Number(round_to(number, 10)));
        let sentence = ratio.sentence(&findings.naming);
        table.row(
            [TableValue::Text(&ratio.name)]
                .into_iter()
                .chain(numbers)
                .chain([TableValue::Text(&sentence)]),
        )?;
    }
    table.finish()
}
