//! Opening the prompt, and acting on what is typed there.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::{commands, completion, cues, edit, files, filter, formulas, nudge};
use crate::scenario::{Error, Node};
use crate::tui::panes::{self, OnEnter};
use crate::tui::state::{App, Prompt, PromptPurpose};

/// Does what Enter does in the focused pane.
pub fn enter(app: &mut App) -> Result<(), Error> {
    match panes::selection(app).on_enter {
        OnEnter::Edit => {
            let path = nudge::selected_path(app)?;
            formulas::warn_before_typing(app, &path);
            app.screen.prompt = Some(Prompt::new(PromptPurpose::Value(path), ""));
        }
        OnEnter::Ask(command) => app.screen.ask(&command),
        OnEnter::GoToCue(index) => cues::jump(app, index),
        OnEnter::Select(person) => app.screen.selected_person = person,
    }
    Ok(())
}

/// Gives a key to the prompt. If the line is refused, the prompt stays open so that it can be
/// corrected.
pub fn answer(app: &mut App, mut prompt: Prompt, key: KeyEvent) -> Result<(), Error> {
    app.screen.message = None;
    if prompt.purpose == PromptPurpose::Filter {
        filter::answer(app, prompt, key);
        return Ok(());
    }
    let text = prompt.input.value().to_string();
    let result = match (&prompt.purpose, key.code) {
        (PromptPurpose::Overwrite(path, what), KeyCode::Char('y' | 'Y')) => {
            return files::write(app, path, *what);
        }
        (PromptPurpose::Overwrite(..), _) => {
            app.screen.say("Nothing was written.");
            return Ok(());
        }
        (_, KeyCode::Esc) => return Ok(()),
        (_, KeyCode::Enter | KeyCode::Backspace) if text.is_empty() => return Ok(()),
        (PromptPurpose::Command, KeyCode::Enter) => commands::run_line(app, &text),
        (PromptPurpose::Value(path), KeyCode::Enter) => Node::parse_value(&text)
            .map_err(Error::from)
            .and_then(|value| edit::adjust(app, path, vec![(path.clone(), value)])),
        _ => {
            if key.code == KeyCode::Tab && !key.modifiers.contains(KeyModifiers::ALT) {
                completion::complete_into(app, &mut prompt);
            } else {
                prompt.press(key);
            }
            app.screen.prompt = Some(prompt);
            return Ok(());
        }
    };
    result.inspect_err(|_| app.screen.prompt = Some(prompt))
}
