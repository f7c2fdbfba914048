//! The workbench's event loop, and the ways out of it.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, bounded, never, select_biased};
use ratatui::buffer::Buffer;

use super::state::{App, TerminalRequest};
use super::terminal::{self, ExitUrgency, Input, ScreenUpdate, TerminalLink};
use super::workspace::ScenarioSource;
use super::{TerminalOptions, editor, frame};
use crate::playback::{SessionFile, SessionState, saved_sessions};
use crate::scenario::{Error, Problem};

/// How often the open files are checked for changes, and the time on screen is saved to the
/// session.
const TICK: Duration = Duration::from_millis(400);

/// The session file and the latest state to write to it. It is shared, so that a signal handler or
/// a panic on any thread can save the user's work.
struct SessionSaver {
    session: Option<SessionFile>,
    session_state: Mutex<SessionState>,
}

impl SessionSaver {
    fn save(&self) -> io::Result<()> {
        let session_state = self
            .session_state
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone();
        self.session
            .as_ref()
            .ok_or(io::ErrorKind::PermissionDenied)?
            .save(&session_state)
    }

    /// Saves the session, restores the terminal, prints any `last_words` and ends the process.
    fn save_and_exit(&self, code: u8, last_words: Option<String>) -> ! {
        self.save().ok();
        terminal::leave(ExitUrgency::Urgent, last_words);
        std::process::exit(code.into())
    }
}

/// Runs the workbench on `source`, or resumes the last session if that is `None`. Returns any
/// message to print once the terminal has been restored.
pub fn run(
    source: Option<ScenarioSource>,
    options: &TerminalOptions,
) -> Result<Option<String>, Error> {
    let (mut app, resumed) = if let Some(source) = source {
        (App::open(&source)?, None)
    } else {
        let none = || Problem::new("there is no session to resume", "start one with `pairlab`");
        let path = saved_sessions().into_iter().next().ok_or_else(none)?.path;
        (App::resume(SessionState::read(&path)?), Some(path))
    };
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return Err(Problem::new(
            "the workbench needs a terminal",
            "use `pairlab run SCENARIO` for CSV, or `ssh -t` for a terminal",
        )
        .into());
    }
    app.screen.mouse = !options.no_mouse;
    let saver = Arc::new(SessionSaver {
        session: SessionFile::begin(resumed.as_deref()),
        session_state: Mutex::new(app.session_state()),
    });
    let [on_panic, on_signal] = [saver.clone(), saver.clone()];
    std::panic::set_hook(Box::new(move |panic| {
        on_panic.save_and_exit(
            101,
            Some(format!(
                "pairlab has a bug, and {panic}\nYour edits are kept: `pairlab --resume` returns \
                 to them."
            )),
        );
    }));
    let (sender, inputs) = bounded(256);
    let failed = |error: io::Error| {
        Problem::new(
            format!("cannot use the terminal: {error}"),
            "use `pairlab run SCENARIO` for CSV",
        )
    };
    terminal::listen(&sender, move |code| on_signal.save_and_exit(code, None))
        .and_then(|()| terminal::enter())
        .map_err(failed)?;
    let mut workbench = EventLoop {
        app,
        link: TerminalLink::open(sender, options.low_bandwidth),
        theme: options.theme(|name| std::env::var(name).ok()),
        ask_background: options.theme.is_none() && cfg!(unix),
        saver,
        inputs,
        shown: None,
        mouse: false,
        saved: None,
        changed_since_save: false,
    };
    workbench.serve();
    let kept = workbench.save(true);
    terminal::leave(ExitUrgency::Calm, None);
    SessionFile::tidy();
    Ok((kept && workbench.app.session_state().edited)
        .then(|| "Your edits are kept: `pairlab --resume` returns to them.".into()))
}

/// The last attempt to write the session file: the workspace's revision then, and whether it
/// worked.
#[derive(Clone, Copy)]
struct LastSave {
    revision: u64,
    worked: bool,
}

/// The app, and its connection to the terminal.
struct EventLoop {
    app: App,
    link: TerminalLink,
    theme: super::theme::Theme,
    /// Whether the terminal has yet to be asked for its background colour.
    ask_background: bool,
    saver: Arc<SessionSaver>,
    inputs: Receiver<Input>,
    /// The frame that the terminal is showing. With `None`, the next frame is sent whole.
    shown: Option<Buffer>,
    /// Whether the terminal has been told to report the mouse.
    mouse: bool,
    saved: Option<LastSave>,
    /// Whether the state may have changed since the session was last saved.
    changed_since_save: bool,
}

