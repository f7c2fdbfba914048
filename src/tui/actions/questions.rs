//! What the user can ask of a scenario: overlays, comparisons, sweeps and sensitivity.
//!
//! A question is tried before it is kept, so a mistake is told at once and changes nothing.

use crate::analysis::{Outcome, Sensitivity, Sweep, Target, Variation};
use crate::model::{GroupId, Observable};
use crate::playback::NamedScenario;
use crate::playback::studies::{self, DistributionQuestions};
use crate::scenario::{Error, Method, PARAMETERS, Pane, Problem, Range, Scenario, View, select};
use crate::text::{exact, round_to, split_around};
use crate::tui::state::{App, Baseline, Forecast, MOST_PLOTTED, Questions};

const SENSITIVITY_SAMPLES: u32 = 256;
/// Unless ranges are given, this many parameters are each varied by this share to either side.
const MOST_VARIED: usize = 10;
const USUAL_SPREAD: f64 = 0.25;

pub(super) fn words<'a>(text: &'a str, scenario: &Scenario) -> Vec<&'a str> {
    split_around(text, ' ', &scenario.layout().all_names())
        .into_iter()
        .filter(|word| !word.is_empty())
        .collect()
}

/// Unless asked otherwise: the first group's partners, ten times the first infected, and the end.
pub fn of_distributions(
    asked: &Questions,
    scenario: &Scenario,
) -> Result<DistributionQuestions, Error> {
    let layout = scenario.layout();
    let setup = &scenario.setup;
    let partners = format!(
        "partners.{}",
        asked.partners.as_deref().unwrap_or(layout.name(GroupId(0)))
    );
    let tenfold = format!(
        "infected={}",
        (10.0 * setup.start.infected.iter().sum::<f64>()).max(10.0)
    );
    Ok(DistributionQuestions {
        partners: Observable::parse(&partners, layout)?,
        reach: Target::parse(asked.reach.as_ref().unwrap_or(&tenfold), layout)?,
        at: asked.at.unwrap_or(setup.end).min(setup.end),
    })
}

pub fn sweep(asked: &Questions, scenario: &Scenario) -> Result<Sweep, Error> {
    let ranges = words(asked.sweep.as_deref().unwrap_or(""), scenario);
    let variations = ranges
        .iter()
        .map(|range| Variation::parse(range, scenario))
        .collect::<Result<_, _>>()?;
    let sweep = Sweep::new(
        scenario,
        variations,
        vec![asked.outcome().into()],
        studies::SWEEP_RUNS,
    )?;
    sweep.check_drawable()?;
    Ok(sweep)
}

/// Of the mean field, where there is one.
pub fn sensitivity(asked: &Questions, scenario: &Scenario) -> Result<Sensitivity, Error> {
    let mut scenario = scenario.clone();
    scenario.set("method", "MeanField").ok();
    let usual = usual_ranges(&scenario);
    let ranges = asked.sensitivity.as_deref().map_or_else(
        || usual.iter().map(String::as_str).collect(),
        |text| words(text, &scenario),
    );
    Sensitivity::new(&scenario, &ranges, &[asked.outcome()], SENSITIVITY_SAMPLES)
}

