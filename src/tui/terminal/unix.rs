//! Input, signals and job control on Unix. The threads started here are never waited for.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use rustix::process::{self, Signal};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::decode::InputDecoder;
use super::input::Input;
use super::replies;

/// Whether the next SIGTSTP is the one that [`suspend`] sent to its own group.
static STOPPING: AtomicBool = AtomicBool::new(false);

/// Starts the threads that feed `inputs`. On a signal to end, `last_resort` is called with the exit
/// code in case the workbench does not act on it.
pub fn listen(inputs: &Sender<Input>, last_resort: impl Fn(u8) + Send + 'static) -> io::Result<()> {
    let signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH])?;
    let sender = inputs.clone();
    thread::spawn(move || relay_signals(signals, &sender, last_resort));
    let (chunks, received) = bounded(16);
    thread::spawn(move || read_chunks(&chunks));
    let sender = inputs.clone();
    thread::spawn(move || decode_chunks(&received, &sender));
    Ok(())
}

fn relay_signals(mut signals: Signals, inputs: &Sender<Input>, last_resort: impl Fn(u8)) {
    for signal in &mut signals {
        match signal {
            SIGWINCH => _ = inputs.try_send(Input::Resized),
            SIGTSTP if STOPPING.swap(false, Ordering::SeqCst) => {}
            SIGTSTP => _ = inputs.try_send(Input::Suspend),
            _ => {
                let code = 128 + signal as u8;
                inputs.try_send(Input::Closed(code)).ok();
                thread::sleep(Duration::from_millis(500));
                last_resort(code);
            }
        }
    }
}

fn read_chunks(chunks: &Sender<Vec<u8>>) {
    let mut bytes = [0; 8192];
    loop {
        match io::stdin().read(&mut bytes) {
            Ok(count @ 1..) => _ = chunks.send(bytes[..count].to_vec()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => return,
        }
    }
}

fn decode_chunks(chunks: &Receiver<Vec<u8>>, inputs: &Sender<Input>) {
    let mut decoder = InputDecoder::default();
    let owed = || replies::is_owed(Duration::MAX);
    loop {
        let chunk = match decoder.patience(owed()) {
            Some(patience) => chunks.recv_timeout(patience),
            None => chunks.recv().map_err(RecvTimeoutError::from),
        };
        let decoded = match chunk {
            Ok(chunk) => decoder.feed(&chunk, owed()),
            Err(RecvTimeoutError::Timeout) => decoder.give_up(),
            Err(RecvTimeoutError::Disconnected) => break,
        };
        for input in decoded {
            if input == Input::Acknowledged {
                replies::note_reply();
            }
            inputs.send(input).ok();
        }
    }
    replies::forget();
    inputs.send(Input::Closed(128 + SIGHUP as u8)).ok();
}

/// Whether a shell is there to take the terminal, and to resume the workbench later.
///
/// A shell with job control gives each job a process group of its own. Under `ssh -t host pairlab`
/// the group is the session's first, and nothing could ever wake it.
pub fn can_suspend() -> bool {
    process::getsid(None).is_ok_and(|session| session != process::getpgrp())
}

/// Stops the whole job, with any script that wraps the workbench. Returns when it is resumed.
pub fn suspend() {
    STOPPING.store(true, Ordering::SeqCst);
    process::kill_current_process_group(Signal::TSTP).ok();
    // This process catches SIGTSTP, so it has yet to stop.
    signal_hook::low_level::raise(SIGSTOP).ok();
}
