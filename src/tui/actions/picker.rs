//! What the scenario picker lists.

use std::path::Path;

use super::completion::files_like;
use crate::playback::saved_sessions;
use crate::scenario::bundled;
use crate::text::duration;
use crate::tui::state::{App, Overlay, OverlayItem, OverlayMode};

pub fn open(app: &mut App) {
    let mut items = Vec::new();
    for listed in bundled::listing() {
        items.push(OverlayItem {
            task: listed.task,
            name: listed.name.into(),
            meaning: listed.title,
            path: listed.name.into(),
        });
    }
    for name in files_like("")
        .into_iter()
        .filter(|name| Path::new(name).extension().is_some_and(|end| end == "ron"))
    {
        items.push(OverlayItem {
            task: "In this folder",
            path: name.clone().into(),
            name,
            meaning: String::new(),
        });
    }
    for saved in saved_sessions().into_iter().filter(|saved| saved.edited) {
        let meaning = format!(
            "a session's edits, {} ago",
            duration(saved.age.as_secs() as f64)
        );
        items.push(OverlayItem {
            task: "Earlier work",
            name: saved.name,
            meaning,
            path: saved.path,
        });
    }
    let line = items
        .iter()
        .position(|item| item.name == app.workspace.document.name)
        .unwrap_or(0);
    app.screen.overlay = Some(Overlay::new(OverlayMode::Picker, items, line));
}
