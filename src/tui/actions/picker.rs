//! What the pickers of scenarios and of views list.

use std::path::{Path, PathBuf};

use super::completion::files_like;
use crate::playback::saved_sessions;
use crate::scenario::{View, bundled};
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

fn summary(view: View) -> &'static str {
    match view {
        View::Dashboard => "pairs, singles and trends at a glance",
        View::Mixing => "who meets whom, and the preference",
        View::Charts => "the run over time, with bands",
        View::Parameters => "every parameter, to find and edit",
        View::Distributions => "how outcomes vary from run to run",
        View::Spread => "how the pairs vary from run to run",
        View::Compare => "does the preference or an edit matter?",
        View::Sweep => "an outcome over a range of values",
        View::Presenter => "large figures for an audience",
        View::People => "everyone, with their partners",
        View::Statuses => "the model as boxes and arrows",
        View::Tree => "who infected whom",
        View::Cases => "partners, secondary cases and generations",
        View::Couples => "a survey's couples beside the model's",
        View::Branches => "the setups that you have kept",
        View::Sensitivity => "which parameters matter most",
        View::Uncertainty => "what is not known, and what data teach",
        View::Partnerships => "how many partners people have, and of which kinds",
        View::Cues => "a lecture's cues, to jump to and rework",
    }
}

pub fn open_views(app: &mut App) {
    let item = |(index, &view): (usize, &View)| OverlayItem {
        task: if index < View::NUMBERED {
            "On the keys 1 to 9 and 0"
        } else {
            "Others"
        },
        name: view.name().into(),
        meaning: summary(view).into(),
        path: PathBuf::new(),
    };
    let items = View::ALL.iter().enumerate().map(item).collect();
    app.screen.overlay = Some(Overlay::new(
        OverlayMode::Views,
        items,
        app.screen.view as usize,
    ));
}
