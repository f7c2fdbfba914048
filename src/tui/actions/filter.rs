//! Narrowing the list of parameters to those that contain some words.

use crossterm::event::{KeyCode, KeyEvent};

use super::navigation;
use crate::scenario::{Pane, View};
use crate::tui::panes;
use crate::tui::state::{App, Prompt, PromptPurpose};

/// Turns to the list of parameters, and asks for the words.
pub fn open(app: &mut App) {
    if !app.screen.shows(Pane::Parameters) {
        app.screen.choose_view(View::Parameters);
    }
    app.screen.focus = Pane::Parameters;
    set(app, "");
    app.screen.prompt = Some(Prompt::new(PromptPurpose::Filter, ""));
}

/// Gives a key to the prompt. The list follows each letter, and the arrows move in it meanwhile.
pub fn answer(app: &mut App, mut prompt: Prompt, key: KeyEvent) {
    match key.code {
        KeyCode::Esc => return set(app, ""),
        KeyCode::Enter => return set(app, prompt.input.value()),
        KeyCode::Up => _ = navigation::move_cursor(app, [-1, 0]),
        KeyCode::Down => _ = navigation::move_cursor(app, [1, 0]),
        _ => {
            prompt.press(key);
            app.screen.parameter_filter = prompt.input.value().into();
            app.screen.cursors[Pane::Parameters as usize] = None;
        }
    }
    app.screen.prompt = Some(prompt);
}

/// Filters the list by `words`. The selected parameter stays selected, if it is still listed.
pub fn set(app: &mut App, words: &str) {
    let selected = panes::selected_parameter(app);
    app.screen.parameter_filter = words.into();
    let row = panes::listed_parameters(app)
        .into_iter()
        .position(|path| Some(path) == selected);
    app.screen.cursors[Pane::Parameters as usize] = row.map(|row| [row, 0]);
}
