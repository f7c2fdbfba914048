//! How outcomes vary from run to run.

use super::descriptor::{Need, QuestionKey, StudyDescriptor, StudyInputs};
use super::settings::Questions;
use crate::analysis::PassageLevel;
use crate::model::{GroupId, Observable};
use crate::playback::studies::{self, DistributionQuestions, Distributions};
use crate::scenario::{Error, Scenario};

/// Runs the ensemble behind the views `distributions` and `spread`.
pub struct DistributionsStudy;

impl StudyDescriptor for DistributionsStudy {
    type Key = QuestionKey;
    type Output = Distributions;

    fn need(inputs: &StudyInputs<'_>) -> Need<Self::Key, Self::Output> {
        let plan = inputs.playhead.plan.clone();
        let questions = inputs.settings.questions.clone();
        Need::job(inputs.question_key(), move |reporter| {
            let questions = parse(&questions, &plan.scenario).ok()?;
            studies::distributions(&plan, &questions, reporter)
        })
    }
}

/// Parses the questions. By default they are about the first group's partners, the time to reach ten
/// times the infected at the start, and the state at the end.
pub fn parse(questions: &Questions, scenario: &Scenario) -> Result<DistributionQuestions, Error> {
    let layout = scenario.layout();
    let setup = &scenario.setup;
    let partners = format!(
        "partners.{}",
        questions
            .partners
            .as_deref()
            .unwrap_or(layout.name(GroupId(0)))
    );
    let tenfold = format!(
        "infected={}",
        (10.0 * setup.start.infected.iter().sum::<f64>()).max(10.0)
    );
    Ok(DistributionQuestions {
        partners: Observable::parse(&partners, layout)?,
        reach: PassageLevel::parse(questions.reach.as_ref().unwrap_or(&tenfold), layout)?,
        at: questions.at.unwrap_or(setup.end).min(setup.end),
    })
}
