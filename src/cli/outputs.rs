//! The files that a command will write, checked before any work is spent on them.
//!
//! No output may replace one of the command's inputs, or another of its outputs. The one exception
//! is a scenario that is saved over itself.

use std::path::Path;

use crate::export::PictureFormat;
use crate::scenario::{Problem, store};

#[derive(Clone, Copy)]
pub struct Outputs<'a> {
    /// The file named by `--plot`.
    plot: Option<&'a Path>,
    /// The file named by `--save`.
    scenario: Option<&'a Path>,
}

impl<'a> Outputs<'a> {
    pub fn new(plot: Option<&'a Path>, scenario: Option<&'a Path>) -> Result<Self, Problem> {
        let outputs = Self { plot, scenario };
        plot.map(PictureFormat::of).transpose()?;
        for path in outputs.files() {
            check_folder(path)?;
            if store::is_standard_output(path) {
                return Err(written_twice(path, "standard output goes there too"));
            }
        }
        match (plot, scenario) {
            (Some(plot), Some(scenario)) if store::is_same_file(plot, scenario) => {
                Err(written_twice(plot, "--plot and --save both name it"))
            }
            _ => Ok(outputs),
        }
    }

    fn files(self) -> impl Iterator<Item = &'a Path> {
        self.plot.into_iter().chain(self.scenario)
    }

    /// Refuses any output that would replace or add to `input`.
    pub fn protect(self, input: &Path) -> Result<(), Problem> {
        if store::is_standard_output(input) {
            let cause = format!(
                "standard output goes to `{}`, which is an input",
                input.display()
            );
            return Err(Problem::new(cause, "redirect it to another file"));
        }
        self.files()
            .try_for_each(|output| store::protect(input, output))
    }

    /// As [`Self::protect`], for the command's own scenario, which `--save` may replace.
    pub fn protect_own_scenario(self, source: &Path) -> Result<(), Problem> {
        Self {
            scenario: None,
            ..self
        }
        .protect(source)
    }
}

fn written_twice(path: &Path, why: &str) -> Problem {
    Problem::new(
        format!("`{}` would be written twice, as {why}", path.display()),
        "give each output a file of its own",
    )
}

fn check_folder(path: &Path) -> Result<(), Problem> {
    let is_missing = |folder: &Path| !folder.as_os_str().is_empty() && !folder.is_dir();
    if path.parent().is_some_and(is_missing) {
        return Err(Problem::new(
            format!("cannot write `{}`: there is no such folder", path.display()),
            "create it first",
        ));
    }
    Ok(())
}
