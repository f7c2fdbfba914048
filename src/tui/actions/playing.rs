//! Playing the run: taking its snapshots, showing the cues on the way, and saying why it has
//! stopped.

use std::time::{Duration, Instant};

use super::refresh;
use crate::engine::Moment;
use crate::playback::{PlayMode, Progress, Snapshot};
use crate::scenario::{Highlight, Method, Pane, TimelineEntry, View, limits};
use crate::text::{exact, rounded, rounded_time};
use crate::tui::panes;
use crate::tui::state::{App, Playhead};

pub fn restart(app: &mut App) {
    app.playhead.cue = 0;
    let start = app.playhead.start();
    app.playhead.furthest = start;
    let play = show_due_cues(app, start);
    app.playhead.move_to(start, play);
}

pub fn toggle_pause(app: &mut App) {
    if app.playhead.shown.progress == Progress::Seeking && !app.playhead.awaits_answer() {
        app.playhead.move_to(app.moment().time, false);
        app.screen.say("Stopped on the way.");
    } else {
        let plays = !app.playhead.is_playing();
        let setup = &app.scenario().setup;
        if plays && app.now() >= setup.end {
            let [unit, end] = [setup.unit.clone(), exact(setup.end)];
            app.screen.say(format!(
                "Playing on past the end, {unit} {end}. Comparisons, sweeps and saved scenarios \
                 still end there; :set time.end moves it."
            ));
        }
        app.playhead.move_to(app.now(), plays);
    }
}

pub fn step(app: &mut App) {
    catch_up(app, Duration::from_millis(30));
    app.playhead.step();
}

/// Arranges the screen for a cue, and selects the cell that it highlights.
fn stage(app: &mut App, cue: &TimelineEntry) {
    app.screen.arrange_for(cue);
    let Some(Highlight { pane, cell }) = &cue.highlight else {
        return;
    };
    // With one group a side, each grid of pairs is a single cell of the pane `pairs`.
    let grid = [Pane::Ss, Pane::Si, Pane::Is, Pane::Ii]
        .iter()
        .position(|grid| grid == pane);
    let (pane, cursor) = match grid.filter(|_| app.layout().couples() == 1) {
        Some(grid) => (Pane::Pairs, Some([grid / 2, grid % 2])),
        None => (*pane, panes::locate(app, *pane, cell)),
    };
    app.screen.highlight(pane);
    app.screen.cursors[pane as usize] = cursor;
}

/// Shows the cues due by `time`, up to one that pauses. Returns whether to play on.
fn show_due_cues(app: &mut App, time: f64) -> bool {
    while let Some(cue) = { app.playhead.cues().nth(app.playhead.cue) }
        .filter(|cue| cue.at <= time)
        .cloned()
    {
        app.playhead.cue += 1;
        app.playhead.speed = cue.speed.unwrap_or(app.playhead.speed);
        stage(app, &cue);
        if cue.pause {
            return false;
        }
    }
    true
}

/// Goes to the next cue, and plays on unless it pauses. Without `forward`, goes back one cue and
/// pauses.
pub fn go_to_cue(app: &mut App, forward: bool) {
    let past_last = app
        .playhead
        .cues()
        .nth(app.playhead.cue.saturating_sub(1))
        .is_some_and(|cue| cue.at < app.now() && cue.pause);
    let shown = if forward {
        app.playhead.cue + 1
    } else {
        app.playhead.cue.saturating_sub(usize::from(!past_last))
    };
    if !(1..=app.playhead.cues().count()).contains(&shown) {
        return app.screen.say(format!(
            "There is no {} cue. c adds one.",
            if forward { "further" } else { "earlier" }
        ));
    }
    jump_to_cue(app, shown - 1, forward);
}

/// Goes to the cue with this index. With `may_play`, it plays on unless the cue pauses.
pub fn jump_to_cue(app: &mut App, index: usize, may_play: bool) {
    app.playhead.count_as_shown(index + 1);
    if let Some(cue) = cue_in_force(app) {
        stage(app, &cue);
        app.playhead.move_to(cue.at, may_play && !cue.pause);
    }
}

