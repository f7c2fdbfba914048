//! An outcome over a range of one or two parameters.

use super::content::{Body, Content, Selection, TextStyle};
use super::{PaneDescriptor, Presented};
use crate::export::sweep_figure;
use crate::playback::Task;
use crate::scenario::View;
use crate::text::{duration, rounded};
use crate::tui::state::{App, Cursor, Study};

pub const SWEEP: PaneDescriptor = PaneDescriptor {
    views: &[View::Sweep],
    studies: &[Study::Sweep],
    presented: Presented::Alone,
    content,
    selection,
};

const ADVICE: &str = "s changes the range, and Enter the outcome. The swept values apply from \
                      the start; later edits still apply.";

const HOW: [&str; 4] = [
    "Select a parameter or a cell in any view and press s, or type a range:",
    ":sweep disease.recovery=0:4:9",
    ":sweep disease.recovery=0:4:9 disease.transmission=1:200:8:log",
    "Then :outcome chooses among infected, infected@1.5, peak:infected, reach:infected=100, \
     extinction, r0 and the like.",
];

fn content(app: &App) -> Content {
    let swept = match &app.studies.sweep.latest {
        None if app.studies.sweep.is_busy() => return Content::notice("sweep", "Running…"),
        None => {
            return Body::Text(
                "sweep",
                HOW.map(|line| {
                    if line.starts_with(':') {
                        TextStyle::Strong.of(line)
                    } else {
                        TextStyle::Plain.of(line)
                    }
                })
                .into(),
            )
            .into();
        }
        Some(Err(error)) => return Content::notice("sweep", error),
        Some(Ok(swept)) => swept,
    };
    let done = swept.points.len() as u64;
    let all = swept.sweep.settings();
    let left = duration((swept.seconds * (1.0 - done as f64 / all as f64)).ceil());
    let progress = (done < all).then(|| {
        format!("{done} of {all} settings, about {left} to go; leaving this view stops it")
    });
    let figure = Body::Figure(sweep_figure(&swept.sweep, 0, &swept.points));
    Content::from(figure)
        .noting(progress)
        .warning(swept.warnings.clone())
        .stale(app.studies.sweep.stale)
}

fn selection(app: &App, content: &Content, cursor: Cursor) -> Selection {
    let (Some(cell), Some(Ok(swept))) = (content.chosen(cursor), &app.studies.sweep.latest) else {
        return Selection::asking(ADVICE, "outcome ");
    };
    let settings: Vec<_> = swept
        .sweep
        .variations
        .iter()
        .zip(cell.names)
        .map(|(variation, value)| format!("{} = {value}", variation.path))
        .collect();
    let sentence = format!(
        "With {}, the mean {} is {}.",
        settings.join(" and "),
        swept.sweep.describe(0),
        rounded(cell.value, 4)
    );
    Selection::asking(sentence, "outcome ")
}
