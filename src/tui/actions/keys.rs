//! The one table of keys. It drives the workbench, its help and the check on its manual.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::scenario::{Error, Node, Value, View};
use crate::tui::state::{App, Baseline, OverlayOutcome, TerminalRequest};

type KeyAction = fn(&mut App, usize) -> Result<(), Error>;

pub struct KeyBinding {
    pub keys: &'static [&'static str],
    pub help: &'static str,
    /// Takes the index of the key that was pressed.
    action: KeyAction,
}

macro_rules! bind {
    ($($key:literal)+, $help:literal, |$app:pat_param, $which:pat_param| $action:expr) => {
        KeyBinding { keys: &[$($key),+], help: $help, action: |$app, $which| { $action; Ok(()) } }
    };
}

#[rustfmt::skip]
pub static KEYS: &[(&str, &[KeyBinding])] = &[
    ("Time", &[
        bind!("Space", "pause or play", |app, _| app.toggle_pause()),
        bind!(".", "step one event", |app, _| app.step()),
        bind!("-" "+" "=", "slower, faster", |app, which| app.playhead.set_speed(app.playhead.speed * if which == 0 { 0.5 } else { 2.0 })),
        bind!("<" ">", "scrub back, forward", |app, which| app.playhead.scrub([-1.0, 1.0][which])),
        bind!("Home" "End", "go to the start, the end", |app, which| app.playhead.seek([0.0, app.horizon()][which])),
        bind!("r", "restart", |app, _| app.restart()),
        bind!("n", "restart with a new seed", |app, _| app.set("seed", Node::from(Value::Large(app.setup().seed.wrapping_add(1))))?),
        bind!("m", "switch the method", |app, _| app.cycle("method", true)?),
    ]),
    ("Looking", &[
        bind!("1" "2" "3" "4" "5" "6" "7" "8" "9" "0", "choose a view; 0 is the people", |app, which| app.screen.choose_view(View::ALL[which])),
        bind!("Tab" "Shift-Tab", "next, previous pane", |app, which| app.screen.next_pane(which == 0)),
        bind!("Left" "Down" "Up" "Right" "h" "j" "k" "l", "move", |app, which| app.travel([[0, -1], [1, 0], [-1, 0], [0, 1]][which % 4])),
        bind!("z", "zoom the pane", |app, _| app.screen.zoomed ^= true),
        bind!("v", "large grids: overview or numbers", |app, _| app.screen.overview ^= true),
        bind!("L", "logarithmic axis on or off", |app, _| app.toggle_log()),
        bind!("M", "mouse on or off", |app, _| app.screen.toggle_mouse()),
        bind!("Esc", "back out", |app, _| app.back_out()),
    ]),
    ("Editing", &[
        bind!("[" "]", "nudge down, up", |app, which| app.nudge([0.8, 1.25][which])?),
        bind!("{" "}", "halve, double", |app, which| app.nudge([0.5, 2.0][which])?),
        bind!("Enter", "type a value, or act on the pane", |app, _| app.enter()?),
        bind!("i", "infect 1% of the selected group", |app, _| app.drop_infection()?),
        bind!("u" "U" "Ctrl-R", "undo, redo", |app, which| app.undo(which > 0)),
    ]),
    ("Branches", &[
        bind!("b", "swap with the last branch", |app, _| app.swap_branch()?),
    ]),
    ("Asking", &[
        bind!("e", "ensemble bands on or off", |app, _| app.toggle_bands()),
        bind!("f", "forecast from this moment", |app, _| app.toggle_forecast()),
        bind!("o", "overlay the mean field", |app, _| app.toggle_mean_field()),
        bind!("a", "pin this setup as A", |app, _| app.pin()),
        bind!("x", "compare with random mixing", |app, _| app.compare_with(Baseline::Random)),
        bind!("s", "sweep the selected parameter", |app, _| app.screen.ask(&app.suggested_sweep())),
    ]),
    ("Lectures", &[
        bind!("PageDown" "PageUp", "next, previous cue", |app, which| app.turn_page(which == 0)),
        bind!("F5", "pause or play, from a clicker", |app, _| app.toggle_pause()),
        bind!("c", "add a cue", |app, _| app.screen.ask("cue ")),
        bind!("t", "take the tour", |app, _| app.open_another("tour".into())?),
    ]),
    ("Files", &[
        bind!("p", "pick a scenario", |app, _| app.pick()),
    ]),
    ("Program", &[
        bind!(":", "type a command", |app, _| app.screen.ask("")),
        bind!("?", "help", |app, _| app.help()),
        bind!("Ctrl-L", "repaint", |app, _| app.request = Some(TerminalRequest::Repaint)),
        bind!("Ctrl-Z", "suspend", |app, _| app.request = Some(TerminalRequest::Suspend)),
        bind!("q" "Ctrl-C", "quit", |app, _| app.request = Some(TerminalRequest::Quit)),
    ]),
];