/// The constants, and then each rate or share that is one plain number above 0 for everyone.
fn usual_ranges(scenario: &Scenario) -> Vec<String> {
    let setup = &scenario.setup;
    let mut candidates = Vec::new();
    let mut parameters: Vec<_> = PARAMETERS
        .iter()
        .filter(|it| {
            it.in_use(setup) && !it.is_start() && !it.is_share() && it.range != Range::Partners
        })
        .collect();
    parameters.sort_by_key(|parameter| !parameter.is_constant());
    for parameter in parameters {
        let values = (parameter.get)(setup);
        let is_plain = |index: usize| {
            values[index] > 0.0
                && values[index].is_finite()
                && setup.formulas.get(parameter, index).is_none()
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
            && (values[0] != 1.0 || matches!(parameter.range, Range::Rate | Range::RateOrInfinite))
        {
            candidates.push((parameter.name(), values[0], parameter.range));
        }
    }
    let range = |(path, value, range): (String, f64, Range)| {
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

impl App {
    pub(super) fn show_charts(&mut self) {
        if !self.screen.shows(Pane::Infected) {
            self.choose_view(View::Charts);
            self.screen.zoomed =
                self.screen.area_of(self.screen.focus).is_none() && self.plotted().len() > 1;
        }
    }

    pub(super) fn toggle_bands(&mut self) {
        self.studies.show_bands ^= true;
        self.screen.say(if self.studies.show_bands {
            "Bands are on."
        } else {
            "Bands are off."
        });
    }

    pub(super) fn toggle_forecast(&mut self) {
        self.studies.forecast = self.studies.forecast.xor(Some(Forecast {
            revision: self.workspace.revision,
            time: self.now(),
        }));
        self.studies.show_bands = true;
        self.show_charts();
        self.screen.say(match self.studies.forecast {
            _ if self.setup().method == Method::MeanField => {
                "The mean field has one future and no bands; m switches the method."
            }
            Some(_) => {
                "The bands are a forecast from this moment, and move with each pause or edit."
            }
            None => "The bands are runs from the start.",
        });
    }

    pub(super) fn toggle_mean_field(&mut self) {
        if self.setup().model.concurrency.is_on {
            return self
                .screen
                .say("The mean field does not apply to concurrent partnerships.");
        }
        self.studies.show_mean_field ^= true;
        self.show_charts();
    }

    pub(super) fn toggle_log(&mut self) {
        self.screen.charting.log ^= true;
        if !self.screen.shows(Pane::Versus) {
            self.show_charts();
        }
    }

    pub(super) fn plot(&mut self, names: &str) -> Result<(), Error> {
        let count = Observable::list(names, self.layout())?.len();
        if count > MOST_PLOTTED {
            return Err(Problem::new(
                format!("{count} lines are past the limit of {MOST_PLOTTED}"),
                "name fewer",
            )
            .into());
        }
        self.screen.charting.plot = names.into();
        self.show_charts();
        Ok(())
    }

    pub(super) fn pin(&mut self) {
        let document = &self.workspace.document;
        self.studies.baseline = Baseline::Pinned(NamedScenario {
            name: format!("{} as pinned", document.name),
            scenario: document.scenario.clone(),
        });
        self.studies.baseline_changes += 1;
        self.screen
            .say("Pinned as A. Edit it or open another scenario as B, then press 7.");
    }

    pub(super) fn compare_with(&mut self, baseline: Baseline) {
        self.studies.baseline = baseline;
        self.studies.baseline_changes += 1;
        self.choose_view(View::Compare);
    }

    /// What is on screen against one branch, or the second of two against the first.
    pub(super) fn compare_branches(&mut self, text: &str) -> Result<(), Error> {
        let names: Vec<&str> = self
            .workspace
            .branches()
            .map(|branch| branch.named.name.as_str())
            .collect();
        let branch = |name: &str| self.workspace.branch(name.trim_end_matches(',')).cloned();
        let baseline = match split_around(text, ' ', &names)[..] {
            [only] => Baseline::Pinned(branch(only)?),
            [first, second] => Baseline::Branches([branch(first)?, branch(second)?]),
            _ => {
                return Err(
                    Problem::new("a comparison has two sides", "name one branch or two").into(),
                );
            }
        };
        self.compare_with(baseline);
        Ok(())
    }

    /// Takes a change to the questions if it makes sense, and turns to one of `views`.
    pub(super) fn ask(
        &mut self,
        views: &[View],
        change: impl FnOnce(&mut Questions),
    ) -> Result<(), Error> {
        let mut asked = self.studies.asked.clone();
        change(&mut asked);
        let scenario = self.scenario();
        if let Some(time) = asked
            .at
            .filter(|&time| time > scenario.setup.end && asked.at != self.studies.asked.at)
        {
            return Err(Problem::new(
                format!("{} is past the end", exact(time)),
                format!("give a time up to {}", exact(scenario.setup.end)),
            )
            .into());
        }
        match views[0] {
            View::Distributions => of_distributions(&asked, scenario).map(drop),
            View::Sweep => sweep(&asked, scenario).map(drop),
            View::Sensitivity => sensitivity(&asked, scenario).map(drop),
            _ => Outcome::parse(asked.outcome(), scenario).map(drop),
        }?;
        self.studies.asked = asked;
        if !views.contains(&self.screen.view) && self.screen.view != View::Presenter {
            self.choose_view(views[0]);
        }
        Ok(())
    }

    /// A command that sweeps the selected parameter round its present value.
    pub(super) fn suggested_sweep(&self) -> String {
        let range = self.selected_path().ok().and_then(|path| {
            let extent = select(self.setup(), &path).ok()?.swap_remove(0);
            let value =
                (extent.parameter.get)(self.setup())[*extent.indices(self.layout()).first()?];
            let (least, most) = extent.parameter.range.bounds();
            let top = if value > 0.0 && value.is_finite() {
                round_to(2.0 * value, 2)
            } else {
                1.0
            };
            Some(format!(
                "{path}={}:{}:11",
                exact(least.max(0.0)),
                exact(top.min(most))
            ))
        });
        format!(
            "sweep {}",
            range
                .or_else(|| self.studies.asked.sweep.clone())
                .unwrap_or_default()
        )
    }
}
