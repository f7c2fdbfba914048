//! One page to send to a colleague: the verdict, and all that it rests on.
//!
//! The page is one file that fetches nothing and has no script. This module makes the runs; `page` and
//! `parameters` put them into words.

mod html;
mod page;
mod parameters;

use std::path::Path;
use std::sync::Arc;

use crate::analysis::{
    Caveats, ComparedSide, ComparisonOptions, ComparisonReport, ComparisonRunner, JobControl,
    ObservedSeries, Outcome, OutcomeReader, RunSource, Sampler, SideNames, Summaries, Summary,
    Threshold, advice, in_full_batches,
};
use crate::engine::{Plan, Simulation};
use crate::scenario::{Error, Method, Problem, Scenario};
use crate::text::shell_word;

/// The runs of each side, where nothing is uncertain and the user names no number.
const PLAIN_RUNS: u64 = 400;

/// Side B of a report's comparison.
pub struct ReportedComparison {
    pub side: ComparedSide,
    pub naming: SideNames,
    /// The scenario that B is made from, if it is not A.
    pub file: Option<Scenario>,
    /// The flags that then make B, such as `--set-b` and its value.
    pub flags: Vec<String>,
}

/// What a report is to be about.
pub struct ReportRequest {
    /// The heading, if the scenario has no title and is compared with nothing.
    pub name: String,
    pub scenario: Scenario,
    /// `None` if there is nothing to compare the scenario with.
    pub comparison: Option<ReportedComparison>,
    pub outcomes: Vec<String>,
    pub runs: Option<u64>,
    pub uses_draws: bool,
    /// Any that are known already, such as those about tables.
    pub warnings: Vec<String>,
}

/// What the runs of a scenario on its own show.
struct Levels {
    outcomes: Vec<(Outcome, Summary)>,
    sampler: Sampler,
    courses: Vec<Vec<Summary>>,
    runs: u64,
}

enum Findings {
    Compared(Box<ComparisonReport>, Arc<Plan>),
    Alone(Levels),
}

/// All that goes on the page.
pub struct Report {
    request: ReportRequest,
    /// Run 0 at its start, and halfway through.
    start: Simulation,
    halfway: Simulation,
    threshold: Option<Threshold>,
    findings: Findings,
    observed: Vec<ObservedSeries>,
    pub warnings: Vec<String>,
    /// Why some runs or draws are left out, if any are.
    pub stopped: Option<Problem>,
}

/// An error unless `path` is named as a page is.
pub fn check_report_name(path: &Path) -> Result<(), Problem> {
    let ending = path.extension().unwrap_or_default();
    if ending.eq_ignore_ascii_case("html") || ending.eq_ignore_ascii_case("htm") {
        return Ok(());
    }
    let cause = format!(
        "a report is a web page, but `{}` is not named as one",
        path.display()
    );
    Err(Problem::new(cause, "end the name with .html"))
}

impl ReportRequest {
    fn is_over_draws(&self) -> bool {
        let b = self.comparison.as_ref();
        self.uses_draws
            && (self.scenario.is_uncertain() || b.is_some_and(|it| it.side.scenario.is_uncertain()))
    }

    /// About how many runs it will take.
    pub fn usual_runs(&self) -> u64 {
        let each = self.runs.unwrap_or(if self.is_over_draws() {
            1024
        } else {
            PLAIN_RUNS
        });
        each * if self.comparison.is_some() { 2 } else { 1 }
    }

