//! The help and the scenario picker: what they list, and the keys that move through and search them.

use std::path::{Path, PathBuf};

use super::commands::COMMANDS;
use super::keys::KEYS;
use super::prompt::files_like;
use crate::playback::saved_sessions;
use crate::scenario::{Error, bundled};
use crate::text::duration;
use crate::tui::state::{App, Listing, Offer, Overlay};

const PAGE: usize = 15;

impl App {
    pub(super) fn help(&mut self) {
        let offer = |task, name: String, meaning: &str| Offer {
            task,
            name,
            meaning: meaning.into(),
            path: PathBuf::new(),
        };
        let mut offers = Vec::new();
        for &(task, bindings) in KEYS {
            offers.extend(
                bindings
                    .iter()
                    .map(|binding| offer(task, binding.label(), binding.help)),
            );
            let commands = COMMANDS.iter().filter(|command| command.task == task);
            offers.extend(commands.map(|command| {
                offer(
                    task,
                    format!(":{} {}", command.name, command.arguments),
                    command.help,
                )
            }));
        }
        offers.push(offer(
            "Marks",
            "▲ ◆".into(),
            "on the timeline: an edit, a cue",
        ));
        self.screen.overlay = Some(Overlay {
            listing: Listing::Help,
            offers,
            line: 0,
            query: None,
        });
    }

    pub(super) fn pick(&mut self) {
        let mut offers = Vec::new();
        for listed in bundled::listing() {
            offers.push(Offer {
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
            offers.push(Offer {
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
            offers.push(Offer {
                task: "Earlier work",
                name: saved.name,
                meaning,
                path: saved.path,
            });
        }
        let line = offers
            .iter()
            .position(|offer| offer.name == self.workspace.document.name)
            .unwrap_or(0);
        self.screen.overlay = Some(Overlay {
            listing: Listing::Picker,
            offers,
            line,
            query: None,
        });
    }

    /// Gives a key, by its name, to the overlay.
    pub(super) fn browse(&mut self, mut overlay: Overlay, key: &str) -> Result<(), Error> {
        let typed = if key == "Space" { " " } else { key };
        match (key, &mut overlay.query) {
            ("Enter", _) if overlay.listing == Listing::Picker => {
                let chosen = overlay
                    .found()
                    .get(overlay.line)
                    .map(|offer| offer.path.clone());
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
        if overlay.listing == Listing::Picker {
            overlay.line = overlay.line.min(overlay.found().len().saturating_sub(1));
        }
        self.screen.overlay = Some(overlay);
        Ok(())
    }
}
