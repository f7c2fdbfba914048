//! Input, signals and job control on Unix. The threads started here are never waited for.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::process::{self, Signal};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::decode::InputDecoder;
use super::input::Input;
use super::{handover, replies};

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
            // Ctrl-C in an editor is the editor's, and Ctrl-Z there stops the whole job.
            SIGINT | SIGQUIT if handover::was_just_lent() => {}
            SIGTSTP if handover::is_lent() => {
                if can_suspend() {
                    signal_hook::low_level::raise(SIGSTOP).ok();
                }
            }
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
        if !has_input(None) {
            thread::sleep(Duration::from_millis(10));
        }
        let held = handover::hold_input();
        // A program that had the terminal meanwhile may have taken the input.
        if !has_input(Some(&Timespec::default())) {
            continue;
        }
        let read = rustix::io::read(io::stdin(), &mut bytes);
        drop(held);
        match read {
            Ok(count @ 1..) => _ = chunks.send(bytes[..count].to_vec()),
            Err(Errno::INTR | Errno::AGAIN) => {}
            _ => return,
        }
    }
}

/// Whether a read would return at once, after waiting for that for up to `patience`.
fn has_input(patience: Option<&Timespec>) -> bool {
    let stdin = io::stdin();
    let mut watched = [PollFd::new(&stdin, PollFlags::IN)];
    match poll(&mut watched, patience) {
        // macOS cannot poll `/dev/tty`, but it can count the bytes that wait there.
        Ok(_) if watched[0].revents().contains(PollFlags::NVAL) => {
            rustix::io::ioctl_fionread(&stdin) != Ok(0)
        }
        Ok(ready) => ready > 0,
        Err(_) => false,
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
