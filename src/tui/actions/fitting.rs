//! Data on the charts, and fits that run in the background and land as one edit.

use super::wording::in_workbench_words;
use super::{edit, navigation};
use crate::analysis::{FitRequest, Fitter};
use crate::playback::studies::{self, FitProgress};
use crate::scenario::{Error, Problem};
use crate::tables::{self, DataOptions, DataSet, OptionSyntax, TableFile};
use crate::text::{listed, rounded};
use crate::tui::state::{App, words};
use crate::tui::workspace::typed_path;
use std::path::Path;

impl App {
    /// Reads `FILE`, and then any options such as `origin=DATE` or `until=TIME`, and any `HEADING=OBSERVABLE`. With
    /// nothing, takes the data away.
    pub(super) fn load_data(&mut self, text: &str) -> Result<(), Error> {
        let mut scenario = self.scenario().clone();
        let (settings, file): (Vec<&str>, Vec<&str>) = words(text, &scenario)
            .into_iter()
            .partition(|word| word.contains('='));
        let mut options = DataOptions {
            syntax: OptionSyntax::Workbench,
            ..DataOptions::default()
        };
        for (name, value) in settings.iter().filter_map(|word| word.rsplit_once('=')) {
            if name == "until" {
                scenario.set("time.end", value)?;
            } else {
                options.set(name, value)?;
            }
        }
        let mut told = vec!["The data are taken away".to_string()];
        scenario.data = DataSet::default();
        if !text.is_empty() {
            let file = TableFile::new(
                Path::new(""),
                &typed_path(&file.join(" "))?.to_string_lossy(),
            );
            let (data, reading) = tables::series(&file, &options, &scenario.setup.data_context())?;
            self.workspace.note_table(&file);
            scenario.data = data;
            told = [&reading.shape[1..], &reading.warnings].concat();
        }
        edit::change(self, scenario);
        self.screen.charting.plot.clear();
        navigation::show_charts(self);
        self.screen.say(format!("{}.", told.join("; ")));
        Ok(())
    }

    /// Each word is a free path, as in `PATH` or `PATH=LOW:HIGH`, or else a target.
    pub(super) fn start_fit(&mut self, text: &str) -> Result<(), Error> {
        let scenario = self.scenario();
        let is_target = |word: &&str| {
            word.rsplit_once('=')
                .is_some_and(|(_, value)| !value.contains(':'))
        };
        let (targets, free): (Vec<&str>, Vec<&str>) =
            words(text, scenario).into_iter().partition(is_target);
        let data = if targets.is_empty() {
            scenario.data.clone()
        } else {
            DataSet::default()
        };
        let [targets, free] =
            [targets, free].map(|words| words.into_iter().map(String::from).collect());
        let fitter = Fitter::new(
            scenario,
            &FitRequest {
                free,
                data,
                targets,
                ..FitRequest::default()
            },
        )?;
        let charted = self.playhead.chart_source();
        self.studies.fits += 1;
        self.studies
            .fit
            .request(self.studies.fits, move |reporter| {
                studies::fit(fitter, &charted, reporter)
            });
        navigation::show_charts(self);
        Ok(())
    }

    /// Makes a finished fit one edit, unless it failed, ended at a bound or left a value undetermined.
    pub(super) fn land_fit(&mut self) -> Result<(), Error> {
        let is_fresh = !self.studies.fit.stale;
        let fitted = match self
            .studies
            .fit
            .latest
            .take_if(|latest| is_fresh && !matches!(latest, Ok(FitProgress::Closing(_))))
        {
            Some(Ok(FitProgress::Done(fitted))) => fitted,
            Some(Err(error)) => {
                return Err(Problem::new("the fit failed", in_workbench_words(&error)).into());
            }
            Some(Ok(FitProgress::Closing(_))) | None => return Ok(()),
        };
        if let Some(problem) = fitted.failure {
            return Err(Problem::new(
                problem
                    .cause
                    .replace(", and these are the best values so far", ""),
                problem.fix,
            )
            .into());
        }
        if !fitted.doubts.is_empty() {
            let found = fitted
                .estimates
                .iter()
                .map(|estimate| format!("{} = {}", estimate.path, rounded(estimate.value, 4)));
            let cause = format!(
                "the fit is not applied, as it ended at {}",
                listed(found, "and")
            );
            return Err(Problem::new(cause, fitted.doubts.join("; ")).into());
        }
        edit::set_from_start(self, fitted.settings())?;
        let estimates = fitted
            .estimates
            .iter()
            .map(crate::analysis::Estimate::in_words);
        let text = format!(
            "Fitted {}; u takes it back. {}",
            listed(estimates, "and"),
            fitted.warnings.join("; ")
        );
        if fitted.warnings.is_empty() {
            self.screen.say(text)
        } else {
            self.screen.warn(text)
        }
        Ok(())
    }
}
