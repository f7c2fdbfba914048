//! The list of a lecture's cues.

use super::content::{Body, Content, OnEnter, Selection};
use super::{PaneDescriptor, Presented};
use crate::scenario::{Pane, TimelineEntry, View};
use crate::text::rounded;
use crate::tui::state::App;

pub const CUES: PaneDescriptor = PaneDescriptor {
    views: &[View::Cues],
    studies: &[],
    presented: Presented::Alone,
    content,
    selection: |_, _, [row, _]| Selection {
        on_enter: OnEnter::GoToCue(row),
        ..Selection::saying(KEYS)
    },
};

const KEYS: &str = "Enter jumps, w rewords, [ ] reorder, P pauses or not, d deletes, u undoes.";
const HOW: &str = "There are none yet. Set up a view, then press c for a cue that pauses there, or \
                   type :say CAPTION for one that plays on.";

fn content(app: &App) -> Content {
    let cues: Vec<&TimelineEntry> = app.playhead.cues().map(|cue| &**cue).collect();
    let [selected, _] = app.screen.cursor(Pane::Cues, [cues.len(), 1]);
    let Some(selected) = cues.get(selected) else {
        return Content::notice("cues", HOW);
    };
    let times: Vec<String> = cues.iter().map(|cue| rounded(cue.at, 6)).collect();
    let width = times.iter().map(String::len).max().unwrap_or(0);
    let mut rows = Vec::new();
    for (index, (cue, time)) in cues.iter().zip(&times).enumerate() {
        let then = if cue.pause { "pause" } else { "play " };
        let edit = if cue.changes_run() { '▲' } else { ' ' };
        let caption = cue.say.as_deref().unwrap_or("");
        rows.push([
            format!(
                "{:>2}  at {time:<width$} {then} {edit} {caption}",
                index + 1
            ),
            cue.view.map_or("", View::name).into(),
        ]);
    }
    let edit = selected
        .changes_run()
        .then(|| format!("▲ {}", selected.edit_in_words()));
    Content::from(Body::List("cues", rows))
        .noting(selected.say.clone())
        .noting(edit)
}
