//! The line at the foot of the screen, and the editing of its text.

use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_input::{Input, InputRequest};

/// What a command writes to a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileContents {
    Recording,
    Scenario,
    Export,
    Report,
}

/// What the prompt is asking for.
#[derive(Clone, Debug, PartialEq)]
pub enum PromptPurpose {
    Command,
    /// A value for the parameters at this path.
    Value(String),
    /// Words that the listed parameters must contain.
    Filter,
    /// Whether to write over this file: y or n.
    Overwrite(PathBuf, FileContents),
}

/// The line at the foot of the screen, on which commands and values are typed.
#[derive(Clone, Debug)]
pub struct Prompt {
    pub purpose: PromptPurpose,
    pub input: Input,
}

impl Prompt {
    pub fn new(purpose: PromptPurpose, text: &str) -> Self {
        Self {
            purpose,
            input: Input::new(text.into()),
        }
    }

    /// Edits the line by a key. Keys that do not edit are ignored.
    pub fn press(&mut self, key: KeyEvent) {
        let request = match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
            (code, _) if key.modifiers.contains(KeyModifiers::ALT) => match code {
                KeyCode::Left | KeyCode::Char('b') => InputRequest::GoToPrevWord,
                KeyCode::Right | KeyCode::Char('f') => InputRequest::GoToNextWord,
                KeyCode::Backspace => InputRequest::DeletePrevWord,
                KeyCode::Char('d') => InputRequest::DeleteNextWord,
                _ => return,
            },

            (KeyCode::Char(c), false) if self.input.value().len() < 10_000 => {
                InputRequest::InsertChar(c)
            }
            (KeyCode::Char('u'), true) => InputRequest::DeleteLine,
            (KeyCode::Char('w'), true) => InputRequest::DeletePrevWord,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => InputRequest::GoToStart,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => InputRequest::GoToEnd,
            (KeyCode::Left, _) => InputRequest::GoToPrevChar,
            (KeyCode::Right, _) => InputRequest::GoToNextChar,
            (KeyCode::Backspace, _) => InputRequest::DeletePrevChar,
            (KeyCode::Delete, _) => InputRequest::DeleteNextChar,
            _ => return,
        };
        self.input.handle(request);
    }

    /// Inserts pasted text at the cursor. A question to be answered with y or n takes none.
    pub fn paste(&mut self, text: &str) {
        let text = match self.purpose {
            PromptPurpose::Overwrite(..) => return,
            // The prompt already shows a colon.
            PromptPurpose::Command if self.input.value().is_empty() => {
                text.strip_prefix(':').unwrap_or(text)
            }
            PromptPurpose::Command | PromptPurpose::Value(_) | PromptPurpose::Filter => text,
        };
        let input = &self.input;
        let before: String = input.value().chars().take(input.cursor()).collect();
        let after = &input.value()[before.len()..];
        let cursor = input.cursor() + text.chars().count();
        self.input = Input::new(format!("{before}{text}{after}")).with_cursor(cursor);
    }
}
