//! Which parameters matter most to an outcome.

use super::descriptor::{Need, QuestionKey, StudyDescriptor, StudyInputs};
use super::settings::{Questions, words};
use crate::analysis::{Sensitivity, SensitivityReport};
use crate::scenario::{Error, PARAMETERS, Scenario, ValueRange};
use crate::text::{exact, round_to};

const SENSITIVITY_SAMPLES: u32 = 256;
/// Unless ranges are given, this many parameters are each varied by this share to either side.
const MOST_VARIED: usize = 10;
const USUAL_SPREAD: f64 = 0.25;

/// Ranks the ranges that `:sensitivity` gave, or else the scenario's uncertain ones, or else
/// the usual ones.
pub struct SensitivityStudy;

impl StudyDescriptor for SensitivityStudy {
    type Key = QuestionKey;
    type Output = Result<SensitivityReport, String>;

    fn need(inputs: &StudyInputs<'_>) -> Need<Self::Key, Self::Output> {
        let plan = inputs.playhead.plan.clone();
        let questions = inputs.settings.questions.clone();
        Need::job(inputs.question_key(), move |reporter| {
            let sensitivity = reporter.unless_failed(parse(&questions, &plan.scenario))?;
            let finished =
                sensitivity.run(reporter.control, |found| reporter.report(Ok(found.clone())));
            reporter.unless_failed(finished).map(drop)
        })
    }
}

/// Sets up the analysis. It uses the mean field, unless the model has none.
pub fn parse(questions: &Questions, scenario: &Scenario) -> Result<Sensitivity, Error> {
    let mut scenario = scenario.clone();
    scenario.set("method", "MeanField").ok();
    let usual = if scenario.is_uncertain() {
        Vec::new()
    } else {
        usual_ranges(&scenario)
    };
    let ranges = questions.sensitivity.as_deref().map_or_else(
        || usual.iter().map(String::as_str).collect(),
        |text| words(text, &scenario),
    );
    Sensitivity::new(
        &scenario,
        &ranges,
        &[questions.outcome()],
        SENSITIVITY_SAMPLES,
    )
}

/// The default ranges, as `PATH=LOW:HIGH`: first the constants, then each parameter that has one
/// positive value for everyone and no formula.
fn usual_ranges(scenario: &Scenario) -> Vec<String> {
    let setup = &scenario.setup;
    let mut candidates = Vec::new();
    let mut parameters: Vec<_> = PARAMETERS
        .iter()
        .filter(|it| {
            it.in_use(setup) && !it.is_start() && !it.is_share() && it.range != ValueRange::Partners
        })
        .collect();
    parameters.sort_by_key(|parameter| !parameter.is_constant());
    for parameter in parameters {
        let values = parameter.values(setup);
        let is_plain = |index: usize| {
            values[index] > 0.0
                && values[index].is_finite()
                && setup.formulas.get(parameter.key, index).is_none()
        };
        if parameter.is_constant() {
            candidates.extend(
                (0..values.len())
                    .filter(|&index| is_plain(index))
                    .map(|index| {
                        (
                            parameter.path_of(scenario.layout(), index),
                            values[index],
                            parameter.range,
                        )
                    }),
            );
        } else if is_plain(0)
            && values.iter().all(|&value| value == values[0])
            && (values[0] != 1.0
                || matches!(
                    parameter.range,
                    ValueRange::Rate | ValueRange::RateOrInfinite
                ))
        {
            candidates.push((
                parameter.name(scenario.layout()),
                values[0],
                parameter.range,
            ));
        }
    }
    let range = |(path, value, range): (String, f64, ValueRange)| {
        let [low, high] = [-USUAL_SPREAD, USUAL_SPREAD]
            .map(|side| exact(round_to(value * (1.0 + side), 4).min(range.bounds().1)));
        format!("{path}={low}:{high}")
    };
    candidates
        .into_iter()
        .take(MOST_VARIED)
        .map(range)
        .collect()
}