impl KeyBinding {
    pub fn label(&self) -> String {
        match self.keys {
            ["1", ..] => "1-9 0".into(),
            ["Left", ..] => "arrows, hjkl".into(),
            keys => keys.join(" "),
        }
    }
}

fn name(key: KeyEvent) -> String {
    match key.code {
        KeyCode::Char(c) if key.modifiers.contains(KeyModifiers::CONTROL) => {
            format!("Ctrl-{}", c.to_ascii_uppercase())
        }
        KeyCode::Char(' ') => "Space".into(),
        KeyCode::Char(c) => c.into(),
        KeyCode::BackTab => "Shift-Tab".into(),
        KeyCode::F(number) => format!("F{number}"),
        other => format!("{other:?}"),
    }
}

impl App {
    pub fn press(&mut self, key: KeyEvent) {
        if key.modifiers.contains(KeyModifiers::ALT) && self.screen.prompt.is_none() {
            return self.press_with_alt(key.code);
        }
        let mut name = name(key);
        // A clicker's play button sends F5 and Esc in turn.
        let is_covered = self.screen.prompt.is_some() || self.screen.overlay.is_some();
        if name == "F5" {
            self.screen.clicker_sent_f5 = true;
        } else if name == "Esc" && !is_covered && std::mem::take(&mut self.screen.clicker_sent_f5) {
            name = "F5".into();
        }
        // A clicker must work whatever has been left open.
        if name.starts_with("Page") || name == "F5" {
            self.screen.prompt = None;
        }
        let anywhere = matches!(name.as_str(), "Ctrl-C" | "Ctrl-Z" | "Ctrl-L");
        let result = if let Some(prompt) = self.screen.prompt.take_if(|_| !anywhere) {
            self.answer(prompt, key)
        } else if let Some(overlay) = self.screen.overlay.as_mut().filter(|_| !anywhere) {
            match overlay.press(&name) {
                OverlayOutcome::StayOpen => Ok(()),
                OverlayOutcome::Close => {
                    self.screen.overlay = None;
                    Ok(())
                }
                OverlayOutcome::Open(path) => {
                    self.screen.overlay = None;
                    self.open_another(path)
                }
            }
        } else {
            // Esc takes a message away before it does anything else.
            let dismissed = self.screen.message.take().is_some() && name == "Esc";
            let mut bindings = KEYS
                .iter()
                .flat_map(|(_, bindings)| *bindings)
                .filter(|_| !dismissed);
            let found = bindings.find_map(|binding| {
                Some((
                    binding.action,
                    binding.keys.iter().position(|key| *key == name)?,
                ))
            });
            found.map_or(Ok(()), |(action, which)| action(self, which))
        };
        self.report(result);
        self.refresh();
    }

    /// Outside the prompt, Alt and a key are more likely Esc and a key that shared a packet. The
    /// keys that edit words are ignored, since `b` and `f` would act on the run.
    fn press_with_alt(&mut self, code: KeyCode) {
        if !matches!(code, KeyCode::Char('b' | 'f' | 'd') | KeyCode::Backspace) {
            if matches!(code, KeyCode::Char(_)) {
                self.press(KeyCode::Esc.into());
            }
            self.press(code.into());
        }
    }

    pub fn type_key(&mut self, key: char) {
        self.press(KeyEvent::from(match key {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '\x1b' => KeyCode::Esc,
            _ => KeyCode::Char(key),
        }));
    }
}
