//! What the commands that make runs share: loading, progress, Ctrl-C, the table and the plot.

use super::uncertainty::Pass;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::Value;

use super::common::{CommonArguments, setting};
use super::outputs::Outputs;
use super::{Failure, warn};
use crate::analysis::{JobControl, Sampler, advice};
use crate::engine::{Plan, Simulation};
use crate::export::{Chart, Figure, TableWriter, figures_svg, time_label, write_picture};
use crate::model::split_list;
use crate::model::{OBSERVABLES, Observable};
use crate::scenario::{Error, Problem, Scenario};
use crate::tables::Reading;

/// One command's scenario, threads, outputs and interrupt flag.
pub struct Job<'a> {
    common: &'a CommonArguments,
    pub plan: Arc<Plan>,
    pub outputs: Outputs<'a>,
    interrupted: Arc<AtomicBool>,
    /// What has been warned of while loading.
    warnings: Mutex<Vec<String>>,
}

pub fn use_threads(threads: Option<u16>) {
    // If the threads cannot be started, the caller's own does the work.
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads);
    if threads.is_some_and(|threads| pool(threads.into()).build_global().is_err()) {
        pool(1).use_current_thread().build_global().ok();
    }
}

impl<'a> Job<'a> {
    pub fn new(common: &'a CommonArguments) -> Result<Self, Failure> {
        Self::saving(common, None)
    }

    /// A job that will also save a scenario, if `save` names a file.
    pub fn saving(common: &'a CommonArguments, save: Option<&'a Path>) -> Result<Self, Failure> {
        let (scenario, readings) = common.changes.load_with_tables(&common.scenario)?;
        let outputs = Outputs::new(common.plot.as_deref(), save)?;
        outputs.protect_own_scenario(&common.scenario)?;
        let plan = Plan::new(&scenario.tracking(&common.observe));
        use_threads(common.threads);
        let interrupted = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        {
            // A second Ctrl-C ends the process at once, even if the output is blocked.
            signal_hook::flag::register_conditional_default(
                signal_hook::consts::SIGINT,
                interrupted.clone(),
            )?;
            signal_hook::flag::register(signal_hook::consts::SIGINT, interrupted.clone())?;
        }
        let job = Self {
            common,
            plan,
            outputs,
            interrupted,
            warnings: Mutex::default(),
        };
        job.warn(advice::about_cost(&Simulation::new(&job.plan, 0)));
        job.warn(advice::about_outputs(job.scenario()));
        job.warn_of_overrides(job.scenario(), &common.changes.set);
        job.take_tables(&readings)?;
        Ok(job)
    }

    fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            warn(&warning);
            if let Ok(mut all) = self.warnings.lock() {
                all.push(warning);
            }
        }
    }

    /// The warnings that loading has given so far.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings
            .lock()
            .map(|all| all.clone())
            .unwrap_or_default()
    }

    /// Warns of any of these `PATH=VALUE` that the timeline, or a later one of them, undoes.
    pub fn warn_of_overrides(&self, scenario: &Scenario, settings: &[String]) {
        let parsed: Vec<_> = settings
            .iter()
            .filter_map(|text| setting(text).ok())
            .collect();
        let paths: Vec<&str> = parsed.iter().map(|(path, _)| path.as_str()).collect();
        self.warn(
            paths
                .iter()
                .filter_map(|path| advice::about_override(scenario, path)),
        );
        self.warn(advice::about_overwriting(scenario, &paths));
    }

    /// Keeps the outputs off the files of these tables, and warns of any doubts about them.
    pub fn take_tables(&self, readings: &[Reading]) -> Result<(), Problem> {
        for reading in readings {
            self.outputs.protect(&reading.path)?;
            self.warn(reading.warnings.clone());
        }
        Ok(())
    }

    pub fn scenario(&self) -> &Scenario {
        &self.plan.scenario
    }

    /// Warns of ranges that the timeline overrides, if this pass draws from them.
    pub fn warn_of_lost_ranges(&self, pass: Pass) {
        if pass.uses_draws {
            advice::about_uncertain_overrides(self.scenario())
                .iter()
                .for_each(warn);
        }
    }

    pub fn has_plot(&self) -> bool {
        self.common.plot.is_some()
    }

    /// Whether a person is reading the output, and has asked for no particular form.
    pub fn is_for_terminal(&self) -> bool {
        self.common.format.is_none() && io::stdout().is_terminal()
    }

    /// The names given to `--observe`, each once, or else `default`.
    pub fn observed(&self, default: &[&'a str]) -> Vec<&'a str> {
        let mut names = Vec::new();
        for name in self
            .common
            .observe
            .iter()
            .flat_map(|list| split_list(list, &self.scenario().layout().all_names()))
        {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        if names.is_empty() {
            default.into()
        } else {
            names
        }
    }

    pub fn sampler(&self) -> Result<Sampler, Error> {
        let default: Vec<_> = OBSERVABLES
            .iter()
            .filter(|known| known.by_default)
            .map(|known| known.name)
            .collect();
        let sampler = Sampler::new(self.scenario(), &self.observed(&default))?;
        sampler
            .observables
            .iter()
            .filter_map(|observable| observable.doubt.as_ref())
            .for_each(warn);
        Ok(sampler)
    }

    /// Whether a plot should show `observable`: all that were asked for, or else the main four.
    pub fn plots(&self, observable: &Observable) -> bool {
        let main =
            ["infected", "infections", "pairs", "singles"].contains(&observable.name.as_str());
        self.common.plot.is_some() && (main || !self.common.observe.is_empty())
    }

    /// An empty chart of `observable` over time.
    pub fn chart(&self, observable: &Observable) -> Chart {
        Chart {
            title: observable.name.clone(),
            x_label: time_label(&self.scenario().setup),
            y_label: observable.meaning.into(),
            logarithmic_y: self.common.log,
            marks: self.scenario().edit_marks(),
            ..Chart::default()
        }
    }

    pub fn table(
        &self,
        more_facts: &[(&str, Value)],
        columns: &[&str],
    ) -> io::Result<TableWriter<Box<dyn Write>>> {
        self.table_into(Box::new(BufWriter::new(io::stdout())), more_facts, columns)
    }

    /// As [`Self::table`], but a pass that does not print gets a table that goes nowhere.
    pub fn table_of(
        &self,
        pass: Pass,
        more_facts: &[(&str, Value)],
        columns: &[&str],
    ) -> io::Result<TableWriter<Box<dyn Write>>> {
        if !pass.prints {
            return self.table_into(Box::new(io::sink()), &[], columns);
        }
        let mut facts = more_facts.to_vec();
        facts.extend(pass.uses_draws.then(|| ("uncertain", true.into())));
        self.table(&facts, columns)
    }

    fn table_into(
        &self,
        out: Box<dyn Write>,
        more_facts: &[(&str, Value)],
        columns: &[&str],
    ) -> io::Result<TableWriter<Box<dyn Write>>> {
        let setup = &self.scenario().setup;
        let facts = [
            ("version", env!("CARGO_PKG_VERSION").into()),
            ("scenario", self.common.scenario.to_string_lossy().into()),
            ("set", self.common.changes.set.join(" ").into()),
            ("seed", setup.seed.into()),
            ("method", setup.method.label().into()),
        ];
        TableWriter::new(
            out,
            self.common.format.unwrap_or_default(),
            &[&facts, more_facts].concat(),
            columns,
        )
    }

    /// Does `work`, which makes `runs` runs, with a progress bar if standard error is a terminal.
    pub fn working<T>(&self, runs: u64, work: impl FnOnce(JobControl<'_>, &ProgressBar) -> T) -> T {
        let style = ProgressStyle::with_template(
            "{msg}{wide_bar} {human_pos}/{human_len} runs, {eta} left",
        );
        let bar = if runs > 1 {
            ProgressBar::new(runs)
        } else {
            ProgressBar::hidden()
        };
        let bar = bar
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(ProgressFinish::AndClear);
        work(
            JobControl {
                cancelled: &|| self.interrupted.load(Ordering::Relaxed),
                tick: &|| bar.inc(1),
            },
            &bar,
        )
    }

    /// Draws the plot, if one was asked for, and reports how the work ended.
    pub fn finish(
        &self,
        caption: &str,
        figures: impl FnOnce() -> Vec<Figure>,
        stopped: Option<Problem>,
    ) -> Result<(), Failure> {
        if let Some(path) = &self.common.plot {
            let scenario = self.scenario();
            let source = self.common.scenario.to_string_lossy();
            let title = if scenario.title.is_empty() {
                &source
            } else {
                scenario.title()
            };
            let set = self
                .common
                .changes
                .set
                .iter()
                .map(|setting| format!(", {setting}"))
                .collect::<Vec<_>>()
                .concat();
            let caption = format!(
                "{caption} Method {}, seed {}{set}.",
                scenario.setup.method.label(),
                scenario.setup.seed
            );
            write_picture(path, &figures_svg(title, &caption, &figures()))
                .map_err(Failure::Stopped)?;
        }
        self.end(stopped)
    }

    /// As [`Self::finish`], but a pass that does not plot leaves the plot alone.
    pub fn finish_pass(
        &self,
        pass: Pass,
        caption: &str,
        figures: impl FnOnce() -> Vec<Figure>,
        stopped: Option<Problem>,
    ) -> Result<(), Failure> {
        if pass.plots {
            self.finish(caption, figures, stopped)
        } else {
            self.end(stopped)
        }
    }

    /// Reports how the work ended.
    pub fn end(&self, stopped: Option<Problem>) -> Result<(), Failure> {
        if self.interrupted.load(Ordering::Relaxed) {
            stopped.iter().for_each(|problem| warn(&problem.cause));
            return Err(Failure::Interrupted);
        }
        stopped.map_or(Ok(()), |problem| Err(Failure::Stopped(problem)))
    }
}
