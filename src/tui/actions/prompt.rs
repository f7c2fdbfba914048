//! Typing at the prompt, and completing what is typed.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_input::Input;

use crate::scenario::{Error, Node};
use crate::tui::panes::{self, OnEnter};
use crate::tui::state::{App, Prompt, PromptPurpose};
use crate::tui::workspace::typed_path;

/// The files and folders whose paths start with `typed`.
pub fn files_like(typed: &str) -> Vec<String> {
    let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
    let entries = typed_path(folder)
        .unwrap_or_else(|_| ".".into())
        .read_dir()
        .into_iter()
        .flatten()
        .take(5000)
        .flatten();
    let path = |entry: std::fs::DirEntry| {
        format!(
            "{folder}{}{}",
            entry.file_name().to_string_lossy(),
            if entry.path().is_dir() { "/" } else { "" }
        )
    };
    let mut paths: Vec<_> = entries
        .map(path)
        .filter(|path| path.starts_with(typed) && !path[folder.len()..].starts_with('.'))
        .collect();
    paths.sort();
    paths
}

impl App {
    /// Does what Enter does in the focused pane.
    pub(super) fn enter(&mut self) -> Result<(), Error> {
        let pane = self.screen.focus;
        match panes::selection(self).on_enter {
            OnEnter::Edit => {
                self.screen.prompt =
                    Some(Prompt::new(PromptPurpose::Value(self.selected_path()?), ""))
            }
            OnEnter::Ask(command) => self.screen.ask(&command),
            OnEnter::MoveTo(cursor) => self.screen.cursors[pane as usize] = cursor,
        }
        Ok(())
    }

    /// Gives a key to the prompt. It stays open after a refusal, so that the text can be mended.
    pub(super) fn answer(&mut self, mut prompt: Prompt, key: KeyEvent) -> Result<(), Error> {
        self.screen.message = None;
        let text = prompt.input.value().to_string();
        let result = match (&prompt.purpose, key.code) {
            (PromptPurpose::Overwrite(path, what), KeyCode::Char('y' | 'Y')) => {
                return self.write(path, *what);
            }
            (PromptPurpose::Overwrite(..), _) => {
                self.screen.say("Nothing was written.");
                return Ok(());
            }
            (_, KeyCode::Esc) => return Ok(()),
            (_, KeyCode::Enter | KeyCode::Backspace) if text.is_empty() => return Ok(()),
            (PromptPurpose::Command, KeyCode::Enter) => self.obey(&text),
            (PromptPurpose::Value(path), KeyCode::Enter) => Node::parse_value(&text)
                .map_err(Error::from)
                .and_then(|value| self.adjust(path, vec![(path.clone(), value)])),
            _ => {
                if key.code == KeyCode::Tab && !key.modifiers.contains(KeyModifiers::ALT) {
                    self.complete_into(&mut prompt);
                } else {
                    prompt.press(key);
                }
                self.screen.prompt = Some(prompt);
                return Ok(());
            }
        };
        result.inspect_err(|_| self.screen.prompt = Some(prompt))
    }

    /// Types as much as the completions share, and lists them.
    fn complete_into(&mut self, prompt: &mut Prompt) {
        let typed = prompt.input.value().to_string();
        let lines = match &prompt.purpose {
            PromptPurpose::Value(path) => {
                let options = self
                    .setup()
                    .choices()
                    .into_iter()
                    .filter(|choice| choice.path == path)
                    .flat_map(|choice| choice.options);
                options
                    .filter(|option| option.to_lowercase().starts_with(&typed.to_lowercase()))
                    .map(String::from)
                    .collect()
            }
            _ => self.complete(&typed),
        };
        let shared = |a: String, b: String| {
            a.chars()
                .zip(b.chars())
                .take_while(|(a, b)| a == b)
                .map(|(a, _)| a)
                .collect()
        };
        let Some(mut line) = lines.iter().cloned().reduce(shared) else {
            return;
        };
        if lines.len() > 1 {
            let start = typed.rfind([' ', '.', '/']).map_or(0, |at| at + 1);
            self.screen.say(
                lines
                    .iter()
                    .filter_map(|line| line.get(start..))
                    .map(str::trim)
                    .collect::<Vec<_>>()
                    .join(", "),
            );
        } else if line == typed && !self.complete(&format!("{line}.")).is_empty() {
            line.push('.');
        }
        prompt.input = Input::new(line);
    }
}
