//! `pairlab screenshot`

use std::io;
use std::path::{Path, PathBuf};

use super::common::ScenarioChanges;
use super::outputs::Outputs;
use super::{Failure, tell};
use crate::export::{PictureFormat, write_picture};
use crate::tui;

pub fn run(
    scenario: PathBuf,
    changes: &ScenarioChanges,
    shot: &tui::ScreenshotOptions,
    out: Option<&Path>,
) -> Result<(), Failure> {
    Outputs::new(out, None)?.protect(&scenario)?;
    let picture = tui::screenshot(
        &tui::ScenarioSource::new(scenario, changes.settings()?),
        shot,
    )?;
    let Some(path) = out else {
        return Ok(picture.write_svg(io::stdout().lock())?);
    };
    let mut bytes = Vec::new();
    picture.write_svg(&mut bytes)?;
    let svg = String::from_utf8_lossy(&bytes);
    if PictureFormat::of(path)? == PictureFormat::Png && svg.contains("<animate ") {
        tell("note: a PNG does not move, so it shows the last frame");
    }
    write_picture(path, &svg).map_err(Failure::Stopped)
}