    /// The command that makes the same page from the scenarios that it prints.
    fn command(&self) -> String {
        let mut words: Vec<String> = ["pairlab", "report", "scenario.ron"]
            .map(String::from)
            .into();
        if let Some(b) = &self.comparison {
            words.extend(b.file.as_ref().map(|_| "b.ron".into()));
            words.extend(b.flags.iter().cloned());
        }
        for outcome in &self.outcomes {
            words.extend(["--observe".into(), outcome.clone()]);
        }
        words.extend(self.runs.map(|runs| format!("--runs={runs}")));
        words.extend((!self.uses_draws).then(|| "--certain".into()));
        words.extend(["--out".into(), "report.html".into()]);
        words
            .iter()
            .map(|word| shell_word(word))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Makes the runs. If it is cancelled the verdict is provisional, or `None` if there is none yet.
    pub fn run(self, control: JobControl<'_>) -> Result<Option<Report>, Error> {
        let plan = Plan::new(&self.scenario);
        let start = Simulation::among_settings(&plan, 0);
        if let Some(problem) = start.stopped() {
            return Err(problem.clone().into());
        }
        let threshold = Threshold::applies_to(&start.chain().model)
            .ok()
            .and_then(|()| {
                Threshold::of(&self.scenario, start.chain(), start.state(), control)?.ok()
            });
        let mut warnings = [
            self.warnings.clone(),
            advice::warnings(&start, threshold.as_ref()),
        ]
        .concat();
        let mut halfway = start.clone();
        halfway.run_to(
            f64::midpoint(start.time(), self.scenario.setup.end),
            control.cancelled,
        );
        let source = RunSource::new(&plan, self.uses_draws);
        let mut caveats = Caveats::default();
        let mut observed = Some(Vec::new());
        if !self.scenario.data.is_empty() {
            observed =
                ObservedSeries::of_runs(&self.scenario, &source, &mut caveats, control.quiet())?;
            warnings.extend(
                caveats
                    .warnings()
                    .iter()
                    .map(|it| format!("for the data's bands, {it}")),
            );
            caveats = Caveats::default();
        }
        let findings = match &self.comparison {
            Some(b) => self.compare(&plan, b, &mut warnings, control)?,
            None => self
                .levels(&plan, &source, &mut caveats, control)?
                .map(Findings::Alone),
        };
        let (Some(findings), Some(observed)) = (findings, observed) else {
            return Ok(None);
        };
        if let Findings::Compared(compared, _) = &findings {
            caveats.clone_from(&compared.caveats);
        }
        warnings.extend(caveats.warnings());
        warnings.extend(caveats.stopped().map(|problem| problem.cause.clone()));
        if self.scenario.is_uncertain() && !self.uses_draws {
            warnings.push("the scenario's uncertainty is left out of these results".into());
        }
        let mut seen = std::collections::BTreeSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        Ok(Some(Report {
            request: self,
            stopped: caveats.stopped().cloned(),
            start,
            halfway,
            threshold,
            findings,
            observed,
            warnings,
        }))
    }

    fn compare(
        &self,
        plan: &Arc<Plan>,
        b: &ReportedComparison,
        warnings: &mut Vec<String>,
        control: JobControl<'_>,
    ) -> Result<Option<Findings>, Error> {
        let options = ComparisonOptions {
            runs: self.runs.or((!self.is_over_draws()).then_some(PLAIN_RUNS)),
            with_table: true,
            with_bands: true,
            ..ComparisonOptions::default()
        };
        let other = Plan::new(&b.side.plain()?);
        let names: Vec<&str> = self.outcomes.iter().map(String::as_str).collect();
        let mut runner = ComparisonRunner::new(
            [plan.clone(), other.clone()],
            &names,
            options,
            b.naming.clone(),
        )?;
        if self.uses_draws {
            runner = runner.over_draws([ComparedSide::of(&self.scenario), b.side.clone()]);
        }
        warnings.extend(runner.warnings());
        let findings = runner.run(control, |_| true);
        Ok(findings.map(|findings| Findings::Compared(Box::new(findings), other)))
    }

    fn levels(
        &self,
        plan: &Arc<Plan>,
        source: &RunSource,
        caveats: &mut Caveats,
        control: JobControl<'_>,
    ) -> Result<Option<Levels>, Error> {
        let (scenario, setup) = (&self.scenario, &self.scenario.setup);
        let outcomes = self
            .outcomes
            .iter()
            .map(|name| Outcome::parse(name, scenario));
        let outcomes = outcomes.collect::<Result<Vec<_>, _>>()?;
        let mut drawn: Vec<&str> = outcomes.iter().map(Outcome::observable).collect();
        drawn.dedup();
        let sampler = Sampler::evenly(scenario, &drawn, setup.start_time, setup.end);
        let plain = OutcomeReader::new(plan.clone(), outcomes.clone(), Some(sampler.clone()));
        let is_one_run = setup.method == Method::MeanField && !source.is_drawn();
        let runs = if is_one_run { 1 } else { self.usual_runs() };
        let mut summaries = Summaries::new(&sampler)?;
        let mut values = vec![Vec::new(); outcomes.len()];
        for batch in in_full_batches(0..runs, sampler.values_per_run()) {
            let Some(readouts) = control.each(batch, |run| source.read(&plain, run, control))
            else {
                return Ok(None);
            };
            let mut courses = Vec::new();
            for readout in readouts {
                let Some(readout) = caveats.note_draw(readout) else {
                    continue;
                };
                for (all, measurement) in values.iter_mut().zip(readout.measurements) {
                    all.extend(measurement.map(|it| caveats.note(it)));
                }
                courses.push(readout.course);
            }
            summaries.add(&courses);
        }
        let summarised = |(outcome, values): (Outcome, Vec<f64>)| {
            let summary = outcome.summary(&values);
            (outcome, summary)
        };
        Ok(Some(Levels {
            outcomes: outcomes.into_iter().zip(values).map(summarised).collect(),
            courses: summaries.by_observable(),
            runs: summaries.runs,
            sampler,
        }))
    }
}
