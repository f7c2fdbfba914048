//! A pseudo-terminal with a screen that can be read. The benchmark uses it too.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only so that a broken program fails the test instead of hanging it.
const PATIENCE: Duration = Duration::from_mins(1);

pub struct Terminal {
    master: Option<Box<dyn MasterPty + Send>>,
    child: Box<dyn Child + Send + Sync>,
    link: Arc<Link>,
    modes_at_start: String,
}

struct Link {
    screen: Mutex<vt100::Parser>,
    /// `None` after a hang-up.
    writer: Mutex<Option<Box<dyn Write + Send>>>,
    bytes: AtomicUsize,
    stalled: AtomicBool,
    /// Whether status requests go unanswered, as they do when a network swallows the output.
    silent: AtomicBool,
    /// How long each reply takes.
    delay: Duration,
    /// How many replies have yet to be sent.
    owed: AtomicUsize,
}

impl Link {
    fn send(&self, text: &str) -> bool {
        let mut writer = self.writer.lock().unwrap();
        writer
            .as_mut()
            .is_some_and(|writer| writer.write_all(text.as_bytes()).is_ok())
    }

    /// Shows the program's output, and passes on each request with the time that it was made.
    fn relay(&self, mut reader: impl Read, replies: &Sender<(Instant, &'static str)>) {
        let mut buffer = vec![0; 1 << 16];
        let mut last = [0; 4];
        while let Ok(count @ 1..) = reader.read(&mut buffer) {
            while self.stalled.load(SeqCst) {
                sleep(Duration::from_millis(1));
            }
            self.screen.lock().unwrap().process(&buffer[..count]);
            self.bytes.fetch_add(count, SeqCst);
            for &byte in &buffer[..count] {
                last = [last[1], last[2], last[3], byte];
                let reply = match &last {
                    _ if self.silent.load(SeqCst) => continue,
                    b"\x1b[5n" => "\x1b[0n",
                    b"11;?" => "\x1b]11;rgb:1111/1111/1111\x1b\\",
                    _ => continue,
                };
                self.owed.fetch_add(1, SeqCst);
                replies.send((Instant::now(), reply)).ok();
            }
            if self.writer.lock().unwrap().is_none() {
                return;
            }
        }
    }

    fn answer(&self, replies: Receiver<(Instant, &'static str)>) {
        for (asked, reply) in replies {
            sleep(self.delay.saturating_sub(asked.elapsed()));
            self.send(reply);
            self.owed.fetch_sub(1, SeqCst);
        }
    }
}

fn size([cols, rows]: [u16; 2]) -> PtySize {
    PtySize {
        rows,
        cols,
        ..PtySize::default()
    }
}

impl Terminal {
    /// A command whose working folder, home and temporary folder are all `home`.
    pub fn command(program: impl AsRef<Path>, home: &Path, arguments: &str) -> CommandBuilder {
        let mut command = CommandBuilder::new(program.as_ref());
        command.args(arguments.split_whitespace());
        command.env_clear();
        command.cwd(home);
        ["HOME", "TMPDIR"]
            .iter()
            .for_each(|name| command.env(name, home));
        for (name, value) in [
            ("TERM", "xterm-256color"),
            ("COLORTERM", "truecolor"),
            ("LANG", "C.UTF-8"),
        ] {
            command.env(name, value);
        }
        command
    }

    pub fn pairlab(home: &Path, arguments: &str) -> Self {
        Self::start(
            Self::command(env!("CARGO_BIN_EXE_pairlab"), home, arguments),
            [80, 24],
        )
    }

    pub fn start(command: CommandBuilder, size: [u16; 2]) -> Self {
        Self::distant(command, size, Duration::ZERO)
    }

    /// A terminal whose replies take `delay`. One with no size still has 80×24 cells.
    pub fn distant(command: CommandBuilder, [width, height]: [u16; 2], delay: Duration) -> Self {
        let pair = native_pty_system().openpty(size([width, height])).unwrap();
        let link = Arc::new(Link {
            screen: Mutex::new(vt100::Parser::new(height.max(24), width.max(80), 0)),
            writer: Mutex::new(Some(pair.master.take_writer().unwrap())),
            bytes: AtomicUsize::new(0),
            stalled: AtomicBool::new(false),
            silent: AtomicBool::new(false),
            delay,
            owed: AtomicUsize::new(0),
        });
        let reader = pair.master.try_clone_reader().unwrap();
        let relay = link.clone();
        let modes_at_start = modes(&*pair.master);
        let child = pair.slave.spawn_command(command).unwrap();
        let (replies, requests) = mpsc::channel();
        let answerer = link.clone();
        thread::spawn(move || relay.relay(reader, &replies));
        thread::spawn(move || answerer.answer(requests));
        Self {
            master: Some(pair.master),
            child,
            link,
            modes_at_start,
        }
    }

    pub fn press(&self, keys: &str) -> &Self {
        assert!(self.link.send(keys));
        self
    }

    pub fn screen(&self) -> String {
        self.link.screen.lock().unwrap().screen().contents()
    }

    #[track_caller]
    pub fn wait_until(&self, what: &str, mut holds: impl FnMut() -> bool) -> &Self {
        let started = Instant::now();
        while !holds() {
            assert!(
                started.elapsed() < PATIENCE,
                "gave up waiting for {what}:\n{}",
                self.screen()
            );
            sleep(Duration::from_micros(500));
        }
        self
    }

    #[track_caller]
    pub fn see(&self, text: &str) -> &Self {
        self.wait_until(text, || self.screen().contains(text))
    }

    /// The number that follows `label` on the top line.
    pub fn status(&self, label: &str) -> Option<f64> {
        self.screen()
            .lines()
            .next()?
            .split_once(label)?
            .1
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    }

    /// Waits until nothing has been written for a while.
    #[track_caller]
    pub fn settle(&self) -> &Self {
        self.wait_until("silence", || {
            let before = self.bytes();
            sleep(Duration::from_millis(600));
            self.bytes() == before
        })
    }

    pub fn bytes(&self) -> usize {
        self.link.bytes.load(SeqCst)
    }

    pub fn owes_replies(&self) -> bool {
        self.link.owed.load(SeqCst) > 0
    }

    pub fn stall(&self, stalled: bool) {
        self.link.stalled.store(stalled, SeqCst);
    }

    pub fn stop_answering(&self) {
        self.link.silent.store(true, SeqCst);
    }

    pub fn resize(&self, [width, height]: [u16; 2]) -> &Self {
        self.link
            .screen
            .lock()
            .unwrap()
            .screen_mut()
            .set_size(height, width);
        self.master
            .as_ref()
            .unwrap()
            .resize(size([width, height]))
            .unwrap();
        self
    }

    /// The line closes with the program's next write.
    pub fn hang_up(&mut self) {
        self.press("\x0c");
        self.master = None;
        *self.link.writer.lock().unwrap() = None;
    }

    pub fn id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.id());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
    }

    #[track_caller]
    pub fn exit_code(&mut self) -> u32 {
        let started = Instant::now();
        loop {
            if let Some(status) = self.child.try_wait().unwrap() {
                return status.exit_code();
            }
            assert!(
                started.elapsed() < PATIENCE,
                "still running:\n{}",
                self.screen()
            );
            sleep(Duration::from_millis(1));
        }
    }

    #[track_caller]
    pub fn see_restored(&self) -> &Self {
        self.wait_until("the terminal to be restored", || {
            let parser = self.link.screen.lock().unwrap();
            let screen = parser.screen();
            !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
                && modes(&**self.master.as_ref().unwrap()) == self.modes_at_start
        })
    }
}

fn modes(master: &dyn MasterPty) -> String {
    format!(
        "{:?}",
        master
            .get_termios()
            .map(|modes| (modes.local_flags, modes.output_flags))
    )
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.stall(false);
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            self.child.kill().and_then(|()| self.child.wait()).ok();
        }
    }
}
