//! Which parameters matter most to an outcome.

use super::content::{Body, Content, Selection};
use super::{PaneDescriptor, Presented};
use crate::export::{Figure, tornado};
use crate::playback::Task;
use crate::scenario::View;
use crate::tui::state::{App, Study};

const ADVICE: &str = "A bar to the right means that more of the parameter gives more of the \
                      outcome. Enter changes the outcome; :sensitivity PATH=LOW:HIGH … sets the \
                      ranges.";

pub const TORNADO: PaneDescriptor = PaneDescriptor {
    views: &[View::Sensitivity],
    studies: &[Study::Sensitivity],
    presented: Presented::Alone,
    content,
    selection: |_, _, _| Selection::asking(ADVICE, "outcome "),
};

fn content(app: &App) -> Content {
    let study = &app.studies.sensitivity;
    let found = match &study.latest {
        None => return Content::notice("sensitivity", "Running…"),
        Some(Err(error)) => return Content::notice("sensitivity", error),
        Some(Ok(found)) => found,
    };
    let method = if app.setup().model.concurrency.is_on {
        "one run each"
    } else {
        "by the mean field"
    };
    let ranges = app
        .studies
        .settings
        .questions
        .sensitivity
        .as_deref()
        .unwrap_or(match app.scenario().is_uncertain() {
            true => "the ranges of what is uncertain",
            false => "each parameter within a quarter of its value",
        });
    let sequel = if study.is_busy() {
        " More are coming."
    } else {
        ""
    };
    let basis = format!("{} points, {method}, with {ranges}.{sequel}", found.samples);
    Content::from(Body::Figure(Figure::Tornado(tornado(found, 0))))
        .noting([basis])
        .warning(found.warnings.clone())
        .stale(study.stale)
}
