//! The one table of keys. It drives the workbench, its help and the check on its manual.

use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::commands::COMMANDS;
use super::{
    cues, edit, files, filter, navigation, nudge, picker, playing, prompt, questions, refresh,
};
use crate::scenario::{Error, Node, Value, View};
use crate::tui::state::{
    App, Baseline, Overlay, OverlayItem, OverlayMode, OverlayOutcome, TerminalRequest,
};

/// What a key does.
type KeyAction = fn(&mut App, usize) -> Result<(), Error>;

/// A row of the table of keys: one or more keys that share an action and a line of help.
pub struct KeyBinding {
    pub keys: &'static [&'static str],
    pub help: &'static str,
    /// It is given the index in `keys` of the key that was pressed.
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
        bind!("Space", "pause or play", |app, _| playing::toggle_pause(app)),
        bind!(".", "step one event", |app, _| playing::step(app)),
        bind!("-" "+" "=", "slower, faster", |app, which| app.playhead.set_speed(app.playhead.speed * if which == 0 { 0.5 } else { 2.0 })),
        bind!("<" ">", "scrub back, forward", |app, which| playing::travel(app, |playhead| playhead.scrub([-1.0, 1.0][which]))),
        bind!("Home" "End", "go to the start, the end", |app, which| playing::go_to_edge(app, which == 1)),
        bind!("r", "restart", |app, _| playing::restart(app)),
        bind!("n", "restart with a new seed", |app, _| edit::set(app, "seed", Node::from(Value::Large(app.setup().seed.wrapping_add(1))))?),
        bind!("m", "switch the method", |app, _| nudge::cycle(app, "method", true)?),
    ]),
    ("Looking", &[
        bind!("1" "2" "3" "4" "5" "6" "7" "8" "9" "0", "choose a view; 0 is the people", |app, which| app.screen.choose_view(View::ALL[which])),
        bind!("V", "pick from all the views", |app, _| picker::open_views(app)),
        bind!("Tab" "Shift-Tab", "next, previous pane", |app, which| app.screen.next_pane(which == 0)),
        bind!("Left" "Down" "Up" "Right" "h" "j" "k" "l", "move", |app, which| navigation::move_by(app, [[0, -1], [1, 0], [-1, 0], [0, 1]][which % 4])),
        bind!("/", "find a parameter", |app, _| filter::open(app)),
        bind!("K", "next kind of partnership", |app, _| navigation::next_kind(app)),
        bind!("z", "zoom the pane", |app, _| app.screen.zoomed ^= true),
        bind!("v", "large grids: overview or numbers", |app, _| app.screen.overview ^= true),
        bind!("L", "logarithmic axis on or off", |app, _| questions::toggle_log(app)),
        bind!("M", "mouse on or off", |app, _| app.screen.toggle_mouse()),
        bind!("Esc", "back out", |app, _| navigation::back_out(app)),
    ]),
    ("Editing", &[
        bind!("[" "]", "nudge down, up", |app, which| nudge::nudge(app, [0.8, 1.25][which])?),
        bind!("{" "}", "halve, double", |app, which| nudge::nudge(app, [0.5, 2.0][which])?),
        bind!("Enter", "type a value, or act on the pane", |app, _| prompt::enter(app)?),
        bind!("i", "infect 1% of the selected group", |app, _| edit::infect_selected_group(app)?),
        bind!("u" "U" "Ctrl-R", "undo, redo", |app, which| edit::undo(app, which > 0)),
    ]),
    ("Branches", &[
        bind!("b", "swap with the last branch", |app, _| edit::swap_branch(app)?),
    ]),
    ("Asking", &[
        bind!("e", "ensemble bands on or off", |app, _| questions::toggle_bands(app)),
        bind!("f", "forecast from this moment", |app, _| questions::toggle_forecast(app)),
        bind!("o", "overlay the mean field", |app, _| questions::toggle_mean_field(app)),
        bind!("a", "pin this setup as A", |app, _| questions::pin(app)),
        bind!("x", "compare with random mixing", |app, _| questions::compare_with(app, Baseline::Random)),
        bind!("s", "sweep the selected parameter", |app, _| app.screen.ask(&questions::suggested_sweep(app))),
    ]),
    ("Lectures", &[
        bind!("PageDown" "PageUp", "next, previous cue", |app, which| playing::go_to_cue(app, which == 0)),
        bind!("F5", "pause or play, from a clicker", |app, _| playing::toggle_pause(app)),
        bind!("c", "add a cue", |app, _| app.screen.ask("cue ")),
        bind!("C", "list the cues; [ ] reorder them", |app, _| cues::list(app)),
        bind!("w", "in that list: reword", |app, _| cues::in_list(app, cues::offer_to_reword)?),
        bind!("P", "in that list: pause there or not", |app, _| cues::in_list(app, cues::toggle_pause)?),
        bind!("d" "Delete", "in that list: delete", |app, _| cues::in_list(app, cues::remove)?),
        bind!("t", "take the tour", |app, _| files::open_another(app, "welcome".into())?),
    ]),
    ("Files", &[
        bind!("E", "open the file in your editor", |app, _| files::open_in_editor(app)?),
        bind!("p", "pick a scenario", |app, _| picker::open(app)),
    ]),
    ("Program", &[
        bind!(":", "type a command", |app, _| app.screen.ask("")),
        bind!("?", "help", |app, _| help(app)),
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

/// A key's name, as the table spells it.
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

/// Gives a key to the prompt or the overlay if one is open, and otherwise runs its binding.
pub fn press(app: &mut App, key: KeyEvent) {
    if key.modifiers.contains(KeyModifiers::ALT) && app.screen.prompt.is_none() {
        return press_with_alt(app, key.code);
    }
    let mut name = name(key);
    // The play button of a presentation clicker sends F5 and Esc in turn, so that Esc counts as F5.
    let is_covered = app.screen.prompt.is_some() || app.screen.overlay.is_some();
    if name == "F5" {
        app.screen.clicker_sent_f5 = true;
    } else if name == "Esc" && !is_covered && std::mem::take(&mut app.screen.clicker_sent_f5) {
        name = "F5".into();
    }
    // A clicker must work whatever has been left open.
    if name.starts_with("Page") || name == "F5" {
        app.screen.prompt = None;
    }
    let anywhere = matches!(name.as_str(), "Ctrl-C" | "Ctrl-Z" | "Ctrl-L");
    let result = if let Some(prompt) = app.screen.prompt.take_if(|_| !anywhere) {
        prompt::answer(app, prompt, key)
    } else if let Some(overlay) = app.screen.overlay.as_mut().filter(|_| !anywhere) {
        match overlay.press(&name) {
            OverlayOutcome::StayOpen => Ok(()),
            OverlayOutcome::Close => {
                app.screen.overlay = None;
                Ok(())
            }
            OverlayOutcome::Show(view) => {
                app.screen.overlay = None;
                app.screen.choose_view(view);
                Ok(())
            }
            OverlayOutcome::Open(path) => {
                app.screen.overlay = None;
                files::open_another(app, path)
            }
        }
    } else {
        // Esc takes a message away before it does anything else.
        let dismissed = app.screen.message.take().is_some() && name == "Esc";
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
        found.map_or(Ok(()), |(action, which)| action(app, which))
    };
    app.screen.report(result);
    refresh::refresh(app);
}

/// Handles Alt with a key, outside the prompt. There it is more likely to be Esc and then a key,
/// which arrived in one packet. The keys for editing words are ignored, since `b` and `f` would act
/// on the run.
fn press_with_alt(app: &mut App, code: KeyCode) {
    if !matches!(code, KeyCode::Char('b' | 'f' | 'd') | KeyCode::Backspace) {
        if matches!(code, KeyCode::Char(_)) {
            press(app, KeyCode::Esc.into());
        }
        press(app, code.into());
    }
}

/// Opens the help, which lists every key and command under its heading.
fn help(app: &mut App) {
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
    app.screen.overlay = Some(Overlay::new(OverlayMode::Help, items, 0));
}
