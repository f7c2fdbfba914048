//! Opening, saving and exporting.

use crate::input::decode;
use crate::tui::editor::FileLine;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::{playing, report};
use crate::analysis::advice::NEGLIGIBLE;
use crate::export::{check_report_name, figures_csv, figures_svg, write_picture};
use crate::model::{PairingLaw, Preference};
use crate::scenario::{Error, Problem, Scenario, View, line_of, store};
use crate::tables::TableFile;
use crate::text::rounded_time;
use crate::tui::panes;
use crate::tui::state::{
    App, FileContents, Playhead, Prompt, PromptPurpose, Screen, TerminalRequest,
};

/// Starts playing a scenario that has just been opened. It shows any `warnings`, or else `greeting`
/// unless a caption or a hint takes its place.
pub fn start_opened(app: &mut App, warnings: &[String], greeting: &str) {
    if TableFile::is_name(&app.workspace.document.name) {
        app.screen.choose_view(View::Couples);
    }
    playing::restart(app);
    let moment = app.moment();
    let model = &moment.chain().model;
    let is_idle = model.kind(app.mixing_kind()).preference.form == Preference::Additive
        && moment
            .chain()
            .mixing(&moment.state, app.mixing_kind())
            .moved
            < NEGLIGIBLE;
    if !warnings.is_empty() {
        app.screen.warn(warnings.join("; "));
    } else if app.caption().is_none()
        && is_idle
        && model.kind(app.mixing_kind()).pairing.law == PairingLaw::Affinity
    {
        app.screen.say(
            "Popularity scores drive this epidemic, not preference; :open age-groups \
             shows one that matters. New here? t is a five-minute tour.",
        );
    } else if app.caption().is_none() {
        app.screen.say(greeting);
    }
}

pub fn open_another(app: &mut App, path: PathBuf) -> Result<(), Error> {
    let had_work = app.workspace.document.edited || app.playhead.cue > 1;
    let warnings = app.workspace.open_another(path, app.playhead.bookmark())?;
    app.playhead = Playhead::new(app.scenario());
    let view = app.screen.view;
    app.screen = Screen {
        mouse: app.screen.mouse,
        ..Screen::new(app.scenario().charting.clone())
    };
    app.screen.choose_view(view);
    app.studies.forget();
    let greeting = if had_work {
        "Opened. u returns to where you were.".into()
    } else {
        app.scenario().notes.clone()
    };
    start_opened(app, &warnings, &greeting);
    if had_work {
        app.screen.say(greeting);
    }
    Ok(())
}

/// Pauses, and asks for the open file to be edited at the selected parameter.
pub fn open_in_editor(app: &mut App) -> Result<(), Error> {
    let Some(path) = app.workspace.own_file() else {
        app.screen.ask("save-scenario ");
        app.screen.say(
            "This scenario has no file of its own. Name one, such as mine.ron, and then press E.",
        );
        return Ok(());
    };
    let text = decode::read_text(path)?;
    let parameter = panes::selection(app).path.unwrap_or_default();
    app.request = Some(TerminalRequest::Edit(FileLine {
        path: std::path::absolute(path).unwrap_or_else(|_| path.into()),
        line: line_of(&text, &parameter, app.layout()),
    }));
    app.playhead.move_to(app.now(), false);
    Ok(())
}

/// Writes `path`, asking first if it is there already.
pub fn offer_to_write(app: &mut App, path: PathBuf, what: FileContents) -> Result<(), Error> {
    if what == FileContents::Report {
        check_report_name(&path)?;
    }
    app.workspace.protect_inputs(
        &path,
        matches!(what, FileContents::Recording | FileContents::Scenario),
    )?;
    if !path.is_file() {
        return write(app, &path, what);
    }
    let backup = match what {
        FileContents::Export | FileContents::Report => None,
        FileContents::Recording | FileContents::Scenario => {
            let scenario = scenario_to_save(app, what).ok();
            scenario.and_then(|scenario| app.workspace.prepare_save(&path, &scenario).backup)
        }
    };
    let kept = backup.map(|backup| format!(" Its comments will be kept in {}.", backup.display()));
    app.screen.warn(format!(
        "{} exists.{}",
        path.display(),
        kept.unwrap_or_default()
    ));
    app.screen.prompt = Some(Prompt::new(PromptPurpose::Overwrite(path, what), ""));
    Ok(())
}

