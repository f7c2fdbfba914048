//! The comparison of two setups.

use super::descriptor::{Need, QuestionKey, StudyDescriptor, StudyInputs};
use super::settings::Baseline;
use crate::analysis::{ComparedSide, SideNames};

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
            let (sides, naming) = reporter.unless_failed(sides(baseline, &plan.scenario))?;
            studies::comparison(sides, questions.outcome(), naming, reporter)
        })
    }
}

/// The reference and the subject, and their names. Both sides get the end time and the sample times of
/// the scenario on screen.
pub fn sides(
    baseline: Baseline,
    on_screen: &Scenario,
) -> Result<([ComparedSide; 2], SideNames), Error> {
    let setup = &on_screen.setup;
    let timed = |named: &NamedScenario| {
        let mut scenario = Scenario::clone(&named.scenario);
        scenario
            .set_all([
                ("time.end", setup.end.into()),
                ("time.sample_every", setup.sample_every.into()),
            ])
            .map(|()| scenario)
    };
    let paired = |reference: Scenario, mut subject: Scenario| {
        subject.adopt_uncertainty_of(&reference);
        [&reference, &subject].map(ComparedSide::of)
    };
    let naming = |subject: String, reference: String| SideNames {
        subject,
        reference,
        subject_is_a: false,
    };
    Ok(match baseline {
        Baseline::Random => (
            [
                ComparedSide::under_random_mixing(on_screen),
                ComparedSide::of(on_screen),
            ],
            SideNames::of_preference(on_screen, false),
        ),
        Baseline::Pinned(pinned) => (
            paired(timed(&pinned)?, on_screen.clone()),
            naming("this setup".into(), pinned.name),
        ),
        Baseline::Branches([first, second]) => (
            paired(timed(&first)?, timed(&second)?),
            naming(format!("the branch {}", second.name), first.name),
        ),
    })
}
