//! Reading the open file again when it changes, and saying what `pairlab check` would of it.

use super::wording::in_workbench_words;
use super::{edit, refresh};
use crate::analysis::{Threshold, advice};
use crate::engine::Simulation;
use crate::text::listed;
use crate::tui::state::App;
use crate::tui::workspace::{Reload, Workspace};

/// Reloads the scenario if one of its files has changed. Returns whether one had.
pub fn reload_if_changed(app: &mut App) -> bool {
    if !app.workspace.files_changed() {
        return false;
    }
    match edit::revise(app, Workspace::reload) {
        Ok(None) => {}
        Ok(Some(reload)) => {
            report(app, &reload);
            start_check(app);
        }
        Err(error) => app.screen.warn(format!("Not reloaded: {}", error.brief())),
    }
    refresh::refresh(app);
    true
}

fn report(app: &mut App, reload: &Reload) {
    let mut cautions = Vec::new();
    if reload.lost_start {
        cautions.push("The file's values replace your edits to the start.".into());
    }
    if reload.lost_edits > 0 {
        cautions.push(format!(
            "{} of your edits no longer fit.",
            reload.lost_edits
        ));
    }
    if !reload.outdated_branches.is_empty() {
        let names = reload
            .outdated_branches
            .iter()
            .map(|name| format!("`{name}`"));
        cautions.push(format!("The change does not fit {}.", listed(names, "or")));
    }
    cautions.extend(
        reload
            .warnings
            .iter()
            .map(|warning| format!("Warning: {warning}.")),
    );
    let has_branches = app.workspace.branches().count() > reload.outdated_branches.len();
    let branches = if has_branches {
        ", and its branches"
    } else {
        ""
    };
    let text = format!(
        "Reloaded {}{branches}. u returns to how it was.",
        app.workspace.document.name
    );
    if cautions.is_empty() {
        app.screen.say(text);
    } else {
        app.screen.warn(format!("{text} {}", cautions.join(" ")));
    }
}

/// Looks for the scenario's warnings in the background, since a large model's threshold takes time.
fn start_check(app: &mut App) {
    let plan = app.playhead.plan.clone();
    app.studies
        .check
        .request(app.workspace.revision, move |reporter| {
            let start = Simulation::new(&plan, 0);
            let threshold = Threshold::applies_to(&start.chain().model)
                .ok()
                .filter(|()| start.stopped().is_none())
                .and_then(|()| {
                    Threshold::of(
                        &plan.scenario,
                        start.chain(),
                        start.state(),
                        reporter.control,
                    )?
                    .ok()
                });
            reporter.report(advice::warnings(&start, threshold.as_ref()));
            Some(())
        });
}

/// Adds the warnings of a finished check to the message on screen.
pub fn land_check(app: &mut App) {
    let Some(warnings) = app
        .studies
        .check
        .latest
        .take()
        .filter(|warnings| !warnings.is_empty())
    else {
        return;
    };
    let before = app.screen.message.take().map(|message| message.text + " ");
    let warnings = in_workbench_words(&warnings.join("; "));
    app.screen.warn(format!(
        "{}Warning: {warnings}.",
        before.unwrap_or_default()
    ));
}
