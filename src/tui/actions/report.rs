//! `:report`, which makes its page in the background.

use std::path::Path;

use crate::analysis::{ComparedSide, SideNames};
use crate::export::{ReportRequest, ReportedComparison};
use crate::scenario::{Error, Problem};
use crate::tui::state::{App, Baseline, compared_sides};

/// The report on the comparison that view 7 would show, as `pairlab report` would make it.
fn request(app: &App) -> Result<ReportRequest, Error> {
    let settings = &app.studies.settings;
    let ([reference, subject], naming) = compared_sides(settings.baseline.clone(), app.scenario())?;
    let compared = |side: ComparedSide, naming, file| ReportedComparison {
        side,
        naming,
        file,
        flags: Vec::new(),
    };
    let (scenario, comparison) = match settings.baseline {
        Baseline::Random => {
            let naming = SideNames {
                subject_is_a: true,
                ..naming
            };
            let has_preference = reference.plain().is_ok();
            (
                subject.scenario,
                has_preference.then(|| compared(reference, naming, None)),
            )
        }
        Baseline::Pinned(_) | Baseline::Branches(_) => {
            let file = Some(subject.scenario.clone());
            (reference.scenario, Some(compared(subject, naming, file)))
        }
    };
    let name = Path::new(&app.workspace.document.name)
        .file_name()
        .unwrap_or_default();
    Ok(ReportRequest {
        name: name.to_string_lossy().into(),
        scenario,
        comparison,
        outcomes: vec![settings.questions.outcome().into()],
        runs: None,
        uses_draws: true,
        warnings: Vec::new(),
    })
}

pub fn start(app: &mut App, path: &Path) -> Result<(), Error> {
    app.studies.start_report(request(app)?, path);
    app.screen.say(format!(
        "Making the runs for {}… Esc cancels.",
        path.display()
    ));
    Ok(())
}

/// Tells of a report that has been written, or has failed.
pub fn land(app: &mut App) -> Result<(), Error> {
    let name = app.studies.report_path.display();
    match app.studies.report.latest.take() {
        None => {}
        Some(Ok(0)) => app.screen.say(format!("Wrote {name}.")),
        Some(Ok(_)) => app.screen.warn(format!(
            "Wrote {name}. It has warnings, so read them before you send it."
        )),
        Some(Err(error)) => {
            return Err(Problem::new(format!("{name} was not written"), error).into());
        }
    }
    Ok(())
}