impl EventLoop {
    fn serve(&mut self) {
        // `dirty` means that the screen is out of date. `urgent` means that the user is waiting for
        // it.
        let mut dirty = true;
        let mut urgent = true;
        let mut tick = Instant::now();
        loop {
            let ready_at = self
                .link
                .ready_at(urgent || self.app.playhead.awaits_answer());
            let ready = ready_at.is_some_and(|at| at <= Instant::now());
            if dirty && ready && self.inputs.is_empty() {
                self.draw();
                dirty = false;
                urgent = false;
                continue;
            }
            // A snapshot is taken only when it can be drawn, so the app's moment is the one on screen.
            let snapshots = if ready {
                self.app.playhead.snapshots().clone()
            } else {
                never()
            };
            let deadline = ready_at.filter(|_| !ready).map_or(tick, |at| at.min(tick));
            select_biased! {
                recv(self.inputs) -> input => {
                    let Ok(input) = input else { return };
                    urgent |= self.hear(input);
                    dirty |= urgent;
                }
                recv(snapshots) -> snapshot => {
                    urgent |= self.app.playhead.awaits_answer();
                    dirty |= snapshot.is_ok_and(|snapshot| self.app.receive(snapshot));
                }
                recv(self.app.studies.wakes) -> _ => {
                    let is_awaited = self.app.studies.awaits_verdict();
                    let has_changed = self.app.collect();
                    dirty |= has_changed;
                    urgent |= has_changed && is_awaited;
                }
                default(deadline.saturating_duration_since(Instant::now())) => {}
            }
            let ticked = Instant::now() >= tick;
            if ticked {
                dirty |= self.app.tick();
                tick = Instant::now() + TICK;
            }
            self.changed_since_save |= dirty;
            self.save(ticked);
            match self.app.request.take() {
                Some(TerminalRequest::Quit) => return,
                Some(TerminalRequest::Suspend) => self.suspend(),
                Some(TerminalRequest::Edit(place)) => {
                    let edited = self.away(|| terminal::lend(|| editor::edit(&place)));
                    self.app.screen.report(edited.map_err(Error::from));
                    self.app.tick();
                }
                Some(TerminalRequest::Repaint) => self.shown = None,
                None => {}
            }
        }
    }

    /// Acts on an input. Returns whether the screen should be drawn again.
    fn hear(&mut self, input: Input) -> bool {
        self.link.hear(&input);
        match input {
            Input::Key(key) => self.app.press(key),
            Input::Mouse(action, position) => self.app.point(action, position),
            Input::Paste(text) => self.app.screen.paste(&text),
            Input::Resized => self.shown = None,
            Input::Light(light) => self.theme.light = light,
            Input::Suspend => self.app.request = Some(TerminalRequest::Suspend),
            Input::Closed(code) => self.saver.save_and_exit(code, None),
            Input::Written | Input::Acknowledged => return false,
        }
        true
    }

    fn draw(&mut self) {
        let frame = frame::show(&mut self.app, self.theme, terminal::size());
        let mut bytes = terminal::encode(self.shown.as_ref(), &frame);
        if std::mem::take(&mut self.ask_background) {
            bytes.insert_str(0, "\x1b]11;?\x1b\\");
        }
        let mouse = (self.app.screen.mouse != self.mouse).then_some(self.app.screen.mouse);
        self.link
            .send(ScreenUpdate { text: bytes, mouse }, frame.area.area());
        self.shown = Some(frame);
        self.mouse = self.app.screen.mouse;
    }

    /// Writes the session file if there has been an edit, or with `thoroughly` if anything has
    /// changed. Returns whether the last write worked.
    fn save(&mut self, thoroughly: bool) -> bool {
        let revision = self.app.workspace.revision;
        *self
            .saver
            .session_state
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = self.app.session_state();
        if self
            .saved
            .is_none_or(|saved| saved.revision != revision || thoroughly && self.changed_since_save)
        {
            let result = self.saver.save();
            if let Err(error) = &result
                && self.saved.is_none_or(|saved| saved.worked)
            {
                self.app.screen.warn(format!(
                    "edits cannot be kept for --resume ({}); use :save FILE",
                    error.kind()
                ));
            }
            self.saved = Some(LastSave {
                revision,
                worked: result.is_ok(),
            });
            self.changed_since_save = false;
        }
        self.saved.is_some_and(|saved| saved.worked)
    }

    fn suspend(&mut self) {
        if !terminal::can_suspend() {
            return self
                .app
                .screen
                .say("There is no shell to suspend to. q quits, and --resume returns here.");
        }
        self.away(terminal::suspend);
    }

    /// Gives the terminal back while `meanwhile` runs, and then takes it over again.
    fn away<T>(&mut self, meanwhile: impl FnOnce() -> T) -> T {
        self.save(true);
        terminal::leave(ExitUrgency::Calm, None);
        let result = meanwhile();
        if terminal::enter().is_err() {
            self.saver.save_and_exit(1, None);
        }
        self.shown = None;
        self.mouse = false;
        result
    }
}
