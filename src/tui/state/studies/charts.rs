//! What the charts lay over the run: bands, the mean field and the other branches.

use std::sync::Arc;

use super::descriptor::{Need, StudyDescriptor, StudyInputs};
use super::settings::Forecast;
use crate::playback::studies::{ChartSource, EnsembleBands, ForecastStart, Trajectory};
use crate::playback::{NamedScenario, TrackedQuantity};

/// The key of a study that is drawn on the charts.
#[derive(Clone, PartialEq)]
pub struct ChartKey {
    revision: u64,
    end: f64,
    tracked: Arc<[TrackedQuantity]>,
    forecast: Option<Forecast>,
}

fn key_and_source(inputs: &StudyInputs<'_>) -> (ChartKey, ChartSource) {
    let source = inputs.playhead.chart_source();
    let key = ChartKey {
        revision: inputs.workspace.revision,
        end: source.end,
        tracked: source.tracked.clone(),
        forecast: None,
    };
    (key, source)
}

/// Runs an ensemble for the bands, from the start or as a forecast.
pub struct BandsStudy;

impl StudyDescriptor for BandsStudy {
    type Key = ChartKey;
    type Output = EnsembleBands;

    fn need(inputs: &StudyInputs<'_>) -> Need<Self::Key, Self::Output> {
        let StudyInputs {
            playhead, settings, ..
        } = inputs;
        let forecast = settings.forecast;
        if !settings.has_bands(playhead) {
            return Need::Nothing;
        }
        if forecast.is_some() && playhead.is_seeking() {
            return Need::NotYetKnown;
        }
        let on_screen = playhead.shown.resumable.clone();
        let start = forecast.map(|forecast| ForecastStart {
            time: forecast.time,
            resumable: on_screen.filter(|run| run.time() == forecast.time),
        });
        let (key, source) = key_and_source(inputs);
        Need::job(ChartKey { forecast, ..key }, move |reporter| {
            source.bands(start, reporter)
        })
    }
}

/// Solves the mean field, if the user has asked for it or there are data to set it against.
pub struct MeanFieldStudy;

impl StudyDescriptor for MeanFieldStudy {
    type Key = ChartKey;
    type Output = Trajectory;

    fn need(inputs: &StudyInputs<'_>) -> Need<Self::Key, Self::Output> {
        if !inputs.settings.show_mean_field && inputs.workspace.scenario().data.is_empty() {
            return Need::Nothing;
        }
        let (key, source) = key_and_source(inputs);
        Need::job(key, move |reporter| {
            reporter.report(source.mean_field_trajectory(reporter.control)?);
            Some(())
        })
    }
}

/// Runs each branch that is not on screen. It reports each branch's name and trajectory.
pub struct BranchesStudy;

impl StudyDescriptor for BranchesStudy {
    type Key = ChartKey;
    type Output = Vec<(String, Trajectory)>;

    fn need(inputs: &StudyInputs<'_>) -> Need<Self::Key, Self::Output> {
        let branches: Vec<NamedScenario> = inputs.workspace.other_branches().cloned().collect();
        if branches.is_empty() {
            return Need::Nothing;
        }
        let (key, source) = key_and_source(inputs);
        Need::job(key, move |reporter| {
            let mut trajectories = Vec::new();
            for branch in branches {
                let trajectory = source.of(&branch.scenario).trajectory(reporter.control)?;
                trajectories.push((branch.name, trajectory));
                reporter.report(trajectories.clone());
            }
            Some(())
        })
    }
}
