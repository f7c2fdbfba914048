//! An outcome over a range of one or two parameters.

use super::descriptor::{Need, QuestionKey, StudyDescriptor, StudyInputs};
use super::settings::{Questions, words};
use crate::analysis::{Sweep, SweptPath};
use crate::playback::studies::{self, SweepResult};
use crate::scenario::{Error, Scenario};

/// Runs the sweep that `:sweep` asked for, if any.
pub struct SweepStudy;

impl StudyDescriptor for SweepStudy {
    type Key = QuestionKey;
    type Output = Result<SweepResult, String>;

    fn need(inputs: &StudyInputs<'_>) -> Need<Self::Key, Self::Output> {
        if inputs.settings.questions.sweep.is_none() {
            return Need::Nothing;
        }
        let plan = inputs.playhead.plan.clone();
        let questions = inputs.settings.questions.clone();
        Need::job(inputs.question_key(), move |reporter| {
            let sweep = reporter.unless_failed(parse(&questions, &plan.scenario))?;
            studies::sweep(sweep, reporter)
        })
    }
}

pub fn parse(questions: &Questions, scenario: &Scenario) -> Result<Sweep, Error> {
    let ranges = words(questions.sweep.as_deref().unwrap_or(""), scenario);
    let variations = ranges
        .iter()
        .map(|range| SweptPath::parse(range, scenario))
        .collect::<Result<_, _>>()?;
    let sweep = Sweep::new(
        scenario,
        variations,
        vec![questions.outcome().into()],
        studies::SWEEP_RUNS,
    )?;
    sweep.check_drawable()?;
    Ok(sweep.over_draws(scenario))
}
