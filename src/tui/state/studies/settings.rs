//! What the user has asked of the studies: the overlays, the baseline and the typed questions.

use crate::playback::NamedScenario;
use crate::scenario::{Method, Scenario};
use crate::text::split_around;
use crate::tui::state::playhead::Playhead;
use crate::tui::workspace::Workspace;

/// What a comparison sets against what.
#[derive(Clone)]
pub enum Baseline {
    /// The scenario on screen, against itself under random mixing.
    Random,
    /// The scenario on screen, against this one.
    Pinned(NamedScenario),
    /// The second branch against the first.
    Branches([NamedScenario; 2]),
}

/// The argument last given to each command of the same name. They are kept as typed, so that they can
/// be parsed again when the scenario changes. `None` leaves the study its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Questions {
    pub reach: Option<String>,
    pub at: Option<f64>,
    pub partners: Option<String>,
    pub outcome: Option<String>,
    pub sweep: Option<String>,
    pub sensitivity: Option<String>,
}

impl Questions {
    pub fn outcome(&self) -> &str {
        self.outcome.as_deref().unwrap_or("infected")
    }
}

/// The moment that a forecast starts from: a time, in one revision of the workspace.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forecast {
    pub revision: u64,
    pub time: f64,
}

/// The user's choices that the studies depend on.
pub struct StudySettings {
    pub show_bands: bool,
    pub show_mean_field: bool,
    /// With `None`, the bands are of runs from the start.
    pub forecast: Option<Forecast>,
    pub baseline: Baseline,
    /// Counts changes of `baseline`. Keys hold this, which is cheaper to compare than scenarios.
    pub baseline_changes: u64,
    pub questions: Questions,
}

impl Default for StudySettings {
    fn default() -> Self {
        Self {
            show_bands: true,
            show_mean_field: false,
            forecast: None,
            baseline: Baseline::Random,
            baseline_changes: 0,
            questions: Questions::default(),
        }
    }
}

impl StudySettings {
    pub fn set_baseline(&mut self, baseline: Baseline) {
        self.baseline = baseline;
        self.baseline_changes += 1;
    }

    /// Brings up to date any side of the baseline that is a branch, which a reload may have changed.
    pub fn follow_branches(&mut self, workspace: &Workspace) {
        let sides = match &mut self.baseline {
            Baseline::Random => &mut [],
            Baseline::Pinned(side) => std::slice::from_mut(side),
            Baseline::Branches(sides) => sides,
        };
        for side in sides {
            if let Some(branch) = workspace.branch_now(side) {
                side.clone_from(branch);
            }
        }
    }

    /// Switches the bands between runs from the start and a forecast from `time`, and shows them.
    pub fn toggle_forecast(&mut self, revision: u64, time: f64) {
        self.forecast = self.forecast.xor(Some(Forecast { revision, time }));
        self.show_bands = true;
    }

    /// Whether there are bands to draw. The mean field has them only over draws, since its
    /// runs are otherwise all the same.
    pub fn has_bands(&self, playhead: &Playhead) -> bool {
        let scenario = &playhead.plan.scenario;
        let is_drawn = scenario.is_uncertain() && self.forecast.is_none();
        self.show_bands && (scenario.setup.method != Method::MeanField || is_drawn)
    }

    /// Moves any forecast to the moment on screen, after a pause or an edit. While the run plays, the
    /// forecast stays where it is, so that the run can be seen against it.
    pub fn move_forecast(&mut self, revision: u64, playhead: &Playhead) {
        if self.has_bands(playhead)
            && !playhead.is_seeking()
            && let Some(forecast) = &mut self.forecast
            && (forecast.revision != revision || !playhead.is_playing())
        {
            *forecast = Forecast {
                revision,
                time: playhead.shown.moment.time,
            };
        }
    }
}

/// Splits a command's argument at spaces, except those inside one of the scenario's names.
pub fn words<'a>(text: &'a str, scenario: &Scenario) -> Vec<&'a str> {
    split_around(text, ' ', &scenario.layout().all_names())
        .into_iter()
        .filter(|word| !word.is_empty())
        .collect()
}
