//! An outcome over a range of one or two parameters.

use super::{App, Body, Chosen, Content};
use crate::export::sweep_figure;
use crate::text::{duration, rounded};

pub const ADVICE: &str = "s changes the range, and Enter the outcome. The swept values apply from time 0; later edits still apply.";

const HOW: [&str; 4] = [
    "Select a parameter or a cell in any view and press s, or type a range:",
    ":sweep disease.recovery=0:4:9",
    ":sweep disease.recovery=0:4:9 disease.transmission=1:200:8:log",
    "Then :outcome chooses among infected, infected@1.5, peak:infected, reach:infected=100, extinction, r0 and the like.",
];

pub fn content(app: &App) -> Content {
    let swept = match &app.studies.sweep.latest {
        None if app.studies.sweep.is_busy() => return Content::notice("sweep", "Running…"),
        None => {
            return Body::Text(
                "sweep",
                HOW.map(|line| (line.into(), line.starts_with(':'))).into(),
            )
            .into();
        }
        Some(Err(error)) => return Content::notice("sweep", error),
        Some(Ok(swept)) => swept,
    };
    let done = swept.points.len() as u64;
    let all = swept.sweep.settings();
    let left = duration((swept.seconds * (1.0 - done as f64 / all as f64)).ceil());
    Content::from(Body::Figure(sweep_figure(&swept.sweep, 0, &swept.points)))
        .noting(
            (done < all).then(|| {
                format!("{done} of {all} settings, about {left} to go; leaving this view stops it")
            }),
            false,
        )
        .noting(
            (!swept.warnings.is_empty()).then(|| swept.warnings.join("; ")),
            true,
        )
        .noting(
            app.studies
                .sweep
                .stale
                .then(|| "stale: running again".into()),
            true,
        )
}

pub fn sentence(app: &App, cell: &Chosen<'_>) -> String {
    let Some(Ok(swept)) = &app.studies.sweep.latest else {
        return String::new();
    };
    let settings: Vec<_> = swept
        .sweep
        .variations
        .iter()
        .zip(cell.names)
        .map(|(variation, value)| format!("{} = {value}", variation.path))
        .collect();
    format!(
        "With {}, the mean {} is {}.",
        settings.join(" and "),
        swept.sweep.describe(0),
        rounded(cell.value, 4)
    )
}
