//! The help and the scenario picker: what they list, and the keys that move through and search them.

use std::path::{Path, PathBuf};

use super::commands::COMMANDS;
use super::keys::KEYS;
use super::prompt::files_like;
use crate::playback::saved_sessions;
use crate::scenario::{Error, bundled};
use crate::text::duration;
use crate::tui::state::{App, Overlay, OverlayItem, OverlayMode};

const PAGE: usize = 15;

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
        self.screen.overlay = Some(Overlay {
            mode: OverlayMode::Help,
            items,
            line: 0,
            query: None,
        });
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
        self.screen.overlay = Some(Overlay {
            mode: OverlayMode::Picker,
            items,
            line,
            query: None,
        });
    }

    /// Gives a key, by its name, to the overlay.
    pub(super) fn browse(&mut self, mut overlay: Overlay, key: &str) -> Result<(), Error> {
        let typed = if key == "Space" { " " } else { key };
        match (key, &mut overlay.query) {
            ("Enter", _) if overlay.mode == OverlayMode::Picker => {
                let chosen = overlay
                    .found()
                    .get(overlay.line)
                    .map(|item| item.path.clone());
                return chosen.map_or(Ok(()), |path| self.open_another(path));
            }
            ("Backspace", Some(query)) => _ = query.pop(),
            (_, Some(query)) if typed.chars().count() == 1 => {
                query.push_str(typed);
                overlay.line = 0;
            }
            ("Esc" | "q" | "?" | "p" | "Enter", _) => return Ok(()),
            ("/", query) => *query = Some(String::new()),
            ("Down" | "j" | "Tab", _) => overlay.line += 1,
            ("Up" | "k", _) => overlay.line = overlay.line.saturating_sub(1),
            ("PageDown" | "Space", _) => overlay.line += PAGE,
            ("PageUp", _) => overlay.line = overlay.line.saturating_sub(PAGE),
            _ => {}
        }
        if overlay.mode == OverlayMode::Picker {
            overlay.line = overlay.line.min(overlay.found().len().saturating_sub(1));
        }
        self.screen.overlay = Some(overlay);
        Ok(())
    }
}
