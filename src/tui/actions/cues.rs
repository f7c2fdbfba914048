//! Writing a lecture: adding cues, and rewording, reordering and removing them.
//!
//! None of this changes the run. An edit that shares its timeline entry with a cue stays where it is.

use super::{edit, playing};
use crate::scenario::{Error, Highlight, Pane, Problem, TimelineEntry, View};
use crate::tui::panes;
use crate::tui::state::App;

/// Adds a cue with the present view, speed, selection and chart.
pub fn add(app: &mut App, caption: &str, pause: bool) -> Result<(), Error> {
    let at = app.now();
    let charting = &app.screen.charting;
    let is_for_audience = app.screen.view != View::Cues;
    let cue = TimelineEntry {
        say: Some(caption.into()),
        pause,
        view: is_for_audience.then_some(app.screen.view),
        speed: Some(app.playhead.speed),
        highlight: is_for_audience.then(|| Highlight {
            pane: app.screen.focus,
            cell: panes::selection(app).cell,
        }),
        plot: Some(charting.plot.clone()),
        log: Some(charting.log),
        ..TimelineEntry::live(at)
    };
    edit::revise(app, |workspace, bookmark| workspace.add_cue(cue, bookmark))?;
    app.playhead.seek(at);
    app.screen.caption_hidden = false;
    app.screen
        .say("Cue added. C lists the cues, and :save-scenario FILE keeps them.");
    Ok(())
}

/// Turns to the list, with the cue on screen selected.
pub fn list(app: &mut App) {
    select(app, app.playhead.cue.saturating_sub(1));
    app.screen.choose_view(View::Cues);
}

fn select(app: &mut App, index: usize) {
    app.screen.cursors[Pane::Cues as usize] = Some([index, 0]);
}

/// Leaves the list for the cue with this index, and pauses there.
pub fn jump(app: &mut App, index: usize) {
    if index < app.playhead.cues().count() {
        // This view stays if no cue so far names one.
        app.screen.choose_view(View::Dashboard);
        playing::jump_to_cue(app, index, false);
    }
}

/// The cue that is selected in the list, or in any other view the cue on screen, with its index.
fn selected(app: &App) -> Result<(usize, TimelineEntry), Problem> {
    let index = if app.screen.focus == Pane::Cues {
        Some(
            app.screen
                .cursor(Pane::Cues, [app.playhead.cues().count(), 1])[0],
        )
    } else {
        app.playhead.cue.checked_sub(1)
    };
    index
        .and_then(|index| Some((index, TimelineEntry::clone(app.playhead.cues().nth(index)?))))
        .ok_or_else(|| {
            Problem::new(
                "no cue is showing",
                "go to one with PageDown, or add one with c",
            )
        })
}

/// Does `action` only in the list, so that a stray key in a lecture changes nothing.
pub fn in_list(app: &mut App, action: fn(&mut App) -> Result<(), Error>) -> Result<(), Error> {
    if app.screen.focus == Pane::Cues {
        action(app)
    } else {
        Ok(())
    }
}

fn replace(app: &mut App, cues: &[(usize, TimelineEntry)]) -> Result<(), Error> {
    edit::revise(app, |workspace, bookmark| {
        workspace.replace_cues(cues, bookmark)
    })
}

/// Opens the prompt with the selected cue's caption, ready to be changed.
pub fn offer_to_reword(app: &mut App) -> Result<(), Error> {
    let (_, cue) = selected(app)?;
    app.screen
        .ask(&format!("reword {}", cue.say.unwrap_or_default()));
    Ok(())
}

pub fn reword(app: &mut App, caption: &str) -> Result<(), Error> {
    let (index, mut cue) = selected(app)?;
    cue.say = Some(caption.into());
    replace(app, &[(index, cue)])
}

pub fn toggle_pause(app: &mut App) -> Result<(), Error> {
    let (index, mut cue) = selected(app)?;
    cue.pause ^= true;
    if !cue.is_cue() {
        return Err(Problem::new("this cue does nothing but pause", "d deletes it").into());
    }
    replace(app, &[(index, cue)])
}

pub fn remove(app: &mut App) -> Result<(), Error> {
    let (index, cue) = selected(app)?;
    replace(app, &[(index, cue.edit_alone())])?;
    let edit = if cue.changes_run() {
        ", but not its edit"
    } else {
        ""
    };
    app.screen
        .say(format!("Cue removed{edit}; u brings it back."));
    Ok(())
}

/// Exchanges the selected cue with the next, or without `later` with the one before. Each takes the
/// other's time.
pub fn reorder(app: &mut App, later: bool) -> Result<(), Error> {
    let (index, cue) = selected(app)?;
    let other_index = if later {
        index + 1
    } else {
        index.wrapping_sub(1)
    };
    let Some(other) = app.playhead.cues().nth(other_index).cloned() else {
        return Ok(());
    };
    replace(
        app,
        &[
            (index, cue.with_cue_of(&other)),
            (other_index, other.with_cue_of(&cue)),
        ],
    )?;
    select(app, other_index);
    if cue.at != other.at {
        app.screen
            .say("The two cues have exchanged their times; u undoes it.");
    }
    Ok(())
}
