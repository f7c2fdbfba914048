//! What the user can ask of a scenario: overlays, comparisons, sweeps and sensitivity.
//!
//! A question is tried before it is kept, so a mistake is told at once and changes nothing.

use crate::model::Observable;
use crate::playback::NamedScenario;
use crate::scenario::{Error, Method, Pane, Problem, View, select};
use crate::text::{exact, round_to, split_around};
use crate::tui::state::{App, Baseline, MOST_PLOTTED, Questions, Topic};

impl App {
    pub(super) fn toggle_bands(&mut self) {
        self.studies.settings.show_bands ^= true;
        self.screen.say(if self.studies.settings.show_bands {
            "Bands are on."
        } else {
            "Bands are off."
        });
    }

    pub(super) fn toggle_forecast(&mut self) {
        self.studies
            .settings
            .toggle_forecast(self.workspace.revision, self.playhead.now());
        self.show_charts();
        self.screen.say(match self.studies.settings.forecast {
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
        self.studies.settings.show_mean_field ^= true;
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
        self.studies
            .settings
            .set_baseline(Baseline::Pinned(NamedScenario {
                name: format!("{} as pinned", document.name),
                scenario: document.scenario.clone(),
            }));
        self.screen
            .say("Pinned as A. Edit it or open another scenario as B, then press 7.");
    }

    pub(super) fn compare_with(&mut self, baseline: Baseline) {
        self.studies.settings.set_baseline(baseline);
        self.screen.choose_view(View::Compare);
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
        topic: Topic,
        views: &[View],
        change: impl FnOnce(&mut Questions),
    ) -> Result<(), Error> {
        self.studies.ask(topic, self.workspace.scenario(), change)?;
        if !views.contains(&self.screen.view) && self.screen.view != View::Presenter {
            self.screen.choose_view(views[0]);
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
                .or_else(|| self.studies.settings.questions.sweep.clone())
                .unwrap_or_default()
        )
    }
}
