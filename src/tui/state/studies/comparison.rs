//! The comparison of two setups.

use std::sync::Arc;

use super::descriptor::{Need, QuestionKey, StudyDescriptor, StudyInputs};
use super::settings::Baseline;
use crate::analysis::SideNames;
use crate::engine::Plan;
use crate::playback::NamedScenario;
use crate::playback::studies::{self, ComparisonResult};
use crate::scenario::{Error, Scenario};

/// Compares the two sides that the [`Baseline`] names.
pub struct ComparisonStudy;

impl StudyDescriptor for ComparisonStudy {
    type Key = QuestionKey;
    type Output = Result<ComparisonResult, String>;

    fn need(inputs: &StudyInputs<'_>) -> Need<Self::Key, Self::Output> {
        let plan = inputs.playhead.plan.clone();
        let questions = inputs.settings.questions.clone();
        let baseline = inputs.settings.baseline.clone();
        Need::job(inputs.question_key(), move |reporter| {
            let (sides, naming) = reporter.unless_failed(sides(baseline, plan))?;
            studies::comparison(&sides, questions.outcome(), naming, reporter)
        })
    }
}

/// The plans of the reference and of the subject, and their names. Both sides get the end time and
/// the sample times of the scenario on screen.
fn sides(baseline: Baseline, on_screen: Arc<Plan>) -> Result<([Arc<Plan>; 2], SideNames), Error> {
    let setup = on_screen.scenario.setup.clone();
    let planned = |named: &NamedScenario| {
        let mut scenario = Scenario::clone(&named.scenario);
        scenario
            .set_all([
                ("time.start", setup.start_time.into()),
                ("time.end", setup.end.into()),
                ("time.sample_every", setup.sample_every.into()),
            ])
            .map(|()| Plan::new(&scenario))
    };
    let naming = |subject: String, reference: String| SideNames {
        subject,
        reference,
        subject_is_a: false,
    };
    Ok(match baseline {
        Baseline::Random => {
            let naming = SideNames::of_preference(&on_screen.scenario, false);
            (
                [Plan::new(&on_screen.under_random_mixing()?), on_screen],
                naming,
            )
        }
        Baseline::Pinned(pinned) => (
            [planned(&pinned)?, on_screen],
            naming("this setup".into(), pinned.name),
        ),
        Baseline::Branches([first, second]) => (
            [planned(&first)?, planned(&second)?],
            naming(format!("the branch {}", second.name), first.name),
        ),
    })
}
