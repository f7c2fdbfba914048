//! Changing the scenario: edits, branches and undo.

use std::path::Path;

use super::{formulas, playing};
use crate::model::GroupId;
use crate::playback::{Bookmark, Task};
use crate::scenario::{Error, Field, Node, Scenario, TimelineEntry, Value};
use crate::tables::TableFile;
use crate::text::{fit, rounded_time};
use crate::tui::panes;
use crate::tui::state::{App, Playhead};
use crate::tui::workspace::{EditOutcome, Workspace};

/// Does `change` to the workspace. If the scenario then differs, its run replaces the one on screen,
/// at the same time. Every change to the scenario that is open goes through here.
pub fn revise<T>(app: &mut App, change: impl FnOnce(&mut Workspace, Bookmark) -> T) -> T {
    let bookmark = app.playhead.bookmark();
    let was_playing = app.playhead.is_playing();
    let result = change(&mut app.workspace, bookmark);
    app.studies.settings.follow_branches(&app.workspace);
    if app.playhead.plan.scenario == *app.scenario() {
        return result;
    }
    app.studies.fit.cancel();
    app.studies.check.cancel();
    if app.playhead.plan.scenario.layout() == app.layout() {
        app.playhead.plan = app.playhead.plan.revised(app.scenario());
    } else {
        app.playhead = Playhead::new(app.scenario());
        app.studies.forget();
    }
    app.playhead.move_to(bookmark.time, was_playing);
    result
}

/// Replaces the scenario, as one step of undo.
pub fn change(app: &mut App, scenario: Scenario) {
    revise(app, |workspace, bookmark| {
        workspace.change(scenario, bookmark)
    });
}

/// Undoes one step, or with `forward` redoes one.
pub fn undo(app: &mut App, forward: bool) {
    let is_other = revise(app, |workspace, bookmark| {
        workspace.undo_or_redo(forward, bookmark)
    });
    if is_other == Some(true) {
        app.playhead.return_to(app.workspace.document.left_at);
    }
    app.screen.say(match (is_other, forward) {
        (None, true) => "Nothing to redo.",
        (None, false) => "Nothing to undo.",
        (_, true) => "Redone.",
        (_, false) => "Undone. U redoes it.",
    });
}

/// Makes an edit at the time on screen, and tells the user `what` it did. An edit in the past
/// starts a branch.
fn edit(app: &mut App, entry: TimelineEntry, what: &str) -> Result<(), Error> {
    let now = app.now();
    let furthest = app.playhead.furthest;
    let outcome = revise(app, |workspace, bookmark| {
        workspace.add_edit(entry, furthest, bookmark)
    })?;
    if !matches!(outcome, EditOutcome::Appended) {
        app.playhead.furthest = now;
    }
    let sequel = match outcome {
        EditOutcome::Appended => String::new(),
        EditOutcome::Branched(old) => {
            format!(" This starts a branch; b returns to the old future, `{old}`.")
        }
        EditOutcome::DroppedLaterEdits => {
            " This starts a branch WITHOUT your later edits; u brings them back.".into()
        }
    };
    app.screen.say(format!(
        "{} at {} {}.{sequel}",
        fit(what, 160),
        app.setup().unit,
        rounded_time(now, 5)
    ));
    Ok(())
}

pub fn swap_branch(app: &mut App) -> Result<(), Error> {
    let latest = app
        .workspace
        .other_branches()
        .next_back()
        .map(|branch| branch.name.clone());
    let Some(name) = latest else {
        app.screen
            .say("There is no other branch. Rewind with <, then edit, to make one.");
        return Ok(());
    };
    branch(app, &name)
}

/// Returns to the branch called `name`. If there is none, keeps the scenario on screen under that
/// name.
pub fn branch(app: &mut App, name: &str) -> Result<(), Error> {
    if app.workspace.branch(name).is_err() {
        app.workspace.keep_branch(name)?;
        app.screen.say(format!(
            "Kept as `{name}`. Edit on, and it stays on the charts; :branch {name} returns to \
             it."
        ));
        return Ok(());
    }
    revise(app, |workspace, bookmark| {
        workspace.switch_to(name, bookmark)
    })?;
    app.playhead.furthest = app.now();
    app.screen
        .say(format!("On the branch `{name}`; b swaps back."));
    Ok(())
}

pub fn set(app: &mut App, path: &str, value: Node) -> Result<(), Error> {
    set_many(app, path, vec![(path.into(), value)])
}

