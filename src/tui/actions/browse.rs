//! The help and the scenario picker: what they list, and the keys that move through and search them.

use std::path::{Path, PathBuf};

use super::commands::COMMANDS;
use super::keys::KEYS;
use super::prompt::files_like;
use crate::playback::saved_sessions;
use crate::scenario::bundled;
use crate::text::duration;
use crate::tui::state::{App, Overlay, OverlayItem, OverlayMode};

impl App {
    pub(super) fn help(&mut self) {
        let item = |task, name: String, meaning: &str| OverlayItem {
            task,
            name,
            meaning: meaning.into(),
            path: PathBuf::new(),
        };
        let mut items = Vec::new();
        for &(task, bindings) in KEYS {
            items.extend(
                bindings
                    .iter()
                    .map(|binding| item(task, binding.label(), binding.help)),
            );
            let commands = COMMANDS.iter().filter(|command| command.task == task);
            items.extend(commands.map(|command| {
                item(
                    task,
                    format!(":{} {}", command.name, command.arguments),
                    command.help,
                )
            }));
        }
        items.push(item(
            "Marks",
            "▲ ◆".into(),
            "on the timeline: an edit, a cue",
        ));
        self.screen.overlay = Some(Overlay::new(OverlayMode::Help, items, 0));
    }

    pub(super) fn pick(&mut self) {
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
            .position(|item| item.name == self.workspace.document.name)
            .unwrap_or(0);
        self.screen.overlay = Some(Overlay::new(OverlayMode::Picker, items, line));
    }
}