/// The latest cue that has been passed, with the view and the chart of the last that set each.
fn cue_in_force(app: &App) -> Option<TimelineEntry> {
    let cues: Vec<_> = app.playhead.cues().take(app.playhead.cue).collect();
    let latest = || cues.iter().rev();
    Some(TimelineEntry {
        view: latest().find_map(|cue| cue.view),
        plot: latest().find_map(|cue| cue.plot.clone()),
        log: latest().find_map(|cue| cue.log),
        ..TimelineEntry::clone(cues.last()?)
    })
}

/// Has `seek` move the playhead. If the screen was as the cues ask, it follows them to the new time,
/// so that the caption and the view still belong together.
pub fn travel<T>(app: &mut App, seek: impl FnOnce(&mut Playhead) -> T) -> T {
    let was_following = app.follows_cues() && app.screen.view != View::Cues;
    let cues_shown = app.playhead.cue;
    let result = seek(&mut app.playhead);
    if was_following
        && app.playhead.cue != cues_shown
        && let Some(cue) = cue_in_force(app)
    {
        stage(app, &cue);
    }
    result
}

/// Goes to the end of the timeline, or else to its start.
pub fn go_to_edge(app: &mut App, is_end: bool) {
    let time = if is_end {
        app.horizon()
    } else {
        app.playhead.start()
    };
    travel(app, |playhead| playhead.seek(time));
}

/// Shows a snapshot and returns `true`, unless it answers an older command.
pub fn receive(app: &mut App, snapshot: Snapshot) -> bool {
    let Some(before) = app.playhead.take(snapshot) else {
        return false;
    };
    if app.playhead.shown.progress == Progress::Done {
        arrive(app, &before);
    }
    refresh::refresh(app);
    true
}

/// Decides what comes next, now that the simulation thread has finished its command. `before` is
/// the moment that was on screen until now.
fn arrive(app: &mut App, before: &Moment) {
    let now = app.now();
    let mode = std::mem::replace(&mut app.playhead.mode, PlayMode::Stay);
    if let Some(problem) = &app.moment().stopped {
        return app.screen.report(Err(problem.clone().into()));
    }
    let recorded = app
        .scenario()
        .recorded
        .filter(|recorded| recorded.at == now && now > app.playhead.start());
    match mode {
        PlayMode::Stay => {}
        PlayMode::Step { .. } => app.screen.say(describe_step(app, before)),
        PlayMode::Play { .. } if !show_due_cues(app, now) => {}
        PlayMode::Play { .. } if recorded.is_some() => app
            .screen
            .say("The recording ends here, and the replay matches it. Space plays on."),
        PlayMode::Play { .. } if now == app.scenario().setup.end || now == limits::TIME => app
            .screen
            .say("The end. Space extends the run, r restarts, < rewinds."),
        PlayMode::Play { .. } => app.playhead.move_to(now, true),
    }
    let mismatch = recorded.and_then(|recorded| app.moment().mismatch(&recorded));
    if let Some(warning) = mismatch {
        app.screen.warn(warning);
    }
}

fn describe_step(app: &App, before: &Moment) -> String {
    let moment = app.moment();
    let setup = &app.scenario().setup;
    let events = moment.state.events - before.state.events;
    let what = match moment.last_event.clone() {
        _ if events == 0.0 => "nothing has happened".into(),
        Some(event) => event,
        None if setup.method == Method::MeanField => {
            format!("the mean field moved on by {} events", rounded(events, 3))
        }
        None => format!("a step of {} events", exact(events)),
    };
    format!(
        "At {} {}: {what}.",
        setup.unit,
        rounded_time(moment.time, 7)
    )
}

/// Waits up to `patience` for the screen to reach the time that was last asked for.
pub fn catch_up(app: &mut App, patience: Duration) {
    let deadline = Instant::now() + patience;
    while app.playhead.is_seeking() {
        let Ok(snapshot) = app.playhead.snapshots().recv_deadline(deadline) else {
            return;
        };
        receive(app, snapshot);
    }
}