/// Sets parameters from the time on screen, or restarts the run if they belong to its start. `name`
/// is the path that covers all the `settings`.
pub fn set_many(app: &mut App, name: &str, settings: Vec<(String, Node)>) -> Result<(), Error> {
    let what = described(app, name, &settings) + about_range(app, &settings);
    for (_, node) in &settings {
        if let Value::Text(file) = &node.value {
            app.workspace
                .note_table(&TableFile::new(Path::new(""), file));
        }
    }
    if !app.scenario().is_start_path(name) {
        let set = settings
            .into_iter()
            .map(|(key, node)| Field { key, node })
            .collect();
        return edit(
            app,
            TimelineEntry {
                set,
                ..TimelineEntry::live(app.now())
            },
            &what,
        );
    }
    set_from_start(app, settings)?;
    if name.starts_with("time") {
        app.screen.say(format!("{what}."));
    } else {
        app.workspace.drop_unnamed_branches();
        playing::restart(app);
        app.screen.say(format!(
            "{what}. That belongs to the start, so the run begins again."
        ));
    }
    Ok(())
}

/// As [`set_many`], but if the scenario has data the settings apply from the start, since the data
/// measure the whole run.
pub fn adjust(app: &mut App, name: &str, settings: Vec<(String, Node)>) -> Result<(), Error> {
    if app.scenario().data.is_empty() || app.scenario().is_start_path(name) {
        return set_many(app, name, settings);
    }
    let what = described(app, name, &settings) + about_range(app, &settings);
    set_from_start(app, settings)?;
    app.screen.say(format!(
        "{what} from the start, to meet the data. :set edits from now on."
    ));
    Ok(())
}

pub fn set_from_start(app: &mut App, settings: Vec<(String, Node)>) -> Result<(), Error> {
    revise(app, |workspace, bookmark| {
        workspace.set_from_start(settings, bookmark)
    })
}

pub fn infect(app: &mut App, group: &str, people: Node) -> Result<(), Error> {
    let what = format!("Up to {people} of {group} infected");
    edit(
        app,
        TimelineEntry {
            infect: vec![Field {
                key: group.into(),
                node: people,
            }],
            ..TimelineEntry::live(app.now())
        },
        &what,
    )
}

/// Infects 1% of the selected group, and at least one person.
pub fn infect_selected_group(app: &mut App) -> Result<(), Error> {
    let group = panes::selection(app).group.unwrap_or(GroupId(0));
    let size = app.moment().state.group_sizes(app.layout())[group.index()];
    let name = app.layout().name(group).to_string();
    infect(app, &name, (size / 100.0).ceil().max(1.0).into())
}

pub fn campaign(app: &mut App, name: &str, share: Node) -> Result<(), Error> {
    let what = format!("A share of {share} put through `{name}`");
    edit(
        app,
        TimelineEntry {
            apply: vec![Field {
                key: name.into(),
                node: share,
            }],
            ..TimelineEntry::live(app.now())
        },
        &what,
    )
}

pub fn move_edits_to_start(app: &mut App) -> Result<(), Error> {
    let start = app.playhead.start();
    let at_start = |entry: &TimelineEntry| {
        Some(TimelineEntry {
            at: start,
            ..entry.clone()
        })
    };
    revise(app, |workspace, bookmark| {
        workspace.rework_edits(at_start, bookmark)
    })?;
    app.screen.say("Your edits now apply from the start.");
    Ok(())
}

pub fn clear_edits(app: &mut App) -> Result<(), Error> {
    revise(app, |workspace, bookmark| {
        workspace.rework_edits(|_| None, bookmark)
    })?;
    app.screen
        .say("Your edits are cleared; u brings them back.");
    Ok(())
}

/// The settings in words for a message: `path = value` if that is short, and any formula that goes.
fn described(app: &App, name: &str, settings: &[(String, Node)]) -> String {
    let loss = formulas::loss(app.setup(), settings);
    match settings {
        [(path, value)] if value.to_string().len() < 60 => format!("{path} = {value}{loss}"),
        _ => format!("{name} changed{loss}"),
    }
}

/// What to add to a message if the settings take the place of a range.
fn about_range(app: &App, settings: &[(String, Node)]) -> &'static str {
    let is_uncertain = |path: &str| !app.current.ranges.within(app.setup(), path).is_empty();
    if settings.iter().any(|(path, _)| is_uncertain(path)) {
        ", in place of its range,"
    } else {
        ""
    }
}