/// The run so far as a recording, or else the scenario with its own end time.
fn scenario_to_save(app: &App, what: FileContents) -> Result<Scenario, Error> {
    let mut scenario = match what {
        FileContents::Recording if app.playhead.is_seeking() => {
            return Err(Problem::new(
                "the run is still on its way to this time",
                "wait, or use :save-scenario",
            )
            .into());
        }
        FileContents::Recording if app.now() > app.playhead.start() => app.moment().recording(),
        FileContents::Recording
        | FileContents::Scenario
        | FileContents::Export
        | FileContents::Report => Scenario {
            recorded: None,
            ..app.scenario().clone()
        },
    };
    scenario.charting = app.screen.charting.clone();
    // In a prepared scenario or lecture the edits are part of the script, and no branch drops them.
    if what == FileContents::Scenario || app.playhead.cues().next().is_some() {
        for entry in &mut scenario.timeline {
            Arc::make_mut(entry).live = false;
        }
    }
    Ok(scenario)
}

pub fn write(app: &mut App, path: &Path, what: FileContents) -> Result<(), Error> {
    playing::catch_up(app, Duration::from_secs(1));
    if what == FileContents::Export {
        return export(app, path);
    } else if what == FileContents::Report {
        return report::start(app, path);
    }
    let scenario = scenario_to_save(app, what)?;
    let backup = app
        .workspace
        .save(path, &scenario, what == FileContents::Recording)?;
    let until = scenario.recorded.map(|recorded| {
        format!(
            ", up to {} {}",
            scenario.setup.unit,
            rounded_time(recorded.at, 5)
        )
    });
    let kept = backup.map(|backup| format!(" The old file is now {}.", backup.display()));
    app.screen.say(format!(
        "Saved {}{}.{}",
        path.display(),
        until.unwrap_or_default(),
        kept.unwrap_or_default()
    ));
    Ok(())
}

fn export(app: &mut App, path: &Path) -> Result<(), Error> {
    let figures = panes::figures(app);
    if figures.is_empty() {
        return Err(Problem::new(
            "this view has no figure yet",
            "wait for it, or choose another view",
        )
        .into());
    }
    match path
        .extension()
        .map(|end| end.to_string_lossy().to_lowercase())
        .as_deref()
    {
        Some("csv") => {
            let csv = figures_csv(&figures)
                .map_err(|error| Problem::new(error.to_string(), "try again"))?;
            store::write(path, csv)?;
        }
        Some("svg" | "png") => {
            let setup = app.setup();
            let title = Some(&app.scenario().title)
                .filter(|title| !title.is_empty())
                .unwrap_or(&app.workspace.document.name);
            let moment = format!(
                "Method {}, seed {}, at {} {}.",
                setup.method.label(),
                setup.seed,
                setup.unit,
                rounded_time(app.now(), 5)
            );
            let svg = figures_svg(
                title,
                &format!("{} {moment}", panes::verdict(app).unwrap_or_default()),
                &figures,
            );
            write_picture(path, &svg)?;
        }
        _ => {
            let fix = "end the name with .svg or .png for figures, or .csv for data";
            return Err(Problem::new(format!("cannot export to `{}`", path.display()), fix).into());
        }
    }
    let partial = if app.studies.is_busy() {
        " Runs were still coming in."
    } else {
        ""
    };
    app.screen
        .say(format!("Exported {}.{partial}", path.display()));
    Ok(())
}
