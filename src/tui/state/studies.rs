//! What the user has asked to know, and the background work that answers it.
//!
//! Each study's key holds everything that its result depends on.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::analysis::{EarlyGrowth, Influences, Threshold};
use crate::playback::studies::{
    ComparisonResult, Distributions, EnsembleBands, FitProgress, SweepResult, Trajectory,
};
use crate::playback::{BackgroundTask, NamedScenario, Task, TrackedQuantity};

/// The work that a pane may need.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Study {
    /// Bands, the mean field and the branches' courses.
    Charts,
    Distributions,
    Comparison,
    Sweep,
    Sensitivity,
    /// The run's people, which the simulation thread follows.
    People,
}

/// What a comparison is of.
#[derive(Clone, Default)]
pub enum Baseline {
    /// Whatever is on screen, against itself under random mixing.
    #[default]
    Random,
    /// Whatever is on screen, against this.
    Pinned(NamedScenario),
    /// The second against the first.
    Branches([NamedScenario; 2]),
}

/// The questions as typed, so that they can be put to any scenario.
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

/// The moment that a forecast starts from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forecast {
    pub revision: u64,
    pub time: f64,
}

#[derive(Clone, PartialEq)]
pub struct ChartKey {
    pub revision: u64,
    pub end: f64,
    pub tracked: Arc<[TrackedQuantity]>,
    pub forecast: Option<Forecast>,
}

#[derive(Clone, PartialEq)]
pub struct QuestionKey {
    pub revision: u64,
    pub asked: Questions,
    pub baseline_changes: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub struct CurrentSetupKey {
    pub revision: u64,
    pub edits_made: usize,
}

/// The figures of the top line.
#[derive(Clone)]
pub struct Headline {
    pub threshold: Threshold,
    /// Where there is no equilibrium for the threshold to describe.
    pub early_growth: Option<EarlyGrowth>,
}

type Answer<T> = BackgroundTask<QuestionKey, Result<T, String>>;

pub struct Studies {
    pub wakes: Receiver<()>,
    wake: Sender<()>,
    pub show_bands: bool,
    pub show_mean_field: bool,
    pub forecast: Option<Forecast>,
    pub baseline: Baseline,
    pub baseline_changes: u64,
    pub asked: Questions,
    pub headline: BackgroundTask<CurrentSetupKey, Headline>,
    pub bands: BackgroundTask<ChartKey, EnsembleBands>,
    pub mean_field: BackgroundTask<ChartKey, Trajectory>,
    /// Each branch's name and course.
    pub branches: BackgroundTask<ChartKey, Vec<(String, Trajectory)>>,
    pub distributions: BackgroundTask<QuestionKey, Distributions>,
    pub versus: Answer<ComparisonResult>,
    pub sweep: Answer<SweepResult>,
    pub sensitivity: Answer<Influences>,
    /// Its key counts the fits that have been asked for.
    pub fit: BackgroundTask<u64, Result<FitProgress, String>>,
    pub fits: u64,
}

impl Studies {
    pub fn new() -> Self {
        let (wake, wakes) = bounded(1);
        Self::listening(wake, wakes)
    }

    fn listening(wake: Sender<()>, wakes: Receiver<()>) -> Self {
        Self {
            show_bands: true,
            show_mean_field: false,
            forecast: None,
            baseline: Baseline::Random,
            baseline_changes: 0,
            asked: Questions::default(),
            headline: BackgroundTask::new(&wake),
            bands: BackgroundTask::new(&wake),
            mean_field: BackgroundTask::new(&wake),
            branches: BackgroundTask::new(&wake),
            distributions: BackgroundTask::new(&wake),
            versus: BackgroundTask::new(&wake),
            sweep: BackgroundTask::new(&wake),
            sensitivity: BackgroundTask::new(&wake),
            fit: BackgroundTask::new(&wake),
            fits: 0,
            wake,
            wakes,
        }
    }

    /// Each task, with the study that panes ask for it by. One with none is not up to the panes.
    pub fn tasks(&mut self) -> [(Option<Study>, &mut dyn Task); 9] {
        [
            (None, &mut self.headline),
            (None, &mut self.fit),
            (Some(Study::Charts), &mut self.bands),
            (Some(Study::Charts), &mut self.mean_field),
            (Some(Study::Charts), &mut self.branches),
            (Some(Study::Distributions), &mut self.distributions),
            (Some(Study::Comparison), &mut self.versus),
            (Some(Study::Sweep), &mut self.sweep),
            (Some(Study::Sensitivity), &mut self.sensitivity),
        ]
    }

    pub fn question_key(&self, revision: u64) -> QuestionKey {
        QuestionKey {
            revision,
            asked: self.asked.clone(),
            baseline_changes: self.baseline_changes,
        }
    }

    /// Drops the results and questions of another scenario, but keeps any pinned one and the overlays.
    pub fn forget(&mut self) {
        let old = std::mem::replace(self, Self::listening(self.wake.clone(), self.wakes.clone()));
        self.show_bands = old.show_bands;
        self.show_mean_field = old.show_mean_field;
        if matches!(old.baseline, Baseline::Pinned(_)) {
            self.baseline = old.baseline;
        }
    }

    /// Whether the next verdict is one of the first, which answer a key and so skip the link's allowance.
    pub fn awaits_verdict(&self) -> bool {
        const FIRST_RUNS: f64 = 20.0;
        let is_early =
            |versus: &ComparisonResult| versus.findings.comparisons[0].runs() < FIRST_RUNS;
        self.versus.is_busy()
            && self
                .versus
                .fresh()
                .is_none_or(|versus| versus.as_ref().is_ok_and(is_early))
    }

    pub fn is_busy(&mut self) -> bool {
        self.tasks().iter().any(|(_, task)| task.is_busy())
    }
}
