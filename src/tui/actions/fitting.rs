//! Data on the charts, and fits that run in the background and land as one edit.

use super::wording::in_workbench_words;
use super::{edit, navigation};
use crate::analysis::{FitRequest, Fitter};
use crate::playback::studies::{self, FitProgress};
use crate::scenario::{Error, Problem, View};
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

    /// Each word is a free path, as in `PATH` or `PATH=LOW:HIGH`, or else a target. With no
    /// free path, the fit is the posterior of the scenario's ranges.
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
        let is_posterior = fitter.is_posterior();
        let charted = self.playhead.chart_source();
        self.studies.fits += 1;
        self.studies
            .fit
            .request(self.studies.fits, move |reporter| {
                studies::fit(fitter, &charted, reporter)
            });
        if is_posterior {
            self.screen.choose_view(View::Uncertainty);
        } else {
            navigation::show_charts(self);
        }
        Ok(())
    }

    /// Reads `PATH LOW:HIGH`, or `PATH` and a range as a file spells it.
    pub(super) fn set_uncertain(&mut self, text: &str) -> Result<(), Error> {
        let path = words(text, self.scenario())[0];
        let range = text[path.len()..].trim();
        let range = match range.split_once(':') {
            Some((low, high)) if !range.contains('(') => {
                format!("Uniform(low: {low}, high: {high})")
            }
            Some(_) => range.into(),
            None => {
                let fix = format!(
                    "write :uncertain {path} 0.5:2, or :uncertain {path} LogNormal(low: 0.5, high: 2)"
                );
                return Err(Problem::new(format!("`{path}` needs a range"), fix).into());
            }
        };
        let mut scenario = self.scenario().clone();
        scenario.set_uncertain(path, &range)?;
        let sequel = match self.scenario().uncertainty.draws.is_empty() {
            true => "The bands and the verdict now carry that",
            false => "The last fit's draws are dropped, so :fit again",
        };
        edit::change(self, scenario);
        self.screen
            .say(format!("{path} is now {range}. {sequel}; u takes it back."));
        Ok(())
    }

    /// Makes a finished fit one edit, unless it failed, ended at a bound or left a value undetermined.
    pub(super) fn land_fit(&mut self) -> Result<(), Error> {
        let is_fresh = !self.studies.fit.stale;
        let fitted = match self
            .studies
            .fit
            .latest
            .take_if(|latest| is_fresh && matches!(latest, Ok(FitProgress::Done(_)) | Err(_)))
        {
            Some(Ok(FitProgress::Done(fitted))) => fitted,
            Some(Err(error)) => {
                return Err(Problem::new("the fit failed", in_workbench_words(&error)).into());
            }
            Some(Ok(FitProgress::Closing(_) | FitProgress::Narrowing(_))) | None => return Ok(()),
        };
        if let Some(problem) = fitted.failure {
            return Err(Problem::new(
                problem
                    .cause
                    .replace(", and these are the best values so far", ""),
                in_workbench_words(&problem.fix),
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
        edit::change(self, fitted.applied_to(self.scenario())?);
        let estimates = fitted
            .estimates
            .iter()
            .map(crate::analysis::Estimate::in_words);
        let how = fitted.posterior.as_ref().map(|it| {
            format!(
                ", by {} ({:.0} effective draws)",
                it.likelihood, it.effective_draws
            )
        });
        let text = format!(
            "Fitted {}{}; u takes it back. {}",
            listed(estimates, "and"),
            how.unwrap_or_default(),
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
